"""Which column of a drive test's log holds the signal's level, and what its cells mean."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers.cells.numbers import NO_VALUE, parse_number
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Claim, Column, ColumnRole, Weight, columns_of, which_column
from recovery_core.readers.files.table import FileTable, match_key, quoted
from recovery_core.readers.options import DoubtError, ReadOptions

SILENT = -math.inf
# What Android can report, over all technologies.
WEAKEST_DBM = -156
STRONGEST_DBM = -30
# G-NetTrack's mark for no signal, and Android's for a level that is unavailable.
_SILENT_NUMBERS = (-200, 2**31 - 1)
_SILENT_WORDS = re.compile(
    r"no[ _-]?(signal|service|coverage|network)|(out of|not in) (service|coverage)|not heard"
    r"|kein (signal|netz|empfang)|(pas de|aucun) (signal|reseau|service)|sin (senal|servicio|cobertura)"
)
_ROLE = ColumnRole("level", "holds the signal's level in dBm")
# What a heading may name, the best first. RSSI is the power of a whole LTE channel, some 25 dB above its RSRP.
_MEASURES = {
    "rsrp": names.vocabulary("rsrp lte_rsrp ltersrp ssrsrp"),
    "level": names.vocabulary("dbm level signal rscp rxlev rxlevel lev niveau pegel nivel senal"),
    "rssi": names.vocabulary("rssi lterssi"),
    "asu": names.vocabulary("asu"),
}
_AROUND = names.vocabulary("""
    lte nr ss 4 5 g d b m db bm rx in strength power received serving cell mean avg average measured value of de
""")
# Android's "arbitrary strength unit": the level at 0, the decibels in a step, and the most steps.
_ASU = {"4G": (-140, 1, 97), "5G": (-140, 1, 97), "2G": (-113, 2, 31)}


class LevelColumn(NamedTuple):
    """A column of levels.

    Attributes:
        measure: What its heading names: a key of `_MEASURES`.
        values: For each row, its number; `SILENT` for no signal, NaN for a blank, and infinity for other text.
    """

    name: str
    measure: str
    values: NDArray[np.float64]


def level_columns(table: FileTable, options: ReadOptions) -> list[LevelColumn]:
    """The column that the planner chose, or else all that are named for a level, the best first.

    Raises:
        DoubtError: There is none.
    """
    chosen = table.chosen("level", options)
    columns = [Column(table, chosen)] if chosen else [column for column in columns_of(table) if measure_of(column)]
    found = [LevelColumn(column.name, measure_of(column) or "level", _values(column)) for column in columns]
    if not found:
        problem = (
            f"{table.label} has no column of signal levels, such as RSRP or dBm. A quality, such as RSRQ or SNR, will "
            f"not do. {table.describe_columns()}"
        )
        raise DoubtError(problem, "Name the column with", "--column level=NAME", "columns", list(table.columns))
    return sorted(found, key=lambda column: list(_MEASURES).index(column.measure))


def measure_of(column: Column) -> str:
    """What a heading names, or "" if it has any word that is foreign to a level, as "battery level" has."""
    if not column.words <= _AROUND.union(*_MEASURES.values()):
        return ""
    # "RSSI (dBm)" and "ASU level" are not the plain level.
    for measure in "rsrp", "rssi", "asu", "level":
        if column.words & _MEASURES[measure]:
            return measure
    return "level" if "dbm" in names.fold(column.name) else ""


def best_levels(
    table: FileTable, columns: list[LevelColumn], technology: str, options: ReadOptions, notices: list[str]
) -> LevelColumn:
    """Choose among `level_columns` for rows of one technology, and give its values in dBm or as `SILENT`.

    A row with no such value has NaN, and is reported.

    Raises:
        DoubtError: Two columns differ, or the only one may be the power of a whole channel.
        InputError: Its numbers are no levels in dBm.
    """
    best = _settled(table, [column for column in columns if np.isfinite(column.values).any()] or columns, options)
    if best.measure == "rssi" and technology != "2G":
        if not options.columns.get("level"):
            problem = (
                f"{table.label} has only RSSI, in {quoted(best.name)}. On 4G and 5G that is the power of the whole "
                "channel, some 25 dB above RSRP, and would make the radius far too wide."
            )
            doubt = DoubtError(problem, "If the usable signal is an RSSI too, use", "--column level=NAME", "columns")
            raise doubt.asking("Is the usable signal an RSSI too?", _asking(table, [best], options).question.answers)
        notices.append(table.notice("rssi", "the levels are RSSI, so give the usable signal as an RSSI too."))
    values = _in_dbm(table, best, technology, notices)
    usable = (values == SILENT) | ((values >= WEAKEST_DBM) & (values <= STRONGEST_DBM))
    if (impossible := ~usable & ~np.isnan(values)).any():
        example = quoted(table.columns[best.name][impossible.argmax()])
        text = "{count} in all with a level that no phone reports, such as {example}, so skipped."
        notices.append(table.notice("impossible", text, impossible, count=f"{impossible.sum():,}", example=example))
    if np.isnan(values).any():
        notices.append(table.notice("no_level", "no level, so skipped.", np.isnan(values)))
    return best._replace(values=np.where(usable, values, np.nan))


def _settled(table: FileTable, columns: list[LevelColumn], options: ReadOptions) -> LevelColumn:
    """Of the columns that agree with the best, the fullest: an app may mark no signal in only one of them."""
    best = columns[0]
    alike = [column for column in columns if _agree(column.values, best.values)]
    named = {column.name for column in alike}
    rivals = [column for column in columns if column.measure == best.measure and column.name not in named]
    if rivals:
        raise _asking(table, [best, *rivals], options)
    return min(alike, key=lambda column: np.isnan(column.values).sum())


def _agree(first: NDArray[np.float64], second: NDArray[np.float64]) -> bool:
    both = np.isfinite(first) & np.isfinite(second)
    return first is second or bool(both.any() and np.median(np.abs(first[both] - second[both])) < 1)


def _asking(table: FileTable, columns: list[LevelColumn], options: ReadOptions) -> DoubtError:
    return which_column(_ROLE, [Claim(Column(table, column.name), Weight.LIKELY, None) for column in columns], options)


def _in_dbm(table: FileTable, column: LevelColumn, technology: str, notices: list[str]) -> NDArray[np.float64]:
    numbers = column.values[np.isfinite(column.values)]
    usual = float(np.median(numbers)) if len(numbers) else WEAKEST_DBM
    if usual <= STRONGEST_DBM:
        return column.values
    where = f"{table.label}: the column {quoted(column.name)} holds numbers such as {usual:g}"
    if usual < 0:
        raise InputError(f"{where}, which are a quality and no level. Give a log with levels in dBm, such as RSRP.")
    # OpenCelliD's "signal" may be either.
    may_be_asu = column.measure == "asu" or (match_key(column.name) == "signal" and numbers.max() > 5)
    if not may_be_asu or technology not in _ASU or usual > _ASU[technology][2]:
        raise InputError(
            f"{where}, and a level in dBm is below zero. If they are ASU, bars or a percentage, export the log with "
            "dBm. If they have lost their minus signs, put those back."
        )
    zero_dbm, step_db, most = _ASU[technology]
    notices.append(table.notice("asu", f"the levels are read as ASU of {technology}, in which 0 is {zero_dbm} dBm."))
    in_range = (column.values >= 0) & (column.values <= most)
    return np.where(in_range, zero_dbm + step_db * column.values, column.values)


def _values(column: Column) -> NDArray[np.float64]:
    return np.array([_value(cell) for cell in column.values], float)[column.codes]


def _value(cell: str) -> float:
    text = names.fold(cell).strip()
    if _SILENT_WORDS.fullmatch(text):
        return SILENT
    if text in NO_VALUE:
        return math.nan
    # No level reaches a thousand, so a mark before three digits is a decimal one.
    number = parse_number(text.removesuffix("dbm"))
    if number in _SILENT_NUMBERS:
        return SILENT
    return math.inf if math.isnan(number) else number
