"""Reads the area, outage, forbidden and no-parking zones, closures and allowed ground."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import PurePath

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Input, Notice, concerning, counted, listed
from recovery_core.readers.cells.lengths import holds_lengths
from recovery_core.readers.columns import names
from recovery_core.readers.columns.labels import label_columns
from recovery_core.readers.columns.radius import Radii, read_radii
from recovery_core.readers.columns.weighing import columns_of
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.formats.markup import FOLDER
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import FileTable, distinct, quoted
from recovery_core.readers.options import NO_CHOICES, ReadOptions, ZoneRole
from recovery_core.readers.position.doubts import far_zone_notices
from recovery_core.readers.position.locating import SHAPE_NOUNS, dimensions_in, place_shapes
from recovery_core.readers.position.repair import Shapes, gather, is_closed_path
from recovery_core.scenario import Stations, Zone

# The roles in which only shapes that enclose ground count.
_ENCLOSING = {"area": "the area", "outage": "an outage zone", "forbidden": "a forbidden zone"}
_INPUTS: dict[ZoneRole, Input] = {"area": "area", "outage": "outages", "closed": "closures"}
# In these a ring is a ring road, and not the ground inside it.
_ALONG_ROADS = ("allowed", "closed")
# As many as a planner can name and edit one by one. A road network or a census is one zone.
_MOST_ZONES = 40


@dataclass(frozen=True)
class ZoneReading:
    """The zones of a file.

    Attributes:
        zones: The zones, in the file's order.
        notices: Each guess that was made, and each shape that was skipped or repaired.
        account: What was used, skipped and ignored.
    """

    zones: tuple[Zone, ...]
    notices: tuple[str, ...]
    account: str = ""


@dataclass(frozen=True)
class TableZones:
    """The zones of one table, with how many of its rows were used and the column in each role."""

    zones: tuple[Zone, ...]
    notices: tuple[str, ...]
    used: int
    columns: dict[str, str]


def zone_tables(source: Source, role: ZoneRole, options: ReadOptions) -> list[FileTable]:
    """The sheets or layers that hold shapes for this role."""
    if role in _ENCLOSING:
        return source.choose_all(options, lambda table: encloses_ground(table) or names_a_radius(table), "polygons")
    return source.choose_all(options, lambda table: bool(dimensions_in(table)), "shapes")


def encloses_ground(table: FileTable) -> bool:
    """Whether a table holds a polygon or a closed path."""
    return 2 in dimensions_in(table, closed_paths=True)


def read_zones(
    path: Readable,
    role: ZoneRole,
    options: ReadOptions = NO_CHOICES,
    *,
    buffer_m: float = 0.0,
    stations: Stations | None = None,
) -> ZoneReading:
    """Read shapes.

    Args:
        path: A map layer, or a table with shapes in a column.
        role: For "area", "outage" and "forbidden", only polygons, closed paths and circles count. For "allowed",
            "no_parking" and "closed", points and lines do too. A circle is a point with a radius.
        options: Corrections to how it is read.
        buffer_m: Ground within this distance of a shape belongs to its zone.
        stations: If given, zones that lie far from all of them get a notice.

    Returns:
        The zones, in degrees.

    Raises:
        DoubtError: The file can be read in more than one way, and `options` must say which.
        InputError: The file cannot be read, a shape is damaged, or none suits the role.
    """
    source = open_source(path, options.encoding)
    tables = zone_tables(source, role, options)
    parts = [read_zone_table(source, table.filtered(options), role, options) for table in tables]
    zones = tuple(Zone(zone.geometry, zone.name, zone.buffer_m + buffer_m) for part in parts for zone in part.zones)
    notices = [notice for part in parts for notice in part.notices]
    if role in _ENCLOSING and not options.layers and any(_holds_roads(table) for table in source.tables):
        text = (
            f"{source.name} is an extract with roads in it, and every outline there was taken as a zone. If it is "
            "meant as the roads, give it as such (--roads)."
        )
        notices.append(Notice("extract_as_zone", "", text))
    if stations is not None:
        notices += far_zone_notices(zones, stations, source.name)
    accounts = (account_of(table, part.used, part.columns) for table, part in zip(tables, parts, strict=True))
    return ZoneReading(zones, concerning(_INPUTS.get(role, "zones"), notices), " ".join(accounts))


def _holds_roads(table: FileTable) -> bool:
    return table.layer == "lines" and "highway" in table.columns


def read_zone_table(source: Source, table: FileTable, role: ZoneRole, options: ReadOptions) -> TableZones:
    """Read every row of one of a file's tables as `read_zones` does."""
    if role in _ENCLOSING and len(table) and not (options.columns or encloses_ground(table) or names_a_radius(table)):
        held = sorted(dimensions_in(table))
        has = f"only {listed(f'{SHAPE_NOUNS[kind]}s' for kind in held)}" if held else "no shapes"
        roads = " If these are roads, give them as such (--roads)." if 1 in held else ""
        raise InputError(
            f"{table.label} holds {has}, and {_ENCLOSING[role]} must be a polygon. Give a file of polygons.{roads}"
        )
    placed = place_shapes(table, options, "site")
    notices = [*table.notices, *placed.notices]
    shapes = placed.shapes if role in _ALONG_ROADS else _fill_closed_paths(placed.shapes, placed.rows, table, notices)
    radii = _circles(shapes, placed.rows, table, role, options)
    notices += radii.notices
    used = np.full(len(shapes), True)
    if role in _ENCLOSING:
        used = (shapely.get_dimensions(shapes) == 2) | (radii.metres > 0)
        if not used.any():
            raise InputError(f"{table.label} holds no polygon that encloses ground. Draw {_ENCLOSING[role]} again.")
        counts = np.bincount(shapely.get_dimensions(shapes[~used]))
        if unused := [counted(count, noun) for noun, count in zip(SHAPE_NOUNS, counts, strict=False) if count]:
            notices.append(table.notice("wrong_shape", f"only its polygons count, so {listed(unused)} went unused."))
    rows = placed.rows[used]
    if FOLDER in table.columns and len(folders := distinct(table.columns[FOLDER][rows])[0]) > 1:
        notices.append(table.notice("folders", f"all of the folders {listed(map(quoted, folders))} were read."))
    title = PurePath(table.layer if len(source.tables) > 1 else source.name).stem
    features = np.unique(rows)
    columns = placed.columns | {"radius": radii.column}
    if len(features) > _MOST_ZONES:
        groups = [(title, shapely.get_dimensions(shapes[used]) == kind) for kind in range(3)]
    else:
        columns["name"] = label_columns(table, options, set(columns.values()))[1]
        own = table.columns[columns["name"]][features].tolist() if columns["name"] else [""] * len(features)
        numbered = [f"{title} {place + 1}" if len(features) > 1 else title for place in range(len(features))]
        groups = [(name or other, rows == row) for name, other, row in zip(own, numbered, features, strict=True)]
    zones = tuple(
        Zone(gather(shapes[used][members & (radii.metres[used] == radius_m)]), name, radius_m)
        for name, members in groups
        for radius_m in np.unique(radii.metres[used][members]).tolist()
    )
    return TableZones(zones, tuple(notices), len(features), columns)


def _fill_closed_paths(shapes: Shapes, rows: NDArray[np.intp], table: FileTable, notices: list[str]) -> Shapes:
    """Many programs can only draw a path, so one that ends where it began stands for the ground inside it."""
    shapes = shapes.copy()
    filled = []
    for index in np.flatnonzero(is_closed_path(shapes)):
        outline = shapely.Polygon(shapely.get_coordinates(shapes[index]))
        inside = shapely.make_valid(outline, method="structure", keep_collapsed=False)
        if not inside.is_empty:
            shapes[index] = inside
            filled.append(index)
    if filled:
        notices.append(table.notice("closed_path", "a closed path, read as the ground inside it.", rows[filled]))
    return shapes


def names_a_radius(table: FileTable) -> bool:
    """Whether a table has a column that would make circles of its points."""
    return any(column.words & (names.RADIUS | {"radio"}) and holds_lengths(column) for column in columns_of(table))


def _circles(shapes: Shapes, rows: NDArray[np.intp], table: FileTable, role: ZoneRole, options: ReadOptions) -> Radii:
    """For each shape, the radius of the circle that it stands for, or 0."""
    dimensions = shapely.get_dimensions(shapes)
    # A polygon often comes with a marker for its label.
    points = (dimensions == 0) & ~np.isin(rows, rows[dimensions == 2])
    metres = np.zeros(len(shapes))
    # A list of places to stand may well give the range of a mast at each. Drawing programs write a bare "radius".
    drawn = table.geometry is not None and any(names.words(name) == ("radius",) for name in table.columns)
    if not points.any() or (role == "allowed" and not drawn and "radius" not in options.columns):
        return Radii(metres)
    radii = read_radii(table.take(rows[points]), options, of_circles=True)
    metres[points] = np.nan_to_num(radii.metres)
    if not metres.any():
        return Radii(metres, notices=radii.notices)
    notice = table.notice(
        "circle", f"a point with a radius in {quoted(radii.column)}, read as a circle.", rows[metres > 0]
    )
    return Radii(metres, radii.column, radii.unit, (*radii.notices, notice))
