"""The uncovered ground that lacks only backhaul, as a cause of its own."""

from __future__ import annotations

from dataclasses import replace

from recovery_core.assessment.air import Air
from recovery_core.coverage.model import Gain, Outcome
from recovery_core.plan import Remainder

# A square metre: less is what rounding leaves.
_LEAST_KM2 = 1e-6


def with_unfed(air: Air, outcome: Outcome) -> Outcome:
    """The outcome of a plan's masts on air, with what its other masts would cover set apart among the remainders."""
    unlinked = air.unlinked()
    if not unlinked:
        return outcome
    assumed = air.prepared.model.deployment(air.masts.take(sorted([*air.lit, *unlinked]))).outcome()
    no_room = [part for part in outcome.remainders if part.cause == "no_room"]
    whole = _size([part for part in outcome.remainders if part.cause != "no_room"])
    rest = _size(list(assumed.remainders))
    unfed = Gain(max(whole.people - rest.people, 0.0), max(whole.km2 - rest.km2, 0.0))
    if unfed.km2 < _LEAST_KM2 and not unfed.people:
        return outcome
    people = None if air.scenario.people is None else unfed.people
    remainders = (Remainder(cause="no_backhaul", area_km2=unfed.km2, people=people), *assumed.remainders, *no_room)
    return replace(outcome, remainders=remainders, out_of_reach=assumed.out_of_reach)


def _size(parts: list[Remainder]) -> Gain:
    return Gain.total(Gain(part.people or 0.0, part.area_km2) for part in parts)
