"""Which masts serve the priority places."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.coverage.masts import Masts, station_masts
from recovery_core.coverage.model import CoverageModel
from recovery_core.scenario.positions import lonlat_of

# A plan prefers to serve a priority place with this much to spare.
SPARE_DB = 6.0


class Served(NamedTuple):
    """Whether priority places are served, and whether with `SPARE_DB` to spare. The last axis is the place."""

    served: NDArray[np.bool_]
    firm: NDArray[np.bool_]


def places_served(model: CoverageModel, masts: Masts) -> Served:
    """Tell which priority places each of many masts would serve, if it were on air.

    Args:
        model: The job's coverage model.
        masts: Any number of candidates. Only the paths that are in range are followed.

    Returns:
        Arrays with a row for each mast and a column for each place.
    """
    spare_db = model.spare_db(masts, lonlat_of(model.scenario.priorities))
    return Served(spare_db >= 0, spare_db >= SPARE_DB)


def served_now(model: CoverageModel) -> Served:
    """Tell which priority places the working stations serve, in arrays with one value for each place."""
    each = places_served(model, station_masts(model.scenario, np.flatnonzero(model.up).tolist()))
    return Served(each.served.sum(axis=0) > 0, each.firm.sum(axis=0) > 0)
