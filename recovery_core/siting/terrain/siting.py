"""Siting trailers whose footprints are predicted from terrain."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor

from recovery_core.coverage.masts import trailer_kinds
from recovery_core.coverage.terrain.model import TerrainModel
from recovery_core.errors import InputError
from recovery_core.once import Once
from recovery_core.plan import TERRAIN_TARGET, Options
from recovery_core.planning.candidates.problem import REPAIR, shortfall
from recovery_core.siting.request import Choice, Request
from recovery_core.siting.terrain.job import Job
from recovery_core.siting.terrain.search import Search
from recovery_core.siting.terrain.standing import Standing
from recovery_core.units import format_area, format_length

MOST_TRAILERS = 3000
# With fewer cells than this to a trailer's radius, one site cannot be told from another.
_FEWEST_CELLS = 2
# Kept back from a time limit, for the prediction of what was chosen.
_ASSESSING_S = 0.7


class TerrainSiting:
    """The `Siting` of the terrain model."""

    def __init__(self, model: TerrainModel) -> None:
        self._model = model
        self._standings = Once(self._stand)

    def refuse_huge(self, options: Options) -> None:
        """See `Siting`."""
        scenario = self._model.scenario
        gap_km2 = self._model.situation.before.uncovered_km2
        radius_m = scenario.planning_radius_m
        sizes = f"the gap is {format_area(gap_km2)}, and a trailer reaches {format_length(radius_m)}"
        cause = "Was a larger unit meant, such as km for m?"
        if radius_m >= 500:
            cause = "Is the area, or the list of failed stations, larger than meant?"
        if radius_m < _FEWEST_CELLS * self._model.landscape.cell_m:
            raise InputError(
                f"This job is too large to plan over terrain: {sizes}, which is too little for cells of "
                f"{format_length(self._model.landscape.cell_m)}. {cause} If all is right, plan smaller areas (--area)."
            )
        # In hills, a well-placed trailer adds about as much as its disc would.
        estimate = round((options.target or TERRAIN_TARGET) * gap_km2 * 1e6 / (math.pi * radius_m**2))
        at_hand = sum(kind.count for kind in scenario.fleet) if scenario.fleet else estimate
        if min(estimate, at_hand, estimate if options.max_trailers is None else options.max_trailers) > MOST_TRAILERS:
            raise InputError(
                f"This job would need about {round(estimate, 2 - len(str(estimate))):,} trailers, and the limit over "
                f"terrain is {MOST_TRAILERS:,}: {sizes}. {cause} If all is right, say how many trailers there are "
                "(--max-trailers)."
            )

    def lower_bound(self, target: float | None, repairs: int) -> int:
        """See `Siting`. Nothing is known: a site that was not tried may cover more than any that was."""
        return 0

    def place(self, request: Request) -> Choice:
        """See `Siting`."""
        self.refuse_huge(request.options)
        model = self._model
        if not model.gap.any():
            return Choice()
        request.control.placed = len(request.locked)
        request.control.deadline -= _ASSESSING_S
        with ThreadPoolExecutor(1) as aside:
            # The check will need this, and parts of the search leave a core idle.
            aside.submit(model.unreached)
            job = Job(model, self._standings(), request)
            chosen, found = Search(job).run()
        repairs = chosen["kind"] == REPAIR
        people = bool(model.situation.before.people_uncovered)
        reason = shortfall(found.ending, people=people, least_share=found.least_share)
        if reason and request.control.interrupted:
            reason = "The search was stopped before it met the target."
        elif reason and not any(len(standing.xy) for standing in job.standings):
            reason = "No allowed ground is near enough to the gap."
        return Choice(
            sites=tuple(map(job.site, chosen[~repairs])),
            repairs=tuple(chosen["origin"][repairs].tolist()),
            shortfall=reason if request.options.target else "",
        )

    def _stand(self) -> list[Standing]:
        model = self._model
        radius_m = max(kind.radius_m for kind in trailer_kinds(model.scenario).values())
        regions = zip(model.landscape.by_region(model.gap), model.spots(), strict=True)
        return [Standing(region, spots, gap, radius_m) for (region, gap), spots in regions]
