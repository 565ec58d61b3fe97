"""Whom a plan serves, and whom it leaves, by name."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from recovery_core.plan.coverage import Cause
from recovery_core.scenario import PriorityPlace

Darkness = Literal["more_trailers", "no_backhaul", "cut_off", "out_of_reach", "beyond_terrain"]


@dataclass(frozen=True, kw_only=True)
class Priority:
    """Whether a priority place has service.

    Attributes:
        place: As the scenario gives it.
        name: The place's own, or "Priority place 3" and so on if it has none.
        served_by: The id of the station or trailer on air with the most signal to spare there; None if it is dark.
        spare_db: How much more loss that signal could bear; None if it is dark.
        cause: Why it is dark; None if it is served. "more_trailers" would serve it; a mast that would has
            "no_backhaul"; the sites that would are "cut_off" from the depots; it is "out_of_reach" of allowed ground;
            or it lies "beyond_terrain", where nothing can be predicted.
        lost_station: If it is dark, the id of the failed station that served it best; empty if none served it.
    """

    place: PriorityPlace
    name: str
    served_by: str | None = None
    spare_db: float | None = None
    cause: Darkness | None = None
    lost_station: str = ""

    @property
    def served(self) -> bool:
        """Whether a mast that is on air covers it."""
        return self.cause is None


@dataclass(frozen=True, kw_only=True)
class PlaceLeft:
    """A town or a village in which people stay without service.

    Attributes:
        name: From the people layer, or else that of the nearest place; empty if no place is near.
        nearby: The name is only that of the nearest place, so the people live in or around it.
        longitude: In degrees, of one of their homes, near the middle of them.
        latitude: Likewise.
        people: How many stay without service.
        cause: That of the most of them.
    """

    name: str
    nearby: bool
    longitude: float
    latitude: float
    people: float
    cause: Cause


@dataclass(frozen=True, kw_only=True)
class Shortage:
    """What one more of something would add to a plan. A plan that adds as much was found and checked.

    Attributes:
        thing: "trailer", "terminal", "generator" or "crew".
        people: None without a people layer.
        km2: It may be below zero, where people come first.
    """

    thing: str
    people: float | None
    km2: float
