"""How a column gets a role: each is weighed by its heading and its values, and rivals that differ are asked about.

A reader makes a `Claim` for every column that might play a role, and `settle` decides among them. No reader takes
the first column that fits.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import listed
from recovery_core.readers.cells.numbers import NO_VALUE, parse_number
from recovery_core.readers.columns import names
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import Answer, DoubtError, ReadOptions

_WEIGHED_COLUMNS = 300
_SHOWN_VALUES = 4
_SAMPLED_VALUES = 60
_DATE = re.compile(
    r"\d{4} ?[-/.年년] ?\d{1,2} ?[-/.月월] ?\d|\d{1,2}([-/.])\d{1,2}\1\d{2}|\d{1,2}:\d\d|\d{1,2}h\d\d"
    r"|\d{1,2}[ -][^\W\d_]{3,9}\.?[ -]\d{2}|[^\W\d_]{3,9}\.? \d{1,2},? \d{4}|^1\d{9}(\d{3})?$|^20\d\d[01]\d[0-3]\d$"
    r"|^(\d{1,2}[ -])?(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?(3)| \d{1,2})$"
)
# "Restored 09:00" is a remark. A date starts with a digit, a day or a month.
_DATE_START = re.compile(
    r"\W*\d|[^\W\d_]{3}\b|[^\x00-\u08ff]|\w+day|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.IGNORECASE
)
# The years 2009 to 2064. Any other number may look the same, so the heading must speak of time.
SERIAL_DAY = re.compile(r"[45][0-9]{4}([.,][0-9]+)?")
_OF_TIME = names.vocabulary("date time at since start end restored cleared fecha hora datum zeit seit depuis desde fin")

Reading = TypeVar("Reading")


class Column:
    """A column's heading and values, as evidence of its role. Each fact is worked out when it is first needed."""

    def __init__(self, table: FileTable, name: str) -> None:
        self.table = table
        self.name = name
        self.words = frozenset(names.words(name))

    @cached_property
    def sample(self) -> list[str]:
        """Different values from all through the column, without blanks and the likes of "n/a"."""
        values = dict.fromkeys(self.table.sample(self.name))
        return [value for value in values if value.lower() not in NO_VALUE][:_SAMPLED_VALUES]

    @cached_property
    def _distinct(self) -> tuple[list[str], NDArray[np.intp]]:
        return self.table.distinct(self.name)

    @property
    def values(self) -> list[str]:
        """Every different value, in order of appearance."""
        return self._distinct[0]

    @property
    def codes(self) -> NDArray[np.intp]:
        """Each row's index among `values`."""
        return self._distinct[1]

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        """Which rows have a value."""
        return self.rows_where(lambda value: value.lower() not in NO_VALUE)

    @cached_property
    def holds_numbers(self) -> bool:
        """Whether most of the values are numbers."""
        return self.mostly(lambda value: not np.isnan(parse_number(value)))

    @cached_property
    def holds_dates(self) -> bool:
        """Whether at least half of the values are dates or times."""
        return 2 * sum(map(self.is_date, self.sample)) >= len(self.sample) > 0

    def is_date(self, value: str) -> bool:
        """Whether a cell holds a date or a time of day, in any usual order, or as a spreadsheet's count of days."""
        if SERIAL_DAY.fullmatch(value):
            return not self.words.isdisjoint(_OF_TIME)
        return len(value) < 50 and bool(_DATE_START.match(value) and _DATE.search(value))

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether more than half of the sampled values pass a test."""
        return 2 * sum(bool(test(value)) for value in self.sample) > len(self.sample)

    def rows_where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        """Which rows have a value that passes a test."""
        return np.array([bool(test(value)) for value in self.values], dtype=bool)[self.codes]

    def shown(self) -> str:
        """The column with a few of its values, for a message."""
        more = ", ..." if len(self.sample) > _SHOWN_VALUES else ""
        return f"{quoted(self.name)} ({', '.join(map(quoted, self.sample[:_SHOWN_VALUES])) or 'blank'}{more})"


def columns_of(table: FileTable, taken: Sequence[str] = ()) -> list[Column]:
    """The columns of a table that have no role yet."""
    return [Column(table, name) for name in list(table.columns)[:_WEIGHED_COLUMNS] if name not in taken]


class Weight(IntEnum):
    """How much speaks for a column."""

    HINT = 1  # Only the shape of its values: enough to ask about, and never enough to read.
    LIKELY = 2  # Its heading or its values.
    SURE = 3  # Both.


@dataclass(frozen=True, eq=False)
class Claim(Generic[Reading]):
    """A column that may play a role.

    Attributes:
        reading: What the column would give.
        outcome: The same in a few words, such as "2 of 4 down".
    """

    column: Column
    weight: Weight
    reading: Reading
    outcome: str = ""


@dataclass(frozen=True)
class ColumnRole:
    """What a column is wanted for.

    Attributes:
        name: Its name in `ReadOptions.columns`.
        does: What the column does, to follow "Which column", such as "counts the people".
        without: What having no such column means; empty if one is needed.
    """

    name: str
    does: str
    without: str = ""


def settle(
    role: ColumnRole,
    claims: Sequence[Claim[Reading]],
    options: ReadOptions,
    contests: Callable[[Claim[Reading], Claim[Reading]], bool],
) -> Claim[Reading] | None:
    """The weightiest claim, and the earliest among equals; None if there is none.

    `contests(rival, best)` says whether a rival is plausible beside the best, and would change the result.

    Raises:
        DoubtError: A rival contests the best claim, or the best is only a hint.
    """
    if not claims:
        return None
    best = max(claims, key=lambda claim: claim.weight)
    in_doubt = [claim for claim in claims if claim is best or best.weight == Weight.HINT or contests(claim, best)]
    if len(in_doubt) > 1 or best.weight == Weight.HINT:
        raise which_column(role, in_doubt, options)
    return best


def which_column(role: ColumnRole, claims: Sequence[Claim[Reading]], options: ReadOptions) -> DoubtError:
    """The error that asks the planner to choose among one or more claims."""
    label = claims[0].column.table.label
    shown = listed(claim.column.shown() for claim in claims)
    if len(claims) > 1:
        problem = f"{label} has several columns that differ, and each may be the one that {role.does}: {shown}."
    else:
        problem = f"{label}: it is not clear whether the column {shown} {role.does}."
    answers = [
        Answer(
            f"Column {quoted(claim.column.name)}",
            options.with_columns(**{role.name: claim.column.name}),
            tuple(claim.column.sample[:_SHOWN_VALUES]),
            claim.outcome,
        )
        for claim in claims
    ]
    remedy = "Name the column with"
    if role.without:
        answers.append(Answer(f"None: {role.without}", options.with_columns(**{role.name: ""})))
        remedy = f"Name the column (or leave NAME out, and {role.without}) with"
    error = DoubtError(problem, remedy, f"--column {role.name}=NAME", "columns", [c.column.name for c in claims])
    return error.asking(f"Which column {role.does}?", answers, claims[0].column.name if len(claims) == 1 else "")


def mend_or_leave_out(problem: str, role: str, column: Column, options: ReadOptions) -> DoubtError:
    """The error for a column with a cell that cannot be read, in a role that a file can do without."""
    answer = Answer(f"Leave out the column {quoted(column.name)}", options.with_columns(**{role: ""}))
    error = DoubtError(problem, "Correct it, or leave the column out with", f"--column {role}=", "columns")
    return error.asking("Correct the file, or read it without this column?", [answer], column.name)
