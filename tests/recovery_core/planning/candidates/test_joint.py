"""Choices in which masts depend on one another, beside an integer program and a plain maximum flow."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

from recovery_core.coverage.sharing import share_out
from recovery_core.planning.candidates.packing import Packing
from recovery_core.planning.candidates.picked import Picked
from recovery_core.planning.candidates.problem import FREE, NONE, OFF_AIR, REPAIR, Limits, Links, kind_taking
from recovery_core.planning.candidates.table import BLOCK, Table, block_count
from tests.benchmarks import exact
from tests.recovery_core.planning.candidates.problems import chosen, listed, scattered

GENERATOR = kind_taking(generator=True)
TERMINAL = kind_taking(terminal=True)


def links(count, pairs, fed=(), own=(), hubs=None, max_hops=3, stations=()):
    clear = np.zeros((count, count), bool)
    for one, other in pairs:
        clear[one, other] = clear[other, one] = True
    hops = np.full(count, OFF_AIR)
    hops[list(fed)] = 1
    hops[list(own)] = 0
    hub_rows = np.full((count, 1), NONE)
    for row, hub in (hubs or {}).items():
        hub_rows[row] = hub
    takes_terminal = ~np.isin(np.arange(count), stations)
    return Links(
        clear=sparse.csr_array(clear), hops=hops, takes_terminal=takes_terminal, hubs=hub_rows, max_hops=max_hops
    )


def linked(seed):
    """Links between most neighbours, backhaul only in the west, and stations that take each kind of remedy."""
    problem = scattered(seed, count=50)
    rng = np.random.default_rng([seed, 1])
    pairs = np.argwhere(np.triu((cdist(problem.xy, problem.xy) < 0.3) & (rng.random((50, 50)) < 0.5), 1))
    stations = np.flatnonzero(problem.kinds < 0)
    kinds = problem.kinds.copy()
    kinds[stations] = np.resize([REPAIR, GENERATOR, TERMINAL], len(stations))
    fed = np.flatnonzero(problem.xy[:, 0] < 0.15)
    own = np.flatnonzero((kinds == GENERATOR) | (kinds == TERMINAL))
    return replace(problem, kinds=kinds, links=links(50, pairs, fed, own, max_hops=2, stations=stations))


def with_places(problem, covers):
    first = block_count(problem.table.points) * BLOCK
    table = problem.table.beside(Table.of_matrix(covers))
    padded = {
        name: np.pad(getattr(problem, name), (0, table.points - problem.table.points)) for name in ("ground", "people")
    }
    return replace(problem, table=table, places=range(first, table.points), **padded)


@pytest.mark.parametrize("seed", range(5))
def test_links_terminals_and_remedies_reach_the_exact_optimum(seed):
    problem = linked(seed)
    limits = Limits(types=(2, 4), trailers=5, crews=1, generators=1, terminals=seed % 3)
    found = chosen(problem, limits)
    assert found.share == pytest.approx(exact.most_weight(problem, limits).bound)
    assert len(exact.most_weight(problem.take(found.rows), limits).rows) == len(found.rows)


@pytest.mark.parametrize("seed", range(2))
def test_a_target_with_links_takes_the_exact_fewest(seed):
    problem = linked(seed)
    limits = Limits(types=(None, None), terminals=1)
    found = chosen(problem, limits, target=0.7)
    assert found.ending == "met"
    assert np.sum(problem.kinds[found.rows] >= 0) == round(exact.fewest_trailers(problem, limits, 0.7).bound)


def test_relays_that_cover_nothing_are_sent_and_hops_are_counted():
    chain = links(4, [(0, 1), (1, 2)], fed=[0, 3])
    problem = listed([[], [], range(50), [50]], links=chain)
    for share in 0, 0.3:
        assert sorted(chosen(problem, Limits(trailers=3), share).rows) == [0, 1, 2]
    assert chosen(problem, Limits(trailers=2)).rows.tolist() == [3]
    assert chosen(replace(problem, links=replace(chain, max_hops=2)), Limits()).rows.tolist() == [3]
    assert sorted(chosen(problem, Limits(trailers=2, terminals=1)).rows) == [2, 3]


def test_terminals_go_where_a_chain_needs_the_fewest():
    path = links(10, [(row, row + 1) for row in range(9)], max_hops=2)
    packing = Packing(listed([[row] for row in range(10)], links=path), 1)
    for order in np.random.default_rng(0).permuted(np.tile(np.arange(10), (5, 1)), axis=1):
        assert [len(Picked(packing, Limits(terminals=count), order).on_air()) for count in range(3)] == [0, 5, 10]


def test_a_station_is_on_air_only_with_its_hub():
    hubs = links(3, [], own=range(3), hubs={1: 0}, stations=range(3))
    problem = listed([[], range(50), range(50, 60)], kinds=np.full(3, GENERATOR), links=hubs)
    assert chosen(problem, Limits(generators=1)).rows.tolist() == [2]
    assert sorted(chosen(problem, Limits(generators=2), 0).rows) == [0, 1]


def test_a_deployed_trailer_that_is_off_air_gets_a_relay_or_counts_for_nothing():
    problem = listed([range(50), [], [50]], kinds=np.array([FREE, 0, 0]), links=links(3, [(0, 1)], fed=[1, 2]))
    assert sorted(chosen(problem, Limits(trailers=1), pinned=(0,)).rows) == [0, 1]
    assert chosen(problem, Limits(trailers=0), pinned=(0,)).share == 0


def test_an_earlier_choice_with_relays_stays_and_a_lost_relay_is_replaced():
    problem = listed([[], [], range(50), range(45)], links=links(4, [(0, 2), (1, 2)], fed=[0, 1, 3]))
    assert sorted(chosen(problem, Limits(trailers=2), keep=(1, 2)).rows) == [1, 2]
    assert 2 in chosen(problem, Limits(trailers=2), keep=(2,)).rows


def test_a_target_that_backhaul_puts_out_of_reach_sends_no_trailer_for_a_sliver():
    problem = listed([range(60), [60], range(61, 100)], links=links(3, [], fed=[0, 1]))
    found = chosen(problem, Limits(), target=0.9, least_share=0.05)
    assert (found.rows.tolist(), found.ending) == ([0], "little")


@pytest.mark.parametrize("seed", range(12))
def test_those_without_room_are_what_a_maximum_flow_leaves(seed):
    problem = scattered(seed)
    rng = np.random.default_rng(seed)
    problem = replace(problem, capacities=np.where(problem.kinds < 0, np.inf, rng.integers(20, 200, 70)))
    rows = rng.choice(70, 14, replace=False)
    covers = sparse.csr_array(np.array([problem.table.covered([row]) for row in rows]))
    left = share_out(covers, problem.people, problem.capacities[rows]).without_room.sum()
    picked = Picked(Packing(problem, 2), Limits(types=(None, None), crews=70), rows)
    assert [picked.faults().unserved, picked.faults().unserved] == pytest.approx([left, left], abs=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_room_and_places_reach_the_exact_optimum(seed):
    problem = scattered(seed, count=40, points=120)
    spots = np.random.default_rng(seed).random((7, 2))
    problem = with_places(problem, cdist(problem.xy, spots) < 0.15)
    problem = replace(problem, capacities=np.where(problem.kinds < 0, np.inf, 130))
    limits = Limits(types=(2, 3), trailers=4, crews=1)
    found, best = chosen(problem, limits), exact.most_weight(problem, limits)
    assert (found.places, found.share) == (best.places, pytest.approx(best.bound))


def test_a_town_gets_as_many_trailers_as_it_fills():
    problem = listed([[0]] * 5, people=np.array([250.0]), capacities=np.full(5, 100.0))
    for target in None, 1.0:
        assert len(chosen(problem, Limits(), target=target).rows) == 3


def test_a_target_also_serves_every_place_and_an_earlier_mast_moves_for_one():
    problem = listed([range(50), [50], [51]], people=np.ones(52))
    problem = with_places(problem, np.array([[False], [False], [True]]))
    assert sorted(chosen(problem, Limits(), target=0.5).rows) == [0, 2]
    assert sorted(chosen(problem, Limits(trailers=2), keep=(0, 1)).rows) == [0, 2]


def test_towards_a_target_of_people_no_trailer_is_sent_for_ground():
    problem = listed([[0], range(2, 60)], people=np.append([5.0, 5.0], np.zeros(58)))
    assert chosen(problem, Limits(), target=1.0).rows.tolist() == [0]
