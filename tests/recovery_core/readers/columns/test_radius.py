import numpy as np
import pytest

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError
from tests.recovery_core.readers.samples import read, said, with_column


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("radius_m", ["1500", "2500", "", "n/a"]),
        ("radius_m", ['"1,500"', '"2,500"', "", ""]),
        ("Coverage radius [km]", ["1.5", "2.5", "", "-"]),
        ("Rayon (km)", ['"1,5"', '"2,5"', "", ""]),
        ("RADIUS_KIL", ["1.5", "2.5", "", ""]),
        ("range_km", ["1.5", "2.5", "", ""]),
        ("Radius (mi)", [1500 / 1609.344, 2500 / 1609.344, "", ""]),
        ("radius", ["1.5 km", "2500m", "", ""]),
        ("radius", ["1500", "2500", "", ""]),
        ("radius_m", ["1500", "2500", "0", "-9999"]),
    ],
)
def test_radius_columns(tmp_path, title, values):
    np.testing.assert_allclose(
        read(tmp_path, with_column(title, values)).stations.radius_m, [1500, 2500, np.nan, np.nan]
    )


def test_a_guessed_unit_and_a_zero_are_reported(tmp_path):
    notices = said(read(tmp_path, with_column("radius", [1500, 2500, 0, 900])))
    assert "read as metres" in notices
    assert "row 4: the radius is zero" in notices


def test_a_unit_that_could_be_either_is_asked_about(tmp_path):
    text = with_column("radius", [1, 2, 3, 4])
    with pytest.raises(DoubtError, match="--radius-unit"):
        read(tmp_path, text)
    assert read(tmp_path, text, radius_unit="km").stations.radius_m.tolist() == [1000, 2000, 3000, 4000]


def test_range_is_used_only_if_chosen(tmp_path):
    text = with_column("radio,range", ["LTE,1000", "GSM,2000", "LTE,3000", "LTE,4000"])
    inventory = read(tmp_path, text)
    assert np.isnan(inventory.stations.radius_m).all()
    assert "only if you choose it" in said(inventory)
    assert read(tmp_path, text, columns={"radius": "range"}).stations.radius_m.tolist() == [1000, 2000, 3000, 4000]


@pytest.mark.parametrize(
    ("value", "fault"), [("wide", "not a length"), ("5000", "beyond any cell"), ("-3", "negative")]
)
def test_a_bad_radius_names_its_row(tmp_path, value, fault):
    with pytest.raises(InputError, match=f"row 3: .*{fault}"):
        read(tmp_path, with_column("radius_km", [1, value, 3, 4]))
