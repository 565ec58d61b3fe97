"""Hill shading, for the dashboard's map and the printed ones."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

from recovery_core.geometry.projection import EARTH_RADIUS_M, Bounds
from recovery_core.geometry.shapes import Floats
from recovery_core.scenario import HeightGrid, Terrain

# The convention of relief maps: light from the north-west, 45° up. In east, north and up.
_LIGHT = (-0.5, 0.5, 0.5**0.5)
# The brightness of level ground. Slopes that face the light are brighter, up to 1.
LEVEL = _LIGHT[2]
_DEGREE_M = float(np.radians(EARTH_RADIUS_M))


def shade_at(terrain: Terrain, longitudes: Floats, latitudes: Floats, pixel_m: float) -> Floats:
    """How brightly the ground is lit at each position.

    Args:
        terrain: The heights.
        longitudes: In degrees, in an array of any shape. Any turn of the globe will do.
        latitudes: Likewise, in the same shape.
        pixel_m: The ground between neighbouring positions. Slopes are measured over this, so a far view is smooth.

    Returns:
        From 0 in full shadow to 1, with level ground at `LEVEL`; NaN beyond the terrain.
    """
    found = np.full(np.shape(longitudes), np.nan)
    for grid in terrain.grids:
        found = np.where(np.isnan(found), _shade(grid, longitudes, latitudes, pixel_m), found)
    return found


def hillshade(terrain: Terrain, bounds: Bounds, size: tuple[int, int]) -> Floats:
    """`shade_at` for an image of (width, height) pixels, north up, evenly spaced between bounds in degrees."""
    west, south, east, north = bounds
    width, height = size
    longitudes, latitudes = np.meshgrid(
        west + (np.arange(width) + 0.5) * (east - west) / width,
        north - (np.arange(height) + 0.5) * (north - south) / height,
    )
    return shade_at(terrain, longitudes, latitudes, (north - south) / height * _DEGREE_M)


def darkness(shade: Floats) -> NDArray[np.uint8]:
    """The opacity, from 0 to 255, of black laid over a map to shade it. It is light enough to read marks through."""
    return (255 * 0.42 * np.nan_to_num(1 - shade) ** 1.6).astype(np.uint8)


def _heights(grid: HeightGrid, longitudes: Floats, latitudes: Floats) -> Floats:
    rows = (grid.north - latitudes) / grid.step_lat
    columns = (longitudes - grid.west) % 360 / grid.step_lon
    return map_coordinates(grid.heights_m, [rows, columns], output=float, order=1, cval=np.nan)


def _shade(grid: HeightGrid, longitudes: Floats, latitudes: Floats, pixel_m: float) -> Floats:
    # Over less than a cell, slopes would show the grid's facets.
    half_m = 0.6 * max(pixel_m, grid.step_lat * _DEGREE_M)
    north = half_m / _DEGREE_M
    east = north / np.maximum(np.cos(np.radians(latitudes)), 0.01)
    rise_east = _heights(grid, longitudes + east, latitudes) - _heights(grid, longitudes - east, latitudes)
    rise_north = _heights(grid, longitudes, latitudes + north) - _heights(grid, longitudes, latitudes - north)
    lit = 2 * half_m * _LIGHT[2] - rise_east * _LIGHT[0] - rise_north * _LIGHT[1]
    return np.clip(lit / np.sqrt(rise_east**2 + rise_north**2 + 4 * half_m**2), 0, 1)
