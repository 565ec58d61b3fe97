"""The map's search box."""

from __future__ import annotations

from dashboard.map import roads
from dashboard.map.geometry import frame
from dashboard.map.pasting import use_or_ask
from dashboard.state.session import Session
from recovery_core import readers
from recovery_core.errors import InputError
from recovery_core.geometry import places
from recovery_core.geometry.projection import GEOD
from recovery_core.wording import figures, sites


def go_to(session: Session, text: str, near: tuple[float, float]) -> None:
    """Show what some text names.

    A whole id or name of a trailer or station comes first, then a depot's, a position, a town's whole name, a road's,
    part of a station's name, and the start of a town's or a road's.

    Args:
        session: The tab whose map moves.
        text: What the planner typed.
        near: The longitude and latitude of the view. Among towns of one name, one near it is taken.

    Raises:
        InputError: Nothing has that name, and it is no position.
    """
    incident = session.workspace.incident
    scenario = incident.scenario
    stations = scenario.stations
    wanted = text.casefold()
    labels = [(one.casefold(), other.casefold()) for one, other in zip(stations.ids, stations.names, strict=True)]
    trailers = [row for row, site in enumerate(incident.sites) if wanted in (site.id.casefold(), site.name.casefold())]
    if trailers:
        return session.ask_map(trailer=trailers[0])
    if rows := [row for row, pair in enumerate(labels) if wanted in pair]:
        return _show_stations(session, text, rows)
    for depot, name in zip(scenario.depots, sites.depot_names(scenario), strict=True):
        if name.casefold() == wanted:
            return session.ask_map(pin=[depot.longitude, depot.latitude], title=name)
    try:
        use_or_ask(session, readers.parse_position(text), lambda meant: session.ask_map(pin=list(meant)))
        return None
    except InputError as error:
        why_no_position = error
    towns = places.find_towns(text, near=near, roads=scenario.roads)
    if towns and _is_meant(towns[0], wanted, near):
        return _show_town(session, towns)
    road = scenario.roads and roads.find_road(scenario.roads, wanted, near)
    rows = [row for row, pair in enumerate(labels) if wanted in pair[0] or wanted in pair[1]]
    if road and (road.name.casefold() == wanted or not (rows or towns)):
        return session.ask_map(pin=road.at, title=road.name)
    if rows:
        return _show_stations(session, text, rows)
    if towns:
        return _show_town(session, towns)
    raise InputError(f"No station, trailer, depot, town or road has that name. {why_no_position}")


def _is_meant(town: places.Town, wanted: str, near: tuple[float, float]) -> bool:
    """Whether a town is likelier to be meant than a road or a station whose name holds the same text."""
    return town.name.casefold() == wanted and GEOD.inv(*near, town.longitude, town.latitude)[2] < places.FARTHEST_M


def _show_stations(session: Session, text: str, rows: list[int]) -> None:
    scenario = session.workspace.incident.scenario
    if len(rows) == 1:
        return session.ask_map(station=rows[0])
    session.tell(f"{len(rows):,} stations match “{text}”. The table in step 1 can list them.")
    return session.ask_map(bounds=frame(scenario.stations.lonlat[rows], scenario.trailer_radius_m))


def _show_town(session: Session, towns: list[places.Town]) -> None:
    first = towns[0]
    if namesakes := {town.region for town in towns if town.name == first.name} - {first.region, ""}:
        others = figures.listed(sorted(namesakes), most=4)
        session.tell(f"There is also a {first.name} in {others}. To go there, add a comma and the country or state.")
    session.ask_map(pin=[first.longitude, first.latitude], title=", ".join(filter(None, [first.name, first.region])))
