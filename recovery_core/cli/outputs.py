"""Writes a plan's files, and prints its summary."""

from __future__ import annotations

import argparse
import json
import os
import sys
from dataclasses import replace
from pathlib import Path

from recovery_core.cli.console import printable, tell
from recovery_core.cli.flags import split_file_flags
from recovery_core.cli.papers import paper_files, write_papers
from recovery_core.errors import InputError
from recovery_core.exports import check_format, write_plan
from recovery_core.incident import SUFFIX, Incident, save_incident
from recovery_core.plan import Plan

# The plan of --keep or --sites is not among them: it may be brought up to date in place, as an incident may.
_ONE_FILE = ("stations", "fleet", "roads")
_MANY_FILES = (
    *("area", "down", "destroyed", "forbid", "no_parking", "allow", "closed", "terrain"),
    *("people", "gateways", "must_serve", "measurements"),
)


def check_outputs(flags: argparse.Namespace) -> None:
    """Find out now, and not after minutes of planning, that a file cannot be written or would replace an input."""
    named = [getattr(flags, name) for name in _ONE_FILE] + [
        file for name in _MANY_FILES for file in getattr(flags, name, ())
    ]
    inputs = [split_file_flags(argument)[0] for argument in named if argument]
    papers = paper_files(flags)
    for path in *flags.output, *papers:
        if path in papers and [*flags.output, *papers].count(path) > 1:
            raise InputError(f"{path} is named for two outputs. Choose another name for one.")
        if not _is_for_incident(path):
            check_format(path.suffix, name=path.name)
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist. Create it, or choose another.")
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"{path} cannot be written. Choose another name or folder.")
        is_job = path.exists() and _is_read_from(path, Path(flags.stations))
        if is_job and _is_for_incident(path):
            continue
        if path.exists() and any(_is_read_from(path, source) for source in inputs):
            raise InputError(f"{path} is also an input, and would be overwritten. Choose another name.")


def _is_for_incident(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def saves_incident(flags: argparse.Namespace) -> bool:
    """Whether one of the outputs is an incident."""
    return any(map(_is_for_incident, flags.output))


def _is_read_from(path: Path, source: Path) -> bool:
    if source.is_dir() and path.suffix.lower() == ".zip" and path.resolve().is_relative_to(source.resolve()):
        from recovery_core.readers.raster.rasters import find_rasters

        return bool(find_rasters(path))
    return source.exists() and path.samefile(source)


def report(plan: Plan, flags: argparse.Namespace, job: Incident) -> None:
    """Give the plan's notices, write each file of `--output`, and print the summary."""
    from recovery_core.cli.summary import summary_object, summary_text

    tell(plan.notices)
    # The incident goes first, so that no sheet carries an issue that it does not know of.
    for path in sorted(flags.output, key=_is_for_incident, reverse=True):
        if _is_for_incident(path):
            save_incident(replace(job, name=job.name or path.stem), path)
        else:
            write_plan(plan, path, title=job.name, miles=flags.miles)
        print(f"Wrote {path}", file=sys.stderr)
    write_papers(plan, flags, job.name)
    print(json.dumps(summary_object(plan)) if flags.json else printable(summary_text(plan, miles=flags.miles)))
