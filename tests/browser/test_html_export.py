import io
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from PIL import Image

from recovery_core.exports import style, write_plan
from recovery_core.wording import positions
from recovery_core.wording.account import account
from tests.browser.driver import blocked_context
from tests.recovery_core.exports.plans import HARD, NAMES, TYPED, behind_a_ridge, driven, faulty, linked, named, solved


@pytest.fixture
def open_map(browser, outside, tmp_path):
    """Open a plan's page from disk. It may not fail, complain, raise a dialog or ask for anything."""
    contexts, faults = [], []

    def open_page(plan, title="", **options):
        path = tmp_path / "plan.html"
        write_plan(plan, path, title=title)
        contexts.append(blocked_context(browser, outside, **options))
        page = contexts[-1].new_page()
        for event in "pageerror", "console", "dialog":
            page.on(event, lambda fault: faults.append(fault))
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request))
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def test_names_show_as_typed(open_map):
    page = open_map(named(), title=" ".join(TYPED))
    assert page.title() == page.locator("h1").inner_text() == " ".join(TYPED)
    for number, name in enumerate(NAMES, 1):
        page.locator(".site").nth(number - 1).click()
        assert page.locator("#card .lead").last.inner_text() == f"T{number}: {name}"
        page.get_by_label("Close").click()
    assert page.locator("img").count() == 0


def test_a_station_is_where_it_belongs_and_opens_with_its_name(open_map):
    page = open_map(named())
    first, second = (page.locator(".pin").get_by_text(pin, exact=True).bounding_box() for pin in ("T1", "T2"))
    # Each station is a fifth of the trailers' spacing west of its trailer.
    x, y = first["x"] + first["width"] / 2, first["y"] + first["height"] / 2
    page.mouse.click(x - (second["x"] - first["x"]) / 5, y)
    assert page.locator("#card .lead").inner_text() == TYPED[0]


def test_faults_are_in_sight(open_map):
    page = open_map(faulty())
    assert "Do not deploy as it is" in page.locator(".alert").first.inner_text()
    page.locator(".pin.diamond").first.click()
    assert "Do not deploy here" in page.locator("#card").inner_text()


@pytest.mark.parametrize("case", HARD)
def test_hard_plans_open_and_lead_to_their_trailers(open_map, case):
    plan = solved(case)
    page = open_map(plan)
    assert page.locator("#legend").is_visible()
    assert page.locator(".site").count() == len(plan.trailers)
    assert page.locator("option").count() == (3 if case == "far apart" else 0)
    for index, site in enumerate(plan.sites):
        page.locator(".site").nth(index).click()
        reference = positions.mgrs(site.longitude, site.latitude, spaced=True)
        assert reference in page.locator("#card").inner_text()
        page.get_by_label("Close").click()


def test_a_preview_that_runs_no_script_still_lists_the_sites(open_map):
    text = open_map(named(), java_script_enabled=False).locator("body").inner_text()
    assert all(f"T{number}: {name}" in text for number, name in enumerate(NAMES, 1))


def pixels_of(page, colour):
    """How many of the map's pixels are near a colour."""
    pixels = np.asarray(Image.open(io.BytesIO(page.locator("#map").screenshot())).convert("RGB")).astype(int)
    return (np.abs(pixels - list(bytes.fromhex(colour[1:]))) < 20).all(axis=2).sum()


def test_a_driver_finds_the_route_and_the_roads_to_take(open_map):
    page = open_map(driven())
    assert page.locator(".headline").inner_text() == account(driven()).headline
    assert sorted(page.locator(".pin").all_inner_texts()) == ["Repair S0", "T2", "T7"]
    assert {"Main Road", "Hill Road"} <= set(page.locator(".road").all_inner_texts())
    assert "withdrawn" in page.locator("details", has_text="Changes for crews").inner_text()
    legend = page.locator("#legend").inner_text()
    assert all(words in legend for words in ("closed to driving", "Repair", "destroyed"))
    assert pixels_of(page, style.STATION_DESTROYED) > 10
    unchosen = pixels_of(page, style.ROUTE)
    page.locator(".site").first.click()
    assert pixels_of(page, style.ROUTE) > unchosen + 500
    assert "Turn left onto Hill Road" in page.locator("#card .directions").inner_text()


def test_over_terrain_the_hills_are_shaded(open_map):
    page = open_map(behind_a_ridge())
    assert page.locator("img.relief").evaluate("image => image.decode().then(() => image.naturalWidth)") > 50
    unmarked = pixels_of(page, style.MARGINAL_HATCH)
    page.get_by_text("More layers").click()
    page.get_by_label("Marginal: under 6 dB").check()
    page.wait_for_function("() => new Promise(requestAnimationFrame)")
    assert pixels_of(page, style.MARGINAL_HATCH) > unmarked
    assert "Predicted over terrain" in page.locator("#panel").inner_text()


def test_on_a_phone_a_card_can_be_read_and_closed_and_no_pin_hides_another(open_map):
    page = open_map(replace(linked(), draft=True), viewport={"width": 390, "height": 760})
    assert page.locator("#band").inner_text().startswith("DRAFT")
    assert page.locator("#legend li").count() <= 8
    page.locator(".pin").get_by_text("T2", exact=True).click()
    pins = [_box(pin) for pin in page.locator(".pin").all()]
    assert {"T2", "T2-A", "T2-B"} <= set(page.locator(".pin").all_inner_texts())
    assert not any(first.intersection(second).area for first, second in combinations(pins, 2))
    screen, controls = shapely.box(0, 0, 390, 760), _box(page.locator(".leaflet-control-zoom"))
    for part in page.locator("#card .lead"), page.get_by_label("Close", exact=True), page.get_by_text("Directions"):
        assert screen.contains(_box(part))
        assert controls.disjoint(_box(part))
    assert "Link to T1: 3.3 km, bearing 270° true" in page.locator("#card").inner_text()
    page.get_by_text("Directions").click()
    assert screen.contains(_box(page.locator(".directions td").first))
    page.get_by_label("Close", exact=True).click()
    assert "T2-A" not in page.locator(".pin").all_inner_texts()
    assert page.locator(".headline").is_visible()


def _box(part):
    box = part.bounding_box()
    return shapely.box(box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"])
