"""Which mast serves each priority place, or why none does."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from recovery_core.coverage.masts import NO_MASTS, Masts, kinds_at_hand, station_masts
from recovery_core.coverage.model import CoverageModel, Patch
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats, parts_of, thinned, touches
from recovery_core.notices import Notice, first_few
from recovery_core.plan import Darkness, Priority
from recovery_core.plan.model import traits_of
from recovery_core.scenario.positions import lonlat_of

# To learn whether any site could serve a place, sites are tried at this many steps across the reach around it.
_STEPS = 60


class Priorities:
    """A job's priority places, and what holds for them whatever the plan."""

    def __init__(self, model: CoverageModel) -> None:
        self._model = model
        self._scenario = scenario = model.scenario
        self._lonlat = lonlat_of(scenario.priorities)
        self._names = [place.name or f"Priority place {number}" for number, place in enumerate(scenario.priorities, 1)]
        self._causes: dict[int, Darkness] = {}

    def under(
        self, masts: Masts = NO_MASTS, ids: Sequence[str] = (), off_air: Masts = NO_MASTS, unfed: Patch | None = None
    ) -> tuple[Priority, ...]:
        """The state of each place under the working stations and some more masts.

        Args:
            masts: Those that are on air.
            ids: One for each of them.
            off_air: Those of the plan that lack backhaul.
            unfed: The ground that only sites with no backhaul could cover.
        """
        if not len(self._lonlat):
            return ()
        up = self._model.up[:, None]
        stations = self._scenario.stations.ids
        ids = [*stations, *ids]
        spare_db = np.vstack([np.where(up, self._stations_db, -np.inf), self._model.spare_db(masts, self._lonlat)])
        lacks_backhaul = (self._model.spare_db(off_air, self._lonlat) >= 0).sum(axis=0) > 0
        if unfed:
            lacks_backhaul |= unfed.holds(self._lonlat)
        found = []
        for index, (place, name) in enumerate(zip(self._scenario.priorities, self._names, strict=True)):
            if best := _strongest(spare_db[:, index], ids):
                spare = float(spare_db[:, index].max())
                found.append(Priority(place=place, name=name, served_by=best[0], spare_db=spare))
                continue
            cause = "no_backhaul" if lacks_backhaul[index] else self._cause(index)
            lost = "".join(_strongest(self._stations_db[:, index], stations))
            found.append(Priority(place=place, name=name, cause=cause, lost_station=lost))
        return tuple(found)

    def notices(self) -> list[Notice]:
        """Name the places for which nothing can be predicted."""
        if not len(self._lonlat) or self._judged.all():
            return []
        beyond = [self._names[index] for index in np.flatnonzero(~self._judged)]
        text = (
            "These priority places are beyond the terrain, and count as dark: {names}. "
            "Check their positions, or widen the area to hold them (--area)."
        )
        return [Notice("beyond_terrain", "priorities", text, names=first_few(beyond))]

    @cached_property
    def _stations_db(self) -> Floats:
        return self._model.spare_db(station_masts(self._scenario), self._lonlat)

    @cached_property
    def _judged(self) -> np.ndarray:
        return self._model.judges(self._lonlat)

    def _cause(self, index: int) -> Darkness:
        if index not in self._causes:
            self._causes[index] = self._find_cause(self._lonlat[index]) if self._judged[index] else "beyond_terrain"
        return self._causes[index]

    def _find_cause(self, lonlat: Floats) -> Darkness:
        ground = self._model.allowed_ground(Plane(*lonlat))
        reach_m = traits_of(self._scenario).reach * self._scenario.planning_radius_m
        window = shapely.box(-reach_m, -reach_m, reach_m, reach_m)
        if self._any_serves(ground.plane.lonlat(_points_on(ground.shape(window), reach_m)), lonlat):
            return "more_trailers"
        if self._any_serves(ground.plane.lonlat(_points_on(ground.cut_off(window), reach_m)), lonlat):
            return "cut_off"
        return "out_of_reach"

    def _any_serves(self, sites: Floats, lonlat: Floats) -> bool:
        at_hand = kinds_at_hand(self._scenario)
        return any(
            (self._model.spare_db(Masts(sites, [kind] * len(sites)), lonlat[None]) >= 0).any() for kind in at_hand
        )


def _strongest(spare_db: Floats, ids: Sequence[str]) -> list[str]:
    """The id of the mast with the most to spare, if any serves."""
    return [ids[int(spare_db.argmax())]] if (spare_db >= 0).any() else []


def _points_on(ground: shapely.Geometry, reach_m: float) -> Floats:
    """The point of some ground that is nearest to the plane's origin, its own points, and others spread over it."""
    if ground.is_empty:
        return np.empty((0, 2))
    parts = parts_of(ground)
    step_m = 2 * reach_m / _STEPS
    axis = np.linspace(-reach_m, reach_m, _STEPS + 1)
    lattice = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    nearest = shapely.get_coordinates(shapely.shortest_line(parts, shapely.Point(0, 0)))[::2]
    rim = thinned(shapely.get_coordinates(shapely.segmentize(parts, step_m)), step_m)
    return np.vstack([nearest, rim, lattice[touches(ground, lattice, 0)]])
