"""The gap as the points that the search counts, numbered in the tiles of 8 by 8 that its tables are quickest with."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from recovery_core.coverage.masts import Masts, MastType
from recovery_core.coverage.terrain.cells import Cells, Mask, Rows
from recovery_core.coverage.terrain.landscape import Landscape
from recovery_core.planning.candidates.table import BLOCK, Table, compact_order, packed
from recovery_core.planning.control import in_parallel
from recovery_core.siting.job import Candidates
from recovery_core.siting.terrain.sweep import TILE, Fan, Tiles, fan_of, sweep

# Footprints are worked out this many at a time, between which Stop is heeded and progress is told.
_SWEPT_AT_ONCE = 2048
_EXACT_AT_ONCE = 128
_EACH_THREAD = 128


class Lattice:
    """A `Demand` of a point for every `stride` by `stride` cells, at the middle one and with the people of all.

    Args:
        exact: Keep the people who live at points apart, so that each sample is a point, and follow every path. The
            stride must be 1. Otherwise the footprints of new trailers are swept.

    Attributes:
        tiles: Each region's lattice, whose first tile has that number in `first_blocks`.
    """

    def __init__(self, landscape: Landscape, gap: Mask, stride: int, *, exact: bool = False) -> None:
        self.is_last = exact
        self.at_once = _EXACT_AT_ONCE if exact else _SWEPT_AT_ONCE
        self._landscape = landscape
        self._gap = gap
        sizes = [_tile_counts(region.cells, stride) for region in landscape.regions]
        self.first_blocks = np.cumsum([0, *map(math.prod, sizes)]).tolist()
        count = self.first_blocks[-1] * BLOCK
        # For each sample, the point that has its people, and the point that stands on it or else -1.
        home = np.empty(len(landscape), np.int32)
        self._points = np.full(len(landscape), -1, np.int32)
        for region, span, first in zip(landscape.regions, landscape.spans, self.first_blocks, strict=False):
            cells = region.cells
            own = first * BLOCK + _tiled(cells, stride)
            middles = (slice(stride // 2, None, stride),) * 2
            cells.raster(self._points[span])[middles] = own[middles]
            xy = region.xy(np.arange(len(cells), len(region)))
            homes = own.ravel()[cells.numbers(xy)]
            if exact and len(xy):
                homes[compact_order(xy)] = count + np.arange(len(xy))
                self._points[span][len(cells) :] = homes
                count += len(xy)
            home[span] = np.append(own, homes)
        self._samples = np.full(count, -1, np.int32)
        self._samples[self._points[self._points >= 0]] = np.flatnonzero(self._points >= 0)
        standing = gap & (self._points >= 0)
        self.ground = np.bincount(self._points[standing], landscape.km2[standing] * stride**2, count).astype(float)
        self.people = np.bincount(home[gap], landscape.people[gap], count).astype(float)
        wanted = packed((self.ground > 0) | (self.people > 0))
        self.tiles = [
            _tiles(region.cells, stride, wanted[first : first + math.prod(size)].reshape(size))
            for region, first, size in zip(landscape.regions, self.first_blocks, sizes, strict=False)
        ]

    def __len__(self) -> int:
        return len(self.ground)

    def covered(self, trailers: Masts, stations: Sequence[int]) -> Table:
        """See `Demand`."""
        landscape = self._landscape
        footprints = [found.covered for found in landscape.footprints(trailers)]
        for row in stations:
            footprints.append(landscape.stations[row].covered if row in landscape.stations else np.empty(0, np.int32))
        return self.table([samples[self._gap[samples]] for samples in footprints])

    def tried(self, new: Candidates, masts: Masts) -> Table:
        """See `Demand`."""
        if self.is_last:
            return self.table(self._landscape.covered(masts, self._gap))
        changes = np.flatnonzero(np.diff(new["region"]) | np.diff(new["kind"])) + 1
        firsts = np.union1d(changes, np.arange(0, len(new), _EACH_THREAD)).astype(int)
        # Worked out before the threads start, so that each does not work it out for itself.
        fans = [self._fan(new["region"][first], masts.types[first]) for first in firsts]
        return Table.stacked(in_parallel(self._swept, np.split(new, firsts[1:]), fans))

    def table(self, footprints: Sequence[np.ndarray]) -> Table:
        """The table of some masts, from the samples that each covers."""
        points = [self._points[samples] for samples in footprints]
        return Table.of_lists([own[own >= 0] for own in points], len(self))

    def points(self, samples: Rows) -> Rows:
        """The point that stands on each of some samples, or -1."""
        return self._points[samples].astype(np.intp)

    def samples(self, points: Rows) -> Rows:
        """The samples that some points stand on, in order."""
        samples = self._samples[points]
        return np.sort(samples[samples >= 0]).astype(np.intp)

    def _fan(self, region: int, mast: MastType) -> Fan:
        return fan_of(self._landscape.radio(self._landscape.regions[region], mast), self.tiles[region].spacing)

    def _swept(self, candidates: Candidates, fan: Fan) -> Table:
        index = candidates["region"][0]
        region = self._landscape.regions[index]
        xy = candidates["xy"]
        masts = np.column_stack([xy, region.plane.scale(xy)])
        words, blocks = sweep(
            region.relief.heights, fan, self.tiles[index], masts, region.relief.frames(region.plane, xy)
        )
        used = words != 0
        starts = np.append(0, np.cumsum(used.sum(axis=1))).astype(np.int64)
        return Table(starts, blocks[used] + np.int32(self.first_blocks[index]), words[used], len(self))


def _tile_counts(cells: Cells, stride: int) -> tuple[int, int]:
    return math.ceil(cells.rows / (stride * TILE)), math.ceil(cells.columns / (stride * TILE))


def _tiled(cells: Cells, stride: int) -> Rows:
    """The number of each cell's point, as rows and columns."""
    tile_row, row = np.divmod(np.arange(cells.rows) // stride, TILE)
    tile_column, column = np.divmod(np.arange(cells.columns) // stride, TILE)
    across = _tile_counts(cells, stride)[1]
    return (tile_row * across * BLOCK + row * TILE)[:, None] + tile_column * BLOCK + column


def _tiles(cells: Cells, stride: int, wanted: np.ndarray) -> Tiles:
    inset = (stride // 2 + 0.5) * cells.side
    return Tiles(cells.left + inset, cells.bottom + inset, stride * cells.side, wanted)
