"""Reads trailer sites: a plan that the product wrote in any format, or a planner's own list."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from recovery_core.errors import InputError
from recovery_core.plan import Site
from recovery_core.readers import names
from recovery_core.readers.labels import label_columns
from recovery_core.readers.options import NO_CHOICES, ReadOptions
from recovery_core.readers.positions import dimensions_in, place_points
from recovery_core.readers.source import SURE, Readable, Source, open_source
from recovery_core.readers.status_words import NO, YES
from recovery_core.readers.table import Table, distinct, quoted

# The newest `format_version` of a plan that this reader understands.
NEWEST_FORMAT = 1
_PLAN_KINDS = {"trailer", "station", "disc", "uncovered", "out_of_reach", "forbidden", "area"}
_LOCK_WORDS = {"locked", "deployed"}


@dataclass(frozen=True)
class SiteReading:
    """The sites of a file, in its order."""

    sites: tuple[Site, ...]
    notices: tuple[str, ...]


def _column(table: Table, *wanted: tuple[str, ...]) -> str:
    return next((name for name in table.columns if names.words(name) in wanted), "")


def site_table(source: Source, options: ReadOptions) -> Table:
    """The sheet or layer that holds the trailers."""

    def fits(table: Table) -> int:
        return (
            SURE if names.words(table.layer)[-2:] in (("trailers",), ("trailers", "shp")) else 0 in dimensions_in(table)
        )

    return source.choose(options, fits, "points")


def read_sites(path: Readable, options: ReadOptions = NO_CHOICES) -> SiteReading:
    """Read trailer sites with their names and locks. A plan may have none."""
    table = site_table(open_source(path, options.encoding), options).filtered(options)
    version = _column(table, ("format", "version"))
    if version:
        _check_version(table, version)
    if kind := _column(table, ("kind",)):
        kinds = np.strings.lower(table.columns[kind])
        if "trailer" in kinds or (version and _PLAN_KINDS.intersection(kinds.tolist())) or "station" in kinds:
            table = table.take(kinds == "trailer")
    if not len(table):
        return SiteReading((), (*table.notices, f"{table.label} lists no trailers."))
    placed = place_points(table, options, "trailer")
    table = table.take(placed.rows)
    locks = _column(table, *((word,) for word in _LOCK_WORDS), ("lock",), ("is", "locked"))
    # In KML and GPX the name is a label for the map, and the planner's own name has a field to itself.
    own_name = _column(table, ("site", "name")) if version and "name" not in options.columns else ""
    id_column, name_column = label_columns(table, options, {*placed.columns.values(), locks, kind})
    name_column = own_name or (
        _plan_name_column(table) if version and "name" not in options.columns else name_column or id_column
    )
    titles = table.columns[name_column].tolist() if name_column else [""] * len(table)
    if version and table.geometry is None:
        titles = [title.removeprefix("'") for title in titles]
    sites = tuple(
        Site(longitude, latitude, locked, title)
        for (longitude, latitude), locked, title in zip(
            placed.lonlat.tolist(), _locks(table, locks), titles, strict=True
        )
    )
    return SiteReading(sites, (*table.notices, *placed.notices))


def _plan_name_column(table: Table) -> str:
    """The name column of a plan. A GPX plan whose trailers have no names has only labels such as "Trailer 3"."""
    column = _column(table, ("name",))
    labels = column and all(re.match(r"Trailer \d+", cell) for cell in table.columns[column].tolist())
    return "" if labels and "type" in table.columns else column


def _check_version(table: Table, column: str) -> None:
    for version in distinct(table.columns[column])[0]:
        if version and not (
            re.fullmatch(r"[0-9]{1,6}([.,]0*)?", version) and float(version.replace(",", ".")) <= NEWEST_FORMAT
        ):
            raise InputError(
                f"{table.label} is a plan in format {quoted(version)}, and this version reads up to {NEWEST_FORMAT}. "
                "Install a newer Trailer Plan."
            )


def _locks(table: Table, column: str) -> list[bool]:
    if not column:
        return [False] * len(table)
    values, codes = distinct(table.columns[column])
    folded = [names.fold(value) for value in values]
    for code, word in enumerate(folded):
        if word not in YES | NO | _LOCK_WORDS | {"", "unlocked"}:
            raise InputError(
                f"{table.at(codes == code)}: {quoted(values[code])} in column {quoted(column)} is neither yes nor no. "
                "Write true for a trailer that is deployed, and false for the others."
            )
    return [folded[code] in YES | _LOCK_WORDS for code in codes.tolist()]
