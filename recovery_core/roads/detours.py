"""Routes that go a long way round, and the gaps in a road file that may be the cause."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats
from recovery_core.plan.routes import Detour, Route
from recovery_core.roads.network import Feet, RoadNetwork, Rows
from recovery_core.roads.reach import DepotReach

# A route is searched for a gap from this many times the straight line, if it is also this much longer.
_SUSPECT_RATIO = 3.0
_SUSPECT_M = 5_000.0
# With no gap to blame, it is a detour only from these. Mountain roads often run to four times the straight line.
_PLAIN_RATIO = 5.0
_PLAIN_M = 20_000.0
GAP_M = 100.0
# A gap explains a detour if crossing it would leave at most this share of the drive.
_EXPLAINED = 0.5
# Crossing a gap is priced at this, so that a way through one gap beats a way through several.
_GAP_MIN = 3.0


def detour_of(reach: DepotReach, route: Route, entry: int) -> Detour | None:
    """What is wrong with the length of a route, which leaves the last node `entry` for its site; None if nothing."""
    depot, site = shapely.get_coordinates(route.line)[[0, -1]]
    straight_m = float(GEOD.inv(*depot, *site)[2])
    drive_m = route.drive_km * 1000
    if drive_m < max(_SUSPECT_RATIO * straight_m, straight_m + _SUSPECT_M):
        return None
    if (gap := _shortcuts(reach).gap_before(entry)) is not None:
        line = shapely.LineString(reach.network.plane.lonlat(gap).round(7))
        return Detour(straight_m, line, float(GEOD.inv(*line.coords[0], *line.coords[1])[2]))
    return Detour(straight_m) if drive_m >= max(_PLAIN_RATIO * straight_m, straight_m + _PLAIN_M) else None


class _Shortcuts:
    """The quickest ways from the depots if every gap could be crossed."""

    def __init__(self, reach: DepotReach) -> None:
        self._reach = reach
        network = reach.network
        gaps = _gaps(network)
        gaps = gaps.take(~reach.shut[gaps.segment])
        # Only a gap that saves time is worth testing against the zones. One between unreached roads may be a second.
        nodes = network.roads.segments[gaps.segment, gaps.share.round().astype(int)]
        minutes = np.nan_to_num(reach.minutes, posinf=-2 * _GAP_MIN)
        gaps = gaps.take(np.abs(minutes[gaps.point] - minutes[nodes]) > _GAP_MIN)
        gaps = gaps.take(reach.clear(gaps, network.xy))
        nodes = network.roads.segments[gaps.segment, gaps.share.round().astype(int)]
        self._gaps: dict[frozenset[int], Floats] = {}
        for row in np.argsort(-gaps.metres).tolist():
            end = int(gaps.point[row])
            self._gaps[frozenset((end, int(nodes[row])))] = np.array([network.xy[end], gaps.xy[row]])
        graph = reach.graph()
        tails, heads = np.array([tuple(pair) for pair in self._gaps], np.intp).reshape(-1, 2).T
        crossings = csr_array((np.full(len(tails), _GAP_MIN), (tails, heads)), graph.shape)
        # Adding the two would drop the arcs that take no time.
        graph.data = np.maximum(graph.data, 1e-9)
        self._minutes, self._previous, _ = dijkstra(
            graph + crossings + crossings.T, indices=reach.starts, min_only=True, return_predecessors=True
        )

    def gap_before(self, node: int) -> Floats | None:
        """The two sides of the gap that saves the most on the way to a node; None if gaps do not explain its drive."""
        if self._minutes[node] > _EXPLAINED * self._reach.minutes[node]:
            return None
        crossed = []
        while (before := self._previous.item(node)) >= 0:
            if (gap := self._gaps.get(frozenset((before, node)))) is not None:
                crossed.append((self._reach.minutes[node] - self._minutes[node], gap))
            node = before
        return max(crossed, key=lambda crossing: crossing[0])[1] if crossed else None


_shortcuts = lru_cache(maxsize=2)(_Shortcuts)


@lru_cache(maxsize=2)
def _gaps(network: RoadNetwork) -> Feet:
    """Each loose end, as a foot's `point`, with the nearest place on each other road that comes near it."""
    roads = network.roads
    own, side = np.nonzero(network.degree[roads.segments] == 1)
    ends: Rows = roads.segments[own, side].astype(np.intp)
    # A barrier parts a road into two ends at one position. That is no gap.
    _, spot, sharing = np.unique(network.xy[ends] @ (1, 1j), return_inverse=True, return_counts=True)
    own, ends = own[sharing[spot] == 1], ends[sharing[spot] == 1]
    feet = network.beside(network.xy[ends], GAP_M, network.everywhere)
    feet = feet.take((roads.way[feet.segment] != roads.way[own[feet.point]]) & (feet.metres > 0))
    order = np.argsort(feet.metres, kind="stable")
    pairs = feet.point[order] * len(roads.names) + roads.way[feet.segment[order]]
    feet = feet.take(order[np.unique(pairs, return_index=True)[1]])
    return Feet(ends[feet.point], feet.segment, feet.share, feet.metres, feet.xy)
