import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from recovery_core.coverage.sharing import Groups, share_out


def shared(covers, people, capacity):
    return share_out(sparse.csr_array(np.array(covers, bool)), np.array(people, float), np.array(capacity, float))


def most_by_linear_program(covers, people, capacity):
    mast, point = np.nonzero(covers)
    limited = np.isfinite(capacity)
    rows = np.vstack([point == np.arange(len(people))[:, None], (mast == np.arange(len(capacity))[:, None])[limited]])
    return -linprog(-np.ones(len(mast)), rows, np.append(people, capacity[limited])).fun


def test_a_town_makes_way_for_a_village_that_has_one_trailer():
    shares = shared([[1, 0, 0], [1, 1, 0]], [1000, 700, 50], [1000, 700])
    assert (shares.loads.tolist(), shares.without_room.tolist()) == ([1000, 700], [0, 0, 0])


def test_with_room_to_spare_shared_people_are_split_evenly():
    assert shared([[1, 0], [1, 1]], [1000, 100], [np.inf, 5000]).loads.tolist() == [500, 600]


def test_masts_that_are_exactly_full_leave_nobody_to_rounding():
    covers = np.random.default_rng(0).random((6, 300)) < 0.7
    covers[0] = True
    assert not shared(covers, np.full(300, 0.1), np.full(6, 5)).without_room.any()


@pytest.mark.parametrize(("masts", "points"), [(0, 0), (0, 3), (2, 0)])
def test_no_masts_or_no_people(masts, points):
    shares = shared(np.ones((masts, points)), np.ones(points), np.ones(masts))
    assert (shares.loads.tolist(), shares.without_room.tolist()) == ([0] * masts, [0] * points)


@pytest.mark.parametrize("seed", range(25))
def test_it_serves_as_many_as_a_linear_program(seed):
    rng = np.random.default_rng(seed)
    covers = rng.random((7, 40)) < 0.2
    scale = 10.0 ** rng.integers(-3, 8)
    people = rng.random(40) * scale
    capacity = rng.choice([0, 0.5, 2, 4, np.inf], 7) * scale
    most = most_by_linear_program(covers, people / scale, capacity / scale) * scale
    shares = shared(covers, people, capacity)
    assert Groups(sparse.csr_array(covers), people).served(capacity) == pytest.approx(most, rel=1e-6)
    assert shares.loads.sum() == pytest.approx(most, rel=1e-6)
    assert shares.without_room.sum() + most == pytest.approx(people[covers[capacity > 0].any(axis=0)].sum(), rel=1e-6)
    assert (shares.loads <= capacity).all()
