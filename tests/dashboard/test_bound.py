"""Each request of a browser holds the value of every widget, and may have been sent before the last run arrived."""

import pytest

from dashboard.state import edits
from dashboard.state.session import STEPS
from recovery_core import Zone
from tests.browser.files import AREA
from tests.dashboard import samples
from tests.dashboard.page import Page

# A label, two values to enter, and where the incident holds it.
INPUTS = [
    ("Trailer radius", 3.26, 4.5, lambda incident: incident.scenario.trailer_radius_m / 1000),
    ("Preset", 2000.0, 4000.0, lambda incident: incident.scenario.trailer_radius_m),
    ("How many trailers", "7", "9", lambda incident: str(incident.options.max_trailers)),
    ("Effort", "quick", "thorough", lambda incident: incident.options.effort),
    ("Seed", 5, 6, lambda incident: incident.options.seed),
]


@pytest.fixture
def page():
    page = Page.of(samples.incident())
    page.step(3)
    page.section("More options")
    return page


def request(page, label=None, value=None):
    """What the browser would send now, perhaps with an edit."""
    if label:
        page.find(label).set_value(value)
    widget_states = page.app._tree.get_widget_states()
    page.app._run(None)
    return widget_states


def deliver(page, widget_states):
    page.app._run(widget_states)
    page.settle()


@pytest.mark.parametrize(("label", "first", "second", "stored"), INPUTS, ids=[each[0] for each in INPUTS])
def test_a_late_request_puts_nothing_back_and_its_edit_counts(page, label, first, second, stored):
    other = page.another_tab()
    other.step(3)
    other.section("More options")
    echo = request(page)
    edit = request(page, label, second)

    other.fill(label, first)
    page.settle()
    deliver(page, echo)
    assert stored(page.saved) == page.value(label) == first

    deliver(page, edit)
    assert stored(page.saved) == page.value(label) == second

    other.settle()
    other.fill(label, first)
    deliver(page, edit)
    assert stored(page.saved) == page.value(label) == first


def test_undo_is_not_undone_by_a_late_request(page):
    page.fill("Trailer radius", 3.26)
    echo = request(page)
    page.press("Undo")
    deliver(page, echo)
    assert page.saved.scenario.trailer_radius_m == 3000
    assert page.value("Trailer radius") == 3


def test_a_widget_starts_from_the_incidents_value_however_late_it_starts():
    page = Page.of(edits.set_options(samples.incident(), max_trailers=4))
    page.step(3)
    assert page.find("Trailer radius").proto.default == 3
    assert page.find("How many trailers").proto.default == "4"
    assert not any(getattr(widget.proto, "set_value", False) for widget in page.elements("number_input", "selectbox"))
    page.fill("How many trailers", "")
    assert page.saved.options.max_trailers is None


def test_an_edit_whose_callback_was_skipped_counts(page):
    page.app.session_state[page.find("Seed").key] = 8
    page.app._run(None)
    assert page.saved.options.seed == 8


def test_an_edit_for_the_last_incident_does_not_reach_the_next(page):
    edit = request(page, "Seed", 8)
    page.menu()
    page.press("New incident")
    deliver(page, edit)
    assert not page.session.workspace.started
    assert "Another incident was opened" in page.messages


def test_a_late_request_does_not_take_the_planner_back_a_step():
    page = Page.of(samples.incident())
    echo = request(page)
    echo.widgets.add(id=page.app._session_state._state._get_widget_id("step"), string_value=STEPS[0])
    page.press("Next: mark the ground")
    deliver(page, echo)
    assert page.session.step == STEPS[1]


def test_a_late_request_does_not_close_the_incident_that_was_just_started():
    page = Page()
    echo = request(page)
    page.press("Open the demo")
    page.app.query_params = {}
    deliver(page, echo)
    assert page.app.query_params == {"incident": page.session.workspace.incident_id}
    assert len(page.session.incident.scenario.stations)


def test_a_zone_is_renamed_and_buffered_in_one_request():
    page = Page.of(edits.add_zones(samples.incident(), "forbidden", [Zone(AREA)]))
    page.step(2)
    page.find("Zone name", within="Forbidden zones").set_value("Flood")
    page.fill("Buffer", 75.0)
    (zone,) = page.saved.scenario.forbidden
    assert (zone.name, zone.buffer_m, page.messages) == ("Flood", 75, "")
