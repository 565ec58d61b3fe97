"""Flags and files become the job that they describe."""

import json
import shlex
import zipfile
from dataclasses import fields, replace

import numpy as np
import pytest
import shapely

from recovery_core import Depot, Gateway, Incident, Options, Scenario, Site, TrailerType, read_sites, save_incident
from recovery_core.cli.flags import build_parser, joined_negatives
from recovery_core.cli.job import load_job
from recovery_core.cli.searching import explaining_compilation
from tests.recovery_core.cli.jobs import JOB, SOLVE
from tests.recovery_core.readers.samples import feature, geojson, with_column, write
from tests.recovery_core.readers.terrain.files import grid, height_at, projected_grid, write_raster

FLEET = "type,count,radius_km,height_m\nlarge,1,6,30\nsmall,2,3,\n"
ROAD = shapely.LineString([(-3.85, 40.45), (-3.7, 40.45), (-3.55, 40.45)])


def job_of(command):
    return load_job(build_parser().parse_args(joined_negatives(shlex.split(command))))


@pytest.fixture
def everything(run, tmp_path):
    """A command that gives every flag of a job."""
    write(tmp_path, FLEET, "fleet.csv")
    write(tmp_path, geojson(feature(ROAD)), "road.geojson")
    write(tmp_path, geojson(feature(shapely.Point(-3.6, 40.45))), "bridge.geojson")
    write(tmp_path, "id\n02\n", "down.csv")
    write(tmp_path, "id\n04\n", "gone.csv")
    write(tmp_path, "lat,lon,population\n40.4,-3.7,50\n", "people.csv")
    write_raster(tmp_path / "hills.tif", *grid(-4.1, 40.8, 400, 0.002, lambda lon, lat: 600))
    return (
        "solve sites.csv --station-radius 4km --fleet fleet.csv --area area.geojson "
        "--down down.csv --down fire.geojson "
        "--destroyed gone.csv --destroyed fire.geojson --forbid fire.geojson --no-parking fire.geojson --standoff 500m "
        "--roads road.geojson --allow-within 30m --closed bridge.geojson --depot 40.45,-3.84 --depot '40.45N 3.56W' "
        "--people people.csv --tolerance 10m --terrain hills.tif --station-height 100ft --trailer-height 9m "
        "--frequency 1.8GHz --target 95% --repairs 2 --max-trailers 3 --method greedy --effort quick --seed 5 "
        "--time-limit 1min --rated-height 12m --link-range 8km --satellites 2 --gateways bridge.geojson --max-hops 2 "
        "--tree-height 20m --generators 3 --ahead 90min --trailer-capacity 900 "
        "--max-slope 10 --car-parks --must-serve bridge.geojson --alternates 2"
    )


def test_each_flag_sets_its_field(everything):
    job = job_of(everything)
    scenario = job.scenario
    assert job.options == Options(
        method="greedy", effort="quick", max_trailers=3, time_limit_s=60, seed=5, target=0.95, repairs=2, alternates=2
    )
    assert scenario.fleet == (TrailerType("large", 1, 6000, 30), TrailerType("small", 2, 3000))
    assert scenario.depots == (Depot(-3.84, 40.45), Depot(-3.56, 40.45))
    assert (scenario.marked_down, scenario.marked_destroyed) == ({1}, {3})
    assert (scenario.standoff_m, scenario.road_within_m, scenario.tolerance_m) == (500, 30, 10)
    assert (scenario.station_height_m, scenario.trailer_height_m, scenario.frequency_mhz) == (30.48, 9, 1800)
    assert height_at(scenario.terrain, -3.7, 40.4) == 600
    assert (scenario.link_range_m, scenario.satellites, scenario.max_hops, scenario.tree_height_m) == (8000, 2, 2, 20)
    assert (scenario.rated_height_m, scenario.generators, scenario.ahead_h) == (12, 3, 1.5)
    assert scenario.gateways == (Gateway(-3.6, 40.45, "bridge, feature 1"),)
    assert (scenario.max_slope_deg, scenario.car_parks, len(scenario.priorities)) == (10, True, 1)
    # These come only from the dashboard, from a calibration or from a stored incident.
    no_flag = {"marked_up", "station_rated_height_m", "rated_at_own_height", "barred_links", "given_terminals"}
    no_flag |= {"measured_radii", "error_db"}
    assert {field.name for field in fields(Scenario) if not getattr(scenario, field.name)} == {"allowed", *no_flag}


def test_a_flag_replaces_one_value_of_an_incident_and_leaves_the_rest(everything, capsys):
    saved = job_of(everything)
    save_incident(saved, "storm.incident")
    assert job_of("solve storm.incident").inputs_digest == saved.inputs_digest
    job = job_of("solve storm.incident --standoff 0m --repairs 0 --trailer-radius 2km --depot -35.9,150.1")
    changes = {"standoff_m": 0, "fleet": (), "trailer_radius_m": 2000, "depots": (Depot(150.1, -35.9),)}
    expected = Incident(scenario=replace(saved.scenario, **changes), options=replace(saved.options, repairs=0))
    assert job.inputs_digest == expected.inputs_digest
    assert "holds its terrain" not in capsys.readouterr().err
    job_of("solve storm.incident --trailer-radius 20km")
    assert "holds its terrain for a smaller job" in capsys.readouterr().err


def test_allow_within_measures_from_allowed_features_before_roads(everything, tmp_path):
    scenario = job_of(f"{everything} --allow bridge.geojson").scenario
    assert ([zone.buffer_m for zone in scenario.allowed], scenario.road_within_m) == ([30], 15)


def test_flags_that_change_nothing_are_pointed_out(run, tmp_path, capsys):
    write(tmp_path, FLEET, "fleet.csv")
    job_of(f"solve {JOB} --fleet fleet.csv --frequency 700MHz --closed fire.geojson")
    errors = capsys.readouterr().err
    assert all(words in errors for words in ("--trailer-radius was not used", "Add --terrain", "Add --roads"))


def test_types_ids_and_repairs_go_from_solve_to_check_and_keep(run, tmp_path):
    write(tmp_path, FLEET, "fleet.csv")
    job = "sites.csv --station-radius 6km --fleet fleet.csv --area area.geojson --json"
    solved = json.loads(run(f"solve {job} --repairs 1 --effort quick -o plan.csv -o plan.kml")[1])
    assert (solved["trailers"], solved["repairs"]) == (3, 1)
    status, output, _ = run(f"check {job} --sites plan.kml --target 50%")
    assert (status, json.loads(output)["repairs"]) == (0, 1)
    assert json.loads(output)["share_restored"] == pytest.approx(solved["share_restored"], abs=1e-4)
    assert run(f"check {job} --sites plan.kml --target 100%")[0] == 1
    assert json.loads(run(f"solve {job} --repairs 1 --effort quick --keep plan.csv -o next.csv")[1])["repairs"] == 1
    before, after = (
        {site.id: site.trailer_type for site in read_sites(name).sites} for name in ("plan.csv", "next.csv")
    )
    assert before == after


def test_check_takes_an_incidents_target_and_repairs(run, tmp_path):
    incident = replace(job_of(f"solve {JOB} --target 5%"), repairs=(0,))
    save_incident(incident, "storm.incident")
    status, output, _ = run("check storm.incident --json")
    assert (status, *map(json.loads(output).get, ("target", "repairs", "trailers"))) == (0, 0.05, 1, 0)
    assert run("check storm.incident --target 90%")[0] == 1
    save_incident(replace(incident, options=Options(), planned_with=incident.options), "dropped.incident")
    assert json.loads(run("check dropped.incident --json")[1])["target"] is None

    # In another inventory, the station to repair is in another row.
    header, *rows = (tmp_path / "sites.csv").read_text(encoding="utf-8").splitlines()
    write(tmp_path, "\n".join([header, *rows[::-1]]))
    elsewhere = json.loads(run(f"check {JOB} --sites storm.incident --json --target 5%")[1])
    assert elsewhere == json.loads(output) | {"draft": False}
    write(tmp_path, "\n".join([header, *rows[1:]]))
    assert "repairs station 01, which is not in this inventory" in run(f"check {JOB} --sites storm.incident")[2]


def test_an_incidents_trailers_keep_their_ids_and_no_retired_id_returns(run):
    earlier = Site(-3.7, 40.4, name="Crew A", id="T4")
    save_incident(replace(job_of(SOLVE), sites=(earlier,), retired_ids=("T7",)), "storm.incident")
    assert run("solve storm.incident --max-trailers 2 -o plan.csv")[0] == 0
    assert {(site.id, site.name) for site in read_sites("plan.csv").sites} == {("T4", "Crew A"), ("T8", "")}


def test_an_elevation_files_remedy_works_as_it_is_given(run, tmp_path):
    feet = projected_grid("EPSG:25830", -3.7, 40.4, 200, heights=lambda lon, lat: 2000)
    write_raster(tmp_path / "dem_ft.tif", *feet, None)
    argument = "dem_ft.tif"
    for placeholder, value in ("CODE", "25830"), ("UNIT", "ft"):
        status, _, errors = run(f"{SOLVE} --terrain {argument}")
        argument = errors.split()[-1].replace(placeholder, value)
        assert status == 2
    assert argument == "dem_ft.tif::crs=EPSG:25830::height-unit=ft"
    assert height_at(job_of(f"{SOLVE} --terrain {argument}").scenario.terrain, -3.7, 40.4) == pytest.approx(
        609.6, abs=0.1
    )


def test_a_zipped_tile_in_a_terrain_folder_is_not_overwritten(run, tmp_path):
    with zipfile.ZipFile(tmp_path / "tile.zip", "w") as archive:
        archive.writestr("N40W004.hgt", b"")
    assert "also an input" in run(f"{SOLVE} --terrain . -o tile.zip")[2]


def test_people_may_be_a_raster(run, tmp_path):
    write_raster(tmp_path / "pop.tif", np.float32([[3, 4], [-9, 5]]), grid(-3.7, 40.4)[1], nodata=-9)
    assert job_of(f"{SOLVE} --people pop.tif").scenario.people.weights.sum() == 12


def test_several_operators_get_a_notice_whose_remedy_works(run, tmp_path):
    write(tmp_path, with_column("Mobile operator", ["North", "South", "North", "North"]))
    notice = run("read sites.csv")[2].splitlines()[-1]
    assert "2 operators: North (3), South (1)" in notice
    remedy = notice.partition("add ")[2].rstrip(".").replace("NAME", "South")
    _, output, errors = run(f"read sites.csv {remedy}")
    assert (len(output.splitlines()), "operators" in errors) == (2, False)


def test_read_guards_formulas_alone_and_reads_its_own_output(run, tmp_path):
    write(tmp_path, "id,name,lat,lon\n-5,=1+1,40.4,-3.7\n=A1,'s-Hertogenbosch,40.5,-3.7\n")
    output = run("read sites.csv")[1]
    assert [row.split(",")[:2] for row in output.splitlines()[1:]] == [["-5", "'=1+1"], ["'=A1", "'s-Hertogenbosch"]]
    write(tmp_path, output, "again.csv")
    assert run("read again.csv")[1] == output


def test_the_wait_is_explained_only_when_something_is_compiled(capsys):
    import numba

    double = numba.njit(lambda number: 2 * number)
    for expected in 1, 0:
        with explaining_compilation():
            double(1)
        assert capsys.readouterr().err.count("Compiling the planner") == expected


def test_several_files_of_people_add_up(run, tmp_path):
    write(tmp_path, "lat,lon,population\n40.41,-3.7,700\n", "north.csv")
    write(tmp_path, "lat,lon,residents,visitors\n40.35,-3.7,40,3\n", "south.csv")
    job = job_of(f"solve {JOB} --people north.csv --people south.csv::column=weight=visitors --people north.csv")
    assert job.scenario.people.weights.tolist() == [700, 3]


def test_a_cause_is_asked_about_only_where_remedies_count(run, tmp_path):
    write(tmp_path, with_column("id,status,cause", ["01,down,E17", "02,up,", "03,up,", "04,down,mains"]))
    write(tmp_path, "id,reason\n02,fibre cut\n", "failed.csv")
    assert job_of(f"solve {JOB} --down failed.csv").scenario.stations.causes == ("", "backhaul", "", "power")
    status, _, errors = run(f"solve {JOB} --generators 1")
    assert (status, 'row 2: it is not clear from "E17"' in errors) == (2, True)
    assert job_of(f"solve {JOB} --generators 1 --cause e17=Power").scenario.stations.causes[0] == "power"


def test_read_prints_an_inventorys_causes_hubs_and_hours(run, tmp_path):
    rows = ["01,destroyed,,", "02,down - fibre cut,01,", "03,on battery,,4:30", "04,up,,"]
    write(tmp_path, with_column("id,status,fed_by,hours_left", rows))
    ends = [line.split(",", 4)[4] for line in run("read sites.csv")[1].splitlines()]
    assert ends == [
        "status,radius_m,cause,fed_by,hours_left",
        "down,,damage,,",
        "down,,backhaul,01,",
        "up,,,,4.5",
        "up,,,,",
    ]
