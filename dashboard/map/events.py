"""Apply what the planner did on the map."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import shapely

from dashboard.map import roads, search
from dashboard.map.dragging import landing
from dashboard.map.pasting import Position, use_or_ask
from dashboard.server import layers
from dashboard.state import edits
from dashboard.state.jobs import explain, log_fault
from dashboard.state.session import Session
from dashboard.state.workspace import Workspace
from recovery_core import Survey, readers
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.roads import status
from recovery_core.scenario import BarredLink, Gateway, PriorityPlace, Zone

Event = dict[str, Any]

_SNAP_WAIT_S = 5.0


def apply(session: Session, event: Event) -> None:
    """Do what an event asks. Whatever goes wrong becomes a message, as the map has no place for one."""
    with session.attempt():
        if event["incident"] != session.workspace.incident_id and event["type"] != "base":
            raise InputError("Another incident was opened before your last change on the map arrived.")
        try:
            _HANDLERS[event["type"]](session, event)
        except Exception as error:
            log_fault(error)
            raise InputError(explain(error)) from error


def _given(event: Event, *names: str) -> dict[str, Any]:
    """Those of some values that an event has. A card sends only what was changed in it."""
    return {name: event[name] for name in names if name in event}


def _station(session: Session, event: Event) -> int:
    """The row that an event names, if the inventory is still the one that the map showed."""
    shown = layers.find(event["layer"])
    if shown is None or not shown.is_built_from(session.workspace.incident.scenario.stations):
        raise InputError("The inventory was loaded again meanwhile. Click the station once more.")
    return int(event["row"])


def _mark_station(session: Session, event: Event) -> None:
    label = f"marking a station {'up' if event['up'] else 'down'}"
    session.change(label, partial(edits.mark_stations, rows=[_station(session, event)], up=event["up"]))
    # What was typed in the card is kept.
    _describe_station(session, event)


def _destroy_station(session: Session, event: Event) -> None:
    label = f"marking a station {'destroyed' if event['destroyed'] else 'not destroyed'}"
    session.change(label, partial(edits.mark_destroyed, rows=[_station(session, event)], destroyed=event["destroyed"]))


def _plan_repair(session: Session, event: Event) -> None:
    label = f"{'adding' if event['planned'] else 'dropping'} a repair"
    session.change(label, partial(edits.set_repair, row=_station(session, event), planned=event["planned"]))


def _finish_repair(session: Session, event: Event) -> None:
    session.change("marking a repair done", partial(edits.finish_repair, row=_station(session, event)))


def _describe_station(session: Session, event: Event) -> None:
    row = _station(session, event)
    if details := _given(event, "causes", "fed_by", "hours_left"):
        session.change("describing a station", partial(edits.set_details, rows=[row], **details))


def _drawn_shape(event: Event) -> tuple[shapely.Geometry, tuple[str, ...]]:
    try:
        shape = shapely.geometry.shape(event["geometry"])
    except (ValueError, shapely.GEOSException) as error:
        raise InputError("The drawn shape has too few corners. Draw it again with three or more.") from error
    return readers.clean_shape(shape, "The drawn shape")


def _add_zone(session: Session, event: Event) -> None:
    shape, notices = _drawn_shape(event)
    zone = Zone(shape, buffer_m=float(event["buffer"]))
    if not (shape.area or zone.buffer_m):
        raise InputError("The drawn shape covers no ground. Draw it again, larger.")
    session.change("drawing a zone", partial(edits.add_zones, role=event["role"], zones=[zone]), notices)


def _change_zone(session: Session, event: Event) -> None:
    changes: dict[str, Any] = {}
    notices: tuple[str, ...] = ()
    if "geometry" in event:
        changes["geometry"], notices = _drawn_shape(event)
    if "buffer" in event:
        changes["buffer_m"] = float(event["buffer"])
    if "name" in event:
        changes["name"] = event["name"].strip()
    edit = partial(edits.change_zone, role=event["role"], index=event["index"], shape=event["shape"], **changes)
    session.change("changing a zone", edit, notices)


def _delete_zone(session: Session, event: Event) -> None:
    edit = partial(edits.delete_zone, role=event["role"], index=event["index"], shape=event["shape"])
    session.change("deleting a zone", edit)


def _survey_soon(workspace: Workspace) -> Survey | None:
    """The survey, unless it fails or takes longer than a planner would wait for a trailer to land."""
    deadline = time.monotonic() + _SNAP_WAIT_S
    while True:
        findings = workspace.findings.peek(workspace.incident)
        if findings.survey or not findings.pending or time.monotonic() > deadline:
            return findings.survey
        time.sleep(0.02)


def _dropped_at(session: Session, event: Event) -> tuple[float, float]:
    survey = _survey_soon(session.workspace) if event["snap"] else None
    return landing(survey, event["to"], event["snap"])


def _add_trailer(session: Session, event: Event) -> None:
    longitude, latitude = _dropped_at(session, event)
    edit = partial(edits.add_trailer, longitude=longitude, latitude=latitude, trailer_type=event["trailer_type"])
    session.change("adding a trailer", edit)


def _change_trailer(session: Session, event: Event) -> None:
    changes = _given(event, "name", "locked", "trailer_type", "height_m")
    change = partial(edits.change_trailer, trailer_id=event["id"])

    def move(position: Position) -> None:
        longitude, latitude = map(float, position)
        session.change("moving a trailer", partial(change, longitude=longitude, latitude=latitude, **changes))

    def move_and_reveal(position: Position) -> None:
        session.ask_map(reveal=position)
        move(position)

    if "to" in event:
        return move(_dropped_at(session, event))
    if "typed" not in event:
        return session.change("changing a trailer", partial(change, **changes))
    was_moved = False
    try:
        was_moved = use_or_ask(session, readers.parse_position(event["typed"]), move_and_reveal)
    finally:
        if not was_moved:
            # What was typed beside it is kept, but a trailer is not marked deployed at a place that was not meant.
            rest = {name: value for name, value in changes.items() if name != "locked"}
            session.change("changing a trailer", partial(change, **rest))
    return None


def _delete_trailer(session: Session, event: Event) -> None:
    session.change("deleting a trailer", partial(edits.delete_trailer, trailer_id=event["id"]))


def _add_depot(session: Session, event: Event) -> None:
    longitude, latitude = map(float, event["to"])
    session.change("adding a depot", partial(edits.add_depot, longitude=longitude, latitude=latitude))


def _change_depot(session: Session, event: Event) -> None:
    if "to" not in event:
        return session.change("naming a depot", partial(edits.change_depot, at=event["at"], name=event["name"].strip()))
    longitude, latitude = map(float, event["to"])
    edit = partial(edits.change_depot, at=event["at"], longitude=longitude, latitude=latitude)
    return session.change("moving a depot", edit)


def _delete_depot(session: Session, event: Event) -> None:
    session.change("removing a depot", partial(edits.delete_depot, at=event["at"]))


def _add_gateway(session: Session, event: Event) -> None:
    longitude, latitude = map(float, event["to"])
    session.change("adding a gateway", partial(edits.add_gateways, gateways=[Gateway(longitude, latitude)]))


def _change_gateway(session: Session, event: Event) -> None:
    changes = {name: value for name, value in _given(event, "name", "height_m").items() if value is not None}
    session.change("changing a gateway", partial(edits.change_gateway, at=event["at"], **changes))


def _delete_gateway(session: Session, event: Event) -> None:
    session.change("removing a gateway", partial(edits.delete_gateway, at=event["at"]))


def _give_terminal(session: Session, event: Event) -> None:
    label = "giving a terminal" if event["given"] else "taking back a terminal"
    session.change(label, partial(edits.give_terminal, mast_id=event["id"], given=event["given"]))


def _bar_link(session: Session, event: Event) -> None:
    longitude, latitude, far_longitude, far_latitude = map(float, event["ends"])
    link = BarredLink(longitude, latitude, far_longitude, far_latitude, event["name"])
    session.change("barring a link", partial(edits.bar_link, link=link, barred=True))


def _add_priority(session: Session, event: Event) -> None:
    longitude, latitude = map(float, event["to"])
    place = PriorityPlace(longitude, latitude, event.get("name", ""))
    session.change("adding a priority place", partial(edits.add_priorities, places=[place]))


def _rename_priority(session: Session, event: Event) -> None:
    if "name" in event:
        edit = partial(edits.rename_priority, place=PriorityPlace(**event["place"]), name=event["name"])
        session.change("naming a priority place", edit)


def _delete_priority(session: Session, event: Event) -> None:
    edit = partial(edits.remove_priorities, places=[PriorityPlace(**event["place"])])
    session.change("removing a priority place", edit)


def _toggle_road(session: Session, event: Event) -> None:
    """Close or reopen a road. A card says which it means, so that a tab that is behind does not undo another's work."""
    longitude, latitude = map(float, event["at"])
    click = longitude, latitude, float(event["within"])
    scenario = session.workspace.incident.scenario
    under = status.closure_under(scenario, *click)
    closes = under is None
    if event["close"] not in (None, closes):
        return None

    def edit(incident: Incident) -> Incident:
        closures = status.toggle_closure(incident.scenario, *click)
        if closures is None:
            raise InputError("There is no road there. Click on the road's line; it is easier in a closer view.")
        return edits.set_zones(incident, "closed", closures)

    if under is None:
        if (road := roads.road_under(scenario, *click)) and road.state == status.FORBIDDEN:
            raise InputError("A forbidden zone closes that road. To reopen it, reshape or delete the zone.")
        return session.change("closing a road", edit)
    closure = scenario.closures[under]
    notice = f"The whole of “{closure.name}” was removed, so every road that it closed is open. Undo brings it back."
    return session.change("reopening a road", edit, (notice,) if closure.geometry.length or closure.buffer_m else ())


_HANDLERS: dict[str, Callable[[Session, Event], None]] = {
    "mark-station": _mark_station,
    "destroy-station": _destroy_station,
    "plan-repair": _plan_repair,
    "finish-repair": _finish_repair,
    "describe-station": _describe_station,
    "add-zone": _add_zone,
    "change-zone": _change_zone,
    "delete-zone": _delete_zone,
    "add-trailer": _add_trailer,
    "change-trailer": _change_trailer,
    "delete-trailer": _delete_trailer,
    "add-depot": _add_depot,
    "change-depot": _change_depot,
    "delete-depot": _delete_depot,
    "add-gateway": _add_gateway,
    "change-gateway": _change_gateway,
    "delete-gateway": _delete_gateway,
    "give-terminal": _give_terminal,
    "bar-link": _bar_link,
    "add-priority": _add_priority,
    "rename-priority": _rename_priority,
    "delete-priority": _delete_priority,
    "toggle-road": _toggle_road,
    "find": lambda session, event: search.go_to(session, event["text"].strip(), tuple(event["near"])),
    "base": lambda session, event: session.prefer(online=event["online"] is True),
    "undo": lambda session, _: session.travel("undo"),
    "redo": lambda session, _: session.travel("redo"),
}
