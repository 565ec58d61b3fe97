"""Write the demo incident: `python data/make_demo.py [FOLDER]`.

The ground is real: the meeting of the Ohio and the Mississippi, where three US states border. The stations,
their status, the flood, the roads and the people are invented. It suits radii of 5 km (stations) and 3 km (trailers).
"""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

SEED = 11
# Shapes below are in kilometres east and north of the centre.
PLANE = pyproj.Proj(proj="aeqd", lon_0=-89.18, lat_0=37.03, ellps="WGS84", units="km")
AREA = shapely.Polygon([(-17, -9), (-6, -14), (12, -13), (18, -4), (17, 10), (6, 15), (-11, 14), (-18, 5)])
FLOODS = {
    "Invented flood, confluence": ([(2.5, 6.5), (0.3, 3), (0.4, -1), (4.4, -5.3), (5.8, -8.2), (5.2, -15)], 1.1),
    "Invented flood, river bend": ([(-11, 2.5), (-9, 6), (-6.5, 4), (-5.6, 1.2), (-2.2, -1.8), (-0.6, -5.7)], 1.3),
}
ROADS = (
    [(-17, -7), (-10, -6), (-3, -8), (3, -6.5), (9, -5), (17, -2)],
    [(-10, 14), (-4, 9), (-2.5, 3), (-3, -8), (-5, -13.5)],
    [(-17.5, 4), (-14, -1), (-10, -6), (-7, -11)],
    [(-16, 7), (-11, 9.5), (-4, 9), (3, 11), (7, 14)],
    [(3, 11), (7, 6), (8, 0), (9, -5), (10, -12.5)],
    [(8, 0), (13, 4), (16.5, 9)],
)
STATION_SPACING_KM = 7.2
# The storm's track: stations this near to it are down.
STORM, STORM_REACH_KM = shapely.LineString([(-16, -8), (0, 0), (15, 8)]), 6.2
VILLAGES = 36


def to_degrees(xy: NDArray[np.float64]) -> NDArray[np.float64]:
    """Longitude and latitude, to about a metre."""
    return np.column_stack(PLANE(xy[:, 0], xy[:, 1], inverse=True)).round(5)


def write_table(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    """Write a CSV file."""
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def write_shapes(path: Path, shapes: dict[str, shapely.Geometry]) -> None:
    """Write named shapes as GeoJSON."""
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": shapely.transform(shapely.orient_polygons(shape), to_degrees).__geo_interface__,
        }
        for name, shape in shapes.items()
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def stations(rng: np.random.Generator) -> list[list[object]]:
    """A shaken triangular grid, as rural networks roughly are."""
    column, row = np.mgrid[-4:5, -4:5].reshape(2, -1)
    xy = STATION_SPACING_KM * np.column_stack([column + row % 2 / 2, row * np.sqrt(3) / 2])
    xy += rng.uniform(-0.9, 0.9, xy.shape)
    xy = xy[shapely.dwithin(AREA, shapely.points(xy), 2.5)]
    down = shapely.dwithin(STORM, shapely.points(xy), STORM_REACH_KM)
    return [
        [f"DEMO-{number:02d}", f"Invented station {number}", *lonlat, "down" if is_down else "up"]
        for number, (lonlat, is_down) in enumerate(zip(to_degrees(xy), down, strict=True), 1)
    ]


def villages(rng: np.random.Generator, dry: shapely.Geometry) -> list[list[object]]:
    """Places near the roads, most of them small."""
    along = shapely.line_interpolate_point(shapely.MultiLineString(ROADS), rng.random(4 * VILLAGES), normalized=True)
    xy = shapely.get_coordinates(along) + rng.normal(0, 1.2, (len(along), 2))
    xy = xy[shapely.contains_xy(dry, xy)][:VILLAGES]
    return [
        [f"Invented village {number}", *lonlat, 10 * round(rng.lognormal(3, 1)) + 10]
        for number, lonlat in enumerate(to_degrees(xy), 1)
    ]


def main(folder: Path) -> None:
    """Write the five files."""
    rng = np.random.default_rng(SEED)
    floods = {name: shapely.LineString(line).buffer(width, quad_segs=3) for name, (line, width) in FLOODS.items()}
    roads = {f"Invented road {number}": shapely.LineString(line) for number, line in enumerate(ROADS, 1)}
    dry = AREA.difference(shapely.union_all(list(floods.values())))
    folder.mkdir(parents=True, exist_ok=True)
    write_table(folder / "stations.csv", "id name longitude latitude status", stations(rng))
    write_table(folder / "people.csv", "name longitude latitude population", villages(rng, dry))
    write_shapes(folder / "area.geojson", {"Invented incident area": AREA})
    write_shapes(folder / "forbidden.geojson", floods)
    write_shapes(folder / "roads.geojson", roads)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "demo")
