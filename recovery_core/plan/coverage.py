"""How well an area is covered, and why the rest is not."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import shapely

Model = Literal["discs", "terrain"]
Cause = Literal["more_trailers", "edge_of_reach", "cut_off", "out_of_reach", "no_backhaul", "no_room"]


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """The state of the area under some set of masts.

    Attributes:
        share: Part of the area that is covered, from 0 to 1.
        uncovered_km2: The rest of the area.
        pieces: β0 of the union of the footprints that touch the area.
        holes: β1 of the same.
        people_uncovered: People in the area with no coverage, or no room; None without a people layer.
    """

    share: float
    uncovered_km2: float
    pieces: int
    holes: int
    people_uncovered: float | None


@dataclass(frozen=True, kw_only=True)
class Unreachable:
    """One piece of the gap that no trailer on allowed ground can cover.

    Attributes:
        geometry: The piece, in degrees.
        area_km2: Its size.
        reason: Why, as a phrase ("deep inside a forbidden zone").
        nearest_m: From the middle of the piece to the nearest allowed ground; None if there is none near.
        cut_off: It would be in reach, but the roads to it are closed or do not join a depot's.
    """

    geometry: shapely.Geometry
    area_km2: float
    reason: str
    nearest_m: float | None
    cut_off: bool = False


@dataclass(frozen=True, kw_only=True)
class Remainder:
    """The part of what a plan leaves uncovered that has one cause. A plan's remainders add up to all that it leaves.

    Attributes:
        cause: "more_trailers" would cover it; it is at the "edge_of_reach", over 0.9 R from allowed ground, where
            each sliver would cost a trailer; it is "cut_off" from the depots; or it is otherwise "out_of_reach".
            Only masts with "no_backhaul" cover it. Or it is covered by trailers with "no_room", and so has no ground.
        area_km2: Its size.
        people: The people in it; None without a people layer.
    """

    cause: Cause
    area_km2: float
    people: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Prediction:
    """How firm the figures over terrain are.

    Attributes:
        cell_m: The side of the grid's cells, each of which is judged by the path to its centre.
        margin_db: How much weaker and stronger a signal the other fields allow for.
        share_weaker: Part of the area that is covered, from 0 to 1, with that much less signal.
        share_stronger: Likewise, with that much more.
        marginal: The ground of the area that is covered, but would not be with that much less. In degrees.
        people_weaker: The people without service, with that much less signal; None without a people layer.
        people_stronger: Likewise, with that much more.
    """

    cell_m: float
    margin_db: float
    share_weaker: float
    share_stronger: float
    marginal: shapely.MultiPolygon
    people_weaker: float | None = None
    people_stronger: float | None = None
