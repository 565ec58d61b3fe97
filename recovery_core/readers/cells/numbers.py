"""Numbers with either decimal mark and with any grouping of thousands."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from recovery_core.readers.files.table import Texts

# Word processors change the minus sign, and East Asian keyboards type wide digits.
PLAIN_DIGITS = str.maketrans("−–—‐‑－０１２３４５６７８９．，", "------0123456789.,")
_ACCOUNTANTS_MINUS = re.compile(r"\(([0-9.,]+)\)|([0-9.,]+)-")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"([-+]?[1-9][0-9]{0,2}([.,'’ ])(?:[0-9]{2,3}\2)*[0-9]{3})(?:(?!\2)[.,]([0-9]*))?")
_TWO_WAYS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_LONGEST = 40
_BLOCK = 2048
# What spreadsheets, databases and people put in a cell that has no value.
NO_VALUE = frozenset(
    {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "na", "n.a.", "nan", "null", "none", "\\n", "<null>"}
)


def parse_number(text: str, decimal: str = "") -> float:
    """Read one number, or NaN. In the likes of 1,234 the mark groups thousands only if `decimal` is the other.

    >>> parse_number("1.234,5"), parse_number("1,234", "."), parse_number("1,234")
    (1234.5, 1234.0, 1.234)
    """
    text = " ".join(text.translate(PLAIN_DIGITS).split()).lstrip("'")
    if len(text) > _LONGEST:
        return math.nan
    if negative := _ACCOUNTANTS_MINUS.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    if _PLAIN.fullmatch(text) and not (decimal and decimal not in text and _TWO_WAYS.fullmatch(text)):
        return float(text.replace(",", "."))
    if match := _GROUPED.fullmatch(text):
        return float(f"{match[1].replace(match[2], '')}.{match[3] or 0}")
    return math.nan


def reads_two_ways(text: str) -> bool:
    """Whether the mark in a number may be decimal or may group thousands."""
    return bool(_TWO_WAYS.fullmatch(text))


def decimal_mark(cells: Iterable[str]) -> str:
    """The decimal mark that most of these cells prove; "" if none does."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        if len(cell) > _LONGEST or _TWO_WAYS.fullmatch(cell):
            continue
        if _PLAIN.fullmatch(cell):
            for mark in votes:
                votes[mark] += mark in cell
        elif (match := _GROUPED.fullmatch(cell)) and match[2] in votes:
            votes["." if match[2] == "," else ","] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else ""


def parse_column(cells: Texts, parse: Callable[[str], float], decimal: str = "") -> NDArray[np.float64]:
    """Read a column: in bulk where it holds plain numbers, and with `parse` elsewhere. NaN where unreadable."""
    values = np.empty(len(cells))
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        plain = _plain_numbers(block, decimal)
        values[start : start + _BLOCK] = [parse(cell) for cell in block.tolist()] if plain is None else plain
    values[np.isinf(values)] = np.nan
    return values


def _plain_numbers(block: Texts, decimal: str) -> NDArray[np.float64] | None:
    # Python reads 1_0 as ten, and 19E48 (19° 48' east) as a power of ten.
    joined = "".join(block.tolist())
    if "_" in joined or "E" in joined or (decimal == "," and "." in joined):
        return None
    pointed = np.strings.replace(block, ",", ".") if decimal != "." and "," in joined else block
    try:
        return np.where(block == "", "nan", pointed).astype(np.float64)
    except ValueError:
        return None


def parse_numbers(cells: Texts, decimal: str) -> NDArray[np.float64]:
    """Read a column of numbers. NaN where unreadable."""
    return parse_column(cells, lambda cell: parse_number(cell, decimal), decimal)
