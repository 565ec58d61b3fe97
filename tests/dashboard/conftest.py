from dataclasses import replace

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
