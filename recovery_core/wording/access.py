"""What a crew is told of the road to its site and of the ground there: limits, restrictions, detours and slope."""

from __future__ import annotations

import math

from recovery_core.plan.routes import Detour, Reopening, RoadLimit, Route
from recovery_core.scenario import Scenario
from recovery_core.units import METRES, TONNES
from recovery_core.wording import figures
from recovery_core.wording.figures import Caution, Facts

# A site on a steeper hillside carries a warning, whatever the limit.
STEEP_DEG = 15.0
_NAMED = 4


def route_cautions(route: Route, *, miles: bool) -> list[Caution]:
    """What may stop a crew on its route, and what may be wrong with the route."""
    said = []
    if route.restrictions:
        parts = [f"{found.road or 'an unnamed road'}: {found.what}" for found in route.restrictions[:_NAMED]]
        if len(route.restrictions) > _NAMED:
            parts.append(f"and {len(route.restrictions) - _NAMED} more")
        sentence = f"Confirm that the route can be driven today. The road file notes this: {'; '.join(parts)}."
        said.append(Caution("confirm that the route is open", sentence))
    if route.detour:
        said.append(_detour(route, route.detour, miles))
    return said


def slope_cautions(slope_deg: float | None) -> list[Caution]:
    """A warning of a steep hillside, if it is one."""
    if slope_deg is None or slope_deg <= STEEP_DEG:
        return []
    slope = _degrees(slope_deg)
    sentence = (
        f"The hillside here is steep, with a slope of {slope}. That is not the slope of the verge or the car park, so "
        "find level ground before you raise the mast."
    )
    return [Caution(f"steep hillside, {slope}", sentence)]


def ground_facts(car_park: str, slope_deg: float | None) -> Facts:
    """The car park that a trailer stands in, and the slope there. What is not known is left out."""
    facts = [("Stand in", car_park)] if car_park else []
    if slope_deg is not None:
        facts.append(("Slope", f"{_degrees(slope_deg)} (of the hillside, not the verge)"))
    return facts


def limit_facts(scenario: Scenario, route: Route, *, miles: bool) -> Facts:
    """The tightest limits on a route, beside the size of the rig; nothing if the road file gives none."""
    if not route.limits:
        return []
    limits = "; ".join(_limit(limit, miles) for limit in route.limits)
    return [("Tightest limits", f"{limits} (planned for a rig of {rig(scenario, miles=miles)})")]


def reopening_sentence(reopening: Reopening | None, *, miles: bool) -> str:
    """Which closed road to clear first; empty if there is none."""
    if reopening is None:
        return ""
    name = reopening.name or f"closure {reopening.closure + 1}"
    gain = figures.gain(reopening.area_km2, reopening.people, miles=miles)
    return (
        f"Of the closed roads, reopening {name} (at {reopening.latitude:.5f}, {reopening.longitude:.5f}) would bring "
        f"the most within a trailer's reach: {gain}."
    )


def rig(scenario: Scenario, *, miles: bool) -> str:
    """Such as "3.9 m and 12 t"."""
    return f"{_size(scenario.rig_height_m, miles)} and {_weight(scenario.rig_weight_t, miles)}"


def _detour(route: Route, detour: Detour, miles: bool) -> Caution:
    drive = figures.distance(route.drive_km * 1000, miles=miles)
    straight = figures.distance(detour.straight_m, miles=miles)
    sentence = f"The route is a long detour: {drive}, to a site {straight} from the depot."
    if detour.gap is None:
        return Caution("long detour", f"{sentence} Check that the road file lacks no shorter way.")
    longitude, latitude = detour.gap.coords[0]
    sentence += (
        f" The road file has a gap of {figures.distance(detour.gap_m, miles=miles)} at {latitude:.5f}, "
        f"{longitude:.5f}. If a road that the rig can use does cross it, the drive is far shorter."
    )
    return Caution("long detour, round a gap in the road file", sentence)


def _limit(limit: RoadLimit, miles: bool) -> str:
    amount = _weight(limit.amount, miles) if limit.kind == "weight" else _size(limit.amount, miles)
    return f"{limit.kind} {amount} on {limit.road or 'an unnamed road'}"


def _size(metres: float, miles: bool) -> str:
    """As a sign gives it, and never rounded up."""
    if not miles:
        return f"{math.floor(metres * 100 + 1e-6) / 100:g} m"
    feet, inches = divmod(math.floor(metres / METRES["ft"] * 12 + 0.01), 12)
    return f"{feet} ft {inches} in" if inches else f"{feet} ft"


def _weight(tonnes: float, miles: bool) -> str:
    """Likewise. Signs in Britain give tonnes and those in the United States pounds, so with miles it is both."""
    metric = f"{math.floor(tonnes * 100 + 1e-6) / 100:g} t"
    return f"{metric} / {math.floor(tonnes / TONNES['lb'] + 0.2):,} lb" if miles else metric


def _degrees(slope_deg: float) -> str:
    """Rounded up, so that a slope over a limit never reads as within it."""
    return f"{math.ceil(slope_deg - 1e-9)}°"
