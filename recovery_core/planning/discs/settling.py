"""Once the count is settled, spend what freedom is left on distance from forbidden zones, then on overlap."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from recovery_core.compiled import kernel
from recovery_core.geometry.shapes import Floats
from recovery_core.planning.control import Control
from recovery_core.planning.discs.cells import HALO, Gauge, gauge_of
from recovery_core.planning.discs.cover import HARD, NOTHING, SAFE, Sites
from recovery_core.planning.discs.outline import Outline, nearest, nearest_edge, outline
from recovery_core.planning.discs.probes import gain
from recovery_core.planning.discs.task import Task

# In radii. Farther than this from a forbidden zone is no better: 300 m for a 3 km trailer.
CLEARANCE = 0.1
# Likewise from the edge of allowed ground, so that a crew can park on any side of its site.
VERGE = 0.015
# Overlap is the ground that would stay covered by discs this much smaller.
SHRUNK = 0.88
STEPS = (0.2, 0.06, 0.02, 0.007)
LONGEST_MOVE = 0.6


class _Aims(NamedTuple):
    """What a place is judged by: the ground that it must keep, its overlap, and its distance from two edges."""

    cover: Gauge
    overlap: Gauge
    allowed: Outline
    forbidden: Outline
    clearance: float


def settle(task: Task, xy: Floats, rounds: int, control: Control) -> Floats:
    """Move sites one at a time, only where no coverage of the required ground is lost."""
    aims = _Aims(
        cover=gauge_of(task.cover.target, radius=SAFE, edge_weight=1),
        overlap=gauge_of(task.cover.target, radius=SHRUNK, edge_weight=1),
        allowed=task.standing,
        forbidden=task.standing if task.forbidden.is_empty else outline(task.forbidden),
        clearance=0.0 if task.forbidden.is_empty else CLEARANCE,
    )
    for _ in range(rounds):
        sites = Sites(xy)
        for index, (x, y) in enumerate(xy[:, :2]):
            if control.halted():
                return sites.xy
            count = sites.beside(index, 4 * HALO * HARD + 2 * LONGEST_MOVE)
            sites.xy[index, :2] = _best(aims, sites.near, count, x, y)
        xy = sites.xy
    return xy


@kernel
def _score(aims: _Aims, near: Floats, count: int, x: float, y: float) -> float:
    score = gain(aims.overlap, near, count, x, y)
    edge_x, edge_y = nearest_edge(aims.allowed, x, y)
    score += 10 * min(math.hypot(edge_x - x, edge_y - y), VERGE)
    if aims.clearance:
        edge_x, edge_y = nearest_edge(aims.forbidden, x, y)
        score += 20 * min(math.hypot(edge_x - x, edge_y - y), aims.clearance)
    return score


@kernel
def _best(aims: _Aims, near: Floats, count: int, x: float, y: float) -> tuple[float, float]:
    """Run around (x, y) for a better place for one trailer among the first `count` of `near`."""
    start_x = x
    start_y = y
    best = -np.inf
    needed = gain(aims.cover, near, count, x, y) - NOTHING
    for step in STEPS:
        for turn in range(9 if step == STEPS[0] else 8):
            angle = 2 * math.pi * 3 / 8 * turn + step
            length = 0.0 if best == -np.inf else step
            to_x, to_y = nearest(aims.allowed, x + length * math.cos(angle), y + length * math.sin(angle))
            if math.hypot(to_x - start_x, to_y - start_y) > LONGEST_MOVE:
                continue
            if length and gain(aims.cover, near, count, to_x, to_y) < needed:
                continue
            score = _score(aims, near, count, to_x, to_y)
            if score > best + 1e-6:
                best = score
                x = to_x
                y = to_y
    return x, y
