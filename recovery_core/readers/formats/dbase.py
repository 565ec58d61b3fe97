"""The .dbf table of a shapefile. It is read here so that its code page is judged as that of any other text."""

from __future__ import annotations

import itertools
import re
import struct

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers import limits
from recovery_core.readers.formats.decoding import choose_encoding
from recovery_core.readers.table import Table, Texts, texts, unique_names

_FIELD_BYTES = 32
# The "language driver" byte. The values for Western Europe are left out, because programs write them by default.
_CODE_PAGES = {0x01: "cp437", 0x02: "cp850", 0x13: "cp932", 0x4D: "gbk", 0x64: "cp852", 0x65: "cp866"}
_CODE_PAGES |= {0xC8: "cp1250", 0xC9: "cp1251", 0xCA: "cp1254", 0xCB: "cp1253", 0xCC: "cp1257"}


def read_dbase(data: bytes, label: str, encoding: str | None, cpg: str = "") -> tuple[Table, NDArray[np.bool_]]:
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
    raw = [[cell.strip() for cell in _cells(records[:, left:right])] for left, right in itertools.pairwise(ends)]
    foreign = [cell for column in ([name for name, *_ in fields], *raw) for cell in column if not cell.isascii()]
    encoding, notices = choose_encoding(b"\n" + b"\n".join(foreign), label, encoding, _code_page(cpg, data[29]))
    names = unique_names(name.decode(encoding, errors="replace") for name, *_ in fields)
    columns = {
        name: _column(cells, kind, encoding) for name, cells, (_, kind, _) in zip(names, raw, fields, strict=True)
    }
    table = Table(label=label, columns=columns, numbers=np.arange(1, count + 1), noun="feature", notices=notices)
    return table, records[:, 0] != ord("*")


def _cells(block: NDArray[np.uint8]) -> list[bytes]:
    return np.ascontiguousarray(block).view(f"S{block.shape[1]}").ravel().tolist() if block.size else [b""] * len(block)


def _code_page(cpg: str, driver: int) -> str | None:
    if number := re.fullmatch(r"(?:ANSI|OEM)? ?(\d+)", cpg.strip().upper()):
        return f"iso8859-{number[1][4:]}" if number[1].startswith("8859") else f"cp{number[1]}"
    return cpg.strip() or _CODE_PAGES.get(driver)


def _column(cells: list[bytes], kind: str, encoding: str) -> Texts:
    if kind == "L":
        return texts({b"T": "true", b"Y": "true", b"F": "false", b"N": "false"}.get(cell.upper(), "") for cell in cells)
    if kind in "NF":
        # Numbers are padded with zeros after the point, and a missing one is a row of stars.
        cells = [
            cell.rstrip(b"0").rstrip(b".") if b"." in cell and b"e" not in cell.lower() else cell for cell in cells
        ]
        return texts(cell.strip(b"*").decode("latin-1") for cell in cells)
    return texts(cell.decode(encoding, errors="replace") for cell in cells)
