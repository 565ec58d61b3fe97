"""How long a battery or a tank of fuel will last, as people write it."""

from __future__ import annotations

import math
import re

from recovery_core.readers.cells.numbers import parse_number
from recovery_core.readers.columns.names import fold, vocabulary

HOURS_IN = {
    **dict.fromkeys(vocabulary("h hr hrs hour hours heure heures std stunde stunden hora horas ore uur godz ч"), 1.0),
    **dict.fromkeys(vocabulary("m min mins minute minutes minuten minutos minuti мин"), 1 / 60),
    **dict.fromkeys(vocabulary("d day days j jour jours tag tage dia dias giorni dagen dni"), 24.0),
}
LEFT = vocabulary("""
    left remaining remain restant restante restantes restants rest restlaufzeit verbleibend verbleibende residua
    rimanenti resterend resterende pozostało осталось 残 剩余""")
_NUMBER = r"\d+(?:[.,]\d+)?"
_AMOUNT = re.compile(rf"({_NUMBER})(?: ?(?:-|–|to) ?{_NUMBER})? ?([^\W\d_]*)\.? ?")
_CLOCK = re.compile(r"(\d+)(?::| ?h ?)([0-5]\d)(?::[0-5]\d)?")
_HEDGE = re.compile(rf"^(?:[~≈<>≤≥]|approx\.?|about|ca\.?|env\.?) ?|\+$| (?:{'|'.join(sorted(LEFT))})$")
_IN_STATUS = re.compile(
    rf"[~≈<>]? ?(?:{_NUMBER} ?(?:{'|'.join(sorted(HOURS_IN))})\b ?)+(?:{'|'.join(sorted(LEFT))})?\b"
)


def parse_hours(text: str, bare_h: float = 1.0) -> float:
    """Read a duration, or NaN. A number with no unit is so many times `bare_h`. Of a range, the least is taken.

    >>> [parse_hours(text) for text in ("4,5", "4:30", "90 min", "1d 6h", "~4-6 hours left", "40%")]
    [4.5, 4.5, 1.5, 30.0, 4.0, nan]
    """
    text = _HEDGE.sub("", " ".join(fold(text[:60]).split()))
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) + int(clock[2]) / 60
    amounts = _AMOUNT.findall(text)
    if not amounts or _AMOUNT.sub("", text) or (len(amounts) > 1 and not all(unit for _, unit in amounts)):
        return math.nan
    return sum(parse_number(number) * HOURS_IN.get(unit, math.nan if unit else bare_h) for number, unit in amounts)


def split_hours(status: str) -> tuple[str, float]:
    """A status such as "on battery (4 h left)" without its duration, and that in hours; NaN if it has none."""
    folded = fold(status[:200])
    if found := _IN_STATUS.search(folded):
        return folded.replace(found[0], " "), parse_hours(found[0])
    return status, math.nan
