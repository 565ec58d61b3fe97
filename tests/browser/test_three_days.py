"""One incident over three days. At each step, what crews are told is compared with what their sheets say."""

import csv

import shapely
from playwright.sync_api import expect

from dashboard.state import edits
from recovery_core import Incident, Options, load_incident
from tests.roadmaps import town
from tests.scenarios import HERE

# Three villages with a yard each, one of them west of the bridge; and two failed stations on the northern road.
YARDS = {(-3500, 0): 300, (2600, 0): 200, (4800, 0): 100}
STATIONS = {(-1500, 2000): 250, (1500, 2000): 150}
SLIDE = (-1000, 0)


def storm():
    places = YARDS | STATIONS
    scenario = town(
        down=list(STATIONS),
        station_radius_m=700,
        trailer_radius_m=700,
        allowed=HERE.zones(*shapely.points(list(YARDS))),
        people=HERE.people(shapely.points(list(places)), list(places.values())),
    )
    return Incident(scenario=scenario, options=Options(effort="quick", target=0.84, repairs=1), name="Storm")


def sheets(dashboard):
    """The downloaded CSV's rows, by crew."""
    with dashboard.download("CSV").path().open(encoding="utf-8-sig") as file:
        return {f"Repair {row['id']}" if row["kind"] == "repair" else row["id"]: row for row in csv.DictReader(file)}


def differences(held, now):
    found = dict.fromkeys(held.keys() - now.keys(), "withdrawn") | dict.fromkeys(now.keys() - held.keys(), "new")
    for crew in held.keys() & now.keys():
        if held[crew]["mgrs"] != now[crew]["mgrs"]:
            found[crew] = "moves"
        elif held[crew]["drive_km"] != now[crew]["drive_km"]:
            found[crew] = "same site, new route"
    return found


def told(dashboard, held):
    """What crews are told in step 4, once that is seen to be all that differs from the sheets that they hold."""
    now = sheets(dashboard)
    expected = differences(held, now)
    if expected:
        rows = dashboard.section("Changes for crews").locator("tbody tr")
        expect(rows).to_have_count(len(now.keys() | held.keys()))
        cells = [row.locator("th, td").all_inner_texts() for row in rows.all()]
        assert {crew: words for crew, words, _ in cells if words != "stays"} == expected
    else:
        expect(dashboard.button("Issue")).to_have_count(0)
    in_file = {crew for crew, row in now.items() if row["change"] in ("moves", "new") or row["new_route"] == "true"}
    assert not expected or in_file == expected.keys() & now.keys()
    return expected


def issue(dashboard, number):
    dashboard.step(4)
    expect(dashboard.panel.get_by_text("DRAFT, not issued").locator("visible=true")).to_have_count(1)
    dashboard.press("Issue")
    expect(dashboard.panel.get_by_text(f"Issue {number} of").locator("visible=true")).to_have_count(1)
    held = sheets(dashboard)
    assert {row["issue"] for row in held.values()} == {str(number)}
    return held


def plan_again(dashboard):
    dashboard.plan("Plan again")
    expect(dashboard.button("Plan again")).to_be_enabled()


def test_crews_are_told_all_that_changes_over_three_days(open_incident):
    dashboard = open_incident(storm())
    dashboard.plan()
    held = issue(dashboard, 1)
    assert held.keys() == {"T1", "T2", "T3", "Repair S0"}
    dashboard.search("T1")
    dashboard.press("Mark deployed", dashboard.card)
    assert told(dashboard, held) == {}

    # Day two: a landslide, and the repair is done.
    dashboard.look_at(*HERE.lonlat(SLIDE)[0], 14)
    dashboard.settle()
    dashboard.click_at(*HERE.lonlat(SLIDE)[0])
    dashboard.press("Close this road", dashboard.card)
    dashboard.until(lambda incident: incident.out_of_date)
    rerouted = dict.fromkeys(("T2", "T3"), "same site, new route")
    assert told(dashboard, held) == rerouted
    for _ in range(2):
        plan_again(dashboard)
    assert told(dashboard, held) == rerouted
    first, held = held, issue(dashboard, 2)
    assert told(dashboard, first) == rerouted
    dashboard.step(3)
    dashboard.press("Mark done", dashboard.section("Repairs"))
    del held["Repair S0"]
    plan_again(dashboard)
    dashboard.expect_verdict("good", "85%")
    assert told(dashboard, held) == {}

    # Day three: another planner takes over, with a new shift and one trailer fewer.
    handed_over = load_incident(dashboard.download("Incident file").path())
    dashboard = open_incident(edits.set_options(handed_over, max_trailers=2))
    dashboard.press("Start a new shift")
    plan_again(dashboard)
    assert told(dashboard, held) == {"T3": "withdrawn", "Repair S1": "new"}
    held = issue(dashboard, 3)
    dashboard.press("Undo")
    assert told(dashboard, held) == {"T3": "new", "Repair S1": "withdrawn"}
