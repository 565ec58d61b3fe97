import pytest

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError, ReadOptions, read_stations
from recovery_core.readers.status.cause_words import Why, causes_in
from tests.recovery_core.readers.samples import read, said, with_column, write

WORDS = {
    Why.POWER: "Power|mains failure|AC fail|No power|Loss of commercial power|Battery depleted|Generator out of fuel|"
    "PSPS|Load shedding|power line damaged|Storm power outage|Coupure électrique|Panne d'énergie|Stromausfall|"
    "Falla de energía|Sin luz|Falta de energia|Mancanza di corrente|Stroomstoring|Brak zasilania|停電|Нет питания",
    Why.BACKHAUL: "Transport|backhaul|fibre cut|Fiber-cut|TX failure|MW link down|Hub down|fibre damaged|"
    "Coupure fibre optique|Richtfunk|Corte de fibra|Falha de transmissão|传输中断|伝送路断",
    Why.DAMAGE: "Damage|Storm damage|tower collapsed|Flooded|Hardware fault|vandalism|Dégâts|Sturmschaden|Daños|損壊",
    Why.POWER
    | Why.BACKHAUL: "power, transport|Power + fibre cut|Transport and Power|power/backhaul|Strom und Richtfunk",
    Why.POWER | Why.DAMAGE: "Damaged; no power|down - flooded - no power",
    Why(0): "down|Off line|Tower down|Out of service since 10:30|n/a",
    Why.UNKNOWN: "Unknown|TBD|Under investigation|inconnue",
    Why.UNREAD: "gremlins|Storm|power transmission|no damage|not power|power?|power restored|Power damage|cable cut|"
    "cable theft",
}


@pytest.mark.parametrize("why", WORDS)
def test_words(why):
    assert {text: causes_in(text) for text in WORDS[why].split("|")} == dict.fromkeys(WORDS[why].split("|"), why)


def table(title, values):
    return with_column(title, values.split("|"))


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("status,cause", "up,|down,Mains failure|down,transport + damage|down,"),
        ("Status", "on air|Down - power|OUT: fibre cut & flooded|down"),
        ("Etat,Motif", "OK,énergie|HS,Coupure EDF|HS,fibre et dégâts|HS,inconnue"),
        ("status,Cause 1,Cause 2", "up,,|down,power,|down,damage,transport|down,n/a,"),
        ("status,Outage type", "up,|down,Power|down - damaged,Transport|down,"),
        ("status,Out due to power,Out due to transport,Damaged", "up,N,N,N|down,Y,N,N|down,N,Y,Y|down,N,N,N"),
        ("status,cause", "up,|down (confirmed),power|down,backhaul / tbd|down,unknown"),
    ],
)
def test_causes(tmp_path, title, values):
    inventory = read_stations(write(tmp_path, table(title, values)), for_remedies=True)
    assert inventory.stations.causes == ("", "power", "backhaul + damage", "")


def test_a_cause_that_is_not_understood_counts_as_damage_or_is_asked_about(tmp_path):
    path = write(tmp_path, table("status,cause", "up,owls|down,Storm|down,power + owls|down,E17"))
    inventory = read_stations(path)
    assert inventory.stations.causes == ("", "", "power + damage", "")
    assert 'rows 3, 4 and 5: it is not clear from "Storm", "power + owls" and "E17"' in said(inventory)
    with pytest.raises(DoubtError, match="--cause WORD=CAUSE") as doubt:
        read_stations(path, for_remedies=True)
    assert doubt.value.choices == ("Storm", "power + owls", "E17")
    assert read_stations(path, doubt.value.question.answers[0].options, for_remedies=True).stations.causes == ()
    told = ReadOptions(cause_words={"storm": "power+backhaul", "Power + owls": "power", "e17": "unknown"})
    assert read_stations(path, told, for_remedies=True).stations.causes == ("", "power + backhaul", "power", "")


def test_only_the_causes_can_be_given_as_meanings():
    with pytest.raises(InputError, match="cannot mean 'owls'"):
        ReadOptions(cause_words={"E17": "owls"})


def test_a_station_has_the_causes_of_all_its_rows_unless_one_works(tmp_path):
    rows = "40,-3,down,power\n40,-3,down,fibre cut\n40.1,-3,down,power\n40.1,-3,up,\n"
    assert read(tmp_path, f"lat,lon,status,cause\n{rows}").stations.causes == ("power + backhaul", "")


def test_a_cause_without_a_status_does_not_pass_in_silence(tmp_path):
    assert "row 3: has a cause" in said(read(tmp_path, table("cause", "|transport||")))
