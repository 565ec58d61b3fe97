"""Planning, stopping, comparing and downloading."""

import json
import re

import pytest
import shapely

from recovery_core import check
from recovery_core.exports import FORMATS


def test_every_download_is_offered_and_an_out_of_date_one_has_the_coverage_of_the_current_inputs(loaded):
    loaded.plan()
    for suffix, (label, _) in FORMATS.items():
        assert len(loaded.download(label)) > 200
        assert loaded.downloaded_as == f"masts-plan{suffix}"

    loaded.step(3)
    loaded.fill("Trailer radius", 1.0)
    assert loaded.verdict == ("warning", "Plan out of date")
    features = json.loads(loaded.download("GeoJSON"))["features"]
    assert "Incomplete" in loaded.text()
    assert loaded.downloaded_as == "masts-plan-out-of-date.geojson"
    uncovered = [shapely.geometry.shape(f["geometry"]) for f in features if f["properties"]["kind"] == "uncovered"]
    expected = check(loaded.saved.scenario, loaded.saved.sites).uncovered
    assert sum(shape.area for shape in uncovered) == pytest.approx(expected.area, rel=1e-3)
    assert expected.area > 0.01

    loaded.press("Undo")
    assert loaded.verdict == ("good", "The whole gap is restored")


def test_methods_are_compared_and_one_is_used(loaded):
    loaded.step(3)
    before = loaded.saved
    loaded.press("Compare", "Compare methods")
    counts = dict(re.findall(r"\| ([^|]+) \| (\d+) \|", loaded.text(within="Compare methods")))
    assert len(counts) == 5
    assert loaded.saved.sites == before.sites
    loaded.find("Use one of these plans").click("Greedy")
    loaded.settle()
    after = loaded.saved
    assert (after.options.method, after.planned_with.method) == ("greedy", "greedy")
    assert (len(after.sites), after.out_of_date) == (int(counts["Greedy"]), False)


def test_presets_miles_and_a_radius_of_zero(loaded):
    loaded.step(3)
    loaded.fill("Preset", 2000.0)
    assert loaded.saved.scenario.trailer_radius_m == 2000
    assert "Assumes a mast of about 10 m" in loaded.text()

    loaded.fill("Units", True)
    assert loaded.saved.scenario.trailer_radius_m == 2000
    assert "Assumes a mast of about 33 ft" in loaded.text()
    loaded.fill("Trailer radius (mi)", 2.0)
    assert loaded.saved.scenario.trailer_radius_m == pytest.approx(3218.688)

    loaded.fill("Trailer radius", 0.0)
    assert "Give a length above zero" in loaded.messages
    assert loaded.value("Trailer radius (mi)") == 2


@pytest.mark.slow
def test_stop_keeps_a_valid_plan_and_the_search_outlives_a_reload(loaded):
    loaded.step(3)
    loaded.fill("Trailer radius", 0.5)
    loaded.fill("Effort", "thorough", "More options")
    loaded.begin("Plan", until=r"best so far: \d+ trailers")
    page = loaded.another_tab(wait=False)
    page.press("Stop")
    assert page.verdict == ("good", "The whole gap is restored")
    page.step(3)
    assert "ended early" in page.text()
    assert check(page.saved.scenario, page.saved.sites).complete
