"""What a mast's height does to its range over level ground."""

from __future__ import annotations

import math

from scipy.optimize import brentq

from recovery_core.coverage.masts import MastType, trailer_kinds
from recovery_core.coverage.terrain.loss import level_loss
from recovery_core.coverage.terrain.paths import FARTHEST_RADII, FEWEST_STEPS, radio_of
from recovery_core.coverage.terrain.relief import LEVEL
from recovery_core.notices import Height, Length, Notice, Phrase, joined
from recovery_core.scenario import Scenario
from recovery_core.scenario.job import DEFAULT_TRAILER_HEIGHT_M


def level_range_m(mast: MastType, frequency_mhz: float) -> float:
    """How far a mast covers level ground from its actual height. That is at most twice its radius."""
    radio = radio_of(mast, frequency_mhz, LEVEL.step_m)

    def spare_db(metres: float) -> float:
        steps = max(math.ceil(metres / radio.step_m), FEWEST_STEPS)
        return radio.budget_db - level_loss(metres / 1000, steps, radio.mast_m, radio.ghz)

    if mast.height_m == mast.rated_height_m:
        return mast.radius_m
    if spare_db(1.0) < 0:
        return 0.0
    farthest_m = FARTHEST_RADII * mast.radius_m
    return farthest_m if spare_db(farthest_m) >= 0 else float(brentq(spare_db, 1.0, farthest_m, xtol=0.5))


def level_ranges(scenario: Scenario) -> str:
    """The range over level ground of each kind of mast that is not at its rated height; empty if all are."""
    masts = {}
    if scenario.station_radius_m and scenario.station_rated_height_m:
        masts["Stations"] = MastType(
            scenario.station_radius_m, scenario.station_height_m, scenario.station_rated_height_m
        )
    for name, kind in trailer_kinds(scenario).items():
        masts[f"Trailers of type {name}" if name else "Trailers"] = kind._replace(
            radius_m=kind.radius_m + scenario.tolerance_m
        )
    return joined(
        Phrase(
            "{masts} reach {range} over level ground from {height}, with the radio that reaches {radius} from {rated}.",
            masts=label,
            range=Length(float(f"{level_range_m(mast, scenario.frequency_mhz):.2g}")),
            height=Height(mast.height_m),
            radius=Length(mast.radius_m),
            rated=Height(mast.rated_height_m),
        )
        for label, mast in masts.items()
        if mast.height_m != mast.rated_height_m
    )


def rating_notices(scenario: Scenario) -> list[Notice]:
    """Say if a radius was taken to hold at a height for which it was probably not meant."""
    if scenario.rated_height_m is not None:
        return []
    remedy = "If it is the same radio on another mast, give the height at which the radius holds (--rated-height)."
    kinds = trailer_kinds(scenario)
    unrated = {kind.name: kinds[kind.name] for kind in scenario.fleet if kind.rated_height_m is None}
    for tall_name, tall in unrated.items():
        for short_name, short in unrated.items():
            if tall.height_m > short.height_m and tall.radius_m <= short.radius_m:
                text = "Type {tall} is taller than {short} and has no wider a radius, so it gets a weaker radio. "
                return [Notice("rated_height", "fleet", text + remedy, tall=tall_name, short=short_name)]
    uses_default = not scenario.fleet or any(kind.name in unrated and not kind.height_m for kind in scenario.fleet)
    if scenario.trailer_height_m == DEFAULT_TRAILER_HEIGHT_M or not uses_default:
        return []
    text = "The trailer radius is taken to hold from a mast {height} high, which sets the strength of its radio. "
    return [Notice("rated_height", "terrain", text + remedy, height=Height(scenario.trailer_height_m))]
