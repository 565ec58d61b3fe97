"""`survey`: the state of a scenario before any trailer is placed."""

from __future__ import annotations

from functools import cached_property

from recovery_core.assessment import access, batteries
from recovery_core.assessment.air import OnAir
from recovery_core.assessment.prepared import Prepared
from recovery_core.plan import Outlook, traits_of
from recovery_core.scenario import Scenario


class Survey:
    """The state of a scenario before any trailer is placed. Make one with `survey`; threads may share it.

    Attributes:
        scenario: The job.
        model: What gave the figures: "discs" or "terrain".
        traits: What that model can tell.
        station_up: For each station, whether it works, after outage zones and marks.
        area: The area as given, in longitude and latitude; empty for the default area.
        gap: What no working station covers, likewise.
        area_km2: The size of the area.
        people_total: People in the area; None without a people layer.
        before: The coverage that the working stations give.
        lost_km2: The part of the gap that failed stations covered.
        lost_people: The people in that part; None without a people layer.
        station_coverage: Over terrain, the ground that the working stations cover; with discs, empty.
        prediction: Over terrain, how firm the figures are; with discs, None.
        priorities: The state of each priority place under the working stations.
        notices: What the planner should know about the scenario.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._prepared = Prepared(scenario)
        situation = self._prepared.model.situation
        self.scenario = scenario
        self.model = self._prepared.model.name
        self.traits = traits_of(scenario)
        self.station_up = self._prepared.up
        self.area = situation.area
        self.gap = situation.gap
        self.area_km2 = situation.area_km2
        self.people_total = situation.people_total
        self.before = situation.before
        self.lost_km2 = situation.lost_km2
        self.lost_people = situation.lost_people
        self.station_coverage = situation.station_coverage
        self.prediction = situation.prediction
        self.priorities = self._prepared.priorities.under()
        self.notices = (*self._prepared.notices, *access.notices(self._prepared))

    @cached_property
    def outlook(self) -> Outlook | None:
        """What the stations on battery will take with them; None if none is on battery."""
        air = OnAir(self._prepared, (), ())
        return batteries.outlook(air, air.ids(()))


def survey(scenario: Scenario) -> Survey:
    """Work out a scenario's gap.

    Args:
        scenario: The job.

    Returns:
        The gap and its figures. Pass this to `solve` or `check`, to save working them out each time.

    Raises:
        InputError: The scenario has no ground to serve, its area is far from its stations or too wide, or its
            terrain lacks part of the area.
    """
    return Survey(scenario)


def prepared_of(job: Scenario | Survey) -> Prepared:
    """The working parts that a survey keeps from the public."""
    return job._prepared if isinstance(job, Survey) else Prepared(job)
