"""Text in any script, shaped by HarfBuzz in the Noto fonts that come with the product.

Latin, Greek and Cyrillic are set in an embedded font. Any other line is drawn as outlines, which needs no
font in the PDF and so works with variable fonts, collections and whatever the system has.
"""

from __future__ import annotations

import os
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain, groupby
from pathlib import Path

import uharfbuzz as hb
from fontTools.pens.basePen import BasePen
from fpdf.bidi import BidiParagraph, auto_detect_base_direction
from fpdf.enums import TextDirection

from recovery_core.exports.text import code_point

# Filled by data/build_fonts.py.
_FOLDER = Path(__file__).with_name("noto")
# Glyph units in an em.
EM = 1000
# Latin, Greek, Cyrillic and punctuation: letters that stand alone, left to right.
_PLAIN_BLOCKS = ((0x20, 0x2B0), (0x370, 0x530), (0x1E00, 0x2000), (0x2010, 0x2028), (0x2030, 0x203B), (0x20A0, 0x20C0))
# fpdf2 reads every glyph of a font for each document, so most lines are set in a small one.
FAMILIES = ("common", "whole")
_COMMON = frozenset([*map(chr, range(0x20, 0x100)), *"β…"])
_KANA = re.compile("[\u3040-\u30ff]")
_HANGUL = re.compile("[\u1100-\u11ff\uac00-\ud7af]")
# Faces of the CJK collection, which draw some of the same characters differently.
_JAPANESE = 0
_KOREAN = 1
_CHINESE = 2
_SYSTEM_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "~/.fonts",
    "~/.local/share/fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    "~/Library/Fonts",
    "${WINDIR}/Fonts",
    "${LOCALAPPDATA}/Microsoft/Windows/Fonts",
)

# A font file, and the number of a face in it.
Face = tuple[Path, int]
Point = tuple[float, float]


@dataclass(frozen=True)
class Shaped:
    """A line's width, and the PDF operators that fill its glyphs, in `EM` units with y up."""

    width: float
    operators: str


class _Outline(BasePen):
    """Collects a glyph as PDF path operators. The base class turns quadratic curves into cubic ones."""

    def __init__(self) -> None:
        super().__init__(None)
        self.operators: list[str] = []

    def _add(self, operator: str, *points: Point) -> None:
        self.operators += [*(f"{x:.0f} {y:.0f}" for x, y in points), operator]

    def _moveTo(self, point: Point) -> None:  # noqa: N802
        self._add("m", point)

    def _lineTo(self, point: Point) -> None:  # noqa: N802
        self._add("l", point)

    def _curveToOne(self, *points: Point) -> None:  # noqa: N802
        self._add("c", *points)


@cache
def _packaged(han: int = _CHINESE) -> tuple[Face, ...]:
    """Noto Sans, then each script's font, then the CJK one, then symbols."""
    first = _FOLDER / "NotoSans.ttf"
    if not first.is_file():
        raise FileNotFoundError(f"The fonts are missing from {_FOLDER}. Install Trailer Plan again to copy them in.")
    symbols = [_FOLDER / "NotoEmoji.ttf", _FOLDER / "NotoSansSymbols.ttf"]
    scripts = sorted(set(_FOLDER.glob("*.ttf")) - {first, *symbols})
    cjk = (_FOLDER / "NotoSansCJK-VF.otf.ttc", han)
    return ((first, 0), *((path, 0) for path in scripts), cjk, *((path, 0) for path in symbols))


@cache
def _system() -> tuple[Face, ...]:
    folders = [Path(os.path.expandvars(os.path.expanduser(folder))) for folder in _SYSTEM_FOLDERS]  # noqa: PTH111
    files = [
        path for folder in folders for path in folder.rglob("*") if path.suffix.lower() in (".ttf", ".otf", ".ttc")
    ]
    # Short names are the regular weights. Apple's font of last resort has a placeholder for every character.
    usable = [path for path in files if os.access(path, os.R_OK) and path.is_file() and "LastResort" not in path.name]
    return tuple((path, 0) for path in sorted(usable, key=lambda path: (len(path.name), path)))


@lru_cache(maxsize=128)
def _font(face: Face, bold: bool) -> hb.Font:
    font = hb.Font(hb.Face(hb.Blob.from_file_path(str(face[0])), face[1]))
    font.scale = EM, EM
    font.set_variations({"wght": 700 if bold else 400})
    return font


@lru_cache(maxsize=20_000)
def _outline(face: Face, bold: bool, glyph: int) -> str:
    pen = _Outline()
    _font(face, bold).draw_glyph_with_pen(glyph, pen)
    return " ".join(pen.operators)


@lru_cache(maxsize=100_000)
def _draws(face: Face, character: str) -> bool:
    """Whether the face has the character. A colour bitmap, which has no outline, does not count."""
    glyph = _font(face, False).get_nominal_glyph(ord(character))
    return bool(glyph) and (character.isspace() or bool(_outline(face, False, glyph)))


@lru_cache(maxsize=20_000)
def _face_for(character: str, han: int) -> Face | None:
    found = next((face for face in _packaged(han) if _draws(face, character)), None)
    return found or next((face for face in _system() if _draws(face, character)), None)


@cache
def plain_widths(bold: bool) -> dict[str, int]:
    """The width of each character that the embedded font sets."""
    font = _font(_packaged()[0], bold)
    characters = map(chr, chain.from_iterable(range(*block) for block in _PLAIN_BLOCKS))
    glyphs = {c: font.get_nominal_glyph(ord(c)) for c in characters if unicodedata.category(c)[0] not in "CM"}
    return {character: font.get_glyph_h_advance(glyph) for character, glyph in glyphs.items() if glyph}


@cache
def plain_font(family: str, bold: bool) -> bytes:
    """Noto Sans at one weight, as a TrueType file. HarfBuzz does in milliseconds what takes fpdf2 seconds."""
    face = _font(_packaged()[0], bold).face
    request = hb.SubsetInput()
    request.unicode_set.update(
        {ord(character) for character in plain_widths(bold) if family == FAMILIES[1] or character in _COMMON}
    )
    request.layout_feature_tag_set.clear()
    request.pin_all_axes_to_default(face)
    request.pin_axis_location(face, "wght", 700 if bold else 400)
    return hb.subset(face, request).blob.data


def family_of(line: str) -> str:
    """The embedded font for a plain line."""
    return FAMILIES[0] if _COMMON.issuperset(line) else FAMILIES[1]


def is_plain(text: str) -> bool:
    """Whether the embedded font can set the text."""
    return set(text) <= plain_widths(False).keys()


def is_right_to_left(text: str) -> bool:
    """Whether a paragraph's first letter is of a right-to-left script."""
    return not text.isascii() and auto_detect_base_direction(text) == TextDirection.RTL


def _invisible(character: str) -> bool:
    """Joiners, direction marks and variation selectors steer their neighbours and have no shape."""
    return unicodedata.category(character) == "Cf" or "VARIATION SELECTOR" in unicodedata.name(character, "")


def printable(text: str) -> str:
    """The text on one line, with each character that no font draws spelled out."""
    text = " ".join(text.split())
    if is_plain(text):
        return text
    return "".join(c if _invisible(c) or _face_for(c, _CHINESE) else code_point(c) for c in text)


def width(text: str, *, bold: bool) -> float:
    """A printable line's width, in ems."""
    if is_plain(text):
        return sum(map(plain_widths(bold).__getitem__, text)) / EM
    return shape(text, bold, False).width / EM


def _faces(text: str) -> list[Face]:
    """A face for each character. Marks, digits and punctuation stay in their neighbour's, to be shaped with it."""
    han = _JAPANESE if _KANA.search(text) else _KOREAN if _HANGUL.search(text) else _CHINESE
    faces = [_packaged()[0]]
    for character in text:
        follows = not character.isalpha() and _draws(faces[-1], character)
        hidden = _invisible(character) and unicodedata.bidirectional(character) != "AN"
        faces.append(faces[-1] if follows or hidden else _face_for(character, han) or faces[-1])
    return faces[1:]


@lru_cache(maxsize=4096)
def shape(text: str, bold: bool, right_to_left: bool) -> Shaped:
    """Shape a printable line, in the order of Unicode's bidirectional algorithm."""
    direction = TextDirection.RTL if right_to_left else TextDirection.LTR
    visual = BidiParagraph(text, direction, preserve_bn_chars=True).get_reordered_characters()
    faces = _faces(text)
    codes = list(map(ord, text))
    x = 0
    operators = []
    for (face, level), run in groupby(visual, lambda c: (faces[c.character_index], c.embedding_level)):
        indexes = [character.character_index for character in run]
        buffer = hb.Buffer()
        buffer.add_codepoints(codes, min(indexes), max(indexes) - min(indexes) + 1)
        buffer.direction = "rtl" if level % 2 else "ltr"
        buffer.guess_segment_properties()
        hb.shape(_font(face, bold), buffer)
        for info, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            if outline := _outline(face, bold, info.codepoint):
                operators.append(f"q 1 0 0 1 {x + place.x_offset} {place.y_offset} cm {outline} f Q")
            x += place.x_advance
    return Shaped(x, "\n".join(operators))
