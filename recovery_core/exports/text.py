"""Users' text, made safe for a format without losing any of it."""

from __future__ import annotations

import re
from xml.sax.saxutils import escape

# What XML 1.0 cannot hold even as a reference. Lone surrogates, among them, cannot be written as UTF-8.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def code_point(character: str) -> str:
    """What stands in for a character that cannot be written or drawn."""
    return f"[U+{ord(character):04X}]"


def writable(text: str) -> str:
    """The text with control characters spelled out."""
    return _UNWRITABLE.sub(lambda match: code_point(match[0]), text)


def xml_text(text: str) -> str:
    """The text as the content of an XML element. A parser would turn a bare carriage return into a line feed."""
    return escape(writable(text), {"\r": "&#13;"})
