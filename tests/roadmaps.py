"""Roads drawn in metres east and north of some place, written as the files that planners have."""

import json
from xml.sax.saxutils import quoteattr

import numpy as np
import shapely

from recovery_core.readers.files.source import open_files
from recovery_core.readers.roads import read_roads
from recovery_core.scenario import Depot
from tests.scenarios import HERE, square


def road(*xy, **tags):
    return np.array(xy, float), tags


def plot(x, y, **tags):
    """A square of 60 m that is no road, from its south-west corner."""
    return road((x, y), (x + 60, y), (x + 60, y + 60), (x, y + 60), (x, y), **{"highway": None} | tags)


def geojson(lines, place=HERE):
    def shape(lonlat):
        return shapely.LineString(lonlat) if len(lonlat) > 1 else shapely.Point(lonlat[0])

    features = [
        {"type": "Feature", "properties": tags, "geometry": shape(place.lonlat(xy)).__geo_interface__}
        for xy, tags in lines
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def reading_of(*lines, place=HERE, scenario=None, **choices):
    source = open_files({"roads.geojson": geojson(lines, place).encode}, "roads.geojson")
    return read_roads(source, scenario, **choices)


def roads_of(*lines, place=HERE):
    return reading_of(*lines, place=place).roads


def osm(ways, nodes=(), place=HERE, sign=1):
    """OpenStreetMap XML, in which ways share the nodes that are at one position. `nodes` gives some their tags."""
    tagged = dict(nodes)
    ids = {xy: sign * n for n, xy in enumerate({**tagged, **{tuple(p): 0 for xy, _ in ways for p in xy.tolist()}}, 1)}

    def written(tags):
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags.items() if value)

    rows = [
        f'<node id="{number}" lon="{lon:.7f}" lat="{lat:.7f}">{written(tagged.get(xy, {}))}</node>'
        for (xy, number), (lon, lat) in zip(ids.items(), place.lonlat(list(ids)), strict=True)
    ]
    for number, (xy, tags) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids[tuple(point)]}"/>' for point in xy.tolist())
        rows.append(f'<way id="{sign * number}">{refs}{written({"highway": "residential"} | tags)}</way>')
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *rows, "</osm>"])


def extract_of(folder, *ways, nodes=()):
    (folder / "roads.osm").write_text(osm(ways, nodes), encoding="utf-8")
    return read_roads(folder / "roads.osm").roads


def depot(x, y, name="", place=HERE):
    return Depot(*place.lonlat((x, y))[0], name)


def in_metres(shape, place=HERE):
    return shapely.transform(shape, place.plane, interleaved=False)


# A main road from west to east over a bridge, a lane that passes under the bridge, and a slow way round by the north.
TOWN = (
    road((-5000, 0), (-2000, 0), (-100, 0), name="Main Road", highway="primary"),
    road((-100, 0), (100, 0), name="Main Road", highway="primary", bridge="yes"),
    road((100, 0), (2000, 0), (5000, 0), name="Main Road", highway="primary"),
    road((-2000, 0), (-2000, 2000), (0, 2000), (2000, 2000), (2000, 0), name="Hill Road", highway="residential"),
    road((0, 2000), (0, -3000), name="River Lane", highway="residential"),
)


def town(place=HERE, lines=TOWN, **fields):
    """By default, one depot at the west end, and trailers that reach 1 km."""
    defaults = {"depots": (depot(-5000, 0, "Yard", place),), "trailer_radius_m": 1000}
    return place.scenario(square(5000), roads=roads_of(*lines, place=place), **defaults | fields)
