"""What every coverage model answers. `assessment.prepared` builds the one that a job calls for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse

from recovery_core.coverage.masts import Masts
from recovery_core.geometry.allowed import AllowedGround
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats
from recovery_core.notices import Notice
from recovery_core.plan import Complex, Coverage, Model, Prediction, Remainder, Unreachable
from recovery_core.scenario import Scenario

CUT_OFF = "cut off: no open road leads near it from a depot"
UNREACHED_AREA = Notice(
    "no_station_reaches", "area", "No station, up or down, reaches the area. Check that it is in the right place."
)


class Gain(NamedTuple):
    """People and ground, such as a mast adds. People come first, so gains sort as the planner ranks them."""

    people: float
    km2: float

    @classmethod
    def total(cls, gains: Iterable[Gain]) -> Gain:
        """The sum of some gains."""
        people, km2 = zip(cls(0.0, 0.0), *gains, strict=True)
        return cls(sum(people), sum(km2))

    def less(self, part: Gain) -> Gain:
        """What is left without a part, and never less than nothing."""
        return Gain(max(self.people - part.people, 0.0), max(self.km2 - part.km2, 0.0))


def if_counted(scenario: Scenario, people: float) -> float | None:
    """A number of people, or None without a people layer."""
    return None if scenario.people is None else people


def beyond_reach(remainders: Iterable[Remainder]) -> Gain:
    """The part of what is left that no number of trailers could cover."""
    parts = [part for part in remainders if part.cause in ("cut_off", "out_of_reach")]
    return Gain(sum(part.people or 0 for part in parts), sum(part.area_km2 for part in parts))


@dataclass(frozen=True, eq=False, kw_only=True)
class Situation:
    """The area before any trailer or repair. The fields mean what those of `Plan` do."""

    area: shapely.MultiPolygon
    gap: shapely.MultiPolygon
    area_km2: float
    people_total: float | None
    before: Coverage
    lost_km2: float
    lost_people: float | None
    station_coverage: shapely.MultiPolygon
    prediction: Prediction | None
    notices: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """The area with some masts added. The fields mean what those of `Plan` and `Trailer` do.

    Attributes:
        footprints: One for each mast, as are `slacks_m`.
        missed_km2: Required ground that stays uncovered. Over terrain, all of the gap that does.
    """

    footprints: list[shapely.MultiPolygon]
    slacks_m: Floats
    uncovered: shapely.MultiPolygon
    missed_km2: float
    after: Coverage
    out_of_reach: tuple[Unreachable, ...]
    remainders: tuple[Remainder, ...]
    never_covered_km2: float
    never_covered_people: float | None
    prediction: Prediction | None


@dataclass(frozen=True, eq=False)
class Residents:
    """The people of the gap, as points.

    Attributes:
        covers: A row for each of some masts and a column for each point: whether the mast covers the point.
        causes: For each point, the `Cause` that it has if no mast covers it.
    """

    lonlat: Floats
    people: Floats
    covers: sparse.csr_array
    causes: NDArray[np.str_]

    @classmethod
    def together(cls, parts: Sequence[Residents], masts: Masts) -> Residents:
        """Those of several regions, or of none."""
        return cls(
            np.vstack([np.empty((0, 2)), *(part.lonlat for part in parts)]),
            np.concatenate([np.empty(0), *(part.people for part in parts)]),
            sparse.hstack([sparse.csr_array((len(masts), 0), dtype=bool), *(part.covers for part in parts)], "csr"),
            np.concatenate([np.empty(0, str), *(part.causes for part in parts)]),
        )

    def covered_by(self, rows: slice) -> NDArray[np.bool_]:
        """Which points any of some of the masts covers."""
        return np.bincount(self.covers[rows].indices, minlength=len(self.people)) > 0


class Deployment(Protocol):
    """Some masts, which are deployed one by one to learn what each adds."""

    def would_add(self, row: int) -> Gain:
        """The part of the gap that a mast covers and no deployed one does."""

    def deploy(self, row: int) -> None:
        """Count a mast as deployed."""

    def outcome(self) -> Outcome:
        """The result with every mast deployed."""


class Patch(Protocol):
    """A part of the gap."""

    def without(self, masts: Masts) -> Patch:
        """The part of it that none of some masts covers."""

    def within(self, masts: Masts) -> Patch:
        """The part of it that they do cover."""

    def size(self) -> Gain:
        """Its people and its ground."""

    def holds(self, lonlat: Floats) -> NDArray[np.bool_]:
        """Which positions lie in it."""


class CoverageModel(Protocol):
    """One scenario under one model of coverage. Threads may share it."""

    name: Model
    scenario: Scenario
    up: NDArray[np.bool_]
    situation: Situation

    def allowed_ground(self, plane: Plane) -> AllowedGround:
        """Where trailers may stand. That may be the default area, which depends on the model."""

    def deployment(self, masts: Masts) -> Deployment:
        """Start to work out what some masts cover."""

    def reachable(self) -> Patch:
        """The gap that more trailers would cover."""

    def sites_to_try(self, around_m: float) -> Floats:
        """Positions spread over the allowed ground near the gap, and up to so much farther if the model can tell."""

    def residents(self, masts: Masts) -> Residents:
        """The people of the gap, and which of some masts cover them."""

    def spare_db(self, masts: Masts, lonlat: Floats) -> Floats:
        """How much more loss each mast's signal could bear at each position. It is below 0 where it does not cover."""

    def elevations_m(self, lonlat: Floats) -> Floats:
        """The height of the ground at each position; NaN where the model does not know it."""

    def judges(self, lonlat: Floats) -> NDArray[np.bool_]:
        """At which positions the model can tell whether there is coverage."""

    def complex(self, masts: Masts) -> Complex:
        """The complex of the working stations and some masts, with its holes."""
