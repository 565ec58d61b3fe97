"""A question about a typed or pasted position that lies far from the job."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from dashboard.state.session import Message, Reply, Session
from recovery_core.geometry.points import distances_m
from recovery_core.notices import Length, Phrase
from recovery_core.scenario import Scenario

Position = tuple[float, float]

# A crew may well stand this far from every station, so a position that is nearer needs no question.
_NEAR_M = 50_000.0
# Beyond this, a position is in doubt even if no slip explains it.
_FAR_M = 1_000_000.0


def use_or_ask(session: Session, position: Position, use: Callable[[Position], None]) -> bool:
    """Use a position at once if it is near the job. Otherwise ask, and use the one that the planner picks.

    Returns:
        Whether it was used at once.
    """
    scenario = session.workspace.incident.scenario
    away_m = _away_m(scenario, position)
    meant = {slip: other for slip, other in _slips(*position).items() if _away_m(scenario, other) <= _NEAR_M}
    if away_m <= _NEAR_M or (away_m <= _FAR_M and not meant):
        use(position)
        return True
    answers = [Reply(f"{_shown(other)} ({slip})", partial(use, other)) for slip, other in meant.items()]
    answers.append(Reply(f"{_shown(position)} (as typed)", partial(use, position)))
    text = "{typed} is {away} from the nearest station. Which position did you mean?"
    question = Phrase(text, typed=_shown(position), away=Length(round(away_m, -3)))
    session.messages.append(Message("error", question, tuple(answers)))
    return False


def _slips(longitude: float, latitude: float) -> dict[str, Position]:
    """What a position would be without each of the usual slips."""
    found = {"east and west exchanged": (-longitude, latitude), "north and south exchanged": (longitude, -latitude)}
    if abs(longitude) <= 90:
        found = {"swapped": (latitude, longitude)} | found
    return found


def _away_m(scenario: Scenario, position: Position) -> float:
    stations = scenario.stations.lonlat
    if not len(stations):
        return 0.0
    return float(np.min(distances_m(position, stations)))


def _shown(position: Position) -> str:
    longitude, latitude = position
    return f"{abs(latitude):.5f}° {'NS'[latitude < 0]}, {abs(longitude):.5f}° {'EW'[longitude < 0]}"
