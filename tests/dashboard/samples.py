"""A small incident, and a workspace that holds it."""

import time
from dataclasses import replace

import numpy as np

from dashboard.state import edits, storage
from dashboard.state.workspace import Workspace
from recovery_core.readers.roads import read_roads
from recovery_core.scenario import Stations, Zone
from tests.browser.files import AREA, LAT, LON, STATIONS, write_roads

FAR = LON + 1.0


def stations(rows=STATIONS):
    ids, names, longitudes, latitudes, words = zip(*rows, strict=True)
    lonlat = np.column_stack([longitudes, latitudes])
    return Stations(ids, names, lonlat, np.array(words) == "up", np.full(len(ids), np.nan))


def incident():
    return replace(edits.set_scenario(edits.blank_incident(), stations=stations(), area=(Zone(AREA),)), name="Storm")


def workspace():
    opened = Workspace(storage.new_id())
    opened.change("opening", lambda _: incident())
    return opened


def with_roads(folder):
    return edits.set_roads(incident(), read_roads(write_roads(folder / "roads.geojson")).roads)


def finish(opened):
    """Wait for a workspace's planning or loading to end."""
    while opened.running or opened.loading:
        time.sleep(0.01)


def extract():
    """A lane through the area, and another about 80 km east of it."""
    places = [(LON - 0.1, LAT), (LON + 0.1, LAT), (FAR, LAT), (FAR + 0.01, LAT)]
    nodes = "".join(f'<node id="{n}" lon="{lon}" lat="{lat}"/>' for n, (lon, lat) in enumerate(places, 1))
    way = '<way id="{0}"><nd ref="{0}"/><nd ref="{1}"/><tag k="highway" v="residential"/></way>'
    return f'<?xml version="1.0"?><osm version="0.6">{nodes}{way.format(1, 2)}{way.format(3, 4)}</osm>'.encode()
