"""Tells Chinese, Japanese and Korean code pages apart. Most bytes are valid in all of them, as rare characters."""

from __future__ import annotations

import re

# Each national standard puts its everyday characters together: these are the first and last of their codes.
_EVERYDAY = {
    "cp932": ("shift_jis", [(0x8140, 0x8396), (0x889F, 0x9872)]),
    "gb18030": ("gb2312", [(0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)]),
    "big5": ("big5", [(0xA140, 0xA2CE), (0xA440, 0xC67E)]),
    "euc_jp": ("euc_jp", [(0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3)]),
    # Last, so that it loses a tie: Korean text of any length has some frequent syllable.
    "cp949": ("euc_kr", [(0xB0A1, 0xC8FE)]),
}
ENCODINGS = tuple(_EVERYDAY)
# Frequent in the names of places and columns. They settle a short text that is everyday in two standards.
_FREQUENT = re.compile(
    "[ぁ-ヶ山川田中大小上下東东西南北市区區町村県县縣镇鎮乡鄉路街站局基地名称稱度经経經纬緯状狀態态正常島岛海河湖江港新本原野"
    "城州门門平安高台林阳陽水石金口宁长長龙龍花园園京"
    "가강경고공관광구국군기남대도동로리면명문부북사산상서선성소수시신안양역영울원위읍이인장전정제주중지진천청태평포한항해화]"
)
_RUN = re.compile(r"[^\x00-\x7f]{2,}")


def east_asian_encoding(lines: bytes) -> tuple[str, bool]:
    """The likeliest of `ENCODINGS` for some whole lines, or "" for none, and whether the text is plainly in it."""
    scores = {encoding: _score(lines, encoding) for encoding in _EVERYDAY}
    best = max(scores, key=lambda encoding: sum(scores[encoding]))
    everyday, frequent = scores[best]
    likely = everyday >= 0.9 or (everyday >= 0.6 and frequent > 0)
    return best if likely else "", everyday >= 0.85 and frequent > 0


def _score(lines: bytes, encoding: str) -> tuple[float, float]:
    """The shares of the characters beyond ASCII that are everyday ones, and that are frequent."""
    try:
        text = lines.decode(encoding)
    except UnicodeError:
        return -1.0, 0.0
    standard, spans = _EVERYDAY[encoding]
    count = sum(not letter.isascii() for letter in text) or 1
    # An accented Latin letter and the one after it also decode, but as a character by itself.
    runs = "".join(_RUN.findall(text))
    if len(runs) < 0.6 * count:
        return 0.0, 0.0
    codes = [int.from_bytes(letter.encode(standard, errors="ignore")) for letter in runs]
    everyday = sum(any(first <= code <= last for first, last in spans) for code in codes)
    return everyday / len(runs), len(_FREQUENT.findall(runs)) / len(runs)
