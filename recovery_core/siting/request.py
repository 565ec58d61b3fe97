"""What a way of siting is asked, and what it answers. Each coverage model has one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from recovery_core.backhaul.supply import Supply
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Options, Site
from recovery_core.planning.control import Control


@dataclass(frozen=True, kw_only=True)
class Request:
    """One search.

    Attributes:
        options: As the planner gave them, but with `target` filled in where the model implies one.
        supply: What each failed station needs.
        locked: Deployed trailers. They stay, and count against `options.max_trailers` and their type's count.
        earlier: The unlocked trailers of an earlier plan, which move as little as they can.
        repairable: Rows of the failed stations that are not destroyed, and that a crew may go to.
        earlier_repairs: Those of `repairable` that an earlier plan chose, which stay if they can.
        done_repairs: Those of `repairable` that a crew has already linked. They stay, like locked trailers.
        compares: Also find the choices of `Choice.with_one_more` and `Choice.without_places`.
    """

    options: Options
    control: Control
    rng: np.random.Generator
    supply: Supply
    locked: tuple[Site, ...] = ()
    earlier: tuple[Site, ...] = ()
    repairable: tuple[int, ...] = ()
    earlier_repairs: tuple[int, ...] = ()
    done_repairs: tuple[int, ...] = ()
    compares: bool = False


@dataclass(frozen=True, kw_only=True)
class Choice:
    """What a search chose, besides the locked trailers.

    Attributes:
        sites: Positions to seven decimals, and types. An earlier site that stays is returned as it was; one that
            moves keeps its id and name; a new one has neither.
        repairs: Rows of the inventory.
        shortfall: Why the target is not met, as a sentence; empty if it is, or there is none.
        with_one_more: For each "trailer", "terminal", "generator" or "crew" that holds it back, a better choice.
        moved: A choice with what is at hand, in which trailers moved as freely as they did for those. Without it,
            what moving gains would be credited to the equipment.
        without_places: A choice that pays no heed to the priority places, if there are any.
    """

    sites: tuple[Site, ...] = ()
    repairs: tuple[int, ...] = ()
    shortfall: str = ""
    with_one_more: Mapping[str, Choice] = field(default_factory=dict)
    without_places: Choice | None = None
    moved: Choice | None = None


class Siting(Protocol):
    """Chooses sites and repairs under one coverage model of one scenario. Threads may share it."""

    def refuse_huge(self, options: Options) -> None:
        """Raise `InputError` for a job that would need too many trailers, with the likely cause."""

    def place(self, request: Request) -> Choice:
        """Search. The plan's figures are then worked out afresh, from the sites alone."""

    def alternates(self, request: Request, rows: Sequence[int], count: int) -> list[Floats]:
        """Up to so many other positions for some rows of a plan: the request's `locked` sites, with its repairs."""

    def lower_bound(self, target: float | None, repairs: int) -> int:
        """No fewer trailers can meet a target, or with None cover the required ground; 0 if nothing is known."""
