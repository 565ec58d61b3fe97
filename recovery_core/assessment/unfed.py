"""The uncovered ground that lacks only backhaul, as a cause of its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from recovery_core.assessment.air import OnAir
from recovery_core.coverage.model import Gain, Outcome, Patch, if_counted
from recovery_core.plan import Cause, Remainder

# A square metre, or a millionth of a person: less is what rounding leaves.
_LEAST = 1e-6


def unfed_ground(air: OnAir) -> Patch | None:
    """The gap that one more trailer could cover only with a terminal; None if that is no limit, as one is left."""
    scenario = air.scenario
    used = Counter(site.trailer_type for site in air.sites)
    spare = air.stock.terminals - sum(way.kind == "terminal" for way in air.ways.values())
    spare += sum(max(kind.count - used[kind.name], 0) for kind in scenario.fleet if kind.satellite)
    if spare or not scenario.counts_backhaul:
        return None
    hops = np.array([air.ways[row].hops for row in air.lit], float)
    patch = air.prepared.backhaul_reach.beyond(air.masts.take(air.lit), hops)
    return patch.without(air.masts.take(sorted([*air.lit, *air.unlinked()])))


def with_unfed(air: OnAir, outcome: Outcome, unfed: Patch | None) -> Outcome:
    """The outcome of a plan's masts on air, with what lacks only backhaul set apart among its remainders.

    That is what its masts that are off air would cover, and the `unfed_ground`.
    """
    sizes = _sizes(outcome.remainders)
    lacking = []
    if unlinked := air.unlinked():
        assumed = air.prepared.model.deployment(air.masts.take(sorted([*air.lit, *unlinked]))).outcome()
        no_room: dict[Cause, Gain] = {"no_room": sizes["no_room"]} if "no_room" in sizes else {}
        rest = _sizes(assumed.remainders) | no_room
        lacking.append(Gain.total(sizes.values()).less(Gain.total(rest.values())))
        sizes = rest
        outcome = replace(outcome, out_of_reach=assumed.out_of_reach)
    if unfed and "more_trailers" in sizes:
        still = sizes["more_trailers"].less(unfed.size())
        lacking.append(sizes["more_trailers"].less(still))
        sizes["more_trailers"] = still
    if not lacking:
        return outcome
    sizes["no_backhaul"] = Gain.total(lacking)
    remainders = [
        Remainder(cause=cause, area_km2=size.km2, people=if_counted(air.scenario, size.people))
        for cause, size in sizes.items()
        if max(size) > _LEAST
    ]
    return replace(outcome, remainders=tuple(remainders))


def _sizes(remainders: Sequence[Remainder]) -> dict[Cause, Gain]:
    return {part.cause: Gain(part.people or 0.0, part.area_km2) for part in remainders}
