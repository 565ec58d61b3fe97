import numpy as np
import pytest
from scipy.special import fresnel

from recovery_core.coverage.terrain.loss import level_loss, path_loss

HANDSET_M = 1.5
# The Earth's radius times 157 / (157 - 45), the median factor of ITU-R P.1812 at 45 N-units a kilometre.
EFFECTIVE_EARTH_KM = 8930.8


def friis_db(km, ghz):
    return 20 * np.log10(4 * np.pi * km * 1000 * ghz / 0.299792458)


def gorge(steps=100):
    """Two rims, on which a 30 m mast and a handset are level at 2,000 m, and nothing between them."""
    profile = np.zeros(steps + 1)
    profile[[0, -1]] = 2000 - 30, 2000 - HANDSET_M
    return profile


@pytest.mark.parametrize(("km", "ghz"), [(1.0, 0.8), (5.0, 0.8), (12.0, 2.6), (3.0, 0.15)])
def test_a_path_across_a_gorge_loses_what_free_space_does(km, ghz):
    assert path_loss(gorge(), km, 30.0, ghz) == pytest.approx(friis_db(km, ghz), abs=0.06)


# The last figure is the diffraction loss that pycraf 2.1.0 gives (`pathprof.loss_diffraction`): the delta-Bullington
# method of ITU-R P.452-16, which P.1812 shares. It was run for 50% of time, vertical polarisation, ΔN = 45, a handset
# at 1.5 m, and 241 heights on straight lines between the evenly spaced corners.
@pytest.mark.parametrize(
    ("corners", "km", "mast_m", "ghz", "diffraction_db"),
    [
        ([0, 0], 5, 15, 0.8, 16.16),
        ([0, 0], 40, 15, 0.8, 48.13),
        ([0, 0], 25, 30, 0.15, 41.51),
        ([100, 100, 100, 100, 100, 100, 100, 100, 160, 100, 100], 8, 15, 0.8, 34.05),
        ([200, 180, 330, 210, 190, 220, 310, 240, 200], 12, 30, 0.8, 42.71),
        ([50, 50, 50, 72, 50, 50, 50, 50, 50], 10, 15, 0.45, 25.42),
        ([0, 30, 45, 50, 45, 30, 0], 20, 20, 1.8, 46.75),
        ([600, 420, 300, 330, 260, 200, 205], 9, 15, 2.6, 0),
        ([80, 20, 20, 20, 110, 20, 20, 20, 60], 30, 10, 0.1, 21.70),
    ],
)
def test_the_loss_is_what_another_program_gives(corners, km, mast_m, ghz, diffraction_db):
    profile = np.interp(np.linspace(0, 1, 241), np.linspace(0, 1, len(corners)), corners)
    found_db = path_loss(profile, float(km), float(mast_m), ghz)
    # The Recommendation rounds the constant of free space, 92.448 dB, to 92.4.
    assert found_db - friis_db(km, ghz) + 0.048 == pytest.approx(diffraction_db, abs=0.03)


def test_free_space_is_measured_along_the_slope():
    profile = gorge()
    profile[0] += 3000
    assert path_loss(profile, 4.0, 30.0, 0.8) == pytest.approx(friis_db(5, 0.8), abs=0.06)


@pytest.mark.parametrize("above_m", [-8, 0, 10, 40, 150])
@pytest.mark.parametrize("step", [20, 50, 90])
def test_one_knife_edge_loses_what_fresnel_s_integrals_give(above_m, step):
    km = 6.0
    near_m = 1000 * km * step / 100
    far_m = 1000 * km - near_m
    profile = gorge()
    profile[step] = 2000 + above_m - near_m * far_m / (2000 * EFFECTIVE_EARTH_KM)
    sine, cosine = fresnel(above_m * np.sqrt(2 / 0.3747 * (1 / near_m + 1 / far_m)))
    knife_db = max(-20 * np.log10(np.hypot(1 - cosine - sine, cosine - sine) / 2), 0)
    # The Recommendation adds up to 10 dB and 0.02 dB a kilometre, as real ridges are no knives.
    expected = friis_db(km, 0.8) + knife_db + (1 - np.exp(-knife_db / 6)) * (10 + 0.02 * km)
    assert path_loss(profile, km, 30.0, 0.8) == pytest.approx(expected, abs=0.35)


@pytest.mark.parametrize(("km", "mast_m"), [(5.0, 15.0), (8.0, 15.0), (10.0, 30.0)])
def test_level_ground_loses_about_what_a_direct_and_a_reflected_ray_do(km, mast_m):
    two_rays_db = 40 * np.log10(1000 * km) - 20 * np.log10(mast_m * HANDSET_M)
    assert level_loss(km, 100, mast_m, 0.8) == pytest.approx(two_rays_db, abs=3)


def test_over_level_ground_loss_grows_with_distance_through_the_horizon_and_falls_with_height():
    losses = [level_loss(km, 100, 15.0, 0.8) for km in np.linspace(15, 30, 151)]
    assert 0 < np.diff(losses).min() <= np.diff(losses).max() < 0.3
    assert level_loss(5.0, 100, 15.0, 0.8) - level_loss(5.0, 100, 30.0, 0.8) > 3


def test_an_even_slope_is_level_ground():
    slope = 700 + np.linspace(0, 60, 101)
    assert path_loss(slope, 5.0, 15.0, 0.8) == pytest.approx(level_loss(5.0, 100, 15.0, 0.8), abs=0.01)
