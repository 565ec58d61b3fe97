"""Reads lists of named places: gateways, which have backhaul, and priority places, which must be served."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import PurePath

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.notices import concerning
from recovery_core.readers.columns import names
from recovery_core.readers.columns.heights import read_heights
from recovery_core.readers.columns.labels import label_columns
from recovery_core.readers.columns.weighing import ColumnRole, columns_of
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import FileTable
from recovery_core.readers.options import NO_CHOICES, ReadOptions
from recovery_core.readers.position.crs import Points
from recovery_core.readers.position.doubts import far_zone_notices, stray_notices
from recovery_core.readers.position.locating import dimensions_in, place_features
from recovery_core.readers.status.reading import read_plain_statuses
from recovery_core.scenario import Gateway, PriorityPlace, Stations, Zone

# Each is listed by name in a plan. A longer list is a layer of people, or a whole country's.
MAX_PLACES = 5000
_WORKING = ColumnRole("status", "tells which gateways are down", "every gateway works")
_KIND = names.TYPE | names.vocabulary("amenity facility fclass categoria categorie kategorie art use")


@dataclass(frozen=True)
class GatewayReading:
    """The gateways of a file, each guess that was made, and an account of what was used."""

    gateways: tuple[Gateway, ...]
    notices: tuple[str, ...]
    account: str = ""


@dataclass(frozen=True)
class PriorityReading:
    """The priority places of a file, each guess that was made, and an account of what was used."""

    places: tuple[PriorityPlace, ...]
    notices: tuple[str, ...]
    account: str = ""


@dataclass(frozen=True, eq=False)
class _Listing:
    """The places of one table. `table` has a row for each, and `columns` says which was used for each role."""

    table: FileTable
    lonlat: Points
    names: list[str]
    columns: dict[str, str]


def place_tables(source: Source, options: ReadOptions) -> list[FileTable]:
    """The sheets or layers that hold the places."""
    return source.choose_all(options, lambda table: bool(dimensions_in(table) - {1}), "places")


def read_gateways(
    path: Readable, options: ReadOptions = NO_CHOICES, *, stations: Stations | None = None
) -> GatewayReading:
    """Read the places that have backhaul. One whose status says that it is down is left out.

    Args:
        path: Points, or the outlines of buildings, perhaps with a name, a height and a status.
        options: Corrections to how it is read.
        stations: If given, gateways that lie far from all of them get a notice.

    Raises:
        DoubtError: The file can be read in more than one way, and `options` must say which.
        InputError: The file cannot be read, or holds no place.
    """
    gateways = []
    notices: list[str] = []
    accounts = []
    for whole in place_tables(open_source(path, options.encoding), options):
        listing = _listing(whole, options, stations, "gateway", notices)
        table = listing.table
        heights = read_heights(table, options, listing.lonlat)
        statuses = read_plain_statuses(table, options, _WORKING, list(listing.columns.values()))
        notices += [*heights.notices, *statuses.notices]
        if (down := ~statuses.up & ~statuses.skip).any():
            notices.append(table.notice("gateway_down", "down, so it gives no backhaul and was left out.", down))
        heights_m = np.nan_to_num(heights.metres, nan=Gateway.height_m).tolist()
        for row in np.flatnonzero(statuses.up).tolist():
            longitude, latitude = listing.lonlat[row].tolist()
            gateways.append(Gateway(longitude, latitude, listing.names[row], heights_m[row]))
        columns = listing.columns | {"height": heights.column, "status": statuses.column}
        accounts.append(account_of(whole, len(set(table.numbers[statuses.up])), columns))
    return GatewayReading(tuple(gateways), concerning("gateways", notices), " ".join(accounts))


def read_priorities(
    path: Readable, options: ReadOptions = NO_CHOICES, *, stations: Stations | None = None
) -> PriorityReading:
    """Read the places that must be served, such as hospitals and shelters.

    Args:
        path: Points, or outlines, each of which is served at a point near its middle. They may have a name and a type.
        options: Corrections to how it is read.
        stations: If given, places that lie far from all of them get a notice.

    Raises:
        DoubtError: The file can be read in more than one way, and `options` must say which.
        InputError: The file cannot be read, or holds no place.
    """
    places = []
    notices: list[str] = []
    accounts = []
    for whole in place_tables(open_source(path, options.encoding), options):
        listing = _listing(whole, options, stations, "place", notices)
        table = listing.table
        kind_column = _kind_column(table, options, list(listing.columns.values()))
        rows = zip(listing.lonlat.tolist(), listing.names, table.cells(kind_column).tolist(), strict=True)
        places += [PriorityPlace(longitude, latitude, name, kind) for (longitude, latitude), name, kind in rows]
        accounts.append(account_of(whole, len(set(table.numbers)), listing.columns | {"type": kind_column}))
    return PriorityReading(tuple(places), concerning("priorities", notices), " ".join(accounts))


def _kind_column(table: FileTable, options: ReadOptions, taken: list[str]) -> str:
    if (chosen := table.chosen("type", options)) is not None:
        return chosen
    named = [column for column in columns_of(table, taken) if column.words and column.words <= _KIND | names.SITE]
    return next((column.name for column in named if column.sample and not column.holds_numbers), "")


def _listing(
    whole: FileTable, options: ReadOptions, stations: Stations | None, noun: str, notices: list[str]
) -> _Listing:
    table = whole.filtered(options)
    located = place_features(table, options, noun)
    notices += [*table.notices, *located.notices]
    if len(located.rows) > MAX_PLACES:
        raise InputError(
            f"{table.label} has {len(located.rows):,} {noun}s, and the limit is {MAX_PLACES:,}. "
            "Keep only those of your region."
        )
    table = table.take(located.rows)
    lonlat = shapely.get_coordinates(shapely.point_on_surface(located.shapes))
    id_column, name_column = label_columns(table, options, {*located.columns.values(), *located.also})
    given = np.where(table.cells(name_column) != "", table.cells(name_column), table.cells(id_column)).tolist()
    first_rows: dict[tuple[float, float, str], int] = {}
    for row, (longitude, latitude) in enumerate(lonlat.tolist()):
        first_rows.setdefault((longitude, latitude, given[row]), row)
    kept = np.array(list(first_rows.values()))
    if len(repeats := np.setdiff1d(np.arange(len(table)), kept)):
        notices.append(table.notice("repeated", "the same name and position as above, so counted once.", repeats))
    title = PurePath(table.label).stem
    labels = [given[row] or f"{title}, {table.noun} {table.numbers[row]}" for row in kept]
    table = table.take(kept)
    lonlat = lonlat[kept]
    if stations is not None and len(stations):
        points = [Zone(point, label) for point, label in zip(shapely.points(lonlat), labels, strict=True)]
        notices += far_zone_notices(points, stations, table.label)
    else:
        notices += stray_notices(lonlat, np.arange(len(table)), table, noun)
    return _Listing(table, lonlat, labels, located.columns | {"id": id_column, "name": name_column})
