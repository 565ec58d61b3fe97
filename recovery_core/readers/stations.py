"""Reads a station inventory."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Notice, concerning, counted, listed
from recovery_core.readers.columns import names
from recovery_core.readers.columns.heights import read_heights
from recovery_core.readers.columns.labels import is_sector, label_columns, other_id_columns
from recovery_core.readers.columns.operators import SHARED, operator_column, operators_by_station
from recovery_core.readers.columns.radius import Radii, read_radii
from recovery_core.readers.columns.weighing import Column
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.continued import join_continued
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import FileTable, Texts, match_key
from recovery_core.readers.options import NO_CHOICES, Meaning, ReadOptions
from recovery_core.readers.position.columns import find_position_columns
from recovery_core.readers.position.crs import Points
from recovery_core.readers.position.doubts import stray_notices
from recovery_core.readers.position.locating import dimensions_in, place_points
from recovery_core.readers.status.batteries import read_batteries
from recovery_core.readers.status.causes import Whys, cause_text, read_causes
from recovery_core.readers.status.hubs import Hubs, hub_column
from recovery_core.readers.status.reading import Statuses, read_statuses
from recovery_core.scenario import Stations

# Rows that agree to six decimals of a degree, about 10 cm, are one station.
_STEPS_PER_DEGREE = 1_000_000
_SAMPLED_STATIONS = 2000


@dataclass(frozen=True, eq=False, kw_only=True)
class Inventory:
    """The stations of a file, and how it was understood.

    Attributes:
        stations: The stations, in the file's order.
        notices: Each guess that was made, and each row that was skipped.
        rows: How many rows the table has.
        filtered: Rows that the planner's filters left out.
        skipped: Rows with no usable position, or whose status means "skip".
        columns: The column that was used for each role. To plan for some operators, filter by that of "operator".
        system: The name of the coordinate system.
        status_words: Each word of the status column, with its meaning.
        radius_unit: The unit of the radius column's bare numbers.
        operators: How many stations each operator has, most first; empty if the file does not say.
        account: What was used, skipped and ignored.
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
    operators: Mapping[str, int] = field(default_factory=dict)
    account: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class _Sheet:
    """The usable rows of one table, before those that share a position are merged."""

    whole: FileTable
    table: FileTable
    filtered: int
    lonlat: Points
    groups: tuple[NDArray[np.intp], NDArray[np.intp]]
    statuses: Statuses
    radii: Radii
    height_m: NDArray[np.float64]
    whys: Whys
    hours_left: NDArray[np.float64]
    columns: dict[str, str]
    also: list[str]
    other_id_columns: list[str]
    system: str
    notices: list[str]


def station_tables(source: Source, options: ReadOptions) -> list[FileTable]:
    """The sheets or layers that hold the stations."""

    def fits(table: FileTable) -> int:
        named = any(names.axis(column) or names.names_position(column) for column in table.columns)
        return (1 + (named or table.geometry is not None)) * (0 in dimensions_in(table))

    return source.choose_all(options, fits, "points")


def read_stations(path: Readable, options: ReadOptions = NO_CHOICES, *, for_remedies: bool = False) -> Inventory:
    """Read an inventory. Rows at one position become one station, which is up if any of them is.

    Args:
        path: A table or a map layer of points, in any format that is read.
        options: Corrections to how it is read.
        for_remedies: Causes, hubs and hours left will count, so ask about one that is not understood. Otherwise it
            gets a notice, and a cause counts as damage.

    Returns:
        The stations, in degrees and metres, with how the file was understood.

    Raises:
        DoubtError: The file can be read in more than one way, and `options` must say which.
        InputError: The file cannot be read, or holds no station.
    """
    tables = station_tables(open_source(path, options.encoding), options)
    sheets = [_read_sheet(table, options, for_remedies) for table in tables]
    notices = [notice for sheet in sheets for notice in sheet.notices]
    first, owner = sheets[0].groups if len(sheets) == 1 else _group(np.concatenate([s.lonlat for s in sheets]))
    stations = _merge(sheets, first, owner, notices)
    if any(sheet.columns["fed_by"] for sheet in sheets):
        stations = _with_hubs(stations, sheets, owner, Hubs(stations, options, notices, ask=for_remedies))
    operators = _count_operators(stations)
    columns = {role: column for sheet in reversed(sheets) for role, column in sheet.columns.items() if column}
    rows = sum(len(sheet.whole) for sheet in sheets)
    filtered = sum(sheet.filtered for sheet in sheets)
    down = int(np.count_nonzero(~stations.up))
    accounts = [account_of(sheet.whole, _count_rows(sheet.table), sheet.columns, sheet.also) for sheet in sheets]
    total = f"That gives {counted(len(stations), 'station')}, {down:,} down."
    return Inventory(
        stations=stations,
        notices=concerning("stations", notices),
        rows=rows,
        filtered=filtered,
        skipped=rows - filtered - sum(_count_rows(sheet.table) for sheet in sheets),
        columns=columns,
        system=sheets[0].system,
        status_words={word: meaning for sheet in sheets for word, meaning in sheet.statuses.words.items()},
        radius_unit=next((sheet.radii.unit for sheet in sheets if sheet.radii.unit), ""),
        operators=operators,
        account=" ".join([*accounts, total]),
    )


def _count_rows(table: FileTable) -> int:
    """How many of the file's rows a table holds. A feature of several points is there once for each."""
    return 1 + int(np.count_nonzero(np.diff(table.numbers)))


def _count_operators(stations: Stations) -> dict[str, int]:
    counts: Counter[str] = Counter()
    for sharing, count in Counter(stations.operators).items():
        counts.update(dict.fromkeys(filter(None, sharing.split(SHARED)), count))
    return dict(counts.most_common())


def _with_sectors(table: FileTable, options: ReadOptions) -> FileTable:
    """The table with a position in each row that goes on from the row above."""
    if table.geometry is not None or all((cells != "").all() for cells in table.columns.values()):
        return table
    found = find_position_columns(table, options)
    anchors = list(filter(None, (found.x, found.y, found.both))) if found else []
    labels = [name for name in label_columns(table, options, set(anchors)) if name and not is_sector(name)]
    first = next(iter(table.columns))
    return join_continued(table, anchors, labels or ([] if first in anchors else [first]))


def _read_sheet(whole: FileTable, options: ReadOptions, ask: bool) -> _Sheet:
    chosen = _with_sectors(whole.filtered(options), options)
    located = place_points(chosen, options, "station")
    table = chosen.take(located.rows)
    taken = [*located.columns.values(), *located.also, *(table.chosen(role, options) or "" for role in ("id", "name"))]
    columns = located.columns | {"fed_by": hub_column(table, options, taken)}
    statuses = read_statuses(table, options, [*taken, columns["fed_by"]])
    if statuses.skip.all():
        raise InputError(f"{table.label}: every row's status is set to skip. Let some of them mean up or down.")
    lonlat = located.lonlat[~statuses.skip]
    table = table.take(~statuses.skip)
    statuses = statuses.without_skipped()
    radii = read_radii(table, options)
    heights = read_heights(table, options, lonlat)
    causes = read_causes(table, options, statuses, taken, ask=ask)
    batteries = read_batteries(table, options, statuses, taken, ask=ask)
    columns |= {
        "status": statuses.column,
        "radius": radii.column,
        "height": heights.column,
        "operator": operator_column(table, options),
        "cause": next(iter(causes.columns), ""),
        "hours_left": next(iter(batteries.columns), ""),
    }
    first, owner = _group(lonlat)
    some = table.take(first[:: max(1, len(first) // _SAMPLED_STATIONS)])
    columns["id"], columns["name"] = label_columns(some, options, set(columns.values()))
    other_ids = other_id_columns(some, list(columns.values()))
    readings = table, located, statuses, radii, heights, causes, batteries
    notices = [notice for reading in readings for notice in reading.notices]
    return _Sheet(
        whole=whole,
        table=table,
        filtered=len(whole) - len(chosen),
        lonlat=lonlat,
        groups=(first, owner),
        statuses=statuses,
        radii=radii,
        height_m=heights.metres,
        whys=causes.whys,
        hours_left=batteries.hours_left,
        columns=columns,
        also=[*located.also, *statuses.also, *causes.columns, *batteries.columns, *other_ids],
        other_id_columns=other_ids,
        system=located.system,
        notices=notices + stray_notices(lonlat[first], first, table, "station"),
    )


def _merge(sheets: Sequence[_Sheet], first: NDArray[np.intp], owner: NDArray[np.intp], notices: list[str]) -> Stations:
    """One station for each position. `first` and `owner` are as `_group` gives them."""

    def joined(role: str) -> Texts:
        parts: list[Any] = [sheet.table.cells(sheet.columns[role]) for sheet in sheets]
        cells: Any = parts[0] if len(parts) == 1 else np.concatenate(parts)
        return cells

    up = np.concatenate([sheet.statuses.up for sheet in sheets])
    station_up = np.bincount(owner, weights=up) > 0
    # A station that works reaches as far as its working rows do.
    counts = up == station_up[owner]

    def gathered(combine: np.ufunc, parts: list[NDArray[Any]], nothing: Any = np.nan) -> NDArray[Any]:
        if len(first) == len(up):
            return np.concatenate(parts)
        values = np.full(len(first), nothing)
        combine.at(values, owner[counts], np.concatenate(parts)[counts])
        return values

    if len(first) < len(up):
        text = f"{sheets[0].table.noun}s that share a position were merged, so {len(up):,} became "
        text += f"{counted(len(first), 'station')}."
        if mixed := len(np.unique(owner[~counts])):
            text += f" {mixed:,} of them had rows both up and down, and count as up."
        notices.append(Notice("merged_rows", "", f"{listed(sheet.table.label for sheet in sheets)}: {text}"))
    ids = _first_filled(joined("id"), first, owner)
    other_ids, other_rows = _other_ids(sheets, ids, owner)
    has_operators = any(sheet.columns["operator"] for sheet in sheets)
    whys = gathered(np.bitwise_or, [sheet.whys for sheet in sheets], np.uint8(0))
    return Stations(
        _ids_or_row_numbers(sheets, ids, first),
        tuple(_first_filled(joined("name"), first, owner).tolist()),
        np.concatenate([sheet.lonlat for sheet in sheets])[first],
        station_up,
        gathered(np.fmax, [sheet.radii.metres for sheet in sheets]),
        other_ids=other_ids,
        other_rows=other_rows,
        height_m=gathered(np.fmax, [sheet.height_m for sheet in sheets]),
        destroyed=gathered(np.logical_or, [sheet.statuses.destroyed for sheet in sheets], False),
        operators=operators_by_station(joined("operator"), owner, len(first)) if has_operators else (),
        causes=tuple(map(cause_text, whys.tolist())) if whys.any() else (),
        hours_left=gathered(np.fmin, [sheet.hours_left for sheet in sheets]),
    )


def _with_hubs(stations: Stations, sheets: Sequence[_Sheet], owner: NDArray[np.intp], hubs: Hubs) -> Stations:
    left_out: set[str] = set()
    for sheet in sheets:
        unused = sheet.whole.take(~np.isin(sheet.whole.numbers, sheet.table.numbers))
        left_out.update(
            match_key(cell) for role in ("id", "name") for cell in unused.cells(sheet.columns[role]).tolist()
        )
    ends = np.cumsum([len(sheet.table) for sheet in sheets])
    for sheet, owners in zip(sheets, np.split(owner, ends[:-1]), strict=True):
        if sheet.columns["fed_by"] and not hubs.add(Column(sheet.table, sheet.columns["fed_by"]), owners, left_out):
            sheet.columns["fed_by"] = ""
    return replace(stations, fed_by=hubs.fed_by)


def _ids_or_row_numbers(sheets: Sequence[_Sheet], ids: Texts, first: NDArray[np.intp]) -> tuple[str, ...]:
    if (ids != "").all():
        return tuple(ids.tolist())
    nouns = [f"{sheet.table.layer} {sheet.table.noun}" if len(sheets) > 1 else sheet.table.noun for sheet in sheets]
    homes = np.repeat(np.arange(len(sheets)), [len(sheet.table) for sheet in sheets])[first].tolist()
    numbers = np.concatenate([sheet.table.numbers for sheet in sheets])[first].tolist()
    return tuple(own or f"{nouns[home]} {n}" for own, home, n in zip(ids.tolist(), homes, numbers, strict=True))


def _other_ids(
    sheets: Sequence[_Sheet], ids: Texts, owner: NDArray[np.intp]
) -> tuple[tuple[str, ...], tuple[int, ...]]:
    """The ids of merged rows and of further id columns, by which a list of failures may name a station too."""
    pairs: dict[tuple[str, int], None] = {}
    start = 0
    for sheet in sheets:
        owners = owner[start : start + len(sheet.table)]
        start += len(owners)
        for column in filter(None, [sheet.columns["id"], *sheet.other_id_columns]):
            if column == sheet.columns["id"] and len(ids) == len(owner):
                continue  # No rows were merged.
            cells = sheet.table.cells(column)
            others = (cells != ids[owners]) & (cells != "")
            pairs |= dict.fromkeys(zip(cells[others].tolist(), owners[others].tolist(), strict=True))
    return tuple(key for key, _ in pairs), tuple(row for _, row in pairs)


def _group(lonlat: Points) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first row at each position, in file order, and each row's index among those."""
    x, y = np.round(lonlat * _STEPS_PER_DEGREE).astype(np.int64).T
    turn = 360 * _STEPS_PER_DEGREE
    _, first, owner = np.unique(y * turn + x % turn, return_index=True, return_inverse=True)
    order = np.argsort(first)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    return first[order], ranks[owner]


def _first_filled(cells: Texts, first: NDArray[np.intp], owner: NDArray[np.intp]) -> Texts:
    """For each station, the first cell among its rows that is not blank."""
    if len(first) == len(cells):
        return cells
    filled = np.flatnonzero(cells != "")
    stations, places = np.unique(owner[filled], return_index=True)
    rows = first.copy()
    rows[stations] = filled[places]
    return cells[rows]
