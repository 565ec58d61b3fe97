"""From a scenario to a proven plan."""

from __future__ import annotations

import dataclasses
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from recovery_core.checking import inspect, positions, prove
from recovery_core.errors import InputError
from recovery_core.geometry.shapes import Floats
from recovery_core.layout import Layout
from recovery_core.plan import Options, Plan, Progress, Site
from recovery_core.planning import methods
from recovery_core.planning.control import Control
from recovery_core.planning.outline import snap, start_numba
from recovery_core.scenario import Scenario
from recovery_core.surveying import MOST_TRAILERS, Prepared, Survey, opened
from recovery_core.units import format_area, format_length

# Kept back from a time limit for each trailer's proof.
PROOF_S = 0.004


def solve(
    scenario: Scenario | Survey,
    options: Options | None = None,
    *,
    keep: Sequence[Site] = (),
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """Plan the fewest trailers that cover the required ground, or the best use of `options.max_trailers`.

    Args:
        scenario: The job, or a survey of it.
        options: How to plan; by default, `Options()`.
        keep: An earlier plan. Its locked sites stay, and the others move as little as they can.
        progress: Called now and then, perhaps from another thread.
        stop: Once this is set, the best valid plan so far is proven and returned.

    Raises:
        InputError: The job cannot be planned as it stands. The message gives the remedy.
    """
    started, options = time.monotonic(), options or Options()
    control = Control(stop=stop or threading.Event(), listener=progress, fleet=options.max_trailers)
    control.report("Measuring the gap", 0.0, None)
    surveyed, prepared = opened(scenario)
    locked = [site for site in keep if site.locked]
    if options.max_trailers is not None and len(locked) > options.max_trailers:
        raise InputError(
            f"{len(locked)} trailers are locked, but the fleet has only {options.max_trailers}. "
            "Raise the number of trailers, or unlock some."
        )
    with ThreadPoolExecutor(1) as aside:
        # Numba takes a while to start, and the geometry does not hold the GIL.
        aside.submit(start_numba)
        refuse_huge(surveyed, options)
        layout = prepared.layout
    earlier = [site for site in keep if not site.locked]
    sites: list[Site] = []
    rows: list[int] = []
    if layout:
        if options.time_limit_s is not None:
            expected = min(layout.task.estimate, options.max_trailers or MOST_TRAILERS)
            control.deadline = started + options.time_limit_s - PROOF_S * expected
        sites, rows = _place(prepared, layout, options, locked, earlier, control)
    control.placed = 0
    control.report("Proving the coverage", 1.0, len(locked) + len(sites))
    notices = _changes(earlier, sites, rows)
    return prove(surveyed, [*locked, *sites], options, stopped=control.interrupted, notices=notices)


def refuse_huge(job: Scenario | Survey, options: Options) -> None:
    """Raise `InputError` for a job that would need too many trailers, with the estimate and the likely cause."""
    prepared = opened(job)[1]
    if options.max_trailers is not None and options.max_trailers <= MOST_TRAILERS and options.method == "best":
        return
    # A rough count first, as drawing allowed ground for a tiny radius is itself slow.
    estimate = sum(ground.rough_count() for ground in prepared.grounds)
    if estimate < 1.5 * MOST_TRAILERS:
        estimate = prepared.layout.task.estimate if prepared.layout else 0
    if estimate <= MOST_TRAILERS:
        return
    scenario = prepared.scenario
    gap = format_area(sum(ground.plane.area_m2(ground.gap) for ground in prepared.grounds) / 1e6)
    cause = "Was a larger unit meant, such as km for m?"
    if scenario.planning_radius_m >= 500:
        cause = "Is the area, or the list of failed stations, larger than meant?"
    raise InputError(
        f"This job would need about {round(estimate, 2 - len(str(estimate))):,} trailers, and the limit is "
        f"{MOST_TRAILERS:,}: the gap is {gap}, and a trailer reaches {format_length(scenario.planning_radius_m)}. "
        f"{cause} If all is right, say how many trailers there are (--max-trailers), and use the method best."
    )


def _place(
    prepared: Prepared, layout: Layout, options: Options, locked: list[Site], earlier: list[Site], control: Control
) -> tuple[list[Site], list[int]]:
    """The sites besides the locked ones, and for each the earlier site that it continues, or `methods.NEW`."""
    # A copy has its own working arrays, so that searches on one survey can run side by side.
    task = dataclasses.replace(layout.task).with_trailers(layout.xy(positions(locked))[1])
    useful, was = layout.xy(positions(earlier))
    illegal = inspect(prepared.scenario, positions(earlier)[useful])[0].astype(bool)
    start: Floats = was.copy()
    snap(task.standing, start)
    start[~illegal] = was[~illegal]
    control.placed = len(locked)
    fleet = None if options.max_trailers is None else options.max_trailers - len(locked)
    # The paper's stages use one core, so the other works on what the proof will need.
    with ThreadPoolExecutor(1) as aside:
        bound = aside.submit(prepared.lower_bound)
        aside.submit(lambda: [ground.out_of_reach for ground in prepared.grounds])
        search = methods.Search(
            options, np.random.default_rng(options.seed), control, lambda: bound.result() - len(locked)
        )
        xy, rows = methods.plan(task, start, fleet, search, can_be_full=task.estimate <= MOST_TRAILERS)
    sites = [Site(lon, lat) for lon, lat in layout.lonlat(xy).tolist()]
    for index in np.flatnonzero(rows != methods.NEW):
        old = earlier[useful[rows[index]]]
        sites[index] = (
            old if (xy[index] == was[rows[index]]).all() else dataclasses.replace(sites[index], name=old.name)
        )
    return sites, [methods.NEW if row == methods.NEW else int(useful[row]) for row in rows]


def _changes(earlier: list[Site], sites: list[Site], rows: list[int]) -> list[str]:
    """Say what became of the earlier plan's unlocked sites."""
    continued = {row: site for row, site in zip(rows, sites, strict=True) if row != methods.NEW}
    moved = sum(site != earlier[row] for row, site in continued.items())
    dropped = [site for row, site in enumerate(earlier) if row not in continued]
    if not earlier:
        return []
    names = ", ".join(site.name for site in dropped if site.name)
    return [
        f"Of {len(earlier)} earlier unlocked sites, {len(continued) - moved} stay, {moved} moved and {len(dropped)} "
        f"are dropped{f' ({names})' if names else ''}. New sites: {len(sites) - len(continued)}."
    ]
