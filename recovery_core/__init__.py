"""Plan where trailer-mounted base stations restore coverage after a disaster.

The names in `__all__` are the whole public interface. Each is imported when first used, so that reading a
file does not wait for the planner to load.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from recovery_core.errors import InputError
from recovery_core.plan import (
    Alternate,
    Change,
    Complex,
    Coverage,
    Feed,
    Feeder,
    Hole,
    Issue,
    Leg,
    Link,
    LinkProfile,
    Moment,
    Options,
    Order,
    Outlook,
    PlaceLeft,
    Plan,
    Prediction,
    Priority,
    Progress,
    Remainder,
    Repair,
    Returning,
    Route,
    RunOut,
    Shortage,
    Site,
    Trailer,
    Unreachable,
    Uplink,
)
from recovery_core.plan.calibration import Calibration, RadiusFit
from recovery_core.plan.routes import Detour, Reopening, Restriction, RoadLimit
from recovery_core.scenario import (
    BarredLink,
    Depot,
    Gateway,
    HeightGrid,
    MeasuredRadius,
    People,
    PriorityPlace,
    Roads,
    Scenario,
    SignalLog,
    Stations,
    Terrain,
    TrailerType,
    Zone,
)

if TYPE_CHECKING:
    from recovery_core.assessment.reopening import best_reopening
    from recovery_core.calibration.calibrating import calibrate
    from recovery_core.calibration.taking import with_fitted_radii
    from recovery_core.checking import check, coverage_complex
    from recovery_core.exports import export_brief, export_packs, export_plan, write_plan
    from recovery_core.geometry.stations import station_status
    from recovery_core.incident import Incident, load_incident, save_incident
    from recovery_core.incident.plans import check_incident, solve_incident
    from recovery_core.incident.updating import issue_plan, take_plan
    from recovery_core.readers import (
        ReadOptions,
        read_fleet,
        read_gateways,
        read_measurements,
        read_outages,
        read_people,
        read_priorities,
        read_sites,
        read_stations,
        read_zones,
        repair_rows,
    )
    from recovery_core.readers.roads import read_roads
    from recovery_core.readers.terrain import ElevationFile, read_terrain
    from recovery_core.solving import solve
    from recovery_core.surveying import Survey, survey

__all__ = [
    "Alternate",
    "BarredLink",
    "Calibration",
    "Change",
    "Complex",
    "Coverage",
    "Depot",
    "Detour",
    "ElevationFile",
    "Feed",
    "Feeder",
    "Gateway",
    "HeightGrid",
    "Hole",
    "Incident",
    "InputError",
    "Issue",
    "Leg",
    "Link",
    "LinkProfile",
    "MeasuredRadius",
    "Moment",
    "Options",
    "Order",
    "Outlook",
    "People",
    "PlaceLeft",
    "Plan",
    "Prediction",
    "Priority",
    "PriorityPlace",
    "Progress",
    "RadiusFit",
    "ReadOptions",
    "Remainder",
    "Reopening",
    "Repair",
    "Restriction",
    "Returning",
    "RoadLimit",
    "Roads",
    "Route",
    "RunOut",
    "Scenario",
    "Shortage",
    "SignalLog",
    "Site",
    "Stations",
    "Survey",
    "Terrain",
    "Trailer",
    "TrailerType",
    "Unreachable",
    "Uplink",
    "Zone",
    "best_reopening",
    "calibrate",
    "check",
    "check_incident",
    "coverage_complex",
    "export_brief",
    "export_packs",
    "export_plan",
    "issue_plan",
    "load_incident",
    "read_fleet",
    "read_gateways",
    "read_measurements",
    "read_outages",
    "read_people",
    "read_priorities",
    "read_roads",
    "read_sites",
    "read_stations",
    "read_terrain",
    "read_zones",
    "repair_rows",
    "save_incident",
    "solve",
    "solve_incident",
    "station_status",
    "survey",
    "take_plan",
    "with_fitted_radii",
    "write_plan",
]

_HOMES = {
    "assessment.reopening": ("best_reopening",),
    "calibration.calibrating": ("calibrate",),
    "calibration.taking": ("with_fitted_radii",),
    "readers.measurements": ("read_measurements",),
    "checking": ("check", "coverage_complex"),
    "exports": ("export_brief", "export_packs", "export_plan", "write_plan"),
    "geometry.stations": ("station_status",),
    "incident": ("Incident", "load_incident", "save_incident"),
    "incident.plans": ("check_incident", "solve_incident"),
    "incident.updating": ("issue_plan", "take_plan"),
    "readers": (
        "ReadOptions",
        "read_fleet",
        "repair_rows",
        "read_gateways",
        "read_outages",
        "read_people",
        "read_priorities",
        "read_sites",
        "read_stations",
        "read_zones",
    ),
    "readers.roads": ("read_roads",),
    "readers.terrain": ("ElevationFile", "read_terrain"),
    "solving": ("solve",),
    "surveying": ("Survey", "survey"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
