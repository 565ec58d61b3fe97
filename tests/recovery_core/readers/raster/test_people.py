import zipfile
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import shapely

from recovery_core.errors import InputError
from recovery_core.geometry.projection import GEOD
from recovery_core.readers import DoubtError, ReadOptions, read_people
from recovery_core.readers.raster import people as people_raster
from recovery_core.readers.raster.people import read_people_raster
from recovery_core.readers.raster.signs import is_raster
from recovery_core.scenario import HeightGrid, Terrain
from tests.recovery_core.readers.terrain.files import grid, job, projected_grid, stations, write_raster


def crowd(lon, lat):
    return np.random.default_rng(0).uniform(0, 9, lon.shape)


def centre(people):
    return np.average(shapely.get_coordinates(people.geometries), axis=0, weights=people.weights)


@pytest.mark.parametrize(("crs", "step"), [("EPSG:4326", 1 / 1200), ("ESRI:54009", 100), ("EPSG:3035", 1000)])
def test_the_total_and_its_place_survive_any_projection(tmp_path, crs, step):
    values, transform = projected_grid(crs, 9.5, 47, step, 40, crowd)
    values = values + values[::-1, ::-1]
    people = read_people_raster(write_raster(tmp_path / "pop.tif", values, transform, crs)).people
    assert people.weights.sum() == pytest.approx(values.sum(dtype=float))
    assert centre(people) == pytest.approx((9.5, 47), abs=2e-4)
    assert len(people.weights) == 1600 * (16 if step == 1000 else 1)


@pytest.mark.parametrize(
    ("dtype", "void", "declared"),
    [
        ("float32", -99999, True),
        ("float32", np.nan, False),
        ("float64", -200, False),
        ("uint16", 65535, False),
        ("float32", 3.4e38, False),
        ("int16", 999, True),
    ],
)
def test_no_data_is_left_out(tmp_path, dtype, void, declared):
    values = np.array([[10, 0], [void, 32]], dtype)
    found = read_people_raster(write_raster(tmp_path / "a.tif", values, grid()[1], nodata=void if declared else None))
    assert found.people.weights.tolist() == [10, 32]
    assert bool(found.notices) == (not declared and not np.isnan(void))
    assert "42 people" in found.account


def test_a_density_is_not_summed_as_people(tmp_path):
    values, transform = grid(size=10, heights=lambda lon, lat: 500)
    box = shapely.box(*rasterio.transform.array_bounds(10, 10, transform))
    everyone = 500 * GEOD.geometry_area_perimeter(box)[0] / 1e6
    for name, units in ("lie_pd_2020.tif", None), ("a.tif", "persons per square kilometre"):
        people = read_people_raster(write_raster(tmp_path / name, values, transform, units=units)).people
        assert people.weights.sum() == pytest.approx(everyone, rel=1e-3)
    with pytest.raises(DoubtError, match="called a density") as doubt:
        read_people_raster(path := write_raster(tmp_path / "density.tif", values, transform))
    totals = [read_people_raster(path, answer.options).people.weights.sum() for answer in doubt.value.question.answers]
    assert totals == pytest.approx([50_000, everyone, 100 * everyone], rel=1e-3)


def test_one_of_several_bands_is_chosen_and_a_subgroup_is_pointed_out(tmp_path):
    path = write_raster(tmp_path / "lie_f_25_2020.tif", np.float32([[[1, 2]], [[10, 20]]]), grid()[1])
    with pytest.raises(DoubtError, match="--layer NAME"):
        read_people_raster(path)
    found = read_people_raster(path, ReadOptions(layer="2"))
    assert (found.people.weights.sum(), "one sex or age" in found.notices[0]) == (30, True)


def test_a_national_grid_is_cropped_to_the_job_or_joined_or_refused(tmp_path, monkeypatch):
    values, transform = grid(heights=lambda lon, lat: 1)
    path = write_raster(tmp_path / "nation.tif", values, transform)
    monkeypatch.setattr(people_raster, "_WHOLE_CELLS", 1000)
    monkeypatch.setattr(people_raster, "_STRIP_CELLS", 5000)
    monkeypatch.setattr(people_raster, "MAX_PLACES", 20_000)
    scenario = job(9.5, 47, half=0.0101)
    people = read_people_raster(path, scenario=scenario).people
    assert len(people.weights) < 2500
    assert people.weights[shapely.contains(scenario.area[0].geometry, people.geometries)].sum() == 25**2

    # With no area, working stations' people count too. The two windows meet, and no cell is counted twice.
    scattered = job(9.5, 47, area=(), stations=stations([(9.47, 47), (9.5255, 47)], [True, False]))
    lonlat = shapely.get_coordinates(read_people_raster(path, scenario=scattered).people.geometries)
    assert (len(np.unique(lonlat, axis=0)), lonlat[:, 0].min() < 9.45) == (len(lonlat), True)

    hills = HeightGrid(heights_m=np.ones((2, 2)), west=9.52, north=47.01, step_lon=0.02, step_lat=0.02)
    on_terrain = read_people_raster(path, scenario=replace(scattered, terrain=Terrain((hills,)))).people
    assert centre(on_terrain) == pytest.approx((9.53, 47), abs=1e-3)

    found = read_people_raster(path)
    assert (found.people.weights.sum(), len(found.people.weights)) == (241**2, 121**2)
    assert centre(found.people) == pytest.approx((9.5, 47))
    assert "joined in blocks of 150 m" in found.notices[0]
    monkeypatch.setattr(people_raster, "MAX_PLACES", 100)
    with pytest.raises(InputError, match=r"too much ground.*--area"):
        read_people_raster(path)
    with pytest.raises(InputError, match="nobody in or near this job"):
        read_people_raster(path, scenario=job(20, 20))


def test_people_past_the_180th_meridian(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.float32([[1, 2]]), grid(179.9995, -16.8)[1])
    assert shapely.get_x(read_people_raster(path).people.geometries).round(4).tolist() == [179.9995, -179.9997]


def test_tiles_are_added_up_and_two_years_are_not(tmp_path):
    def pack(*wests):
        with zipfile.ZipFile(tmp_path / "pop.zip", "w") as archive:
            archive.writestr("metadata.xlsx", "")
            for year, west in enumerate(wests, 2020):
                archive.write(write_raster(tmp_path / "a.tif", np.float32([[1, 2]]), grid(west)[1]), f"{year}.tif")
        return tmp_path / "pop.zip"

    assert is_raster(pack(9.4, 9.5))
    assert read_people_raster(pack(9.4, 9.5)).people.weights.sum() == 6
    with pytest.raises(InputError, match="several grids of the same ground"):
        read_people_raster(pack(9.4, 9.4))


def test_what_is_a_raster_of_people(tmp_path):
    values, transform = grid(size=3)
    (tmp_path / "table.asc").write_text("lat,lon,population\n47,9.5,10\n")
    assert not any(map(is_raster, [tmp_path / "table.asc", tmp_path / "absent.tif"]))
    assert is_raster(write_raster(tmp_path / "grid.txt", values, transform, driver="AAIGrid"))
    with pytest.raises(InputError, match="is a picture"):
        read_people_raster(write_raster(tmp_path / "map.tif", np.ones((3, 2, 2), "uint8"), transform))


@pytest.mark.parametrize("filler", [255, 999, 9999, 32767, 65535, 99999, 12345])
def test_a_filler_that_is_not_declared_counts_nobody(tmp_path, filler):
    values = np.full((20, 20), 5, "int32")
    values[:2] = filler
    found = read_people_raster(write_raster(tmp_path / "a.tif", values, grid()[1]))
    assert found.people.weights.sum() == 1800
    assert f"cells of {filler} were taken for no-data" in found.notices[0]


def test_one_crowded_cell_is_no_filler(tmp_path):
    values = np.int32([[5, 3, 255], [2, 4000, 0]])
    assert read_people_raster(write_raster(tmp_path / "a.tif", values, grid()[1])).people.weights.sum() == 4265


def test_two_countries_add_up_though_their_boxes_overlap(tmp_path):
    values, transform = grid(size=20, heights=lambda lon, lat: 2)
    in_first = np.tri(20, dtype=bool)
    paths = [
        write_raster(tmp_path / f"{name}.tif", np.where(own, values, np.nan), transform)
        for name, own in (("first", in_first), ("second", ~in_first))
    ]
    for given in paths, tmp_path:
        reading = read_people(given)
        assert (reading.people.weights.sum(), reading.notices) == (800, ())
