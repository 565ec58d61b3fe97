"""Which side of the equator and of Greenwich a column is on, where its heading or a language's own letters say so."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from recovery_core.notices import listed
from recovery_core.readers.cells.coordinates import coded_pair
from recovery_core.readers.columns import names
from recovery_core.readers.files.table import Texts, texts
from recovery_core.readers.position.crs import Points
from recovery_core.readers.position.doubts import mostly_ashore

# North, south, east and west. One letter is several sides: S is north in Czech, and O is east in German.
_ROMANCE = ("N", "S", "E", "O")
_GERMAN = ("N", "S", "O", "W")
_LETTERS = (
    _ROMANCE,
    _GERMAN,
    ("N", "Z", "O", "W"),  # Dutch
    ("N", "S", "L", "O"),  # Portuguese
    ("N", "S", "E", "V"),  # Romanian
    ("N", "S", "Ø", "V"),  # Danish and Norwegian
    ("N", "S", "Ö", "V"),  # Swedish
    ("S", "J", "V", "Z"),  # Czech, Slovak and Slovene
    ("S", "J", "I", "Z"),  # Croatian
    ("É", "D", "K", "NY"),  # Hungarian
    ("P", "E", "I", "L"),  # Finnish
    ("K", "G", "D", "B"),  # Turkish
    ("U", "S", "T", "B"),  # Indonesian and Malay
    ("B", "N", "Đ", "T"),  # Vietnamese
)
# A letter by itself, and not the d of 18d24m.
_LETTER = re.compile(r"(?<![^\W\d_º])(NY|Ny|[A-ZØÖÉĐ]|[a-zøöéđ](?=$|[,;]))(?![^\W\d_])")
_GERMANIC = names.vocabulary("lange laenge langengrad laengengrad lengte lengtegraad laengde laengdegrad langdgrad")
_SAMPLED = 200


def in_english(columns: Sequence[Texts], heading: str, parse: Callable[..., Points]) -> tuple[list[Texts], str]:
    """Columns of coordinates with their letters as N, S, E and W, and how the letters were read, if any changed.

    The language is one in which `parse(*columns)` gives positions, and of several, one that puts them on land.
    `heading` is that of the longitudes.
    """
    samples: list[Any] = [cells[:: max(1, len(cells) // _SAMPLED)] for cells in columns]
    cells = [cell for sample in samples for cell in sample.tolist() if len(cell) < 80 and re.search(r"\d", cell)]
    letters = {letter.upper() for cell in cells if _has_sides(cell) for letter in _LETTER.findall(cell)}
    if letters <= set("NSEW"):
        return list(columns), ""
    languages = [language for language in _LETTERS if letters <= set(language)]
    if _GERMANIC.intersection(names.words(heading)) and _ROMANCE in languages:
        languages = [language for language in languages if language[3] != "O"]
    trials = {}
    for language in languages:
        lonlat = parse(*(_translated(sample, language) for sample in samples))
        trials[language] = lonlat[(np.abs(lonlat) <= (180, 90)).all(axis=1)]
    most = max(map(len, trials.values()), default=0)
    if not most:
        return list(columns), ""
    fitting = [language for language in languages if len(trials[language]) == most]
    best = fitting[0]
    ashore = []
    if any(not np.array_equal(trials[other], trials[best]) for other in fitting):
        ashore = [language for language in fitting if mostly_ashore(trials[language])]
        best = ashore[0] if ashore else best
    sides = zip(best, ("north", "south", "east", "west"), strict=True)
    said = listed(f"{own} was read as {side}" for own, side in sides if own in letters and own != side[0].upper())
    if any(not np.array_equal(trials[other], trials[best]) for other in ashore):
        said += ". In another language it is another side, which is on land too: if that is meant, write N, S, E or W"
    return [_translated(cells, best) for cells in columns], said


def _has_sides(cell: str) -> bool:
    # The T of "30T 439551 4474341" is a band of latitude, not east in Indonesian.
    return bool(_LETTER.search(cell)) and coded_pair(cell) is None


def _translated(cells: Texts, language: tuple[str, ...]) -> Texts:
    english = dict(zip(language, "NSEW", strict=True))

    def side(match: re.Match[str]) -> str:
        return english.get(match[0].upper(), match[0])

    return texts([_LETTER.sub(side, cell) if _has_sides(cell) else cell for cell in cells.tolist()])


def is_negative_side(heading: str, axis: str) -> bool:
    """Whether the heading of a "latitude" says south, or that of a "longitude" west, and not both sides."""
    words = set(names.words(heading))
    if axis == "latitude":
        # The s of "d m s" is seconds.
        letter = "s" in words and not words & {"d", "m", "n"}
        return (letter or names.mentions(heading, names.SOUTH)) and not words & names.NORTHING - {"y"}
    letter = "w" in words or ("o" in words and not words & _GERMANIC)
    return (letter or names.mentions(heading, names.WEST)) and not words & names.EASTING - {"x"}
