"""`download-terrain`: fetches a region's elevation tiles ahead of time."""

from __future__ import annotations

import argparse
import sys

import shapely

from recovery_core import readers
from recovery_core.cli.console import DONE, tell
from recovery_core.cli.files import read_file, saved_incident
from recovery_core.errors import InputError
from recovery_core.scenario import Zone
from recovery_core.scenario.credits import copernicus_credit
from recovery_core.units import format_size

# Two radii of a usual station.
_MARGIN_M = 10_000.0


def download_terrain(flags: argparse.Namespace) -> int:
    """Give the size, ask if there is anybody to ask, fetch, and print the folder."""
    from tqdm import tqdm

    from recovery_core.readers.terrain import TileLibrary

    library = TileLibrary(flags.folder)
    quote = library.quote(_boxes(flags), flags.resolution)
    tell(quote.notices)
    names = "".join(f" {tile.name}" for tile in quote.sizes)
    _say(f"Tiles to download: {len(quote.sizes):,} ({format_size(quote.size_bytes)}){names and ':'}{names}")
    _say(f"Tiles kept already: {len(quote.kept):,}")
    if flags.dry_run or (quote.sizes and not flags.yes and sys.stdin.isatty() and not _agrees()):
        return DONE
    # A log file gets a line now and then, not several a second.
    pause_s = 0.2 if sys.stderr.isatty() else 5.0
    with tqdm(total=quote.size_bytes, unit="B", unit_scale=True, delay=1.0, mininterval=pause_s, leave=False) as bar:
        library.download(quote, lambda done: bar.update(done - bar.n))
    _say(f"Heights: {copernicus_credit(flags.resolution)}.\nThe tiles are in this folder. Give it to --terrain:")
    print(library.folder)
    return DONE


def _boxes(flags: argparse.Namespace) -> list[tuple[float, float, float, float]]:
    from recovery_core.readers.terrain import bounds_around, needed_bounds

    if bool(flags.region) == bool(flags.bounds):
        raise InputError(
            "Give one region: a file of shapes or stations, an incident, or --bounds SOUTH,WEST,NORTH,EAST."
        )
    saved = saved_incident(flags.region) if flags.region else None
    if flags.region and not saved:
        zones = read_file(flags.region, readers.read_zones, "allowed").zones
        return bounds_around(zones, _MARGIN_M if flags.margin is None else flags.margin)
    boxes = needed_bounds(saved.scenario) if saved else [flags.bounds]
    return bounds_around([Zone(shapely.box(*box)) for box in boxes], flags.margin) if flags.margin else boxes


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def _agrees() -> bool:
    print("Download them? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")
