"""Web Mercator, the map's projection, on a world one unit wide whose origin is in the north-west."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.geometry.shapes import Floats

# The length of the equator on its sphere.
WORLD_M = 40_075_017
# The poles are infinitely far away.
_LAST_LATITUDE = 89.9


def to_world(lonlat: Floats) -> Floats:
    """Rows of x and y, from rows of longitude and latitude. A longitude past 180 gives an x past 1."""
    latitudes = np.radians(lonlat[..., 1].clip(-_LAST_LATITUDE, _LAST_LATITUDE))
    return np.stack([lonlat[..., 0] / 360 + 0.5, 0.5 - np.arctanh(np.sin(latitudes)) / (2 * np.pi)], axis=-1)


def to_lonlat(xy: Floats) -> Floats:
    """Undo `to_world`."""
    latitudes = np.degrees(np.arctan(np.sinh(2 * np.pi * (0.5 - xy[..., 1]))))
    return np.stack([(xy[..., 0] - 0.5) * 360, latitudes], axis=-1)


def reach_of_click(longitude: float, latitude: float, within_m: float) -> shapely.MultiPolygon:
    """The ground in degrees within some metres of a click, also as it lies past the 180th meridian."""
    tall = 360 * within_m / WORLD_M
    wide = tall / np.cos(np.radians(min(abs(latitude), _LAST_LATITUDE)))
    longitudes = longitude + np.array([-360, 0, 360])
    return shapely.multipolygons(shapely.box(longitudes - wide, latitude - tall, longitudes + wide, latitude + tall))


def world_px(zoom: float) -> float:
    """The width of the world in pixels at a zoom level."""
    return 256 * 2.0 ** min(max(zoom, 0), 30)
