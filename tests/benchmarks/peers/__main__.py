"""Compare planners and stages, and print Markdown: `make bench ARGS="..."`.

To run on a job of your own in place of the generated ones, add what `trailer-plan solve` would take: the
inventory, the flags for reading it and for the scenario, --seed and --max-trailers.
"""

import argparse
import time

from recovery_core import InputError, Options
from recovery_core.cli.flags import build_parser
from recovery_core.cli.job import load_job
from recovery_core.plan import EFFORTS
from recovery_core.warming import warm_up
from tests.benchmarks.jobs import JOBS
from tests.benchmarks.peers import stages, tables
from tests.benchmarks.peers.contest import Contest
from tests.benchmarks.reporting import machine


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.peers", description=__doc__, allow_abbrev=False)
    parser.add_argument("--job", action="append", choices=JOBS, help="a generated job; may repeat (default: all)")
    parser.add_argument("--size", type=float, default=1.0, help="scales the generated jobs' ground (default: 1)")
    parser.add_argument("--solver-seconds", type=float, default=30, help="HiGHS's limit; 0 for no spopt (default: 30)")
    parser.add_argument("--stage-seeds", type=int, default=4, help="0 for no table of stages (default: 4)")
    parser.add_argument("--stage-effort", choices=EFFORTS, default="quick", help="default: quick")
    flags, rest = parser.parse_known_args(arguments)
    if flags.size <= 0 or min(flags.solver_seconds, flags.stage_seeds) < 0:
        parser.error("--size must be above zero, and --solver-seconds and --stage-seeds zero or more")
    try:
        jobs = {"Your job": _own(rest)} if rest else _generated(flags.job or JOBS, flags.size)
        for block in _report(jobs, flags):
            print(block, end="\n\n", flush=True)
    except InputError as error:
        parser.exit(2, f"Error: {error}\n")


def _generated(names, size):
    return {name.capitalize(): (JOBS[name](size), Options()) for name in names}


def _own(arguments):
    flags = build_parser().parse_args(["solve", *arguments])
    for name in ("method", "effort", "time_limit", "keep", "output", "json", "miles"):
        if getattr(flags, name):
            raise InputError(f"--{name.replace('_', '-')} has no meaning in the benchmark. Leave it out.")
    job = load_job(flags)
    return job.scenario, job.options


def _report(jobs, flags):
    started, trials = time.perf_counter(), {}
    # Compiling happens once on a machine, so it is kept out of the times.
    warm_up()
    for name, (scenario, options) in jobs.items():
        contest = Contest(scenario, options)
        if not contest.required_km2:
            raise InputError("No trailer is needed or can help, so there is nothing to compare. Check the outage.")
        entries = contest.entries(None, flags.solver_seconds)
        plan = min((entry.plan for entry in entries if entry.planner == "Trailer Plan"), key=lambda p: len(p.trailers))
        yield f"### {name}"
        yield (
            f"{len(scenario.stations):,} stations, {(~plan.station_up).sum():,} down; {contest.required_km2:,.0f} km² "
            f"of required ground. No plan without a gap can use fewer than {plan.lower_bound} trailers."
        )
        rival = tables.rival_of(entries, contest.required_km2)
        yield tables.full_coverage(contest, [*entries, contest.held_to(rival)] if rival else entries)
        yield tables.aim(entries, contest.required_km2)
        fleet = options.max_trailers or max(1, len(plan.trailers) // 2)
        yield f"With a fleet of only {fleet} (spopt's maximal covering):"
        yield tables.short_fleet(contest, contest.entries(fleet, flags.solver_seconds))
        if flags.stage_seeds:
            trials[name] = stages.trials(contest, flags.stage_effort, flags.stage_seeds)
    if trials:
        yield "### What each stage gives"
        yield f"Trailers: means over {flags.stage_seeds} seeds with 95% intervals, at effort `{flags.stage_effort}`."
        yield from stages.sections(trials)
    limit = f" HiGHS had {flags.solver_seconds:g} s for each model." if flags.solver_seconds else ""
    packages = ("spopt", "pulp", "highspy") if flags.solver_seconds else ()
    yield f"The run took {time.perf_counter() - started:.0f} s on {machine(*packages)}.{limit}"


if __name__ == "__main__":
    main()
