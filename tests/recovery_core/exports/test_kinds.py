"""Links, priority places, alternates and the plan's standing, in every format."""

import io
import json
import re
from dataclasses import replace

import pandas as pd
import pyogrio
import pytest
import shapely

from recovery_core import ReadOptions, read_sites
from recovery_core.exports import FORMATS, export_plan, layers, write_plan
from recovery_core.exports.layers import Feature, Kind, Look, looks
from recovery_core.plan.columns import TEXT
from recovery_core.plan.routes import Detour, RoadLimit
from tests.recovery_core.exports.plans import at_the_depot, driven, linked
from tests.recovery_core.exports.reading import features_of, text_of
from tests.scenarios import HERE

pytestmark = pytest.mark.slow

DATA_FORMATS = (".csv", ".geojson", ".kml", ".gpx", ".gpkg", ".zip")


def test_the_geojson_has_each_kind_with_its_figures():
    features = features_of(linked())
    trailers = {row["id"]: row for row, _ in features["trailer"]}
    assert {key: (row["backhaul"], row["backhaul_from"], row["hops"]) for key, row in trailers.items()} == {
        "T1": ("link", "S0", 1),
        "T2": ("link", "T1", 2),
        "T3": ("satellite", None, 0),
        "T4": ("none", None, None),
    }
    assert trailers["T2"]["people_served"] == 900
    assert [(row["cause"], row["remedy"], row["backhaul"]) for row, _ in features["repair"]] == [
        ("power", "generator", None)
    ]
    link, line = features["link"][0]
    assert shapely.get_coordinates(line) == pytest.approx(HERE.lonlat([(-1500, 5), (-4500, 0)]), abs=1e-6)
    assert (link["bearing_deg"], link["length_km"]) == pytest.approx((269.9, 3.0), abs=0.05)
    # A 15 m mast looks up to a 30 m one by 15 m in 3 km, less what the Earth curves away.
    assert link["tilt_deg"] == pytest.approx(0.28, abs=0.01)
    assert [(row["name"], row["served"], row["served_by"]) for row, _ in features["priority"]] == [
        ("Clinic", True, "T2"),
        ("Shelter", False, None),
    ]
    assert [(row["id"], row["keeps"]) for row, _ in features["alternate"]] == [("T2", 0.9756), ("T2", 0.5)]


@pytest.mark.parametrize("suffix", [".gpkg", ".zip"])
def test_gis_formats_have_a_layer_for_each_kind_and_keep_empty_cells_empty(suffix, tmp_path):
    write_plan(linked(), path := tmp_path / f"plan{suffix}")
    assert {"links", "priorities", "alternates", "gateways"} <= set(pyogrio.list_layers(path)[:, 0])
    hops = pyogrio.read_dataframe(path, layer="trailers").set_index("id")["hops"]
    assert hops["T3"] == 0
    assert pd.isna(hops["T4"])


def test_every_column_fits_a_shapefile():
    for kind in layers.KINDS.values():
        names = [column.short or name for name, column in kind.columns.items()]
        assert max(map(len, names), default=0) <= 10
        assert len(set(names)) == len(names)


@pytest.mark.parametrize("suffix", DATA_FORMATS)
def test_no_alternate_priority_place_or_withdrawn_trailer_is_read_as_a_site(suffix, tmp_path):
    path = tmp_path / f"plan{suffix}"
    write_plan(linked(), path)
    assert sorted((site.id, site.backhaul_from) for site in read_sites(path).sites) == [
        *(("T1", "S0"), ("T2", "T1"), ("T3", ""), ("T4", ""))
    ]
    write_plan(replace(linked(), trailers=(), repairs=()), path)
    assert read_sites(path).sites == ()


def test_nor_when_their_layer_is_read_alone(tmp_path):
    write_plan(linked(), tmp_path / "plan.gpkg")
    for layer in "alternates", "priorities", "gateways":
        assert read_sites(tmp_path / "plan.gpkg", ReadOptions(layer=layer)).sites == ()


def test_the_csv_has_only_sites_for_rows_and_names_the_withdrawn_on_each():
    table = pd.read_csv(io.BytesIO(export_plan(replace(linked(), out_of_date=True), ".csv")))
    assert sorted(table["id"]) == ["S1", "T1", "T2", "T3", "T4"]
    assert set(table["withdrawn"]) == {"T9"}
    assert table["standing"].str.startswith("OUT OF DATE").all()


@pytest.mark.parametrize("suffix", FORMATS)
def test_every_format_carries_the_issue_or_says_that_it_is_a_draft(suffix):
    small = replace(linked(), trailers=linked().trailers[:1], repairs=())
    issued = text_of(small, suffix)
    assert "Issue 2 of 2026-09-21 14:05" in issued
    assert "DRAFT" not in issued
    assert suffix == ".csv" or "Dishes to put up" in issued
    assert "DRAFT, not issued" in text_of(replace(small, draft=True), suffix)


@pytest.mark.parametrize("suffix", [".geojson", ".html", ".pdf"])
def test_a_download_says_when_backhaul_is_only_assumed(suffix):
    assert "Backhaul is assumed" in text_of(at_the_depot(), suffix)


def test_what_the_roads_found_is_on_the_sheet_in_the_rows_and_on_the_map():
    [trailer] = at_the_depot().trailers
    gap = shapely.LineString(HERE.lonlat([(-3000, 0), (-2940, 0)]))
    route = replace(trailer.route, limits=(RoadLimit("height", 3.6, "Low Lane"),), detour=Detour(900, gap, 60))
    plan = replace(at_the_depot(), trailers=(replace(trailer, route=route, slope_deg=7.25, car_park="Mill car park"),))
    features = features_of(plan)
    assert [(row["slope_deg"], row["car_park"]) for row, _ in features["trailer"]] == [(7.2, "Mill car park")]
    assert [(row["gap_m"], point.distance(gap) < 1e-6) for row, point in features["road_gap"]] == [(60, True)]
    for words in "Mill car park", "Slope 8°", "height 3.6 m on Low Lane", "Gap in the road file":
        assert words in text_of(plan, ".pdf")


def test_a_new_kind_needs_only_its_entry_and_its_look(monkeypatch):
    point = shapely.Point(HERE.lonlat((3000, 3000))[0])
    wells = Kind(
        name="well",
        layer="wells",
        title="Wells",
        features=lambda plan: [Feature(point, "well", {"name": "Old Pump"}, "Old Pump")],
        columns={"name": TEXT},
        gpx="Drinking Water",
    )
    monkeypatch.setitem(layers.KINDS, "well", wells)
    monkeypatch.setitem(looks.LOOKS, "well", Look("Well", "#0000FF", 1, 1.5, sign="circle", entry="Well"))
    plan = replace(at_the_depot(), trailers=())
    for suffix in ".geojson", ".kml", ".gpx", ".gpkg", ".html", ".pdf":
        assert "Old Pump" in text_of(plan, suffix)
    assert b"wells.shp" in export_plan(plan, ".zip")


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_trailer_may_stand_at_its_depot(suffix):
    plan = at_the_depot()
    assert plan.trailers[0].route.drive_km == pytest.approx(0, abs=1e-3)
    assert re.search("T1|1 trailer", text_of(plan, suffix))


@pytest.mark.parametrize("make", [driven, linked])
def test_in_miles_no_text_for_people_has_a_metric_length(make):
    plan = make()
    about = json.loads(export_plan(plan, ".geojson", miles=True))["summary"]
    for text in (
        text_of(plan, ".pdf", miles=True),
        text_of(plan, ".html", miles=True).split('id="plan"')[1].split("</script>")[0],
        str(about),
    ):
        assert re.findall(r".{30}\d (?:km|m)\b", text) == []
