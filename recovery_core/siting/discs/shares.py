"""A target in the planner's terms. Its shares are measured as the proof measures them, so the two cannot disagree."""

from __future__ import annotations

import math
from functools import cache

import shapely

from recovery_core.coverage.discs.model import ByRegion, DiscModel
from recovery_core.coverage.masts import Masts, masts_of
from recovery_core.geometry.shapes import discs, merge, multipolygon
from recovery_core.planning.discs.targets import Target
from recovery_core.siting.discs.translation import Translation
from recovery_core.siting.request import Choice


def target_of(job: Translation, share: float) -> Target:
    """The target of restoring a share of the gap's people, or if it has none, of its ground."""
    model = job.model
    before = model.situation.before
    gaps = [region.gap for region in model.regions]

    @cache
    def proven(choice: Choice) -> float:
        masts = masts_of(model.scenario, [*job.request.locked, *choice.sites], choice.repairs)
        return 1 - _share(model, _uncovered(model, gaps, masts))

    return Target(
        share=share,
        of_people=bool(before.people_uncovered),
        whole=before.people_uncovered or job.layout.task.gap.area,
        proven=lambda draft: proven(job.choice(draft)),
        reachable=_reachable(job),
        one_trailer=math.pi / job.layout.task.gap.area,
        inhabited=job.layout.inhabited,
    )


def _reachable(job: Translation) -> float:
    """No plan restores more than this share: all that trailers can reach, and what the best repairs add to it."""
    model = job.model
    scenario = model.scenario
    far = [multipolygon(shapely.union(beyond.far, beyond.cut_off)) for beyond in model.out_of_reach()]
    far = _uncovered(model, far, masts_of(scenario, job.request.locked))
    beyond = _share(model, far)
    if not beyond:
        return 1.0
    stations = sorted(set(job.blank.repairs.stations.tolist()))
    added = [_share(model, _covered(model, far, masts_of(scenario, (), [station]))) for station in stations]
    return 1 - beyond + sum(sorted(added, reverse=True)[: job.request.options.repairs])


def _share(model: DiscModel, shapes: ByRegion) -> float:
    before = model.situation.before
    parts = zip(model.regions, shapes, strict=True)
    if before.people_uncovered:
        return sum(region.people_in(shape) for region, shape in parts) / before.people_uncovered
    return sum(region.km2(shape) for region, shape in parts) / before.uncovered_km2


def _uncovered(model: DiscModel, shapes: ByRegion, masts: Masts) -> ByRegion:
    return [multipolygon(shape) for shape in shapely.difference(shapes, _footprints(model, masts))]


def _covered(model: DiscModel, shapes: ByRegion, masts: Masts) -> ByRegion:
    return [multipolygon(shape) for shape in shapely.intersection(shapes, _footprints(model, masts))]


def _footprints(model: DiscModel, masts: Masts) -> ByRegion:
    found = []
    for region in model.regions:
        rows, xy = region.reaching(masts.lonlat, masts.radius_m)
        found.append(merge(discs(*region.plane.circles(xy, masts.radius_m[rows]))))
    return found
