"""Time `read_stations` and take its peak memory: `python -m tests.benchmarks.reading [--kinds KIND...] [ROWS...]`.

Each reading runs in a new process, so its time includes starting Python and importing the readers.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

KINDS = {
    "csv": "sites.csv",
    "commas": "commas.csv",
    "dms": "dms.csv",
    "xlsx": "sites.xlsx",
    "geojson": "sites.geojson",
    "shapefile": "sites.shp",
    "geopackage": "sites.gpkg",
    "kml": "sites.kml",
}
READ = "import sys; from recovery_core.readers import read_stations; print(len(read_stations(sys.argv[1]).stations))"
WRITE = "import sys; from tests.benchmarks.reading import write; write(sys.argv[1], sys.argv[2], int(sys.argv[3]))"


def write(kind, path, rows):
    """An inventory with a row for each station, over inland France."""
    import geopandas as gpd
    import numpy as np
    import pandas as pd

    rng = np.random.default_rng(0)
    table = pd.DataFrame({"id": [f"{row:07}" for row in range(rows)], "name": [f"Côte {row}" for row in range(rows)]})
    table["status"] = rng.choice(["In service", "Out - power", "On generator"], rows)
    table["radius_km"] = rng.integers(10, 90, rows) / 10
    lon, lat = rng.uniform((0, 44), (6, 49), (rows, 2)).round(6).T
    if kind in ("csv", "commas"):
        style = {"sep": ";", "decimal": ",", "encoding": "cp1252"} if kind == "commas" else {}
        table.assign(latitude=lat, longitude=lon).to_csv(path, index=False, **style)
    elif kind == "dms":
        table.assign(latitude=dms(lat, "N"), longitude=dms(lon, "E")).to_csv(path, index=False)
    elif kind == "xlsx":
        import pyogrio

        pyogrio.write_dataframe(table.assign(latitude=lat, longitude=lon), path, driver="XLSX")
    elif kind == "geojson":
        points = ({"type": "Point", "coordinates": position} for position in zip(lon, lat, strict=True))
        pairs = zip(table.to_dict("records"), points, strict=True)
        features = [{"type": "Feature", "properties": values, "geometry": point} for values, point in pairs]
        text = json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))
        Path(path).write_text(text)
    elif kind == "kml":
        mark = "<Placemark><name>{}</name><description>{}</description><Point><coordinates>{},{}</coordinates></Point>"
        marks = "</Placemark>\n".join(map(mark.format, table["name"], table["status"], lon, lat))
        Path(path).write_text(f"<kml><Document>{marks}</Placemark></Document></kml>", encoding="utf-8")
    else:
        # Otherwise every text field of a shapefile is 80 bytes wide, and a million rows pass the limit on size.
        narrow = {"RESIZE": "YES"} if kind == "shapefile" else {}
        gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(lon, lat), crs=4326).to_file(path, **narrow)


def dms(degrees, letter):
    return [f"{s // 36000}°{s // 600 % 60:02}'{s % 600 / 10:04.1f}\"{letter}" for s in (degrees * 36000).astype(int)]


def measure(path):
    """Stations, wall seconds, CPU seconds and peak megabytes. A workbook's worker counts in the CPU time."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", READ, path], stdout=subprocess.PIPE) as process:
        stations = int(process.stdout.read())
        usage = os.wait4(process.pid, 0)[2]
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return stations, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, default=[100_000, 1_000_000])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    flags = parser.parse_args()
    print(f"{'kind':11}{'rows':>10}{'stations':>10}{'seconds':>9}{'CPU s':>8}{'peak MB':>9}")
    for kind in flags.kinds:
        for rows in flags.rows:
            with tempfile.TemporaryDirectory() as folder:
                path = str(Path(folder, KINDS[kind]))
                # Written by another process, or its memory would count towards the peak of this one's children.
                subprocess.run([sys.executable, "-c", WRITE, kind, path, str(rows)], check=True)
                stations, seconds, cpu, megabytes = measure(path)
            print(f"{kind:11}{rows:10,}{stations:10,}{seconds:9.1f}{cpu:8.1f}{megabytes:9.0f}", flush=True)
