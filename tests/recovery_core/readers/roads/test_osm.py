import bz2
import gzip
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import osmium
import pytest

from recovery_core import InputError, ReadOptions
from recovery_core.readers.roads import is_extract, outgrown, read_roads
from recovery_core.roads.network import network_of
from tests.roadmaps import TOWN, depot, geojson, osm, road
from tests.scenarios import HERE, Place, square

PLACES = {(50, 900): {"place": "hamlet", "name": "Höfli"}, (900, 50): {"place": "town", "name": "Marlow"}}
TEXT = osm(TOWN, PLACES)


def read(tmp_path, content, *arguments, **choices):
    path = tmp_path / "extract"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_roads(path, *arguments, **choices)


def as_pbf(tmp_path, text):
    (tmp_path / "in.osm").write_text(text, encoding="utf-8")
    with osmium.SimpleWriter(tmp_path / "out.osm.pbf") as writer:
        osmium.apply(tmp_path / "in.osm", writer)
    return (tmp_path / "out.osm.pbf").read_bytes()


def ways_first(text):
    lines = text.splitlines()
    return "\n".join([*lines[:2], *sorted(lines[2:-1], reverse=True), lines[-1]])


def with_geometry(text, ref=r' ref="\1"'):
    """As Overpass's "out geom" gives it: each way has its positions, and only the nodes that were asked for follow."""
    positions = dict(re.findall(r'<node id="(\d+)"( lon="[^"]*" lat="[^"]*")', text))
    text = re.sub(r'<nd ref="(\d+)"', lambda found: f"<nd{found.expand(ref)}{positions[found[1]]}", text)
    return re.sub(r"<node[^>]*></node>\n", "", text)


FORMS = {
    "out geom": lambda _: with_geometry(TEXT).encode(),
    "out tags geom": lambda _: with_geometry(TEXT, ref="").encode(),
    "xml": lambda _: TEXT.encode(),
    "pbf": lambda folder: as_pbf(folder, TEXT),
    "gzip": lambda _: gzip.compress(TEXT.encode()),
    "bzip2": lambda _: bz2.compress(TEXT.encode()),
    "utf-16": lambda _: TEXT.replace("UTF-8", "UTF-16").encode("utf-16"),
    "ways first": lambda _: ways_first(TEXT).encode(),
    "from an editor": lambda _: osm(TOWN, PLACES, sign=-1).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_an_extract_gives_the_same_roads_whatever_its_name(tmp_path, form):
    content = FORMS[form](tmp_path)
    roads = read(tmp_path, content).roads
    assert is_extract(content)
    assert sorted(zip(roads.names, roads.structures, roads.parkable, strict=True))[1:4] == [
        ("Main Road", "", True),
        ("Main Road", "", True),
        ("Main Road", "bridge", False),
    ]
    assert network_of(roads).piece_m == pytest.approx([23_000], abs=1)
    assert network_of(roads).length_m.max() <= 500.1
    assert roads.place_names == ("Marlow", "Höfli")


def test_other_files_are_not_extracts():
    assert not any(map(is_extract, [b"", geojson(TOWN).encode(), b"<kml><osm/></kml>", b"\x1f\x8bxx", b"BZh9xx"]))


def test_ways_join_only_at_a_shared_node(tmp_path):
    roads = read(tmp_path, osm([road((-99, 0), (99, 0)), road((0, -99), (0, 99)), road((100, 0), (200, 0))])).roads
    assert len(network_of(roads).piece_m) == 3


@pytest.mark.parametrize(
    ("tags", "pieces", "limited"),
    [({"barrier": "bollard"}, 2, 0), ({"barrier": "gate"}, 1, 0), ({"access": "no"}, 2, 0), ({"maxweight": "5"}, 1, 1)],
)
def test_the_nodes_of_a_packed_extract_part_or_limit_a_road(tmp_path, tags, pieces, limited):
    roads = read(tmp_path, as_pbf(tmp_path, osm([road((-99, 0), (0, 0), (99, 0))], {(0, 0): tags}))).roads
    assert len(network_of(roads).piece_m) == pieces
    assert (roads.max_weight_t == 5).sum() == limited


def test_libosmium_is_given_a_path_in_ascii(tmp_path, monkeypatch):
    path = tmp_path / "Straßen 東京.osm"
    path.write_text(TEXT, encoding="utf-8")
    opened = []
    real = osmium.io.File
    monkeypatch.setattr(osmium.io, "File", lambda name, kind: opened.append(name) or real(name, kind))
    assert read_roads(path).roads.name == path.name

    def refuse(*_):
        raise OSError

    # As on Windows, for a user who may not make links, with the file on another drive.
    monkeypatch.setattr("os.symlink", refuse)
    monkeypatch.setattr("os.link", refuse)
    assert len(read_roads(path).roads.names) == len(TOWN)
    assert [name.isascii() and not Path(name).exists() for name in opened] == [True, True]
    monkeypatch.setattr("shutil.copyfile", refuse)
    with pytest.raises(InputError, match="plain names"):
        read_roads(path)


def test_a_way_whose_node_is_missing_loses_only_that_stretch_and_says_so(tmp_path):
    lines = osm([road((0, 0), (100, 0), (200, 0), (300, 0), (400, 0))]).splitlines()
    reading = read(tmp_path, "\n".join(line for line in lines if '<node id="3"' not in line))
    assert network_of(reading.roads).piece_m == pytest.approx([100, 100], abs=0.1)
    assert "lacks nodes of 1 road" in reading.notices[-1]


@pytest.mark.parametrize("place", [HERE, Place(179.99, -16.8)])
def test_only_what_the_job_needs_is_kept(tmp_path, place):
    ways = [
        road((east, 0), (east, 400), name=f"{kind} {east // 1000}", highway=kind)
        for east in (0, 15_000, 60_000, 200_000)
        for kind in ("service", "primary")
    ]
    job = place.scenario(square(2000))
    reading = read(tmp_path, osm(ways, place=place), job)
    assert reading.roads.names == ("service 0", "primary 0", "service 15", "primary 15", "primary 60")
    assert reading.notices == ("extract: read 5 roads, and left out 3 far from the job.",)

    far = (depot(200_000, 0, place=place),)
    assert not outgrown(replace(job, roads=reading.roads, area=place.zones(square(5000))))
    assert outgrown(replace(job, roads=reading.roads, area=place.zones(square(40_000))))
    assert outgrown(replace(job, roads=reading.roads, depots=far))
    again = read(tmp_path, osm(ways, place=place), job, depots=far).roads
    assert set(again.names) - set(reading.roads.names) == {"service 200", "primary 200"}
    assert not outgrown(replace(job, roads=again, depots=far))


def test_with_no_area_the_job_is_around_the_failed_stations(tmp_path):
    ways = [road((east, 0), (east, 400), name=str(east)) for east in (0, 80_000)]
    assert read(tmp_path, osm(ways), HERE.scenario(up=[(0, 0)], down=[(80_000, 0)])).roads.names == ("80000",)


def test_what_cannot_be_used_is_refused_with_the_cause(tmp_path):
    pbf = as_pbf(tmp_path, TEXT)
    for content, arguments, message in [
        (pbf[:-30], (), "damaged or cut short"),
        (TEXT.replace("UTF-8", "windows-1252").encode("cp1252"), (), "not in UTF-8"),
        (TEXT[:-30], (), "damaged or cut short"),
        (osm([road((0, 0), (9, 9), highway="path")]), (), "no road that a trailer may be towed on"),
        (TEXT, (Place(20, 20).scenario(),), "has 5 roads, but none near the job"),
        (TEXT, (None, ReadOptions(layer="lines")), "no layer or column to choose"),
    ]:
        with pytest.raises(InputError, match=message):
            read(tmp_path, content, *arguments)
    with pytest.raises(InputError, match="There is no file"):
        read_roads(tmp_path / "absent.osm.pbf")


def test_a_backward_one_way_road_is_turned_round(tmp_path):
    roads = read(tmp_path, osm([road((0, 0), (100, 0), (200, 0), oneway="-1")])).roads
    assert roads.one_way.all()
    assert (np.diff(roads.lonlat[roads.segments, 0]) < 0).all()
