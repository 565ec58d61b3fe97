"""Priority places, from a file, from the map and from an extract."""

from dataclasses import replace

from dashboard.state import edits
from recovery_core import Site
from recovery_core.scenario.roads import Facility
from tests.browser.files import LAT, LON
from tests.dashboard import samples
from tests.dashboard.page import Page
from tests.dashboard.steps.test_equipment import press

SECTION = "Priority places"


def names(page):
    return [place.name for place in page.saved.scenario.priorities]


def test_places_come_from_a_file_and_the_map_and_each_is_served_or_dark(tmp_path):
    (tmp_path / "clinics.csv").write_text(f"name,longitude,latitude\n*Clinic*,{LON},{LAT + 0.01}\n")
    page = Page.of(edits.add_sites(samples.incident(), [Site(LON, LAT)]))
    for _ in range(2):
        page.upload(tmp_path / "clinics.csv", within=SECTION)
    page.on_map("add-priority", to=[LON + 0.08, LAT])
    press(page, "Priority place 2", "Save", name="Shelter")
    assert names(page) == ["*Clinic*", "Shelter"]
    assert "*Clinic* Served by T1" in page.text(within=SECTION)
    assert "Dark: Shelter." in page.text("warning")
    assert "Priority places served 1 of 2" in page.text("html")

    press(page, "Shelter", "Remove")
    assert (names(page), "Dark" in page.text("warning")) == (["*Clinic*"], False)


def test_one_press_takes_the_extracts_places_in_the_area_and_they_can_be_unticked(tmp_path):
    incident = samples.with_roads(tmp_path)
    facilities = (
        Facility(LON, LAT, "Engine house", "fire station"),
        Facility(LON + 0.06, LAT, "St Rose", "hospital"),
        Facility(LON + 0.3, LAT, "Next county", "hospital"),
    )
    page = Page.of(edits.set_scenario(incident, roads=replace(incident.scenario.roads, facilities=facilities)))
    page.step(3)
    page.press("Add the extract's 2 places", SECTION)
    assert names(page) == ["St Rose", "Engine house"]
    page.fill("Engine house", False, SECTION)
    assert names(page) == ["St Rose"]
    page.fill("Engine house", True, SECTION)
    assert names(page) == ["St Rose", "Engine house"]
