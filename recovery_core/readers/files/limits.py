"""How much a file may hold. Each limit is checked before the work that it bounds."""

from __future__ import annotations

from recovery_core.errors import InputError

MEGABYTE = 2**20
# The size of Streamlit's default upload.
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 1024 * MEGABYTE
MAX_ARCHIVE_DEPTH = 2
MAX_ARCHIVE_MEMBERS = 10_000
MAX_ROWS = 2_000_000
MAX_VERTICES = 5_000_000
# Excel's own limit.
MAX_COLUMNS = 16_384
# At 16 bytes a cell, 1.6 GB. Only a mostly empty table gets here within the other limits.
MAX_CELLS = 100_000_000


def check_file_size(size: int, label: str) -> None:
    """Refuse a file that is too large."""
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{label} is {size / MEGABYTE:,.1f} MB, over the limit of {MAX_FILE_BYTES // MEGABYTE} MB a file. "
            "Keep only the region and the columns that you need."
        )


def check_table_size(rows: int, columns: int, label: str) -> None:
    """Refuse a table that is too long or too wide."""
    if rows > MAX_ROWS:
        raise InputError(f"{label} has more than {MAX_ROWS:,} rows, the limit. Keep only the region that you need.")
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{label} spans {columns:,} columns, which is over the limit for a table of its length. "
            "Keep only the columns that you need."
        )


def check_vertices(count: int, label: str) -> None:
    """Refuse shapes that are too detailed."""
    if count > MAX_VERTICES:
        raise InputError(
            f"{label} has more than {MAX_VERTICES:,} vertices, the limit. Clip it to your region, or simplify it."
        )


class Allowance:
    """What one file may still unpack to, over all the archives inside it."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.bytes_left = MAX_UNPACKED_BYTES
        self.members_left = MAX_ARCHIVE_MEMBERS

    def spend(self, size: int, members: int = 0) -> None:
        """Count unpacked bytes and files, and refuse the file once either runs out."""
        self.bytes_left -= size
        self.members_left -= members
        if self.bytes_left < 0 or self.members_left < 0:
            limit = "1 GB" if self.bytes_left < 0 else f"{MAX_ARCHIVE_MEMBERS:,} files"
            raise InputError(f"{self.label} unpacks to more than {limit}, the limit. Pack only what you need.")
