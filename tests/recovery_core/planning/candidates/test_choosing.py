import os
from dataclasses import replace

import numpy as np
import pytest

from recovery_core.planning.candidates.problem import REPAIR, Limits, Problem
from recovery_core.planning.candidates.table import Table
from recovery_core.planning.control import Control
from tests.benchmarks import exact
from tests.recovery_core.planning.candidates.problems import chosen, listed, scattered

MIXED = Limits(types=(2, 5), trailers=6, crews=2)


@pytest.mark.parametrize("seed", range(4))
def test_types_and_repairs_together_reach_the_exact_optimum(seed):
    problem = scattered(seed)
    found = chosen(problem, MIXED)
    large, small, repairs = (np.sum(problem.kinds[found.rows] == kind) for kind in (0, 1, REPAIR))
    assert large <= 2
    assert small <= 5
    assert (large + small, repairs, found.ending) == (6, 2, "limit")
    assert found.share == pytest.approx(exact.most_weight(problem, MIXED).bound)
    assert chosen(problem, MIXED, share=0).share < found.share <= exact.linear_bound(problem, MIXED) + 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_a_target_takes_the_exact_fewest(seed):
    problem = scattered(seed)
    limits = Limits(types=(2, None), crews=1)
    found = chosen(problem, limits, target=0.9)
    assert found.ending == "met"
    assert problem.share(found.rows) >= 0.9
    assert np.sum(problem.kinds[found.rows] != REPAIR) == round(exact.fewest_trailers(problem, limits, 0.9).bound)


def test_a_target_that_cannot_be_met_says_why():
    problem = listed([range(60), range(60, 90), [90], [91]], ground=np.append(np.ones(91), 0))
    assert chosen(problem, Limits(), target=1.0, least_share=0.05).ending == "met"
    assert chosen(problem, Limits(trailers=1), target=0.9).ending == "limit"
    beyond = replace(problem.take(np.arange(3)), ground=np.ones(92))
    found = chosen(beyond, Limits(), target=1.0, least_share=0.05)
    assert (sorted(found.rows), found.ending) == ([0, 1], "little")


def test_a_repair_spares_a_trailer_that_would_cover_more():
    problem = listed([range(10), range(9), range(10, 20)], kinds=np.array([0, REPAIR, 0]))
    assert sorted(chosen(problem, Limits(crews=1), target=0.95).rows) == [1, 2]


def test_people_come_first_then_ground_then_cost():
    lists = [range(1, 200), [0], [0, 1, 2], [0, 2, 3], [0, 3, 4]]
    problem = listed(lists, people=np.append(0.01, np.zeros(199)), costs=np.array([0, 0, 0.2, 0.1, 0.3]))
    assert chosen(problem, Limits(trailers=1)).rows.tolist() == [3]
    assert sorted(chosen(problem, Limits(trailers=9)).rows) == [0, 1]


@pytest.mark.parametrize("target", [None, 0.8])
def test_a_choice_that_is_kept_with_nothing_changed_stays(target):
    problem = scattered(5)
    first = chosen(problem, MIXED, share=0, target=target)
    assert set(chosen(problem, MIXED, target=target, keep=tuple(first.rows)).rows) == set(first.rows)


def test_an_earlier_choice_grows_and_shrinks_without_moving():
    problem = scattered(6)
    first = chosen(problem, MIXED, share=0).rows
    assert set(chosen(problem, replace(MIXED, trailers=7), keep=tuple(first)).rows) > set(first)
    assert set(chosen(problem, replace(MIXED, trailers=3), keep=tuple(first)).rows) < set(first)


def test_only_as_many_move_as_a_target_needs():
    problem = listed([range(10), range(11), range(20, 22), range(22, 32)], ground=np.ones(32))
    assert sorted(chosen(problem, Limits(trailers=2), keep=(0, 2)).rows) == [0, 2]
    assert sorted(chosen(problem, Limits(trailers=2), keep=(0, 2), target=20 / 32).rows) == [0, 3]


def test_one_core_and_two_choose_the_same(monkeypatch):
    problem = scattered(7, count=400, points=1500)
    found = []
    for cores in 1, 2:
        monkeypatch.setattr(os, "cpu_count", lambda cores=cores: cores)
        found.append(chosen(problem, MIXED, share=0.002).rows.tolist())
    assert found[0] == found[1]


def test_stop_gives_the_greedy_choice():
    problem = scattered(0)
    control = Control()
    control.stop.set()
    assert chosen(problem, MIXED, control=control).share == chosen(problem, MIXED, share=0).share
    assert control.interrupted


def test_nothing_to_choose_from_is_no_fault():
    problem = Problem(table=Table.of_lists([], 5), xy=np.empty((0, 2)), ground=np.ones(5), kinds=np.empty(0, int))
    assert chosen(problem, Limits(), target=0.5).ending == "little"
    assert not len(chosen(scattered(0), Limits(types=(0, 0))).rows)
