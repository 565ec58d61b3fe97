"""Which rows of an inventory, or of a list of failures, are down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import listed
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column, ColumnRole, Weight, columns_of, settle, which_column
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import Answer, DoubtError, Meaning, ReadOptions
from recovery_core.readers.status import headings
from recovery_core.readers.status import words as known
from recovery_core.readers.status.cells import DATE, States
from recovery_core.readers.status.claims import StatusClaim, StatusColumns
from recovery_core.readers.status.unknown import is_unknown

_OF_INVENTORY = ColumnRole("status", "tells which stations are down", "every station is up")
_OF_LIST = ColumnRole("status", "tells which of the outages are over", "every entry is down")
_SHOWN_WORDS = 6
# In a table this narrow, every column is there for a reason. A register has many that nobody could be asked about.
_NARROW_COLUMNS = 8


@dataclass(frozen=True, eq=False)
class Statuses:
    """Each row's status, and the columns and words that gave it.

    Attributes:
        column: The status column; empty if there is none, or if several were read together.
        also: Every column that was read.
    """

    up: NDArray[np.bool_]
    skip: NDArray[np.bool_]
    destroyed: NDArray[np.bool_]
    column: str
    also: tuple[str, ...]
    words: dict[str, Meaning]
    notices: tuple[str, ...]

    def without_skipped(self) -> Statuses:
        """The statuses of the rows that are up or down."""
        kept = ~self.skip
        return replace(self, up=self.up[kept], skip=self.skip[kept], destroyed=self.destroyed[kept])


def read_plain_statuses(table: FileTable, options: ReadOptions, role: ColumnRole, taken: Sequence[str]) -> Statuses:
    """As `read_statuses`, for things other than stations: only a heading or a word that says so makes a status."""

    def says_so(column: Column) -> bool:
        named = names.mentions(column.name, names.STATUS | names.PERHAPS_STATUS)
        has_down = any(known.is_up(value) is False for value in column.sample)
        return named or has_down or headings.polarity(column.name) is not None

    others = [column.name for column in columns_of(table, taken) if not says_so(column)]
    return read_statuses(table, options, [*taken, *others], role=role)


def read_statuses(
    table: FileTable,
    options: ReadOptions,
    taken: Sequence[str] = (),
    *,
    in_list: bool = False,
    role: ColumnRole | None = None,
) -> Statuses:
    """Read the status of each row, from any column that is not `taken`.

    With no status column all rows of an inventory are up, and all rows `in_list` of failures are down.

    Raises:
        DoubtError: It is not clear which column is the status, or what one of its words means.
    """
    role = role or (_OF_LIST if in_list else _OF_INVENTORY)
    columns = columns_of(table, taken)
    candidates = StatusColumns(columns, options, in_list)
    notices: list[str] = []
    nobody = np.zeros(len(table), dtype=bool)
    states = States(nobody, ~nobody, nobody) if in_list else States(~nobody, nobody, nobody)
    chosen = table.chosen("status", options)
    if chosen:
        states = candidates.states(Column(table, chosen))
    elif chosen is None:
        best = settle(role, candidates.claims(), options, partial(_contests, in_list=in_list))
        if best:
            states = best.reading.states
            notices += _how_found(best, in_list)
        if not _tells_rows_apart(states, in_list=in_list):
            notices += _ask_or_pass_over(candidates, best, role)
    if states.unknown:
        raise _unknown_words(table, states, role, options)
    if in_list and chosen is None and _is_copied(states) and not options.status_words:
        notices = [
            table.notice("status_unused", "its status column marks nothing as down, so every entry is taken as down.")
        ]
        states = replace(states, up=nobody, down=~nobody, words=dict.fromkeys(states.words, "down"))
    if states.skip.any():
        notices.append(table.notice("skipped_by_status", "left out by status, as chosen.", states.skip))
    destroyed = _destroyed(columns, states) & states.down
    column = states.columns[0] if len(states.columns) == 1 else chosen or ""
    return Statuses(states.up, states.skip, destroyed, column, states.columns, states.words, tuple(notices))


def _contests(rival: StatusClaim, best: StatusClaim, *, in_list: bool) -> bool:
    """Whether a second column is a plausible status too, and would change what is down."""
    theirs = rival.reading.states
    ours = best.reading.states
    if rival.weight == best.weight and rival.reading.named == best.reading.named and not rival.reading.partial:
        return bool((theirs.up != ours.up).any() or (theirs.down != ours.down).any())
    # What a table says unasked is "up" of an inventory and "down" of a list. Only a rival that denies it matters.
    usual, agreed = (ours.down, theirs.down) if in_list else (ours.up, theirs.up)
    if rival.weight > Weight.HINT and not rival.column.holds_dates:
        agreed = agreed | ~rival.column.filled
    if not (usual & ~agreed).any():
        return False
    if rival.weight > Weight.HINT and not rival.reading.partial:
        return True
    return bool(usual.all()) or rival.weight == best.weight


def _tells_rows_apart(states: States, *, in_list: bool) -> bool:
    """Whether any row is other than its table says unasked."""
    if in_list:
        return not states.down.all()
    # "Active" throughout may be said of the licence or of the build, but "Up" is said of the service.
    said = {word.lower() for word in states.words}
    return not states.up.all() or (bool(said) and said <= {"up", "ok", "online"})


def _ask_or_pass_over(candidates: StatusColumns, best: StatusClaim | None, role: ColumnRole) -> list[str]:
    """Ask which of the columns that are not understood is the status. Of a register's, only give notice.

    Raises:
        DoubtError: The table is narrow, and has such a column.
    """
    read = best.reading.states.columns if best else ()
    others = [column for column in candidates.columns if column.name not in read]
    unknown = [column for column in others if is_unknown(column, in_list=candidates.in_list)]
    if asked := [candidates.claim(c, Weight.HINT) for c in unknown if _is_worth_asking(c, candidates.in_list)]:
        raise which_column(role, [best, *asked] if best else asked, candidates.options)
    unused = [
        column
        for column in others
        if (column in unknown and _may_be_two_states(column)) or _is_named_like_a_status(column)
    ]
    if best or not unused:
        return []
    text = (
        f"{listed(quoted(column.name) for column in unused)} was not used as the status, so {role.without}. "
        "If one does tell up from down, choose it (--column status=NAME)."
    )
    return [unused[0].table.notice("status_unused", text)]


def _is_worth_asking(column: Column, in_list: bool) -> bool:
    table = column.table
    if column.holds_dates or (in_list and headings.is_band(column.name)):
        return True
    # A heading over these is in English, in which the words for an outage are known.
    if {value.lower() for value in column.sample} <= {"yes", "no", "y", "n"}:
        return False
    is_label = not table.has_header and len(column.values) == len(table)
    if in_list and (is_label or table.geometry is not None):
        return False
    return len(table.columns) <= _NARROW_COLUMNS and len(column.sample) <= 3


def _may_be_two_states(column: Column) -> bool:
    """Whether a column holds a yes and a no, or two words. A register's many codes would make the notice noise."""
    if len(column.sample) != 2 or any(map(str.isdigit, column.sample)):
        return column.holds_dates
    return known.are_flags(column.sample) or not any(value.isascii() and value.isupper() for value in column.sample)


def _is_named_like_a_status(column: Column) -> bool:
    of_power = names.mentions(column.name, headings.POWER) and not names.mentions(column.name, headings.EQUIPMENT)
    is_flag = len(column.sample) == 2 and known.are_flags(column.sample)
    return (of_power and is_flag) or names.mentions(column.name, names.STATUS | headings.OUTAGE)


def _is_copied(states: States) -> bool:
    """Whether a list's rows all say "working" as an inventory does, and not that their outages are over."""
    ended = any(word == DATE or known.tokens(word) in known.OVER for word in states.words)
    flagged = any(headings.polarity(name, in_list=True) is not None for name in states.columns)
    return bool(states.columns) and bool(states.up.all()) and not ended and not flagged


def _how_found(best: StatusClaim, in_list: bool) -> list[str]:
    """A notice, unless the column is plainly the status and its words are plain too."""
    states = best.reading.states
    plain = best.reading.named and all(known.is_up(word) == (meaning == "up") for word, meaning in states.words.items())
    if plain or (best.reading.named and not in_list and not any(map(known.is_flag, states.words))):
        return []
    said = listed((f"{_word(word)} as {meaning}" for word, meaning in states.words.items()), _SHOWN_WORDS)
    either = ""
    if len(states.columns) > 1:
        either = " A row is up again once it has an end." if DATE in states.words else " A row is down if any says so."
    text = f"the status was read from {listed(map(quoted, states.columns))}, with {said}.{either}"
    return [best.column.table.notice("status_column", text)]


def _word(word: str) -> str:
    return "a date" if word == DATE else quoted(word)


def _unknown_words(table: FileTable, states: States, role: ColumnRole, options: ReadOptions) -> DoubtError:
    name = states.columns[0]
    problem = (
        f"{table.at(states.unread)}: {listed(map(_word, states.unknown))} in column {quoted(name)} "
        f"{'is' if len(states.unknown) == 1 else 'are'} not known to mean up or down."
    )
    dates = f' (the word "{DATE}" stands for every date)' if DATE in states.unknown else ""
    remedy = (
        f"Choose another column or none (--column status=NAME), or say whether each means up, down or skip{dates} with"
    )
    answer = Answer(f"It is not a status: {role.without}", options.with_columns(status=""))
    error = DoubtError(problem, remedy, "--status WORD=MEANING", "status", states.unknown)
    return error.asking(f"What does each value of {quoted(name)} mean?", [answer], name)


def _destroyed(columns: list[Column], states: States) -> NDArray[np.bool_]:
    """The rows that the status, or a column about damage, says are beyond repair."""
    destroyed = np.zeros(len(states.up), dtype=bool)
    if not states.down.any():
        return destroyed
    for column in columns:
        if known.is_destroyed(column.name):
            destroyed |= column.rows_where(lambda value: names.fold(value) in known.YES)
        elif column.name in states.columns or names.mentions(column.name, headings.DAMAGE | {"condition", "cause"}):
            destroyed |= column.rows_where(known.is_destroyed)
    return destroyed
