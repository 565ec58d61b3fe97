"""Where each crew goes if its site cannot be used, and what the plan keeps then.

A site carries its alternates from plan to plan, so that a crew's sheet stays true. Each is checked afresh, and they are
searched for again only if one no longer holds.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from recovery_core.assessment import access, uplinks
from recovery_core.assessment.air import OnAir
from recovery_core.assessment.comparisons import deployed, deployment_of, gain_of
from recovery_core.assessment.prepared import Prepared
from recovery_core.coverage.masts import masts_of, positions
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.geometry.points import distances_m
from recovery_core.plan import Alternate, Link, Options, Plan, Site
from recovery_core.planning.control import Control
from recovery_core.siting.alternates import APART_M, reach_m
from recovery_core.siting.request import Request

Position = tuple[float, float]
# The search measures in a plane, so a distance that it kept to may be this many times as long on the ground.
_ROUNDING = 1.05


def with_alternates(prepared: Prepared, plan: Plan, options: Options) -> Plan:
    """A plan in which each trailer that is on air, and not yet deployed, has as many alternates as are asked for."""
    count = options.alternates
    sites = plan.sites
    rows = [row for row, own in enumerate(plan.trailers) if count and not own.site.locked and not own.off_air]
    found: dict[int, list[Alternate]] = {}
    if rows:
        judge = _Judge(prepared, plan, options)
        found = judge.alternates({row: sites[row].alternates[:count] for row in rows})
        lacking = [row for row in rows if len(found[row]) < count]
        if lacking:
            request = Request(
                options=replace(options, target=None, max_trailers=None, effort="quick"),
                control=Control(),
                rng=np.random.default_rng(0),
                supply=prepared.supply,
                locked=sites,
                repairable=plan.repaired,
                earlier_repairs=plan.repaired,
            )
            searched = zip(lacking, prepared.siting.alternates(request, lacking, count), strict=True)
            found |= judge.alternates({row: list(map(tuple, lonlat.tolist())) for row, lonlat in searched})
    trailers = []
    for row, trailer in enumerate(plan.trailers):
        own = tuple(found.get(row, ()))
        site = replace(trailer.site, alternates=tuple((other.longitude, other.latitude) for other in own))
        trailers.append(replace(trailer, site=site, alternates=own))
    return replace(plan, trailers=tuple(trailers))


class _Judge:
    """Tells whether other positions for a plan's trailers hold, and what each keeps."""

    def __init__(self, prepared: Prepared, plan: Plan, options: Options) -> None:
        self._prepared = prepared
        self._plan = plan
        self._crews = options.repairs
        self._air = self._air_of(plan.sites)

    def alternates(self, offered: dict[int, Sequence[Position]]) -> dict[int, list[Alternate]]:
        """Those of the positions offered for each of some trailers that are allowed, apart, and keep all on air."""
        pairs = [(row, position) for row, own in offered.items() for position in self._apart(row, own)]
        lonlat = np.array([position for _, position in pairs], float).reshape(-1, 2)
        found: dict[int, list[Alternate]] = {row: [] for row in offered}
        for (row, position), place in zip(pairs, access.site_access(self._prepared, lonlat), strict=True):
            moved = replace(self._plan.sites[row], longitude=position[0], latitude=position[1])
            is_on_air, link = self._backhaul(row, moved)
            if is_on_air and not place.problem:
                found[row].append(replace(self._measured(row, moved), place=place.place, route=place.route, link=link))
        return found

    def _apart(self, row: int, offered: Sequence[Position]) -> list[Position]:
        trailer = self._plan.trailers[row]
        kept = positions([trailer.site])
        for position in offered:
            apart_m = distances_m(position, kept)
            if apart_m.min() >= APART_M and apart_m[0] <= _ROUNDING * reach_m(trailer.radius_m):
                kept = np.vstack([kept, position])
        return [(longitude, latitude) for longitude, latitude in kept[1:].tolist()]

    def _air_of(self, sites: Sequence[Site]) -> OnAir:
        return OnAir(self._prepared, sites, self._plan.repaired, self._plan.feeds, crews=self._crews)

    def _backhaul(self, row: int, moved: Site) -> tuple[bool, Link | None]:
        """Whether every mast stays on air with one trailer moved, and the link that then feeds it."""
        if not self._prepared.scenario.counts_backhaul:
            return True, None
        sites = list(self._plan.sites)
        sites[row] = moved
        air = self._air_of(sites)
        if not set(self._air.lit) <= set(air.lit):
            return False, None
        return True, uplinks.uplink(air, row, air.ids(sites)).link

    def _measured(self, row: int, moved: Site) -> Alternate:
        """What is lost is what the trailer adds last at its site, less what it would add last at the other."""
        plan = self._plan
        masts = self._air.masts
        others = np.array([other for other in self._air.lit if other != row], np.intp)
        # People can be passed on from mast to mast, but with room for all, only the neighbours matter.
        if np.isinf(masts.capacity).all():
            ends = positions([plan.sites[row], moved])
            apart_m = np.min([distances_m(end, masts.lonlat[others]) for end in ends], axis=0)
            others = others[apart_m <= FARTHEST_RADII * (masts.radius_m[others] + masts.radius_m[row])]
        both = masts_of(plan.scenario, [plan.sites[row], moved])
        deployment = deployment_of(self._prepared, both.then(masts.take(others.tolist())))
        deployed(deployment, range(2, 2 + len(others)))
        here, there = deployment.would_add(0), deployment.would_add(1)
        loses_km2 = here.km2 - there.km2
        loses_people = here.people - there.people
        whole = gain_of(plan)
        lost = loses_people / whole.people if whole.people else loses_km2 / (whole.km2 or 1.0)
        return Alternate(
            longitude=moved.longitude,
            latitude=moved.latitude,
            keeps=float(np.clip(1 - lost, 0, 1)),
            loses_km2=max(loses_km2, 0.0),
            loses_people=None if plan.people_total is None else max(loses_people, 0.0),
        )
