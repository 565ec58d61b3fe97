"""Whether a plan meets the planner's own aim, and what must be seen to before it is used."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from recovery_core.plan import Plan
from recovery_core.wording import sites
from recovery_core.wording.figures import counted, listed, percent, target_percent
from recovery_core.wording.sites import Mast

Tone = Literal["good", "neutral", "warning", "bad"]


class Verdict(NamedTuple):
    """A plan in a few words, and their colour."""

    tone: Tone
    headline: str


def restored(plan: Plan) -> str:
    """The share of the gap that the plan restores, with as many decimals as its target has.

    Repairs that were finished in this shift count towards it.
    """
    decimals = len(target_percent(plan.target or 0).removesuffix("%").partition(".")[2])
    left = plan.after.people_uncovered if (plan.start or plan.before).people_uncovered else plan.after.uncovered_km2
    return percent(plan.share_restored, short_of_all=bool(left), decimals=max(1, decimals))


def verdict(plan: Plan) -> Verdict:
    """The worst news first. The tone is good only if the aim is met: the target, or with none the whole gap."""
    if overrun := [mast for mast in plan.trailers if sites.is_overrun(mast)]:
        return Verdict("bad", f"Tell {_crews(overrun, most=3)} now: overrun{_without_overrun(plan, len(overrun))}")
    if not plan.legal:
        count = sum(bool(mast.problem) for mast in plan.masts)
        return Verdict("bad", f"Do not deploy: {counted(count, 'illegal site')}")
    if plan.off_air:
        return Verdict("warning", f"{counted(len(plan.off_air), 'mast')} off air: {restored(plan)} restored")
    tone, headline = _achievement(plan)
    if _exceeds_fleet(plan):
        return Verdict("warning", f"{restored(plan)} restored, with more trailers than you have")
    if plan.limits and sum("crew" in repair.remedy for repair in plan.repairs) > plan.limits.repairs:
        return Verdict("warning", f"{restored(plan)} restored, with more repairs than you have crews for")
    if dark := sum(not priority.served for priority in plan.priorities):
        tone, headline = "warning", f"{headline}; {counted(dark, 'priority place')} dark"
    return Verdict(tone, f"{headline} (predicted)" if plan.traits.predicted else headline)


def _without_overrun(plan: Plan, count: int) -> str:
    if plan.without_overrun is None:
        return ""
    without = restored(replace(plan, after=plan.without_overrun))
    return f". {restored(plan)} restored, {without} without {'it' if count == 1 else 'them'}"


def _achievement(plan: Plan) -> Verdict:
    if not plan.area_km2:
        return Verdict("warning", "The area has no ground")
    if not plan.before.uncovered_km2:
        return Verdict("good", "No gap: the area is covered")
    causes = {remainder.cause for remainder in plan.remainders}
    if plan.after.uncovered_km2 >= (plan.start or plan.before).uncovered_km2 * (1 - 1e-9):
        if "more_trailers" in causes:
            return Verdict("warning", "Nothing restored")
        why = "no trailer can get backhaul" if "no_backhaul" in causes else "the gap is out of reach"
        return Verdict("warning", f"Nothing restored: {why}")
    share = f"{restored(plan)} restored"
    if plan.target is not None:
        aim = f"Target of {target_percent(plan.target)}"
        return (
            Verdict("good", f"{aim} met: {share}") if plan.target_met else Verdict("warning", f"{aim} missed: {share}")
        )
    return _without_target(plan, share)


def _without_target(plan: Plan, share: str) -> Verdict:
    limited = bool(plan.scenario.fleet) or _most_trailers(plan) is not None
    if plan.people_without_room and not plan.missed_km2:
        return Verdict("neutral" if limited else "warning", f"{share}: the trailers have no room for more")
    if not plan.after.uncovered_km2:
        return Verdict("good", "The whole gap is restored")
    if plan.share_restored >= 1 and (plan.complete or limited):
        return Verdict("good", "Everyone in the gap is covered again")
    if plan.complete:
        return Verdict("neutral" if plan.share_restored >= 0.5 else "warning", f"{share}: the rest is beyond reach")
    if limited:
        return Verdict("neutral" if plan.share_restored else "warning", f"{share} with the trailers at hand")
    return Verdict("warning", f"Incomplete: {share}")


def _most_trailers(plan: Plan) -> int | None:
    limits = plan.limits or plan.options
    return limits.max_trailers if limits else None


def _exceeds_fleet(plan: Plan) -> bool:
    used = Counter(site.trailer_type for site in plan.sites)
    most = _most_trailers(plan)
    return (most is not None and used.total() > most) or any(
        used[kind.name] > kind.count for kind in plan.scenario.fleet
    )


def alerts(plan: Plan) -> list[str]:
    """What makes the plan unfit to use as it is. A crew in danger comes first."""
    said = []
    if overrun := [mast for mast in plan.trailers if sites.is_overrun(mast)]:
        # However many there are, each of these crews is named.
        where = "its site" if len(overrun) == 1 else "their sites"
        said.append(f"Tell {_crews(overrun, most=len(overrun))} now: a forbidden zone has overrun {where}.")
    if illegal := [mast for mast in plan.trailers if mast.problem and not sites.is_overrun(mast)]:
        stand = "stands where it" if len(illegal) == 1 else "stand where they"
        said.append(f"Do not deploy as it is: {_names(illegal)} {stand} may not.")
    if barred := [repair for repair in plan.repairs if repair.problem]:
        said.append(f"Do not deploy as it is: no crew may be sent to {_names(barred)}.")
    return said


def cautions(plan: Plan) -> list[str]:
    """What a commander must weigh before sending the crews."""
    masts = plan.masts
    groups: dict[str, Sequence[Mast]] = {
        "Deployed and isolated, so check the crew and its fuel": [m for m in plan.trailers if m.isolated],
        "Deployed where a trailer would not be sent": [m for m in plan.trailers if m.concern and not m.isolated],
        "Enclosed by forbidden zones, so there may be no safe way in or out": [m for m in masts if m.enclosed],
        "The route passes within the standoff of a forbidden zone": [
            mast for mast in masts if mast.route and mast.route.near_zone_m is not None
        ],
        "A forbidden zone is within the parking tolerance": [m for m in plan.trailers if sites.is_tight(plan, m)],
        "In water by the world shoreline, so check before a crew leaves": [m for m in plan.trailers if m.wet],
        "A link clears the ground by very little, so check its path": [m for m in masts if m.link and m.link.thin],
        "Hills may hide the satellites from a terminal": [mast for mast in masts if mast.high_horizon],
        "Deployed but adding next to nothing, so free to release or move": [m for m in plan.trailers if m.idle],
    }
    return [f"{words}: {_names(group)}." for words, group in groups.items() if group]


def _names(masts: Sequence[Mast], most: int = 12) -> str:
    return listed([sites.short_label(mast) for mast in masts], most=most)


def _crews(masts: Sequence[Mast], *, most: int) -> str:
    return f"the {'crew' if len(masts) == 1 else 'crews'} of {_names(masts, most)}"
