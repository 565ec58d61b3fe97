"""Write the demo incident: `python data/make_demo.py [FOLDER]`.

The place is real: the meeting of the Ohio and the Mississippi, where three US states border. The stations, their
status and causes, the flood, the roads, the depot, the people, the hills and the drive test are invented: the real
ground there is flat. It suits radii of 5 km (stations) and 3 km (trailers).
"""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyproj
import rasterio
import shapely
from numpy.typing import NDArray
from scipy import ndimage

from recovery_core import Scenario, read_stations, read_terrain
from recovery_core.coverage.masts import station_masts
from recovery_core.coverage.terrain.signal import Signal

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
# Each starts on a corner of another road. The floods cut Bend Lane off, and make the south-west a long way round.
LANES = {
    "Invented Bend Lane": [(-4, 9), (-7.5, 7.2), (-8.6, 2.4), (-7.6, -0.6)],
    "Invented Ridge Lane": [(-10, -6), (-8.2, -4.6), (-5.8, -4.4), (-3, -8)],
    "Invented Quarry Lane": [(-14, -1), (-12.4, -2.2), (-10.8, -1.6)],
    "Invented Mill Lane": [(7, 6), (5.2, 3.6), (3.8, 0.8), (5.6, -1.8), (8, 0)],
    "Invented Orchard Lane": [(7, 6), (10.2, 7.6), (13, 10.4), (16.5, 9)],
    "Invented Hill Lane": [(13, 4), (14.8, 1.6), (12.6, -0.8), (17, -2)],
    "Invented Ferry Lane": [(-3, -8), (0.4, -10.2), (2.2, -12.4)],
    "Invented West Lane": [(-16, 7), (-15.4, 5.2), (-17.5, 4)],
    "Invented Church Lane": [(-17, -7), (-14.6, -4.2), (-14, -1)],
}
DEPOT = (3, 11)
# Each ridge's crest, its height in metres and its half width.
RIDGES = (
    ([(-15, -12), (-9, -3.5), (-5.5, -4.6)], 260, 1.3),
    ([(-15, 2), (-12.5, -1.5)], 200, 1.1),
    ([(4.6, 1), (6.5, 4.5), (11, 7.5), (13, 14)], 300, 1.3),
    ([(10.5, -9), (12, -2), (15.5, 2.5)], 240, 1.2),
    ([(-3, 5), (-1.5, 10)], 180, 1.0),
)
# West, south, east and north: more than two station radii around the area. The nodes are 3 arc seconds apart.
TERRAIN_BOUNDS = (-89.52, 36.8, -88.85, 37.27)
TERRAIN_STEP = 1 / 1200
RIVER_M = 95
STATION_SPACING_KM = 7.2
# The storm's track: stations this near to it are down.
STORM = shapely.LineString([(-16, -8), (0, 0), (15, 8)])
STORM_REACH_KM = 6.2
# By each station's number: why it is down, its hub, and the hours of battery that it has left.
CAUSES = {
    1: "power",
    3: "damage",
    7: "backhaul",
    8: "power",
    13: "backhaul",
    14: "damage",
    18: "power",
    19: "backhaul",
    24: "power",
    25: "damage",
}
HUBS = {9: "DEMO-05", 13: "DEMO-08"}
HOURS_LEFT = {5: 9, 12: 16, 17: 20, 23: 40}
VILLAGES = 36
# The invented drive test finds the stations a little weaker than the demo takes them to be.
TRUE_RADIUS_M = 4400
USABLE_DBM = -105
FLOOR_DBM = -122
ERROR_DB = 7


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
        + [column.get(number, "") for column in (CAUSES, HUBS, HOURS_LEFT)]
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


def hills(rng: np.random.Generator, flooded: shapely.Geometry) -> NDArray[np.int16]:
    """Heights in metres: ridges over rolling ground, which falls to the rivers where the floods are."""
    west, south, east, north = TERRAIN_BOUNDS
    columns = round((east - west) / TERRAIN_STEP) + 1
    rows = round((north - south) / TERRAIN_STEP) + 1
    x, y = PLANE(*np.meshgrid(np.linspace(west, east, columns), np.linspace(north, south, rows)))

    def noise(nodes: float) -> NDArray[np.float64]:
        smooth = ndimage.gaussian_filter(rng.normal(size=x.shape), nodes)
        return smooth / smooth.std()

    # Distances are taken from shaken points, which gives the ridges spurs and gullies.
    points = shapely.points(x + 0.3 * noise(8), y + 0.3 * noise(8))
    heights = 45 * np.abs(noise(16)) + 12 * np.abs(noise(6))
    for crest, height_m, width_km in RIDGES:
        heights += height_m * np.exp(-((shapely.distance(shapely.LineString(crest), points) / width_km) ** 1.5))
    valley = 1 - np.exp(-shapely.distance(flooded, shapely.points(x, y)) / 0.8)
    return (RIVER_M + heights * valley).round().astype(np.int16)


def write_heights(path: Path, heights_m: NDArray[np.int16]) -> None:
    """Write a GeoTIFF whose cells are centred on the nodes."""
    west, _, _, north = TERRAIN_BOUNDS
    half = TERRAIN_STEP / 2
    transform = rasterio.Affine(TERRAIN_STEP, 0, west - half, 0, -TERRAIN_STEP, north + half)
    rows, columns = heights_m.shape
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, "EPSG:4326", transform, "int16", compress="deflate", predictor=2, zlevel=9
    ) as raster:
        raster.write(heights_m, 1)
        raster.units = ("metre",)
        raster.update_tags(TIFFTAG_IMAGEDESCRIPTION="Invented hills, for the Trailer Plan demo. Not real heights.")


def drive_test(rng: np.random.Generator, folder: Path) -> list[list[object]]:
    """What a phone would log along the main roads, if the working stations reached `TRUE_RADIUS_M`."""
    job = Scenario(
        stations=read_stations(folder / "stations.csv").stations, station_radius_m=TRUE_RADIUS_M, trailer_radius_m=3000
    )
    job = replace(job, terrain=read_terrain(folder / "invented-hills.tif", job).terrain)
    roads = shapely.MultiLineString(ROADS)
    lonlat = to_degrees(shapely.get_coordinates(shapely.line_interpolate_point(roads, np.arange(0, roads.length, 0.3))))
    masts = station_masts(job, np.flatnonzero(job.stations.up).tolist())
    signals = [Signal(job, *mast) for mast in zip(masts.lonlat, masts.types, strict=True)]
    spare_db = np.nanmax([signal.radio.budget_db - signal.losses_db(lonlat) for signal in signals], axis=0)
    levels = np.minimum(USABLE_DBM + spare_db + rng.normal(0, ERROR_DB, len(lonlat)), -44).round().astype(int)
    return [[*place, dbm if dbm >= FLOOR_DBM else "no signal"] for place, dbm in zip(lonlat, levels, strict=True)]


def main(folder: Path) -> None:
    """Write the demo's files."""
    rng = np.random.default_rng(SEED)
    floods = {name: shapely.LineString(line).buffer(width, quad_segs=3) for name, (line, width) in FLOODS.items()}
    roads = {f"Invented road {number}": shapely.LineString(line) for number, line in enumerate(ROADS, 1)}
    roads |= {name: shapely.LineString(line) for name, line in LANES.items()}
    flooded = shapely.union_all(list(floods.values()))
    dry = AREA.difference(flooded)
    folder.mkdir(parents=True, exist_ok=True)
    write_table(folder / "stations.csv", "id name longitude latitude status cause fed_by hours_left", stations(rng))
    write_table(folder / "people.csv", "name longitude latitude population", villages(rng, dry))
    write_shapes(folder / "area.geojson", {"Invented incident area": AREA})
    write_shapes(folder / "forbidden.geojson", floods)
    write_shapes(folder / "roads.geojson", roads)
    write_table(
        folder / "depots.csv", "name longitude latitude", [["Invented depot", *to_degrees(np.array([DEPOT]))[0]]]
    )
    write_heights(folder / "invented-hills.tif", hills(rng, flooded))
    write_table(folder / "invented-drive.csv", "longitude latitude rsrp_dbm", drive_test(rng, folder))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "demo")
