"""Time the dashboard in Chromium with a large inventory: python -m tests.benchmarks.dashboard [--stations N]."""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely
from playwright.sync_api import sync_playwright

from tests.browser import files
from tests.browser.driver import Dashboard, Server, blocked_context, launch_chromium
from tests.browser.files import LAT, LON

REPEATS = 5
# Each waits inside the page, so that the time is not that of Playwright's polling.
STATIONS_DRAWN = "[...document.querySelectorAll('.leaflet-points-pane canvas')].some((canvas) => canvas.width > 1)"
SAVED = "document.querySelector('.status').textContent !== 'Saving…'"
PROVEN = "map.getContainer().dataset.state === 'ready'"


def inventory(path, count):
    """Stations at random over a country of 1,000 km square, three in ten down, and one in the very middle."""
    rng = np.random.default_rng(0)
    lonlat = [(LON, LAT), *rng.uniform((LON - 5.75, LAT - 4.5), (LON + 5.75, LAT + 4.5), (count - 1, 2)).round(6)]
    words = np.where(rng.random(count) < 0.3, "down", "up")
    return files.write_stations(path, [(f"S{i}", f"Station {i}", *at, words[i]) for i, at in enumerate(lonlat)])


def seconds_until(dashboard, condition, began):
    frame = dashboard.page.locator(".st-key-stage iframe").element_handle().content_frame()
    frame.wait_for_function(f"window.map && {condition}", timeout=600_000)
    return time.perf_counter() - began


def click_station(dashboard):
    """Seconds to the station's card, and from its button to the saved and redrawn status."""
    where = dashboard.pixel(LON, LAT)
    began = time.perf_counter()
    dashboard.page.mouse.click(*where)
    card = seconds_until(dashboard, "document.querySelector('.card')", began)
    dashboard.page.wait_for_timeout(400)
    began = time.perf_counter()
    dashboard.leaflet("document.querySelector('.card button').click()")
    saved = seconds_until(dashboard, SAVED, began)
    dashboard.page.wait_for_timeout(400)
    return card, saved


def drag_trailer(dashboard, index):
    site = dashboard.saved.sites[index]
    dashboard.look_at(site.longitude, site.latitude, 12)
    dashboard.page.wait_for_timeout(500)
    dashboard.drag((site.longitude, site.latitude), (site.longitude + 0.005, site.latitude))
    return seconds_until(dashboard, PROVEN, time.perf_counter())


def report(label, seconds):
    print(
        f"{label:<58}{statistics.median(seconds):6.2f} s   (worst of {len(seconds)}: {max(seconds):.2f} s)", flush=True
    )


def measure(dashboard, folder, count):
    path = inventory(folder / "country.csv", count)
    began = time.perf_counter()
    dashboard.panel.locator("input[type=file]").first.set_input_files(path)
    report("Upload to first map", [seconds_until(dashboard, STATIONS_DRAWN, began)])

    dashboard.look_at(LON, LAT, 12)
    cards, saves = zip(*(click_station(dashboard) for _ in range(REPEATS)), strict=True)
    report("Click to the station's card", cards)
    report("Mark to saved and redrawn, during the national survey", saves)
    report("Last mark to the gap of the whole country", [seconds_until(dashboard, PROVEN, time.perf_counter())])

    began = time.perf_counter()
    dashboard.page.reload()
    report("Reload to first map", [seconds_until(dashboard, STATIONS_DRAWN, began)])

    county = files.write_shape(folder / "county.geojson", shapely.box(LON - 0.35, LAT - 0.27, LON + 0.35, LAT + 0.27))
    dashboard.step(2)
    dashboard.upload(county, dashboard.section("Area to serve"))
    trailers = len(dashboard.plan().sites)
    report(
        f"Drag to proof, {trailers} trailers in a 60 km square", [drag_trailer(dashboard, i) for i in range(REPEATS)]
    )

    dashboard.page.evaluate(
        "window.reports = 0; addEventListener('message', ({data}) => (window.reports += !!data.value))"
    )
    for east in range(REPEATS):
        dashboard.look_at(LON + east / 10, LAT, 10)
        dashboard.page.wait_for_timeout(400)
    print(f"Messages to Streamlit from {REPEATS} pans: {dashboard.page.evaluate('window.reports')}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=50_000)
    count = parser.parse_args().stations
    print(f"{count:,} stations")
    with tempfile.TemporaryDirectory() as name, Server(name) as server, sync_playwright() as playwright:
        try:
            measure(Dashboard(blocked_context(launch_chromium(playwright), []), server), Path(name), count)
        except Exception:
            print(server.output)
            raise


if __name__ == "__main__":
    main()
