"""What a new plan changes for crews, and what moving them would gain."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from recovery_core.notices import worded
from recovery_core.plan import Change, Issue, Plan
from recovery_core.units import format_area
from recovery_core.wording import figures, positions, verdict
from recovery_core.wording.figures import Grid, counted
from recovery_core.wording.sites import change_words, route_news, since
from recovery_core.wording.tally import ground_tally

# The crews that must be called come first.
_KINDS = ("withdrawn", "moves", "new", "stays")
# For each sort of change, what one crew does and what several do, the calmest first.
_VERBS = {
    "stays": ("stays", "stay"),
    "new route": ("keeps its site but has a new route", "keep their sites but have new routes"),
    "other": ("keeps its site but has new orders", "keep their sites but have new orders"),
    "no open route": ("keeps its site but has no open route", "keep their sites but have no open route"),
    "moves": ("moves", "move"),
    "new": ("is new", "are new"),
    "withdrawn": ("is withdrawn", "are withdrawn"),
}


def issue_name(issue: Issue) -> str:
    """Such as "Issue 2 of 2026-09-21 14:05 UTC+02:00"."""
    if not issue.time:
        return f"Issue {issue.number}"
    return f"Issue {issue.number} of {datetime.fromisoformat(issue.time):%Y-%m-%d %H:%M %Z}".strip()


def issue_state(plan: Plan) -> str:
    """Whether a plan is a draft or issued; empty for one that belongs to no incident."""
    if plan.draft and plan.issue:
        return f"DRAFT, not issued. Crews hold {issue_name(plan.issue).replace('Issue', 'issue')}."
    if plan.draft:
        return "DRAFT, not issued."
    return f"{issue_name(plan.issue)}." if plan.issue else ""


def standing(plan: Plan) -> str:
    """Whether a plan is out of date, and then its `issue_state`."""
    if plan.out_of_date:
        return f"OUT OF DATE: an input changed after planning. {issue_state(plan)}".strip()
    return issue_state(plan)


def changes_sentence(plan: Plan) -> str:
    """How many trailers and repairs stay, and how many change in each way; empty if there was no earlier plan."""
    if not plan.changes and not plan.repair_changes:
        return ""
    unchecked = ""
    if _routes_unknown(plan):
        unchecked = " The earlier plan's routes are not known, so give every crew its new sheet."
    if not any(change.must_tell for change in (*plan.changes, *plan.repair_changes)):
        if unchecked:
            return f"{since(plan)}, every crew keeps its site.{unchecked}"
        return f"{since(plan)}, nothing changes for crews."
    groups = {"trailers": plan.changes, "repairs": plan.repair_changes}
    counts = "; ".join(f"of the {name}, {_counts(plan, group)}" for name, group in groups.items() if group)
    return f"{since(plan)}: {counts}.{unchecked}"


def _routes_unknown(plan: Plan) -> bool:
    held = plan.changes_since
    orders = (*held.trailers, *held.repairs) if held else ()
    return bool(plan.scenario.depots) and not (orders and all(order.route_known for order in orders))


def _counts(plan: Plan, changes: Sequence[Change]) -> str:
    counts = Counter(_sort_of(plan, change) for change in changes)
    return figures.listed([f"{counts[sort]:,} {_VERBS[sort][counts[sort] > 1]}" for sort in _VERBS if counts[sort]])


def _sort_of(plan: Plan, change: Change) -> str:
    if change.kind != "stays" or not change.must_tell:
        return change.kind
    route = route_news(plan, change)
    return route if route in _VERBS else "other"


def changes_grid(plan: Plan, *, miles: bool, staying: bool = True) -> Grid:
    """A row for each crew: its id and name, what changes, and where it goes. `staying` keeps those with no news."""
    trailers = {trailer.site.id: worded(trailer.place, miles=miles) for trailer in plan.trailers}
    stations = {repair.id: worded(repair.place, miles=miles) for repair in plan.repairs}
    crews = [(change, change.site.id, trailers) for change in plan.changes]
    crews += [(change, f"Repair {change.site.id}", stations) for change in plan.repair_changes]
    rows = []
    for change, label, places in sorted(crews, key=lambda crew: (_KINDS.index(crew[0].kind), not crew[0].must_tell)):
        site = change.site
        if not change.must_tell and not staying:
            continue
        where = positions.mgrs(site.longitude, site.latitude, spaced=True)
        if change.kind == "withdrawn":
            where = f"was at {where}"
        elif place := places.get(site.id):
            where = f"{where}, {worded(place, miles=miles)}"
        name = f"{label}: {site.name}" if site.name not in ("", site.id) else label
        rows.append((name, change_words(plan, change, miles=miles), where))
    return Grid(("Crew", "Change", "Site"), tuple(rows))


def afresh_sentence(plan: Plan, *, miles: bool) -> str:
    """What moving the trailers that are not yet deployed would gain; empty if no better plan is known."""
    better = plan.afresh
    if better is None:
        return ""
    gains = []
    if len(better.trailers) != len(plan.trailers):
        gains.append(f"take {counted(len(better.trailers), 'trailer')} instead of {len(plan.trailers):,}")
    would_leave, leaves = _left(plan, better, miles)
    if would_leave != leaves:
        shares = f"{verdict.restored(better)} restored instead of {verdict.restored(plan)}"
        gains.append(f"leave {would_leave} uncovered instead of {leaves} ({shares})")
    if not gains and better.after.uncovered_km2 < plan.after.uncovered_km2:
        gains.append(f"cover {format_area(plan.after.uncovered_km2 - better.after.uncovered_km2, miles=miles)} more")
    if not gains:
        return ""
    return f"This plan moves crews as little as it can. Planning afresh would {' and '.join(gains)}."


def _left(plan: Plan, better: Plan, miles: bool) -> list[str]:
    """What the better plan and the plan leave, rounded as in the plan's account."""
    if plan.before.people_uncovered:
        return [figures.persons(each.after.people_uncovered or 0) for each in (better, plan)]
    ground = ground_tally(plan, miles=miles)
    return [ground.text(ground_tally(each, miles=miles).uncovered[-1]) for each in (better, plan)]
