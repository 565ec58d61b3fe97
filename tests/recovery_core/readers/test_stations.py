import pytest

from recovery_core.readers import DoubtError, read_stations
from tests.recovery_core.readers.samples import NAMES, lines, read, said, with_column, write, zipped


def test_rows_at_one_position_are_one_station_that_is_up_if_any_is(tmp_path):
    inventory = read(
        tmp_path,
        "id,name,lat,lon,status,radius_km\n"
        "B1,,40.5,-3.5,down,9\nA,Alto,40.4,-3.5,down,2\nB2,Bajo,40.5000001,-3.5,up,3\nC,Cerca,40.500002,-3.5,down,1\n",
    )
    stations = inventory.stations
    assert (stations.ids, stations.names) == (("B1", "A", "C"), ("Bajo", "Alto", "Cerca"))
    assert stations.up.tolist() == [True, False, False]
    assert stations.radius_m.tolist() == [3000, 2000, 1000]
    assert "4 became 3 stations. 1 of them had rows both up and down" in said(inventory)


@pytest.mark.parametrize("title", ["id", "Site ID", "SITEID", "num_site", "Código estación", "Standortnummer", "Site"])
def test_ids_keep_their_leading_zeros(tmp_path, title):
    ids = ("007", "0080", "1E5", "12.10")
    assert read(tmp_path, with_column(title, ids)).stations.ids == ids


def test_a_row_counter_or_an_operator_is_not_the_id_or_name(tmp_path):
    header = "OBJECTID,Operator name,licence_number,Site code,Site name,lat,lon"
    text = lines(header, "{n},Telco,L1,S{n},{name},{lat},{lon}", n=range(4))
    stations = read(tmp_path, text).stations
    assert (stations.ids, stations.names) == (("S0", "S1", "S2", "S3"), NAMES)


def test_with_no_id_a_station_is_known_by_its_row(tmp_path):
    assert read(tmp_path, lines()).stations.ids == ("row 2", "row 3", "row 4", "row 5")


def test_filters(tmp_path):
    text = with_column("Operator,Tech", ["Azul,4G", "Rojo,4G", "Azul,5G", "Azul,2G"])
    inventory = read(tmp_path, text, where={"operator": ["azul"], "Tech": ["4G", "5G"]})
    assert inventory.stations.names == (NAMES[0], NAMES[2])
    assert (inventory.rows, inventory.filtered, inventory.skipped) == (4, 2, 0)
    with pytest.raises(DoubtError, match='"verde" in column "Operator", which holds "Azul" and "Rojo"'):
        read(tmp_path, text, where={"Operator": ["Azul", "Verde"]})
    with pytest.raises(DoubtError, match='no column "owner"'):
        read(tmp_path, text, where={"owner": ["Azul"]})


def test_merging_rows_keeps_every_operator(tmp_path):
    text = "lat,lon,code_op,Opérateur\n40.1,-3.1,1,Rojo\n40.1,-3.1,2,Azul\n40.1,-3.1,1,ROJO\n40.2,-3.2,1,Rojo\n"
    inventory = read(tmp_path, text)
    assert inventory.stations.operators == ("Azul + Rojo", "Rojo")
    assert (inventory.operators, inventory.columns["operator"]) == ({"Rojo": 2, "Azul": 1}, "Opérateur")


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("status", "up|Détruit|no power|Damaged"),
        ("status", "up|Down - beyond repair|down|down"),
        ("status,Destroyed", "up,no|down,yes|down,no|down,"),
        ("status,Damage", "up,|down,Tower collapsed|down,not destroyed|down,minor"),
    ],
)
def test_stations_that_are_destroyed(tmp_path, title, values):
    assert read(tmp_path, with_column(title, values.split("|"))).stations.destroyed.tolist() == [
        False,
        True,
        False,
        False,
    ]


def test_sectors_under_merged_cells_belong_to_their_station(tmp_path):
    text = (
        "Standort;Breite;Länge;Sektor;Zustand\nNord;40,1;-3,1;1;gestört\n;;;2;in Betrieb\n"
        "Ost;40,2;-3,2;1;gestört\nOst;;;2;gestört\nWest;;;1;in Betrieb\n;;;2;in Betrieb\n"
    )
    inventory = read(tmp_path, text)
    assert (inventory.stations.up.tolist(), inventory.skipped) == ([True, False], 2)
    assert "rows 3 and 5: blank where the row above is not" in said(inventory)


def test_several_layers_with_headings_of_their_own(tmp_path):
    members = {"a.csv": "lat,lon,status\n40.1,-3.1,down\n", "b.csv": "Etat;Longitude;Latitude\nOK;-3,2;40,2\n"}
    path = write(tmp_path, zipped(members), "both.zip")
    with pytest.raises(DoubtError, match="--layer") as doubt:
        read_stations(path)
    inventory = read_stations(path, doubt.value.question.answers[-1].options)
    assert inventory.stations.lonlat.tolist() == [[-3.1, 40.1], [-3.2, 40.2]]
    assert (inventory.stations.ids, inventory.stations.up.tolist()) == (("a.csv row 2", "b.csv row 2"), [False, True])


def test_the_formula_guard_comes_off(tmp_path):
    stations = read(tmp_path, "id,name,lat,lon\n-5,'=1+1,40.1,-3.1\n'@x,'s-Gravendeel,40.2,-3.2\n").stations
    assert (stations.ids, stations.names) == (("-5", "@x"), ("=1+1", "'s-Gravendeel"))
