"""What planning is asked for, and what comes back. Shapes are in longitude and latitude."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.scenario import Scenario, check_position, unwrap_numpy

Method = Literal["best", "ginibre", "uniform", "grid", "greedy"]
Effort = Literal["quick", "normal", "thorough"]
METHODS: tuple[Method, ...] = get_args(Method)
EFFORTS: tuple[Effort, ...] = get_args(Effort)

# A full plan covers all of the gap within this share of R of allowed ground. Beyond, each sliver costs a trailer.
REQUIRED_REACH = 0.9
DISC_CAVEAT = "A disc is a planning model, not a radio prediction: terrain, buildings and load change real coverage."


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to plan. Without `time_limit_s`, the same options always give the same plan."""

    method: Method = "best"
    effort: Effort = "normal"
    max_trailers: int | None = None
    time_limit_s: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        unwrap_numpy(self)
        if self.method not in METHODS:
            raise InputError(f"There is no method {self.method!r}. Choose one of {', '.join(METHODS)}.")
        if self.effort not in EFFORTS:
            raise InputError(f"There is no effort {self.effort!r}. Choose one of {', '.join(EFFORTS)}.")
        if self.max_trailers is not None and (type(self.max_trailers) is not int or self.max_trailers < 0):
            raise InputError(f"The number of trailers is {self.max_trailers!r}. Give a whole number of zero or more.")
        if self.time_limit_s is not None and not self.time_limit_s > 0:
            raise InputError(f"The time limit is {self.time_limit_s:g} s. Give a time above zero, such as 60s.")
        if type(self.seed) is not int or self.seed < 0:
            raise InputError(f"The seed is {self.seed!r}. Give a whole number of zero or more.")


@dataclass(frozen=True)
class Site:
    """Where a trailer stands. A locked one is deployed: planning never moves it."""

    longitude: float
    latitude: float
    locked: bool = False
    name: str = ""

    def __post_init__(self) -> None:
        unwrap_numpy(self)
        check_position(self.longitude, self.latitude, f"Trailer {self.name}".strip())


@dataclass(frozen=True, kw_only=True)
class Trailer:
    """A site of a plan, with what the proof found about it.

    Attributes:
        number: Its place in the order of deployment, from 1.
        adds_km2: Gap that it covers and no earlier trailer does.
        adds_people: Likewise for people; None without a people layer.
        slack_m: How far it can move alone, in any direction and beyond the parking tolerance, before
            required ground that it covers is lost.
        clearance_m: Distance to the nearest forbidden zone; None if there is none within its radius.
        problem: Why it may not stand here, as a phrase ("in a forbidden zone"); None if it may.
        wet: The world shoreline puts it in the sea or a lake.
    """

    site: Site
    number: int
    adds_km2: float
    adds_people: float | None
    slack_m: float
    clearance_m: float | None
    problem: str | None
    wet: bool


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """The state of the area under some set of discs.

    Attributes:
        share: Part of the area that is covered, from 0 to 1.
        pieces: β0 of the union of the discs that touch the area.
        holes: β1 of the same.
        people_uncovered: People in the area with no coverage; None without a people layer.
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
        reason: Why, as a phrase ("deep inside a forbidden zone").
        nearest_m: From the middle of the piece to the nearest allowed ground; None if there is none near.
    """

    geometry: shapely.Geometry
    area_km2: float
    reason: str
    nearest_m: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """Trailer sites and the proven result of deploying them.

    Attributes:
        options: How it was planned; None for sites that were only checked.
        station_up: For each station, whether it works, after outage zones and marks.
        area: The area as given; empty for the default area.
        gap: What no working station covers.
        uncovered: What stays uncovered with every trailer deployed.
        missed_km2: The part of `uncovered` that is required ground. Exactly 0 when there is none.
        out_of_reach: Largest first.
        lower_bound: No fewer trailers can cover the required ground, whatever the fleet.
        people_total: People in the area; None without a people layer.
        stopped: The search was stopped or ran out of time, so it may not repeat.
    """

    scenario: Scenario
    options: Options | None
    trailers: tuple[Trailer, ...]
    station_up: NDArray[np.bool_]
    area: shapely.MultiPolygon
    gap: shapely.MultiPolygon
    uncovered: shapely.MultiPolygon
    area_km2: float
    missed_km2: float
    out_of_reach: tuple[Unreachable, ...]
    before: Coverage
    after: Coverage
    lower_bound: int
    people_total: float | None
    stopped: bool = False
    notices: tuple[str, ...] = ()

    @property
    def sites(self) -> tuple[Site, ...]:
        """The sites, in order of deployment."""
        return tuple(trailer.site for trailer in self.trailers)

    @property
    def out_of_reach_km2(self) -> float:
        """Gap farther than R from allowed ground."""
        return sum((piece.area_km2 for piece in self.out_of_reach), 0.0)

    @property
    def complete(self) -> bool:
        """Whether all required ground is covered."""
        return self.missed_km2 == 0

    @property
    def legal(self) -> bool:
        """Whether every trailer stands on allowed ground."""
        return all(trailer.problem is None for trailer in self.trailers)


@dataclass(frozen=True)
class Progress:
    """A report from a running search. `trailers` is the count of the best valid plan so far, if any."""

    stage: str
    fraction: float
    trailers: int | None = None


@dataclass(frozen=True, kw_only=True)
class Hole:
    """A hole in the coverage: its worst point, and the radius that the discs around it lack to close it."""

    longitude: float
    latitude: float
    lacks_m: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Complex:
    """The simplicial complex of a plan's discs. Edges and triangles index the rows of `lonlat`."""

    lonlat: NDArray[np.float64]
    is_trailer: NDArray[np.bool_]
    edges: NDArray[np.int64]
    triangles: NDArray[np.int64]
    holes: tuple[Hole, ...]
