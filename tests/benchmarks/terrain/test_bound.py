import numpy as np
import pytest

from recovery_core.planning.candidates.problem import Limits, Problem
from recovery_core.planning.candidates.table import Table
from tests.benchmarks.exact import linear_bound
from tests.benchmarks.terrain.bound import upper_bound


def test_the_dual_bound_is_true_and_close_to_the_linear_program_s():
    rng = np.random.default_rng(0)
    points = rng.random((400, 2))
    xy = rng.random((60, 2))
    table = Table.of_lists([np.flatnonzero(np.hypot(*(points - site).T) < 0.22) for site in xy], len(points))
    optimum = 400 * linear_bound(
        Problem(table=table, xy=xy, ground=np.ones(400), kinds=np.zeros(len(xy), int)), Limits(trailers=6)
    )
    found = upper_bound(table, np.ones(400), 6, 0.97 * optimum)
    assert found >= optimum - 1e-6
    assert found == pytest.approx(optimum, rel=0.01)
