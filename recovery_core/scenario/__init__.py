"""What the planner knows: stations, zones, people, terrain, roads and the fleet, as frozen types.

Every position is WGS84 longitude and latitude, in that order. Edges are straight in degrees. Each type checks what it
is given and keeps read-only copies of its arrays, so nothing that a caller does later can change a result.
"""

from recovery_core.scenario.backhaul import BarredLink, Gateway
from recovery_core.scenario.fleet import TrailerType
from recovery_core.scenario.job import DEFAULT_TOLERANCE_M, Scenario
from recovery_core.scenario.measurements import MeasuredRadius, SignalLog
from recovery_core.scenario.people import People
from recovery_core.scenario.priorities import PriorityPlace
from recovery_core.scenario.roads import CarPark, Depot, Facility, Roads
from recovery_core.scenario.stations import CAUSES, Stations
from recovery_core.scenario.terrain import HeightGrid, Terrain
from recovery_core.scenario.validation import MAX_RADIUS_M, check_position, unwrap_numpy
from recovery_core.scenario.zones import Zone

__all__ = [
    "CAUSES",
    "DEFAULT_TOLERANCE_M",
    "MAX_RADIUS_M",
    "BarredLink",
    "CarPark",
    "Depot",
    "Facility",
    "Gateway",
    "HeightGrid",
    "MeasuredRadius",
    "People",
    "PriorityPlace",
    "Roads",
    "Scenario",
    "SignalLog",
    "Stations",
    "Terrain",
    "TrailerType",
    "Zone",
    "check_position",
    "unwrap_numpy",
]
