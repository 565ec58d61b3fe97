"""A problem as the compiled loops read it."""

from __future__ import annotations

from copy import copy
from functools import cached_property

import numpy as np
from scipy import sparse

from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.annealing import Curves
from recovery_core.planning.candidates.chains import Graph
from recovery_core.planning.candidates.crowds import Crowds
from recovery_core.planning.candidates.problem import NONE, OTHER_KINDS, Limits, Links, Problem
from recovery_core.planning.candidates.table import BLOCK, Rows, in_blocks, packed
from recovery_core.planning.candidates.tally import TRAILERS, Packed, Tally, measure_gains

# Points of a block whose ground differs by less than this share, as a grid's cells do, are searched as equals.
ALIKE = 1e-3
# Ground may outweigh a share of the people that is smaller than this.
FEWEST_PEOPLE = 1e-7
# As multiples of what the best mast adds alone. A priority place outbids a whole chain of the best masts.
PLACE_VALUE = 6.0
MARGIN_VALUE = 0.003
# On the same scale, what is at stake when a mast that covers nothing is off air.
LEAST_STAKE = 0.05
# Neighbours on two sides of a seam in one curve are together in another. Each is turned by this many radians more.
CURVES = 4
TURN = 1.9

_NO_LINKS = Links(
    clear=sparse.csr_array((0, 0), dtype=bool),
    hops=np.empty(0, np.int64),
    takes_terminal=np.empty(0, bool),
    hubs=np.full((0, 2), NONE),
    max_hops=0,
)


class Packing:
    """A problem with one *value* for each point, in which a person outweighs any ground. Threads may share it.

    Attributes:
        unit: The value of a unit of the problem's weight.
        strongest: The most that one mast adds alone, leaving priority places aside.
        is_joint: Masts depend on one another, for backhaul or for room.
    """

    def __init__(self, problem: Problem, types: int) -> None:
        self.problem = problem
        self._types = types
        self.packed, self.unit = _packed(problem, types)
        self.crowds = self._crowds()
        self.strongest = float(self._measure_alone().max(initial=0)) or 1.0
        if problem.places:
            self._value_places()
        links = problem.links or _NO_LINKS
        links.clear.sort_indices()
        self.graph = Graph(
            starts=links.clear.indptr.astype(np.int64),
            ends=links.clear.indices.astype(np.int32, copy=False),
            hops=links.hops.astype(np.int64),
            takes_terminal=np.array(links.takes_terminal),
            hubs=np.array(links.hubs, np.int64, order="C"),
            stakes=self.packed.alone + LEAST_STAKE * self.strongest,
            max_hops=int(links.max_hops),
            hop_cost=float(links.hop_cost),
        )
        self.is_joint = problem.links is not None or len(self.crowds.capacities) > 0

    def with_costs(self, costs: Floats) -> Packing:
        """The same, with another cost for each candidate."""
        other = copy(self)
        other.packed = self.packed._replace(costs=costs)
        return other

    def value(self, points: Rows) -> float:
        """The value of some points together."""
        return float((self.packed.usual[points // BLOCK] + self.packed.extra[points]).sum())

    def tally(self, limits: Limits) -> Tally:
        """The tally with nothing chosen."""
        at_hand = np.bincount(self.packed.kinds, minlength=self._types + OTHER_KINDS)
        for kind, limit in enumerate(limits.types):
            if limit is not None:
                at_hand[kind] = min(at_hand[kind], limit)
        trailers = at_hand[: self._types].sum() if limits.trailers is None else limits.trailers
        most = int(min(trailers, at_hand[: self._types].sum()) + at_hand[self._types :].sum())
        return Tally(
            counts=np.zeros((len(self.packed.wanted), most.bit_length()), np.uint64),
            waiting=self.packed.wanted.copy(),
            taken=np.zeros(len(self.packed.kinds), bool),
            of_kind=at_hand.astype(np.int64),
            spare=np.array([trailers, limits.crews, limits.generators, limits.terminals], np.int64),
            guesses=self.packed.alone.copy(),
            work=np.zeros(1, np.int64),
        )

    @cached_property
    def curves(self) -> Curves:
        """Some Z-order curves through the candidates."""
        xy = self.problem.xy
        kinds = self.packed.kinds
        keys = np.zeros((CURVES, len(xy)), np.uint32)
        for curve in range(CURVES):
            turned = (xy[:, 0] + 1j * xy[:, 1]) * np.exp(1j * TURN * curve)
            axes = np.array([turned.real - turned.real.min(), turned.imag - turned.imag.min()])
            cells = (axes * (0xFFFF / (axes.max() or 1.0))).astype(np.uint32)
            for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
                cells = (cells | cells << shift) & mask
            keys[curve] = cells[0] | cells[1] << 1
        return Curves(
            rows=np.array([np.argsort(kinds << 32 | along, kind="stable") for along in keys], np.int32),
            keys=keys,
            kind_starts=np.append(0, np.cumsum(np.bincount(kinds, minlength=len(self.packed.takes)))).astype(np.int64),
        )

    def _measure_alone(self) -> Floats:
        """Fill in what each candidate adds alone, with no more people than it has room for."""
        tally = self.tally(Limits())
        measure_gains(self.packed, tally)
        self.packed.alone[:] = tally.guesses
        if len(self.crowds.capacities):
            self.packed.alone[:] -= self.unit * np.maximum(self._people_alone - self.crowds.capacities, 0)
        return self.packed.alone

    @cached_property
    def _people_alone(self) -> Floats:
        people = in_blocks(self.problem.weights).ravel().astype(float)
        only = self.packed._replace(usual=0 * self.packed.usual, unusual=packed(people > 0), extra=people)
        tally = self.tally(Limits())
        measure_gains(only, tally)
        return tally.guesses

    def _crowds(self) -> Crowds:
        problem = self.problem
        capacities = np.empty(0)
        if problem.capacities is not None and problem.weights is problem.people:
            capacities = np.where(self._people_alone > problem.capacities, problem.capacities, np.inf)
        if np.isinf(capacities).all():
            no_words = np.empty(0, np.uint64)
            return Crowds(np.empty(0), no_words, np.empty(0), 0.0, no_words, np.empty(0, np.int64))
        people = problem.weights.astype(float)
        peopled = packed(people > 0)
        return Crowds(people, peopled, capacities, self.unit, 0 * peopled, np.zeros(len(people), np.int64))

    def _value_places(self) -> None:
        values = np.zeros(len(self.packed.extra))
        values[self.problem.places] = PLACE_VALUE * self.strongest
        values[self.problem.margins] = MARGIN_VALUE * self.strongest
        self.packed.extra[:] += values
        self.packed.unusual[:] |= packed(values > 0)
        self.packed.wanted[:] |= packed(values > 0)
        self._measure_alone()


def fewest_people(people: Floats) -> float:
    """The least number of people that must outweigh any ground. A mast with little room may serve only one."""
    return float(max(min(people[people > 0].min(), 1), FEWEST_PEOPLE * people.sum()))


def _packed(problem: Problem, types: int) -> tuple[Packed, float]:
    table = problem.table
    ground = in_blocks(problem.ground.astype(float))
    usual = ground.max(axis=1)
    extra = np.where(ground < usual[:, None] * (1 - ALIKE), ground - usual[:, None], 0.0)
    costs = np.zeros(len(table)) if problem.costs is None else problem.costs.astype(float)
    unit = 1.0
    wanted = problem.ground > 0
    if problem.weights is not problem.ground:
        people = problem.weights
        widest = np.diff(table.starts).max(initial=0) * ground.sum(axis=1).max() + costs.max(initial=0)
        unit = float(4 * (widest or 1.0) / fewest_people(people))
        extra += unit * in_blocks(people)
        wanted |= people > 0
    # The kinds below zero come last, so the first of them takes everything, and the last nothing.
    takes = np.zeros((types + OTHER_KINDS, 4), np.int64)
    takes[:types, TRAILERS] = 1
    takes[types:, TRAILERS + 1 :] = np.arange(OTHER_KINDS)[::-1, None] >> np.arange(3) & 1
    arrays = Packed(
        starts=np.require(table.starts, np.int64, ["C", "W"]),
        blocks=np.require(table.blocks, np.int32, ["C", "W"]),
        words=np.require(table.words, np.uint64, ["C", "W"]),
        usual=usual,
        unusual=packed(extra.ravel() != 0),
        extra=extra.ravel(),
        wanted=packed(wanted),
        kinds=problem.kinds.astype(np.int64) % len(takes),
        takes=takes,
        costs=costs,
        alone=np.zeros(len(table)),
    )
    return arrays, unit
