"""How many hours of battery or fuel each working row has left."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import Notice
from recovery_core.readers.cells.durations import HOURS_IN, LEFT, parse_hours, split_hours
from recovery_core.readers.cells.numbers import NO_VALUE
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column, columns_of, mend_or_leave_out
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.status.reading import Statuses
from recovery_core.readers.status.words import BACKUP, runs_on_backup

_RUNNING_TIME = names.vocabulary("time runtime run life autonomy autonomie autonomia laufzeit temps tiempo tempo")
_AROUND = names.vocabulary("est estimated approx in en or power reserve")
_NO_LIMIT = NO_VALUE | {"mains", "on mains", "grid", "unlimited", "unknown", "tbd", "inf", "∞"}


@dataclass(frozen=True, eq=False)
class Batteries:
    """Each row's hours or NaN, and the columns that gave them."""

    hours_left: NDArray[np.float64]
    columns: tuple[str, ...]
    notices: tuple[str, ...]


def read_batteries(
    table: FileTable, options: ReadOptions, statuses: Statuses, taken: Sequence[str], *, ask: bool
) -> Batteries:
    """Read the hours from their columns, or else from a status such as "on battery, 4 h".

    Raises:
        DoubtError: A cell is no duration, and `ask` is set. Otherwise that gets a notice.
    """
    hours = np.full(len(table), np.nan)
    on_backup = np.zeros(len(table), dtype=bool)
    for column in (Column(table, name) for name in statuses.also):
        running = column.rows_where(runs_on_backup) & statuses.up
        if running.any():
            in_status = np.array([split_hours(value)[1] for value in column.values])[column.codes]
            hours[running] = in_status[running]
            on_backup |= running
    chosen = table.chosen("hours_left", options)
    if chosen is None:
        named = list(filter(_names_hours, columns_of(table, taken)))
        columns = [column for column in named if names.mentions(column.name, LEFT)]
        rows = statuses.up
        # "Battery hours" is what a full one gives. It does not run down while the mains are on.
        if not columns and on_backup.any():
            columns, rows = named, on_backup
    else:
        columns, rows = [Column(table, chosen)] if chosen else [], statuses.up
    notices: list[str] = []
    for column in columns:
        # Of a battery and a generator's fuel, the station lasts as long as the better.
        hours[rows] = np.fmax(hours, _read(column, rows, options, notices, ask))[rows]
        if chosen is None and not names.mentions(column.name, LEFT):
            text = f"on backup power, and {quoted(column.name)} was read as what is left. Correct it if some is spent."
            notices.append(table.notice("battery_assumed_full", text, rows))
    if (unsaid := on_backup & np.isnan(hours)).any():
        text = "on a battery or a generator, and taken to stay up, as no hours are given. Add them as hours_left."
        notices.append(table.notice("no_hours", text, unsaid))
    return Batteries(hours, tuple(column.name for column in columns), tuple(notices))


def _names_hours(column: Column) -> bool:
    """Whether a heading is one such as "Hours left", "Fuel (h)" or "Restlaufzeit", and not "Days left on lease"."""
    words = column.words - _AROUND
    of_time = words & (HOURS_IN.keys() - {"m"} | _RUNNING_TIME | {"restlaufzeit"})
    of_backup = words & (LEFT | BACKUP | {"autonomy", "autonomie", "autonomia"})
    has_units = column.mostly(lambda value: not np.isnan(parse_hours(value, np.nan)))
    known = words <= HOURS_IN.keys() | _RUNNING_TIME | LEFT | BACKUP
    return bool(column.sample and known and of_backup and (of_time or has_units)) and "%" not in column.name


def _read(
    column: Column, rows: NDArray[np.bool_], options: ReadOptions, notices: list[str], ask: bool
) -> NDArray[np.float64]:
    bare_h = next((HOURS_IN[word] for word in names.words(column.name) if word in HOURS_IN), 1.0)
    hours = np.array([parse_hours(value, bare_h) for value in column.values])[column.codes]
    unread = rows & np.isnan(hours) & ~column.rows_where(lambda value: value.lower() in _NO_LIMIT)
    if unread.any():
        table = column.table
        cell = table.columns[column.name][np.argmax(unread)]
        problem = f"{table.at(unread)}: {quoted(cell)} in column {quoted(column.name)} is not a number of hours."
        if ask:
            raise mend_or_leave_out(problem, "hours_left", column, options)
        notices.append(Notice("no_hours", "", f"{problem} The station is taken to stay up."))
    return hours
