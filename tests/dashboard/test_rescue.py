"""Work that could not be saved, and parts that were lost from the disk."""

import os
from functools import partial

import pytest

from dashboard.state import edits, storage
from dashboard.state.workspace import Workspace
from recovery_core.incident import IncidentStore
from tests.browser.files import LAT, LON
from tests.dashboard import samples
from tests.dashboard.page import Page


def add(east):
    return partial(edits.add_trailer, longitude=LON + east, latitude=LAT)


@pytest.fixture
def unsaved(monkeypatch):
    """A page with a trailer that a full disk kept from being saved, and a second server on its incident."""

    def full_disk(_):
        raise OSError(28, "No space left on device")

    page = Page.of(samples.incident())
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        page.session.workspace.change("adding", add(0))
    page.settle()
    assert "Not saved" in page.messages
    return page, Workspace(page.session.workspace.incident_id)


def test_unsaved_work_joins_what_another_server_saved(unsaved):
    page, other = unsaved
    other.change("widening", partial(edits.set_scenario, trailer_radius_m=4000))
    page.settle()
    assert (len(page.saved.sites), page.saved.scenario.trailer_radius_m, page.messages) == (1, 4000, "")


def test_unsaved_work_that_conflicts_is_offered_as_a_copy(unsaved):
    page, other = unsaved
    other.change("adding", add(0.01))
    page.settle()
    assert "Your last changes are not in this incident" in page.messages
    assert [site.longitude for site in page.saved.sites] == [LON + 0.01]
    page.press("Open my version as a copy")
    assert (page.saved.name, [site.longitude for site in page.saved.sites]) == ("Storm (rescued copy)", [LON])


def test_an_incident_opens_without_its_lost_roads_and_asks_for_them(tmp_path):
    incident_id = storage.new_id()
    store = IncidentStore(storage.incident_path(incident_id))
    store.save(add(0)(samples.with_roads(tmp_path)))
    next(store.path.with_suffix(".parts").iterdir()).write_bytes(b"\0" * 100)
    page = Page(incident_id)
    assert "Load again: the roads." in page.messages
    assert len(page.session.incident.sites) == 1
    page.press("Dismiss this")
    assert (page.messages, page.saved.missing) == ("", ())
