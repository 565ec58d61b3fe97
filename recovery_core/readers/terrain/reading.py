"""`read_terrain`."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recovery_core.errors import InputError
from recovery_core.geometry.projection import Bounds
from recovery_core.notices import Height, Notice, concerning, joined, listed
from recovery_core.readers.raster.rasters import roughly
from recovery_core.readers.terrain.extent import METRES_PER_DEGREE, has_land, needed_bounds, tile_corners
from recovery_core.readers.terrain.mending import mend, mending_notices
from recovery_core.readers.terrain.mosaic import NodeGrid, finest_first, lattice_for, mosaic, overlaps
from recovery_core.readers.terrain.seams import in_one_unit
from recovery_core.readers.terrain.sources import ElevationFile, HeightRaster, find_sources
from recovery_core.scenario import HeightGrid, Scenario, Terrain
from recovery_core.scenario.credits import copernicus_credit
from recovery_core.scenario.terrain import tile_name

# 600 MB of heights. At 30 m, that is about 100,000 km² at 45° of latitude.
MAX_HEIGHTS = 150_000_000

# Predictions gain nothing from heights closer than 30 m, so finer files are kept whole only while that is cheap.
_FINE_ENOUGH_M = 30.0
_MOST_FINE_HEIGHTS = 20_000_000
# Heights farther apart than this miss the ridges that block a signal.
_COARSE_M = 250.0
# Far finer than any file is true, and it halves what an incident takes to store.
_HEIGHT_STEP_M = 1 / 8
# Each look at the shoreline takes some tens of milliseconds.
_MOST_LOOKED_AT = 50

_Given = str | os.PathLike[str] | ElevationFile


@dataclass(frozen=True)
class TerrainReading:
    """Heights for a scenario, what the planner should know about them, and an account of what was used."""

    terrain: Terrain
    notices: tuple[str, ...]
    account: str


class ElsewhereError(InputError):
    """Good elevation files that hold none of a job's ground."""


def read_terrain(paths: _Given | Sequence[_Given], scenario: Scenario) -> TerrainReading:
    """Read the heights that a scenario needs from elevation files.

    Only the part that `needed_bounds` gives is read. Where files overlap, the finest is used. The sea becomes 0, voids
    are filled, and land beyond the files is NaN.

    Args:
        paths: GeoTIFF, SRTM .hgt, DTED, ESRI ASCII or .bil, or USGS .dem files, zipped or not, or folders of them.
            An `ElevationFile` also gives a coordinate system or a unit of height.
        scenario: The job, with its area or its failed stations, and its radii.

    Returns:
        The terrain, for `dataclasses.replace(scenario, terrain=...)`, and notices.

    Raises:
        InputError: A file is no plain raster of heights, none holds any of the ground, or more than `MAX_HEIGHTS`
            heights are needed. `DoubtError` if a coordinate system or a unit must be named.
    """
    sources, notices = _all_sources([paths] if isinstance(paths, str | os.PathLike | ElevationFile) else paths)
    boxes = needed_bounds(scenario)
    parts = [(box, [source for source in sources if any(overlaps(source, box))]) for box in boxes]
    parts = [(box, held) for box, held in parts if held]
    if not parts:
        raise ElsewhereError(_elsewhere(sources, boxes))
    grids = []
    mended = []
    for lattice, (_, held) in zip(_lattices(parts, notices), parts, strict=True):
        held[:] = in_one_unit(held, lattice)
        heights, in_files = mosaic(held, lattice)
        mended.append(mend(heights, in_files, lattice, in_ellipsoid=all(source.in_ellipsoid for source in held)))
        heights /= _HEIGHT_STEP_M
        np.rint(heights, out=heights)
        heights *= _HEIGHT_STEP_M
        steps = {"step_lon": lattice.step_lon, "step_lat": lattice.step_lat}
        grids.append(HeightGrid(heights_m=heights, west=lattice.west, north=lattice.north, **steps))
    used = list({source.file: source for _, held in parts for source in held}.values())
    notices += _source_notices(used) + mending_notices(mended)
    return TerrainReading(
        Terrain(tuple(grids), _name(used)), concerning("terrain", notices), _account(grids, used, len(sources))
    )


def _all_sources(paths: Sequence[_Given]) -> tuple[list[HeightRaster], list[str]]:
    if not paths:
        raise InputError("No elevation file was given. Give at least one file or folder.")
    sources = []
    notices = []
    for path in paths:
        given = path if isinstance(path, ElevationFile) else ElevationFile(path)
        try:
            found, skipped = find_sources(given)
        except OSError as error:
            raise InputError(f"{error.filename} cannot be read: {error.strerror}. Check its permissions.") from error
        sources += found
        notices += skipped
    return finest_first(sources), notices


def _lattices(parts: list[tuple[Bounds, list[HeightRaster]]], notices: list[str]) -> list[NodeGrid]:
    """Nodes for each part, within the limit."""
    lattices = [lattice_for(held, box) for box, held in parts]
    if _size(lattices) > _MOST_FINE_HEIGHTS:
        thinned = [lattice.thinned(_FINE_ENOUGH_M) for lattice in lattices]
        if _size(thinned) < _size(lattices):
            text = "The elevation files are finer than a job this large needs, so a height every 30 m is kept."
            notices.append(Notice("thinned", "terrain", text))
        lattices = thinned
    if _size(lattices) > MAX_HEIGHTS:
        lattices = [_within_files(lattice, held) for lattice, (_, held) in zip(lattices, parts, strict=True)]
    if _size(lattices) > MAX_HEIGHTS:
        raise InputError(
            f"This job needs {_size(lattices) / 1e6:,.0f} million heights from the elevation files, and the limit is "
            f"{MAX_HEIGHTS / 1e6:,.0f} million. Give a smaller area (--area), or coarser files, such as 90 m tiles."
        )
    return lattices


def _size(lattices: list[NodeGrid]) -> int:
    return sum(lattice.size for lattice in lattices)


def _within_files(lattice: NodeGrid, sources: list[HeightRaster]) -> NodeGrid:
    held = np.array([bounds for source in sources for _, bounds in overlaps(source, lattice.bounds)])
    return lattice.part(*lattice.span((*held[:, :2].min(axis=0), *held[:, 2:].max(axis=0))))


def _elsewhere(sources: list[HeightRaster], boxes: list[Bounds]) -> str:
    corners = tile_corners(boxes)
    ashore = [corner for corner in corners[:_MOST_LOOKED_AT] if has_land(*corner)]
    tiles = [tile_name(west, south) for south, west in ashore + corners[_MOST_LOOKED_AT:] or corners]
    west, south, east, north = sources[0].bounds
    return (
        f"The elevation files hold none of this job's ground: {sources[0].file.label} spans latitude {south:.2f} to "
        f"{north:.2f} and longitude {west:.2f} to {east:.2f}. Give files for the tiles {listed(tiles, 12)}, or check "
        "the files' coordinate system."
    )


def _source_notices(used: list[HeightRaster]) -> list[str]:
    """Each kind of notice once, however many tiles it is true of."""
    alike: dict[str, list[tuple[str, str]]] = {}
    for source in used:
        for notice in source.notices:
            alike.setdefault(notice.removeprefix(source.file.label), []).append((source.file.label, notice))
    notices: list[str] = []
    for (_, notice), *others in alike.values():
        same = f" The same holds for {listed((label for label, _ in others), 3)}." if others else ""
        notices.append(Notice(getattr(notice, "kind", ""), "terrain", joined([notice, same], "")))
    if coarse := [source for source in used if source.row_m > _COARSE_M]:
        text = (
            "{files} has a height only every {step}, so it misses ridges, and predictions over it are too hopeful. "
            "Give 30 m or 90 m files if you can."
        )
        files = listed((source.file.label for source in coarse), 3)
        notices.append(Notice("coarse", "terrain", text, files=files, step=roughly(coarse[0].row_m)))
    return notices


def _account(grids: list[HeightGrid], used: list[HeightRaster], given: int) -> str:
    step = roughly(min(grid.step_lat for grid in grids) * METRES_PER_DEGREE)
    low = Height(min(float(np.nanmin(grid.heights_m, initial=np.inf)) for grid in grids))
    high = Height(max(float(np.nanmax(grid.heights_m, initial=-np.inf)) for grid in grids))
    found = "a height every {step}, from {low} to {high}" if low.height_m <= high.height_m else "no heights"
    unused = f" Files of other ground, not used: {given - len(used):,}." if given > len(used) else ""
    files = listed((source.file.label for source in used), 3)
    text = "{files}: " + found + ", around this job." + unused
    return Notice("heights", "terrain", text, files=files, step=step, low=low, high=high)


def _name(used: list[HeightRaster]) -> str:
    others = [source.file.label for source in used if not source.file.label.startswith("Copernicus_DSM")]
    # A tile's name gives its spacing in tenths of a second: 10 for 30 m, and 30 for 90 m.
    tiles = {source.file.label for source in used} - set(others)
    resolutions = sorted({90 if re.match("Copernicus_DSM(_COG)?_30_", label) else 30 for label in tiles})
    return "; ".join(filter(None, [listed(others, 3), *map(copernicus_credit, resolutions)]))
