"""Reads the columns that hold a table's positions, settling which way round and on which side they are."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from recovery_core.readers import names
from recovery_core.readers.coordinates import from_utm, parse_angle, parse_pair
from recovery_core.readers.crs import Points, looks_like_degrees
from recovery_core.readers.doubts import mostly_ashore
from recovery_core.readers.numbers import decimal_mark, parse_column, parse_numbers
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.position_columns import PositionColumns, whole_cells
from recovery_core.readers.table import Table, Texts, distinct, listed, quoted

_GERMANIC = names.vocabulary("lange laenge langengrad laengengrad lengte lengtegraad laengde laengdegrad langdgrad")
_X_FIRST = names.LONGITUDE | {"x", "xy", "lonlat", "lnglat", "longlat", "easting"}
_Y_FIRST = names.LATITUDE | {"y", "latlon", "latlng", "latlong", "northing"}
_SYSTEM_WORDS = {"epsg", "srid", "crs"}


def read_cells(
    table: Table, columns: PositionColumns, options: ReadOptions, notices: list[str]
) -> tuple[Points, PositionColumns, Table]:
    """Each row's x and y, or NaN. Also the columns as finally used, and the table with any system that it names."""
    if columns.both:
        xy = _read_pairs(table, columns, notices)
    else:
        xy = _read_two(table, columns, notices)
        if columns.guessed and _better_swapped(xy):
            xy, columns = xy[:, ::-1], replace(columns, x=columns.y, y=columns.x)
        if columns.guessed:
            reason = "no column is named as a coordinate" if table.has_header else "there is no header row"
            notices.append(
                f"{table.label}: {reason}. By their values, {quoted(columns.y)} was read as latitude and "
                f"{quoted(columns.x)} as longitude; check the map."
            )
    if looks_like_degrees(xy):
        if len(xy) >= 3 and np.isfinite(xy).any() and not (xy % 1 > 0).any():
            notices.append(
                f"{table.label}: every position is in whole degrees, so it may be 50 km off. Check the columns."
            )
    elif not options.crs and (lonlat := _by_zone_column(table, xy, notices)) is not None:
        xy = lonlat
    for name in table.columns:
        if set(names.words(name)) <= _SYSTEM_WORDS | {"code"} and set(names.words(name)) & _SYSTEM_WORDS:
            codes = [code for code in distinct(table.columns[name])[0] if code]
            table = replace(table, crs=codes[0]) if len(codes) == 1 else table
    return xy, columns, table


def _better_swapped(xy: Points) -> bool:
    xy = xy[(np.abs(xy) <= 90).all(axis=1)]
    return bool(len(xy)) and not mostly_ashore(xy) and mostly_ashore(xy[:, ::-1])


def _read_two(table: Table, columns: PositionColumns, notices: list[str]) -> Points:
    x_cells, x_extra = whole_cells(table, columns.x, "longitude")
    y_cells, y_extra = whole_cells(table, columns.y, "latitude")
    if x_extra or y_extra:
        notices.append(f"{table.label}: the coordinates were joined with {listed(map(quoted, y_extra + x_extra))}.")
    x_letters = {parse_angle(cell).letter for cell in x_cells[:: max(1, len(table) // 200)].tolist()}
    o_is_east = "W" in x_letters or ("E" not in x_letters and bool(set(names.words(columns.x)) & _GERMANIC))
    if "O" in x_letters:
        notices.append(f"{table.label}: the letter O in a longitude was read as {'east' if o_is_east else 'west'}.")
    # Cells whose letter belongs to the other axis, with their values.
    crossed: dict[str, float] = {}

    def read(cells: Texts, own_letters: str) -> Points:
        def parse(cell: str) -> float:
            value, letter = parse_angle(cell, o_is_east=o_is_east)
            if letter in own_letters:
                return value
            crossed[cell] = value
            return np.nan

        return parse_column(cells, parse)

    xy = np.column_stack([read(x_cells, "EWO"), read(y_cells, "NS")])
    if crossed:
        rows = np.flatnonzero(np.isnan(xy).all(axis=1))
        xy[rows] = np.array(
            [[crossed.get(y_cells[row], np.nan), crossed.get(x_cells[row], np.nan)] for row in rows]
        ).reshape(-1, 2)
        if len(rows := rows[np.isfinite(xy[rows]).all(axis=1)]):
            notices.append(
                f"{table.at(rows)}: by their letters latitude and longitude are swapped, and were exchanged."
            )
    if not looks_like_degrees(np.nan_to_num(xy)):
        # In metres, 573,458 may be a whole number.
        decimal = decimal_mark(table.sample(columns.x) + table.sample(columns.y)) or table.decimal or "."
        metres = np.column_stack([parse_numbers(x_cells, decimal), parse_numbers(y_cells, decimal)])
        return np.where(np.isnan(metres), xy, metres)
    for axis, (name, side) in enumerate(((columns.x, "west"), (columns.y, "south"))):
        parts = set(names.words(name))
        one_sided = parts & {side, side[0]} and not parts & {"e", "n", "east", "north", "d", "m"}
        if one_sided and not (xy[:, axis] < 0).any() and not (x_extra or y_extra or x_letters - {""}):
            notices.append(f"{table.label}: by its name, {quoted(name)} was read as degrees {side}.")
            xy[:, axis] *= -1
    return xy


def _read_pairs(table: Table, columns: PositionColumns, notices: list[str]) -> Points:
    pairs = np.array([parse_pair(cell) for cell in table.columns[columns.both].tolist()], dtype=np.float64)
    xy, free = pairs[:, 1::-1].copy(), (pairs[:, 2] == 0) & np.isfinite(pairs[:, 0])
    if not free.any():
        return xy
    order = [word in _X_FIRST for word in names.words(columns.both) if word in _X_FIRST | _Y_FIRST]
    if order:
        x_first = order[0]
    else:
        degrees = looks_like_degrees(xy[free])
        x_first = not degrees or (np.abs(xy[free, 1]) > 90).mean() > 0.01 or _better_swapped(xy[free])
        first = "easting" if not degrees else "longitude" if x_first else "latitude"
        notices.append(f"{table.label}: {quoted(columns.both)} was read as positions, {first} first; check the map.")
    if x_first:
        xy[free] = xy[free, ::-1]
    return xy


def _by_zone_column(table: Table, xy: Points, notices: list[str]) -> Points | None:
    """Convert UTM positions whose zone has a column of its own, if it tells the hemisphere beyond doubt."""
    for name in table.columns:
        if not set(names.words(name)) <= {"utm", "zone", "zona", "huso", "fuseau", "grid"}:
            continue
        zones, codes = distinct(table.columns[name])
        # S may be the southern hemisphere or the band at 32 to 40 degrees north.
        matches = [re.fullmatch(r"([0-9]{1,2}) ?([C-HJ-NP-RT-X])", zone.upper()) for zone in zones]
        if any(matches) and all(match or not zone for zone, match in zip(zones, matches, strict=True)):
            lonlat = np.full(xy.shape, np.nan)
            for row, code in enumerate(codes.tolist()):
                if (match := matches[code]) and xy[row].any():
                    lonlat[row, ::-1] = from_utm(int(match[1]), match[2] >= "N", *xy[row])[:2]
            notices.append(f"{table.label}: the positions were read as WGS 84 UTM, in the zones of {quoted(name)}.")
            return lonlat
    return None
