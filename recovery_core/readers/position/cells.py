"""Reads the columns that hold a table's positions, settling which way round and on which side they are."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from recovery_core.notices import Length, listed
from recovery_core.readers.cells.coordinates import parse_angle, parse_pair, parse_pairs
from recovery_core.readers.cells.numbers import decimal_mark, parse_column, parse_numbers
from recovery_core.readers.columns import names
from recovery_core.readers.files.table import FileTable, Texts, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.position.columns import PositionColumns, whole_cells
from recovery_core.readers.position.crs import Points, looks_like_degrees
from recovery_core.readers.position.doubts import mostly_ashore
from recovery_core.readers.position.hemispheres import in_english, is_negative_side

_X_FIRST = names.LONGITUDE | {"x", "xy", "lonlat", "lnglat", "longlat", "easting"}
_Y_FIRST = names.LATITUDE | {"y", "latlon", "latlng", "latlong", "northing"}
# Programs that keep degrees as whole numbers count in these parts of one. The last is a thousandth of a second.
_PARTS_OF_A_DEGREE = (1e6, 1e7, 3.6e6)
# No northing is as large: it is twice the way from the equator to a pole.
_BEYOND_METRES = 2e7


@dataclass(frozen=True, eq=False)
class CellPositions:
    """Each row's x and y or NaN, the columns as finally used, and those that were joined to them."""

    xy: Points
    columns: PositionColumns
    joined: tuple[str, ...] = ()


def read_cells(table: FileTable, columns: PositionColumns, options: ReadOptions, notices: list[str]) -> CellPositions:
    """Read the positions in one column or two."""
    cells = (
        CellPositions(_read_pairs(table, columns, notices), columns)
        if columns.both
        else _read_two(table, columns, notices)
    )
    if columns.guessed and not columns.both:
        if _better_swapped(cells.xy):
            cells = replace(cells, xy=cells.xy[:, ::-1], columns=replace(columns, x=columns.y, y=columns.x))
        reason = "no column is named as a coordinate" if table.has_header else "there is no header row"
        text = (
            f"{reason}. By their values, {quoted(cells.columns.y)} was read as latitude and "
            f"{quoted(cells.columns.x)} as longitude; check the map."
        )
        notices.append(table.notice("position_guessed", text))
    xy = cells.xy
    if not np.isfinite(xy).any() or (xy % 1 > 0).any():
        return cells
    if looks_like_degrees(xy):
        if len(xy) >= 3:
            text = "every position is in whole degrees, so it may be {off} off. Check the columns."
            notices.append(table.notice("whole_degrees", text, off=Length(50_000)))
    elif not options.crs and (parts := _parts_of_a_degree(xy, columns.y or columns.both)):
        text = f"the degrees have no decimal point, and were divided by {parts:,.0f}; check the map."
        notices.append(table.notice("no_decimal_point", text))
        return replace(cells, xy=xy / parts)
    return cells


def _parts_of_a_degree(xy: Points, heading: str) -> float:
    """What whole numbers must be divided by to be degrees, if the heading or the land leaves no doubt; else 0."""
    xy = xy[np.isfinite(xy).all(axis=1) & xy.any(axis=1)]
    if names.axis(heading) != "latitude" or not len(xy):
        return 0
    if power := re.search(r"(?:[a-z_ ]E|[_ ]e)([5-7])$", heading):
        return 10.0 ** int(power[1])
    if np.abs(xy[:, 1]).min() < _BEYOND_METRES:
        return 0
    fitting = [n for n in _PARTS_OF_A_DEGREE if (np.abs(xy / n) <= (180, 90)).all() and mostly_ashore(xy / n)]
    return fitting[0] if len(fitting) == 1 else 0


def _better_swapped(xy: Points) -> bool:
    xy = xy[(np.abs(xy) <= 90).all(axis=1)]
    return bool(len(xy)) and not mostly_ashore(xy) and mostly_ashore(xy[:, ::-1])


def _angles(x_cells: Texts, y_cells: Texts, crossed: dict[str, float] | None = None) -> Points:
    """Read two columns. A cell whose letter belongs to the other axis is NaN, and its value goes into `crossed`."""

    def read(cells: Texts, own_letters: str) -> Points:
        def parse(cell: str) -> float:
            value, letter = parse_angle(cell)
            if letter in own_letters:
                return value
            if crossed is not None:
                crossed[cell] = value
            return np.nan

        return parse_column(cells, parse)

    return np.column_stack([read(x_cells, "EWO"), read(y_cells, "NS")])


def _read_two(table: FileTable, columns: PositionColumns, notices: list[str]) -> CellPositions:
    x_cells, x_extra = whole_cells(table, columns.x, "longitude")
    y_cells, y_extra = whole_cells(table, columns.y, "latitude")
    joined = tuple(dict.fromkeys(y_extra + x_extra))
    if joined:
        text = f"the coordinates were joined with {listed(map(quoted, joined))}."
        notices.append(table.notice("position_joined", text))
    (x_cells, y_cells), letters = in_english([x_cells, y_cells], columns.x, _angles)
    if letters:
        notices.append(table.notice("side_letters", f"the letter {letters}."))
    crossed: dict[str, float] = {}
    xy = _angles(x_cells, y_cells, crossed)
    if crossed:
        rows = np.flatnonzero(np.isnan(xy).all(axis=1))
        exchanged = [[crossed.get(y_cells[row], np.nan), crossed.get(x_cells[row], np.nan)] for row in rows]
        xy[rows] = np.array(exchanged).reshape(-1, 2)
        if len(rows := rows[np.isfinite(xy[rows]).all(axis=1)]):
            text = "by their letters latitude and longitude are swapped, and were exchanged."
            notices.append(table.notice("swapped", text, rows))
    if not looks_like_degrees(np.nan_to_num(xy)):
        # In metres, 573,458 may be a whole number.
        decimal = decimal_mark(table.sample(columns.x) + table.sample(columns.y)) or table.decimal or "."
        metres = np.column_stack([parse_numbers(x_cells, decimal), parse_numbers(y_cells, decimal)])
        return CellPositions(np.where(np.isnan(metres), xy, metres), columns, joined)
    sides = ((columns.x, x_cells, "longitude", "west"), (columns.y, y_cells, "latitude", "south"))
    for place, (name, cells, axis, side) in enumerate(sides):
        unsigned = is_negative_side(name, axis) and not (xy[:, place] < 0).any()
        if unsigned and not any(parse_angle(cell).letter for cell in cells[:200].tolist()):
            notices.append(table.notice("side_by_heading", f"by its name, {quoted(name)} was read as degrees {side}."))
            xy[:, place] *= -1
    return CellPositions(xy, columns, joined)


def _read_pairs(table: FileTable, columns: PositionColumns, notices: list[str]) -> Points:
    (cells,), letters = in_english([table.columns[columns.both]], columns.both, parse_pairs)
    if letters:
        notices.append(table.notice("side_letters", f"the letter {letters}."))
    pairs = np.array([parse_pair(cell) for cell in cells.tolist()], dtype=np.float64)
    xy = pairs[:, 1::-1].copy()
    free = (pairs[:, 2] == 0) & np.isfinite(pairs[:, 0])
    if not free.any():
        return xy
    order = [word in _X_FIRST for word in names.words(columns.both) if word in _X_FIRST | _Y_FIRST]
    if order:
        x_first = order[0]
    else:
        degrees = looks_like_degrees(xy[free])
        x_first = not degrees or (np.abs(xy[free, 1]) > 90).mean() > 0.01 or _better_swapped(xy[free])
        first = "easting" if not degrees else "longitude" if x_first else "latitude"
        text = f"{quoted(columns.both)} was read as positions, {first} first; check the map."
        notices.append(table.notice("position_guessed", text))
    if x_first:
        xy[free] = xy[free, ::-1]
    return xy
