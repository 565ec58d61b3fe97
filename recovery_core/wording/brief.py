"""What a commander is told on one page."""

from __future__ import annotations

from typing import NamedTuple

from recovery_core.notices import worded
from recovery_core.plan import Plan, Repair
from recovery_core.units import format_area
from recovery_core.wording import backhaul, figures, positions, service, sites
from recovery_core.wording.account import Account
from recovery_core.wording.figures import Facts, Grid
from recovery_core.wording.sites import Mast
from recovery_core.wording.tally import ground_tally, people_tally

_REMEDIES = {"generator": "generator", "satellite": "terminal", "crew": "repair"}


class Section(NamedTuple):
    """A heading and its items, the weightiest first."""

    heading: str
    items: list[str]


def key_figures(plan: Plan, *, miles: bool) -> Facts:
    """Who is without service now and with the plan, and how many priority places are served."""
    people = people_tally(plan)
    tally = people or ground_tally(plan, miles=miles)
    lacking = "people without service" if people else "without coverage"
    _, now, left = map(tally.text, tally.uncovered)
    found = [(f"{lacking} now", now), (f"{lacking} with the plan", left)]
    if plan.priorities:
        served = sum(priority.served for priority in plan.priorities)
        found.append(("priority places served", f"{served:,} of {len(plan.priorities):,}"))
    return found


def sections(plan: Plan, told: Account, *, miles: bool) -> list[Section]:
    """What stands beside the map. A section with nothing to say is left out."""
    places = [f"{name} is {state[0].lower()}{state[1:]}." for name, state, *_ in told.priority_places.rows]
    found = [
        Section("Take care", [*told.cautions]),
        Section("Priority places", places),
        Section("Who is left" if plan.people_total is not None else "What is left", _left(plan, told)),
        Section("What the plan is short of", [*told.short_of, worded(plan.shortfall, miles=miles)]),
        Section("Backhaul and power", [told.backhaul, backhaul.dish_sentence(plan), told.outlook]),
    ]
    return [Section(heading, [*filter(None, items)]) for heading, items in found if any(items)]


def _left(plan: Plan, told: Account) -> list[str]:
    if plan.places_left:
        return [
            f"{service.place_name(place)}, {figures.persons(place.people)}: {service.reason(place.cause).lower()}."
            for place in plan.places_left
        ]
    if plan.people_total is not None and not plan.after.people_uncovered:
        return ["Nobody."]
    unit = " people" if plan.people_total is not None else ""
    return [f"{cause}: {amount}{unit}." for cause, amount, *_ in told.remains.rows[:-1] if amount != "0"]


def withdrawn(plan: Plan) -> Facts:
    """Each crew that the plan no longer sends, with what it is to be told."""
    crews = [(change.site.id, change) for change in plan.changes]
    crews += [(f"Repair {change.site.id}", change) for change in plan.repair_changes]
    return [
        (crew, positions.mgrs(change.site.longitude, change.site.latitude, spaced=True))
        for crew, change in crews
        if change.kind == "withdrawn"
    ]


def crews(plan: Plan, *, miles: bool) -> Grid:
    """What each crew does, in order of deployment. Those that must be called back come first."""
    rows = [("", crew, "WITHDRAWN", f"was at {where}", "", "") for crew, where in withdrawn(plan)]
    for mast in plan.masts:
        where = sites.place(mast, miles=miles) or sites.position_facts(mast)[0][1]
        said = job(plan, mast), where, adds(mast, miles), note(plan, mast, miles)
        rows.append((str(mast.number), sites.short_label(mast), *said))
    return Grid(("No.", "Crew", "Job", "Where", "Adds", "Note"), tuple(rows))


def job(plan: Plan, mast: Mast) -> str:
    """What a crew is to do, in a few words."""
    if sites.is_overrun(mast):
        return "CALL NOW"
    if mast.problem:
        return "DO NOT GO"
    if isinstance(mast, Repair):
        things = [_REMEDIES[word] for word in mast.remedy.split(" + ") if word]
        # A repair's terminal is among its remedies.
        words = [" + ".join(things).capitalize(), backhaul.job(mast) if mast.link else ""]
    else:
        words = ["Stay" if mast.site.locked else "Deploy", mast.site.trailer_type, backhaul.job(mast)]
    if backhaul.fed_by(plan, mast):
        words.append("relay")
    return ", ".join(filter(None, words))


def adds(mast: Mast, miles: bool) -> str:
    """The people that a mast adds, or if it adds none its ground."""
    if mast.adds_people:
        return figures.persons(mast.adds_people)
    return format_area(mast.adds_km2, miles=miles)


def note(plan: Plan, mast: Mast, miles: bool) -> str:
    """A crew's warnings, and what has changed for it."""
    notes = [caution.brief for caution in sites.cautions(plan, mast, miles=miles)]
    change = sites.change_of(plan, mast)
    if change and change.must_tell:
        notes.append(sites.change_words(plan, change, miles=miles))
    return "; ".join(notes)
