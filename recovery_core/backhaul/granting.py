"""Share out the terminals, generators and crews, so that the most is served."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from recovery_core.backhaul.chains import NOBODY, Grants, Hookup, Need, Stock, spread
from recovery_core.geometry.shapes import Floats

# Given the masts on air: what they serve together, and what each mast would add to that.
Worth = Callable[[Collection[int]], tuple[float, Floats]]

# With too little to go round, this many choices are measured at most. Footprints that overlap little need two or three.
_MOST_TRIES = 25
# What all the masts in doubt would serve, each alone, is counted as this many whole units.
_UNITS = 10_000


def best_ways(needs: Sequence[Need], stock: Stock, worth: Worth, earlier: Mapping[int, Hookup]) -> dict[int, Hookup]:
    """Put masts on air. In order: serve the most, keep earlier ways, and use the fewest terminals, crews and hops.

    Args:
        needs: One for each mast.
        stock: What there is to share out.
        worth: Asked only if there is too little to go round.
        earlier: The ways that some masts had.

    Returns:
        The way of each mast that is on air.
    """
    held = [need.held_to(earlier[row]) if row in earlier else need for row, need in enumerate(needs)]
    if earlier:
        grants = _best_grants(held, stock, worth, {})
        kept = spread(held, grants, stock.max_hops)
        if len(kept) == len(needs) and _crews(needs, grants) <= max(stock.crews, _crews(needs, Grants())):
            return kept
    grants = _best_grants(needs, stock, worth, earlier)
    ways = spread(needs, grants, stock.max_hops)
    needs = list(needs)
    for row, way in earlier.items():
        if row in ways and way.kind == "link":
            trial = [*needs[:row], held[row], *needs[row + 1 :]]
            if len(trial_ways := spread(trial, grants, stock.max_hops)) == len(ways):
                needs, ways = trial, trial_ways
    return ways


def _crews(needs: Sequence[Need], grants: Grants) -> int:
    return sum(need.crew for need in needs) + len(grants.link_crews)


def _best_grants(needs: Sequence[Need], stock: Stock, worth: Worth, earlier: Mapping[int, Hookup]) -> Grants:
    everyone = frozenset(range(len(needs)))
    unpowered = frozenset(row for row, need in enumerate(needs) if need.generator)
    plenty = Grants(
        terminals=everyone if stock.terminals else frozenset(),
        generators=unpowered if stock.generators else frozenset(),
        link_crews=everyone,
    )
    possible = spread(needs, plenty, stock.max_hops).keys()
    thrifty = Grants(generators=unpowered if len(unpowered) <= stock.generators else frozenset())
    had_terminals = {row for row, way in earlier.items() if way.kind == "terminal"}
    sure = spread(needs, thrifty, stock.max_hops).keys()
    if sure == possible and not had_terminals:
        return thrifty
    program = _Program(needs, stock)
    on_air = program.most_masts()
    if len(on_air) < len(possible):
        on_air = program.most_served(worth, set(sure), on_air)
    return program.cheapest(on_air, had_terminals)


class _Program:
    """The integer program. Its columns are each mast's grants, and whether it is on air within 0, 1, ... hops."""

    def __init__(self, needs: Sequence[Need], stock: Stock) -> None:
        count = len(needs)
        self._needs = needs
        self._max_hops = min(stock.max_hops, count)
        columns = np.arange((self._max_hops + 4) * count).reshape(-1, count)
        self._terminal, self._generator, self._link_crew = columns[:3]
        self._within = columns[3:]
        self._on_air = self._within[-1]
        self._extra_crews = columns.size
        self._served = columns.size + 1
        self._size = columns.size + 2
        self._rows: list[tuple[dict[int, float], float]] = []
        self._at_most(dict.fromkeys(self._terminal, 1), stock.terminals)
        self._at_most(dict.fromkeys(self._generator, 1), stock.generators)
        if math.isfinite(stock.crews):
            spare_crews = max(stock.crews - _crews(needs, Grants()), 0)
            self._at_most(dict.fromkeys(self._link_crew, 1) | {self._extra_crews: -1}, spare_crews)
        for row, need in enumerate(needs):
            for hops in range(self._max_hops + 1):
                self._support(row, need, hops)

    def most_masts(self) -> set[int]:
        """As many masts as can be on air together."""
        costs = np.zeros(self._size)
        costs[self._on_air] = -1
        return self._lit(self._solve(costs))

    def most_served(self, worth: Worth, sure: set[int], start: set[int]) -> set[int]:
        """The masts that serve the most together, besides those that are `sure` to be on air.

        Coverage has diminishing returns, so what any choice serves is at most what another does, plus what each of
        its further masts would add to that one alone (Nemhauser and Wolsey, 1981). Each choice that is measured adds
        such a bound, until none could be better than the best.
        """
        anyway, alone = worth(sure)
        unit = alone.sum() / _UNITS
        if not unit:
            return start
        self._bound(0, alone / unit)
        costs = np.zeros(self._size)
        costs[self._served] = -1
        costs[self._on_air] = -0.5 / len(self._needs)
        best, most = start, -1.0
        choice = start
        for _ in range(_MOST_TRIES):
            served, would_add = worth(choice)
            units = (served - anyway) / unit
            if units > most:
                best, most = choice, units
            self._bound(units, would_add / unit)
            solution = self._solve(costs, sure)
            if solution[self._served] <= math.ceil(most) + 0.5:
                break
            choice = self._lit(solution)
        return best

    def cheapest(self, on_air: set[int], had_terminals: set[int]) -> Grants:
        """The grants that put some masts on air: within the crews if they can, then the fewest terminals and hops."""
        count = len(self._needs)
        costs = np.zeros(self._size)
        costs[self._within] = -1 / (self._within.size + 1)
        costs[self._link_crew] = 1
        costs[self._terminal] = count + 1
        costs[self._terminal[sorted(had_terminals & on_air)]] = -1
        costs[self._extra_crews] = (count + 2) ** 2
        return self._grants(self._solve(costs, on_air))

    def _support(self, row: int, need: Need, hops: int) -> None:
        """A mast is on air within so many hops only if it has power, and something gives it backhaul."""
        within = self._within[hops, row]
        if need.generator:
            self._at_most({within: 1, self._generator[row]: -1}, 0)
        if need.own:
            return
        unlinked = {within: 1.0}
        if need.terminal:
            unlinked[self._terminal[row]] = -1
        if need.hub != NOBODY:
            unlinked[self._within[hops, need.hub]] = -1
        sources = need.links if hops else ()
        if all(source < len(self._needs) for source in sources):
            self._at_most(unlinked | {self._within[hops - 1, source]: -1 for source in sources}, 0)
        if need.link_crew:
            self._at_most(unlinked | {self._link_crew[row]: -1}, 0)

    def _bound(self, served: float, would_add: Floats) -> None:
        self._at_most(dict(zip(self._on_air, -np.ceil(would_add), strict=True)) | {self._served: 1}, math.ceil(served))

    def _at_most(self, factors: dict[int, float], most: float) -> None:
        self._rows.append((factors, most))

    def _solve(self, costs: Floats, on_air: Collection[int] = ()) -> Floats:
        matrix = sparse.csr_matrix(
            (
                [factor for factors, _ in self._rows for factor in factors.values()],
                [column for factors, _ in self._rows for column in factors],
                np.cumsum([0, *(len(factors) for factors, _ in self._rows)]),
            ),
            shape=(len(self._rows), self._size),
            dtype=float,
        )
        lowest, highest = np.zeros(self._size), np.ones(self._size)
        lowest[self._on_air[sorted(on_air)]] = 1
        highest[self._extra_crews] = len(self._needs)
        highest[self._served] = 2 * _UNITS
        limits = LinearConstraint(matrix, -np.inf, [most for _, most in self._rows])
        return milp(
            costs, constraints=limits, integrality=1, bounds=Bounds(lowest, highest), options={"mip_rel_gap": 0}
        ).x

    def _grants(self, solution: Floats) -> Grants:
        given = (solution[columns] > 0.5 for columns in (self._terminal, self._generator, self._link_crew))
        return Grants(*(frozenset(np.flatnonzero(own).tolist()) for own in given))

    def _lit(self, solution: Floats) -> set[int]:
        return set(spread(self._needs, self._grants(solution), self._max_hops))
