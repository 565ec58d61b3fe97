"""Plans and incidents that go from one command to the next."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
import shapely

from recovery_core import Options, load_incident, read_sites, read_stations, save_incident
from recovery_core.incident import Incident, IncidentStore
from tests.hills import hilly, level
from tests.recovery_core.cli.jobs import SOLVE
from tests.recovery_core.readers.samples import feature, geojson, write
from tests.roadmaps import TOWN, town
from tests.roadmaps import geojson as roads_geojson
from tests.scenarios import HERE


def summary(run, command):
    status, output, errors = run(f"{command} --json")
    assert status == 0, errors
    return json.loads(output)


def news(found):
    return {each["id"]: each["change"] for each in found["changes"] if each["change"] != "stays" or each["new_route"]}


def edit_cells(path, **cells):
    with Path(path).open(encoding="utf-8-sig") as file:
        rows = [row | cells for row in csv.DictReader(file)]
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def test_day_two_needs_only_the_incident(run):
    first = summary(run, f"{SOLVE} --forbid fire.geojson --max-trailers 3 --issue -o storm.incident")
    assert (first["issue"]["number"], first["draft"], load_incident("storm.incident").name) == (1, False, "storm")
    assert summary(run, "solve storm.incident")["uncovered_km2"] == first["uncovered_km2"]
    for _ in range(2):
        draft = summary(run, "solve storm.incident --max-trailers 2 -o storm.incident")
        assert (draft["draft"], list(news(draft).values())) == (True, ["withdrawn"])
    assert "does not know of this issue" in run("solve storm.incident --issue -o plan.csv")[2]
    second = summary(run, "solve storm.incident --issue -o storm.incident")
    assert (second["issue"]["number"], second["draft"], news(second)) == (2, False, news(draft))
    assert json.loads(run("check storm.incident --standoff 50m --json")[1])["out_of_date"]


def test_a_kept_plan_is_the_issued_one_and_its_numbers_and_ids_go_on(run):
    summary(run, f"{SOLVE} --max-trailers 3 --issue -o plan.csv")
    for most in 2, 2, 3:
        last = summary(run, f"{SOLVE} --max-trailers {most} --keep plan.csv --issue -o plan.csv")
    assert (last["issue"]["number"], news(last)) == (3, {"T4": "new"})


def test_an_incident_is_not_written_over_another_input(run, tmp_path):
    run(f"{SOLVE} --max-trailers 1 -o storm.incident")
    (tmp_path / "area.incident").write_bytes((tmp_path / "area.geojson").read_bytes())
    assert "also an input" in run("solve storm.incident --area area.incident -o area.incident")[2]


@pytest.mark.parametrize("kept", ["plan.csv", "plan.gpx", "plan.zip", "plan.incident"])
def test_a_closed_road_is_told_to_a_crew_that_keeps_its_site(run, tmp_path, kept):
    scenario = replace(town(), allowed=HERE.zones(shapely.Point(3000, 0)))
    save_incident(Incident(scenario=scenario, options=Options(effort="quick")), "job.incident")
    write(tmp_path, geojson(feature(HERE.shape(shapely.Point(-1000, 0)))), "slide.geojson")
    summary(run, f"solve job.incident -o {kept}")
    assert "nothing changes for crews" in run(f"solve job.incident --keep {kept}")[1]
    assert "1 keeps its site but has a new route" in run(f"solve job.incident --keep {kept} --closed slide.geojson")[1]


def test_a_bare_list_of_sites_is_never_said_to_keep_its_routes(run, tmp_path):
    save_incident(Incident(scenario=town(), options=Options(effort="quick", max_trailers=1)), "job.incident")
    write(tmp_path, "lon,lat\n{},{}\n".format(*HERE.lonlat((4000, 0))[0]), "list.csv")
    assert "routes are not known" in run("solve job.incident --keep list.csv")[1]


def test_over_terrain_a_limit_is_no_missed_target_and_a_crews_height_is_read_from_the_csv(run):
    save_incident(Incident(scenario=hilly(level), options=Options(effort="quick", max_trailers=1)), "job.incident")
    solved = summary(run, "solve job.incident -o job.incident -o plan.csv")
    assert summary(run, "check job.incident")["target"] is solved["target"] is None
    assert read_sites("plan.csv").sites[0].height_m is None
    edit_cells("plan.csv", height_m="8", crew="Ana")
    lower = summary(run, "check job.incident --sites plan.csv -o next.csv")
    assert lower["uncovered_km2"] > solved["uncovered_km2"]
    assert "a plan has no column" in read_sites("plan.csv").notices[0]
    assert (read_sites("next.csv").sites[0].height_m, read_sites("next.csv").notices) == (8, ())


def test_a_plan_of_an_earlier_release_gives_heights_only_for_deployed_trailers(run, tmp_path):
    head = "kind,id,longitude,latitude,locked,height_m,format_version\n"
    reading = read_sites(
        write(tmp_path, f"{head}trailer,T1,9.1,50.2,true,22,1\ntrailer,T2,9.3,51.4,false,15,1\n", "old.csv")
    )
    assert [site.height_m for site in reading.sites] == [22, None]
    assert "row 3: this plan does not tell" in reading.notices[0]


def test_read_gives_an_incidents_marks_and_heights(run):
    run(f"{SOLVE} --max-trailers 0 -o storm.incident")
    saved = load_incident("storm.incident")
    stations = replace(saved.scenario.stations, height_m=[42.5, float("nan"), 30, 30])
    scenario = replace(saved.scenario, stations=stations, marked_up={0}, marked_down={1}, marked_destroyed={2})
    save_incident(replace(saved, scenario=scenario), "storm.incident")
    output = run("read storm.incident")[1]
    found = [(row["status"], row["height_m"]) for row in csv.DictReader(output.splitlines())]
    assert found == [("up", "42.5"), ("down", ""), ("destroyed", "30"), ("down", "30")]
    Path("again.csv").write_text(output, encoding="utf-8")
    again = read_stations("again.csv").stations
    assert (again.destroyed.tolist(), again.height_m[0]) == ([False, False, True, False], 42.5)


def test_a_lost_part_is_asked_for_and_can_be_given_again(run, tmp_path):
    scenario = replace(town(), depots=())
    IncidentStore("a.incident").save(Incident(scenario=scenario, sites=HERE.sites([(4000, 0)])))
    next((tmp_path / "a.parts").iterdir()).unlink()
    status, _, errors = run("check a.incident")
    assert (status, "Give again, each with its flag: the roads." in errors) == (2, True)
    write(tmp_path, roads_geojson(TOWN), "roads.geojson")
    assert json.loads(run("check a.incident --roads roads.geojson --json")[1])["legal"]
