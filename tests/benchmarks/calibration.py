"""Time reading and fitting a drive test, with its peak memory: `python -m tests.benchmarks.calibration [ROWS...]`.

The log is in G-NetTrack's layout, a reading every 5 m along winding roads, among 48 working stations in hills.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import recovery_core as rc
from recovery_core.calibration.paths import MeasuredMasts
from recovery_core.readers.files.limits import MAX_ROWS
from tests.benchmarks.isolation import isolated
from tests.benchmarks.terrain import hills

TRUE_RADIUS_M = 3000
READINGS_EACH = 10


def job(radius_m):
    scenario = hills.job(1)
    count = len(scenario.stations)
    stations = replace(scenario.stations, up=np.ones(count, bool), radius_m=np.full(count, radius_m))
    return replace(scenario, stations=stations)


def write(path, rows):
    rng = np.random.default_rng(0)
    spots = -(-rows // READINGS_EACH)
    heading = np.cumsum(rng.normal(0, 0.15, spots))
    walk = np.cumsum(np.column_stack([np.cos(heading), np.sin(heading)]), axis=0) * 50 / 111_000
    # Folded back at the edges of the area.
    lonlat = np.abs((walk + 0.15) % 0.6 - 0.3) - 0.15 + (hills.LONGITUDE, hills.LATITUDE)
    spare_db = MeasuredMasts(job(TRUE_RADIUS_M), []).paths(lonlat).spare_db.max(axis=1)
    level = np.minimum(-105 + spare_db + rng.normal(0, 8, spots), -44).round().astype(int)
    level[level < -120] = -200
    table = pd.DataFrame(np.repeat(lonlat, READINGS_EACH, axis=0), columns=["Longitude", "Latitude"]).round(6)
    table.insert(0, "Timestamp", "2026.03.01_10.00.00")
    table = table.assign(Operatorname="Example", Operator="00101", CellID=11, LAC=300, NetworkTech="4G")
    table = table.assign(Level=np.repeat(level, READINGS_EACH), Qual=-11, SNR=4, LTERSSI="-", Altitude=310)
    table[:rows].to_csv(path, sep="\t", index=False)


def measure(path):
    scenario = job(4000)
    start, start_cpu = time.perf_counter(), time.process_time()
    try:
        found = rc.calibrate(scenario, [rc.read_measurements(path).log], -105)
        result = f"{found.station_radius_m:,.0f} m for {TRUE_RADIUS_M:,}, at {len(found.lonlat):,} places"
    except rc.InputError as error:
        result = f"refused: {error}"
    return time.perf_counter() - start, time.process_time() - start_cpu, result


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, default=[1_000_000, MAX_ROWS + 1000])
    print(f"{'rows':>10}{'seconds':>9}{'CPU s':>8}{'peak MB':>9}  result")
    for rows in parser.parse_args().rows:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "drive.txt")
            isolated(write, path, rows)
            (seconds, cpu, result), megabytes = isolated(measure, path)
        print(f"{rows:10,}{seconds:9.1f}{cpu:8.1f}{megabytes:9.0f}  {result}", flush=True)
