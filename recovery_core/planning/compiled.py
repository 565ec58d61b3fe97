"""How the inner loops are compiled."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., object])
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"}


def compiled(function: F) -> F:
    """Compile a function once for each machine. It runs without the GIL, so threads use every core."""
    return cast("F", numba.njit(**_OPTIONS)(function))


def kernel(function: F) -> F:
    """Like `compiled`, for a function that makes no array: counting references would take most of its time."""
    options: dict[str, Any] = {**_OPTIONS, "_nrt": False}
    return cast("F", numba.njit(**options)(function))


def _drop_stale_cache() -> None:
    """Numba notices a change only to a function's own file, not to the files of the functions that it calls."""
    folder = Path(__file__).parent
    with suppress(OSError):
        changed = max((folder / name).stat().st_mtime for name in ("cells.py", "outline.py", "probes.py", "sliding.py"))
        for index in folder.glob("__pycache__/*.nbi"):
            if index.stat().st_mtime < changed:
                index.unlink()


_drop_stale_cache()
