"""Replace a file whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
import time
import zlib
from contextlib import suppress
from pathlib import Path

# Windows refuses to replace a file while a virus scanner, a backup or another server reads it. These add up to 2 s.
_RETRY_WAITS_S = (0.02, 0.05, 0.1, 0.3, 0.5, 1.0)
# No write takes this long, so an older draft is one that a killed process left.
_ABANDONED_S = 3600.0


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the file, then rename. A link is followed, and an older file's permissions are kept."""
    target = path.resolve()
    draft = target.with_name(f"{_draft_prefix(target)}{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        _replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _draft_prefix(target: Path) -> str:
    """Tells whose draft it is, however long the file's own name."""
    return f".{zlib.crc32(os.fsencode(target.name)):08x}"


def _replace(draft: Path, target: Path) -> None:
    for wait_s in _RETRY_WAITS_S:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(wait_s)
    draft.replace(target)


def remove_drafts(path: Path) -> None:
    """Remove what killed writes of a file left, and any old draft beside it. Nobody may be writing that file."""
    target = path.resolve()
    for draft in target.parent.glob(f".{'[0-9a-f]' * 16}.part"):
        with suppress(OSError):
            if draft.name.startswith(_draft_prefix(target)) or time.time() - draft.stat().st_mtime > _ABANDONED_S:
                draft.unlink()
