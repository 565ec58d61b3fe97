import csv
import json
import shutil
from pathlib import Path

import pytest

from recovery_core import load_incident

DEMO = Path(__file__).parents[3] / "data/demo"
JOB = "calibrate demo/stations.csv --station-radius 5km --trailer-radius 3km --terrain demo/invented-hills.tif"
LOG = "--measurements demo/invented-drive.csv"


@pytest.fixture
def run(run, tmp_path):
    shutil.copytree(DEMO, tmp_path / "demo")
    return run


def test_the_demos_log_gives_back_its_radius_and_an_incident_keeps_it(run):
    status, out, _ = run(f"{JOB} {LOG} --usable-signal -105dBm --json -o a.csv -o a.geojson -o a.incident")
    said = json.loads(out)
    assert (status, said["trailer_radius_m"]) == (0, None)
    assert (said["station_radius_m"], said["error_db"]) == (pytest.approx(4400, rel=0.1), pytest.approx(7, abs=1))
    rows = list(csv.DictReader(Path("a.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert len(rows) == len(json.loads(Path("a.geojson").read_text())["features"]) == said["places"]
    assert {row["agreement"] for row in rows} == {"agrees", "no_service", "unmapped"}
    assert any(row["measured_dbm"] == "no signal" for row in rows)
    assert load_incident("a.incident").scenario.station_radius_m == said["station_radius_m"]

    again = json.loads(run("calibrate a.incident --json")[1])
    assert again["fits"][0]["given_m"] == again["station_radius_m"] == said["station_radius_m"]
    _, out, _ = run("calibrate a.incident --usable-signal indoors --miles")
    assert " mi " in out
    assert "km" not in out
    assert "-90 dBm or more: 4G RSRP, outdoors plus 15 dB" in out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (LOG, "usable signal is missing"),
        ("--usable-signal outdoors", "no log to fit"),
        (f"{LOG} --usable-signal 105", "no level below zero"),
        (f"{LOG} --usable-signal outdoors -o a.pdf", "calibrate writes .csv, .geojson or .incident"),
        (f"{LOG} --usable-signal outdoors -o demo/invented-drive.csv", "also an input"),
        (f"{LOG} --alternates 2 --target 90%", "unrecognized arguments: --alternates 2 --target 90%"),
        (f"{LOG} --people demo/people.csv", "unrecognized arguments: --people"),
        (f"{LOG} --roads demo/roads.geojson", "unrecognized arguments: --roads"),
        (f"{LOG} --ahead 12h", "unrecognized arguments: --ahead"),
    ],
)
def test_bad_flags_are_refused_with_the_cause(run, flags, cause):
    status, _, errors = run(f"{JOB.partition(' --terrain')[0]} {flags}")
    assert (status, cause in errors) == (2, True)


STATIONS_ONLY = f"calibrate demo/stations.csv --station-radius 5km {LOG} --usable-signal outdoors --json"


def test_a_fit_of_stations_needs_no_trailer_radius_and_says_what_it_did_not_use(run):
    status, out, errors = run(STATIONS_ONLY)
    assert (status, "does not change the fit" in errors) == (0, False)
    _, other, errors = run(f"{STATIONS_ONLY} --trailer-radius 9km --tolerance 50m")
    assert (other, "does not change the fit" in errors) == (out, True)


@pytest.mark.parametrize("flags", ["-o a.incident", "--sites demo/depots.csv"])
def test_no_trailer_radius_is_guessed_where_it_would_count(run, flags):
    status, _, errors = run(f"{STATIONS_ONLY} {flags}")
    assert (status, "The trailers' radius is missing" in errors) == (2, True)


SERVED = (
    "check demo/stations.csv --station-radius 5km --trailer-radius 3km --sites demo/depots.csv "
    "--must-serve demo/depots.csv --must-serve demo/people.csv --must-serve demo/depots.csv"
)


def test_priority_places_add_up_and_users_become_people(run):
    said = json.loads(run(f"{SERVED} --people demo/people.csv --trailer-capacity 20@10% --json -o b.incident")[1])
    assert len(said["priorities"]) == 37
    assert said["priorities"][0].items() >= {"name": "Invented depot", "served": True}.items()
    assert sum(place["people"] for place in said["places_left"]) == said["people_uncovered_after"]
    assert load_incident("b.incident").scenario.trailer_capacity == 200
    out = run("check b.incident")[1]
    assert all(words in out for words in ("Who is left", "priority places are served", "Dark: no mast covers it"))


@pytest.mark.parametrize(("capacity", "cause"), [("900", "Add --people"), ("'200 users'", "as in 200@10%")])
def test_a_capacity_needs_people_and_users_need_a_share(run, capacity, cause):
    status, _, errors = run(f"{SERVED} --trailer-capacity {capacity}")
    assert (status, cause in errors) == (2, True)


def test_in_miles_an_error_has_no_kilometres(run):
    status, _, errors = run(f"{SERVED} --standoff 900mi --miles")
    assert (status, errors.splitlines()[-1]) == (2, "Error: The standoff is 900 mi. Give a length from zero to 311 mi.")
