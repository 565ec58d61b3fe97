"""Brings files of older format versions up to the present one.

A release that changes a stored record, or the digests, raises `VERSION`, adds a step to `_STEPS`, and keeps a file of
the old version among the tests' fixtures. For fields that are added with a default, the step does nothing.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from recovery_core.incident.arrays import array_json
from recovery_core.incident.decoding import Decoder, reading_part
from recovery_core.incident.record import Incident

VERSION = 3

Stored = dict[str, Any]

_ZONES_1 = ("area", "outages", "forbidden", "allowed")
_SCENARIO_1 = ("trailer_radius_m", "station_radius_m", "tolerance_m", "marked_up", "marked_down", *_ZONES_1)
_OPTIONS_1 = ("method", "effort", "max_trailers", "time_limit_s", "seed")


def incident_from(stored: Stored, version: int, decoder: Decoder) -> Incident:
    """The incident that a file of any version holds. Its plan is out of date if, and only if, it was when saved.

    Args:
        stored: The file's JSON, less its format, version and revision.
        version: From 1 to `VERSION`.
        decoder: Reads the present version.

    Raises:
        InputError: A part is missing or malformed.
    """
    for step in range(version, VERSION):
        stored = _STEPS[step](stored)
    incident = decoder.record(Incident, stored)
    if version < 3 and incident.planned_for:
        incident = _with_first_plan(incident)
    if version == 1 and incident.planned_for == _inputs_digest_1(incident):
        return replace(incident, planned_for=incident.inputs_digest, planned_with=incident.options)
    return _with_stored_radios(incident) if version == 2 else incident


def _with_first_plan(incident: Incident) -> Incident:
    """Until version 3 no plan was issued, so later changes are told against the one that was stored."""
    superseded = incident.listed_orders(incident.earlier_sites) if incident.earlier_sites else None
    return replace(incident, issued=incident.listed_orders(incident.sites), superseded=superseded)


def _with_stored_radios(incident: Incident) -> Incident:
    """Until version 3, the scenario's station radius held at each station's own height."""
    scenario = incident.scenario
    affected = np.isfinite(scenario.stations.height_m) & np.isnan(scenario.stations.radius_m)
    if scenario.terrain is None or not affected.any():
        return incident
    migrated = replace(incident, scenario=replace(scenario, rated_at_own_height=True))
    if incident.planned_for == incident.inputs_digest:
        return replace(migrated, planned_for=migrated.inputs_digest)
    return migrated


def _from_1(old: Stored) -> Stored:
    """Version 1 kept the scenario's fields at the top, its columns as plain lists, and no trailer's id."""

    def part(key: str, convert: Callable[[Any], Any] = lambda value: value) -> Any:
        with reading_part(key):
            return convert(old[key])

    scenario = {key: part(key) for key in _SCENARIO_1}
    return {
        **{key: part(key) for key in ("name", "inventory_name", "people_name", "notices", "planned_for")},
        "options": part("options", lambda options: {key: options[key] for key in _OPTIONS_1}),
        "sites": part("sites", lambda sites: [site | {"id": f"T{number}"} for number, site in enumerate(sites, 1)]),
        "scenario": scenario | {"stations": part("stations", _stations_1), "people": part("people", _people_1)},
    }


# Version 3 only added fields. Its number makes earlier releases ask for an update, rather than call the file damaged.
_STEPS: dict[int, Callable[[Stored], Stored]] = {1: _from_1, 2: dict}


def _column(values: list[Any]) -> Stored:
    return {"shape": [len(values)], "values": values}


def _stations_1(columns: Stored) -> Stored:
    lonlat = [value for pair in zip(columns["longitude"], columns["latitude"], strict=True) for value in pair]
    return {
        "ids": columns["id"],
        "names": columns["name"],
        "lonlat": {"shape": [len(lonlat) // 2, 2], "values": lonlat},
        "up": _column(columns["up"]),
        "radius_m": _column(columns["radius_m"]),
        "other_ids": columns["other_ids"],
        "other_rows": columns["other_rows"],
    }


def _people_1(columns: Stored | None) -> Stored | None:
    if columns is None:
        return None
    texts = np.array([json.dumps(geometry, allow_nan=False) for geometry in columns["geometry"]], dtype=object)
    return {"geometries": array_json(shapely.from_geojson(texts)), "weights": _column(columns["weight"])}


def _inputs_digest_1(incident: Incident) -> str:
    """`Incident.inputs_digest`, byte for byte as version 1 made it."""

    def digest(parts: list[bytes]) -> str:
        return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:32]

    def floats(values: Any) -> bytes:
        return np.asarray(values, dtype="<f8").tobytes()

    scenario = incident.scenario
    parts = [
        floats([scenario.trailer_radius_m, scenario.tolerance_m]),
        floats(scenario.stations.lonlat),
        floats(scenario.station_radii_m),
        scenario.stations.up.tobytes(),
        floats(sorted(scenario.marked_up)),
        floats(sorted(scenario.marked_down)),
    ]
    for zones in (getattr(scenario, name) for name in _ZONES_1):
        parts.append(b"".join(shapely.to_wkb(zone.geometry, output_dimension=2, byte_order=1) for zone in zones))
        parts.append(floats([zone.buffer_m for zone in zones]))
    if scenario.people is not None:
        weights = json.dumps(scenario.people.weights.tolist(), separators=(",", ":"))
        geometries = ",".join(shapely.to_geojson(scenario.people.geometries))
        parts.append(f'{{"weight":{weights},"geometry":[{geometries}]}}'.encode())
    options = {key: getattr(incident.options, key) for key in _OPTIONS_1}
    return digest([digest(parts).encode(), json.dumps(options).encode()])
