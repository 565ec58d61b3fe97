"""Finds a file in feet among files in metres, by the step in the ground where they meet."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import ndimage

from recovery_core.errors import InputError
from recovery_core.notices import Notice
from recovery_core.readers.terrain.mosaic import NodeGrid, mosaic
from recovery_core.readers.terrain.sources import HeightRaster
from recovery_core.units import METRES

_SAMPLED_NODES = 200
_ENOUGH_NODES = 10
# Lower ground differs as much between two surveys.
_LOWEST_M = 15.0
_RATIO_DOUBT = 0.15


def in_one_unit(sources: list[HeightRaster], lattice: NodeGrid) -> list[HeightRaster]:
    """The files, with any that names no unit taken as feet if it stands 3.28 times as high as its neighbour.

    Raises:
        InputError: Two files differ so, though a unit was given for the higher.
    """
    seams = []
    for first, second in combinations(range(len(sources)), 2):
        if not (sources[first].states_unit and sources[second].states_unit):
            ratio = _ratio(sources[first], sources[second], lattice)
            seams += [(first, second, ratio), (second, first, 1 / ratio)]
    sources = list(sources)
    scales = np.ones(len(sources))
    # A file in feet may meet only another in feet, so each that is found can show more.
    while steps := [seam for seam in seams if _is_a_foot(seam[2] * scales[seam[0]] / scales[seam[1]])]:
        higher, lower, _ = steps[0]
        source = sources[higher]
        step = f"{source.file.label} stands 3.3 times as high as {sources[lower].file.label} where they meet"
        if source.unit_m is not None:
            raise InputError(
                f"{step}, so one is in feet and one in metres. Give each file its own unit (--terrain "
                "FILE::height-unit=UNIT), or only the files that are in one unit."
            )
        notice = Notice("height_unit", "terrain", f"{step}, so its heights were read as feet.")
        sources[higher] = replace(source, unit_m=METRES["ft"], notices=(*source.notices, notice))
        scales[higher] = METRES["ft"]
    return sources


def _is_a_foot(ratio: float) -> bool:
    return abs(ratio * METRES["ft"] - 1) < _RATIO_DOUBT


def _ratio(first: HeightRaster, second: HeightRaster, lattice: NodeGrid) -> float:
    """How many times as high the first file is as the second, where they meet or overlap; NaN if they do not."""
    top, bottom, left, right = np.array([lattice.span(b) for b in (first.bounds, second.bounds, lattice.bounds)]).T
    rows = _middle(top.max() - 1, bottom.min() + 1)
    columns = _middle(left.max() - 1, right.min() + 1)
    if rows[0] > rows[1] or columns[0] > columns[1]:
        return np.nan
    seam = lattice.part(*rows, *columns)
    # Each file's heights are spread one node outwards, so that they overlap.
    ours, theirs = (ndimage.maximum_filter(np.nan_to_num(mosaic([s], seam)[0]), 3) for s in (first, second))
    both = (ours > _LOWEST_M) & (theirs > _LOWEST_M)
    return float(np.median(ours[both] / theirs[both])) if both.sum() >= _ENOUGH_NODES else np.nan


def _middle(first: int, last: int) -> tuple[int, int]:
    spare = max(0, last - first - _SAMPLED_NODES) // 2
    return int(first + spare), int(last - spare)
