from dataclasses import replace

import shapely

from dashboard.state import edits
from recovery_core.notices import Length, Notice
from recovery_core.scenario import Zone
from tests.dashboard import samples
from tests.dashboard.page import Page


def test_the_page_words_notices_and_errors_in_miles_and_names_no_flag():
    stored = Notice("far", "stations", "One is {gap} off; if so, swap them (--swap).", gap=Length(8046.72))
    far_away = edits.set_scenario(samples.incident(), area=(Zone(shapely.box(100, 50, 100.1, 50.1)),))
    page = Page.of(replace(far_away, notices=(stored,)))
    assert "8.047 km off" in page.text("warning")
    page.session.prefer(miles=True)
    page = page.another_tab()
    assert "One is 5 mi off; if so, swap them (under “Correct how it was read”)." in page.text("warning")
    assert " mi from the nearest station" in page.text("error")
