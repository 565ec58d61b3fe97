"""Jobs over terrain whose cost once followed a box or the finest cell: `python -m tests.benchmarks.odd_shapes`.

One is a strip 2 km wide that runs north-east. The other is a square of 12 km with 500 m trailers, among 30 km stations.
"""

import argparse
import math
import time

import numpy as np
import shapely

from recovery_core import HeightGrid, Options, Terrain, solve, survey
from recovery_core.coverage.terrain import region
from recovery_core.coverage.terrain.landscape import Landscape, Setting
from recovery_core.coverage.terrain.paths import COVERED
from tests.benchmarks.isolation import isolated
from tests.benchmarks.reporting import machine, table
from tests.hills import NODE_M, hilly
from tests.scenarios import HERE, QUICK, square


def hills(half_m):
    along = np.arange(-half_m, half_m, NODE_M, dtype=np.float32)
    x, y = along[None], along[:, None]
    heights = 400 + 60 * np.sin(x / 900) * np.cos(y / 1100) + 40 * np.sin(x / 2300 + 1) * np.sin(y / 1700)
    step_lat = NODE_M / 111_200
    step_lon = step_lat / math.cos(math.radians(HERE.latitude))
    west, north = HERE.longitude - half_m / NODE_M * step_lon, HERE.latitude + half_m / NODE_M * step_lat
    return Terrain((HeightGrid(heights_m=heights, west=west, north=north, step_lon=step_lon, step_lat=step_lat),))


def strip(length_km):
    end = np.full(2, 500 * length_km / math.sqrt(2))
    stations = np.linspace(-0.97, 0.97, round(length_km / 10))[:, None] * end
    area = shapely.LineString([-end, end]).buffer(1000, cap_style="flat")
    fields = {"up": stations[::3], "down": np.delete(stations, np.s_[::3], 0), "station_radius_m": 5000}
    return HERE.scenario(area, terrain=hills(1.05 * end[0] + 16_000), **fields), QUICK


def wide_stations(count):
    down = np.random.default_rng(1).uniform(-25_000, 25_000, (count, 2))
    job = HERE.scenario(square(6000), down=down, station_radius_m=30_000, trailer_radius_m=500, terrain=hills(30_000))
    return job, Options(effort="quick", max_trailers=10)


def measure(make, size):
    solve(hilly(), QUICK)
    job, options = make(size)
    start = time.process_time()
    surveyed = survey(job)
    middle = time.process_time()
    solve(surveyed, options)
    return [f"{middle - start:.1f}", f"{time.process_time() - middle:.1f}"]


def changed_by_blocks():
    """The largest share of the area's cells that one wide station covers by blocks and not by cells, or the reverse."""
    job, _ = wide_stations(4)
    covered = []
    for blocks in (region._BLOCKS_PER_RADIUS, math.inf):
        region._BLOCKS_PER_RADIUS = blocks
        found = Landscape(Setting.of(job), job.terrain)
        covered.append([found.strongest([own])[found.in_area] >= COVERED for own in found.stations.values()])
    return np.not_equal(*covered).mean(axis=1).max()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--strip-km", type=float, default=300)
    parser.add_argument("--stations", type=int, default=20)
    flags = parser.parse_args()
    rows = []
    for name, make, size in (
        (f"A strip {flags.strip_km:g} km by 2 km", strip, flags.strip_km),
        (f"{flags.stations} stations of 30 km, and trailers of 500 m", wide_stations, flags.stations),
    ):
        seconds, peak_mb = isolated(measure, make, size)
        rows.append([name, *seconds, f"{peak_mb:,.0f}"])
    print(table(["Job", "Survey, CPU seconds", "Plan, CPU seconds", "Peak MB"], rows))
    print(f"\nTracing by blocks changes at most {changed_by_blocks():.3%} of a station's cells. {machine()}.")
