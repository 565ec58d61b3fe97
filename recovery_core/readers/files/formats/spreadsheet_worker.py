"""Reads a workbook from standard input, and writes its sheets to standard output as lines of JSON.

It is a script with a process of its own because calamine aborts the whole process on some damaged files, and
on a sheet with a stray cell in its far corner. It imports nothing of the product, so that it starts at once.
"""

import contextlib
import io
import json
import sys
from itertools import islice

import python_calamine

# Twice what a workbook at the row limit takes.
_MEMORY_BYTES = 6 * 2**30
_BLOCK_ROWS = 1000
# As in grid.py: the cell is the same as the one above.
_DITTO = "〃"


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value).lower() if isinstance(value, bool) else str(value)


def _mark_merged(block: list[list[str]], first: int, margin: int, merges: list[tuple[int, int, int]]) -> None:
    """Put a ditto mark under the text of each merged cell. The block starts at the row `first`, column `margin`."""
    for top, bottom, left in merges:
        for row in range(max(top + 1, first), min(bottom + 1, first + len(block))):
            if 0 <= left - margin < len(block[row - first]):
                block[row - first][left - margin] = _DITTO


def main() -> None:
    """Write an object for each sheet, followed by its rows in blocks."""
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in book.sheets_metadata:
        if about.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.start is None:
            continue
        print(json.dumps({"name": about.name, "rows": sheet.height, "columns": sheet.width, "above": sheet.start[0]}))
        rows = islice(sheet.iter_rows(), sheet.start[0], None)
        merges = sorted(
            (top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or () if bottom > top
        )
        first = sheet.start[0]
        while block := [
            [cell if type(cell) is str else _text(cell) for cell in row] for row in islice(rows, _BLOCK_ROWS)
        ]:
            _mark_merged(block, first, sheet.start[1], merges)
            first += len(block)
            print(json.dumps(block))
        print("[]")


if __name__ == "__main__":
    main()
