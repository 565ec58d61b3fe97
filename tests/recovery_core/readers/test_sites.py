from dataclasses import replace

import pytest

from recovery_core import check
from recovery_core.errors import InputError
from recovery_core.exports import write_plan
from recovery_core.readers import read_sites
from tests.recovery_core.exports.plans import named
from tests.recovery_core.readers.files import NAMES, with_column, write

DATA_FORMATS = [".csv", ".geojson", ".kml", ".gpx", ".gpkg", ".zip"]


@pytest.mark.parametrize("suffix", DATA_FORMATS)
@pytest.mark.parametrize("names", [None, [], ["", ""], ["'quoted", "", "Total", "007", "-5", "Trailer 9", 'a,"b";c']])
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
