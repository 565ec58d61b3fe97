import dataclasses

import numpy as np
import pytest
import shapely

from recovery_core import InputError, Zone, station_status, survey
from tests.scenarios import HERE, Place, disc, square


def test_the_default_area_is_the_land_that_all_stations_covered():
    found = survey(HERE.scenario(up=[(20_000, 0)], down=[(0, 0)], radii=[4000, np.nan]))
    assert found.before.uncovered_km2 == pytest.approx(np.pi * 9, rel=1e-3)
    assert found.before.share == pytest.approx(16 / 25, abs=1e-3)
    assert (found.before.pieces, found.before.holes) == (1, 0)
    assert found.area.is_empty


def test_only_discs_that_touch_the_area_count_as_pieces():
    assert survey(HERE.scenario(square(1000), up=[(0, 0), (30_000, 0)])).before.pieces == 1


def test_a_gap_across_the_180th_meridian_is_cut_there():
    gap = survey(Place(179.99, -16.8).scenario(square(5000))).gap
    assert (gap.bounds[0], gap.bounds[2], len(gap.geoms)) == (-180, 180, 2)
    assert gap.area < 0.01


def test_edges_are_straight_in_degrees():
    scenario = dataclasses.replace(Place(10, 70).scenario(), area=(Zone(shapely.box(8, 69.99, 12, 70.01)),))
    band = 4 * 38.187 * 0.02 * 111.562  # kilometres in a degree at 70°, east and north
    assert survey(scenario).before.uncovered_km2 == pytest.approx(band, rel=1e-3)
    assert survey(scenario).gap.bounds == pytest.approx((8, 69.99, 12, 70.01), abs=1e-6)


def test_status_follows_outage_zones_circles_and_marks():
    up = [(0, 0), (100, 0), (5000, 990), (5000, 1010), (9000, 0)]
    outages = HERE.zones(square(500)) + HERE.zones(shapely.Point(5000, 0), buffer_m=1000)
    scenario = HERE.scenario(up=up, down=[], outages=outages, marked_up=frozenset({1}), marked_down=frozenset({4}))
    assert station_status(scenario).tolist() == [False, True, False, True, False]


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (HERE.scenario(up=[(0, 0)], down=[]), "No station is down"),
        (HERE.scenario(up=[(0, 0)], down=[], outages=HERE.zones(disc(9, 500))), "No station is inside the outage"),
        (HERE.scenario(disc(500, 40_000)), "No station, up or down, reaches the area"),
        (HERE.scenario(people=HERE.people(shapely.points([(0, 0), (9000, 0)]), [5, 7])), "7 of 12 people are outside"),
    ],
)
def test_oddities_get_a_notice(scenario, words):
    assert any(words in notice for notice in survey(scenario).notices)


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (HERE.scenario(disc(500, 900_000)), r"900 km from the nearest station \(S0\)"),
        (Place(-30, 40).scenario(), "No station covers any land"),
        (HERE.scenario(shapely.Point(0, 0)), "no ground in it"),
        (dataclasses.replace(HERE.scenario(), area=(Zone(shapely.box(-60, 0, 60, 60)),)), "Give a smaller area"),
    ],
)
def test_a_job_in_the_wrong_place_is_refused(scenario, words):
    with pytest.raises(InputError, match=words):
        survey(scenario)
