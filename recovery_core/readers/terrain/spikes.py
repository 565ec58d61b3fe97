"""Finds junk heights: a few cells that stand far above all the ground around them, or lie as far below it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# A spike is parted from all the ground around by a step this high, and this steep. A summit has shoulders.
_LEAST_STEP_M = 60.0
_LEAST_GRADIENT = 1.5
# A patch is found if it is no more cells across than one of these.
_REACHES = (1, 2, 4, 8)
_STRIP_ROWS = 256
_AT_ONCE = 4096


def find_spikes(heights: NDArray[np.float32], step_m: float) -> NDArray[np.intp]:
    """The flat indexes of the spikes and pits in a grid whose nodes are `step_m` apart."""
    least_m = max(_LEAST_STEP_M, _LEAST_GRADIENT * step_m)
    found = [np.empty(0, np.intp)]
    for top in range(0, len(heights), _STRIP_ROWS):
        rises = np.diff(heights[top : top + _STRIP_ROWS], axis=1)
        steps = np.flatnonzero(np.abs(rises, out=rises) > least_m)
        for start in range(0, len(steps), _AT_ONCE):
            rows, columns = np.divmod(steps[start : start + _AT_ONCE], rises.shape[1])
            # The patch may be on either side of a step.
            for inside, outside in (columns, columns + 1), (columns + 1, columns):
                found += [_patches(heights, rows + top, inside, outside, reach, least_m) for reach in _REACHES]
    return np.unique(np.concatenate(found))


def _patches(
    heights: NDArray[np.float32],
    rows: NDArray[np.intp],
    inside: NDArray[np.intp],
    outside: NDArray[np.intp],
    reach: int,
    least_m: float,
) -> NDArray[np.intp]:
    """The cells on the `inside` of each step, where they lie within `reach` of it and all other ground is far off."""
    offsets = np.arange(-reach, reach + 1)
    window_rows = (rows[:, None] + offsets).clip(0, heights.shape[0] - 1)
    window_columns = (inside[:, None] + offsets).clip(0, heights.shape[1] - 1)
    cells = window_rows[:, :, None] * heights.shape[1] + window_columns[:, None, :]
    own = heights[rows, inside][:, None, None]
    beside = heights[rows, outside][:, None, None]
    # From half way up the step, and turned so that a pit stands up too.
    above = (np.take(heights, cells) - (own + beside) / 2) * np.sign(own - beside)
    in_patch = above > 0
    enclosed = in_patch.sum(axis=(1, 2)) == in_patch[:, 1:-1, 1:-1].sum(axis=(1, 2))
    above, in_patch, cells = above[enclosed], in_patch[enclosed], cells[enclosed]
    lowest_of_patch = above.min(axis=(1, 2), where=in_patch, initial=np.inf)
    highest_around = above.max(axis=(1, 2), where=above <= 0, initial=-np.inf)
    lowest_around = above.min(axis=(1, 2), where=above <= 0, initial=0)
    is_junk = lowest_of_patch - highest_around > np.maximum(least_m, highest_around - lowest_around)
    return cells[is_junk][in_patch[is_junk]]
