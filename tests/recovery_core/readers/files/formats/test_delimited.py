import pytest

from recovery_core.errors import InputError
from tests.recovery_core.readers.samples import NAMES, assert_all_found, lines, read, said

PLAIN = lines()


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "|"),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t").replace(".", ","),
        PLAIN.replace(",", " , "),
        PLAIN.replace(",", "    "),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\r\r\n"),
        PLAIN.replace("\n", ",,\r\n\r\n") + "\x1a",
        PLAIN.replace("\n", ",\n").replace("lon,", "lon"),
        "sep=:\n" + PLAIN.replace(",", ":"),
        "# exported; do not edit\n# name, position\n" + PLAIN,
        "Masts, north, by latitude\nPrinted,2031-02-03,06:00\n\n" + PLAIN + "\nEnd of report\n",
        lines("name lat lon", '"{name}" {lat}   {lon}'),
        lines('"name","lat","lon"', '"{name}", "{lat}", "{lon}"'),
        lines("|name|lat|lon|\n|---|---|---|", "| {name} | {lat} | {lon} |"),
        lines("name,lat,lon,note", '{name},{lat},{lon},"two\nlines; with ""quotes"", and commas"'),
        lines(",name,lat,lon", ",{name},{lat},{lon}"),
        lines("name,lat,lon\n,deg,deg"),
        lines("name,Position,\n,lat,lon"),
        lines(row='="{name}",{lat},{lon}'),
        lines('"name,lat,lon"', '"{name},{lat},{lon}"'),
        PLAIN + PLAIN,
        PLAIN + "Notes: north, south, east, and west\nAsk, if in doubt, the desk, at once\n",
    ],
)
def test_ways_to_write_a_table(tmp_path, text):
    assert_all_found(read(tmp_path, text))


def test_a_total_that_looks_like_a_position_is_no_station(tmp_path):
    inventory = read(tmp_path, PLAIN + "Average,40.37,-3.69\n")
    assert_all_found(inventory)
    assert "row 6: a total" in said(inventory)


def test_rows_are_numbered_as_a_spreadsheet_shows_them(tmp_path):
    text = 'Title\n\nname,lat,lon\n"Two\nlines",40.1,-3.1\n\nNone,,\n'
    assert "row 6: no position" in said(read(tmp_path, text))


def test_unquoted_decimal_commas_are_not_read_as_other_columns(tmp_path):
    with pytest.raises(InputError, match="rows 2 and 3: more cells than the header's 3"):
        read(tmp_path, "name,lat,lon\nA,48,85,2,35\nB,48,75,2,45\n")


def test_one_shifted_row_is_skipped(tmp_path):
    inventory = read(tmp_path, PLAIN + "Mast 4,5,40.1,-3.1\n")
    assert_all_found(inventory)
    assert "row 6: more cells" in said(inventory)


@pytest.mark.parametrize("separator", [",", ";"])
def test_an_open_quote_does_not_swallow_stations(tmp_path, separator):
    text = lines("lat,lon,name", "{lat},{lon},{name}").replace(NAMES[1], '"Top').replace(",", separator)
    with pytest.raises(InputError, match="row 3: a quotation mark is not closed"):
        read(tmp_path, text)


def test_opencellid_with_no_header(tmp_path):
    inventory = read(tmp_path, lines("", "LTE,214,1,10,{n},0,{lon},{lat},1000,3,1,1500000000,1500000000,0", n=range(4)))
    assert_all_found(inventory, names=None)
    assert "OpenCelliD" in said(inventory)
