"""Reopening, deleting and handing over incidents."""

import re

import shapely

from dashboard.state import storage
from recovery_core.incident import load_incident
from tests.browser import files
from tests.dashboard import samples
from tests.dashboard.page import Page

OPENING = "Open an incident from another computer"


def test_a_recent_incident_is_reopened_and_deleted(loaded):
    link = loaded.app.query_params
    loaded.menu()
    loaded.fill("Name of this incident", "Hail storm")
    loaded.press("New incident")
    assert "once stations are loaded" in loaded.text()
    loaded.press("Hail storm")
    assert loaded.app.query_params == link

    loaded.menu()
    loaded.press("Delete")
    loaded.press("Yes, delete")
    assert "The incident was deleted" in loaded.messages
    assert "not on this computer" in Page(link["incident"]).messages


def test_an_incident_file_opens_in_another_browser(loaded, blank, tmp_path):
    planned = loaded.plan()
    path = tmp_path / "handover.incident"
    path.write_bytes(loaded.download("Incident file"))
    assert load_incident(path).sites == planned.sites

    blank.upload(path, within=OPENING)
    assert blank.verdict == ("good", "The whole gap is restored")
    assert blank.app.query_params != loaded.app.query_params
    assert shapely.equals(blank.saved.scenario.area[0].geometry, files.AREA)


def test_damaged_and_newer_files_are_explained_and_left_alone(loaded, blank, tmp_path):
    stored = storage.incident_path(loaded.session.workspace.incident_id)
    (tmp_path / "cut.incident").write_bytes(stored.read_bytes()[:300])
    blank.upload(tmp_path / "cut.incident", within=OPENING)
    assert "cut.incident is damaged or cut short" in blank.messages

    newer = re.sub(rb'"version": \d+', b'"version": 99', stored.read_bytes(), count=1)
    stored.write_bytes(newer)
    loaded.fill("Standoff", 200.0)
    assert "newer Trailer Plan" in loaded.messages
    assert stored.read_bytes() == newer


def test_a_copy_is_an_incident_of_its_own_with_the_kept_files(loaded, tmp_path):
    (tmp_path / "county.osm").write_bytes(samples.extract())
    loaded.upload(tmp_path / "county.osm", within="Roads and depots")
    original = loaded.session.workspace
    for name in "masts (copy)", "masts (copy 2)":
        loaded.menu()
        loaded.press("Copy")
        assert loaded.saved.name == name
    loaded.fill("Station radius", 4.0)
    assert original.incident.scenario.station_radius_m == 5000
    original.delete()
    (batch,) = loaded.session.workspace.uploads.behind("roads", loaded.saved)
    assert (batch.files / "county.osm").read_bytes() == samples.extract()


def test_incidents_of_one_name_are_told_apart_when_one_is_deleted(blank):
    for _ in range(2):
        blank.session.open_copy(samples.incident())
        blank.settle()
    blank.menu()
    assert "Storm · 1 of 2" in blank.text("button")
    blank.press("Delete")
    assert re.search(r"Delete Storm · 2 of 2 · .* for good\? It is the one that is open", blank.text())
