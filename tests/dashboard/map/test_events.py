from dataclasses import replace

import pytest
import shapely

from dashboard.map import events
from dashboard.state import edits, storage
from dashboard.state.session import Session
from recovery_core.scenario import Zone
from tests.browser import landscapes
from tests.browser.files import LAT, LON, STATIONS
from tests.browser.landscapes import LANE_LON, ROAD_LAT
from tests.dashboard import samples


def opened(incident):
    session = Session(storage.new_id())
    session.open_copy(incident)
    return session


def send(session, kind, **details):
    events.apply(session, {"type": kind, "incident": session.workspace.incident_id} | details)
    return session.workspace.incident


def test_a_card_that_is_behind_does_not_reopen_the_road_that_it_means_to_close(tmp_path):
    session = opened(landscapes.with_roads(tmp_path))
    click = {"at": [LANE_LON, LAT], "within": 30}
    counts = [len(send(session, "toggle-road", close=close, **click).scenario.closures) for close in (True, True, None)]
    assert counts == [1, 1, 0]


def test_a_click_that_misses_every_road_or_removes_a_whole_closure_says_so(tmp_path):
    washout = shapely.box(LON, ROAD_LAT - 0.01, LON + 0.05, ROAD_LAT + 0.01)
    session = opened(edits.add_zones(landscapes.with_roads(tmp_path), "closed", [Zone(washout, "Washout")]))
    send(session, "toggle-road", at=[LON, LAT], within=30, close=None)
    assert "no road there" in session.messages[-1].text
    assert send(session, "toggle-road", at=[LON + 0.01, ROAD_LAT], within=30, close=None).scenario.closures == ()
    assert "The whole of “Washout”" in session.messages[-1].text


def test_a_road_in_a_forbidden_zone_is_not_closed_again(tmp_path):
    fire = Zone(shapely.Point(LANE_LON, LAT), "Fire", 500)
    session = opened(edits.add_zones(landscapes.with_roads(tmp_path), "forbidden", [fire]))
    assert send(session, "toggle-road", at=[LANE_LON, LAT], within=30, close=None).scenario.closures == ()
    assert "forbidden zone closes" in session.messages[-1].text


@pytest.mark.parametrize(("snap_m", "latitude"), [(300, ROAD_LAT), (100, ROAD_LAT + 0.002)])
def test_a_trailer_snaps_only_to_ground_that_is_near(tmp_path, snap_m, latitude):
    session = opened(landscapes.with_roads(tmp_path))
    (site,) = send(session, "add-trailer", to=[LON, ROAD_LAT + 0.002], snap=snap_m, trailer_type="").sites
    assert site.latitude == pytest.approx(latitude, abs=0.0002)


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("t1", {"trailer": 0}),
        ("a3", {"station": 2}),
        ("38.5, -99", {"pin": [LON, LAT]}),
        ("east", {"station": 2}),
        ("great bend", {"title": "Great Bend, KS, United States"}),
        ("bend wa", {"station": 3}),
    ],
)
def test_the_search_box_takes_the_likeliest_meaning(text, command):
    stations = samples.stations([*STATIONS, ("A4", "Great Bend water tower", LON, LAT + 0.03, "up")])
    incident = samples.incident()
    incident = replace(incident, scenario=replace(incident.scenario, stations=stations))
    session = opened(edits.add_trailer(incident, LON, LAT))
    send(session, "find", text=text, near=[LON, LAT])
    assert command.items() <= session.command.items()


def test_the_search_box_finds_roads_and_depots(tmp_path):
    session = opened(edits.add_depot(landscapes.with_roads(tmp_path), LON - 0.05, ROAD_LAT))
    send(session, "find", text="depot 1", near=[LON, LAT])
    assert session.command["pin"] == [LON - 0.05, ROAD_LAT]
    send(session, "find", text=landscapes.LANE.upper(), near=[LON, LAT])
    assert (session.command["title"], session.command["pin"][0]) == (landscapes.LANE, pytest.approx(LANE_LON))


def test_a_refused_position_keeps_the_name_that_was_typed_with_it():
    session = opened(edits.add_trailer(samples.incident(), LON, LAT))
    (site,) = send(session, "change-trailer", id="T1", name="Ana", typed="by the church", locked=True).sites
    assert (site.name, site.locked, site.longitude) == ("Ana", False, LON)
    assert session.messages[-1].kind == "error"
