"""The gap that no site tried would cover, and why."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from recovery_core.coverage.model import CUT_OFF
from recovery_core.coverage.terrain.cells import Mask, Rows
from recovery_core.coverage.terrain.landscape import Landscape, digest, on_every_core
from recovery_core.coverage.terrain.paths import COVERED, FARTHEST_RADII, Radio, levels_at
from recovery_core.coverage.terrain.region import PlacedMast, TerrainRegion
from recovery_core.coverage.terrain.spots import Spots, best_in_squares
from recovery_core.geometry.allowed import AllowedGround
from recovery_core.geometry.shapes import Floats, multipolygon
from recovery_core.plan import Unreachable

HIDDEN = "hidden by the terrain from every site tried"
# The sites tried are the highest allowed ground in the squares of these grids, in radii. Coarse ones go first, as
# each leaves less for the next.
_SQUARES = (1, 0.5, 0.25)
# Smaller pieces than this many cells are listed together, as hills leave thousands.
_SMALL_CELLS = 25


def unreached(landscape: Landscape, region: TerrainRegion, spots: Spots, wanted: Mask, radios: Sequence[Radio]) -> Mask:
    """Which of a region's `wanted` samples no trailer covers from any site tried among some spots."""
    if not len(spots.xy) or not wanted.any():
        return wanted

    def try_sites() -> Mask:
        left = wanted.copy()
        samples = np.flatnonzero(left)
        left[samples[spots.cells[region.cells.numbers(region.xy(samples))]]] = False
        for radio in radios:
            left[_covered_from_nearest(region, spots, np.flatnonzero(left), radio)] = False
            for side in _SQUARES:
                _try_highest(region, spots, left, radio, side * radio.radius_m)
        return left

    return landscape.reach.get((digest(spots.xy), digest(wanted), tuple(radios)), try_sites)


def pieces(region: TerrainRegion, marked: Mask, spots: Spots, ground: AllowedGround | None) -> list[Unreachable]:
    """The marked samples of a region, piece by piece. With no allowed `ground` to ask, they are cut off."""
    polygons = region.cells.outlines(np.flatnonzero(region.cells.raster(marked)))
    if not len(polygons):
        return []
    xy = shapely.get_coordinates(shapely.point_on_surface(polygons))
    nearest_m = KDTree(spots.xy[spots.rim], balanced_tree=False).query(xy)[0] / region.plane.scale(xy)
    reasons = np.full(len(polygons), CUT_OFF if ground is None else HIDDEN, object)
    if ground is not None and (far := nearest_m > ground.scenario.planning_radius_m).any():
        reasons[far] = ground.reasons(xy[far], ground.scenario.planning_radius_m)
    # Cutting corners changes a polygon's size a little, and the pieces must add up to the cells.
    sizes = shapely.area(polygons)
    km2 = sizes * region.km2[marked].sum() / sizes.sum()
    small = sizes < _SMALL_CELLS * region.cells.side**2
    groups = [np.flatnonzero(small & (reasons == reason)) for reason in sorted(set(reasons[small]))]
    return [
        Unreachable(
            geometry=region.plane.unproject(multipolygon(polygons[rows])),
            area_km2=float(km2[rows].sum()),
            reason=reasons[rows[0]],
            nearest_m=float(nearest_m[rows].min()) if spots.rim.any() else None,
            cut_off=ground is None,
        )
        for rows in [*np.flatnonzero(~small)[:, None], *groups]
    ]


def _covered_from_nearest(region: TerrainRegion, spots: Spots, samples: Rows, radio: Radio) -> Rows:
    """The samples that a trailer covers from the allowed ground nearest to them, where that is close."""
    rim = spots.xy[spots.rim]
    rim = rim[best_in_squares(rim, spots.heights_m[spots.rim], radio.radius_m / 8)]
    xy = region.xy(samples)
    distances, nearest = KDTree(rim).query(xy, distance_upper_bound=radio.radius_m / 2)
    close = np.flatnonzero(np.isfinite(distances))
    close = close[np.argsort(nearest[close], kind="stable")]
    used, starts = np.unique(nearest[close], return_index=True)
    covered = np.zeros(len(samples), bool)
    for mast, rows in zip(_masts(region, rim[used], radio), np.split(close, starts)[1:], strict=True):
        offsets = (xy[rows] - mast.xy) / region.plane.scale(mast.xy)
        covered[rows] = levels_at(region.relief.heights, mast.frame, radio, offsets, COVERED) >= COVERED
    return samples[covered]


def _try_highest(region: TerrainRegion, spots: Spots, left: Mask, radio: Radio, side: float) -> None:
    """Clear from `left` what is covered from the highest spot in each square of a grid."""
    if not left.any():
        return
    xy = spots.xy[best_in_squares(spots.xy, spots.heights_m, side)]
    reach = 1.01 * FARTHEST_RADII * radio.radius_m
    xy = xy[np.isfinite(KDTree(region.xy(np.flatnonzero(left))).query(xy, distance_upper_bound=reach)[0])]

    def clear(mast: PlacedMast) -> None:
        # Threads only ever clear samples, so the result does not depend on their order.
        left[region.signal(mast, left, COVERED)[0]] = False

    on_every_core(clear, _masts(region, xy, radio))


def _masts(region: TerrainRegion, xy: Floats, radio: Radio) -> list[PlacedMast]:
    return [
        PlacedMast(place, frame, radio) for place, frame in zip(xy, region.relief.frames(region.plane, xy), strict=True)
    ]
