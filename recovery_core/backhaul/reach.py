"""Which sites backhaul could reach at all, with a trailer at every site to relay it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from recovery_core.backhaul.links import clear_links
from recovery_core.coverage.masts import Masts
from recovery_core.geometry.shapes import Floats
from recovery_core.scenario import Scenario

_FIRST_TRIED = 16


def fewest_hops(scenario: Scenario, sites: Masts, sources: Masts, source_hops: Floats, known: Floats) -> Floats:
    """The fewest hops from each of some sites to backhaul; infinite where that is more than the scenario allows.

    Args:
        scenario: Gives the ground under links, and the limit on hops.
        sites: Each may pass backhaul on to the others.
        sources: Masts that are on air.
        source_hops: The hops of each of those.
        known: The hops that the sites have without those sources.
    """
    hops = known.copy()
    reached = np.empty(0, np.intp)
    for level in range(1, min(scenario.max_hops, len(sites) + len(sources)) + 1):
        feeders = sites.take(reached).then(sources.take(np.flatnonzero(source_hops == level - 1)))
        waiting = np.flatnonzero(hops > level)
        if not len(feeders) and level > source_hops.max(initial=0):
            break
        reached = waiting[_linked(scenario, sites.take(waiting), feeders)]
        hops[reached] = level
    return hops


def _linked(scenario: Scenario, sites: Masts, feeders: Masts) -> NDArray[np.bool_]:
    """Which sites have a link to any feeder. A few, spread among the rest, settle most sites, so they go first."""
    found = np.zeros(len(sites), bool)
    untried = np.arange(len(feeders))
    count = _FIRST_TRIED
    while len(untried) and not found.all():
        tried = untried[:: max(len(untried) // count, 1)]
        waiting = np.flatnonzero(~found)
        found[waiting[clear_links(scenario, sites.take(waiting), feeders.take(tried)).first]] = True
        untried = np.setdiff1d(untried, tried)
        count *= 4
    return found
