"""The search over terrain: choose among many rough footprints, then among fewer and truer ones near that choice."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from recovery_core.coverage.terrain.cells import Mask, Rows
from recovery_core.plan import Effort
from recovery_core.planning.candidates.choosing import choose
from recovery_core.planning.candidates.problem import REPAIR, Aim, Budget, Limits, Selection
from recovery_core.siting.terrain import drawing
from recovery_core.siting.terrain.demand import Demand
from recovery_core.siting.terrain.job import NEW, Candidates, Job
from recovery_core.siting.terrain.parking import steadiest
from recovery_core.siting.terrain.pool import Pool

# The first choice is made on a lattice with about this many points to the narrowest radius.
_ROUGH_POINTS = 15
# A gap of fewer cells than this is quick enough without a rougher lattice.
_FEW_CELLS = 10_000
# How often at most more sites are fetched for a target that the exact footprints miss.
_MOST_TOP_UPS = 12
# A plan of up to this many masts is tried again with one fewer at any effort: it is quick, and one is a large share.
_FEW_TRAILERS = 16


@dataclass(frozen=True)
class _Work:
    """How much an effort does for each trailer.

    Attributes:
        reaches: In radii, how far around the choice each round of swept footprints looks.
        across: It tries about this many by this many sites around each.
        understudies: How many stand-ins pass from the rough pool to the fine one.
        finalists: How many pass from the fine pool to the exact one.
        nudges: In cells, how far each round of exact footprints moves a site.
        retries: How often a target that is met is tried again from the start, with one trailer fewer.
    """

    reaches: tuple[float, ...]
    across: int
    understudies: int
    finalists: int
    nudges: tuple[float, ...]
    retries: int


_WORK: dict[Effort, _Work] = {
    "quick": _Work((0.14,), 5, 8, 3, (), 0),
    "normal": _Work((0.25, 0.12, 0.12), 7, 30, 10, (0.4, 0.2), 1),
    "thorough": _Work((0.3, 0.2, 0.12, 0.12), 10, 100, 30, (0.6, 0.4, 0.2, 0.1), 3),
}


class Search:
    """One search.

    Attributes:
        rough: Sites all over the allowed ground, with swept footprints on a lattice of every few cells.
        fine: Those near the first choice, with swept footprints on the cells.
        exact: The best of those, with the model's own footprints.
    """

    def __init__(self, job: Job) -> None:
        self._job = job
        self._options = job.request.options
        self._control = job.request.control
        self._work = _WORK[self._options.effort]
        self._aim = Aim(limits=job.limits, target=self._options.target, keep=job.keep)
        gap = job.model.gap
        stride = max(1, round(job.radii_m.min() / _ROUGH_POINTS / job.landscape.cell_m))
        self.rough = Pool(job, Demand(job.landscape, gap, stride if gap.sum() > _FEW_CELLS else 1))
        self.fine = Pool(job, Demand(job.landscape, gap, 1))
        self.exact = Pool(job, Demand(job.landscape, gap, 1, exact=True))

    def run(self) -> tuple[Candidates, Selection]:
        """The trailers and repairs that are chosen, and the exact pool's word on why there are no more."""
        best = self._options.method == "best"
        if best or self._options.method == "greedy":
            drawing.vantage_points(self.rough)
        else:
            drawing.as_in_paper(self.rough)
        found = self._choose(self.rough, np.empty(0, np.intp), 0.3 * best, "Choosing sites")
        if found.ending == "met":
            # The later pools are small, so that one of them falls short does not show that the target cannot be met.
            self._aim = replace(self._aim, least_share=0.0)
        if not best:
            found = self._topped_up(self._settled(self._passed(self.rough, found, self.exact, 0)))
            return self.exact.candidates[found.rows], found
        found = self._topped_up(self._refined(found))
        for _ in range(self._work.retries + _FEW_TRAILERS // max(len(found.rows), 1)):
            fewer = self._with_one_fewer(found)
            if fewer is None:
                break
            found = fewer
        return self.exact.candidates[steadiest(self.exact, found.rows, self._options.target)], found

    def _refined(self, found: Selection) -> Selection:
        """From a choice in the rough pool to a better one in the exact pool."""
        work = self._work
        rows = self._passed(self.rough, found, self.fine, work.understudies)
        for reach in work.reaches:
            self.fine.add(self._around(self.fine, rows, reach), stage="Trying sites nearby")
            found = self._choose(self.fine, rows, 0.05, "Refining the sites")
            rows = found.rows
        rows = self._passed(self.fine, found, self.exact, work.finalists)
        found = self._choose(self.exact, rows, 0.03, "Checking the best sites path by path")
        for cells in work.nudges:
            self.exact.add(self._beside(found.rows, cells * self._job.landscape.cell_m), stage="Nudging the sites")
            found = self._choose(self.exact, found.rows, 0.02, "Nudging the sites")
        return found

    def _with_one_fewer(self, found: Selection) -> Selection | None:
        """A choice that meets the target with fewer trailers than one that does, if the search finds one."""
        chosen = self.exact.candidates[found.rows]
        count = int((chosen["kind"] != REPAIR).sum())
        if found.ending != "met" or count < 2 or self._job.keep or self._control.halted():
            return None
        whole = self._aim
        self._aim = replace(whole, limits=replace(whole.limits, trailers=count - 1), target=None)
        self.rough.add(chosen)
        fewer = self._refined(self._choose(self.rough, self.rough.rows(chosen), 0.3, "Trying one trailer fewer"))
        self._aim = replace(self._aim, target=whole.target)
        fewer = self._settled(fewer.rows)
        self._aim = whole
        return fewer if fewer.ending == "met" else None

    def _topped_up(self, found: Selection) -> Selection:
        """Fetch more sites for as long as the exact pool, and not the fleet, is what limits a choice."""
        job = self._job
        for _ in range(_MOST_TOP_UPS):
            if found.ending != "little":
                return found
            points = self.exact.problem.covered(found.rows)
            covered = ~job.model.gap
            covered[self.exact.demand.samples(np.flatnonzero(points))] = True
            self.exact.add(self._reserves(self.rough, self.rough.demand.mask(covered), len(found.rows)))
            self.exact.add(drawing.by_the_uncovered(self.exact, points, _reserve_count(len(found.rows))))
            more = self._settled(found.rows)
            if more.share <= found.share:
                break
            found = more
        self._aim = replace(self._aim, least_share=None)
        return self._settled(found.rows)

    def _settled(self, start: Rows) -> Selection:
        """A choice in the exact pool, with what it lacks added greedily and what it can spare taken away."""
        return self._choose(self.exact, start, 0, "Choosing sites")

    def _choose(self, pool: Pool, start: Rows, share: float, stage: str) -> Selection:
        budget = Budget(
            effort=self._options.effort, rng=self._job.request.rng, control=self._control, share=share, stage=stage
        )
        return choose(pool.problem, replace(self._aim, start=tuple(start.tolist())), budget)

    def _passed(self, source: Pool, found: Selection, to: Pool, each: int) -> Rows:
        """Add a choice to the next pool, with stand-ins for each trailer and some reserves. Return its rows there."""
        chosen = source.candidates[found.rows]
        to.add(chosen)
        if each and not self._control.halted():
            ranked = source.understudies(found.rows, self._free(source, found.rows), 1.0)
            others = source.candidates[np.concatenate([found.rows, *(rows[:each] for rows, _ in ranked)])]
            reserves = self._reserves(source, source.problem.covered(found.rows), len(chosen))
            to.add(np.concatenate([others, reserves]), stage="Comparing the best sites")
        return to.rows(chosen)

    def _reserves(self, pool: Pool, covered: Mask, chosen: int) -> Candidates:
        """The trailers that would be added next to so many, which leave some points uncovered."""
        each = _reserve_count(chosen)
        limits = Limits(types=tuple(each * (kind in self._job.at_hand) for kind in range(len(self._job.types))))
        budget = Budget(effort="quick", rng=self._job.request.rng, control=self._control, share=0)
        return pool.candidates[choose(replace(pool.problem, fixed=covered), Aim(limits=limits), budget).rows]

    def _free(self, pool: Pool, rows: Rows) -> Rows:
        """Those of some rows that are new trailers, which may move."""
        return rows[pool.candidates["origin"][rows] == NEW]

    def _around(self, pool: Pool, rows: Rows, radii: float) -> Candidates:
        job = self._job
        found = [job.given[:0]]
        for site in pool.candidates[self._free(pool, rows)]:
            xy = job.standings[site["region"]].around(site["xy"], radii * job.radii_m[site["kind"]], self._work.across)
            found.append(job.trailers(site["region"], xy, site["kind"]))
        return np.concatenate(found)

    def _beside(self, rows: Rows, distance: float) -> Candidates:
        job = self._job
        found = [job.given[:0]]
        for site in self.exact.candidates[self._free(self.exact, rows)]:
            found.append(
                job.trailers(site["region"], job.standings[site["region"]].beside(site["xy"], distance), site["kind"])
            )
        return np.concatenate(found)


def _reserve_count(chosen: int) -> int:
    return 4 + chosen // 2
