"""Reads places with a population or a weight."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.notices import concerning
from recovery_core.readers.columns import names
from recovery_core.readers.columns.head_counts import read_counts
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import Table
from recovery_core.readers.options import NO_CHOICES, ReadOptions
from recovery_core.readers.position.locating import dimensions_in, place_shapes
from recovery_core.readers.position.repair import gather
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


def people_tables(source: Source, options: ReadOptions) -> list[Table]:
    """The sheets or layers that hold the people."""

    def fits(table: Table) -> int:
        named = any(names.mentions(column, names.POPULATION | names.WEIGHT) for column in table.columns)
        return bool(dimensions_in(table) - {1}) * (1 + named)

    return source.choose_all(options, fits, "places")


def people_table(source: Source, options: ReadOptions) -> Table:
    """The first of `people_tables`, for a preview."""
    return people_tables(source, options)[0]


def read_people(
    path: Readable, options: ReadOptions = NO_CHOICES, *, scenario: Scenario | None = None
) -> PeopleReading:
    """Read points or polygons, each with its weight, or a raster of people per cell.

    Args:
        path: A table or a map layer with a column that counts people, or a raster.
        options: Corrections to how it is read.
        scenario: If given, a raster is cropped to the ground that it needs.

    Returns:
        The places, in degrees, with the people at each.

    Raises:
        DoubtError: It is not clear which column counts people, or where the places are.
        InputError: The file cannot be read, or a count is no number of zero or more.
    """
    if not isinstance(path, Source) and is_raster(Path(path)):
        from recovery_core.readers.raster.people import read_people_raster

        grid = read_people_raster(path, options, scenario)
        return PeopleReading(grid.people, {}, concerning("people", grid.notices), grid.account)
    parts = [_read(table, options) for table in people_tables(open_source(path, options.encoding), options)]
    places = np.concatenate([part.people.geometries for part in parts])
    people = parts[0].people if len(parts) == 1 else People(places, np.concatenate([p.people.weights for p in parts]))
    notices = concerning("people", (notice for part in parts for notice in part.notices))
    account = " ".join([*(part.account for part in parts), f"That counts {people.weights.sum():,.0f} in all."])
    return PeopleReading(people, parts[0].columns, notices, account)


def _read(whole: Table, options: ReadOptions) -> PeopleReading:
    table = whole.filtered(options)
    placed = place_shapes(table, options, "place")
    notices = [*table.notices, *placed.notices]
    dimensions = shapely.get_dimensions(placed.shapes)
    # A polygon often comes with a marker for its label.
    has_polygon = np.isin(placed.rows, placed.rows[dimensions == 2])
    usable = np.where(has_polygon, dimensions == 2, dimensions == 0)
    if not usable.any():
        raise InputError(f"{table.label} holds only lines. Give people as points or polygons.")
    if len(lines := np.setdiff1d(placed.rows, placed.rows[usable])):
        notices.append(table.notice("wrong_shape", "lines and not points or polygons, so skipped.", lines))
    shapes = placed.shapes[usable]
    features, first, counts = np.unique(placed.rows[usable], return_index=True, return_counts=True)
    column, weights = read_counts(table.take(features), options, [*placed.columns.values(), *placed.also], notices)
    places = shapes[first]
    for index in np.flatnonzero((counts > 1) & has_polygon[usable][first]):
        places[index] = gather(shapes[first[index] : first[index] + counts[index]])
    # A feature of several points shares its people among them.
    shares = np.where(has_polygon[usable][first], 1, counts)
    places = np.repeat(places, shares)
    places[shapely.get_dimensions(places) == 0] = shapes[shapely.get_dimensions(shapes) == 0]
    columns = placed.columns | ({"weight": column} if column else {})
    people = People(places, np.repeat(weights / shares, shares))
    return PeopleReading(people, columns, tuple(notices), account_of(whole, len(features), columns, placed.also))
