"""The compiled loops that improve a choice: one or two masts give way to the best of a few others.

On the way, masts may be off air at a price, which rises while any is and falls while none is. That lets a trailer go
ahead, and its relay follow.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.compiled import inlined, kernel
from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.judging import (
    EMPTY,
    Faults,
    State,
    hoped_backhaul,
    hoped_gain,
    is_joint,
    judge,
    seat_mast,
)
from recovery_core.planning.candidates.problem import NONE, OFF_AIR, Ints
from recovery_core.planning.candidates.tally import gain, has_room

# Candidates drawn for each seat that a move empties, and how many of the best are judged in full.
TRIES = 16
JUDGED = 3
# The chances that a move sends a mast far away, that it empties a second seat, and that it looks for a relay.
JUMP_CHANCE = 0.2
PAIR_CHANCE = 0.3
RELAY_CHANCE = 0.4
# A neighbour is at most e to this power places away along a curve.
FARTHEST = 7.0
DRAW_WORK = 6
# The price of being off air, as a share of the stakes. It settles where this share of the choices are all on air.
LOWEST_PRICE = 0.02
HIGHEST_PRICE = 4.0
ON_AIR_SHARE = 0.3
PRICE_STEP = 0.02


class Curves(NamedTuple):
    """Orders of the candidates in which neighbours are mostly together.

    Attributes:
        rows: For each curve, the candidates by kind, and then along it.
        keys: For each curve and candidate, how far along it lies.
        kind_starts: Where each kind starts in `rows`, and where the last ends.
    """

    rows: NDArray[np.int32]
    keys: NDArray[np.uint32]
    kind_starts: Ints


class Walk(NamedTuple):
    """One chain of moves.

    Attributes:
        pinned: How many of the first `seats` never change.
        best: The best seats so far that are all on air.
        drawn: Working room for some candidates, with `hopes` of what each would add.
    """

    seats: Ints
    pinned: int
    best: Ints
    drawn: Ints
    hopes: Floats


@kernel
def _below(count: int, rng: np.random.Generator) -> int:
    return int(rng.random() * count)


@kernel
def _draw_near(curves: Curves, anchor: int, kind: int, drawn: Ints, rng: np.random.Generator) -> None:
    """Draw candidates of a kind at all distances around another."""
    curve = _below(len(curves.rows), rng)
    first = low = curves.kind_starts[kind]
    last = high = curves.kind_starts[kind + 1]
    while low < high:
        middle = (low + high) // 2
        if curves.keys[curve, curves.rows[curve, middle]] < curves.keys[curve, anchor]:
            low = middle + 1
        else:
            high = middle
    span = min(FARTHEST, math.log(last - first + 1))
    for turn in range(TRIES):
        luck = 2 * rng.random() - 1
        offset = int(math.exp(abs(luck) * span))
        place = low + offset - 1 if luck > 0 else low - offset
        drawn[turn] = curves.rows[curve, first + (place - first) % (last - first)]


@kernel
def _promising(curves: Curves, guesses: Floats, kind: int, rng: np.random.Generator) -> int:
    """Of a few candidates of a kind from anywhere, the one with the best guess."""
    first = curves.kind_starts[kind]
    best = NONE
    for _ in range(TRIES):
        row = int(curves.rows[0, first + _below(curves.kind_starts[kind + 1] - first, rng)])
        if best == NONE or guesses[row] > guesses[best]:
            best = row
    return best


@kernel
def _draw_feeders(state: State, walk: Walk, rng: np.random.Generator) -> None:
    """Draw the hubs of a mast that is off air, or else candidates that it could be linked to."""
    seat = _below(len(walk.seats), rng)
    while walk.seats[seat] == NONE or state.air.hops[seat] != OFF_AIR:
        seat = (seat + 1) % len(walk.seats)
    graph = state.graph
    row = walk.seats[seat]
    count = graph.starts[row + 1] - graph.starts[row]
    for turn in range(TRIES):
        walk.drawn[turn] = graph.ends[graph.starts[row] + _below(count, rng)] if count else NONE
        if graph.hubs[row, 0] != NONE:
            walk.drawn[turn] = graph.hubs[row, turn % graph.hubs.shape[1]]


@inlined
def _draw(state: State, curves: Curves, walk: Walk, old: int, faults: Faults, rng: np.random.Generator) -> bool:
    """Draw candidates for the seat of one that is out. Return whether the limits have room for any."""
    state.tally.work[0] += TRIES * DRAW_WORK
    if faults.off_air and rng.random() < RELAY_CHANCE:
        _draw_feeders(state, walk, rng)
        return True
    kind = NONE
    open_kinds = 0
    for other in range(len(state.tally.of_kind)):
        if state.tally.of_kind[other] > 0 and has_room(state.packed, state.tally, other):
            open_kinds += 1
            if open_kinds == 1 or _below(open_kinds, rng) == 0:
                kind = other
    if kind == NONE:
        return False
    anchor = old
    if old == NONE or rng.random() < JUMP_CHANCE:
        anchor = _promising(curves, state.tally.guesses, kind, rng)
    _draw_near(curves, anchor, kind, walk.drawn, rng)
    return True


@kernel
def _weigh_drawn(state: State, walk: Walk, barred: int, needed: float, faults: Faults, price: float) -> None:
    """Set the `hopes` of the drawn candidates. One that cannot add more than is `needed` gets minus infinity."""
    packed = state.packed
    relief = price * faults.off_air
    for turn in range(TRIES):
        row = walk.drawn[turn]
        walk.hopes[turn] = -np.inf
        if row in (NONE, barred) or packed.alone[row] - packed.costs[row] + relief <= needed:
            continue
        if state.tally.taken[row] or not has_room(packed, state.tally, packed.kinds[row]):
            continue
        value = hoped_gain(state, row, faults) - packed.costs[row]
        if value + relief > needed:
            value += price * hoped_backhaul(state, walk.seats, row, faults)
        if value > needed:
            walk.hopes[turn] = value


@inlined
def _next_hope(walk: Walk) -> int:
    """The drawn candidate with the best hope, which is then struck off; or `NONE`."""
    best = NONE
    most = -np.inf
    for turn in range(TRIES):
        if walk.hopes[turn] > most:
            best = walk.drawn[turn]
            most = walk.hopes[turn]
    for turn in range(TRIES):
        if walk.drawn[turn] == best:
            walk.hopes[turn] = -np.inf
    return best


@kernel
def _partner(curves: Curves, walk: Walk, seat: int, rng: np.random.Generator) -> int:
    """Another seat to empty with this one: most often a neighbour's."""
    keys = curves.keys[_below(len(curves.keys), rng)]
    free = len(walk.seats) - walk.pinned
    best = seat
    least = np.inf
    for _ in range(1 + _below(min(2 * free, 200), rng)):
        other = walk.pinned + _below(free, rng)
        apart = abs(float(keys[walk.seats[other]]) - float(keys[walk.seats[seat]]))
        if other != seat and apart < least:
            best = other
            least = apart
    return best


@inlined
def _value(state: State, row: int) -> float:
    """What a candidate that is out would add to the union, less its cost."""
    if row == NONE:
        return 0.0
    return gain(state.packed, state.tally, row) - state.packed.costs[row]


@inlined
def _faults(state: State, seats: Ints) -> Faults:
    """Like `judge`, without the time that it takes to pass the state where there can be no fault."""
    if is_joint(state):
        return judge(state, seats)
    return Faults(0.0, 0.0, 0.0)


@kernel
def _move(
    state: State, curves: Curves, walk: Walk, before: Faults, price: float, bar: float, rng: np.random.Generator
) -> tuple[float, Faults]:
    """Change one or two seats if that gains more than `bar`. Return the gain but for the price, and the new faults."""
    seats = walk.seats
    seat = other = walk.pinned + _below(len(seats) - walk.pinned, rng)
    if rng.random() < PAIR_CHANCE:
        other = _partner(curves, walk, seat, rng)
    old = seats[seat]
    old_other = seats[other]
    seat_mast(state, seats, seat, EMPTY)
    change = before.loss - _value(state, old)
    if other != seat:
        seat_mast(state, seats, other, EMPTY)
        change -= _value(state, old_other)
        faults = _faults(state, seats)
        if _draw(state, curves, walk, old_other, faults, rng):
            # Half of the time it goes where it is of most use, and leaves its backhaul to the other.
            _weigh_drawn(state, walk, EMPTY, -np.inf, faults, price * _below(2, rng))
            first = _next_hope(walk)
            change += _value(state, first)
            seat_mast(state, seats, other, first)
    faults = _faults(state, seats)
    needed = bar - change + faults.loss + price * (faults.off_air - before.off_air)
    if _draw(state, curves, walk, old, faults, rng):
        _weigh_drawn(state, walk, old, needed, faults, price)
        for _ in range(JUDGED):
            second = _next_hope(walk)
            if second == NONE:
                break
            value = _value(state, second)
            seat_mast(state, seats, seat, second)
            after = _faults(state, seats)
            if change + value - after.loss + price * (before.off_air - after.off_air) > bar:
                return change + value - after.loss, after
            seat_mast(state, seats, seat, EMPTY)
    if needed < 0 and is_joint(state):
        return change - faults.loss, faults
    if other != seat:
        seat_mast(state, seats, other, old_other)
    seat_mast(state, seats, seat, old)
    return 0.0, before


@kernel
def anneal(
    state: State, curves: Curves, walk: Walk, behind: float, price: float, heat: float, rng: np.random.Generator
) -> tuple[float, float]:
    """Move at one heat until the tally's work reaches zero.

    `behind` is how much less the seats are worth than the best so far. It is returned with the new `price`.
    """
    faults = judge(state, walk.seats)
    step = PRICE_STEP / (len(walk.seats) - walk.pinned)
    while state.tally.work[0] < 0:
        change, faults = _move(state, curves, walk, faults, price, heat * math.log(rng.random() + 1e-300), rng)
        behind -= change
        if faults.off_air:
            price = min(price * (1 + step * ON_AIR_SHARE), HIGHEST_PRICE)
            continue
        price = max(price * (1 - step * (1 - ON_AIR_SHARE)), LOWEST_PRICE)
        if behind < 0:
            behind = 0.0
            for seat in range(len(walk.seats)):
                walk.best[seat] = walk.seats[seat]
    return behind, price
