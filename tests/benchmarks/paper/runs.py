"""One run of every experiment, and many of them on all cores."""

import multiprocessing
import os
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from tqdm import tqdm

from recovery_core.plan import METHODS
from recovery_core.warming import warm_up
from tests.benchmarks.paper import literal, siting
from tests.benchmarks.paper.square import SHARES, Damage

# The method `best`, and the siting experiment, each cost several times the rest of a run. So they are made
# in one run of this many. The second is a multiple of the first.
BEST_EVERY, SITING_EVERY = 5, 10


def run(number):
    """What was measured, by key. It depends on the run's number alone."""
    found = defaultdict(list)
    names = [name for name in METHODS if name != "best" or number % BEST_EVERY == 0]
    for share, rng in zip(SHARES, np.random.default_rng(number).spawn(len(SHARES)), strict=True):
        damage = Damage.random(share, rng)
        found["stations", share].append(len(damage.stations))
        found["start", share].append(100 * (1 - damage.gap.area))
        networks, plans = literal.networks(damage.stations, rng), damage.plans(names, rng)
        for name, xy in networks.items():
            found["vertices", name, share].append(len(xy))
            found["covered", name, share].append(100 * (1 - damage.missed(xy)))
        for name, xy in plans.items():
            found["trailers", name, share].append(len(xy))
            found["proven", name, share].append(damage.missed(xy) == 0)
        if number % SITING_EVERY or damage.gap.is_empty:
            continue
        groups = {
            "literal": {name: xy for name, xy in networks.items() if name[0] in ("homology", "greedy")},
            "exact": plans,
            "tolerant": damage.plans(names, rng, siting.TOLERANCE),
        }
        for group, members in groups.items():
            for name, xy in members.items():
                found["sited", group, name].append(len(xy))
                found["displaced", group, name].append(siting.shares_covered(damage, xy, rng))
    return found


def repeat(runs, processes):
    """Each key's values over all runs, in order, so that values from the same runs pair up."""
    if processes == 1:
        return _gathered(map(run, range(runs)), runs)
    # Compile once, and not in every process.
    warm_up()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        return _gathered(pool.map(run, range(runs)), runs)


def _gathered(results, runs):
    found = defaultdict(list)
    for result in tqdm(results, total=runs, unit="run", disable=None, leave=False):
        for key, values in result.items():
            found[key] += values
    return {key: np.array(values) for key, values in found.items()}
