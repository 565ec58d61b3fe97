"""Finding and replacing one item of a list, for a tab that may be behind."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from recovery_core.errors import InputError
from recovery_core.scenario.positions import Positioned

T = TypeVar("T")


def find(items: Sequence[T], matches: Callable[[T], bool], noun: str, hint: int = 0) -> int:
    """The index of an item that matches, `hint` if that one does.

    Raises:
        InputError: None does. `noun` says what was looked for.
    """
    for index in (hint, *range(len(items))):
        if 0 <= index < len(items) and matches(items[index]):
            return index
    raise InputError(f"That {noun} has been changed or deleted meanwhile. The map now shows the latest; try again.")


def find_at(places: Sequence[Positioned], at: Sequence[float], noun: str) -> int:
    """Like `find`, for the place that stands `at` a longitude and latitude."""
    return find(places, lambda place: [place.longitude, place.latitude] == list(at), noun)


def replaced(items: tuple[T, ...], index: int, *new: T) -> tuple[T, ...]:
    """The items, with the one at `index` giving way to none or more."""
    return items[:index] + new + items[index + 1 :]


def highest_number(names: Iterable[str], prefix: str) -> int:
    """The highest number that follows `prefix` to make one of the names; 0 if there is none."""
    numbered = (re.fullmatch(rf"{re.escape(prefix)}([0-9]{{1,9}})", name) for name in names)
    return max((int(match[1]) for match in numbered if match), default=0)
