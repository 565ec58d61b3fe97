"""A plan's or a survey's layers, for the map. It draws each feature by its look, whatever its kind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any, NamedTuple

import shapely

from dashboard.map import cards
from dashboard.map.geometry import packed
from dashboard.map.mercator import reach_of_click
from recovery_core.exports import style
from recovery_core.exports.layers import KINDS, LOOKS, Feature, Kind, Look, layers_of, looks_of
from recovery_core.exports.maps.signs import OUTLINES
from recovery_core.plan import Complex, Hole, Plan
from recovery_core.units import format_length
from recovery_core.wording.tally import Job

# The map draws these from the incident itself, so that they can be changed, and show before any figure is known.
_EDITED = ("station", "forbidden", "no_parking", "closure", "area", "depot", "cut_off_road")
# These take a search, so they are not there after a drag. The map asks for them when a trailer is chosen.
_ALTERNATES = ("alternate", "alternate_route")
# What only the dashboard shows, in drawing order: some zones under all else, and the rest over it.
_OWN_ZONES = {
    "outage": Look("Outage zone", style.OUTAGE, 0.05, 0.4, dashed=True, entry="zones"),
    "destroyed_zone": Look("Stations destroyed", style.INK, 0.1, 0.4, dashed=True, entry="zones"),
}
_OWN_LOOKS = {
    "people": Look("People", style.PEOPLE, 1, 0.9, sign="square", shown="optional", entry="People"),
    "triangle": Look("Triangle with no hole", style.INK, 0.2, entry="complex"),
    "edge": Look("Footprints that meet", style.INK, width=0.25),
    "hole": Look("Coverage hole", style.INK, 1, 1.5, sign="ring", tagged=True),
}
ALL_LOOKS = {name: asdict(look) for name, look in (_OWN_ZONES | LOOKS | _OWN_LOOKS).items()}
SIGNS = {name: outline._asdict() for name, outline in OUTLINES.items()}
# More labels than this hide the map.
_NUMBERED_HOLES = 30


class Drawn(NamedTuple):
    """A feature, and its kind."""

    kind: Kind
    feature: Feature


class MapDrawing:
    """The features of a plan or a survey. The map names one by its place in `features`."""

    def __init__(self, job: Job, miles: bool) -> None:
        self.job = job
        self.miles = miles

    @cached_property
    def features(self) -> list[Drawn]:
        """All that the map does not draw from the incident."""
        layers = layers_of(self.job, [name for name in KINDS if name not in _EDITED + _ALTERNATES])
        return [Drawn(layer.kind, feature) for layer in layers for feature in layer.features]

    def content(self) -> dict[str, Any]:
        """The `groups` of features that share a look, and by id the `trailers`, whose markers the map makes itself."""
        looks = looks_of(self.job)
        groups: dict[str, dict[int, Feature]] = defaultdict(dict)
        trailers = {}
        for index, (kind, feature) in enumerate(self.features):
            if kind.name == "trailer":
                trailers[feature.values["id"]] = _mark(index, feature)
            else:
                groups[feature.look][index] = feature
        return {"groups": [_group(name, looks[name], group) for name, group in groups.items()], "trailers": trailers}

    def shapes(self, *, look: str) -> dict[str, Any]:
        """The shapes of an optional layer, which are sent only once it is switched on."""
        return packed([feature.shape for _, feature in self.features if feature.look == look])

    def card(self, *, index: float) -> dict[str, Any]:
        """The card of a feature."""
        kind, feature = self.features[int(index)]
        return cards.card(self.job.scenario, kind, feature, miles=self.miles)

    def under(self, longitude: float, latitude: float, within_m: float) -> Iterator[int]:
        """The lines near a place and then the polygons that hold it, of those that have a card."""
        near = reach_of_click(longitude, latitude, within_m)
        for dimensions, target in (1, near), (2, shapely.Point(longitude, latitude)):
            for index, (kind, feature) in enumerate(self.features):
                # A click on a route means the road under it, which may have to be closed.
                takes_clicks = feature.card and kind.name != "route"
                is_candidate = takes_clicks and shapely.get_dimensions(feature.shape) == dimensions
                if is_candidate and feature.shape.intersects(target):
                    yield index

    def card_at(self, *, at: Sequence[float], within: float, looks: list[str], mast: int) -> dict[str, Any] | None:
        """The card of what a click hit, among the `looks` that are shown whole and all that belongs to a `mast`."""
        longitude, latitude = at
        for index in self.under(longitude, latitude, within):
            feature = self.features[index].feature
            if feature.look in looks or (mast and feature.mast == mast):
                return self.card(index=index)
        return None


def _mark(index: int, feature: Feature) -> dict[str, Any]:
    at = shapely.get_coordinates(feature.shape)[0].tolist()
    # A marker has room only for an id, and its look says the rest: "Repair A3" is "A3".
    label = feature.values["id"] if feature.label.endswith(f" {feature.values.get('id')}") else feature.label
    return {"index": index, "at": at, "look": feature.look, "label": label, "mast": feature.mast}


def _group(name: str, look: Look, features: dict[int, Feature]) -> dict[str, Any]:
    group: dict[str, Any] = {"name": name, "look": asdict(look), "masts": [each.mast for each in features.values()]}
    if look.sign:
        group["marks"] = [_mark(index, feature) for index, feature in features.items()]
    elif look.shown != "optional":
        group["shapes"] = packed([feature.shape for feature in features.values()])
    return group


def alternates_content(plan: Plan, miles: bool) -> dict[str, Any]:
    """A plan's alternates and the ways to them, as `MapDrawing.content` gives other features, with their cards."""
    groups = []
    for kind, features in layers_of(plan, _ALTERNATES):
        group = _group(kind.name, LOOKS[kind.name], dict(enumerate(features)))
        for mark in group.get("marks", ()):
            mark["card"] = cards.card(plan.scenario, kind, features[mark["index"]], miles=miles)
        groups.append(group)
    return {"groups": groups}


def worst_holes(found: Complex) -> list[Hole]:
    """The holes that are numbered on the map and in the details."""
    return sorted(found.holes, key=lambda hole: -hole.lacks_m)[:_NUMBERED_HOLES]


def complex_content(found: Complex, miles: bool) -> dict[str, Any]:
    """The complex's simplices and labels for its worst holes, as `MapDrawing.content` gives a plan's features."""
    lonlat = found.lonlat.copy()
    # A simplex goes the short way round the 180th meridian.
    lonlat[:, 0] -= 360 * ((lonlat[:, 0] - lonlat[:1, 0]) / 360).round()
    features = [
        *(Feature(triangle, "triangle") for triangle in shapely.polygons(lonlat[found.triangles])),
        *(Feature(edge, "edge") for edge in shapely.linestrings(lonlat[found.edges])),
    ]
    for number, hole in enumerate(worst_holes(found), 1):
        label = f"{number}: {format_length(hole.lacks_m, miles=miles)}"
        features.append(Feature(shapely.Point(hole.longitude, hole.latitude), "hole", label=label))
    groups = {name: [each for each in features if each.look == name] for name in _OWN_LOOKS}
    return {"groups": [_group(name, _OWN_LOOKS[name], dict(enumerate(kept))) for name, kept in groups.items() if kept]}
