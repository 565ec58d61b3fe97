"""Files in; stations, shapes, people and trailer sites out, in longitude and latitude."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.plan import Site
from recovery_core.readers.options import NO_CHOICES, DoubtError, ReadOptions, ZoneRole
from recovery_core.readers.shapes import clean_shape, gather, simple_parts
from recovery_core.scenario import People, Stations, Zone

__all__ = [
    "DoubtError",
    "ReadOptions",
    "clean_shape",
    "read_outages",
    "read_people",
    "read_sites",
    "read_stations",
    "read_zones",
]


@dataclass(frozen=True)
class Reading:
    """What a file held."""

    stations: Any = None
    people: Any = None
    zones: tuple[Zone, ...] = ()
    sites: tuple[Site, ...] = ()
    rows: frozenset[int] = frozenset()
    notices: tuple[str, ...] = ()


def _frame(path: str | Path) -> Any:
    import geopandas as gpd
    import pandas as pd

    try:
        if Path(path).suffix.lower() != ".csv":
            return gpd.read_file(path, layer=0).to_crs(4326).rename(columns=str.lower)
        table = pd.read_csv(path, dtype=str, keep_default_na=False).rename(columns=str.lower)
        table = table.rename(columns={"lat": "latitude", "lon": "longitude", "lng": "longitude"})
        return gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table["longitude"], table["latitude"]))
    except (OSError, RuntimeError, ValueError, KeyError) as error:
        raise InputError(f"{Path(path).name} cannot be read ({error}). Give CSV, GeoJSON or a shapefile.") from error


def read_stations(path: str | Path, options: ReadOptions = NO_CHOICES) -> Reading:
    """Read an inventory."""
    frame = _frame(path)
    count = len(frame)
    return Reading(
        stations=Stations(
            tuple(map(str, frame.get("id", range(1, count + 1)))),
            tuple(frame.get("name", [""] * count)),
            shapely.get_coordinates(frame.geometry),
            np.array([word == "up" for word in frame.get("status", ["up"] * count)]),
            np.full(count, np.nan),
        )
    )


def read_zones(
    path: str | Path, role: ZoneRole, options: ReadOptions = NO_CHOICES, *, buffer_m: float = 0.0
) -> Reading:
    """Read shapes."""
    parts, _ = simple_parts(_frame(path).geometry.to_numpy())
    if role != "allowed":
        parts = parts[shapely.get_dimensions(parts) == 2]
    shape, notices = clean_shape(gather(shapely.make_valid(parts)), Path(path).name)
    return Reading(zones=(Zone(shape, Path(path).stem, buffer_m),), notices=notices)


def read_outages(path: str | Path, stations: Stations, options: ReadOptions = NO_CHOICES) -> Reading:
    """Read outage zones."""
    return read_zones(path, "outage", options)


def read_people(path: str | Path, options: ReadOptions = NO_CHOICES) -> Reading:
    """Read places with a population."""
    frame = _frame(path)
    return Reading(people=People(frame.geometry.to_numpy(), frame["population"].to_numpy(float)))


def read_sites(path: str | Path, options: ReadOptions = NO_CHOICES) -> Reading:
    """Read a plan's trailers."""
    frame = _frame(path)
    if "kind" in frame:
        frame = frame[frame["kind"] == "trailer"]
    return Reading(sites=tuple(Site(x, y) for x, y in shapely.get_coordinates(frame.geometry).tolist()))
