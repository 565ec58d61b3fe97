import gzip
import struct

import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.readers import read_stations, read_zones
from recovery_core.readers.files import limits
from tests.recovery_core.readers.samples import frame, geojson, kml, lines, placemarks, point_features, read, zipped


def test_a_file_over_200_mb(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(201 * limits.MEGABYTE)
    with pytest.raises(InputError, match=r"201\.0 MB, over the limit of 200 MB"):
        read_stations(tmp_path / "big.csv")


@pytest.mark.parametrize("member", ["sites.csv", "xl/workbook.xml"])
def test_an_archive_that_unpacks_to_over_1_gb(tmp_path, member):
    archive = bytearray(zipped({member: lines()}))
    struct.pack_into("<I", archive, archive.index(b"PK\1\2") + 24, 2**30 + 1)
    with pytest.raises(InputError, match="more than 1 GB"):
        read(tmp_path, bytes(archive), "sites.zip")


def test_an_archive_that_understates_its_size(tmp_path):
    archive = bytearray(zipped({"sites.csv": lines() * 1000}))
    struct.pack_into("<I", archive, archive.index(b"PK\1\2") + 24, 100)
    with pytest.raises(InputError, match="damaged"):
        read(tmp_path, bytes(archive), "sites.zip")


def test_the_allowance_is_shared_by_all_that_is_inside(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 15_000)
    inner = gzip.compress(lines().encode() + b"\n" * 10_000)
    assert len(read(tmp_path, zipped({"a.csv.gz": inner}), "one.zip").stations) == 4
    with pytest.raises(InputError, match="unpacks to more than"):
        read(tmp_path, zipped({"a.csv.gz": inner, "b.csv.gz": inner}), "two.zip")


def test_archives_three_deep(tmp_path):
    with pytest.raises(InputError, match="nested more than 2 deep"):
        read(tmp_path, zipped({"b.zip": zipped({"c.zip": zipped({"sites.csv": lines()})})}), "a.zip")


def test_over_two_million_rows(tmp_path):
    with pytest.raises(InputError, match="more than 2,000,000 rows"):
        read(tmp_path, "lat,lon\n" + "1,1\n" * 2_001_000)


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".kml", ".shp", ".gpkg", ".xlsx"])
def test_every_format_counts_its_rows(tmp_path, monkeypatch, suffix):
    path = tmp_path / f"sites{suffix}"
    texts = {".csv": lines(), ".geojson": geojson(*point_features()), ".kml": kml(placemarks())}
    if suffix in texts:
        path.write_text(texts[suffix], encoding="utf-8")
    elif suffix == ".xlsx":
        frame().to_wkt().to_excel(path, index=False)
    else:
        frame().to_file(path)
    monkeypatch.setattr(limits, "MAX_ROWS", 4)
    assert len(read_stations(path).stations) == 4
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="more than 3 rows"):
        read_stations(path)


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".kml", ".shp", ".gpkg"])
def test_every_format_counts_its_vertices(tmp_path, monkeypatch, suffix):
    path = tmp_path / f"discs{suffix}"
    discs = frame().set_geometry(shapely.buffer(frame().geometry.to_numpy(), 0.01), crs=4326)
    discs.to_wkt().to_csv(path) if suffix == ".csv" else discs.to_file(path)
    vertices = int(discs.count_coordinates().sum())
    monkeypatch.setattr(limits, "MAX_VERTICES", vertices)
    assert len(read_zones(path, "area").zones) == 4
    monkeypatch.setattr(limits, "MAX_VERTICES", vertices - 5)
    with pytest.raises(InputError, match="vertices, the limit"):
        read_zones(path, "area")


def test_a_table_of_endless_columns(tmp_path):
    with pytest.raises(InputError, match="columns"):
        read(tmp_path, "lat,lon" + "," * 20_000 + "\n1,1\n")
