import openpyxl
import pandas as pd
import pyogrio
import pytest

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError, ReadOptions, read_people, read_stations
from tests.recovery_core.readers.samples import LONLAT, NAMES, assert_all_found, read, said, zipped

ROWS = [[name, lat, lon] for name, (lon, lat) in zip(NAMES, LONLAT.tolist(), strict=True)]
TABLE = [["Name", "Lat", "Lon"], *ROWS]


def workbook(folder, corner=(1, 1), stray=None, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                sheet.cell(corner[0] + down, corner[1] + across, value)
        if stray:
            sheet[stray] = "x"
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def test_the_only_sheet_with_positions_is_taken(tmp_path):
    sites = [["Report"], [], *TABLE, ["Unplaced"]]
    inventory = read_stations(workbook(tmp_path, corner=(3, 2), Notes=[["Read me"]], Sites=sites))
    assert_all_found(inventory)
    assert 'book.xlsx, sheet "Sites", row 10: no position' in said(inventory)


def test_two_sheets_with_positions_are_asked_about(tmp_path):
    path = workbook(tmp_path, Monday=TABLE[:3], Tuesday=TABLE)
    with pytest.raises(DoubtError, match='"Monday" and "Tuesday"'):
        read_stations(path)
    assert_all_found(read_stations(path, ReadOptions(layer="Tuesday")))


def test_cells_keep_their_meaning(tmp_path):
    rows = [["id", "lat", "lon", "in service"], ["007", "40,5", -3.5, True], [1200300, 40.125, "-3,25", False]]
    stations = read_stations(workbook(tmp_path, Sites=rows)).stations
    assert stations.ids == ("007", "1200300")
    assert stations.lonlat.tolist() == [[-3.5, 40.5], [-3.25, 40.125]]
    assert stations.up.tolist() == [True, False]


def test_a_csv_pasted_into_one_column(tmp_path):
    assert_all_found(read_stations(workbook(tmp_path, Sites=[[",".join(map(str, row))] for row in TABLE])))


def test_ods(tmp_path):
    pyogrio.write_dataframe(pd.DataFrame(ROWS, columns=TABLE[0]), tmp_path / "book.ods", driver="ODS")
    assert_all_found(read_stations(tmp_path / "book.ods"))


def test_a_stray_cell_in_the_far_corner_does_not_end_the_program(tmp_path):
    with pytest.raises(InputError, match="stray cell"):
        read_stations(workbook(tmp_path, stray="XFD1048576", Sites=TABLE))


@pytest.mark.parametrize(
    "content", [b"\xd0\xcf\x11\xe0" + bytes(600), zipped({"xl/workbook.xml": "<"})], ids=["xls", "xlsx"]
)
def test_a_damaged_workbook(tmp_path, content):
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        read(tmp_path, content, "book.xlsx")


def test_merged_cells_hold_for_all_their_rows_but_count_people_once(tmp_path):
    rows = [
        ["Cell", "Lat", "Lon", "Status", "People"],
        [None] * 5,
        ["A1", 40.1, -3.1, "down", 500],
        ["A2", None, None, "up", None],
        ["B1", 40.2, -3.2, "down", 70],
        ["C1", 40.3, -3.3, None, 9],
    ]
    book = openpyxl.load_workbook(path := workbook(tmp_path, corner=(2, 2), Sites=rows))
    for cells in "B2:B3", "C2:C3", "D2:D3", "C4:C5", "D4:D5", "F4:F5", "E6:E7":
        book["Sites"].merge_cells(cells)
    book.save(path)
    inventory = read_stations(path)
    assert (inventory.stations.up.tolist(), inventory.skipped) == ([True, False, False], 0)
    assert "rows 5 and 7: merged with the row above" in said(inventory)
    assert read_people(path).people.weights.sum() == 579
