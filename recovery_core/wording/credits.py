"""Whose data a map or a download carries."""

from __future__ import annotations

import re

from recovery_core.geometry import places, shoreline
from recovery_core.scenario import Roads, Scenario, Terrain
from recovery_core.scenario.credits import BARE_COPERNICUS, OPENSTREETMAP, copernicus_credit

# Extracts, and Geofabrik's shapefiles, as incidents of earlier releases name them.
_OSM_FILE = re.compile(r"\.(osm|pbf)\b|gis[._]osm_|-free\.shp", re.IGNORECASE)
# Copernicus's heights are one second of latitude apart, or three.
_TWO_SECONDS = 2 / 3600


def data_credits(scenario: Scenario) -> list[str]:
    """The credits of the bundled data, and the source of the scenario's roads and terrain."""
    roads = roads_credit(scenario.roads)
    if not roads and scenario.roads and scenario.roads.name:
        roads = f"Roads: {scenario.roads.name}"
    said = [shoreline.CREDIT, places.CREDIT, roads, terrain_credit(scenario.terrain)]
    return [credit for credit in said if credit]


def roads_credit(roads: Roads | None) -> str:
    """OpenStreetMap's credit, if the roads come from it; else empty."""
    # Only an extract names places, and it may have been given any name.
    if roads and (roads.place_names or OPENSTREETMAP in roads.name or _OSM_FILE.search(roads.name)):
        return f"Roads: {OPENSTREETMAP}"
    return ""


def terrain_credit(terrain: Terrain | None) -> str:
    """Where the heights come from, in the words of their licence if they are Copernicus's; empty if not known."""
    if terrain is None or not terrain.name:
        return ""
    finest = min(grid.step_lat for grid in terrain.grids)
    whole = copernicus_credit(30 if finest < _TWO_SECONDS else 90)
    return f"Terrain: {terrain.name.replace(BARE_COPERNICUS, whole).removesuffix('.')}"
