"""Hill shading, tile by tile, from an incident's own terrain."""

from __future__ import annotations

import io
from functools import lru_cache

import numpy as np
from PIL import Image

from dashboard.map.mercator import WORLD_M, to_lonlat, world_px
from recovery_core.exports.hillshade import LEVEL, darkness, hillshade, shade_at
from recovery_core.scenario import Terrain

_TILE_PX = 256
# Shading is smooth, so the browser may stretch a picture of half the tile's size.
_SAMPLES = 128
# Gentle hills block signals too, so their shading is stretched until it varies by this much, but no more than so far.
_CONTRAST = 0.1
_MOST_STRETCH = 5.0


def hill_tile(terrain: Terrain, *, zoom: float, column: float, row: float) -> bytes:
    """The PNG that darkens one tile of the map. It is clear where the terrain does not reach."""
    tile = _TILE_PX / world_px(zoom)
    steps = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    lonlat = to_lonlat(tile * np.stack(np.meshgrid(column + steps, row + steps), axis=-1))
    sample_m = WORLD_M * tile / _SAMPLES * float(np.cos(np.radians(lonlat[..., 1].mean())))
    shade = shade_at(terrain, lonlat[..., 0], lonlat[..., 1], sample_m)
    opacity = darkness(np.clip(LEVEL + _stretch(terrain) * (shade - LEVEL), 0, 1))
    picture = io.BytesIO()
    Image.fromarray(np.stack([np.zeros_like(opacity), opacity], axis=-1)).save(picture, "PNG", compress_level=1)
    return picture.getvalue()


@lru_cache(maxsize=1)
def _stretch(terrain: Terrain) -> float:
    shades = np.array([hillshade(terrain, grid.bounds, (200, 200)) for grid in terrain.grids])
    known = shades[~np.isnan(shades)]
    spread = float(known.std()) if len(known) else 0.0
    return max(1.0, _CONTRAST / max(spread, _CONTRAST / _MOST_STRETCH))
