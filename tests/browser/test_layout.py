"""The page at the widths of a laptop, a tablet and a phone."""

from dataclasses import replace

import pytest
import shapely
from playwright.sync_api import expect

from dashboard.state import edits
from recovery_core import Site, Zone
from recovery_core.scenario import TrailerType
from tests.browser.driver import LAPTOP, PHONE, TABLET
from tests.browser.files import LAT, LON
from tests.dashboard import samples

# Every line of text and every box to type in, if it lies over another or runs off the side of the window.
CLASHES = """() => {
    const boxes = [];
    const shown = (element) => element.checkVisibility({ visibilityProperty: true, opacityProperty: true })
        && !element.closest("[data-testid=stVegaLiteChart], [data-testid=stDataFrame], style");
    const add = (label, element, { left, right, top, bottom }) => {
        for (let parent = element; !parent.matches("[data-testid=stMain], body"); parent = parent.parentElement) {
            const style = getComputedStyle(parent), clip = parent.getBoundingClientRect();
            if (style.textOverflow === "ellipsis" || clip.width <= 1) right = Math.min(right, clip.right);
            if (style.overflowY !== "visible") [top, bottom] = [Math.max(top, clip.top), Math.min(bottom, clip.bottom)];
        }
        // The box of a line of text is taller than its letters.
        const spare = (bottom - top) / 5;
        if (right - left <= 2 || spare <= 0) return;
        boxes.push({ label, element, left, right, top: top + spare, bottom: bottom - spare });
    };
    const texts = document.createTreeWalker(document.querySelector("[data-testid=stMain]"), NodeFilter.SHOW_TEXT);
    for (let text; (text = texts.nextNode()); ) {
        if (!text.data.trim() || !shown(text.parentElement)) continue;
        const range = document.createRange();
        range.selectNode(text);
        for (const line of range.getClientRects()) add(text.data, text.parentElement, line);
    }
    for (const box of document.querySelectorAll("input[type=number], input[type=text]:not([role]), iframe")) {
        if (shown(box)) add(box.ariaLabel ?? box.tagName, box, box.getBoundingClientRect());
    }
    const meet = (a, b) => a.element !== b.element
        && a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom && b.top < a.bottom;
    return boxes.flatMap((box, index) => [
        ...(box.left < 0 || box.right > innerWidth + 1 ? [`${box.label} is off the side`] : []),
        ...boxes.slice(0, index).filter((other) => meet(box, other)).map((other) => `${box.label} | ${other.label}`),
    ]);
}"""


def crowded(folder):
    """An incident that fills the page: a long name, roads, a fleet, a repair, and a crew in danger."""
    incident = edits.add_depot(samples.with_roads(folder), LON - 0.09, LAT)
    incident = edits.set_fleet(incident, [TrailerType("large", 1, 4000), TrailerType("small", 3, 2000)])
    incident = edits.add_sites(incident, [Site(LON, LAT + 0.04, locked=True, trailer_type="large")])
    incident = edits.add_zones(incident, "forbidden", [Zone(shapely.Point(LON, LAT + 0.04), "Fire", 800)])
    return replace(incident, name="The great storm of the southern counties, second week", repairs=(2,))


def test_the_map_fills_the_window_and_nothing_overlaps_on_a_phone(open_incident, tmp_path):
    dashboard = open_incident(crowded(tmp_path), painted=True)
    alarm = dashboard.page.locator(".st-key-alarm")
    expect(alarm).to_be_visible()
    assert alarm.bounding_box()["y"] < dashboard.figures.bounding_box()["y"]
    for viewport in LAPTOP, TABLET:
        dashboard.page.set_viewport_size(viewport)
        dashboard.settle()
        box = dashboard.page.locator(".st-key-stage iframe").bounding_box()
        assert box["width"] > 0.55 * viewport["width"]
        assert box["height"] > 0.7 * viewport["height"]
        assert (box["x"] + box["width"], box["y"] + box["height"]) == pytest.approx(tuple(viewport.values()), abs=2)

    dashboard.page.set_viewport_size(PHONE)
    sections = {
        1: ["Mark many"],
        2: ["Forbidden zones", "Terrain", "Roads and"],
        3: ["Repairs", "Equipment", "Priority places", "All figures"],
        4: [],
    }
    for step, titles in sections.items():
        dashboard.step(step)
        for title in titles:
            dashboard.section(title)
        dashboard.page.wait_for_timeout(500)  # Sections slide open.
        assert dashboard.page.evaluate(CLASHES) == []
