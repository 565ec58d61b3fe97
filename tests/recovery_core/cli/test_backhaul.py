"""Backhaul from the command line, over two days."""

import json
from pathlib import Path

from recovery_core import load_incident
from tests.scenarios import HERE


def table(name, header, rows):
    lines = [",".join(map(str, [*HERE.lonlat([(east_m, 0)])[0], cells])) for east_m, cells in rows.items()]
    Path(name).write_text("\n".join([f"lon,lat,{header}", *lines]))


def test_a_link_whose_station_fails_is_off_air_in_a_file_and_told_to_its_crew_in_an_incident(run):
    table("masts.csv", "id,status", {-4000: "WEST,up", 0: "MIDDLE,down", 5000: "EAST,up"})
    table("yard.csv", "name", {0: "Yard"})
    Path("west.csv").write_text("id\nWEST\n")
    job = "masts.csv --station-radius 1km --trailer-radius 1.2km --link-range 6km --allow yard.csv --json"
    _, output, _ = run(f"solve {job} --effort quick --issue -o plan.csv -o storm.incident")
    assert [link["to_id"] for link in json.loads(output)["links"]] == ["WEST"]
    assert load_incident("storm.incident").sites[0].backhaul_from == "WEST"
    assert run(f"check {job} --sites plan.csv")[0] == 0

    status, output, _ = run(f"check {job} --sites plan.csv --down west.csv")
    summary = json.loads(output)
    assert (status, summary["share_restored"], [mast["id"] for mast in summary["off_air"]]) == (1, 0, ["T1"])

    summary = json.loads(run("solve storm.incident --down west.csv --json")[1])
    assert [link["to_id"] for link in summary["links"]] == ["EAST"]
    assert [(change["change"], change["new_backhaul"]) for change in summary["changes"]] == [("stays", True)]
