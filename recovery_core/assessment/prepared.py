"""A scenario with its coverage model: the one place where a model is chosen."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from recovery_core.assessment.priorities import Priorities
from recovery_core.assessment.reach import BackhaulReach
from recovery_core.backhaul.supply import Supply
from recovery_core.coverage.model import CoverageModel
from recovery_core.notices import Notice
from recovery_core.once import Once
from recovery_core.plan import model_of
from recovery_core.scenario import Scenario
from recovery_core.siting.request import Siting


class Prepared:
    """All that is worked out from a scenario before any trailer is placed. Threads may share it.

    Attributes:
        supply: Where backhaul starts, and what each failed station needs.
        up: For each station, whether it is on air.
        lasting_model: Gives the model of the network once every battery has run out.
        notices: What is odd about the scenario, though it can be planned.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.supply = Supply(scenario)
        self.up = self.supply.up
        self.model, self.siting = _model_of(scenario, self.up)
        self.lasting_model = Once(lambda: _model_of(scenario, self.supply.lasting, whole=False)[0])
        self.backhaul_reach = BackhaulReach(self.model, self.supply)
        self.priorities = Priorities(self.model)
        self.notices = (
            *self._outage_notices(),
            *self.model.situation.notices,
            *self._people_notices(),
            *self.priorities.notices(),
            *self.supply.notices(),
            *self.backhaul_reach.notices(),
        )

    def _outage_notices(self) -> list[Notice]:
        if not self.up.all():
            return []
        cause = "No station is inside the outage zones" if self.scenario.outages else "No station is down"
        remedy = "If some have failed, give an outage zone or a list of them, or mark them."
        return [Notice("none_down", "outages", f"{cause}. {remedy}")]

    def _people_notices(self) -> list[Notice]:
        if self.scenario.people is None:
            if not self.scenario.trailer_capacity and not any(kind.capacity for kind in self.scenario.fleet):
                return []
            text = "The trailers' capacity is not counted, as there is no people layer. Add one (--people)."
            return [Notice("capacity_unused", "people", text)]
        situation = self.model.situation
        everyone = float(self.scenario.people.weights.sum())
        outside = everyone - (situation.people_total or 0)
        found = []
        if outside > 1e-4 * everyone:
            text = f"{outside:,.0f} of {everyone:,.0f} people are outside the area, and are not counted."
            found.append(Notice("outside_area", "people", text))
        if situation.before.uncovered_km2 and not situation.before.people_uncovered:
            text = "Nobody in the people layer is without coverage, so trailers are ranked by ground."
            found.append(Notice("nobody_uncovered", "people", text))
        return found


def _model_of(scenario: Scenario, up: NDArray[np.bool_], *, whole: bool = True) -> tuple[CoverageModel, Siting]:
    """Each model is imported only when it is used, as each takes a while to load."""
    if model_of(scenario) == "terrain":
        from recovery_core.coverage.terrain.model import TerrainModel
        from recovery_core.siting.terrain.siting import TerrainSiting

        terrain = TerrainModel(scenario, up, whole=whole)
        return terrain, TerrainSiting(terrain)

    from recovery_core.coverage.discs.model import DiscModel
    from recovery_core.siting.discs import DiscSiting

    discs = DiscModel(scenario, up)
    return discs, DiscSiting(discs)
