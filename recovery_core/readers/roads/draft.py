"""Roads as a reader has found them, and the steps that make `Roads` of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats
from recovery_core.readers.roads.landmarks import Landmarks
from recovery_core.readers.roads.tags import Obstacle, Way
from recovery_core.scenario import Roads
from recovery_core.scenario.positions import lonlat_of

Rows = NDArray[np.intp]

# A limit or a ford that is mapped as a point holds for this much road to each side.
_OBSTACLE_M = 2.0


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadDraft:
    """The fields mean what those of `Roads` do, but a segment runs as its line was drawn.

    Attributes:
        obstacles: What stands at some of the nodes.
        from_osm: They are lines that OpenStreetMap's columns came with, as in Geofabrik's shapefiles.
        beyond: How many roads were left out because the job does not need them.
    """

    lonlat: Floats
    segments: Rows
    way: Rows
    ways: Sequence[Way]
    obstacles: Mapping[int, Obstacle] = field(default_factory=dict)
    landmarks: Landmarks = field(default_factory=Landmarks)
    from_osm: bool = False
    beyond: int = 0
    notices: list[str] = field(default_factory=list)

    def split(self, segment: Rows, share: Floats) -> tuple[RoadDraft, Rows]:
        """Put a new node at a share of the length of each of some segments. Returns the new draft, and those nodes."""
        start = self.lonlat[self.segments[segment, 0]]
        step = self.lonlat[self.segments[segment, 1]] - start
        step[:, 0] = _wrapped(step[:, 0])
        added = start + share[:, None] * step
        added[:, 0] = _wrapped(added[:, 0])
        nodes = len(self.lonlat) + np.arange(len(added))
        owner = np.concatenate([np.arange(len(self.segments)), segment])
        order = np.lexsort((np.concatenate([np.full(len(self.segments), -1.0), share]), owner))
        owner = owner[order]
        first = np.concatenate([self.segments[:, 0], nodes])[order]
        second = np.where(np.diff(owner, append=-1) == 0, np.roll(first, -1), self.segments[owner, 1])
        segments = np.column_stack([first, second])
        return replace(self, lonlat=np.vstack([self.lonlat, added]), segments=segments, way=self.way[owner]), nodes

    def shortened(self, longest_m: float) -> RoadDraft:
        """The same roads, with no segment longer than this."""
        cuts = (self._lengths_m(self.segments) // longest_m).astype(np.intp)
        segment = np.repeat(np.arange(len(cuts)), cuts)
        place = np.arange(len(segment)) - np.repeat(np.cumsum(cuts) - cuts, cuts)
        return self.split(segment, (place + 1) / (cuts[segment] + 1))[0]

    def roads(self, name: str, extent: Floats) -> Roads:
        """The finished roads, without unused nodes, and with each one-way road running the way that it is driven."""
        barriers = [node for node, obstacle in self.obstacles.items() if obstacle.blocks]
        passable = {node: obstacle for node, obstacle in self.obstacles.items() if not obstacle.blocks}
        draft = self._restricted(passable)._parted(barriers)._by_direction()
        ways = draft.ways
        direction = np.array([way.direction for way in ways])
        backward = direction[draft.way] < 0
        place = np.arange(len(draft.way))
        order = np.lexsort((np.where(backward, -place, place), draft.way))
        segments = np.where(backward[:, None], draft.segments[:, ::-1], draft.segments)[order]
        used = np.bincount(segments.ravel(), minlength=len(draft.lonlat)) > 0
        limits = np.array([way.limits for way in ways])
        heights_m, weights_t, widths_m, lengths_m = np.where(np.isinf(limits), np.nan, limits).T
        places = sorted(self.landmarks.places)
        return Roads(
            lonlat=draft.lonlat[used],
            segments=(np.cumsum(used, dtype=np.int32) - 1)[segments],
            way=draft.way[order].astype(np.int32),
            names=tuple(way.name for way in ways),
            classes=tuple(way.road_class for way in ways),
            one_way=direction != 0,
            parkable=np.array([way.parkable for way in ways]),
            structures=tuple(way.structure for way in ways),
            limit_kmh=np.array([way.limit_kmh for way in ways]),
            max_height_m=heights_m,
            max_weight_t=weights_t,
            max_width_m=widths_m,
            max_length_m=lengths_m,
            restrictions=tuple(", ".join(way.restrictions) for way in ways),
            heavy_restrictions=tuple(", ".join(way.heavy_restrictions) for way in ways),
            extent=extent,
            place_names=tuple(place.name for place in places),
            place_lonlat=lonlat_of(places),
            car_parks=tuple(self.landmarks.car_parks),
            facilities=self.landmarks.facilities(),
            name=name,
        )

    def _lengths_m(self, segments: Rows) -> Floats:
        return np.asarray(GEOD.inv(*self.lonlat[segments[:, 0]].T, *self.lonlat[segments[:, 1]].T)[2])

    def _restricted(self, obstacles: Mapping[int, Obstacle]) -> RoadDraft:
        """Make a short way of its own of the road to each side of some nodes, which has their limits."""
        segment, end = np.nonzero(np.isin(self.segments, list(obstacles)))
        share = _OBSTACLE_M / np.maximum(self._lengths_m(self.segments[segment]), 3 * _OBSTACLE_M)
        draft, _ = self.split(segment, np.where(end == 0, share, 1 - share))
        ways = list(self.ways)
        way = draft.way.copy()
        rows: dict[tuple[int, int], int] = {}
        for stub, side in np.argwhere(np.isin(draft.segments, list(obstacles))).tolist():
            node, whole = int(draft.segments[stub, side]), int(way[stub])
            if (node, whole) not in rows:
                rows[node, whole] = len(ways)
                ways.append(obstacles[node].on(ways[whole]))
            way[stub] = rows[node, whole]
        return replace(draft, way=way, ways=ways)

    def _parted(self, barriers: Sequence[int]) -> RoadDraft:
        """Give each segment that ends at a barrier a node of its own there, so that no route passes."""
        blocked = np.isin(self.segments, barriers)
        segments = self.segments.copy()
        segments[blocked] = len(self.lonlat) + np.arange(blocked.sum())
        return replace(self, lonlat=np.vstack([self.lonlat, self.lonlat[self.segments[blocked]]]), segments=segments)

    def _by_direction(self) -> RoadDraft:
        """Make two one-way roads of each road whose limits differ by direction."""
        rows = [row for row, way in enumerate(self.ways) if way.limits != way.limits_back]
        ways = list(self.ways)
        for row in rows:
            ways.append(ways[row]._replace(direction=-1, limits=ways[row].limits_back))
            ways[row] = ways[row]._replace(direction=1)
        doubled = np.isin(self.way, rows)
        way = np.append(self.way, len(self.ways) + np.searchsorted(rows, self.way[doubled]))
        return replace(self, segments=np.vstack([self.segments, self.segments[doubled]]), way=way, ways=ways)


def chained(node: Rows, way: Rows) -> tuple[Rows, Rows]:
    """The segments between the successive nodes of each way, and the way of each. No segment has a node of -1."""
    joined = (way[:-1] == way[1:]) & (node[:-1] != node[1:]) & (node[:-1] >= 0) & (node[1:] >= 0)
    return np.column_stack([node[:-1], node[1:]])[joined], way[1:][joined]


def _wrapped(degrees: Floats) -> Floats:
    return degrees - 360 * np.round(degrees / 360)
