"""From sites to a `Plan`: every figure in one comes from the proof, whoever chose the sites."""

from __future__ import annotations

import heapq
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from recovery_core.geometry import homology
from recovery_core.geometry.projection import Plane, middle
from recovery_core.geometry.proof import Proof
from recovery_core.geometry.regions import regions
from recovery_core.geometry.shapes import Floats
from recovery_core.geometry.terrain import Terrain
from recovery_core.plan import Complex, Hole, Options, Plan, Site, Trailer
from recovery_core.scenario import Scenario
from recovery_core.surveying import Survey, in_degrees, opened


def check(scenario: Scenario | Survey, sites: Sequence[Site]) -> Plan:
    """Prove what trailers at these sites, deployed in this order, would cover, and whether they may stand there."""
    return prove(opened(scenario)[0], sites)


def positions(sites: Sequence[Site]) -> Floats:
    """The sites' longitudes and latitudes."""
    return np.array([(site.longitude, site.latitude) for site in sites], float).reshape(-1, 2)


def inspect(scenario: Scenario, lonlat: Floats) -> tuple[NDArray[np.object_], NDArray[np.bool_], Floats]:
    """For each site: why no trailer may stand there, whether it looks wet, and how far a forbidden zone is."""
    problems, wet, clearances = np.empty(len(lonlat), object), np.empty(len(lonlat), bool), np.empty(len(lonlat))
    for rows in regions(lonlat, np.ones(len(lonlat))):
        terrain = Terrain(scenario, Plane(*middle(lonlat[rows])))
        xy = terrain.plane.xy(lonlat[rows])
        problems[rows], wet[rows], clearances[rows] = terrain.problems(xy), terrain.wet(xy), terrain.clearances_m(xy)
    return problems, wet, clearances


def prove(
    surveyed: Survey,
    sites: Sequence[Site],
    options: Options | None = None,
    *,
    stopped: bool = False,
    notices: Sequence[str] = (),
) -> Plan:
    """The plan that some sites make. With `options`, they are the planner's, and are put in order of deployment."""
    prepared, scenario, lonlat = opened(surveyed)[1], surveyed.scenario, positions(sites)
    proofs, homes, members = [], {}, []
    for ground in prepared.grounds:
        rows, xy = ground.reaching(lonlat)
        proofs.append(Proof(ground, xy))
        members.append(rows)
        homes.update({row: (proofs[-1], index) for index, row in enumerate(rows.tolist())})
    order = _deploy(sites, homes, by_gain=options is not None)
    slacks = np.full(len(sites), scenario.planning_radius_m)
    for proof, rows in zip(proofs, members, strict=True):
        slacks[rows] = proof.slacks_m()
    problems, wet, clearances = inspect(scenario, lonlat)
    trailers = tuple(
        Trailer(
            site=sites[row],
            number=number,
            adds_km2=area_m2 / 1e6,
            adds_people=None if scenario.people is None else people,
            slack_m=float(slacks[row]),
            clearance_m=float(clearances[row]) if clearances[row] <= scenario.trailer_radius_m else None,
            problem=problems[row],
            wet=bool(wet[row]),
        )
        for number, (row, people, area_m2) in enumerate(order, 1)
    )
    uncovered = [proof.uncovered for proof in proofs]
    unreachable = [piece for ground in prepared.grounds for piece in ground.out_of_reach]
    return Plan(
        scenario=scenario,
        options=options,
        trailers=trailers,
        station_up=surveyed.station_up,
        area=surveyed.area,
        gap=surveyed.gap,
        uncovered=in_degrees(prepared.grounds, uncovered),
        area_km2=prepared.area_km2,
        missed_km2=sum((proof.ground.plane.area_m2(proof.missed) for proof in proofs), 0.0) / 1e6,
        out_of_reach=tuple(sorted(unreachable, key=lambda piece: -piece.area_km2)),
        before=surveyed.before,
        after=prepared.coverage(uncovered, lonlat),
        lower_bound=prepared.lower_bound(),
        people_total=prepared.people_total,
        stopped=stopped,
        notices=(*surveyed.notices, *notices),
    )


def _deploy(
    sites: Sequence[Site], homes: dict[int, tuple[Proof, int]], *, by_gain: bool
) -> list[tuple[int, float, float]]:
    """Each site's row, with the people and square metres that it adds, in order of deployment.

    By gain, locked sites come first, and then always the one that adds the most people, or else ground.
    """

    def adds(row: int) -> tuple[float, float]:
        return homes[row][0].would_add(homes[row][1]) if row in homes else (0.0, 0.0)

    # What a site adds can only fall, so one that is still first when measured again is the best.
    waiting = [(by_gain and not site.locked, -np.inf, -np.inf, row) for row, site in enumerate(sites)]
    heapq.heapify(waiting)
    order = []
    while waiting:
        ranked, _, _, row = heapq.heappop(waiting)
        people, area_m2 = adds(row)
        # Rounded, so that noise does not reorder discs that add the same.
        entry = (ranked, -round(people, 6), -round(area_m2), row)
        if ranked and waiting and entry > waiting[0]:
            heapq.heappush(waiting, entry)
            continue
        if row in homes:
            homes[row][0].deploy(homes[row][1])
        order.append((row, people, area_m2))
    return order


def coverage_complex(plan: Plan, *, with_trailers: bool = True) -> Complex:
    """The complex behind a plan's β0 and β1, after its trailers or before, with the radius that each hole lacks."""
    prepared = opened(plan.scenario)[1]
    lonlat, is_trailer, holes, count = [np.empty((0, 2))], [np.empty(0, bool)], [], 0
    edges, triangles = [np.empty((0, 2), np.int64)], [np.empty((0, 3), np.int64)]
    networks = prepared.networks(positions(plan.sites if with_trailers else ()))
    for sheet, (centres, radii, stations) in zip(prepared.sheets, networks, strict=True):
        pairs, triples = homology.skeleton(centres, radii)
        edges.append(pairs + count)
        triangles.append(triples + count)
        lonlat.append(sheet.plane.lonlat(centres))
        is_trailer.append(np.arange(len(centres)) >= stations)
        count += len(centres)
        points, lacks = homology.holes(centres, radii)
        for (lon, lat), lack in zip(
            sheet.plane.lonlat(points).tolist(), lacks / sheet.plane.scale(points), strict=True
        ):
            holes.append(Hole(longitude=lon, latitude=lat, lacks_m=float(lack)))
    return Complex(
        lonlat=np.vstack(lonlat),
        is_trailer=np.concatenate(is_trailer),
        edges=np.vstack(edges),
        triangles=np.vstack(triangles),
        holes=tuple(sorted(holes, key=lambda hole: -hole.lacks_m)),
    )
