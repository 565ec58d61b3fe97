"""Why a drive test cannot be fitted, and what a planner should know about one that can."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from recovery_core.calibration.paths import FARTHEST_M, MastPaths, MeasuredMasts
from recovery_core.calibration.places import FEWEST_PLACES, MOST_PLACES, Places
from recovery_core.errors import InputError
from recovery_core.notices import Length, Notice, Phrase, counted, first_few
from recovery_core.plan import Site
from recovery_core.plan.calibration import Calibration, masts_named
from recovery_core.scenario.measurements import PLACE_M

_MOST_NAMED = 8
# A radius is a guess from a distance if nine places in ten are within this share of it.
_NEAR_RADII = 0.5
# A usable signal this many errors over the prediction, at this many places, is no chance.
_SURPRISE_ERRORS = 3
_SURPRISE_PLACES = 3
# Two fits of the same places that are within this are equally good.
_SAME_ERROR_DB = 0.1


def refuse_few(everywhere: Places, known: Places) -> None:
    """Refuse logs with too few places that have both a level and a path to a mast."""
    heard = int(np.isfinite(known.level_dbm).sum())
    if heard >= FEWEST_PLACES:
        return
    if np.isfinite(everywhere.level_dbm).sum() < FEWEST_PLACES:
        raise too_few(everywhere, int(np.isfinite(everywhere.level_dbm).sum()))
    problem = (
        "{label}: only {heard} of its places with a signal are within {reach} of a mast that is on air, and on the "
        "terrain if there is any. Check that the log and the job are of the same place, and that latitude and "
        "longitude are not swapped."
    )
    raise InputError(Phrase(problem, label=known.label, heard=heard, reach=Length(FARTHEST_M)))


def too_few(places: Places, count: int) -> InputError:
    """The error for logs with so few places that tell of any one kind of mast."""
    problem = (
        "{label} has a clear signal at only {count}, and a radius needs {least}. Readings within {side} count as one "
        "place. Drive away from a mast until the signal is lost, on several roads."
    )
    found = counted(count, "distinct place")
    return InputError(Phrase(problem, label=places.label, count=found, least=FEWEST_PLACES, side=Length(PLACE_M)))


def no_radius(places: Places, *, too_strong: bool) -> InputError:
    """The error for levels that no believable radius explains."""
    return InputError(
        f"{places.label}: the levels are too {'strong' if too_strong else 'weak'} for any radius of the masts on air. "
        "Check that the log is of this network and in dBm, that the right stations are up, and the usable signal."
    )


def with_doubts(
    calibration: Calibration, everywhere: Places, on_air: MeasuredMasts, best: MastPaths, sites: Sequence[Site]
) -> Calibration:
    """A calibration with its notices: first what it shows of the network, and then what weakens it."""
    notices = [
        *_of_the_network(calibration),
        *_of_the_fit(calibration, on_air, best),
        *_of_what_was_left_out(calibration, everywhere, on_air, best, sites),
    ]
    return replace(calibration, notices=tuple(notices))


def _notice(kind: str, text: str, **values: object) -> Notice:
    return Notice(kind, "measurements", text, **values)


def _of_the_network(calibration: Calibration) -> Iterator[Notice]:
    if unheard := calibration.unheard:
        text = (
            "Taken to be on air, but not heard where the signal should be good: {ids}. Check each, and mark it down "
            "if it is. Their places were left out of the fit."
        )
        yield _notice("unheard", text, ids=first_few(unheard, _MOST_NAMED))
    excess_db = np.where(calibration.agreement == "unmapped", calibration.measured_dbm - calibration.predicted_dbm, 0)
    count = int((excess_db > _SURPRISE_ERRORS * calibration.error_db).sum())
    # Chance alone gives one such place in about 700.
    if count >= _SURPRISE_PLACES + len(excess_db) / 300:
        longitude, latitude = calibration.lonlat[excess_db.argmax()]
        text = (
            f"At {count:,} places there is a usable signal where the map has none, far stronger than predicted, most "
            f"of all at {latitude:.5f}, {longitude:.5f}. A station listed as down may be back, or one may be missing."
        )
        yield _notice("unmapped_signal", text)


def _of_the_fit(calibration: Calibration, on_air: MeasuredMasts, best: MastPaths) -> Iterator[Notice]:
    if not calibration.over_terrain:
        text = (
            "There is no terrain, so the radius was fitted over level ground, and hills count as error. In hills, add "
            "terrain (--terrain) and fit again."
        )
        yield _notice("level_ground", text)
    elif calibration.error_db > calibration.distance_error_db - _SAME_ERROR_DB:
        text = (
            f"The terrain model does no better here than distance alone: it errs by {calibration.error_db:.1f} dB, "
            f"against {calibration.distance_error_db:.1f}. Buildings, trees or a wrong mast position or height may "
            "matter more than the hills, so trust the shape of the map less."
        )
        yield _notice("no_better_than_distance", text)
    for fit in calibration.fits:
        metres = best.metres[on_air.group[best.mast] == on_air.groups.index(fit.trailer_type)]
        if (most_m := float(np.percentile(metres, 90))) < _NEAR_RADII * fit.radius_m:
            text = (
                "Nine in ten of the places of {masts} are within {most} of the mast, far short of the radius of "
                "{radius}, which is therefore a guess from a distance. Drive on until the signal is lost."
            )
            lengths = {"most": Length(float(f"{most_m:.2g}")), "radius": Length(fit.radius_m)}
            yield _notice("near_the_mast", text, masts=masts_named(fit.trailer_type), **lengths)


def _of_what_was_left_out(
    calibration: Calibration, everywhere: Places, on_air: MeasuredMasts, best: MastPaths, sites: Sequence[Site]
) -> Iterator[Notice]:
    fitted = {fit.trailer_type for fit in calibration.fits}
    counts = np.bincount(on_air.group[best.mast], minlength=len(on_air.groups))
    for group, count in zip(on_air.groups, counts.tolist(), strict=True):
        if group not in fitted and (count or group is not None):
            text = "Too few places have a clear signal from {masts} to fit that radius, which needs {least}."
            yield _notice("not_measured", text, masts=masts_named(group), least=FEWEST_PLACES)
    if planned := sum(not site.locked for site in sites):
        text = f"Trailers that are not deployed (locked) are taken to have been off air: {planned} of {len(sites)}."
        yield _notice("not_deployed", text)
    if far := len(everywhere) - len(best.mast):
        text = "{far} of the places are beyond the terrain, or over {reach} from every mast, and were left out."
        yield _notice("no_path", text, far=f"{far:,}", reach=Length(FARTHEST_M))
    if everywhere.logged > MOST_PLACES:
        yield _notice("thinned", f"Of {everywhere.logged:,} places, {MOST_PLACES:,} were taken, evenly spread.")
    if everywhere.truncated.all():
        text = (
            'No place is logged as "no signal". The fit allows for that, but the share that the map gets right counts '
            "only places where something was heard."
        )
        yield _notice("no_silence", text)
