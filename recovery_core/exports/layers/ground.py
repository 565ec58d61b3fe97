"""The kinds of feature that belong to no crew: stations, coverage, zones and the area."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.exports.layers.features import Feature, Kind
from recovery_core.geometry.projection import TURNS
from recovery_core.geometry.shapes import parts_of
from recovery_core.geometry.stations import station_destroyed
from recovery_core.geometry.zones import standoff_shape, zone_shape
from recovery_core.plan import Plan, Priority
from recovery_core.plan.columns import FLAG, TEXT, DataColumn
from recovery_core.scenario import Zone
from recovery_core.units import format_length
from recovery_core.wording import service, sites
from recovery_core.wording.assumptions import unreachable_card
from recovery_core.wording.figures import Card
from recovery_core.wording.tally import Job

# A degree of latitude at its shortest.
_DEGREE_M = 110_500.0
# A layer holds one type of shape, so a zone that is a bare point or line is given this buffer.
_THINNEST_M = 2.0
_AREA = DataColumn(float, 6)
_STATION_COLUMNS = {"id": TEXT, "name": TEXT, "status": TEXT, "radius_m": DataColumn(float, 3), "destroyed": FLAG}
_PIECE_COLUMNS = {"area_km2": _AREA, "reason": TEXT, "nearest_m": DataColumn(float, 1), "cut_off": FLAG}
_PRIORITY_COLUMNS = {"name": TEXT, "served": FLAG, "served_by": TEXT, "spare_db": DataColumn(float, 1, floor=True)}
_Surveyed = partial(Kind, before_planning=True)


def _stations_near(job: Job) -> NDArray[np.intp]:
    """Rows of the stations that may cover part of the area, so that a county's plan does not carry a nation's masts."""
    lonlat = job.scenario.stations.lonlat
    if job.area.is_empty:
        return np.arange(len(lonlat))
    reach = job.scenario.station_radii_m * job.traits.reach / _DEGREE_M
    reach = reach / np.cos(np.radians(np.minimum(np.abs(lonlat[:, 1]) + reach, 90)))
    tree = shapely.STRtree(shapely.get_parts(job.area))
    found = [tree.query(shapely.points(lonlat + np.array([turn, 0])), "dwithin", reach)[0] for turn in TURNS]
    return np.unique(np.concatenate(found))


@_Surveyed("station", "stations", "Stations", _STATION_COLUMNS).of
def _stations(job: Job) -> Iterator[Feature]:
    stations = job.scenario.stations
    rows = _stations_near(job)
    radii_m = job.scenario.station_radii_m
    destroyed = station_destroyed(job.scenario) & ~job.station_up
    for row, point in zip(rows.tolist(), shapely.points(stations.lonlat[rows]), strict=True):
        key, name = stations.ids[row], stations.names[row]
        status = "up" if job.station_up[row] else "down"
        look = "destroyed" if destroyed[row] else status
        values = {"id": key, "name": name, "status": status, "radius_m": radii_m[row], "destroyed": destroyed[row]}
        card = partial(_station_card, name or key, key, look, radii_m[row])
        yield Feature(point, look, values | {"row": row}, name or key, card=card)


def _station_card(title: str, key: str, status: str, radius_m: float, *, miles: bool) -> Card:
    return Card(title, [("Station", key), ("Status", status), ("Radius", format_length(radius_m, miles=miles))])


@_Surveyed("marginal", "marginal", "Marginal coverage", {"margin_db": DataColumn(float, 1)}).of
def _marginal(job: Job) -> Iterator[Feature]:
    if job.prediction:
        yield Feature(job.prediction.marginal, "marginal", {"margin_db": job.prediction.margin_db})


@_Surveyed("uncovered", "uncovered", "Uncovered", {"area_km2": _AREA}).of
def _uncovered(job: Job) -> Iterator[Feature]:
    if isinstance(job, Plan):
        yield Feature(job.uncovered, "uncovered", {"area_km2": job.after.uncovered_km2})
    else:
        yield Feature(job.gap, "uncovered", {"area_km2": job.before.uncovered_km2})


@Kind("out_of_reach", "out_of_reach", "Out of reach", _PIECE_COLUMNS).of
def _out_of_reach(plan: Plan) -> Iterator[Feature]:
    for piece in plan.out_of_reach:
        look = "cut_off" if piece.cut_off else "out_of_reach"
        yield Feature(piece.geometry, look, vars(piece), card=partial(unreachable_card, piece))


def _zones(name: str, layer: str, title: str) -> Kind:
    """The kind for the zones in the scenario's field that is named as the layer."""

    def features(job: Job) -> Iterator[Feature]:
        for zone in getattr(job.scenario, layer):
            thin = not zone.buffer_m and (shapely.get_dimensions(parts_of(zone.geometry)) < 2).any()
            solid = Zone(zone.geometry, buffer_m=_THINNEST_M) if thin else zone
            yield Feature(zone_shape(solid), name, {"name": zone.name}, zone.name)

    return _Surveyed(name, layer, title, {"name": TEXT}, features=features)


@_Surveyed("priority", "priorities", "Priority places", _PRIORITY_COLUMNS, gpx="Medical Facility").of
def _priorities(job: Job) -> Iterator[Feature]:
    for priority in job.priorities:
        point = shapely.Point(priority.place.longitude, priority.place.latitude)
        look = "priority" if priority.served else "dark_priority"
        values = {**vars(priority), "served": priority.served}
        yield Feature(point, look, values, priority.name, card=partial(_priority_card, priority))


def _priority_card(priority: Priority, *, miles: bool) -> Card:
    facts = [("Service", service.priority_state(priority)), ("What would change it", service.priority_remedy(priority))]
    return Card(priority.name, [(name, value) for name, value in facts if value])


@_Surveyed("gateway", "gateways", "Gateways", {"name": TEXT, "height_m": DataColumn(float, 2)}).of
def _gateways(job: Job) -> Iterator[Feature]:
    for number, gateway in enumerate(job.scenario.gateways, 1):
        name = gateway.name or f"Gateway {number}"
        yield Feature(
            shapely.Point(gateway.longitude, gateway.latitude), "gateway", vars(gateway) | {"name": name}, name
        )


@_Surveyed("depot", "depots", "Depots", {"name": TEXT}).of
def _depots(job: Job) -> Iterator[Feature]:
    for depot, name in zip(job.scenario.depots, sites.depot_names(job.scenario), strict=True):
        yield Feature(shapely.Point(depot.longitude, depot.latitude), "depot", {"name": name}, name)


_forbidden = _zones("forbidden", "forbidden", "Forbidden zones")
_no_parking = _zones("no_parking", "no_parking", "No-parking zones")
_closures = _zones("closure", "closures", "Closures")


@_Surveyed("standoff", "standoff", "Standoff").of
def _standoff(job: Job) -> Iterator[Feature]:
    yield Feature(standoff_shape(job.scenario.forbidden, job.scenario.standoff_m), "standoff")


@_Surveyed("station_coverage", "station_coverage", "Coverage of working stations").of
def _station_coverage(job: Job) -> Iterator[Feature]:
    yield Feature(job.station_coverage, "station_coverage")


@Kind("cut_off_road", "cut_off_roads", "Roads cut off").of
def _cut_off_roads(plan: Plan) -> Iterator[Feature]:
    yield Feature(plan.cut_off_roads, "cut_off_road")


@_Surveyed("area", "area", "Area", {"area_km2": _AREA}).of
def _area(job: Job) -> Iterator[Feature]:
    yield Feature(job.area, "area", {"area_km2": job.area_km2})
