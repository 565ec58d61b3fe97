from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
import shapely

from recovery_core import (
    Depot,
    Gateway,
    Incident,
    InputError,
    Options,
    Site,
    Stations,
    TrailerType,
    Zone,
    read_stations,
    solve,
    station_status,
    survey,
)
from recovery_core.exports import FORMATS, export_plan
from recovery_core.incident import decode_incident, encode_incident
from tests.scenarios import HERE, disc


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: HERE.scenario(trailer_radius_m=0), "trailer radius is 0 m"),
        (lambda: HERE.scenario(trailer_radius_m=float("nan")), "trailer radius is missing"),
        (lambda: HERE.scenario(station_radius_m=None), "1 of 1 stations have no radius"),
        (lambda: HERE.scenario(trailer_radius_m=3, tolerance_m=25), "m typed for km"),
        (lambda: HERE.scenario(radii=[-1]), "radius of station S0"),
        (lambda: HERE.scenario(marked_up=frozenset({1})), "not in the inventory"),
        (lambda: HERE.people([shapely.Point(0, 0)], [-1]), "zero or more"),
        (lambda: Zone(shapely.Point(0, 0), "Fire", -1), "buffer of Fire"),
        (lambda: Site(0, 91), "latitude 91"),
        (lambda: Options(method="fast"), "Choose one of best"),
        (lambda: Options(max_trailers=-1), "zero or more"),
        (lambda: Options(max_trailers=2.5), "2.5. Give a whole number"),
        (lambda: HERE.scenario(trailer_radius_m=3e6), "trailer radius is 3,000 km"),
        (lambda: Options(target=95), "at most 1"),
        (lambda: Options(repairs=-1), "number of repairs"),
        (lambda: replace(HERE.stations(down=(0, 0)), up=["down"]), "has 'down' in row 0"),
        (lambda: replace(HERE.stations(down=(0, 0)), up=[np.nan]), "has nan in row 0"),
        (lambda: replace(HERE.stations(down=(0, 0)), up=[2]), "has 2 in row 0"),
        (lambda: replace(HERE.stations(down=(0, 0)), up=[[True]]), "differ in length"),
        (lambda: replace(HERE.stations(down=(0, 0)), radius_m=["3 km"]), "radius_m cannot be read"),
        (lambda: replace(HERE.stations(down=(0, 0)), height_m=[0]), "mast of station S0"),
        (lambda: HERE.scenario(marked_down=np.array([False])), "not in the inventory"),
        (lambda: HERE.scenario(outages=[disc(1)]), "outages is not a sequence of Zone"),
        (lambda: Zone(shapely.box(500_000, 5e6, 501_000, 5.1e6), "Fire"), "corner of the zone Fire.*Give degrees"),
        (lambda: Zone(None), "has no shape"),
        (lambda: HERE.scenario(frequency_mhz=0.8), "such as 800MHz"),
        (lambda: HERE.scenario(standoff_m=-1), "standoff is -1 m"),
        (lambda: HERE.scenario(depots=[Depot(9, 50)]), "depot needs roads"),
        (lambda: HERE.scenario(fleet=[TrailerType("a", 1, 900)] * 2), "two types named a"),
        (lambda: HERE.scenario(fleet=[TrailerType("a", 1, 900), TrailerType("b", 1, 3)], tolerance_m=25), r"\(3 m\)"),
    ],
)
def test_impossible_values_are_refused_with_a_remedy(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_numbers_from_numpy_can_be_exported_and_saved():
    scenario = HERE.scenario(disc(4000), trailer_radius_m=np.int64(3000), tolerance_m=np.float32(25))
    options = Options(effort="quick", max_trailers=np.int64(2), seed=np.int32(1))
    plan = solve(scenario, options, keep=[Site(np.float32(9), np.float32(50.5), np.True_)])
    assert all(export_plan(plan, suffix) for suffix in FORMATS)
    opened = decode_incident(encode_incident(Incident(scenario=scenario, options=options, sites=plan.sites)), "a")
    assert (opened.options, opened.sites) == (options, plan.sites)


@pytest.mark.parametrize(
    "up", [[1, 0, 0], np.array([1.0, 0, 0]), pd.Series([1, 0, 0], [7, 8, 9], "Int64"), (True, 0, 0)]
)
def test_a_status_of_ones_and_zeros_is_true_and_false(up):
    scenario = HERE.scenario(disc(1000, 9000), up=[(0, 0)], down=[(9000, 0), (18_000, 0)])
    counted = replace(scenario, stations=replace(scenario.stations, up=up))
    assert survey(counted).before.uncovered_km2 == pytest.approx(np.pi, rel=0.001)


def test_what_a_caller_changes_afterwards_changes_nothing():
    lonlat, up, zones, marks = np.array([[9.0, 50.5]]), np.array([True]), [], set()
    stations = Stations(["a"], ["a"], lonlat, up, np.array([3000]))
    scenario = replace(HERE.scenario(), stations=stations, outages=zones, marked_down=marks)
    lonlat[0], up[0] = 0, False
    zones += HERE.zones(disc(100))
    marks.add(0)
    assert (scenario.stations.lonlat.tolist(), station_status(scenario).tolist()) == ([[9, 50.5]], [True])
    for array in scenario.stations.up, survey(scenario).station_up, HERE.people([disc(9)], [1]).weights:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_the_widest_type_at_hand_gives_the_trailer_radius():
    fleet = TrailerType("none left", 0, 9000), TrailerType("large", 1, 5000), TrailerType("small", 9, 2000)
    assert HERE.scenario(fleet=fleet, tolerance_m=25).planning_radius_m == 4975


@pytest.mark.parametrize(
    "record",
    [
        HERE.scenario(),
        HERE.stations(up=[(0, 0)]),
        Options(),
        TrailerType("large", 1, 3000),
        Site(9, 50),
        Depot(9, 50),
        Gateway(9, 50),
        Zone(disc(1)),
    ],
    ids=lambda record: type(record).__name__,
)
def test_a_value_of_the_wrong_kind_is_bad_input_in_every_field(record):
    for field in fields(record):
        value = getattr(record, field.name)
        wrong = [object(), 1j, 7.5 if isinstance(value, str) else "100m"]
        for given in wrong + [float("nan")] * (isinstance(value, float) or value is None):
            with pytest.raises(InputError):
                replace(record, **{field.name: given})


def test_a_reading_given_for_what_it_read_is_told_which_part_to_give(tmp_path):
    (tmp_path / "masts.csv").write_text("lon,lat\n9,50.5\n")
    with pytest.raises(InputError, match=r"Scenario.stations is a \w+. Give a Stations: the reading's .stations"):
        replace(HERE.scenario(), stations=read_stations(tmp_path / "masts.csv"))


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"fed_by": ["", "S9", "", ""]}, "S1 is fed by S9, which is not in the inventory"),
        ({"fed_by": ["S1", "S2", "S3", "S1"]}, "ring: S1 → S2 → S3 → S1"),
        ({"fed_by": ["", "", "S2", ""]}, "ring: S2 → S2"),
        ({"causes": ["", "", "power + rats", ""]}, "S2 has the cause"),
        ({"hours_left": [1, -2, 3, 4]}, "S1 has -2 hours left"),
    ],
)
def test_hubs_causes_and_hours_that_cannot_be_are_named(columns, words):
    with pytest.raises(InputError, match=words):
        replace(HERE.stations(up=[(0, 0)] * 4), **columns)
