"""The kinds of feature that belong to a trailer or a repair."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import shapely

from recovery_core.exports.layers.features import Feature, Kind
from recovery_core.plan import Plan, Repair, Trailer
from recovery_core.plan.columns import FORMAT_VERSION, MAST_COLUMNS, TEXT, DataColumn
from recovery_core.plan.orders import route_sum
from recovery_core.wording import alternates, backhaul, positions, sites
from recovery_core.wording.changes import standing
from recovery_core.wording.credits import data_credits
from recovery_core.wording.model import caveat
from recovery_core.wording.sites import Mast

# A name means the same in every kind.
_COLUMNS = MAST_COLUMNS | {
    "leads_to": TEXT,
    "label": TEXT,
    "length_km": DataColumn(float, 3),
    "spare_m": DataColumn(float, 1, floor=True),
    "keeps": DataColumn(float, 4),
    "loses_km2": DataColumn(float, 6),
    "loses_people": DataColumn(float, 3, "loses_pop"),
    "gap_m": DataColumn(float, 1),
}


def _columns(names: str) -> dict[str, DataColumn]:
    return {name: _COLUMNS[name] for name in names.split()}


def _look(mast: Mast) -> str:
    if mast.problem:
        return "illegal"
    if mast.off_air:
        return "off_air"
    if isinstance(mast, Repair):
        return "repair"
    if mast.site.locked:
        return "locked"
    return "trailer"


def _about(plan: Plan) -> dict[str, Any]:
    """The columns that are the same in every row."""
    withdrawn = [change.site.id for change in plan.changes if change.kind == "withdrawn"]
    return {
        "format_version": FORMAT_VERSION,
        "model": plan.model,
        "model_note": caveat(plan),
        "credits": ". ".join(data_credits(plan.scenario)),
        "last_id": plan.last_id or None,
        "standing": standing(plan) or None,
        # Not rows of their own, which a program that reads the file as sites would send crews to.
        "withdrawn": "; ".join(withdrawn) or None,
    }


def _marker(plan: Plan, mast: Mast, own: dict[str, Any]) -> Feature:
    """A column that is named as a field of the mast, its site, its link or its route is filled from that field."""
    site = sites.site_of(mast)
    values = {
        **(vars(mast.route) if mast.route else {}),
        **(vars(mast.link) if mast.link else {}),
        **vars(site),
        **vars(mast),
        "place": mast.place or None,
        "mgrs": positions.mgrs(site.longitude, site.latitude),
        "degrees_minutes": positions.degrees_minutes(site.longitude, site.latitude),
        "warning": " ".join(sites.warnings(plan, mast, miles=False)),
        **_orders(plan, mast),
        **own,
    }
    point = shapely.Point(site.longitude, site.latitude)
    return Feature(point, _look(mast), values, sites.short_label(mast), mast.number, partial(sites.card, plan, mast))


def _orders(plan: Plan, mast: Mast) -> dict[str, Any]:
    """What changes for the crew, and what a later plan needs to tell its own changes."""
    values: dict[str, Any] = {"route_sum": mast.route and route_sum(mast.route)}
    if change := sites.change_of(plan, mast):
        values |= {"change": change.kind, "moved_m": change.moved_m, "new_route": change.new_route}
    if plan.issue and not plan.draft:
        values |= {"issue": plan.issue.number, "issued_at": plan.issue.time}
    if isinstance(mast, Trailer) and mast.site.height_m:
        return values | {"height_m": mast.site.height_m}
    return values | {"assumed_m": mast.height_m}


@Kind("trailer", "trailers", "Trailers", MAST_COLUMNS, gpx="Tall Tower").of
def _trailers(plan: Plan) -> Iterator[Feature]:
    common = _about(plan) | {"tolerance_m": plan.scenario.tolerance_m}
    for trailer in plan.trailers:
        texts = {"trailer_type": trailer.site.trailer_type, "car_park": trailer.car_park}
        yield _marker(plan, trailer, common | {name: text or None for name, text in texts.items()})


@Kind("repair", "repairs", "Repairs", MAST_COLUMNS, gpx="Car Repair").of
def _repairs(plan: Plan) -> Iterator[Feature]:
    common = _about(plan) | {"locked": False}
    for repair in plan.repairs:
        yield _marker(plan, repair, common)


def _footprint(mast: Mast, radius_m: float) -> Feature:
    values = {"number": mast.number, "radius_m": radius_m, "id": sites.site_of(mast).id}
    return Feature(mast.footprint, "plan_coverage", values, f"Coverage of {sites.short_label(mast)}", mast.number)


@Kind("disc", "discs", "Trailer coverage", _columns("number radius_m id")).of
def _discs(plan: Plan) -> Iterator[Feature]:
    for trailer in plan.trailers:
        yield _footprint(trailer, trailer.radius_m - plan.scenario.tolerance_m)


@Kind("repair_coverage", "repair_coverage", "Coverage of repaired stations", _columns("number radius_m id")).of
def _repair_coverage(plan: Plan) -> Iterator[Feature]:
    for repair in plan.repairs:
        yield _footprint(repair, repair.radius_m)
        for station in repair.brings_back:
            values = {"number": repair.number, "id": station.id}
            yield Feature(station.footprint, "plan_coverage", values, f"Coverage of {station.id}", repair.number)


@Kind(
    "link",
    "links",
    "Radio links",
    _columns("number id backhaul_from bearing_deg tilt_deg length_km spare_m"),
    gpx="track",
).of
def _links(plan: Plan) -> Iterator[Feature]:
    for mast in plan.masts:
        if link := mast.link:
            values = {**vars(link), "number": mast.number, "backhaul_from": link.to_id, "link": link}
            yield Feature(link.line, "link", values, mast=mast.number, card=partial(backhaul.link_card, link))


@Kind(
    "alternate",
    "alternates",
    "Alternates",
    _columns("id mgrs place label keeps loses_km2 loses_people"),
    gpx="Flag, Blue",
).of
def _alternates(plan: Plan) -> Iterator[Feature]:
    for trailer in plan.trailers:
        for label, alternate in alternates.named(trailer).items():
            lonlat = alternate.longitude, alternate.latitude
            values = {**vars(alternate), "id": trailer.site.id, "label": label, "mgrs": positions.mgrs(*lonlat)}
            card = partial(alternates.card, trailer, label)
            yield Feature(shapely.Point(lonlat), "alternate", values, label, trailer.number, card)


@Kind(
    "alternate_route",
    "alternate_routes",
    "Routes to alternates",
    _columns("id label depot drive_km drive_min"),
    gpx="track",
).of
def _alternate_routes(plan: Plan) -> Iterator[Feature]:
    for trailer in plan.trailers:
        for label, alternate in alternates.named(trailer).items():
            if route := alternate.route:
                values = {**vars(route), "id": trailer.site.id, "label": label}
                yield Feature(route.line, "alternate_route", values, f"Route to alternate {label}", trailer.number)


# A track and not a GPX route, which a receiver would work out again from maps that know of no closure.
@Kind("route", "routes", "Routes", _columns("number id leads_to depot drive_km drive_min"), gpx="track").of
def _routes(plan: Plan) -> Iterator[Feature]:
    for mast in plan.masts:
        if route := mast.route:
            leads_to = "trailer" if isinstance(mast, Trailer) else "repair"
            values = {**vars(route), "number": mast.number, "id": sites.site_of(mast).id, "leads_to": leads_to}
            card = partial(sites.route_card, plan, mast, route)
            yield Feature(route.line, "route", values, mast=mast.number, card=card)


@Kind("road_gap", "road_gaps", "Gaps in the road file", _columns("number id gap_m")).of
def _road_gaps(plan: Plan) -> Iterator[Feature]:
    for mast in plan.masts:
        if mast.route and (detour := mast.route.detour) and detour.gap:
            values = {"number": mast.number, "id": sites.site_of(mast).id, "gap_m": detour.gap_m}
            yield Feature(detour.gap.centroid, "road_gap", values, "Gap in the road file", mast.number)
