"""Time the dashboard in Chromium, with a large inventory, over terrain, and with a large road network.

python -m tests.benchmarks.dashboard [--stations N] [--streets N] [--only inventory|terrain|roads]
"""

import argparse
import statistics
import tempfile
import time
from dataclasses import replace

import numpy as np
import shapely
from playwright.sync_api import sync_playwright
from scipy.ndimage import gaussian_filter

import recovery_core
from dashboard.state import edits
from recovery_core.plan import Options
from recovery_core.scenario import HeightGrid, Roads, Terrain, Zone
from recovery_core.warming import warm_up
from tests.browser import files
from tests.browser.driver import Dashboard, Server, blocked_context, launch_chromium
from tests.browser.files import LAT, LON
from tests.dashboard import samples

REPEATS = 5
COUNTY = shapely.box(LON - 0.35, LAT - 0.27, LON + 0.35, LAT + 0.27)
# Each waits inside the page, so that the time is not that of Playwright's polling.
STATIONS_DRAWN = "[...document.querySelectorAll('.leaflet-points-pane canvas')].some((canvas) => canvas.width > 1)"
SAVED = "document.querySelector('.status').textContent !== 'Saving…'"
# The map and the figures are current. The steps beside them follow.
PROVEN = "map.getContainer().dataset.state !== 'busy'"


def inventory(path, count):
    """Stations at random over a country of 1,000 km square, three in ten down, and one in the very middle."""
    rng = np.random.default_rng(0)
    lonlat = [(LON, LAT), *rng.uniform((LON - 5.75, LAT - 4.5), (LON + 5.75, LAT + 4.5), (count - 1, 2)).round(6)]
    words = np.where(rng.random(count) < 0.3, "down", "up")
    return files.write_stations(path, [(f"S{i}", f"Station {i}", *at, words[i]) for i, at in enumerate(lonlat)])


def county():
    """An incident in a 60 km square, with 60 stations of which four in five are down."""
    rng = np.random.default_rng(0)
    lonlat = rng.uniform(COUNTY.bounds[:2], COUNTY.bounds[2:], (60, 2))
    stations = samples.stations([(f"S{i}", "", *at, "down" if i % 5 else "up") for i, at in enumerate(lonlat)])
    return edits.set_scenario(samples.incident(), stations=stations, area=(Zone(COUNTY),))


def hills():
    """Rough hills at 90 m, which stray about 200 m from their mean height."""
    rng = np.random.default_rng(0)
    heights = sum(width**2 * gaussian_filter(rng.normal(size=(1000, 1300)), width) for width in (3, 9, 27))
    heights = 1000 + 200 * heights / heights.std()
    step = 1 / 1200
    return Terrain((HeightGrid(heights_m=heights, west=LON - 0.54, north=LAT + 0.41, step_lon=step, step_lat=step),))


def streets(count):
    """A square grid of named streets over the county, `count` each way, of which every tenth is a main road."""
    west, south, east, north = COUNTY.bounds
    lonlat = np.stack(np.meshgrid(np.linspace(west, east, count), np.linspace(south, north, count)), -1).reshape(-1, 2)
    nodes = np.arange(count**2).reshape(count, count)
    ways = np.vstack([nodes, nodes.T])
    return Roads(
        lonlat=lonlat,
        segments=np.stack([ways[:, :-1], ways[:, 1:]], -1).reshape(-1, 2),
        way=np.repeat(np.arange(2 * count), count - 1),
        names=tuple(f"Street {way}" for way in range(2 * count)),
        classes=tuple("residential" if way % 10 else "primary" for way in range(2 * count)),
        one_way=np.zeros(2 * count, bool),
        parkable=np.ones(2 * count, bool),
    )


def planned(incident):
    options = Options(effort="quick", max_trailers=20)
    return replace(incident, sites=recovery_core.solve(incident.scenario, options).sites)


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
    dashboard.settle()
    dashboard.drag((site.longitude, site.latitude), (site.longitude + 0.005, site.latitude))
    return seconds_until(dashboard, PROVEN, time.perf_counter())


def report(label, seconds):
    print(f"| {label} | {statistics.median(seconds):.2f} s | {max(seconds):.2f} s | {len(seconds)} |", flush=True)


def measure_inventory(dashboard, folder, count):
    path = inventory(folder / "country.csv", count)
    began = time.perf_counter()
    dashboard.panel.locator("input[type=file]").first.set_input_files(path)
    report(f"{count:,} stations: upload to first map", [seconds_until(dashboard, STATIONS_DRAWN, began)])

    dashboard.look_at(LON, LAT, 12)
    cards, saves = zip(*(click_station(dashboard) for _ in range(REPEATS)), strict=True)
    report("Click to the station's card", cards)
    report("Mark to saved and redrawn, during the national survey", saves)
    report("Last mark to the gap of the whole country", [seconds_until(dashboard, PROVEN, time.perf_counter())])

    began = time.perf_counter()
    dashboard.page.reload()
    report("Reload to first map", [seconds_until(dashboard, STATIONS_DRAWN, began)])

    dashboard.step(2)
    dashboard.upload(files.write_shape(folder / "county.geojson", COUNTY), dashboard.section("Area to serve"))
    trailers = len(dashboard.plan().sites)
    report(
        f"Drag to proof, {trailers} trailers in a 60 km square", [drag_trailer(dashboard, i) for i in range(REPEATS)]
    )


def measure_terrain(dashboard):
    report(
        "Terrain, 60 km square, 20 trailers: drag to new figures", [drag_trailer(dashboard, i) for i in range(REPEATS)]
    )
    seconds = []
    for step in range(REPEATS):
        dashboard.look_at(LON + step / 50, LAT + 0.013, 14)
        dashboard.settle()
        where = dashboard.pixel(LON + step / 50, LAT + 0.013)
        began = time.perf_counter()
        dashboard.page.mouse.click(*where, button="right")
        seconds.append(seconds_until(dashboard, "document.querySelector('.profile')", began))
        dashboard.leaflet("void map.closePopup()")
        dashboard.page.wait_for_timeout(400)
    report("Click on the ground to its profile", seconds)


def measure_roads(dashboard, roads):
    seconds = []
    for zoom in range(10, 10 + REPEATS):
        began = time.perf_counter()
        dashboard.look_at(LON, LAT, zoom + 1)
        seconds.append(seconds_until(dashboard, PROVEN, began))
    report(f"{len(roads.segments):,} road segments, 20 trailers: zoom to roads and names drawn", seconds)
    dashboard.map.get_by_label("Close or reopen roads").click()
    seconds = []
    for segment in np.random.default_rng(0).choice(roads.segments, REPEATS):
        middle = roads.lonlat[segment].mean(axis=0).tolist()
        dashboard.look_at(*middle, 15)
        dashboard.settle()
        dashboard.click_at(*middle)
        seconds.append(seconds_until(dashboard, PROVEN, time.perf_counter()))
    assert len(dashboard.saved.scenario.closures) == REPEATS
    report("Close a road to new routes and figures", seconds)


def measure(browser, server, flags):
    def opened(context, incident=None):
        return Dashboard(context, server, incident and server.link_to(planned(incident)))

    if flags.only in (None, "inventory"):
        with blocked_context(browser, []) as context:
            measure_inventory(opened(context), server.home, flags.stations)
    if flags.only in (None, "terrain"):
        with blocked_context(browser, []) as context:
            measure_terrain(opened(context, edits.set_scenario(county(), terrain=hills())))
    if flags.only in (None, "roads"):
        roads = streets(flags.streets)
        with blocked_context(browser, []) as context:
            incident = edits.add_depot(edits.set_roads(county(), roads), *roads.lonlat[0].tolist())
            measure_roads(opened(context, incident), roads)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=50_000)
    parser.add_argument("--streets", type=int, default=300, help="in each direction")
    parser.add_argument("--only", choices=("inventory", "terrain", "roads"))
    flags = parser.parse_args()
    warm_up()
    print("| Step | Median | Worst | Tries |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        try:
            measure(launch_chromium(playwright), server, flags)
        except Exception:
            print(server.output)
            raise


if __name__ == "__main__":
    main()
