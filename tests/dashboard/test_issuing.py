"""Issuing a plan, and recording what has happened, on the page."""

from dataclasses import replace

import numpy as np
import pytest

from dashboard.state import edits
from recovery_core import Site
from tests.browser.files import LAT, LON
from tests.dashboard import samples
from tests.dashboard.page import Page


def with_trailer(longitude=LON, **fields):
    incident = edits.set_options(samples.incident(), effort="quick", max_trailers=1)
    return edits.add_sites(incident, [Site(longitude, LAT, **fields)])


def test_an_issue_is_in_every_tab_and_in_the_names_of_downloads_and_is_not_undone():
    page = Page.of(with_trailer())
    page.on_map("change-trailer", id="T1", to=[LON + 0.02, LAT], snap=0)
    assert "DRAFT, not issued." in page.text()
    page.press("Issue")
    assert "Issue 1 of" in page.another_tab().text()
    page.download("CSV")
    assert "issue-1" in page.downloaded_as
    page.press("Undo")
    assert "Since issue 1: of the trailers, 1 moves." in page.text()


def test_a_plan_that_another_tab_has_changed_is_not_issued_unseen():
    page = Page.of(with_trailer())
    page.another_tab().on_map("delete-trailer", id="T1")
    page.press("Issue")
    assert ("changed meanwhile" in page.messages, page.saved.issued) == (True, None)


@pytest.mark.parametrize(("button", "left"), [("Release T1", []), ("Use T1 elsewhere", [("T1", False)])])
def test_a_deployed_trailer_that_adds_nothing_is_released_or_moved(button, left):
    page = Page.of(with_trailer(LON - 0.07, locked=True))
    page.press(button)
    assert [(site.id, site.locked) for site in page.saved.sites] == left
    assert all(site.longitude > LON - 0.05 for site in page.saved.sites)


@pytest.mark.parametrize(
    ("typed", "asked"), [(f"{LAT}, {-LON}", "(east and west exchanged)"), ("48.85, 2.35", "(as typed)")]
)
def test_a_position_far_from_the_job_gets_a_question(typed, asked):
    page = Page.of(with_trailer())
    page.on_map("find", text=typed, near=[LON, LAT])
    assert "from the nearest station. Which position did you mean?" in page.messages
    assert asked in page.text("button")


def test_a_trailer_is_not_moved_or_deployed_until_a_swapped_position_is_settled():
    incident = with_trailer()
    stations = replace(incident.scenario.stations, lonlat=incident.scenario.stations.lonlat + np.array([108, 0]))
    page = Page.of(edits.set_scenario(incident, stations=stations, area=()))
    page.on_map("change-trailer", id="T1", typed=f"9.01, {LAT}", name="Ana", locked=True)
    assert page.saved.sites == (Site(LON, LAT, name="Ana"),)
    page.press("38.50000° N, 9.01000° E (swapped)")
    assert page.saved.sites == (Site(9.01, LAT, locked=True, name="Ana"),)
    assert "Which position" not in page.messages
