import gzip
import tempfile
import zipfile

import pytest

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError, read_stations
from tests.recovery_core.readers.samples import (
    assert_all_found,
    geojson,
    kml,
    lines,
    placemarks,
    point_features,
    read,
    said,
    write,
    zipped,
)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("sites.xls", lines()),
        ("sites", geojson(*point_features())),
        ("sites.txt", kml(placemarks())),
        ("sites.csv.gz", gzip.compress(lines().encode())),
        ("sites.kmz", zipped({"doc.kml": kml(placemarks()), "files/pin.png": b"\x89PNG"})),
        (
            "sites.zip",
            zipped({"a\\SITES.CSV": lines(), "__MACOSX/a/._SITES.CSV": b"\0\5", "notes.txt": "See, the list"}),
        ),
        ("sites.zip", zipped({"inner.zip": zipped({"sites.csv": lines()})})),
    ],
    ids=lambda value: value if len(value) < 15 else "",
)
def test_a_file_is_known_by_its_content(tmp_path, name, content):
    assert_all_found(read(tmp_path, content, name))


def test_several_tables_that_fit_are_asked_about(tmp_path):
    archive = zipped({"azul.csv": lines(), "rojo.csv": "lat,lon\n41.1,-3.1\n", "staff.csv": "name,phone\nDesk,1\n"})
    with pytest.raises(DoubtError, match="--layer") as refusal:
        read(tmp_path, archive, "all.zip")
    assert refusal.value.choices == ("azul.csv", "rojo.csv")
    assert_all_found(read(tmp_path, archive, "all.zip", layer="azul"))
    with pytest.raises(DoubtError, match='no sheet or layer "verde"'):
        read(tmp_path, archive, "all.zip", layer="verde")


def test_a_damaged_member_is_reported(tmp_path):
    inventory = read(tmp_path, zipped({"sites.csv": lines(), "more.geojson": '{"type": '}), "all.zip")
    assert_all_found(inventory)
    assert "more.geojson, line 1" in said(inventory)


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (b"name,lat,lon\n", "no rows of data"),
        (b"%PDF-1.7", "is a PDF"),
        (b"\x89PNG\r\n", "is a picture"),
        (b"7z\xbc\xaf'\x1c", "other than zip"),
        (bytes(range(256)), "not in a format"),
        (b"<!DOCTYPE html><html><body>Not found</body></html>", "a web page"),
        (zipped({"sites.csv": lines()})[:60], "cut short"),
        (gzip.compress(lines().encode())[:60], "cut short"),
        (zipped({"photo.jpg": b"x"}), "no table or map layer"),
        (zipped({"a.gdb/a0001.gdbtable": b"x"}), "file geodatabase"),
        (zipped({"sites.csv": lines()}, zipfile.ZIP_BZIP2), "unusual method"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(tmp_path, content, fault):
    with pytest.raises(InputError, match=f"sites.csv.* {fault}"):
        read(tmp_path, content)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"There is no file .*absent\.csv"):
        read_stations(tmp_path / "absent.csv")


def test_paths_in_an_archive_never_reach_the_disk(tmp_path, monkeypatch):
    scratch = tmp_path / "a" / "scratch"
    scratch.mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.chdir(scratch)
    for member in "../../escaped.csv", str(tmp_path / "escaped.csv"):
        assert_all_found(read(tmp_path, zipped({member: lines()}), "sites.zip"))
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["sites.zip"]


def test_a_link_in_an_archive_is_not_followed(tmp_path):
    link = zipfile.ZipInfo("sites.csv")
    link.external_attr = 0o120777 << 16
    with pytest.raises(InputError, match="no columns that look like coordinates"):
        read(tmp_path, zipped({link: str(write(tmp_path, lines(), "private.csv"))}), "sites.zip")
