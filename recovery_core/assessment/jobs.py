"""The record of each trailer and each repair of a plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import shapely

from recovery_core.assessment import access, uplinks
from recovery_core.assessment.air import OnAir
from recovery_core.assessment.identity import with_ids
from recovery_core.assessment.order import Rollout
from recovery_core.assessment.room import SharedDeployment
from recovery_core.coverage.model import Outcome, if_counted
from recovery_core.plan import Repair, Returning, Trailer


class Jobs:
    """A plan's trailers and repairs, in order of deployment.

    Args:
        air: The plan's backhaul.
        rollout: Its order.
        outcome: Of the masts that are on air.
        retired: Ids that no new trailer may take.

    Attributes:
        ids: Of each row of `air`.
    """

    def __init__(self, air: OnAir, rollout: Rollout, outcome: Outcome, retired: Sequence[str]) -> None:
        self._air = air
        self._rollout = rollout
        self._outcome = outcome
        self._index = {row: index for index, row in enumerate(air.lit)}
        self._numbers = {row: number for number, row in enumerate(rollout.order, 1)}
        self._elevations_m = air.prepared.model.elevations_m(air.masts.lonlat)
        rows = [row for row in rollout.order if row < len(air.sites)]
        self._sites = dict(zip(rows, with_ids([air.sites[row] for row in rows], retired), strict=True))
        self.ids = air.ids([self._sites[row] for row in sorted(rows)])

    def trailers(self, deployment: SharedDeployment) -> tuple[Trailer, ...]:
        """The trailers, with their loads from the deployment of the masts on air."""
        air = self._air
        places = access.site_access(air.prepared, air.masts.lonlat[: len(air.sites)])
        found = []
        for row, site in self._sites.items():
            fields = self._shared_fields(row) | vars(places[row])
            fields["slack_m"] = 0.0
            fields["radius_m"] += air.scenario.tolerance_m
            if row in self._index:
                fields |= deployment.load(self._index[row])
                fields["slack_m"] = float(self._outcome.slacks_m[self._index[row]])
            elif air.scenario.people is not None:
                fields["people_served"] = 0.0
            fed = replace(site, backhaul=fields["backhaul"] or "", backhaul_from=fields["backhaul_from"] or "")
            found.append(Trailer(site=fed, **fields))
        return tuple(found)

    def repairs(self) -> tuple[Repair, ...]:
        """The repairs."""
        air = self._air
        stations = air.scenario.stations
        rows = [row for row in self._rollout.order if row in air.stations]
        places = access.repair_access(air.prepared, [air.stations[row] for row in rows])
        return tuple(
            Repair(
                station=air.stations[row],
                id=self.ids[row],
                name=stations.names[air.stations[row]],
                longitude=float(air.masts.lonlat[row, 0]),
                latitude=float(air.masts.lonlat[row, 1]),
                cause=air.prepared.supply.cause(air.stations[row]),
                remedy=uplinks.remedy(air, row),
                brings_back=tuple(
                    Returning(station=air.stations[own], id=self.ids[own], footprint=self._footprint(own))
                    for own in air.returning
                    if air.job_of(own) == row
                ),
                problem=place.problem,
                clearance_m=place.clearance_m,
                enclosed=place.enclosed,
                place=place.place,
                route=place.route,
                **self._shared_fields(row),
            )
            for row, place in zip(rows, places, strict=True)
        )

    def _shared_fields(self, row: int) -> dict[str, Any]:
        """The figures that a trailer and a repair both have."""
        air = self._air
        scenario = air.scenario
        gain = self._rollout.adds(row)
        elevation_m = float(self._elevations_m[row])
        return vars(uplinks.uplink(air, row, self.ids)) | {
            "number": self._numbers[row],
            "adds_km2": gain.km2,
            "adds_people": if_counted(scenario, gain.people),
            "footprint": self._footprint(row),
            "radius_m": air.masts.types[row].radius_m,
            "height_m": air.masts.types[row].height_m if scenario.terrain or scenario.longest_link_m else None,
            "elevation_m": None if math.isnan(elevation_m) else elevation_m,
        }

    def _footprint(self, row: int) -> shapely.MultiPolygon:
        return self._outcome.footprints[self._index[row]] if row in self._index else shapely.MultiPolygon()
