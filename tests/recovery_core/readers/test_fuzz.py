"""Damaged files give a result or the product's own error. FUZZ_RUNS=5000 looks harder."""

import os
import random
import re

import pytest

from recovery_core import readers
from recovery_core.errors import InputError
from recovery_core.readers.position import doubts
from tests.recovery_core.readers import samples

RUNS = int(os.environ.get("FUZZ_RUNS", "100"))
SNIPPETS = [
    *(bytes([byte]) for byte in b"\0\xff\xe9\n\r\t\"',;.-[]{}<>& 09"),
    *(b"null", b"true", b"[]", b"{}", b"1e999", b"NaN", b"-0", b"1e300", b"9" * 20, b"\\ud800", b"<a>"),
    *(b"lat", b"lon", b"status", b"POINT(", b"EMPTY", "°".encode(), "²".encode(), "٣".encode()),
]
RING = "<LinearRing><coordinates>1,45 2,45 2,46</coordinates></LinearRing>"
POLYGON = f"<Polygon><outerBoundaryIs>{RING}</outerBoundaryIs></Polygon>"
SEEDS = {
    "table": samples.with_column("id,status,radius_km,population,locked", [f"0{n},down,2.5,10,no" for n in range(4)]),
    "causes": samples.with_column(
        "id,status,cause,fed_by,hours_left",
        ["A,down,power,,", "B,down,fibre cut,A,", "C,on battery,,B,4:30", "D,up,,,9"],
    ),
    "fleet": "type,count,radius_km,height_m,link_km,satellite,capacity,in repair\nA,2,4.5,18,8,yes,900,1\n",
    "notations": "name;lat;lon;pop\nA;40°25′03″N;3°42,75'W;1.200\nB;N 40 31.35;0033618W;7\n",
    "one column": 'Report\n\nsite,position\nA,"40.41, -3.71"\nB,30TVK3955174341\nC,30T 439551 4474341\n',
    "wkt": f'pop,wkt\n1,"{samples.SQUARE.wkt}"\n2,POINT (-3.7 40.4)\n3,"SRID=4326;LINESTRING (179 1, -179 2)"\n',
    "geojson": samples.geojson(samples.feature(samples.SQUARE, pop=3), *samples.point_features()[:2], crs="EPSG:4258"),
    "esri": '{"spatialReference":{"wkid":3857},"features":[{"attributes":{"pop":1},"geometry":{"x":1e5,"y":6e6}},'
    '{"attributes":{},"geometry":{"rings":[[[0,6e6],[0,7e6],[1e5,6e6],[0,6e6]]]}}]}',
    "kml": samples.kml(f"<Folder><name>F</name>{samples.placemarks()}<Placemark>{POLYGON}</Placemark></Folder>"),
    "gpx": '<gpx><wpt lat="40.1" lon="-3.1"><name>A</name></wpt>'
    '<rte><rtept lat="40" lon="1"/><rtept lat="41" lon="1"/></rte></gpx>',
    "zip": samples.zipped({"a/sites.csv": samples.lines()}),
}


def damage(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        span = start, start + rng.choice([0, 1, 1, 2, 8, 40])
        # Replacing a whole value keeps the syntax sound, and so reaches the code behind the parser.
        if rng.random() < 0.5 and (values := list(re.finditer(rb'"[^"]*"|\[[^][]*\]|-?[\d.]+|\w+', data))):
            span = rng.choice(values).span()
        data[slice(*span)] = rng.choice([b"", rng.choice(SNIPPETS), rng.choice(SNIPPETS), data[slice(*span)] * 2])
    return bytes(data)


def outcomes(path, stations):
    """How many of the readers accept a file. Any error but the product's own goes up."""
    accepted = 0
    for read in (
        readers.read_stations,
        readers.read_people,
        readers.read_sites,
        readers.read_fleet,
        readers.read_gateways,
        readers.read_priorities,
        lambda path: readers.read_zones(path, "area"),
        lambda path: readers.read_zones(path, "allowed"),
        lambda path: readers.read_outages(path, stations),
    ):
        try:
            read(path)
        except InputError:
            continue
        accepted += 1
    return accepted


@pytest.fixture
def stations(tmp_path, monkeypatch):
    # The shoreline is not a parser, and looking at it would take most of the time.
    monkeypatch.setattr(doubts, "_is_near_land", lambda x, y: True)
    return samples.read(tmp_path, SEEDS["table"]).stations


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SEEDS)
@pytest.mark.slow
def test_damaged_text(tmp_path, stations, kind):
    rng = random.Random(kind)
    seed = SEEDS[kind] if kind == "zip" else SEEDS[kind].encode()
    accepted = [outcomes(samples.write(tmp_path, damage(seed, rng)), stations) for _ in range(RUNS)]
    assert min(accepted) < outcomes(samples.write(tmp_path, seed), stations)


@pytest.mark.parametrize("part", ["sites.shp", "sites.shx", "sites.dbf", "sites.prj", "sites.cpg"])
@pytest.mark.slow
def test_damaged_shapefile(tmp_path, stations, part):
    rng = random.Random(part)
    parts = samples.shapefile(tmp_path, samples.frame(pop=[1.5, 2, 3, 4]).to_crs(25830))
    archives = (samples.zipped(parts | {part: damage(parts[part], rng)}) for _ in range(RUNS // 5))
    assert max(outcomes(samples.write(tmp_path, archive, "sites.zip"), stations) for archive in archives) > 0
