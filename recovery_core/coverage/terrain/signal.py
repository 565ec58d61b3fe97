"""The loss from a mast to any points, and the ground between the two. Neither need be in a job's area."""

from __future__ import annotations

import math

import numpy as np

from recovery_core.compiled import compiled
from recovery_core.coverage.masts import Masts, MastType
from recovery_core.coverage.terrain.loss import path_loss
from recovery_core.coverage.terrain.paths import (
    FARTHEST_RADII,
    FEWEST_STEPS,
    MOST_STEPS,
    Heights,
    Radio,
    follow,
    radio_of,
)
from recovery_core.coverage.terrain.relief import LEVEL, reliefs_of
from recovery_core.geometry.projection import EARTH_RADIUS_M, Plane, unit_vectors
from recovery_core.geometry.shapes import Floats
from recovery_core.scenario import Scenario


class Signal:
    """One mast's signal, over a scenario's terrain or, if it has none, over level ground.

    Args:
        scenario: Gives the terrain and the frequency.
        lonlat: Where the mast stands.
        mast: Its height and radio.

    Attributes:
        radio: With its loss budget.
    """

    def __init__(self, scenario: Scenario, lonlat: Floats, mast: MastType) -> None:
        self._plane = Plane(*lonlat)
        self._relief = LEVEL
        # On level ground every offset leads to the first node.
        self._frame = np.zeros((2, 6))
        if scenario.terrain:
            reliefs = reliefs_of(scenario.terrain)
            self._relief = next((own for own in reliefs if np.isfinite(own.at(lonlat[None])[0])), reliefs[0])
            self._frame = self._relief.frames(self._plane, np.zeros((1, 2)))[0]
        self.radio = radio_of(mast, scenario.frequency_mhz, self._relief.step_m)

    def distances_m(self, lonlat: Floats) -> Floats:
        """From the mast to each position."""
        return np.hypot(*self._plane.xy(lonlat).T)

    def losses_db(self, lonlat: Floats) -> Floats:
        """The loss to a handset at each position, however far; NaN where the terrain lacks part of the path."""
        return _losses_db(self._relief.heights, self._frame, self.radio, self._plane.xy(lonlat))

    def ground_to(self, lonlat: Floats) -> Floats:
        """The heights that the path to one position crosses, at even steps; none if the terrain lacks any."""
        x, y = self._plane.xy(lonlat[None])[0].tolist()
        return _ground_to(self._relief.heights, self._frame, self.radio, (x, y))


def spare_db(scenario: Scenario, masts: Masts, lonlat: Floats) -> Floats:
    """How much more loss each mast's signal could bear at each position. It covers those where this is 0 or more.

    Args:
        scenario: Gives the terrain and the frequency. With no terrain, the ground is level.
        masts: One for each row of the result.
        lonlat: One for each column.

    Returns:
        Decibels; minus infinity beyond twice the mast's radius, or where the terrain lacks part of the path.
    """
    found = np.full((len(masts), len(lonlat)), -np.inf)
    points = unit_vectors(lonlat)
    for row, mast in enumerate(unit_vectors(masts.lonlat)):
        reach_m = FARTHEST_RADII * masts.radius_m[row]
        # The sphere is within 1% of the ellipsoid.
        near = np.flatnonzero(np.linalg.norm(points - mast, axis=1) * EARTH_RADIUS_M <= 1.01 * reach_m)
        if not len(near):
            continue
        signal = Signal(scenario, masts.lonlat[row], masts.types[row])
        near = near[signal.distances_m(lonlat[near]) <= reach_m]
        losses_db = signal.losses_db(lonlat[near])
        found[row, near] = np.where(np.isnan(losses_db), -np.inf, signal.radio.budget_db - losses_db)
    return found


@compiled
def _ground_to(heights: Heights, frame: Floats, radio: Radio, offset: tuple[float, float]) -> Floats:
    steps = math.ceil(math.hypot(offset[0], offset[1]) / radio.step_m)
    profile = np.empty(min(max(steps, FEWEST_STEPS), MOST_STEPS) + 1)
    return profile if follow(heights, frame, radio, offset, math.inf, profile) else profile[:0]


@compiled
def _losses_db(heights: Heights, frame: Floats, radio: Radio, offsets: Floats) -> Floats:
    losses = np.full(len(offsets), np.nan)
    for row in range(len(offsets)):
        x, y = offsets[row, 0], offsets[row, 1]
        profile = _ground_to(heights, frame, radio, (x, y))
        if len(profile):
            losses[row] = path_loss(profile, max(math.hypot(x, y), 1.0) / 1000, radio.mast_m, radio.ghz)
    return losses
