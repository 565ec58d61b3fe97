import numpy as np
import pytest

from recovery_core.readers import DoubtError, read_stations
from tests.recovery_core.readers.samples import read, said, with_column, write


def table(title, values):
    return with_column(title, values.split("|"))


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("status,hours_left", "on battery,4.5|on generator,30|up,|down,2"),
        ("status,Battery remaining", "up,4h30|up,1d 6h|up,mains|down,"),
        ("status,Fuel left (min)", "up,270|up,1800|up,n/a|down,"),
        ("Zustand,Restlaufzeit (Std)", 'Akkubetrieb,"4,5"|Notstrom,ca. 30|in Betrieb,|gestört,'),
        ("status,Battery hours left,Fuel hours left", "up,4:30,|up,2,30-36|up,,|down,,"),
        ("status,Battery autonomy (h)", "en batería,4.5|on generator,30|up,8|down,8"),
        ("status", "On battery (4.5 h left)|generator - 30hrs|up|down"),
    ],
)
def test_hours_left(tmp_path, title, values):
    stations = read_stations(write(tmp_path, table(title, values)), for_remedies=True).stations
    np.testing.assert_array_equal(stations.hours_left, [4.5, 30, np.nan, np.nan])
    assert stations.up.tolist() == [True, True, True, False]


@pytest.mark.parametrize("title", ["Battery hours", "Days left on lease", "Battery left (%)", "Fuel left", "Hours"])
def test_other_numbers_do_not_run_a_station_down(tmp_path, title):
    assert np.isnan(read(tmp_path, table(title, "8|4|8|2")).stations.hours_left).all()


def test_a_battery_with_no_hours_gets_a_notice(tmp_path):
    assert "row 3: on a battery or a generator" in said(read(tmp_path, table("status", "up|on battery|down|up")))


@pytest.mark.parametrize("cell", ["soon", "-2", "40%", "4 5"])
def test_hours_that_cannot_be_read_are_named(tmp_path, cell):
    path = write(tmp_path, table("hours_left", f"4|{cell}||"))
    assert f'row 3: "{cell}" in column "hours_left" is not a number of hours' in said(read_stations(path))
    with pytest.raises(DoubtError, match="row 3"):
        read_stations(path, for_remedies=True)


def test_a_station_lasts_as_long_as_its_weakest_row(tmp_path):
    assert read(tmp_path, "lat,lon,hours_left\n40,-3,9\n40,-3,4\n40,-3,\n").stations.hours_left.tolist() == [4]
