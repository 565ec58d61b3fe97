"""The .dbf table of a shapefile. It is read here so that its code page is judged as that of any other text."""

from __future__ import annotations

import itertools
import re
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers.files import limits
from recovery_core.readers.files.formats.decoding import choose_encoding
from recovery_core.readers.files.table import TEXT, FileTable, Texts, texts, unique_names

Raw = NDArray[np.bytes_]
_FIELD_BYTES = 32
_LOGICAL = {b"T": "true", b"Y": "true", b"F": "false", b"N": "false"}
# The values of the "language driver" byte for each code page, as GDAL reads them. Those for Windows in Western Europe
# are left out, because programs write them by default.
_DRIVERS = {
    "cp437": (0x01, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B),
    "cp850": (0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37),
    "cp852": (0x1F, 0x22, 0x23, 0x40, 0x64, 0x87),
    "cp737": (0x6A, 0x86),
    "cp857": (0x6B, 0x88),
    "cp860": (0x24,),
    "cp861": (0x67,),
    "cp863": (0x1C, 0x6C),
    "cp865": (0x08, 0x17, 0x66),
    "cp866": (0x26, 0x65),
    "cp874": (0x50, 0x7C),
    "cp932": (0x13, 0x7B),
    "gbk": (0x4D, 0x7A),
    "cp949": (0x4E, 0x79),
    "cp950": (0x4F, 0x78),
    "cp1250": (0xC8,),
    "cp1251": (0xC9,),
    "cp1253": (0xCB,),
    "cp1254": (0xCA,),
    "cp1257": (0xCC,),
    "mac-roman": (0x04,),
    "mac-cyrillic": (0x96,),
    "mac-latin2": (0x97,),
}
_CODE_PAGES = {driver: page for page, drivers in _DRIVERS.items() for driver in drivers}


def read_dbase(data: bytes, label: str, encoding: str | None, cpg: str = "") -> tuple[FileTable, NDArray[np.bool_]]:
    """The table with all its records, and which of them are not marked as deleted. `cpg` is that side file's text."""
    damaged = InputError(f"{label}: the .dbf file is damaged or cut short. Copy or export it again.")
    if len(data) < _FIELD_BYTES:
        raise damaged
    count, start, width = struct.unpack_from("<IHH", data, 4)
    if not width or start + count * width > len(data):
        raise damaged
    fields = []
    for offset in range(_FIELD_BYTES, start - _FIELD_BYTES + 1, _FIELD_BYTES):
        if data[offset] == ord("\r"):
            break
        fields.append((data[offset : offset + 11].partition(b"\0")[0], chr(data[offset + 11]), data[offset + 16]))
    if 1 + sum(size for *_, size in fields) > width:
        raise damaged
    limits.check_table_size(count, len(fields), label)
    records = np.frombuffer(data, np.uint8, count * width, start).reshape(count, width)
    ends = np.cumsum([1, *(size for *_, size in fields)])
    raw = [_cells(records[:, left:right]) for left, right in itertools.pairwise(ends)]
    foreign = [name for name, *_ in fields] + [cell for cells in raw for cell in cells[_accented(cells)].tolist()]
    encoding, notices = choose_encoding(b"\n" + b"\n".join(foreign), label, encoding, _code_page(cpg, data[29]))
    names = unique_names(name.decode(encoding, errors="replace") for name, *_ in fields)
    columns = {
        name: _column(cells, kind, encoding) for name, cells, (_, kind, _) in zip(names, raw, fields, strict=True)
    }
    table = FileTable(label=label, columns=columns, numbers=np.arange(1, count + 1), noun="feature", notices=notices)
    return table, records[:, 0] != ord("*")


def _cells(block: NDArray[np.uint8]) -> Raw:
    """A field's bytes in each record, in an array no wider than the longest value."""
    if not block.size:
        return np.zeros(len(block), dtype="S1")
    cells = np.strings.strip(np.ascontiguousarray(block).view(f"S{block.shape[1]}").ravel())
    return cells.astype(f"S{max(1, np.strings.str_len(cells).max())}")


def _accented(cells: Raw) -> NDArray[np.bool_]:
    return cells.view(np.uint8).reshape(-1, cells.itemsize).max(axis=1) > 127


def _code_page(cpg: str, driver: int) -> str | None:
    if number := re.fullmatch(r"(?:ANSI|OEM)? ?(\d+)", cpg.strip().upper()):
        return f"iso8859-{number[1][4:]}" if number[1].startswith("8859") else f"cp{number[1]}"
    return cpg.strip() or _CODE_PAGES.get(driver)


def _column(cells: Raw, kind: str, encoding: str) -> Texts:
    if kind == "L":
        return texts(_LOGICAL.get(cell.upper(), "") for cell in cells.tolist())
    if kind in "NF":
        # Numbers are padded with zeros after the point, and a missing one is a row of stars.
        padded = (np.strings.find(cells, b".") >= 0) & (np.strings.find(np.strings.lower(cells), b"e") < 0)
        cells = np.where(padded, np.strings.rstrip(np.strings.rstrip(cells, b"0"), b"."), np.strings.strip(cells, b"*"))
    if _accented(cells).any():
        return texts([cell.decode(encoding, errors="replace") for cell in cells.tolist()])
    plain: Any = cells.astype(TEXT)
    return plain
