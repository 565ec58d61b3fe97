"""Reads the trailers at hand: a row for each type, with its count, its radius and what it carries."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Phrase, concerning
from recovery_core.readers.cells.lengths import unit_in_heading
from recovery_core.readers.cells.numbers import NO_VALUE, parse_number, reads_two_ways
from recovery_core.readers.columns import equipment, names
from recovery_core.readers.columns.heights import read_trailer_heights
from recovery_core.readers.columns.radius import read_radii
from recovery_core.readers.columns.weighing import Claim, Column, ColumnRole, Weight, columns_of, settle
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import FileTable, match_key, quoted
from recovery_core.readers.options import NO_CHOICES, DoubtError, Meaning, ReadOptions
from recovery_core.readers.status import headings
from recovery_core.readers.status.reading import read_plain_statuses
from recovery_core.scenario import TrailerType

_TYPE = ColumnRole("type", "names each type of trailer")
_COUNT = ColumnRole("count", "says how many there are of each type")
_STATUS = ColumnRole("status", "tells which trailers are out of service", "every trailer can be sent")
_UNFIT = names.vocabulary("unserviceable repair maintenance workshop")
_STATUS_WORDS: dict[str, Meaning] = {
    **dict.fromkeys(
        ["ready", "serviceable", "spare", "standby", "in stock", "in depot", "good", "einsatzbereit"], "up"
    ),
    **dict.fromkeys([*_UNFIT, "in repair", "under repair", "in maintenance", "in workshop", "retired"], "down"),
}
_EXAMPLE = "A fleet has the columns type, count and radius_km, and may have height_m."


@dataclass(frozen=True)
class FleetReading:
    """The types of trailer in a file.

    Attributes:
        fleet: The types, in the file's order.
        notices: Each guess that was made, and each row that was left out.
        account: What was used, skipped and ignored.
    """

    fleet: tuple[TrailerType, ...]
    notices: tuple[str, ...]
    account: str = ""


def fleet_tables(source: Source, options: ReadOptions) -> list[FileTable]:
    """The sheets that hold the fleet."""

    def fits(table: FileTable) -> int:
        return sum(any(c.words & known for c in columns_of(table)) for known in (names.COUNT, names.RADIUS))

    return source.choose_all(options, fits, "a fleet")


def read_fleet(path: Readable, options: ReadOptions = NO_CHOICES) -> FleetReading:
    """Read a table of trailer types. Those that it marks as out of service are left out.

    Args:
        path: A table with the columns `type`, `count` and `radius_km`. It may have `height_m`, `rated_height_m`,
            `link_km`, `satellite`, `capacity` and `status`. A heading or a cell may name another unit.
        options: Corrections to how it is read.

    Returns:
        The types, with lengths in metres.

    Raises:
        DoubtError: A column, a status or a unit is in doubt.
        InputError: The file cannot be read, a value is missing or impossible, or a type is listed twice.
    """
    fleet: dict[str, TrailerType] = {}
    notices: list[str] = []
    tables = fleet_tables(open_source(path, options.encoding), options)
    accounts = [_read(table, options, fleet, notices) for table in tables]
    return FleetReading(tuple(fleet.values()), concerning("fleet", notices), " ".join(accounts))


def _read(whole: FileTable, options: ReadOptions, fleet: dict[str, TrailerType], notices: list[str]) -> str:
    """Add a table's types to `fleet`, which holds them by name. Returns the account."""
    table = whole.filtered(options)
    if not len(table):
        raise InputError(f"{table.label} lists no trailers. {_EXAMPLE}")
    notices += table.notices
    columns = equipment.find_columns(table, options, notices)
    table, columns["status"] = _in_service(table, options, list(columns.values()), notices)
    rest = table.without([columns["rated_height"], columns["link_range"]])
    radii = read_radii(rest, options, required=True)
    if not radii.column:
        raise _missing(table, "radius")
    heights = read_trailer_heights(rest, options)
    notices += [*radii.notices, *heights.notices]
    columns |= {"radius": radii.column, "height": heights.column}
    unfit = [column.name for column in columns_of(table) if _counts_unfit(column)]
    for role in _COUNT, _TYPE:
        columns[role.name] = _find(table, role, options, [*columns.values(), *unfit])
    counts = _counts(table, columns["count"], unfit, notices)
    carried = equipment.read_equipment(table, columns)
    for row, name in enumerate(table.columns[columns["type"]].tolist()):
        place = table.at(np.array([row]))
        if match_key(name) in fleet:
            raise InputError(f"{place}: the type {quoted(name)} is listed twice. Give each type one row.")
        if math.isnan(radii.metres[row]):
            raise InputError(f"{place}: the type {quoted(name)} has no radius. Give its range over level ground.")
        height_m = None if math.isnan(heights.metres[row]) else heights.metres[row]
        try:
            fleet[match_key(name)] = TrailerType(name, counts[row], radii.metres[row], height_m, **carried[row])
        except InputError as error:
            raise InputError(Phrase("{place}: {error}", place=place, error=error)) from None
    return account_of(whole, len(table), columns, unfit)


def _in_service(table: FileTable, options: ReadOptions, taken: list[str], notices: list[str]) -> tuple[FileTable, str]:
    """The rows whose trailers can be sent, and the column that says so."""
    counting = [column.name for column in columns_of(table) if column.holds_numbers and not _is_status(column)]
    worded = replace(options, status_words={**_STATUS_WORDS, **options.status_words})
    statuses = read_plain_statuses(table, worded, _STATUS, [*taken, *counting])
    notices += statuses.notices
    if not statuses.up.any():
        raise InputError(
            f"{table.label}: every trailer is out of service. Correct the column {quoted(statuses.column)}."
        )
    if (down := ~statuses.up & ~statuses.skip).any():
        notices.append(table.notice("out_of_service", "out of service, so left out.", down))
    return table.take(statuses.up), statuses.column


def _is_status(column: Column) -> bool:
    return names.mentions(column.name, names.STATUS)


def _counts_unfit(column: Column) -> bool:
    """Whether a column says how many of each type cannot be sent."""
    about = " ".join(word for word in names.words(column.name) if word not in names.COUNT - {"available"})
    says_unfit = headings.polarity(about) is False or bool(column.words & _UNFIT)
    return says_unfit and column.holds_numbers and not column.words & {"cost", "hours", "days", "interval"}


def _counts(table: FileTable, column: str, unfit: list[str], notices: list[str]) -> list[int]:
    counts = _whole_numbers(table, column)
    # A count of those that are available has left the others out already.
    if headings.polarity(column) or "available" in names.words(column):
        return counts.tolist()
    for name in unfit:
        fewer = _whole_numbers(table, name, blank_is_zero=True)
        counts = np.maximum(counts - fewer, 0)
        if fewer.any():
            text = f"those in {quoted(name)} were taken from the count in {quoted(column)}."
            notices.append(table.notice("out_of_service", text, fewer > 0))
    return counts.tolist()


def _whole_numbers(table: FileTable, column: str, *, blank_is_zero: bool = False) -> NDArray[np.int_]:
    numbers = []
    for row, cell in enumerate(table.columns[column].tolist()):
        number = 0.0 if blank_is_zero and cell.lower() in NO_VALUE else parse_number(cell)
        if not (0 <= number < 1e9 and number.is_integer()) or reads_two_ways(cell):
            place = table.at(np.array([row]))
            raise InputError(
                f"{place}: the count {quoted(cell)} is not plainly a whole number of zero or more. Correct it."
            )
        numbers.append(int(number))
    return np.array(numbers)


def _find(table: FileTable, role: ColumnRole, options: ReadOptions, taken: list[str]) -> str:
    if chosen := table.chosen(role.name, options):
        return chosen
    weigh = _weigh_count if role is _COUNT else _weigh_type
    claims = [Claim(column, weight, None) for column in columns_of(table, taken) if (weight := weigh(column))]
    best = settle(role, claims, options, lambda rival, best: rival.weight == best.weight)
    if best is None:
        raise _missing(table, role.name)
    return best.column.name


def _weigh_count(column: Column) -> Weight | None:
    if column.words & names.COUNT:
        return Weight.SURE
    return Weight.HINT if column.holds_numbers and not unit_in_heading(column.name) else None


def _weigh_type(column: Column) -> Weight | None:
    if column.words & names.TYPE:
        return Weight.SURE
    first = column.name == next(iter(column.table.columns))
    return Weight.LIKELY if column.words & names.NAME or (first and not column.holds_numbers) else None


def _missing(table: FileTable, role: str) -> DoubtError:
    problem = f"{table.label} has no {role} column. {table.describe_columns()} {_EXAMPLE}"
    return DoubtError(problem, "Add it, or name it with", f"--column {role}=NAME", "columns", list(table.columns))
