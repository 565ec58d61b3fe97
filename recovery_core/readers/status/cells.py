"""What one column says of each row's state, if it is taken as the status."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from recovery_core.readers.cells.numbers import NO_VALUE, parse_number
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column
from recovery_core.readers.options import Meaning, ReadOptions
from recovery_core.readers.status import headings
from recovery_core.readers.status import words as known

# The status word that stands for every date and time.
DATE = "date"
# A column with more values than this holds remarks, and nobody could map them all.
_MOST_WORDS = 2000
_MOST_LIST_WORDS = 12
_AMOUNT = re.compile(r"[0-9]+([.,][0-9]+)? ?%?")
Rows = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class States:
    """Which rows are up, down and skipped. A row that is none of these has one of the `unknown` words."""

    up: Rows
    down: Rows
    skip: Rows
    columns: tuple[str, ...] = ()
    words: dict[str, Meaning] = field(default_factory=dict)
    unknown: tuple[str, ...] = ()

    @property
    def unread(self) -> Rows:
        """The rows whose word is not known."""
        return ~(self.up | self.down | self.skip)

    def outcome(self) -> str:
        """A few words for a planner who must choose."""
        return "" if self.unknown else f"{np.count_nonzero(self.down):,} of {len(self.down):,} down"


def read_states(column: Column, options: ReadOptions, *, in_list: bool) -> States:
    """Read a column as the status of an inventory's rows, or `in_list` of failures as that of its entries."""
    values = column.values
    codes = column.codes
    if column.holds_dates:
        dated = column.rows_where(column.is_date)
        others = column.table.columns[column.name][~dated].tolist()
        values = [DATE, *dict.fromkeys(others)]
        places = {value: place for place, value in enumerate(values)}
        codes = np.zeros(len(dated), dtype=np.intp)
        codes[~dated] = [places[value] for value in others]
    found = _own_meanings(column, values[:_MOST_WORDS], in_list)
    found += ["down" if in_list else None] * (len(values) - len(found))
    mapped = {names.fold(word.strip()): meaning for word, meaning in options.status_words.items()}
    if mapped:
        found = [mapped.get(names.fold(value), meaning) for value, meaning in zip(values, found, strict=True)]
    up, down, skip = (np.array([m == wanted for m in found], dtype=bool)[codes] for wanted in ("up", "down", "skip"))
    words = {value: meaning for value, meaning in zip(values, found, strict=True) if meaning}
    return States(up, down, skip, (column.name,), words, tuple(value for value in values if value not in words))


def any_down(parts: Sequence[States]) -> States:
    """The columns of several bands or services as one: a row is down if any says so. One not offered is blank."""
    down = np.any([part.down for part in parts], axis=0)
    return States(
        ~down & np.any([part.up for part in parts], axis=0),
        down,
        np.any([part.skip for part in parts], axis=0),
        tuple(name for part in parts for name in part.columns),
        {word: meaning for part in parts for word, meaning in part.words.items()},
    )


def date_is_up(heading: str) -> bool | None:
    """Whether a date under this heading marks an outage's end (True) or its start (False); None if it is unclear."""
    if names.mentions(heading, headings.EXPECTED | headings.PAST):
        return None
    if any((word,) in known.OVER for word in names.words(heading)) or names.mentions(heading, headings.END):
        return True
    return False if headings.polarity(heading) is False else None


def amount_is_up(column: Column) -> bool | None:
    """Whether more than zero means up, in a column such as "Availability" or "Hours down"; None for other columns."""
    if known.are_flags(column.sample) or not column.mostly(_AMOUNT.fullmatch):
        return None
    if names.mentions(column.name, headings.OUTAGE | {"out"}):
        return False
    is_share = headings.is_band(column.name) and column.mostly(lambda value: "%" in value)
    return True if is_share or names.mentions(column.name, headings.AVAILABILITY - {"coverage", "signal"}) else None


def _as_meaning(up: bool | None) -> Meaning | None:
    return None if up is None else "up" if up else "down"


def _own_meanings(column: Column, values: list[str], in_list: bool) -> list[Meaning | None]:
    if column.holds_dates:
        ends = date_is_up(column.name)
        # With no end, an entry of a list goes on. A station of an inventory may never have failed.
        blank = None if ends is None or (ends and not in_list) else not ends
        undated = known.outage_is_over if in_list else known.is_up
        nothing = NO_VALUE | known.NO
        return [_as_meaning(ends if v == DATE else blank if v.lower() in nothing else undated(v)) for v in values]
    if (some_is_up := amount_is_up(column)) is not None:
        amounts = [0 if value.lower() in NO_VALUE else parse_number(value.rstrip("% ")) for value in values]
        return [None if math.isnan(amount) else _as_meaning((amount > 0) == some_is_up) for amount in amounts]
    yes_is_up = headings.polarity(column.name, in_list=in_list)
    folded = [names.fold(value) for value in values]
    flags = _flag_meanings(folded, yes_is_up)
    if in_list:
        # Nothing says whether yes is the station working, or the outage going on.
        if yes_is_up is None or headings.is_two_faced(column.name):
            flags = {}
        of_ticket = yes_is_up is False or names.mentions(column.name, headings.TICKET)
        words = _list_meanings(values, of_ticket=of_ticket)
    else:
        words = [None if yes_is_up is False and known.tokens(v) in known.TWO_FACED else known.is_up(v) for v in values]
    return [_as_meaning(flags.get(word, said)) for word, said in zip(folded, words, strict=True)]


def _flag_meanings(folded: list[str], yes_is_up: bool | None) -> dict[str, bool]:
    """Which of the yeses, noes and blanks of a column mean up."""
    # 0 and 1 are only no and yes if there is no 2.
    if any(word[:1].isdigit() and word not in known.YES | known.NO for word in folded):
        return {}
    yes = yes_is_up is not False
    flags = dict.fromkeys(known.YES, yes) | dict.fromkeys(known.NO, not yes)
    if yes_is_up is None:
        del flags["x"]
    elif not yes and set(folded) <= known.YES | {""}:
        flags[""] = True
    return flags


def _list_meanings(values: list[str], *, of_ticket: bool) -> list[bool | None]:
    """Whether each word of a list of failures says that the outage is over. The words settle one another's sense."""
    said = [known.tokens(value) for value in values]
    plain = {words: known.outage_is_over(value) for words, value in zip(said, values, strict=True) if words}
    others = {words: over for words, over in plain.items() if words not in known.TWO_FACED}
    of_ticket = of_ticket or any(words in known.OVER | known.OPEN for words in others)
    of_station = not of_ticket and any(known.is_up(" ".join(words)) is False for words in others)
    for words in plain.keys() - others.keys():
        # "Active" is a station that works, or an alarm that goes on.
        if of_ticket:
            plain[words] = not plain[words]
        elif not of_station and words not in (("on",), ("off",)) and len(plain) > 1:
            plain[words] = None
    # "Working" beside "Done" is said of a crew.
    if of_ticket and ("working",) in plain and not any(known.is_up(value) is False for value in values):
        plain[("working",)] = None
    # One word throughout tells no entry from another, and very many are remarks.
    if len(values) == 1 or len(plain) > _MOST_LIST_WORDS:
        plain = {words: bool(over) for words, over in plain.items()}
    return [
        plain[words] if words and value.lower() not in NO_VALUE else (False if value.lower() in NO_VALUE else None)
        for words, value in zip(said, values, strict=True)
    ]
