"""What is said of one trailer or repair: its name, its warnings, its figures, and the way there."""

from __future__ import annotations

import math

from recovery_core.notices import worded
from recovery_core.plan import Change, Plan, Repair, Route, Site, Trailer
from recovery_core.scenario import Scenario
from recovery_core.units import METRES, format_length
from recovery_core.wording import access, alternates, backhaul, figures, positions, service
from recovery_core.wording.calibration import measured_note
from recovery_core.wording.directions import directions
from recovery_core.wording.figures import Card, Caution, Facts

Mast = Trailer | Repair

# Less room than this is within the error of a phone's position, so a driver cannot use it.
_USABLE_SLACK_M = 5.0


def site_of(mast: Mast) -> Site | Repair:
    """What holds the position, the id and the name."""
    return mast.site if isinstance(mast, Trailer) else mast


def short_label(mast: Mast) -> str:
    """What a crew is called on the radio: a trailer's id, such as "T7", or "Repair" and its station's id."""
    return mast.site.id if isinstance(mast, Trailer) else f"Repair {mast.id}"


def label(mast: Mast) -> str:
    """The short label, and the name if there is one. The order of deployment is no part of it, as that changes."""
    name = site_of(mast).name
    return f"{short_label(mast)}: {name}" if name and name != site_of(mast).id else short_label(mast)


def place(mast: Mast, *, miles: bool) -> str:
    """Such as "1.2 km NE of Moruya"; empty if no town is near."""
    return worded(mast.place, miles=miles)


def depot_names(scenario: Scenario) -> list[str]:
    """Each depot's name, as a route gives it."""
    return [depot.name or f"Depot {number}" for number, depot in enumerate(scenario.depots, 1)]


def is_overrun(mast: Mast) -> bool:
    """Whether a crew is already at a site that a forbidden zone now covers."""
    return isinstance(mast, Trailer) and mast.site.locked and mast.overrun


def is_tight(plan: Plan, trailer: Trailer) -> bool:
    """Whether the site is legal, but a crew that parks within the tolerance could stand in a forbidden zone."""
    return not trailer.problem and trailer.clearance_m is not None and trailer.clearance_m < plan.scenario.tolerance_m


def cautions(plan: Plan, mast: Mast, *, miles: bool) -> list[Caution]:
    """What a crew must know before it drives to the site, gravest first."""
    said = _bars(mast, miles) + backhaul.cautions(mast, miles=miles)
    if mast.enclosed:
        sentence = "The site is enclosed: forbidden zones surround it, so there may be no safe way in or out."
        said.append(Caution("enclosed by forbidden zones", sentence))
    if mast.route and mast.route.near_zone_m is not None:
        near = format_length(math.floor(mast.route.near_zone_m), miles=miles)
        standoff = format_length(plan.scenario.standoff_m, miles=miles)
        sentence = (
            f"The route passes {near} from a forbidden zone, within the standoff of {standoff}. "
            "Confirm that the road is safe before you leave."
        )
        said.append(Caution("route within the standoff", sentence))
    if mast.route:
        said += access.route_cautions(mast.route, miles=miles)
    if isinstance(mast, Trailer):
        said += access.slope_cautions(mast.slope_deg)
    if isinstance(mast, Trailer) and is_tight(plan, mast):
        near = format_length(math.floor(mast.clearance_m or 0), miles=miles)
        sentence = f"A forbidden zone is {near} away, within the parking tolerance. Park on the side away from it."
        said.append(Caution("park away from the forbidden zone", sentence))
    if isinstance(mast, Trailer) and mast.wet:
        sentence = "The world shoreline puts this site in water. Confirm that it is dry before you leave."
        said.append(Caution("may be in water", sentence))
    return said


def _bars(mast: Mast, miles: bool) -> list[Caution]:
    """Why the site may not be used, if it may not."""
    if isinstance(mast, Repair):
        problem = worded(mast.problem or "", miles=miles)
        return [Caution(f"DO NOT GO: {problem}", f"Do not send a crew: the station is {problem}.")] if problem else []
    if is_overrun(mast):
        return [Caution("OVERRUN: tell the crew", "Tell this crew now: a forbidden zone has overrun its site.")]
    if mast.problem:
        problem = worded(mast.problem, miles=miles)
        return [Caution(f"DO NOT DEPLOY: {problem}", f"Do not deploy here: the site is {problem}.")]
    return _as_deployed(mast, miles)


def _as_deployed(trailer: Trailer, miles: bool) -> list[Caution]:
    """What must be known of a trailer that already stands where it is."""
    said = []
    if trailer.concern:
        sentence = f"This trailer is deployed on a site that is {worded(trailer.concern, miles=miles)}."
        said.append(Caution("not on allowed ground", sentence))
    if trailer.isolated:
        sentence = "With no open road from a depot to it, it is isolated: check the crew and its fuel."
        said.insert(0, Caution("isolated: check the crew and its fuel", sentence))
    if trailer.idle:
        said.append(Caution("adds next to nothing", "It adds next to nothing. It could be released or used elsewhere."))
    return said


def warnings(plan: Plan, mast: Mast, *, miles: bool) -> list[str]:
    """The sentences of `cautions`."""
    return [caution.sentence for caution in cautions(plan, mast, miles=miles)]


def position_facts(mast: Mast) -> Facts:
    """The position in three forms, MGRS first."""
    lonlat = site_of(mast).longitude, site_of(mast).latitude
    return [
        ("MGRS", positions.mgrs(*lonlat, spaced=True)),
        ("Degrees and minutes", positions.degrees_minutes(*lonlat)),
        ("Decimal degrees", positions.decimal_degrees(*lonlat)),
    ]


def job_facts(plan: Plan, mast: Mast, *, miles: bool) -> Facts:
    """All but the position: where it is, how to park, and what it is for. What does not apply is left out."""
    facts = [("Place", place(mast, miles=miles)), ("Drive", drive(mast.route, miles=miles) if mast.route else "")]
    if mast.route:
        facts += access.limit_facts(plan.scenario, mast.route, miles=miles)
    if isinstance(mast, Trailer):
        facts += [
            *access.ground_facts(mast.car_park, mast.slope_deg),
            ("Type", mast.site.trailer_type),
            _parking(plan, mast, miles),
            ("If you cannot", "" if mast.problem or mast.site.locked else if_blocked(plan, mast, miles=miles)),
        ]
    facts += backhaul.facts(plan, mast, miles=miles)
    mast_height = "" if mast.height_m is None else height(mast.height_m, miles=miles, decimals=1)
    clearance = "" if mast.clearance_m is None else format_length(math.floor(mast.clearance_m), miles=miles)
    measured = measured_note(plan.scenario, mast.site.trailer_type if isinstance(mast, Trailer) else None)
    facts += [
        ("Radius", measured and format_length(mast.radius_m, miles=miles) + measured),
        ("Elevation", "" if mast.elevation_m is None else height(mast.elevation_m, miles=miles)),
        ("Mast height", mast_height and f"{mast_height} above ground ({_height_source(mast)})"),
        ("Nearest forbidden zone", clearance),
        ("Status", status(mast)),
        (since(plan), _change(plan, mast, miles)),
        ("Order of deployment", f"{mast.number:,} of {len(plan.trailers) + len(plan.repairs):,}"),
        ("Adds", figures.gain(mast.adds_km2, mast.adds_people, miles=miles)),
        ("Serves", service.load(mast) if isinstance(mast, Trailer) else ""),
        ("Priority places", figures.listed(service.priorities_of(plan, site_of(mast).id))),
    ]
    return [(name, value) for name, value in facts if value]


def facts(plan: Plan, mast: Mast, *, miles: bool) -> Facts:
    """`position_facts`, and then `job_facts`."""
    return [*position_facts(mast), *job_facts(plan, mast, miles=miles)]


def card(plan: Plan, mast: Mast, *, miles: bool) -> Card:
    """A trailer or a repair, for a map."""
    return Card(label(mast), facts(plan, mast, miles=miles), warnings(plan, mast, miles=miles))


def route_card(plan: Plan, mast: Mast, route: Route, *, miles: bool) -> Card:
    """The way to a trailer or a repair, for a map."""
    steps = [(step.words, step.length) for step in directions(route, miles=miles)]
    said = [("Drive", drive(route, miles=miles))]
    return Card(f"Route to {short_label(mast)}", said, warnings(plan, mast, miles=miles), steps)


def status(mast: Mast) -> str:
    """What is to be done with it."""
    if isinstance(mast, Repair) and mast.done:
        return "repaired, and on air while its link is"
    if isinstance(mast, Repair):
        return "cannot be repaired now" if mast.problem else "to repair"
    return "deployed (locked)" if mast.site.locked else "to be moved" if mast.problem else "to deploy"


def height(metres: float, *, miles: bool, decimals: int = 0) -> str:
    """A height, which is never in kilometres or miles."""
    unit = "ft" if miles else "m"
    return f"{round(metres / METRES[unit], decimals):z,g} {unit}"


def _height_source(mast: Mast) -> str:
    return "as the crew reported" if isinstance(mast, Trailer) and mast.site.height_m else "assumed"


def since(plan: Plan) -> str:
    """What a plan's changes are told against, such as "Since issue 2"."""
    held = plan.changes_since
    if held and held.number:
        return f"Since issue {held.number}"
    return "Since the first plan" if held and held.draft else "Since the earlier plan"


def change_of(plan: Plan, mast: Mast) -> Change | None:
    """What the plan changes for one crew; None if there was no earlier plan."""
    changes = plan.changes if isinstance(mast, Trailer) else plan.repair_changes
    found = (change for change in changes if change.kind != "withdrawn" and change.site.id == site_of(mast).id)
    return next(found, None)


def _change(plan: Plan, mast: Mast, miles: bool) -> str:
    change = change_of(plan, mast)
    return change_words(plan, change, miles=miles) if change else ""


def route_news(plan: Plan, change: Change) -> str:
    """What has become of the route of a crew that keeps its site; empty if nothing has."""
    if change.kind != "stays" or not change.new_route:
        return ""
    if not plan.scenario.depots:
        return "route withdrawn"
    masts = plan.repairs if change in plan.repair_changes else plan.trailers
    has_route = any(mast.route for mast in masts if site_of(mast).id == change.site.id)
    return "new route" if has_route else "no open route"


def change_words(plan: Plan, change: Change, *, miles: bool) -> str:
    """All that changes for a crew, such as "moves 1.2 km" or "same site, new route"."""
    route = route_news(plan, change)
    news = {
        route: bool(route),
        f"now of type {change.site.trailer_type}" if change.site.trailer_type else "another type": change.new_type,
        "new backhaul": change.new_backhaul,
        "another remedy": change.new_remedy,
        "new alternates": change.new_alternates,
    }
    said = [words for words, holds in news.items() if holds]
    if change.kind != "moves":
        return ", ".join(["same site", *said]) if said else change.kind
    distance = figures.distance(change.moved_m, miles=miles)
    return ", ".join([f"deployed {distance} from that site" if change.site.locked else f"moves {distance}", *said])


def _parking(plan: Plan, trailer: Trailer, miles: bool) -> tuple[str, str]:
    scenario = plan.scenario
    where = ""
    if trailer.car_park:
        where = ", off the road"
    elif scenario.allowed:
        where = ", on allowed ground"
    elif scenario.roads:
        where = ", beside the road"
    if not scenario.tolerance_m:
        return "Park", f"at the site itself{where}"
    return "Park within", f"{format_length(scenario.tolerance_m, miles=miles)} of the site{where}"


def if_blocked(plan: Plan, trailer: Trailer, *, miles: bool) -> str:
    """What a driver does who cannot park within the tolerance."""
    if trailer.alternates:
        said = f"go to alternate {', or else '.join(alternates.named(trailer))}, and tell the planner when you can"
        if fed := [link.id for link in backhaul.fed_by(plan, trailer)]:
            said += f". {figures.listed(fed)} must then aim at you again"
        return said
    if not plan.traits.knows_slack:
        return "call the planner before you park elsewhere: a short move can put a hill in the way"
    farthest_m = plan.scenario.tolerance_m + trailer.slack_m
    # Slack is measured for coverage alone, and must not lead a crew into a zone or its standoff.
    if trailer.clearance_m is not None:
        farthest_m = min(farthest_m, trailer.clearance_m - plan.scenario.standoff_m - 1)
    if not plan.scenario.tolerance_m + _USABLE_SLACK_M <= farthest_m < math.inf:
        return "call the planner before you park elsewhere"
    farthest = format_length(math.floor(farthest_m), miles=miles)
    return f"park up to {farthest} from the site, where parking is allowed, and tell the planner where"


def drive(route: Route, *, miles: bool) -> str:
    """Such as "12.3 km from Depot 1, about 19 min"."""
    if route.drive_km < 0.001:
        return f"none: it is at {route.depot}"
    length = figures.distance(route.drive_km * 1000, miles=miles)
    return f"{length} from {route.depot}, about {figures.duration(route.drive_min)}"
