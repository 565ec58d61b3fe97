"""Uploads that need the planner's help, corrected on the page."""

import numpy as np
import pytest
import shapely

from tests.browser import files
from tests.browser.files import LAT, LON
from tests.recovery_core.readers import samples
from tests.recovery_core.readers.samples import LONLAT, NAMES, lines, with_column, write

DRAWER = "Correct how it was read"


def test_an_unknown_word_and_a_wrong_column_are_corrected(blank, tmp_path):
    odd = "<img src=x onerror=alert(1)> [a](b)"
    header = "name,Lat,Lon,Surveyed north,status,Operator"
    words, operators = ["up", "amber", "down", odd], ["Azul", "Azul", "Rojo", "Azul"]
    text = lines(header, "{name},40.1,{lon},{lat},{word},{operator}", word=words, operator=operators) + "Planned,,,,,\n"
    blank.upload(write(tmp_path, text))
    assert f'rows 3 and 5: "amber" and "{odd}" in column "status" are not known' in blank.text()
    assert "Open the demo" in blank.text("button")

    blank.fill("amber", "down")
    page = blank.another_tab()
    page.fill(odd, "up")
    assert page.saved.scenario.stations.up.tolist() == [True, False, False, True]
    assert "5 rows, 1 skipped. 4 stations: 2 up, 2 down." in page.text()
    assert "Row 6: no position" in page.text()

    page = page.another_tab()
    page.fill("Latitude or northing", "Surveyed north", DRAWER)
    stations = page.saved.scenario.stations
    np.testing.assert_allclose(stations.lonlat, LONLAT)
    assert stations.up.tolist() == [True, False, False, True]

    page.fill("Filter by column", ["Operator"], DRAWER)
    page.fill("Keep rows whose Operator is", ["Rojo"], DRAWER)
    assert page.saved.scenario.stations.names == (NAMES[2],)


@pytest.mark.slow
def test_metres_wait_for_a_system_that_is_previewed_first(blank, tmp_path):
    blank.upload(write(tmp_path, "lat,lon\n41.5,-4.5\n", "old.csv"))
    blank.upload(write(tmp_path, lines("name,x,y", "{name},{x},{y}")))
    assert "which are not degrees" in blank.text()
    blank.fill("Coordinate system", "Spain")
    assert "Matches" in blank.text("selectbox")
    assert "Use this system" not in blank.text()
    blank.fill("Coordinate system", "25830")
    assert blank.elements("image")
    assert "Around 40.3" in blank.text()
    assert blank.saved.inventory_name == "old.csv"
    blank.press("Use this system")
    assert "It would replace the 1 station from old.csv." in blank.text()
    assert blank.saved.inventory_name == "old.csv"
    blank.press("Replace")
    np.testing.assert_allclose(blank.saved.scenario.stations.lonlat, LONLAT, atol=1e-6)


def test_a_failed_upload_changes_nothing(blank, tmp_path):
    samples.shapefile(tmp_path)
    blank.upload(*sorted((tmp_path / "parts-of-sites").iterdir()))
    before = blank.saved
    assert before.scenario.stations.names == NAMES
    blank.upload(write(tmp_path, b"%PDF-1.7", "report.pdf"))
    assert "report.pdf is a PDF" in blank.text()
    blank.press("Discard this file")
    assert "report.pdf" not in blank.text()
    assert blank.saved.inputs_digest == before.inputs_digest


def test_a_layer_a_failed_list_and_a_filtered_area(blank, tmp_path):
    tables = {"azul.csv": with_column("id", ["01", "02", "03", "04"]), "rojo.csv": "lat,lon\n41.5,-4.5\n"}
    blank.upload(write(tmp_path, samples.zipped(tables), "operators.zip"))
    blank.fill("Sheets or layers", ["azul.csv"])
    assert blank.saved.scenario.stations.names == NAMES

    blank.step(2)
    blank.upload(write(tmp_path, "2\n4\n99\n", "failed.txt"), within="Outages")
    assert 'no station in the inventory matches ("99")' in blank.text()
    assert blank.saved.scenario.marked_down == {1, 3}

    area = "Area to serve"
    blank.fill("Let me filter it", True, area)
    east = samples.feature(samples.SQUARE, name="East")
    west = samples.feature(shapely.box(-4.2, 40, -4, 40.2), name="West")
    blank.upload(write(tmp_path, samples.geojson(east, west), "districts.geojson"), within=area)
    blank.fill("Filter by column", ["name"], area)
    blank.fill("Keep rows whose name is", ["East"], area)
    assert blank.saved.scenario.area == ()
    blank.press("Add", area)
    assert [zone.name for zone in blank.saved.scenario.area] == ["East"]


def test_a_refused_list_is_not_applied_when_another_inventory_lets_it_be_read(blank, tmp_path):
    blank.upload(write(tmp_path, with_column("id", ["A1", "A2", "A3", "A4"]), "first.csv"))
    blank.step(2)
    blank.upload(write(tmp_path, "id\nB2\n", "failed.csv"), within="Outages")
    assert "Discard this file" in blank.text(within="Outages")
    blank.step(1)
    blank.upload(write(tmp_path, with_column("id", ["B1", "B2", "B3", "B4"]), "second.csv"))
    blank.press("Replace")
    assert blank.saved.scenario.stations.ids[0] == "B1"
    blank.step(2)
    assert "Not added yet" in blank.text(within="Outages")
    assert not blank.saved.scenario.marked_down
    blank.press("Add", "Outages")
    assert blank.saved.scenario.marked_down == {1}


def test_two_status_columns_are_a_choice_beside_the_rows(blank, tmp_path):
    first, second = ["up", "down", "up", "up"], ["down", "up", "down", "up"]
    text = lines("name,lat,lon,Status,State", "{name},{lat},{lon},{first},{second}", first=first, second=second)
    blank.upload(write(tmp_path, text))
    assert "2 of 4 down" in blank.text()
    assert blank.elements("dataframe")
    blank.press(next(label for label in blank.text("button").splitlines() if '"State"' in label))
    assert blank.saved.scenario.stations.up.tolist() == [False, True, False, True]


def test_one_operator_is_chosen_and_people_come_from_a_raster(blank, tmp_path):
    rows = [("Azul", LON, "down"), ("Rojo", LON, "up"), ("Azul", LON + 0.07, "up"), ("Rojo", LON - 0.07, "up")]
    cells = [f"{operator},{longitude},{LAT},{status}" for operator, longitude, status in rows]
    blank.upload(write(tmp_path, "\n".join(["operator,longitude,latitude,status", *cells])))
    assert "This inventory holds 2 operators" in blank.text()
    blank.fill("Which operators do you plan for?", ["Azul"])
    assert blank.saved.scenario.stations.up.tolist() == [False, True]

    bounds = (LON - 0.02, LAT - 0.02, LON + 0.02, LAT + 0.02)
    blank.step(3)
    blank.upload(write(tmp_path, files.raster_bytes(bounds, np.full((20, 20), 2.5)), "ppp.tif"), within="People")
    assert blank.saved.scenario.people.weights.sum() == pytest.approx(1000)
    assert "People uncovered" in blank.text("html")


def test_causes_and_hubs_are_asked_about(blank, tmp_path):
    text = with_column("id,status,cause,fed_by", ["A,down,E17,", "B,down,owls,A", "C,down,mains,Z", "D,up,,"])
    blank.upload(write(tmp_path, text))
    assert 'rows 2 and 3: it is not clear from "E17" and "owls"' in blank.text()
    blank.fill("The cause “E17” means", "power+backhaul")
    blank.press("Not known: count them as damaged")
    assert 'row 4: the hub "Z"' in blank.text()
    blank.press("Leave out the column")
    assert blank.saved.scenario.stations.causes == ("power + backhaul", "", "power", "")

    blank.step(2)
    blank.upload(write(tmp_path, "id,cause\nD,fibre cut\n", "failed.csv"), within="Outage")
    assert blank.saved.scenario.stations.causes[3] == "backhaul"


def test_a_second_file_of_people_may_be_added_but_only_once(blank, tmp_path):
    blank.upload(write(tmp_path, with_column("status,radius_km", ["down,3"] * 4)))
    blank.step(3)
    blank.upload(write(tmp_path, "lat,lon,population\n40.41,-3.7,700\n,,5\n", "north.csv"), within="People")
    for _ in range(2):
        blank.upload(write(tmp_path, "lat,lon,population\n40.3,-3.88,40\n", "south.csv"), within="People")
        blank.press("Add to them")
        assert blank.saved.scenario.people.weights.tolist() == [700, 40]
        assert blank.saved.people_name == "north.csv + south.csv"
    assert "north.csv, row 3: no position" in blank.text()


def test_an_uploader_offers_no_more_than_its_reader_takes(loaded):
    def offered(section):
        first = loaded.elements("file_uploader", within=section)[0]
        return first.proto.max_upload_size_mb, "up to 200 MB" in first.label

    assert offered("Measured signal") == (200, False)
    assert offered("Roads and depots") == (1024, True)
    loaded.step(3)
    assert offered("People") == (2000, True)


def test_what_an_answer_leads_to_is_in_the_planners_units(blank, tmp_path):
    blank.session.prefer(miles=True)
    blank.upload(write(tmp_path, "lon,lat,datum\n121.05,24.1,TWD67\n"))
    assert "up to 0.621 mi out" in blank.text("caption")
