"""Columns of lengths, whose unit may be in each cell or in the heading."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.readers.cells.numbers import NO_VALUE, decimal_mark, parse_number
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column
from recovery_core.units import LENGTH_UNITS, METRES

UNITS = {names.fold(word): unit for word, unit in LENGTH_UNITS.items()}
UNITS |= {"м": "m", "км": "km", "米": "m", "公里": "km", "pies": "ft", "pieds": "ft"}
_WITH_UNIT = re.compile(r"(.*[0-9.,]) ?([^\W\d_]+|['′])\.?")


@dataclass(frozen=True, eq=False)
class Lengths:
    """A column of lengths, by row.

    Attributes:
        amounts: The numbers as written; NaN where there is none.
        scales: Metres to each cell's own unit; NaN where the cell names none.
        unreadable: The cells that are neither a length nor blank.
    """

    amounts: NDArray[np.float64]
    scales: NDArray[np.float64]
    unreadable: NDArray[np.bool_]

    @property
    def bare(self) -> NDArray[np.float64]:
        """The amounts above zero that name no unit."""
        return self.amounts[np.isnan(self.scales) & (self.amounts > 0)]

    def metres(self, unit: str) -> NDArray[np.float64]:
        """Each length in metres, with bare numbers taken in `unit`."""
        return self.amounts * np.where(np.isnan(self.scales), METRES[unit], self.scales)


def read_lengths(column: Column, unit: str) -> Lengths:
    """Read a column. `unit` is that of its bare numbers, or "" if it is not known."""
    split = [split_unit(cell) for cell in column.values]
    decimal = decimal_mark(number for number, _ in split) or column.table.decimal
    amounts = np.array([_amount(number, own or unit, decimal) for number, own in split])
    scales = np.array([METRES.get(own, np.nan) for _, own in split])
    blank = np.array([cell.lower() in NO_VALUE for cell in column.values], dtype=bool)
    return Lengths(amounts[column.codes], scales[column.codes], (np.isnan(amounts) & ~blank)[column.codes])


def split_unit(cell: str) -> tuple[str, str]:
    """A cell's number, and its own unit if it has one."""
    match = _WITH_UNIT.fullmatch(" ".join(cell[:60].split()))
    unit = match and ("ft" if match[2] in "'′" else UNITS.get(names.fold(match[2])))
    return (match[1], unit) if match and unit else (cell, "")


def holds_lengths(column: Column) -> bool:
    """Whether any of a column's sampled values is a number, with or without a unit."""
    return any(not np.isnan(parse_number(split_unit(cell)[0])) for cell in column.sample)


def unit_in_heading(heading: str) -> str:
    """The unit that a heading names, or ""."""
    return next((UNITS[word] for word in names.words(heading) if word in UNITS), "")


def _amount(number: str, unit: str, decimal: str) -> float:
    # Where nothing else tells, 1,500 m is fifteen hundred and 1,500 km is one and a half.
    return parse_number(number, decimal or ("." if unit in ("m", "ft") else ""))
