"""Reads the files that the command line names, with the choices that follow their names, and gives their notices."""

from __future__ import annotations

import argparse
import re
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from recovery_core import readers
from recovery_core.cli.console import printable, tell
from recovery_core.cli.flags import split_file_flags
from recovery_core.errors import InputError
from recovery_core.incident import Incident, is_incident, load_incident
from recovery_core.incident.record import Layout
from recovery_core.notices import joined
from recovery_core.plan import Issue
from recovery_core.scenario import People, Scenario, Stations, Terrain

_Reading = TypeVar("_Reading")
_LISTED_OPERATORS = 6


def read_options(flags: argparse.Namespace) -> readers.ReadOptions:
    """The choices that the reading flags make."""
    where: dict[str, list[str]] = {}
    for column, value in flags.where:
        where.setdefault(column, []).append(value)
    return readers.ReadOptions(
        crs=flags.crs,
        force_crs=flags.force_crs,
        layer=flags.layer,
        encoding=flags.encoding,
        columns={role.lower(): column for role, column in flags.column},
        swap=flags.swap,
        status_words={word: meaning.lower() for word, meaning in flags.status},
        cause_words={word: causes.lower() for word, causes in flags.cause},
        radius_unit=flags.radius_unit,
        where=where,
    )


def saved_incident(argument: str) -> Incident | None:
    """The incident in a file; None if it is any other kind of file. See its `missing`."""
    path = Path(argument)
    if not path.is_file() or not is_incident(path):
        return None
    saved = load_incident(path, salvage=True)
    if any(part.field == "stations" for part in saved.missing):
        raise InputError(f"{path.name} has lost its inventory from the disk. Open it in the dashboard, and load that.")
    return saved


def read_inventory(flags: argparse.Namespace, *, for_remedies: bool = False) -> Stations:
    """The stations of the inventory that the command starts with."""
    inventory = readers.read_stations(flags.stations, read_options(flags), for_remedies=for_remedies)
    _tell_of(inventory)
    column = inventory.columns.get("operator", "COLUMN")
    chosen = any(name.casefold() == column.casefold() for name, _ in flags.where)
    if len(set(inventory.stations.operators) - {""}) > 1 and not chosen:
        tell([_operators_notice(inventory, Path(flags.stations).name, column)])
    return inventory.stations


def _operators_notice(inventory: readers.Inventory, label: str, column: str) -> str:
    counts = sorted(inventory.operators.items(), key=lambda pair: -pair[1])
    listed = ", ".join(f"{name} ({count:,})" for name, count in counts[:_LISTED_OPERATORS])
    return (
        f"{label} has the stations of {len(counts)} operators: {listed}{', ...' * (len(counts) > _LISTED_OPERATORS)}. "
        "They count as one network, so one's working mast hides another's outage. To plan for one, add "
        f"--where {shlex.quote(f'{column}=NAME')}."
    )


def read_file(argument: str, read: Callable[..., _Reading], *settings: Any, **named: Any) -> _Reading:
    """Call a reader on a file other than the inventory, with `settings` between its path and its options."""
    path, flags = split_file_flags(argument)
    if flags.height_unit:
        raise InputError(f"{argument}: height-unit is a choice for elevation files only. Remove it.")
    try:
        reading: Any = read(path, *settings, read_options(flags), **named)
    except readers.DoubtError as doubt:
        raise _with_remedy_after(argument, doubt) from None
    _tell_of(reading)
    return reading


def _tell_of(reading: Any) -> None:
    """Give a reading's notices, and then its account of what was used, if it has one."""
    tell(reading.notices)
    if account := getattr(reading, "account", ""):
        print(printable(account), file=sys.stderr)


def _with_remedy_after(argument: str, doubt: readers.DoubtError) -> InputError:
    """Such a file's choices follow its name, and so must any remedy."""
    suffix = "".join(f"::{flag.replace(' ', '=', 1)}" for flag in re.split(r"(?:^| )--", doubt.flag)[1:])
    flag = doubt.flag.split()[0]
    remedy = f"{doubt.remedy} {flag} written after the file's name: {argument}{suffix}"
    return InputError(joined([doubt.problem, remedy]))


def read_people(arguments: list[str], scenario: Scenario) -> People:
    """The people of all the files of `--people`."""
    layers = [read_file(argument, readers.read_people, scenario=scenario).people for argument in arguments]
    people, notices = readers.add_people(layers, [split_file_flags(argument)[0].name for argument in arguments])
    tell(notices)
    return people


def read_terrain(arguments: list[str], scenario: Scenario) -> Terrain:
    """The heights that a scenario needs, from the files and folders of `--terrain`."""
    from recovery_core.readers import terrain

    files = []
    for argument in arguments:
        path, flags = split_file_flags(argument)
        if read_options(flags) != readers.ReadOptions(crs=flags.crs, force_crs=flags.force_crs):
            raise InputError(f"{argument}: an elevation file takes only crs, force-crs and height-unit.")
        files.append(terrain.ElevationFile(path, flags.crs, flags.force_crs, flags.height_unit))
    try:
        reading = terrain.read_terrain(files, scenario)
    except readers.DoubtError as doubt:
        named = [text for text, file in zip(arguments, files, strict=True) if Path(file.path).name in doubt.problem]
        candidates = named or arguments
        raise _with_remedy_after(candidates[0] if len(candidates) == 1 else "FILE", doubt) from None
    _tell_of(reading)
    return reading.terrain


def read_plan(argument: str, scenario: Scenario) -> tuple[Layout, Issue]:
    """The choices of a plan or of an incident, with repairs as rows of the scenario's inventory, and its orders."""
    saved = saved_incident(argument)
    if saved:
        from recovery_core.incident.plans import held_orders

        repairs = tuple(_same_station(saved, row, scenario.stations, argument) for row in saved.repairs)
        return Layout(saved.sites, repairs, saved.feeds), held_orders(saved)
    reading = read_file(argument, readers.read_sites)
    repairs = readers.repair_rows(scenario.stations, reading.repairs)
    return Layout(reading.sites, repairs, reading.orders.feeds), reading.orders


def _same_station(saved: Incident, row: int, stations: Stations, label: str) -> int:
    """The row, in an inventory, of a station of an incident that may have been saved with another."""
    theirs = saved.scenario.stations
    here = np.flatnonzero(np.isclose(stations.lonlat, theirs.lonlat[row], rtol=0, atol=1e-3).all(axis=1)).tolist()
    found = [other for other in here if stations.ids[other] == theirs.ids[row]]
    if not found:
        raise InputError(
            f"{label} repairs station {theirs.ids[row]}, which is not in this inventory at that place. "
            "Give the inventory that the plan was made with."
        )
    return row if row in found else found[0]
