"""Users' text, made safe for a format without losing any of it."""

from __future__ import annotations

import re
import unicodedata
from xml.sax.saxutils import escape

# What XML 1.0 cannot hold even as a reference. Lone surrogates, among them, cannot be written as UTF-8.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def code_point(character: str) -> str:
    """What stands in for a character that cannot be written or drawn."""
    return f"[U+{ord(character):04X}]"


def writable(text: str) -> str:
    """The text with control characters spelled out."""
    return _UNWRITABLE.sub(lambda match: code_point(match[0]), text)


def file_stem(name: str) -> str:
    """A name as part of a file's name that any system accepts. Letters keep their vowel marks and accents.

    >>> file_stem("Repair A/7: नई दिल्ली")
    'Repair-A-7-नई-दिल्ली'
    """
    kept = (letter if unicodedata.category(letter)[0] in "LMN" or letter == "_" else " " for letter in name)
    stem = "-".join("".join(kept).split())[:60]
    # Windows keeps these names for its devices, whatever the suffix.
    return f"{stem}_" if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", stem) else stem


def xml_text(text: str) -> str:
    """The text as the content of an XML element. A parser would turn a bare carriage return into a line feed."""
    return escape(writable(text), {"\r": "&#13;"})
