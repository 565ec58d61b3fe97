"""From the command line's flags to an incident. Given a saved one, each flag replaces the value that it holds."""

from __future__ import annotations

import argparse
from dataclasses import fields, replace
from functools import reduce
from pathlib import Path
from typing import Any

from recovery_core import readers
from recovery_core.cli.console import tell
from recovery_core.cli.files import read_file, read_inventory, read_options, read_people, read_terrain, saved_incident
from recovery_core.cli.outputs import saves_incident
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.plan import Options
from recovery_core.readers.options import NO_CHOICES
from recovery_core.scenario import DEFAULT_TOLERANCE_M, Scenario, Stations

Values = dict[str, Any]

# For a field of `Scenario` or of `Options`, the flag that gives it.
_NUMBERS = {
    "trailer_radius_m": "trailer_radius",
    "station_radius_m": "station_radius",
    "tolerance_m": "tolerance",
    "standoff_m": "standoff",
    "max_slope_deg": "max_slope",
    "car_parks": "car_parks",
    "rig_height_m": "rig_height",
    "rig_weight_t": "rig_weight",
    "station_height_m": "station_height",
    "trailer_height_m": "trailer_height",
    "rated_height_m": "rated_height",
    "trailer_capacity": "trailer_capacity",
    "frequency_mhz": "frequency",
    "link_range_m": "link_range",
    "satellites": "satellites",
    "max_hops": "max_hops",
    "tree_height_m": "tree_height",
    "generators": "generators",
    "ahead_h": "ahead",
}
_OPTIONS = {
    "method": "method",
    "effort": "effort",
    "max_trailers": "max_trailers",
    "time_limit_s": "time_limit",
    "seed": "seed",
    "target": "target",
    "repairs": "repairs",
    "alternates": "alternates",
}
# For a field of `Scenario`, the flag that gives its files, and their role.
_ZONES = {
    "area": ("area", "area"),
    "forbidden": ("forbid", "forbidden"),
    "allowed": ("allow", "allowed"),
    "no_parking": ("no_parking", "no_parking"),
    "closures": ("closed", "closed"),
}


def load_job(flags: argparse.Namespace, *, stand_in_radius_m: float | None = None) -> Incident:
    """Read every input of `solve` or `check`, the quick ones first, and give their notices.

    Args:
        flags: As parsed.
        stand_in_radius_m: The trailers' radius if nothing gives one, for a command that has no use for it.

    Raises:
        InputError: A file cannot be used, or the flags do not make a job.
    """
    saved = saved_incident(flags.stations)
    options = replace(saved.options if saved else Options(), **_given(flags, _OPTIONS))
    given = _given(flags, _NUMBERS) | _fleet(flags)
    values = _saved_values(saved, flags) if saved else _new_values(flags, given, stand_in_radius_m)
    values |= given | _zones(flags, values["stations"])
    values |= _allowed_within(flags, values) | _failures(flags, values) | _gateways(flags, values["stations"])
    if flags.must_serve:
        files = [read_file(name, readers.read_priorities, stations=values["stations"]) for name in flags.must_serve]
        values["priorities"] = tuple(dict.fromkeys(place for file in files for place in file.places))
    if flags.trailer_capacity is not None and not (flags.people or values.get("people")):
        raise InputError("--trailer-capacity counts people, and there are none. Add --people.")
    if flags.max_slope is not None and not (flags.terrain or values.get("terrain")):
        raise InputError("--max-slope needs the heights of the ground. Add --terrain.")
    if flags.command == "solve":
        _refuse_tiny_radius(values, options)
    scenario = _with_large_layers(values, flags)
    tell(_idle_flags(flags, scenario) + _outgrown_layers(flags, scenario))
    job = saved or Incident(scenario=scenario, inventory_name=Path(flags.stations).name)
    _refuse_missing(job, scenario, Path(flags.stations).name)
    return replace(job, scenario=scenario, options=options, missing=())


def _refuse_missing(saved: Incident, scenario: Scenario, label: str) -> None:
    """A plan without an input that was lost from the disk would be for another job."""
    lacking = [part for part in saved.missing if getattr(scenario, part.field) == getattr(saved.scenario, part.field)]
    if lacking:
        lost = "; ".join(part.what for part in lacking)
        raise InputError(f"Part of {label} was lost from the disk. Give again, each with its flag: {lost}.")


def _given(flags: argparse.Namespace, names: dict[str, str]) -> Values:
    values = {field: getattr(flags, flag, None) for field, flag in names.items()}
    return {field: value for field, value in values.items() if value is not None}


def _saved_values(saved: Incident, flags: argparse.Namespace) -> Values:
    if read_options(flags) != NO_CHOICES:
        tell([f"{Path(flags.stations).name} is an incident, so the flags for reading an inventory were not used."])
    return {field.name: getattr(saved.scenario, field.name) for field in fields(Scenario)}


def _new_values(flags: argparse.Namespace, given: Values, stand_in_radius_m: float | None) -> Values:
    values: Values = {}
    if flags.trailer_radius is None and not flags.fleet:
        if stand_in_radius_m is None:
            raise InputError("The trailers' radius is missing. Give it, as in --trailer-radius 3km, or give a --fleet.")
        values["trailer_radius_m"] = stand_in_radius_m
    return values | {"stations": read_inventory(flags, for_remedies=_has_remedies(flags, given))}


def _has_remedies(flags: argparse.Namespace, values: Values) -> bool:
    """Whether causes, hubs and hours left will count in the job."""
    equipment = ("link_range_m", "satellites", "generators", "ahead_h")
    carried = [value for kind in values.get("fleet", ()) for value in (kind.link_range_m, kind.satellite)]
    given = [*map(values.get, equipment), *carried]
    return bool(flags.gateways or values.get("gateways")) or any(value is not None for value in given)


def _fleet(flags: argparse.Namespace) -> Values:
    if flags.fleet:
        return {"fleet": read_file(flags.fleet, readers.read_fleet).fleet}
    return {} if flags.trailer_radius is None else {"fleet": ()}


def _gateways(flags: argparse.Namespace, stations: Stations) -> Values:
    readings = [read_file(argument, readers.read_gateways, stations=stations) for argument in flags.gateways]
    return {"gateways": tuple(gateway for reading in readings for gateway in reading.gateways)} if readings else {}


def _zones(flags: argparse.Namespace, stations: Stations) -> Values:
    found: Values = {}
    for field, (flag, role) in _ZONES.items():
        for argument in getattr(flags, flag):
            found[field] = found.get(field, ()) + read_file(argument, readers.read_zones, role, stations=stations).zones
    return found


def _allowed_within(flags: argparse.Namespace, values: Values) -> Values:
    if flags.allow_within is None:
        return {}
    if flags.allow:
        # A circle in the file keeps its radius. An incident's buffer is an earlier --allow-within, so that is replaced.
        zones = values["allowed"]
        return {"allowed": tuple(replace(zone, buffer_m=zone.buffer_m + flags.allow_within) for zone in zones)}
    if values.get("allowed"):
        return {"allowed": tuple(replace(zone, buffer_m=flags.allow_within) for zone in values["allowed"])}
    if flags.roads or values.get("roads"):
        return {"road_within_m": flags.allow_within}
    raise InputError("--allow-within has nothing to measure from. Add --allow with sites or polygons, or --roads.")


def _failures(flags: argparse.Namespace, values: Values) -> Values:
    asks = _has_remedies(flags, values)
    down = [read_file(argument, readers.read_outages, values["stations"], for_remedies=asks) for argument in flags.down]
    destroyed = [read_file(argument, readers.read_outages, values["stations"]) for argument in flags.destroyed]
    found: Values = {"marked_destroyed": values.get("marked_destroyed", frozenset())}
    if destroyed:
        found["destroyed_zones"] = tuple(zone for outages in destroyed for zone in outages.zones)
        found["marked_destroyed"] = frozenset(row for outages in destroyed for row in outages.rows)
    if down:
        found["stations"] = reduce(lambda stations, outages: outages.noted_in(stations), down, values["stations"])
        found["outages"] = tuple(zone for outages in down for zone in outages.zones)
        found["marked_down"] = frozenset(row for outages in down for row in outages.rows)
        found["marked_up"] = frozenset()
        found["marked_destroyed"] |= {row for outages in down for row in outages.destroyed}
    return found


def _refuse_tiny_radius(values: Values, options: Options) -> None:
    """The default tolerance would be refused, but it was not typed. The size of the job says more about the cause."""
    if "tolerance_m" not in values and not values.get("fleet") and values["trailer_radius_m"] <= DEFAULT_TOLERANCE_M:
        from recovery_core.assessment.prepared import Prepared

        Prepared(Scenario(**values, tolerance_m=0)).siting.refuse_huge(options)


def _with_large_layers(values: Values, flags: argparse.Namespace) -> Scenario:
    """The scenario with its people, roads and terrain, each cropped to what the rest of it needs."""
    scenario = Scenario(**values)
    depots = tuple(flags.depot) or scenario.depots
    roads = scenario.roads
    if flags.roads:
        from recovery_core.readers.roads import read_roads

        roads = read_file(flags.roads, read_roads, scenario, depots=depots).roads
    scenario = replace(scenario, roads=roads, depots=depots)
    if flags.terrain:
        scenario = replace(scenario, terrain=read_terrain(flags.terrain, scenario))
    if flags.people:
        scenario = replace(scenario, people=read_people(flags.people, scenario))
    return scenario


def _outgrown_layers(flags: argparse.Namespace, scenario: Scenario) -> list[str]:
    """Notices of an incident's layers that were cropped to less than the job now needs."""
    outgrown = []
    if scenario.terrain and not flags.terrain:
        from recovery_core.readers.terrain import holds_enough

        outgrown += [] if holds_enough(scenario.terrain, scenario) else ["terrain"]
    if scenario.roads and not flags.roads:
        from recovery_core.readers import roads

        outgrown += ["roads"] if roads.outgrown(scenario) else []
    return [
        f"The incident holds its {layer} for a smaller job than this one. Give the files again with --{layer}."
        for layer in outgrown
    ]


def _idle_flags(flags: argparse.Namespace, scenario: Scenario) -> list[str]:
    """Notices of flags that change nothing in this job."""
    notices = []
    sited = flags.forbid or flags.allow or flags.allow_within is not None or flags.tolerance is not None
    if sited and flags.command == "calibrate" and not saves_incident(flags):
        notices.append("Where trailers may go does not change the fit. It is only kept in an incident (-o).")
    if flags.fleet and flags.trailer_radius is not None:
        notices.append("--fleet gives each type its radius, so --trailer-radius was not used.")
    heights = [flags.station_height, flags.trailer_height] * (not scenario.longest_link_m)
    if not scenario.terrain and any(value is not None for value in (*heights, flags.rated_height, flags.frequency)):
        notices.append("Mast heights and the frequency matter only over terrain. Add --terrain to use them.")
    if not scenario.longest_link_m and (flags.max_hops is not None or flags.tree_height is not None):
        notices.append("--max-hops and --tree-height bear on links, and there are none. Add --link-range.")
    if scenario.roads is None and (flags.rig_height, flags.rig_weight) != (None, None):
        notices.append("The rig's height and weight matter only on roads. Add --roads and --depot to use them.")
    if flags.car_parks and not (scenario.roads and scenario.roads.car_parks):
        notices.append("--car-parks found none. They come from an OpenStreetMap extract, given with --roads.")
    if flags.closed and scenario.roads is None:
        notices.append("--closed closes roads, and there are none. Add --roads and --depot, or use --forbid.")
    return notices
