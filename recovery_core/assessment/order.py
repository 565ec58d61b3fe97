"""The order of deployment, and what each mast adds in its turn."""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence

from recovery_core.assessment.air import OnAir
from recovery_core.coverage.model import Deployment, Gain

Rank = tuple[float, float]


class Rollout:
    """A plan's jobs, put on air one by one. No job goes before the one that feeds it.

    Args:
        air: The plan's backhaul.
        deployment: Of the masts that are on air, in the order of their rows.
        reorder: Put the unlocked trailers in order of what they add, as the repairs always are.

    Attributes:
        order: The rows of the jobs.
        gains: What each row that is on air adds, in its turn.
    """

    def __init__(self, air: OnAir, deployment: Deployment, *, reorder: bool) -> None:
        self._deployment = deployment
        self._index = {row: index for index, row in enumerate(air.lit)}
        self._feeder = air.feeders()
        self._brings: dict[int, list[int]] = {row: [] for row in air.jobs}
        for row in air.lit:
            self._brings[air.job_of(row)].append(row)
        self._fed: dict[int, list[int]] = {}
        for row, feeder in self._feeder.items():
            self._fed.setdefault(feeder, []).append(row)
        self.order: list[int] = []
        self.gains: dict[int, Gain] = {}
        self._done: set[int] = set()
        locked = {row for row, site in enumerate(air.sites) if site.locked}
        first = [row for row in sorted(locked) if locked.issuperset(self._chain(row))]
        given = []
        if not reorder:
            first = [row for place, row in enumerate(first) if row == place]
            given = list(range(len(air.sites)))
        self._free = set(air.jobs) - set(first) - set(given)
        self._waiting = [((-math.inf, -math.inf), row) for row in sorted(self._free - self._feeder.keys())]
        for row in first:
            self._take(row)
        self._take_in_turn(given)

    def adds(self, row: int) -> Gain:
        """What a job adds, with the stations that come back with it."""
        return Gain.total(self.gains[mast] for mast in self._brings[row])

    def _take_in_turn(self, given: Sequence[int]) -> None:
        """Take the given rows in their order, and each free one as soon as it ranks above the next of those."""
        for row in given:
            while row not in self._done and (best := self._best()) and best[0] < self._rank_when_ready(row):
                self._take(best[1])
            self._take(row)
        while best := self._best():
            self._take(best[1])

    def _take(self, row: int) -> None:
        for job in reversed(self._chain(row)):
            self.order.append(job)
            self._done.add(job)
            for mast in self._brings[job]:
                self.gains[mast] = self._deployment.would_add(self._index[mast])
                self._deployment.deploy(self._index[mast])
            for fed in self._free.intersection(self._fed.get(job, ())):
                heapq.heappush(self._waiting, ((-math.inf, -math.inf), fed))

    def _chain(self, row: int) -> list[int]:
        """A job, its feeder, and so on, as far as they have yet to be taken."""
        if row in self._done:
            return []
        return [row, *self._chain(self._feeder[row])] if row in self._feeder else [row]

    def _best(self) -> tuple[Rank, int] | None:
        """The best free job that can go now. A rank only falls, so one that is still first when measured is best."""
        while self._waiting:
            row = self._waiting[0][1]
            if row in self._done:
                heapq.heappop(self._waiting)
                continue
            heapq.heapreplace(self._waiting, (self._rank(row), row))
            if self._waiting[0][1] == row:
                return self._waiting[0]
        return None

    def _rank_when_ready(self, row: int) -> Rank:
        """A job's rank, or the worst of all if it waits for a free one."""
        return (math.inf, math.inf) if self._free.intersection(self._chain(row)) else self._rank(row)

    def _rank(self, row: int) -> Rank:
        """Lower is better. A relay adds nothing itself, so a job ranks as the best of itself and all that it feeds."""
        gain = Gain.total(self._deployment.would_add(self._index[mast]) for mast in self._brings[row])
        # Rounded, so that noise does not reorder masts that add the same.
        own = -round(gain.people, 6), -round(gain.km2, 6)
        return min([own, *map(self._rank, self._fed.get(row, ()))])
