"""What every coverage model answers. `assessment.prepared` chooses a model, and no later step asks which it is."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import shapely

from recovery_core.coverage.masts import NO_MASTS as NO_MASTS
from recovery_core.coverage.masts import Masts
from recovery_core.geometry.allowed import AllowedGround
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats
from recovery_core.notices import Notice
from recovery_core.plan import Complex, Coverage, Model, Prediction, Remainder, Unreachable

UNREACHED_AREA = Notice(
    "no_station_reaches", "area", "No station, up or down, reaches the area. Check that it is in the right place."
)


class Gain(NamedTuple):
    """People and ground, such as a mast adds. People come first, so gains sort as the planner ranks them."""

    people: float
    km2: float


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
        footprints: One for each mast, as are `slacks_m` and `elevations_m`. An elevation that is not known is NaN.
        missed_km2: Required ground that stays uncovered. Over terrain, all of the gap that does.
    """

    footprints: list[shapely.MultiPolygon]
    slacks_m: Floats
    elevations_m: Floats
    uncovered: shapely.MultiPolygon
    missed_km2: float
    after: Coverage
    out_of_reach: tuple[Unreachable, ...]
    remainders: tuple[Remainder, ...]
    never_covered_km2: float
    never_covered_people: float | None
    prediction: Prediction | None


class Deployment(Protocol):
    """Some masts, which are deployed one by one to learn what each adds."""

    def would_add(self, row: int) -> Gain:
        """The part of the gap that a mast covers and no deployed one does."""

    def deploy(self, row: int) -> None:
        """Count a mast as deployed."""

    def outcome(self) -> Outcome:
        """The result with every mast deployed."""


class CoverageModel(Protocol):
    """One scenario under one model of coverage. Threads may share it."""

    name: Model
    situation: Situation

    def allowed_ground(self, plane: Plane) -> AllowedGround:
        """Where trailers may stand. That may be the default area, which depends on the model."""

    def deployment(self, masts: Masts) -> Deployment:
        """Start to work out what some masts cover."""

    def complex(self, masts: Masts) -> Complex:
        """The complex of the working stations and some masts, with its holes."""
