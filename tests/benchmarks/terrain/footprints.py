"""The time of one footprint that reaches 5 km on 90 m cells: swept, exact, and by SPLAT!. Each is on one core."""

import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from recovery_core.coverage.masts import MastType
from recovery_core.coverage.terrain.landscape import landscape_of
from recovery_core.coverage.terrain.paths import COVERED
from recovery_core.coverage.terrain.region import PlacedMast
from recovery_core.siting.terrain.demand import Lattice
from recovery_core.siting.terrain.sweep import fan_of, sweep
from tests.benchmarks.terrain import hills

REACH_KM = 5
MAST_M = 15
# The most that SPLAT! takes in one run. Its footprints are a tenth of its time, so a few would be lost in the noise.
SITES = 30
SPLAT_RUNS = 3
# Earth's permittivity and conductivity, refractivity, MHz, a temperate climate, vertical polarisation, the medians.
PARAMETERS = "22\n0.003\n301\n800\n5\n1\n0.5\n0.5\n"


def seconds_each():
    """CPU seconds for a swept footprint, an exact one, and SPLAT!'s; NaN for that if it is not installed."""
    scenario = hills.job(1)
    landscape = landscape_of(scenario)
    (region,) = landscape.regions
    radio = landscape.radio(region, MastType(500 * REACH_KM, MAST_M, MAST_M))
    tiles = Lattice(landscape, landscape.in_area, 1).tiles[0]
    xy = np.random.default_rng(0).uniform(-9000, 9000, (SITES, 50, 2))
    heights = region.relief.at(region.plane.lonlat(xy.reshape(-1, 2))).reshape(SITES, -1)
    xy = xy[np.arange(SITES), heights.argmax(axis=1)]
    many = np.tile(xy, (20, 1))
    fan = fan_of(radio, tiles.spacing)

    started = time.process_time()
    frames = region.relief.frames(region.plane, many)
    sweep(region.relief.heights, fan, tiles, np.column_stack([many, region.plane.scale(many)]), frames)
    swept = (time.process_time() - started) / len(many)

    started = time.process_time()
    for place, frame in zip(many[:60], frames, strict=False):
        region.signal(PlacedMast(place, frame, radio), landscape.in_area, COVERED)
    exact = (time.process_time() - started) / 60
    return swept, exact, _splat(scenario.terrain.grids[0], region.plane.lonlat(xy))


def _splat(grid, lonlat):
    """What a map out to the whole reach takes beyond one of 100 m, which reads and writes as much."""
    if not (shutil.which("splat") and shutil.which("srtm2sdf")):
        return np.nan
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tile = np.pad(grid.heights_m, (1201 - len(grid.heights_m)) // 2, "edge")
        tile.astype(">i2").tofile(folder / "N10E020.hgt")
        _run(folder, "srtm2sdf", "-d", "/dev/null", "N10E020.hgt")
        sites = [f"site{number}" for number in range(len(lonlat))]
        for site, (longitude, latitude) in zip(sites, lonlat, strict=True):
            (folder / f"{site}.lrp").write_text(PARAMETERS)
            (folder / f"{site}.qth").write_text(f"{site}\n{latitude}\n{360 - longitude}\n{MAST_M}m\n")
        words = "splat", "-t", *sites, "-L", "1.5", "-metric", "-N", "-o", "map.ppm", "-R"
        runs = [[_run(folder, *words, str(km)) for km in (REACH_KM, 0.1)] for _ in range(SPLAT_RUNS)]
    whole, overhead = np.min(runs, axis=0)
    return float(whole - overhead) / len(sites)


def _run(folder, *words):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(words, cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
