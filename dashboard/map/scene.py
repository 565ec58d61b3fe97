"""All that the map shows, as data.

Large parts are given by the address of a *layer*, which the map fetches once. What depends on the view or on a click
is given by the address of a *service*, which the map asks as often as it needs.
"""

from __future__ import annotations

import base64
import math
import time
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from dashboard import account, strip
from dashboard.map import dragging, hills, measured, place, roads
from dashboard.map.drawing import ALL_LOOKS, SIGNS, MapDrawing, alternates_content, complex_content
from dashboard.map.geometry import drawable, frame, frame_zones
from dashboard.server import settings
from dashboard.server.layers import Shelf
from dashboard.server.tiles import ONLINE_MAP
from dashboard.state import edits, storage
from dashboard.state.findings import Findings
from dashboard.state.session import Session
from dashboard.state.workspace import Workspace
from recovery_core.exports import style
from recovery_core.geometry import places, shoreline
from recovery_core.geometry.stations import station_destroyed, station_status
from recovery_core.incident import Incident
from recovery_core.plan import Complex, Plan, traits_of
from recovery_core.plan.calibration import Calibration
from recovery_core.scenario import People, Scenario, Stations, Zone
from recovery_core.wording.credits import roads_credit, terrain_credit

# How long a question about the latest revision may wait for news.
_LONGEST_WAIT_S = 1.0
_COLOURS = {name.lower(): value for name, value in vars(style).items() if name.isupper() and isinstance(value, str)}

station_up = lru_cache(maxsize=4)(station_status)
_station_destroyed = lru_cache(maxsize=4)(station_destroyed)
_drawing = lru_cache(maxsize=4)(MapDrawing)


@lru_cache(maxsize=4)
def home_bounds(scenario: Scenario) -> list[list[float]] | None:
    """The view that shows the whole incident: its area if it has one, or else its stations; None with neither."""
    return frame_zones(scenario.area) or frame(scenario.stations.lonlat, scenario.trailer_radius_m)


def describe(
    session: Session, shelf: Shelf, found: Complex | None, calibration: Calibration | None = None
) -> dict[str, Any]:
    """The scene as the incident now stands, whatever the page last showed, as anything that JSON holds.

    Args:
        session: The tab.
        shelf: Keeps the layers and services that the scene refers to.
        found: The complex to draw, if any.
        calibration: The drive test to draw, if any.
    """
    workspace = session.workspace
    # In this order, so that what happens meanwhile leaves the revision behind, and the map asks again.
    revision = workspace.revision
    incident = workspace.incident
    findings = workspace.findings.peek(incident)
    scenario = incident.scenario
    miles = session.preferences.miles
    job = account.job_of(incident, findings)
    drawing = _drawing(job, miles) if job else None
    return {
        "command": session.command,
        "incident": workspace.incident_id,
        "revision": revision,
        "figures": strip.figures(incident, findings, miles=miles, stamp=(workspace.incident_id, revision)),
        "home": home_bounds(scenario),
        "layers": _layers(shelf, incident, drawing)
        | {"complex": shelf.publish("complex", complex_content, found, miles)}
        | {"measured": shelf.publish("measured", measured.content, calibration)},
        "services": _services(shelf, session, incident, findings, drawing),
        "planned": incident.has_plan,
        "pending": findings.pending,
        "planning": workspace.is_planning,
        "miles": miles,
        "ragged": traits_of(scenario).ragged,
        "usesHeights": traits_of(scenario).uses_heights,
        "hillsCredit": terrain_credit(scenario.terrain),
        "roadsCredit": roads_credit(scenario.roads),
        "townsCredit": places.CREDIT,
        "colours": _COLOURS,
        "looks": ALL_LOOKS | measured.LOOKS_JSON,
        "signs": SIGNS,
        "roles": {name: role.label for name, role in edits.ROLES.items()} | {"destroyed": "Stations destroyed"},
        "drawable": [name for name in edits.ROLES if name != "closed" or scenario.roads],
        "base": _base_map(session),
    } | _marks(incident)


def _marks(incident: Incident) -> dict[str, Any]:
    """The state of the stations, and all that has a marker."""
    scenario = incident.scenario
    return {
        "up": _flags(station_up(scenario)),
        "destroyed": _flags(_station_destroyed(scenario)),
        "stationRadius": scenario.station_radius_m,
        "trailerRadius": scenario.planning_radius_m,
        "types": [kind.name for kind in scenario.fleet],
        "sites": [
            {
                "at": [site.longitude, site.latitude],
                "id": site.id,
                "name": site.name,
                "locked": site.locked,
                "type": site.trailer_type,
                "height": site.height_m,
            }
            for site in incident.sites
        ],
        "depots": [{"at": [depot.longitude, depot.latitude], "name": depot.name} for depot in scenario.depots],
    }


def _flags(flags: NDArray[np.bool_]) -> str:
    return base64.b64encode(np.packbits(flags, bitorder="little").tobytes()).decode()


def _base_map(session: Session) -> dict[str, Any]:
    tiles = settings.current.tiles
    return {
        "online": session.preferences.online,
        "service": ONLINE_MAP,
        "file": tiles and {"credit": tiles.credit, "maxZoom": tiles.max_zoom},
        "credit": shoreline.CREDIT,
    }


def _layers(shelf: Shelf, incident: Incident, drawing: MapDrawing | None) -> dict[str, str | None]:
    scenario = incident.scenario
    layers: dict[str, tuple[Any, ...]] = {
        "stations": (_stations, scenario.stations),
        "drawing": (MapDrawing.content, drawing),
        "roadStates": (roads.road_states, scenario.roads and scenario),
        "destroyed": (_zones, scenario.destroyed_zones),
    } | {role: (_zones, edits.zones_of(incident, role)) for role in edits.ROLES}
    return {name: shelf.publish(name, *layer) for name, layer in layers.items()}


def _services(
    shelf: Shelf, session: Session, incident: Incident, findings: Findings, drawing: MapDrawing | None
) -> dict[str, str | None]:
    scenario = incident.scenario
    services: dict[str, tuple[Any, ...]] = {
        "latest": (_latest, session.workspace, session.browser_id),
        "hills": (hills.hill_tile, scenario.terrain),
        "roads": (roads.road_tile, scenario.roads and scenario),
        "people": (_people, scenario.people),
        "place": (place.describe_place, incident, findings.survey, drawing, session.preferences.miles),
        "backhaulAt": (dragging.backhaul_at, findings.survey if scenario.counts_backhaul else None, incident),
        "alternates": (_alternates, findings.plan if incident.options.alternates else None, incident, session),
        "shapes": (MapDrawing.shapes, drawing),
        "card": (MapDrawing.card, drawing),
        "cardAt": (MapDrawing.card_at, drawing),
    }
    labels = shelf.publish("labels", place.labels, scenario.roads, live=True, always=True)
    return {name: shelf.publish(name, *service, live=True) for name, service in services.items()} | {"labels": labels}


def _alternates(_: Plan, incident: Incident, session: Session) -> dict[str, Any]:
    return alternates_content(session.workspace.findings.plan(incident), session.preferences.miles)


def _latest(workspace: Workspace, browser_id: str, *, after: float = -1) -> dict[str, Any]:
    """What another tab or work in the background may have changed. It waits a while for a revision `after` some one."""
    deadline = time.monotonic() + _LONGEST_WAIT_S
    while workspace.revision <= after and time.monotonic() < deadline:
        time.sleep(0.01)
    return {"revision": workspace.revision, "online": storage.load_preferences(browser_id).online}


def _stations(stations: Stations) -> dict[str, Any]:
    return {
        "lon": stations.lonlat[:, 0].round(6).tolist(),
        "lat": stations.lonlat[:, 1].round(6).tolist(),
        "radius": np.nan_to_num(stations.radius_m).round().astype(int).tolist(),
        "id": stations.ids,
        "name": stations.names,
        "causes": stations.causes,
        "hubs": stations.fed_by,
        "hours": {row: hours for row, hours in enumerate(stations.hours_left.tolist()) if not math.isnan(hours)},
    }


def _zones(zones: tuple[Zone, ...]) -> list[dict[str, Any]]:
    return [
        {"index": index, "shape": edits.zone_id(zone), "name": zone.name, "buffer": zone.buffer_m, "geometry": shape}
        for index, (zone, shape) in enumerate(zip(zones, drawable([zone.geometry for zone in zones]), strict=True))
    ]


def _people(people: People) -> dict[str, Any]:
    shown = (people.weights > 0) & ~shapely.is_empty(people.geometries)
    lonlat = shapely.get_coordinates(shapely.point_on_surface(people.geometries[shown])).round(5)
    return {"lon": lonlat[:, 0].tolist(), "lat": lonlat[:, 1].tolist(), "weight": people.weights[shown].tolist()}
