import pytest

from recovery_core.coverage.masts import typed
from recovery_core.errors import InputError
from recovery_core.notices import worded
from recovery_core.plan import Site
from recovery_core.readers import DoubtError, ReadOptions, read_fleet
from recovery_core.scenario import TrailerType
from tests.recovery_core.readers.samples import said, write
from tests.recovery_core.readers.terrain.files import job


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


@pytest.mark.parametrize(
    "text",
    [
        "type,count,radius_km,height_m,rated_height_m,link_km,satellite,capacity\n"
        "large,2,4.5,18,15,8,yes,1200\nsmall,12,1.5,,,0,,\n",
        "Capacity (people);Link range;Rated mast height (m);Has VSAT;Type;Qty;Range (km);Mast height (m)\n"
        "1.200;8000 m;15;x;large;2;4,5;18\nunlimited;none;-;no;small;12;1,5;\n",
    ],
)
def test_what_a_type_carries(tmp_path, text):
    assert read_fleet(write(tmp_path, text)).fleet == (
        TrailerType("large", 2, 4500, 18, rated_height_m=15, link_range_m=8000, satellite=True, capacity=1200),
        TrailerType("small", 12, 1500, link_range_m=0, satellite=False),
    )


@pytest.mark.parametrize(
    ("heading", "cells", "message"),
    [
        ("link range", ("8 km", "8"), 'row 3: "8" in column "link range" has no unit'),
        ("link_km", ("8", "far"), 'row 3: "far" in column "link_km" is not a length'),
        ("link_km", ("8", "-2"), "row 3: The link range of type B"),
        ("satellite", ("yes", "some"), 'row 3: "some" in column "satellite" is neither yes nor no'),
        ("capacity", ("900", "many"), 'row 3: "many" in column "capacity" is not a number of people'),
        ("capacity", ("900", "0"), "row 3: The capacity of type B is 0"),
        ("status", ("available", "amber"), '"amber" in column "status" is not known'),
        ("status", ("out of service", "broken"), "every trailer is out of service"),
        ("Mast height (m),Tower height (m)", ("18,12", "18,12"), "height of the raised mast"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named(tmp_path, heading, cells, message):
    with pytest.raises(InputError, match=message):
        read_fleet(write(tmp_path, "type,count,radius_km,{}\nA,1,2,{}\nB,1,2,{}\n".format(heading, *cells)))


@pytest.mark.parametrize(
    ("heading", "cell"), [("Capacity", "20 kVA"), ("Fuel capacity", "200"), ("Simultaneous users", "200")]
)
def test_other_capacities_are_not_people(tmp_path, heading, cell):
    reading = read_fleet(write(tmp_path, f"type,count,radius_km,{heading}\nA,1,2,{cell}\n"))
    assert reading.fleet[0].capacity is None
    assert ("counts users and not people" in said(reading)) == ("users" in heading)


@pytest.mark.parametrize(
    ("headings", "cells", "height_m", "notice"),
    [
        ("Stowed height (m),Mast extended (m)", "3.2,18", 18, ""),
        ("Trailer height (m),Mast height (m)", "3.2,18", 18, ""),
        ("Mast height folded (m),Mast height (m),Mast height raised (m)", "6,12,18", 18, ""),
        ("Height (m),Working height (m)", "3.2,18", 18, ""),
        ("Travel height (m)", "3.2", None, "is not the raised mast's height"),
        ("Height (m)", "3.2", 3.2, "If that is with the mast stowed"),
    ],
)
def test_a_stowed_height_is_not_the_masts(tmp_path, headings, cells, height_m, notice):
    reading = read_fleet(write(tmp_path, f"type,count,radius_km,{headings}\nA,1,2,{cells}\n"))
    assert reading.fleet[0].height_m == height_m
    assert notice in said(reading)
    assert bool(notice) == bool(reading.notices)


@pytest.mark.parametrize(
    "text",
    [
        "Type,Count,Status,Radius (km)\nlarge,1,out of service,4\nsmall,2,available,2\n",
        "Type,Count,Status,Radius (km)\nsmall,1,defekt,2\nsmall,2,OK,2\n",
        "Type,Count,Status,Radius (km)\nlarge,1,In repair,4\nsmall,2,Ready,2\n",
        "Type,Count,Available,Radius (km)\nlarge,1,no,4\nsmall,2,yes,2\n",
        "Type,Count,Out of service,Radius (km)\nlarge,1,x,4\nsmall,2,,2\n",
        "Type,Count,Out of service,Radius (km)\nsmall,5,3,2\n",
        "Type,Count,Number in repair,Radius (km)\nsmall,3,1,2\n",
    ],
)
def test_trailers_that_are_out_of_service_are_not_sent(tmp_path, text):
    reading = read_fleet(write(tmp_path, text))
    assert reading.fleet == (TrailerType("small", 2, 2000),)
    assert [notice.about for notice in reading.notices if notice.kind == "out_of_service"] == ["fleet"]


def test_a_remark_that_a_trailer_is_broken_is_asked_about(tmp_path):
    with pytest.raises(InputError, match="Notes"):
        read_fleet(write(tmp_path, "Type,Count,Radius (km),Notes\nlarge,1,4,out of service\nsmall,2,2,\n"))


def test_a_type_is_found_though_a_file_has_lost_its_outer_spaces():
    scenario = job(9.5, 47, fleet=(TrailerType(" large ", 1, 2000), TrailerType("small", 1, 1000)))
    assert typed(scenario, [Site(9.5, 47, trailer_type="large")])[0].trailer_type == " large "


def test_the_example_of_a_length_is_in_the_planners_units(tmp_path):
    with pytest.raises(InputError, match="as in 8 km") as error:
        read_fleet(write(tmp_path, "type,count,radius_mi,link range\nA,1,2,5 mi\nB,1,2,5\n"))
    assert "as in 4.97 mi" in worded(error.value, miles=True)
    assert "km" not in worded(error.value, miles=True)
