"""How the inner loops are compiled by numba, and where the machine code is kept.

Numba notices a change only to a function's own file, not to the files of the functions that it calls. So each
package's code is kept in a folder named for the content of every file that goes into it, which no upgrade can leave
stale.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import re
import shutil
import tempfile
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event, serialize
from numba.core.caching import FunctionCache, IndexDataCacheFile

from recovery_core.once import Once

F = TypeVar("F", bound=Callable[..., object])

_ROOT = Path(__file__).parent
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
# Long enough that two installed versions, both in use, do not remove each other's code.
_UNUSED_S = 30 * 24 * 3600
_COMPILES = b"recovery_core.compiled import"
_IMPORT = re.compile(rb"from recovery_core\.([\w.]+) import")
_choosing_folder = threading.Lock()


def compiled(function: F) -> F:
    """Compile a function once for each machine. It runs without the GIL, so threads use every core."""
    # Said outright, or it would take its caller's setting.
    return _jit(function, _OPTIONS | _reference_counts(kept=True))


def kernel(function: F) -> F:
    """Like `compiled`, for a function that makes no array: counting references would take most of its time."""
    return _jit(function, _OPTIONS | _reference_counts(kept=False))


def inlined(function: F) -> F:
    """Like `kernel`, for a step of a hot loop: it is copied into its callers, as passing it a record costs time."""
    return _jit(function, _OPTIONS | _reference_counts(kept=False) | {"forceinline": True})


@cache
def cache_folder(package: str) -> Path | None:
    """Where the machine code of a part of the library is kept; None if no folder can be written."""
    homes = [os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_path("trailer-plan"), _ROOT / "__pycache__"]
    name = f"{package}-{source_digest(_ROOT / package)}"
    for home in filter(None, homes):
        folder = Path(home, "compiled", name)
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            folder.touch()
            _remove_unused(folder.parent)
            return folder
    return None


def source_digest(package: Path) -> str:
    """A digest of numba's version, of a package's files that compile a function, and of the files that those import."""
    sources: dict[Path, bytes] = {}
    waiting = [path for path in package.rglob("*.py") if _COMPILES in path.read_bytes()]
    while waiting:
        path = waiting.pop()
        if path not in sources and path.is_file():
            sources[path] = path.read_bytes()
            # An imported constant is compiled in as well, but what its file imports is not.
            imported = _IMPORT.findall(sources[path]) if _COMPILES in sources[path] else []
            waiting += [_ROOT.joinpath(*name.decode().split(".")).with_suffix(".py") for name in imported]
    parts = [numba.__version__.encode(), *(sources[path] for path in sorted(sources))]
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


@contextmanager
def announcing(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell`, once and from any thread, if anything has to be compiled. Loading from the cache does not count."""
    with event.install_listener("numba:compile", _FirstCompile(tell)):
        yield


class _FirstCompile(event.Listener):
    def __init__(self, tell: Callable[[], None]) -> None:
        self._tell = Once(tell)

    def on_start(self, _: event.Event) -> None:
        self._tell()

    def on_end(self, _: event.Event) -> None:
        return


def _remove_unused(home: Path) -> None:
    for folder in home.iterdir():
        with suppress(OSError):
            if folder.stat().st_mtime < time.time() - _UNUSED_S:
                shutil.rmtree(folder)


def _reference_counts(*, kept: bool) -> dict[str, Any]:
    """Numba's private option `_nrt`, if it still has it. Without it the planner is slower, and gives the same plans."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {"_nrt": kept} if hasattr(CPUTargetOptions, "_nrt") else {}


def _jit(function: F, options: dict[str, Any]) -> F:
    top, _, rest = function.__module__.partition(".")
    folder = cache_folder(rest.partition(".")[0]) if top == _ROOT.name else None
    if folder is None:
        return cast("F", numba.njit(**options)(function))
    dispatcher = numba.njit(**options)(function)
    # Numba reads this setting as it makes a cache. Other users of numba in the process get theirs back.
    config: Any = numba.config
    with _choosing_folder:
        theirs = config.CACHE_DIR
        config.CACHE_DIR = str(folder)
        try:
            dispatcher._cache = _ForgivingCache(function)  # As `cache=True` sets it.
        finally:
            config.CACHE_DIR = theirs
    return cast("F", dispatcher)


class _ForgivingCache(FunctionCache):
    """Compiles again where a file is empty or damaged, as after a power cut, and goes on where none can be saved."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFiles

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # Unpickling damaged bytes may raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


class _CheckedFiles(IndexDataCacheFile):
    """Keeps a checksum with each piece of machine code, which would crash the process if it were loaded damaged."""

    def save(self, key: Any, data: Any) -> None:
        content = serialize.dumps(data)
        super().save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        checksum, content = super().load(key) or (None, b"")
        return pickle.loads(content) if checksum == zlib.crc32(content) else None
