from dataclasses import replace
from pathlib import Path

import pytest

from dashboard.state import edits, storage
from tests.dashboard import samples
from tests.dashboard.page import Page


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv(storage.HOME_VARIABLE, str(tmp_path / "home"))
    storage.prepare()
    return storage.home()


@pytest.fixture
def blank():
    """The page of a blank incident."""
    return Page()


@pytest.fixture
def loaded():
    """The page of `samples.incident`, at step 2 and with quick effort."""
    incident = edits.set_options(samples.incident(), effort="quick")
    page = Page.of(replace(incident, name="masts", inventory_name="masts.csv"))
    page.step(2)
    return page


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that runs the page takes about a second, so `make quick` leaves them all out."""
    for item in items:
        names = item.function.__code__.co_names if hasattr(item, "function") else ()
        runs_page = "Page" in names or {"blank", "loaded", "page"}.intersection(item.fixturenames)
        if runs_page and item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.slow)
