"""The search among candidates: a lazy greedy choice, improved by annealing on two cores."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Effort
from recovery_core.plan.result import reaches
from recovery_core.planning.candidates.annealing import TRIES, Walk, anneal
from recovery_core.planning.candidates.packing import PLACE_VALUE, Packing, fewest_people
from recovery_core.planning.candidates.picked import SPARE_SEATS, Picked
from recovery_core.planning.candidates.problem import NONE, Aim, Budget, Ending, Problem, Selection
from recovery_core.planning.candidates.tally import TRAILERS
from recovery_core.planning.control import in_parallel

# Each chain's work for each mast. A choice of fewer masts than `FEW` gets the work of that many.
WORK: dict[Effort, int] = {"quick": 10_000_000, "normal": 60_000_000, "thorough": 600_000_000}
FEW = 15
# No more work than this for each mast and each word of the table, which only a tiny table reaches. Masts that depend on
# one another, or priority places, make a rougher search, which gets more.
WORK_PER_WORD = 1_000
ROUGH_WORK_PER_WORD = 20_000
# Each chain's first and last heat, as shares of what one of the weaker masts alone covers. The hot one finds the best
# few of a rough pool, and the cool one makes the most of a good start. There are two whatever the cores.
EPOCHS = 24
HOT = (0.45, 0.005)
COOL = (0.07, 0.002)
# The hot chain starts at this share of a priority place's value, so that it can trade one place for others.
PLACE_HEAT = 0.15
# With people, the share of the work that goes to ground.
GROUND_SHARE = 0.2
# Towards a target, the share of the work that goes to each count of trailers.
COUNT_SHARE = 0.35
# What staying is worth to an earlier mast when some must move, as shares of a usual mast, in turn.
STAYING = (0.5, 0.2, 0.05, 0.0)
# Where the points only sample the weight, a share is put to the proof if it is this near to the target, or this far
# from the last one that was.
DOUBT = 0.01
FAR_FROM_PROOF = 0.1
# A proven share that changes by less has not changed.
SAME_SHARE = 1e-10


def choose(problem: Problem, aim: Aim, budget: Budget) -> Selection:
    """Choose candidates. The same arguments and seed give the same choice on any number of cores.

    Args:
        problem: The candidates and what they cover.
        aim: The limits, any target, and any earlier choice.
        budget: How long to search. After Stop or the deadline, the choice is at least the greedy one.
    """
    chooser = _Chooser(problem, aim, budget)
    return chooser.selection(chooser.keeping() if aim.keep else chooser.run(aim.start))


class _Chooser:
    """One problem and one aim. A choice is a list of rows that are all on air, with the pinned ones first."""

    def __init__(self, problem: Problem, aim: Aim, budget: Budget) -> None:
        self.problem = problem
        self.aim = aim
        self.budget = budget
        self.packing = Packing(problem, len(aim.limits.types))
        self.everyone = np.argsort(-self.packing.packed.alone, kind="stable").astype(np.int64)
        self.pinned = set(aim.pinned)
        self.whole = self.packing.unit * problem.weights.sum()
        self.done = 0.0
        self.count: int | None = None
        self.last_sampled = self.last_proven = -1.0
        # The most priority places that any choice has served. A target is not met with fewer.
        self.places = 0
        # The value that a trailer must add. Towards a target of people, ground is no reason to send one.
        self.least = 0.0
        self.is_in_reach = True
        # Towards a target, how many trailers annealing may add.
        self.growth = 0
        if aim.target is not None:
            if problem.weights is problem.people:
                self.least = 0.5 * self.packing.unit * fewest_people(problem.weights)
            usable = self.picked([]).tally.of_kind[self.packing.packed.kinds] > 0
            if not reaches(problem.share(None if usable.all() else np.flatnonzero(usable)), aim.target):
                self.give_up_target()

    def give_up_target(self) -> None:
        self.is_in_reach = False
        self.least = max(self.least, self.aim.least_share * self.whole)

    def picked(self, rows: Sequence[int]) -> Picked:
        return Picked(self.packing, self.aim.limits, sorted(rows, key=lambda row: row not in self.pinned))

    def share(self, picked: Picked) -> float:
        """The share that a choice serves. It is the proven one wherever that could matter."""
        sampled = picked.share()
        if self.aim.proven is None or self.aim.target is None:
            return sampled
        guess = self.last_proven + sampled - self.last_sampled
        if abs(guess - self.aim.target) > DOUBT and abs(sampled - self.last_sampled) < FAR_FROM_PROOF:
            return guess
        self.last_sampled = sampled
        self.last_proven = self.aim.proven(picked.seats())
        return self.last_proven

    def meets(self, picked: Picked) -> bool:
        self.places = max(self.places, places := picked.places())
        return self.aim.target is not None and places == self.places and reaches(self.share(picked), self.aim.target)

    def selection(self, rows: list[int]) -> Selection:
        picked = self.picked(rows)
        share = self.share(picked)
        ending: Ending = "met"
        if self.aim.target is None or not reaches(share, self.aim.target):
            limits = self.aim.limits
            kinds = self.problem.kinds[rows]
            used = np.bincount(kinds[kinds >= 0], minlength=len(limits.types))
            spare = any(limit is None or count < limit for count, limit in zip(used, limits.types, strict=True))
            ending = "little" if spare and used.sum() != limits.trailers else "limit"
        return Selection(np.array(rows, np.intp), share, picked.places(), ending)

    def run(self, start: Sequence[int]) -> list[int]:
        """The best choice that is found from a start."""
        first = self.admitted(start)
        rows = self.filled(first)
        if self.aim.target is None:
            rows = self.improved(rows, 1.0)
        else:
            if self.packing.is_joint and self.is_in_reach and self.selection(rows).ending == "little":
                # All the candidates together cover enough, but they cannot all be on air, or have too little room.
                self.give_up_target()
                rows = self.filled(first)
            rows = self.fewest(rows)
        return self.filled(self.pruned(self.for_ground(rows)))

    def keeping(self) -> list[int]:
        """The earlier choice with the best additions; or with the fewest moves that meet a target or serve a place."""
        kept = self.admitted(self.aim.keep)
        if not set(self.aim.keep) <= set(kept):
            kept = self.best_of_earlier(kept)
        kept = self.pruned(kept, to_target=False)
        self.pinned |= set(kept)
        rows = self.run(self.aim.start)
        self.pinned = set(self.aim.pinned)
        rows = self.pruned(rows)
        picked = self.picked(rows)
        lacks_target = self.aim.target is not None and self.is_in_reach and not self.meets(picked)
        places = self.problem.places
        lacks_place = bool(places) and picked.places() < self.problem.table.covered()[places].sum()
        if not rows or not (lacks_target or lacks_place):
            return rows
        whole = self.packing
        usual = min(np.median(picked.losses()), whole.strongest)
        moved = rows
        for staying in STAYING if lacks_target else STAYING[:1]:
            costs = whole.packed.costs.copy()
            costs[list(self.aim.keep)] -= staying * usual
            self.packing = whole.with_costs(costs)
            moved = self.improved(moved, COUNT_SHARE)
            if self.picked(moved).places() > picked.places():
                rows = moved
            if lacks_target and self.meets(self.picked(moved)):
                rows = moved
                break
        self.packing = whole
        return self.pruned(rows)

    def best_of_earlier(self, kept: list[int]) -> list[int]:
        """The earlier masts that stay when there is no room, or no backhaul, for all."""
        rows = np.unique([*self.aim.pinned, *self.aim.keep])
        pinned, start = (tuple(np.searchsorted(rows, some).tolist()) for some in (self.aim.pinned, kept))
        budget = replace(self.budget, share=self.budget.share / 10)
        found = choose(self.problem.take(rows), Aim(limits=self.aim.limits, pinned=pinned, start=start), budget)
        return rows[found.rows].tolist()

    def on_air(self, rows: Sequence[int]) -> Picked:
        """Some rows, less those that have no backhaul."""
        picked = self.picked(rows)
        while len(lit := picked.on_air()) < len(picked.rows):
            picked = self.picked(lit)
        return picked

    def admitted(self, rows: Sequence[int]) -> list[int]:
        """The pinned rows and some others, as far as they are on air. If there is no room for all, the best."""
        wished = list(dict.fromkeys([*sorted(self.pinned), *rows]))
        if not self.picked(wished).is_overdrawn:
            return self.on_air(wished).rows
        picked = self.on_air(sorted(self.pinned))
        while picked.add_best(np.array(wished, np.int64), 0.0):
            pass
        return picked.rows

    def filled(self, rows: list[int]) -> list[int]:
        """A choice and its greedy additions: trailers until the target is met, and every repair that adds something."""
        picked = self.picked(rows)
        # Towards a target, repairs cost nothing, so they go first.
        while self.aim.target is not None and picked.add_best(self.everyone, np.inf):
            pass
        # Once it is met, a trailer is sent only for a priority place.
        for_place = 1.01 * self.packing.strongest if self.problem.places else np.inf
        missing = self.missing(picked)
        while added := picked.add_best(self.everyone, self.least if missing > 0 else for_place):
            missing -= added
            # Values are near enough to say when the exact share is worth working out.
            if missing < 0.01 * self.whole:
                missing = self.missing(picked)
        return picked.rows

    def missing(self, picked: Picked) -> float:
        """The value that a choice lacks to meet the target."""
        if self.aim.target is None:
            return np.inf
        share = self.share(picked)
        return 0.0 if reaches(share, self.aim.target) else (self.aim.target - share) * self.whole

    def pruned(self, rows: list[int], *, to_target: bool = True) -> list[int]:
        """A choice less the masts that add too little, and the trailers that the target is met without."""
        picked = self.picked(rows)
        staying = set(self.pinned)
        while (idle := self.idlest(picked, staying)) is not None:
            if self.proves_useful(picked.rows, idle):
                staying.add(idle)
            else:
                picked = self.without(picked.rows, idle)
        while to_target and self.meets(picked) and (weakest := self.weakest_trailer(picked)) is not None:
            rest = self.without(picked.rows, weakest)
            if not self.meets(rest):
                break
            picked = rest
        return picked.rows

    def idlest(self, picked: Picked, staying: set[int]) -> int | None:
        """A mast that adds nothing, or a new trailer that adds too little. Trailers go before repairs."""
        seats = picked.seats()
        losses = picked.losses()
        is_new_trailer = picked.is_trailer & ~np.isin(seats, self.aim.keep)
        is_idle = (losses <= is_new_trailer * self.least) & ~np.isin(seats, list(staying))
        order = np.lexsort((losses, ~picked.is_trailer))
        return next((picked.rows[seat] for seat in order if is_idle[seat]), None)

    def weakest_trailer(self, picked: Picked) -> int | None:
        free = picked.is_trailer & ~np.isin(picked.seats(), list(self.pinned))
        return picked.rows[np.argmin(np.where(free, picked.losses(), np.inf))] if free.any() else None

    def without(self, rows: list[int], row: int) -> Picked:
        return self.on_air([other for other in rows if other != row])

    def proves_useful(self, rows: list[int], row: int) -> bool:
        """Whether an earlier mast that covers no point alone still covers something between the points."""
        if self.aim.proven is None or row not in self.aim.keep:
            return False
        chosen = np.array(rows, np.intp)
        return self.aim.proven(chosen) - self.aim.proven(chosen[chosen != row]) > SAME_SHARE

    def fewest(self, rows: list[int]) -> list[int]:
        """Improve a choice, and while it meets the target, try with one trailer fewer."""
        best = rows = self.pruned(rows)
        while True:
            has_met = self.meets(self.picked(best))
            if has_met:
                self.count = self.trailers(best)
            # Until it is met, a repair may have to go elsewhere and leave its people to one more trailer.
            self.growth = int(not has_met)
            rows = self.improved(rows, COUNT_SHARE)
            self.growth = 0
            if self.meets(self.picked(rows)):
                best = self.pruned(rows)
            elif not has_met:
                return self.filled(rows)
            elif self.trailers(rows) < self.trailers(best):
                return best
            weakest = self.weakest_trailer(self.picked(best))
            if weakest is None:
                return best
            rows = self.without(best, weakest).rows

    def trailers(self, rows: list[int]) -> int:
        return int((self.problem.kinds[rows] >= 0).sum())

    def for_ground(self, rows: list[int]) -> list[int]:
        """With people, a choice that reaches as many and covers more ground."""
        if set(rows) <= self.pinned or self.problem.weights is self.problem.ground or not self.problem.ground.any():
            return rows
        ground = Packing(replace(self.problem.take(np.array(rows)), people=None), len(self.aim.limits.types))
        losses = Picked(ground, self.aim.limits, range(len(rows))).losses(with_fed=False)
        scale = float(np.median(np.minimum(losses, ground.strongest)))
        found = self.annealed(rows, GROUND_SHARE, scale, HOT[0] * scale)
        return rows if self.meets(self.picked(rows)) and not self.meets(self.picked(found)) else found

    def improved(self, rows: list[int], share: float) -> list[int]:
        """A choice of no more trailers that is worth no less."""
        picked = self.picked(rows)
        free = ~np.isin(picked.seats(), list(self.pinned))
        if not free.any():
            return rows
        losses = np.minimum(picked.losses(with_fed=False)[free], self.packing.strongest)
        scale = max(np.quantile(losses, 0.25), 0.1 * losses.mean())
        hottest = HOT[0] * scale
        if self.problem.places:
            hottest = PLACE_HEAT * PLACE_VALUE * self.packing.strongest
        return self.annealed(rows, share, scale, hottest)

    def annealed(self, rows: list[int], share: float, scale: float, hottest: float) -> list[int]:
        """The better of two chains that each spend a share of the work, at heats that go by the value `scale`."""
        budget = self.budget
        per_word = ROUGH_WORK_PER_WORD if self.packing.is_joint or self.problem.places else WORK_PER_WORD
        each = min(budget.share * WORK[budget.effort], per_word * len(self.problem.table.words))
        work = math.ceil(share * each * max(len(set(rows) - self.pinned), FEW) / EPOCHS)
        if not work:
            return rows
        # The number of runs is not known ahead, so each takes its share of what is left of the stage.
        part = (1 - self.done) * min(share, 0.9)
        tick = budget.control.ticker(budget.stage, self.done, part / 2, self.count)
        self.done += part
        ends = np.array([[hottest, HOT[1] * scale], [COOL[0] * scale, COOL[1] * scale]])
        heats = [np.geomspace(first, last, EPOCHS) for first, last in np.maximum(ends, 1e-300)]
        self.packing.curves  # noqa: B018 (worked out once, before the threads start)
        chains = in_parallel(partial(self.chain, rows, work, tick), heats, budget.rng.spawn(len(heats)))
        return max(chains, key=lambda chain: chain[0])[1]

    def chain(
        self, rows: list[int], work: int, tick: Callable[[float], None], heats: Floats, rng: np.random.Generator
    ) -> tuple[float, list[int]]:
        """The worth of the best choice that one chain finds, and that choice."""
        picked = self.picked(rows)
        picked.gains()
        if self.aim.target is not None:
            picked.tally.spare[TRAILERS] = min(picked.tally.spare[TRAILERS], self.growth)
        seats = picked.seats(SPARE_SEATS if self.packing.is_joint else self.growth)
        pinned = len(self.pinned.intersection(rows))
        walk = Walk(seats, pinned, seats.copy(), np.empty(TRIES, np.int64), np.empty(TRIES))
        behind = 0.0
        price = 1.0
        for heat in heats:
            # In pieces, so that Stop is prompt however large the job.
            for left in range(work, 0, -WORK["normal"]):
                if not self.budget.control.halted():
                    picked.tally.work[0] = -min(left, WORK["normal"])
                    behind, price = anneal(picked.state, self.packing.curves, walk, behind, price, heat, rng)
            tick(1 / EPOCHS)
        best = self.on_air(walk.best[walk.best != NONE].tolist())
        return best.worth(), best.rows
