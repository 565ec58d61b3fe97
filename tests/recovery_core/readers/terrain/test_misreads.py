"""Grids that look like heights, and would mislead a plan."""

import gzip
import zipfile

import numpy as np
import pytest
import rasterio

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError
from recovery_core.readers.terrain import ElevationFile, read_terrain
from tests.recovery_core.readers.samples import said
from tests.recovery_core.readers.terrain.files import STEP, grid, height_at, job, slope, write_raster

HERE = job(9.5, 47.0)
# The coast of Holland runs near 4.52 E here.
COAST = job(4.55, 52.35, half=0.08)
OFFSHORE, INLAND = (4.46, 52.38), (4.6, 52.35)


def hills(lon, lat):
    return 300 + 60 * np.sin(lon * 100) * np.cos(lat * 90)


def holland(sea, land):
    return grid(4.4, 52.5, 400, heights=lambda lon, lat: np.where(lon < 4.52 + 0.6 * (lat - 52.37), sea, land))


@pytest.mark.parametrize("cells", [np.s_[120, 120], np.s_[119:122, 119:123]])
@pytest.mark.parametrize("junk", [2500, 560, -200])
def test_a_spike_is_levelled_and_named(tmp_path, cells, junk):
    values, transform = grid(heights=hills)
    values[cells] = junk
    found = read_terrain(write_raster(tmp_path / "a.tif", values, transform), HERE)
    assert height_at(found.terrain, 9.5, 47) == pytest.approx(hills(9.5, 47), abs=10)
    assert [notice.kind for notice in found.notices] == ["spikes"]
    assert f"{junk:,} m at 47.00" in said(found)


def test_a_sharp_summit_and_a_cliff_are_no_spikes(tmp_path):
    values, transform = grid(heights=lambda lon, lat: np.where(lon > 9.52, 1400, 900))
    rows, columns = np.indices(values.shape)
    values += np.maximum(0, 700 - 130 * np.hypot(rows - 120, columns - 120))
    found = read_terrain(write_raster(tmp_path / "a.tif", values, transform), HERE)
    assert (height_at(found.terrain, 9.5, 47), found.notices) == (pytest.approx(1600), ())


def test_a_crag_on_steep_ground_is_no_spike(tmp_path):
    values, transform = grid(heights=lambda lon, lat: 1500 + np.clip((lat - 47) / STEP, -5, 5) * 100)
    values[120, 120] += 260
    assert read_terrain(write_raster(tmp_path / "a.tif", values, transform), HERE).notices == ()


@pytest.mark.parametrize("overlap", [0, 1, 30])
def test_tiles_in_feet_beside_one_in_metres(tmp_path, overlap):
    values, transform = grid(heights=hills)
    for name, first, last, unit in ("a", 0, 100, 1), ("b", 100, 140, 0.3048), ("c", 140, 241, 0.3048):
        moved = rasterio.Affine(STEP, 0, transform.c + first * STEP, 0, -STEP, transform.f)
        write_raster(tmp_path / f"{name}.tif", values[:, first : last + overlap] / unit, moved)
    found = read_terrain(tmp_path, HERE)
    for lon in 9.47, 9.51, 9.53:
        assert height_at(found.terrain, lon, 47) == pytest.approx(hills(lon, 47), abs=0.5)
    assert "b.tif stands 3.3 times as high as a.tif where they meet" in said(found)
    with pytest.raises(InputError, match="its own unit"):
        read_terrain(ElevationFile(tmp_path, height_unit="ft"), HERE)


def test_zeros_that_reach_the_sea_are_not_low_ground(tmp_path):
    values, transform = holland(0, 150)
    values[:180] = 0
    found = read_terrain(write_raster(tmp_path / "a.tif", values, transform), COAST)
    assert np.isnan(height_at(found.terrain, 4.66, 52.4))
    assert [height_at(found.terrain, *at) for at in (OFFSHORE, (4.6, 52.3))] == [0, 150]
    assert "no heights" in said(found)


@pytest.mark.parametrize(
    ("name", "sea", "land", "inland_m"),
    [("a.tif", 43, 48, 5), ("a.tif", -40, -35, 5), ("a.tif", np.nan, -35, 0), ("dem_ellipsoid.tif", np.nan, 48, 0)],
)
def test_heights_above_the_ellipsoid_build_no_wall(tmp_path, name, sea, land, inland_m):
    found = read_terrain(write_raster(tmp_path / name, *holland(sea, land)), COAST)
    assert [height_at(found.terrain, *at) for at in (OFFSHORE, INLAND)] == [0, inland_m]
    assert "above the ellipsoid" in said(found)


def test_a_shore_that_may_be_cliffs_is_kept_with_a_notice(tmp_path):
    found = read_terrain(write_raster(tmp_path / "a.tif", *holland(np.nan, 48)), COAST)
    assert height_at(found.terrain, *INLAND) == 48
    assert "cliffs" in said(found)


def test_ground_below_the_sea_that_lost_its_sign(tmp_path):
    values, transform = grid(heights=lambda lon, lat: np.round((lon - 9.5) * 1000))
    path = write_raster(tmp_path / "a.tif", values.astype("int16").view("uint16"), transform)
    terrain = read_terrain(path, HERE).terrain
    assert [height_at(terrain, lon, 47) for lon in (9.48, 9.52)] == pytest.approx([-20, 20], abs=0.1)


def crowds(lon, lat):
    return np.random.default_rng(0).lognormal(0, 2, lon.shape).clip(max=900)


def villages(lon, lat):
    return np.where(np.sin(lon * 700) * np.sin(lat * 700) > 0.3, 8.3 + lon, np.nan)


@pytest.mark.parametrize(("name", "values"), [("lie_ppp_2020.tif", hills), ("a.tif", crowds), ("a.tif", villages)])
def test_a_grid_of_people_is_not_terrain(tmp_path, name, values):
    path = write_raster(tmp_path / name, *grid(heights=values))
    with pytest.raises(DoubtError, match="looks like a grid of people"):
        read_terrain(path, HERE)
    assert read_terrain(ElevationFile(path, height_unit="m"), HERE).terrain.grids


def test_people_are_left_out_of_a_folder_of_heights(tmp_path):
    write_raster(tmp_path / "a_pop.tif", *grid(heights=hills))
    write_raster(tmp_path / "dem.tif", *grid())
    found = read_terrain(tmp_path, HERE)
    assert height_at(found.terrain, 9.5, 47) == pytest.approx(1500, abs=0.1)
    assert "a_pop.tif" in said(found)


@pytest.mark.parametrize("name", ["N47E009 (1).hgt", "Copy of n47e009.hgt.gz", "tiles.zip"])
def test_a_tile_that_a_browser_renamed(tmp_path, name):
    content = grid(9, 48, 1201)[0].round().astype(">i2").tobytes()
    path = tmp_path / name
    if name.endswith(".zip"):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("N47E009 (2).hgt", content)
    else:
        path.write_bytes(gzip.compress(content, 1) if name.endswith(".gz") else content)
    assert height_at(read_terrain(path, job(9.5, 47.2)).terrain, 9.5, 47.2) == pytest.approx(slope(9.5, 47.2), abs=1)
