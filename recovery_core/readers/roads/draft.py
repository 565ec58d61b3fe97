"""Roads as a reader has found them, and the steps that make `Roads` of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats
from recovery_core.readers.roads.tags import Way
from recovery_core.scenario import Roads

Rows = NDArray[np.intp]


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadDraft:
    """The fields mean what those of `Roads` do, but a segment runs as its line was drawn.

    Attributes:
        beyond: How many roads were left out because the job does not need them.
    """

    lonlat: Floats
    segments: Rows
    way: Rows
    ways: Sequence[Way]
    places: Sequence[tuple[str, float, float]] = ()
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
        lengths_m = GEOD.inv(*self.lonlat[self.segments[:, 0]].T, *self.lonlat[self.segments[:, 1]].T)[2]
        cuts = (lengths_m // longest_m).astype(np.intp)
        segment = np.repeat(np.arange(len(cuts)), cuts)
        place = np.arange(len(segment)) - np.repeat(np.cumsum(cuts) - cuts, cuts)
        return self.split(segment, (place + 1) / (cuts[segment] + 1))[0]

    def roads(self, name: str, extent: Floats) -> Roads:
        """The finished roads, without unused nodes, and with each one-way road running the way that it is driven."""
        direction = np.array([way.direction for way in self.ways])
        backward = direction[self.way] < 0
        place = np.arange(len(self.way))
        order = np.lexsort((np.where(backward, -place, place), self.way))
        segments = np.where(backward[:, None], self.segments[:, ::-1], self.segments)[order]
        used = np.bincount(segments.ravel(), minlength=len(self.lonlat)) > 0
        return Roads(
            lonlat=self.lonlat[used],
            segments=(np.cumsum(used, dtype=np.int32) - 1)[segments],
            way=self.way[order].astype(np.int32),
            names=tuple(way.name for way in self.ways),
            classes=tuple(way.road_class for way in self.ways),
            one_way=direction != 0,
            parkable=np.array([way.parkable for way in self.ways]),
            structures=tuple(way.structure for way in self.ways),
            limit_kmh=np.array([way.limit_kmh for way in self.ways]),
            extent=extent,
            place_names=tuple(place[0] for place in self.places),
            place_lonlat=np.array([place[1:] for place in self.places]).reshape(-1, 2),
            name=name,
        )


def chained(node: Rows, way: Rows) -> tuple[Rows, Rows]:
    """The segments between the successive nodes of each way, and the way of each. No segment has a node of -1."""
    joined = (way[:-1] == way[1:]) & (node[:-1] != node[1:]) & (node[:-1] >= 0) & (node[1:] >= 0)
    return np.column_stack([node[:-1], node[1:]])[joined], way[1:][joined]


def _wrapped(degrees: Floats) -> Floats:
    return degrees - 360 * np.round(degrees / 360)
