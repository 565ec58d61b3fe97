"""Logs are invented with the judge of `tests.hills`, which shares only the loss formula with the product."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from recovery_core import InputError, check
from recovery_core.calibration import fitting
from recovery_core.calibration.calibrating import calibrate
from recovery_core.calibration.taking import with_fitted_radii
from recovery_core.notices import worded
from recovery_core.scenario import SignalLog, TrailerType
from recovery_core.wording.account import account
from recovery_core.wording.assumptions import assumptions
from recovery_core.wording.sites import job_facts
from tests.hills import grid, hilly, level, margins_db, rolling
from tests.scenarios import HERE

USABLE, FLOOR = -105, -118
WEST, EAST, NORTH = (-2000, 0), (2000, 0), (0, 2500)
XY = np.random.default_rng(0).uniform(-3500, 3500, (700, 2))


@cache
def spare_db(mast, radius_m, height_m=30, heights=rolling):
    """A mast's margin at every place, however far. Twice the radius is where the judge stops, so it gets a wide one."""
    ground = grid(heights)
    far = margins_db(ground, HERE.lonlat(mast)[0], HERE.lonlat(XY), 9000, height_m)
    flat = [margins_db(grid(level), HERE.lonlat((0, 0))[0], HERE.lonlat((radius_m, 0)), 9000, height_m)]
    return far - flat[0]


def log_of(*margins, noise_db=6, silence=True, kept=slice(None), seed=1):
    dbm = USABLE + np.max(margins, axis=0) + np.random.default_rng(seed).normal(0, noise_db, len(XY))
    heard = dbm >= FLOOR
    rows = np.arange(len(XY))[kept]
    rows = rows if silence else rows[heard[rows]]
    levels = np.where(heard, dbm, np.nan)
    return SignalLog(
        lonlat=HERE.lonlat(XY[rows]), level_dbm=levels[rows], heard=heard[rows], silent=~heard[rows], name="drive.csv"
    )


def job(up=(WEST, EAST), **fields):
    return hilly(up=up, **fields)


def kinds(calibration):
    return [notice.kind for notice in calibration.notices]


@pytest.mark.parametrize("silence", [True, False])
@pytest.mark.parametrize("given_m", [500, 9000])
def test_the_radius_and_the_error_are_found_again(silence, given_m):
    log = log_of(spare_db(WEST, 2500), spare_db(EAST, 2500), silence=silence)
    found = calibrate(job(station_radius_m=given_m), [log], USABLE)
    (fit,) = found.fits
    assert fit.low_m < 2500 < fit.high_m < 1.3 * fit.low_m
    assert (found.error_db, found.trailer_radius_m, fit.given_m) == (pytest.approx(6, abs=0.7), None, given_m)
    assert found.error_db < found.distance_error_db
    assert 0.75 < found.right_share < 0.97
    assert kinds(found) == ([] if silence else ["no_silence"])


def test_a_plain_mean_would_have_been_too_hopeful():
    margins = np.maximum(spare_db(WEST, 1500), spare_db(EAST, 1500))
    log = log_of(margins, noise_db=10)
    assert np.nanmean(log.level_dbm - USABLE - margins) > 2.5
    assert calibrate(job(), [log], USABLE).station_radius_m == pytest.approx(1500, rel=0.1)


def test_stations_and_each_type_of_trailer_are_fitted_apart():
    fleet = TrailerType("large", 1, 900), TrailerType("small", 2, 900)
    sites = [
        *HERE.sites([EAST], locked=True, trailer_type="large"),
        *HERE.sites([NORTH], locked=True, trailer_type="small"),
        *HERE.sites([(0, -2000)], trailer_type="small"),
    ]
    log = log_of(spare_db(WEST, 2500), spare_db(EAST, 4000, 15), spare_db(NORTH, 2000, 15), noise_db=3)
    scenario = job([WEST], fleet=fleet, tolerance_m=100)
    found = calibrate(scenario, [log], USABLE, sites)
    radii = {fit.trailer_type: fit.radius_m for fit in found.fits}
    assert radii == pytest.approx({None: 2500, "large": 4000, "small": 2000}, rel=0.07)
    assert kinds(found) == ["not_deployed"]
    assert [fit.given_m for fit in found.fits] == [800, 900, 900]
    taken = with_fitted_radii(scenario, found)
    assert [taken.station_radius_m, *(kind.radius_m for kind in taken.fleet)] == list(radii.values())
    plan = check(replace(taken, terrain=None), sites[:1])
    assert (
        f"measured at {found.fits[1].places} places" in dict(job_facts(plan, plan.trailers[0], miles=False))["Radius"]
    )


@pytest.mark.parametrize("silence", [True, False])
def test_a_station_that_is_listed_as_up_but_dead_is_named_and_does_not_bend_the_fit(silence):
    log = log_of(spare_db(WEST, 5000), spare_db(EAST, 5000), silence=silence)
    found = calibrate(job([WEST, EAST, NORTH]), [log], USABLE)
    assert found.unheard == ("S2",)
    assert found.station_radius_m == pytest.approx(5000, rel=0.1)


def test_signal_where_the_map_has_none_is_pointed_out():
    log = log_of(spare_db(WEST, 2500), spare_db(EAST, 2500), spare_db(NORTH, 1500))
    found = calibrate(job(), [log], USABLE)
    assert "unmapped_signal" in kinds(found)
    assert found.station_radius_m == pytest.approx(2500, rel=0.15)


def test_without_terrain_the_fit_is_over_level_ground_and_says_so():
    scenario = job([WEST], terrain=None)
    found = calibrate(scenario, [log_of(spare_db(WEST, 2500, heights=level))], USABLE)
    assert (found.station_radius_m, kinds(found)) == (pytest.approx(2500, rel=0.05), ["level_ground"])
    assert with_fitted_radii(scenario, found).error_db is None


def test_hills_that_explain_nothing_are_said_to():
    found = calibrate(job([WEST]), [log_of(spare_db(WEST, 4000, heights=level))], USABLE)
    assert "no_better_than_distance" in kinds(found)


def test_places_that_all_lie_near_the_mast_get_a_warning_in_the_planners_units():
    near = np.hypot(*(XY - WEST).T) < 1200
    found = calibrate(job([WEST], terrain=None), [log_of(spare_db(WEST, 5000, heights=level), kept=near)], USABLE)
    (warning,) = [notice for notice in found.notices if notice.kind == "near_the_mast"]
    assert " km" in warning
    assert " km" not in worded(warning, miles=True)


def test_two_logs_of_the_same_roads_are_averaged():
    margins = spare_db(WEST, 5000, heights=level)
    found = calibrate(job([WEST], terrain=None), [log_of(margins), log_of(margins, seed=2)], USABLE)
    assert len(found.lonlat) <= len(XY)
    assert found.error_db == pytest.approx(6 / np.sqrt(2), abs=0.5)


@pytest.mark.parametrize(
    ("scenario", "kept", "usable", "cause"),
    [
        (job(), slice(15), USABLE, "drive.csv has a clear signal at only . distinct places"),
        (job([]), slice(None), USABLE, "no mast to measure"),
        (job([(90_000, 0)], terrain=None), slice(None), USABLE, "same place"),
        (job(), slice(None), 105, "usable signal is 105 dBm"),
    ],
)
def test_what_cannot_be_fitted_is_refused(scenario, kept, usable, cause):
    with pytest.raises(InputError, match=cause):
        calibrate(scenario, [log_of(spare_db(WEST, 2500), kept=kept)], usable)


def test_the_measured_error_sets_the_margin_and_the_sheets_say_so_while_the_radius_stands():
    scenario = job()
    found = calibrate(scenario, [log_of(spare_db(WEST, 2500), spare_db(EAST, 2500), noise_db=10)], USABLE)
    taken = with_fitted_radii(scenario, found)
    plan, assumed = check(taken, []), check(replace(taken, error_db=None), [])
    assert plan.prediction.margin_db == round(found.error_db, 1)
    assert plan.prediction.marginal.area > 1.2 * assumed.prediction.marginal.area
    assert plan.prediction.share_stronger > assumed.prediction.share_stronger
    assert account(plan).firmness.endswith("That is the error that was measured.")
    assert dict(assumptions(plan, miles=False))["Station radius"].endswith(f"measured at {found.fits[0].places} places")
    retyped = check(replace(taken, station_radius_m=800), [])
    assert dict(assumptions(retyped, miles=False))["Station radius"] == "800 m"


def test_the_slopes_of_the_likelihood_are_right():
    observed = fitting.Observed(np.array([-90, np.nan, -110, -60.0]), np.array([False, False, True, True]), -115)
    heard = np.isfinite(observed.level_dbm)
    mean = np.array([-95, -110, -120, -100.0])

    def total(unknowns):
        return fitting._log_likelihood(observed, heard, unknowns[:-1], unknowns[-1])[0].sum()

    _, by_mean, by_error = fitting._log_likelihood(observed, heard, mean, 7)
    np.testing.assert_allclose([*by_mean, by_error.sum()], approx_fprime(np.append(mean, 7), total, 1e-6), atol=1e-5)
