"""Backhaul, causes and batteries, through `check`. Every radius is 1 km, and every disc is whole."""

import math
from functools import partial

import numpy as np
import pytest
import shapely

import recovery_core
from recovery_core import (
    Feed,
    Gateway,
    InputError,
    Options,
    PriorityPlace,
    TrailerType,
    coverage_complex,
    read_sites,
    station_status,
    survey,
    write_plan,
)
from recovery_core.notices import worded
from recovery_core.readers.terrain.extent import needed_bounds
from recovery_core.wording.account import account
from tests.hills import edited, hilly, wall
from tests.scenarios import HERE

# With a target, no time goes on proving the fewest trailers for the whole strip.
check = partial(recovery_core.check, target=0.001)
DISC_KM2 = pytest.approx(math.pi, rel=1e-3)
STRIP = shapely.box(-2000, -2000, 26_000, 6000)


def job(*, down=(), causes=(), fed_by=(), hours=(), villages=None, **fields):
    """A working station S0 at the west end of a strip, and failed ones along its north side."""
    people = villages and HERE.people([shapely.Point(xy) for xy in villages], list(villages.values()))
    radii = {"station_radius_m": 1000, "trailer_radius_m": 1000, "people": people}
    scenario = HERE.scenario(STRIP, up=[(0, 0)], down=[(x, 4000) for x in down], **radii | fields)
    stations = edited(scenario.stations, causes=causes, fed_by=fed_by, hours_left=np.array(hours, float))
    return edited(scenario, stations=stations)


def sites(*east_m, **fields):
    return [edited(site, id=f"T{row}", **fields) for row, site in enumerate(HERE.sites([(x, 0) for x in east_m]), 1)]


def fed(plan):
    return {getattr(mast, "site", mast).id: (mast.backhaul, mast.backhaul_from, mast.hops) for mast in plan.masts}


def remainders(plan):
    assert sum(part.area_km2 for part in plan.remainders) == pytest.approx(plan.after.uncovered_km2)
    return {part.cause: part for part in plan.remainders}


def test_with_nothing_given_backhaul_is_assumed_and_the_plan_says_so():
    plan = check(job(), sites(20_000, backhaul="link", backhaul_from="S9"))
    assert (fed(plan), plan.off_air, plan.sites[0].backhaul) == ({"T1": (None, None, None)}, (), "")
    assert account(plan).backhaul.startswith("Backhaul is assumed")


def test_a_mast_with_no_backhaul_covers_nothing_and_goes_after_its_feeder():
    plan = check(job(link_range_m=5000, max_hops=2, villages={(12_000, 0): 70}), sites(8000, 4000, 12_000))
    assert fed(plan) == {"T2": ("link", "S0", 1), "T1": ("link", "T2", 2), "T3": ("none", None, None)}
    assert [(t.site.id, t.adds_km2) for t in plan.trailers] == [("T2", DISC_KM2), ("T1", DISC_KM2), ("T3", 0)]
    (dark,) = plan.off_air
    assert "more than 2 hops" in dark.off_air
    assert dark.footprint.is_empty
    assert (plan.after.people_uncovered, remainders(plan)["no_backhaul"].people) == (70, 70)
    assert [place.cause for place in plan.places_left] == ["no_backhaul"]
    assert (len(coverage_complex(plan).lonlat), plan.after.pieces) == (3, 3)
    assert [(feeder.id, feeder.feeds) for feeder in plan.feeders] == [("S0", ("T2", "T1")), ("T2", ("T1",))]


def test_a_mast_off_air_makes_the_plan_incomplete_though_its_target_is_met():
    plan = check(job(link_range_m=5000), sites(4000, 20_000))
    assert (plan.target_met, plan.complete, plan.meets_aim) == (True, False, False)
    told = account(plan, miles=True)
    assert told.headline.startswith("1 mast off air")
    assert "T2 is off air: no mast that is on air is within link range (3.11 mi)" in told.alerts[0]


def test_too_few_terminals_go_where_they_serve_most_together():
    villages = {(10_000, 0): 500, (20_000, 0): 200}
    plan = check(job(satellites=2, villages=villages), sites(10_000, 10_100, 20_000))
    assert (plan.after.people_uncovered, len(plan.off_air)) == (0, 1)
    given = check(job(satellites=1, villages=villages, given_terminals=["T3"]), sites(10_000, 10_100, 20_000))
    assert given.after.people_uncovered == 500


def test_a_gateway_and_a_type_s_own_terminal_start_chains():
    fleet = (
        TrailerType("sat", 1, 1000, satellite=True, link_range_m=3000),
        TrailerType("mw", 2, 1000, link_range_m=6000),
    )
    placed = [
        edited(site, trailer_type=kind)
        for site, kind in zip(sites(10_000, 12_500, 19_000), ["sat", "mw", "mw"], strict=True)
    ]
    plan = check(job(fleet=fleet, gateways=[Gateway(*HERE.lonlat([(24_000, 0)])[0])]), placed)
    assert fed(plan) == {"T1": ("satellite", None, 0), "T2": ("link", "T1", 1), "T3": ("link", "Gateway 1", 1)}
    assert [link.to_kind for link in plan.links] == ["trailer", "gateway"]
    assert not plan.trailers[0].takes_terminal


def test_the_backhaul_that_a_plan_gives_is_taken_and_not_bettered():
    scenario = job(link_range_m=7000, satellites=1)
    first, second = sites(3000, 6000)
    chained = [edited(first, backhaul="satellite"), edited(second, backhaul="link", backhaul_from="T1")]
    assert fed(check(scenario, [first, second])) == {"T1": ("link", "S0", 1), "T2": ("link", "S0", 1)}
    assert fed(check(scenario, chained)) == {"T1": ("satellite", None, 0), "T2": ("link", "T1", 1)}
    assert "T1 is off air" in check(edited(scenario, satellites=0), chained).trailers[1].off_air
    mended = check(edited(scenario, satellites=0), chained, relink=True)
    assert fed(mended) == {"T1": ("link", "S0", 1), "T2": ("link", "T1", 2)}


def test_ground_that_no_chain_can_reach_lacks_only_backhaul():
    scenario = job(link_range_m=4000, max_hops=2, villages={(7000, 0): 10, (20_000, 0): 30})
    scenario = edited(scenario, priorities=[PriorityPlace(*xy) for xy in HERE.lonlat([(7000, 0), (20_000, 0)])])
    plan = check(scenario, [])
    assert [place.cause for place in plan.priorities] == ["more_trailers", "no_backhaul"]
    parts = remainders(plan)
    assert (parts["more_trailers"].people, parts["no_backhaul"].people) == (10, 30)
    assert parts["no_backhaul"].area_km2 == pytest.approx(8 * 17.5, rel=0.05)
    assert "no_backhaul" not in remainders(check(edited(scenario, satellites=1), []))
    assert remainders(check(edited(scenario, satellites=1), sites(24_000)))["no_backhaul"].people == 0


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"link_range_m": 0}, "none has a link radio"),
        ({"link_range_m": 8000, "marked_down": {0}}, "no station on air and no gateway is within link range (8 km)"),
        ({"link_range_m": 8000, "tree_height_m": 60, "allowed": HERE.zones(shapely.Point(3000, 0))}, "a clear link"),
    ],
)
def test_a_job_in_which_nothing_can_be_on_air_says_why(fields, said):
    (notice,) = [own for own in survey(job(**fields)).notices if own.kind == "nothing_on_air"]
    assert said in notice
    assert "nothing_on_air" not in [own.kind for own in survey(job(**fields, satellites=1)).notices]


def test_a_ridge_blocks_a_link_and_a_taller_mast_or_a_relay_clears_it():
    scenario = hilly(wall, up=[(-1000, 0)], down=[], link_range_m=3000, max_hops=2)
    (dark,) = check(scenario, sites(1400)).trailers
    more_m = math.ceil(dark.blocked_link.raise_m)
    assert f"its link to S0 is blocked ({more_m} m more mast would clear it)" in worded(dark.off_air)
    assert dark.elevation_m == 200
    raised = check(scenario, sites(1400, height_m=15 + more_m))
    assert raised.links[0].thin
    assert "A link clears the ground by very little, so check its path: T1." in account(raised).cautions
    assert fed(check(scenario, sites(1400, 520)))["T1"] == ("link", "T2", 2)
    (below,) = check(edited(scenario, satellites=1), sites(800)).trailers
    assert (below.high_horizon, below.horizon_bearing_deg) == (True, pytest.approx(270, abs=15))


def test_ground_behind_a_ridge_lacks_only_backhaul_if_no_relay_is_allowed():
    scenario = hilly(wall, up=[(-1000, 0)], down=[], link_range_m=3000, max_hops=1)
    scenario = edited(scenario, forbidden=HERE.zones(shapely.box(200, -4000, 800, 4000)))
    assert remainders(check(scenario, []))["no_backhaul"].area_km2 == pytest.approx(3, rel=0.15)


def test_a_station_that_could_feed_the_job_from_beyond_the_terrain_is_named():
    scenario = hilly(up=[(7000, 0)], link_range_m=8000, satellites=1)
    assert any("beyond the terrain: S0" in notice for notice in survey(scenario).notices)


@pytest.mark.parametrize(
    ("cause", "equipment", "remedy", "backhaul"),
    [
        ("power", {}, "crew", None),
        ("power", {"generators": 1}, "generator", None),
        ("", {"generators": 1, "satellites": 1}, "crew", None),
        ("power + damage", {"generators": 1}, "generator + crew", None),
        ("backhaul", {"generators": 1}, "crew", None),
        ("backhaul", {"satellites": 1}, "satellite", "satellite"),
        ("backhaul", {"satellites": 1, "link_range_m": 8000}, "crew", "link"),
        ("power + backhaul", {"generators": 1, "satellites": 1}, "generator + satellite", "satellite"),
        ("backhaul + damage", {"satellites": 1}, "satellite + crew", "satellite"),
    ],
)
def test_each_cause_takes_its_remedy(cause, equipment, remedy, backhaul):
    (repair,) = check(job(down=[4000], causes=["", cause], **equipment), [], repairs=[1]).repairs
    assert (repair.cause, repair.remedy, repair.backhaul) == (cause or "damage", remedy, backhaul)
    assert repair.adds_km2 == DISC_KM2


def test_repairs_beyond_the_generators_are_off_air():
    scenario = job(
        down=[4000, 8000], causes=["", "power", "power"], generators=1, villages={(8000, 4000): 9, (4000, 4000): 2}
    )
    plan = check(scenario, [], repairs=[1, 2])
    assert [(repair.id, repair.off_air) for repair in plan.repairs] == [
        ("S2", None),
        ("S1", "no generator is left for it"),
    ]
    assert "no_backhaul" not in remainders(plan)


def test_generators_and_hours_ahead_that_can_do_nothing_get_a_notice():
    def kinds(**columns):
        return {notice.kind for notice in survey(job(down=[4000], generators=2, ahead_h=12, **columns)).notices}

    assert kinds() - kinds(hours=[3, np.nan]) == {"generators_unused", "ahead_unused"}


def test_with_no_crew_a_station_takes_the_terminal():
    scenario = job(down=[4000], causes=["", "backhaul"], satellites=1, link_range_m=8000)
    assert check(scenario, [], repairs=[1], options=Options(repairs=0)).repairs[0].remedy == "satellite"
    assert check(scenario, [], repairs=[1], feeds=[Feed("S1", "satellite")]).repairs[0].remedy == "satellite"


HUBS = {
    "down": [8000, 12_000, 16_000, 20_000],
    "causes": ["", "power", "backhaul", "", "damage"],
    "fed_by": ["", "", "S1", "S2", "S1"],
    "marked_up": {3},
}


def test_hubs_count_only_once_equipment_or_hours_ahead_are_given():
    assert station_status(job(**HUBS)).tolist() == [True, False, False, True, False]
    for given in {"generators": 0}, {"satellites": 0}, {"ahead_h": 0}:
        assert station_status(job(**HUBS, **given)).tolist() == [True, False, False, False, False]


def test_stations_come_back_with_their_hub_and_feed_links_in_turn():
    plan = check(job(**HUBS, generators=1, link_range_m=4500), sites(16_000), repairs=[4, 1, 2])
    hub, behind = plan.repairs
    assert (hub.id, hub.number, [station.id for station in hub.brings_back]) == ("S1", 1, ["S2", "S3"])
    assert hub.adds_km2 / 3 == DISC_KM2
    assert (behind.id, behind.remedy, behind.backhaul_from) == ("S4", "crew", "S1")
    assert fed(plan)["T1"] == ("link", "S3", 1)
    assert plan.before.uncovered_km2 - plan.after.uncovered_km2 == pytest.approx(sum(m.adds_km2 for m in plan.masts))


def test_a_repair_behind_a_dark_hub_is_off_air_unless_it_gets_backhaul():
    assert check(job(**HUBS, generators=1), [], repairs=[4]).repairs[0].off_air == "its hub, S1, is off air"
    (repair,) = check(job(**HUBS, satellites=1), [], repairs=[2]).repairs
    assert (repair.remedy, [station.id for station in repair.brings_back]) == ("satellite", ["S3"])


def test_a_station_cut_off_from_a_working_hub_does_not_come_back_by_itself():
    scenario = job(down=[4000], causes=["", "backhaul"], fed_by=["", "S0"], hours=[2, np.nan], ahead_h=5, generators=1)
    (repair,) = check(scenario, [], repairs=[0]).repairs
    assert (repair.cause, repair.remedy, repair.brings_back) == ("power", "generator", ())


def on_battery(**fields):
    villages = {(0, 0): 1, (8000, 4000): 20, (12_000, 4000): 300, (16_000, 4000): 4000, (4000, 0): 50_000}
    columns = {"fed_by": ["", "", "S1", ""], "hours": [18, 12, 30, 25], "marked_up": {1, 2, 3}}
    return job(down=[8000, 12_000, 16_000], villages=villages, **columns | fields)


def test_the_outlook_lists_the_stations_as_they_run_out_with_what_each_takes():
    outlook = survey(on_battery()).outlook
    assert [moment.people for moment in outlook.moments] == [50_000, 50_320, 50_321]
    assert [(own.id, own.people, own.takes) for own in outlook.stations] == [
        ("S1", 320, ("S2",)),
        ("S0", 1, ()),
        ("S3", 4000, ()),
    ]
    for moment in outlook.moments:
        then = survey(on_battery(ahead_h=moment.hours)).before
        assert (moment.people, moment.km2) == pytest.approx((then.people_uncovered, then.uncovered_km2))
    assert survey(job()).outlook is None


def test_a_plan_s_outlook_has_its_generators_and_the_links_that_hang_on_a_battery():
    plan = check(on_battery(link_range_m=4500, generators=1, ahead_h=12), sites(4000), repairs=[1])
    assert [moment.people for moment in plan.outlook.moments] == [0, 0, 50_001]
    assert [(own.id, own.takes) for own in plan.outlook.stations] == [("S0", ("T1",)), ("S3", ()), ("S2", ())]
    assert "S0 feeds T1, and a battery takes it off air in 18 h." in account(plan).cautions


@pytest.mark.parametrize("suffix", ["geojson", "csv", "kml", "gpx", "gpkg", "zip"])
def test_every_format_gives_back_the_backhaul(suffix, tmp_path):
    scenario = survey(job(down=[4000], causes=["", "backhaul"], satellites=2, link_range_m=7000))
    first, second = sites(3000, 6000)
    given = [edited(first, backhaul="satellite"), edited(second, backhaul="link", backhaul_from="S1")]
    plan = check(scenario, given, repairs=[1], feeds=[Feed("S1", "link", "T1")])
    write_plan(plan, tmp_path / f"plan.{suffix}")
    reading = read_sites(tmp_path / f"plan.{suffix}")
    again = check(scenario, reading.sites, repairs=[1], feeds=reading.orders.feeds)
    assert fed(again) == fed(plan) == {"T1": ("satellite", None, 0), "S1": ("link", "T1", 1), "T2": ("link", "S1", 2)}
    assert [order.remedy for order in reading.orders.repairs] == ["crew"]


def test_an_unknown_kind_of_backhaul_is_refused_with_its_row(tmp_path):
    (tmp_path / "plan.csv").write_text("lon,lat,backhaul,format_version\n9,50.5,Starlink,1\n9.1,50.5,pigeon,1\n")
    with pytest.raises(InputError, match=r"row 3: .pigeon. in column .backhaul."):
        read_sites(tmp_path / "plan.csv")
    (tmp_path / "yards.csv").write_text("lon,lat,backhaul\n9,50.5,satellite\n9.1,50.5,Telco fibre\n")
    assert [site.backhaul for site in read_sites(tmp_path / "yards.csv").sites] == ["", ""]


def test_the_terrain_that_a_job_needs_reaches_what_could_feed_it():
    def east_m(**fields):
        (bounds,) = needed_bounds(hilly(up=[(9000, 0), (30_000, 0)], **fields))
        return HERE.plane(bounds[2], HERE.latitude)[0]

    gateway = Gateway(*HERE.lonlat([(10_500, 0)])[0])
    reached_m = [east_m(), east_m(link_range_m=8000), east_m(link_range_m=8000, gateways=[gateway])]
    assert reached_m == pytest.approx([3700, 9550, 11_050], abs=250)
