"""Heights, weights and speeds as road signs give them, in any unit or spelling."""

from __future__ import annotations

import re
from functools import lru_cache

from recovery_core.units import LENGTH_UNITS, METRES, TONNES, WEIGHT_UNITS

_INCH_M = 0.0254
_LENGTH = {word: METRES[unit] for word, unit in LENGTH_UNITS.items() if unit in ("m", "ft")}
_LENGTH |= {"mt": 1.0, "cm": 0.01, "mm": 0.001, "'": METRES["ft"]} | dict.fromkeys(
    ('"', "in", "inch", "inches"), _INCH_M
)
# On a sign, "tons" are tonnes, as GraphHopper reads them. OpenStreetMap writes a short ton "st".
_WEIGHT = {word: TONNES[unit] for word, unit in WEIGHT_UNITS.items()} | dict.fromkeys(("to", "ton", "tons"), 1.0)
_WEIGHT |= {"short ton": TONNES["st"], "short tons": TONNES["st"], "long ton": TONNES["lt"], "long tons": TONNES["lt"]}
_SPEED = {"km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": METRES["mi"] / 1000}
# For each measure, its units as multiples of metres, tonnes or km/h.
UNITS = {"length": _LENGTH, "weight": _WEIGHT, "speed": _SPEED}
# From this size on, a number with no unit is in the smaller unit: centimetres or kilograms.
_SMALL_UNITS = {"length": (100.0, 0.01), "weight": (500.0, 0.001), "speed": (1000.0, 1.0)}
_NO_LIMIT = frozenset({"", "none", "no", "default", "unsigned", "no_sign", "no_indications", "unrestricted", "unknown"})
_MARKS = str.maketrans("′’‘´`″”“", "'''''\"\"\"")
_NOISE = re.compile(r"[~≈<≤=]|approx\.?|\bca\b\.?|\bmax\b\.?|\bmgw\b|\bgvw?[mr]?\b")
_NUMBER = r"\d{1,3}(?:[, ]\d{3})+(?!\d)|\d+(?:[.,]\d+)?(?:e\+?\d\d?)?"
_TERM = re.compile(rf"({_NUMBER})\s*([a-zè/ ]*[a-z]|['\"])?\.?[\s-]*")


@lru_cache(maxsize=4096)
def limit_of(text: str, measure: str) -> float | None:
    """A limit in metres, tonnes or km/h: the least, if there are several. Infinite for none; None if it is not clear.

    >>> limit_of("7' 6\\"", "length"), limit_of("2,2 m", "length"), limit_of("7.5;3500 kg", "weight")
    (2.286, 2.2, 3.5)
    """
    plain = _NOISE.sub("", text.casefold().translate(_MARKS).replace("''", '"'))
    amounts = [_amount(part.strip(), measure) for part in re.split("[;|]", plain)]
    if None in amounts:
        return None
    return min(amount for amount in amounts if amount is not None)


def _amount(text: str, measure: str) -> float | None:
    if text in _NO_LIMIT:
        return float("inf")
    terms = _TERM.findall(text)
    units = UNITS[measure]
    if not terms or _TERM.sub("", text) or any(unit and unit not in units for _, unit in terms):
        return None
    (digits, unit), *inches = terms
    number = _number(digits, unit)
    large, small_unit = _SMALL_UNITS[measure]
    amount = number * units.get(unit, small_unit if number >= large else 1.0)
    for digits, unit_after in inches:
        if units.get(unit) != METRES["ft"] or units.get(unit_after, _INCH_M) != _INCH_M:
            return None
        amount += _number(digits, unit_after) * _INCH_M
    return round(amount, 4)


def _number(digits: str, unit: str) -> float:
    """A comma before three digits parts thousands, unless the unit is too large for that."""
    large_unit = (_LENGTH | _WEIGHT).get(unit, 0) > 0.1
    if re.fullmatch(r"\d{1,3}([, ]\d{3})+", digits) and not (large_unit and re.fullmatch(r"\d+,\d+", digits)):
        return float(re.sub("[, ]", "", digits))
    return float(digits.replace(",", "."))
