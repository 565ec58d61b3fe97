"""Time each download, on a usual plan and a very large one: `python -m tests.benchmarks.exports [TRAILERS...]`."""

import math
import sys
import time

import numpy as np
import shapely

from recovery_core import Scenario, Site, Zone, check
from recovery_core.exports import FORMATS, export_plan
from tests.recovery_core.exports.plans import stations

STEP_DEGREES = 0.045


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


if __name__ == "__main__":
    print(f"{'trailers':>8} {'format':9} {'CPU s':>7} {'MB':>7}")
    for count in map(int, sys.argv[1:] or (80, 3000)):
        plan = lattice_plan(count)
        for suffix in FORMATS:
            start = time.process_time()
            size = len(export_plan(plan, suffix))
            print(f"{count:8} {suffix:9} {time.process_time() - start:7.2f} {size / 1e6:7.2f}", flush=True)
