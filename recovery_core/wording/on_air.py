"""What an account says of backhaul and batteries: who is off air, what the plan hangs on, and what runs out."""

from __future__ import annotations

from recovery_core.notices import worded
from recovery_core.plan import Feeder, Outlook, Plan
from recovery_core.units import format_area
from recovery_core.wording.figures import Grid, counted, gain, listed, people, persons
from recovery_core.wording.sites import site_of

ASSUMED = "Backhaul is assumed: every mast is taken to have a way back to the network."
_MOST_ROWS = 12


def backhaul_sentence(plan: Plan) -> str:
    """How the plan's masts get their backhaul, or that it is assumed."""
    scenario = plan.scenario
    if not plan.masts:
        return ""
    if not scenario.counts_backhaul:
        return ASSUMED
    parts = []
    if plan.links:
        parts.append(counted(len(plan.links), "link"))
    if scenario.satellites:
        loose = sum(mast.takes_terminal for mast in plan.masts)
        parts.append(f"{loose:,} of {counted(scenario.satellites, 'satellite terminal')}")
    if own := sum(mast.backhaul == "satellite" and not mast.takes_terminal for mast in plan.masts):
        parts.append(f"{counted(own, 'trailer')} with a terminal of {'its' if own == 1 else 'their'} own")
    if not parts:
        return ""
    smooth = " With no terrain, hills may block the links." if plan.links and not plan.traits.uses_heights else ""
    return f"Backhaul: {listed(parts)}.{smooth}"


def remedies_sentence(plan: Plan) -> str:
    """What the repairs take, if not only crews, and which stations come back with their hubs."""
    said = []
    things = [thing for repair in plan.repairs for thing in repair.remedy.split(" + ")]
    if set(things) - {"crew"}:
        nouns = {"generator": "generator", "satellite": "satellite terminal", "crew": "crew"}
        taken = [counted(things.count(thing), noun) for thing, noun in nouns.items() if thing in things]
        said.append(f"The {'repair takes' if len(plan.repairs) == 1 else 'repairs take'} {listed(taken)}.")
    for repair in plan.repairs:
        if back := [station.id for station in repair.brings_back]:
            said.append(f"{listed(back)} {'comes' if len(back) == 1 else 'come'} back with the hub {repair.id}.")
    return " ".join(said)


def off_air_alerts(plan: Plan, *, miles: bool) -> list[str]:
    """Each mast that covers nothing, and why. Those with one reason are named together."""
    by_reason: dict[str, list[str]] = {}
    for mast in plan.off_air:
        by_reason.setdefault(worded(mast.off_air or "", miles=miles), []).append(site_of(mast).id)
    said = []
    for reason, ids in list(by_reason.items())[:_MOST_ROWS]:
        subject = f"{ids[0]} is off air:" if len(ids) == 1 else f"{listed(ids)} are off air. For each,"
        said.append(f"{subject} {reason}.")
    if others := [name for ids in list(by_reason.values())[_MOST_ROWS:] for name in ids]:
        said.append(f"Also off air: {listed(others)}.")
    return said


def battery_cautions(plan: Plan) -> list[str]:
    """A warning for each mast that feeds others and is on battery."""
    return [
        f"{feeder.id} feeds {listed(feeder.feeds)}, and a battery takes it off air in {hours(feeder.hours_left)}."
        for feeder in plan.feeders
        if feeder.hours_left is not None and feeder.kind != "trailer"
    ]


def feeders_grid(plan: Plan, *, miles: bool) -> Grid:
    """For each mast that feeds others, who goes dark if it fails. Those with the most behind them come first."""
    rows = [_feeder_row(feeder, miles) for feeder in plan.feeders[:_MOST_ROWS]]
    if others := [feeder.id for feeder in plan.feeders[_MOST_ROWS:]]:
        rows.append((f"and {len(others):,} more", "", ""))
    return Grid(("If this fails", "These go dark", "Which add"), tuple(rows)) if rows else Grid()


def _feeder_row(feeder: Feeder, miles: bool) -> tuple[str, ...]:
    battery = "" if feeder.hours_left is None else f" ({hours(feeder.hours_left)} left)"
    return f"{feeder.id}{battery}", listed(feeder.feeds, most=6), gain(feeder.adds_km2, feeder.adds_people, miles=miles)


def outlook_sentence(outlook: Outlook | None, *, planned: bool, miles: bool) -> str:
    """Who is without service now, in 12 hours and in 24, if no battery is charged."""
    if outlook is None or not outlook.stations:
        return ""
    figures = []
    for moment in outlook.moments:
        amount = format_area(moment.km2, miles=miles) if moment.people is None else persons(moment.people)
        figures.append(f"{amount} {f'in {hours(moment.hours)}' if moment.hours else 'now'}")
    return f"Without service as batteries run out{', with the plan' if planned else ''}: {listed(figures)}."


def outlook_grid(outlook: Outlook | None, *, miles: bool, most: int = _MOST_ROWS) -> Grid:
    """The stations in the order in which they run out, with what each takes with it."""
    if outlook is None or not outlook.stations:
        return Grid()
    counts_people = outlook.stations[0].people is not None
    rows = [
        (
            station.id,
            hours(station.hours_left),
            format_area(station.km2, miles=miles) if station.people is None else people(station.people),
            listed(station.takes, most=4),
        )
        for station in outlook.stations[:most]
    ]
    if len(outlook.stations) > most:
        rows.append((f"and {len(outlook.stations) - most:,} more", "", "", ""))
    header = ("On battery", "Runs out in", "People lost" if counts_people else "Ground lost", "Also takes")
    if any(station.takes for station in outlook.stations[:most]):
        return Grid(header, tuple(rows))
    return Grid(header[:-1], tuple(row[:-1] for row in rows))


def hours(amount: float) -> str:
    """Such as "6.5 h"."""
    return f"{round(amount, 1):,g} h"
