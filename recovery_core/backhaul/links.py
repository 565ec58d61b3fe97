"""Which pairs of masts can be linked: within range, clear of the ground, and not barred."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from recovery_core.backhaul.clearance import Ground, ends_of, geocentric, ground_of, spares_m
from recovery_core.coverage.masts import Masts
from recovery_core.coverage.terrain.landscape import on_every_core
from recovery_core.coverage.terrain.relief import LEVEL, reliefs_of
from recovery_core.geometry.projection import EARTH_RADIUS_M
from recovery_core.geometry.shapes import Floats
from recovery_core.scenario import Scenario

Rows = NDArray[np.intp]

# A mast this near an end of a barred link looks along the same path.
BARRED_WITHIN_M = 200.0
# Pairs are made for this many masts at a time, which bounds the memory.
_BATCH = 256


class Pairs(NamedTuple):
    """Paths between masts, by their rows, with the least height left over on each."""

    first: Rows
    second: Rows
    spare_m: Floats


def clear_links(scenario: Scenario, masts: Masts, others: Masts | None = None) -> Pairs:
    """Find every link that can be made. A pair's range is the shorter of its two radios'.

    Args:
        scenario: Gives the terrain, the trees and the barred links. With no terrain, the Earth is smooth.
        masts: The `first` of each pair.
        others: The `second`. With None, pairs are among `masts`, and the first row is the lower.

    Returns:
        The clear pairs, in order. A path over ground that the terrain lacks is not clear.
    """
    return paths_in_range(scenario, masts, others, floor_m=0.0)


def paths_in_range(scenario: Scenario, masts: Masts, others: Masts | None, floor_m: float) -> Pairs:
    """Like `clear_links`, for the paths with `floor_m` or more to spare. Unknown ground leaves minus infinity."""
    both = masts if others is None else masts.then(others)
    start = 0 if others is None else len(masts)
    ranges_m = np.array([kind.link_range_m for kind in both.types], float)
    # The straight line through the Earth between two masts that are just in range.
    chords_m = 2 * EARTH_RADIUS_M * np.sin(ranges_m / (2 * EARTH_RADIUS_M))
    xyz = geocentric(both.lonlat)
    seconds = start + np.flatnonzero(ranges_m[start:] > 0)
    tree = KDTree(xyz[seconds])
    grounds = grounds_under(scenario, both)
    barred = _barred_ends(scenario, xyz)

    def from_rows(firsts: Rows) -> Pairs:
        near = KDTree(xyz[firsts]).sparse_distance_matrix(tree, chords_m[firsts].max(), output_type="ndarray")
        first, second = firsts[near["i"]], seconds[near["j"]]
        usable = (first < second) & (near["v"] <= np.minimum(chords_m[first], chords_m[second]))
        for one, other in barred:
            usable &= ~(one[first] & other[second]) & ~(other[first] & one[second])
        pairs = np.column_stack([first[usable], second[usable]])
        spare_m = np.max([spares_m(ground, ends, pairs, float(floor_m)) for ground, ends in grounds], axis=0)
        kept = np.flatnonzero(spare_m >= floor_m)
        kept = kept[np.lexsort((pairs[kept, 1], pairs[kept, 0]))]
        return Pairs(pairs[kept, 0], pairs[kept, 1] - start, spare_m[kept])

    firsts = np.flatnonzero(ranges_m[: len(masts)] > 0)
    batches = [firsts[row : row + _BATCH] for row in range(0, len(firsts), _BATCH)]
    found = [Pairs(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0)), *on_every_core(from_rows, batches)]
    return Pairs(*map(np.concatenate, zip(*found, strict=True)))


def grounds_under(scenario: Scenario, masts: Masts) -> list[tuple[Ground, Floats]]:
    """Each ground that a link may lie on, with the masts as ends on it. A link must lie wholly on one."""
    reliefs = reliefs_of(scenario.terrain) if scenario.terrain else [LEVEL]
    return [(ground_of(own, scenario.tree_height_m), ends_of(own, masts.lonlat, masts.height_m)) for own in reliefs]


def _barred_ends(scenario: Scenario, xyz: Floats) -> list[tuple[NDArray[np.bool_], NDArray[np.bool_]]]:
    """For each barred link, which masts stand at its one end, and which at its other."""
    found = []
    for link in scenario.barred_links:
        ends = geocentric(np.array([[link.longitude, link.latitude], [link.far_longitude, link.far_latitude]]))
        one, other = np.linalg.norm(xyz - ends[:, None], axis=2) <= BARRED_WITHIN_M
        found.append((one, other))
    return found
