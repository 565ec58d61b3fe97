"""Reads a station inventory."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers import names
from recovery_core.readers.crs import Points
from recovery_core.readers.doubts import stray_notices
from recovery_core.readers.labels import label_columns
from recovery_core.readers.options import NO_CHOICES, Meaning, ReadOptions
from recovery_core.readers.positions import dimensions_in, place_points
from recovery_core.readers.radius import read_radii
from recovery_core.readers.source import Readable, Source, open_source
from recovery_core.readers.status import read_statuses
from recovery_core.readers.table import Table, Texts, counted
from recovery_core.scenario import Stations

# Rows that agree to six decimals of a degree, about 10 cm, are one station.
_STEPS_PER_DEGREE = 1_000_000
_SAMPLED_STATIONS = 2000


@dataclass(frozen=True, eq=False, kw_only=True)
class Inventory:
    """The stations of a file, and how it was understood.

    Attributes:
        rows: How many rows the table has.
        filtered: Rows that the planner's filters left out.
        skipped: Rows with no usable position, or whose status means "skip".
        columns: The column that was used for each role.
        system: The name of the coordinate system.
        status_words: Each word of the status column, with its meaning.
        radius_unit: The unit of the radius column's bare numbers.
    """

    stations: Stations
    notices: tuple[str, ...]
    rows: int
    filtered: int
    skipped: int
    columns: Mapping[str, str]
    system: str
    status_words: Mapping[str, Meaning]
    radius_unit: str


def station_table(source: Source, options: ReadOptions) -> Table:
    """The sheet or layer that holds the stations."""

    def fits(table: Table) -> int:
        named = any(names.axis(column) or names.names_position(column) for column in table.columns)
        return (1 + (named or table.geometry is not None)) * (0 in dimensions_in(table))

    return source.choose(options, fits, "points")


def read_stations(path: Readable, options: ReadOptions = NO_CHOICES) -> Inventory:
    """Read an inventory. Rows at one position become one station, which is up if any of them is."""
    whole = station_table(open_source(path, options.encoding), options)
    chosen = whole.filtered(options)
    placed = place_points(chosen, options, "station")
    table, lonlat = chosen.take(placed.rows), placed.lonlat
    statuses = read_statuses(table, options)
    if statuses.skip.all():
        raise InputError(f"{table.label}: every row's status is set to skip. Let some of them mean up or down.")
    table, lonlat, up = table.take(~statuses.skip), lonlat[~statuses.skip], statuses.up[~statuses.skip]
    radii = read_radii(table, options)
    columns = placed.columns | {"status": statuses.column, "radius": radii.column}
    first, owner = _group(lonlat)
    some = first[:: max(1, len(first) // _SAMPLED_STATIONS)]
    columns["id"], columns["name"] = label_columns(table.take(some), options, set(columns.values()))
    station_up = np.bincount(owner, weights=up) > 0
    notices = [*table.notices, *placed.notices, *statuses.notices, *radii.notices]
    notices += stray_notices(lonlat[first], first, table, "station")
    if len(first) < len(table):
        mixed = len(np.unique(owner[up != station_up[owner]]))
        notices.append(
            f"{table.label}: {table.noun}s that share a position were merged, so {len(table):,} became "
            f"{counted(len(first), 'station')}."
            + f" {mixed:,} of them had rows both up and down, and count as up."
            * bool(mixed)
        )
    # A station that works reaches as far as its working rows do.
    radius_m = np.full(len(first), np.nan)
    np.fmax.at(radius_m, owner, np.where(up == station_up[owner], radii.metres, np.nan))
    ids = _first_filled(table, columns["id"], first, owner)
    row_ids = table.columns[columns["id"]] if columns["id"] else ids[owner]
    others = (row_ids != ids[owner]) & (row_ids != "")
    stations = Stations(
        tuple(own or f"{table.noun} {n}" for own, n in zip(ids.tolist(), table.numbers[first].tolist(), strict=True)),
        tuple(_first_filled(table, columns["name"], first, owner).tolist()),
        lonlat[first],
        station_up,
        radius_m,
        other_ids=tuple(row_ids[others].tolist()),
        other_rows=tuple(owner[others].tolist()),
    )
    return Inventory(
        stations=stations,
        notices=tuple(notices),
        rows=len(whole),
        filtered=len(whole) - len(chosen),
        skipped=len(chosen) - 1 - int(np.count_nonzero(np.diff(table.numbers))),
        columns={role: column for role, column in columns.items() if column},
        system=placed.system,
        status_words=statuses.words,
        radius_unit=radii.unit,
    )


def _group(lonlat: Points) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first row at each position, in file order, and each row's index among those."""
    x, y = np.round(lonlat * _STEPS_PER_DEGREE).astype(np.int64).T
    turn = 360 * _STEPS_PER_DEGREE
    _, first, owner = np.unique(y * turn + x % turn, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[owner]


def _first_filled(table: Table, column: str, first: NDArray[np.intp], owner: NDArray[np.intp]) -> Texts:
    """For each station, the first cell among its rows that is not blank."""
    if not column:
        return np.full(len(first), "", dtype=np.dtypes.StringDType())
    cells = table.columns[column]
    filled = np.flatnonzero(cells != "")
    stations, places = np.unique(owner[filled], return_index=True)
    rows = first.copy()
    rows[stations] = filled[places]
    return cells[rows]
