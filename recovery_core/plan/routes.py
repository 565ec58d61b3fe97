"""How a crew gets to its site, and what it meets on the way."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import shapely


@dataclass(frozen=True)
class Leg:
    """A stretch of a route on one road.

    Attributes:
        road: The road's name or number; empty if it has none.
        length_m: How far to follow it.
        turn: How to get onto it: "left", "right", "straight", or for the first leg a compass direction ("north").
    """

    road: str
    length_m: float
    turn: str = ""


@dataclass(frozen=True)
class RoadLimit:
    """The tightest limit of one kind on a route.

    Attributes:
        kind: What is limited.
        amount: In tonnes for a weight, and otherwise in metres.
        road: Where it is; empty if that road has no name.
    """

    kind: Literal["height", "weight", "width", "length"]
    amount: float
    road: str


@dataclass(frozen=True)
class Restriction:
    """Something on a route that may stop a crew at times.

    Attributes:
        what: Such as "closed (Nov-May)" or "a ford".
        road: Where it is; empty if that road has no name.
    """

    what: str
    road: str


@dataclass(frozen=True)
class Detour:
    """A route that is several times as long as the straight line.

    Attributes:
        straight_m: From the depot to the site.
        gap: A break between two roads of the file that would explain it, in degrees; None if there is none.
        gap_m: The length of that break.
    """

    straight_m: float
    gap: shapely.LineString | None = None
    gap_m: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Route:
    """The quickest drive to a site, from the depot that is nearest by time.

    Attributes:
        line: From the depot to the site, in degrees. Across the 180th meridian it runs on past it.
        depot: The depot's name, or "Depot 1" and so on if it has none.
        drive_km: Its length.
        drive_min: Its time, at towing speeds.
        legs: The roads to take, in order.
        near_zone_m: How close it comes to a forbidden zone, if that is within the standoff; else None.
        limits: The tightest of each kind that the road file gives. The rig is within those of height and weight.
        restrictions: In the order in which they are met.
        detour: None unless the route goes a long way round.
    """

    line: shapely.LineString
    depot: str
    drive_km: float
    drive_min: float
    legs: tuple[Leg, ...] = ()
    near_zone_m: float | None = None
    limits: tuple[RoadLimit, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    detour: Detour | None = None


@dataclass(frozen=True, kw_only=True)
class Reopening:
    """What reopening one closed road would bring within a trailer's reach, of what a plan leaves uncovered.

    Attributes:
        closure: Its row in the scenario's `closures`, from 0.
        name: That closure's; may be empty.
        longitude: Of a point of it, in degrees.
        latitude: Likewise.
        area_km2: The ground.
        people: The people on it; None without a people layer.
    """

    closure: int
    name: str
    longitude: float
    latitude: float
    area_km2: float
    people: float | None
