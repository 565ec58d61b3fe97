"""Why each row is down: from a column of causes, from its status, and from columns of yes and no."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import Notice, listed
from recovery_core.readers.cells.numbers import NO_VALUE
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column, columns_of
from recovery_core.readers.files.table import FileTable, match_key, quoted
from recovery_core.readers.options import Answer, DoubtError, ReadOptions
from recovery_core.readers.status import headings
from recovery_core.readers.status.cause_words import NOTHING, Why, causes_in
from recovery_core.readers.status.reading import Statuses
from recovery_core.readers.status.words import YES, are_flags, is_up
from recovery_core.scenario import CAUSES

Whys = NDArray[np.uint8]
_CAUSE = names.vocabulary("""
    cause causes reason reasons rfo why causa causas motivo motif raison ursache grund oorzaak reden przyczyna pricina
    orsak arsak syy neden penyebab причина αιτια 原因 理由 원인 السبب""")
_BESIDE = (
    headings.OUTAGE
    | names.SITE
    | names.TYPE
    | names.IDENTIFIER
    | names.vocabulary("for root primary main secondary other probable suspected out off air principal principale")
)
_OF_FAILURE = headings.OUTAGE | headings.DAMAGE | {"out", "due", "loss", "lost", "no", "cut"}


@dataclass(frozen=True, eq=False)
class Causes:
    """Each row's causes as the bits of `Why`, and the columns that were read for them, the main one first."""

    whys: Whys
    columns: tuple[str, ...]
    notices: tuple[str, ...]


@cache
def cause_text(why: int) -> str:
    """Causes as `Stations.causes` holds them. One that is not known counts as damage."""
    known = Why(why) & ~(Why.UNKNOWN | Why.UNREAD)
    if known and known != why:
        known |= Why.DAMAGE
    return " + ".join(cause for cause in CAUSES if Why[cause.upper()] & known)


def read_causes(
    table: FileTable,
    options: ReadOptions,
    statuses: Statuses,
    taken: Sequence[str],
    *,
    ask: bool,
    in_list: bool = False,
) -> Causes:
    """Read why the rows that are down are so. Unless `ask`, words that are not understood only get a notice.

    Raises:
        DoubtError: A word is not understood, and `ask` is set.
    """
    down = ~statuses.up & ~statuses.skip
    whys = np.zeros(len(table), dtype=np.uint8)
    if table.chosen("cause", options) == "":
        return Causes(whys, (), ())
    columns = columns_of(table, taken)
    stated = _cause_columns(table, options, columns)
    readings = {column: _read(column, options) * down for column in stated}
    has_stated = np.any([whys, *readings.values()], axis=0)
    for column in columns:
        if column in stated:
            continue
        if are_flags(column.sample):
            if (cause := _flagged_cause(column)) and (yes := column.rows_where(_is_yes) & down).any():
                readings[column] = np.uint8(cause) * yes
        elif column.name in statuses.also and not column.holds_dates:
            within = _read(column, options, is_status=True) * down
            # Beside a stated cause, a status's other words are remarks.
            readings[column] = np.where(has_stated, within & ~np.uint8(Why.UNREAD), within)
    notices = []
    for column, found in readings.items():
        whys |= found
        if (unread := found & Why.UNREAD > 0).any():
            doubt = _unknown_words(column, unread, options)
            if ask:
                raise doubt
            text = f"{doubt.problem} That counts as damage, unless you say what it means (--cause WORD=CAUSE)."
            notices.append(Notice("cause_unread", "", text))
    # An entry of a list keeps its cause once it is over.
    for column in [] if in_list else stated:
        if (working := statuses.up & (_read(column, options) & (Why.BACKHAUL | Why.DAMAGE) > 0)).any():
            text = f"has a cause in {quoted(column.name)}, but no status says that it is down, so it counts as up."
            notices.append(table.notice("cause_of_working", text, working))
    read = [column.name for column in readings if column in stated or column.name not in statuses.also]
    return Causes(whys, tuple(read), tuple(notices))


def _cause_columns(table: FileTable, options: ReadOptions, columns: list[Column]) -> list[Column]:
    """The planner's choice, or else every column that is named so, as "Cause 1" and "Cause 2" are."""
    if chosen := table.chosen("cause", options):
        return [next((column for column in columns if column.name == chosen), Column(table, chosen))]
    return [column for column in columns if _names_a_cause(column)]


def _names_a_cause(column: Column) -> bool:
    if not column.sample or column.holds_dates or are_flags(column.sample):
        return False
    if names.mentions(column.name, headings.PAST):
        return False
    words = {word for word in column.words if not word.isdigit()}
    if names.mentions(column.name, _CAUSE) and (len(words) == 1 or words <= _CAUSE | _BESIDE):
        return True
    # "Outage type" and "Cause of delay" hold causes only if their words say so.
    may_be = names.mentions(column.name, _CAUSE | headings.OUTAGE | {"issue", "problem"})
    return may_be and column.mostly(lambda value: NOTHING < causes_in(value) < Why.UNKNOWN)


def _is_yes(cell: str) -> bool:
    return names.fold(cell) in YES


def _flagged_cause(column: Column) -> Why:
    """The cause that a yes gives under a heading such as "Damaged" or "Out due to power"."""
    cause = causes_in(column.name.replace("_", " ").rstrip("?"))
    is_one = cause in (Why.POWER, Why.BACKHAUL, Why.DAMAGE)
    return cause if is_one and names.mentions(column.name, _OF_FAILURE) else NOTHING


def _read(column: Column, options: ReadOptions, *, is_status: bool = False) -> Whys:
    given = {match_key(word): causes for word, causes in options.cause_words.items()}

    def why(value: str) -> Why:
        if match_key(value) in given:
            return causes_in(given[match_key(value)])
        found = causes_in(value)
        if is_status:
            # A word that only the planner or a ticket gives a meaning, such as "red" or "open", tells no cause.
            plainly_down = is_up(value) is False
            return found if plainly_down or not found & Why.UNREAD else NOTHING
        # Such as "failure", or a code.
        return found or (NOTHING if value.lower() in NO_VALUE else Why.UNREAD)

    return np.array([why(value) for value in column.values], dtype=np.uint8)[column.codes]


def _unknown_words(column: Column, rows: NDArray[np.bool_], options: ReadOptions) -> DoubtError:
    table = column.table
    words = list(dict.fromkeys(table.columns[column.name][rows].tolist()))
    problem = (
        f"{table.at(rows)}: it is not clear from {listed(map(quoted, words))} in column {quoted(column.name)} "
        "whether the station lacks power, lacks backhaul or is damaged."
    )
    unknown = replace(options, cause_words={**options.cause_words, **dict.fromkeys(words, "unknown")})
    answer = Answer("Not known: count them as damaged", unknown, outcome="each needs a crew")
    remedy = "Say whether each means power, backhaul, damage, several joined by +, or unknown, with"
    error = DoubtError(problem, remedy, "--cause WORD=CAUSE", "cause", words)
    return error.asking("What does each cause mean?", [answer], column.name)
