import itertools
import math

import numpy as np
import pytest

from recovery_core.backhaul.chains import NOBODY, Grants, Hookup, Need, Stock, dependants, spread
from recovery_core.backhaul.granting import best_ways


def stock(terminals=0, generators=0, crews=math.inf, max_hops=3):
    return Stock(terminals=terminals, generators=generators, crews=crews, max_hops=max_hops)


def trailer(**links):
    return Need(terminal=True, links={int(name[1:]): spare for name, spare in links.items()})


def worth_of(covers, people):
    def worth(rows):
        served = covers[list(rows)].any(axis=0)
        return people[served].sum(), covers @ (people * ~served)

    return worth


def ways(needs, at_hand, earlier=None):
    return best_ways(needs, at_hand, worth_of(np.eye(len(needs), dtype=bool), np.ones(len(needs))), earlier or {})


def test_fewer_hops_come_before_more_height_to_spare():
    found = ways([trailer(m3=1, m4=6), trailer(m0=50, m3=2), trailer(m0=3, m1=9)], stock())
    assert found == {0: Hookup("link", 4, 1), 1: Hookup("link", 3, 1), 2: Hookup("link", 1, 2)}
    assert dependants(found) == {4: [0], 3: [1, 2], 1: [2]}


def test_a_chain_ends_at_the_limit_on_hops_and_a_ring_feeds_nobody():
    assert set(
        ways([trailer(m5=9), trailer(m0=9), trailer(m1=9), trailer(m4=9), trailer(m3=9)], stock(max_hops=2))
    ) == {0, 1}


def test_one_terminal_goes_to_the_middle_of_a_chain_and_the_other_is_kept():
    chain = [trailer(m1=9), trailer(m0=9, m2=9), trailer(m1=9), trailer(m9=9)]
    assert [way.kind for way in ways(chain, stock(terminals=2)).values()] == ["terminal", "link", "link", "link"]
    assert ways(chain, stock(terminals=2))[1].kind == "terminal"


def test_a_station_takes_a_terminal_rather_than_a_crew_that_is_not_there():
    station = [Need(terminal=True, links={1: 9}, link_crew=True)]
    assert ways(station, stock(terminals=1, crews=1))[0].kind == "link"
    assert ways(station, stock(terminals=1, crews=0))[0].kind == "terminal"
    assert ways(station, stock(crews=0))[0].kind == "link"


def test_an_earlier_way_is_kept_unless_it_leaves_a_mast_dark():
    needs = [trailer(m8=9), trailer(m0=9, m8=20), trailer(m8=5, m9=9)]
    earlier = {0: Hookup("terminal"), 1: Hookup("link", 0), 2: Hookup("link", 8)}
    assert ways(needs, stock(terminals=1), earlier) == {
        0: Hookup("terminal"),
        1: Hookup("link", 0, 1),
        2: Hookup("link", 8, 1),
    }
    found = ways([*needs, trailer()], stock(terminals=1), earlier)
    assert [found[row][:2] for row in range(4)] == [("link", 8), ("link", 0), ("link", 8), ("terminal", NOBODY)]
    found = ways([*needs, trailer(m1=9)], stock(max_hops=2), earlier)
    assert [found[row].source for row in range(4)] == [8, 8, 8, 1]


@pytest.mark.parametrize("seed", range(25))
def test_no_other_grants_serve_more_or_take_fewer_terminals(seed):
    rng = np.random.default_rng(seed)
    count = 7
    seen = np.triu(rng.random((count, count + 1)) < 0.2, 1)
    seen[:, :count] |= seen[:, :count].T
    needs = [
        Need(
            terminal=True,
            links=dict.fromkeys(np.flatnonzero(seen[row]).tolist(), 1.0),
            generator=rng.random() < 0.3,
            hub=row - 1 if rng.random() < 0.2 else NOBODY,
        )
        for row in range(count)
    ]
    worth = worth_of(rng.random((count, 12)) < 0.3, rng.integers(1, 100, 12).astype(float))
    at_hand = stock(terminals=int(rng.integers(3)), generators=1, max_hops=int(rng.integers(1, 3)))
    tried = [
        (spread(needs, Grants(frozenset(terminals), frozenset([powered])), at_hand.max_hops), size)
        for size in range(at_hand.terminals + 1)
        for terminals in itertools.combinations(range(count), size)
        for powered in range(count)
    ]
    found = best_ways(needs, at_hand, worth, {})
    assert worth(found)[0] == max(worth(lit)[0] for lit, _ in tried)
    used = sum(way.kind == "terminal" for way in found.values())
    assert used == min(size for lit, size in tried if lit.keys() >= found.keys())
    assert sum(needs[row].generator for row in found) <= 1
