"""The trailers at hand by size, and how a search with discs runs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Options
from recovery_core.planning.control import Control
from recovery_core.planning.discs.sizing import sizes

# The count of trailers that nothing limits.
UNLIMITED = 10**9
# The origin of a site that continues no earlier one.
NEW = -1


def no_sites() -> Floats:
    """An empty list of sites with sizes."""
    return np.empty((0, 3))


@dataclass(frozen=True)
class Run:
    """How a search runs. `fewest` gives a count that no full plan can go below, and may take a while."""

    options: Options
    rng: np.random.Generator
    control: Control
    fewest: Callable[[], int] = lambda: 1

    @property
    def is_best(self) -> bool:
        """Whether the method is our own, and not one of the paper's."""
        return self.options.method == "best"


@dataclass(frozen=True)
class Fleet:
    """Trailers by size. A wider one covers all that a narrower one would, so the widest always go first.

    Attributes:
        sizes: The radii, in the task's units, from the widest down, with their `counts`.
        total: The most trailers of all sizes together.
    """

    sizes: tuple[float, ...] = (1.0,)
    counts: tuple[int, ...] = (UNLIMITED,)
    total: int = UNLIMITED

    @property
    def count(self) -> int:
        """How many trailers may be used."""
        return max(0, min(self.total, sum(self.counts)))

    @property
    def is_limited(self) -> bool:
        """Whether the trailers can run out."""
        return self.count < UNLIMITED // 2

    def usable(self) -> list[tuple[float, int]]:
        """Each size and its count, of the widest trailers that the total allows."""
        counts = np.diff(np.minimum(np.cumsum(self.counts), self.count), prepend=0).tolist()
        return [(size, count) for size, count in zip(self.sizes, counts, strict=True) if count > 0]

    def kinds_of(self, sites: Floats) -> NDArray[np.intp]:
        """For each site, the index of its size. A change of units may have rounded it."""
        return np.abs(sizes(sites)[:, None] - self.sizes).argmin(axis=1)

    def less(self, sites: Floats) -> Fleet:
        """What is left once some trailers are placed. A count is negative if there were too few."""
        used = np.bincount(self.kinds_of(sites), minlength=len(self.sizes))
        return Fleet(self.sizes, tuple((self.counts - used).tolist()), self.total - len(sites))

    def holds(self, sites: Floats) -> bool:
        """Whether there are trailers enough for some sites."""
        left = self.less(sites)
        return min(left.total, *left.counts) >= 0

    def in_units_of(self, size: float) -> Fleet:
        """The same fleet, for `Task.in_units_of`."""
        return replace(self, sizes=tuple(own / size for own in self.sizes))


class Placed(NamedTuple):
    """Sites with sizes, and for each the row of the earlier site that it continues, or `NEW`."""

    sites: Floats
    origins: NDArray[np.intp]
