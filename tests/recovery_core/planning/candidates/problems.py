"""Small problems for the search among candidates."""

import numpy as np
from scipy.spatial import KDTree

from recovery_core.planning.candidates.choosing import choose
from recovery_core.planning.candidates.problem import REPAIR, Aim, Budget, Problem
from recovery_core.planning.candidates.table import Table
from recovery_core.planning.control import Control


def scattered(seed, count=70, points=200):
    """Ragged footprints of two types of trailer and of repairs, over people of very unequal numbers."""
    rng = np.random.default_rng(seed)
    demand = rng.random((points, 2))
    xy = rng.random((count, 2))
    kinds = rng.choice([0, 1, REPAIR], count, p=[0.4, 0.45, 0.15])
    near = KDTree(demand).query_ball_point(xy, np.array([0.3, 0.2, 0.25])[kinds])
    table = Table.of_lists([[point for point in found if rng.random() < 0.85] for found in near], points)
    people = rng.integers(0, 6, points) ** 2.0
    return Problem(table=table, xy=xy, ground=np.ones(points), people=people, kinds=kinds)


def listed(lists, **fields):
    points = 1 + max(max(own, default=0) for own in lists)
    xy = np.column_stack([np.arange(len(lists)), np.zeros(len(lists))])
    return Problem(
        **{
            "table": Table.of_lists(lists, points),
            "xy": xy,
            "ground": np.ones(points),
            "kinds": np.zeros(len(lists), int),
        }
        | fields
    )


def chosen(problem, limits, share=0.3, control=None, **aim):
    budget = Budget(effort="quick", rng=np.random.default_rng(0), control=control or Control(), share=share)
    return choose(problem, Aim(limits=limits, **aim), budget)
