"""The choice among candidates for a job with discs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from recovery_core.planning.candidates.problem import Aim, Problem, Selection
from recovery_core.planning.candidates.table import Rows
from recovery_core.planning.discs import methods
from recovery_core.planning.discs.task import Task
from recovery_core.siting.discs.demand import Points
from recovery_core.siting.discs.translation import Translation
from recovery_core.siting.job import Candidates, joined
from recovery_core.siting.pool import Pool

# The shares of the effort's work for the first search, and for each round that adds candidates around its choice.
FIRST_SHARE = 0.15
ROUND_SHARE = 0.04
# How far those candidates are scattered in each round, in radii, and how many there are for each trailer and in all.
SCATTERS = (0.3, 0.1, 0.03)
SCATTERED_EACH = 600
SCATTERED = 6_000
# Links are tried between every two in range, so a round has fewer then.
SCATTERED_WITH_LINKS = 900
# Above this many masts, each gets less work.
USUAL_COUNT = 15


class DiscPool(Pool):
    """A pool on points of a task's gap and its people."""

    def __init__(self, discs: Translation, task: Task) -> None:
        self.points = Points(discs.layout, task, float(discs.sizes.min()))
        self._discs = discs
        self._is_stocked = False
        super().__init__(discs.job, self.points)

    def stock(self) -> None:
        """Add trailers all over the allowed ground, unless that is done."""
        job = self.job
        if self._is_stocked or not job.at_hand:
            return
        self._is_stocked = True
        discs = self._discs
        everywhere = [
            discs.at(self.points.worth_trying(discs.sizes[kind], job.request.rng), kind) for kind in job.at_hand
        ]
        self.add(joined([*everywhere, job.offers()]))
        # So that everyone who can be reached has a candidate.
        missed = ~self.table.covered()[: len(self.points.xy)] & (self.points.people > 0)
        self.add(discs.at(self.points.xy[missed], max(job.at_hand, key=lambda kind: discs.sizes[kind])))
        self.thin()

    def stock_as_in_paper(self, task: Task) -> None:
        """Add the sites of the method's full plan for each type."""
        discs = self._discs
        for kind in self.job.at_hand if discs.layout.has_ground else ():
            size = discs.sizes[kind]
            self.add(discs.at(methods.full(methods.within_reach(task, size), discs.run) * size, kind))

    def searched(self, aim: Aim, start: Candidates, stage: str, *, closely: bool) -> Selection:
        """Choose. Do it `closely` where a few metres can win: choose again with more candidates around the choice."""
        found = self.choose(aim, self.add(start), 0, stage)
        if not self._discs.run.is_best:
            return found
        each = (USUAL_COUNT / max(len(found.rows) - len(aim.pinned), USUAL_COUNT)) ** 0.8
        found = self.choose(aim, found.rows, FIRST_SHARE * each, stage)
        for scatter in SCATTERS if closely else ():
            trailers = self.candidates[self.new_among(found.rows)]
            if not len(trailers) or self.job.request.control.halted():
                break
            self.add(self._scattered(trailers, scatter))
            found = self.choose(aim, found.rows, ROUND_SHARE * each, stage)
        return found

    def without_ground(self, *, with_people: bool = True) -> Problem:
        """The problem in which only priority places count, and by default people."""
        problem = self.problem
        return replace(problem, ground=0 * problem.ground, people=problem.people if with_people else None)

    def for_ground_alone(self, rows: Rows) -> Rows:
        """The new trailers of a choice, the widest first, without which the same people and places are served."""
        problem = self.problem
        matters = np.zeros(problem.table.points, bool) if problem.people is None else problem.people > 0
        matters[problem.places] = matters[problem.margins] = True
        times = np.bincount(self.table.take(rows).pairs()[1], minlength=len(matters))
        new = self.new_among(rows)
        found = []
        for row in new[np.argsort(-self._discs.sizes[self.candidates["kind"][new]], kind="stable")].tolist():
            points = self.table.take([row]).pairs()[1]
            if not matters[points][times[points] == 1].any():
                found.append(row)
                times[points] -= 1
        return np.array(found, np.intp)

    def _scattered(self, trailers: Candidates, scatter: float) -> Candidates:
        discs = self._discs
        job = self.job
        count = SCATTERED_WITH_LINKS if job.scenario.longest_link_m else SCATTERED
        centres = discs.discs(trailers)[:, :2].repeat(np.clip(count // len(trailers), 20, SCATTERED_EACH), axis=0)
        offsets = job.request.rng.normal(0, scatter, centres.shape)
        return joined([discs.at(centres + offsets * discs.sizes[kind], kind) for kind in job.at_hand])
