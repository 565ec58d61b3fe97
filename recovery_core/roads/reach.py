"""What the depots reach over the roads that are open, and how soon."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from recovery_core.geometry.shapes import Floats
from recovery_core.once import Once
from recovery_core.roads.closing import TOUCH_M, closed, placed_zones
from recovery_core.roads.network import NO_FEET, Feet, Flags, RoadNetwork, Rows, network_of
from recovery_core.roads.speeds import OFF_ROAD_KMH, minutes_for
from recovery_core.scenario import Depot, Scenario, Zone

# A depot's yard may be this far from the road that serves it.
DEPOT_REACH_M = 500.0
# If the road nearest a depot is closed, it may use another that is no more than this much farther.
_OTHER_GATE_M = 50.0
# A piece of the network that is shorter than this, such as a yard's own lanes, is passed over for a longer one.
_SCRAP_M = 1000.0
_BUILDING = threading.RLock()


@dataclass(frozen=True)
class _Arcs:
    """Each pair of nodes that can be driven between, sorted, with the quickest segment that links them."""

    tail: Rows
    head: Rows
    segment: Rows


class DepotReach:
    """A network with its closed roads and its depots. Threads may share it.

    Attributes:
        forbidden: The forbidden zones, in the network's plane.
        closed: For each segment, whether a forbidden zone or a closure closes it.
        reached: For each segment, whether it can be driven to. With no depot, whether it is open.
        gates: Where each depot that can be used joins the roads. A foot's `point` is its depot's row.
        depot_problems: For each depot, why it cannot be used, as a phrase; None if it can.
        minutes: To each node from the depot that is nearest by time; infinite if there is no way.
        severed: Gives, for each segment, whether it would be reached but for the zones and closures.
    """

    def __init__(
        self, network: RoadNetwork, forbidden: tuple[Zone, ...], closures: tuple[Zone, ...], depots: tuple[Depot, ...]
    ) -> None:
        self.network = network
        self.depots = depots
        self.forbidden = placed_zones(network, forbidden)
        self.closed = closed(network, forbidden, closure=False) | closed(network, closures, closure=True)
        self.depot_xy = network.plane.xy(np.array([(d.longitude, d.latitude) for d in depots]).reshape(-1, 2))
        found = [self._gate(row) for row in range(len(depots))]
        self.gates = NO_FEET.plus(*(gate for gate, _ in found))
        self.depot_problems = tuple(problem for _, problem in found)
        self.minutes, self._previous = self._search()
        start, end = np.isfinite(self.minutes[network.roads.segments.T])
        self.reached = ~self.closed & (start | (end & network.two_way)) if depots else ~self.closed
        self.severed = Once(lambda: _reach(network, (), (), depots).reached & ~self.reached)

    def clear(self, feet: Feet, xy: Floats) -> Flags:
        """Whether the straight line from each foot to its point keeps out of the forbidden zones."""
        if not len(feet) or not len(self.forbidden.shapes):
            return np.ones(len(feet), bool)
        return ~self.forbidden.holds(shapely.linestrings(np.stack([feet.xy, xy[feet.point]], axis=1)), TOUCH_M)

    def entries(self, feet: Feet) -> tuple[Rows, Floats]:
        """For feet on reached segments, the node from which each is soonest driven to, and the minutes to the foot."""
        network = self.network
        nodes = network.roads.segments[feet.segment]
        times = (
            self.minutes[nodes] + np.column_stack([feet.share, 1 - feet.share]) * network.minutes[feet.segment, None]
        )
        times[~network.two_way[feet.segment], 1] = np.inf
        chosen = (np.arange(len(feet)), times.argmin(axis=1))
        return nodes[chosen].astype(np.intp), times[chosen]

    def path_to(self, node: int) -> tuple[int, Rows, Rows]:
        """The quickest way to a node: its row in `gates`, the nodes on it, and the segments between those."""
        count = len(self.network.xy)
        nodes = []
        while node < count:
            nodes.append(node)
            node = self._previous.item(node)
        path = np.array(nodes[::-1], np.intp)
        arcs = _arcs(self.network)
        rows = np.searchsorted(arcs.tail, path[:-1])
        # Few arcs leave a node, so stepping through them is quick.
        while (wrong := arcs.head[rows] != path[1:]).any():
            rows += wrong
        return node - count, path, arcs.segment[rows]

    def _gate(self, row: int) -> tuple[Feet, str | None]:
        network = self.network
        xy = self.depot_xy
        feet = network.beside(xy, DEPOT_REACH_M, network.parkable)
        feet = feet.take(feet.point == row)
        if np.isfinite(xy[row]).all() and self.forbidden.holds(shapely.points(xy[[row]]), TOUCH_M)[0]:
            return NO_FEET, "inside a forbidden zone"
        if not len(feet):
            return NO_FEET, f"more than {DEPOT_REACH_M:g} m from any road that it could join"
        long = network.piece_m[network.piece[feet.segment]] >= _SCRAP_M
        feet = feet.take(long) if long.any() else feet
        feet = feet.take((feet.metres <= feet.metres.min() + _OTHER_GATE_M) & ~self.closed[feet.segment])
        if not len(feet):
            return NO_FEET, "on a road that is closed"
        feet = feet.take(self.clear(feet, xy))
        return feet.best(feet.metres), None if len(feet) else "across a forbidden zone from its road"

    def _search(self) -> tuple[Floats, Rows]:
        """Dijkstra's search from every gate, each of which is one more node, after those of the roads."""
        network = self.network
        count = len(network.xy)
        gates = self.gates
        if not len(gates):
            return np.full(count, np.inf), np.empty(0, np.intp)
        arcs = _arcs(network)
        usable = ~self.closed[arcs.segment]
        leaving = np.column_stack([gates.share, 1 - gates.share]) * network.minutes[gates.segment, None]
        leaving += minutes_for(gates.metres, OFF_ROAD_KMH)[:, None]
        allowed = np.column_stack([network.two_way[gates.segment] | (gates.share == 0), np.ones(len(gates), bool)])
        sizes = np.concatenate([[0], np.bincount(arcs.tail[usable], minlength=count), allowed.sum(axis=1)])
        heads = np.concatenate([arcs.head[usable], network.roads.segments[gates.segment][allowed]])
        times = np.concatenate([network.minutes[arcs.segment[usable]], leaving[allowed]])
        graph = csr_array((times, heads.astype(np.int32), np.cumsum(sizes, dtype=np.int32)), (len(sizes) - 1,) * 2)
        starts = count + np.arange(len(gates))
        minutes, previous, _ = dijkstra(graph, indices=starts, min_only=True, return_predecessors=True)
        return minutes[:count], previous


def reach_of(scenario: Scenario) -> DepotReach:
    """What a scenario's depots reach. It must have roads."""
    assert scenario.roads is not None
    return _reach(network_of(scenario.roads), scenario.forbidden, scenario.closures, scenario.depots)


def depot_name(depots: tuple[Depot, ...], row: int) -> str:
    """A depot's own name, or else its number."""
    return depots[row].name or f"Depot {row + 1}"


def _reach(
    network: RoadNetwork, forbidden: tuple[Zone, ...], closures: tuple[Zone, ...], depots: tuple[Depot, ...]
) -> DepotReach:
    with _BUILDING:
        return _cached_reach(network, forbidden, closures, depots)


_cached_reach = lru_cache(maxsize=4)(DepotReach)


@lru_cache(maxsize=2)
def _arcs(network: RoadNetwork) -> _Arcs:
    start, end = network.roads.segments.T.astype(np.intp)
    back = np.flatnonzero(network.two_way)
    tail = np.concatenate([start, end[back]])
    head = np.concatenate([end, start[back]])
    segment = np.concatenate([np.arange(len(start)), back])
    pair = tail * len(network.xy) + head
    order = np.lexsort((network.minutes[segment], pair))
    order = order[np.diff(pair[order], prepend=-1) != 0]
    return _Arcs(tail[order], head[order], segment[order])
