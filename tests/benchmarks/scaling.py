"""How time and memory grow with the gap, and not with the inventory: `python -m tests.benchmarks.scaling`."""

import argparse
import time

from recovery_core import Options, solve
from recovery_core.plan import EFFORTS
from recovery_core.warming import warm_up
from tests.benchmarks import jobs
from tests.benchmarks.isolation import isolated
from tests.benchmarks.reporting import machine, table

# The size at which the generated storm needs about 330 trailers, as a county-wide one does.
USUAL = 4


def measure(scenario, options):
    """A row's figures, from the scenario to the proven plan."""
    started = time.perf_counter()
    plan = solve(scenario, options)
    seconds = time.perf_counter() - started
    counts = (len(scenario.stations), (~plan.station_up).sum(), plan.before.uncovered_km2, len(plan.trailers))
    proven = "yes" if plan.complete and plan.legal else "NO"
    return [*(f"{count:,.0f}" for count in (*counts, plan.lower_bound)), proven, f"{seconds:.1f}"]


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="*", type=float, default=[1, 10], help="multiples of the usual job")
    parser.add_argument("--job", action="append", choices=jobs.JOBS, help="may repeat (default: storm)")
    parser.add_argument("--national", type=int, default=50_000, metavar="STATIONS", help="0 for no national job")
    parser.add_argument("--effort", choices=EFFORTS, default="normal")
    flags = parser.parse_args(arguments)
    scenarios = {
        f"{name.capitalize()} × {size:g}": jobs.JOBS[name](USUAL * size)
        for name in flags.job or ["storm"]
        for size in flags.sizes
    }
    if flags.national:
        scenarios["National, four outages, no area"] = jobs.national(flags.national)
    warm_up()
    rows = []
    for name, scenario in scenarios.items():
        figures, peak_mb = isolated(measure, scenario, Options(effort=flags.effort))
        rows.append([name, *figures, f"{peak_mb:,.0f}"])
    header = ["Job", "Stations", "Down", "Gap km²", "Trailers", "Lower bound", "Proven", "Seconds", "Peak MB"]
    print(f"At effort `{flags.effort}`, on {machine()}.", table(header, rows), sep="\n\n")


if __name__ == "__main__":
    main()
