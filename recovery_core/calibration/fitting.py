"""Fit measured levels to predicted ones, where weak signals go unheard. It knows only arrays.

A place's level is a linear function of some factors, plus a normal error. Below a floor a phone hears nothing. If its
log says so, the place is censored: all that is known is that the level was under the floor. If its log leaves such
places out, the rest are truncated: each is known to be over the floor. The fit is by maximum likelihood.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import log_ndtr

Floats = NDArray[np.float64]

# This share of places is taken to be wild, as in a tunnel or by an unlisted mast, and anywhere in a span of 100 dB.
_WILD_SHARE = 0.002
_WILD_SPAN_DB = 100
_LEAST_ERROR_DB = 1.0
_MOST_ERROR_DB = 40.0
_FIRST_ERROR_DB = 10.0


class Observed(NamedTuple):
    """Levels at some places.

    Attributes:
        level_dbm: NaN where nothing was heard over the floor.
        truncated: Whether the place's log leaves out those where nothing was heard.
    """

    level_dbm: Floats
    truncated: NDArray[np.bool_]
    floor_dbm: float

    def take(self, rows: np.ndarray) -> Observed:
        """Those of some places."""
        return Observed(self.level_dbm[rows], self.truncated[rows], self.floor_dbm)


class Fitted(NamedTuple):
    """The weight of each factor, and the standard deviation of the error."""

    weights: Floats
    error_db: float


def fit_levels(observed: Observed, known_dbm: Floats, factors: Floats, start: Fitted | None = None) -> Fitted:
    """Find the weights with which `known_dbm + factors @ weights` best explains the levels.

    Args:
        observed: The levels.
        known_dbm: The part of each place's prediction that is not fitted.
        factors: A row for each place.
        start: A fit to much the same places, which saves time.
    """
    heard = np.isfinite(observed.level_dbm)
    if start is None:
        misses = (observed.level_dbm - known_dbm)[heard]
        start = Fitted(np.linalg.lstsq(factors[heard], misses, rcond=None)[0].astype(float), _FIRST_ERROR_DB)

    def cost(unknowns: Floats) -> tuple[float, Floats]:
        error_db = unknowns[-1]
        likelihood, by_mean, by_error = _log_likelihood(observed, heard, known_dbm + factors @ unknowns[:-1], error_db)
        return -float(likelihood.mean()), -np.append(by_mean @ factors, by_error.sum()) / len(factors)

    bounds = [(None, None)] * factors.shape[1] + [(_LEAST_ERROR_DB, _MOST_ERROR_DB)]
    first = np.append(start.weights, start.error_db)
    best = minimize(cost, first, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-12, "gtol": 1e-6}).x
    return Fitted(best[:-1], float(best[-1]))


def _log_likelihood(
    observed: Observed, heard: NDArray[np.bool_], mean_dbm: Floats, error_db: float
) -> tuple[Floats, Floats, Floats]:
    """For each place, the log of its likelihood, and the slopes of that by the mean and by the error."""
    miss = (np.where(heard, observed.level_dbm, observed.floor_dbm) - mean_dbm) / error_db
    below = log_ndtr(miss)
    log_density = _log_normal(miss)
    likelihood = np.where(heard, log_density - math.log(error_db), below)
    slope = np.where(heard, miss, -np.exp(log_density - below))
    by_mean = slope / error_db
    by_error = (slope * miss - heard) / error_db

    headroom = (mean_dbm - observed.floor_dbm) / error_db
    above = log_ndtr(headroom)
    pull = observed.truncated * np.exp(_log_normal(headroom) - above) / error_db
    likelihood -= observed.truncated * above
    by_mean -= pull
    by_error += pull * headroom

    mixed = np.logaddexp(likelihood, np.where(heard, math.log(_WILD_SHARE / _WILD_SPAN_DB), math.log(_WILD_SHARE)))
    tame = np.exp(likelihood - mixed)
    return mixed, tame * by_mean, tame * by_error


def _log_normal(deviations: Floats) -> Floats:
    return -0.5 * deviations**2 - 0.5 * math.log(2 * math.pi)
