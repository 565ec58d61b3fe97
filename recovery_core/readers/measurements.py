"""Reads the log of a drive test: where a phone was, and how strong the signal was there."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import concerning, counted, listed
from recovery_core.readers.columns.levels import SILENT, best_levels, level_columns, measure_of
from recovery_core.readers.columns.operators import operator_column
from recovery_core.readers.columns.weighing import Column, columns_of
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import FileTable, match_key, quoted
from recovery_core.readers.options import NO_CHOICES, Answer, DoubtError, ReadOptions
from recovery_core.readers.position.locating import place_points
from recovery_core.scenario import SignalLog

Mask = NDArray[np.bool_]

_CELLMAPPER = "latitude longitude altitude mcc mnc lac cell dbm type subtype arfcn pci"
_TECHNOLOGY_HEADINGS = re.compile(r"(network|net|radio|access)?(tech|technology|type|mode)|act|rat|radio|network")
_GENERATIONS = {
    "5G": re.compile(r"5g.*|nr\b.*"),
    "4G": re.compile(r"4g.*|lte.*"),
    "3G": re.compile(r"3g.*|umts|wcdma|td-?scdma|hs[du]?pa.*|evdo.*"),
    "2G": re.compile(r"2g.*|gsm|gprs|edge|cdma|1xrtt"),
}
# For a heading that tells the serving cell from its neighbours, the cells that mark a neighbour.
_NEIGHBOURS = {"servingcell": ("false", "0"), "neighboring": ("true", "1"), "neighbouring": ("true", "1")}


@dataclass(frozen=True)
class LogReading:
    """The measurements of a file.

    Attributes:
        log: The places, each with its mean level.
        notices: Each guess that was made, and each row that was skipped.
        account: What was used, skipped and ignored.
    """

    log: SignalLog
    notices: tuple[str, ...]
    account: str = ""


def log_table(source: Source, options: ReadOptions) -> FileTable:
    """The sheet or layer that holds the measurements."""
    table = source.choose(options, lambda table: any(map(measure_of, columns_of(table))), "signal levels")
    cells = list(table.columns.values())
    if table.has_header or not 9 <= len(cells) <= len(_CELLMAPPER.split()) or not _generation(cells[8][0]):
        return table
    notice = table.notice("no_header", "there is no header row. Its columns are CellMapper's, and were read so.")
    columns = dict(zip(_CELLMAPPER.split(), cells, strict=False))
    return replace(table, columns=columns, has_header=True, notices=(*table.notices, notice))


def read_measurements(path: Readable, options: ReadOptions = NO_CHOICES) -> LogReading:
    """Read a table of positions and signal levels, or the log of a phone's app.

    Args:
        path: A table with a level in dBm, or "no signal"; or a log of G-NetTrack, CellMapper, OpenCelliD,
            Tower Collector or Network Survey.
        options: Corrections to how it is read. `where` picks one operator or technology.

    Returns:
        The levels, averaged by place. Nothing else of the file is kept.

    Raises:
        DoubtError: The log mixes operators or technologies, or its column of levels is in doubt.
        InputError: The file cannot be read, or has no levels in dBm.
    """
    source = open_source(path, options.encoding)
    whole = log_table(source, options)
    notices = list(whole.notices)
    table = _chosen_rows(_serving_cells(whole, notices), options)
    candidates = level_columns(table, options)
    heard = np.any([np.isfinite(column.values) for column in candidates], axis=0)
    heard &= candidates[0].values != SILENT
    columns = {"operator": _operator_column(table, options), "technology": _technology_column(table, options)}
    _only_one(table, "operator", columns["operator"], heard, options)
    technology = _only_one(table, "technology", columns["technology"], heard, options)
    levels = best_levels(table, candidates, technology, options, notices)
    usable = ~np.isnan(levels.values)
    if not usable.any():
        raise InputError(f"{table.label} has no level in dBm in {quoted(levels.name)}. Give a log that has some.")
    placed = place_points(table.take(usable), options, "reading")
    dbm = levels.values[usable][placed.rows]
    silent = dbm == SILENT
    readings = SignalLog(
        lonlat=placed.lonlat, level_dbm=np.where(silent, np.nan, dbm), heard=~silent, silent=silent, name=source.name
    )
    log = readings.by_place()
    account = account_of(whole, len(placed.rows), placed.columns | columns | {"level": levels.name}, placed.also)
    account += f" That is {counted(len(log), 'place')}, {np.isnan(log.level_dbm).sum():,} with no signal."
    return LogReading(log, concerning("measurements", [*notices, *placed.notices]), account)


def _serving_cells(table: FileTable, notices: list[str]) -> FileTable:
    """The table without the rows of neighbouring cells, which are weaker than the one that the phone used."""
    for column in columns_of(table):
        marks = _NEIGHBOURS.get(re.sub(r"[\W_]", "", column.name.lower()))
        if marks and (neighbours := _rows_among(column, marks)).any():
            text = f"{counted(int(neighbours.sum()), 'reading')} of neighbouring cells, so skipped."
            notices.append(table.notice("neighbours", text))
            return table.take(~neighbours)
    return table


def _chosen_rows(table: FileTable, options: ReadOptions) -> FileTable:
    """The rows that pass the planner's filters. A row with no signal has no operator, and must not be lost for that."""
    if not options.where:
        return table
    table.filtered(options)
    silent = np.any([column.values == SILENT for column in level_columns(table, options)[:2]], axis=0)
    keep = np.ones(len(table), bool)
    for name, wanted in options.where.items():
        column = Column(table, table.find(name, "--where COLUMN=VALUE"))
        never_heard = ~np.isin(column.codes, column.codes[~silent])
        keep &= _rows_among(column, wanted) | never_heard
    return table.take(keep)


def _rows_among(column: Column, wanted: Sequence[str]) -> Mask:
    keys = set(map(match_key, wanted))
    return column.rows_where(lambda cell: match_key(cell) in keys)


def _operator_column(table: FileTable, options: ReadOptions) -> str:
    """G-NetTrack writes "Operatorname", and other logs may have a network's code without its country's."""
    if (found := operator_column(table, options)) or "operator" in options.columns:
        return found
    return next((name for name in table.columns if name.lower() in ("operatorname", "mnc", "plmn")), "")


def _technology_column(table: FileTable, options: ReadOptions) -> str:
    if (chosen := table.chosen("technology", options)) is not None:
        return chosen
    for column in columns_of(table):
        named = _TECHNOLOGY_HEADINGS.fullmatch(re.sub(r"[\W_]", "", column.name.lower()))
        if named and any(map(_generation, column.sample)):
            return column.name
    return ""


def _generation(cell: str) -> str:
    return next((name for name, words in _GENERATIONS.items() if words.fullmatch(cell.lower())), "")


def _only_one(table: FileTable, role: str, name: str, heard: Mask, options: ReadOptions) -> str:
    """The operator, or the generation of technology, that was heard; empty if the log does not say.

    Raises:
        DoubtError: There are several, and the planner has not chosen among them.
    """
    if not name:
        return ""
    column = Column(table, name)
    counts = np.bincount(column.codes[heard & column.filled], minlength=len(column.values))
    groups: dict[str, list[int]] = {}
    for code in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
        cell = column.values[code]
        if key := _generation(cell) if role == "technology" else match_key(cell):
            groups.setdefault(key, []).append(code)
    if len(groups) == 1:
        return next(iter(groups))
    if not groups or match_key(name) in map(match_key, options.where):
        return ""
    answers = []
    for codes in groups.values():
        cells = [column.values[code] for code in codes]
        chosen = replace(options, where={**options.where, name: cells})
        answers.append(Answer(listed(map(quoted, cells)), chosen, outcome=counted(int(counts[codes].sum()), "reading")))
    found = listed(f"{answer.label} ({answer.outcome})" for answer in answers)
    problem = f"{table.label} has more than one {role} in column {quoted(name)}: {found}. Each has a radius of its own."
    doubt = DoubtError(problem, "Choose one with", f"--where {name}=VALUE", "filter")
    raise doubt.asking(f"Which {role} is to be fitted?", answers[:20], name)
