"""Reads any file of lines as roads."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.geometry.road_extent import Extent
from recovery_core.notices import counted
from recovery_core.readers.files.source import Source
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.position.locating import dimensions_in, place_shapes
from recovery_core.readers.roads.columns import tags_of
from recovery_core.readers.roads.draft import RoadDraft, chained
from recovery_core.readers.roads.joining import joined, with_obstacles
from recovery_core.readers.roads.tags import MAIN_CLASSES, obstacle_of, way_of

# Vertices that agree to this many decimals of a degree, about 1 cm, are one node.
_DECIMALS = 7
# Of Geofabrik's shapefiles, GDAL's and OSMnx's conversions, and Overpass.
_OSM_COLUMNS = ("osm_id", "osm_way_id", "osmid", "@id", "fclass")


def read_lines(source: Source, options: ReadOptions, extent: Extent) -> RoadDraft:
    """The lines for trailers within an extent, joined where they meet, with the obstacles that its points mark.

    Raises:
        InputError: The file holds no lines, or they cannot be placed on Earth.
    """
    table = source.choose(options, lambda table: 1 in dimensions_in(table), "lines").filtered(options)
    if 1 not in dimensions_in(table):
        raise InputError(f"{table.label} holds no lines. Give roads as lines, or an OpenStreetMap extract (.osm.pbf).")
    placed = place_shapes(table, options, "road")
    tags, notices = tags_of(table, options)
    notices = [*table.notices, *placed.notices, *notices]
    is_line = shapely.get_dimensions(placed.shapes) == 1
    points = np.flatnonzero(shapely.get_type_id(placed.shapes) == shapely.GeometryType.POINT).tolist()
    obstacles = {point: found for point in points if (found := obstacle_of(tags[placed.rows[point]]))}
    if others := int((~is_line).sum()) - len(obstacles):
        notices.append(f"{table.label}: only its lines count, so {counted(others, 'other shape')} went unused.")
    lines = placed.shapes[is_line]
    ways = [way_of(tags[row]) for row in placed.rows[is_line].tolist()]
    if unfit := ways.count(None):
        notices.append(f"{table.label}: {counted(unfit, 'line')} left out as tracks, paths or not open to trailers.")
    kept = {
        index: way
        for index, (way, bounds) in enumerate(zip(ways, shapely.bounds(lines).tolist(), strict=True))
        if way and extent.keeps(bounds, main=not way.road_class or way.road_class in MAIN_CLASSES)
    }
    lonlat, line = shapely.get_coordinates(lines[list(kept)], return_index=True)
    nodes, node = np.unique(lonlat.round(_DECIMALS) @ (1, 1j), return_inverse=True)
    segments, segment_way = chained(node, line)
    draft = RoadDraft(
        lonlat=np.column_stack([nodes.real, nodes.imag]),
        segments=segments,
        way=segment_way,
        ways=list(kept.values()),
        from_osm=any(name.lower() in _OSM_COLUMNS for name in table.columns),
        beyond=len(ways) - unfit - len(kept),
        notices=notices,
    )
    if not len(segments):
        return draft
    lonlat = shapely.get_coordinates(placed.shapes[list(obstacles)])
    draft = with_obstacles(joined(draft, source.name), lonlat, list(obstacles.values()))
    if obstacles:
        notices.append(
            f"{table.label}: of {counted(len(obstacles), 'point')} with a barrier, a ford or a limit, "
            f"{len(draft.obstacles):,} lay on a road that was kept."
        )
    return draft
