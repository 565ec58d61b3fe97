import json
import os
import re
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import shapely

import recovery_core
from recovery_core import Incident, Options, Scenario, Site, Zone, read_sites, read_stations, save_incident
from recovery_core.cli.flags import build_parser
from recovery_core.plan import DISC_CAVEAT
from tests.recovery_core.cli.jobs import JOB, SOLVE
from tests.recovery_core.readers.samples import SQUARE, UTM, feature, geojson, lines, write

ROOT = Path(__file__).parents[3]
MANUAL = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")


def test_read_prints_csv_and_keeps_notices_apart(run, tmp_path):
    write(
        tmp_path, 'id,name,lat,lon,status,radius_km\n007,"Peña, la",40.5,-3.25,HS,2.5\n8,,40.6,-3.3,ok,\n9,,0,0,ok,\n'
    )
    status, output, errors = run("read sites.csv")
    notice, account = errors.splitlines()
    assert (status, notice) == (0, "Notice: sites.csv, row 4: at 0,0, which stands for no position, so skipped.")
    assert "2 of 3 rows" in account
    assert (
        output == 'id,name,longitude,latitude,status,radius_m\n007,"Peña, la",-3.25,40.5,down,2500\n8,,-3.3,40.6,up,\n'
    )
    write(tmp_path, output, "again.csv")
    assert run("read again.csv")[:2] == (0, output)


def test_reading_flags(run, tmp_path):
    header = "who;a;b;light;reach"
    write(tmp_path, lines(header, "{who};{y};{x};amber;2", who=["Łódź", "B", "Łódź", "B"]).encode("cp1250"))
    status, output, _ = run(
        "read sites.csv --encoding cp1250 --crs EPSG:25830 --column longitude=a --column latitude=b --swap "
        "--column status=light --status amber=down --column radius=reach --radius-unit km --where who=Łódź "
        "--column name= --column id=who"
    )
    assert (status, output.splitlines()[1:]) == (
        0,
        ["Łódź,,-3.7125,40.4175,down,2000", "Łódź,,-3.8875,40.305,down,2000"],
    )


def test_read_loads_no_heavy_library(run):
    script = "import sys; from recovery_core.cli import main; main(['read', 'sites.csv']); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], encoding="utf-8").split())
    assert "recovery_core.readers" in loaded
    assert not loaded & {"recovery_core.planning", "numba", "pandas", "geopandas", "scipy", "fpdf", "streamlit"}


def test_solve_writes_a_plan_that_check_accepts(run):
    status, output, _ = run(f"{SOLVE} --forbid fire.geojson -o plan.geojson -o PLAN.CSV")
    count = len(read_sites("plan.geojson").sites)
    assert status == 0
    assert f"{count} trailers restore" in output
    assert DISC_CAVEAT in output
    status, output, _ = run(f"check {JOB} --forbid fire.geojson --sites PLAN.CSV --json")
    summary = json.loads(output)
    assert (status, summary["trailers"], summary["betti_after"], summary["uncovered_km2"]) == (0, count, [1, 0], 0)
    assert set(summary) == set(re.findall(r"`(\w+)`(?=[^|]*\|[^|]*\|$)", MANUAL.partition("## JSON keys")[2], re.M))


def test_check_finds_alternates_for_a_list_of_sites(run, tmp_path):
    run(f"{SOLVE} --max-trailers 1 -o plan.csv")
    run(f"check {JOB} --sites plan.csv --alternates 2 -o plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert [feature["properties"]["kind"] for feature in features].count("alternate") == 2


def test_check_fails_a_gap_and_an_illegal_site(run, tmp_path):
    write(tmp_path, "name,lat,lon\nDepot,40.4,-3.7\n", "one.csv")
    status, output, _ = run(f"check {JOB} --sites one.csv")
    assert (status, "Incomplete" in output, "ILLEGAL" in output) == (1, True, False)
    status, output, _ = run(f"check {JOB} --trailer-radius 20km --forbid fire.geojson --sites one.csv")
    assert (status, "Incomplete" in output) == (1, False)
    assert "ILLEGAL SITE: T1: Depot (no. 1) at 40.40000, -3.70000 is in a forbidden zone" in output


def test_ground_out_of_reach_has_its_reason_and_distance(run):
    _, output, _ = run(f"{SOLVE} --trailer-radius 2km --forbid fire.geojson --miles")
    assert re.search(r"mi² at 40\.3\d\d, -3\.\d{3}: .*forbidden.*; allowed ground is [\d.]+ mi away", output)


def test_down_takes_lists_and_polygons_together(run, tmp_path):
    write(tmp_path, "02\n77\n", "failed.txt")
    write(tmp_path, geojson(feature(shapely.box(-3.9, 40.3, -3.85, 40.31))), "flood.geojson")
    _, output, errors = run(f"{SOLVE} --down failed.txt --down flood.geojson --max-trailers 1 --json")
    assert json.loads(output)["stations_up"] == 0
    assert '"77"' in errors


def test_keep_holds_a_locked_trailer(run, tmp_path):
    write(tmp_path, "name,lat,lon,locked\nDepot,40.31,-3.79,true\n", "old.csv")
    assert run(f"{SOLVE} --keep old.csv -o new.kml")[0] == 0
    assert Site(-3.79, 40.31, True, "Depot") in read_sites("new.kml").sites


def test_a_saved_incident_knows_its_stations_by_every_sector(run, tmp_path):
    write(tmp_path, "id,lat,lon\nA1,40.4,-3.7\nA2,40.4,-3.7\nB1,40.45,-3.7\n")
    write(tmp_path, "id\nA2\n", "failed.csv")
    scenario = Scenario(stations=read_stations("sites.csv").stations, station_radius_m=4000, trailer_radius_m=5000)
    save_incident(Incident(scenario=scenario), "storm.incident")
    summary = json.loads(run("solve storm.incident --down failed.csv --effort quick --json")[1])
    assert (summary["stations_up"], summary["stations_down"]) == (1, 1)


def test_an_incident_stands_for_the_inventory_and_flags_override_it(run):
    stations = read_stations("sites.csv").stations
    scenario = Scenario(stations=stations, station_radius_m=4000, trailer_radius_m=20_000, area=(Zone(SQUARE),))
    depot = Site(-3.7, 40.4, True, "Depot")
    incident = Incident(scenario=scenario, options=Options(effort="quick", max_trailers=2), sites=(depot,))
    save_incident(incident, "storm.incident")
    assert run("read storm.incident")[1] == run("read sites.csv")[1]
    assert run("check storm.incident")[0] == 0
    assert "is a saved incident" in run(f"{SOLVE} --allow storm.incident")[2]
    assert run("check storm.incident --trailer-radius 5km")[0] == 1
    assert json.loads(run("solve storm.incident --trailer-radius 5km --json -o two.csv")[1])["trailers"] == 2
    assert depot in read_sites("two.csv").sites
    assert json.loads(run("solve storm.incident --trailer-radius 5km --max-trailers 3 --json")[1])["trailers"] == 3
    save_incident(replace(incident, sites=()), "storm.incident")
    assert "no sites to check" in run("check storm.incident")[2]


def test_a_remedy_for_another_file_works_as_it_is_given(run, tmp_path):
    write(tmp_path, geojson(feature(shapely.MultiPoint(UTM).convex_hull)), "metres.geojson")
    status, _, errors = run(f"{SOLVE} --forbid metres.geojson")
    assert status == 2
    remedy = errors.split()[-1].replace("CODE", "25830")
    assert remedy == "metres.geojson::crs=EPSG:25830"
    assert run(f"{SOLVE} --max-trailers 1 --forbid {remedy}")[0] == 0


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve sites.csv --station-radius 4km", "--trailer-radius 3km"),
        ("solve sites.csv --trailer-radius 4km", "--station-radius 5km"),
        (f"{SOLVE} --trailer-radius 3", "has no unit"),
        (f"{SOLVE} --trailer-radius 0km", "above zero"),
        (f"{SOLVE} --trailer-radius 3m", "000 trailers, and the limit is 20,000"),
        (f"{SOLVE} --trailer-radius 3m --tolerance 25m", "m typed for km"),
        (f"{SOLVE} --max-trailers -1", "zero or more"),
        (f"{SOLVE} --time-limit soon", "not a time"),
        (f"{SOLVE} --method magic", "ginibre"),
        (f"{SOLVE} --allow-within 50m", "Add --allow"),
        (f"{SOLVE} --forbid sites.csv", "must be a polygon"),
        (f"{SOLVE} --forbid absent.kml", "no file absent.kml"),
        (f"{SOLVE} --forbid fire.geojson::colour=red", "colour"),
        (f"{SOLVE} --people sites.csv", "sites.csv::column=weight=NAME"),
        (f"{SOLVE} -o plan.docx", ".geojson"),
        (f"{SOLVE} -o absent/plan.csv", "does not exist"),
        (f"{SOLVE} -o ./sites.csv", "also an input"),
        (f"{SOLVE} --closed fire.geojson -o fire.geojson", "also an input"),
        ("solve sites.csv --station-radius 4km --fleet ./sites.csv -o sites.csv", "also an input"),
        (f"{SOLVE} --target 120%", "at most 100%"),
        (f"{SOLVE} --target 1", "100% or 1%"),
        (f"{SOLVE} --frequency 800", "no unit"),
        (f"{SOLVE} --frequency 28GHz", "30 to 6,000 MHz"),
        (f"{SOLVE} --station-height 0m", "above the ground"),
        (f"{SOLVE} --standoff -5m", "zero or more"),
        (f"{SOLVE} --repairs -1", "zero or more"),
        (f"{SOLVE} --depot 40.4,-3.7", "needs roads"),
        (f"{SOLVE} --depot 140.4,-3.7", "not on Earth"),
        (f"{SOLVE} --terrain sites.csv", "not a plain raster"),
        (f"{SOLVE} --terrain a.tif::swap", "takes only crs"),
        (f"{SOLVE} --forbid fire.geojson::height-unit=ft", "elevation files only"),
        (f"check {JOB} --repairs 1", "--repairs"),
        (f"check {JOB}", "--sites"),
        ("read sites.csv --column colour=red", "no column role"),
        ("read sites.csv --status amber", "NAME=VALUE"),
        ("read sites.csv --status amber=maybe", "up, down or skip"),
        ("", "usage"),
    ],
)
def test_bad_input_is_refused_before_planning(run, monkeypatch, command, message):
    monkeypatch.setattr(recovery_core, "solve", None)
    status, output, errors = run(command)
    assert (status, output) == (2, "")
    assert message in errors


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.slow
def test_ctrl_c_writes_the_best_plan_so_far(run):
    job = f"{JOB} --trailer-radius 1km"
    command = [sys.executable, "-m", "recovery_core.cli", *f"solve {job} --effort thorough --json -o plan.csv".split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert any(b"%|" in text for text in iter(process.stderr.read1, b""))
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate()
    assert (process.returncode, json.loads(output)["stopped"]) == (0, True)
    assert run(f"check {job} --sites plan.csv")[0] == 0


def test_a_closed_pipe_is_no_traceback(run, tmp_path):
    write(tmp_path, "lat,lon\n" + "".join(f"40.{n:05}1,-3.5\n" for n in range(20_000)))
    command = [sys.executable, "-m", "recovery_core.cli", "read", "sites.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Error" not in process.stderr.read()


@pytest.mark.parametrize("page", ["README.md", "docs/command-line.md", "docs/inputs.md"])
@pytest.mark.slow
def test_the_manuals_examples_run(run, tmp_path, page):
    shutil.copytree(ROOT / "data/demo", tmp_path, dirs_exist_ok=True)
    text = (ROOT / page).read_text(encoding="utf-8").replace("\\\n", " ")
    commands = re.findall(r"^trailer-plan (.*)", text, re.MULTILINE)
    assert commands
    assert {command: run(command)[0] for command in commands} == dict.fromkeys(commands, 0)


def test_the_manual_lists_every_flag(capsys):
    for command in "solve", "check", "read", "calibrate", "download-terrain":
        with pytest.raises(SystemExit):
            build_parser().parse_args([command, "--help"])
    flags = set(
        re.findall(r"(?:^  (?:-o FILE, )?|(?<=[a-z]), (?=--no-))(--[a-z-]+)", capsys.readouterr().out, re.MULTILINE)
    )
    of_this_command = re.sub(r"(?ms)^## The dashboard.*?(?=^## |\Z)", "", MANUAL)
    assert flags | {"--version"} == set(re.findall(r"`(?:trailer-plan )?(--[a-z-]+)", of_this_command))
