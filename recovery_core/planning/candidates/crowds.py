"""The compiled loops that count the people whom the chosen masts cover but have no room for."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from recovery_core.compiled import compiled, kernel
from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.problem import NONE, Ints
from recovery_core.planning.candidates.table import Mask, Words
from recovery_core.planning.candidates.tally import Packed, Tally, bits, first_point

# Fewer people than this are rounding.
NOBODY = 1e-9


class Crowds(NamedTuple):
    """People and room, as the compiled loops read them. Without capacities, every array is empty.

    Attributes:
        peopled: For each block, the points that have people.
        capacities: For each candidate, its room; infinite if it has room for all whom it covers.
        unit: The value of one person.
        queuing: For each block, the points at which one more mast would serve more people. It is working room, like
            `groups`, which has a number for each point.
    """

    people: Floats
    peopled: Words
    capacities: Floats
    unit: float
    queuing: Words
    groups: Ints


@kernel
def people_among(packed: Packed, crowds: Crowds, row: int, points: Words) -> float:
    """The people at some points whom a candidate covers."""
    total = 0.0
    for entry in range(packed.starts[row], packed.starts[row + 1]):
        block = np.uint32(packed.blocks[entry])
        word = packed.words[entry] & points[block] & crowds.peopled[block]
        while word:
            point, word = first_point(block, word)
            total += crowds.people[point]
    return total


@kernel
def hoped_room(packed: Packed, tally: Tally, crowds: Crowds, row: int, unserved: float) -> float:
    """At best, how many fewer would lack room if a candidate joined masts that leave `unserved` people without."""
    capacity = crowds.capacities[row]
    if capacity == np.inf and not unserved:
        return 0.0
    tally.work[0] += 4 * (packed.starts[row + 1] - packed.starts[row])
    relieved = min(people_among(packed, crowds, row, crowds.queuing), unserved)
    return min(relieved, capacity - people_among(packed, crowds, row, tally.waiting))


@compiled
def without_room(packed: Packed, tally: Tally, crowds: Crowds, seats: Ints) -> float:
    """How many people the seated masts cover and cannot serve, however they are shared out. This sets `queuing`."""
    rows = seats[seats != NONE]
    limited = rows[crowds.capacities[rows] < np.inf]
    contested = crowds.queuing
    contested[:] = 0
    if not len(limited):
        return 0.0
    for row in limited:
        for entry in range(packed.starts[row], packed.starts[row + 1]):
            contested[packed.blocks[entry]] |= packed.words[entry] & crowds.peopled[packed.blocks[entry]]
    for row in rows[crowds.capacities[rows] == np.inf]:
        for entry in range(packed.starts[row], packed.starts[row + 1]):
            contested[packed.blocks[entry]] &= ~packed.words[entry]
    sizes, parents, masts = _grouped(packed, tally, crowds, limited)
    queues = _share_out(tally, sizes, parents, masts, crowds.capacities[limited])
    for block in np.flatnonzero(contested):
        word = contested[block]
        while word:
            point, rest = first_point(np.uint32(block), word)
            if not queues[crowds.groups[point]]:
                contested[block] &= ~(word ^ rest)
            crowds.groups[point] = 0
            word = rest
    unserved = sizes[1:].sum()
    return unserved if unserved > 1e3 * NOBODY else 0.0


@compiled
def _grouped(packed: Packed, tally: Tally, crowds: Crowds, limited: Ints) -> tuple[Floats, Ints, Ints]:
    """Split the `queuing` points into groups that the same masts cover, and return each group's people.

    A group is covered by its own mast and by those of its parent, which are returned too. Group 0 has no mast.
    """
    most = 1
    for row in limited:
        for entry in range(packed.starts[row], packed.starts[row + 1]):
            most += bits(packed.words[entry] & crowds.queuing[packed.blocks[entry]])
    tally.work[0] += 4 * most + len(crowds.queuing) // 4
    sizes = np.empty(most)
    parents = np.empty(most, np.int64)
    masts = np.empty(most, np.int64)
    children = np.empty(most, np.int64)
    sizes[0] = parents[0] = children[0] = 0
    masts[0] = NONE
    count = 1
    for mast, row in enumerate(limited):
        for entry in range(packed.starts[row], packed.starts[row + 1]):
            block = np.uint32(packed.blocks[entry])
            word = packed.words[entry] & crowds.queuing[block]
            while word:
                point, word = first_point(block, word)
                old = crowds.groups[point]
                if masts[children[old]] != mast:
                    children[old] = count
                    sizes[count] = children[count] = 0
                    parents[count] = old
                    masts[count] = mast
                    count += 1
                crowds.groups[point] = children[old]
                sizes[old] -= crowds.people[point]
                sizes[children[old]] += crowds.people[point]
    return sizes[:count], parents[:count], masts[:count]


@compiled
def _share_out(tally: Tally, sizes: Floats, parents: Ints, masts: Ints, room: Floats) -> Mask:
    """A maximum flow: take from `sizes` all whom the masts can serve. Return the groups that would gain from more room.

    Those are the groups with people left, and those that share a mast with them and could make way.
    """
    pairs = [(0, 0) for _ in range(0)]
    for group in range(len(sizes)):
        ancestor = group if sizes[group] > NOBODY else 0
        while ancestor:
            pairs.append((group, masts[ancestor]))
            ancestor = parents[ancestor]
    flows = np.zeros(len(pairs))
    # For each group and mast, the pair by which the people who are left can reach it.
    to_group = np.empty(len(sizes), np.int64)
    to_mast = np.empty(len(room), np.int64)
    while True:
        queues = sizes > NOBODY
        to_group[:] = NONE
        to_mast[:] = NONE
        moved = False
        grown = True
        while grown and not moved:
            grown = False
            tally.work[0] += 2 * len(pairs)
            for pair, (group, mast) in enumerate(pairs):
                if queues[group] and room[mast] > NOBODY:
                    moved |= _send(pairs, pair, (to_group, to_mast), flows, sizes, room)
                elif queues[group] and to_mast[mast] == NONE:
                    to_mast[mast] = pair
                    grown = True
                elif not queues[group] and to_mast[mast] != NONE and flows[pair] > NOBODY:
                    to_group[group] = pair
                    queues[group] = grown = True
        if not moved:
            return queues


@compiled
def _send(
    pairs: list[tuple[int, int]], last: int, ways: tuple[Ints, Ints], flows: Floats, sizes: Floats, room: Floats
) -> bool:
    """Send as many as can go along the way that ends with a pair. Return whether any went."""
    to_group, to_mast = ways
    group, mast = pairs[last]
    most = room[mast]
    while to_group[group] != NONE:
        back = to_group[group]
        most = min(most, flows[back])
        group = pairs[to_mast[pairs[back][1]]][0]
    most = min(most, sizes[group])
    if most <= NOBODY:
        return False
    sizes[group] -= most
    room[mast] -= most
    flows[last] += most
    group = pairs[last][0]
    while to_group[group] != NONE:
        back = to_group[group]
        onward = to_mast[pairs[back][1]]
        flows[back] -= most
        flows[onward] += most
        group = pairs[onward][0]
    return True
