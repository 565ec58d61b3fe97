"""The links among a growing set of candidates, and from each to a mast that always has backhaul."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from recovery_core.backhaul.links import Pairs, clear_links
from recovery_core.coverage.masts import NO_MASTS, station_masts
from recovery_core.planning.candidates.problem import FREE, NONE, OFF_AIR, Links
from recovery_core.siting.job import NEW, Candidates, Job

# A station has no more ways back than this: by its hub, by a terminal and by a link.
_MOST_WAYS = 3
# Links are found for this many masts at a time, which bounds the memory.
_AT_ONCE = 4096


class Linker:
    """Finds links only for the candidates that it has not seen."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._seen = 0
        self._masts = NO_MASTS
        # For each of those masts, its candidate; and for each candidate, the most height to spare to a root.
        self._owners = np.empty(0, np.int32)
        self._root_spare_m = np.empty(0)
        self._pairs = [Pairs(self._owners, self._owners, np.empty(0, np.float32))]  # type: ignore[arg-type]

    def links(self, candidates: Candidates, least_spare_m: float = 0.0) -> Links | None:
        """How a pool's candidates get backhaul, by links with so much to spare; None if all are taken to have it."""
        job = self._job
        scenario = job.scenario
        if not scenario.counts_backhaul and all(own.hub == NONE for own in job.given):
            return None
        while self._seen < len(candidates):
            self._add(candidates[self._seen : self._seen + _AT_ONCE])
        hops = np.where(self._root_spare_m >= least_spare_m, 1, OFF_AIR)
        own_terminals = [kind.has_terminal for kind in job.masts(candidates).types]
        hops[np.logical_or(own_terminals, not scenario.counts_backhaul)] = 0
        hops[: len(job.given)][[own.has_backhaul for own in job.given]] = 0
        is_trailer = np.ones(len(candidates), bool)
        is_trailer[: len(job.given)] = [own.site is not None for own in job.given]
        first, second, spare_m = map(np.concatenate, zip(*self._pairs, strict=True))
        usable = (spare_m >= least_spare_m) & (first != second)
        half = sparse.csr_array((usable[usable], (first[usable], second[usable])), shape=(len(candidates),) * 2)
        return Links(
            clear=half + half.T,
            hops=hops,
            takes_terminal=is_trailer,
            hubs=self._hubs(len(candidates)),
            max_hops=scenario.max_hops,
            hop_cost=job.hop_km2,
        )

    def _hubs(self, count: int) -> np.ndarray:
        ways: dict[int, list[int]] = {}
        for row, own in enumerate(self._job.given):
            if own.stations:
                ways.setdefault(own.stations[0], []).append(row)
        hubs = np.full((count, _MOST_WAYS), NONE)
        for row, own in enumerate(self._job.given):
            if own.hub != NONE:
                hubs[row] = np.resize(ways[own.hub], _MOST_WAYS)
        return hubs

    def _add(self, new: Candidates) -> None:
        job = self._job
        scenario = job.scenario
        masts = job.masts(new)
        owners = self._seen + np.arange(len(new), dtype=np.int32)
        # The stations that come back with a hub can feed links too. Where the hub itself needs one, they are left out.
        for origin in new["origin"][(new["origin"] != NEW) & (new["kind"] <= FREE)].tolist():
            followers = job.given[origin].stations[1:]
            if followers and job.given[origin].has_backhaul:
                masts = masts.then(station_masts(scenario, followers))
                owners = np.append(owners, np.full(len(followers), origin, np.int32))
        self._seen += len(new)
        self._root_spare_m = np.append(self._root_spare_m, np.full(len(new), -np.inf))
        if not scenario.longest_link_m:
            return
        to_roots = clear_links(scenario, masts, job.request.supply.roots(masts.lonlat))
        np.maximum.at(self._root_spare_m, owners[to_roots.first], to_roots.spare_m)
        for others, other_owners in (None, owners), (self._masts, self._owners):
            pairs = clear_links(scenario, masts, others)
            self._pairs.append(Pairs(owners[pairs.first], other_owners[pairs.second], pairs.spare_m.astype(np.float32)))  # type: ignore[arg-type]
        self._masts = self._masts.then(masts)
        self._owners = np.append(self._owners, owners)
