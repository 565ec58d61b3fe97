"""Dates and times in cells, read only well enough to put them in order."""

from __future__ import annotations

import math
import re

import numpy as np
from numpy.typing import NDArray

from recovery_core.readers.columns.weighing import SERIAL_DAY, Column

_DAY = re.compile(r"(\d{1,4}) ?[-/.年년] ?(\d{1,2}) ?[-/.月월] ?(\d{1,4})")
_CLOCK = re.compile(r"(\d{1,2})[:h](\d\d)(?::(\d\d))?(?: ?([ap])\.?m)?", re.IGNORECASE)
_EPOCH = re.compile(r"(1\d{9})(?:\d{3})?")
_SECONDS_A_DAY = 86_400


def days(column: Column) -> NDArray[np.float64]:
    """Each row's moment, in days from an arbitrary start; NaN where there is none.

    Whether the day or the month comes first is taken from whichever keeps the column's dates closer together.
    """
    readings = [np.array([_days(value, day_first) for value in column.values]) for day_first in (True, False)]

    def disorder(reading: NDArray[np.float64]) -> tuple[int, float]:
        read = reading[~np.isnan(reading)]
        return -len(read), np.ptp(read) if len(read) else 0.0

    return min(readings, key=disorder)[column.codes]


def _days(value: str, day_first: bool) -> float:
    if SERIAL_DAY.fullmatch(value):
        return float(value.replace(",", "."))
    if epoch := _EPOCH.fullmatch(value):
        return int(epoch[1]) / _SECONDS_A_DAY
    date = _DAY.search(value)
    clock = _CLOCK.search(value)
    if not date and not (clock and clock.start() == 0):
        return math.nan
    whole = 0
    if date:
        first, second, third = map(int, date.groups())
        if len(date[1]) == 4:
            year = first
            month = second
            day = third
        else:
            year = third if third > 99 else 2000 + third
            month, day = (second, first) if day_first else (first, second)
        if not (1 <= month <= 12 and 1 <= day <= 31):
            return math.nan
        whole = (year * 12 + month) * 31 + day
    if not clock:
        return whole
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
    return whole + (hour * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)) / _SECONDS_A_DAY
