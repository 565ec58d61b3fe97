"""The trailers and repairs as a table for spreadsheets."""

from __future__ import annotations

import csv
import io
from operator import itemgetter

from recovery_core.exports.layers import layers_of
from recovery_core.exports.tables import as_text, records_of
from recovery_core.formulas import guarded
from recovery_core.plan import Plan
from recovery_core.plan.columns import MAST_COLUMNS, Value


def _cell(column: str, value: Value) -> str:
    return guarded(value) if isinstance(value, str) else as_text(column, value)


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """Rows in order of deployment. UTF-8 with a byte-order mark, without which Excel garbles other scripts."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["kind", *MAST_COLUMNS])
    records = [record for layer in layers_of(plan, ("trailer", "repair")) for record in records_of(layer)]
    for record in sorted(records, key=itemgetter("number")):
        writer.writerow(_cell(column, value) for column, value in record.items())
    return text.getvalue().encode("utf-8-sig")
