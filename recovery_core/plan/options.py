"""How to plan, and a running search's reports."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

from recovery_core.errors import InputError
from recovery_core.scenario.validation import check_count, check_kinds

Method = Literal["best", "ginibre", "uniform", "grid", "greedy"]
Effort = Literal["quick", "normal", "thorough"]
METHODS: tuple[Method, ...] = get_args(Method)
EFFORTS: tuple[Effort, ...] = get_args(Effort)
# Full coverage is the wrong aim in hills, where every gully would take a trailer.
TERRAIN_TARGET = 0.9


def check_target(target: float | None) -> None:
    """Refuse a target that is no share."""
    if target is not None and (isinstance(target, bool) or not isinstance(target, Real) or not 0 < float(target) <= 1):
        raise InputError(f"The target is {target!r}. Give a share above 0 and at most 1, such as 0.95 (--target 95%).")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to plan. Without `time_limit_s`, the same options always give the same plan.

    Attributes:
        method: "best", or one of the paper's: "ginibre", "uniform", "grid" or "greedy".
        effort: How long to search: "quick", "normal" or "thorough".
        max_trailers: Use no more than this many, locked ones included. If they are too few, gain the most.
        time_limit_s: Return the best plan so far after about this many seconds.
        seed: Another seed gives another plan.
        target: Use the fewest trailers that restore this share of the gap, from 0 to 1, or of its people if the
            scenario has any. Over terrain with no limit on the trailers, None means 0.9.
        repairs: Also choose up to this many failed stations to bring back up.
        alternates: For each trailer, find this many other sites for its crew to fall back on.

    Raises:
        InputError: A value is out of range.
    """

    method: Method = "best"
    effort: Effort = "normal"
    max_trailers: int | None = None
    time_limit_s: float | None = None
    seed: int = 0
    target: float | None = None
    repairs: int = 0
    alternates: int = 0

    def __post_init__(self) -> None:
        check_kinds(self)
        if self.method not in METHODS:
            raise InputError(f"There is no method {self.method!r}. Choose one of {', '.join(METHODS)}.")
        if self.effort not in EFFORTS:
            raise InputError(f"There is no effort {self.effort!r}. Choose one of {', '.join(EFFORTS)}.")
        check_count(self.max_trailers, "number of trailers")
        if self.time_limit_s is not None and not self.time_limit_s > 0:
            raise InputError(f"The time limit is {self.time_limit_s:g} s. Give a time above zero, such as 60s.")
        check_count(self.seed, "seed")
        check_count(self.repairs, "number of repairs")
        check_count(self.alternates, "number of alternates")
        check_target(self.target)


@dataclass(frozen=True)
class Progress:
    """A report from a running search.

    Attributes:
        stage: What it is doing, for a planner to read.
        fraction: How much of that stage is done, from 0 to 1.
        trailers: The count of the best valid plan so far; None if there is none yet.
    """

    stage: str
    fraction: float
    trailers: int | None = None
