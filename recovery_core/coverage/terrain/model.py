"""The terrain model: a mast covers the ground to which its path loses no more than its radius does on level ground."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.coverage.masts import NO_MASTS, Masts, kinds_at_hand
from recovery_core.coverage.model import Gain, Outcome, Residents, Situation, if_counted
from recovery_core.coverage.sharing import share_out
from recovery_core.coverage.terrain import reach, topology
from recovery_core.coverage.terrain.cells import Mask
from recovery_core.coverage.terrain.landscape import Footprint, covers_of, landscape_of
from recovery_core.coverage.terrain.missing import refuse_missing
from recovery_core.coverage.terrain.notices import terrain_notices
from recovery_core.coverage.terrain.patch import TerrainPatch
from recovery_core.coverage.terrain.paths import COVERED, FAINT, FARTHEST_RADII, FIRM, Levels, Radio
from recovery_core.coverage.terrain.region import TerrainRegion
from recovery_core.coverage.terrain.signal import spare_db
from recovery_core.coverage.terrain.spots import Spots, best_in_squares, spots_on
from recovery_core.errors import InputError
from recovery_core.geometry.allowed import AllowedGround
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats, merge, multipolygon, polygons_of
from recovery_core.geometry.zones import circle_shapes
from recovery_core.once import Once
from recovery_core.plan import Cause, Complex, Coverage, Model, Prediction, Remainder, Unreachable
from recovery_core.scenario import Scenario


class TerrainModel:
    """A `CoverageModel` whose figures are predicted, path by path, at the samples of a landscape.

    Args:
        scenario: The job.
        up: For each station, whether it is on air.
        whole: With no area, the terrain must hold all the land around the other stations.

    Attributes:
        gap: For each sample, whether it is in the area and no working station covers it.
        never_covered: Likewise, whether it is in the gap and no failed station covered it either.
        working: The rows of the working stations whose footprints touch the area.
        levels: The best level of the working stations at each sample.
        grounds: The allowed ground in each region.
        spots: Gives the points of it in each region, near the gap.
        unreached: Gives the samples of the gap that are cut off from the depots, and those otherwise out of reach.

    Raises:
        InputError: The terrain lacks land that the job needs, or there is no ground to serve.
    """

    name: Model = "terrain"

    def __init__(self, scenario: Scenario, up: NDArray[np.bool_], *, whole: bool = True) -> None:
        self.scenario = scenario
        self.up = up
        if whole and scenario.terrain and not scenario.area:
            needed = circle_shapes(scenario.stations.lonlat[~up], scenario.station_radii_m[~up])
            refuse_missing(scenario.terrain, np.array(needed, object), "the land around the failed stations")
        self.landscape = landscape = landscape_of(scenario)
        if not landscape.in_area.any():
            raise InputError(
                "No station on the terrain covers any land, so there is no default area. Check that the terrain is "
                "of the right place, and that latitude and longitude are not swapped, or give an area (--area)."
            )
        serving = np.array([row for row, found in landscape.stations.items() if self.serves(found)], np.intp)
        self.working = serving[up[serving]]
        self.levels = landscape.strongest(found for row, found in landscape.stations.items() if up[row])
        self._union = self._union_of([landscape.stations[row] for row in self.working])
        self.gap = landscape.in_area & (self.levels < COVERED)
        self.never_covered = self.gap & (landscape.strongest(landscape.stations.values()) < COVERED)
        self.grounds = [self.allowed_ground(region.plane) for region in landscape.regions]
        self.spots = Once(lambda: self._spots_on([ground.shape for ground in self.grounds]))
        self.unreached = Once(self._find_unreached)
        self._whole = landscape.measure(landscape.in_area)
        self.situation = self._situation(reached=bool(len(serving)))

    def allowed_ground(self, plane: Plane) -> AllowedGround:
        """See `CoverageModel`."""
        return AllowedGround(self.scenario, plane, partial(self._default_area, plane))

    def deployment(self, masts: Masts) -> TerrainDeployment:
        """See `CoverageModel`."""
        return TerrainDeployment(self, masts)

    def reachable(self) -> TerrainPatch:
        """See `CoverageModel`."""
        cut_off, far = self.unreached()
        return TerrainPatch(self.landscape, self.gap & ~cut_off & ~far)

    def sites_to_try(self, around_m: float) -> Floats:
        """See `CoverageModel`. They are the highest spots in squares of half a radius, as far as the cells reach."""
        found = [np.empty((0, 2))]
        for region, spots in zip(self.landscape.regions, self.spots(), strict=True):
            highest = best_in_squares(spots.xy, spots.heights_m, self.scenario.planning_radius_m / 2)
            found.append(region.plane.lonlat(spots.xy[highest]))
        return np.vstack(found)

    def residents(self, masts: Masts) -> Residents:
        """See `CoverageModel`."""
        if self.scenario.people is None:
            return Residents.together((), masts)
        homes = self.gap & (self.landscape.people > 0)
        covers = covers_of(self.landscape.footprints(masts), homes, COVERED)
        causes = np.select([part[homes] for part in self.unreached()], ["cut_off", "out_of_reach"], "more_trailers")
        return Residents(self.landscape.lonlat(homes), self.landscape.people[homes], covers, causes)

    def spare_db(self, masts: Masts, lonlat: Floats) -> Floats:
        """See `CoverageModel`."""
        return spare_db(self.scenario, masts, lonlat)

    def elevations_m(self, lonlat: Floats) -> Floats:
        """See `CoverageModel`."""
        return self.landscape.elevations_m(lonlat)

    def judges(self, lonlat: Floats) -> Mask:
        """See `CoverageModel`."""
        return np.isfinite(self.elevations_m(lonlat))

    def complex(self, masts: Masts) -> Complex:
        """See `CoverageModel`."""
        added = self.landscape.footprints(masts)
        rows = np.flatnonzero([self.serves(footprint) for footprint in added])
        footprints = [*(self.landscape.stations[row] for row in self.working), *(added[row] for row in rows)]
        lonlat = np.vstack([self.scenario.stations.lonlat[self.working], masts.lonlat[rows]])
        edges, triangles = topology.nerve(self.landscape, lonlat, [footprint.covered for footprint in footprints])
        union = self.landscape.by_region(self._union_of(footprints))
        holes = [hole for region, covered in union for hole in topology.holes(region, covered)]
        return Complex(
            lonlat=lonlat,
            is_trailer=np.append(np.zeros(len(self.working), bool), rows < masts.trailers),
            edges=edges,
            triangles=triangles,
            holes=tuple(sorted(holes, key=lambda hole: -hole.lacks_m)),
        )

    def serves(self, footprint: Footprint) -> bool:
        """Whether a footprint touches the area."""
        return bool(self.landscape.in_area[footprint.covered].any())

    def radios(self, region: TerrainRegion) -> list[Radio]:
        """The signals of the types of trailer at hand, the widest first."""
        return sorted({self.landscape.radio(region, kind) for kind in kinds_at_hand(self.scenario)}, reverse=True)

    def coverage(self, left: Gain, added: Sequence[Footprint]) -> Coverage:
        """The figures for some masts that leave so much uncovered."""
        union = self._union | self._union_of([footprint for footprint in added if self.serves(footprint)])
        numbers = [topology.betti(region.cells.raster(own)) for region, own in self.landscape.by_region(union)]
        return Coverage(
            share=max(0.0, 1 - left.km2 / self._whole.km2),
            uncovered_km2=left.km2,
            pieces=sum(pieces for pieces, _ in numbers),
            holes=sum(holes for _, holes in numbers),
            people_uncovered=if_counted(self.scenario, left.people),
        )

    def prediction(self, masts: Masts = NO_MASTS) -> Prediction:
        """How firm the coverage is, under the working stations and some more masts."""
        levels = self.landscape.strongest(self.landscape.footprints(masts), self.levels)
        return Prediction(
            cell_m=self.landscape.cell_m,
            margin_db=self.landscape.margin_db,
            share_weaker=max(0.0, 1 - self.landscape.measure(levels < FIRM).km2 / self._whole.km2),
            share_stronger=max(0.0, 1 - self.landscape.measure(levels < FAINT).km2 / self._whole.km2),
            marginal=self.landscape.shape_in_area(levels == COVERED),
            people_weaker=if_counted(self.scenario, self._unserved(masts, levels, FIRM)),
            people_stronger=if_counted(self.scenario, self._unserved(masts, levels, FAINT)),
        )

    def _unserved(self, masts: Masts, levels: Levels, least: int) -> float:
        """The people without service, if that took a signal of at least some level."""
        people = self.landscape.people
        uncovered = float(people[levels < least].sum())
        if np.isinf(masts.capacity).all():
            return uncovered
        homes = (self.levels < least) & (people > 0)
        covers = covers_of(self.landscape.footprints(masts), homes, least)
        return uncovered + float(share_out(covers, people[homes], masts.capacity).without_room.sum())

    def _situation(self, *, reached: bool) -> Situation:
        landscape = self.landscape
        lost = landscape.measure(self.gap & ~self.never_covered)
        given = [region.plane.unproject(region.area) for region in landscape.regions if region.area is not None]
        return Situation(
            area=multipolygon(np.array(given, object)),
            gap=landscape.shape_in_area(self.gap),
            area_km2=self._whole.km2,
            people_total=if_counted(self.scenario, self._whole.people),
            before=self.coverage(landscape.measure(self.gap), ()),
            lost_km2=lost.km2,
            lost_people=if_counted(self.scenario, lost.people),
            station_coverage=landscape.shape(np.flatnonzero(self._union)),
            prediction=self.prediction(),
            notices=terrain_notices(self.scenario, landscape, self.grounds, reached=reached),
        )

    def _union_of(self, footprints: Sequence[Footprint]) -> Mask:
        return self.landscape.strongest(footprints) >= COVERED

    def _default_area(self, plane: Plane, window: shapely.Geometry) -> shapely.MultiPolygon:
        around = polygons_of(plane.unproject(window))
        found = [
            region.outline_near(in_area, around, plane)
            for region, in_area in self.landscape.by_region(self.landscape.in_area)
        ]
        return multipolygon(np.concatenate(found)) if len(found) == 1 else merge(np.concatenate(found))

    def _spots_on(self, shapes: Sequence[Callable[[shapely.Geometry], shapely.Geometry]]) -> list[Spots]:
        """For each region, the spots on what a function gives for the window around its gap."""
        found = []
        for (region, gap), shape in zip(self.landscape.by_region(self.gap), shapes, strict=True):
            ground = shapely.GeometryCollection()
            if gap.any():
                xy = region.xy(np.flatnonzero(gap))
                margin = FARTHEST_RADII * self.scenario.trailer_radius_m
                window = shapely.box(*xy.min(axis=0) - margin, *xy.max(axis=0) + margin)
                ground = shape(window.intersection(region.cells.box))
            found.append(spots_on(region, ground))
        return found

    def _find_unreached(self) -> tuple[Mask, Mask]:
        unreached = self._beyond(self.spots(), self.gap)
        if not unreached.any():
            return unreached, unreached
        far = self._beyond(self._spots_on([ground.cut_off for ground in self.grounds]), unreached)
        return unreached & ~far, far

    def _beyond(self, spots: Sequence[Spots], wanted: Mask) -> Mask:
        parts = zip(self.landscape.by_region(wanted), spots, strict=True)
        return np.concatenate(
            [reach.unreached(self.landscape, region, own, mask, self.radios(region)) for (region, mask), own in parts]
        )


class TerrainDeployment:
    """A `Deployment` of predicted footprints."""

    def __init__(self, model: TerrainModel, masts: Masts) -> None:
        self._model = model
        self._masts = masts
        self._footprints = model.landscape.footprints(masts)
        self._covered = [footprint.covered for footprint in self._footprints]
        self._left = model.gap.copy()

    def would_add(self, row: int) -> Gain:
        """See `Deployment`."""
        covered = self._covered[row]
        return self._model.landscape.measure(covered[self._left[covered]])

    def deploy(self, row: int) -> None:
        """See `Deployment`."""
        self._left[self._covered[row]] = False

    def outcome(self) -> Outcome:
        """See `Deployment`."""
        model = self._model
        landscape = model.landscape
        levels = landscape.strongest(self._footprints, model.levels)
        uncovered = model.gap & (levels < COVERED)
        left = landscape.measure(uncovered)
        never = landscape.measure(uncovered & model.never_covered)
        cut_off, far = (uncovered & marked for marked in model.unreached())
        return Outcome(
            footprints=[landscape.shape(covered) for covered in self._covered],
            slacks_m=np.zeros(len(self._masts)),
            uncovered=landscape.shape_in_area(uncovered),
            missed_km2=left.km2,
            after=model.coverage(left, self._footprints),
            out_of_reach=self._pieces(cut_off, far),
            remainders=self._remainders(
                {"more_trailers": uncovered & ~cut_off & ~far, "cut_off": cut_off, "out_of_reach": far}
            ),
            never_covered_km2=never.km2,
            never_covered_people=if_counted(model.scenario, never.people),
            prediction=model.prediction(self._masts),
        )

    def _pieces(self, cut_off: Mask, far: Mask) -> tuple[Unreachable, ...]:
        model = self._model
        found = []
        regions = zip(model.landscape.regions, model.landscape.spans, model.spots(), model.grounds, strict=True)
        for region, span, spots, ground in regions:
            found += reach.pieces(region, cut_off[span], spots, None)
            found += reach.pieces(region, far[span], spots, ground)
        return tuple(sorted(found, key=lambda piece: -piece.area_km2))

    def _remainders(self, parts: dict[Cause, Mask]) -> tuple[Remainder, ...]:
        sizes = {cause: self._model.landscape.measure(marked) for cause, marked in parts.items()}
        return tuple(
            Remainder(cause=cause, area_km2=size.km2, people=if_counted(self._model.scenario, size.people))
            for cause, size in sizes.items()
            if size.km2 or size.people
        )
