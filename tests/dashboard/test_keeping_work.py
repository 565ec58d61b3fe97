"""Nothing that the planner entered is lost: not to another tab, an undo, another upload or a restart."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from dashboard.intake import receiving
from dashboard.state import edits, workspace
from recovery_core import Site, Zone
from tests.browser import files
from tests.browser.files import LAT, LON
from tests.dashboard import samples
from tests.dashboard.page import Page
from tests.recovery_core.readers.samples import write

OPERATORS = "Which operators do you plan for?"
SHARED = "\n".join(
    ["id,operator,longitude,latitude,status"]
    + [f"S{row},{('Azul', 'Rojo')[row % 2]},{LON + row / 50},{LAT},up" for row in range(4)]
)
ROADS = "Roads and depots"


def restarted(page):
    """The incident on a server that has only what is on disk."""
    workspace._open.clear()
    receiving._held.clear()
    return page.another_tab()


def down_ids(incident):
    return {incident.scenario.stations.ids[row] for row in incident.scenario.marked_down}


def test_undo_names_another_tabs_work_before_it_takes_it_back():
    first = Page.of(edits.add_sites(samples.incident(), [Site(LON, LAT)]))
    first.fill("Trailer radius", 2.5)
    second = first.another_tab()
    second.on_map("change-trailer", id="T1", locked=True)

    first.press("Undo")
    assert first.saved.sites[0].locked
    assert "another tab's work" in first.messages
    first.press("Undo")
    assert not first.saved.sites[0].locked
    assert "Undone: changing a trailer" in first.messages
    first.press("Undo")
    assert (first.saved.scenario.trailer_radius_m, first.messages) == (3000, "")


def test_a_plan_is_the_work_of_the_tab_that_asked_for_it(loaded):
    loaded.plan()
    loaded.press("Undo")
    assert (loaded.saved.sites, loaded.messages) == ((), "")


def test_each_question_of_step_3_keeps_its_answer(loaded):
    loaded.step(3)
    loaded.fill("How many trailers", 4)
    loaded.fill("What do you know?", True)
    loaded.fill("Share of the gap", 70.0)
    assert loaded.saved.options.max_trailers is None
    page = restarted(loaded)
    page.step(3)
    page.fill("What do you know?", False)
    assert (page.saved.options.max_trailers, page.saved.options.target) == (4, None)
    page.fill("What do you know?", True)
    assert page.saved.options.target == 0.7


def test_operators_are_chosen_one_at_a_time_after_a_wrong_upload_and_a_restart_and_no_mark_is_lost(blank, tmp_path):
    blank.upload(write(tmp_path, SHARED))
    blank.session.change("marking", lambda now: edits.mark_stations(now, [0, 1], up=False))
    blank.session.change("a cause", lambda now: edits.set_details(now, [1], causes="power", hours_left=2))
    blank.settle()
    assert "It would replace" not in blank.text()
    blank.upload(write(tmp_path, b"%PDF-1.7", "report.pdf"))
    assert "This inventory holds 2 operators" in blank.text("warning")

    blank.fill(OPERATORS, ["Azul"])
    assert (blank.saved.scenario.stations.ids, down_ids(blank.saved)) == (("S0", "S2"), {"S0"})
    assert "1 of 2 found a station" in blank.text()
    assert "holds 2 operators" not in blank.text()

    page = restarted(blank)
    assert page.value(OPERATORS) == ["Azul"]
    page.fill(OPERATORS, ["Azul", "Rojo"])
    stations = page.saved.scenario.stations
    assert (down_ids(page.saved), stations.causes[1], stations.hours_left[1]) == ({"S0", "S1"}, "power", 2)
    page.press("Undo")
    assert page.value(OPERATORS) == ["Azul"]


def test_an_incident_that_was_handed_over_still_warns_of_its_operators():
    stations = replace(samples.stations(), operators=("Azul", "Azul + Rojo", "Azul"))
    assert "holds 2 operators" in Page.of(edits.set_scenario(samples.incident(), stations=stations)).text("warning")


def test_marks_that_overrule_an_outage_zone_are_named_and_can_be_removed(loaded):
    loaded.session.change("marking", lambda now: edits.set_scenario(now, marked_up=frozenset({0, 1, 2})))
    fire = shapely.box(LON - 0.1, LAT - 0.01, LON + 0.01, LAT + 0.01)
    loaded.on_map("add-zone", role="outage", geometry=fire.__geo_interface__, buffer=0)
    assert "overrules the outage zones for 2 stations" in loaded.messages
    page = restarted(loaded)
    assert "overrules the outage zones for 2 stations" in page.text("warning")
    page.press("Take 2 stations down")
    assert page.saved.scenario.marked_up == {2}
    assert "overrules" not in page.text()


def test_doubts_about_depots_and_closures_stand_in_step_2(tmp_path):
    incident = edits.add_depot(samples.with_roads(tmp_path), LON - 0.05, LAT + 0.05, "Far yard")
    page = Page.of(edits.add_zones(incident, "closed", [Zone(shapely.Point(LON + 0.03, LAT + 0.03), "Idle slip")]))
    assert "Far yard" not in page.text()
    page.step(2)
    assert "Far yard" in page.text("warning")
    assert "Idle slip" in page.text("warning")


def test_a_doubt_about_a_zone_lasts_as_long_as_the_zone(loaded, tmp_path):
    far = files.write_shape(tmp_path / "far.geojson", shapely.box(10, 50, 10.1, 50.1))
    loaded.upload(far, within="Forbidden zones")
    loaded.upload(files.write_shape(tmp_path / "near.geojson", shapely.Point(LON, LAT).buffer(0.01)), within="Forb")
    page = restarted(loaded)
    page.step(2)
    assert "Forbidden zones 2 1 warning" in page.text("expander")
    assert "far.geojson" in page.text("warning", within="Forbidden zones")
    page.press("Delete", "Forbidden zones")
    assert "far.geojson" not in page.text()


def test_roads_are_replaced_only_when_the_planner_agrees(loaded, tmp_path):
    loaded.upload(files.write_roads(tmp_path / "lanes.geojson"), within=ROADS)
    line = files.write_shape(tmp_path / "one.geojson", shapely.LineString([(LON, LAT), (LON + 0.01, LAT)]))
    loaded.upload(line, within=ROADS)
    assert "It would replace the 3 roads from lanes.geojson" in loaded.text()
    loaded.upload(write(tmp_path, samples.extract(), "county.osm"), within=ROADS)
    assert "county.osm" in loaded.text()
    assert len(loaded.saved.scenario.roads.names) == 3
    loaded.press("Replace", ROADS)
    assert len(loaded.saved.scenario.roads.names) == 1


UPLOADS = [
    (2, "Forbidden zones", "zone.geojson", lambda path: files.write_shape(path, shapely.Point(LON, LAT).buffer(0.01))),
    (2, "Outages", "failed.csv", lambda path: path.write_text("id\nA1\n")),
    (2, ROADS, "lanes.geojson", files.write_roads),
    (3, "People", "towns.csv", lambda path: path.write_text(f"lon,lat,population\n{LON},{LAT},90\n")),
    (3, "Equipment", "fleet.csv", lambda path: path.write_text("type,count,radius_km\nvan,4,1.5\n")),
    (3, "Add trailers", "sites.csv", lambda path: path.write_text(f"lon,lat\n{LON},{LAT}\n")),
]


@pytest.mark.parametrize(("step", "section", "name", "make"), UPLOADS, ids=[each[2] for each in UPLOADS])
def test_the_same_file_twice_adds_nothing_and_says_so(loaded, tmp_path, step, section, name, make):
    make(tmp_path / name)
    label = "type, count" if section == "Equipment" else ""
    loaded.step(step)
    loaded.upload(tmp_path / name, within=section, label=label)
    assert "nothing was added" not in loaded.messages
    once = loaded.session.workspace.incident
    loaded.upload(tmp_path / name, within=section, label=label)
    assert "nothing was added" in loaded.messages
    assert loaded.session.workspace.incident is once


def test_the_same_inventory_twice_and_a_zone_that_has_since_been_buffered_add_nothing(blank, tmp_path):
    for _ in range(2):
        blank.upload(files.write_stations(tmp_path / "masts.csv"))
    assert "nothing was added" in blank.messages
    assert "Replace" not in blank.text("button")
    buffered = edits.add_zones(samples.incident(), "forbidden", [Zone(files.AREA, buffer_m=50)])
    assert edits.add_zones(buffered, "forbidden", [Zone(files.AREA)]) is buffered


@pytest.mark.slow
def test_terrain_follows_a_station_that_goes_down_and_its_doubts_outlive_a_restart(tmp_path):
    rows = [("A1", "", LON - 0.25, LAT, "up"), ("A2", "", LON + 0.25, LAT, "down")]
    page = Page.of(edits.set_scenario(samples.incident(), stations=samples.stations(rows), area=()))
    page.step(2)
    coarse = files.raster_bytes((LON - 0.7, LAT - 0.5, LON + 0.7, LAT + 0.5), 500 + np.indices((200, 200))[0])
    page.upload(write(tmp_path, coarse, "coarse.tif"), within="Terrain")
    page = restarted(page)
    page.step(2)
    assert "misses ridges" in page.text("warning", within="Terrain")
    assert "a height every" in page.text("caption", within="Terrain")

    before = page.saved.scenario.terrain.grids[0].west
    page.session.change("marking", lambda now: edits.mark_stations(now, [0], up=False))
    page.settle()
    assert page.saved.scenario.terrain.grids[0].west < before
    assert (page.messages, page.verdict[1]) == ("", "No plan yet")
    page.press("Undo")
    assert (page.saved.scenario.marked_down, page.saved.scenario.terrain.grids[0].west) == (set(), before)
    page.press("Remove the terrain", "Terrain")
    assert page.saved.notices == ()
