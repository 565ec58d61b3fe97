"""`solve`, `check` and `read`. Each takes its parsed flags, and returns the exit status."""

from __future__ import annotations

import argparse
import csv
import math
import sys
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

import recovery_core
from recovery_core.cli.console import DONE, FAULTY_PLAN, tell
from recovery_core.cli.files import read_inventory, read_plan, saved_incident
from recovery_core.cli.job import load_job
from recovery_core.cli.outputs import check_outputs, report, saves_incident
from recovery_core.cli.searching import explaining_compilation, search
from recovery_core.errors import InputError
from recovery_core.formulas import guarded
from recovery_core.incident import is_incident


def solve(flags: argparse.Namespace) -> int:
    """Plan, write the files that were asked for, and print the summary."""
    from recovery_core.incident import plans, updating

    check_outputs(flags)
    job = load_job(flags)
    afresh = flags.afresh or None
    if flags.keep:
        job = updating.keeping(job, *read_plan(flags.keep, job.scenario))
        afresh = flags.afresh
    surveyor = cache(recovery_core.survey)
    with explaining_compilation():
        plan = search(partial(plans.solve_with, surveyor, job, afresh=afresh))
    job = updating.take_plan(job, plan)
    if flags.issue:
        job = updating.issue_plan(job, plan)
        plan = plans.with_changes(plan, job, surveyor(job.scenario))
    report(plan, flags, job)
    if not (flags.output or flags.packs or flags.json):
        tell(["The sites were not saved. Add -o plan.pdf, or another format, to keep them."])
    elif flags.issue and is_incident(flags.stations) and not saves_incident(flags):
        tell([f"The incident does not know of this issue. To record it, add -o {flags.stations}."])
    return DONE


def check(flags: argparse.Namespace) -> int:
    """Judge the sites and repairs of a plan, or else those of the incident."""
    from recovery_core.incident import plans, updating

    check_outputs(flags)
    job = load_job(flags)
    if flags.sites:
        layout, _ = read_plan(flags.sites, job.scenario)
        job = updating.with_given_plan(job, layout)
    elif not job.has_plan:
        raise InputError("There are no sites to check. Give a plan, as in --sites plan.geojson.")
    with explaining_compilation():
        if is_incident(flags.stations):
            plan = plans.check_incident(job)
        else:
            # No flag of this command says what the planner has at hand, so the plan is not judged against that.
            plan = recovery_core.check(
                job.scenario,
                job.sites,
                repairs=job.repairs,
                feeds=job.feeds,
                target=flags.target,
                alternates=job.options.alternates,
            )
    report(plan, flags, job)
    return DONE if plan.legal and plan.meets_aim else FAULTY_PLAN


def read(flags: argparse.Namespace) -> int:
    """Print the stations as CSV. Those of an incident have the status that its marks and zones give them."""
    if saved := saved_incident(flags.stations):
        from recovery_core.geometry.stations import station_destroyed, station_running

        stations = saved.scenario.stations
        up, destroyed = station_running(saved.scenario), station_destroyed(saved.scenario)
    else:
        stations = read_inventory(flags)
        # Programs rely on an inventory's status being up or down.
        up, destroyed = stations.up, np.zeros(len(stations), bool)
    longitudes, latitudes = stations.lonlat.round(7).T.tolist()
    columns = {
        "id": map(guarded, stations.ids),
        "name": map(guarded, stations.names),
        "longitude": longitudes,
        "latitude": latitudes,
        "status": np.select([destroyed, up], ["destroyed", "up"], "down").tolist(),
        "radius_m": _cells(stations.radius_m),
    }
    optional = {
        "height_m": _cells(stations.height_m),
        "cause": stations.causes,
        "fed_by": [guarded(hub) for hub in stations.fed_by],
        "hours_left": _cells(stations.hours_left),
    }
    columns |= {name: cells for name, cells in optional.items() if any(cells)}
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return DONE


def _cells(values: NDArray[np.float64]) -> list[str]:
    return ["" if math.isnan(value) else f"{value:.10g}" for value in values.tolist()]
