"""The choice among candidates as an integer program for HiGHS, and its linear bound."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from recovery_core.planning.candidates.problem import NONE


class Solved(NamedTuple):
    """The best rows found, if any; a bound that no choice beats; whether the two meet; and the places served."""

    rows: np.ndarray | None
    bound: float
    optimal: bool
    places: int = 0


def most_weight(problem, limits, seconds=60.0):
    """The choice that serves the most priority places, and then the most weight. The bound is a share."""
    return _solve(problem, limits, None, seconds, whole=True)


def fewest_trailers(problem, limits, target, seconds=60.0):
    """The choice that meets a target with the fewest trailers. The bound is a count."""
    return _solve(problem, limits, target, seconds, whole=True)


def linear_bound(problem, limits, target=None, seconds=60.0):
    """The bound of either, if candidates may be chosen in part; NaN if the time runs out."""
    return _solve(problem, limits, target, seconds, whole=False).bound


class _Program:
    """Blocks of variables from 0 to 1, and rows of the form: a sum of matrices times blocks is at most something."""

    def __init__(self):
        self.sizes, self.whole, self.rows = [], [], []

    def block(self, size, whole=False):
        self.sizes.append(size)
        self.whole.append(whole)
        return len(self.sizes) - 1

    def at_most(self, terms, most):
        self.rows.append((terms, most))

    def matrix(self, terms):
        terms = {
            block: sparse.csr_array(np.atleast_2d(m) if isinstance(m, np.ndarray) else m) for block, m in terms.items()
        }
        height = next(iter(terms.values())).shape[0]
        parts = [terms.get(block, sparse.csr_array((height, size))) for block, size in enumerate(self.sizes)]
        return sparse.hstack(parts, "csr", float)

    def least(self, terms, seconds):
        return milp(
            self.matrix(terms).toarray()[0],
            constraints=[LinearConstraint(self.matrix(terms), ub=most) for terms, most in self.rows],
            integrality=np.repeat(self.whole, self.sizes),
            bounds=Bounds(0, 1),
            options={"time_limit": seconds, "mip_rel_gap": 1e-9},
        )


def _solve(problem, limits, target, seconds, whole):
    program, kinds = _Program(), problem.kinds
    chosen = program.block(len(kinds), whole)
    takes = [np.where(kinds < 0, (-1 - kinds) >> bit & 1, 0) for bit in range(3)]
    groups = [(kinds == kind, limit) for kind, limit in enumerate(limits.types)]
    groups += [(kinds >= 0, limits.trailers), (takes[0], limits.crews), (takes[1], limits.generators)]
    for rows, limit in groups:
        if limit is not None:
            program.at_most({chosen: 1.0 * rows}, limit)
    _on_air(program, problem, chosen, takes[2], limits.terminals, whole)
    rows, columns = problem.table.pairs()
    covers = sparse.csr_array((np.ones(len(rows)), (columns, rows)), shape=(problem.table.points, len(kinds)))
    served, shares = _served(program, problem, covers, chosen)
    places = 0
    if problem.places:
        lit = program.block(len(problem.places))
        program.at_most({lit: sparse.eye_array(len(problem.places)), chosen: -covers[list(problem.places)]}, 0)
        places = round(-program.least({lit: -np.ones(len(problem.places))}, seconds).fun)
        program.at_most({lit: -np.ones(len(problem.places))}, -places)
    # In millionths, as the solver's tolerances are absolute.
    objective = {served: -1e6 * shares}
    if target is not None:
        program.at_most(objective, -1e6 * target + 1e-6)
        objective = {chosen: 1.0 * (kinds >= 0)}
    result = program.least(objective, seconds)
    bound = result.fun if result.success else result.mip_dual_bound if whole else None
    bound = np.nan if bound is None else bound
    rows = np.flatnonzero(result.x[: len(kinds)] > 0.5) if whole and result.x is not None else None
    return Solved(rows, -bound / 1e6 if target is None else bound, result.success, places)


def _on_air(program, problem, chosen, takes_terminal, terminals, whole):
    """A block for each count of hops says which masts have backhaul within so many."""
    links = problem.links
    if links is None:
        program.at_most({chosen: 1.0 * takes_terminal}, terminals)
        return
    count = len(links.hops)
    eye = sparse.eye_array(count)
    given = program.block(count, whole)
    program.at_most({chosen: 1.0 * takes_terminal, given: np.ones(count)}, terminals)
    waits = links.hubs[:, 0] != NONE
    rows = np.flatnonzero(waits).repeat(links.hubs.shape[1])
    hubs = sparse.csr_array((np.ones(len(rows)), (rows, links.hubs[waits].ravel())), shape=(count, count))
    feeders = sparse.diags_array(1.0 * ~waits) @ links.clear.astype(float)
    before = None
    for hops in range(links.max_hops + 1):
        within = program.block(count)
        program.at_most({within: eye, chosen: -eye}, 0)
        terms = {within: eye - hubs, given: -sparse.diags_array(1.0 * links.takes_terminal)}
        program.at_most(terms | ({} if before is None else {before: -feeders}), 1.0 * ((links.hops <= hops) & ~waits))
        before = within
    program.at_most({chosen: eye, before: -eye}, 0)


def _served(program, problem, covers, chosen):
    """A block for the share of each group of points that is served, where points with the same candidates are one."""
    wanted = np.flatnonzero(problem.weights > 0)
    signatures = (covers @ np.random.default_rng(0).random(covers.shape[1]))[wanted]
    _, firsts, group = np.unique(signatures, return_index=True, return_inverse=True)
    covers, weights = covers[wanted[firsts]], np.bincount(group, problem.weights[wanted])
    served = program.block(len(weights))
    eye = sparse.eye_array(len(weights))
    program.at_most({served: eye, chosen: -covers}, 0)
    if problem.capacities is not None:
        # A variable for each group and each limited mast that covers it: the share of the group that it takes.
        limited = np.flatnonzero(covers.T @ weights > problem.capacities)
        groups, masts = covers[:, limited].nonzero()
        pairs = np.arange(len(groups))
        flows = program.block(len(pairs))
        into = sparse.csr_array((np.ones(len(pairs)), (groups, pairs)), shape=(len(weights), len(pairs)))
        loads = sparse.csr_array((weights[groups], (masts, pairs)), shape=(len(limited), len(pairs)))
        unlimited = covers @ sparse.diags_array(1.0 * ~np.isin(np.arange(covers.shape[1]), limited))
        program.at_most({served: eye, flows: -into, chosen: -unlimited}, 0)
        room = sparse.csr_array(sparse.diags_array(np.where(np.isinf(problem.capacities), 0, problem.capacities)))
        program.at_most({flows: loads, chosen: -room[limited]}, 0)
    return served, weights / weights.sum()
