"""Reads trailer sites and repairs: a plan that the product wrote in any format, or a planner's own list."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from recovery_core.errors import InputError
from recovery_core.notices import Notice, concerning
from recovery_core.plan import Issue, Order, Site
from recovery_core.readers.columns import names
from recovery_core.readers.columns.labels import label_columns
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.source import SURE, Readable, Source, open_source
from recovery_core.readers.files.table import FileTable, distinct, quoted
from recovery_core.readers.options import NO_CHOICES, ReadOptions
from recovery_core.readers.orders import column_named, issue_in, orders_in, unknown_columns, with_heights
from recovery_core.readers.position.doubts import on_globe_km
from recovery_core.readers.position.locating import dimensions_in, place_points
from recovery_core.readers.status.words import NO, YES, tokens
from recovery_core.scenario import Stations

# The newest `format_version` of a plan that this reader understands.
NEWEST_FORMAT = 1
_PLAN_KINDS = {"trailer", "station", "repair"}
# These points of a plan are no sites, even in a file that holds nothing else.
_NEVER_SITES = {"alternate", "priority", "gateway", "road_gap", "withdrawn"}
_OTHER_KINDS = {"disc", "route", "depot", "uncovered", "out_of_reach", "forbidden", "area"}
_LOCK_WORDS = {"locked", "deployed"}
# A shapefile cuts names at ten letters.
_TYPE_HEADINGS = (("trailer", "type"), ("trailer", "ty"))
# A plan gives a repair its station's own position, so only rounding or a corrected inventory parts the two.
_SAME_STATION_KM = 0.1


@dataclass(frozen=True)
class ListedRepair:
    """A station that a plan repairs, as the plan's file names it: by its id, and its position in degrees."""

    id: str
    longitude: float
    latitude: float


@dataclass(frozen=True)
class SiteReading:
    """The sites and repairs of a file, in its order.

    Attributes:
        sites: The trailers.
        notices: Each guess that was made, and each row that was skipped.
        repairs: The stations to repair. `repair_rows` finds them in an inventory.
        account: What was used, skipped and ignored.
        orders: What the file tells crews, against which a later plan's changes are told.
    """

    sites: tuple[Site, ...]
    notices: tuple[str, ...]
    repairs: tuple[ListedRepair, ...] = ()
    account: str = ""
    orders: Issue = field(default_factory=Issue)


def _is_layer(table: FileTable, name: str) -> bool:
    return names.words(table.layer)[-2:] in ((name,), (name, "shp"))


def site_tables(source: Source, options: ReadOptions) -> list[FileTable]:
    """The sheets or layers that hold the trailers, and then a plan's layer of repairs."""

    def fits(table: FileTable) -> int:
        return SURE if _is_layer(table, "trailers") else 0 in dimensions_in(table)

    tables = source.choose_all(options, fits, "points")
    if options.layer is None and _is_layer(tables[0], "trailers"):
        tables += [table for table in source.tables if _is_layer(table, "repairs")]
    return tables


def read_sites(path: Readable, options: ReadOptions = NO_CHOICES) -> SiteReading:
    """Read trailer sites with their ids, names, types, locks and mast heights, and a plan's repairs.

    Args:
        path: A plan in any data format, or a list of points. A list's `id` column gives names, and not ids.
        options: Corrections to how it is read.

    Returns:
        The sites and repairs, in degrees. A plan may have none.

    Raises:
        DoubtError: The file can be read in more than one way, and `options` must say which.
        InputError: The file cannot be read, or is a plan in a newer format.
    """
    parts = [_read(table, options) for table in site_tables(open_source(path, options.encoding), options)]
    return SiteReading(
        tuple(site for part in parts for site in part.sites),
        concerning("sites", (notice for part in parts for notice in part.notices)),
        tuple(repair for part in parts for repair in part.repairs),
        " ".join(part.account for part in parts),
        replace(
            max((part.orders for part in parts), key=lambda issue: issue.number),
            trailers=tuple(order for part in parts for order in part.orders.trailers),
            repairs=tuple(order for part in parts for order in part.orders.repairs),
        ),
    )


def repair_rows(stations: Stations, repairs: Iterable[ListedRepair]) -> tuple[int, ...]:
    """Find a plan's repairs in an inventory.

    Args:
        stations: The inventory.
        repairs: The `repairs` of `read_sites`. Each is the station within 100 m that has its id, else the nearest.

    Returns:
        The stations' rows, from 0, in the plan's order and without repeats.

    Raises:
        InputError: No station stands where a repair is.
    """
    masts = on_globe_km(stations.lonlat)
    rows = []
    for repair in repairs:
        apart_km = np.linalg.norm(masts - on_globe_km(np.array([[repair.longitude, repair.latitude]])), axis=1)
        near = np.flatnonzero(apart_km <= _SAME_STATION_KM)
        if not len(near):
            raise InputError(
                f"The plan repairs the station {quoted(repair.id)} at {repair.latitude:.5f}, {repair.longitude:.5f}, "
                "but the inventory has none there. Give the inventory that the plan was made for, or remove the repair."
            )
        rows.append(min((stations.ids[row] != repair.id, apart_km[row], row) for row in near.tolist())[2])
    return tuple(dict.fromkeys(rows))


def _read(whole: FileTable, options: ReadOptions) -> SiteReading:
    table = whole.filtered(options)
    version = column_named(table, ("format", "version"))
    if version:
        _check_version(table, version)
    notices = list(table.notices)
    trailers, mended = _by_kind(table, notices, is_plan=bool(version))
    repairs = _repairs(mended, options, notices)
    orders, columns = _sites(trailers, options, notices, is_plan=bool(version))
    sites = tuple(order.site for order in orders)
    if not sites and not _is_layer(table, "repairs"):
        notices.append(Notice("empty_list", "", f"{table.label} lists no trailers."))
    # The rest of a plan is its figures and shapes, which are worked out afresh.
    account = account_of(whole, len(sites) + len(repairs), columns)
    if version:
        notices += unknown_columns(table, columns.values())
        account = f"{table.label}: used the plan's trailers ({len(sites):,}) and repairs ({len(repairs):,})."
    listed = tuple(ListedRepair(order.site.id, order.site.longitude, order.site.latitude) for order in repairs)
    issue = issue_in(table) if version else Issue()
    return SiteReading(sites, tuple(notices), listed, account, replace(issue, trailers=orders, repairs=repairs))


def _by_kind(table: FileTable, notices: list[str], *, is_plan: bool) -> tuple[FileTable, FileTable]:
    """The rows that are trailers, and those that are repairs."""
    kinds = np.full(len(table), "repair" if _is_layer(table, "repairs") else "trailer")
    if column := column_named(table, ("kind",)):
        values, codes = distinct(table.columns[column])
        given = ["_".join(tokens(value)) for value in values]
        if (_PLAN_KINDS | _NEVER_SITES).intersection(given) or (is_plan and _OTHER_KINDS.intersection(given)):
            kinds = np.array(given)[codes]
    # A plan with shapes has many more kinds, and may gain others.
    if table.geometry is None and (strange := ~np.isin(kinds, list(_PLAN_KINDS))).any():
        notices.append(table.notice("unknown_kind", "the kind is neither trailer nor repair, so skipped.", strange))
    return table.take(kinds == "trailer"), table.take(kinds == "repair")


def _repairs(table: FileTable, options: ReadOptions, notices: list[str]) -> tuple[Order, ...]:
    if not len(table):
        return ()
    placed = place_points(table, options, "repair")
    notices += placed.notices
    table = table.take(placed.rows)
    ids = table.cells(column_named(table, ("id",))).tolist()
    rows = zip(placed.lonlat.tolist(), table.cells(_plan_name_column(table)).tolist(), ids, strict=True)
    return orders_in(table, [Site(longitude, latitude, name=name, id=key) for (longitude, latitude), name, key in rows])


def _sites(
    table: FileTable, options: ReadOptions, notices: list[str], *, is_plan: bool
) -> tuple[tuple[Order, ...], dict[str, str]]:
    """The trailers' orders, and the column that was used for each role."""
    if not len(table):
        return (), {}
    placed = place_points(table, options, "trailer")
    notices += placed.notices
    table = table.take(placed.rows)
    columns = placed.columns | {
        "lock": column_named(table, *((word,) for word in _LOCK_WORDS), ("lock",), ("is", "locked")),
        "kind": column_named(table, ("kind",)),
        "type": _type_column(table, options),
    }
    # A plan that was trimmed in a spreadsheet may have lost its version.
    has_ids = is_plan or bool(columns["kind"] and column_named(table, *_TYPE_HEADINGS))
    columns["id"] = column_named(table, ("id",)) if has_ids else ""
    if has_ids and "name" not in options.columns:
        columns["name"] = _plan_name_column(table)
    else:
        id_column, name_column = label_columns(table, options, set(columns.values()))
        columns["name"] = name_column or id_column
    labels = zip(*(table.cells(columns[role]).tolist() for role in ("name", "id", "type")), strict=True)
    rows = zip(placed.lonlat.tolist(), _locks(table, columns["lock"]), labels, strict=True)
    sites = tuple(
        Site(longitude, latitude, locked, name, id=key, trailer_type=kind)
        for (longitude, latitude), locked, (name, key, kind) in rows
    )
    sites, columns["height"] = with_heights(table, sites, options, notices, is_plan=has_ids)
    return orders_in(table, sites), columns


def _type_column(table: FileTable, options: ReadOptions) -> str:
    """A bare `type` is not taken unasked: in GPX, and in most lists, it is the type of the place."""
    chosen = table.chosen("type", options)
    return column_named(table, *_TYPE_HEADINGS) if chosen is None else chosen


def _plan_name_column(table: FileTable) -> str:
    """In KML and GPX the name is a label for the map, and the planner's own name has a field to itself."""
    labelled = "sym" in table.columns or table.noun == "placemark"
    return column_named(table, ("site", "name")) or ("" if labelled else column_named(table, ("name",)))


def _check_version(table: FileTable, column: str) -> None:
    for version in filter(None, distinct(table.columns[column])[0]):
        if not re.fullmatch(r"[0-9]{1,6}([.,]0*)?", version) or float(version.replace(",", ".")) > NEWEST_FORMAT:
            raise InputError(
                f"{table.label} is a plan in format {quoted(version)}, and this version reads up to {NEWEST_FORMAT}. "
                "Install a newer Trailer Plan."
            )


def _locks(table: FileTable, column: str) -> list[bool]:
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
