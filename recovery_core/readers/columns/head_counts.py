"""Which column counts the people, as against their density, a group among them, or a place's priority."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers.cells.numbers import NO_VALUE, decimal_mark, parse_number, parse_numbers, reads_two_ways
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Claim, Column, ColumnRole, Weight, columns_of, settle
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import Answer, DoubtError, ReadOptions

_PEOPLE = ColumnRole("weight", "counts the people", "each place counts once")
_WHOLE = names.vocabulary("""
    total tot totale totaal gesamt insgesamt all est estimate estimated resident residente usual number num no count p
    municipale census in en x sum jumlah toplam aantal anzahl nombre nb liczba численность всего""")
_RATE = names.vocabulary("""
    density dens den densite dichte densidad densidade densita dichtheid gestosc kepadatan yogunlugu плотность 密度 밀도
    pct percent perc share rate ratio km sqkm sqmi sq mi mile ha hectare acre per pro par por je rank class change
    growth index avg average mean median""")
# Numbers that a layer of places often has, and that count nobody.
_OTHER_NUMBERS = (
    names.IDENTIFIER
    | names.LATITUDE
    | names.LONGITUDE
    | names.RADIUS
    | _RATE
    | names.vocabulary("""
    fid gid oid geoid fips insee zip postcode postal year area aland awater shape length perimeter surface superficie
    flache elevation altitude height income age column""")
)
_PRIORITY = names.vocabulary("priority priorite prioridad prioritat priorita")
_SCALES = (
    (1e6, re.compile(r"million|millon|milhoes|milioni|\b(mio|mln|млн|juta)\b|百万|百萬")),
    (1e5, re.compile(r"\blakhs?\b")),
    (1e4, re.compile(r"[万萬]")),
    (
        1e3,
        re.compile(
            r"thousands?|milliers?|tausend|migliaia|milhares|duizend|tusen|tuhat|тыс\w*|千|천|(?<![a-z])"
            r"(tsd|tys|tis|ribu|bin|miles|mil|k)(?![a-z])|(?<![0-9])(1[ ,.']?)?000(s|er)?(?![0-9])"
        ),
    ),
)
# What censuses and rasters write for a count that is not known or is withheld.
_WITHHELD = NO_VALUE | {"x", "(x)", "..", "...", "…", ":", ".", "*", "c", "s", "np", "nd", "n.d.", "n/d", "k.a."}
_WITHHELD |= {"no data", "nodata", "unknown", "missing", "suppressed", "s/d", "nc", "#null!"}
_SENTINEL = re.compile(r"-(1|9|200|(\d)\2+8?|\d{5,})")
_HIGH_SENTINEL = re.compile(r"9{4,}|65535|2147483647|4294967295|\d{16,}")


@dataclass(frozen=True, eq=False)
class _Counts:
    """A column as numbers of people: NaN where a cell has none."""

    values: NDArray[np.float64]
    notices: tuple[str, ...] = ()


def read_counts(
    table: FileTable, options: ReadOptions, taken: Sequence[str], notices: list[str]
) -> tuple[str, NDArray[np.float64]]:
    """The column that counts people, of those that are not `taken`, and each row's count.

    Raises:
        DoubtError: No column plainly counts them, or several may.
        InputError: A cell is no number of zero or more.
    """
    name = table.chosen("weight", options)
    if name is None:
        name = _find_column(table, options, taken, notices)
    if not name:
        return "", np.ones(len(table))
    counts = _read(Column(table, name))
    cells = table.columns[name]
    missing = np.isnan(counts.values)
    bad = counts.values < 0
    bad[missing] = [cell.lower() not in _WITHHELD and np.isnan(parse_number(cell)) for cell in cells[missing].tolist()]
    if bad.any():
        raise InputError(
            f"{table.at(bad)}: {quoted(cells[np.argmax(bad)])} in column {quoted(name)} is not a number of zero or "
            "more. Correct it, or leave the cell blank."
        )
    notices += counts.notices
    if missing.any():
        example = next((f" (such as {quoted(cell)})" for cell in cells[missing].tolist() if cell), "")
        text = f"no value in column {quoted(name)}{example}, so counted as 0."
        notices.append(table.notice("no_count", text, missing))
    if not (counts.values > 0).any():
        problem = f"{table.label}: the column {quoted(name)} counts nobody."
        raise DoubtError(problem, "Choose another with", "--column weight=NAME", "columns")
    # The people of a merged cell are counted in its first row.
    return name, np.where(np.isin(table.numbers, table.merged.get(name, ())), 0, np.nan_to_num(counts.values))


def _find_column(table: FileTable, options: ReadOptions, taken: Sequence[str], notices: list[str]) -> str:
    claims = []
    for column in columns_of(table, taken):
        if (weight := _weigh(column)) and any(not np.isnan(parse_number(cell)) for cell in column.sample):
            values = _read(column).values
            claims.append(Claim(column, weight, values, f"{np.nansum(values):,.0f} in all"))
    claims = [_doubting_fractions(claim) for claim in claims]
    if any(names.mentions(claim.column.name, names.POPULATION) and claim.weight > Weight.HINT for claim in claims):
        claims = [claim for claim in claims if not claim.column.words & _PRIORITY]
    best = settle(_PEOPLE, claims, options, _contests)
    if best is None:
        problem = f"{table.label} has no population or weight column. {table.describe_columns()}"
        error = DoubtError(
            problem, f"Name one (or leave NAME out, and {_PEOPLE.without}) with", "--column weight=NAME", "columns"
        )
        answer = Answer(f"None: {_PEOPLE.without}", options.with_columns(weight=""), outcome=f"{len(table):,} in all")
        raise error.asking(f"Which column {_PEOPLE.does}?", [answer])
    if best.weight < Weight.SURE:
        text = f"{best.column.shown()} was taken to count the people. Check that it is everyone."
        notices.append(table.notice("count_column", text))
    return best.column.name


def _qualifiers(column: Column) -> set[str]:
    """The words of a heading that say more than "all the people, in some year"."""
    heading = names.fold(column.name)
    scaled = next((pattern for _, pattern in _SCALES if pattern.search(heading)), None)
    words = set(names.words(scaled.sub(" ", heading))) if scaled else column.words
    rest = words - names.POPULATION - names.WEIGHT - _WHOLE - {"人", "总人口", "総人口", "人口数", "총인구"}
    return {word for word in rest if not re.fullmatch(r"(19|20)\d\d|[012]\d", word)}


def _is_rate(column: Column) -> bool:
    return names.mentions(column.name, _RATE) or any(mark in column.name for mark in "%/²")


def _weigh(column: Column) -> Weight | None:
    if not names.mentions(column.name, names.POPULATION | names.WEIGHT):
        return (
            None
            if column.words & _OTHER_NUMBERS or len(column.name) == 1 or not column.holds_numbers or column.holds_dates
            else Weight.HINT
        )
    if _is_rate(column):
        return Weight.HINT
    if column.words & names.IDENTIFIER - _WHOLE:
        return None
    return Weight.LIKELY if _qualifiers(column) or column.words & _PRIORITY else Weight.SURE


def _doubting_fractions(claim: Claim[NDArray[np.float64]]) -> Claim[NDArray[np.float64]]:
    """People come whole. Fractions under a heading that is not understood may be a density, or thousands."""
    fractions = bool((np.nan_to_num(claim.reading) % 1 > 0).any())
    doubtful = fractions and claim.weight == Weight.LIKELY and not claim.column.words & names.WEIGHT
    return replace(claim, weight=Weight.HINT) if doubtful else claim


def _contests(rival: Claim[NDArray[np.float64]], best: Claim[NDArray[np.float64]]) -> bool:
    theirs = np.nan_to_num(rival.reading)
    ours = np.nan_to_num(best.reading)
    if np.array_equal(theirs, ours) or _is_rate(rival.column):
        return False
    if rival.weight == best.weight:
        return True
    # A part is never more than its whole, so a column that is larger throughout may be the whole.
    larger = bool((theirs >= ours).all() and not (theirs % 1).any())
    if best.weight < Weight.SURE:
        return larger or bool(best.column.words & _PRIORITY)
    named = names.mentions(rival.column.name, names.POPULATION)
    is_age = any(re.fullmatch(r"[012]\d", word) for word in best.column.words)
    return (named and bool(best.column.words & names.WEIGHT)) or (larger and (is_age or bool((ours % 1).any())))


def _read(column: Column) -> _Counts:
    table = column.table
    notices = []
    heading = names.fold(column.name)
    scale = 1.0 if _is_rate(column) else next((size for size, pattern in _SCALES if pattern.search(heading)), 1.0)
    proven = decimal_mark(column.sample)
    decimal = proven or table.decimal
    doubtful = [] if proven else [cell for cell in column.sample if reads_two_ways(cell)]
    whole = scale == 1 and not column.words & names.WEIGHT
    if doubtful and (whole or "," in doubtful[0] or decimal != "."):
        # People come whole, so with nothing to say otherwise the mark groups thousands.
        if whole or not decimal:
            decimal = "," if "." in doubtful[0] else "."
        text = f"{quoted(doubtful[0])} was read as {parse_number(doubtful[0], decimal):g}."
        notices.append(table.notice("grouped_digits", text))
    values = parse_numbers(table.columns[column.name], decimal)
    values[np.isin(values, _sentinels(values))] = np.nan
    if scale > 1:
        text = f"by its heading, {quoted(column.name)} was multiplied by {scale:,.0f}."
        notices.append(table.notice("scaled_counts", text))
        values = np.round(values * scale, 6)
    return _Counts(values, tuple(notices))


def _sentinels(values: NDArray[np.float64]) -> list[float]:
    """The numbers that stand for no data: the likes of -9999, and of 999999 if it is far above all the rest."""
    found = np.unique(values[~np.isnan(values)])
    sentinels = [value for value in found[found < 0][:10].tolist() if _SENTINEL.fullmatch(f"{value:.0f}")]
    if len(found) > 1 and _HIGH_SENTINEL.fullmatch(f"{found[-1]:.0f}") and found[-1] > 5 * found[-2]:
        sentinels.append(found[-1])
    return sentinels
