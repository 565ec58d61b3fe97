"""What crews have been told, and what a new plan changes for them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from recovery_core.errors import InputError
from recovery_core.plan.routes import Route
from recovery_core.plan.sites import Feed, Site

# The fields of a `Change` that tell a crew of something other than its site.
NEWS = ("new_route", "new_type", "new_backhaul", "new_remedy", "new_alternates")


def highest_id(ids: Iterable[str]) -> int:
    """The highest number among the ids that plans give out, such as "T7"; 0 if there is none."""
    numbered = (re.fullmatch(r"T([0-9]{1,9})", name) for name in ids)
    return max((int(match[1]) for match in numbered if match), default=0)


def route_sum(route: Route) -> float:
    """A number that tells a route from another of the same length, however its line is cut into segments.

    It is how far the line's centroid lies, in about metres, in a direction that no grid of streets follows.
    """
    centre = route.line.centroid
    return round((centre.y + 0.618 * centre.x) * 111_000, 2)


@dataclass(frozen=True)
class Order:
    """What one crew is told to do.

    Attributes:
        site: Its trailer; for a repair, the station's position, id and name.
        drive_km: The length of its route; None if it has none.
        route_sum: What `route_sum` gives for that route; None if that is not known.
        route_known: False if the plan was only a list of sites, and so does not tell whether it had a route.
        remedy: For a repair, what brings the station back; empty if that is not known.
        alternates: Where it goes if its site cannot be used, each with its route.
    """

    site: Site
    drive_km: float | None = None
    route_sum: float | None = None
    route_known: bool = False
    remedy: str = ""
    alternates: tuple[Order, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Issue:
    """A plan as crews hold it.

    Attributes:
        number: From 1. It is 0 for a plan that has no number, but that changes are told against.
        time: When it was issued, as in "2026-09-21T14:05+02:00"; empty if it never was, or that is not known.
        draft: It is only an incident's first plan, which stands in until one is issued.
        trailers: The orders of the trailers' crews.
        repairs: The orders of the repair crews.
        retired_ids: For a plan from elsewhere, ids that it knows to have been used.

    Raises:
        InputError: The number is negative, or the time is not a time.
    """

    number: int = 0
    time: str = ""
    draft: bool = False
    trailers: tuple[Order, ...] = ()
    repairs: tuple[Order, ...] = ()
    retired_ids: tuple[str, ...] = ()

    @property
    def feeds(self) -> tuple[Feed, ...]:
        """The backhaul that the repairs' orders give, in so many words or by their remedy."""
        feeds = []
        for order in self.repairs:
            if order.site.backhaul:
                feeds.append(Feed(order.site.id, order.site.backhaul, order.site.backhaul_from))
            elif "satellite" in order.remedy:
                feeds.append(Feed(order.site.id, "satellite"))
        return tuple(feeds)

    def __post_init__(self) -> None:
        if self.number < 0:
            raise InputError(f"The issue's number is {self.number}. Give a whole number from 1.")
        if self.time:
            try:
                datetime.fromisoformat(self.time)
            except ValueError:
                raise InputError(f"The issue's time is {self.time!r}. Write it as 2026-09-21T14:05+02:00.") from None


@dataclass(frozen=True, kw_only=True)
class Change:
    """What a plan means for one crew, against the orders that it holds.

    Attributes:
        kind: What becomes of its site: "stays", "moves", "new" or "withdrawn". A repair never moves.
        site: The trailer as it now stands, or as it stood if it is withdrawn. For a repair, as in `Order`.
        moved_m: How far it moves; 0 for the other kinds.
        new_route: The route that the crew holds is no longer the one to take.
        new_type: It is now a trailer of another type.
        new_backhaul: It gets its backhaul in another way, or from another mast.
        new_remedy: The station is now to be brought back in another way.
        new_alternates: An alternate that the crew holds may no longer be used, or has another route.
    """

    kind: Literal["stays", "moves", "new", "withdrawn"]
    site: Site
    moved_m: float = 0.0
    new_route: bool = False
    new_type: bool = False
    new_backhaul: bool = False
    new_remedy: bool = False
    new_alternates: bool = False

    @property
    def must_tell(self) -> bool:
        """Whether the crew's orders differ in any way."""
        return self.kind != "stays" or any(getattr(self, name) for name in NEWS)
