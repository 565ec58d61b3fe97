"""The search over terrain: choose among many rough footprints, then among fewer and truer ones near that choice."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from recovery_core.coverage.masts import Masts
from recovery_core.coverage.terrain.cells import Rows
from recovery_core.coverage.terrain.model import TerrainModel
from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Effort
from recovery_core.planning.candidates.picked import Picked
from recovery_core.planning.candidates.problem import Aim, Selection
from recovery_core.siting.alternates import alternates
from recovery_core.siting.comparing import compared
from recovery_core.siting.job import Candidates, Job, joined
from recovery_core.siting.pool import Pool, ranked
from recovery_core.siting.preferring import preferred
from recovery_core.siting.request import Choice
from recovery_core.siting.terrain.demand import Lattice
from recovery_core.siting.terrain.drawing import SiteDrawing
from recovery_core.siting.terrain.standing import Standing

# The first choice is made on a lattice with about this many points to the narrowest radius.
_ROUGH_POINTS = 15
# A gap of fewer cells than this is quick enough without a rougher lattice.
_FEW_CELLS = 10_000
# How often at most more sites are fetched for a target that the exact footprints miss.
_MOST_TOP_UPS = 12
# A plan of up to this many masts is tried again with one fewer at any effort: it is quick, and one is a large share.
_FEW_TRAILERS = 16
# The directions in which a crew is imagined to park off.
_AZIMUTHS = np.array([0.0, 90.0, 180.0, 270.0])


@dataclass(frozen=True)
class _Work:
    """How much an effort does for each trailer.

    Attributes:
        reaches: In radii, how far around the choice each round of swept footprints looks.
        across: It tries about this many by this many sites around each.
        stand_ins: How many stand-ins pass from the rough pool to the fine one.
        finalists: How many pass from the fine pool to the exact one.
        nudges: In cells, how far each round of exact footprints moves a site.
        retries: How often a target that is met is tried again from the start, with one trailer fewer.
        listed: Up to this many listed sites all get exact footprints.
    """

    reaches: tuple[float, ...]
    across: int
    stand_ins: int
    finalists: int
    nudges: tuple[float, ...]
    retries: int
    listed: int


_WORK: dict[Effort, _Work] = {
    "quick": _Work((0.14,), 5, 8, 3, (), 0, 200),
    "normal": _Work((0.25, 0.12, 0.12), 7, 30, 10, (0.4, 0.2), 1, 1000),
    "thorough": _Work((0.3, 0.2, 0.12, 0.12), 10, 100, 30, (0.6, 0.4, 0.2, 0.1), 3, 2000),
}


class TerrainSearch:
    """One search.

    Attributes:
        rough: Sites all over the allowed ground, with swept footprints on a lattice of every few cells.
        fine: Those near the first choice, with swept footprints on the cells.
        exact: The best of those, with the model's own footprints.
    """

    def __init__(self, job: Job, model: TerrainModel, standings: Sequence[Standing]) -> None:
        self._job = job
        self._model = model
        self._drawing = SiteDrawing(job, model, standings)
        self._options = job.request.options
        self._control = job.request.control
        self._work = _WORK[self._options.effort]
        self._aim = job.aim
        spots = sum(len(standing.xy) for standing in standings) * len(job.at_hand)
        self._is_short_list = spots <= self._work.listed and all(standing.is_list for standing in standings)
        self._samples = Lattice(model.landscape, model.gap, 1, exact=True)
        self.fine = Pool(job, Lattice(model.landscape, model.gap, 1))
        self.exact = Pool(job, self._samples)

    def run(self) -> Choice:
        """Choose the trailers and the repairs."""
        job = self._job
        landscape = self._model.landscape
        stride = max(1, round(job.radii_m.min() / _ROUGH_POINTS / landscape.cell_m))
        lattice = Lattice(landscape, self._model.gap, stride if self._model.gap.sum() > _FEW_CELLS else 1)
        self.rough = Pool(job, lattice)
        if self._options.method == "best":
            found = self._by_the_best()
            rows = preferred(self.fine, self.exact, found.rows, parking=self._lost_by_parking)
        else:
            found = self._by_the_paper(lattice)
            rows = found.rows
        chosen = self.exact.candidates[rows]
        return compared(self.rough, self.exact, chosen, job.choice(chosen, job.shortfall(found.ending)))

    def alternates(self, rows: Sequence[int], count: int) -> list[Floats]:
        """See `Siting`."""

        def nearby(site: np.void, kind: int) -> Candidates:
            return joined([self._drawing.around(site, kind, radii, 6) for radii in (0.15, 0.5)])

        return alternates(self.fine, self.exact, rows, count, nearby)

    def _by_the_best(self) -> Selection:
        self._drawing.vantage_points(self.rough)
        found = self._topped_up(self._refined(self._first_choice(0.3)))
        trailers = int((self.exact.candidates["kind"][found.rows] >= 0).sum())
        for _ in range(self._work.retries + _FEW_TRAILERS // max(trailers, 1)):
            fewer = self._with_one_fewer(found)
            if fewer is None:
                break
            found = fewer
        return found

    def _by_the_paper(self, lattice: Lattice) -> Selection:
        if self._options.method == "greedy":
            self._drawing.vantage_points(self.rough)
        else:
            self._drawing.as_in_paper(self.rough, lattice)
        found = self._settled(self._passed(self.rough, self._first_choice(0), self.exact, 0))
        if found.ending == "little" and self._options.target:
            # That the sites which a method drew fall short does not show that the target is out of reach.
            self._drawing.vantage_points(self.rough)
        return self._topped_up(found)

    def _first_choice(self, share: float) -> Selection:
        found = self.rough.choose(self._aim, (), share, "Choosing sites")
        if found.ending == "met":
            # The later pools are small, so that one of them falls short does not show that the target cannot be met.
            self._aim = replace(self._aim, least_share=0.0)
        return found

    def _refined(self, found: Selection) -> Selection:
        """From a choice in the rough pool to a better one in the exact pool."""
        work = self._work
        if self._is_short_list:
            rows = self.exact.add(self.rough.candidates[found.rows])
            self.exact.add(self.rough.candidates, stage="Checking every site path by path")
            return self.exact.choose(self._aim, rows, 0.3, "Choosing sites")
        rows = self._passed(self.rough, found, self.fine, work.stand_ins)
        for radii in work.reaches:
            sites = self.fine.candidates[self.fine.new_among(rows)]
            around = [self._drawing.around(site, site["kind"], radii, work.across) for site in sites]
            self.fine.add(joined(around), stage="Trying sites nearby")
            found = self.fine.choose(self._aim, rows, 0.05, "Refining the sites")
            rows = found.rows
        rows = self._passed(self.fine, found, self.exact, work.finalists)
        found = self.exact.choose(self._aim, rows, 0.03, "Checking the best sites path by path")
        for cells in work.nudges:
            beside = partial(self._drawing.beside, distance_m=cells * self._model.landscape.cell_m)
            sites = self.exact.candidates[self.exact.new_among(found.rows)]
            self.exact.add(joined(list(map(beside, sites))), stage="Nudging the sites")
            found = self.exact.choose(self._aim, found.rows, 0.02, "Nudging the sites")
        return found

    def _with_one_fewer(self, found: Selection) -> Selection | None:
        """A choice that meets the target with fewer trailers than one that does, if the search finds one."""
        chosen = self.exact.candidates[found.rows]
        count = int((chosen["kind"] >= 0).sum())
        if found.ending != "met" or count < 2 or self._aim.keep or self._control.halted():
            return None
        whole = self._aim
        self._aim = replace(whole, limits=replace(whole.limits, trailers=count - 1), target=None)
        fewer = self._refined(self.rough.choose(self._aim, self.rough.add(chosen), 0.3, "Trying one trailer fewer"))
        self._aim = replace(self._aim, target=whole.target)
        fewer = self._settled(fewer.rows)
        self._aim = whole
        return fewer if fewer.ending == "met" and fewer.places >= found.places else None

    def _topped_up(self, found: Selection) -> Selection:
        """Fetch more sites for as long as the exact pool, and not the fleet, is what limits a choice."""
        for _ in range(_MOST_TOP_UPS):
            if found.ending != "little":
                return found
            count = _reserve_count(len(found.rows))
            self.exact.add(self._reserves(self.rough, self.rough.add(self.exact.candidates[found.rows])))
            self.exact.add(self._drawing.by_the_uncovered(self.exact, self._samples, found.rows, count))
            more = self._settled(found.rows)
            if more.share <= found.share:
                break
            found = more
        self._aim = replace(self._aim, least_share=self._job.aim.least_share)
        return self._settled(found.rows)

    def _settled(self, start: Rows) -> Selection:
        """A choice in the exact pool, with what it lacks added greedily and what it can spare taken away."""
        return self.exact.choose(self._aim, start, 0, "Choosing sites")

    def _passed(self, source: Pool, found: Selection, to: Pool, each: int) -> Rows:
        """Add a choice to the next pool, with stand-ins for each trailer and some reserves. Return its rows there."""
        rows = to.add(source.candidates[found.rows])
        if each and not self._control.halted():
            picked = source.picked(found.rows)
            free = source.new_among(found.rows)
            pairs = zip(free.tolist(), source.nearby(free, 1.0), strict=True)
            stand_ins = [source.candidates[ranked(picked, row, near)[0][:each]] for row, near in pairs]
            to.add(joined([*stand_ins, self._reserves(source, found.rows)]), stage="Comparing the best sites")
        return rows

    def _reserves(self, pool: Pool, rows: Rows) -> Candidates:
        """A choice, and the trailers of each type that would be added next."""
        job = self._job
        kinds = pool.candidates["kind"][rows]
        counts = np.bincount(kinds[kinds >= 0], minlength=len(job.types))
        counts[job.at_hand] += _reserve_count(len(rows))
        limits = replace(job.aim.limits, types=tuple(counts.tolist()), trailers=None)
        aim = Aim(limits=limits, pinned=tuple(rows.tolist()))
        return pool.candidates[pool.choose(aim, (), 0, "Choosing sites").rows]

    def _lost_by_parking(self, picked: Picked, row: int, others: Rows) -> Floats:
        """The mean value that each of some sites would alone cover in a chosen one's place, and lose by parking off."""
        tolerance_m = self._job.scenario.tolerance_m
        losses = np.zeros(len(others))
        open_points = picked.open_without(row)
        for index, other in enumerate(others.tolist() if tolerance_m else ()):
            own = self.exact.table.take([other]).pairs()[1]
            own = own[open_points[own] & (own < len(self._samples))]
            wanted = np.zeros(len(self._model.landscape), bool)
            wanted[self._samples.samples(own)] = True
            masts = self._job.masts(self.exact.candidates[[other] * len(_AZIMUTHS)])
            lonlat = np.column_stack(
                GEOD.fwd(masts.lonlat[:, 0], masts.lonlat[:, 1], _AZIMUTHS, np.full(len(masts), tolerance_m))[:2]
            )
            parked = Masts(lonlat, [kind._replace(radius_m=kind.radius_m + tolerance_m) for kind in masts.types])
            kept = self._samples.table(self._model.landscape.covered(parked, wanted)).pairs()[1]
            losses[index] = picked.packing.value(own) - picked.packing.value(kept) / len(masts)
        return losses


def _reserve_count(chosen: int) -> int:
    return 4 + chosen // 2
