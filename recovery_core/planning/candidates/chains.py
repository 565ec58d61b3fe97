"""The compiled loops that tell which chosen masts have backhaul, and how a candidate could get it.

The chosen masts are in *seats*: places in an array of their rows, where an empty one holds `NONE`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.compiled import compiled, kernel
from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.problem import NONE, OFF_AIR, Ints
from recovery_core.planning.candidates.table import Mask

# Links of one chosen mast beyond this many are not counted. So dense a network has no need of them.
MOST_LINKS = 48


class Graph(NamedTuple):
    """`Links`, as the compiled loops read it. Without links, every array is empty.

    Attributes:
        starts: Candidate r can be linked to the `ends`, in order, from `starts[r]` up to `starts[r + 1]`.
        stakes: For each candidate, how much it matters that it is off air. It is above zero.
    """

    starts: Ints
    ends: NDArray[np.int32]
    hops: Ints
    takes_terminal: Mask
    hubs: Ints
    stakes: Floats
    max_hops: int
    hop_cost: float


class Air(NamedTuple):
    """The backhaul of the chosen masts. Every array but the last has a row for each seat.

    Attributes:
        near: The seats that each can be linked to, of which there are `degrees`.
        linked_hops: Its hops if no loose terminal is used; `hops` are those with the terminals.
        linkable: Whether a link could feed it, as it does not wait for a hub.
        depths: Working room, as are the next four.
        terminal_stake: One number: the stake that would go off air to free a terminal; infinite if there is none.
    """

    near: NDArray[np.int32]
    degrees: Ints
    linked_hops: Ints
    hops: Ints
    linkable: Mask
    depths: Ints
    around: Ints
    reached: Ints
    claimed: Mask
    shares: Floats
    terminal_stake: Floats


def air_of(seats: int) -> Air:
    """Room for so many seats, all empty."""

    def numbers() -> Ints:
        return np.zeros(seats, np.int64)

    return Air(
        near=np.empty((seats, MOST_LINKS), np.int32),
        degrees=numbers(),
        linked_hops=numbers(),
        hops=numbers(),
        linkable=np.zeros(seats, bool),
        depths=numbers() + NONE,
        around=numbers(),
        reached=numbers(),
        claimed=np.zeros(seats, bool),
        shares=np.zeros(seats),
        terminal_stake=np.zeros(1),
    )


@kernel
def _are_linked(starts: Ints, ends: NDArray[np.int32], row: int, other: int) -> bool:
    low = starts[row]
    high = starts[row + 1] - 1
    if high < low or not ends[low] <= other <= ends[high]:
        return False
    while low < high:
        middle = (low + high) // 2
        if ends[middle] < other:
            low = middle + 1
        else:
            high = middle
    return ends[low] == other


@kernel
def connect(graph: Graph, air: Air, seats: Ints, seat: int) -> None:
    """Note the links of a mast that has just taken a seat."""
    for other in range(len(seats)):
        if seats[other] == NONE or not _are_linked(graph.starts, graph.ends, seats[other], seats[seat]):
            continue
        if max(air.degrees[seat], air.degrees[other]) < MOST_LINKS:
            air.near[seat, air.degrees[seat]] = other
            air.near[other, air.degrees[other]] = seat
            air.degrees[seat] += 1
            air.degrees[other] += 1


@kernel
def disconnect(air: Air, seat: int) -> None:
    """Forget the links of a mast that leaves its seat."""
    for link in range(air.degrees[seat]):
        other = air.near[seat, link]
        air.degrees[other] -= 1
        for back in range(air.degrees[other]):
            if air.near[other, back] == seat:
                air.near[other, back] = air.near[other, air.degrees[other]]
    air.degrees[seat] = 0


@kernel
def _is_hub_of(hubs: Ints, hub: int, row: int) -> bool:
    found = False
    for column in range(hubs.shape[1] if hubs[row, 0] != NONE else 0):
        found |= hubs[row, column] == hub
    return found


@kernel
def _hops_by_hub(graph: Graph, air: Air, seats: Ints, row: int) -> int:
    hops = OFF_AIR
    for seat in range(len(seats)):
        if _is_hub_of(graph.hubs, seats[seat], row):
            hops = min(hops, air.hops[seat])
    return hops


@kernel
def _spread(graph: Graph, air: Air, seats: Ints) -> int:
    """Pass backhaul on along links and from hubs until no more can have it. Return how many are left off air."""
    changed = True
    dark = 0
    while changed:
        changed = False
        dark = 0
        for seat in range(len(seats)):
            row = seats[seat]
            if row == NONE or air.hops[seat] <= 1:
                continue
            hops = graph.hops[row]
            for link in range(air.degrees[seat]):
                hops = min(hops, air.hops[air.near[seat, link]] + 1)
            if not air.linkable[seat]:
                hops = _hops_by_hub(graph, air, seats, row)
            if hops <= graph.max_hops and hops < air.hops[seat]:
                air.hops[seat] = hops
                changed = True
            dark += air.hops[seat] == OFF_AIR
    return dark


@kernel
def _within_hops(air: Air, start: int, max_hops: int, found: Ints) -> int:
    """List in `found` the linkable seats that a chain from one could reach, itself first, and count them."""
    found[0] = start
    air.depths[start] = 0
    count = 1
    done = 0
    while done < count and air.depths[found[done]] < max_hops:
        seat = found[done]
        for link in range(air.degrees[seat]):
            other = air.near[seat, link]
            if air.depths[other] == NONE and air.linkable[other]:
                air.depths[other] = air.depths[seat] + 1
                found[count] = other
                count += 1
        done += 1
    for index in range(count):
        air.depths[found[index]] = NONE
    return count


@kernel
def _loneliest(air: Air, seats: Ints) -> int:
    """The unclaimed seat with the fewest links, or `NONE`."""
    best = NONE
    for seat in range(len(seats)):
        if air.claimed[seat]:
            continue
        if air.degrees[seat] == 0:
            return seat
        if best == NONE or (air.degrees[seat], seats[seat]) < (air.degrees[best], seats[best]):
            best = seat
    return best


@kernel
def _claim_around(graph: Graph, air: Air, seats: Ints, lonely: int) -> bool:
    """Find the terminal that would serve a seat and the most others, and note their stakes as its share."""
    best = NONE
    most = (0, 0.0, 0)
    for index in range(_within_hops(air, lonely, graph.max_hops, air.around)):
        seat = air.around[index]
        count = 0
        stake = 0.0
        for served in range(_within_hops(air, seat, graph.max_hops, air.reached)):
            if not air.claimed[air.reached[served]]:
                count += 1
                stake += graph.stakes[seats[air.reached[served]]]
        if graph.takes_terminal[seats[seat]] and (count, stake, seats[seat]) > most:
            best = seat
            most = (count, stake, seats[seat])
    air.claimed[lonely] = True
    if best == NONE:
        return False
    for served in range(_within_hops(air, best, graph.max_hops, air.reached)):
        air.claimed[air.reached[served]] = True
    air.shares[best] = most[1]
    return True


@kernel
def _least_share(air: Air, seats: Ints) -> int:
    least = NONE
    for seat in range(len(seats)):
        if air.shares[seat] > 0 and (least == NONE or air.shares[seat] < air.shares[least]):
            least = seat
    return least


@kernel
def _give_terminals(graph: Graph, air: Air, seats: Ints, terminals: int) -> int:
    """Share out some terminals among the masts that are off air, and return how many are used.

    The ends of chains are served first, which takes the fewest along a chain. If they are too few, the groups with the
    least at stake go without.
    """
    for seat in range(len(seats)):
        air.claimed[seat] = air.hops[seat] != OFF_AIR or not air.linkable[seat]
        air.shares[seat] = 0
    wanted = 0
    for _ in range(len(seats)):
        lonely = _loneliest(air, seats)
        if lonely == NONE:
            break
        wanted += _claim_around(graph, air, seats, lonely)
    for _ in range(wanted - terminals):
        air.shares[_least_share(air, seats)] = 0
    if wanted >= terminals:
        air.terminal_stake[0] = air.shares[_least_share(air, seats)]
    for seat in range(len(seats)):
        if air.shares[seat] > 0:
            air.hops[seat] = 0
    return min(wanted, terminals)


@kernel
def put_on_air(graph: Graph, air: Air, seats: Ints, terminals: int) -> tuple[float, float]:
    """Work out every seat's hops. Return the stakes of the masts that are off air, and the cost of the hops."""
    for seat in range(len(seats)):
        air.hops[seat] = OFF_AIR
        air.linkable[seat] = seats[seat] != NONE and graph.hubs[seats[seat], 0] == NONE
    dark = _spread(graph, air, seats)
    for seat in range(len(seats)):
        air.linked_hops[seat] = air.hops[seat]
    air.terminal_stake[0] = 0.0 if terminals > 0 else np.inf
    # A terminal costs more than the longest chain, so that it is kept for where it is needed.
    hops = 0
    if dark and terminals > 0:
        hops = (graph.max_hops + 1) * _give_terminals(graph, air, seats, terminals)
        _spread(graph, air, seats)
    stakes = 0.0
    for seat in range(len(seats)):
        if air.hops[seat] != OFF_AIR:
            hops += air.hops[seat]
        elif seats[seat] != NONE:
            stakes += graph.stakes[seats[seat]]
    return stakes, graph.hop_cost * hops


@kernel
def hoped_stakes(graph: Graph, air: Air, seats: Ints, row: int, off_air: float) -> float:
    """At best, how much less would be at stake if a candidate joined masts that have `off_air` at stake."""
    hops = graph.hops[row]
    could_feed = False
    is_hub = False
    for seat in range(len(seats)):
        other = seats[seat]
        if other == NONE:
            continue
        is_hub |= _is_hub_of(graph.hubs, row, other)
        if _are_linked(graph.starts, graph.ends, other, row):
            hops = min(hops, air.hops[seat] + 1)
            could_feed |= air.linked_hops[seat] == OFF_AIR
    if graph.hubs[row, 0] != NONE:
        hops = _hops_by_hub(graph, air, seats, row)
    if hops <= graph.max_hops:
        return off_air if is_hub or (could_feed and hops < graph.max_hops) else 0.0
    if not graph.takes_terminal[row]:
        return -graph.stakes[row]
    return max(could_feed * off_air - air.terminal_stake[0], -graph.stakes[row])


@compiled
def shortest_chains(graph: Graph, air: Air, seats: Ints, usable: Mask) -> tuple[Floats, Ints]:
    """For each `usable` candidate, how many new masts put it on air, itself included, and the one that feeds it.

    The count is infinite if none do. The feeder is `NONE` if it is on air already, or a terminal is spare.
    """
    hops = graph.hops.copy()
    feeders = np.full(len(hops), NONE)
    counts = np.full(len(hops), np.inf)
    for seat in np.flatnonzero((seats != NONE) & (air.hops[: len(seats)] < graph.max_hops)):
        for end in graph.ends[graph.starts[seats[seat]] : graph.starts[seats[seat] + 1]]:
            hops[end] = min(hops[end], air.hops[seat] + 1)
    if air.terminal_stake[0] == 0:
        hops[graph.takes_terminal & (hops > graph.max_hops)] = 0
    counts[usable & (hops <= graph.max_hops)] = 1
    for count in range(1, graph.max_hops + 1):
        for row in np.flatnonzero((counts == count) & (hops < graph.max_hops)):
            for end in graph.ends[graph.starts[row] : graph.starts[row + 1]]:
                if counts[end] > count and usable[end] and hops[row] + 1 < hops[end]:
                    counts[end] = count + 1
                    hops[end] = hops[row] + 1
                    feeders[end] = row
    return counts, feeders
