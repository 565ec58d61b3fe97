"""Getting terrain, and planning over it."""

import json
import re

import pytest
import shapely

from dashboard.state import edits
from recovery_core import check
from recovery_core.incident import decode_incident
from tests.browser import files
from tests.browser.files import LAT, LON
from tests.dashboard.page import Page
from tests.tile_host import tile_host

pytestmark = pytest.mark.slow


@pytest.fixture
def tiles(monkeypatch):
    """In place of the host of the Copernicus tiles."""
    with tile_host() as host:
        for name, value in host.environment.items():
            monkeypatch.setenv(name, value)
        yield host


def test_from_an_inventory_and_elevation_files_to_a_download(blank, tmp_path):
    page = blank
    page.upload(files.write_stations(tmp_path / "masts.csv"))
    assert "hills are ignored" in page.text("html")
    page.press("Add terrain")
    assert "Or upload elevation files" in page.text()
    halves = {"west.tif": (LON - 0.5, LAT - 0.4, LON, LAT + 0.4), "east.tif": (LON, LAT - 0.4, LON + 0.5, LAT + 0.4)}
    for name, bounds in halves.items():
        (tmp_path / name).write_bytes(files.hills_bytes(bounds))
    page.upload(*(tmp_path / name for name in halves), within="Terrain")
    assert "Predicted over terrain" in page.text("html")
    page.fill("Trailer masts", 20.0)
    page.fill("Frequency", 700.0)

    incident = page.plan()
    assert (incident.scenario.trailer_height_m, incident.scenario.frequency_mhz) == (20, 700)
    tone, words = page.verdict
    assert tone == "good"
    assert "Target of 90% met" in words
    assert "With 6 dB less signal" in page.text(within="All figures")
    assert "proven" not in page.text().lower()

    features = json.loads(page.download("GeoJSON"))["features"]
    trailers = [feature["properties"] for feature in features if feature["properties"]["kind"] == "trailer"]
    assert [trailer["id"] for trailer in trailers] == [site.id for site in incident.sites]
    assert all(499 < trailer["elevation_m"] < 801 for trailer in trailers)
    shapes = [shapely.geometry.shape(f["geometry"]) for f in features if f["properties"]["kind"] == "disc"]
    predicted = shapely.union_all([trailer.footprint for trailer in check(incident.scenario, incident.sites).trailers])
    assert shapely.union_all(shapes).symmetric_difference(predicted).area < 0.01 * predicted.area
    assert decode_incident(page.download("Incident file"), "masts.incident").inputs_digest == incident.inputs_digest

    page.step(1)
    page.fill("Station radius", 6.0)
    page.step(3)
    assert page.saved.scenario.terrain.grids[0].west < incident.scenario.terrain.grids[0].west
    assert "outgrown" not in page.text()

    handed_over = Page.of(edits.set_scenario(incident, station_radius_m=6000))
    assert "The job has outgrown its terrain" in handed_over.text()
    handed_over.press("Extend the terrain")
    assert "Upload other elevation files" in handed_over.text()


def test_tiles_are_downloaded_on_request_with_their_size_first_and_are_kept(loaded, tiles):
    for longitude in -100, -99:
        tiles.add(38, longitude, files.ridge)
    loaded.section("Terrain")
    assert tiles.requests == []
    loaded.press("Download terrain for this area")
    size = re.search(r"([\d.]+ [kM]B) to download: 2 tiles at 30 m", loaded.text())[1]
    assert not [path for method, path in tiles.requests if method == "GET" and path.endswith(".tif")]

    tiles.flowing.clear()
    loaded.begin(f"Download {size}", until="Downloading terrain")
    loaded.press("Cancel")
    tiles.flowing.set()
    assert loaded.verdict
    assert loaded.saved.scenario.terrain is None

    loaded.press("Download terrain for this area")
    tiles.faults.append("sign-in")
    loaded.press("Download ")
    assert "The terrain could not be loaded" in loaded.messages
    assert loaded.saved.scenario.terrain is None
    loaded.press("Try again")
    assert loaded.saved.scenario.terrain
    assert "provided under COPERNICUS" in loaded.text(within="Terrain")

    tiles.requests.clear()
    loaded.press("Remove the terrain")
    assert "hills are ignored" in loaded.text("html")
    loaded.press("Use the tiles on this computer")
    assert loaded.saved.scenario.terrain
    assert tiles.requests == []
