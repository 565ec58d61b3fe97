"""Siting trailers whose footprints are predicted from terrain."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from recovery_core.coverage.masts import trailer_kinds
from recovery_core.coverage.terrain.model import TerrainModel
from recovery_core.geometry.shapes import Floats
from recovery_core.once import Once
from recovery_core.plan import TERRAIN_TARGET, Options
from recovery_core.siting.job import Job
from recovery_core.siting.refusing import too_fine, too_many
from recovery_core.siting.request import Choice, Request
from recovery_core.siting.spots import Field
from recovery_core.siting.terrain.search import TerrainSearch
from recovery_core.siting.terrain.standing import Standing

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
        cell_m = self._model.landscape.cell_m
        if radius_m < _FEWEST_CELLS * cell_m:
            raise too_fine(cell_m, self._model, radius_m)
        # In hills, a well-placed trailer adds about as much as its disc would.
        estimate = round((options.target or TERRAIN_TARGET) * gap_km2 * 1e6 / (math.pi * radius_m**2))
        at_hand = sum(kind.count for kind in scenario.fleet) if scenario.fleet else estimate
        if min(estimate, at_hand, estimate if options.max_trailers is None else options.max_trailers) > MOST_TRAILERS:
            raise too_many(estimate, f"the limit over terrain is {MOST_TRAILERS:,}", self._model, radius_m)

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
            choice = self._search(request).run()
        if choice.shortfall and not any(len(standing.xy) for standing in self._standings()):
            return replace(choice, shortfall="No allowed ground is near enough to the gap.")
        return choice

    def alternates(self, request: Request, rows: Sequence[int], count: int) -> list[Floats]:
        """See `Siting`."""
        if not self._model.gap.any():
            return [np.empty((0, 2)) for _ in rows]
        return self._search(request).alternates(rows, count)

    def _search(self, request: Request) -> TerrainSearch:
        model = self._model
        standings = self._standings()
        fields = [Field(ground, standing.window) for ground, standing in zip(model.grounds, standings, strict=True)]
        return TerrainSearch(Job(model, fields, request), model, standings)

    def _stand(self) -> list[Standing]:
        model = self._model
        radius_m = max(kind.radius_m for kind in trailer_kinds(model.scenario).values())
        regions = zip(model.landscape.by_region(model.gap), model.spots(), strict=True)
        return [Standing(region, spots, gap, radius_m) for (region, gap), spots in regions]
