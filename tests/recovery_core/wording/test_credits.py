from dataclasses import replace

import pytest

from recovery_core.scenario.credits import BARE_COPERNICUS
from recovery_core.wording.credits import data_credits
from tests.recovery_core.exports.plans import behind_a_ridge, driven
from tests.recovery_core.exports.reading import text_of
from tests.roadmaps import road, roads_of


def test_data_is_credited_only_where_it_is_used():
    scenario = driven().scenario
    assert "OpenStreetMap" not in str(data_credits(scenario))
    extract = replace(scenario.roads, name="europe-latest.osm.pbf")
    terrain = replace(behind_a_ridge().scenario.terrain, name="Copernicus DEM, © DLR")
    said = str(data_credits(replace(scenario, roads=extract, terrain=terrain)))
    assert all(
        words in said for words in ("GeoNames", "GSHHG", "© OpenStreetMap contributors", "Copernicus DEM, © DLR")
    )


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".kml", ".gpx", ".gpkg", ".zip", ".html", ".pdf"])
def test_copernicus_heights_carry_the_licences_words_in_every_format(suffix):
    plan = behind_a_ridge()
    terrain = replace(plan.scenario.terrain, name=BARE_COPERNICUS)
    text = text_of(replace(plan, scenario=replace(plan.scenario, terrain=terrain)), suffix)
    assert "produced using Copernicus WorldDEM-90" in text
    assert "do not incur any liability for any use of the Copernicus WorldDEM-90" in text


@pytest.mark.parametrize(("tags", "credited"), [({"osm_id": "7", "fclass": "primary"}, True), ({"id": "7"}, False)])
def test_geofabriks_lines_are_credited_whatever_the_file_is_called(tags, credited):
    scenario = replace(driven().scenario, roads=roads_of(road((0, 0), (900, 0), **tags)))
    assert ("© OpenStreetMap contributors" in str(data_credits(scenario))) == credited
