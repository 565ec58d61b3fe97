"""What the depots reach over the roads that are open, and how soon."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from recovery_core.geometry.shapes import Floats
from recovery_core.notices import Length, Phrase
from recovery_core.once import Once
from recovery_core.roads.closing import TOUCH_M, closed, placed_zones
from recovery_core.roads.network import NO_FEET, Feet, Flags, RoadNetwork, Rows, network_of
from recovery_core.roads.speeds import OFF_ROAD_KMH, minutes_for
from recovery_core.scenario import Depot, Scenario, Zone
from recovery_core.scenario.positions import lonlat_of
from recovery_core.scenario.roads import LIGHT_RIG_HEIGHT_M, LIGHT_RIG_WEIGHT_T

# A depot's yard may be this far from the road that serves it.
DEPOT_REACH_M = 500.0
# If the road nearest a depot is closed, it may use another that is no more than this much farther.
_OTHER_GATE_M = 50.0
# A road that leads to less road than this, such as a yard's own lanes or a one-way lane into it, is passed over.
_SCRAP_M = 1000.0
_BUILDING = threading.RLock()
TOO_FAR = Phrase("more than {far} from any road that it could join", far=Length(DEPOT_REACH_M))


class Rig(NamedTuple):
    """The size of the towing vehicle with its load."""

    height_m: float
    weight_t: float

    def stopped_by(self, heights_m: Floats, weights_t: Floats) -> Flags:
        """Which of some limits it is over. NaN is no limit."""
        return (heights_m < self.height_m - 1e-6) | (weights_t < self.weight_t - 1e-6)


LIGHT_RIG = Rig(LIGHT_RIG_HEIGHT_M, LIGHT_RIG_WEIGHT_T)
_NO_RIG = Rig(0.0, 0.0)


@dataclass(frozen=True)
class _Arcs:
    """Each pair of nodes that can be driven between, sorted, with the quickest segment that links them."""

    tail: Rows
    head: Rows
    segment: Rows


class DepotReach:
    """A network with its closed roads, its depots and the rig. Threads may share it.

    Attributes:
        forbidden: The forbidden zones, in the network's plane.
        closed: For each segment, whether a forbidden zone or a closure closes it.
        too_tight: For each segment, whether the rig is over one of its limits.
        shut: For each segment, whether it is closed or too tight.
        reached: For each segment, whether it can be driven to. With no depot, whether it is not shut.
        parkable: For each segment, whether the rig could stand beside it, if it were reached.
        parking: For each segment, whether it may. A closure bars only driving, so it takes a depot to matter.
        gates: Where each depot that can be used joins the roads. A foot's `point` is its depot's row.
        starts: The node of each gate in `graph`.
        depot_problems: For each depot, why it cannot be used, as a phrase; None if it can.
        minutes: To each node from the depot that is nearest by time; infinite if there is no way.
        unclosed: Gives the same with no zones and no closures.
        severed: Gives, for each segment, whether it would be reached but for the zones and closures.
        beyond_rig: Gives, for each segment, whether only a smaller rig would reach it, with nothing closed.
    """

    def __init__(
        self,
        network: RoadNetwork,
        forbidden: tuple[Zone, ...],
        closures: tuple[Zone, ...],
        depots: tuple[Depot, ...],
        rig: Rig,
    ) -> None:
        self.network = network
        self.depots = depots
        self.rig = rig
        self.forbidden = placed_zones(network, forbidden)
        self.closed = closed(network, forbidden, closure=False) | closed(network, closures, closure=True)
        self.too_tight = _too_tight(network, rig)
        self.shut = self.closed | self.too_tight
        self.parkable = network.parkable & ~self.too_tight
        self.depot_xy = network.plane.xy(lonlat_of(depots))
        found = [self._gate(row) for row in range(len(depots))]
        self.gates = NO_FEET.plus(*(gate for gate, _ in found))
        self.starts = len(network.xy) + np.arange(len(self.gates))
        self.depot_problems = tuple(problem for _, problem in found)
        self.minutes, self._previous = self._search()
        self.reached = ~self.shut
        self.parking = self.parkable
        if depots:
            start, end = np.isfinite(self.minutes)[network.roads.segments.T]
            self.reached &= start | (end & network.two_way)
            self.parking = self.parkable & self.reached
        self.unclosed = Once(lambda: _reach(network, (), (), depots, rig))
        self.severed = Once(lambda: self.unclosed().reached & ~self.reached)
        any_size = _NO_RIG if self.too_tight.any() else rig
        self.beyond_rig = Once(lambda: _reach(network, (), (), depots, any_size).reached & ~self.unclosed().reached)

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

    def graph(self) -> csr_array:
        """The minutes between neighbouring nodes. Each gate is one more node, after those of the roads."""
        network = self.network
        gates = self.gates
        arcs = _arcs(network)
        usable = ~self.shut[arcs.segment]
        leaving = np.column_stack([gates.share, 1 - gates.share]) * network.minutes[gates.segment, None]
        leaving += minutes_for(gates.metres, OFF_ROAD_KMH)[:, None]
        allowed = np.column_stack([network.two_way[gates.segment] | (gates.share == 0), np.ones(len(gates), bool)])
        sizes = np.concatenate([[0], np.bincount(arcs.tail[usable], minlength=len(network.xy)), allowed.sum(axis=1)])
        heads = np.concatenate([arcs.head[usable], network.roads.segments[gates.segment][allowed]])
        times = np.concatenate([network.minutes[arcs.segment[usable]], leaving[allowed]])
        return csr_array((times, heads.astype(np.int32), np.cumsum(sizes, dtype=np.int32)), (len(sizes) - 1,) * 2)

    def _gate(self, row: int) -> tuple[Feet, str | None]:
        xy = self.depot_xy
        if np.isfinite(xy[row]).all() and self.forbidden.holds(shapely.points(xy[[row]]), TOUCH_M)[0]:
            return NO_FEET, "inside a forbidden zone"
        # A larger rig has the light rig's gate or none, as another might lie beyond the very limit that stops it.
        feet = _ways_out(self.network, xy, row, self.too_tight & _too_tight(self.network, LIGHT_RIG))
        if not len(feet):
            return NO_FEET, TOO_FAR
        feet = feet.take(~self.too_tight[feet.segment])
        if not len(feet):
            return NO_FEET, "on a road with a limit that the rig is over"
        feet = feet.take(~self.closed[feet.segment])
        if not len(feet):
            return NO_FEET, "on a road that is closed"
        feet = feet.take(self.clear(feet, xy))
        return feet.best(feet.metres), None if len(feet) else "across a forbidden zone from its road"

    def _search(self) -> tuple[Floats, Rows]:
        count = len(self.network.xy)
        if not len(self.gates):
            return np.full(count, np.inf), np.empty(0, np.intp)
        minutes, previous, _ = dijkstra(self.graph(), indices=self.starts, min_only=True, return_predecessors=True)
        return minutes[:count], previous


def reach_of(scenario: Scenario) -> DepotReach:
    """What a scenario's depots reach. It must have roads."""
    assert scenario.roads is not None
    rig = Rig(scenario.rig_height_m, scenario.rig_weight_t)
    return _reach(network_of(scenario.roads), scenario.forbidden, scenario.closures, scenario.depots, rig)


def depot_name(depots: tuple[Depot, ...], row: int) -> str:
    """A depot's own name, or else its number."""
    return depots[row].name or f"Depot {row + 1}"


def _reach(
    network: RoadNetwork, forbidden: tuple[Zone, ...], closures: tuple[Zone, ...], depots: tuple[Depot, ...], rig: Rig
) -> DepotReach:
    with _BUILDING:
        return _cached_reach(network, forbidden, closures, depots, rig)


_cached_reach = lru_cache(maxsize=5)(DepotReach)


def _too_tight(network: RoadNetwork, rig: Rig) -> Flags:
    roads = network.roads
    return rig.stopped_by(roads.max_height_m, roads.max_weight_t)[roads.way]


def _ways_out(network: RoadNetwork, xy: Floats, row: int, unfit: Flags) -> Feet:
    """The feet by which one of some depots may join the roads: the nearest that lead somewhere, if any does."""
    feet = network.beside(xy, DEPOT_REACH_M, network.parkable & ~unfit)
    feet = feet.take(feet.point == row)
    leading: list[int] = []
    for foot in np.argsort(feet.metres, kind="stable").tolist():
        if leading and feet.metres[foot] > feet.metres[leading[0]] + _OTHER_GATE_M:
            break
        if _leads_away(network, int(feet.segment[foot]), unfit):
            leading.append(foot)
    if leading:
        return feet.take(np.array(leading))
    return feet.take(feet.metres <= feet.metres.min(initial=np.inf) + _OTHER_GATE_M)


def _leads_away(network: RoadNetwork, segment: int, unfit: Flags) -> bool:
    """Whether `_SCRAP_M` of road can be driven from a segment, if nothing is closed."""
    if network.piece_m[network.piece[segment]] < _SCRAP_M:
        return False
    arcs = _arcs(network)
    start, end = network.roads.segments[segment].tolist()
    waiting = [start, end] if network.two_way[segment] else [end]
    seen = {segment}
    metres = network.length_m[segment]
    while waiting and metres < _SCRAP_M:
        node = waiting.pop()
        for arc in range(*arcs.tail.searchsorted([node, node + 1])):
            if (onward := arcs.segment.item(arc)) not in seen and not unfit[onward]:
                seen.add(onward)
                metres += network.length_m[onward]
                waiting.append(arcs.head.item(arc))
    return bool(metres >= _SCRAP_M)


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
