"""Small invented inputs on the plains of Kansas, far from any shore."""

import csv
import json
import sqlite3
import struct
import zlib
from contextlib import closing

import shapely

LON, LAT = -99.0, 38.5
AREA = shapely.box(LON - 0.1, LAT - 0.07, LON + 0.1, LAT + 0.07)
STATIONS = [
    ("A1", "West ridge", LON - 0.07, LAT, "up"),
    ("A2", "Town", LON, LAT, "down"),
    ("A3", "East farm", LON + 0.07, LAT, "down"),
]


def write_stations(path, rows=STATIONS):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("id", "name", "longitude", "latitude", "status"), *rows])
    return path


def write_shape(path, shape=AREA, name=""):
    feature = {"type": "Feature", "properties": {"name": name}, "geometry": shapely.geometry.mapping(shape)}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}), encoding="utf-8")
    return path


def png(grey):
    """A picture of one pixel."""

    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, (header, b"IDAT" + zlib.compress(bytes([0, grey])), b"IEND")))


def write_mbtiles(path, tiles, credit="Invented tiles"):
    """`tiles` maps zoom, column and row, counted from the south, to content."""
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE metadata (name, value)")
        database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        database.execute("INSERT INTO metadata VALUES ('attribution', ?)", (credit,))
        database.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", [(*at, data) for at, data in tiles.items()])
    return path
