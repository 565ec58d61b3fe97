"""Run with `python -m tests.benchmarks.terrain`."""

import argparse

from recovery_core import Options
from recovery_core.warming import warm_up
from tests.benchmarks.isolation import isolated
from tests.benchmarks.reporting import machine, table
from tests.benchmarks.terrain import footprints, hills
from tests.benchmarks.terrain.runs import against_bound, edits, measure

PLANNERS = {
    "Terrain, normal": Options(),
    "Terrain, quick": Options(effort="quick"),
    "Greedy over terrain, quick": Options(effort="quick", method="greedy"),
    "Discs, quick, judged over terrain": None,
}


def main(arguments=None):
    parser = argparse.ArgumentParser(description="Plan over generated hills.")
    parser.add_argument("--sizes", type=float, nargs="+", default=[1, 10], help="times the usual ground and trailers")
    parser.add_argument("--bound-sizes", type=float, nargs="*", default=[1], help="those at which to find the bound")
    flags = parser.parse_args(arguments)
    warm_up()
    rows = []
    for size in flags.sizes:
        job = f"{size * hills.USUAL_KM2:,.0f} km², {size * hills.USUAL_TRAILERS:.0f} trailers"
        for name, options in PLANNERS.items():
            (km2, seconds, cpu_seconds), peak_mb = isolated(measure, size, options)
            rows.append([job, name, f"{km2:,.1f}", f"{seconds:.1f}", f"{cpu_seconds:.1f}", f"{peak_mb:,.0f}"])
    print(f"On {machine('numba')}.\n")
    print(table(["Job", "Planner", "km² gained", "Seconds", "CPU seconds", "Peak MB"], rows), end="\n\n")
    rows = [[f"× {size:g}", *against_bound(size, "normal" if size <= 1 else "quick")] for size in flags.bound_sizes]
    print(
        table(["Job", "Sites tried", "Plan, swept km²", "LP bound, swept km²", "Share of the bound"], rows), end="\n\n"
    )
    times = footprints.seconds_each()
    names = "Swept, as in the search", "Path by path, as in every figure", "SPLAT!, less its reading and writing"
    rows = [[name, f"{1000 * each:.2f}", f"{times[-1] / each:.0f}"] for name, each in zip(names, times, strict=True)]
    print(table(["One footprint out to 5 km", "CPU ms", "Times as fast as SPLAT!"], rows), end="\n\n")
    names = "A drag", "A station marked down"
    rows = [[name, f"{wall:.2f}", f"{cpu:.2f}"] for name, (wall, cpu) in zip(names, edits(), strict=True)]
    print(table(["To new figures", "Seconds", "CPU seconds"], rows))


if __name__ == "__main__":
    main()
