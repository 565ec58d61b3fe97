"""Make the manual's screenshots from the demo: python -m tests.browser.screenshots."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from recovery_core.incident.plans import check_incident
from tests.browser.driver import Dashboard, Server, blocked_context, launch_chromium

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def capture(dashboard, name):
    dashboard.page.mouse.move(600, 20)
    dashboard.settle()
    # Charts and popups fade in.
    dashboard.page.wait_for_timeout(1000)
    picture = Image.open(io.BytesIO(dashboard.page.screenshot())).convert("RGB")
    # A palette keeps the file small. This way of choosing it keeps rare colours, such as those of the legend.
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(IMAGES / f"{name}.png", optimize=True)


def show_all(dashboard):
    dashboard.leaflet("void map.closePopup()")
    dashboard.map.get_by_label("Show the whole incident").click()


def scroll_to(element):
    # The steps' tabs stay over the top of the panel.
    element.evaluate("(element) => { element.style.scrollMarginTop = '48px'; element.scrollIntoView(); }")


def walk(dashboard):
    dashboard.open_demo()
    dashboard.search("DEMO-11")
    dashboard.map.get_by_label("Go to").clear()
    dashboard.map.get_by_label("Show the whole incident").click()
    capture(dashboard, "stations")
    show_all(dashboard)

    dashboard.step(2)
    dashboard.section("Terrain")
    capture(dashboard, "ground")

    dashboard.plan()
    capture(dashboard, "dashboard")

    dashboard.press("Count it")
    dashboard.fill("Satellite terminals", 1)
    incident = dashboard.plan("Plan afresh")
    middle = max(check_incident(incident).links, key=lambda link: link.length_km).line.centroid
    dashboard.click_at(middle.x, middle.y)
    scroll_to(dashboard.section("Equipment"))
    capture(dashboard, "backhaul")
    dashboard.section("Equipment").locator("summary").first.click()
    show_all(dashboard)
    dashboard.press("Issue")

    # The depot is in the north, and must stay clear of the zone.
    site = min(incident.sites, key=lambda site: site.latitude)
    dashboard.click_at(site.longitude, site.latitude)
    dashboard.press("Mark deployed", dashboard.card)
    show_all(dashboard)
    dashboard.choose_tool("circle")
    dashboard.drag((site.longitude, site.latitude), (site.longitude + 0.015, site.latitude))
    dashboard.until(lambda incident: incident.out_of_date)
    dashboard.expect_verdict("bad", "overrun")
    capture(dashboard, "overrun")

    dashboard.press(f"Count {site.id} as lost")
    dashboard.plan("Plan again")
    show_all(dashboard)
    scroll_to(dashboard.section("Changes for crews"))
    capture(dashboard, "changes")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        walk(Dashboard(blocked_context(launch_chromium(playwright), []), server))
