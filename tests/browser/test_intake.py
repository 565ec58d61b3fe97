"""Uploads that need the planner's help, corrected on the real page."""

import numpy as np
import shapely
from playwright.sync_api import expect

from tests.recovery_core.readers import samples
from tests.recovery_core.readers.samples import LONLAT, NAMES, lines, with_column, write


def choose(dashboard, label, option, within=None):
    box = (within or dashboard.panel).get_by_role("combobox", name=label).locator("visible=true").first
    box.click()
    box.fill(option)
    dashboard.page.get_by_role("option", name=option).first.click()
    # A list of several choices stays open. Escape would close it, but would also clear a single choice.
    dashboard.page.locator(".brand h1").click()
    dashboard.settle()


def answer(dashboard, word, meaning):
    dashboard.panel.get_by_test_id("stButtonGroup").filter(has_text=word).get_by_text(meaning, exact=True).click()
    dashboard.settle()


def reload(dashboard):
    dashboard.page.reload()
    dashboard.settle()


def stations_when(dashboard, condition):
    return dashboard.until(lambda incident: condition(incident.scenario.stations)).scenario.stations


def test_an_unknown_word_and_a_wrong_column_are_corrected(dashboard, tmp_path):
    odd = "<img src=x onerror=alert(1)> [a](b)"
    header = "name,Lat,Lon,Surveyed north,status,Operator"
    words, operators = ["up", "amber", "down", odd], ["Azul", "Azul", "Rojo", "Azul"]
    text = lines(header, "{name},40.1,{lon},{lat},{word},{operator}", word=words, operator=operators) + "Planned,,,,,\n"
    dashboard.upload(write(tmp_path, text))
    expect(dashboard.panel).to_contain_text(f'rows 3 and 5: "amber" and "{odd}" in column "status" are not known')
    expect(dashboard.button("Open the demo")).to_be_visible()

    answer(dashboard, "amber", "Down")
    reload(dashboard)
    answer(dashboard, odd, "Up")
    assert stations_when(dashboard, len).up.tolist() == [True, False, False, True]
    expect(dashboard.panel).to_contain_text("5 rows, 1 skipped. 4 stations: 2 up, 2 down.")
    expect(dashboard.panel).to_contain_text("Row 6: no position")

    reload(dashboard)
    dashboard.section("Correct how it was read")
    choose(dashboard, "Latitude or northing", "Surveyed north")
    stations = stations_when(dashboard, lambda stations: stations.lonlat[0, 1] != 40.1)
    np.testing.assert_allclose(stations.lonlat, LONLAT)
    assert stations.up.tolist() == [True, False, False, True]

    choose(dashboard, "Filter by column", "Operator")
    choose(dashboard, "Keep rows whose Operator is", "Rojo")
    assert stations_when(dashboard, lambda stations: len(stations) < 4).names == (NAMES[2],)


def test_metres_wait_for_a_system_that_is_previewed_first(dashboard, tmp_path):
    dashboard.upload(write(tmp_path, "lat,lon\n41.5,-4.5\n", "old.csv"))
    stations_when(dashboard, len)
    dashboard.upload(write(tmp_path, lines("name,x,y", "{name},{x},{y}")))
    expect(dashboard.panel).to_contain_text("which are not degrees")
    dashboard.fill("Coordinate system", "Spain")
    expect(dashboard.panel.get_by_role("combobox", name="Matches")).to_be_visible()
    expect(dashboard.button("Use this system")).to_have_count(0)
    dashboard.fill("Coordinate system", "25830")
    expect(dashboard.panel.locator("img")).to_be_visible()
    expect(dashboard.panel).to_contain_text("Around 40.3")
    assert dashboard.saved.inventory_name == "old.csv"
    dashboard.press("Use this system")
    expect(dashboard.panel).to_contain_text("It would replace the 1 station from old.csv.")
    assert dashboard.saved.inventory_name == "old.csv"
    dashboard.press("Replace")
    np.testing.assert_allclose(stations_when(dashboard, lambda stations: len(stations) == 4).lonlat, LONLAT, atol=1e-6)


def test_a_failed_upload_changes_nothing(dashboard, tmp_path):
    samples.shapefile(tmp_path)
    dashboard.upload(sorted((tmp_path / "parts-of-sites").iterdir()))
    before = dashboard.until(lambda incident: len(incident.scenario.stations))
    assert before.scenario.stations.names == NAMES
    dashboard.upload(write(tmp_path, b"%PDF-1.7", "report.pdf"))
    expect(dashboard.panel).to_contain_text("report.pdf is a PDF")
    dashboard.press("Discard this file")
    expect(dashboard.panel).not_to_contain_text("report.pdf")
    assert dashboard.saved.inputs_digest == before.inputs_digest


def test_a_layer_a_failed_list_and_a_filtered_area(dashboard, tmp_path):
    archive = samples.zipped(
        {"azul.csv": with_column("id", ["01", "02", "03", "04"]), "rojo.csv": "lat,lon\n41.5,-4.5\n"}
    )
    dashboard.upload(write(tmp_path, archive, "operators.zip"))
    choose(dashboard, "Sheets or layers", "azul.csv")
    assert stations_when(dashboard, len).names == NAMES

    dashboard.step(2)
    dashboard.upload(write(tmp_path, "2\n4\n99\n", "failed.txt"), dashboard.section("Outages"))
    expect(dashboard.messages).to_contain_text('no station in the inventory matches ("99")')
    assert dashboard.until(lambda incident: incident.scenario.marked_down).scenario.marked_down == {1, 3}

    area = dashboard.section("Area to serve")
    area.get_by_text("Let me filter it").click()
    districts = (
        samples.feature(samples.SQUARE, name="East"),
        samples.feature(shapely.box(-4.2, 40, -4, 40.2), name="West"),
    )
    dashboard.upload(write(tmp_path, samples.geojson(*districts), "districts.geojson"), area)
    choose(dashboard, "Filter by column", "name", area)
    choose(dashboard, "Keep rows whose name is", "East", area)
    assert dashboard.saved.scenario.area == ()
    dashboard.press("Add", area)
    assert [zone.name for zone in dashboard.until(lambda incident: incident.scenario.area).scenario.area] == ["East"]


def test_a_refused_list_is_not_applied_when_another_inventory_lets_it_be_read(dashboard, tmp_path):
    dashboard.upload(write(tmp_path, with_column("id", ["A1", "A2", "A3", "A4"]), "first.csv"))
    stations_when(dashboard, len)
    dashboard.step(2)
    dashboard.upload(write(tmp_path, "id\nB2\n", "failed.csv"), dashboard.section("Outages"))
    expect(dashboard.button("Discard this file")).to_be_visible()
    dashboard.step(1)
    dashboard.upload(write(tmp_path, with_column("id", ["B1", "B2", "B3", "B4"]), "second.csv"))
    dashboard.press("Replace")
    stations_when(dashboard, lambda stations: stations.ids[0] == "B1")
    dashboard.step(2)
    outages = dashboard.section("Outages")
    expect(outages).to_contain_text("Not added yet")
    assert not dashboard.saved.scenario.marked_down
    dashboard.press("Add", outages)
    assert dashboard.until(lambda incident: incident.scenario.marked_down).scenario.marked_down == {1}


def test_two_status_columns_are_a_choice_beside_the_rows(dashboard, tmp_path):
    first, second = ["up", "down", "up", "up"], ["down", "up", "down", "up"]
    text = lines("name,lat,lon,Status,State", "{name},{lat},{lon},{first},{second}", first=first, second=second)
    dashboard.upload(write(tmp_path, text))
    expect(dashboard.panel).to_contain_text("2 of 4 down")
    expect(dashboard.panel.get_by_test_id("stDataFrame").first).to_be_visible()
    dashboard.panel.get_by_role("button", name='"State"').first.click()
    assert stations_when(dashboard, len).up.tolist() == [False, True, False, True]
