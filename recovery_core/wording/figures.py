"""Counts, shares and times as a planner reads them. Lengths and areas are in `units`."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from recovery_core.notices import counted as counted
from recovery_core.notices import listed as listed
from recovery_core.plan import Plan
from recovery_core.units import METRES, format_area, format_length

# Rows of a name and its value.
Facts = list[tuple[str, str]]


class Grid(NamedTuple):
    """A table of text. The first cell of each row names it."""

    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()


class Caution(NamedTuple):
    """A warning about one site, in a few words for a table and as a sentence for its crew."""

    brief: str
    sentence: str


class Card(NamedTuple):
    """What is said of one thing on a map.

    Attributes:
        steps: For a route, each road to take and how far to follow it.
    """

    title: str
    facts: Sequence[tuple[str, str]] = ()
    warnings: Sequence[str] = ()
    steps: Sequence[tuple[str, str]] = ()

    def lines(self) -> list[str]:
        """All but the title, warnings first."""
        return [*self.warnings, *(f"{name}: {value}" for name, value in (*self.facts, *self.steps))]


def people(weight: float) -> str:
    """A population or a weight. Small weights keep their fractions."""
    if weight >= 10:
        return f"{weight:,.0f}"
    return "under 0.01" if 0 < weight < 0.01 else f"{weight:.2g}"


def persons(weight: float) -> str:
    """Such as "1 person" or "1,855 people"."""
    text = people(weight)
    return f"{text} {'person' if text == '1' else 'people'}"


def percent(share: float, *, short_of_all: bool = False, decimals: int = 1) -> str:
    """A share from 0 to 1, rounded down, so that 100% means all. `short_of_all` says that some is left, however little.

    >>> percent(0.4999), percent(1.0, short_of_all=True), percent(0.0004)
    ('49.9%', '99.9%', 'under 0.1%')
    """
    whole = 100 * 10**decimals
    steps = min(max(math.floor((share + 1e-12) * whole), 0), whole - short_of_all)
    if steps == 0 and share > 1e-9:
        return f"under {target_percent(1 / whole)}"
    return target_percent(steps / whole)


def target_percent(share: float) -> str:
    """A share as it was typed, such as "99.95%"."""
    return f"{f'{100 * share:.6f}'.rstrip('0').rstrip('.')}%"


def resources(plan: Plan) -> str:
    """Such as "12 trailers (2 large, 10 small) and 3 repairs"."""
    types = Counter(site.trailer_type for site in plan.sites)
    used = [f"{types[kind.name]:,} {kind.name}" for kind in plan.scenario.fleet if types[kind.name]]
    trailers = counted(len(plan.trailers), "trailer") + (f" ({', '.join(used)})" if used else "")
    if not plan.repairs:
        return trailers
    repairs = counted(len(plan.repairs), "repair")
    return f"{trailers} and {repairs}" if plan.trailers else repairs


def distance(metres: float, *, miles: bool) -> str:
    """A distance to drive, no finer than a driver can use.

    >>> distance(12_345, miles=False), distance(342, miles=False), distance(3, miles=False)
    ('12.3 km', '340 m', '3 m')
    """
    small, large = (METRES["ft"], METRES["mi"]) if miles else (1.0, 1000.0)
    step = large / 10 if metres >= 995 * small else 10 * small if metres >= 50 * small else small
    rounded = round(metres / step) * step
    return "under 1 " + ("ft" if miles else "m") if metres and not rounded else format_length(rounded, miles=miles)


def duration(minutes: float) -> str:
    """A driving time, rounded up.

    >>> duration(0.2), duration(124.5)
    ('1 min', '2 h 5 min')
    """
    hours, rest = divmod(max(1, math.ceil(minutes)), 60)
    return " ".join([f"{hours} h"] * (hours > 0) + [f"{rest} min"] * (rest > 0))


def gain(area_km2: float, weight: float | None, *, miles: bool) -> str:
    """Ground, and before it the people on it if they are known."""
    area = format_area(area_km2, miles=miles)
    return area if weight is None else f"{persons(weight)} and {area}"


def timestamp() -> str:
    """Now, with the time zone, since crews and planners may not share one."""
    now = datetime.now().astimezone()
    return f"{now:%Y-%m-%d %H:%M} UTC{now.isoformat()[-6:]}"
