"""From an inventory to a downloaded plan."""

import csv
import re

import shapely
from playwright.sync_api import expect

from recovery_core import check
from recovery_core.exports import FORMATS
from tests.browser import files
from tests.browser.files import LAT, LON


def downloaded_sites(dashboard):
    with dashboard.download("CSV").path().open(encoding="utf-8-sig", newline="") as file:
        return [shapely.Point(float(row["longitude"]), float(row["latitude"])) for row in csv.DictReader(file)]


def test_a_zone_drawn_over_a_site_is_avoided_by_the_next_plan(loaded):
    site = min(loaded.plan().sites, key=lambda site: abs(site.longitude - LON) + abs(site.latitude - LAT))
    loaded.expect_verdict("good", "The whole gap is restored")
    view = loaded.leaflet("[map.getCenter(), map.getZoom()]")
    x, y = site.longitude, site.latitude
    corners = [(x - 0.012, y - 0.01), (x + 0.012, y - 0.01), (x + 0.012, y + 0.01), (x - 0.012, y + 0.01)]

    loaded.choose_tool("polygon")
    for corner in (*corners, corners[0]):
        loaded.click_at(*corner)
    (zone,) = loaded.until(lambda incident: incident.scenario.forbidden).scenario.forbidden
    assert zone.geometry.hausdorff_distance(shapely.Polygon(corners)) < 0.001
    loaded.expect_verdict("bad", "1 illegal site")
    assert loaded.saved.out_of_date
    expect(loaded.map.locator(".trailer.illegal")).to_have_count(1)

    incident = loaded.plan("Plan again")
    loaded.expect_verdict("good", "The whole gap is restored")
    sites = downloaded_sites(loaded)
    assert len(sites) == len(incident.sites) == loaded.map.locator(".trailer").count()
    assert not any(zone.geometry.intersects(site) for site in sites)
    assert check(incident.scenario, incident.sites).complete
    assert loaded.leaflet("[map.getCenter(), map.getZoom()]") == view


def test_unreachable_ground_and_its_hole_are_explained(loaded):
    loaded.choose_tool("circle")
    loaded.drag((LON + 0.035, LAT), (LON + 0.035, LAT + 0.036))
    loaded.until(lambda incident: incident.scenario.forbidden)
    loaded.plan()
    expect(loaded.section("All figures")).to_contain_text(
        re.compile(r"forbidden zone. Allowed ground is [34][\d.]* km")
    )
    expect(loaded.section("Details").locator("tr", has_text="β1").locator("td")).to_have_text(["0", "1"])
    loaded.panel.get_by_role("radio", name="With the plan").click()
    expect(loaded.map.locator(".hole")).to_have_text(re.compile(r"1: [\d.]+ k?m"))
    loaded.page.get_by_role("radio", name="miles").click()
    expect(loaded.map.locator(".leaflet-control-scale")).to_have_text(re.compile(r"^\d+ (mi|ft)$"))


def test_a_newcomer_with_only_an_inventory_gets_a_plan_with_one_upload_and_two_clicks(dashboard, tmp_path):
    dashboard.upload(files.write_stations(tmp_path / "masts.csv"))
    dashboard.step(3)
    expect(dashboard.button("Plan")).to_be_in_viewport(ratio=1)
    expect(dashboard.panel.locator("details[open]").locator("visible=true")).to_have_count(0)
    dashboard.press("Plan")
    dashboard.until(lambda incident: incident.sites)
    expect(dashboard.panel.get_by_test_id("stAlert").locator("visible=true").first).to_be_in_viewport()
    expect(dashboard.section("All figures")).to_contain_text("Before the disaster")
    expect(dashboard.panel).to_contain_text("Hills are ignored")
    expect(dashboard.panel.get_by_test_id("stVegaLiteChart")).to_contain_text("Trailers deployed")

    download = dashboard.download(FORMATS[".pdf"].label)
    assert download.suggested_filename == "masts-plan.pdf"
    assert download.path().stat().st_size > 200
