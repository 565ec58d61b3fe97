import sqlite3
from contextlib import closing

import pandas as pd
import pyogrio
import pytest

from recovery_core.errors import InputError
from recovery_core.readers import read_stations
from tests.recovery_core.readers.samples import (
    NAMES,
    assert_all_found,
    frame,
    lines,
    read,
    said,
    shapefile,
    write,
    zipped,
)


def without(parts, *suffixes):
    return {name: content for name, content in parts.items() if not name.endswith(suffixes)}


@pytest.mark.parametrize("rename", [str, str.upper, "deep/er/{}".format, lambda name: name.replace(".dbf", ".DBF")])
def test_zipped_in_any_way(tmp_path, rename):
    parts = {rename(name): content for name, content in shapefile(tmp_path, frame().to_crs(25830)).items()}
    litter = {"__MACOSX/._sites.shp": b"\0\5", "sites.shp.xml": "<metadata/>", "sites.qix": b"\0"}
    inventory = read(tmp_path, zipped(parts | litter), "sites.zip")
    assert_all_found(inventory)
    assert inventory.notices == ()


@pytest.mark.parametrize("given", ["sites.shp", "sites.dbf", ""])
def test_loose_by_any_of_its_files_or_by_its_folder(tmp_path, given):
    shapefile(tmp_path)
    assert_all_found(read_stations(tmp_path / "parts-of-sites" / given))


@pytest.mark.parametrize(
    ("missing", "names", "notice"),
    [((".shx",), NAMES, ""), ((".prj",), NAMES, "read as WGS 84"), ((".dbf", ".shx"), ("",) * 4, "without its .dbf")],
)
def test_missing_side_files(tmp_path, missing, names, notice):
    inventory = read(tmp_path, zipped(without(shapefile(tmp_path), *missing)), "sites.zip")
    assert_all_found(inventory, names)
    assert notice in said(inventory)


@pytest.mark.parametrize(
    ("encoding", "cpg"), [("cp1252", None), ("utf-8", None), ("cp850", b"OEM 850"), ("cp1252", b"UTF-8")]
)
def test_code_pages(tmp_path, encoding, cpg):
    parts = without(shapefile(tmp_path, encoding=encoding), ".cpg") | ({"sites.cpg": cpg} if cpg else {})
    assert_all_found(read(tmp_path, zipped(parts), "sites.zip"))


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized")
def test_cut_names_and_typed_fields(tmp_path):
    layer = frame(site_id=[100, 200, 300, 400], radius_metres=[1500.0, 2500, 1000, 10], operational=[True, False] * 2)
    stations = read(tmp_path, zipped(shapefile(tmp_path, layer)), "sites.zip").stations
    assert stations.ids == ("100", "200", "300", "400")
    assert stations.radius_m.tolist() == [1500, 2500, 1000, 10]
    assert stations.up.tolist() == [True, False, True, False]


def test_a_deleted_record_is_no_station(tmp_path):
    parts = shapefile(tmp_path)
    parts["sites.dbf"] = parts["sites.dbf"].replace(b" Cantera", b"*Cantera")
    assert read(tmp_path, zipped(parts), "sites.zip").stations.names == NAMES[:3]


def test_parts_that_do_not_belong_together(tmp_path):
    parts = shapefile(tmp_path)
    for changed, fault in (
        (parts | {"sites.dbf": shapefile(tmp_path, frame()[:2], "few")["few.dbf"]}, "4 shapes but 2 rows"),
        (parts | {"sites.shp": parts["sites.shp"][:-10]}, "cut short"),
        (without(parts, ".shp", ".dbf"), r"\.shp file is missing"),
        (without(parts, ".shp"), r"\.shp file is missing"),
    ):
        with pytest.raises(InputError, match=fault):
            read(tmp_path, zipped(changed), "sites.zip")


@pytest.mark.parametrize("name", ["sites.vrt", "sites.shp", "sites.gpkg", "sites.geojson"])
def test_a_virtual_format_cannot_read_another_file(tmp_path, name):
    private = write(tmp_path, lines(), "private.csv")
    virtual = (
        f'<OGRVRTDataSource><OGRVRTLayer name="private"><SrcDataSource>{private}</SrcDataSource>'
        '<GeometryField encoding="PointFromColumns" x="lon" y="lat"/></OGRVRTLayer></OGRVRTDataSource>'
    )
    assert len(pyogrio.read_dataframe(write(tmp_path, virtual, "proof.vrt"))) == 4
    for content, given in (virtual, name), (zipped({name: virtual}), "sites.zip"):
        with pytest.raises(InputError):
            read(tmp_path, content, given)


def geopackage(folder, script=""):
    frame().to_crs(25830).to_file(folder / "sites.gpkg", layer="masts")
    with closing(sqlite3.connect(folder / "sites.gpkg")) as database:
        database.executescript(script)
    return folder / "sites.gpkg"


def test_a_geopackage(tmp_path):
    assert_all_found(read_stations(geopackage(tmp_path)))


def test_a_geopackages_virtual_table_is_refused(tmp_path):
    statement = f"CREATE VIRTUAL TABLE other USING VirtualOGR(''{write(tmp_path, lines(), 'private.csv')}'')"
    script = (
        f"PRAGMA writable_schema=ON; INSERT INTO sqlite_master VALUES ('table', 'other', 'other', 0, '{statement}')"
    )
    with pytest.raises(InputError, match='virtual table, "other"'):
        read_stations(geopackage(tmp_path, script))


def test_a_geopackages_view_is_not_run(tmp_path):
    script = """
        CREATE VIEW endless AS WITH RECURSIVE n(fid) AS (SELECT 1 UNION SELECT fid + 1 FROM n) SELECT fid FROM n;
        INSERT INTO gpkg_contents (table_name, data_type) VALUES ('endless', 'attributes');"""
    inventory = read_stations(geopackage(tmp_path, script))
    assert_all_found(inventory)
    assert '"endless" is a view' in said(inventory)


@pytest.mark.parametrize(
    ("driver", "encoding", "name"),
    [(0x4E, "cp949", "똠방"), (0x7A, "gbk", "邛崃"), (0x7C, "cp874", "น่าน"), (0x26, "cp866", "Уфа")],
)
def test_the_language_driver_names_the_code_page(tmp_path, driver, encoding, name):
    parts = shapefile(tmp_path, frame().assign(name="@" * len(name.encode(encoding))))
    table = bytearray(parts["sites.dbf"].replace(b"@" * len(name.encode(encoding)), name.encode(encoding)))
    table[29] = driver
    members = {"sites.shp": parts["sites.shp"], "sites.dbf": bytes(table)}
    assert read(tmp_path, zipped(members), "sites.zip").stations.names == (name,) * 4


def test_large_ids_in_a_geopackage_keep_every_digit(tmp_path):
    ids = [2**60 + 1, 2**60 + 2, None, 2**60 + 3]
    frame(site_id=pd.array(ids, dtype="Int64")).to_file(tmp_path / "sites.gpkg")
    expected = tuple(str(key or "feature 3") for key in ids)
    assert read_stations(tmp_path / "sites.gpkg").stations.ids == expected


def test_a_geopackages_own_key_may_be_the_id(tmp_path):
    frame(site_id=[11, 22, 33, 44]).to_file(tmp_path / "sites.gpkg", FID="site_id")
    assert read_stations(tmp_path / "sites.gpkg").stations.ids == ("11", "22", "33", "44")
