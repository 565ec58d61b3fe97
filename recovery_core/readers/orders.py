"""Reads what a plan's file says beside its sites: the routes that crews were given, its issue, and masts' heights."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from recovery_core.errors import InputError
from recovery_core.notices import Notice, listed
from recovery_core.plan import Backhaul, Issue, Order, Site
from recovery_core.plan.columns import MAST_COLUMNS
from recovery_core.readers.cells.numbers import NO_VALUE, decimal_mark, parse_numbers
from recovery_core.readers.columns import names
from recovery_core.readers.columns.heights import read_heights
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import ReadOptions

# A plan gives heights to the centimetre.
_SAME_HEIGHT_M = 0.011
_PLAN_HEADINGS = {"_".join(names.words(name)) for name in ("kind", *MAST_COLUMNS)}
_BACKHAUL: dict[str, Backhaul] = {
    **dict.fromkeys(["satellite", "sat", "vsat", "starlink", "terminal"], "satellite"),
    **dict.fromkeys(["link", "microwave", "mw", "relay"], "link"),
    **dict.fromkeys(["none", "no"], "none"),
    **dict.fromkeys(NO_VALUE - {"none"}, ""),
}


def column_named(table: FileTable, *wanted: tuple[str, ...]) -> str:
    """The first column whose heading has one of some sequences of words; "" if none has."""
    return next((name for name in table.columns if names.words(name) in wanted), "")


def _field_named(table: FileTable, name: str) -> str:
    """Like `column_named`. A placemark's description gives columns too, in words for a crew, which are not meant."""
    if table.noun == "placemark":
        return name if name in table.columns else ""
    return column_named(table, (name,))


def _numbers(table: FileTable, *words: str) -> list[float | None]:
    cells = table.cells(column_named(table, words))
    # A plan's figures never group their thousands, so a comma in one is a spreadsheet's decimal mark.
    decimal = decimal_mark(cells.tolist()) or ("," if any("," in cell for cell in cells.tolist()) else ".")
    return [value if math.isfinite(value) else None for value in parse_numbers(cells, decimal).tolist()]


def orders_in(table: FileTable, sites: Sequence[Site]) -> tuple[Order, ...]:
    """The orders of a table that has a row for each of some sites."""
    # Some formats leave out a field that is blank throughout.
    known = bool(column_named(table, ("drive", "km"), ("model",)))
    remedies = table.cells(_field_named(table, "remedy")).tolist()
    rows = zip(
        _with_backhaul(table, sites),
        _numbers(table, "drive", "km"),
        _numbers(table, "route", "sum"),
        remedies,
        strict=True,
    )
    return tuple(Order(site, drive_km, total, known, remedy) for site, drive_km, total, remedy in rows)


def _with_backhaul(table: FileTable, sites: Sequence[Site]) -> list[Site]:
    """The sites, with the backhaul that their rows give. A row that names only a feeder has a link to it."""
    column = _field_named(table, "backhaul")
    is_plan = bool(column_named(table, ("format", "version")))
    # A shapefile cuts names at ten letters.
    feeders = table.cells(column_named(table, ("backhaul", "from"), ("backhaul", "f"))).tolist()
    found = []
    for row, (site, cell, feeder) in enumerate(zip(sites, table.cells(column).tolist(), feeders, strict=True)):
        backhaul = _BACKHAUL.get(names.fold(cell))
        if backhaul is None and not is_plan:
            # A planner's own list may use the heading for something else, such as the carrier.
            return list(sites)
        if backhaul is None:
            raise InputError(
                f"{table.at(np.arange(len(table)) == row)}: {quoted(cell)} in column {quoted(column)} is no kind of "
                "backhaul. Write satellite, link or none, or leave it blank to have the best found."
            )
        found.append(replace(site, backhaul=backhaul, backhaul_from=feeder))
    return found


def issue_in(table: FileTable) -> Issue:
    """The number, the time of issue and the used ids that a plan's rows carry, without its orders."""
    number = max((int(value) for value in _numbers(table, "issue") if value and value > 0), default=0)
    times = filter(None, table.cells(column_named(table, ("issued", "at"))).tolist())
    try:
        time = datetime.fromisoformat(next(times, "")).isoformat(timespec="minutes")
    except ValueError:
        time = ""  # A spreadsheet may have rewritten it. The number is enough to name the issue.
    cells = (table.cells(column_named(table, words)).tolist() for words in (("withdrawn",), ("last", "id")))
    ids = (name.strip() for column in cells for cell in dict.fromkeys(column) for name in cell.split(";"))
    return Issue(number=number, time=time, retired_ids=tuple(filter(None, ids)))


def unknown_columns(table: FileTable, read: Iterable[str]) -> list[Notice]:
    """A notice of the columns that were added to a plan in a spreadsheet and hold something, but are not read."""
    known = {*read, *(name for name in table.columns if "_".join(names.words(name)) in _PLAN_HEADINGS)}
    unknown = [quoted(name) for name, cells in table.columns.items() if name not in known and any(cells.tolist())]
    if table.geometry is not None or not unknown:
        return []
    text = f"a plan has no column {listed(unknown)}, so that was not read. A crew's own mast height goes in height_m."
    return [table.notice("unknown_columns", text)]


def with_heights(
    table: FileTable, sites: Sequence[Site], options: ReadOptions, notices: list[str], *, is_plan: bool
) -> tuple[tuple[Site, ...], str]:
    """Some sites with the heights that their crews raised the masts to, and the column that gave those.

    A plan's `height_m` starts as the height that planning assumed, which `assumed_m` repeats. Only one that differs
    is a crew's own.
    """
    assumed = np.array(_numbers(table, "assumed", "m"), float)
    candidates = table
    if is_plan and "height" not in options.columns:
        own = column_named(table, ("height", "m"))
        candidates = replace(table, columns={name: cells for name, cells in table.columns.items() if name == own})
    heights = read_heights(candidates, options, required=is_plan)
    notices += heights.notices
    is_own = np.isfinite(heights.metres) & ~(np.abs(heights.metres - assumed) < _SAME_HEIGHT_M)
    if is_plan and "height" not in options.columns and not column_named(table, ("assumed", "m")):
        unused = is_own & ~np.array([site.locked for site in sites])
        if unused.any():
            text = "this plan does not tell a crew's height from an assumed one, so height_m counts only if locked."
            notices.append(table.notice("height_assumed", text, unused))
        is_own &= ~unused
    rows = zip(sites, heights.metres.tolist(), is_own.tolist(), strict=True)
    return tuple(replace(site, height_m=metres) if known else site for site, metres, known in rows), heights.column
