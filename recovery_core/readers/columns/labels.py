"""Which columns identify and name a row."""

from __future__ import annotations

import re

from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column, columns_of
from recovery_core.readers.files.table import FileTable
from recovery_core.readers.options import ReadOptions

_ID_WORDS = names.IDENTIFIER | names.SITE
# Numbers that a program gave to the rows, which mean nothing in another file.
_ROW_COUNTERS = {("object", "id"), ("fid",), ("gid",), ("oid",), ("ogc", "fid"), ("no",), ("nr",), ("n",), ("row",)}
_SETTLEMENT = names.vocabulary("""
    place placename locality localite localidad localidade localita town city village suburb settlement community
    hamlet commune comune comuna municipality municipio barrio gemeinde ort ortschaft ortsname plaats miejscowosc obec
    namelsad ntaname город село 市町村 地名""")
_NOT_SETTLEMENT = (
    names.TYPE
    | names.IDENTIFIER
    | names.vocabulary("""
    street road address first last family owner file layer state country province region""")
)
_MOST_OTHER_IDS = 3
_CODE = re.compile(r"(?=.*[0-9])(?=.*[A-Za-z])[\w/-]{3,24}")


def is_row_counter(column: str) -> bool:
    """Whether a column's name says that it only counts the rows."""
    return names.words(column) in _ROW_COUNTERS


def is_sector(column: str) -> bool:
    """Whether a column's name says that it labels a part of a station."""
    return not names.SECTOR.isdisjoint(names.words(column))


def id_rank(column: str) -> int | None:
    """How well a name suits a station's identifier, from 0; None if it does not."""
    parts = set(names.words(column))
    if is_row_counter(column):
        return 5
    if parts == {"id"}:
        return 0
    if parts & names.IDENTIFIER and parts <= _ID_WORDS:
        return 1 if parts & names.SITE else 2
    if parts and parts <= names.SITE:
        return 3
    if parts <= names.IDENTIFIER | names.SECTOR | {"call"} and parts & names.SECTOR:
        return 4
    return None


def _name_rank(column: str) -> int | None:
    parts = set(names.words(column))
    if parts & names.NAME and parts <= names.NAME | names.SITE | names.SECTOR | {"full", "zone", "incident"}:
        return 0 if parts & names.SITE else 1
    if parts and parts <= names.SITE:
        return 2
    return 3 if parts and parts <= names.PLACE | names.SITE | names.NAME else None


def label_columns(table: FileTable, options: ReadOptions, taken: set[str]) -> tuple[str, str]:
    """The id column and the name column, or "" for none. Columns that are `taken` have another role."""
    free = [name for name in table.columns if name not in taken]
    filled = [
        name
        for name in free
        if (id_rank(name) is not None or _name_rank(name) is not None) and (table.columns[name] != "").any()
    ]
    # A column that is mostly blank or repeats itself, such as a licence's number, tells too few rows apart.
    sparse = {name: 2 * len(set(table.columns[name][:2000].tolist())) < min(len(table), 2000) for name in filled}
    ids = sorted((n for n in filled if id_rank(n) is not None), key=lambda n: (sparse[n], id_rank(n)))
    titles = sorted((n for n in filled if _name_rank(n) is not None), key=lambda n: (_name_rank(n), sparse[n]))
    # A column called just "Site" holds codes in some files, and names in others.
    for name in set(ids) & set(titles):
        (titles if _has_digits(table, name) else ids).remove(name)
    if not table.has_header or not (ids or titles):
        wordy = [name for name in free[:2] if _is_label(table, name)]
        ids = [name for name in wordy if _has_digits(table, name) and not table.has_header]
        titles = [name for name in wordy if not _has_digits(table, name)]
    id_column = table.chosen("id", options)
    name_column = table.chosen("name", options)
    return (
        next(iter(ids), "") if id_column is None else id_column,
        next(iter(titles), "") if name_column is None else name_column,
    )


def place_name_column(table: FileTable, options: ReadOptions, taken: list[str]) -> str:
    """The column that names the town or village of each row, or "". A street's address or a code is no such name."""
    if (chosen := table.chosen("name", options)) is not None:
        return chosen

    def rank(column: Column) -> int:
        words = {word for word in column.words if not word.isdigit()}
        if not column.sample or column.holds_numbers or holds_codes(column) or words & _NOT_SETTLEMENT:
            return 0
        if words and words <= _SETTLEMENT | names.NAME:
            return 2
        return int(bool(words & (_SETTLEMENT | names.NAME)))

    named = [column for column in columns_of(table, taken) if rank(column)]
    # Of a village's name and its municipality's, the first tells more rows apart.
    best = max(named, key=lambda column: (rank(column), len(column.values)), default=None)
    return best.name if best else ""


def other_id_columns(table: FileTable, taken: list[str]) -> list[str]:
    """More columns that tell the rows apart by a code, and by which another file may name them."""

    def identifies(column: Column) -> bool:
        named = id_rank(column.name) is not None and not is_row_counter(column.name)
        return (named or holds_codes(column)) and len(column.values) > 0.9 * column.filled.sum() > 0

    found = [column.name for column in columns_of(table, taken) if identifies(column)]
    return sorted(found, key=lambda name: id_rank(name) is None)[:_MOST_OTHER_IDS]


def holds_codes(column: Column) -> bool:
    """Whether most of a column's values mix letters and digits, as the codes of sites do."""
    return column.mostly(_CODE.fullmatch) and not column.holds_dates


def _has_digits(table: FileTable, column: str) -> bool:
    sample = table.sample(column)
    return 2 * sum(bool(re.fullmatch(r"\S*\d\S*", cell[:60])) for cell in sample) > len(sample)


def _is_label(table: FileTable, column: str) -> bool:
    sample = table.sample(column)
    return len(set(sample)) > 0.9 * len(sample) > 0 and not any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in sample)
