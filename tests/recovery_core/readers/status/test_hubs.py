import pytest

from recovery_core.readers import DoubtError, read_stations
from tests.recovery_core.readers.samples import lines, read, said, write


def table(title, values, ids=("001", "B2", "C3", "D4")):
    row = "{id},{name},{lat},{lon},{hub}"
    return lines(f"id,name,lat,lon,{title}", row, id=ids, hub=values.split("|"))


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("fed_by", "|001|B2|"),
        ("Fed by", "fibre|1|b2|-"),
        ("Parent site", "|Peña Gorda|Château d'eau|"),
        ("Hub ID", "001|001|B2|D4"),
    ],
)
def test_hubs(tmp_path, title, values):
    inventory = read(tmp_path, table(title, values))
    assert inventory.stations.fed_by == ("", "001", "B2", "")
    assert (inventory.stations.other_ids, inventory.notices, inventory.columns["fed_by"]) == ((), (), title)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("|001|Z9|", 'row 4: the hub "Z9" in column "fed_by" is no station'),
        ("C3|001|B2|C3", 'rows 2, 3 and 4: the hubs feed each other in a ring: "001" → "C3" → "B2" → "001"'),
        ("|B2||", 'row 3: the hubs feed each other in a ring: "B2" → "B2"'),
    ],
)
def test_a_bad_hub_is_named_with_its_row(tmp_path, values, message):
    path = write(tmp_path, table("fed_by", values))
    with pytest.raises(DoubtError, match=message) as doubt:
        read_stations(path)
    assert read_stations(path, doubt.value.question.answers[0].options).stations.fed_by == ()


@pytest.mark.parametrize("hub", ["A", "Château d'eau"])
def test_a_hub_whose_id_is_shared_is_not_guessed(tmp_path, hub):
    with pytest.raises(DoubtError, match=r"row 4: .* several stations"):
        read(tmp_path, table("fed_by", f"||{hub}|", ids="AABC"))


def test_a_column_that_only_may_hold_hubs_stops_no_plan_that_ignores_them(tmp_path):
    regions = read(tmp_path, table("Hub", "North|North|South|South"))
    assert regions.stations.fed_by == ()
    assert 'Ignored "Hub"' in regions.account
    path = write(tmp_path, table("Hub", "|001|001|Z9"))
    assert 'row 5: the hub "Z9"' in said(read_stations(path))
    with pytest.raises(DoubtError, match="row 5"):
        read_stations(path, for_remedies=True)


def test_a_hub_that_was_filtered_out_gets_a_notice(tmp_path):
    inventory = read(tmp_path, table("fed_by", "|001|B2|"), where={"id": ["B2", "C3"]})
    assert inventory.stations.fed_by == ("", "B2")
    assert "row 3: its hub was filtered out" in said(inventory)


def test_sectors_of_one_mast_are_no_ring(tmp_path):
    text = "id,lat,lon,fed_by\nA1,40,-3,\nA2,40,-3,A1\nB,40.1,-3,A2\n"
    assert read(tmp_path, text).stations.fed_by == ("", "A1")
