"""People and ground, before the disaster, now and with a plan, rounded so that the printed figures add up."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.plan import Coverage, Outlook, Plan, Prediction, Priority, Traits
from recovery_core.scenario import Scenario
from recovery_core.units import METRES
from recovery_core.wording.figures import percent

# Less than this share of the gap is what subtracting two sums of the same ground leaves.
_NOISE = 1e-9
_MOST_DECIMALS = 4


class Surveyed(Hashable, Protocol):
    """What a `Survey` shares with a `Plan`."""

    scenario: Scenario
    traits: Traits
    prediction: Prediction | None
    station_up: NDArray[np.bool_]
    area: shapely.MultiPolygon
    gap: shapely.MultiPolygon
    station_coverage: shapely.MultiPolygon
    area_km2: float
    people_total: float | None
    before: Coverage
    lost_km2: float
    lost_people: float | None
    priorities: tuple[Priority, ...]

    @property
    def outlook(self) -> Outlook | None:
        """Worked out when first asked for."""


Job = Plan | Surveyed


@dataclass(frozen=True, kw_only=True)
class Amounts:
    """One measure of an area, people or ground, with a single rounding step for all its figures.

    Attributes:
        unit: What follows a number: "" for people, else such as " km²".
        decimals: Of every figure.
        total: In the whole area.
        uncovered: Before the disaster, now, and with the plan if there is one.
        remainders: The parts of the last of these, in the order of the plan's remainders.
        never_covered: The part of the last that had no coverage before the disaster.
    """

    unit: str
    decimals: int
    total: float
    uncovered: tuple[float, ...]
    remainders: tuple[float, ...] = ()
    never_covered: float = 0.0

    def text(self, amount: float) -> str:
        """An amount, rounded. One above zero never reads as zero."""
        return self._written(self._steps(amount), amount)

    def between(self, larger: float, smaller: float) -> str:
        """The difference of two amounts, such that the three printed figures agree."""
        return self._written(self._steps(larger) - self._steps(smaller), larger - smaller)

    def covered(self) -> list[str]:
        """For each of `uncovered`, the rest of the area and its share. Shares that differ never read the same."""
        amounts = [self.between(self.total, amount) for amount in self.uncovered]
        if not self.total:
            return amounts
        for decimals in range(1, _MOST_DECIMALS + 1):
            shares = [
                percent(1 - left / self.total, short_of_all=left > 0, decimals=decimals) for left in self.uncovered
            ]
            if len(set(shares)) >= len(set(amounts)):
                break
        return [f"{amount} ({share})" for amount, share in zip(amounts, shares, strict=True)]

    def by_cause(self) -> list[str]:
        """The remainders, rounded so that they add up to the printed whole."""
        exact = [amount * 10**self.decimals for amount in self.remainders]
        steps = apportioned(exact, self._steps(self.uncovered[-1]))
        return list(map(self._written, steps, self.remainders))

    def _steps(self, amount: float) -> int:
        return round(amount * 10**self.decimals)

    def _written(self, steps: int, amount: float) -> str:
        if steps <= 0 and amount > _NOISE * self.uncovered[1]:
            return f"under {self._written(1, 0)}"
        return f"{steps / 10**self.decimals:,.{self.decimals}f}{self.unit}" if steps > 0 else f"0{self.unit}"


def apportioned(parts: Sequence[float], whole: int) -> list[int]:
    """Whole numbers in proportion to the parts that add up to `whole`, by the largest remainder.

    >>> apportioned([1.4, 1.3, 1.3], 4)
    [2, 1, 1]
    """
    total = sum(parts)
    if not total:
        return [0] * len(parts)
    exact = [part * whole / total for part in parts]
    rounded = [math.floor(part) for part in exact]
    for index in sorted(range(len(parts)), key=lambda index: rounded[index] - exact[index])[: whole - sum(rounded)]:
        rounded[index] += 1
    return rounded


def ground_tally(job: Job, *, miles: bool) -> Amounts:
    """The ground, to three figures of the gap, and if hundredths allow to two of what a plan leaves."""
    unit = "mi" if miles else "km"
    scale = 1e6 / METRES[unit] ** 2
    gap = job.before.uncovered_km2 * scale
    stages = (_never(gap, job.lost_km2 * scale), gap)
    decimals = _decimals(gap or job.area_km2 * scale, figures=3)
    if not isinstance(job, Plan):
        return Amounts(unit=f" {unit}²", decimals=decimals, total=job.area_km2 * scale, uncovered=stages)
    left = job.after.uncovered_km2 * scale
    return Amounts(
        unit=f" {unit}²",
        decimals=max(decimals, min(2, _decimals(left, figures=2))),
        total=job.area_km2 * scale,
        uncovered=(*stages, left),
        remainders=tuple(remainder.area_km2 * scale for remainder in job.remainders),
        never_covered=job.never_covered_km2 * scale,
    )


def people_tally(job: Job) -> Amounts | None:
    """The people; None without a people layer. They are whole, unless they are small weights with fractions."""
    if job.people_total is None:
        return None
    gap = job.before.people_uncovered or 0.0
    stages = (_never(gap, job.lost_people or 0.0), gap)
    whole = job.people_total >= 100 or all(float(amount).is_integer() for amount in (job.people_total, gap))
    decimals = 0 if whole else _decimals(job.people_total, figures=3)
    if not isinstance(job, Plan):
        return Amounts(unit="", decimals=decimals, total=job.people_total, uncovered=stages)
    return Amounts(
        unit="",
        decimals=decimals,
        total=job.people_total,
        uncovered=(*stages, job.after.people_uncovered or 0.0),
        remainders=tuple(remainder.people or 0.0 for remainder in job.remainders),
        never_covered=job.never_covered_people or 0.0,
    )


def _never(gap: float, lost: float) -> float:
    return gap - lost if gap - lost > _NOISE * gap else 0.0


def _decimals(amount: float, *, figures: int) -> int:
    return min(_MOST_DECIMALS, max(0, figures - 1 - math.floor(math.log10(amount)))) if amount > 0 else 0
