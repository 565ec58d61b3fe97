"""A temporary folder for the libraries that write only to files, with a clear error when its disk is full."""

from __future__ import annotations

import errno
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from recovery_core.errors import InputError

# How SQLite and GDAL say so.
_FULL = re.compile("disk is full|no space left|not enough space|quota exceeded|disk full", re.IGNORECASE)
_PROBE_BYTES = 1 << 16


def is_full_disk(error: BaseException) -> bool:
    """Whether an error says that a disk, or the user's share of it, has no room."""
    return getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or bool(_FULL.search(str(error)))


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder that is deleted afterwards.

    Raises:
        InputError: Its disk is full. GDAL may then fail with any message, or cut a file short with none.
    """
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            try:
                yield Path(folder)
            finally:
                Path(folder, "probe").write_bytes(bytes(_PROBE_BYTES))
    except (OSError, RuntimeError) as error:
        # With no room in any usual folder, Python finds no temporary folder at all.
        if not is_full_disk(error) and tempfile.tempdir:
            raise
        raise InputError(
            f"Cannot make the download: the disk with the temporary folder ({tempfile.tempdir or 'none has room'}) "
            "is full. Free some space on it, or download a CSV, which needs none there."
        ) from error
