"""Roads in a plane of their own, indexed to find the segments near a point or a zone."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from recovery_core.geometry.projection import Plane, middle
from recovery_core.geometry.shapes import Floats, Shapes, merge
from recovery_core.geometry.zones import ZoneShapes
from recovery_core.roads.speeds import minutes_for, towing_kmh
from recovery_core.scenario import Roads, Zone

Rows = NDArray[np.intp]
Flags = NDArray[np.bool_]

# The index holds runs of this many segments, which makes it several times smaller and quicker to build.
_RUN_SEGMENTS = 12
# Beyond the farthest that anything is from the road that serves it.
_SURROUNDINGS_M = 10_000.0
_FIRST_SEARCH_M = 30.0
# Points are searched this many at a time, to bound the memory that their pairs with segments take.
_BATCH = 2000
# No trailer stands this near the end of one of these, where drivers cannot see it or get past it.
STRUCTURE_M = 20.0
_STRUCTURES = frozenset({"bridge", "tunnel", "ford", "ice road"})
# Drawn ground keeps this far instead. A polygon's sides cut into its circle, and a drawn line strays from its road.
_DRAWN_STRUCTURE_M = STRUCTURE_M + 1
_BUILDING = threading.Lock()


@dataclass(frozen=True)
class Feet:
    """Pairs of a point and a segment, with the segment's nearest place to the point: its foot.

    Attributes:
        point: The point's row.
        share: How far along the segment the foot is, from 0 to 1.
        metres: From the point to the foot, on the ground.
        xy: The foot, in the network's plane.
    """

    point: Rows
    segment: Rows
    share: Floats
    metres: Floats
    xy: Floats

    def __len__(self) -> int:
        return len(self.point)

    def take(self, rows: Rows | Flags) -> Feet:
        """Only these pairs."""
        return Feet(*(column[rows] for column in vars(self).values()))

    def plus(self, *others: Feet) -> Feet:
        """These pairs, then those of some others."""
        return Feet(*(np.concatenate([getattr(feet, name) for feet in (self, *others)]) for name in vars(self)))

    def best(self, cost: Floats) -> Feet:
        """For each point, the pair that costs least."""
        order = np.lexsort((cost, self.point))
        return self.take(order[np.unique(self.point[order], return_index=True)[1]])


NO_FEET = Feet(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0), np.empty(0), np.empty((0, 2)))


class RoadNetwork:
    """What can be worked out from roads alone. Threads may share it.

    Attributes:
        xy: The nodes, in `plane`.
        length_m: For each segment, as are `minutes`, `two_way` and `parkable`.
    """

    def __init__(self, roads: Roads) -> None:
        self.roads = roads
        self.plane = Plane(*middle(roads.lonlat))
        self.xy = self.plane.xy(roads.lonlat)
        start, end = self.xy[roads.segments.T]
        self.length_m = np.hypot(*(end - start).T) / self.plane.scale((start + end) / 2)
        self.minutes = minutes_for(self.length_m, towing_kmh(roads)[roads.way])
        self.two_way = ~roads.one_way[roads.way]
        self.parkable = roads.parkable[roads.way]
        self.everywhere = np.ones(len(roads.way), bool)
        self._window = shapely.box(*(self.xy.min(axis=0) - _SURROUNDINGS_M), *(self.xy.max(axis=0) + _SURROUNDINGS_M))
        runs, first = joined_lines(roads, np.arange(len(roads.way)), self.xy.__getitem__, _RUN_SEGMENTS)
        self._run_starts = np.append(first, len(roads.way))
        self._tree = shapely.STRtree(runs)

    @cached_property
    def degree(self) -> Rows:
        """How many segments meet at each node."""
        return np.bincount(self.roads.segments.ravel(), minlength=len(self.xy))

    @cached_property
    def piece(self) -> Rows:
        """For each segment, which connected piece of the network it is in, whatever is closed or one-way."""
        links = coo_array((self.everywhere, tuple(self.roads.segments.T)), (len(self.xy),) * 2)
        return connected_components(links, directed=False)[1][self.roads.segments[:, 0]]

    @cached_property
    def piece_m(self) -> Floats:
        """The length of road in each piece."""
        return np.bincount(self.piece, self.length_m).astype(float)

    @cached_property
    def structure_ends(self) -> Floats:
        """Where a bridge, a tunnel, a ford or an ice road meets an ordinary road."""
        on_structure = np.array([kind in _STRUCTURES for kind in self.roads.structures])[self.roads.way]
        meeting = np.bincount(self.roads.segments[on_structure].ravel(), minlength=len(self.xy))
        return self.xy[(meeting > 0) & (meeting < self.degree)]

    @cached_property
    def _structure_tree(self) -> KDTree:
        return KDTree(self.structure_ends)

    def near_structure(self, xy: Floats) -> Flags:
        """Which points are within `STRUCTURE_M` of one of the `structure_ends`."""
        found = np.asarray(np.isfinite(xy).all(axis=1))
        apart = self._structure_tree.query(xy[found], distance_upper_bound=2 * STRUCTURE_M)[0]
        found[found] = apart < STRUCTURE_M * self.plane.scale(xy[found])
        return found

    def off_structures(self, shapes: Shapes, plane: Plane | None = None) -> Shapes:
        """Each of some shapes, less its ground near the `structure_ends`. They are in this plane, or another."""
        xy = self.structure_ends if plane is None else plane.xy(self.plane.lonlat(self.structure_ends))
        ends = shapely.points(xy)
        radii = _DRAWN_STRUCTURE_M * (plane or self.plane).scale(xy)
        end, shape = shapely.STRtree(shapes).query(ends, "dwithin", distance=radii)
        order = np.argsort(shape, kind="stable")
        discs = shapely.buffer(ends[end[order]], radii[end[order]], quad_segs=4)
        touched, first = np.unique(shape[order], return_index=True)
        found = shapes.copy()
        for row, group in zip(touched.tolist(), np.split(discs, first)[1:], strict=True):
            found[row] = shapes[row].difference(group[0] if len(group) == 1 else merge(group))
        return found

    def placed(self, zones: tuple[Zone, ...]) -> ZoneShapes:
        """What lies of some zones around the roads, in their plane."""
        return ZoneShapes.of(zones).placed(self.plane, self._window)

    def lines(self, segments: Rows) -> Shapes:
        """A line for each of some segments."""
        return shapely.linestrings(self.xy[self.roads.segments[segments]])

    def in_box(self, box: shapely.Geometry) -> Rows:
        """At least the segments that touch the bounds of a shape, in order."""
        return self._segments_of(np.sort(self._tree.query(box)))[1]

    def around(self, shapes: Shapes, distance: float) -> tuple[Rows, Rows]:
        """At least every pair of a shape's row and a segment that are within a distance."""
        shape, run = self._tree.query(shapes, "dwithin", distance=distance)
        pair, segment = self._segments_of(run)
        return shape[pair], segment

    def touching(self, zones: ZoneShapes) -> Rows:
        """The segments that some zones, with their buffers, touch."""
        if not len(zones.shapes):
            return np.empty(0, np.intp)
        near = np.unique(self._tree.query(zones.shapes, "dwithin", distance=zones.buffers)[1])
        inside = np.unique(self._tree.query(zones.shapes, "contains_properly")[1])
        doubtful = self._segments_of(np.setdiff1d(near, inside))[1]
        return np.concatenate([self._segments_of(inside)[1], doubtful[zones.holds(self.lines(doubtful))]])

    def beside(self, xy: Floats, within_m: float, usable: Flags) -> Feet:
        """Every pair of a point and a usable segment that are within a distance on the ground."""
        return NO_FEET.plus(*(self._beside(xy, rows, within_m, usable) for rows in _batches(np.arange(len(xy)))))

    def nearest(self, xy: Floats, within_m: float, usable: Flags) -> Feet:
        """The nearest usable segment to each point that has one within a distance."""
        found = NO_FEET
        waiting = np.arange(len(xy))
        search_m = _FIRST_SEARCH_M / 2
        while len(waiting) and search_m != within_m:
            search_m = min(2 * search_m, within_m)
            batches = (self._beside(xy, rows, search_m, usable) for rows in _batches(waiting))
            found = found.plus(*(feet.best(feet.metres) for feet in batches))
            waiting = np.setdiff1d(waiting, found.point)
        return found

    def feet(self, xy: Floats, rows: Rows, segments: Rows) -> Feet:
        """The foot of each of some rows of points on its segment."""
        points = xy[rows]
        start, end = self.xy[self.roads.segments[segments].T]
        step = end - start
        share = np.clip(((points - start) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-12), 0, 1)
        feet = start + share[:, None] * step
        return Feet(rows, segments, share, np.hypot(*(points - feet).T) / self.plane.scale(points), feet)

    def _beside(self, xy: Floats, rows: Rows, within_m: float, usable: Flags) -> Feet:
        # A point on the far side of the Earth has no place in the plane.
        rows = rows[np.isfinite(xy[rows]).all(axis=1)]
        reach = (within_m * self.plane.scale(xy[rows]))[:, None]
        box, run = self._tree.query(shapely.box(*(xy[rows] - reach).T, *(xy[rows] + reach).T))
        pair, segment = self._segments_of(run)
        feet = self.feet(xy, rows[box[pair][usable[segment]]], segment[usable[segment]])
        return feet.take(feet.metres <= within_m)

    def _segments_of(self, runs: Rows) -> tuple[Rows, Rows]:
        """For each segment of some runs, the place of its run among them, and the segment."""
        sizes = self._run_starts[runs + 1] - self._run_starts[runs]
        owner = np.repeat(np.arange(len(runs)), sizes)
        return owner, np.arange(len(owner)) + (self._run_starts[runs] - np.cumsum(sizes) + sizes)[owner]


def joined_lines(
    roads: Roads, segments: Rows, position: Callable[[Rows], Floats], most: int | None = None
) -> tuple[Shapes, Rows]:
    """Join segments that follow each other on a way into lines.

    Args:
        roads: The roads.
        segments: Rows of their segments, in order.
        position: Gives the coordinates of some nodes.
        most: The most segments in a line.

    Returns:
        The lines, and the first segment of each.
    """
    if not len(segments):
        return np.empty(0, object), segments
    start, end = roads.segments[segments].T
    opens = np.ones(len(segments), bool)
    opens[1:] = (start[1:] != end[:-1]) | (np.diff(roads.way[segments]) != 0)
    if most:
        opens[::most] = True
    line = np.cumsum(opens) - 1
    first = np.flatnonzero(opens)
    nodes = np.insert(end, first, start[first])
    return shapely.linestrings(position(nodes), indices=np.insert(line, first, line[first])), segments[first]


def network_of(roads: Roads) -> RoadNetwork:
    """The network of some roads, which is built once for each `Roads` object that is in use."""
    with _BUILDING:
        return _network_of(roads)


@lru_cache(maxsize=2)
def _network_of(roads: Roads) -> RoadNetwork:
    return RoadNetwork(roads)


def _batches(rows: Rows) -> list[Rows]:
    return [rows[start : start + _BATCH] for start in range(0, len(rows), _BATCH)]
