"""`calibrate`: the radii that best explain what crews' phones measured."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from recovery_core.calibration import doubts
from recovery_core.calibration.fitting import Fitted, Observed, fit_levels
from recovery_core.calibration.paths import NARROWEST_M, WIDEST_M, MastPaths, MeasuredMasts, Rows, strongest
from recovery_core.calibration.places import FEWEST_PLACES, Places, places_of, stretches
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.errors import InputError
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Site
from recovery_core.plan.calibration import Calibration, RadiusFit
from recovery_core.scenario import Scenario, SignalLog

# The usable signal of any phone lies between these.
_USABLE_DBM = (-140, -50)
# Places move from mast to mast as the radii change, and settle within a few rounds.
_ROUNDS = 4
# A mast should be good where it has `_GOOD_DB` to spare, and leads every other by `_UNHEARD_DB`. It is not heard if,
# of enough such places, this share are silent, or too weak by that much, or nearer to the next mast's level.
_UNHEARD_PLACES = 5
_UNHEARD_SHARE = 0.75
_UNHEARD_DB = 20
_GOOD_DB = 6


def calibrate(
    scenario: Scenario, logs: Sequence[SignalLog], usable_dbm: float, sites: Sequence[Site] = ()
) -> Calibration:
    """Fit the radius at which the predicted signal falls to the usable one.

    Args:
        scenario: The job, with the stations up and down as they were during the drive. Without terrain, the fit is
            over level ground.
        logs: From `read_measurements`.
        usable_dbm: The weakest signal that counts as service, in the same measure as the logs.
        sites: A plan's trailers. Only those that are deployed (locked) are taken to have been on air.

    Returns:
        A radius for the stations and for each type of trailer that was measured, with the error.

    Raises:
        InputError: No mast is on air, there are too few distinct places, or no radius explains the levels.
    """
    if not _USABLE_DBM[0] <= usable_dbm <= _USABLE_DBM[1]:
        span = "{} to {} dBm".format(*_USABLE_DBM)
        raise InputError(f"The usable signal is {usable_dbm:g} dBm. Give one from {span}, such as -105.")
    on_air = MeasuredMasts(scenario, [site for site in sites if site.locked and site.backhaul != "none"])
    if not len(on_air.masts):
        raise InputError(
            "No station is up and no trailer is deployed, so there is no mast to measure. Mark the stations that were "
            "up during the drive, or give a plan whose deployed trailers are locked (--sites)."
        )
    everywhere = places_of(logs)
    paths = on_air.paths(everywhere.lonlat)
    known = np.isfinite(paths.spare_db.max(axis=1))
    places = everywhere.take(known)
    doubts.refuse_few(everywhere, places)
    fit = _Fit(on_air, places, paths.take(known), usable_dbm)
    folds = stretches(places.lonlat[fit.rows])
    refits = [fit.levels(folds != fold) for fold in range(folds.max() + 1)]
    best = fit.best()
    calibration = Calibration(
        fits=tuple(fit.radius(index, refits) for index in range(len(fit.groups))),
        usable_dbm=usable_dbm,
        over_terrain=on_air.over_terrain,
        error_db=fit.fitted.error_db,
        distance_error_db=fit.distance_alone().error_db,
        right_share=_right_share(fit, folds, refits),
        unheard=tuple(on_air.ids[row] for row in fit.unheard.tolist()),
        lonlat=places.lonlat,
        measured_dbm=places.level_dbm,
        predicted_dbm=usable_dbm + best.spare_db + fit.more_db(fit.fitted)[best.mast],
        covered=fit.covers(best, fit.fitted),
        mast_ids=tuple(on_air.ids[row] for row in best.mast.tolist()),
        notices=(),
    )
    return doubts.with_doubts(calibration, everywhere, on_air, best, sites)


class _Fit:
    """How much larger each group's loss budget is than the job has it.

    Attributes:
        unheard: The rows of the masts that were not heard, whose places take no part.
        groups: The indices of the groups with enough places to be fitted.
        rows: The places that take part.
        fitted: A weight in dB for each of `groups`.
    """

    def __init__(self, on_air: MeasuredMasts, places: Places, paths: MastPaths, usable_dbm: float) -> None:
        self._on_air = on_air
        self._places = places
        self._paths = paths
        self._usable_dbm = usable_dbm
        self.groups = np.empty(0, np.intp)
        self.fitted = Fitted(np.empty(0), math.nan)
        for _ in range(_ROUNDS):
            self._assign(self.best())
            self.fitted = self.levels(np.ones(len(self.rows), bool), afresh=True)

    def best(self) -> MastPaths:
        """Each place's strongest mast, with the budgets as fitted so far."""
        return strongest(self._paths, self.more_db(self.fitted))

    def more_db(self, fitted: Fitted) -> Floats:
        """What a fit adds to each mast's budget."""
        by_group = np.zeros(len(self._on_air.groups))
        by_group[self.groups] = fitted.weights
        return by_group[self._on_air.group]

    def levels(self, chosen: np.ndarray, *, afresh: bool = False) -> Fitted:
        """The fit to some of `rows`."""
        known_dbm = self._usable_dbm + self.assigned.spare_db[chosen]
        return fit_levels(self.observed.take(chosen), known_dbm, self._members[chosen], None if afresh else self.fitted)

    def distance_alone(self) -> Fitted:
        """The fit of a straight line to the log of the distance from the nearest mast."""
        decades = np.log10(np.maximum(self._paths.metres[self.rows, 0], 50))
        return fit_levels(self.observed, np.zeros(len(decades)), np.column_stack([self._members, decades - 3]))

    def covers(self, best: MastPaths, fitted: Fitted) -> np.ndarray:
        """Whether the map that a fit gives has coverage at some places."""
        covered = best.spare_db + self.more_db(fitted)[best.mast] >= 0
        if not self._on_air.over_terrain:
            return covered
        radii_m = self._on_air.masts.radius_m.copy()
        for group, more_db in zip(self.groups.tolist(), fitted.weights.tolist(), strict=True):
            typical = self._typical(group)
            radii_m[self._on_air.group == group] *= self._on_air.radius_m(typical, more_db) / radii_m[typical]
        return covered & (best.metres <= FARTHEST_RADII * radii_m[best.mast])

    def radius(self, index: int, refits: Sequence[Fitted]) -> RadiusFit:
        """The radius of one of `groups`. Its range is by the jackknife, as neighbouring places err alike."""
        group = int(self.groups[index])
        typical = self._typical(group)
        more_db = float(self.fitted.weights[index])
        places = int(self._members[:, index].sum())
        spread_db = np.std([refit.weights[index] for refit in refits]) * math.sqrt(len(refits) - 1)
        doubt_db = float(stdtrit(len(refits) - 1, 0.975) * max(spread_db, self.fitted.error_db / math.sqrt(places)))
        low_m, radius_m, high_m = (
            float(f"{self._on_air.radius_m(typical, more_db + side * doubt_db):.3g}") for side in (-1, 0, 1)
        )
        if not NARROWEST_M < radius_m < WIDEST_M:
            raise doubts.no_radius(self._places, too_strong=radius_m > NARROWEST_M)
        return RadiusFit(
            trailer_type=self._on_air.groups[group],
            radius_m=radius_m,
            low_m=low_m,
            high_m=high_m,
            given_m=float(self._on_air.masts.radius_m[typical]),
            places=places,
        )

    def _assign(self, best: MastPaths) -> None:
        """Give each place to its mast, and choose the places and the groups that take part."""
        self.unheard = self._unheard(best)
        observed, informative = self._places.observed()
        usable = informative & ~np.isin(best.mast, self.unheard)
        group = self._on_air.group[best.mast]
        heard = np.bincount(group[usable & np.isfinite(observed.level_dbm)], minlength=len(self._on_air.groups))
        self.groups = np.flatnonzero(heard >= FEWEST_PLACES)
        if not len(self.groups):
            raise doubts.too_few(self._places, int(heard.max()))
        self.rows = np.flatnonzero(usable & np.isin(group, self.groups))
        self.observed: Observed = observed.take(self.rows)
        self.assigned = best.take(self.rows)
        self.usable = self._places.level_dbm[self.rows] >= self._usable_dbm
        self._members = (group[self.rows, None] == self.groups).astype(float)

    def _unheard(self, best: MastPaths) -> Rows:
        """Judged against the median miss of the other masts of its group, which one dead mast cannot drag along."""
        measured_dbm = self._places.level_dbm
        misses_db = measured_dbm - self._usable_dbm - best.spare_db
        group = self._on_air.group[best.mast]
        others_db = np.where(self._paths.mast == best.mast[:, None], -np.inf, self._paths.spare_db)
        lead_db = best.spare_db - others_db.max(axis=1)
        found = []
        for mast in np.flatnonzero(np.bincount(best.mast) >= _UNHEARD_PLACES).tolist():
            own = best.mast == mast
            others = misses_db[~own & (group == self._on_air.group[mast]) & np.isfinite(misses_db)]
            compared = len(others) >= FEWEST_PLACES
            usual_db = float(np.median(others)) if compared else 0.0
            good = own & (best.spare_db + usual_db >= _GOOD_DB) & (lead_db >= _UNHEARD_DB)
            if compared:
                lacking = ~(misses_db[good] > usual_db - np.minimum(lead_db[good] / 2, _UNHEARD_DB))
            else:
                # Its radius may only be far too wide, unless it is silent even where it is strongest.
                lacking = np.isnan(measured_dbm[good][np.argsort(-best.spare_db[good])[:_UNHEARD_PLACES]])
            if len(lacking) >= _UNHEARD_PLACES and lacking.mean() >= _UNHEARD_SHARE:
                found.append(mast)
        return np.array(found, np.intp)

    def _typical(self, group: int) -> int:
        """The mast of a group whose radius is the median, over the places."""
        masts = self.assigned.mast[self._on_air.group[self.assigned.mast] == group]
        return int(masts[np.argsort(self._on_air.masts.radius_m[masts], kind="stable")[len(masts) // 2]])


def _right_share(fit: _Fit, folds: Rows, refits: Sequence[Fitted]) -> float:
    """The share of places at which the map, fitted without their stretches of road, is right about coverage."""
    right = 0
    for fold, refit in enumerate(refits):
        held = folds == fold
        right += int((fit.covers(fit.assigned.take(held), refit) == fit.usable[held]).sum())
    return right / len(folds)
