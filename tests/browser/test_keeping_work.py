"""A reload, a second tab, another browser and a killed server."""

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
        # Finished while there is no server to hear of it, and perhaps behind Streamlit's message that says so.
        dashboard.map.locator(".hint .primary").dispatch_event("click")
        server.start()
        assert dashboard.until(lambda incident: incident.scenario.forbidden).sites == planned.sites

        again = open_dashboard(beside=dashboard)
        again.page.get_by_role("button", name="masts").click()
        expect(again.map.locator(".trailer")).to_have_count(len(planned.sites))
        expect(again.verdict).to_contain_text("out of date")
