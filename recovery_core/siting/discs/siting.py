"""The `Siting` of the disc model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from recovery_core.coverage.discs.model import DiscModel
from recovery_core.coverage.masts import trailer_kinds
from recovery_core.geometry.shapes import Floats
from recovery_core.once import Once
from recovery_core.plan import Options
from recovery_core.planning.discs import bounds
from recovery_core.planning.discs.fleet import UNLIMITED
from recovery_core.planning.discs.outline import start_numba
from recovery_core.scenario import Scenario
from recovery_core.siting.discs.full import MOST_TRAILERS
from recovery_core.siting.discs.layout import RegionLayout
from recovery_core.siting.discs.proving import Prover
from recovery_core.siting.discs.search import DiscSearch
from recovery_core.siting.discs.translation import Translation
from recovery_core.siting.job import Job
from recovery_core.siting.refusing import too_many
from recovery_core.siting.request import Choice, Request
from recovery_core.siting.spots import Field

# Kept back from a time limit for each trailer's proof.
PROOF_S = 0.004


class DiscSiting:
    """Chooses sites and repairs for one scenario's discs.

    Attributes:
        layout: Gives the planner's task; None if there is no gap.
    """

    def __init__(self, model: DiscModel) -> None:
        self.model = model
        self.layout = Once(self._lay_out)
        self._full_bound = Once(self._prove_bound)

    def refuse_huge(self, options: Options) -> None:
        """See `Siting`."""
        scenario = self.model.scenario
        if options.method == "best" and _most_trailers(scenario, options) <= MOST_TRAILERS:
            return
        # The paper's methods make a full plan for each type, whatever the target.
        radius_m = min(kind.radius_m for kind in trailer_kinds(scenario).values())
        factor = (scenario.planning_radius_m / radius_m) ** 2
        if options.method == "best" and options.target and scenario.people is None:
            factor *= options.target
        # A rough count first, as drawing allowed ground for a tiny radius is itself slow.
        estimate = round(factor * sum(region.rough_count() for region in self.model.regions))
        if estimate < 1.5 * MOST_TRAILERS:
            estimate = round(factor * layout.task.estimate) if (layout := self.layout()) else 0
        if estimate <= MOST_TRAILERS:
            return
        raise too_many(estimate, f"the limit is {MOST_TRAILERS:,}", self.model, radius_m, ", and use the method best")

    def lower_bound(self, target: float | None, repairs: int) -> int:
        """See `Siting`. For a target of ground, it is what is left after the widest repairs, over a disc's area."""
        if target is None:
            return 0 if repairs else self._full_bound()
        scenario = self.model.scenario
        before = self.model.situation.before
        if before.people_uncovered:
            return 0
        widest_m = np.sort(scenario.station_radii_m[~self.model.up])[::-1][:repairs]
        left_m2 = target * before.uncovered_km2 * 1e6 - math.pi * (widest_m**2).sum()
        return max(0, math.ceil(left_m2 / (math.pi * scenario.planning_radius_m**2) - 1e-6))

    def place(self, request: Request) -> Choice:
        """See `Siting`."""
        with ThreadPoolExecutor(1) as aside:
            # Numba takes a while to start, and the geometry does not hold the GIL.
            aside.submit(start_numba)
            self.refuse_huge(request.options)
            layout = self.layout()
        if layout is None:
            return Choice()
        options = request.options
        control = request.control
        control.deadline -= PROOF_S * min(layout.task.estimate, _most_trailers(self.model.scenario, options))
        control.placed = len(request.locked)
        # The paper's stages use one core, so the other works on what the proof will need.
        with ThreadPoolExecutor(1) as aside:
            if options.target is None and not options.repairs:
                aside.submit(self._full_bound)
            aside.submit(self.model.out_of_reach)
            return self._search(layout, request).run()

    def alternates(self, request: Request, rows: Sequence[int], count: int) -> list[Floats]:
        """See `Siting`."""
        layout = self.layout()
        if layout is None:
            return [np.empty((0, 2)) for _ in rows]
        return self._search(layout, request).alternates(rows, count)

    def _search(self, layout: RegionLayout, request: Request) -> DiscSearch:
        job = Job(self.model, [Field(region.allowed_ground, region.window) for region in layout.regions], request)
        return DiscSearch(Translation(job, layout, self._full_bound), Prover(self.model, job))

    def _lay_out(self) -> RegionLayout | None:
        regions = [region for region in self.model.regions if not region.gap.is_empty]
        return RegionLayout(regions) if regions else None

    def _prove_bound(self) -> int:
        layout = self.layout()
        if layout is None or layout.task.required.is_empty:
            return 0
        if layout.task.estimate > MOST_TRAILERS:
            return bounds.by_area(layout.task.required, layout.reach)
        return bounds.lower_bound(layout.task.required, layout.task.standing, layout.reach)


def _most_trailers(scenario: Scenario, options: Options) -> int:
    """How many trailers a plan may have, locked ones included."""
    in_fleet = sum(kind.count for kind in scenario.fleet) if scenario.fleet else UNLIMITED
    return in_fleet if options.max_trailers is None else min(in_fleet, options.max_trailers)
