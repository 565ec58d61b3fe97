"""CSV, TSV and other text tables."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from recovery_core.errors import InputError
from recovery_core.readers.columns import names
from recovery_core.readers.files import limits
from recovery_core.readers.files.formats.grid import Row, grid_table
from recovery_core.readers.files.table import FileTable

# In order of trust: a file of decimal commas splits evenly on commas too.
_SEPARATORS = "\t;|,"
_ALIGNED = "  "
_SPACED = " "
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_GUARDED = re.compile(r'(?<![^,;\t\n])(?:=("[^"\n]*")|"="("[^"\n]*")"")(?![^,;\t\n])')
_BARE_WKT = re.compile(
    r"\s*(SRID=\d+;)?(MULTI[A-Z]+|POLYGON|LINESTRING|GEOMETRYCOLLECTION) ?Z? ?\([^\t;|]*\)\s*\Z", re.I
)
_HEAD_LINES = 200
_BLOCK_LETTERS = 1 << 20


def read_delimited(text: str, label: str) -> FileTable:
    """Read a text table, whatever its separator and line ends."""
    text = text.rstrip("\x00\x1a")
    if len(_CONTROL.findall(text, 0, 4000)) > 5 + min(len(text), 4000) / 50:
        raise InputError(
            f"{label} is not in a format that can be read. Save it as CSV, Excel, GeoJSON, GeoPackage, KML, GPX "
            "or a zipped shapefile."
        )
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    if '="' in text:
        # ="007" is how exports make Excel keep leading zeros.
        text = _GUARDED.sub(lambda match: match[1] or match[2], text)
    if (lines := text.count("\n")) > limits.MAX_ROWS:
        blank = max(text.count("\n\n"), _HEAD_LINES)
        limits.check_table_size(lines // 2 if '"' in text else lines - blank, 1, label)
    if _BARE_WKT.match(text):
        return grid_table(([shape.replace("\n", " ")] for shape in re.split(r"(?<=\))\s*\n(?=[A-Za-z])", text)), label)
    # A cell may hold a whole polygon.
    csv.field_size_limit(2**31 - 1)
    hint = _EXCEL_HINT.match(text)
    if hint and hint[1] not in '"\n':
        text = "\n" + text[hint.end() :]
        separator = hint[1]
    else:
        separator = _find_separator(list(islice(_lines(text), _HEAD_LINES)))
    table = grid_table(unfolded(_rows(text, separator, label)), label)
    # People type a decimal comma only where the comma is not the separator, or is quoted.
    return replace(table, decimal=".") if separator == "," and not table.decimal else table


def unfolded(rows: Iterator[Row]) -> Iterator[Row]:
    """Split rows that sit whole in their first cell, as when Excel opened a CSV with the wrong separator."""
    head = list(islice(rows, _HEAD_LINES))
    rows = chain(head, rows)
    if not any(any(row[1:]) for row in head):
        for separator in _SEPARATORS:
            if any(names.has_both_axes(row[0].split(separator)) for row in head if row):
                lines = (" ".join(row[0].splitlines()) if row else "" for row in rows)
                return (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
    return rows


def _lines(text: str) -> Iterator[str]:
    """Lines with their ends, a block at a time, since a list of them all would take several times the memory."""
    return chain.from_iterable(io.StringIO(block, newline="\n") for block in _blocks(text))


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_LETTERS)
        end = len(text) if end < 0 else end
        yield text[start:end] + "\n"
        start = end + 1


def _split(lines: Iterator[str], separator: str) -> Iterator[Row]:
    if separator == _ALIGNED:
        return (re.split(r"\s{2,}", line.strip()) for line in lines)
    if separator == _SPACED:
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_separator(lines: list[str]) -> str:
    lines = [line[:100_000] for line in lines]

    def evenness(separator: str) -> tuple[bool, bool, float]:
        try:
            rows = [row for row in _split(iter(lines), separator) if "".join(row).strip()]
        except csv.Error:
            return False, False, 0.0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        share = max(widths.values()) / len(rows) if widths else 0.0
        return any(names.has_both_axes(row[:200]) for row in rows[:30]), share >= 0.6, share

    scores = {separator: evenness(separator) for separator in _SEPARATORS}
    best = max(scores, key=lambda separator: (*scores[separator][:2], round(scores[separator][2] * 3)))
    if scores[best][0] or scores[best][1]:
        return best
    for separator in sorted((_ALIGNED, _SPACED), key=lambda separator: not evenness(separator)[0]):
        named, even, _ = evenness(separator)
        # A list of names such as "North Ridge" splits evenly on spaces too.
        if even and (named or separator == _ALIGNED or re.search(r"\d\.\d+ +-?\d+\.\d", lines[-1])):
            return separator
    return best if scores[best][2] else ","


def _rows(text: str, separator: str, label: str) -> Iterator[Row]:
    rows = _split(_lines(text), separator)
    number = 0
    try:
        if '"' not in text or separator in (_ALIGNED, _SPACED):
            yield from rows
            return
        line = 0
        for number, row in enumerate(rows, 1):
            first_line = line + 1
            line = rows.line_num  # type: ignore[attr-defined]
            if line > first_line and _swallows_rows(row, separator):
                raise InputError(
                    f"{label}, row {number}: a quotation mark is not closed, and would swallow the rows after it. "
                    "Close it or remove it."
                )
            yield row
    except csv.Error as error:
        raise InputError(f"{label} is damaged after row {number} ({error}). Save it again as CSV.") from None


def _swallows_rows(row: Row, separator: str) -> bool:
    """Whether the lines inside a cell are rows of the table, as against the lines of an address or a note."""
    for cell in row:
        if "\n" in cell and not cell.lstrip().upper().startswith(("POLYGON", "MULTI", "LINESTRING", "{", "<")):
            first, *later = cell.split("\n", 20)
            numeric = re.compile(rf"(?:^|{re.escape(separator)}) ?-?\d+[.,]\d{{2}}")
            if sum(len(numeric.findall(line)) >= 2 for line in (first, *later)) >= 1 or len(cell) > 100_000:
                return True
    return False
