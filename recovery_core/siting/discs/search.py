"""The search with discs: a full plan if there is enough at hand, or else a choice among candidates, slid into place.

Discs slide only where no mast depends on another for backhaul or room.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from recovery_core.geometry.shapes import Floats
from recovery_core.plan.result import reaches
from recovery_core.planning.candidates.problem import Aim, Ending, Selection
from recovery_core.planning.candidates.table import Rows, Table
from recovery_core.planning.discs import ground
from recovery_core.planning.discs.fleet import no_sites
from recovery_core.siting.alternates import alternates
from recovery_core.siting.comparing import compared
from recovery_core.siting.discs.choosing import FIRST_SHARE, ROUND_SHARE, DiscPool
from recovery_core.siting.discs.full import full_plan, with_repairs
from recovery_core.siting.discs.proving import Prover
from recovery_core.siting.discs.translation import Translation
from recovery_core.siting.job import NEW, Candidates, joined
from recovery_core.siting.preferring import preferred
from recovery_core.siting.request import Choice
from recovery_core.siting.spots import EQUAL

# A target that leaves less than this share of the required ground takes a full plan.
ALMOST_FULL = 0.001
# Towards a target that is in reach, a trailer is sent for no less than this share of the gap.
LEAST_IN_REACH = 1e-7
# What a mast of a full plan counts for when relays are chosen. It outweighs any cost.
_MAST_KM2 = 1e6


class DiscSearch:
    """One search."""

    def __init__(self, discs: Translation, prover: Prover) -> None:
        self._discs = discs
        self._prover = prover
        self._job = job = discs.job
        self._of_people = bool(job.model.situation.before.people_uncovered)
        has_capacity = self._of_people and any(np.isfinite(kind.capacity) for kind in job.types)
        self._is_joint = job.scenario.counts_backhaul or has_capacity
        self._has_capacity = has_capacity

    @cached_property
    def pool(self) -> DiscPool:
        """Candidates for the whole gap."""
        return DiscPool(self._discs, self._discs.layout.task)

    def run(self) -> Choice:
        """Choose the trailers and the repairs."""
        job = self._job
        ending: Ending = "met"
        if job.aim.target is not None:
            chosen, ending = self._for_target(job.aim.target)
        else:
            chosen, is_full = self._full()
            if is_full:
                return job.choice(self._with_extras(chosen))
            chosen = self._for_most(chosen)
        choice = job.choice(chosen, job.shortfall(ending))
        if not self._discs.run.is_best:
            return choice
        return compared(self.pool, self.pool, chosen, choice)

    def alternates(self, rows: Sequence[int], count: int) -> list[Floats]:
        """See `Siting`."""
        return alternates(self.pool, self.pool, rows, count, lambda site, kind: joined([]))

    def _full(self) -> tuple[Candidates, bool]:
        """A full plan and True; or else False, with any such plan that was tried and takes too much."""
        job = self._job
        standing = with_repairs(self._discs)
        if standing is None:
            return joined([]), False
        chosen, fits = full_plan(self._discs, standing, job.first[job.first["kind"] >= 0])
        if fits and job.scenario.counts_backhaul:
            return self._with_relays(chosen)
        if fits:
            chosen = self._discs.better_placed(chosen, 0.0, is_full=True)
        return chosen, fits

    def _with_relays(self, full: Candidates) -> tuple[Candidates, bool]:
        """A full plan with the fewest relays that put all of it on air, and whether they do."""
        pool = self.pool
        pool.stock()
        rows = pool.add(full)
        # A deployed trailer that covers nothing of the gap needs no relay.
        covers_some = np.diff(pool.table.take(rows).starts) > 0
        needed = rows[covers_some | ~np.isin(rows, self._job.aim.pinned)]
        # Each mast of the plan is a point to cover, and nothing else is.
        table = Table.of_pairs(needed, np.arange(len(needed)), (len(pool.candidates), len(needed)))
        problem = replace(pool.without_ground(with_people=False), table=table, ground=np.full(len(needed), _MAST_KM2))
        problem = replace(problem, places=range(0), margins=range(0), capacities=None)
        aim = replace(self._job.aim, target=1.0, least_share=0.0, keep=(*self._job.aim.keep, *rows.tolist()))
        found = pool.choose(aim, (), ROUND_SHARE, "Finding relays", problem)
        return pool.candidates[found.rows], found.ending == "met"

    def _with_extras(self, full: Candidates) -> Candidates:
        """Spend what a full plan leaves: trailers on people and priority places, and repairs on anything."""
        job = self._job
        is_limited = self._discs.fleet(full).is_limited
        for_people = self._has_capacity or (self._of_people and is_limited and self._discs.run.is_best)
        has_repairs = any(own.stations for own in job.given)
        if not (for_people or has_repairs or job.dark_places.any()):
            return full
        pool = self.pool
        if for_people or job.dark_places.any():
            pool.stock()
        rows = pool.add(full)
        # An earlier trailer that has moved is in the plan already.
        keep = tuple(row for row in job.aim.keep if row not in full["origin"])
        limits = job.aim.limits
        if for_people or job.dark_places.any():
            aim = Aim(limits=limits, target=None if is_limited else 1.0, pinned=tuple(rows.tolist()), keep=keep)
            problem = pool.without_ground(with_people=for_people)
            rows = pool.choose(aim, (), FIRST_SHARE, "Reaching people", problem).rows
        if has_repairs:
            limits = replace(limits, trailers=int((pool.candidates["kind"][rows] >= 0).sum()))
            aim = Aim(limits=limits, pinned=tuple(rows.tolist()), keep=keep)
            rows = pool.choose(aim, (), FIRST_SHARE * self._discs.run.is_best, "Choosing repairs").rows
        return pool.candidates[rows]

    def _for_most(self, too_many: Candidates) -> Candidates:
        """The best use of too little. A full plan that takes `too_many` trailers may give a start."""
        job = self._job
        discs = self._discs
        aim = job.aim
        if not discs.fleet(joined([])).is_limited:
            # Only backhaul can keep so many from a full plan. They end where one more would add too little.
            aim = replace(aim, target=1.0)
        too_many["origin"][too_many["kind"] >= 0] = NEW
        found = self._chosen(aim, joined([]) if self._of_people or aim.keep else too_many)
        if self._is_joint or not discs.run.is_best:
            return self.pool.candidates[found.rows]
        loose = self.pool.for_ground_alone(found.rows)
        standing = self.pool.candidates[np.setdiff1d(found.rows, loose)]
        with job.request.control.counting(placed=int((standing["kind"] >= 0).sum())):
            start = discs.discs(self.pool.candidates[loose])
            sites = ground.most(discs.task(standing), discs.fleet(standing), discs.run, start)
        return discs.better_placed(joined([standing, discs.new(sites, standing)]), EQUAL, is_full=False)

    def _for_target(self, target: float) -> tuple[Candidates, Ending]:
        """The fewest trailers that meet a target, or the best try and why it ends there."""
        discs = self._discs
        aim = self._job.aim
        is_in_reach = target <= self._prover.reachable() + 1e-9
        if is_in_reach and not self._is_joint:
            aim = replace(aim, least_share=0.0)
        found = self._chosen(aim, joined([]))
        if found.ending == "little" and not discs.run.is_best:
            # The paper's plans end at the required ground, and a target may lie beyond it.
            self.pool.stock()
            found = self.pool.choose(self._proving(aim), found.rows, 0, "Choosing sites")
        chosen = self.pool.candidates[found.rows]
        if self._is_joint:
            return chosen, found.ending
        if not self._of_people and (discs.run.is_best or found.ending == "little"):
            chosen = self._slid(found, target, max(aim.least_share, LEAST_IN_REACH))
        if is_in_reach and not self._meets(chosen, target) and discs.fleet(chosen).count:
            chosen = self._from_full_plan(chosen, aim, target)
        if not self._meets(chosen, target):
            ending: Ending = "little" if discs.fleet(chosen).count else "limit"
            return discs.better_placed(chosen, EQUAL, is_full=False), ending
        chosen = self._trimmed(chosen, aim)
        for give in EQUAL, 0.0:
            moved = discs.better_placed(chosen, give, is_full=target == 1 and not self._of_people)
            if self._meets(moved, target):
                return moved, "met"
        return chosen, "met"

    def _chosen(self, aim: Aim, start: Candidates) -> Selection:
        """The choice among candidates. For ground alone it is greedy, as sliding then does far better."""
        job = self._job
        pool = self.pool
        if not self._discs.run.is_best:
            if len(start) and len(job.types) == 1:
                pool.add(start)
            else:
                pool.stock_as_in_paper(self._discs.task(job.first[list(aim.pinned)]))
            return pool.choose(self._proving(aim), (), 0, "Choosing sites")
        pool.stock()
        closely = self._of_people or self._is_joint or bool(job.dark_places.any())
        if not closely and not aim.keep and not any(own.stations for own in job.given):
            return pool.choose(aim, pool.add(start), 0, "Choosing sites")
        aim = self._proving(aim)
        found = pool.searched(aim, start, "Reaching people" if self._of_people else "Choosing sites", closely=closely)
        return replace(found, rows=preferred(pool, pool, found.rows, proven=aim.proven)) if closely else found

    def _proving(self, aim: Aim) -> Aim:
        """An aim whose shares are put to the proof."""

        def proven(rows: Rows) -> float:
            share = self._prover.share(self.pool.candidates[rows])
            if self._has_capacity:
                share -= self.pool.picked(rows).faults().unserved / self.pool.points.people.sum()
            return share

        return replace(aim, proven=proven)

    def _meets(self, chosen: Candidates, target: float) -> bool:
        return reaches(self._prover.share(chosen), target)

    def _slid(self, found: Selection, target: float, least_share: float) -> Candidates:
        """A choice for a target of ground, with its loose trailers planned anew by sliding."""
        discs = self._discs
        standing = self.pool.candidates[np.setdiff1d(found.rows, self.pool.for_ground_alone(found.rows))]
        whole = discs.layout.task.gap.area

        def lacks(sites: Floats) -> float:
            share = self._prover.share(joined([standing, discs.new(sites, standing)]))
            return min((target - share) * whole, 0.0) if reaches(share, target) else (target - share) * whole

        task = discs.task(standing)
        if least_share == LEAST_IN_REACH and lacks(no_sites()) > (1 - ALMOST_FULL) * task.required.area > 0:
            full, fits = full_plan(discs, standing, joined([]))
            if fits:
                standing = full
                task = discs.task(standing)
        with discs.run.control.counting(placed=int((standing["kind"] >= 0).sum())):
            sites = ground.fewest(task, discs.fleet(standing), discs.run, lacks, least_share * whole)
        return joined([standing, discs.new(sites, standing)])

    def _from_full_plan(self, chosen: Candidates, aim: Aim, target: float) -> Candidates:
        """For a target of nearly everything, a choice that starts from a full plan, if that meets it."""
        discs = self._discs
        within = discs.layout.inhabited() if self._of_people else None
        full, fits = full_plan(discs, chosen[chosen["origin"] != NEW], joined([]), within)
        if not fits:
            return chosen
        rows = self.pool.add(full)
        found = self.pool.choose(self._proving(replace(aim, pinned=tuple(rows.tolist()), keep=())), (), 0, "")
        return self.pool.candidates[found.rows] if found.ending == "met" else chosen

    def _trimmed(self, chosen: Candidates, aim: Aim) -> Candidates:
        """A choice that meets the target, less the trailers that it does not need, and with any repairs left."""
        rows = self.pool.add(chosen)
        keep = tuple(row for row in rows.tolist() if row not in aim.pinned)
        found = self.pool.choose(self._proving(replace(aim, keep=keep)), (), 0, "Choosing sites")
        return self.pool.candidates[found.rows] if found.ending == "met" else chosen
