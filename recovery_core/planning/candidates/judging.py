"""What a choice is worth beyond the union of its footprints: the one place where the search meets links and room."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np

from recovery_core.compiled import inlined, kernel
from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.chains import Air, Graph, connect, disconnect, hoped_stakes, put_on_air
from recovery_core.planning.candidates.crowds import Crowds, hoped_room, without_room
from recovery_core.planning.candidates.problem import NONE, Ints
from recovery_core.planning.candidates.tally import (
    IN,
    OUT,
    TERMINALS,
    TRAILERS,
    Packed,
    Tally,
    gain,
    has_room,
    put,
)

# The work of looking at one seat's links.
SEAT_WORK = 3
# Not a plain number, as numba would compile `seat_mast` again for it.
EMPTY = cast("int", np.int64(NONE))


class State(NamedTuple):
    """A problem and the masts chosen so far, as the compiled loops read them."""

    packed: Packed
    tally: Tally
    graph: Graph
    air: Air
    crowds: Crowds


class Faults(NamedTuple):
    """What keeps a choice from being worth its union.

    Attributes:
        off_air: The stakes of the masts that have no backhaul. A choice may be returned only if this is 0.
        unserved: The people who are covered and have no room.
        loss: The value of those people, and the cost of the hops.
    """

    off_air: float
    unserved: float
    loss: float


@inlined
def is_joint(state: State) -> bool:
    """Whether masts depend on one another for more than their overlap."""
    return len(state.graph.hops) > 0 or len(state.crowds.capacities) > 0


@kernel
def seat_mast(state: State, seats: Ints, seat: int, row: int) -> None:
    """Put a candidate, or `NONE`, in a seat, in place of any that is there."""
    if seats[seat] != NONE:
        put(state.packed, state.tally, seats[seat], OUT)
        if len(state.graph.hops):
            disconnect(state.air, seat)
    seats[seat] = row
    if row != NONE:
        put(state.packed, state.tally, row, IN)
        if len(state.graph.hops):
            connect(state.graph, state.air, seats, seat)
            state.tally.work[0] += SEAT_WORK * len(seats)


@kernel
def seat_all(state: State, seats: Ints, rows: Ints) -> None:
    """Put some candidates in as many empty seats."""
    for seat in range(len(rows)):
        seat_mast(state, seats, seat, rows[seat])


@kernel
def judge(state: State, seats: Ints) -> Faults:
    """The faults of the seated masts. `hope` relies on what this leaves in the state."""
    off_air = loss = unserved = 0.0
    if len(state.graph.hops):
        off_air, loss = put_on_air(state.graph, state.air, seats, state.tally.spare[TERMINALS])
        state.tally.work[0] += 4 * SEAT_WORK * len(seats)
    if len(state.crowds.capacities):
        unserved = without_room(state.packed, state.tally, state.crowds, seats)
    return Faults(off_air, unserved, loss + state.crowds.unit * unserved)


@inlined
def hoped_gain(state: State, row: int, faults: Faults) -> float:
    """At least what a candidate would add if it were on air, to the choice that was last judged."""
    total = gain(state.packed, state.tally, row)
    if len(state.crowds.capacities):
        total += state.crowds.unit * hoped_room(state.packed, state.tally, state.crowds, row, faults.unserved)
        state.tally.guesses[row] = total
    return total


@inlined
def hoped_backhaul(state: State, seats: Ints, row: int, faults: Faults) -> float:
    """At best, how much less would be off air with a candidate, than in the choice that was last judged."""
    if not len(state.graph.hops):
        return 0.0
    state.tally.work[0] += SEAT_WORK * len(seats)
    return hoped_stakes(state.graph, state.air, seats, row, faults.off_air)


@kernel
def best_addition(state: State, faults: Faults, rows: Ints, masts: Floats, least: float) -> int:
    """Of some candidates, the one that there is room for and that adds the most for each of the `masts` that it takes.

    A trailer, or any chain, must add more than `least` for each. No guess may be too low, as a candidate is only tried
    if its guess could win.
    """
    packed = state.packed
    tally = state.tally
    best = NONE
    best_value = -np.inf
    for row in rows:
        kind = packed.kinds[row]
        floor = least if packed.takes[kind, TRAILERS] or masts[row] > 1 else 0.0
        guess = tally.guesses[row] / masts[row]
        could_win = guess - packed.costs[row] > best_value and guess > floor
        if could_win and not tally.taken[row] and has_room(packed, tally, kind):
            added = hoped_gain(state, row, faults) / masts[row]
            if added > floor and added - packed.costs[row] > best_value:
                best = row
                best_value = added - packed.costs[row]
    return best


@kernel
def measure_losses(state: State, seats: Ints, price: float, losses: Floats) -> None:
    """Put in `losses` the value that would go with each seat's mast, with the stakes that it feeds at some price."""
    before = judge(state, seats)
    for seat in range(len(seats)):
        row = seats[seat]
        seat_mast(state, seats, seat, EMPTY)
        after = judge(state, seats)
        losses[seat] = gain(state.packed, state.tally, row) + state.crowds.unit * (after.unserved - before.unserved)
        losses[seat] += price * (after.off_air - before.off_air)
        seat_mast(state, seats, seat, row)


@kernel
def measure_instead(state: State, seats: Ints, seat: int, others: Ints, worths: Floats) -> None:
    """Put in `worths` what each of some candidates would add in a seat, as `Picked.worths_instead` gives it."""
    row = seats[seat]
    seat_mast(state, seats, seat, EMPTY)
    without = judge(state, seats)
    for index in range(len(others)):
        other = others[index]
        worths[index] = -np.inf
        if state.tally.taken[other] or not has_room(state.packed, state.tally, state.packed.kinds[other]):
            continue
        worths[index] = gain(state.packed, state.tally, other) - state.packed.costs[other]
        if is_joint(state):
            seat_mast(state, seats, seat, other)
            faults = judge(state, seats)
            worths[index] += -np.inf if faults.off_air else without.loss - faults.loss
            seat_mast(state, seats, seat, EMPTY)
    seat_mast(state, seats, seat, row)
