import numpy as np
import pyproj

from recovery_core.readers.files.source import open_source
from recovery_core.readers.options import NO_CHOICES
from recovery_core.readers.position.catalogue import rank_systems, sole_fit
from recovery_core.readers.position.locating import raw_positions
from tests.recovery_core.readers.samples import UTM, lines, write

NEAR_TOURS = np.column_stack(
    pyproj.Transformer.from_crs(4326, 2154, always_xy=True).transform([0.7, 0.9], [47.4, 47.2])
)


def test_systems_that_put_the_file_in_their_region_come_first():
    matches = rank_systems("France", NEAR_TOURS)
    fits = [match.fits for match in matches]
    assert fits == sorted(fits, reverse=True)
    assert not fits[-1]
    assert "EPSG:2154" in [match.code for match in matches if match.fits]


def test_the_jobs_own_place_settles_it():
    np.testing.assert_allclose(rank_systems("France", NEAR_TOURS, near=(1, 47))[0].lonlat, (0.8, 47.3), atol=0.01)


def test_nothing_doubtful_is_preselected(tmp_path):
    xy = raw_positions(open_source(write(tmp_path, lines("x,y", "{x},{y}"))).tables[0], NO_CHOICES)
    np.testing.assert_allclose(xy, UTM)
    assert sole_fit(rank_systems("Spain", xy)) is None
    assert sole_fit(rank_systems("2154", xy)) is None
    assert sole_fit(rank_systems("25830", xy)).code == "EPSG:25830"
