"""A choice that can be added to and taken from."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates import chains, judging
from recovery_core.planning.candidates.judging import Faults, State
from recovery_core.planning.candidates.packing import Packing
from recovery_core.planning.candidates.problem import NONE, OFF_AIR, Ints, Limits
from recovery_core.planning.candidates.table import Mask, Rows, unpacked
from recovery_core.planning.candidates.tally import TRAILERS, gain, has_room, measure_gains

# Empty seats that annealing may fill, as one terminal less for a station can be one trailer more on air.
SPARE_SEATS = 2
# A large choice may grow by this share before the chains to the candidates are worked out again.
STALE_CHAINS = 0.06
# A change of value below this share of the strongest mast's is rounding.
ROUNDING = 1e-13


class Picked:
    """Some chosen candidates, and the tally of what they serve.

    Attributes:
        rows: The candidates, in the order of their choice.
    """

    def __init__(self, packing: Packing, limits: Limits, rows: Iterable[int] = ()) -> None:
        self.packing = packing
        self.tally = packing.tally(limits)
        self.rows: list[int] = []
        self._seats = np.full(len(packing.packed.kinds) + SPARE_SEATS, NONE, np.int64)
        self._has_links = packing.problem.links is not None
        crowds = packing.crowds._replace(queuing=packing.crowds.queuing.copy(), groups=packing.crowds.groups.copy())
        air = chains.air_of(len(self._seats) * self._has_links)
        self.state = State(packing.packed, self.tally, packing.graph, air, crowds)
        self._masts = np.ones(len(packing.packed.kinds))
        self._feeders = np.empty(0, np.int64)
        self._chained_at: int | None = None
        self.rows += map(int, rows)
        judging.seat_all(self.state, self.seats(), np.array(self.rows, np.int64))

    def seats(self, spare: int = 0) -> Ints:
        """`rows` as the compiled loops hold them, with up to `SPARE_SEATS` empty ones after."""
        return self._seats[: len(self.rows) + spare]

    @property
    def is_trailer(self) -> Mask:
        """For each of `rows`, whether it is a trailer to send."""
        return self.packing.problem.kinds[self.seats()] >= 0

    @property
    def is_overdrawn(self) -> bool:
        """Whether more is chosen than the limits allow."""
        return bool(min(self.tally.of_kind.min(), self.tally.spare.min()) < 0)

    def fits(self, row: int) -> bool:
        """Whether the limits have room for a candidate that is not chosen yet."""
        packed = self.state.packed
        return not self.tally.taken[row] and has_room(packed, self.tally, int(packed.kinds[row]))

    def add(self, row: int) -> None:
        """Choose a candidate."""
        self.rows.append(int(row))
        judging.seat_mast(self.state, self.seats(), len(self.rows) - 1, int(row))

    def remove(self, row: int) -> None:
        """Give up a candidate. The last of `rows` takes its place."""
        last = self._pop()
        if last != row:
            self.replace(row, last)
        self.tally.guesses[:] = self.state.packed.alone
        self._chained_at = None

    def faults(self) -> Faults:
        """What keeps the choice from being worth its union."""
        if not self.packing.is_joint:
            return Faults(0.0, 0.0, 0.0)
        return judging.judge(self.state, self.seats())

    def replace(self, row: int, other: int) -> None:
        """Choose one candidate in the place of another."""
        seat = self.rows.index(row)
        self.rows[seat] = int(other)
        judging.seat_mast(self.state, self.seats(), seat, int(other))

    def on_air(self) -> list[int]:
        """Those of `rows` that have backhaul."""
        if not self.faults().off_air:
            return list(self.rows)
        return self.seats()[self.state.air.hops[: len(self.rows)] != OFF_AIR].tolist()

    def worth(self) -> float:
        """The value of all that is served, less the costs."""
        packed = self.state.packed
        covered = np.flatnonzero(unpacked(packed.wanted & ~self.tally.waiting))
        return self.packing.value(covered) - float(packed.costs[self.seats()].sum()) - self.faults().loss

    def open_without(self, row: int) -> Mask:
        """For each point, whether it has a value, and no chosen candidate but perhaps this one covers it."""
        self.replace(row, NONE)
        waiting = unpacked(self.tally.waiting)
        self.replace(NONE, row)
        return waiting

    def share(self) -> float:
        """The share of all the weight that is covered and has room."""
        problem = self.packing.problem
        unserved = self.faults().unserved
        return problem.share(self.seats()) - (unserved and unserved / problem.weights.sum())

    def places(self) -> int:
        """How many priority places are served."""
        places = self.packing.problem.places
        return int((~unpacked(self.tally.waiting)[places]).sum()) if places else 0

    def gains(self) -> Floats:
        """The value that each candidate would add to the union."""
        measure_gains(self.state.packed, self.tally)
        return self.tally.guesses

    def losses(self, *, with_fed: bool = True) -> Floats:
        """The value that would go with each of `rows`: its own, and by default the stakes of those that it feeds."""
        losses = np.empty(len(self.rows))
        judging.measure_losses(self.state, self.seats(), float(with_fed), losses)
        return np.where(losses > ROUNDING * self.packing.strongest, losses, 0.0)

    def worths_instead(self, row: int, others: Rows) -> Floats:
        """The value that each of some candidates would add in the place of a chosen one, less its cost.

        It is minus infinity if the limits have no room for it, or a mast would be off air.
        """
        found = np.empty(len(others))
        judging.measure_instead(self.state, self.seats(), self.rows.index(row), others.astype(np.int64), found)
        return found

    def add_best(self, among: Ints, least: float) -> float:
        """Add the best of some candidates, with any that it needs for backhaul. Return their value; 0 if there is none.

        Each trailer must add a value of more than `least`.
        """
        while True:
            faults = self.faults()
            are_fresh = self._find_chains(among)
            row = judging.best_addition(self.state, faults, among, self._masts, least)
            if row != NONE and (added := self._add_chain(row, faults, least)):
                return added
            if not are_fresh:
                self._chained_at = None
            elif row == NONE:
                return 0.0
            else:
                self._masts[row] = np.inf

    def _pop(self) -> int:
        judging.seat_mast(self.state, self.seats(), len(self.rows) - 1, NONE)
        return self.rows.pop()

    def _find_chains(self, among: Ints) -> bool:
        """Bring the chains to the candidates near enough up to date, and return whether they are wholly so."""
        if not self._has_links:
            return True
        count = len(self.rows)
        if self._chained_at is None or count > self._chained_at * (1 + STALE_CHAINS):
            packed = self.state.packed
            open_kinds = np.array([has_room(packed, self.tally, kind) for kind in range(len(packed.takes))])
            usable = np.zeros(len(packed.kinds), bool)
            usable[among] = open_kinds[packed.kinds[among]] & ~self.tally.taken[among]
            self._masts, self._feeders = chains.shortest_chains(self.state.graph, self.state.air, self.seats(), usable)
            trailers = self._masts - 1 + packed.takes[packed.kinds, TRAILERS]
            is_fed_by_trailer = (self._feeders != NONE) & (packed.takes[packed.kinds[self._feeders], TRAILERS] > 0)
            self._masts[is_fed_by_trailer & (trailers > self.tally.spare[TRAILERS])] = np.inf
            self._chained_at = count
        return self._chained_at == count

    def _chain(self, row: int) -> list[int]:
        """A candidate, and the feeders and hubs that it lacks."""
        chain = [row]
        for mast in chain if self._has_links else ():
            hubs = [hub for hub in self.state.graph.hubs[mast].tolist() if hub != NONE]
            needs = [int(self._feeders[mast])]
            if hubs and not self.tally.taken[hubs].any():
                needs.append(min(hubs, key=lambda hub: self._masts[hub]))
            chain += [need for need in needs if need != NONE and need not in chain and not self.tally.taken[need]]
        return chain

    def _add_chain(self, row: int, before: Faults, least: float) -> float:
        """Add a candidate and what it needs, if that all fits, is on air and adds enough. Return the value added."""
        count = len(self.rows)
        chain = self._chain(row)
        added = 0.0
        for mast in chain:
            if not self.fits(mast):
                break
            guess = self.tally.guesses[mast]
            added += gain(self.state.packed, self.tally, mast)
            self.tally.guesses[mast] = guess
            self.add(mast)
        after = self.faults()
        added -= self.packing.crowds.unit * (after.unserved - before.unserved)
        trailers = int(self.is_trailer[count:].sum())
        floor = max(trailers and trailers * least, ROUNDING * self.packing.strongest)
        if len(self.rows) == count + len(chain) and not after.off_air and added > floor:
            return added
        while len(self.rows) > count:
            self._pop()
        return 0.0
