import math

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from recovery_core.errors import InputError
from recovery_core.readers.cells.coordinates import parse_angle, parse_pair, parse_position
from recovery_core.wording.positions import mgrs

quick = settings(derandomize=True, max_examples=300, deadline=None, database=None)
NOTATIONS = (
    "{d}°{m:02}′{s:05.2f}″{h}",
    "{d}º {m}' {s:.2f}'' {h}",
    "{h} {d} {m} {s:.2f}",
    "{h}{d}°{minutes:.4f}'",
    "{d} {minutes:.4f} {h}",
    "{d}{h}{m:02}'{s:05.2f}\"",
    "{d}-{m:02}-{s:05.2f}{h}",
    "{sign}{d}:{m:02}:{s:05.2f}",
    "{sign}{d}d{m}m{s:.2f}s",
    "{sign}{d}° {minutes:.4f}",
    "{size:.6f}° {h}",
    "{sign}{size:.6f}",
)


def written(hundredths, letters, notation):
    """An angle in hundredths of a second, as text."""
    d, rest = divmod(abs(hundredths), 360_000)
    fields = {
        "d": d,
        "m": rest // 6000,
        "s": rest % 6000 / 100,
        "minutes": rest / 6000,
        "size": abs(hundredths) / 360_000,
    }
    return notation.format(h=letters[hundredths < 0], sign="-" * (hundredths < 0), **fields)


def angles(limit):
    return st.integers(-limit * 360_000, limit * 360_000)


@quick
@given(angles(180), st.sampled_from(NOTATIONS), st.booleans())
def test_an_angle_survives_every_notation(hundredths, notation, comma):
    text = written(hundredths, "EW", notation)
    assert parse_angle(text.replace(".", ",") if comma else text).value == pytest.approx(hundredths / 360_000, abs=1e-6)


@quick
@given(angles(90), angles(180), st.sampled_from(NOTATIONS), st.sampled_from([", ", " ", ";", " / ", ","]))
def test_a_pair_survives_every_notation(latitude, longitude, notation, separator):
    text = written(latitude, "NS", notation) + separator + written(longitude, "EW", notation)
    assert parse_position(text) == pytest.approx((longitude / 360_000, latitude / 360_000), abs=1e-6)


@quick
@given(st.floats(-79, 83), st.floats(-179.9, 179.9))
@example(-3e-8, 0.0)
def test_mgrs_survives_to_the_metre(latitude, longitude):
    found = parse_pair(mgrs(longitude, latitude))
    assert found.first == pytest.approx(latitude, abs=2e-5)
    assert found.second == pytest.approx(longitude, abs=2e-5 / math.cos(math.radians(latitude)))


def test_an_mgrs_square_is_read_whatever_its_letters_spell():
    places = [(lon + 0.25, lat / 2 + 0.25) for lon in range(-36, 0) for lat in range(-160, 168)]
    references = [mgrs(*place) for place in places]
    assert {"DEG", "SEC", "SUD"} <= {text[2:5] for text in references}
    for place, text in zip(places, references, strict=True):
        assert parse_position(text) == parse_position(f"({text.lower()})") == pytest.approx(place, abs=1e-4), text


@quick
@given(st.text("0123456789 .,-+°'\"NSEWOdms:;/()QHAe"))
def test_any_text_is_a_position_or_refused(text):
    try:
        longitude, latitude = parse_position(text)
    except InputError as error:
        message = str(error)
    else:
        message = "Give the latitude" if abs(longitude) <= 180 and abs(latitude) <= 90 else "off the Earth"
    assert "Give the latitude" in message


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("402503N", 40.4175),
        ("0034245W", -3.7125),
        ("4025.050N", 40.4175),
        ("40,25,03", 40.4175),
        ("40.25.03 N", 40.4175),
        ("−3.7125", -3.7125),
        ("-3.7125 W", -3.7125),
        ("-0°30'", -0.5),
        ("3°42'45\" Oeste", -3.7125),
        ("19E48", 19.8),
        ("3W424500", -3.7125),
        ("(3.7125)", -3.7125),
        ("3,7125-", -3.7125),
        ("４０．４１７５", 40.4175),
        ("4.04175e1", 40.4175),
    ],
)
def test_rarer_notations(text, degrees):
    assert parse_angle(text).value == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["-3.7 E", "40°75'", "N 40 S", "40.5°30'", "north", "4o.5", "1_0", ""])
def test_contradictions_are_not_angles(text):
    assert math.isnan(parse_angle(text).value)


@pytest.mark.parametrize(
    "text",
    [
        "3.7125W 40.4175N",
        "40,4175; -3,7125",
        "40,4175,-3,7125",
        "(40.4175, -3.7125)",
        "geo:40.4175,-3.7125;u=25",
        "POINT (-3.7125 40.4175)",
        "30T VK 39551 74341",
        "30T 439551 4474341",
    ],
)
def test_rarer_pairs(text):
    assert parse_position(text) == pytest.approx((-3.7125, 40.4175), abs=1e-4)


@pytest.mark.parametrize("text", ["40,4175", "40N 3N", "30CVK3955174341", "30S 439551 4474341", "140.2, 3.5"])
def test_what_is_not_one_position_is_refused(text):
    with pytest.raises(InputError, match="latitude and then the longitude"):
        parse_position(text)
