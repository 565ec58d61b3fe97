"""What a plan took as given, and the ground that this puts out of reach."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import worded
from recovery_core.plan import REQUIRED_REACH, Plan, Unreachable
from recovery_core.scenario import Scenario, Zone
from recovery_core.units import format_area, format_length
from recovery_core.wording import access, figures, positions, sites
from recovery_core.wording.calibration import measured_note
from recovery_core.wording.figures import Card, Facts, counted

_MOST_NAMES = 6


def assumptions(plan: Plan, *, miles: bool) -> Facts:
    """Every input that bears on the figures. One that was not given, and changes nothing, is left out."""
    facts = [
        *_job(plan, miles),
        *_trailers(plan, miles),
        *_radio(plan, miles),
        *_ground(plan, miles),
        *_driving(plan.scenario, miles),
        ("Target", "" if plan.target is None else f"{figures.target_percent(plan.target)} of the gap restored"),
        ("Planning", _planning(plan)),
    ]
    return [(name, value) for name, value in facts if value]


def unreachable_card(piece: Unreachable, *, miles: bool) -> Card:
    """How large a piece of out-of-reach ground is, where, and why."""
    inside = piece.geometry.representative_point()
    nearest = "none near" if piece.nearest_m is None else figures.distance(piece.nearest_m, miles=miles)
    facts = [
        ("Size", format_area(piece.area_km2, miles=miles)),
        ("Around", "" if inside.is_empty else positions.decimal_degrees(inside.x, inside.y)),
        ("Why", worded(piece.reason, miles=miles)),
        ("Nearest allowed ground", nearest),
    ]
    return Card("Out of reach", facts)


def _job(plan: Plan, miles: bool) -> Facts:
    scenario = plan.scenario
    up = int(plan.station_up.sum())
    extent = _zones(scenario.area, miles) or "the land that the stations covered before the disaster"
    destroyed = len({*np.flatnonzero(scenario.stations.destroyed & ~plan.station_up), *scenario.marked_destroyed})
    beyond_repair = [counted(destroyed, "station")] if destroyed else []
    if scenario.destroyed_zones:
        beyond_repair.append(f"the stations in {_zones(scenario.destroyed_zones, miles)}")
    radii = _range(scenario.station_radii_m, lambda metres: format_length(metres, miles=miles))
    return [
        ("Area", f"{format_area(plan.area_km2, miles=miles)}; {extent}"),
        ("People in the area", "" if plan.people_total is None else figures.people(plan.people_total)),
        ("Stations", f"{len(plan.station_up):,} in the inventory: {up:,} up, {len(plan.station_up) - up:,} down"),
        ("Outage zones", _zones(scenario.outages, miles)),
        ("Beyond repair", ", and ".join(beyond_repair)),
        ("Station radius", radii + measured_note(scenario, None)),
    ]


def _trailers(plan: Plan, miles: bool) -> Facts:
    scenario = plan.scenario
    kinds = []
    for kind in scenario.fleet:
        height_m = kind.height_m or scenario.trailer_height_m
        mast = f", mast {sites.height(height_m, miles=miles, decimals=1)}" if plan.traits.uses_heights else ""
        if kind.capacity and scenario.people:
            mast += f", room for {figures.persons(kind.capacity)}"
        radius = format_length(kind.radius_m, miles=miles) + measured_note(scenario, kind.name)
        kinds.append(f"{kind.count:,} × {kind.name} (radius {radius}{mast})")
    tolerance = format_length(scenario.tolerance_m, miles=miles)
    return [
        ("Fleet", "; ".join(kinds)),
        (
            "Trailer radius",
            "" if kinds else format_length(scenario.trailer_radius_m, miles=miles) + measured_note(scenario, ""),
        ),
        ("Trailer capacity", _capacity(scenario)),
        ("Parking tolerance", f"{tolerance}; all figures use the trailer radius less this"),
    ]


def _capacity(scenario: Scenario) -> str:
    if scenario.people is None or (scenario.fleet and all(kind.capacity for kind in scenario.fleet)):
        return ""
    limit = figures.persons(scenario.trailer_capacity) if scenario.trailer_capacity else "no limit"
    others = " for the other types" if any(kind.capacity for kind in scenario.fleet) else ""
    return limit + others


def _radio(plan: Plan, miles: bool) -> Facts:
    scenario = plan.scenario
    if scenario.terrain is None:
        return [("Terrain", "none: every mast covers a disc, and hills are ignored")]

    def height(metres: float) -> str:
        return sites.height(metres, miles=miles, decimals=1)

    trailers = "by type" if scenario.fleet else height(scenario.trailer_height_m)
    return [
        ("Terrain", f"{scenario.terrain.name or 'given'}; a radius is the range over level ground"),
        ("Mast heights", f"stations {_range(scenario.station_heights_m, height)}, trailers {trailers}, above ground"),
        ("Frequency", f"{scenario.frequency_mhz:,g} MHz"),
    ]


def _ground(plan: Plan, miles: bool) -> Facts:
    scenario = plan.scenario
    if scenario.allowed:
        allowed = _zones(scenario.allowed, miles)
    elif scenario.roads:
        allowed = f"within {format_length(scenario.road_within_m, miles=miles)} of a road"
    else:
        allowed = "anywhere in the area" if scenario.area else "anywhere in the area, back from the shoreline"
    if scenario.terrain and scenario.max_slope_deg is not None:
        allowed += f", on a slope of at most {scenario.max_slope_deg:g}°"
    if scenario.car_parks and scenario.roads and scenario.roads.car_parks:
        allowed += ", or in a mapped car park"
    if scenario.depots:
        allowed += ", where it can be driven to from a depot"
    if scenario.forbidden or scenario.no_parking:
        allowed += ", less the zones below"
    standoff = f"{format_length(scenario.standoff_m, miles=miles)} from forbidden zones" if scenario.standoff_m else ""
    reach = format_length(REQUIRED_REACH * scenario.planning_radius_m, miles=miles)
    required = plan.traits.requires_ground and plan.target is None
    return [
        ("Allowed ground", allowed),
        ("Forbidden zones", _zones(scenario.forbidden, miles) or "none"),
        ("Standoff", standoff or ("none" if scenario.forbidden else "")),
        ("No-parking zones", _zones(scenario.no_parking, miles)),
        ("Required ground", f"the gap within {reach} of allowed ground" if required else ""),
    ]


def _driving(scenario: Scenario, miles: bool) -> Facts:
    if scenario.roads is None:
        return []
    depots = figures.listed(sites.depot_names(scenario), most=_MOST_NAMES)
    return [
        ("Roads", f"{scenario.roads.name or 'given'}; open unless a closure or forbidden zone touches them"),
        ("Rig", f"{access.rig(scenario, miles=miles)}; roads that are mapped with lower limits are not used"),
        ("Closures", _zones(scenario.closures, miles) or "none"),
        ("Depots", f"{depots}; times are at towing speeds, with no traffic" if depots else "none, so no routes"),
    ]


def _planning(plan: Plan) -> str:
    options = plan.options
    if options is None:
        return "the sites were given, and their coverage checked"
    said = f"method {options.method}, effort {options.effort}, seed {options.seed}"
    if options.max_trailers is not None:
        said += f", at most {counted(options.max_trailers, 'trailer')}"
    if options.repairs:
        said += f", at most {counted(options.repairs, 'repair')}"
    return said


def _range(values: NDArray[np.float64], written: Callable[[float], str]) -> str:
    ends = (values.min(), values.max()) if len(values) else ()
    return " to ".join(dict.fromkeys(map(written, ends))) or "none"


def _zones(zones: tuple[Zone, ...], miles: bool) -> str:
    """How many, how widened, and their first names; empty for none."""
    if not zones:
        return ""
    names = list(dict.fromkeys(zone.name for zone in zones if zone.name))
    text = counted(len(zones), "shape")
    if widest := max(zone.buffer_m for zone in zones):
        alike = all(zone.buffer_m == widest for zone in zones)
        text += f", widened by {'' if alike else 'up to '}{format_length(widest, miles=miles)}"
    more = f"; and {len(names) - _MOST_NAMES:,} more" if names[_MOST_NAMES:] else ""
    return f"{text} ({'; '.join(names[:_MOST_NAMES])}{more})" if names else text
