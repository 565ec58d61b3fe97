"""The places of some logs together, the floor under which their phones heard nothing, and their stretches of road."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recovery_core.calibration.fitting import Observed
from recovery_core.errors import InputError
from recovery_core.geometry.projection import Plane, middle
from recovery_core.geometry.shapes import Floats
from recovery_core.scenario import SignalLog

# With an error of 8 dB, this many places give a radius to about a quarter.
FEWEST_PLACES = 20
# More add nothing to a fit of one number, and each takes ten paths.
MOST_PLACES = 50_000
# A phone loses a signal by degrees, and a receiver's noise lifts the weakest levels, so the floor is put above them.
_FLOOR_PERCENTILE = 1
_FLOOR_MARGIN_DB = 4.0
# Even a poor phone hears this much.
_HIGHEST_FLOOR_DBM = -105.0
_FOLDS = 10
_STRETCH_M = 1000.0


@dataclass(frozen=True, eq=False)
class Places:
    """Places with a level each.

    Attributes:
        label: The logs' names.
        level_dbm: NaN where most readings had no signal.
        truncated: Whether the place is only in logs that never say "no signal".
        logged: How many places there were before any were left out.
    """

    label: str
    lonlat: Floats
    level_dbm: Floats
    truncated: NDArray[np.bool_]
    logged: int

    def __len__(self) -> int:
        return len(self.lonlat)

    def take(self, rows: np.ndarray) -> Places:
        """Some of the places."""
        return replace(self, lonlat=self.lonlat[rows], level_dbm=self.level_dbm[rows], truncated=self.truncated[rows])

    def observed(self) -> tuple[Observed, NDArray[np.bool_]]:
        """The levels over the floor, and which places tell anything. A truncated one under the floor does not."""
        weakest_dbm = float(np.nanpercentile(self.level_dbm, _FLOOR_PERCENTILE))
        floor_dbm = min(weakest_dbm + _FLOOR_MARGIN_DB, _HIGHEST_FLOOR_DBM)
        heard = self.level_dbm >= floor_dbm
        return Observed(np.where(heard, self.level_dbm, np.nan), self.truncated, floor_dbm), heard | ~self.truncated


def places_of(logs: Sequence[SignalLog]) -> Places:
    """The places of some logs, each once, and evenly thinned to at most `MOST_PLACES`."""
    if isinstance(logs, SignalLog) or not logs or not all(isinstance(log, SignalLog) for log in logs):
        raise InputError("There is no log to fit. Give one or more, each a reading's .log, in a list.")
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(log, name) for log in logs])
        for name in ("lonlat", "level_dbm", "heard", "silent")
    }
    together = SignalLog(**columns).by_place()
    # The same places again, with only the readings of the logs that would have told of silence counted as silent.
    tells_silence = np.concatenate([np.full(len(log), log.silent.any()) for log in logs])
    told = SignalLog(**columns | {"silent": columns["silent"] + tells_silence}).by_place().silent > 0
    level_dbm = np.where(together.heard >= together.silent, together.level_dbm, np.nan)
    label = ", ".join(dict.fromkeys(log.name or "The log" for log in logs))
    places = Places(label, together.lonlat, level_dbm, ~told, len(together))
    return places.take(np.linspace(0, len(places) - 1, min(len(places), MOST_PLACES)).round().astype(np.intp))


def stretches(lonlat: Floats) -> NDArray[np.intp]:
    """Deal places into folds, by stretches of road, so that a place is never judged by a fit to its neighbours.

    A stretch is what lies in one square of 1 km, or of less if the whole drive has too few such squares.
    """
    xy = Plane(*middle(lonlat)).xy(lonlat)
    for side_m in _STRETCH_M / 2 ** np.arange(6):
        squares, square = np.unique(np.floor(xy / side_m) @ (1, 1j), return_inverse=True)
        if len(squares) >= _FOLDS:
            break
    return np.random.default_rng(0).permutation(len(squares))[square] % _FOLDS
