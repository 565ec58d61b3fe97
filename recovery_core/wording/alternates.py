"""Where a crew goes if its site cannot be used, how it gets there, and what that costs."""

from __future__ import annotations

from string import ascii_uppercase

from recovery_core.geometry.projection import GEOD
from recovery_core.notices import worded
from recovery_core.plan import Alternate, Trailer
from recovery_core.units import format_area
from recovery_core.wording import backhaul, figures, positions
from recovery_core.wording.directions import directions
from recovery_core.wording.figures import Card

# Enough of a route's end to find where it leaves the crew's own.
_LAST_STEPS = 3


def named(trailer: Trailer) -> dict[str, Alternate]:
    """A trailer's alternates by their labels, such as "T7-A", the best first."""
    suffixes = [*ascii_uppercase, *map(str, range(len(ascii_uppercase) + 1, len(trailer.alternates) + 1))]
    return {f"{trailer.site.id}-{suffix}": each for suffix, each in zip(suffixes, trailer.alternates, strict=False)}


def offset(trailer: Trailer, alternate: Alternate, *, miles: bool) -> str:
    """Such as "650 m from the site, at 45° true"."""
    site = trailer.site
    bearing, _, metres = GEOD.inv(site.longitude, site.latitude, alternate.longitude, alternate.latitude)
    return f"{figures.distance(metres, miles=miles)} from the site, at {round(bearing) % 360}° true"


def cost(alternate: Alternate, *, miles: bool) -> str:
    """Such as "Keeps 97.2% of the plan's gain: 140 people fewer"."""
    keeps = f"Keeps {figures.percent(alternate.keeps)} of the plan's gain"
    if alternate.loses_people is not None and alternate.loses_people > 0:
        return f"{keeps}: {figures.persons(alternate.loses_people)} fewer"
    if alternate.loses_km2 > 0:
        return f"{keeps}: {format_area(alternate.loses_km2, miles=miles)} less"
    return keeps


def way(trailer: Trailer, alternate: Alternate, *, miles: bool) -> str:
    """The drive, and the end of it that differs from the crew's own route; empty with no route."""
    route = alternate.route
    if route is None:
        return ""
    own = trailer.route.legs if trailer.route and trailer.route.depot == route.depot else ()
    shared = 0
    while shared < min(len(own), len(route.legs) - 1) and own[shared] == route.legs[shared]:
        shared += 1
    first = max(shared, len(route.legs) - _LAST_STEPS)
    steps = directions(route, miles=miles)[first:]
    said = f"{figures.distance(route.drive_km * 1000, miles=miles)} from {route.depot}."
    if not steps:
        return said
    start = f" From {figures.distance(steps[0].start_m, miles=miles)} out:" if first else ""
    return f"{said}{start} {' '.join(f'{step.words} ({step.length}).' for step in steps)}"


def aim(alternate: Alternate, *, miles: bool) -> str:
    """Its own link, since the crew's bearing does not hold there; empty if it has none."""
    link = alternate.link
    return f"Link to {link.to_id}: {backhaul.aim(link, miles=miles)}" if link else ""


def card(trailer: Trailer, label: str, *, miles: bool) -> Card:
    """An alternate, for a map."""
    alternate = named(trailer)[label]
    lonlat = alternate.longitude, alternate.latitude
    facts = [
        ("Use", f"only if the site of {trailer.site.id} cannot be used"),
        ("MGRS", positions.mgrs(*lonlat, spaced=True)),
        ("Decimal degrees", positions.decimal_degrees(*lonlat)),
        ("Place", worded(alternate.place, miles=miles)),
        ("Where", offset(trailer, alternate, miles=miles)),
        ("Drive", way(trailer, alternate, miles=miles)),
        ("Backhaul", aim(alternate, miles=miles)),
        ("Cost", cost(alternate, miles=miles)),
    ]
    return Card(f"Alternate {label}", [(name, value) for name, value in facts if value])
