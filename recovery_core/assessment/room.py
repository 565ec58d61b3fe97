"""Count only the people for whom a mast has room, and give each trailer its load."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from recovery_core.assessment.left import places_left
from recovery_core.coverage.masts import NO_MASTS, Masts
from recovery_core.coverage.model import CoverageModel, Gain, Outcome, Patch
from recovery_core.coverage.sharing import Groups, Shares
from recovery_core.plan import PlaceLeft, Remainder


class SharedDeployment:
    """A `Deployment` in which people are shared out among the masts that cover them. The masts must be on air."""

    def __init__(self, model: CoverageModel, masts: Masts) -> None:
        self._model = model
        self._masts = masts
        self._coverage = model.deployment(masts)
        self._residents = model.residents(masts)
        self._limited = bool(len(self._residents.people)) and bool(np.isfinite(masts.capacity).any())
        self._deployed = np.zeros(len(masts), bool)
        self._served = 0.0
        self._tried: dict[int, float] = {}

    def would_add(self, row: int) -> Gain:
        """See `Deployment`. The people are those who would be served besides, with all shared out anew."""
        gain = self._coverage.would_add(row)
        if not self._limited:
            return gain
        return Gain(max(self._served_with(row) - self._served, 0.0), gain.km2)

    def deploy(self, row: int) -> None:
        """See `Deployment`."""
        self._coverage.deploy(row)
        if self._limited:
            self._served = self._served_with(row)
            self._tried.clear()
        self._deployed[row] = True

    def outcome(self) -> Outcome:
        """See `Deployment`. People without room count as uncovered, though their ground is covered."""
        outcome = self._coverage.outcome()
        if not self.without_room:
            return outcome
        left = (outcome.after.people_uncovered or 0.0) + self.without_room
        return replace(
            outcome,
            after=replace(outcome.after, people_uncovered=left),
            remainders=(*outcome.remainders, Remainder(cause="no_room", area_km2=0.0, people=self.without_room)),
        )

    def load(self, row: int) -> dict[str, Any]:
        """A trailer's `people_served` and `capacity`. Those whom a station covers are left to it: it has no limit."""
        if self._model.scenario.people is None:
            return {}
        capacity = float(self._masts.capacity[row])
        return {"people_served": float(self._shares.loads[row]), "capacity": None if math.isinf(capacity) else capacity}

    @property
    def without_room(self) -> float:
        """The people who are covered, and not served."""
        # Rounded, so that whole people stay whole when a group's shortfall is spread over its points.
        return round(float(self._shares.without_room.sum()), 9)

    def places_left(self, off_air: Masts = NO_MASTS, unfed: Patch | None = None) -> tuple[PlaceLeft, ...]:
        """The places where people stay without service, given the masts and the ground that lack backhaul."""
        residents = self._residents
        covered = residents.covered_by(slice(None))
        causes = np.where(covered, "no_room", residents.causes)
        if len(off_air):
            causes = np.where(~covered & self._covered_by(off_air), "no_backhaul", causes)
        if unfed:
            causes = np.where(~covered & unfed.holds(residents.lonlat), "no_backhaul", causes)
        people = np.where(covered, self._shares.without_room, residents.people)
        left = people > 0
        return places_left(self._model.scenario, residents.lonlat[left], people[left], causes[left])

    def _covered_by(self, masts: Masts) -> np.ndarray:
        found = np.zeros(len(self._residents.people), bool)
        for row in range(len(masts)):
            found |= self._model.spare_db(masts.take([row]), self._residents.lonlat)[0] >= 0
        return found

    def _served_with(self, row: int) -> float:
        if row not in self._tried:
            in_use = self._deployed.copy()
            in_use[row] = True
            self._tried[row] = self._groups.served(np.where(in_use, self._masts.capacity, 0))
        return self._tried[row]

    @cached_property
    def _groups(self) -> Groups:
        return Groups(self._residents.covers, self._residents.people)

    @cached_property
    def _shares(self) -> Shares:
        residents = self._residents
        by_station = residents.covered_by(slice(self._masts.trailers, None))
        return Groups(residents.covers, residents.people * ~by_station).shares(self._masts.capacity)
