"""The pieces and holes of footprints on a grid, and the complex that the footprints make.

Covered cells are closed squares, so they form a cubical complex in which two that share a corner are joined. In the
plane its β0 is the number of its pieces, and by Alexander duality its β1 is the number of bounded pieces of the rest.
Counting those takes a three-hundredth of the time of reducing the complex.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import ndimage

from recovery_core.coverage.terrain.cells import Mask
from recovery_core.coverage.terrain.landscape import Landscape
from recovery_core.coverage.terrain.region import TerrainRegion
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Hole

Simplices = NDArray[np.int64]


def betti(covered: Mask) -> tuple[int, int]:
    """β0 and β1 of the marked cells of a raster."""
    return ndimage.label(covered, np.ones((3, 3)))[1], _outside_and_holes(covered)[1] - 1


def holes(region: TerrainRegion, covered: Mask) -> list[Hole]:
    """The holes in a region's coverage, each at its cell that is farthest from a covered one."""
    labels, count = _outside_and_holes(region.cells.raster(covered))
    labels = labels[1:-1, 1:-1].ravel()
    if count < 2:
        return []
    depths = ndimage.distance_transform_edt(~region.cells.raster(covered)).ravel()
    inside = np.flatnonzero(labels > 1)
    inside = inside[np.argsort(-depths[inside], kind="stable")]
    deepest = inside[np.unique(labels[inside], return_index=True)[1]]
    xy = region.cells.centres(deepest)
    # From the centre of the hole's cell to the edge of the covered one.
    lacks_m = (depths[deepest] - 0.5) * region.cells.side / region.plane.scale(xy)
    return [
        Hole(longitude=longitude, latitude=latitude, lacks_m=lack_m)
        for (longitude, latitude), lack_m in zip(region.plane.lonlat(xy).tolist(), lacks_m.tolist(), strict=True)
    ]


def nerve(landscape: Landscape, lonlat: Floats, footprints: Sequence[NDArray[np.int32]]) -> tuple[Simplices, Simplices]:
    """The pairs and the triples of some masts whose shares of the ground meet.

    A cell is the share of the nearest mast that covers it, as in an alpha complex. Whole footprints would give a city
    millions of triples.
    """
    corners = [np.empty((0, 4), np.int64)]
    for region, span in zip(landscape.regions, landscape.spans, strict=True):
        owners = np.full(len(region.cells), -1)
        nearest = np.full(len(region.cells), np.inf)
        for mast, (xy, samples) in enumerate(zip(region.plane.xy(lonlat), footprints, strict=True)):
            cells = samples[(samples >= span.start) & (samples < span.start + len(region.cells))] - span.start
            distances = np.hypot(*(region.cells.centres(cells.astype(np.intp)) - xy).T)
            owners[cells[distances < nearest[cells]]] = mast
            nearest[cells] = np.minimum(nearest[cells], distances)
        around = np.sort(sliding_window_view(region.cells.raster(owners), (2, 2)).reshape(-1, 4), axis=1)
        corners.append(np.unique(around[around[:, 0] < around[:, 3]], axis=0))
    return _faces(np.vstack(corners), 2), _faces(np.vstack(corners), 3)


def _faces(corners: Simplices, size: int) -> Simplices:
    """Each set of so many different masts that meet at a corner. A corner is four masts in order, with -1 for none."""
    faces = corners[:, list(itertools.combinations(range(4), size))].reshape(-1, size)
    return np.unique(faces[(faces[:, 0] >= 0) & (np.diff(faces) > 0).all(axis=1)], axis=0)


def _outside_and_holes(covered: Mask) -> tuple[NDArray[np.int32], int]:
    """Labels for the uncovered cells of a raster with a rim added: 1 for the outside, and then one for each hole."""
    return ndimage.label(np.pad(~covered, 1, constant_values=True))
