"""Stations, trailers and zones, changed on the map."""

import pytest
import shapely
from playwright.sync_api import expect

from dashboard.state import edits
from recovery_core import station_status
from recovery_core.incident import SUFFIX, save_incident
from recovery_core.plan import Site
from recovery_core.scenario import Zone
from tests.browser import files
from tests.browser.files import LAT, LON
from tests.dashboard import samples


def position(site):
    return site.longitude, site.latitude


def central(incident):
    return min(incident.sites, key=lambda site: abs(site.longitude - LON) + abs(site.latitude - LAT))


def test_a_click_marks_a_station_and_a_second_takes_it_back(loaded):
    covered = loaded.figures.inner_text()
    loaded.click_at(LON, LAT)
    expect(loaded.card).to_contain_text("Town")
    loaded.press("Mark up", loaded.card)
    assert station_status(loaded.saved.scenario).tolist() == [True, True, False]
    assert loaded.figures.inner_text() != covered

    loaded.click_at(LON, LAT)
    loaded.press("Mark down", loaded.card)
    assert loaded.saved.scenario.marked_up == loaded.saved.scenario.marked_down == frozenset()
    assert loaded.figures.inner_text() == covered


def test_stations_are_marked_in_the_table(loaded):
    loaded.step(1)
    section = loaded.section("Mark many in a table")
    loaded.fill("Id or name contains", "EAST")
    loaded.press("Mark all 1 up")
    assert loaded.saved.scenario.marked_up == {2}

    loaded.fill("Id or name contains", "")
    grid = section.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    for row in (0, 2):
        grid.click(position={"x": 16, "y": 50 + 33 * row}, delay=100)
        loaded.settle()
    loaded.press("Mark 2 down")
    assert not station_status(loaded.saved.scenario).any()


def test_a_dragged_trailer_is_proven_again_locked_and_kept(loaded):
    first = loaded.plan()
    index = first.sites.index(central(first))
    target = (LON - 0.06, LAT + 0.012)
    loaded.drag(position(first.sites[index]), target)
    moved = loaded.until(lambda incident: incident.sites != first.sites).sites[index]
    assert position(moved) == pytest.approx(target, abs=0.001)
    loaded.expect_verdict("warning", "Incomplete")

    loaded.click_at(*position(moved))
    expect(loaded.card).to_contain_text("Adds")
    loaded.card.get_by_label("Name").fill("Crew 7")
    loaded.press("Mark deployed", loaded.card)
    expect(loaded.map.locator(".trailer.locked")).to_have_count(1)

    loaded.plan("Plan again")
    loaded.expect_verdict("good")
    assert Site(*position(moved), locked=True, name="Crew 7") in loaded.saved.sites


def test_trailers_are_added_moved_by_coordinates_and_deleted(loaded):
    loaded.map.get_by_label("Add a trailer").click()
    loaded.click_at(LON + 0.03, LAT - 0.03)
    loaded.until(lambda incident: len(incident.sites) == 1)

    loaded.search("38°31.2'N 98°57.0'W")
    loaded.press("Add a trailer here", loaded.card)
    assert position(loaded.saved.sites[1]) == pytest.approx((-98.95, 38.52))

    loaded.click_at(-98.95, 38.52)
    loaded.fill("Position", "38.6, -98.95", loaded.card)
    assert position(loaded.saved.sites[1]) == (-98.95, 38.6)
    loaded.expect_verdict("bad", "1 illegal site")

    loaded.click_at(-98.95, 38.6)
    expect(loaded.card).to_contain_text("Do not deploy here")
    loaded.press("Delete", loaded.card)
    (left,) = loaded.saved.sites
    assert position(left) == pytest.approx((LON + 0.03, LAT - 0.03), abs=0.001)


def test_the_search_box_finds_a_station_or_says_why_not(loaded):
    loaded.search("east")
    expect(loaded.card).to_contain_text("East farm")
    loaded.search("nowhere at all")
    expect(loaded.messages).to_contain_text("No station, trailer, depot, town or road has that name")


def test_zones_are_drawn_named_buffered_reshaped_deleted_and_undone(loaded):
    loaded.choose_tool("circle", "Outage zone")
    loaded.drag((LON - 0.07, LAT), (LON - 0.07, LAT + 0.018))
    scenario = loaded.until(lambda incident: incident.scenario.outages).scenario
    assert scenario.outages[0].buffer_m == pytest.approx(2000, rel=0.03)
    assert not station_status(scenario).any()

    loaded.choose_tool("rectangle")
    loaded.drag((LON + 0.01, LAT - 0.04), (LON + 0.05, LAT - 0.01))
    loaded.until(lambda incident: incident.scenario.forbidden)
    inside = LON + 0.03, LAT - 0.025
    loaded.click_at(*inside)
    loaded.card.get_by_label("Name").fill("Flood")
    loaded.fill("Buffer (m)", 300, loaded.card)
    (named,) = loaded.saved.scenario.forbidden
    assert (named.name, named.buffer_m) == ("Flood", 300)

    loaded.click_at(*inside)
    loaded.press("Reshape", loaded.card)
    loaded.drag((LON + 0.05, LAT - 0.01), (LON + 0.07, LAT + 0.02))
    loaded.press("Finish", loaded.map)
    (reshaped,) = loaded.saved.scenario.forbidden
    assert reshaped.geometry.bounds == pytest.approx((LON + 0.01, LAT - 0.04, LON + 0.07, LAT + 0.02), abs=0.001)

    loaded.click_at(*inside)
    loaded.press("Delete", loaded.card)
    assert loaded.saved.scenario.forbidden == ()
    for button, zone in (("Undo", reshaped), ("Undo", named), ("Redo", reshaped)):
        loaded.press(button)
        assert loaded.saved.scenario.forbidden == (zone,)


def test_a_tab_that_is_behind_deletes_the_right_one_of_two_circles_on_one_centre(open_incident):
    centre = LON + 0.04, LAT - 0.03
    circles = [Zone(shapely.Point(centre), buffer_m=metres) for metres in (300, 2500, 1200)]
    tab = open_incident(edits.add_zones(samples.incident(), "forbidden", circles))
    tab.click_at(centre[0] + 0.022, centre[1])
    expect(tab.card.get_by_label("Radius (m)")).to_have_value("2500")
    saved = tab.saved
    (path,) = tab.server.home.glob(f"incidents/{tab.page.url[-32:]}{SUFFIX}")
    save_incident(edits.set_zones(saved, "forbidden", saved.scenario.forbidden[1:]), path)
    tab.button("Delete", tab.card).click()
    (left,) = tab.until(lambda incident: len(incident.scenario.forbidden) == 1).scenario.forbidden
    assert left.buffer_m == 1200


def test_a_self_crossing_shape_on_another_copy_of_the_world_is_repaired(loaded):
    loaded.look_at(LON + 360, LAT, 11)
    loaded.choose_tool("polygon")
    for east, north in ((0, 0), (0.05, 0.05), (0.05, 0), (0, 0.05)):
        loaded.click_at(LON + 360 + east, LAT + north)
    loaded.press("Finish", loaded.map)
    (zone,) = loaded.until(lambda incident: incident.scenario.forbidden).scenario.forbidden
    assert zone.geometry.is_valid
    assert zone.geometry.bounds == pytest.approx((LON, LAT, LON + 0.05, LAT + 0.05), abs=0.002)
    expect(loaded.messages).to_contain_text("The drawn shape")


def test_a_half_drawn_shape_survives_a_run_of_the_page(loaded):
    loaded.choose_tool("polygon")
    loaded.click_at(LON + 0.02, LAT + 0.02)
    loaded.click_at(LON + 0.06, LAT + 0.02)
    loaded.step(3)
    loaded.fill("Trailer radius", 2.5)
    loaded.click_at(LON + 0.06, LAT - 0.03)
    loaded.press("Finish", loaded.map)
    (zone,) = loaded.until(lambda incident: incident.scenario.forbidden).scenario.forbidden
    assert shapely.get_num_coordinates(zone.geometry) == 4


def test_trailers_keep_to_uploaded_roads(loaded, tmp_path):
    road = shapely.LineString([(LON - 0.1, LAT + 0.02), (LON + 0.1, LAT + 0.02)])
    section = loaded.section("Allowed ground")
    loaded.upload(files.write_shape(tmp_path / "roads.geojson", road), section)
    loaded.until(lambda incident: incident.scenario.allowed)
    loaded.fill("Buffer (m)", 50, section)
    assert loaded.saved.scenario.allowed[0].buffer_m == 50
    sites = loaded.plan().sites
    assert sites
    assert all(abs(site.latitude - LAT - 0.02) * 111_000 <= 50 for site in sites)


def test_an_incident_across_the_180th_meridian_is_shown_in_one_piece(dashboard, tmp_path):
    rows = [("W", "", 179.97, -16.8, "up"), ("E", "", -179.97, -16.8, "down")]
    dashboard.upload(files.write_stations(tmp_path / "fiji.csv", rows))
    dashboard.until(lambda incident: len(incident.scenario.stations))
    assert dashboard.leaflet("map.getZoom()") > 10
    dashboard.click_at(180.03, -16.8)
    expect(dashboard.card).to_contain_text("Station E")


def test_panning_and_zooming_send_nothing(loaded):
    loaded.page.evaluate("addEventListener('message', ({data}) => (window.reports ??= []).push(data.type))")
    centre = loaded.leaflet("map.getCenter()")
    loaded.drag((LON + 0.03, LAT + 0.03), (LON - 0.03, LAT - 0.02))
    loaded.page.mouse.wheel(0, -300)
    loaded.page.wait_for_timeout(2500)
    assert loaded.leaflet("map.getCenter()") != centre
    assert loaded.page.evaluate("window.reports") is None, "Neither a report nor a run of the page"
    loaded.search("Town")
    assert "streamlit:setComponentValue" in loaded.page.evaluate("window.reports")
