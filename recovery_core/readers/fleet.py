"""Reads the trailers at hand: a row for each type, with its count, radius and perhaps its mast's height."""

from __future__ import annotations

import math
from dataclasses import dataclass

from recovery_core.errors import InputError
from recovery_core.notices import concerning
from recovery_core.readers.cells.lengths import unit_in_heading
from recovery_core.readers.cells.numbers import NO_VALUE, parse_number, reads_two_ways
from recovery_core.readers.columns import names
from recovery_core.readers.columns.heights import read_heights
from recovery_core.readers.columns.radius import read_radii
from recovery_core.readers.columns.weighing import Claim, Column, ColumnRole, Weight, columns_of, settle
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import Table, match_key, quoted
from recovery_core.readers.options import NO_CHOICES, DoubtError, ReadOptions
from recovery_core.scenario import TrailerType

_TYPE = ColumnRole("type", "names each type of trailer")
_COUNT = ColumnRole("count", "says how many there are of each type")
_TYPE_WORDS = names.vocabulary("type types typ tipo kind model modele modelo modell class category soort rodzaj тип")
_EXAMPLE = "A fleet has the columns type, count and radius_km, and may have height_m."


@dataclass(frozen=True)
class FleetReading:
    """The types of trailer in a file.

    Attributes:
        fleet: The types, in the file's order.
        notices: Each guess that was made.
        account: What was used, skipped and ignored.
    """

    fleet: tuple[TrailerType, ...]
    notices: tuple[str, ...]
    account: str = ""


def fleet_tables(source: Source, options: ReadOptions) -> list[Table]:
    """The sheets that hold the fleet."""

    def fits(table: Table) -> int:
        return sum(any(c.words & known for c in columns_of(table)) for known in (names.COUNT, names.RADIUS))

    return source.choose_all(options, fits, "a fleet")


def read_fleet(path: Readable, options: ReadOptions = NO_CHOICES) -> FleetReading:
    """Read a table of trailer types.

    Args:
        path: A table with the columns `type`, `count`, `radius_km` and, optionally, `height_m`. A heading or a cell
            may name another unit.
        options: Corrections to how it is read.

    Returns:
        The types, with lengths in metres.

    Raises:
        DoubtError: A column or the radius's unit is in doubt.
        InputError: The file cannot be read, a value is missing or impossible, or a type is listed twice.
    """
    fleet: dict[str, TrailerType] = {}
    parts = [_read(table, options, fleet) for table in fleet_tables(open_source(path, options.encoding), options)]
    notices = concerning("fleet", (notice for part in parts for notice in part.notices))
    return FleetReading(tuple(fleet.values()), notices, " ".join(part.account for part in parts))


def _read(whole: Table, options: ReadOptions, fleet: dict[str, TrailerType]) -> FleetReading:
    """Add a table's types to `fleet`, which holds them by name."""
    table = whole.filtered(options)
    if not len(table):
        raise InputError(f"{table.label} lists no trailers. {_EXAMPLE}")
    radii = read_radii(table, options, required=True)
    if not radii.column:
        raise _missing(table, "radius")
    heights = read_heights(table, options, required=True)
    columns = {"radius": radii.column, "height": heights.column}
    for role in _COUNT, _TYPE:
        columns[role.name] = _find(table, role, options, list(columns.values()))
    for row in range(len(table)):
        place = f"{table.label}, {table.noun} {table.numbers[row]}"
        name = table.columns[columns["type"]][row]
        count = _count(table.columns[columns["count"]][row], place)
        if match_key(name) in fleet:
            raise InputError(f"{place}: the type {quoted(name)} is listed twice. Give each type one row.")
        if math.isnan(radii.metres[row]):
            raise InputError(f"{place}: the type {quoted(name)} has no radius. Give its range over level ground.")
        height_m = None if math.isnan(heights.metres[row]) else heights.metres[row]
        if height_m is None and heights.column and (cell := table.columns[heights.column][row]).lower() not in NO_VALUE:
            raise InputError(
                f"{place}: {quoted(cell)} is no mast's height above the ground. Correct it, or leave it blank."
            )
        try:
            fleet[match_key(name)] = TrailerType(name, count, radii.metres[row], height_m)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return FleetReading((), (*table.notices, *radii.notices, *heights.notices), account_of(whole, len(table), columns))


def _find(table: Table, role: ColumnRole, options: ReadOptions, taken: list[str]) -> str:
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
    if column.words & _TYPE_WORDS:
        return Weight.SURE
    first = column.name == next(iter(column.table.columns))
    return Weight.LIKELY if column.words & names.NAME or (first and not column.holds_numbers) else None


def _missing(table: Table, role: str) -> DoubtError:
    problem = f"{table.label} has no {role} column. {table.describe_columns()} {_EXAMPLE}"
    return DoubtError(problem, "Add it, or name it with", f"--column {role}=NAME", "columns", list(table.columns))


def _count(cell: str, place: str) -> int:
    count = parse_number(cell)
    if not (count >= 0 and count.is_integer()) or reads_two_ways(cell):
        raise InputError(
            f"{place}: the count {quoted(cell)} is not plainly a whole number of zero or more. Correct it."
        )
    return int(count)
