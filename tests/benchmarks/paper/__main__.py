"""Repeat the paper's experiments and print them as Markdown: `make paper RUNS=n`."""

import argparse
import os
import time
from pathlib import Path

from tests.benchmarks.paper import runs, tables
from tests.benchmarks.reporting import machine


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.paper", description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="for each share covered at the start")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the siting experiment; needs matplotlib")
    flags = parser.parse_args(arguments)
    if min(flags.runs, flags.processes) < 1:
        parser.error("--runs and --processes must be 1 or more")
    if flags.plot:
        # Before the runs, so that a missing matplotlib does not waste them.
        from tests.benchmarks.paper.plot import draw

    started = time.perf_counter()
    found = runs.repeat(flags.runs, flags.processes)
    print(
        f"`make paper RUNS={flags.runs}` took {time.perf_counter() - started:.0f} s on {machine('gudhi')}. "
        "Each figure is a mean with its 95% confidence interval.",
        *tables.sections(found),
        sep="\n\n",
        flush=True,
    )
    if flags.plot:
        draw(found, flags.plot)


if __name__ == "__main__":
    main()
