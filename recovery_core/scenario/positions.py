"""The positions of depots, gateways, towns and the like, as one array."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray


class Positioned(Protocol):
    """Anything that stands at one position."""

    @property
    def longitude(self) -> float:
        """In degrees."""

    @property
    def latitude(self) -> float:
        """In degrees."""


def lonlat_of(places: Iterable[Positioned]) -> NDArray[np.float64]:
    """A row of longitude and latitude for each place. With no places it still has two columns."""
    return np.array([(place.longitude, place.latitude) for place in places], float).reshape(-1, 2)
