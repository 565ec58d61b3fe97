"""Terrain, roads, fleets and repairs on the map."""

import itertools
from dataclasses import replace

import pytest
import shapely
from playwright.sync_api import expect

from dashboard.state import edits
from recovery_core import station_status
from recovery_core.incident import SUFFIX, save_incident
from recovery_core.plan import Site
from recovery_core.scenario import TrailerType, Zone
from tests.browser import landscapes
from tests.browser.driver import PHONE
from tests.browser.files import LAT, LON
from tests.browser.landscapes import DEPOT, LANE, LANE_LON, RIDGE_LON, ROAD_LAT
from tests.dashboard import samples

PAINTED = """[...document.querySelectorAll(`.leaflet-${given.pane}-pane canvas`)].some((tile) => {
    const box = tile.getBoundingClientRect();
    const {x, y} = map.latLngToContainerPoint(given.at);
    const [left, top] = [(x - box.x) / box.width, (y - box.y) / box.height];
    const pixels = tile.getContext('2d').getImageData(left * tile.width - 3, top * tile.height - 3, 7, 7).data;
    return left >= 0 && left < 1 && top >= 0 && top < 1 && pixels.some(Boolean);
})"""
BOXES = """[...document.querySelectorAll(given)].filter((node) => node.checkVisibility({visibilityProperty: true})).map(
    (node) => node.getBoundingClientRect()).map((box) => [box.left, box.top, box.right, box.bottom])"""


def painted(tab, pane, longitude, latitude):
    """Whether one of the map's panes has any paint at a position."""
    return tab.leaflet(PAINTED, {"pane": pane, "at": [latitude, longitude]})


def legend(tab):
    """The words of the legend's entries, which lie under the map and are never more than eight."""
    entries = tab.leaflet("[...document.querySelectorAll('.legend li')].map((entry) => entry.innerText)")
    assert len(entries) <= 8
    assert tab.map.locator(".legend").bounding_box()["y"] >= sum(
        map(tab.map.locator("#map_div").bounding_box().get, ("y", "height"))
    )
    return {words for entry in entries for words in entry.splitlines()}


def switch_on(tab, *layers):
    tab.map.get_by_text("Layers").click()
    for layer in layers:
        tab.map.get_by_label(layer).check()
    tab.map.get_by_text("Layers").click()
    tab.settle()


def assert_apart(tab, selector, least):
    boxes = [shapely.box(*box) for box in tab.leaflet(BOXES, selector)]
    assert len(boxes) >= least
    assert [(a.bounds, b.bounds) for a, b in itertools.combinations(boxes, 2) if a.intersection(b).area] == []
    window = shapely.box(0, 0, *tab.leaflet("[innerWidth, innerHeight]")).buffer(1)
    assert all(window.covers(box) for box in boxes)


def test_a_ridge_shapes_the_coverage_and_a_click_shows_it(open_incident):
    east = LON + 0.05, LAT + 0.03
    behind = RIDGE_LON + 0.012, LAT
    tab = open_incident(edits.add_sites(landscapes.with_hills(), [Site(*east)]))
    expect(tab.map.locator(".leaflet-hills-pane img.leaflet-tile-loaded").first).to_be_visible()
    assert legend(tab) == {"Trailer", "Station up", "down", "Uncovered", "The plan's coverage"}
    assert not painted(tab, "station_coverage", LON - 0.09, LAT)
    switch_on(tab, "Station coverage", "Marginal: under 6 dB")
    assert {"Station coverage", "Marginal: under 6 dB"} <= legend(tab)
    assert painted(tab, "station_coverage", LON - 0.09, LAT)
    assert not painted(tab, "station_coverage", *behind), "A disc would reach here"
    assert not painted(tab, "stationDiscs", *behind)

    tab.click_at(*behind)
    expect(tab.card).to_contain_text("A ridge is in the way")
    expect(tab.card).to_contain_text("West ridge")
    expect(tab.card.locator(".profile .peak")).to_be_visible()
    ridge = tab.map.locator(".ridge").bounding_box()
    assert ridge["x"] + ridge["width"] / 2 == pytest.approx(tab.pixel(RIDGE_LON, LAT)[0], abs=4)
    tab.map.get_by_label("Close popup").click()

    tab.map.locator(".trailer").click()
    expect(tab.card).to_contain_text("500 m")
    tab.page.wait_for_timeout(300)
    assert_apart(tab, ".trailer, .leaflet-control, .top .panel, .leaflet-popup-content-wrapper, .legend", least=10)
    assert painted(tab, "picked", east[0] + 0.01, east[1])
    tab.map.get_by_label("Close popup").last.click()
    tab.settle()
    assert not painted(tab, "picked", east[0] + 0.01, east[1])

    tab.map.get_by_label("Show the whole incident").click()
    figures = tab.figures.inner_text()
    tab.drag(east, (behind[0] + 0.005, LAT - 0.02))
    tab.until(lambda incident: incident.sites[0].longitude < LON)
    assert tab.figures.inner_text() != figures
    assert painted(tab, "plan_coverage", *behind)
    assert not painted(tab, "plan_coverage", RIDGE_LON - 0.01, LAT - 0.02), "A disc would reach here"
    assert not painted(tab, "plan_coverage", *east)


def test_a_depot_is_placed_a_trailer_snaps_and_a_click_closes_its_road(open_incident, tmp_path):
    site = LANE_LON, LAT - 0.04
    closed_at = LANE_LON, LAT - 0.015
    tab = open_incident(edits.add_sites(landscapes.with_roads(tmp_path), [Site(LON + 0.08, ROAD_LAT)]))
    expect(tab.map.locator(".road-name", has_text="Mill")).to_have_text(LANE)
    assert painted(tab, "roads", *closed_at)
    tab.map.get_by_label("Add a depot").click()
    tab.click_at(LON - 0.03, ROAD_LAT)
    tab.until(lambda incident: incident.scenario.depots)
    tab.drag((LON - 0.03, ROAD_LAT), DEPOT)
    tab.until(lambda incident: incident.scenario.depots[0].longitude == pytest.approx(DEPOT[0], abs=0.001))

    tab.drag((LON + 0.08, ROAD_LAT), (site[0] + 0.004, site[1]))
    (snapped,) = tab.until(lambda incident: incident.sites[0].latitude < LAT).sites
    assert snapped.longitude == pytest.approx(LANE_LON, abs=0.0002)
    assert not painted(tab, "route", *closed_at)
    tab.map.locator(".trailer").click()
    tab.settle()
    assert painted(tab, "route", *closed_at)
    tab.map.get_by_label("Close popup").click()
    switch_on(tab, "Route, for every crew")
    assert painted(tab, "route", *closed_at)
    assert legend(tab) & {"Route", "May not be used"} == {"Route"}

    tab.map.get_by_label("Close or reopen roads").click()
    tab.click_at(*closed_at)
    tab.until(lambda incident: incident.scenario.closures)
    switch_on(tab, "Cut off from depots")
    assert {"Cut off from depots", "May not be used"} <= legend(tab)
    assert not painted(tab, "route", *closed_at)
    assert painted(tab, "cut_off", LANE_LON + 0.028, LAT - 0.065)
    tab.click_at(*closed_at)
    tab.until(lambda incident: not incident.scenario.closures)
    tab.press("Done", tab.map)

    tab.click_at(*closed_at)
    expect(tab.card.locator("strong")).to_have_text(LANE)
    tab.press("Close this road", tab.card)
    assert [zone.name for zone in tab.saved.scenario.closures] == [LANE]
    tab.map.locator(".depot").click()
    tab.press("Remove", tab.card)
    assert tab.saved.scenario.depots == ()


def with_fleet(incident):
    """A plan with a trailer and two repairs, beside a forbidden zone."""
    fleet = TrailerType("large", 1, 3000), TrailerType("<i>small", 2, 1000)
    fire = Zone(shapely.Point(LON - 0.05, LAT - 0.04), "Fire", 500)
    incident = edits.set_scenario(incident, fleet=fleet, forbidden=(fire,), standoff_m=1000)
    return replace(edits.add_trailer(incident, LON - 0.02, ROAD_LAT, "large"), repairs=(1, 2))


def test_types_are_chosen_and_repairs_are_done_or_given_up(open_incident):
    tab = open_incident(with_fleet(samples.incident()))
    expect(tab.map.get_by_label("Add a depot")).to_be_hidden()
    assert painted(tab, "standoff", LON - 0.05, LAT - 0.04 + 0.0135)
    assert not painted(tab, "standoff", LON - 0.05, LAT - 0.04 + 0.017)
    tab.map.get_by_label("Add a trailer").click()
    tab.map.get_by_label("Type of trailer").select_option("<i>small")
    added = LON - 0.07, LAT + 0.05
    tab.click_at(*added)
    assert tab.until(lambda incident: len(incident.sites) == 2).sites[1].trailer_type == "<i>small"
    expect(tab.map.locator(".trailer")).to_have_text(["T1", "T2"])
    assert [tag.get_attribute("data-type") for tag in tab.map.locator(".trailer .tag").all()] == ["L", "<"]
    assert {"Repair", "Forbidden zone"} <= legend(tab)
    assert painted(tab, "plan_coverage", added[0], added[1] + 0.007)
    assert not painted(tab, "plan_coverage", added[0], added[1] + 0.012)

    tab.click_at(LON + 0.07, LAT)
    expect(tab.card).to_contain_text("Repair A3: East farm")
    tab.press("Mark destroyed", tab.card)
    tab.click_at(LON, LAT)
    tab.press("Mark done", tab.card)
    saved = tab.saved
    assert station_status(saved.scenario).tolist() == [True, True, False]
    assert (saved.repairs, saved.scenario.marked_destroyed) == ((), {2})
    assert legend(tab) & {"destroyed", "down", "Repair"} == {"destroyed"}


def test_nothing_overlaps_on_a_phone_and_towns_are_named_and_found(open_incident, tmp_path):
    tab = open_incident(with_fleet(edits.add_depot(landscapes.with_roads(tmp_path), *DEPOT)), viewport=PHONE)
    controls = ".top .panel, .leaflet-control, .leaflet-popup-content-wrapper, .legend"
    assert_apart(tab, controls, least=8)
    tab.map.get_by_label("Close or reopen roads").click()
    assert_apart(tab, controls, least=9)
    tab.press("Done", tab.map)
    tab.map.locator(".trailer").click()
    tab.page.wait_for_timeout(400)
    assert_apart(tab, controls, least=2)
    tab.map.get_by_label("Close popup").click()

    tab.search("zurich")
    expect(tab.card).to_contain_text("Zürich, Switzerland")
    tab.map.get_by_label("Close popup").last.click()
    tab.look_at(8.54, 47.37, 9)
    tab.settle()
    expect(tab.map.locator(".town", has_text="Zürich").first).to_be_attached()
    assert_apart(tab, ".town span, .top .panel, .leaflet-control", least=13)


def test_backhaul_is_shown_while_dragging_and_cards_change_links_stations_and_priority_places(open_incident):
    incident = edits.add_sites(samples.incident(), [Site(LON, LAT + 0.01), Site(LON + 0.07, LAT + 0.01)])
    tab = open_incident(edits.count_backhaul(incident, counts=True))
    between = LON + 0.035, LAT + 0.01
    assert painted(tab, "link", *between)
    tab.page.mouse.move(*tab.pixel(LON + 0.07, LAT + 0.01))
    tab.page.mouse.down()
    for east, words in (0.099, "No backhaul here"), (0.07, "Link to T1"):
        tab.page.mouse.move(*tab.pixel(LON + east, LAT + 0.01), steps=3)
        expect(tab.map.locator(".trial").last).to_have_text(words)
    tab.page.mouse.up()
    tab.settle()

    tab.click_at(*between)
    expect(tab.card.locator(".profile :is(.fresnel, .tightest)")).to_have_count(2)
    tab.press("Bar this link", tab.card)
    expect(tab.map.locator(".trailer.off_air")).to_have_text("T2")
    assert not painted(tab, "link", *between)

    tab.click_at(LON + 0.07, LAT)
    tab.card.get_by_label("Cause").select_option("power")
    tab.fill("Hub", "A1", tab.card)
    stations = tab.saved.scenario.stations
    assert (stations.causes[2], stations.fed_by[2]) == ("power", "A1")

    tab.page.mouse.click(*tab.pixel(LON + 0.05, LAT - 0.04), button="right")
    tab.press("Make it a priority place", tab.card)
    tab.map.locator(".dark_priority").click()
    tab.fill("Name", LANE, tab.card)
    expect(tab.map.locator(".dark_priority")).to_have_attribute("title", f"Priority place, dark: {LANE}")

    expect(tab.map.locator(".alternate")).to_have_count(0)
    tab.map.locator(".trailer", has_text="T1").click()
    expect(tab.map.locator(".alternate")).to_have_text(["T1-A", "T1-B"])

    # What is being typed in a card outlasts a change to another trailer.
    tab.card.get_by_label("Name").fill("Half a na")
    (path,) = tab.server.home.glob(f"incidents/{tab.page.url[-32:]}{SUFFIX}")
    save_incident(edits.delete_trailer(tab.saved, "T2"), path)
    tab.step(1)
    expect(tab.map.locator(".trailer")).to_have_count(1)
    expect(tab.card.get_by_label("Name")).to_have_value("Half a na")
