import copy
import json
import pickle

import pytest

from recovery_core import Incident, InputError, Scenario, Stations, load_incident, save_incident
from recovery_core.notices import (
    Area,
    Height,
    Length,
    Notice,
    Phrase,
    concerning,
    joined,
    notice_from_json,
    notice_json,
    subject,
    worded,
)
from recovery_core.readers import DoubtError

FAR = Notice(
    "far", "depots", "{name} is {gap} off, {up} up, in {size}. Move it (--depot LAT,LON).",
    name="A {gap}", gap=Length(8046.72), up=Height(3048), size=Area(25.89988),
)  # fmt: skip
IN_MILES = "A {gap} is 5 mi off, 10,000 ft up, in 10 mi². Move it (--depot LAT,LON)."


def test_a_notice_is_a_metric_string_with_its_flag():
    assert json.loads(json.dumps(FAR)) == "A {gap} is 8.047 km off, 3,048 m up, in 25.9 km². Move it (--depot LAT,LON)."


def test_each_front_end_has_its_own_units_and_remedy():
    assert worded(FAR, miles=True) == IN_MILES
    assert worded(FAR, flags={}).endswith("km². Move it.")
    assert worded(FAR, flags={"--depot": "step 2"}).endswith("Move it (step 2).")
    assert worded("Stored as text; swap them (--swap).", flags={}) == "Stored as text; swap them."


def test_quantities_survive_nesting_joining_and_errors():
    error = InputError(Phrase("{file}: {why} {other}", file="a.csv", why=InputError(joined(["First.", FAR]))))
    assert worded(error, miles=True) == f"a.csv: First. {IN_MILES} {{other}}"


@pytest.mark.parametrize(
    "again",
    [
        copy.deepcopy,
        lambda notice: pickle.loads(pickle.dumps(notice)),
        lambda notice: notice_from_json(json.loads(json.dumps(notice_json(notice)))),
    ],
)
def test_a_notice_is_kept_whole(again):
    kept = again(FAR)
    assert (kept, kept.kind, kept.about, worded(kept, miles=True)) == (FAR, "far", "depots", IN_MILES)


def test_a_reader_says_which_input_its_notices_concern():
    far, plain = concerning("people", [FAR, "Odd."])
    assert (far.kind, subject(far), worded(far, miles=True)) == ("far", "people", IN_MILES)
    assert (plain, subject(plain), subject("Odd.")) == ("Odd.", "people", "")


def test_an_incident_stores_notices_as_data(tmp_path):
    scenario = Scenario(stations=Stations(("S1",), ("",), [[9.5, 47.1]], [True], [3000]), trailer_radius_m=2000)
    save_incident(Incident(scenario=scenario, notices=("Plain.", FAR)), tmp_path / "a.incident")
    plain, far = load_incident(tmp_path / "a.incident").notices
    assert (plain, far.about, worded(far, miles=True)) == ("Plain.", "depots", IN_MILES)


def test_a_doubt_names_its_flag_only_on_the_command_line():
    doubt = DoubtError(Phrase("It is {gap} off.", gap=Length(8046.72)), "Name it with", "--crs EPSG:CODE", "crs")
    assert str(doubt) == "It is 8.047 km off. Name it with --crs EPSG:CODE."
    assert worded(str(doubt), miles=True, flags={}) == "It is 5 mi off."
