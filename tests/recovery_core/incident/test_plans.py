"""An incident over several days: what crews are told, and what counts as done."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
import shapely

from dashboard.state import edits
from recovery_core import Incident, InputError, Options, TrailerType
from recovery_core.incident import decode_incident, encode_incident, updating
from recovery_core.incident.plans import check_incident, solve_incident
from recovery_core.wording import changes, sites
from recovery_core.wording.account import account
from tests.hills import hilly
from tests.roadmaps import depot, road, town
from tests.scenarios import HERE, disc

# Villages along a valley, each far from the next. The first two have failed stations.
VILLAGES = {-8000: 400, -4000: 300, 0: 150, 4000: 90, 8000: 60}


def valley(**options):
    places = [(x, 0) for x in VILLAGES]
    people = HERE.people(shapely.points(places), list(VILLAGES.values()))
    area = shapely.box(-9000, -500, 9000, 500)
    scenario = HERE.scenario(area, down=places[:2], people=people, station_radius_m=1500, trailer_radius_m=900)
    return Incident(scenario=scenario, options=Options(effort="quick", **options))


def planned(incident, **how):
    return updating.take_plan(incident, solve_incident(incident, **how))


def issued(incident):
    return updating.issue_plan(incident, check_incident(incident), at=datetime(2026, 9, 21, 14, 5, tzinfo=UTC))


def reopened(incident):
    return decode_incident(encode_incident(incident), "copy")


def told(incident):
    """What each crew with news is told, after a restart."""
    grid = changes.changes_grid(check_incident(reopened(incident)), miles=False, staying=False)
    return {crew: words for crew, words, _ in grid.rows}


def moved(incident, trailer_id, x, y=0, **more):
    longitude, latitude = HERE.lonlat((x, y))[0].tolist()
    return edits.change_trailer(incident, trailer_id, longitude=longitude, latitude=latitude, **more)


def placed(scenario, *xy, **fields):
    return updating.identified(Incident(scenario=scenario, sites=HERE.sites(xy, **fields)))


def closed(incident, x, y=0):
    return edits.set_scenario(incident, closures=HERE.zones(shapely.Point(x, y)))


def test_changes_are_told_against_the_first_plan_however_often_it_is_planned_again():
    first = planned(valley(max_trailers=4))
    assert check_incident(first).changes == ()
    again = planned(first)
    assert changes.changes_sentence(check_incident(again)) == "Since the first plan, nothing changes for crews."
    assert told(planned(moved(again, "T1", 8000)))["T1"].startswith("moves 1")
    fewer = planned(planned(edits.set_options(again, max_trailers=2)))
    assert told(fewer) == {"T3": "withdrawn", "T4": "withdrawn"}


def test_an_issue_has_a_number_and_a_time_and_its_own_sheets_say_what_it_changed():
    draft = planned(valley(max_trailers=2))
    assert changes.standing(check_incident(draft)) == "DRAFT, not issued."
    one = issued(draft)
    assert (changes.standing(check_incident(one)), told(one)) == ("Issue 1 of 2026-09-21 14:05 UTC.", {})
    assert issued(one) is one
    assert not check_incident(edits.change_trailer(one, "T1", locked=True, name="Ana")).draft

    stale = edits.set_options(one, max_trailers=1)
    assert changes.standing(check_incident(stale)).startswith("OUT OF DATE")
    fewer = planned(stale)
    assert changes.standing(check_incident(fewer)).startswith("DRAFT, not issued. Crews hold issue 1 of")
    with pytest.raises(InputError, match="out of date"):
        issued(edits.set_options(fewer, seed=1))
    two = issued(fewer)
    plan = check_incident(two)
    assert (plan.issue.number, plan.draft, sites.since(plan), told(two)) == (
        2,
        False,
        "Since issue 1",
        {"T2": "withdrawn"},
    )
    assert changes.changes_sentence(solve_incident(two)) == "Since issue 2, nothing changes for crews."


def test_a_plan_with_an_illegal_site_is_not_issued():
    with pytest.raises(InputError, match="where they may not go: T1"):
        issued(moved(planned(valley(max_trailers=1)), "T1", 0, 3000))


def test_undo_keeps_the_issue_and_the_ids_that_were_given_out():
    before = planned(valley(max_trailers=1))
    after = issued(edits.add_trailer(before, *HERE.lonlat((0, 0))[0]))
    undone = updating.restored(before, after)
    assert told(undone) == {"T2": "withdrawn"}
    assert issued(undone).issued.number == 2
    assert edits.add_trailer(undone, 9, 50.5).sites[-1].id == "T3"
    assert updating.restored(after, undone).retired_ids == ()


def test_an_old_result_does_not_bring_back_a_lost_trailer():
    incident = planned(valley(target=0.8))
    with pytest.raises(InputError, match="lost or withdrawn: T2"):
        updating.take_plan(edits.count_as_lost(incident, "T2"), solve_incident(incident), incident)


def test_a_repair_crew_is_told_when_its_station_is_destroyed():
    first = planned(valley(max_trailers=0, repairs=1))
    assert first.repairs == (0,)
    assert told(planned(planned(edits.mark_destroyed(first, [0])))) == {"Repair S0": "withdrawn", "Repair S1": "new"}


def test_a_crew_is_told_of_another_type():
    incident = edits.set_fleet(valley(), [TrailerType("large", 1, 1200), TrailerType("small", 1, 900)])
    incident = issued(edits.add_trailer(incident, 9, 50.5, "large"))
    assert told(edits.change_trailer(incident, "T1", trailer_type="small")) == {"T1": "same site, now of type small"}


def test_a_crew_that_keeps_its_site_is_told_of_a_new_route_even_of_the_same_length():
    forks = [road((-4000, 0), (-2000, side), (0, 0)) for side in (1500, -1500)]
    lines = [road((-5000, 0), (-4000, 0)), *forks, road((0, 0), (1000, 0))]
    # On the equator, the two ways are as long as each other to the millimetre.
    place = replace(HERE, latitude=0.0)
    scenario = town(place, lines)
    first = issued(updating.identified(Incident(scenario=scenario, sites=place.sites([(500, 0)]))))
    news = [told(edits.set_scenario(first, closures=place.zones(shapely.Point(-3000, side)))) for side in (750, -750)]
    assert sorted(news, key=len) == [{}, {"T1": "same site, new route"}]
    assert told(edits.set_scenario(first, depots=(depot(-5000, 0, "Renamed", place),))) == {}


def test_a_crew_that_had_no_route_is_told_of_its_first():
    scenario = town()
    first = issued(placed(replace(scenario, depots=()), (3000, 0)))
    assert told(replace(first, scenario=scenario)) == {"T1": "same site, new route"}


def test_a_crew_whose_route_is_gone_is_not_told_of_a_new_one():
    first = issued(placed(town(), (4500, 0)))
    cut = closed(first, 4000)
    assert told(cut) == {"T1": "same site, no open route"}
    assert "1 keeps its site but has no open route" in changes.changes_sentence(check_incident(cut))
    assert told(edits.set_scenario(first, depots=())) == {"T1": "same site, route withdrawn"}


@pytest.mark.parametrize("where", [(3000, 400), (4500, 0)], ids=["off the road", "behind a closure"])
def test_a_deployed_trailer_that_cannot_be_reached_is_a_warning_and_planning_goes_on(where):
    incident = closed(placed(town(), where, locked=True), 4000)
    plan = solve_incident(replace(incident, options=Options(effort="quick", max_trailers=2)))
    assert (plan.legal, len(plan.trailers), plan.trailers[0].isolated) == (True, 2, True)
    assert "isolated: check the crew and its fuel" in sites.warnings(plan, plan.trailers[0], miles=False)[0]
    assert account(plan).cautions[0] == "Deployed and isolated, so check the crew and its fuel: T1."
    assert not check_incident(edits.lock_trailers(incident, ["T1"], locked=False)).legal


def test_an_overrun_trailer_keeps_its_alarm_and_the_headline_gives_the_figure_without_it():
    incident = placed(valley().scenario, (-8000, 0), (0, 0), locked=True)
    plan = check_incident(edits.set_scenario(incident, forbidden=HERE.zones(disc(300, -8000))))
    assert not plan.legal
    assert account(plan).headline == "Tell the crew of T1 now: overrun. 55% restored, 15% without it"


def test_a_deployed_trailer_that_adds_nothing_is_pointed_out():
    incident = placed(valley().scenario, (-8000, 0), (0, 0), locked=True)
    assert [trailer.idle for trailer in check_incident(incident).trailers] == [False, False]
    assert [trailer.idle for trailer in check_incident(edits.mark_stations(incident, [0], up=True)).trailers] == [
        True,
        False,
    ]


@pytest.mark.parametrize(("target", "trailers"), [(0.8, 1), (0.7, 0), (0.35, 0)])
def test_carrying_out_a_plan_never_makes_it_worse(target, trailers):
    incident = issued(planned(valley(target=target, repairs=2)))
    start = check_incident(incident)
    assert (len(start.trailers), start.target_met) == (trailers, True)
    for row in start.repaired:
        incident = reopened(edits.finish_repair(incident, row))
        for plan in check_incident(incident), solve_incident(incident):
            assert (plan.target, plan.target_met, plan.complete) == (target, True, True)
            assert (plan.share_restored, plan.after.people_uncovered) == (
                start.share_restored,
                start.after.people_uncovered,
            )
            assert (plan.sites, plan.repaired, plan.draft, plan.out_of_date) == (
                start.sites,
                incident.repairs,
                False,
                False,
            )
            assert account(plan).headline == account(start).headline


def test_a_finished_repair_holds_its_crew_until_a_new_shift_or_a_newer_inventory():
    done = edits.finish_repair(issued(planned(valley(max_trailers=0, repairs=1))), 0)
    assert solve_incident(done).repaired == ()
    assert (
        "more repairs than you have crews for"
        in account(check_incident(edits.set_repair(done, 1, planned=True))).headline
    )
    for fresh in updating.new_shift(done), edits.set_inventory(done, done.scenario.stations, "new.csv", ()):
        assert told(planned(fresh)) == {"Repair S1": "new"}
    assert solve_incident(edits.mark_stations(done, [0], up=False)).repaired == (0,)


def test_why_a_target_was_missed_and_an_early_end_survive_until_the_plan_changes():
    incident = valley(target=0.99, max_trailers=1)
    plan = replace(solve_incident(incident), stopped=True)
    incident = reopened(updating.take_plan(incident, plan))
    for same in incident, edits.lock_trailers(incident, ["T1"], locked=True):
        assert (check_incident(same).shortfall, check_incident(same).stopped) == (plan.shortfall, True)
    assert plan.shortfall
    for other in moved(incident, "T1", 0), edits.set_options(incident, max_trailers=2):
        assert (check_incident(other).shortfall, check_incident(other).stopped) == ("", False)


def test_the_offer_of_a_fresh_plan_survives_until_a_crew_has_gone_against_it():
    incident = reopened(planned(moved(planned(valley(max_trailers=1)), "T1", 8000)))
    plan = check_incident(edits.change_trailer(incident, "T1", name="Ana"))
    assert (plan.after.people_uncovered, plan.afresh.after.people_uncovered) == (940, 600)
    taken = updating.take_plan(incident, plan.afresh)
    assert (taken.sites[0].id, taken.sites[0].name, check_incident(taken).afresh) == ("T1", "Ana", None)
    assert check_incident(edits.lock_trailers(incident, ["T1"], locked=True)).afresh is None


def test_sites_that_no_crew_can_hold_are_planned_afresh_unless_told_otherwise():
    incident = moved(edits.add_trailer(valley(max_trailers=1), 9, 50.5), "T1", 8000)
    left = [solve_incident(incident, afresh=afresh).after.people_uncovered for afresh in (None, False)]
    assert left == [600, 940]
    assert solve_incident(issued(incident)).after.people_uncovered == 940


@pytest.mark.parametrize(("most", "target"), [(1, None), (None, 0.9)])
def test_over_terrain_solving_and_checking_have_one_aim(most, target):
    incident = Incident(scenario=hilly(), options=Options(effort="quick", max_trailers=most))
    plan = solve_incident(incident)
    checked = check_incident(updating.take_plan(incident, plan))
    assert (plan.target, checked.target, checked.meets_aim) == (target, target, True)
    assert account(checked).headline == account(plan).headline


def test_a_plan_is_judged_against_the_trailers_now_at_hand():
    incident = edits.set_options(planned(valley(max_trailers=4)), max_trailers=2)
    assert account(check_incident(incident)).headline.endswith("with more trailers than you have")


def with_causes(incident, columns, **equipment):
    return edits.set_scenario(incident, stations=replace(incident.scenario.stations, **columns), **equipment)


@pytest.mark.parametrize(
    ("columns", "equipment", "left"),
    [
        ({"causes": ["power", "backhaul"], "fed_by": ["", "S0"]}, {"generators": 1}, {"generators": 0}),
        ({"up": [1, 0], "hours_left": [2, np.nan]}, {"generators": 2, "ahead_h": 12}, {"generators": 1}),
        ({"causes": ["backhaul", ""], "fed_by": ["S1", ""]}, {"satellites": 1}, {"satellites": 0}),
    ],
    ids=["a hub's generator", "a battery that runs out", "a terminal"],
)
def test_a_delivered_generator_or_terminal_keeps_its_stations_up_and_takes_no_crew(columns, equipment, left):
    incident = issued(replace(with_causes(valley(repairs=1), columns, **equipment), repairs=(0,)))
    before = check_incident(incident)
    done = edits.finish_repair(incident, 0)
    after = check_incident(done)
    assert before.after.people_uncovered == after.before.people_uncovered <= 600
    assert (after.share_restored, after.limits.repairs, after.draft) == (before.share_restored, 1, False)
    assert {name: getattr(done.scenario, name) for name in left} == left


def test_a_finished_repair_that_hangs_on_a_trailers_link_goes_dark_with_it():
    incident = with_causes(valley(repairs=1), {"causes": ["backhaul", ""]}, satellites=1, link_range_m=5000)
    trailer = HERE.sites([(-4000, 0)], id="T1", backhaul="satellite")
    done = edits.finish_repair(issued(replace(incident, sites=trailer, repairs=(0,))), 0)
    plan = check_incident(done)
    assert (plan.repairs[0].done, plan.after.people_uncovered, plan.limits.repairs, plan.draft) == (True, 300, 1, False)
    rested = check_incident(updating.new_shift(done))
    assert (rested.limits.repairs, rested.draft) == (2, False)
    lost = edits.set_scenario(edits.count_as_lost(done, "T1"), satellites=0)
    assert check_incident(lost).after.people_uncovered == 1000


def test_a_crew_is_told_when_an_alternate_that_it_holds_is_in_danger_or_has_another_route():
    yards = HERE.zones(*shapely.points([(-1500, 0), (-500, 0)]))
    first = issued(replace(placed(town(allowed=yards), (-1500, 0)), options=Options(alternates=1)))
    assert (len(first.issued.trailers[0].alternates), told(first)) == (1, {})
    for spoilt in closed(first, -1000), edits.set_scenario(first, no_parking=HERE.zones(disc(100, -500))):
        assert told(spoilt) == {"T1": "same site, new alternates"}
        assert told(edits.lock_trailers(spoilt, ["T1"], locked=True)) == {}


def test_planning_again_keeps_a_repair_crew_on_its_way_and_withdraws_a_type_that_is_gone():
    incident = issued(replace(valley(max_trailers=0, repairs=1), repairs=(1,)))
    plan = solve_incident(replace(incident, sites=HERE.sites([(0, 0)], id="T1", trailer_type="sold")))
    assert (plan.repaired, plan.sites, plan.afresh.repaired) == ((1,), (), (0,))

    taken = updating.take_plan(incident, plan)
    assert check_incident(taken).afresh.repaired == (0,)
    assert check_incident(edits.finish_repair(taken, 1)).afresh is None


def test_a_plan_that_repairs_a_destroyed_station_is_not_issued():
    with pytest.raises(InputError, match="where they may not go: S0"):
        issued(replace(edits.mark_destroyed(valley(), [0]), repairs=(0,)))


def test_a_short_move_is_told_and_a_stations_corrected_position_is_not():
    first = issued(replace(placed(valley().scenario, (0, 0)), repairs=(0,)))
    stations = replace(first.scenario.stations, lonlat=first.scenario.stations.lonlat + 0.0002)
    assert told(moved(edits.set_scenario(first, stations=stations), "T1", 30)) == {"T1": "moves 30 m"}
