"""Whom a plan serves: priority places, trailers' loads, and the places that are left."""

from __future__ import annotations

from collections.abc import Sequence

from recovery_core.plan import Cause, Darkness, PlaceLeft, Plan, Priority, Trailer
from recovery_core.units import format_area
from recovery_core.wording.figures import Grid, counted, listed, people, persons

# For each cause, why a place has no service, and what would change that.
_REASONS: dict[Cause | Darkness, tuple[str, str]] = {
    "more_trailers": ("No mast covers it", "Another trailer"),
    "edge_of_reach": ("At the edge of reach", "A trailer of its own"),
    "no_room": ("Its trailers are full", "Another trailer, or a larger one"),
    "no_backhaul": ("Its mast has no backhaul", "A satellite terminal or a relay"),
    "cut_off": ("No open road leads near it", "A reopened road, or a depot beyond"),
    "out_of_reach": ("No allowed site reaches it", "More allowed ground, or a wider radius"),
    "beyond_terrain": ("Beyond the terrain, so not known", "An area and terrain that hold it"),
}


def reason(cause: Cause | Darkness) -> str:
    """Why a place has no service, in a few words."""
    return _REASONS[cause][0]


def remedy(cause: Cause | Darkness) -> str:
    """What would give it service, in a few words."""
    return _REASONS[cause][1]


def priority_state(priority: Priority) -> str:
    """Such as "Served by T2, with 11 dB to spare" or "Dark: no open road leads near it"."""
    if priority.cause is not None:
        return f"Dark: {reason(priority.cause).lower()}"
    spare_db = int(priority.spare_db or 0)
    return f"Served by {priority.served_by}, with {spare_db or 'under 1'} dB to spare"


def priority_remedy(priority: Priority) -> str:
    """What would serve a dark priority place; empty for one that is served."""
    if priority.cause is None:
        return ""
    if priority.lost_station and priority.cause != "no_backhaul":
        return f"{remedy(priority.cause)}; or station {priority.lost_station} back on air"
    return remedy(priority.cause)


def priorities_sentence(priorities: Sequence[Priority]) -> str:
    """How many priority places are served, and the names of the dark ones; empty if there are none."""
    if not priorities:
        return ""
    dark = [priority.name for priority in priorities if not priority.served]
    if len(priorities) == 1:
        return f"The priority place, {priorities[0].name}, is {'dark' if dark else 'served'}."
    if not dark:
        return f"All {len(priorities):,} priority places are served."
    served = len(priorities) - len(dark)
    count = f"{served:,} of {len(priorities):,} priority places {'is' if served == 1 else 'are'} served."
    return f"{count} Dark: {listed(dark)}."


def priorities_of(plan: Plan, mast_id: str) -> list[str]:
    """The names of the priority places that a mast serves."""
    return [priority.name for priority in plan.priorities if priority.served_by == mast_id]


def priorities_cost(plan: Plan, *, miles: bool) -> str:
    """What the plan gives up to serve its priority places; empty if that was not worked out."""
    cost = plan.priorities_cost
    if cost is None or not plan.priorities:
        return ""
    in_people = bool(plan.before.people_uncovered)
    if cost <= 0:
        return f"Serving the priority places costs {'nobody else their service' if in_people else 'no ground'}."
    amount = persons(cost) if in_people else format_area(cost, miles=miles)
    return f"Serving the priority places costs {amount}, which a plan without them would reach."


def shortages(plan: Plan, *, miles: bool) -> tuple[str, ...]:
    """What holds a plan back, such as "One more terminal would serve 1,200 more people."."""
    found = []
    for shortage in plan.short_of:
        gain = f"cover {format_area(shortage.km2, miles=miles)} more"
        if shortage.people and plan.before.people_uncovered:
            count, _, noun = persons(shortage.people).rpartition(" ")
            gain = f"serve {count} more {noun}"
        found.append(f"One more {shortage.thing} would {gain}.")
    return tuple(found)


def priorities_grid(priorities: Sequence[Priority]) -> Grid:
    """A row for each priority place: the dark ones, and then the served from the least to spare."""
    ordered = sorted(priorities, key=lambda priority: (priority.served, priority.spare_db or 0))
    rows = [(priority.name, priority_state(priority), priority_remedy(priority)) for priority in ordered]
    columns = 2 if all(priority.served for priority in priorities) else 3
    return Grid(("Priority place", "Service", "What would change it")[:columns], tuple(row[:columns] for row in rows))


def place_name(place: PlaceLeft) -> str:
    """Such as "Utuado" or "Around Utuado"."""
    if not place.name:
        return f"Around {place.latitude:.3f}, {place.longitude:.3f}"
    return f"Around {place.name}" if place.nearby else place.name


def places_left_grid(plan: Plan, *, most: int = 8) -> Grid:
    """Who stays without service, largest first. After `most` places, one row has all the rest."""
    if not plan.places_left:
        return Grid()
    shown = plan.places_left[:most]
    rows = [(place_name(place), people(place.people), reason(place.cause), remedy(place.cause)) for place in shown]
    if len(plan.places_left) > most:
        rest = (plan.after.people_uncovered or 0) - sum(place.people for place in shown)
        rows.append(("Smaller places", people(max(rest, 0)), "", ""))
    return Grid(("Who is left", "People", "Mainly because", "What would change it"), tuple(rows))


def load(trailer: Trailer) -> str:
    """Such as "640 people, of room for 900"; empty without a people layer."""
    if trailer.people_served is None:
        return ""
    served = persons(trailer.people_served)
    if trailer.capacity is None:
        return served
    if _is_full(trailer):
        return f"{served}: full"
    return f"{served}, of room for {people(trailer.capacity)}"


def loads_sentence(plan: Plan) -> str:
    """Which trailers are full, or else how busy the busiest is; empty if no trailer serves anyone."""
    busiest = max(plan.trailers, key=lambda trailer: trailer.people_served or 0, default=None)
    if busiest is None or not busiest.people_served:
        return ""
    if plan.people_without_room:
        full = [trailer.site.id for trailer in plan.trailers if _is_full(trailer)]
        return (
            f"There is coverage but no room for {persons(plan.people_without_room)}: "
            f"{counted(len(full), 'trailer')} {'is' if len(full) == 1 else 'are'} full ({listed(full)})."
        )
    said = f"The busiest trailer, {busiest.site.id}, serves {load(busiest)}."
    if busiest.capacity is None:
        said += " No capacity was given, so it is taken to have room."
    return said


def _is_full(trailer: Trailer) -> bool:
    return trailer.capacity is not None and (trailer.people_served or 0) >= trailer.capacity * (1 - 1e-6)
