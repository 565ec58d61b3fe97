"""A reload, a second tab, another browser, a killed server and a large upload."""

import shutil

from playwright.sync_api import expect

from tests.browser import files
from tests.browser.driver import Server
from tests.browser.files import LAT, LON


def mark_town_up(dashboard):
    dashboard.click_at(LON, LAT)
    dashboard.button("Mark up", dashboard.card).click()


def test_a_reload_and_a_second_tab_keep_the_work_which_another_browser_does_not_see(loaded, open_dashboard):
    sites = loaded.plan().sites
    loaded.look_at(LON + 0.01, LAT, 11)
    loaded.page.reload()
    loaded.settle()
    loaded.expect_verdict("good", "The whole gap is restored")
    expect(loaded.map.locator(".trailer")).to_have_count(len(sites))
    assert loaded.leaflet("map.getZoom()") == 11
    loaded.press("Undo")
    assert loaded.saved.sites == ()
    expect(loaded.map.locator(".trailer")).to_have_count(0)

    second = open_dashboard(url=loaded.page.url, beside=loaded)
    second.map.get_by_label("Add a trailer").click()
    mark_town_up(loaded)
    second.click_at(LON + 0.05, LAT + 0.03)
    second.until(lambda incident: incident.sites and incident.scenario.marked_up)
    expect(loaded.map.locator(".trailer")).to_have_count(1)

    other = open_dashboard()
    expect(other.button("Open the demo")).to_be_visible()
    expect(other.page.locator("body")).not_to_contain_text("masts")


def test_a_killed_server_loses_nothing(open_dashboard, tmp_path):
    with Server(tmp_path / "home") as server:
        dashboard = open_dashboard(server)
        dashboard.upload(files.write_stations(tmp_path / "masts.csv"))
        planned = dashboard.plan()
        dashboard.map.get_by_label("Add a trailer").click()
        dashboard.click_at(LON - 0.07, LAT + 0.02)
        dashboard.until(lambda incident: len(incident.sites) == len(planned.sites) + 1)
        dashboard.press("Undo")

        dashboard.choose_tool("polygon")
        for east, north in ((0, 0), (0.02, 0), (0, 0.02)):
            dashboard.click_at(LON - 0.09 + east, LAT - 0.02 + north)
        server.kill()
        stopped = dashboard.page.get_by_role("alert").filter(has_text="Trailer Plan is not answering")
        expect(stopped).to_be_visible()
        # Streamlit would show its own message after this many tries to connect.
        for _ in range(7):
            dashboard.page.wait_for_event("requestfailed", lambda request: "_stcore/health" in request.url)
        expect(dashboard.page.get_by_role("dialog")).to_have_count(0)
        # Finished while there is no server to hear of it.
        dashboard.map.locator(".hint .primary").click()
        server.start()
        expect(stopped).to_have_count(0)
        assert dashboard.until(lambda incident: incident.scenario.forbidden).sites == planned.sites

        again = open_dashboard(beside=dashboard)
        again.page.get_by_role("button", name="masts").click()
        expect(again.map.locator(".trailer")).to_have_count(len(planned.sites))
        expect(again.verdict).to_contain_text("out of date")


def test_a_file_of_over_200_megabytes_is_taken(loaded, tmp_path):
    path = tmp_path / "hills.tif"
    with path.open("wb") as file:
        file.write(files.hills_bytes((LON - 0.5, LAT - 0.4, LON + 0.5, LAT + 0.4)))
        file.truncate(220 * 2**20)
    loaded.upload(path, loaded.section("Terrain"))
    assert loaded.until(lambda incident: incident.scenario.terrain).scenario.terrain.name == "hills.tif"
    shutil.rmtree(loaded.server.home / "uploads" / loaded.path.stem)
