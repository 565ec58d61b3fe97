"""The choices that a plan is compared with: with one more of what holds it back, and without its priority places."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from recovery_core.planning.candidates.problem import Aim, Limits, Problem
from recovery_core.planning.candidates.table import Rows
from recovery_core.siting.job import Candidates
from recovery_core.siting.pool import Pool
from recovery_core.siting.request import Choice

# Shares of the effort's work.
_FOR_ONE_MORE = 0.02
_WITHOUT_PLACES = 0.15
_STAGE = "Finding what holds the plan back"


def compared(quick: Pool, exact: Pool, chosen: Candidates, choice: Choice) -> Choice:
    """A choice with its `with_one_more` and `without_places`, if the request asks for them.

    Args:
        quick: A pool with sites all over the allowed ground. It may be `exact`.
        exact: A pool of true footprints.
        chosen: The candidates of the choice.
        choice: What the job makes of them.
    """
    job = exact.job
    # Each is a search of its own, and none may take from the time that the planner allowed.
    if not job.request.compares or job.request.control.halted() or job.request.options.time_limit_s:
        return choice
    rows = exact.add(chosen)
    most = replace(job.aim, target=None, keep=())
    more = {}
    if job.aim.target is None or choice.shortfall:
        for name, limits in _one_more(job.aim.limits, exact, rows):
            if name == "trailer":
                # The rest stay, so that one greedy step tells.
                aim = replace(most, limits=limits, pinned=tuple(rows.tolist()))
                better = _chosen_again(quick, exact, chosen, aim, 0.0)
            else:
                aim = replace(most, limits=_no_more_trailers(limits, chosen))
                better = _chosen_again(quick, exact, chosen, aim, _FOR_ONE_MORE)
            more[name] = job.choice(better)
    without = None
    if job.dark_places.any() and job.aim.target is None:
        aim = replace(most, limits=_no_more_trailers(job.aim.limits, chosen))
        without = job.choice(_chosen_again(quick, exact, chosen, aim, _WITHOUT_PLACES, with_places=False))
    moved = None
    if without or more.keys() - {"trailer"}:
        aim = replace(most, limits=_no_more_trailers(job.aim.limits, chosen))
        moved = job.choice(_chosen_again(quick, exact, chosen, aim, _FOR_ONE_MORE))
    return replace(choice, with_one_more=more, without_places=without, moved=moved)


def _one_more(limits: Limits, pool: Pool, rows: Rows) -> Iterator[tuple[str, Limits]]:
    """For each thing that is counted and that may have run out, the limits with one more."""
    job = pool.job
    scenario = job.scenario
    kinds = pool.candidates["kind"][rows]
    used = np.bincount(kinds[kinds >= 0], minlength=len(limits.types))
    if used.sum() == limits.trailers or all(count == own for count, own in zip(used, limits.types, strict=True)):
        types = tuple(None if count is None else count + 1 for count in limits.types)
        yield "trailer", replace(limits, types=types, trailers=int(used.sum()) + 1)
    if scenario.counts_backhaul:
        yield "terminal", replace(limits, terminals=limits.terminals + 1)
    if scenario.generators is not None:
        yield "generator", replace(limits, generators=limits.generators + 1)
    if job.request.options.repairs:
        yield "crew", replace(limits, crews=limits.crews + 1)


def _no_more_trailers(limits: Limits, chosen: Candidates) -> Limits:
    """Trailers that nothing limits are held to as many as were chosen, or they would fill every sliver."""
    if limits.trailers is None and None in limits.types:
        return replace(limits, trailers=int((chosen["kind"] >= 0).sum()))
    return limits


def _chosen_again(
    quick: Pool, exact: Pool, chosen: Candidates, aim: Aim, share: float, *, with_places: bool = True
) -> Candidates:
    def problem(pool: Pool) -> Problem:
        return pool.problem if with_places else replace(pool.problem, places=range(0), margins=range(0))

    start = exact.rows(chosen)
    if quick is not exact:
        own = quick.add(chosen)
        pinned = tuple(quick.rows(exact.candidates[list(aim.pinned)]).tolist())
        found = quick.choose(replace(aim, pinned=pinned), own, share, _STAGE, problem(quick))
        start = exact.add(quick.candidates[found.rows])
        share /= 4
    return exact.candidates[exact.choose(aim, start, share, _STAGE, problem(exact)).rows]
