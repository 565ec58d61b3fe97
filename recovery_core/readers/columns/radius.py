"""Which column gives the radius of each station, trailer or circle, and in what unit."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Length, joined, listed
from recovery_core.readers.cells.lengths import UNITS, holds_lengths, read_lengths, split_unit, unit_in_heading
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import (
    Claim,
    Column,
    ColumnRole,
    Weight,
    columns_of,
    mend_or_leave_out,
    settle,
)
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import Answer, DoubtError, ReadOptions
from recovery_core.scenario import MAX_RADIUS_M
from recovery_core.units import METRES

_RADIUS = ColumnRole("radius", "gives the radius", "no row has a radius of its own")
_OF_COVERAGE = names.vocabulary("""
    cell cov cover couverture cobertura copertura service in en max nominal est estimated zell funk versorgungs""")
_PLAIN_WORDS = names.RADIUS | names.SITE | names.REACH | _OF_COVERAGE | set(UNITS)
_UNIT_NAMES = {"m": "Metres", "km": "Kilometres", "mi": "Miles", "ft": "Feet"}
# No cell is this small, so such a radius is in the wrong unit.
_SMALLEST_M = 20.0
_PLACEHOLDERS = {-1, -99, -999, -9999}


@dataclass(frozen=True, eq=False)
class Radii:
    """Each row's radius or NaN, the column that gave it, and the unit of its bare numbers."""

    metres: NDArray[np.float64]
    column: str = ""
    unit: str = ""
    notices: tuple[str, ...] = ()


def read_radii(table: FileTable, options: ReadOptions, *, of_circles: bool = False, required: bool = False) -> Radii:
    """Read the radius of each row. That `of_circles` may be a radius of anything, such as "evacuation radius".

    Raises:
        DoubtError: Several columns may be the radius, its unit is not known, or a cell is no length.
        InputError: A radius is negative, or is `required` and no length.
    """
    notices: list[str] = []
    name = table.chosen("radius", options)
    if name is None:
        name = _find_column(table, options, notices, of_circles)
    if not name:
        return Radii(np.full(len(table), np.nan), notices=tuple(notices))
    column = Column(table, name)
    unit = options.radius_unit or unit_in_heading(name)
    lengths = read_lengths(column, unit)
    if lengths.unreadable.any():
        cell = table.columns[name][np.argmax(lengths.unreadable)]
        problem = f"{table.at(lengths.unreadable)}: the radius {quoted(cell)} is not a length."
        if required:
            raise InputError(f"{problem} Correct it, or remove the row.")
        raise mend_or_leave_out(problem, "radius", column, options)
    if not unit and len(lengths.bare):
        if np.median(lengths.bare) <= MAX_RADIUS_M / 1000:
            problem = f"{table.label}: the column {column.shown()} does not say its unit."
            raise _which_unit(problem, column, lengths.bare[0], options)
        unit = "m"
        text = f"the column {quoted(name)} does not say its unit, and was read as metres."
        notices.append(table.notice("radius_unit", text))
    metres = lengths.metres(unit or "m")
    if (huge := metres > MAX_RADIUS_M).any():
        problem = table.notice(
            "radius_unit", "a radius of {most} is beyond any cell.", huge, most=Length(np.nanmax(metres))
        )
        raise _which_unit(problem, column, lengths.amounts[huge][0], options)
    if set(lengths.amounts[metres < 0]) - _PLACEHOLDERS:
        raise InputError(f"{table.at(metres < 0)}: the radius is negative. Correct it, or leave the cell blank.")
    if (metres <= 0).any():
        text = "the radius is zero or a placeholder, and was taken as not known."
        notices.append(table.notice("no_radius", text, metres <= 0))
        metres[metres <= 0] = np.nan
    if (metres < _SMALLEST_M).any():
        text = "the radius is under {least}. Check its unit."
        notices.append(table.notice("tiny_radius", text, metres < _SMALLEST_M, least=Length(_SMALLEST_M)))
    return Radii(metres, name, unit, tuple(notices))


def _which_unit(problem: str, column: Column, amount: float, options: ReadOptions) -> DoubtError:
    answers = [
        Answer(label, replace(options, radius_unit=unit), (f"{amount:g}",), joined([Length(amount * METRES[unit])]))
        for unit, label in _UNIT_NAMES.items()
    ]
    error = DoubtError(problem, "Give its unit (m, km, mi or ft) with", "--radius-unit UNIT", "radius_unit")
    return error.asking(f"Which unit is {quoted(column.name)} in?", answers, column.name)


def _find_column(table: FileTable, options: ReadOptions, notices: list[str], of_circles: bool) -> str:
    claims = []
    unused = []
    crowdsourced = {"mcc", "samples"} <= {name.lower() for name in table.columns}
    for column in columns_of(table):
        if not column.words & (names.RADIUS | names.REACH) or not column.sample:
            continue
        has_unit = unit_in_heading(column.name) or any(split_unit(cell)[1] for cell in column.sample)
        if column.words <= _PLAIN_WORDS and column.words & names.RADIUS:
            claims.append(Claim(column, Weight.SURE, None))
        elif column.words <= _PLAIN_WORDS and has_unit and not crowdsourced and holds_lengths(column):
            claims.append(Claim(column, Weight.LIKELY, None))
        elif column.words & (names.RADIUS | {"range", "radio"}) and holds_lengths(column):
            unused.append(column)
    if of_circles:
        claims += [Claim(column, Weight.LIKELY, None) for column in unused if "range" not in column.words]
    best = settle(_RADIUS, claims, options, lambda rival, best: rival.weight == best.weight)
    if unused and not best:
        doubt = "is the error of a position in OpenCelliD" if crowdsourced else "may not be a coverage radius"
        headings = listed(quoted(column.name) for column in unused)
        notices.append(table.notice("radius_unused", f"{headings} {doubt}, and is the radius only if you choose it."))
    return best.column.name if best else ""
