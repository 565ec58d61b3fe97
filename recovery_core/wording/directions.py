"""The roads to take, in order. A long list folds its short turns together, so that it fits a page."""

from __future__ import annotations

from typing import NamedTuple

from recovery_core.notices import capitalised
from recovery_core.plan import Leg, Route
from recovery_core.wording.figures import counted, distance

_TURNS = {"left": "turn left onto", "right": "turn right onto", "straight": "continue on", "": "continue on"}
_AGAIN = {"left": "left onto", "right": "right onto", "straight": "on along", "": "on along"}


class RouteStep(NamedTuple):
    """A row of directions: what to do, how far that takes, the distance so far at its end, and where it starts."""

    words: str
    length: str
    so_far: str
    start_m: float


def directions(route: Route, *, miles: bool, most: int | None = None, name_all: bool = True) -> list[RouteStep]:
    """The steps of a route.

    Args:
        route: The drive.
        miles: Use miles and feet.
        most: Give no more steps than this. The shortest legs then share a step with the next.
        name_all: Name the road of each such leg. Otherwise they are only counted.
    """
    final = len(route.legs) - 1
    longest_first = sorted(range(len(route.legs)), key=lambda index: (index != final, -route.legs[index].length_m))
    steps = []
    start_m = 0.0
    first = 0
    for last in sorted(longest_first[:most]):
        length_m = sum(each.length_m for each in route.legs[first : last + 1])
        words = _words(route.legs, first, last, miles, name_all)
        lengths = distance(length_m, miles=miles), distance(start_m + length_m, miles=miles)
        steps.append(RouteStep(capitalised(words), *lengths, start_m))
        start_m += length_m
        first = last + 1
    return steps


def _words(legs: tuple[Leg, ...], first: int, last: int, miles: bool, name_all: bool) -> str:
    if first == last:
        return _turn(legs, last, _TURNS)
    if not name_all and last - first > 1:
        short_m = sum(leg.length_m for leg in legs[first:last])
        folded = f"follow the map through {counted(last - first, 'turn')} in {distance(short_m, miles=miles)}"
        return f"{folded}, then {_turn(legs, last, _AGAIN)}"
    turns = []
    for index in range(first, last + 1):
        verbs = _TURNS if index == first else _AGAIN
        turns.append(f"{_turn(legs, index, verbs)} ({distance(legs[index].length_m, miles=miles)})")
    return ", ".join(turns)


def _turn(legs: tuple[Leg, ...], index: int, verbs: dict[str, str]) -> str:
    leg = legs[index]
    same_road = index > 0 and leg.road and leg.road == legs[index - 1].road
    if same_road and leg.turn in ("left", "right"):
        return f"{verbs[leg.turn].removesuffix('onto')}to stay on {leg.road}"
    return f"{verbs.get(leg.turn, f'head {leg.turn} on')} {leg.road or 'an unnamed road'}"
