"""Makes raw heights fit to predict over: the sea is 0, spikes and voids are filled, and unknown ground is NaN."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from rasterio.features import rasterize
from rasterio.fill import fillnodata
from scipy import ndimage

from recovery_core.geometry.shoreline import land_and_lakes
from recovery_core.notices import Area, Height, Length, Notice, counted
from recovery_core.readers.raster.rasters import applied
from recovery_core.readers.terrain.mosaic import NodeGrid
from recovery_core.readers.terrain.spikes import find_spikes

Heights = NDArray[np.float32]
Mask = NDArray[np.bool_]

# A void is filled if no part of it is farther than this from a known height. A wider one would be invented ground.
WIDEST_VOID_M = 2000.0
# No-data at a file's edge is more often the ground outside a border or a survey, so only a sliver of it is filled.
_WIDEST_MARGIN_M = 200.0
# The world shoreline is seldom farther than this from the true one.
_SHORE_DOUBT_M = 600.0
# The shore of the Dead Sea, the lowest dry land, is about 440 m below sea level.
_LOWEST_LAND_M = -500.0
# Ground does not drop this far to exactly 0 m all round an inland patch, so such a patch is no-data.
_CLIFF_M = 50.0
# The sea's surface lies between these heights above the ellipsoid, by the EGM96 geoid.
_GEOID_M = (-107.0, 86.0)
# Tides, waves and radar's noise are within this.
_LEVEL_M = 3.0
# No polder lies this far below the sea, and few coasts are cliffs of this height throughout.
_ODD_COAST_M = 10.0
_ENOUGH_NODES = 20
_BLOCK = 512
_AROUND = np.ones((3, 3), bool)


@dataclass(frozen=True)
class Mended:
    """What was done to a grid, in km² of ground.

    Attributes:
        spikes: The longitude, latitude and height of each junk node.
        sea_level_m: What was taken from all heights, as the files put the sea there.
        shore_m: How high the lowest of the shore stands, if that is odd and the files have no sea to tell why.
    """

    filled_km2: float = 0.0
    unfilled_km2: float = 0.0
    seabed_km2: float = 0.0
    spikes: tuple[tuple[float, float, float], ...] = ()
    sea_level_m: float = 0.0
    shore_m: float = 0.0


def mend(heights: Heights, in_files: Mask, lattice: NodeGrid, *, in_ellipsoid: bool = False) -> Mended:
    """Mend heights in place.

    `in_files` tells a void in a file from ground beyond the files, and `in_ellipsoid` is what the files say.
    """
    found = find_spikes(heights, max(lattice.steps_m))
    # A pit of zeros is a void.
    junk = np.unravel_index(found[np.take(heights, found) != 0], heights.shape)
    lon, lat = applied(lattice.transform, junk[1] + 0.5, junk[0] + 0.5)
    spikes = tuple(zip(lon.tolist(), lat.tolist(), heights[junk].tolist(), strict=True))
    heights[junk] = np.nan
    if (heights > _GEOID_M[1] + _LEVEL_M).all():
        return Mended()
    sea = _sea(lattice)
    coast = _near(sea, _SHORE_DOUBT_M, lattice)
    sea_level_m, shore_m = _sea_level(heights, in_files, sea, coast, lattice) if sea.any() else (0.0, 0.0)
    if in_ellipsoid and shore_m:
        sea_level_m, shore_m = shore_m, 0.0
    if sea_level_m:
        np.subtract(heights, sea_level_m, out=heights, where=heights != 0)
    if (heights > 0).all():
        return Mended(sea_level_m=sea_level_m)
    seabed = _level_the_sea(heights, in_files, sea, coast)
    heights[(heights < _LOWEST_LAND_M) | _false_zeros(heights, sea, coast, lattice)] = np.nan
    voids = np.isnan(heights) & in_files
    beyond = np.isnan(heights) & ~in_files
    lost = _pieces_with(voids, _core(voids, WIDEST_VOID_M, lattice))
    if beyond.any() and voids.any():
        at_edge = _pieces_with(voids, _near(beyond, 0, lattice))
        lost |= _pieces_with(at_edge, _core(at_edge, _WIDEST_MARGIN_M, lattice))
    # A file's ground ends half a cell beyond its outermost nodes, so one more node is needed to interpolate there.
    rim = beyond & _near(in_files & ~lost, 0, lattice)
    _fill(heights, (voids & ~lost) | rim, max(_nodes(WIDEST_VOID_M, lattice)))
    node_km2 = float(np.prod(lattice.steps_m)) / 1e6
    unfilled = np.count_nonzero(voids & np.isnan(heights))
    filled = max(0, int(np.count_nonzero(voids) - unfilled) - len(spikes))
    return Mended(filled * node_km2, unfilled * node_km2, seabed * node_km2, spikes, sea_level_m, shore_m)


def mending_notices(mended: list[Mended]) -> list[str]:
    """What a planner should know of what was done to some grids."""
    notices: list[str] = []

    def note(kind: str, text: str, **values: object) -> None:
        notices.append(Notice(kind, "terrain", text, **values))

    if spikes := [spike for part in mended for spike in part.spikes]:
        lon, lat, height_m = max(spikes, key=lambda spike: abs(spike[2]))
        text = (
            f"The elevation files have spikes far above or below the ground around them ({counted(len(spikes), 'cell')}"
            f"), such as {{height}} at {lat:.4f}, {lon:.4f}. They were taken for junk, and levelled."
        )
        note("spikes", text, height=Height(height_m))
    if sea_level_m := max((part.sea_level_m for part in mended), key=abs):
        text = (
            "The elevation files put the sea at about {level}, as heights above the ellipsoid do. All heights were "
            "moved to put it at 0."
        )
        note("sea_level", text, level=Height(sea_level_m))
    if shore_m := max(part.shore_m for part in mended):
        text = (
            "In the elevation files the whole shore stands at least {height} above the sea. Unless it is all cliffs, "
            "the heights may be above the ellipsoid, which makes coverage along the coast too hopeful. Give heights "
            "above sea level."
        )
        note("high_shore", text, height=Height(shore_m))
    if filled_km2 := sum(part.filled_km2 for part in mended):
        text = "Voids in the elevation files, {area} in all, were filled from their edges."
        note("voids_filled", text, area=Area(filled_km2))
    if unfilled_km2 := sum(part.unfilled_km2 for part in mended):
        text = (
            "The elevation files have no heights for {area} of land in or near the job, at their edges or in voids "
            "over {width} wide. That ground counts as beyond the terrain."
        )
        note("voids", text, area=Area(unfilled_km2), width=Length(2 * WIDEST_VOID_M))
    if any(part.seabed_km2 for part in mended):
        note("seabed", "The elevation files give depths of the seabed. The sea's surface, at 0 m, is used instead.")
    return notices


def _sea(lattice: NodeGrid) -> Mask:
    """Which nodes the world shoreline puts in the sea. A lake is not at sea level, so it counts as land."""
    shore = list(land_and_lakes(lattice.bounds).geoms)
    shape = lattice.rows, lattice.columns
    if not shore:
        return np.ones(shape, bool)
    return rasterize(shore, shape, transform=lattice.transform, all_touched=True, dtype="uint8") == 0


def _sea_level(heights: Heights, in_files: Mask, sea: Mask, coast: Mask, lattice: NodeGrid) -> tuple[float, float]:
    """The height at which the files put the sea if that is not 0, as it is not above the ellipsoid; and `shore_m`."""
    known = ~np.isnan(heights) & (heights != 0)
    inland = heights[known & ~coast & _near(coast, 2 * _SHORE_DOUBT_M, lattice)]
    if len(inland) < _ENOUGH_NODES:
        return 0.0, 0.0
    low_land_m = float(np.quantile(inland, 0.05))
    is_sunk = _GEOID_M[0] < low_land_m < -_ODD_COAST_M
    offshore = _core(sea, _SHORE_DOUBT_M, lattice) & in_files
    water = heights[offshore & ~np.isnan(heights)]
    if len(water) >= _ENOUGH_NODES:
        lower, level_m, upper = np.quantile(water, [0.25, 0.5, 0.75]).tolist()
        is_level = upper - lower < _LEVEL_M and _GEOID_M[0] < level_m < _GEOID_M[1]
        # A flat seabed is told from a sunken sea by the land, which has not sunk with it.
        if is_level and (_ODD_COAST_M < level_m < low_land_m + _LEVEL_M or (is_sunk and level_m < -_LEVEL_M)):
            return level_m, 0.0
    if is_sunk:
        return low_land_m, 0.0
    shore = heights[known & coast]
    shore_m = float(np.quantile(shore, 0.02)) if len(shore) >= _ENOUGH_NODES else 0.0
    return 0.0, shore_m if _ODD_COAST_M < shore_m < _GEOID_M[1] else 0.0


def _level_the_sea(heights: Heights, in_files: Mask, sea: Mask, coast: Mask) -> int:
    """Put the sea's surface in place of depths and of no-data. Returns the number of depths of over 10 m."""
    if not sea.any():
        return 0
    missing = np.isnan(heights)
    seabed = coast & (heights < 0)
    depths = int(np.count_nonzero(seabed & (heights < -10)))
    heights[seabed | (missing & sea) | _pieces_with(missing & in_files & coast, sea)] = 0
    return depths


def _false_zeros(heights: Heights, sea: Mask, coast: Mask, lattice: NodeGrid) -> Mask:
    """Patches of exactly 0 that stand for no-data: they are on land, and high ground surrounds them."""
    every_zero = heights == 0
    with_the_sea = _pieces_with(every_zero, sea)
    zeros = every_zero & ~(with_the_sea & coast)
    if not zeros.any():
        return zeros
    labels, count = ndimage.label(zeros, _AROUND)
    beside = ndimage.maximum_filter(labels, 3)
    rim = (beside > 0) & ~every_zero & ~np.isnan(heights)
    cliffs = np.bincount(beside[rim], np.abs(heights[rim]) > _CLIFF_M, count + 1)
    inland = (2 * cliffs > np.bincount(beside[rim], minlength=count + 1))[labels]
    # A patch that reaches the coast goes on to the shore.
    return inland | (with_the_sea & ~sea & _near(inland & with_the_sea, _SHORE_DOUBT_M, lattice))


def _nodes(distance_m: float, lattice: NodeGrid) -> list[int]:
    """The rows and the columns that span a distance: at least one of each."""
    return [max(1, min(round(distance_m / step_m), _BLOCK)) for step_m in lattice.steps_m]


def _near(mask: Mask, distance_m: float, lattice: NodeGrid) -> Mask:
    """The nodes within about a distance of a mask, or next to it."""
    if not mask.any():
        return mask
    return ndimage.maximum_filter(mask, [2 * count + 1 for count in _nodes(distance_m, lattice)])


def _core(mask: Mask, distance_m: float, lattice: NodeGrid) -> Mask:
    """The nodes of a mask that are farther than a distance from its edge."""
    return ~_near(~mask, distance_m, lattice) & mask if mask.any() else mask


def _pieces_with(mask: Mask, marks: Mask) -> Mask:
    """The connected pieces of a mask that hold a mark."""
    marks = marks & mask
    if not marks.any():
        return marks
    labels, count = ndimage.label(mask, _AROUND)
    marked = np.zeros(count + 1, bool)
    marked[labels[marks]] = True
    return marked[labels]


def _fill(heights: Heights, wanted: Mask, reach: int) -> None:
    """Interpolate from the known heights within `reach` nodes. Only the blocks that have a void are worked on."""
    known = ~np.isnan(heights)
    for top, left in itertools.product(*(range(0, size, _BLOCK) for size in heights.shape)):
        rows, columns = np.nonzero(wanted[top : top + _BLOCK, left : left + _BLOCK])
        if not len(rows):
            continue
        rows += top
        columns += left
        first_row = max(rows.min() - reach, 0)
        first_column = max(columns.min() - reach, 0)
        around = np.s_[first_row : rows.max() + reach + 1, first_column : columns.max() + reach + 1]
        filled = fillnodata(heights[around].copy(), known[around].astype(np.uint8), max_search_distance=1.5 * reach)
        heights[rows, columns] = filled[rows - first_row, columns - first_column]
