"""Time each download, on usual plans and a large one: `python -m tests.benchmarks.exports [TRAILERS...]`."""

import math
import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from recovery_core import Options, Scenario, Site, Zone, check, read_stations, read_zones, solve
from recovery_core.exports import FORMATS, export_brief, export_packs, export_plan, zipped
from recovery_core.readers.roads import read_roads
from recovery_core.readers.terrain import read_terrain
from recovery_core.scenario import Depot
from tests.recovery_core.exports.plans import stations

STEP_DEGREES = 0.045
DEMO = Path(__file__).parents[2] / "data/demo"
DOWNLOADS = {f"`{suffix}`": partial(export_plan, suffix=suffix) for suffix in FORMATS} | {
    "The brief": export_brief,
    "All packs": lambda plan: zipped(export_packs(plan)),
}


def lattice_plan(trailers):
    """Trailers on a lattice over the Breton coast, with small holes between them and a station for every two."""
    side = math.ceil(math.sqrt(trailers))
    row, column = np.divmod(np.arange(trailers), side)
    lonlat = (-4.0, 48.8) + STEP_DEGREES * np.column_stack([1.5 * column, -row])
    area = shapely.MultiPoint(lonlat).envelope.buffer(STEP_DEGREES / 2)
    masts = np.random.default_rng(0).uniform(area.bounds[:2], area.bounds[2:], (trailers // 2 + 1, 2))
    inventory = stations(masts, up=np.arange(len(masts)) % 4 == 0)
    scenario = Scenario(stations=inventory, area=(Zone(area),), station_radius_m=4000, trailer_radius_m=3000)
    return check(scenario, [Site(*position) for position in lonlat.tolist()])


def demo_plan():
    """The demo over its hills and roads, so that each trailer has a route page and three shaded maps."""
    scenario = Scenario(
        stations=read_stations(DEMO / "stations.csv").stations,
        area=read_zones(DEMO / "area.geojson", "area").zones,
        forbidden=read_zones(DEMO / "forbidden.geojson", "forbidden").zones,
        station_radius_m=5000,
        trailer_radius_m=3000,
    )
    depot = Depot(*np.loadtxt(DEMO / "depots.csv", delimiter=",", skiprows=1, usecols=(1, 2)))
    scenario = replace(scenario, roads=read_roads(DEMO / "roads.geojson", scenario).roads, depots=(depot,))
    scenario = replace(scenario, terrain=read_terrain([DEMO / "invented-hills.tif"], scenario).terrain)
    return solve(scenario, Options(effort="quick", max_trailers=12))


def cells(plan):
    for export in DOWNLOADS.values():
        start = time.process_time()
        size = len(export(plan))
        yield f"{time.process_time() - start:.2f} s, {size / 1e6:.2f} MB"


def main(counts):
    # Once unmeasured, so that no column pays for imports.
    list(cells(lattice_plan(2)))
    demo = demo_plan()
    columns = {f"Demo: {len(demo.trailers)} trailers, terrain, roads": list(cells(demo))}
    columns |= {f"{count:,} trailers, discs": list(cells(lattice_plan(count))) for count in counts}
    print(f"| CPU time, size | {' | '.join(columns)} |\n|{' --- |' * (1 + len(columns))}")
    for name, *row in zip(DOWNLOADS, *columns.values(), strict=True):
        print(f"| {name} | {' | '.join(row)} |")


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or (80, 800))
