"""The `Siting` of the disc model."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from recovery_core.coverage.discs.model import DiscModel
from recovery_core.coverage.masts import trailer_kinds
from recovery_core.errors import InputError
from recovery_core.once import Once
from recovery_core.plan import Options
from recovery_core.planning.discs import bounds, deciding, targets
from recovery_core.planning.discs.deciding import MOST_TRAILERS
from recovery_core.planning.discs.fleet import Search
from recovery_core.planning.discs.outline import start_numba
from recovery_core.siting.discs.layout import Layout
from recovery_core.siting.discs.shares import target_of
from recovery_core.siting.discs.translation import Translation, most_trailers
from recovery_core.siting.request import Choice, Request
from recovery_core.units import format_area, format_length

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
        if options.method == "best" and most_trailers(scenario, options) <= MOST_TRAILERS:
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
        gap = format_area(self.model.situation.before.uncovered_km2)
        cause = "Was a larger unit meant, such as km for m?"
        if radius_m >= 500:
            cause = "Is the area, or the list of failed stations, larger than meant?"
        raise InputError(
            f"This job would need about {round(estimate, 2 - len(str(estimate))):,} trailers, and the limit is "
            f"{MOST_TRAILERS:,}: the gap is {gap}, and a trailer reaches {format_length(radius_m)}. "
            f"{cause} If all is right, say how many trailers there are (--max-trailers), and use the method best."
        )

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
        control.deadline -= PROOF_S * min(layout.task.estimate, most_trailers(self.model.scenario, options))
        control.placed = len(request.locked)
        job = Translation(self.model, layout, request)
        # The paper's stages use one core, so the other works on what the proof will need.
        with ThreadPoolExecutor(1) as aside:
            if options.target is None and not options.repairs:
                aside.submit(self._full_bound)
            aside.submit(self.model.out_of_reach)
            search = Search(options, request.rng, control, lambda: self._full_bound() - len(request.locked))
            if options.target is None:
                return job.choice(deciding.plan(job.blank, job.earlier, search))
            return job.choice(*targets.meet(job.blank, job.earlier, target_of(job, options.target), search))

    def _lay_out(self) -> Layout | None:
        regions = [region for region in self.model.regions if not region.gap.is_empty]
        return Layout(regions) if regions else None

    def _prove_bound(self) -> int:
        layout = self.layout()
        if layout is None or layout.task.required.is_empty:
            return 0
        if layout.task.estimate > MOST_TRAILERS:
            return bounds.by_area(layout.task.required, layout.reach)
        return bounds.lower_bound(layout.task.required, layout.task.standing, layout.reach)
