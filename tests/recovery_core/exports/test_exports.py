import io
import json
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from recovery_core import InputError, Site, check
from recovery_core.exports import FORMATS, export_plan, write_plan
from recovery_core.readers import read_sites, repair_rows
from tests.recovery_core.exports.plans import (
    FIJI,
    HARD,
    NAMES,
    behind_a_ridge,
    called,
    driven,
    faulty,
    named,
    solved,
    stations,
)
from tests.recovery_core.exports.reading import exported, features_of, text_of
from tests.scenarios import GEOD, HERE

pytestmark = pytest.mark.slow

DATA_FORMATS = (".csv", ".geojson", ".kml", ".gpx", ".gpkg", ".zip")
STORED = Path(__file__).parent / "stored"


def written(plan, folder, suffix):
    (folder / f"plan{suffix}").write_bytes(exported(plan, suffix))
    return folder / f"plan{suffix}"


def lonlat(sites):
    return np.array([(site.longitude, site.latitude) for site in sites]).reshape(-1, 2)


@pytest.mark.parametrize("suffix", DATA_FORMATS)
def test_sites_read_back_with_their_names_and_locks(suffix, tmp_path):
    assert read_sites(written(named(), tmp_path, suffix)).sites == named().sites


@pytest.mark.parametrize("suffix", DATA_FORMATS)
@pytest.mark.parametrize("case", HARD)
def test_hard_plans_read_back_and_still_hold(case, suffix, tmp_path):
    plan = solved(case)
    sites = read_sites(written(plan, tmp_path, suffix)).sites
    np.testing.assert_allclose(lonlat(sites), lonlat(plan.sites), rtol=0, atol=1e-7)
    if suffix == ".csv":
        again = check(plan.scenario, sites)
        assert again.complete
        assert again.legal


@pytest.mark.parametrize("suffix", DATA_FORMATS)
def test_stored_plans_of_version_1_still_open(suffix):
    assert read_sites(STORED / f"version-1{suffix}").sites == (
        Site(-58.1234567, -30.0456789, locked=True, name="=Dépôt 北"),
        Site(-58.1, -30.05),
    )


@pytest.mark.parametrize("suffix", [".kml", ".gpx", ".gpkg", ".zip"])
def test_gdal_finds_the_trailers_in_the_first_layer(suffix, tmp_path):
    layer = pyogrio.read_dataframe(written(named(), tmp_path, suffix), layer=0)
    assert layer.crs.equals("EPSG:4326")
    np.testing.assert_allclose(shapely.get_coordinates(layer.geometry), lonlat(named().sites), rtol=0, atol=1e-9)


@pytest.mark.parametrize("suffix", [".geojson", ".kml", ".gpx", ".gpkg", ".html"])
def test_faults_are_stated(suffix):
    content = export_plan(faulty(), suffix)
    assert b"Do not deploy as it is" in content
    assert b"More trailers would cover it" in content
    assert b"More trailers would" not in export_plan(solved("plain"), suffix)


@pytest.mark.parametrize("suffix", [*DATA_FORMATS, ".html"])
def test_every_format_names_its_model_and_what_that_leaves_out(suffix):
    assert "Hills are ignored" in text_of(faulty(), suffix)
    text = text_of(behind_a_ridge(), suffix)
    assert "predicted from terrain" in text
    assert "Buildings, trees" in text
    assert not re.search("[Pp]roven|ills are ignored", text)


@pytest.mark.parametrize("suffix", DATA_FORMATS)
def test_ids_types_and_repairs_read_back(suffix, tmp_path):
    plan = driven()
    reading = read_sites(written(plan, tmp_path, suffix))
    assert [(site.id, site.name, site.trailer_type) for site in reading.sites] == [
        ("T7", "School", "large"),
        ("T2", "", "=small"),
    ]
    assert repair_rows(plan.scenario.stations, reading.repairs) == (0,)


@pytest.mark.parametrize("suffix", DATA_FORMATS)
def test_a_plan_of_repairs_alone_reads_back(suffix, tmp_path):
    reading = read_sites(written(replace(driven(), trailers=(), changes=()), tmp_path, suffix))
    assert reading.sites == ()
    assert [repair.id for repair in reading.repairs] == ["S0"]


def test_geojson_tells_each_crew_its_way_and_its_change():
    features = features_of(driven())
    school = features["trailer"][0][0]
    assert school["drive_km"] == pytest.approx(13.01, abs=0.02)
    assert (school["depot"], school["change"], school["moved_m"], school["elevation_m"]) == (
        "Yard",
        "moves",
        1234,
        None,
    )
    assert [(row["id"], row["number"], row["adds_people"]) for row, _ in features["repair"]] == [("S0", 2, 300)]
    ends = {row["number"]: point for kind in ("trailer", "repair") for row, point in features[kind]}
    assert [(row["id"], row["leads_to"]) for row, _ in features["route"]] == [
        ("T7", "trailer"),
        ("S0", "repair"),
        ("T2", "trailer"),
    ]
    for row, line in features["route"]:
        assert shapely.get_point(line, 0).distance(features["depot"][0][1]) < 1e-6
        assert shapely.get_point(line, -1).distance(ends[row["number"]]) < 1e-6
    assert [row["radius_m"] for row, _ in features["disc"]] == [1475, 775]
    assert [row["destroyed"] for row, _ in features["station"]] == [False, True]
    assert {"closure", "no_parking", "repair_coverage"} <= set(features)


@pytest.mark.filterwarnings("error:Value")
def test_gdal_reads_a_waypoints_place_as_text(tmp_path):
    waypoints = pyogrio.read_dataframe(written(driven(), tmp_path, ".gpx"), layer="waypoints")
    assert waypoints["name"].tolist() == ["T7: School", "Repair S0", "T2"]
    assert waypoints["cmt"][0] == driven().trailers[0].place != ""


def test_over_terrain_the_shapes_are_the_predicted_ones():
    plan = behind_a_ridge()
    features = features_of(plan)
    [(trailer, _)] = features["trailer"]
    [(_, footprint)] = features["disc"]
    near, hidden = shapely.points(HERE.lonlat([(-500, -700), (750, -700)]))
    assert (trailer["elevation_m"], trailer["height_m"], trailer["drive_km"]) == (200, 12, None)
    assert footprint.contains(near)
    assert not footprint.contains(hidden)
    assert features["station_coverage"][0][1].area == pytest.approx(plan.station_coverage.area, rel=1e-3)
    assert features["marginal"][0][0]["margin_db"] == 6


@pytest.mark.parametrize("place", [HERE, FIJI], ids=["europe", "meridian"])
@pytest.mark.parametrize(
    ("suffix", "layer"), [(".gpx", "tracks"), (".kml", "Routes"), (".gpkg", "routes"), (".zip", "routes")]
)
def test_routes_keep_their_length_in_each_format(suffix, layer, place, tmp_path):
    lines = pyogrio.read_dataframe(written(driven(place), tmp_path, suffix), layer=layer).geometry
    assert len(lines) == 3
    assert np.abs(shapely.get_coordinates(lines)[:, 0]).max() <= 180
    assert GEOD.geometry_length(lines[0]) == pytest.approx(13_010, abs=20)


def test_csv_rows_carry_their_warnings():
    first, second, third = pd.read_csv(io.BytesIO(export_plan(faulty(), ".csv")))["warning"]
    assert first.startswith("Do not deploy here")
    assert "11 m away, within the parking tolerance" in second
    assert "in water" in third


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "＝1", "'=1"])
def test_csv_guards_formulas_and_leaves_negative_numbers(name, tmp_path):
    path = written(called(name), tmp_path, ".csv")
    row = pd.read_csv(path).iloc[0]
    assert (row["name"], row["longitude"], row["latitude"]) == (f"'{name}", -58.0, -30.0)
    assert read_sites(path).sites[0].name.strip() == name.strip()


def test_kml_balloons_show_names_as_text():
    root = ElementTree.fromstring(export_plan(named(), ".kml"))
    placemarks = root.findall(".//{*}Folder")[1].findall("{*}Placemark")
    assert tuple(station.findtext("{*}name") for station in placemarks) == NAMES
    for name, station in zip(NAMES, placemarks, strict=True):
        markup = station.findtext("{*}description")
        balloon = ElementTree.fromstring(f"<p>{markup}</p>")
        assert balloon.text == name
        assert {child.tag for child in balloon} == {"br"}
        assert "$[" not in markup
    assert not root.findall(".//{*}href")


@pytest.mark.parametrize("suffix", FORMATS)
def test_control_characters_break_no_format(suffix, tmp_path):
    plan = called("a\x00b\ud800c")
    write_plan(replace(plan, notices=("x\x01\udfff",)), tmp_path / f"plan{suffix}", title="\x02\ud800")
    if suffix in DATA_FORMATS:
        assert read_sites(tmp_path / f"plan{suffix}").sites[0].name == "a[U+0000]b[U+D800]c"
    else:
        assert (tmp_path / f"plan{suffix}").read_bytes().startswith((b"%PDF", b"<!doctype"))


def test_a_name_too_long_for_a_shapefile_is_whole_in_the_readme(tmp_path):
    name = "北" * 100
    path = written(called(name), tmp_path, ".zip")
    assert pyogrio.read_dataframe(path, layer="trailers")["name"][0] == "北" * 83 + "…"
    assert name in zipfile.ZipFile(path).read("README.txt").decode()


@pytest.mark.parametrize("case", ["plain", "meridian", "pole"])
def test_geojson_discs_have_the_planning_radius_anywhere(case):
    plan = solved(case)
    features = json.loads(export_plan(plan, ".geojson"))["features"]
    discs = [shapely.geometry.shape(f["geometry"]) for f in features if f["properties"]["kind"] == "disc"]
    assert len(discs) == len(plan.trailers) > 0
    for disc in discs:
        assert disc.is_valid
        assert shapely.box(-180, -90, 180, 90).covers(disc)
        area_m2, _ = GEOD.geometry_area_perimeter(shapely.segmentize(disc, 0.1))
        assert area_m2 == pytest.approx(np.pi * 2975**2, rel=0.01)


def test_stations_far_from_the_area_are_left_out(tmp_path):
    plan = solved("far apart")
    plan = check(replace(plan.scenario, area=plan.scenario.area[1:2]), [])
    assert pyogrio.read_dataframe(written(plan, tmp_path, ".gpkg"), layer="stations")["id"].tolist() == ["001"]


def test_kml_of_a_large_inventory_keeps_the_down_stations_and_says_so():
    inventory = stations(np.linspace((8, 50), (8.01, 50.01), 2001), up=np.arange(2001) != 7)
    plan = check(replace(solved("plain").scenario, stations=inventory), [])
    folder = ElementTree.fromstring(export_plan(plan, ".kml")).findall(".//{*}Folder")[1]
    assert [name.text for name in folder.findall(".//{*}name")] == ["Stations (only those down, of 2,001)", "007"]


def test_an_unknown_suffix_is_refused_with_the_known_ones(tmp_path):
    with pytest.raises(InputError, match=r"plan.docx.*\.pdf, \.csv"):
        write_plan(named(), tmp_path / "plan.docx")


def test_no_format_is_imported_until_it_is_asked_for():
    script = "import sys, recovery_core.exports; print({'fpdf', 'geopandas', 'uharfbuzz'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
