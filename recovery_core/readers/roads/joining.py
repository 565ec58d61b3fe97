"""Joins lines that were drawn to meet, but share no vertex."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from recovery_core.geometry.projection import EDGE_M, Plane, middle
from recovery_core.geometry.shapes import Floats, Shapes
from recovery_core.notices import Length, Phrase, counted
from recovery_core.readers.roads.draft import RoadDraft, Rows
from recovery_core.readers.roads.tags import Obstacle

# About a road's width: ends that are farther apart were meant to be.
SNAP_M = 10.0
# A join this near a node is made at the node.
_AT_NODE_M = 0.5
# A barrier farther than this from a road's line is beside the road, or on a path.
ON_ROAD_M = 2.0


def joined(draft: RoadDraft, label: str) -> RoadDraft:
    """Join each loose end to a line within `SNAP_M`, and join crossings if the file does not mark its junctions."""
    plane = Plane(*middle(draft.lonlat))
    # Cut so that straight in the plane is straight in degrees.
    draft, ends = _snap_ends(_without_repeats(draft).shortened(EDGE_M), plane)
    if ends:
        said = "{label}: joined {ends} to a line within {near}."
        draft.notices.append(Phrase(said, label=label, ends=counted(ends, "loose end"), near=Length(SNAP_M)))
    lines = _lines(draft, plane)
    pairs = _crossings(draft, lines)
    if not pairs.size:
        return draft
    crossings = counted(pairs.shape[1], "place")
    degree = np.bincount(np.unique(np.sort(draft.segments), axis=0).ravel())
    # Where crossroads have a shared vertex, lines that cross without one are at different levels.
    if (degree >= 4).sum() > pairs.shape[1]:
        draft.notices.append(f"{label}: lines cross with no shared point in {crossings}, taken to be overpasses.")
        return draft
    draft.notices.append(
        f"{label}: lines cross with no shared point in {crossings}, taken to be junctions. "
        "If one is an overpass, mark its line in a column named bridge."
    )
    points = np.tile(shapely.centroid(shapely.intersection(*lines[pairs])), 2)
    draft, nodes = _nodes_at(draft, lines, pairs.ravel(), points)
    return _merged(draft, *nodes.reshape(2, -1))


def with_obstacles(draft: RoadDraft, lonlat: Floats, obstacles: Sequence[Obstacle]) -> RoadDraft:
    """Put each of some obstacles on the nearest road, if it is on one. Join the roads first, as that moves nodes."""
    if not obstacles or not len(draft.segments):
        return draft
    plane = Plane(*middle(draft.lonlat))
    lines = _lines(draft, plane)
    points = shapely.points(plane.xy(lonlat))
    rows, segment = shapely.STRtree(lines).query_nearest(points, ON_ROAD_M, all_matches=False)
    draft, nodes = _nodes_at(draft, lines, segment, points[rows])
    found: dict[int, Obstacle] = {}
    for node, row in zip(nodes.tolist(), rows.tolist(), strict=True):
        found[node] = found.get(node, Obstacle()).plus(obstacles[row])
    return replace(draft, obstacles=found)


def _without_repeats(draft: RoadDraft) -> RoadDraft:
    """Many files give a road once for each of its names, or for each direction. The first is kept."""
    direction = np.array([way.direction for way in draft.ways])[draft.way]
    direction *= np.sign(draft.segments[:, 1] - draft.segments[:, 0])
    first = np.sort(np.unique(np.column_stack([np.sort(draft.segments), direction]), axis=0, return_index=True)[1])
    return replace(draft, segments=draft.segments[first], way=draft.way[first])


def _lines(draft: RoadDraft, plane: Plane) -> Shapes:
    return shapely.linestrings(plane.xy(draft.lonlat)[draft.segments])


def _at_grade(draft: RoadDraft) -> NDArray[np.bool_]:
    return np.array([way.structure not in ("bridge", "tunnel") for way in draft.ways])[draft.way]


def _snap_ends(draft: RoadDraft, plane: Plane) -> tuple[RoadDraft, int]:
    lines = _lines(draft, plane)
    loose = np.bincount(draft.segments.ravel())[draft.segments] == 1
    own, side = np.nonzero(loose)
    nodes = draft.segments[own, side]
    points = shapely.points(plane.xy(draft.lonlat[nodes]))
    end, other = shapely.STRtree(lines).query(points, "dwithin", distance=SNAP_M)
    # A bridge or a tunnel can be joined only at its own loose ends.
    open_to_join = _at_grade(draft)[other]
    for tip in (0, 1):
        near_tip = shapely.dwithin(shapely.get_point(lines[other], tip), points[end], SNAP_M)
        open_to_join |= loose[other, tip] & near_tip
    fits = (draft.way[other] != draft.way[own[end]]) & open_to_join
    end = end[fits]
    other = other[fits]
    order = np.lexsort((shapely.distance(points[end], lines[other]), end))
    nearest = order[np.unique(end[order], return_index=True)[1]]
    draft, targets = _nodes_at(draft, lines, other[nearest], points[end[nearest]])
    return _merged(draft, targets, nodes[end[nearest]]), len(nearest)


def _crossings(draft: RoadDraft, lines: Shapes) -> Rows:
    """Two rows of segments, at ground level, that cross each other."""
    pairs = shapely.STRtree(lines).query(lines)
    pairs = pairs[:, (pairs[0] < pairs[1]) & _at_grade(draft)[pairs].all(axis=0)]
    first, second = draft.segments[pairs]
    apart = (first[:, :, None] != second[:, None, :]).all(axis=(1, 2))
    pairs = pairs[:, apart & (draft.way[pairs[0]] != draft.way[pairs[1]])]
    return pairs[:, shapely.crosses(*lines[pairs]) | shapely.touches(*lines[pairs])]


def _nodes_at(draft: RoadDraft, lines: Shapes, segment: Rows, points: Shapes) -> tuple[RoadDraft, Rows]:
    """A node on each of some segments, where it is nearest to a point."""
    along = shapely.line_locate_point(lines[segment], points)
    lengths = shapely.length(lines[segment])
    nodes = draft.segments[segment, (along > lengths / 2).astype(int)]
    inner = np.minimum(along, lengths - along) > _AT_NODE_M
    draft, nodes[inner] = draft.split(segment[inner], along[inner] / lengths[inner])
    return draft, nodes


def _merged(draft: RoadDraft, kept: Rows, moved: Rows) -> RoadDraft:
    """Make one node of each pair, where the first of the pair is."""
    count = len(draft.lonlat)
    group = connected_components(coo_array((np.ones(len(kept)), (kept, moved)), (count, count)), directed=False)[1]
    leader = np.empty(count, np.intp)
    leader[group] = np.arange(count)
    leader[group[kept]] = kept
    segments = leader[group[draft.segments]]
    proper = segments[:, 0] != segments[:, 1]
    return replace(draft, segments=segments[proper], way=draft.way[proper])
