import numpy as np
import pytest

from recovery_core.errors import InputError
from tests.recovery_core.readers.samples import read, said, with_column


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("height_m", "30|45||12"),
        ("Antenna height", "30|45|n/a|12"),
        ("Hauteur du pylône", "30 m|45m|0|12 m"),
        ("Antennenhöhe (m)", "30|45|-999|12"),
        ("Height AGL (ft)", "98.425|147.638||39.37"),
        ("Elevation,Tower height,Antenna height", "650,50,30|700,50,45|610,50,|590,20,12"),
        ("Height above ground,Ground height", "30,60|45,70|,61|12,59"),
    ],
)
def test_heights_of_masts(tmp_path, title, values):
    heights = read(tmp_path, with_column(title, values.split("|"))).stations.height_m
    np.testing.assert_allclose(heights, [30, 45, np.nan, 12], atol=1e-3)


@pytest.mark.parametrize(
    ("title", "values", "noticed"),
    [
        ("Elevation (m)", "30|45|20|12", False),
        ("Antenna height AMSL (m)", "30|45|20|12", False),
        ("Altitude", "30|45|20|12", False),
        ("Höhe (m)", "30|45|20|12", True),
        ("height_m", "650|700|610|590", True),
        ("Mast height", "tall|short|tall|short", False),
    ],
)
def test_what_may_be_the_grounds_height_is_left_out(tmp_path, title, values, noticed):
    inventory = read(tmp_path, with_column(title, values.split("|")))
    assert np.isnan(inventory.stations.height_m).all()
    assert ("not used as the masts' height" in said(inventory)) == noticed


def test_bare_heights_where_feet_are_usual_must_be_chosen(tmp_path):
    text = "lat,lon,Tower height\n38.6,-92.2,90\n"
    assert "metres or feet" in said(read(tmp_path, text))
    assert read(tmp_path, text, columns={"height": "Tower height"}).stations.height_m.tolist() == [90]


def test_a_chosen_column_must_hold_heights(tmp_path):
    with pytest.raises(InputError, match="holds no mast heights"):
        read(tmp_path, with_column("n", range(4)), columns={"height": "name"})


@pytest.mark.parametrize(
    "heading",
    [
        "Antenna height (m a.s.l.)",
        "Masthöhe (m ü. M.)",
        "Wysokość anteny [m n.p.m.]",
        "Antenna height AOD (m)",
        "Altura antena (m s.n.m.)",
        "Absolute antenna height (m)",
        "Antennehoogte NAP",
    ],
)
def test_a_height_above_the_sea_is_not_the_masts(tmp_path, heading):
    assert np.isnan(read(tmp_path, with_column(heading, [95, 88, 70, 60])).stations.height_m).all()


def test_initials_may_say_above_the_ground(tmp_path):
    assert read(tmp_path, with_column("Höhe (m a.g.l.)", [25] * 4)).stations.height_m.tolist() == [25] * 4
