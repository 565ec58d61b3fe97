"""The peers, which choose among candidate sites to cover demand points. They import nothing of the product."""

import time
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist


class Problem(NamedTuple):
    """With a `fleet`, cover the most weight with that many sites. With 0, cover all demand with the fewest."""

    demand: np.ndarray
    weights: np.ndarray
    sites: np.ndarray
    radius: float
    fleet: int


class Answer(NamedTuple):
    """The chosen positions; None if the planner found no answer."""

    xy: np.ndarray | None
    build_s: float
    solve_s: float
    note: str = ""


def greedy(problem):
    """Always take the site that covers the most weight that is still uncovered."""
    started = time.perf_counter()
    pairs = KDTree(problem.sites).sparse_distance_matrix(KDTree(problem.demand), problem.radius, output_type="ndarray")
    reach = csr_array((np.ones(len(pairs)), (pairs["i"], pairs["j"])), shape=(len(problem.sites), len(problem.demand)))
    built = time.perf_counter()
    waiting, chosen = problem.weights.copy(), []
    while len(chosen) < (problem.fleet or len(problem.sites)) and (gains := reach @ waiting).any():
        chosen.append(gains.argmax())
        waiting[reach[[chosen[-1]]].indices] = 0
    return Answer(problem.sites[chosen], built - started, time.perf_counter() - built)


def spopt(problem, limit_s):
    """spopt's location set covering (LSCP) or maximal covering (MCLP), solved by HiGHS."""
    import pulp
    from spopt.locate import LSCP, MCLP

    started = time.perf_counter()
    distances = cdist(problem.demand, problem.sites)
    if problem.fleet:
        model = MCLP.from_cost_matrix(distances, problem.weights, problem.radius, problem.fleet)
    else:
        model = LSCP.from_cost_matrix(distances, problem.radius)
    built = time.perf_counter()
    try:
        # Its tables of who serves whom are slow to make, and not needed.
        model.solve(pulp.HiGHS(msg=False, timeLimit=limit_s), results=False)
    except RuntimeError:
        if model.problem.status != pulp.LpStatusNotSolved:
            raise
        return Answer(None, built - started, time.perf_counter() - built, "no answer in time")
    solve_s = time.perf_counter() - built
    note = "optimal" if model.problem.sol_status == pulp.LpSolutionOptimal else "time limit"
    return Answer(
        problem.sites[[variable.value() > 0.5 for variable in model.fac_vars]], built - started, solve_s, note
    )
