"""A part of the gap over terrain, which masts can be cut out of."""

from __future__ import annotations

from dataclasses import dataclass

import shapely

from recovery_core.coverage.masts import Masts
from recovery_core.coverage.model import Gain
from recovery_core.coverage.terrain.cells import Mask
from recovery_core.coverage.terrain.landscape import Landscape
from recovery_core.geometry.shapes import Floats

# Masts are traced this many at a time, as each batch leaves less for the next.
_BATCH = 16


@dataclass(frozen=True, eq=False)
class TerrainPatch:
    """A `Patch` of a landscape's samples."""

    landscape: Landscape
    marked: Mask

    def without(self, masts: Masts) -> TerrainPatch:
        """See `Patch`."""
        left = self.marked.copy()
        batches = -(-len(masts) // _BATCH)
        for first in range(batches):
            if not left.any():
                break
            # Every so many rows, so that a batch is spread over the ground.
            for covered in self.landscape.covered(masts.take(range(first, len(masts), batches)), left):
                left[covered] = False
        return TerrainPatch(self.landscape, left)

    def within(self, masts: Masts) -> TerrainPatch:
        """See `Patch`."""
        return TerrainPatch(self.landscape, self.marked & ~self.without(masts).marked)

    def size(self) -> Gain:
        """See `Patch`."""
        return self.landscape.measure(self.marked)

    def holds(self, lonlat: Floats) -> Mask:
        """See `Patch`."""
        return shapely.contains_xy(self.landscape.shape_in_area(self.marked), *lonlat.T)
