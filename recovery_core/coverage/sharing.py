"""Share people out among masts of limited capacity, so that the most are served. It knows only arrays."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

# SciPy's flows are 32-bit integers, so people are counted in steps of which there are fewer than 2 to this power.
_BITS = 30


class Shares(NamedTuple):
    """One way to share people out that serves the most.

    Attributes:
        loads: The people whom each mast serves.
        without_room: At each point, the people who are covered and not served.
    """

    loads: Floats
    without_room: Floats


def share_out(covers: sparse.sparray, people: Floats, capacity: Floats) -> Shares:
    """Share people out among the masts that cover them, by maximum flow.

    Where there is room, people whom several masts cover are split evenly among those masts.

    Args:
        covers: A row for each mast and a column for each point: whether the mast covers the point.
        people: At each point.
        capacity: Of each mast; infinite if it has no limit.

    >>> covers = sparse.csr_array([[True, False], [True, True]])
    >>> share_out(covers, np.array([1500.0, 300.0]), np.array([800.0, 800.0])).loads
    array([800., 800.])
    """
    return Groups(covers, people).shares(capacity)


class Groups:
    """People, grouped by the set of masts that cover them, to be shared out many times. See `share_out`."""

    def __init__(self, covers: sparse.sparray, people: Floats) -> None:
        columns = sparse.csc_array(covers, dtype=bool, copy=True)
        columns.eliminate_zeros()
        # Sums of random 64-bit numbers tell sets apart. The seed is fixed, so that the order of the groups is too.
        marks = np.random.default_rng(0).integers(0, 2**64, columns.shape[0], np.uint64)
        sums = np.append(np.uint64(0), np.cumsum(marks[columns.indices], dtype=np.uint64))
        _, first, self._group_of = np.unique(np.diff(sums[columns.indptr]), return_index=True, return_inverse=True)
        pairs = columns[:, first].tocoo()
        self._mast, self._group = pairs.row.astype(np.intp), pairs.col.astype(np.intp)
        self._people = people
        self._sizes = np.bincount(self._group_of, people, len(first))
        self._masts = columns.shape[0]
        # A power of two, so that whole numbers of people stay exact.
        self._steps_each = 2.0 ** (_BITS - math.frexp(self._sizes.sum())[1])
        self._wanted = np.rint(self._sizes * self._steps_each).astype(np.int64)

    def served(self, capacity: Floats) -> float:
        """The most people that the masts can serve. One that is not in use has a capacity of 0."""
        served = _sums(self._group, self._flows(capacity), len(self._sizes))
        return float(served @ (self._sizes / np.maximum(self._wanted, 1)))

    def shares(self, capacity: Floats) -> Shares:
        """Each mast's load, and who is left without room."""
        flows = self._flows(capacity)
        wanted = np.maximum(self._wanted, 1)
        waiting = (self._wanted - _sums(self._group, flows, len(wanted))) * self._is_covered(capacity)
        people = flows * (self._sizes / wanted)[self._group]
        loads = np.minimum(np.bincount(self._mast, people, self._masts), capacity)
        return Shares(loads, self._people * waiting[self._group_of] / wanted[self._group_of])

    def _is_covered(self, capacity: Floats) -> NDArray[np.bool_]:
        return _sums(self._group, capacity[self._mast] > 0, len(self._sizes)) > 0

    def _flows(self, capacity: Floats) -> Counts:
        """The steps that go from each group to each mast that covers it: an even split, mended by a maximum flow."""
        mast, group = self._mast, self._group
        # Each group's steps were rounded, so a mast that is exactly full may seem to be over by half a step for each.
        rounding = np.bincount(mast, self._wanted[group] != self._sizes[group] * self._steps_each, self._masts)
        room = np.minimum(capacity * self._steps_each + rounding * (capacity > 0), 2**_BITS + rounding).astype(np.int64)
        in_use = room[mast] > 0
        sharers = np.maximum(_sums(group, in_use, len(self._wanted)), 1)
        flows = in_use * (self._wanted // sharers)[group]
        asked = np.maximum(_sums(mast, flows, self._masts), 1)
        flows = flows * np.minimum(room, asked)[mast] // asked[mast]
        waiting = self._wanted - _sums(group, flows, len(self._wanted))
        room -= _sums(mast, flows, self._masts)
        flows[in_use] += _augmented(group[in_use], mast[in_use], flows[in_use], waiting, room)
        return flows


def _augmented(group: NDArray[np.intp], mast: NDArray[np.intp], flows: Counts, waiting: Counts, room: Counts) -> Counts:
    """What to add to the flows between pairs of a group and a mast, for the most of those who wait to find room."""
    if not len(group):
        return flows
    groups = np.arange(len(waiting))
    masts = len(groups) + np.arange(len(room))
    source = len(groups) + len(masts)
    sink = source + 1
    whole = waiting + _sums(group, flows, len(groups))
    tails = np.concatenate([np.full(len(groups), source), group, masts[mast], masts])
    heads = np.concatenate([groups, masts[mast], group, np.full(len(masts), sink)])
    limits = np.concatenate([waiting, whole[group] - flows, flows, room])
    ends = tails.astype(np.int32), heads.astype(np.int32)
    graph = sparse.csr_array((limits.astype(np.int32), ends), shape=(sink + 1, sink + 1))
    return np.asarray(maximum_flow(graph, source, sink).flow[group, masts[mast]], np.int64).ravel()


def _sums(rows: NDArray[np.intp], values: np.ndarray, count: int) -> Counts:
    return np.bincount(rows, values, count).astype(np.int64)
