"""Names show as typed, wherever they appear."""

import shapely
from playwright.sync_api import expect

from tests.browser import files
from tests.browser.files import LAT, LON

NAMES = [
    "<img src=x onerror=alert(1)>",
    "${1}",
    "{{ 7*7 }} {{ 'a' }}",
    "[a](b) ![c](d)",
    "=1+1",
    '</script> `x` \\ " map_div _0 &amp;',
    "**b** _i_ $x$ :smile: :red[r] :material/home: :streamlit:",
    "a -> b -- c <- d >= e <-> f ~= g",
    "www.example.invalid http://example.invalid me@example.invalid",
    "# 1. 東京 ñ",
]


def test_station_names_stay_text_on_the_map_and_in_messages(dashboard, tmp_path):
    rows = [(f"S{index}", name, LON + 0.02 * index, LAT, "up") for index, name in enumerate(NAMES)]
    twins = [(f"T{index}", name, LON + 0.02 * index, LAT - 0.05, "down") for index, name in enumerate(NAMES)]
    dashboard.upload(files.write_stations(tmp_path / "names.csv", rows + twins))
    for station_id, name, *_ in rows:
        dashboard.search(station_id)
        expect(dashboard.card.locator("strong")).to_have_text(name)
        dashboard.search(name)
        expect(dashboard.messages).to_contain_text(f"2 stations match “{name}”.")
        expect(dashboard.messages.locator("a, img, code, em, strong")).to_have_count(0)


def test_zone_trailer_and_incident_names_stay_text(loaded, tmp_path):
    name = " ".join(NAMES[:5])
    zone = shapely.box(LON + 0.02, LAT - 0.04, LON + 0.05, LAT - 0.02)
    loaded.upload(files.write_shape(tmp_path / "zone.geojson", zone, name), loaded.section("Forbidden zones"))
    loaded.until(lambda incident: incident.scenario.forbidden)
    loaded.click_at(LON + 0.03, LAT - 0.03)
    expect(loaded.card.get_by_label("Name")).to_have_value(name)

    loaded.search(f"{LAT + 0.03}, {LON}")
    loaded.press("Add a trailer here", loaded.card)
    loaded.click_at(LON, LAT + 0.03)
    loaded.fill("Name", name, loaded.card)
    expect(loaded.map.locator(".trailer")).to_have_attribute("title", f"Trailer: T1, {name}")

    loaded.press("Incidents")
    loaded.fill("Name of this incident", name)
    expect(loaded.page.locator(".brand span")).to_have_text(name)
    loaded.press("New incident")
    expect(loaded.panel.get_by_role("button", name="onerror")).to_contain_text(name)
