"""Follow the path from a mast to each of many points, over the heights of the ground."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.compiled import compiled, kernel
from recovery_core.coverage.masts import MastType
from recovery_core.coverage.terrain.loss import (
    EFFECTIVE_EARTH_KM,
    HANDSET_M,
    WAVELENGTH_M,
    free_space_loss,
    level_loss,
    path_loss,
)
from recovery_core.geometry.shapes import Floats

# No mast covers ground beyond this many radii.
FARTHEST_RADII = 2
# How much weaker and stronger a signal the figures allow for, until the error has been measured.
MARGIN_DB = 6.0
# The levels of signal at a point, besides 0: it would be covered with that much more, it is, or it is with that less.
FAINT = 1
COVERED = 2
FIRM = 3
FEWEST_STEPS = 8
MOST_STEPS = 600

Heights = NDArray[np.float32]
Levels = NDArray[np.uint8]


class Radio(NamedTuple):
    """A mast's signal.

    Attributes:
        budget_db: The most loss at which it covers a point: the loss at its radius over level ground, from its
            rated height.
        step_m: How far apart the heights along its paths are, at most.
        margin_db: How far apart its levels are.
    """

    radius_m: float
    mast_m: float
    ghz: float
    budget_db: float
    step_m: float
    margin_db: float = MARGIN_DB


@lru_cache(maxsize=4096)
def radio_of(mast: MastType, frequency_mhz: float, step_m: float) -> Radio:
    """A mast's signal. This is the one place where a radius becomes a loss budget.

    Very long paths get longer steps than `step_m`.
    """
    ghz = frequency_mhz / 1000
    step_m = max(step_m, FARTHEST_RADII * mast.radius_m / MOST_STEPS)
    steps = max(math.ceil(mast.radius_m / step_m), FEWEST_STEPS)
    budget_db = level_loss(mast.radius_m / 1000, steps, float(mast.rated_height_m), ghz)
    return Radio(float(mast.radius_m), float(mast.height_m), ghz, budget_db, float(step_m))


@compiled
def levels_at(heights: Heights, frame: Floats, radio: Radio, offsets: Floats, least: int) -> Levels:
    """The level of a mast's signal at some points.

    Args:
        heights: The ground. A path that crosses a height that is not known has no signal.
        frame: Where the mast is on it; see `Relief.frames`.
        radio: Its signal.
        offsets: From the mast to each point, in metres on the ground.
        least: A level below this may be given as 0, which is quicker.
    """
    levels = np.zeros(len(offsets), np.uint8)
    room = np.empty(MOST_STEPS + 2)
    most_db = radio.budget_db + radio.margin_db * (COVERED - least)
    # An edge in the way costs at least 13.2 dB + 20 log(√((ν - 0.1)² + 1) + ν - 0.1). This is the most that the
    # logarithm's argument may be at 1 km.
    spare = 10 ** ((most_db - free_space_loss(1.0, radio.ghz) - 13.2) / 20)
    for row in range(len(offsets)):
        metres = max(math.sqrt(offsets[row, 0] ** 2 + offsets[row, 1] ** 2), 1.0)
        if metres > FARTHEST_RADII * radio.radius_m:
            continue
        km = metres / 1000
        hopeless_nu = max(0.1 + (spare / km - km / spare) / 2, 0.0)
        profile = room[: max(math.ceil(metres / radio.step_m), FEWEST_STEPS) + 1]
        if follow(heights, frame, radio, (offsets[row, 0], offsets[row, 1]), hopeless_nu, profile):
            spare_db = radio.budget_db - path_loss(profile, km, radio.mast_m, radio.ghz)
            levels[row] = (spare_db >= -radio.margin_db) + (spare_db >= 0) + (spare_db >= radio.margin_db)
    return levels


@kernel
def follow(
    heights: Heights, frame: Floats, radio: Radio, offset: tuple[float, float], hopeless_nu: float, profile: Floats
) -> bool:
    """Fill in the profile to a point. Give up, with False, at an unknown height or once ν must pass `hopeless_nu`."""
    x, y = offset
    steps = len(profile) - 1
    km = max(math.sqrt(x * x + y * y), 1.0) / 1000
    across = (frame[0, 1] * x + frame[0, 2] * y) / steps
    down = (frame[1, 1] * x + frame[1, 2] * y) / steps
    bend_across = (frame[0, 3] * x * x + frame[0, 4] * x * y + frame[0, 5] * y * y) / steps**2
    bend_down = (frame[1, 3] * x * x + frame[1, 4] * x * y + frame[1, 5] * y * y) / steps**2
    profile[0] = height_at(heights, frame[0, 0], frame[1, 0])
    top_m = profile[0] + radio.mast_m
    bulge = 500 * (km / steps) ** 2 / EFFECTIVE_EARTH_KM
    hopeless = hopeless_nu**2 * WAVELENGTH_M * km / (0.002 * radio.ghz * steps**2)
    climb = from_mast = from_handset = 0.0
    # From the handset's end, as that is where most paths are blocked.
    for step in range(steps, 0, -1):
        column = frame[0, 0] + step * (across + step * bend_across)
        height = height_at(heights, column, frame[1, 0] + step * (down + step * bend_down))
        profile[step] = height
        if step == steps:
            climb = (height + HANDSET_M - top_m) / steps
        intrusion = height + bulge * step * (steps - step) - top_m - climb * step
        if intrusion <= 0:
            continue
        from_mast = max(from_mast, intrusion / step)
        from_handset = max(from_handset, intrusion / (steps - step))
        if math.isnan(intrusion) or from_mast * from_handset > hopeless:
            return False
    return True


@kernel
def height_at(heights: Heights, column: float, row: float) -> float:
    """The height between four nodes, interpolated bilinearly; NaN off the grid."""
    if not (0 <= column < heights.shape[1] - 1 and 0 <= row < heights.shape[0] - 1):
        return np.nan
    # Unsigned, so that numba need not allow for an index that counts from the end.
    left = np.uint32(column)
    top = np.uint32(row)
    right = np.uint32(left + 1)
    bottom = np.uint32(top + 1)
    upper = heights[top, left] + (column - left) * (heights[top, right] - heights[top, left])
    lower = heights[bottom, left] + (column - left) * (heights[bottom, right] - heights[bottom, left])
    return upper + (row - top) * (lower - upper)


@compiled
def heights_at(heights: Heights, nodes: Floats) -> Floats:
    """`height_at` for rows of a column and a row."""
    found = np.empty(len(nodes))
    for index in range(len(nodes)):
        found[index] = height_at(heights, nodes[index, 0], nodes[index, 1])
    return found
