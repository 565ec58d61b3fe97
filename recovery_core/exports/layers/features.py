"""What a layer is made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, NamedTuple

import shapely

from recovery_core.exports.text import writable
from recovery_core.plan.columns import DataColumn, Value
from recovery_core.wording.figures import Card

Record = dict[str, Value]


@dataclass(frozen=True, eq=False)
class Feature:
    """One thing on a map.

    Attributes:
        shape: In degrees. A line may run on past the 180th meridian.
        look: Its key in `looks_of`.
        values: By column; one that is left out is empty.
        label: What a map writes on or beside it.
        mast: The number of the trailer or repair that it belongs to, in the order of deployment; else 0.
        card: Gives what is said of it, when called with `miles=`; None if there is only its name.
    """

    shape: shapely.Geometry
    look: str
    values: Mapping[str, Any] = field(default_factory=dict)
    label: str = ""
    mast: int = 0
    card: Callable[..., Card] | None = None


@dataclass(frozen=True, eq=False)
class Kind:
    """One kind of feature.

    Attributes:
        name: The value of the column `kind`.
        layer: The layer's name in a GeoPackage, and a shapefile's.
        title: Its name for people, as of a KML folder.
        columns: Those after `kind`. New ones go last, as spreadsheets refer to a column by its letter.
        features: Gives the features of a plan.
        before_planning: `features` takes a `Survey` too.
        gpx: A point's symbol on a GPS receiver, or "track" for a line; empty to leave the kind out of GPX.
    """

    name: str
    layer: str
    title: str
    columns: Mapping[str, DataColumn] = field(default_factory=dict)
    _: KW_ONLY
    features: Callable[[Any], Iterable[Feature]] = lambda job: ()
    before_planning: bool = False
    gpx: str = ""

    def of(self, features: Callable[[Any], Iterable[Feature]]) -> Kind:
        """The kind with its features, for use as a decorator."""
        return replace(self, features=features)

    def record(self, feature: Feature) -> Record:
        """A feature's row."""
        row: Record = {"kind": self.name}
        for name, column in self.columns.items():
            value = column.cleaned(feature.values.get(name))
            row[name] = writable(value) if isinstance(value, str) else value
        return row

    def card(self, feature: Feature, *, miles: bool) -> Card:
        """What is said of a feature: its own card, or else its name and its row."""
        if feature.card:
            return feature.card(miles=miles)
        row = self.record(feature)
        facts = [
            (name, str(value)) for name, value in row.items() if name not in ("kind", "name") and value is not None
        ]
        return Card(feature.label or self.title, facts)


class Layer(NamedTuple):
    """The features of one kind."""

    kind: Kind
    features: list[Feature]
