"""What the search among candidates is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Effort
from recovery_core.planning.candidates.table import Mask, Rows, Table
from recovery_core.planning.control import Control

Ints = NDArray[np.int64]
# No candidate.
NONE = -1
# The hops of a mast that has no backhaul.
OFF_AIR = 1 << 20
# Kinds that are no trailer to send: one for each mix of a crew, a generator and a terminal.
OTHER_KINDS = 8

Ending = Literal["met", "limit", "little"]


def kind_taking(*, crew: bool = False, generator: bool = False, terminal: bool = False) -> int:
    """The kind of a candidate that takes no trailer. It is below zero, as a trailer's kind is its type's number."""
    return -1 - (crew + 2 * generator + 4 * terminal)


# A mast that takes nothing, such as a deployed trailer; and a station that takes a crew.
FREE = kind_taking()
REPAIR = kind_taking(crew=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class Links:
    """How candidates get backhaul. A choice holds only masts that are on air.

    Attributes:
        clear: A symmetric matrix of the pairs of candidates that can be linked.
        hops: For each candidate: 0 with backhaul of its own, 1 with a link to a mast that always has it, or `OFF_AIR`.
        takes_terminal: For each candidate, whether a loose terminal can put it on air.
        hubs: For each candidate, a row of others, one of which must be on air and gives it its hops; or all `NONE`.
        hop_cost: The ground that is worth giving up to save a hop. Keep it small: it breaks ties.
    """

    clear: sparse.csr_array
    hops: Ints
    takes_terminal: Mask
    hubs: Ints
    max_hops: int
    hop_cost: float = 0.0

    def take(self, rows: Rows) -> Links:
        """The links among some of the candidates. One whose hub is left out becomes its own, and so stays off air."""
        renumbered = np.full(len(self.hops) + 1, NONE)
        renumbered[rows] = np.arange(len(rows))
        hubs = renumbered[self.hubs[rows]]
        hubs = np.where(hubs == NONE, hubs.max(axis=1, keepdims=True), hubs)
        orphans = np.flatnonzero((self.hubs[rows, 0] != NONE) & (hubs[:, 0] == NONE))
        hubs[orphans] = orphans[:, None]
        clear = self.clear[rows][:, rows]
        return replace(self, clear=clear, hops=self.hops[rows], takes_terminal=self.takes_terminal[rows], hubs=hubs)


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Candidates, and the demand points that they cover. Its *weight* is its people if it has any, else its ground.

    Attributes:
        xy: Each candidate's position in any plane. It only guides the search to a candidate's neighbours.
        ground: For each point, the ground that it stands for, in any unit. It may be 0.
        kinds: For each candidate, the number of its type of trailer, or else what `kind_taking` gives.
        people: For each point, its people. They come first, and ground decides between choices that reach as many.
        costs: For each candidate, the ground that is worth giving up to avoid it. Keep these small: they break ties.
        places: The points that are priority places. They come before all the weight, and are no part of it.
        margins: The points that stand for a priority place with signal to spare. They count for a little.
        capacities: For each candidate, the people that it has room for, which may be infinite.
        links: None if every mast has backhaul.
    """

    table: Table
    xy: Floats
    ground: Floats
    kinds: Ints
    people: Floats | None = None
    costs: Floats | None = None
    places: range = range(0)
    margins: range = range(0)
    capacities: Floats | None = None
    links: Links | None = None

    @property
    def weights(self) -> Floats:
        """For each point, what a target counts."""
        return self.people if self.people is not None and self.people.any() else self.ground

    def take(self, rows: Rows) -> Problem:
        """The choice among only some of the candidates."""
        return replace(
            self,
            table=self.table.take(rows),
            xy=self.xy[rows],
            kinds=self.kinds[rows],
            costs=None if self.costs is None else self.costs[rows],
            capacities=None if self.capacities is None else self.capacities[rows],
            links=self.links and self.links.take(rows),
        )

    def share(self, rows: Rows | None = None) -> float:
        """The share of all the weight that some candidates cover, whether or not it has service; by default, all."""
        total = self.weights.sum()
        return float(1 - self.weights[~self.table.covered(rows)].sum() / total) if total else 1.0


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most that may be used. None is no limit.

    Attributes:
        types: Trailers of each type.
        trailers: Trailers of all types together.
        terminals: Satellite terminals, for the kinds that take one and for any candidate that `takes_terminal`.
    """

    types: tuple[int | None, ...] = (None,)
    trailers: int | None = None
    crews: int = 0
    generators: int = 0
    terminals: int = 0


@dataclass(frozen=True, kw_only=True)
class Aim:
    """The most priority places, and then the most weight within the limits, or the fewest trailers for a target.

    Attributes:
        target: A share of all the weight.
        least_share: If the target is out of reach, no trailer is chosen that adds less than this.
        pinned: Rows that stay, if they can be on air.
        keep: Rows of an earlier choice. Each stays unless it adds nothing, the limits have no room for it, the target
            is met without it, or the target or a priority place is served only if it moves.
        start: Rows that the search starts from, and is free to change. It ends with nothing worse.
        proven: Where the points only sample the weight, this gives the true share that some rows serve.
    """

    limits: Limits
    target: float | None = None
    least_share: float = 0.0
    pinned: tuple[int, ...] = ()
    keep: tuple[int, ...] = ()
    start: tuple[int, ...] = ()
    proven: Callable[[Rows], float] | None = None


@dataclass(frozen=True, kw_only=True)
class Budget:
    """How long to search, and whom to tell.

    Attributes:
        share: How much of the effort's work to spend. With 0, the choice is greedy.
        stage: What progress is reported as.
    """

    effort: Effort
    rng: np.random.Generator
    control: Control
    share: float = 1.0
    stage: str = "Choosing sites"


@dataclass(frozen=True, eq=False)
class Selection:
    """What was chosen.

    Attributes:
        rows: The candidates, the pinned ones among them.
        share: Of all the weight, what they serve.
        places: How many priority places they serve.
        ending: Why there are no more. The target is "met", the "limit" on trailers is reached, or one more would add
            too "little".
    """

    rows: Rows
    share: float
    places: int
    ending: Ending
