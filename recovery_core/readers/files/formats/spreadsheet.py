"""Excel (.xlsx, .xlsm, .xlsb, .xls) and OpenDocument workbooks."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import IO

from recovery_core.errors import InputError
from recovery_core.readers.files import limits
from recovery_core.readers.files.formats.delimited import unfolded
from recovery_core.readers.files.formats.grid import Row, grid_table
from recovery_core.readers.files.table import FileTable, quoted

_WORKER = Path(__file__).with_name("spreadsheet_worker.py")


def read_workbook(data: bytes, label: str) -> list[FileTable]:
    """A table for each sheet that is not empty."""
    with tempfile.TemporaryFile() as book:
        book.write(data)
        book.seek(0)
        # -P keeps this folder's modules from hiding the standard library's.
        command = [sys.executable, "-P", str(_WORKER)]
        with subprocess.Popen(command, stdin=book, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as worker:
            assert worker.stdout is not None
            try:
                tables = list(_sheets(worker.stdout, label))
            except json.JSONDecodeError:
                tables = None
            except BaseException:
                worker.kill()
                raise
    if worker.returncode or tables is None:
        raise InputError(
            f"{label} cannot be read as a workbook: it is damaged, has a password, or has a stray cell far from its "
            "table. Copy the table to a new workbook, or save it as CSV."
        )
    return tables if len(tables) != 1 else [replace(tables[0], label=label)]


def _sheets(lines: IO[bytes], label: str) -> Iterator[FileTable]:
    def rows(above: int) -> Iterator[Row]:
        yield from [()] * above
        while block := json.loads(lines.readline()):
            yield from block

    while line := lines.readline():
        sheet = json.loads(line)
        sheet_label = f"{label}, sheet {quoted(sheet['name'])}"
        limits.check_table_size(sheet["rows"] - 1, sheet["columns"], sheet_label)
        table = grid_table(unfolded(rows(sheet["above"])), sheet_label, sheet["name"])
        # Cells that are numbers arrive with a point, whatever the language of the workbook.
        yield replace(table, decimal=table.decimal or ".")
