"""Roads, depots, the standoff, and crews in danger."""

import json

import pytest
import shapely

from dashboard.state import edits
from recovery_core import Site, Zone
from tests.browser import files
from tests.browser.files import LAT, LON
from tests.dashboard import samples
from tests.dashboard.page import Page


def routes(page):
    features = json.loads(page.download("GeoJSON"))["features"]
    return {f["properties"]["id"]: f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "route"}


def test_from_uploading_roads_to_a_downloaded_route(loaded, tmp_path):
    assert loaded.value("Standoff") == 100
    loaded.upload(files.write_roads(tmp_path / "lanes.geojson"), within="Roads and depots")
    assert "3 roads, from lanes.geojson" in loaded.text()
    loaded.fill("Or add a depot by its position", f"{LAT}, {LON - 0.09}")
    assert loaded.saved.scenario.depots

    sites = loaded.plan().sites
    lines = routes(loaded)
    assert set(lines) == {site.id for site in sites}
    network = shapely.MultiLineString(list(files.ROADS.values())).buffer(0.0003)
    for site in sites:
        line = lines[site.id]
        assert [*line[0], *line[-1]] == pytest.approx([LON - 0.09, LAT, site.longitude, site.latitude], abs=1e-5)
        assert network.contains(shapely.LineString(line))
    assert max(site.longitude for site in sites) > LON + 0.05

    loaded.step(2)
    loaded.upload(files.write_shape(tmp_path / "slip.geojson", shapely.Point(LON + 0.03, LAT)), within="Closures")
    tone, words = loaded.verdict
    assert tone == "bad"
    assert "illegal site" in words
    assert max(site.longitude for site in loaded.plan("Plan again").sites) < LON + 0.031
    assert any(
        "What stays uncovered" in line and "Cut off" in line
        for line in loaded.text("html", within="All figures").splitlines()
    )
    assert "withdrawn" in loaded.text(within="Changes for crews")


def test_an_overrun_crew_comes_first_and_its_trailer_can_be_counted_as_lost():
    incident = edits.add_sites(samples.incident(), [Site(LON, LAT, locked=True), Site(LON + 0.06, LAT)])
    incident = edits.add_zones(incident, "forbidden", [Zone(shapely.Point(LON, LAT), "Fire", 800)])
    page = Page.of(edits.set_options(incident, max_trailers=2))
    assert "Tell the crew of T1 now" in page.text("html")

    page.press("Count T1 as lost")
    after = page.saved
    assert ([site.id for site in after.sites], after.options.max_trailers) == (["T2"], 1)
    assert "Tell the crew" not in page.text()
