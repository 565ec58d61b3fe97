"""The position that a map link or a geo: URI points at. No link is ever followed."""

from __future__ import annotations

import re
from urllib.parse import unquote

LINK = re.compile(r"\s*(geo:|https?://|www\.|(maps\.)?google\.)", re.IGNORECASE)
_NUMBER = r"([-+]?[0-9]{1,3}(?:\.[0-9]+)?)"
_PAIR = rf"{_NUMBER}[ +]?,[ +]?{_NUMBER}(?![0-9])"
# Latitude and longitude of the marked place, surest first. Google's "!8m2" is the place, among others in its data.
_PINS = (
    rf"!8m2!3d{_NUMBER}!4d{_NUMBER}",
    rf"!3d{_NUMBER}!4d{_NUMBER}",
    rf"[?&](?:q|query|destination|daddr|coordinate)=(?:loc:|[^&@]*@)?[ +]?{_PAIR}",
    rf"[?&]mlat={_NUMBER}&mlon={_NUMBER}",
    rf"/(?:place|search)/{_PAIR}",
    rf"/dir/[^/]*/{_PAIR}/(?:@|$)",
    rf"^geo:{_PAIR}",
    rf"[?&]ll={_PAIR}",
)
# The middle of the screen, which is the place only if the link names no other.
_VIEWS = (rf"@{_PAIR}", rf"#map=[0-9.]+/{_NUMBER}/{_NUMBER}")
_NAMES_A_PLACE = re.compile(r"/(place|search|dir)/")
_LONGEST = 4000


def linked_position(link: str) -> tuple[float, float] | None:
    """The latitude and longitude of a link's pin; None if it holds none.

    >>> linked_position("geo:0,0?q=18.4,-66.1(Depot)"), linked_position("geo:0,0?q=San+Juan")
    ((18.4, -66.1), None)
    """
    link = unquote(link[:_LONGEST]).strip().lower()
    for pattern in _PINS if _NAMES_A_PLACE.search(link) else _PINS + _VIEWS:
        if (match := re.search(pattern, link)) and any(map(float, match.groups())):
            first, second = map(float, match.groups())
            return (second, first) if "yandex." in link and "ll=" in match[0] else (first, second)
    return None
