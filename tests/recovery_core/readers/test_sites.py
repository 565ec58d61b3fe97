from dataclasses import replace

import pytest

from recovery_core import check
from recovery_core.errors import InputError
from recovery_core.exports import write_plan
from recovery_core.plan import Repair
from recovery_core.readers import read_sites, repair_rows
from recovery_core.readers.sites import ListedRepair
from tests.recovery_core.exports.plans import named
from tests.recovery_core.readers.samples import NAMES, read, with_column, write

DATA_FORMATS = [".csv", ".geojson", ".kml", ".gpx", ".gpkg", ".zip"]


@pytest.mark.parametrize("suffix", DATA_FORMATS)
@pytest.mark.parametrize("names", [None, [], ["", ""], ["'quoted", "", "Total", "007", "-5", "Trailer 9", 'a,"b";c']])
@pytest.mark.slow
def test_every_download_reads_back_with_names_and_locks(tmp_path, suffix, names):
    plan = named()
    if names is not None:
        plan = check(plan.scenario, [replace(site, name=name) for site, name in zip(plan.sites, names, strict=False)])
    write_plan(plan, tmp_path / f"plan{suffix}")
    reading = read_sites(tmp_path / f"plan{suffix}")
    assert reading.sites == plan.sites
    assert ["lists no trailers" in notice for notice in reading.notices] == [True] * (not plan.sites)


def test_a_planners_own_list(tmp_path):
    sites = read_sites(write(tmp_path, with_column("Deployed", ["yes", "", "No", "x"]))).sites
    assert [(site.name, site.locked) for site in sites] == list(zip(NAMES, [True, False, False, True], strict=True))


def test_a_lock_that_is_neither_yes_nor_no(tmp_path):
    with pytest.raises(InputError, match='row 3: "en route"'):
        read_sites(write(tmp_path, with_column("locked", ["yes", "en route", "no", "no"])))


def test_a_newer_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r'format "2".*newer'):
        read_sites(write(tmp_path, with_column("format_version", [2] * 4)))


@pytest.mark.parametrize("suffix", DATA_FORMATS)
def test_ids_types_and_repairs_read_back(tmp_path, suffix):
    plan = named()
    stations = plan.scenario.stations
    trailers = [
        replace(trailer, site=replace(trailer.site, id=f"T{7 + number}", trailer_type="=big"))
        for number, trailer in enumerate(plan.trailers)
    ]
    longitude, latitude = stations.lonlat[1].tolist()
    where = {"station": 1, "id": stations.ids[1], "name": "", "longitude": longitude, "latitude": latitude}
    repair = Repair(**where, number=len(trailers) + 1, adds_km2=1, adds_people=None)
    write_plan(replace(plan, trailers=tuple(trailers), repairs=(repair,)), tmp_path / f"plan{suffix}")
    reading = read_sites(tmp_path / f"plan{suffix}")
    assert [(site.id, site.trailer_type) for site in reading.sites] == [(t.site.id, "=big") for t in trailers]
    assert repair_rows(stations, reading.repairs) == (1,)


def test_a_repair_is_found_by_its_place_and_then_by_its_id(tmp_path):
    stations = read(tmp_path, "id,lat,lon\nA,40.1,-3.1\nB,40.1003,-3.1\nA,40.5,-3.5\n").stations
    repairs = [ListedRepair("A", -3.5, 40.5), ListedRepair("B", -3.1, 40.1), ListedRepair("row 9", -3.1, 40.1)]
    assert repair_rows(stations, repairs) == (2, 1, 0)
    with pytest.raises(InputError, match=r'"B" at 41\.00000'):
        repair_rows(stations, [ListedRepair("B", -3.1, 41)])


def test_the_ids_of_a_planners_own_list_are_names(tmp_path):
    (site,) = read_sites(write(tmp_path, "id,lat,lon,trailer_type\nCOW-4,40.1,-3.1,large\n")).sites
    assert (site.name, site.id, site.trailer_type) == ("COW-4", "", "large")


def test_a_row_of_an_unknown_kind_is_reported(tmp_path):
    reading = read_sites(write(tmp_path, with_column("kind", ["trailer", "Trailer.", "trailor", "repair"])))
    assert (len(reading.sites), len(reading.repairs)) == (2, 1)
    assert "row 4: the kind is neither" in reading.notices[0]
