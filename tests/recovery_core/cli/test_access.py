import json

import shapely

from tests.recovery_core.readers.samples import feature, geojson
from tests.roadmaps import osm, plot, road
from tests.scenarios import HERE


def test_the_rig_and_car_parks_are_saved_with_an_incident_and_can_be_changed_there(run, tmp_path):
    def position(x, y):
        return "{1},{0}".format(*HERE.lonlat((x, y))[0])

    ways = [road((-4000, 0), (0, 0)), road((0, 0), (4000, 0), maxweight="16000 lbs"), plot(900, 20, amenity="parking")]
    (tmp_path / "roads.osm").write_text(osm(ways))
    (tmp_path / "mast.csv").write_text(f"lat,lon,status\n{position(2000, 0)},down\n")
    (tmp_path / "site.csv").write_text(f"lat,lon\n{position(930, 50)}\n")
    slip = shapely.geometry.mapping(HERE.shape(shapely.Point(-700, 0)))
    (tmp_path / "slip.geojson").write_text(geojson(feature(slip, name="Slip")))
    job = f"mast.csv --station-radius 1km --trailer-radius 1km --roads roads.osm --depot {position(-4000, 0)}"
    run(f"check {job} --sites site.csv --car-parks --rig-height 12ft --rig-weight 7t -o job.incident -o plan.csv")
    assert "Unnamed car park" in (tmp_path / "plan.csv").read_text(encoding="utf-8")

    def summary(flags):
        return json.loads(run(f"check job.incident --json {flags}")[1])

    assert [summary(flags)["legal"] for flags in ("", "--no-car-parks", "--rig-weight 7500kg")] == [True, False, False]
    assert summary("")["reopening"] is None
    assert summary("--closed slip.geojson")["reopening"]["name"] == "Slip"
    assert "reopening Slip" in run("check job.incident --closed slip.geojson")[1]
    for flags, words in [
        ("--max-slope 10", "Add --terrain"),
        ("--max-slope 10%", "degrees"),
        ("--rig-weight 12", "12t"),
    ]:
        status, _, errors = run(f"check job.incident {flags}")
        assert (status, words in errors) == (2, True)
