"""A fleet's columns for what each type carries: its rated height, microwave radio, terminal and capacity."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Length, Phrase, joined
from recovery_core.readers.cells.lengths import UNITS, holds_lengths, read_lengths, unit_in_heading
from recovery_core.readers.cells.numbers import NO_VALUE, parse_number, reads_two_ways
from recovery_core.readers.columns import names
from recovery_core.readers.columns.heights import HEIGHT
from recovery_core.readers.columns.weighing import Claim, Column, ColumnRole, Weight, columns_of, settle
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.status.words import NO, YES

_RATED = names.vocabulary("rated rating reference ref nenn bezugs referencia riferimento")
_LINK = names.vocabulary("link links microwave mw backhaul hop richtfunk faisceau fh enlace microondas ponte")
_SATELLITE = names.vocabulary("satellite satellit satelite satellitare satelliet sat satcom vsat starlink спутник")
_CAPACITY = names.vocabulary("capacity capacite kapazitat kapazitaet capacidad capacidade capacita capaciteit")
_AROUND = names.vocabulary("has own with max maximum in per each trailer terminal dish backhaul link served y n yes no")
# A mast serves many more people than it has users at one moment.
_USERS = names.vocabulary("users calls connections sessions simultaneous concurrent ues subscribers")
_ROLES = (
    ColumnRole("rated_height", "gives the height at which the radius holds", "it holds at the mast's own height"),
    ColumnRole("link_range", "gives the range of the microwave radio", "no type has its own"),
    ColumnRole("satellite", "tells which types have a satellite terminal", "no type has its own"),
    ColumnRole("capacity", "gives the people whom a trailer can serve", "no type has a limit of its own"),
)


def find_columns(table: FileTable, options: ReadOptions, notices: list[str]) -> dict[str, str]:
    """The column for each role, or "".

    Raises:
        DoubtError: Several columns may play one role.
    """
    found = {}
    columns = columns_of(table)
    for role in _ROLES:
        name = table.chosen(role.name, options)
        if name is None:
            claims = [Claim(column, Weight.SURE, None) for column in columns if _role_of(column) == role.name]
            best = settle(role, claims, options, lambda rival, best: True)
            name = best.column.name if best else ""
        found[role.name] = name
    users = [column.name for column in columns if column.words & _USERS]
    if users and not found["capacity"]:
        text = (
            f"{quoted(users[0])} counts users and not people, so it is not the capacity. Divide it by the share of "
            "people who are connected at once, and give that in a column named capacity."
        )
        notices.append(table.notice("capacity_unused", text))
    return found


def _role_of(column: Column) -> str:
    words = column.words - _AROUND - set(UNITS)
    if words & _RATED and words & HEIGHT:
        return "rated_height"
    if words and words <= _SATELLITE:
        return "satellite"
    # "20 kVA" is the capacity of its generator.
    has_counts = any(not np.isnan(_people(cell)) for cell in column.sample)
    if words and words <= _CAPACITY | names.POPULATION and has_counts:
        return "capacity"
    only_reach = words <= _LINK | names.REACH | names.RADIUS | {"distance", "length"}
    if column.words & _LINK and only_reach and (unit_in_heading(column.name) or holds_lengths(column)):
        return "link_range"
    return ""


def read_equipment(table: FileTable, columns: Mapping[str, str]) -> list[dict[str, Any]]:
    """For each row, the keyword arguments of its `TrailerType`. A blank cell leaves the value to the scenario.

    Raises:
        InputError: A cell cannot be read.
    """
    fields: dict[str, list[Any]] = {}
    if name := columns["rated_height"]:
        fields["rated_height_m"] = _lengths_m(Column(table, name), unit_in_heading(name) or "m")
    if name := columns["link_range"]:
        fields["link_range_m"] = _lengths_m(Column(table, name), unit_in_heading(name))
    if name := columns["satellite"]:
        fields["satellite"] = _terminals(Column(table, name))
    if name := columns["capacity"]:
        fields["capacity"] = _capacities(Column(table, name))
    return [{field: values[row] for field, values in fields.items()} for row in range(len(table))]


def _refuse(column: Column, rows: NDArray[np.bool_], fault: str) -> None:
    if rows.any():
        cell = column.table.columns[column.name][np.argmax(rows)]
        raise InputError(joined([f"{column.table.at(rows)}: {quoted(cell)} in column {quoted(column.name)}", fault]))


def _lengths_m(column: Column, unit: str) -> list[float | None]:
    lengths = read_lengths(column, unit)
    has_none = column.rows_where(lambda cell: names.fold(cell) in NO | {"none"})
    _refuse(column, lengths.unreadable & ~has_none, "is not a length. Correct it, or leave it blank.")
    if not unit:
        bare = np.isnan(lengths.scales) & (lengths.amounts > 0)
        fault = "has no unit. Write it there, as in {example}, or at the end of the heading."
        _refuse(column, bare, Phrase(fault, example=Length(8000)))
    metres = np.where(has_none, 0, lengths.metres(unit or "m"))
    return [None if np.isnan(length) else length for length in metres.tolist()]


def _terminals(column: Column) -> list[bool]:
    has_one = column.rows_where(lambda cell: names.fold(cell) in YES | _SATELLITE)
    has_none = column.rows_where(lambda cell: names.fold(cell) in NO | NO_VALUE)
    _refuse(column, ~has_one & ~has_none, "is neither yes nor no. Write yes if each of the type has its own terminal.")
    return has_one.tolist()


def _capacities(column: Column) -> list[float | None]:
    people = np.array([_people(cell) for cell in column.values])[column.codes]
    unlimited = column.rows_where(lambda cell: cell.lower() in NO_VALUE | {"unlimited", "no limit"})
    _refuse(column, np.isnan(people) & ~unlimited, "is not a number of people. Correct it, or leave it blank.")
    return [None if np.isnan(count) else count for count in people.tolist()]


def _people(cell: str) -> float:
    number = " ".join(word for word in cell.split() if names.fold(word) not in names.POPULATION)
    # People come whole, so in the likes of 1,200 the mark groups thousands.
    return parse_number(re.sub("[.,]", "", number) if reads_two_ways(number) else number)
