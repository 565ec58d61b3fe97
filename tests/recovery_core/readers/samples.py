"""Four invented stations in inland Spain, and ways to write them down."""

import io
import json
import zipfile

import geopandas as gpd
import numpy as np
import pyproj
import shapely

from recovery_core.readers import ReadOptions, read_stations

NAMES = ("Peña Gorda", "Château d'eau", "Grünhügel", "Cantera")
LONLAT = np.array([[-3.7125, 40.4175], [-3.605, 40.5225], [-3.8875, 40.305], [-3.55, 40.2525]])
UTM = np.column_stack(pyproj.Transformer.from_crs(4326, 25830, always_xy=True).transform(*LONLAT.T))
SQUARE = shapely.box(-3.8, 40.3, -3.6, 40.5)


def lines(header="name,lat,lon", row="{name},{lat},{lon}", **columns):
    """A table's text. `row` is a template or a function, and `columns` add fields to it, a value a station."""
    fill = row if callable(row) else row.format
    rows = [
        fill(name=name, lon=lon, lat=lat, x=x, y=y, **{key: values[index] for key, values in columns.items()})
        for index, (name, (lon, lat), (x, y)) in enumerate(zip(NAMES, LONLAT.tolist(), UTM.tolist(), strict=True))
    ]
    return "\n".join([header, *rows] if header else rows) + "\n"


def with_column(title, values):
    return lines(f"name,lat,lon,{title}", "{name},{lat},{lon},{value}", value=values)


def write(folder, content, name="sites.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, content, name="sites.csv", **options):
    return read_stations(write(folder, content, name), ReadOptions(**options))


def assert_all_found(inventory, names=NAMES):
    np.testing.assert_allclose(inventory.stations.lonlat, LONLAT, rtol=0, atol=2e-5)
    assert names is None or inventory.stations.names == names


def said(reading):
    return "\n".join(reading.notices)


def frame(**columns):
    return gpd.GeoDataFrame({"name": NAMES, **columns}, geometry=shapely.points(LONLAT), crs=4326)


def shapefile(folder, layer=None, stem="sites", **options):
    """The bytes of each file of a shapefile, by name."""
    home = folder / f"parts-of-{stem}"
    home.mkdir(exist_ok=True)
    (frame() if layer is None else layer).to_file(home / f"{stem}.shp", **options)
    return {part.name: part.read_bytes() for part in home.iterdir()}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def feature(shape, **properties):
    geometry = shape if shape is None or isinstance(shape, dict) else shapely.geometry.mapping(shape)
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


def point_features(points=LONLAT):
    return [feature(shapely.Point(point), name=name) for point, name in zip(points, NAMES, strict=True)]


def kml(body):
    return f'<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def placemarks(extra=""):
    point = "<Point><coordinates>{lon},{lat},0</coordinates></Point>"
    return lines("", f"<Placemark><name>{{name}}</name>{extra}{point}</Placemark>")
