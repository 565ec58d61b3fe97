import gzip
import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import rasterio.shutil

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError
from recovery_core.readers.terrain import ElevationFile, holds_enough, read_terrain, reading
from tests.recovery_core.readers.terrain.files import (
    STEP,
    grid,
    height_at,
    job,
    projected_grid,
    slope,
    stations,
    write_raster,
)
from tests.tile_host import tile_host

HERE = job(9.5, 47.0)
FOOT = 0.3048


def assert_slope(terrain, within_m=0.1):
    """Every node has the true height."""
    for found in terrain.grids:
        rows, columns = np.indices(found.heights_m.shape)
        true = slope(found.west + columns * found.step_lon, found.north - rows * found.step_lat)
        np.testing.assert_allclose(found.heights_m, true, atol=within_m)


def write_hgt(path, south):
    values, _ = grid(9, south + 1, 1201)
    path.write_bytes(values.round().astype(">i2").tobytes())
    return path


def test_a_file_in_degrees_keeps_its_nodes_and_is_cropped(tmp_path):
    values, transform = grid(heights=lambda lon, lat: np.random.default_rng(0).integers(300, 400, lon.shape))
    found = read_terrain(write_raster(tmp_path / "dem.tif", values, transform), HERE)
    (only,) = found.terrain.grids
    top, left = round((47.1 - only.north) / STEP), round((only.west - 9.4) / STEP)
    rows, columns = only.heights_m.shape
    np.testing.assert_array_equal(only.heights_m, values[top : top + rows, left : left + columns])
    assert only.bounds == pytest.approx((9.445, 46.956, 9.555, 47.044), abs=0.002)
    assert (found.terrain.name, found.notices) == ("dem.tif", ())
    assert found.account == "dem.tif: a height every 92 m, from 300 m to 399 m, around this job."


def test_srtm_tiles_join_in_a_folder_zipped_or_not(tmp_path):
    (tmp_path / "tiles/more").mkdir(parents=True)
    with zipfile.ZipFile(tmp_path / "tiles/more/N46E009.SRTMGL3.hgt.zip", "w") as archive:
        archive.write(write_hgt(tmp_path / "N46E009.hgt", 46), "N46E009.hgt")
    packed = gzip.compress(write_hgt(tmp_path / "N47E009.hgt", 47).read_bytes(), 1)
    (tmp_path / "tiles/N47E009.hgt.gz").write_bytes(packed)
    (tmp_path / "tiles/readme.txt").write_text("Two tiles")
    (tmp_path / "tiles/._N47E009.hgt").write_text("What macOS leaves")
    assert_slope(read_terrain(tmp_path / "tiles", HERE).terrain, 0.6)
    assert_slope(read_terrain([tmp_path / "N46E009.hgt", str(tmp_path / "N47E009.hgt")], HERE).terrain, 0.6)
    assert len(list((tmp_path / "tiles").iterdir())) == 4


@pytest.mark.parametrize(("name", "driver"), [("a.asc", "AAIGrid"), ("a.bil", "EHdr"), ("höhe 1!.TIFF", "GTiff")])
def test_other_forms_plain_and_zipped(tmp_path, name, driver):
    (tmp_path / "in").mkdir()
    write_raster(tmp_path / "in" / name, *grid(), driver=driver)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in (tmp_path / "in").iterdir():
            archive.write(file, f"folder/{file.name}")
    for path in tmp_path / "in" / name, tmp_path / "all.zip":
        assert_slope(read_terrain(path, HERE).terrain)


def test_dted(tmp_path):
    values, transform = grid(9, 48, 1201)
    source = write_raster(tmp_path / "a.tif", values.round().astype("int16"), transform)
    rasterio.shutil.copy(source, tmp_path / "n47.dt1", driver="DTED")
    assert_slope(read_terrain(tmp_path / "n47.dt1", job(9.5, 47.3)).terrain, 0.6)


@pytest.mark.parametrize("crs", ["EPSG:32632", "EPSG:2056", "EPSG:3857", "EPSG:3035"])
def test_a_projected_file(tmp_path, crs):
    assert_slope(read_terrain(write_raster(tmp_path / "a.tif", *projected_grid(crs, 9.5, 47), crs), HERE).terrain, 0.3)


def test_projected_tiles_leave_no_seam(tmp_path):
    values, whole = projected_grid("EPSG:32632", 9.5, 47)
    east = rasterio.Affine(90, 0, whole.c + 120 * 90, 0, -90, whole.f)
    write_raster(tmp_path / "west.tif", values[:, :120], whole, "EPSG:32632")
    write_raster(tmp_path / "east.tif", values[:, 120:], east, "EPSG:32632")
    found = read_terrain(tmp_path, HERE)
    assert_slope(found.terrain, 1)
    assert found.notices == ()


def test_degrees_of_another_datum_and_rows_from_the_south(tmp_path):
    # Here, ED50's degrees are about 100 m from those of WGS84.
    write_raster(tmp_path / "ed50.tif", *projected_grid("EPSG:4230", 9.5, 47, STEP), "EPSG:4230")
    assert_slope(read_terrain(tmp_path / "ed50.tif", HERE).terrain, 0.3)
    values, down = grid()
    up = rasterio.Affine(STEP, 0, down.c, 0, STEP, down.f - 241 * STEP)
    assert_slope(read_terrain(write_raster(tmp_path / "up.tif", values[::-1], up), HERE).terrain, 0.3)


def test_a_datum_with_no_known_shift_is_pointed_out(tmp_path):
    path = write_raster(
        tmp_path / "a.tif", *projected_grid("EPSG:3828", 121, 24, heights=lambda lon, lat: 900), "EPSG:3828"
    )
    assert "several hundred metres out" in read_terrain(path, job(121, 24)).notices[0]


def test_the_finest_file_leads_and_others_fill_in(tmp_path):
    coarse = write_raster(tmp_path / "coarse.tif", *grid())
    fine = write_raster(tmp_path / "fine.tif", *grid(9.49, 47.01, 73, STEP / 3, lambda *at: slope(*at) + 7))
    terrain = read_terrain([coarse, fine], HERE).terrain
    assert terrain.grids[0].step_lat == pytest.approx(STEP / 3)
    assert height_at(terrain, 9.5, 47) == pytest.approx(1507, abs=0.1)
    assert height_at(terrain, 9.52, 46.98) == pytest.approx(slope(9.52, 46.98), abs=0.1)


@pytest.mark.parametrize("form", ["two files", "0 to 360", "projected"])
def test_across_the_180th_meridian(tmp_path, form):
    def ramp(lon, lat):
        return 500 + 2000 * (lon % 360 - 180)

    if form == "projected":
        write_raster(tmp_path / "a.tif", *projected_grid("EPSG:3460", 180, -16.8, heights=ramp), "EPSG:3460")
    else:
        write_raster(tmp_path / "west.tif", *grid(179.8, -16.7, heights=ramp))
        write_raster(tmp_path / "east.tif", *grid(180 if form == "0 to 360" else -180, -16.7, heights=ramp))
    for lon in 179.99, -179.99:
        terrain = read_terrain(tmp_path, job(lon, -16.8, area=())).terrain
        assert len(terrain.grids) == 1
        assert [height_at(terrain, at, -16.8) for at in (179.98, -179.98)] == pytest.approx([460, 540], abs=0.3)


@pytest.mark.parametrize(
    ("void", "declared"),
    [(-32768, True), (np.nan, True), (0, True), (-32768, False), (-9999, False), (0, False), (-3.4e38, False)],
)
def test_a_void_is_filled_whatever_stands_for_it(tmp_path, void, declared):
    values, transform = grid()
    values[115:123, 118:124] = void
    found = read_terrain(write_raster(tmp_path / "a.tif", values, transform, nodata=void if declared else None), HERE)
    assert_slope(found.terrain, 4)
    assert re.search(r"0\.2[78]\d km² in all, were filled", found.notices[0])


def test_wide_voids_and_ground_beyond_the_files_are_not_invented(tmp_path):
    values, transform = grid()
    values[30:100, 60:160] = np.nan
    values[200:, 225:] = np.nan
    found = read_terrain(write_raster(tmp_path / "a.tif", values, transform), job(9.5, 47, half=0.12))
    assert np.isnan([height_at(found.terrain, *at) for at in [(9.46, 47.07), (9.595, 46.91), (9.61, 47)]]).all()
    # A file's ground reaches to the edge of its cells.
    assert height_at(found.terrain, 9.4 - STEP / 2, 47) == pytest.approx(1400, abs=2)
    assert "no heights for" in found.notices[0]


@pytest.mark.parametrize("offshore", [-800, np.nan])
def test_the_sea_is_level_and_a_polder_is_not_sea(tmp_path, offshore):
    # The coast of Holland runs near 4.52 E here, and the Haarlemmermeer lies behind it.
    values, transform = grid(4.4, 52.5, 400, heights=lambda lon, lat: np.where(lon < 4.45, offshore, 5))
    values[200:, 300:] = -4
    found = read_terrain(write_raster(tmp_path / "a.tif", values, transform), job(4.55, 52.35, half=0.2))
    assert [height_at(found.terrain, *at) for at in [(4.42, 52.45), (4.36, 52.45), (4.7, 52.3)]] == [0, 0, -4]
    assert any("seabed" in notice for notice in found.notices) == (offshore < 0)


def test_a_lake_beyond_the_files_is_not_at_sea_level(tmp_path):
    terrain = read_terrain(write_raster(tmp_path / "a.tif", *grid(9.3, 47.5)), job(9.4, 47.5, half=0.12)).terrain
    assert np.isnan(height_at(terrain, 9.4, 47.6))


def test_feet_and_scaled_values(tmp_path):
    values, transform = grid()
    found = read_terrain(write_raster(tmp_path / "a.tif", values / FOOT, transform, units="US survey foot"), HERE)
    assert_slope(found.terrain)
    assert "converted" in found.notices[0]
    assert_slope(
        read_terrain(write_raster(tmp_path / "b.tif", values / FOOT, transform, "EPSG:4326+8228"), HERE).terrain
    )
    decimetres = write_raster(tmp_path / "c.tif", (values * 10).round().astype("int16"), transform, scale=0.1)
    assert_slope(read_terrain(decimetres, HERE).terrain, 0.2)


@pytest.mark.parametrize(
    ("name", "crs", "metres", "doubt"),
    [
        ("a.tif", "EPSG:2232", 1600, "laid out in feet"),
        ("dem_ft.tif", 32613, 1600, "name"),
        ("a.tif", 32613, 3000, "above"),
    ],
)
def test_heights_that_may_be_feet_are_asked_about(tmp_path, name, crs, metres, doubt):
    denver = job(-105, 39.7)
    feet = projected_grid(crs, -105, 39.7, 200, heights=lambda lon, lat: (metres + 1000 * (lat - 39.7)) / FOOT)
    path = write_raster(tmp_path / name, *feet, crs)
    with pytest.raises(DoubtError, match=f"{doubt}.*--height-unit"):
        read_terrain(path, denver)
    terrain = read_terrain(ElevationFile(path, height_unit="ft"), denver).terrain
    assert height_at(terrain, -105, 39.7) == pytest.approx(metres, abs=0.3)


def test_with_no_system_degrees_are_presumed_and_metres_are_asked_about(tmp_path):
    for name in "ab":
        write_raster(tmp_path / f"{name}.asc", *grid(), None, driver="AAIGrid")
    found = read_terrain(tmp_path, HERE)
    assert_slope(found.terrain)
    assert [notice.endswith("read as WGS84. The same holds for b.asc.") for notice in found.notices] == [True]
    path = write_raster(tmp_path / "metres.tif", *projected_grid("EPSG:2056", 9.5, 47), None)
    with pytest.raises(DoubtError, match="--crs EPSG:CODE"):
        read_terrain(path, HERE)
    assert_slope(read_terrain(ElevationFile(path, crs="EPSG:2056"), HERE).terrain, 0.3)


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("rgb.tif", lambda values: np.stack([values % 256] * 3).astype("uint8")),
        ("grey.tif", lambda values: (values % 256).astype("uint8")),
        ("alps_hillshade.tif", lambda values: values % 256),
        ("ASTGTMV003_N47E009_num.tif", lambda values: (values % 20).astype("int16")),
    ],
)
def test_a_picture_is_refused_alone_and_left_out_of_a_folder(tmp_path, name, spoil):
    values, transform = grid()
    with pytest.raises(InputError, match=f"{name} is a picture or a mask"):
        read_terrain(write_raster(tmp_path / name, spoil(values), transform), HERE)
    write_raster(tmp_path / "z.tif", values, transform)
    found = read_terrain(tmp_path, HERE)
    assert_slope(found.terrain)
    assert name in found.notices[0]


def test_hill_shading_with_no_telling_name_is_told_from_low_hills(tmp_path):
    low, transform = grid(step=STEP / 3, west=9.47, north=47.03, heights=lambda lon, lat: 128 + 120 * np.sin(400 * lat))
    assert read_terrain(write_raster(tmp_path / "a.tif", low, transform), HERE).notices == ()
    greys = np.random.default_rng(0).integers(120, 255, low.shape, "int16")
    with pytest.raises(DoubtError, match="looks like hill shading"):
        read_terrain(write_raster(tmp_path / "a.tif", greys, transform), HERE)


def test_a_file_that_names_other_files_is_not_followed(tmp_path):
    real = write_raster(tmp_path / "real.tif", *grid())
    rasterio.shutil.copy(real, tmp_path / "a.vrt", driver="VRT")
    for name in "a.vrt", "disguised.tif":
        (tmp_path / name).write_bytes((tmp_path / "a.vrt").read_bytes())
        with pytest.raises(InputError, match="not a plain raster"):
            read_terrain(tmp_path / name, HERE)
    for name in "real.tif.msk", "REAL.tif.Ovr":
        (tmp_path / name).write_bytes((tmp_path / "a.vrt").read_bytes())
        with pytest.raises(InputError, match="not a plain mask"):
            read_terrain(real, HERE)
        (tmp_path / name).unlink()


def test_an_overview_that_a_side_file_names_is_not_fetched(tmp_path):
    fine = write_raster(tmp_path / "b.tif", *projected_grid("EPSG:32632", 9.5, 47, 2, 400), "EPSG:32632")
    small = job(9.5, 47, half=0.001, trailer_radius_m=100, stations=stations([(9.5, 47)], radius_m=100))
    with tile_host() as host, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        patch.setenv("GDAL_HTTP_TIMEOUT", "1")
        patch.setattr(reading, "_MOST_FINE_HEIGHTS", 1)
        item = f'<MDI key="OVERVIEW_FILE">/vsicurl/http://127.0.0.1:{host.server_port}/a.tif</MDI>'
        side = f'<PAMDataset><Metadata domain="OVERVIEWS">{item}</Metadata></PAMDataset>'
        (tmp_path / "b.tif.aux.xml").write_text(side)
        assert height_at(read_terrain(fine, small).terrain, 9.5, 47) == pytest.approx(1500, abs=0.5)
        assert host.requests == []


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        ("a.tif", lambda data: data[: len(data) // 2], "damaged"),
        ("a.tif", lambda data: b"", "empty"),
        ("a.asc", lambda data: "ncols 2".encode("utf-16"), "byte-order mark"),
        ("a.zip", lambda data: b"PK\3\4" + data, "damaged or locked zip"),
        ("tile.hgt", lambda data: bytes(2 * 1201**2), "placed by its name"),
    ],
)
def test_a_damaged_file(tmp_path, name, spoil, message):
    (tmp_path / name).write_bytes(spoil(write_raster(tmp_path / "whole.tif", *grid()).read_bytes()))
    with pytest.raises(InputError, match=f"{name} .*{message}"):
        read_terrain(tmp_path / name, HERE)


def test_nothing_to_read(tmp_path):
    for paths, message in ([], "No elevation file"), (tmp_path, "holds no"), (tmp_path / "a.tif", "does not exist"):
        with pytest.raises(InputError, match=message):
            read_terrain(paths, HERE)
    with pytest.raises(InputError, match=r"a.tif spans latitude 46.90 .* tiles S38E145, or"):
        read_terrain(write_raster(tmp_path / "a.tif", *grid()), job(145.5, -37.5))


def test_a_station_that_can_reach_the_area_has_its_whole_path(tmp_path):
    path = write_raster(tmp_path / "a.tif", *grid(9, 47.5, 601, 2 * STEP))
    masts = stations([(9.5, 47), (9.51, 47), (9.75, 47), (9.5, 47.3)], True, [1000, 1000, 10_000, 10_000])
    terrain = read_terrain(path, job(9.5, 47, stations=masts)).terrain
    assert [np.isnan(height_at(terrain, *at)) for at in masts.lonlat] == [False, False, False, True]


def test_with_no_area_each_group_of_failed_stations_has_a_grid(tmp_path):
    path = write_raster(tmp_path / "a.tif", *grid(9, 48.5, 601, 4 * STEP))
    masts = stations([(9.2, 47), (10.8, 48.3), (10, 47.5)], [False, False, True])
    scenario = job(9.5, 47, stations=masts, area=())
    found = read_terrain(path, scenario)
    assert (len(found.terrain.grids), np.isnan(height_at(found.terrain, 10, 47.5))) == (2, True)
    assert "a height only every 370 m" in found.notices[0]
    assert holds_enough(found.terrain, scenario)
    assert not holds_enough(found.terrain, replace(scenario, marked_down={2}))
    assert not holds_enough(found.terrain, replace(scenario, trailer_radius_m=2000))


def test_fine_files_are_thinned_before_the_limit_refuses(tmp_path, monkeypatch):
    path = write_raster(tmp_path / "a.tif", *projected_grid("EPSG:32632", 9.5, 47, 6, 800), "EPSG:32632")
    small = job(9.5, 47, half=0.002, trailer_radius_m=100, stations=stations([(9.5, 47)], radius_m=100))
    monkeypatch.setattr(reading, "_MOST_FINE_HEIGHTS", 10_000)
    found = read_terrain(path, small)
    assert_slope(found.terrain, 0.3)
    assert found.terrain.grids[0].step_lat == pytest.approx(30 / 111_000, rel=0.02)
    assert "every 30 m" in found.notices[0]
    monkeypatch.setattr(reading, "MAX_HEIGHTS", 1000)
    with pytest.raises(InputError, match=r"the limit is .* smaller area"):
        read_terrain(path, small)
