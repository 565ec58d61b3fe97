"""The rig, car parks, the slope, and which road to reopen."""

from dataclasses import replace

import pytest
import shapely

from recovery_core import Zone
from recovery_core.incident import Incident
from tests.dashboard.page import Page
from tests.hills import hilly, level
from tests.roadmaps import depot, extract_of, plot, road, town
from tests.scenarios import HERE


@pytest.fixture
def page(tmp_path):
    ways = [road((-1400, 0), (0, 0)), road((0, 0), (1400, 0), maxheight="3.6"), plot(-900, 20, amenity="parking")]
    job = hilly(level, roads=extract_of(tmp_path, *ways), depots=(depot(-1400, 0),))
    return Page.of(Incident(scenario=replace(job, car_parks=True), sites=HERE.sites([(900, 0)], id="T1")))


def test_a_taller_rig_loses_a_site_and_gets_it_back_with_no_new_file(page):
    page.step(2)
    page.fill("Rig height", 3.65, within="Roads and depots")
    assert page.value("Rig height") == 3.65
    assert "illegal site" in page.verdict[1]
    assert "keep the rig from 1.4 km" in page.text()
    page.fill("Rig height", 3.6, within="Roads and depots")
    assert "illegal" not in page.verdict[1]
    page.fill("Rig weight", 12.0, within="Roads and depots")
    page.fill("Also use car parks", False, within="Roads and depots")
    page.fill("Steepest slope", "12.5", within="Terrain")
    scenario = page.saved.scenario
    assert (scenario.rig_weight_t, scenario.car_parks, scenario.max_slope_deg) == (12, False, 12.5)
    page.fill("Steepest slope", "120", within="Terrain")
    assert page.saved.scenario.max_slope_deg == 12.5
    page.fill("Steepest slope", "", within="Terrain")
    assert page.saved.scenario.max_slope_deg is None


def test_the_result_says_which_closed_road_to_reopen():
    closures = (Zone(HERE.shape(shapely.Point(0, -850)), "River Lane"),)
    page = Page.of(Incident(scenario=town(closures=closures), sites=HERE.sites([(900, 0)], id="T1")))
    page.step(3)
    assert "reopening River Lane" in page.text(within="Which road to reopen")
