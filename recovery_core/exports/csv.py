"""The trailers as a table for spreadsheets."""

from __future__ import annotations

import csv
import io
import re

from recovery_core.exports.records import COLUMNS, Value, as_text, trailer_record
from recovery_core.plan import Plan

# What a spreadsheet takes for a formula, in full-width forms too. A leading apostrophe is guarded as well,
# so that a reader can always remove exactly one.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@'＝＋－＠]")


def guarded(text: str) -> str:
    """Text that a spreadsheet shows and never runs."""
    return f"'{text}" if _FORMULA.match(text) else text


def _cell(column: str, value: Value) -> str:
    return guarded(value) if isinstance(value, str) else as_text(column, value)


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles other scripts."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for trailer in plan.trailers:
        writer.writerow(_cell(*item) for item in trailer_record(plan, trailer).items())
    return text.getvalue().encode("utf-8-sig")
