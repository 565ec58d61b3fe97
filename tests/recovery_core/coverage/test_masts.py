"""A mast's radio is fixed at its rated height, whatever height it then has."""

from dataclasses import fields

import numpy as np
import pytest
import shapely

from recovery_core import Incident, Site, TrailerType, check, survey
from recovery_core.coverage.masts import MastType, masts_of, station_masts, trailer_kinds
from recovery_core.coverage.terrain.landscape import Setting, landscape_of
from recovery_core.coverage.terrain.level import level_range_m
from recovery_core.coverage.terrain.signal import Signal, spare_db
from recovery_core.incident import decode_incident, encode_incident
from recovery_core.incident.migrations import VERSION
from tests.hills import edited, hilly, level, margins_db
from tests.scenarios import HERE, disc, square


def test_a_type_takes_what_it_leaves_out_from_the_scenario():
    fleet = (
        TrailerType("own", 1, 3000, 20, rated_height_m=10, link_range_m=0, satellite=True, capacity=500),
        TrailerType("bare", 1, 2000),
    )
    scenario = HERE.scenario(fleet=fleet, tolerance_m=25, trailer_height_m=12, link_range_m=8000)
    assert trailer_kinds(scenario) == {
        "own": MastType(2975, 20, 10, capacity=500, has_terminal=True),
        "bare": MastType(1975, 12, 12, link_range_m=8000),
    }
    assert [kind.rated_height_m for kind in trailer_kinds(edited(scenario, rated_height_m=9)).values()] == [10, 9]
    raised = masts_of(scenario, [Site(9, 50, trailer_type="bare", height_m=30)])
    assert raised.types == [MastType(1975, 30, 12, link_range_m=8000)]


def test_a_station_s_radius_holds_at_its_own_height_only_if_both_are_its_own():
    scenario = HERE.scenario(down=[(0, 0)] * 4, radii=[np.nan, 900, 900, np.nan], station_height_m=35)
    scenario = edited(scenario, stations=edited(scenario.stations, height_m=[70, 70, np.nan, np.nan]))
    radios = [(3000, 70, 35), (900, 70, 70), (900, 35, 35), (3000, 35, 35)]
    assert [kind[:3] for kind in station_masts(scenario).types] == radios


@pytest.mark.parametrize("up_to_date", [True, False])
def test_an_incident_of_format_2_keeps_each_station_s_radio(up_to_date):
    scenario = hilly()
    incident = Incident(scenario=edited(scenario, stations=edited(scenario.stations, height_m=[70.0])))
    stored = encode_incident(edited(incident, planned_for=incident.inputs_digest if up_to_date else "other"))
    opened = decode_incident(stored.replace(f'"version": {VERSION}'.encode(), b'"version": 2'), "old")
    assert station_masts(opened.scenario).types[0][:3] == (800, 70, 70)
    assert opened.out_of_date != up_to_date
    assert station_masts(decode_incident(stored, "new").scenario).types[0][:3] == (800, 70, 30)


def test_the_same_radio_covers_more_from_a_taller_mast_as_far_as_its_level_range():
    scenario = survey(hilly(level, square(3500), trailer_radius_m=1500))
    for height_m in 8, 15, 30, 200:
        (trailer,) = check(scenario, HERE.sites([(0, 0)], height_m=height_m)).trailers
        range_km = level_range_m(MastType(1500, height_m, 15), 800) / 1000
        assert trailer.adds_km2 == pytest.approx(np.pi * range_km**2, rel=0.01)
        # Two rays: the range goes as the root of the height.
        assert range_km == pytest.approx(min(1.5 * (height_m / 15) ** 0.5, 3), rel=0.07)


@pytest.mark.parametrize(
    ("given", "warned"),
    [
        ({}, False),
        ({"trailer_height_m": 40}, True),
        ({"trailer_height_m": 40, "rated_height_m": 15}, False),
        ({"fleet": [TrailerType("short", 1, 800, 15), TrailerType("tall", 1, 800, 40)]}, True),
        ({"fleet": [TrailerType("short", 1, 800, 15), TrailerType("tall", 1, 900, 40)]}, False),
        ({"fleet": [TrailerType("short", 1, 800, 15), TrailerType("tall", 1, 800, 40, rated_height_m=15)]}, False),
    ],
)
def test_a_notice_says_when_a_height_sets_the_radio(given, warned):
    assert any("--rated-height" in notice for notice in survey(hilly(area=square(300), **given)).notices) == warned


def test_a_taller_type_puts_no_more_ground_out_of_reach():
    short, tall = TrailerType("short", 1, 800, 15), TrailerType("tall", 1, 800, 200)
    scenario = hilly(level, allowed=HERE.zones(shapely.Point(0, 0)), fleet=[short])
    alone, both = (check(edited(scenario, fleet=fleet), []).out_of_reach_km2 for fleet in ([short], [short, tall]))
    assert both <= alone == pytest.approx(9 - np.pi * 0.64, rel=0.01)


def test_ground_that_the_plan_covers_is_not_out_of_reach_and_no_count_meets_a_hopeless_target():
    scenario = survey(
        HERE.scenario(disc(3000), radii=[2000], trailer_radius_m=1000, allowed=HERE.zones(shapely.Point(0, 0)))
    )
    assert check(scenario, []).out_of_reach_km2 == pytest.approx(8 * np.pi, rel=0.01)
    assert check(scenario, [], repairs=[0]).out_of_reach_km2 == pytest.approx(5 * np.pi, rel=0.01)
    assert [check(scenario, [], target=target).lower_bound for target in (0.1, 0.12, 1)] == [1, 0, 0]


def test_the_loss_to_any_point_is_that_along_its_geodesic():
    scenario = hilly()
    masts = masts_of(scenario, HERE.sites([(4000, 4000)]))
    points = HERE.lonlat(4000 + np.random.default_rng(0).uniform(-1500, 1500, (40, 2)))
    expected = margins_db(scenario.terrain.grids[0], masts.lonlat[0], points, 800, 15)
    assert 0 < np.isinf(expected).sum() < 20
    assert spare_db(scenario, masts, points)[0] == pytest.approx(expected, abs=0.01)
    beyond = Signal(scenario, masts.lonlat[0], masts.types[0]).losses_db(HERE.lonlat([(0, 0), (9000, 0)]))
    assert np.isnan(beyond).tolist() == [False, True]


def test_a_landscape_is_kept_until_anything_that_it_is_made_from_changes():
    scenario = hilly(area=square(300))
    same = edited(
        scenario, link_range_m=5000, marked_up={0}, trailer_height_m=20, area=[edited(scenario.area[0], name="New")]
    )
    assert landscape_of(same) is landscape_of(scenario)
    changes = [
        {"stations": HERE.stations(down=[(5, 0)])},
        {"station_rated_height_m": 20},
        {"area": HERE.zones(square(400))},
        {"people": HERE.people([shapely.Point(0, 0)], [1])},
        {"frequency_mhz": 700},
        {"error_db": 9},
        {"trailer_radius_m": 900},
        {"tolerance_m": 10},
        {"fleet": [TrailerType("wide", 1, 800), TrailerType("narrow", 1, 500)]},
    ]
    for change, field in zip(changes, [field for field in fields(Setting) if field.compare], strict=True):
        assert getattr(Setting.of(edited(scenario, **change)), field.name) != getattr(Setting.of(scenario), field.name)


def test_over_terrain_too_ground_that_a_repair_covers_is_not_out_of_reach():
    scenario = hilly(level, station_radius_m=1200, allowed=HERE.zones(shapely.Point(0, 0)))
    plan = check(scenario, [], repairs=[0])
    assert plan.out_of_reach_km2 == pytest.approx(9 - np.pi * 1.2**2, rel=0.01)
    assert sum(part.area_km2 for part in plan.remainders) == pytest.approx(plan.after.uncovered_km2)
