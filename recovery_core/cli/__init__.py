"""The `trailer-plan` command. The planner is imported only by the commands that use it."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from recovery_core.cli import commands
from recovery_core.cli.calibrating import calibrate
from recovery_core.cli.console import BAD_INPUT, DONE, INTERRUPTED, MILES, PIPE_CLOSED, printable
from recovery_core.cli.download import download_terrain
from recovery_core.cli.flags import build_parser, joined_negatives
from recovery_core.errors import InputError

_COMMANDS = {
    "solve": commands.solve,
    "check": commands.check,
    "calibrate": calibrate,
    "read": commands.read,
    "download-terrain": download_terrain,
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or else with the process's, and return its exit status."""
    # Python's last collection would walk all of numba's objects, for half a second, to free nothing that matters.
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes standard output again as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except InputError as error:
        return _refuse(str(error))
    except OSError as error:
        problem = f"{error.filename or 'A file'} cannot be used: {error.strerror or error}"
        return _refuse(f"{problem}. Check its path, its permissions and the free space.")
    except MemoryError:
        return _refuse("this computer ran out of memory. Use a smaller area, or smaller files.")
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    return status


def _run(arguments: Sequence[str]) -> int:
    parser = build_parser()
    flags = parser.parse_args(joined_negatives(arguments))
    MILES.set(getattr(flags, "miles", False))
    if flags.version:
        from importlib.metadata import version

        print(f"trailer-plan {version('trailer-plan')}")
        return DONE
    if flags.command is None:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    return _COMMANDS[flags.command](flags)


def _refuse(message: str) -> int:
    print(f"Error: {printable(message)}", file=sys.stderr)
    return BAD_INPUT
