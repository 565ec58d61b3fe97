"""The surroundings of a plan, in a plane: land, allowed ground, roads, towns and hills."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image

from recovery_core.exports.hillshade import darkness, shade_at
from recovery_core.exports.layers import Feature
from recovery_core.geometry import places, shoreline
from recovery_core.geometry.projection import EARTH_RADIUS_M, Bounds, Plane, clip_degrees
from recovery_core.geometry.shapes import Floats, Shapes, explode, parts_of, polygons_of
from recovery_core.geometry.zones import ZoneShapes
from recovery_core.roads import status
from recovery_core.scenario import Scenario, Terrain, Zone
from recovery_core.scenario.positions import lonlat_of

_OUTLINE_POINTS = 60_000
# A point or line with no buffer is drawn this wide.
_THINNEST_M = 2.0
_MOST_TOWNS = 5000
_MAIN_CLASSES = ("motorway", "trunk", "primary", "secondary", "tertiary")
# A region's every lane would make a file too large to send. Beyond this, lanes are kept only near where crews go.
_MOST_LANE_POINTS = 300_000
_LANES_WITHIN_M = 1500.0
_ROAD_LAYERS = {
    status.CLOSED: "closed_road",
    status.FORBIDDEN: "closed_road",
    status.CUT_OFF: "cut_off_road",
    status.TOO_TIGHT: "cut_off_road",
}


@dataclass(frozen=True, eq=False)
class MapShapes:
    """The single points, lines or polygons of one look, in the plane.

    Attributes:
        names: Of each shape; any may be empty.
        features: The one that each shape is part of; none for the base map's shapes.
    """

    shapes: Shapes
    names: NDArray[np.object_]
    features: list[Feature] = field(default_factory=list)

    @classmethod
    def unnamed(cls, shapes: Shapes) -> MapShapes:
        """Shapes of the base map that need no names."""
        return cls(shapes, np.full(len(shapes), "", object))

    @cached_property
    def xy(self) -> Floats:
        """The positions, if the shapes are points."""
        return shapely.get_coordinates(self.shapes)

    @cached_property
    def tree(self) -> shapely.STRtree:
        """An index of the shapes."""
        return shapely.STRtree(self.shapes)

    @cached_property
    def masts(self) -> NDArray[np.intp]:
        """For each shape, the number of the mast that it belongs to, or 0."""
        return np.array([feature.mast for feature in self.features] or [0] * len(self.shapes), np.intp)


@dataclass(frozen=True, eq=False)
class Window:
    """The part of a plane that a map may show."""

    plane: Plane
    extent: Bounds

    @cached_property
    def degrees(self) -> Bounds:
        """Longitudes and latitudes that enclose it."""
        return self.plane.bounds(shapely.box(*self.extent))

    def placed(self, shapes: Shapes | shapely.Geometry) -> Shapes:
        """The parts of some shapes that are in the window, as single shapes in the plane."""
        return self.placed_with_owners(parts_of(shapes))[0]

    def placed_with_owners(self, shapes: Shapes) -> tuple[Shapes, NDArray[np.intp]]:
        """Likewise, with the index of the shape that each came from."""
        pieces, owners = clip_degrees(shapes, self.degrees)
        parts, piece = explode(self.plane.project(pieces))
        return parts, owners[piece]

    def points(self, lonlat: Floats, names: list[str]) -> MapShapes:
        """Those of some named positions that are in the window."""
        points, rows = self.placed_with_owners(shapely.points(np.reshape(lonlat, (-1, 2))))
        order = np.argsort(rows, kind="stable")
        return MapShapes(points[order], np.array(names, object)[rows[order]])

    def zones(self, zones: tuple[Zone, ...]) -> Shapes:
        """The zones that reach the window, as polygons with their buffers."""
        placed = ZoneShapes.of(zones).placed(self.plane, shapely.box(*self.extent))
        thin = shapely.get_dimensions(placed.shapes) < 2
        buffers = np.where(thin, np.maximum(placed.buffers, _THINNEST_M), placed.buffers)
        return polygons_of(shapely.buffer(placed.shapes, buffers, quad_segs=16))


def land(window: Window, *, filled: bool) -> dict[str, Shapes]:
    """The world's shorelines, rivers and borders, and if it is to be `filled` its land."""
    outlines = shoreline.outlines(window.degrees, max_points=_OUTLINE_POINTS)
    shapes = {kind: window.placed(shapely.MultiLineString(lines)) for kind, lines in outlines.items()}
    if filled:
        dry = parts_of(shoreline.land(window.degrees))
        shapes["land"] = polygons_of(window.plane.project(dry))
        # The land's own edge, less the cut at the bounds: outlines are too coarse to match it on a crew's sheet.
        within = np.add(window.degrees, 1e-6 * np.array([1, 1, -1, -1]))
        shapes["shore"] = parts_of(window.plane.project(parts_of(shapely.clip_by_rect(shapely.boundary(dry), *within))))
    return shapes


def barriers(window: Window, scenario: Scenario) -> MapShapes:
    """A point in each part of each closure, so that one too small to see still has a sign."""
    parts, owners = explode([zone.geometry for zone in scenario.closures])
    lonlat = shapely.get_coordinates(shapely.point_on_surface(parts))
    return window.points(lonlat, [scenario.closures[owner].name for owner in owners])


def towns(window: Window, scenario: Scenario) -> MapShapes:
    """The largest first."""
    found = places.towns_in(window.degrees, _MOST_TOWNS, scenario.roads)
    return window.points(lonlat_of(found), [town.name for town in found])


def roads(window: Window, scenario: Scenario, visited: Shapes) -> dict[str, MapShapes]:
    """The roads, by layer. `visited` are the sites and routes, in the plane."""
    network = scenario.roads
    if network is None:
        return {}
    states = status.road_states(scenario)
    main = np.array([kind.startswith(_MAIN_CLASSES) for kind in network.classes], bool)[network.way]
    chosen = {"main_road": (states == status.OPEN) & main, "road": (states == status.OPEN) & ~main}
    for state, layer in _ROAD_LAYERS.items():
        chosen[layer] = chosen.get(layer, False) | (states == state)
    names = np.array(network.names, object)
    found = {}
    for layer, segments in chosen.items():
        if segments.any():
            lines, ways = status.road_lines(network, segments)
            lines, rows = window.placed_with_owners(lines)
            found[layer] = MapShapes(lines, names[ways[rows]])
    if (lanes := found.get("road")) and shapely.get_num_coordinates(lanes.shapes).sum() > _MOST_LANE_POINTS:
        near = np.unique(shapely.STRtree(lanes.shapes).query(visited, "dwithin", _LANES_WITHIN_M)[1])
        found["road"] = MapShapes(lanes.shapes[near], lanes.names[near]) if main.any() else lanes
    return found


def relief(terrain: Terrain, plane: Plane, corners: Floats, most_pixels: int) -> Image.Image | None:
    """Hill shading to multiply a map by; None if the ground there is level or not known.

    Args:
        terrain: The heights.
        plane: The map's.
        corners: The map's top left, top right and bottom left, in the plane.
        most_pixels: Along the longer side. There are fewer where the terrain has less detail.
    """
    origin = corners[0]
    across, down = corners[1:] - origin
    sides_m = np.hypot(*(corners[1:] - origin).T)
    cell_m = np.radians(min(grid.step_lat for grid in terrain.grids)) * EARTH_RADIUS_M
    pixel_m = max(sides_m.max() / most_pixels, min(0.7 * cell_m, sides_m.max() / 100))
    width, height = np.maximum(2, np.round(sides_m / pixel_m)).astype(int)
    columns, rows = np.meshgrid((np.arange(width) + 0.5) / width, (np.arange(height) + 0.5) / height)
    lonlat = plane.lonlat(origin + columns.reshape(-1, 1) * across + rows.reshape(-1, 1) * down)
    dark = darkness(shade_at(terrain, lonlat[:, 0], lonlat[:, 1], pixel_m)).reshape(height, width)
    return Image.fromarray(255 - dark) if np.ptp(dark) > 2 else None
