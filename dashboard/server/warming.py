"""Compile the inner loops ahead of the first plan.

Compiling holds Python's interpreter lock and numba's own for most of a minute. So it is done by a second process, at
low priority, which leaves the machine code in the cache for the server to load.
"""

from __future__ import annotations

import gc
import logging
import os
import subprocess
import sys
import threading
from contextlib import suppress

_LOW_PRIORITY = 10


def start_compiler() -> subprocess.Popen[bytes] | None:
    """Start the second process, which ends when this one does. None if it cannot be started."""
    command = [sys.executable, "-m", __name__]
    try:
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except OSError:
        return None


def load_compiled(compiler: subprocess.Popen[bytes] | None) -> None:
    """Wait for the second process, and load what it compiled. Whatever it could not leave behind is compiled here."""
    if compiler:
        compiler.wait()
    try:
        _warm_up()
    except Exception:
        logging.getLogger("dashboard").exception("Compiling ahead failed, so the first plan will take longer")
    # Streamlit collects garbage after every run of the page, and need not look through numba's objects each time.
    gc.freeze()


def _warm_up() -> None:
    """Imported only now, so that the second process starts before numba loads."""
    from recovery_core.warming import warm_up

    warm_up()


def _end_with_server() -> None:
    """The pipe closes however the server ends, even if it is killed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _compile() -> None:
    # On Windows, some libraries cannot be loaded while another thread waits on the standard input.
    if os.name == "posix":
        threading.Thread(target=_end_with_server, daemon=True).start()
        with suppress(OSError):
            os.nice(_LOW_PRIORITY)
    _warm_up()


if __name__ == "__main__":
    _compile()
