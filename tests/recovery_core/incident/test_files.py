import json
import os
import random
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np
import pytest
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.incident import (
    Incident,
    arrays,
    decode_incident,
    encode_incident,
    incident_name,
    is_incident,
    load_incident,
    save_incident,
)
from recovery_core.incident import files as module
from recovery_core.incident.decoding import Decoder
from recovery_core.incident.encoding import json_bytes, record_json
from recovery_core.plan import Options, Site
from recovery_core.scenario import People, Scenario, Stations, Zone
from tests.recovery_core.incident.samples import contents, full_incident

# Never regenerate these files: they stand for the incidents that planners have already saved.
VERSION_1 = Path(__file__).parent / "fixtures" / "version-1.incident"
VERSION_2 = VERSION_1.with_name("version-2.incident")


def first_incident():
    scenario = Scenario(
        stations=Stations(
            ("007", "b"),
            ('Hill "A" ñ 東', "=1+1"),
            np.array([[8.1, 50.1], [-179.123456789012, -16.5]]),
            np.array([True, False]),
            np.array([np.nan, 2500.0]),
            other_ids=("007B",),
            other_rows=(0,),
        ),
        trailer_radius_m=3000,
        station_radius_m=5000,
        tolerance_m=50,
        area=(Zone(shapely.box(8, 50, 8.3, 50.2), "County"),),
        outages=(Zone(shapely.Point(8.1, 50.1), "Blackout", 900),),
        forbidden=(Zone(shapely.box(8.1, 50.1, 8.2, 50.15).difference(shapely.box(8.12, 50.11, 8.13, 50.12)), "Fire"),),
        allowed=(Zone(shapely.LineString([(8, 50), (8.1 + 0.2, 50 + 1 / 7)]), "Road", 50),),
        people=People(np.array([shapely.Point(8.2, 50.1), shapely.box(8, 50, 8.1, 50.1)]), np.array([12.5, 300])),
        marked_up=frozenset({1}),
        marked_down=frozenset({0}),
    )
    incident = Incident(
        scenario=scenario,
        options=Options(method="greedy", effort="quick", max_trailers=4, time_limit_s=60, seed=3),
        sites=(Site(8.05, 50.02, True, "Crew 1", id="T1"), Site(8.25, 50.12, id="T2")),
        name='Storm "Ada"',
        inventory_name="masts.csv",
        people_name="towns.csv",
        notices=("Row 4 has no position.",),
    )
    return replace(incident, planned_for=incident.inputs_digest, planned_with=incident.options)


def test_every_field_is_written_and_read(tmp_path):
    save_incident(full_incident(), tmp_path / "a.incident")
    opened = load_incident(tmp_path / "a.incident")
    np.testing.assert_equal(contents(opened), contents(full_incident()))
    assert not opened.out_of_date
    assert incident_name(tmp_path / "a.incident") == 'Storm "Ada"'


def test_a_version_1_file_opens_whole():
    opened = load_incident(VERSION_1)
    first = first_incident()
    np.testing.assert_equal(contents(opened), contents(replace(first, issued=first.listed_orders(first.sites))))
    assert not opened.out_of_date


@pytest.mark.parametrize(("old", "new"), [(b'"seed":3', b'"seed":4'), (b"12.5", b"13.5"), (b'_m": 50,', b'_m": 51,')])
def test_a_version_1_plan_that_was_out_of_date_stays_so(old, new):
    opened = decode_incident(VERSION_1.read_bytes().replace(old, new), "a")
    assert (opened.out_of_date, opened.planned_with) == (True, None)
    assert decode_incident(encode_incident(opened), "a").out_of_date


def test_a_version_2_file_opens_whole():
    opened = load_incident(VERSION_2)
    assert not opened.out_of_date
    stored = json.loads(VERSION_2.read_bytes())
    assert (stored["name"], stored["scenario"]["standoff_m"]) == (opened.name, opened.scenario.standoff_m)
    np.testing.assert_equal(contents(opened.scenario.terrain), contents(full_incident().scenario.terrain))
    assert (opened.sites[0].id, opened.repairs, opened.planned_with.seed) == ("T3", (1,), 4)


def test_a_field_added_since_takes_its_default_and_an_unknown_one_is_refused():
    older = VERSION_2.read_bytes().replace(b',"target":0.95', b"")
    assert decode_incident(older, "a").options.target is None
    with pytest.raises(InputError, match='"aim" that this release of Trailer Plan does not know'):
        decode_incident(VERSION_2.read_bytes().replace(b'"target"', b'"aim"'), "a")


@dataclass(frozen=True, eq=False)
class Later:
    causes: tuple[frozenset[str], ...] = ()
    words: tuple[tuple[Literal["power", "damage"], ...], ...] = ()
    outlines: tuple[shapely.Polygon, ...] = ()
    kinds: NDArray[np.uint8] | None = None


def test_kinds_of_field_that_no_record_has_yet_are_stored_too():
    later = Later((frozenset("ab"), frozenset()), (("power",), ()), (shapely.box(0, 0, 1, 1),), np.ones(2, np.uint8))
    stored = json.loads(json_bytes(record_json(later)))
    np.testing.assert_equal(contents(Decoder().record(Later, stored)), contents(later))
    with pytest.raises(InputError, match='"words" part'):
        Decoder().record(Later, stored | {"words": [["rust"]]})


def test_many_people_at_points_survive_exactly():
    lonlat = np.random.default_rng(0).uniform(-90, 90, (3000, 2))
    incident = first_incident()
    people = People(shapely.points(lonlat), np.abs(lonlat[:, 0]))
    opened = decode_incident(
        encode_incident(replace(incident, scenario=replace(incident.scenario, people=people))), "a"
    )
    np.testing.assert_equal(contents(opened.scenario.people), contents(people))


@pytest.mark.parametrize(
    ("shape", "message"), [(b"[50,40]", "malformed"), (b"[50,42]", "malformed"), (b"[50000,41000]", "unpacks to more")]
)
def test_packed_numbers_must_fill_their_shape(shape, message):
    with pytest.raises(InputError, match=message):
        decode_incident(VERSION_2.read_bytes().replace(b"[50,41]", shape), "a")


def test_any_coordinates_survive_exactly():
    line = shapely.LineString(np.random.default_rng(0).uniform(-90, 90, (2000, 2)) ** 3 / 90**2)
    incident = first_incident()
    incident = replace(incident, scenario=replace(incident.scenario, allowed=(Zone(line),)))
    assert decode_incident(encode_incident(incident), "a").inputs_digest == incident.inputs_digest


def test_options_are_inputs_and_names_are_not():
    incident = first_incident()
    renamed = replace(incident.scenario, area=(replace(incident.scenario.area[0], name="Other"),))
    assert not replace(incident, scenario=renamed, name="Other").out_of_date
    assert replace(incident, options=replace(incident.options, max_trailers=5)).out_of_date


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[:-200], "damaged or cut short at line"),
        (lambda data: b"", "damaged or cut short"),
        (lambda data: b"\x80\x04\x95pickle", "not an incident file"),
        (lambda data: b"[" * 100_000, "damaged"),
        (lambda data: b'{"type": "FeatureCollection"}', "not an incident file"),
        (lambda data: data.replace(b'"version": 1', b'"version": 4'), "newer Trailer Plan .format 4"),
        (lambda data: data.replace(b'"version": 1', b'"version": 0'), '"version" part'),
        (lambda data: data.replace(b'"forbidden"', b'"other"'), '"forbidden" part is missing'),
        (lambda data: data.replace(b"[true,false]", b'["up","down"]'), '"up" part'),
        (lambda data: data.replace(b'"other_rows":[0]', b'"other_rows":[2]'), "other ids is not in the inventory"),
        (lambda data: data.replace(b"-16.5", b"-116.5"), "damaged. Station b is at"),
    ],
)
def test_a_bad_file_is_refused_and_left_untouched(tmp_path, spoil, message):
    path, data = tmp_path / "bad.incident", spoil(VERSION_1.read_bytes())
    path.write_bytes(data)
    with pytest.raises(InputError, match=f"bad.incident .*{message}"):
        load_incident(path)
    assert path.read_bytes() == data


@pytest.mark.parametrize("fixture", [VERSION_1, VERSION_2])
def test_any_spoilt_value_is_refused_or_opens_and_saves_again(fixture):
    def slots(node):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield node, key
            if isinstance(child, (dict, list)):
                yield from slots(child)

    rng, refused = random.Random(1), 0
    for _ in range(600):
        record = json.loads(fixture.read_bytes())
        node, key = rng.choice(list(slots(record)))
        node[key] = rng.choice([None, True, -1, 10**400, float("nan"), float("inf"), "x", [], [[]], {}])
        try:
            opened = decode_incident(json.dumps(record).encode(), "a")
        except InputError:
            refused += 1
        else:
            assert decode_incident(encode_incident(opened), "a").inputs_digest == opened.inputs_digest
    assert refused > 400


def test_a_huge_incident_is_neither_read_nor_written(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "MAX_MEGABYTES", 0.0001)
    with pytest.raises(InputError, match="holds at most"):
        load_incident(VERSION_1)
    with pytest.raises(InputError, match="holds at most"):
        save_incident(first_incident(), tmp_path / "a.incident")


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(handle):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.incident"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        save_incident(first_incident(), path)
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


def test_an_incident_is_known_by_suffix_or_content(tmp_path):
    (tmp_path / "renamed.json").write_bytes(VERSION_1.read_bytes())
    (tmp_path / "stations.csv").write_text("id,lon,lat\n")
    assert is_incident(tmp_path / "renamed.json")
    assert is_incident(tmp_path / "Cut short.INCIDENT")
    assert not any(is_incident(path) for path in (tmp_path / "stations.csv", tmp_path / "absent", tmp_path))


def test_the_limit_on_unpacking_holds_for_all_of_a_files_arrays_together(monkeypatch):
    monkeypatch.setattr(arrays, "MAX_UNPACKED_BYTES", 30_000)
    reader, stored = arrays.ArrayReader(), arrays.array_json(np.zeros(3000))
    reader.read(stored, np.dtype(float))
    with pytest.raises(InputError, match="unpacks to more"):
        reader.read(stored, np.dtype(float))


def test_a_point_keeps_its_height():
    points = np.array([shapely.Point(8, 50, 120)])
    assert arrays.ArrayReader().read(arrays.array_json(points), np.dtype(object))[0].z == 120


def test_a_version_2_plan_keeps_its_changes_and_is_what_later_ones_are_told_against():
    opened = load_incident(VERSION_2)
    held = [[order.site.id for order in issue.trailers] for issue in (opened.superseded, opened.issued)]
    assert (held, opened.issues) == ([["T1"], ["T3"]], 0)
