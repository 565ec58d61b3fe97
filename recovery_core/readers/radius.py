"""Which column gives each station's radius, and in what unit."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers import names
from recovery_core.readers.numbers import NO_VALUE, decimal_mark, parse_number
from recovery_core.readers.options import DoubtError, ReadOptions
from recovery_core.readers.table import Table, distinct, listed, quoted
from recovery_core.scenario import MAX_RADIUS_M
from recovery_core.units import LENGTH_UNITS, METRES, format_length

_UNITS = {names.fold(word): unit for word, unit in LENGTH_UNITS.items()} | {"м": "m", "км": "km"}
_OF_COVERAGE = (
    names.SITE
    | names.REACH
    | names.vocabulary("""
    cell cov cover couverture cobertura copertura service in en max nominal est estimated zell funk versorgungs""")
)
_WITH_UNIT = re.compile(r"(.*[0-9.,]) ?([^\W\d_]+)\.?")
# No cell is this small, so such a radius is in the wrong unit.
_SMALLEST_M = 20.0


@dataclass(frozen=True, eq=False)
class Radii:
    """Each row's radius or NaN, the column that gave it, and the unit of its bare numbers."""

    metres: NDArray[np.float64]
    column: str = ""
    unit: str = ""
    notices: tuple[str, ...] = ()


def read_radii(table: Table, options: ReadOptions) -> Radii:
    """Read the radius of each row."""
    notices: list[str] = []
    column = table.chosen("radius", options)
    column = _find_column(table, notices) if column is None else column
    if not column:
        return Radii(np.full(len(table), np.nan), notices=tuple(notices))
    cells, codes = distinct(table.columns[column])
    split = [_split(cell) for cell in cells]
    unit = options.radius_unit or _unit_in_name(column)
    decimal = decimal_mark(number for number, _ in split) or table.decimal
    amounts = np.array([_amount(number, own or unit, decimal) for number, own in split])
    unreadable = np.isnan(amounts) & np.array([cell.lower() not in NO_VALUE for cell in cells], dtype=bool)
    if unreadable.any():
        problem = f"{table.at(unreadable[codes])}: the radius {quoted(cells[np.argmax(unreadable)])} is not a length."
        raise DoubtError(problem, "Correct it, or leave the column out with", "--column radius=", "columns")
    bare = amounts[np.array([not own for _, own in split], dtype=bool) & (amounts > 0)]
    if not unit and len(bare):
        if np.median(bare) <= MAX_RADIUS_M / 1000:
            problem = (
                f"{table.label}: the column {quoted(column)} does not say its unit. It holds {bare[0]:g}, for one."
            )
            raise DoubtError(problem, "Give m, km, mi or ft, as in", "--radius-unit km", "radius_unit")
        unit = "m"
        notices.append(f"{table.label}: the column {quoted(column)} does not say its unit, and was read as metres.")
    metres = (amounts * np.array([METRES[own or unit or "m"] for _, own in split]))[codes]
    if (metres > MAX_RADIUS_M).any():
        problem = (
            f"{table.at(metres > MAX_RADIUS_M)}: a radius of {format_length(np.nanmax(metres))} is beyond any cell."
        )
        raise DoubtError(problem, "Correct it, or give the right unit, as in", "--radius-unit m", "radius_unit")
    if (metres < 0).any() and set(metres[metres < 0] / METRES[unit or "m"]) - {-1, -99, -999, -9999}:
        raise InputError(f"{table.at(metres < 0)}: the radius is negative. Correct it, or leave the cell blank.")
    if (metres <= 0).any():
        notices.append(f"{table.at(metres <= 0)}: the radius is zero or a placeholder, and was taken as not known.")
        metres[metres <= 0] = np.nan
    if (metres < _SMALLEST_M).any():
        notices.append(f"{table.at(metres < _SMALLEST_M)}: the radius is under {_SMALLEST_M:g} m. Check its unit.")
    return Radii(metres, column, unit or "", tuple(notices))


def _split(cell: str) -> tuple[str, str]:
    """A cell's number, and its own unit if it has one."""
    match = _WITH_UNIT.fullmatch(" ".join(cell[:60].split()))
    return (match[1], unit) if match and (unit := _UNITS.get(names.fold(match[2]))) else (cell, "")


def _amount(number: str, unit: str | None, decimal: str) -> float:
    # Where nothing else tells, 1,500 m is fifteen hundred and 1,500 km is one and a half.
    return parse_number(number, decimal or ("." if unit in ("m", "ft") else ""))


def _unit_in_name(column: str) -> str | None:
    return next((_UNITS[word] for word in names.words(column) if word in _UNITS), None)


def _find_column(table: Table, notices: list[str]) -> str:
    found, unused = [], []
    crowdsourced = {"mcc", "samples"} <= {column.lower() for column in table.columns}
    for column in table.columns:
        parts = set(names.words(column))
        if not parts & (names.RADIUS | names.REACH) or not (sample := table.sample(column)):
            continue
        lengths = [_split(cell) for cell in sample]
        has_unit = not crowdsourced and (_unit_in_name(column) or any(unit for _, unit in lengths))
        numeric = any(not np.isnan(parse_number(number)) for number, _ in lengths)
        if parts <= names.RADIUS | _OF_COVERAGE | set(_UNITS) and (parts & names.RADIUS or (has_unit and numeric)):
            found.append(column)
        elif numeric and parts & (names.RADIUS | {"range", "radio"}):
            unused.append(column)
    found = [column for column in found if set(names.words(column)) & names.RADIUS] or found
    if len(found) > 1:
        problem = f"{table.label} has several radius columns: {listed(map(quoted, found))}."
        raise DoubtError(problem, "Choose one with", "--column radius=NAME", "columns", found)
    if unused and not found:
        doubt = "is the error of a position in OpenCelliD" if crowdsourced else "may not be a coverage radius"
        notices.append(
            f"{table.label}: {listed(map(quoted, unused))} {doubt}, and is the radius only if you choose it."
        )
    return found[0] if found else ""
