"""Trailers and repairs: where they are, what they add, and how crews get there."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, get_args

import shapely

from recovery_core.errors import InputError
from recovery_core.plan.backhaul import Link, Returning, Uplink
from recovery_core.plan.routes import Route
from recovery_core.scenario.validation import check_height, check_kinds, check_position

Backhaul = Literal["", "satellite", "link", "none"]


@dataclass(frozen=True)
class Site:
    """Where a trailer stands.

    Attributes:
        longitude: In degrees.
        latitude: In degrees.
        locked: It is deployed, so planning never moves it.
        name: What the planner typed for it.
        id: Its permanent short name, such as "T7". A plan gives one to a site that has none. It takes no part in
            the equality of sites.
        trailer_type: The name of its type in the scenario's fleet; empty without a fleet.
        height_m: How high its crew raised the mast; None for its type's height. Its radio stays that of its type.
        backhaul: As a plan gives it: "satellite", "link" or "none"; empty if it gives none. Like the next, it takes
            no part in the equality of sites.
        backhaul_from: The id of the trailer, station or gateway at the other end of its link.
        alternates: The longitudes and latitudes of those that a plan gave it. A later plan keeps them while they hold.

    Raises:
        InputError: The position is not on Earth, or the height or the backhaul is not possible.
    """

    longitude: float
    latitude: float
    locked: bool = False
    name: str = ""
    id: str = field(default="", compare=False, kw_only=True)
    trailer_type: str = field(default="", kw_only=True)
    height_m: float | None = field(default=None, kw_only=True)
    backhaul: Backhaul = field(default="", compare=False, kw_only=True)
    backhaul_from: str = field(default="", compare=False, kw_only=True)
    alternates: tuple[tuple[float, float], ...] = field(default=(), compare=False, kw_only=True)

    def __post_init__(self) -> None:
        check_kinds(self)
        check_position(self.longitude, self.latitude, f"Trailer {self.name}".strip())
        check_height(self.height_m, f"mast of trailer {self.id or self.name}".strip())
        _check_backhaul(self.backhaul, f"Trailer {self.id or self.name}".strip())


@dataclass(frozen=True)
class Feed:
    """The backhaul that a plan gives to a station that it repairs. The other fields are as in `Site`.

    Attributes:
        id: The station's id in the inventory.

    Raises:
        InputError: The backhaul is not one of the three.
    """

    id: str
    backhaul: Backhaul
    backhaul_from: str = ""

    def __post_init__(self) -> None:
        check_kinds(self)
        _check_backhaul(self.backhaul, f"Station {self.id}")


def _check_backhaul(backhaul: str, owner: str) -> None:
    if backhaul not in get_args(Backhaul):
        raise InputError(f"{owner} has the backhaul {backhaul!r}. Give satellite, link or none, or leave it blank.")


@dataclass(frozen=True, kw_only=True)
class Alternate:
    """Where a crew goes if its site cannot be used.

    Attributes:
        longitude: In degrees.
        latitude: In degrees.
        keeps: The share of the plan's gain that is left if the crew goes there, from 0 to 1.
        loses_km2: The ground that the plan then covers less.
        loses_people: Likewise for people; None without a people layer.
        place: As for a `Trailer`.
        route: Likewise.
        link: The link that feeds it there, if one does.
    """

    longitude: float
    latitude: float
    keeps: float
    loses_km2: float = 0.0
    loses_people: float | None = None
    place: str = ""
    route: Route | None = None
    link: Link | None = None


@dataclass(frozen=True, kw_only=True)
class Trailer(Uplink):
    """A site of a plan, with what checking found about it. `Uplink` has the fields of its backhaul.

    Attributes:
        site: Where it stands, with its id, name and type.
        number: Its place in the order of deployment, from 1. Repairs take places in the same order.
        adds_km2: Gap that it covers and nothing earlier in that order does.
        adds_people: Likewise for people; None without a people layer.
        slack_m: How far it can move alone, in any direction and beyond the parking tolerance, before
            required ground that it covers is lost. Over terrain this is not known, and is 0.
        clearance_m: Distance to the nearest forbidden zone; None if there is none within its radius.
        problem: Why it may not stand here, as a phrase ("in a forbidden zone"); None if it may.
        wet: The world shoreline puts it in the sea or a lake.
        footprint: The ground that it covers.
        radius_m: Its type's range over level ground, before the tolerance is taken off.
        height_m: The mast height that the prediction and the links assume; None with discs and no links.
        elevation_m: The ground's height above sea level; None with discs.
        place: Where it is, such as "1.2 km NE of Moruya"; empty if no town is near.
        route: How to drive there; None without a depot, or if it cannot be reached.
        enclosed: Forbidden zones surround it.
        overrun: It stands in a forbidden zone. If it is deployed, its crew must be told.
        people_served: Its load: the people of the gap whom it serves; None without a people layer. Those whom several
            trailers cover are shared among them, and those whom a station covers are left to it.
        capacity: The most people whom it can serve; None if no limit was given.
        concern: For a deployed trailer, what would be its `problem` if it had still to be sent. Where it stands is a
            fact, so only a forbidden zone makes that illegal.
        isolated: It is deployed, and there are depots, but no open road leads to it from one.
        idle: It is deployed, and adds next to nothing, so it could be released or used elsewhere.
        slope_deg: Of the hillside, from the heights 45 m to each side; None with discs, or if those are not known.
        alternates: Other sites for its crew, the best first.
        car_park: The car park or lay-by that it stands in, such as "Town Hall car park"; empty if none.
    """

    site: Site
    number: int
    adds_km2: float
    adds_people: float | None
    slack_m: float
    clearance_m: float | None
    problem: str | None
    wet: bool
    footprint: shapely.MultiPolygon = field(default_factory=shapely.MultiPolygon)
    radius_m: float = 0.0
    height_m: float | None = None
    elevation_m: float | None = None
    place: str = ""
    route: Route | None = None
    enclosed: bool = False
    overrun: bool = False
    people_served: float | None = None
    capacity: float | None = None
    concern: str | None = None
    isolated: bool = False
    idle: bool = False
    slope_deg: float | None = None
    car_park: str = ""
    alternates: tuple[Alternate, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Repair(Uplink):
    """A failed station that a plan brings back up. Fields that `Trailer` has too mean the same here.

    Attributes:
        station: Its row in the inventory, from 0.
        id: Its id in the inventory.
        name: Its name in the inventory.
        longitude: In degrees.
        latitude: In degrees.
        problem: Why no crew may be sent, as a phrase ("destroyed"); None if one may.
        cause: Why it is down: "power", "backhaul" or "damage", with " + " between several.
        remedy: What brings it back: "generator", "satellite" or "crew", likewise.
        brings_back: The stations that come back with it, as it is their hub. They count in what it adds.
        done: Its crew has finished. It stays in its incident's plan as it depends on a link.
    """

    station: int
    id: str
    name: str
    longitude: float
    latitude: float
    number: int
    adds_km2: float
    adds_people: float | None
    cause: str = "damage"
    remedy: str = "crew"
    brings_back: tuple[Returning, ...] = ()
    done: bool = False
    clearance_m: float | None = None
    problem: str | None = None
    footprint: shapely.MultiPolygon = field(default_factory=shapely.MultiPolygon)
    radius_m: float = 0.0
    height_m: float | None = None
    elevation_m: float | None = None
    place: str = ""
    route: Route | None = None
    enclosed: bool = False
