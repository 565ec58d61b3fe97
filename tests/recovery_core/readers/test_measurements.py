from dataclasses import fields

import numpy as np
import pytest

from recovery_core import InputError, ReadOptions
from recovery_core.readers import DoubtError, read_measurements
from tests.recovery_core.readers.samples import write

# Three places, a kilometre apart: a good signal, a weak one, and none.
A, B, C = "50.5,9.0", "50.51,9.0", "50.52,9.0"
HEARD = [-80, -112]
G_NETTRACK = (
    "Timestamp\tLongitude\tLatitude\tOperatorname\tNetworkTech\tLevel\tQual\tSNR\tLTERSSI\tNRxLev1\tIMEI\t\r\n"
    "2026.03.01_10.00.00\t9.0\t50.5\tNorth\t4G\t-80\t-11\t4\t-52\t-99\t356938035643809\t\r\n"
    "2026.03.01_10.01.00\t9.0\t50.51\tNorth\t4G\t-112\t-15\t-\t-84\t-120\t356938035643809\t\r\n"
    "2026.03.01_10.02.00\t9.0\t50.52\tNO_COVERAGE\t--\t-200\t-\t-\t-\t-\t356938035643809\t\r\n"
)
LOGS = {
    "table": f"Latitude,Longitude,RSRP (dBm)\n{A},-80\n{B},−112 dBm\n{C},No Signal\n",
    "decimal commas": "lat;lon;level\n50,5;9,0;-80,0\n50,51;9,0;-112,0\n50,52;9,0;no service\n",
    "G-NetTrack": G_NETTRACK,
    "Tower Collector": (
        "mcc,mnc,lac,cell_id,asu,dbm,lat,lon,net_type,neighboring,device,rsrp,rsrq,rssi\n"
        f"262,1,3,11,60,-80,{A},LTE,false,Pixel,-80,-9,-55\n262,1,3,12,20,-120,{A},LTE,true,Pixel,-120,-19,-55\n"
        f"262,1,3,11,28,-112,{B},LTE,false,Pixel,-112,-15,-85\n262,1,3,11,99,2147483647,{C},LTE,false,Pixel,,,\n"
    ),
    "CellMapper": f"{A},310,262,1,3,11,-80,LTE,LTE,6300,7\n{B},320,262,1,3,11,-112,LTE,LTE-A,6300,7\n",
    "OpenCelliD": f"mcc,mnc,lac,cellid,lat,lon,signal,act\n262,1,3,11,{A},-80,LTE\n262,1,3,11,{B},-112,LTE\n",
    "OpenCelliD in ASU": f"mcc,mnc,lac,cellid,lat,lon,signal,act\n262,1,3,11,{A},60,LTE\n262,1,3,11,{B},28,LTE\n",
    "Network Survey": (
        "# Created by Network Survey version=1.20\n# csvVersion=0.3.0\n"
        "deviceTime,latitude,longitude,mcc,mnc,rsrp,rsrq,servingCell,provider,deviceSerialNumber,signalStrength\n"
        f"2026-03-01T10:00:00Z,{A},262,1,-80,-9,true,North,ab12,-53\n2026-03-01T10:00:00Z,{A},,,-101,-17,false,,ab12,\n"
        f"2026-03-01T10:01:00Z,{B},262,1,-112,-15,true,North,ab12,-85\n"
    ),
}


def read(tmp_path, text, **options):
    return read_measurements(write(tmp_path, text, "drive.txt"), ReadOptions(**options))


@pytest.mark.parametrize("layout", LOGS)
def test_each_layout_gives_the_same_levels(tmp_path, layout):
    log = read(tmp_path, LOGS[layout]).log
    expected = [*HEARD, np.nan] if "50.52" in LOGS[layout].replace("50,52", "50.52") else HEARD
    np.testing.assert_equal(log.level_dbm, expected)
    np.testing.assert_allclose(log.lonlat[:2], [[9, 50.5], [9, 50.51]])


def test_nothing_but_places_and_levels_is_kept(tmp_path):
    reading = read(tmp_path, G_NETTRACK)
    assert [field.name for field in fields(reading.log)] == ["lonlat", "level_dbm", "heard", "silent", "name"]
    assert "356938035643809" not in repr(reading)


def test_a_parked_phone_is_one_place(tmp_path):
    log = read(tmp_path, "lat,lon,dbm\n" + f"{A},-70\n50.50001,9.00001,-80\n" * 100 + f"{B},-100\n").log
    assert (log.level_dbm.tolist(), log.heard.tolist()) == ([-75, -100], [200, 1])


def test_impossible_levels_are_counted_and_left_out(tmp_path):
    reading = read(tmp_path, f"lat,lon,rsrp\n{A},-80\n{A},-24\n{B},-340\n{B},-112\n{B},weak\n{C},\n{A},-80\n")
    assert reading.log.level_dbm.tolist() == HEARD
    assert reading.notices == (
        'drive.txt, rows 3, 4 and 6: 3 in all with a level that no phone reports, such as "-24", so skipped.',
        "drive.txt, row 7: no level, so skipped.",
    )
    assert {notice.about for notice in reading.notices} == {"measurements"}


@pytest.mark.parametrize(("old", "new", "role"), [("North", "South", "operator"), ("4G", "3G", "technology")])
def test_a_mixed_log_gets_a_question_whose_answer_keeps_the_silent_places(tmp_path, old, new, role):
    mixed = G_NETTRACK + G_NETTRACK.splitlines(keepends=True)[1].replace(old, new).replace("-80", "-60")
    with pytest.raises(DoubtError, match=f"more than one {role}") as asked:
        read(tmp_path, mixed)
    first, _ = asked.value.question.answers
    np.testing.assert_equal(read_measurements(tmp_path / "drive.txt", first.options).log.level_dbm, [*HEARD, np.nan])


def test_kinds_of_one_generation_are_not_a_mix(tmp_path):
    assert len(read(tmp_path, f"lat,lon,dbm,net_type\n{A},-80,HSPA+\n{B},-90,UMTS\n").log) == 2


def test_rssi_is_taken_only_for_2g_or_when_chosen(tmp_path):
    rssi = f"lat,lon,RSSI (dBm),tech\n{A},-60,LTE\n"
    with pytest.raises(DoubtError, match="only RSSI"):
        read(tmp_path, rssi)
    assert [notice.kind for notice in read(tmp_path, rssi, columns={"level": "RSSI (dBm)"}).notices] == ["rssi"]
    assert read(tmp_path, rssi.replace("LTE", "GSM")).notices == ()


@pytest.mark.parametrize(
    ("columns", "cells", "cause"),
    [
        ("rsrq,snr,battery level", "-11,4,80", "no column of signal levels"),
        ("signal", "-11", "a quality and no level"),
        ("signal", "4", "ASU, bars or a percentage"),
        ("asu", "40", "ASU, bars or a percentage"),
        ("rsrp,tech", "95,LTE", "lost their minus signs"),
        ("dbm,level", "-80,-95", "several columns that differ"),
        ("dbm", "n/a", "no level in dBm"),
    ],
)
def test_what_is_no_level_is_refused_with_the_cause(tmp_path, columns, cells, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, f"lat,lon,{columns}\n{A},{cells}\n{B},{cells}\n")
