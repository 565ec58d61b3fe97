"""A scenario's geometry, prepared once for any number of plans and checks."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.geometry import census, homology
from recovery_core.geometry.ground import Ground, grounds
from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats, multipolygon
from recovery_core.geometry.terrain import station_status
from recovery_core.layout import Layout
from recovery_core.plan import Coverage
from recovery_core.planning import bounds
from recovery_core.scenario import Scenario
from recovery_core.units import format_length

T = TypeVar("T")

MOST_TRAILERS = 20_000
# An area this far beyond the reach of every station was drawn, or projected, in the wrong place.
FAR_M = 100_000.0


class Survey:
    """The state of a scenario before any trailer is placed. Make one with `survey`; threads may share it.

    Attributes:
        station_up: For each station, whether it works, after outage zones and marks.
        area: The area as given, in longitude and latitude; empty for the default area.
        gap: What no working station covers, likewise.
        before: The coverage that the working stations give.
        notices: What the planner should know about the scenario.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.station_up: NDArray[np.bool_] = station_status(scenario)
        self._prepared = Prepared(scenario, self.station_up)
        regions = self._prepared.grounds
        self.area = (
            in_degrees(regions, [ground.area for ground in regions]) if scenario.area else shapely.MultiPolygon()
        )
        self.gap = in_degrees(regions, [ground.gap for ground in regions])
        self.before = self._prepared.coverage([ground.gap for ground in regions], np.empty((0, 2)))
        self.notices = tuple(self._prepared.notices(self.before))


def survey(scenario: Scenario) -> Survey:
    """Work out a scenario's gap. Pass the result to `solve` or `check` to save doing it each time."""
    return Survey(scenario)


def opened(scenario: Scenario | Survey) -> tuple[Survey, Prepared]:
    """A survey, and the working parts that it keeps from the public."""
    found = scenario if isinstance(scenario, Survey) else Survey(scenario)
    return found, found._prepared


def in_degrees(regions: list[Ground], shapes: list[shapely.MultiPolygon]) -> shapely.MultiPolygon:
    """One shape of each region, together in longitude and latitude."""
    parts = [ground.plane.unproject(shape) for ground, shape in zip(regions, shapes, strict=True)]
    return multipolygon(np.array(parts, dtype=object))


class Prepared:
    """A scenario's regions, and what is worked out from them only when first needed."""

    def __init__(self, scenario: Scenario, up: NDArray[np.bool_]) -> None:
        self.scenario, self.up = scenario, up
        self.grounds = grounds(scenario, up)
        if scenario.area:
            self.sheets = [census.given_sheet(ground.terrain, ground.area) for ground in self.grounds]
            self._refuse_distant_area()
        else:
            self.sheets = census.default_sheets(scenario.stations, scenario.station_radius_m, scenario.trailer_radius_m)
            if not self.sheets:
                raise InputError(
                    "No station covers any land, so there is no default area. Check that latitude and longitude "
                    "are not swapped, or give an area to serve (--area)."
                )
        gap_m2 = sum(ground.plane.area_m2(ground.gap) for ground in self.grounds)
        self.area_km2 = (max(sum(sheet.area_m2 for sheet in self.sheets), gap_m2) if up.any() else gap_m2) / 1e6
        people = scenario.people
        self.people_total = (
            None if people is None else sum((census.people_in(sheet, people) for sheet in self.sheets), 0.0)
        )
        self._locks = {"layout": threading.Lock(), "bound": threading.Lock()}
        self._known: dict[str, Any] = {}

    @property
    def layout(self) -> Layout | None:
        """The planner's task; None if no trailer can reach any of the gap."""

        def make() -> Layout | None:
            open_regions = [ground for ground in self.grounds if not ground.allowed.is_empty]
            return Layout(open_regions) if open_regions else None

        return self._once("layout", make)

    def lower_bound(self) -> int:
        """No fewer trailers can cover the required ground."""

        def prove() -> int:
            layout = self.layout
            if layout is None or layout.task.required.is_empty:
                return 0
            if layout.task.estimate > MOST_TRAILERS:
                return bounds.by_area(layout.task.required, layout.reach)
            return bounds.lower_bound(layout.task.required, layout.task.standing, layout.reach)

        return self._once("bound", prove)

    def networks(self, lonlat: Floats) -> list[tuple[Floats, Floats, int]]:
        """For each sheet, the centres and radii of the working discs that touch it, and how many are stations'."""
        found = []
        for sheet in self.sheets:
            up = self.up[sheet.rows]
            centres, radii = sheet.trailer_discs(lonlat, self.scenario.planning_radius_m)
            found.append((np.vstack([sheet.centres[up], centres]), np.append(sheet.radii[up], radii), int(up.sum())))
        return found

    def coverage(self, uncovered: list[shapely.MultiPolygon], lonlat: Floats) -> Coverage:
        """The figures for trailers at `lonlat` that leave a shape uncovered in each region."""
        left = list(zip(self.grounds, uncovered, strict=True))
        km2 = sum((ground.plane.area_m2(shape) for ground, shape in left), 0.0) / 1e6
        numbers = [homology.betti(centres, radii) for centres, radii, _ in self.networks(lonlat)]
        people = sum((ground.crowd.within(shape) for ground, shape in left if ground.crowd), 0.0)
        return Coverage(
            share=max(0.0, 1 - km2 / self.area_km2) if km2 else 1.0,
            uncovered_km2=km2,
            pieces=sum(pieces for pieces, _ in numbers),
            holes=sum(holes for _, holes in numbers),
            people_uncovered=None if self.scenario.people is None else people,
        )

    def notices(self, before: Coverage) -> list[str]:
        """What is odd about the scenario, though it can be planned."""
        scenario, found = self.scenario, []
        if self.up.all():
            cause = "No station is inside the outage zones" if scenario.outages else "No station is down"
            found.append(f"{cause}. If some have failed, give an outage zone or a list of them, or mark them.")
        if not any(len(sheet.rows) for sheet in self.sheets):
            found.append("No station, up or down, reaches the area. Check that it is in the right place.")
        if scenario.people is not None:
            everyone = float(scenario.people.weights.sum())
            outside = everyone - (self.people_total or 0)
            if outside > 1e-4 * everyone:
                found.append(f"{outside:,.0f} of {everyone:,.0f} people are outside the area, and are not counted.")
            if before.uncovered_km2 and not before.people_uncovered:
                found.append("Nobody in the people layer is without coverage, so trailers are ranked by ground.")
        return found

    def _once(self, name: str, make: Callable[[], T]) -> T:
        with self._locks[name]:
            if name not in self._known:
                self._known[name] = make()
            return self._known[name]

    def _refuse_distant_area(self) -> None:
        stations = self.scenario.stations
        if not len(stations) or any(len(sheet.rows) for sheet in self.sheets):
            return
        if any(len(ground.terrain.stations(ground.area.convex_hull.buffer(FAR_M))[0]) for ground in self.grounds):
            return
        plane = self.grounds[0].plane
        centre = np.broadcast_to((plane.longitude, plane.latitude), stations.lonlat.shape)
        distances = GEOD.inv(*centre.T, *stations.lonlat.T)[2]
        raise InputError(
            f"The area, around latitude {plane.latitude:.3f}, longitude {plane.longitude:.3f}, is "
            f"{format_length(distances.min())} from the nearest station ({stations.ids[distances.argmin()]}). "
            "Check that both files are of the same place, that latitude and longitude are not swapped, and that "
            "each has the right coordinate system."
        )
