"""Lengths, areas, durations, shares and frequencies as people type and read them.

Each parser raises InputError, with an example, for text that it cannot read or that can be read two ways.
"""

from __future__ import annotations

import math
import re

from recovery_core.errors import InputError

# The international foot and mile, which are exact.
METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048}
_LENGTH_WORDS = {
    "m": "m metre metres meter meters metro metros metri mètre mètres mtr mtrs",
    "km": "km kms kilometre kilometres kilometer kilometers kilometros kilómetros kilomètre kilomètres",
    "mi": "mi mile miles millas",
    "ft": "ft foot feet",
}
LENGTH_UNITS = {word: unit for unit, words in _LENGTH_WORDS.items() for word in words.split()}
_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hour", "hours"), 3600.0),
}
_MEGAHERTZ = {"mhz": 1.0, "ghz": 1000.0}
# With the pound, the short ton of the United States and the long ton, which are exact.
TONNES = {"t": 1.0, "kg": 0.001, "lb": 0.00045359237, "st": 0.90718474, "lt": 1.0160469088}
_WEIGHT_WORDS = {"t": "t tonne tonnes", "kg": "kg kgs", "lb": "lb lbs pound pounds", "st": "st", "lt": "lt"}
WEIGHT_UNITS = {word: unit for unit, words in _WEIGHT_WORDS.items() for word in words.split()}
_QUANTITY = re.compile(r"([-+]?[0-9.,][0-9.,\s]*(?:e[-+]?[0-9]+)?)\s*([^\W\d_]*)\.?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,\s][0-9]{3})+(?:\.[0-9]+)?")


def parse_length(text: str) -> float:
    """Read a length with its unit (m, km, mi or ft) as metres.

    >>> parse_length("2,5 km"), parse_length("1,500 m")
    (2500.0, 1500.0)
    """
    digits, word = _split(text, "length", "3km, 500m, 2mi or 800ft")
    if not word:
        raise InputError(f"The length {digits} has no unit. Add m, km, mi or ft, as in {digits}km.")
    if word not in LENGTH_UNITS:
        raise InputError(f"The length {text!r} has an unknown unit. Use m, km, mi or ft.")
    unit = LENGTH_UNITS[word]
    # Nobody gives metres to three decimals, but kilometres they do.
    if unit in ("km", "mi") and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise InputError(
            f"The length {text!r} can be read two ways. "
            f"Write {digits.replace(',', '.')}{unit} or {digits.replace(',', '')}{unit}."
        )
    return _amount(digits, METRES[unit], text, "length")


def parse_weight(text: str) -> float:
    """Read a weight with its unit (t, kg or lb) as tonnes.

    >>> parse_weight("7,5 t"), parse_weight("3,500 kg"), round(parse_weight("26000lb"), 2)
    (7.5, 3.5, 11.79)
    """
    digits, word = _split(text, "weight", "12t, 3500kg or 26000lb")
    if word not in WEIGHT_UNITS:
        raise InputError(f"The weight {text!r} needs one of the units t (tonnes), kg and lb, as in 12t.")
    return _amount(digits, TONNES[WEIGHT_UNITS[word]], text, "weight")


def parse_duration(text: str) -> float:
    """Read a time such as 60s, 5min or 1h as seconds. A bare number is seconds."""
    digits, word = _split(text, "time", "60s or 5min")
    if word and word not in _SECONDS:
        raise InputError(f"The time {text!r} has an unknown unit. Use s, min or h.")
    return _amount(digits, _SECONDS[word or "s"], text, "time")


def parse_hours(text: str) -> float:
    """Read a time such as 12h, 90min or 2d as hours. A bare number is hours.

    >>> parse_hours("12"), parse_hours("90 min"), parse_hours("2 days")
    (12.0, 1.5, 48.0)
    """
    digits, word = _split(text, "time", "12h or 2d")
    seconds = _SECONDS | dict.fromkeys(("d", "day", "days"), 86400.0)
    if word and word not in seconds:
        raise InputError(f"The time {text!r} has an unknown unit. Use min, h or d.")
    return _amount(digits, seconds[word or "h"], text, "time") / 3600


def parse_share(text: str) -> float:
    """Read a percentage as a share above 0 and at most 1. A bare number below 1 is a share already.

    >>> parse_share("95%"), parse_share("99,5 %"), parse_share("0.9"), parse_share("80")
    (0.95, 0.995, 0.9, 0.8)
    """
    bare = text.strip().removesuffix("%")
    match = re.fullmatch(r"[0-9]{0,3}[.,]?[0-9]+", bare.strip())
    if not match:
        raise InputError(f"{text!r} is not a percentage. Give one such as 95%.")
    number = float(match[0].replace(",", "."))
    marked = bare != text.strip()
    if number == 1 and not marked:
        raise InputError(f"The share {text!r} can be read two ways. Write 100% or 1%.")
    share = round(number / 100, 12) if marked or number > 1 else number
    if not 0 < share <= 1:
        raise InputError(f"The share {text!r} is not usable. Give one above 0% and at most 100%.")
    return share


def parse_frequency(text: str) -> float:
    """Read a frequency with its unit (MHz or GHz) as megahertz.

    >>> parse_frequency("800MHz"), parse_frequency("3,5 GHz")
    (800.0, 3500.0)
    """
    digits, word = _split(text, "frequency", "800MHz or 3.5GHz")
    if word not in _MEGAHERTZ:
        raise InputError(f"The frequency {text!r} has {'an unknown' if word else 'no'} unit. Use MHz or GHz.")
    return _amount(digits, _MEGAHERTZ[word], text, "frequency")


def parse_capacity(text: str) -> float:
    """Read a trailer's capacity as people: a number of them, or simultaneous users and their share of the people.

    >>> parse_capacity("1,500"), parse_capacity("200@10%")
    (1500.0, 2000.0)
    """
    number, at, share = text.partition("@")
    digits, word = _split(number, "capacity", "900, or 200@10% for 200 users at once who are 10% of the people")
    if word not in ("", "people", "users") or (word == "users" and not at):
        raise InputError(
            f"The capacity {text!r} is not a number of people. For simultaneous users, add the share of the people "
            "who are on at once, as in 200@10%."
        )
    amount = _amount(digits, 1, text, "capacity")
    return people_for_users(amount, parse_share(share)) if at else amount


def people_for_users(users: float, share: float) -> float:
    """The people whom a trailer for so many simultaneous users serves, if this share of them are on at once."""
    return float(round(users / share))


def _split(text: str, kind: str, examples: str) -> tuple[str, str]:
    match = _QUANTITY.fullmatch(" ".join(text.lower().split()))
    if not match:
        raise InputError(f"{text!r} is not a {kind}. Give a number and a unit, such as {examples}.")
    return match[1].strip(), match[2]


def _amount(digits: str, scale: float, text: str, kind: str) -> float:
    plain = re.sub(r"[,\s]", "", digits) if _THOUSANDS.fullmatch(digits) else digits.replace(",", ".")
    try:
        amount = float(plain) * scale
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise InputError(f"The {kind} {text!r} is not usable. Give one number, of zero or more, and its unit.")
    return amount


def format_size(size: int) -> str:
    """Write a number of bytes for a person to read.

    >>> format_size(41_300_000), format_size(2_500_000_000)
    ('41 MB', '2.5 GB')
    """
    return f"{_figures(size / 1e9, 2)} GB" if size >= 999.5e6 else f"{_figures(size / 1e6, 2)} MB"


def format_length(metres: float, *, miles: bool = False) -> str:
    """Write a length for a person to read.

    >>> format_length(2975), format_length(25), format_length(5000, miles=True)
    ('2.975 km', '25 m', '3.11 mi')
    """
    small, large = ("ft", "mi") if miles else ("m", "km")
    if abs(metres / METRES[small]) < 999.5:
        return f"{_figures(metres / METRES[small], 3)} {small}"
    return f"{_figures(metres / METRES[large], 3 if miles else 4)} {large}"


def format_area(km2: float, *, miles: bool = False) -> str:
    """Write an area for a person to read. An area above zero never reads as zero.

    >>> format_area(1653.2), format_area(0.0004), format_area(10, miles=True)
    ('1,653 km²', '400 m²', '3.86 mi²')
    """
    small, large = ("ft", "mi") if miles else ("m", "km")
    amount = km2 * 1e6 / METRES[large] ** 2
    if amount == 0 or amount >= 0.01:
        return f"{_figures(amount, 3)} {large}²"
    amount = km2 * 1e6 / METRES[small] ** 2
    return f"{_figures(amount, 2)} {small}²" if amount >= 1 else f"under 1 {small}²"


def _figures(value: float, count: int) -> str:
    """Round to `count` significant figures, but keep every whole digit and never use an exponent."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value):g}"
    decimals = min(9, max(0, count - 1 - math.floor(math.log10(abs(value)))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text
