"""The disc model: every mast covers the ground within its radius."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from recovery_core.coverage.discs import holes, homology
from recovery_core.coverage.discs.cluster import Cluster, default_clusters
from recovery_core.coverage.discs.patch import DiscPatch, sites_to_try
from recovery_core.coverage.discs.proof import Proof
from recovery_core.coverage.discs.reach import out_of_reach
from recovery_core.coverage.discs.region import Region, allowed_ground, regions_of
from recovery_core.coverage.discs.residents import residents_of
from recovery_core.coverage.masts import NO_MASTS, Masts
from recovery_core.coverage.model import UNREACHED_AREA, Gain, Outcome, Residents, Situation, if_counted
from recovery_core.errors import InputError
from recovery_core.geometry.allowed import AllowedGround
from recovery_core.geometry.projection import EARTH_RADIUS_M, GEOD, Plane, unit_vectors
from recovery_core.geometry.shapes import Floats, multipolygon
from recovery_core.geometry.stations import station_discs
from recovery_core.geometry.zones import circle_shapes
from recovery_core.once import Once
from recovery_core.plan import Cause, Complex, Coverage, Hole, Model, Remainder
from recovery_core.scenario import Scenario

# One shape for each region, in its plane.
ByRegion = list[shapely.MultiPolygon]
# A square metre: less is what rounding leaves when the other causes are taken from the whole.
_LEAST_KM2 = 1e-6
# Over level ground a signal falls with the fourth power of the distance, though not close to the mast.
_DB_PER_DECADE = 40
_NEAREST_RADII = 0.1


class _Discs(NamedTuple):
    plane: Plane
    centres: Floats
    radii: Floats
    is_trailer: NDArray[np.bool_]


class DiscModel:
    """A `CoverageModel` whose figures are proven by geometry."""

    name: Model = "discs"

    def __init__(self, scenario: Scenario, up: NDArray[np.bool_]) -> None:
        self.scenario = scenario
        self.up = up
        self.regions = regions_of(scenario, up)
        self.out_of_reach = Once(lambda: [out_of_reach(region) for region in self.regions])
        self._clusters = _clusters(scenario, self.regions)
        gaps = [region.gap for region in self.regions]
        gap = self.measure(gaps)
        whole_km2 = sum(cluster.area_m2 for cluster in self._clusters) / 1e6
        self._area_km2 = max(whole_km2, gap.km2) if up.any() else gap.km2
        never = self.measure([region.never_covered for region in self.regions])
        people = scenario.people
        reached = any(len(cluster.rows) for cluster in self._clusters)
        self.situation = Situation(
            area=self.in_degrees([region.area for region in self.regions]) if scenario.area else shapely.MultiPolygon(),
            gap=self.in_degrees(gaps),
            area_km2=self._area_km2,
            people_total=None if people is None else sum((cluster.people(people) for cluster in self._clusters), 0.0),
            before=self.coverage(gap, NO_MASTS),
            lost_km2=max(gap.km2 - never.km2, 0.0),
            lost_people=if_counted(self.scenario, max(gap.people - never.people, 0.0)),
            station_coverage=shapely.MultiPolygon(),
            prediction=None,
            notices=() if reached else (UNREACHED_AREA,),
        )

    def allowed_ground(self, plane: Plane) -> AllowedGround:
        """See `CoverageModel`."""
        return allowed_ground(self.scenario, plane)

    def deployment(self, masts: Masts) -> DiscDeployment:
        """See `CoverageModel`."""
        return DiscDeployment(self, masts)

    def reachable(self) -> DiscPatch:
        """See `CoverageModel`."""
        return DiscPatch(self.regions, [region.required for region in self.regions])

    def sites_to_try(self, around_m: float) -> Floats:
        """See `CoverageModel`."""
        return np.vstack([np.empty((0, 2)), *(sites_to_try(region, around_m) for region in self.regions)])

    def residents(self, masts: Masts) -> Residents:
        """See `CoverageModel`."""
        regions = zip(self.regions, self.out_of_reach(), strict=True)
        parts = [residents_of(region, masts, beyond) for region, beyond in regions if region.population]
        return Residents.together(parts, masts)

    def spare_db(self, masts: Masts, lonlat: Floats) -> Floats:
        """See `CoverageModel`."""
        chords = cdist(unit_vectors(masts.lonlat), unit_vectors(lonlat))
        # The sphere is within 1% of the ellipsoid.
        mast, point = np.nonzero(chords * EARTH_RADIUS_M <= 1.01 * masts.radius_m[:, None])
        radii = GEOD.inv(*masts.lonlat[mast].T, *lonlat[point].T)[2] / masts.radius_m[mast]
        found = np.full(chords.shape, -np.inf)
        found[mast, point] = -_DB_PER_DECADE * np.log10(np.maximum(radii, _NEAREST_RADII))
        return found

    def elevations_m(self, lonlat: Floats) -> Floats:
        """See `CoverageModel`."""
        return np.full(len(lonlat), np.nan)

    def judges(self, lonlat: Floats) -> NDArray[np.bool_]:
        """See `CoverageModel`."""
        return np.ones(len(lonlat), bool)

    def complex(self, masts: Masts) -> Complex:
        """See `CoverageModel`."""
        lonlat = [np.empty((0, 2))]
        is_trailer = [np.empty(0, bool)]
        edges = [np.empty((0, 2), np.int64)]
        triangles = [np.empty((0, 3), np.int64)]
        found: list[Hole] = []
        for discs in self._working_discs(masts):
            first = sum(map(len, lonlat))
            pairs, triples = homology.skeleton(discs.centres, discs.radii)
            edges.append(pairs + first)
            triangles.append(triples + first)
            lonlat.append(discs.plane.lonlat(discs.centres))
            is_trailer.append(discs.is_trailer)
            found += _holes(discs)
        return Complex(
            lonlat=np.vstack(lonlat),
            is_trailer=np.concatenate(is_trailer),
            edges=np.vstack(edges),
            triangles=np.vstack(triangles),
            holes=tuple(sorted(found, key=lambda hole: -hole.lacks_m)),
        )

    def measure(self, shapes: ByRegion) -> Gain:
        """The people and the ground in a part of the gap."""
        parts = list(zip(self.regions, shapes, strict=True))
        return Gain(
            sum((region.people_in(shape) for region, shape in parts), 0.0),
            sum((region.km2(shape) for region, shape in parts), 0.0),
        )

    def in_degrees(self, shapes: ByRegion) -> shapely.MultiPolygon:
        """The regions' shapes together, in longitude and latitude."""
        parts = [region.plane.unproject(shape) for region, shape in zip(self.regions, shapes, strict=True)]
        return multipolygon(np.array(parts, dtype=object))

    def coverage(self, uncovered: Gain, masts: Masts) -> Coverage:
        """The figures for some masts that leave so much uncovered."""
        numbers = [homology.betti(discs.centres, discs.radii) for discs in self._working_discs(masts)]
        return Coverage(
            share=max(0.0, 1 - uncovered.km2 / self._area_km2) if uncovered.km2 else 1.0,
            uncovered_km2=uncovered.km2,
            pieces=sum(pieces for pieces, _ in numbers),
            holes=sum(count for _, count in numbers),
            people_uncovered=if_counted(self.scenario, uncovered.people),
        )

    def _working_discs(self, masts: Masts) -> Iterator[_Discs]:
        for cluster in self._clusters:
            up = self.up[cluster.rows]
            rows, centres, radii = cluster.added_discs(masts.lonlat, masts.radius_m)
            yield _Discs(
                cluster.plane,
                np.vstack([cluster.centres[up], centres]),
                np.append(cluster.radii[up], radii),
                np.append(np.zeros(up.sum(), bool), rows < masts.trailers),
            )


class DiscDeployment:
    """A `Deployment` of discs: one proof for each region."""

    def __init__(self, model: DiscModel, masts: Masts) -> None:
        self._model = model
        self._masts = masts
        self._proofs: list[Proof] = []
        self._rows: list[NDArray[np.intp]] = []
        # A repaired station's wide disc may reach two regions.
        self._places: list[list[tuple[Proof, int]]] = [[] for _ in range(len(masts))]
        for region in model.regions:
            rows, xy = region.reaching(masts.lonlat, masts.radius_m)
            proof = Proof(region, xy, masts.radius_m[rows])
            self._proofs.append(proof)
            self._rows.append(rows)
            for index, row in enumerate(rows.tolist()):
                self._places[row].append((proof, index))

    def would_add(self, row: int) -> Gain:
        """See `Deployment`."""
        gains = [proof.would_add(index) for proof, index in self._places[row]]
        return Gain(sum((gain.people for gain in gains), 0.0), sum((gain.km2 for gain in gains), 0.0))

    def deploy(self, row: int) -> None:
        """See `Deployment`."""
        for proof, index in self._places[row]:
            proof.deploy(index)

    def outcome(self) -> Outcome:
        """See `Deployment`."""
        model = self._model
        masts = self._masts
        slacks_m = masts.radius_m.copy()
        for proof, rows in zip(self._proofs, self._rows, strict=True):
            slacks_m[rows] = np.minimum(slacks_m[rows], proof.slacks_m())
        uncovered = [proof.uncovered for proof in self._proofs]
        left = model.measure(uncovered)
        missed = model.measure([proof.missed for proof in self._proofs])
        never = self._left_of([region.never_covered for region in model.regions])
        pairs = zip(model.out_of_reach(), self._proofs, strict=True)
        pieces = [piece for beyond, proof in pairs for piece in beyond.pieces_left(proof)]
        return Outcome(
            footprints=circle_shapes(masts.lonlat, masts.radius_m),
            slacks_m=slacks_m,
            uncovered=model.in_degrees(uncovered),
            missed_km2=missed.km2,
            after=model.coverage(left, masts),
            out_of_reach=tuple(sorted(pieces, key=lambda piece: -piece.area_km2)),
            remainders=self._remainders(left, missed),
            never_covered_km2=never.km2,
            never_covered_people=if_counted(model.scenario, never.people),
            prediction=None,
        )

    def _left_of(self, shapes: ByRegion) -> Gain:
        """How much of some ground stays uncovered."""
        return self._model.measure([proof.left_of(shape) for proof, shape in zip(self._proofs, shapes, strict=True)])

    def _remainders(self, left: Gain, missed: Gain) -> tuple[Remainder, ...]:
        beyond = self._model.out_of_reach()
        parts: dict[Cause, Gain] = {
            "more_trailers": missed,
            "cut_off": self._left_of([part.cut_off for part in beyond]),
            "out_of_reach": self._left_of([part.far for part in beyond]),
        }
        edge = Gain(*np.maximum(np.subtract(left, np.sum(list(parts.values()), axis=0)), 0).tolist())
        if edge.km2 > _LEAST_KM2:
            parts["edge_of_reach"] = edge
        return tuple(
            Remainder(cause=cause, area_km2=part.km2, people=if_counted(self._model.scenario, part.people))
            for cause, part in parts.items()
            if part.km2
        )


def _clusters(scenario: Scenario, regions: list[Region]) -> list[Cluster]:
    if scenario.area:
        return [
            Cluster(r.plane, r.area, False, *station_discs(scenario, r.plane, r.area), r.plane.area_m2(r.area))
            for r in regions
        ]
    clusters = default_clusters(scenario.stations, scenario.station_radius_m, scenario.trailer_radius_m)
    if not clusters:
        raise InputError(
            "No station covers any land, so there is no default area. Check that latitude and longitude "
            "are not swapped, or give an area to serve (--area)."
        )
    return clusters


def _holes(discs: _Discs) -> list[Hole]:
    points, lacks = holes.deepest_points(discs.centres, discs.radii)
    lacks_m = lacks / discs.plane.scale(points)
    return [
        Hole(longitude=longitude, latitude=latitude, lacks_m=lack_m)
        for (longitude, latitude), lack_m in zip(discs.plane.lonlat(points).tolist(), lacks_m.tolist(), strict=True)
    ]
