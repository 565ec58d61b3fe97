"""The columns that cannot be read as a status unasked, but may be one. One question lists them all."""

from __future__ import annotations

import re

import numpy as np

from recovery_core.readers.cells.moments import days
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.status import headings
from recovery_core.readers.status import words as known
from recovery_core.readers.status.cells import amount_is_up, read_states

# A status has a handful of words. More are places, or names.
_MOST_STATES = 4
# The outages of one disaster begin within weeks of each other, and stations are built over years.
_LONGEST_DISASTER_DAYS = 60
_OF_CAUSES = headings.DAMAGE | {"problem", "issue", "fault"}
_OF_FAILING = names.vocabulary("out off lost dead dark silent broken repair hit")


def is_about_something_else(column: Column, *, in_list: bool) -> bool:
    """Whether a column is blank, or tells of a licence or a piece of equipment."""
    if not column.sample or names.mentions(column.name, headings.LICENCE | headings.EQUIPMENT):
        return True
    return known.tell_of_licence(column.sample, in_list=in_list)


def holds_few_words(column: Column, *, in_list: bool) -> bool:
    """Whether a column holds a handful of short words or flags that tell some rows from others."""
    if len(column.sample) > _MOST_STATES or not 1 < len(column.values) <= _MOST_STATES + 1:
        return False
    if any(len(value) > 40 or (re.search(r"\d", value) and value not in ("0", "1")) for value in column.sample):
        return False
    return len(column.values) < len(column.table) or (in_list and len(column.table) <= 3)


def speaks_of_outages(column: Column, options: ReadOptions, *, in_list: bool) -> bool:
    """Whether a heading or a value speaks of outages, in a column that tells some rows from others."""
    name = column.name
    if names.mentions(name, headings.PAST | headings.PREPARATION):
        return False
    if column.holds_dates:
        return not in_list and names.mentions(name, headings.OUTAGE) and _has_some_recent_dates(column)
    if amount_is_up(column) is not None:
        states = read_states(column, options, in_list=in_list)
        return bool(states.up[column.filled | (not in_list)].any() and states.down.any())
    few = holds_few_words(column, in_list=in_list)
    if few and not headings.is_explained(name):
        if names.mentions(name, names.STATUS) or all(map(known.is_unsure, column.sample)):
            return True
        about_service = names.mentions(name, headings.AVAILABILITY) or column.words & _OF_FAILING
        if about_service and known.are_flags(column.sample) and not in_list:
            return True
    about_outages = names.mentions(name, headings.OUTAGE | headings.TICKET)
    if not in_list:
        return about_outages and (few or not column.filled.all())
    has_green = "green" in map(names.fold, column.sample)
    if few and (has_green or (about_outages and known.are_flags(column.sample))):
        return True
    return (headings.surely_ends(name) and not column.filled.all()) or _remarks_on_ends(column)


def _remarks_on_ends(column: Column) -> bool:
    """Whether remarks, durations or shares of the work done set some outages apart as over."""
    if len(column.values) < 2 or column.words & (names.NAME | names.PLACE):
        return False
    if names.mentions(column.name, headings.PARTS | names.STATUS):
        return False
    if names.mentions(column.name, headings.PROGRESS) and any(value.rstrip("% ") == "100" for value in column.sample):
        return True
    going_on = any(known.tokens(value) in known.OPEN for value in column.sample)
    timed = any(value[0].isdigit() for value in column.sample)
    return (going_on and timed) or any(map(known.remarks_on_an_end, column.sample))


def is_unknown(column: Column, *, in_list: bool) -> bool:
    """Whether a column sets some rows apart, by a few words or by recent dates, and nothing says what it is about."""
    name = column.name
    if is_about_something_else(column, in_list=in_list):
        return False
    if column.holds_dates:
        passed_over = headings.PAST | (headings.START | headings.EXPECTED if in_list else frozenset())
        is_known = headings.is_explained(name) or names.mentions(name, passed_over)
        return not is_known and headings.polarity(name) is None and _has_some_recent_dates(column)
    if not holds_few_words(column, in_list=in_list):
        return False
    if headings.is_band(name):
        return in_list and not (known.are_flags(column.sample) and _each_row_has_a_band(column))
    # Of a station this is as often its province, but a list of failures has little need of that.
    if column.words == {"estado"}:
        return in_list and any(len(value) > 3 for value in column.sample)
    if headings.is_explained(name) or (column.words and column.words <= names.SITE):
        return False
    if known.are_flags(column.sample):
        return True
    tells_causes = column.words <= _OF_CAUSES or all(known.outage_is_over(value) is False for value in column.sample)
    tells_sides = {value.upper() for value in column.sample} <= set("NSEW")
    return not tells_sides and not (in_list and tells_causes)


def _each_row_has_a_band(column: Column) -> bool:
    """Yes and no under bands say which a station has. If some stations have none, they may say which failed."""
    bands = [Column(column.table, name) for name in column.table.columns if headings.is_band(name)]
    marked = np.any([band.rows_where(lambda value: names.fold(value) in known.YES) for band in bands], axis=0)
    return len(bands) == 1 or bool(marked.mean() > 0.95)


def _has_some_recent_dates(column: Column) -> bool:
    if column.filled.all():
        return False
    when = days(column)
    return bool(np.isnan(when).all() or np.nanmax(when) - np.nanmin(when) <= _LONGEST_DISASTER_DAYS)
