"""Roads for the map. The browser gets only what is in view and can be told apart, however large the network."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from dashboard.map.mercator import WORLD_M, to_lonlat, to_world, world_px
from recovery_core.geometry.shapes import Floats, segments
from recovery_core.roads import status
from recovery_core.scenario import Roads, Scenario

# As in tiles.js.
_TILE_PX = 512
_MARGIN_PX = 4
# Main roads have rank 0, and all that are not listed have rank 2.
_RANKS = {"motorway": 0, "trunk": 0, "primary": 0, "secondary": 1, "tertiary": 1, "": 1}
_LAST_RANK = 2
# Lesser roads are left out where they would ink more than this share of a square of `_SQUARE_PX` that has roads.
_MOST_INK = 0.2
_SQUARE_PX = 32
# In the order of drawing.
_STATES = {
    "open": (status.OPEN,),
    "cut-off": (status.CUT_OFF, status.TOO_TIGHT),
    "closed": (status.CLOSED, status.FORBIDDEN),
}
_ON_ROAD_M = 5.0
_MOST_NAMES = 60
# A name lies along a stretch that strays no more than this from a straight line.
_STRAIGHT_PX = 5
_SHORTEST_STRETCH_PX = 25
_SPOTS_FOR_A_NAME = 4


class Road(NamedTuple):
    """A road at one spot: what to call it, and its state as `status` numbers them."""

    name: str
    state: int


class RoadSpot(NamedTuple):
    """A road's name, and a longitude and latitude on it."""

    name: str
    at: list[float]


class _RoadLines:
    """A network's segments on the map's world, with each one's rank and name."""

    def __init__(self, roads: Roads) -> None:
        xy = to_world(roads.lonlat)
        self.middle_x = float(xy[0, 0]) if len(xy) else 0.0
        xy[:, 0] -= np.round(xy[:, 0] - self.middle_x)
        self.ends = xy[roads.segments]
        self.left, self.top = np.ascontiguousarray(self.ends.min(axis=1).T)
        self.right, self.bottom = np.ascontiguousarray(self.ends.max(axis=1).T)
        self.lengths = np.hypot(*(self.ends[:, 1] - self.ends[:, 0]).T)
        ranks = [_RANKS.get(kind.removesuffix("_link"), _LAST_RANK) for kind in roads.classes]
        self.rank = np.array(ranks, np.int8)[roads.way]
        numbers = {"": 0}
        self.name = np.array([numbers.setdefault(name, len(numbers)) for name in roads.names], np.int32)[roads.way]
        self.names = list(numbers)
        self._last_ranks: dict[int, int] = {}

    def within(self, low: Floats, high: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The segments that may cross a box, and the box's low corner on their copy of the world."""
        turn = np.array([np.round((low[0] + high[0]) / 2 - self.middle_x), 0])
        low = low - turn
        high = high - turn
        crossing = (self.right >= low[0]) & (self.left <= high[0]) & (self.bottom >= low[1]) & (self.top <= high[1])
        return np.flatnonzero(crossing), low

    def last_rank(self, zoom: float) -> int:
        """The rank of the least roads that a zoom level shows. It is the same for all tiles, so that they match."""
        level = round(zoom)
        if level not in self._last_ranks:
            scale = world_px(level)
            squares = np.floor(self.ends[:, 0] * scale / _SQUARE_PX) @ (2**32, 1)
            lengths = self.lengths * scale
            # A long segment runs through more squares than that of its start.
            room = (len(np.unique(squares)) + (lengths // _SQUARE_PX).sum()) * _SQUARE_PX**2
            ink = np.bincount(self.rank, lengths, _LAST_RANK + 1).cumsum()
            self._last_ranks[level] = max(int((ink <= _MOST_INK * room).sum()) - 1, self.rank.min(initial=_LAST_RANK))
        return self._last_ranks[level]


_drawing = lru_cache(maxsize=2)(_RoadLines)
_states = lru_cache(maxsize=2)(status.road_states)


def road_states(scenario: Scenario) -> list[str]:
    """Which of "open", "cut-off" and "closed" some road is, for the legend."""
    return [state for state, codes in _STATES.items() if np.isin(_states(scenario), codes).any()]


def road_under(scenario: Scenario, longitude: float, latitude: float, within_m: float) -> Road | None:
    """The road that a click there would close, if it misses by no more than `within_m`; None if there is none."""
    closure = status.closure_at(scenario, longitude, latitude, within_m)
    if closure is None:
        return None
    drawing = _drawing(scenario.roads)
    position = to_world(shapely.get_coordinates(closure.geometry)[0])
    margin = _ON_ROAD_M / WORLD_M
    rows, low = drawing.within(position - margin, position + margin)
    distances = shapely.distance(shapely.linestrings(drawing.ends[rows]), shapely.Point(low + margin))
    return Road(closure.name, int(_states(scenario)[rows[distances.argmin()]]) if len(rows) else status.OPEN)


def find_road(roads: Roads, wanted: str, near: tuple[float, float]) -> RoadSpot | None:
    """The spot nearest a position on a road whose name, in lower case, is `wanted`, or failing that starts so."""
    drawing = _drawing(roads)
    names = np.array([name.casefold() for name in drawing.names])
    matching = names == wanted
    if not matching.any():
        matching = np.char.startswith(names, wanted)
    rows = np.flatnonzero(matching[drawing.name])
    if not len(rows):
        return None
    middles = drawing.ends[rows].mean(axis=1)
    offsets = (middles - to_world(np.array(near)) + 0.5) % 1 - 0.5
    nearest = np.hypot(*offsets.T).argmin()
    longitude, latitude = to_lonlat(middles[nearest]).tolist()
    return RoadSpot(drawing.names[drawing.name[rows[nearest]]], [(longitude + 180) % 360 - 180, latitude])


def road_tile(scenario: Scenario, *, zoom: float, column: float, row: float) -> list[dict[str, Any]]:
    """The roads in one tile, in groups of one `state` and `rank`, whose `lines` are in the tile's pixels."""
    drawing = _drawing(scenario.roads)
    scale = world_px(zoom)
    corner = np.array([column, row]) * _TILE_PX
    rows, low = drawing.within((corner - _MARGIN_PX) / scale, (corner + _TILE_PX + _MARGIN_PX) / scale)
    groups = []
    for state, codes in _STATES.items():
        in_state = rows[np.isin(_states(scenario)[rows], codes)]
        # A closed road is shown however small it is.
        for rank in range(_LAST_RANK if state == "closed" else drawing.last_rank(zoom), -1, -1):
            pixels = (drawing.ends[in_state[drawing.rank[in_state] == rank]] - low) * scale - _MARGIN_PX
            if lines := _lines(pixels):
                groups.append({"state": state, "rank": rank, "lines": lines})
    return groups


def _lines(ends: Floats) -> list[list[float]]:
    """Segments as lists of x, y, x, y. Ends go to the nearest half pixel, and what that leaves of a way is one line."""
    ends = np.round(2 * ends.reshape(-1, 4)) / 2
    ends = ends[(ends[:, :2] != ends[:, 2:]).any(axis=1)]
    # In a far view many roads fall on the same pixels.
    ends = ends[np.sort(np.unique(ends.view("V32"), return_index=True)[1])]
    if not len(ends):
        return []
    starts = np.flatnonzero(np.append(True, (ends[1:, :2] != ends[:-1, 2:]).any(axis=1))).tolist()
    heads = ends[starts, :2].tolist()
    tails = ends[:, 2:].ravel().tolist()
    stops = [*starts[1:], len(ends)]
    return [head + tails[2 * start : 2 * stop] for head, start, stop in zip(heads, starts, stops, strict=True)]


def road_names(roads: Roads, bounds: tuple[float, float, float, float], zoom: float) -> list[dict[str, Any]]:
    """The named roads within west, south, east and north, the greatest first, each with `spots` for its `name`."""
    drawing = _drawing(roads)
    scale = world_px(zoom)
    west, south, east, north = bounds
    corner, far = to_world(np.array([[west, north], [east, south]]))
    rows, low = drawing.within(corner, far)
    rows = rows[(drawing.name[rows] > 0) & (drawing.rank[rows] <= drawing.last_rank(zoom))]
    names, name_of = np.unique(drawing.name[rows], return_inverse=True)
    lengths_px = np.bincount(name_of, drawing.lengths[rows]) * scale
    ranks = np.full(len(names), _LAST_RANK)
    np.minimum.at(ranks, name_of, drawing.rank[rows])
    order = np.lexsort((-lengths_px, ranks))
    found = []
    for index in order[lengths_px[order] >= _SHORTEST_STRETCH_PX][:_MOST_NAMES]:
        lines = shapely.line_merge(shapely.multilinestrings((drawing.ends[rows[name_of == index]] - low) * scale))
        in_view = shapely.clip_by_rect(lines, 0, 0, *(far - corner) * scale)
        found.append({"name": drawing.names[names[index]], "spots": _spots(in_view, corner, scale)})
    return found


def _spots(lines: shapely.Geometry, corner: Floats, scale: float) -> list[dict[str, Any]]:
    """The longest straight stretches of lines in pixels: each one's middle in degrees, upright angle and length."""
    ends = segments(shapely.get_parts(lines.simplify(_STRAIGHT_PX, preserve_topology=False))).reshape(-1, 2, 2)
    steps = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*steps.T)
    angles = (np.arctan2(steps[:, 1], steps[:, 0]) + np.pi / 2) % np.pi - np.pi / 2
    middles = to_lonlat(corner + ends.mean(axis=1) / scale)
    return [
        {"at": middles[row].tolist(), "angle": angles[row], "length": lengths[row]}
        for row in np.argsort(-lengths)[:_SPOTS_FOR_A_NAME]
    ]
