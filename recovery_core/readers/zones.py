"""Reads the area, outage zones, forbidden zones and allowed ground."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import PurePath

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.readers.formats.markup import FOLDER
from recovery_core.readers.labels import label_columns
from recovery_core.readers.options import NO_CHOICES, ReadOptions, ZoneRole
from recovery_core.readers.positions import SHAPE_NOUNS, dimensions_in, place_shapes
from recovery_core.readers.shapes import gather
from recovery_core.readers.source import Readable, Source, open_source
from recovery_core.readers.table import Table, counted, distinct, listed, quoted
from recovery_core.scenario import Zone

_WHAT = {"area": "the area", "outage": "an outage zone", "forbidden": "a forbidden zone", "allowed": "allowed ground"}
# As many as a planner can name and edit one by one. A road network or a census is one zone.
_MOST_ZONES = 40


@dataclass(frozen=True)
class ZoneReading:
    """The zones of a file."""

    zones: tuple[Zone, ...]
    notices: tuple[str, ...]


def zone_table(source: Source, role: ZoneRole, options: ReadOptions) -> Table:
    """The sheet or layer that holds shapes for this role."""
    if role == "allowed":
        return source.choose(options, lambda table: bool(dimensions_in(table)), "shapes")
    return source.choose(options, lambda table: 2 in dimensions_in(table), "polygons")


def read_zones(
    path: Readable, role: ZoneRole, options: ReadOptions = NO_CHOICES, *, buffer_m: float = 0.0
) -> ZoneReading:
    """Read shapes. Allowed ground may be points and lines too; for the other roles only polygons count."""
    source = open_source(path, options.encoding)
    table = zone_table(source, role, options).filtered(options)
    if role != "allowed" and len(table) and not options.columns and 2 not in (held := dimensions_in(table)):
        has = f"only {listed(f'{SHAPE_NOUNS[kind]}s' for kind in sorted(held))}" if held else "no shapes"
        raise InputError(f"{table.label} holds {has}, and {_WHAT[role]} must be a polygon. Give a file of polygons.")
    placed = place_shapes(table, options, "site")
    shapes, rows = placed.shapes, placed.rows
    notices = [*table.notices, *placed.notices]
    dimensions = shapely.get_dimensions(shapes)
    if role != "allowed":
        if not (dimensions == 2).any():
            raise InputError(f"{table.label} holds no polygon that encloses ground. Draw {_WHAT[role]} again.")
        ignored = [counted(n, noun) for noun, n in zip(SHAPE_NOUNS[:2], np.bincount(dimensions), strict=False) if n]
        if ignored:
            notices.append(f"{table.label}: only its polygons count, so {listed(ignored)} went unused.")
        shapes, rows, dimensions = shapes[dimensions == 2], rows[dimensions == 2], dimensions[dimensions == 2]
    if FOLDER in table.columns and len(folders := distinct(table.columns[FOLDER][rows])[0]) > 1:
        notices.append(f"{table.label}: all of the folders {listed(map(quoted, folders))} were read.")
    title = PurePath(table.layer if len(source.tables) > 1 else source.name).stem
    features = np.unique(rows)
    if len(features) > _MOST_ZONES:
        groups = [(title, dimensions == kind) for kind in np.unique(dimensions)]
    else:
        _, name_column = label_columns(table, options, set(placed.columns.values()))
        own = table.columns[name_column][features].tolist() if name_column else [""] * len(features)
        numbered = [f"{title} {place + 1}" if len(features) > 1 else title for place in range(len(features))]
        groups = [(name or other, rows == row) for name, other, row in zip(own, numbered, features, strict=True)]
    return ZoneReading(tuple(Zone(gather(shapes[members]), name, buffer_m) for name, members in groups), tuple(notices))
