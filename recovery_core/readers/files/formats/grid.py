"""From the rows of a text file or a sheet to a table: finds the header, and drops titles, blank rows and totals."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.formulas import unguarded
from recovery_core.notices import Notice, listed
from recovery_core.readers.cells.coordinates import parse_angle, parse_pair
from recovery_core.readers.cells.numbers import decimal_mark
from recovery_core.readers.cells.shapes import is_shape
from recovery_core.readers.columns import names
from recovery_core.readers.files import limits
from recovery_core.readers.files.continued import filled_down
from recovery_core.readers.files.table import TEXT, FileTable, Texts, quoted, unique_names

Row = Sequence[str]
_HEAD_ROWS = 200
# Small enough that Python's garbage collector never has many rows to walk.
_BLOCK_ROWS = 500
_TOTAL = re.compile(
    r"(grand |sub)?(totals?|totale|totaal|totalt|sum|summe|suma|somme|gesamt|insgesamt|razem|celkem|average|mean|count)"
    r"( general| sites| stations)?[\s:=\d]*"
)
_OPENCELLID = "radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,averageSignal"
_NUMERIC = re.compile(r"\W*(?:[NSEW] ?)?\d")
_DITTO = "〃"
_FINE_NUMBER = re.compile(r"[.,]\d{3}|\d{5}|\d ?°")
_RADIOS = {"GSM", "UMTS", "LTE", "CDMA", "NR"}


def grid_table(rows: Iterable[Row], label: str, layer: str = "") -> FileTable:
    """Build a table from rows that are numbered from 1."""
    rows = iter(rows)
    head = [[cell.strip() for cell in row] for row in islice(rows, _HEAD_ROWS)]
    limits.check_table_size(1, max(map(len, head), default=0), label)
    start, header = _find_header([["" if cell == _DITTO else cell for cell in row] for row in head])
    notices: list[str] = []
    has_header = header is not None
    if header is None:
        header = [""] * max(map(len, head[start:]), default=0)
        if len(header) == _OPENCELLID.count(",") + 1 and head[start][0] in _RADIOS:
            header = _OPENCELLID.split(",")
            has_header = True
            text = f"{label} has no header row. Its columns are those of OpenCelliD, and were read so."
            notices.append(Notice("no_header", "", text))
    cells, numbers, overlong = _read_body(chain(head[start:], rows), start + 1, len(header), label)
    if overlong:
        where = (
            f"{label}, row{'s' * (len(overlong) > 1)} {listed(overlong)}: more cells than the header's {len(header)}"
        )
        if len(overlong) > max(1, len(numbers) // 4) or not len(numbers):
            raise InputError(f"{where}. Name every column, and put quotes round cells that hold the separator.")
        notices.append(Notice("long_rows", "", f"{where}, so skipped. Put quotes round cells that hold the separator."))
    columns = {
        name: cells[:, place]
        for place, name in enumerate(unique_names(header))
        if header[place] or (cells[:, place] != "").any()
    }
    title = " ".join(filter(None, chain.from_iterable(head[: max(0, start - has_header)])))
    table = FileTable(label=label, layer=layer, columns=columns, numbers=numbers, has_header=has_header, title=title)
    table = _without_dittos(table, notices)
    totals = np.zeros(len(table), dtype=bool)
    for index in range(max(1, len(table) - 5), len(table)):
        totals[index] = bool(
            _TOTAL.fullmatch(names.fold(next(filter(None, (column[index] for column in table.columns.values())), "")))
        )
    if totals.any():
        notices.append(table.notice("total_row", "a total, so skipped.", totals))
        table = table.take(~totals)
    # A version or a height may be typed with the other mark, so coordinates have the first say.
    coordinates = (cell for name in columns if names.axis(name) for cell in table.sample(name))
    others = (cell for name in islice(columns, 100) for cell in table.sample(name))
    return replace(table, decimal=decimal_mark(coordinates) or decimal_mark(others), notices=tuple(notices))


def _without_dittos(table: FileTable, notices: list[str]) -> FileTable:
    """The table with each ditto mark, which a workbook's merged cells arrive as, replaced by the cell above."""
    marks = {name: found for name, cells in table.columns.items() if (found := cells == _DITTO).any()}
    if not marks:
        return table
    columns = dict(table.columns)
    for name, found in marks.items():
        # A mark with no cell above it belongs to the header.
        cells = filled_down(columns[name], found)
        cells[cells == _DITTO] = ""
        columns[name] = cells
    repeated = np.any([found & (columns[name] != "") for name, found in marks.items()], axis=0)
    if repeated.any():
        text = f"merged with the row above in {listed(map(quoted, marks))}, and read so."
        notices.append(table.notice("merged_cells", text, repeated))
    table = replace(table, columns=columns, merged={name: table.numbers[found] for name, found in marks.items()})
    return table.take(np.any([cells != "" for cells in columns.values()], axis=0))


def _read_body(rows: Iterable[Row], first: int, width: int, label: str) -> tuple[Texts, NDArray[np.int64], list[int]]:
    """The cells and numbers of the rows that are not blank, and the numbers of rows that overflow the header."""
    rows = iter(rows)
    blocks: list[Any] = [np.empty((0, width), dtype=TEXT)]
    numbers = [np.empty(0, dtype=np.int64)]
    overlong = []
    count = 0
    while block := list(islice(rows, _BLOCK_ROWS)):
        if set(map(len, block)) != {width}:
            for index, row in enumerate(block):
                # A remark with commas in it has no numbers to shift, and will be skipped for having no position.
                if "".join(row[width:]).strip() and sum(bool(_NUMERIC.match(cell)) for cell in row) > 1:
                    overlong.append(first + index)
                    row = ()
                block[index] = [*row[:width], *[""] * (width - len(row))]
        cells = np.strings.strip(np.array(block, dtype=TEXT))
        _take_guards_off(cells)
        filled = (cells != "").any(axis=1)
        blocks.append(cells if filled.all() else cells[filled])
        numbers.append(first + np.flatnonzero(filled))
        first += len(block)
        count += len(numbers[-1])
        limits.check_table_size(count + len(overlong), width, label)
    every: Any = np.concatenate(blocks)
    return every, np.concatenate(numbers), overlong


def _take_guards_off(cells: Any) -> None:
    """Remove the apostrophe with which a program keeps a spreadsheet from running text as a formula."""
    marked = np.strings.startswith(cells, "'")
    if marked.any():
        cells[marked] = [unguarded(cell) for cell in cells[marked].tolist()]


def _is_value(cell: str) -> bool:
    """Whether a cell is a number or a position, as no column's name is."""
    if not re.search(r"\d", cell):
        return False
    return not (np.isnan(parse_angle(cell).value) and np.isnan(parse_pair(cell).first)) or is_shape(cell)


def _is_position(cell: str) -> bool:
    """Whether a cell is a coordinate or a position. A heading may be a year or a band, but never one of these."""
    return bool(_FINE_NUMBER.search(cell)) and _is_value(cell)


def _find_header(head: list[list[str]]) -> tuple[int, list[str] | None]:
    """The index of the first row of data, and the header if there is one."""
    for index, row in enumerate(head):
        if _names_both_axes(row):
            return index + 1, _with_upper_row(head, index)
    widths = [sum(map(bool, row)) for row in head]
    if not any(widths):
        return len(head), None
    usual_width = np.percentile([width for width in widths if width], 75, method="higher")
    # A title or a remark fills few cells.
    wide = [index for index, width in enumerate(widths) if width >= min(usual_width, max(2, usual_width / 2))]
    wordy = [index for index in wide if _is_wordy(head[index])]
    # Data starts at the first full row that holds values, so the header can only be above that.
    first_data = next((index for index in wide if index not in wordy and widths[index] >= usual_width), len(head))
    above = [index for index in wordy[:20] if index < first_data]
    named = [index for index in above if _header_score(head[index])]
    only_words = [index for index in above if not any(map(_is_value, head[index]))]
    if named:
        best = max(named, key=lambda index: _header_score(head[index]))
    elif only_words and usual_width > 1 and first_data < len(head):
        best = max(only_words, key=lambda index: widths[index])
    else:
        return wide[0], None
    return best + 1, head[best]


def _names_both_axes(row: list[str]) -> bool:
    """Whether a row names both coordinates, and holds none."""
    if not names.has_both_axes(row) or not names.has_both_axes(cell for cell in row if not _is_value(cell)):
        return False
    return not any(_is_position(cell) or (re.search("[.,°]", cell) and _is_value(cell)) for cell in row)


def _is_wordy(row: list[str]) -> bool:
    """Whether a row holds no position, and under a third of its cells are numbers."""
    return 3 * sum(map(_is_value, row)) < sum(map(bool, row)) and not any(map(_is_position, row))


def _header_score(row: list[str]) -> int:
    # "Site 14" and "North tower" hold a known word, but are names of stations.
    def plain(cell: str) -> bool:
        known = names.SITE | names.IDENTIFIER | names.NAME | names.STATUS | names.POSITION | {"failed", "down", "cell"}
        return set(names.words(cell)) <= known or (len(row) > 1 and not set(names.words(cell)) & names.SITE)

    return sum(names.is_known(cell) and plain(cell) for cell in row)


def _with_upper_row(head: list[list[str]], index: int) -> list[str]:
    """Fill a header's blanks from the row above: cells that are merged over two rows keep their text there."""
    header = head[index]
    upper = head[index - 1] if index else []
    if sum(map(bool, upper)) < 2:
        return header
    return [cell or above for cell, above in zip(header, chain(upper, [""] * len(header)), strict=False)]
