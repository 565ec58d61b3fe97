"""Heights of the ground."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.scenario.validation import assign, check_kinds, frozen_array, frozen_records


def tile_name(longitude: float, latitude: float) -> str:
    """The name, as SRTM gives it, of the one-degree tile that holds a position.

    >>> tile_name(9.5, 47.2), tile_name(-145, -37.5), tile_name(180.5, 0)
    ('N47E009', 'S38W145', 'N00W180')
    """
    west = (math.floor(longitude) + 180) % 360 - 180
    south = math.floor(latitude)
    return f"{'NS'[south < 0]}{abs(south):02}{'EW'[west < 0]}{abs(west):03}"


@dataclass(frozen=True, eq=False, kw_only=True)
class HeightGrid:
    """Heights at the nodes of a grid in degrees. The array is copied, and the copy is read-only.

    Attributes:
        heights_m: Above sea level, in rows from north to south. The sea is 0, and NaN is ground that is not known.
        west: Longitude of the first column's nodes. Later columns may run past 180.
        north: Latitude of the first row's nodes.
        step_lon: Degrees from one column to the next.
        step_lat: Degrees from one row to the next, above zero.

    Raises:
        InputError: The grid has fewer than two rows or columns, or is not placed in degrees.
    """

    heights_m: NDArray[np.float32]
    west: float
    north: float
    step_lon: float
    step_lat: float

    def __post_init__(self) -> None:
        check_kinds(self)
        assign(self, heights_m=frozen_array(self.heights_m, "The terrain's heights_m", np.float32))
        if self.heights_m.ndim != 2 or min(self.heights_m.shape) < 2:
            raise InputError(f"The terrain's heights have the shape {self.heights_m.shape}. Give at least 2 by 2.")
        if not (self.step_lon > 0 and self.step_lat > 0 and abs(self.west) <= 360 and abs(self.north) <= 91):
            raise InputError("The terrain's grid is not in degrees. Give its north-west node, and steps above zero.")

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of the outermost nodes."""
        rows, columns = self.heights_m.shape
        return self.west, self.north - (rows - 1) * self.step_lat, self.west + (columns - 1) * self.step_lon, self.north


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights of the ground, as `read_terrain` gives them.

    Attributes:
        grids: One for each part of the job that lies far from the others.
        name: Where the heights came from, for the planner to read.

    Raises:
        InputError: There is no grid.
    """

    grids: tuple[HeightGrid, ...]
    name: str = ""

    def __post_init__(self) -> None:
        assign(self, grids=frozen_records(self.grids, HeightGrid, "The terrain's grids"))
        if not self.grids:
            raise InputError("The terrain has no heights. Give at least one grid.")
