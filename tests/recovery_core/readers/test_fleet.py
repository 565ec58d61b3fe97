import pytest

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError, ReadOptions, read_fleet
from recovery_core.scenario import TrailerType
from tests.recovery_core.readers.samples import write


@pytest.mark.parametrize(
    "text",
    [
        "type,count,radius_km,height_m\nlarge,2,4.5,18\nsmall,12,1.5,\n",
        "Typ;Anzahl;Radius (km);Masthöhe (m)\nlarge;2;4,5;18\nsmall;12;1,5;\n",
        "Our trailers\n\nModel,Range,Qty,Mast height\nlarge,4.5 km,2,18 m\nsmall,1500m,12,n/a\nTotal,,14,\n",
        "Unit,How many (count),radius_m,height\nlarge,2,4500,18\nsmall,12,1500,\n",
    ],
)
def test_fleets(tmp_path, text):
    assert read_fleet(write(tmp_path, text)).fleet == (
        TrailerType("large", 2, 4500, 18),
        TrailerType("small", 12, 1500),
    )


def test_units_by_the_heading(tmp_path):
    (kind,) = read_fleet(write(tmp_path, "type,count,radius_mi,height_ft\nA,1,2,50\n")).fleet
    assert (kind.radius_m, kind.height_m) == pytest.approx((3218.688, 15.24))


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("A,2,3,\na,1,2,", 'row 3: the type "a" is listed twice'),
        ("A,2.5,3,", 'row 2: the count "2.5"'),
        ("A,,3,", "row 2: the count"),
        ("A,1,3,\nB,2,,", 'row 3: the type "B" has no radius'),
        ("A,1,far,", 'row 2: the radius "far" is not a length. Correct it, or remove the row'),
        (",2,3,", "row 2: A type of trailer has no name"),
        ("A,2,3,tall", 'row 2: "tall" is no mast'),
        ("A,2,3,0.2", 'row 2: "0.2" is no mast'),
        ("", "lists no trailers"),
    ],
)
def test_faults_name_their_row(tmp_path, rows, fault):
    with pytest.raises(InputError, match=fault):
        read_fleet(write(tmp_path, f"type,count,radius_km,height_m\n{rows}\n"))


def test_what_is_not_said_is_asked(tmp_path):
    path = write(tmp_path, "type,kpl,radius\nA,2,3\n")
    with pytest.raises(DoubtError, match="--radius-unit UNIT") as doubt:
        read_fleet(path)
    assert [answer.outcome for answer in doubt.value.question.answers][:2] == ["3 m", "3 km"]
    with pytest.raises(DoubtError, match=r'"kpl".*--column count=NAME'):
        read_fleet(path, ReadOptions(radius_unit="km"))
    assert read_fleet(path, ReadOptions(radius_unit="km", columns={"count": "kpl"})).fleet == (
        TrailerType("A", 2, 3000),
    )
