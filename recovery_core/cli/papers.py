"""`--brief` and `--packs`: the commander's page, and a file for each crew."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from recovery_core.cli.console import tell
from recovery_core.errors import InputError
from recovery_core.exports import export_brief, export_packs, save, zipped
from recovery_core.plan import Plan
from recovery_core.wording.figures import counted, listed


def paper_files(flags: argparse.Namespace) -> list[Path]:
    """The single files that the two flags name, to be checked as any other output is.

    Raises:
        InputError: The brief is not a PDF, or the packs can have no folder.
    """
    files = []
    if flags.brief:
        if flags.brief.suffix.lower() != ".pdf":
            raise InputError(f"The brief is a PDF, so end {flags.brief} with .pdf.")
        files.append(flags.brief)
    if flags.packs and _is_zip(flags.packs):
        files.append(flags.packs)
    elif flags.packs:
        is_file = flags.packs.is_file() or flags.packs.suffix.lower() == ".pdf"
        if is_file or not flags.packs.parent.is_dir():
            raise InputError(
                f"{flags.packs} cannot hold a file for each crew. Give a folder within one that exists, or a .zip."
            )
    return files


def write_papers(plan: Plan, flags: argparse.Namespace, title: str) -> None:
    """Write whichever of the two were asked for."""
    if flags.brief:
        save(flags.brief, export_brief(plan, title=title, miles=flags.miles))
        print(f"Wrote {flags.brief}", file=sys.stderr)
    if flags.packs:
        packs = export_packs(plan, title=title, miles=flags.miles)
        if _is_zip(flags.packs):
            save(flags.packs, zipped(packs))
        else:
            _fill(flags.packs, packs)
        print(f"Wrote {counted(len(packs), 'pack')} to {flags.packs}", file=sys.stderr)


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and not path.is_dir()


def _fill(folder: Path, packs: dict[str, bytes]) -> None:
    """Nothing is deleted, so the planner is told of the files that an earlier plan may have left."""
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}. Choose another place.") from error
    for name, content in packs.items():
        save(folder / name, content)
    if others := sorted(path.name for path in folder.glob("*.pdf") if path.name not in packs):
        tell([f"{folder} also holds {listed(others)}: not of this plan's crews, so do not hand out as packs."])
