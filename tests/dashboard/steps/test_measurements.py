from dataclasses import replace

import numpy as np
import pytest

from dashboard.state import edits
from tests.dashboard import samples
from tests.dashboard.page import Page
from tests.scenarios import GEOD

SECTION = "Measured signal"


@pytest.fixture
def drive(tmp_path):
    """Around a working station of the sample, a signal that falls with the fourth power to -105 dBm at 2 km."""
    stations = samples.stations()
    rng = np.random.default_rng(0)
    metres = rng.uniform(600, 2600, 200)
    origin = np.tile(stations.lonlat[stations.up][0], (len(metres), 1))
    longitudes, latitudes, _ = GEOD.fwd(*origin.T, rng.uniform(0, 360, len(metres)), metres)
    levels = -105 - 40 * np.log10(metres / 2000) + rng.normal(0, 4, len(metres))
    rows = [f"{lat:.6f},{lon:.6f},{dbm:.0f}" for lat, lon, dbm in zip(latitudes, longitudes, levels, strict=True)]
    path = tmp_path / "drive.csv"
    path.write_text("\n".join(["lat,lon,rsrp", *rows, f"{rows[0]}0"]))
    return path


def test_a_log_gives_a_radius_that_one_press_takes_and_undo_takes_back(drive):
    page = Page.of(samples.incident())
    page.step(2)
    page.upload(drive, within=SECTION)
    assert "Choose the weakest signal" in page.text(within=SECTION)
    page.fill("Usable where", -105, within=SECTION)
    said = page.text(within=SECTION)
    assert "add terrain (step 2, Terrain) and fit again" in said
    assert "--" not in said
    assert page.scene["layers"]["measured"]

    page.press("Use the measured radius", within=SECTION)
    assert page.saved.scenario.station_radius_m == pytest.approx(2000, rel=0.15)
    assert page.find("The job has the measured radius", "button", within=SECTION).disabled
    page.press("Undo")
    assert (page.saved.scenario.station_radius_m, page.saved.scenario.measured_radii) == (edits.STATION_RADIUS_M, ())
    page.step(1)
    assert not page.scene["layers"]["measured"]


def test_a_log_and_its_doubts_last_until_it_is_removed_and_it_is_added_once(drive):
    page = Page.of(replace(samples.incident(), usable_dbm=-105))
    page.step(2)
    page.upload(drive, within=SECTION)
    page.upload(drive, within=SECTION)
    assert "here already" in page.messages
    tab = page.another_tab()
    tab.step(2)
    assert "row 202: 1 in all with a level that no phone reports" in tab.text("warning", within=SECTION)
    tab.press("Remove", within=SECTION)
    assert (tab.saved.logs, tab.saved.notices) == ((), ())
