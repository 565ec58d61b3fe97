"""One cell's coordinates, in every notation that people use."""

from __future__ import annotations

import math
import re
import warnings
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers.cells.links import LINK, linked_position
from recovery_core.readers.cells.numbers import PLAIN_DIGITS, parse_number
from recovery_core.readers.columns import names
from recovery_core.readers.files.table import Texts, quoted


class Angle(NamedTuple):
    """A signed coordinate, and the hemisphere letter that it came with, if any."""

    value: float
    letter: str = ""


class Pair(NamedTuple):
    """Two coordinates. If `fixed`, the notation proves that they are latitude then longitude, or y then x."""

    first: float
    second: float
    fixed: bool = False


NO_ANGLE = Angle(math.nan)
NO_PAIR = Pair(math.nan, math.nan)
_LONGEST = 200
_MARKS = PLAIN_DIGITS | str.maketrans(
    dict.fromkeys("º˚⁰*^", "°") | dict.fromkeys("′’‘´`ʹ", "'") | dict.fromkeys("″”“ʺ¨", '"')
)
# Words and abbreviations that mean one side in every language that has them, without their dots and spaces.
_SIDES = {
    "N": "NORTH NORD NORTE NOORD NB LU UTARA KUZEY SŠ С СШ ПН ПНШ Β 北 北緯 北纬 북위 شمال",
    "S": "SOUTH SUD SÜD SUR SUL ZUID ZB LS SELATAN GÜNEY JŠ Ю ЮШ ПД ПДШ Ν 南 南緯 南纬 남위 جنوب",
    "E": "EAST EST ESTE LESTE OST OOST OL BT TIMUR DOĞU VD В ВД СХ СХД Α 東 东 東経 東經 东经 동경 شرق",
    "W": "WEST OUEST OESTE OVEST WL BB BARAT BATI ZD З ЗД ЗХ ЗХД Δ 西 西経 西經 西经 서경 غرب",
    "°": "DEG DEGREES 度 도",
    "'": "MIN MINUTES 分 분",
    '"': "SEC SECONDS 秒 초",
}
_WORDS = {word: mark for mark, words in _SIDES.items() for word in words.split()}
_WORD = re.compile(r"[度分秒도분초]|[^\W\d_]{1,2}\. ?[^\W\d_](?:\.|\b)|[^\W\d_]+\.?")
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_LETTERED = re.compile(rf"([0-9]+) ?d ?([0-9]+) ?m ?({_NUMBER}) ?s")
_PUNCTUATED = re.compile(r"(?<![0-9.,])([0-9]{1,3})([.,]) ?([0-9]{1,2})\2 ?([0-9]{1,2}(?:\.[0-9]+)?)(?![0-9.,])")
_ANGLE = re.compile(
    rf"""(?P<before>[NSEWO])?\ ?(?P<sign>[-+])?\ ?(?P<degrees>{_NUMBER})
    (?:(?:\ ?(?P<between>[NSEWO])\ ?|\ ?[°D:-]\ ?|\ )(?P<minutes>{_NUMBER})
       (?:(?:\ ?['M:-]\ ?|\ )(?P<seconds>{_NUMBER}))?)?
    \ ?[°'"]{{0,2}}\ ?(?P<after>[NSEWO])?""",
    re.VERBOSE,
)
# The commonest notations have patterns of their own, which read them several times as fast.
_USUAL_ANGLE = re.compile(r"([0-9]{1,3})[°º -] ?([0-5]?[0-9])['′ -] ?([0-5]?[0-9](?:\.[0-9]+)?)[\"″]? ?([NSEW])")
_USUAL_PAIR = re.compile(r"(-?[0-9]+\.[0-9]+)(?:, ?| )(-?[0-9]+\.[0-9]+)")
# Polish and Brazilian registers put the letter after the degrees: 19E48, and 23S321450 for 23°32'14.50".
_POLISH = re.compile(r"[0-9]{1,3}E[0-9]{2}")
_PACKED = re.compile(r"([0-9]{2})([0-9]{2})[.,]?([0-9]*)")
_HALVES = (
    re.compile(r"([-+0-9][^NSEWO]*[NSEWO])[ ,;/]*([-+0-9][^NSEWO]*[NSEWO])"),
    re.compile(r"([NSEWO][^NSEWO]*?)[ ,;/]*([NSEWO][^NSEWO]*)"),
)
# ODK and KoboToolbox write latitude, longitude, altitude and accuracy.
_SURVEY_POINT = re.compile(r"(-?[0-9]+\.[0-9]+) (-?[0-9]+\.[0-9]+) -?[0-9.]+ [0-9.]+")
_LABELLED = re.compile(r"""([^\W\d]+)["']? ?[:=] ?(?:Decimal\()?["']?([-+]?[0-9]+(?:\.[0-9]+)?)(?![0-9°])""")
_COORDINATES = re.compile(r"""coordinates["']: ?\[(-?[0-9]+\.[0-9]+), ?(-?[0-9]+\.[0-9]+)[],]""")
_LONGEST_RECORD = 2000
# A square may lie across the edge of its latitude band. A wrong letter puts it hundreds of kilometres from the band.
_BANDS = "CDEFGHJKLMNPQRSTUVWX"
_BAND_MARGIN_DEGREES = 0.5
_WKT_POINT = re.compile(r"POINT ?Z? ?\( ?(\S+) ([^ )]+)(?: \S+)? ?\)", re.IGNORECASE)
_MGRS = re.compile(r"([0-9]{1,2})([C-HJ-NP-X][A-HJ-NP-Z][A-HJ-NP-V])((?:[0-9]{2}){2,5})")
_SIX_DIGITS = re.compile(r"\d{6}")
_UTM = re.compile(
    r"([0-9]{1,2}) ?([C-HJ-NP-RT-X])[ ,]+([0-9]{6}(?:\.[0-9]+)?) ?M?E?[ ,]+([0-9]{1,7}(?:\.[0-9]+)?) ?M?N?"
)


def _tidy(text: str) -> str:
    text = _LETTERED.sub(r"\1°\2'\3″", text).translate(_MARKS).upper()
    return _WORD.sub(lambda word: _WORDS.get(re.sub(r"[. ]", "", word[0]), word[0]), " ".join(text.split())).lstrip("'")


def side_of(text: str) -> str:
    """N, S, E or W, if a cell holds just a hemisphere's letter or name; otherwise other text."""
    return _tidy(text[:20]).replace("O", "W")


def parse_angle(text: str) -> Angle:
    """Read one coordinate. The letter O is west (ouest, oeste, ovest).

    >>> parse_angle("66°06′18″W"), parse_angle("N 18 24.900")
    (Angle(value=-66.105, letter='W'), Angle(value=18.415, letter='N'))
    """
    if len(text) > _LONGEST:
        return NO_ANGLE
    if usual := _USUAL_ANGLE.fullmatch(text):
        degrees, minutes, seconds, letter = usual.groups()
        size = (int(degrees) * 3600 + int(minutes) * 60 + float(seconds)) / 3600
        return Angle(-size if letter in "SW" else size, letter)
    number = parse_number(text)
    if not math.isnan(number) and not _POLISH.fullmatch(text):
        return Angle(number)
    text = _tidy(text)
    if match := _ANGLE.fullmatch(text) or _ANGLE.fullmatch(_PUNCTUATED.sub(r"\1 \3 \4", text)):
        letter = "".join(filter(None, match.group("before", "between", "after")))
        degrees, minutes, seconds = match.group("degrees", "minutes", "seconds")
        if match["between"] and not seconds and (packed := _PACKED.fullmatch(minutes)):
            minutes = packed[1]
            seconds = f"{packed[2]}.{packed[3]}"
        size = _size(degrees, minutes, seconds, letter)
        negative = letter in ("S", "W", "O")
        if len(letter) > 1 or (letter and match["sign"] == "-" and not negative):
            return NO_ANGLE
        return Angle(-size if negative or match["sign"] == "-" else size, letter)
    return NO_ANGLE


def _size(degrees: str, minutes: str | None, seconds: str | None, letter: str) -> float:
    parts = [part.replace(",", ".") for part in (degrees, minutes, seconds) if part]
    if letter and len(parts) == 1:
        # Aviation and GPS receivers run the fields together: DDMMSS or DDMM, with DDD for longitudes.
        width = 2 if letter in "NS" else 3
        whole = parts[0]
        extra = len(whole.partition(".")[0]) - width
        if extra == 4:
            parts = [whole[:width], whole[width : width + 2], whole[width + 2 :]]
        elif extra == 2:
            parts = [whole[:width], whole[width:]]
    values = [float(part) for part in parts]
    # Rounding gives the odd 60 in published files.
    if any(value > 60 for value in values[1:]) or any(value % 1 for value in values[:-1]):
        return math.nan
    if len(values) == 1:
        return values[0]
    # 2026-12-21 is a date.
    if values[0] >= 1000:
        return math.nan
    return sum(value * 60 ** (2 - place) for place, value in enumerate(values)) / 3600


def parse_pair(text: str) -> Pair:
    """Read both coordinates from one cell: two angles, with or without labels, a grid reference or a link.

    >>> parse_pair("18.415, -66.105"), parse_pair("66.105W 18.415N")
    (Pair(first=18.415, second=-66.105, fixed=False), Pair(first=18.415, second=-66.105, fixed=True))
    """
    if usual := _USUAL_PAIR.fullmatch(text):
        return Pair(float(usual[1]), float(usual[2]))
    return coded_pair(text) or _two_angles(_bare(text))


def _bare(text: str) -> str:
    return _tidy(text).removeprefix("LATLNG").strip("()[] ")


def coded_pair(text: str) -> Pair | None:
    """The position in a link, a record or a grid reference, whose letters are no hemispheres. None for two angles."""
    if LINK.match(text):
        linked = linked_position(text)
        return Pair(*linked, fixed=True) if linked else NO_PAIR
    if (":" in text or "=" in text) and (labelled := _labelled_pair(text)):
        return labelled
    if len(text) > _LONGEST:
        return NO_PAIR
    if survey := _SURVEY_POINT.fullmatch(text):
        return Pair(float(survey[1]), float(survey[2]), fixed=True)
    # Before words are read, as a grid square's letters may spell one: 18SUR, 37DEG.
    if match := _MGRS.fullmatch("".join(text.translate(PLAIN_DIGITS).upper().split()).strip("()[]'")):
        return _from_mgrs(*match.groups())
    if _SIX_DIGITS.search(text) and (match := _UTM.fullmatch(_bare(text))):
        return from_utm(int(match[1]), match[2] >= "N", float(match[3]), float(match[4]))
    return None


def parse_pairs(cells: Texts) -> NDArray[np.float64]:
    """The longitude and latitude in each cell, if the latitude is first or its notation tells which it is."""
    return np.array([parse_pair(cell)[1::-1] for cell in cells.tolist()], dtype=np.float64).reshape(-1, 2)


def _labelled_pair(text: str) -> Pair | None:
    """The position in a dictionary, or in text such as "lat: 18.4, lon: -66.1"."""
    if listed := _COORDINATES.search(text[:_LONGEST_RECORD]):
        return Pair(float(listed[2]), float(listed[1]), fixed=True)
    values = {names.axis(key): float(number) for key, number in reversed(_LABELLED.findall(text[:_LONGEST_RECORD]))}
    for first, second in ("latitude", "longitude"), ("northing", "easting"):
        if first in values and second in values:
            return Pair(values[first], values[second], fixed=True)
    return None


def _two_angles(text: str) -> Pair:
    for halves in _splits(text):
        first, second = (parse_angle(half) for half in halves)
        if math.isnan(first.value + second.value):
            continue
        if not (first.letter and second.letter):
            return Pair(first.value, second.value)
        if (first.letter in "NS") != (second.letter in "NS"):
            latitude, longitude = (first, second) if first.letter in "NS" else (second, first)
            return Pair(latitude.value, longitude.value, fixed=True)
    return NO_PAIR


def parse_position(text: str) -> tuple[float, float]:
    """The longitude and latitude of a position that a person typed: latitude first, unless its notation says otherwise.

    Args:
        text: Degrees in any notation, an MGRS or UTM reference, a point in well-known text, or a map link.

    Raises:
        InputError: It is no position, or not on Earth.

    >>> parse_position("18.415, -66.105"), parse_position("POINT (-66.105 18.415)")
    ((-66.105, 18.415), (-66.105, 18.415))
    """
    if point := _WKT_POINT.fullmatch(text.strip()[:_LONGEST]):
        longitude = parse_number(point[1])
        latitude = parse_number(point[2])
    else:
        latitude, longitude, _ = parse_pair(text)
    if abs(latitude) <= 90 and abs(longitude) <= 180:
        return longitude, latitude
    fault = "is not a position" if math.isnan(latitude + longitude) else "is not on Earth"
    raise InputError(
        f"{quoted(text.strip())} {fault}. Give the latitude and then the longitude, such as 18.415, -66.105 or "
        "18°24.9'N 66°06.3'W, or an MGRS reference."
    )


def _splits(text: str) -> list[tuple[str, str]]:
    """Ways to cut a cell in two, likeliest first."""
    splits = [(match[1], match[2]) for pattern in _HALVES if (match := pattern.fullmatch(text))]
    for separator in (";", "/", "|", ", ", " ", ","):
        parts = text.split(separator)
        if len(parts) == 3 and "." in parts[0] and "." in parts[1]:
            parts.pop()  # An altitude.
        half = len(parts) // 2
        # 18,415 is one number.
        if len(parts) % 2 == 0 and (separator != "," or half > 1 or "." in text or "°" in text):
            splits.append((separator.join(parts[:half]), separator.join(parts[half:])))
    return splits


@cache
def _mgrs() -> Any:
    import mgrs

    return mgrs.MGRS()


def _from_mgrs(zone: str, letters: str, digits: str) -> Pair:
    from mgrs.core import MGRSError

    # A reference names a square by its corner; the station is somewhere inside, so take the middle.
    half = len(digits) // 2
    easting, northing = (f"{part}50000"[:5] for part in (digits[:half], digits[half:]))
    try:
        with warnings.catch_warnings():
            # The library warns of a position outside its band, and allows only for the precision that it is given.
            warnings.simplefilter("ignore")
            latitude, longitude = _mgrs().toLatLon(f"{zone:0>2}{letters}{easting}{northing}")
    except MGRSError:
        return NO_PAIR
    south = 8 * _BANDS.index(letters[0]) - 80
    north = 84 if letters[0] == "X" else south + 8
    in_band = south - _BAND_MARGIN_DEGREES <= latitude <= north + _BAND_MARGIN_DEGREES
    return Pair(latitude, longitude, fixed=True) if in_band else NO_PAIR


@cache
def _utm(zone: int, north: bool) -> Any:
    import pyproj

    return pyproj.Proj(proj="utm", zone=zone, south=not north, ellps="WGS84")


def from_utm(zone: int, north: bool, easting: float, northing: float) -> Pair:
    """The latitude and longitude of a WGS84 UTM position."""
    if not 1 <= zone <= 60:
        return NO_PAIR
    longitude, latitude = _utm(zone, north)(easting, northing, inverse=True)
    return Pair(latitude, longitude, fixed=True)
