"""The incidents that a planner can start from."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from recovery_core import readers
from recovery_core.incident import Incident
from recovery_core.plan import Options
from recovery_core.plan.calibration import USABLE_SIGNALS
from recovery_core.readers.roads import read_roads
from recovery_core.readers.terrain import read_terrain
from recovery_core.scenario import Depot, Scenario, Stations

# The middle presets. The demo is laid out for them too.
STATION_RADIUS_M = 5000.0
TRAILER_RADIUS_M = 3000.0
# With none, the best sites lie a metre from the fire.
STANDOFF_M = 100.0
# It takes effect once there is terrain.
MAX_SLOPE_DEG = 15.0
# A crew that cannot use its site may have no signal with which to ask for another.
ALTERNATES = 2
# The build copies the demo into the package. In a checkout that copy goes stale, so the originals are read.
_ROOT = Path(__file__).parents[3]
_DEMO = _ROOT / ("data/demo" if (_ROOT / "data/make_demo.py").exists() else "dashboard/demo")


def blank_incident() -> Incident:
    """An incident with nothing in it."""
    scenario = Scenario(
        stations=Stations((), (), np.empty((0, 2)), np.empty(0, dtype=bool), np.empty(0)),
        station_radius_m=STATION_RADIUS_M,
        trailer_radius_m=TRAILER_RADIUS_M,
        standoff_m=STANDOFF_M,
        max_slope_deg=MAX_SLOPE_DEG,
        car_parks=True,
    )
    return Incident(scenario=scenario, options=Options(alternates=ALTERNATES))


def demo_incident() -> Incident:
    """The demo that ships with the package."""
    scenario = replace(
        blank_incident().scenario,
        stations=readers.read_stations(_DEMO / "stations.csv").stations,
        area=readers.read_zones(_DEMO / "area.geojson", "area").zones,
        forbidden=readers.read_zones(_DEMO / "forbidden.geojson", "forbidden").zones,
        people=readers.read_people(_DEMO / "people.csv").people,
    )
    depots = tuple(Depot(s.longitude, s.latitude, s.name) for s in readers.read_sites(_DEMO / "depots.csv").sites)
    scenario = replace(
        scenario,
        terrain=read_terrain(_DEMO / "invented-hills.tif", scenario).terrain,
        roads=read_roads(_DEMO / "roads.geojson", scenario, depots=depots).roads,
        depots=depots,
    )
    return Incident(
        scenario=scenario,
        options=Options(alternates=ALTERNATES),
        name="Demo flood (invented stations, hills and roads)",
        inventory_name="the demo's invented inventory",
        people_name="the demo's invented villages",
        logs=(readers.read_measurements(_DEMO / "invented-drive.csv").log,),
        usable_dbm=USABLE_SIGNALS["outdoors"].dbm,
    )
