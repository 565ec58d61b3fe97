"""Reads places with a population or a weight."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.notices import Notice, concerning
from recovery_core.readers.columns import names
from recovery_core.readers.columns.head_counts import read_counts
from recovery_core.readers.columns.labels import place_name_column
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import FileTable
from recovery_core.readers.options import NO_CHOICES, ReadOptions
from recovery_core.readers.position.doubts import on_same_ground
from recovery_core.readers.position.locating import dimensions_in, place_features
from recovery_core.readers.raster.signs import is_raster
from recovery_core.scenario import People, Scenario


@dataclass(frozen=True)
class PeopleReading:
    """The people of a file.

    Attributes:
        people: The places, each with its weight.
        columns: The column that was used for each role.
        notices: Each guess that was made, and each row that was skipped.
        account: What was used, skipped and ignored.
    """

    people: People
    columns: Mapping[str, str]
    notices: tuple[str, ...]
    account: str = ""


def people_tables(source: Source, options: ReadOptions) -> list[FileTable]:
    """The sheets or layers that hold the people."""

    def fits(table: FileTable) -> int:
        named = any(names.mentions(column, names.POPULATION | names.WEIGHT) for column in table.columns)
        return bool(dimensions_in(table) - {1}) * (1 + named)

    return source.choose_all(options, fits, "places")


def read_people(
    path: Readable | Sequence[Readable], options: ReadOptions = NO_CHOICES, *, scenario: Scenario | None = None
) -> PeopleReading:
    """Read points or polygons, each with its weight, or a raster of people per cell.

    Args:
        path: A table or a map layer with a column that counts people, or a raster. Several are added up.
        options: Corrections to how it is read.
        scenario: If given, a raster is cropped to the ground that it needs.

    Returns:
        The places, in degrees, with the people at each.

    Raises:
        DoubtError: It is not clear which column counts people, or where the places are.
        InputError: The file cannot be read, or a count is no number of zero or more.
    """
    if not isinstance(path, str | os.PathLike | Source):
        return _read_several(path, options, scenario)
    if not isinstance(path, Source) and is_raster(Path(path)):
        from recovery_core.readers.raster.people import read_people_raster

        grid = read_people_raster(path, options, scenario)
        return PeopleReading(grid.people, {}, concerning("people", grid.notices), grid.account)
    parts = [_read(table, options) for table in people_tables(open_source(path, options.encoding), options)]
    people = People.joined([part.people for part in parts])
    notices = concerning("people", (notice for part in parts for notice in part.notices))
    account = " ".join([*(part.account for part in parts), f"That counts {people.weights.sum():,.0f} in all."])
    return PeopleReading(people, parts[0].columns, notices, account)


def _read_several(paths: Sequence[Readable], options: ReadOptions, scenario: Scenario | None) -> PeopleReading:
    if not paths:
        raise InputError("No file of people was given. Give at least one.")
    parts = [read_people(path, options, scenario=scenario) for path in paths]
    labels = [path.name if isinstance(path, Source) else Path(path).name for path in paths]
    people, added = add_people([part.people for part in parts], labels)
    notices = (*chain.from_iterable(part.notices for part in parts), *added)
    return PeopleReading(people, parts[0].columns, notices, " ".join(part.account for part in parts))


def _read(whole: FileTable, options: ReadOptions) -> PeopleReading:
    table = whole.filtered(options)
    located = place_features(table, options, "place")
    notices = [*table.notices, *located.notices]
    taken = [*located.columns.values(), *located.also]
    features, points = np.unique(located.rows, return_counts=True)
    weight_column, weights = read_counts(table.take(features), options, taken, notices)
    name_column = place_name_column(table, options, [*taken, weight_column])
    place_names = table.cells(name_column)[located.rows].tolist() if name_column else ()
    # A feature of several points shares its people among them.
    people = People(located.shapes, np.repeat(weights / points, points), names=tuple(place_names))
    columns = located.columns | {"weight": weight_column, "name": name_column}
    columns = {role: column for role, column in columns.items() if column}
    return PeopleReading(people, columns, tuple(notices), account_of(whole, len(features), columns, located.also))


def add_people(layers: Sequence[People], labels: Sequence[str]) -> tuple[People, tuple[str, ...]]:
    """Add up layers of people, such as those of two countries.

    Args:
        layers: One or more.
        labels: What messages call each.

    Returns:
        The people of all, and notices. A layer that repeats an earlier one is counted once. Layers that have people
        on the same ground are added, with a notice, as residents and visitors should be and two censuses should not.
    """
    kept: list[tuple[People, str]] = []
    notices = []
    for people, label in zip(layers, labels, strict=True):
        if twin := next((name for other, name in kept if _is_among(people, other)), None):
            text = f"The people of {label} are in {twin} already, so they are counted once."
            notices.append(Notice("repeated", "people", text))
            continue
        for other, name in kept:
            if on_same_ground(people, other):
                text = (
                    f"{label} and {name} have people on the same ground, and were added up. If they count the same "
                    "people, as two years of a census do, give only one."
                )
                notices.append(Notice("same_ground", "people", text))
        kept.append((people, label))
    return People.joined([people for people, _ in kept]), tuple(notices)


def _is_among(people: People, other: People) -> bool:
    """Whether another layer has each of a layer's places, with the same people."""

    def places(layer: People) -> set[tuple[float, ...]]:
        return set(map(tuple, np.column_stack([shapely.bounds(layer.geometries), layer.weights]).tolist()))

    return bool(np.isin(people.weights, other.weights).all()) and places(people) <= places(other)
