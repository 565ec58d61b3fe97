"""What a drive test shows, and which of a job's radii were measured."""

from __future__ import annotations

import numpy as np

from recovery_core.notices import capitalised
from recovery_core.plan.calibration import USABLE_SIGNALS, Calibration, masts_named
from recovery_core.scenario import MeasuredRadius, Scenario
from recovery_core.units import format_length
from recovery_core.wording.figures import Grid, counted, percent

AGREEMENTS = {
    "agrees": "As the map says",
    "no_service": "No usable signal, but covered on the map",
    "unmapped": "Usable signal, but not covered on the map",
}


def fits_grid(calibration: Calibration, *, miles: bool) -> Grid:
    """A row for the stations, and for each type of trailer, that were measured."""

    def length(metres: float) -> str:
        return format_length(metres, miles=miles)

    rows = [
        (
            capitalised(masts_named(fit.trailer_type).removeprefix("the ")),
            length(fit.radius_m),
            f"{length(fit.low_m)} to {length(fit.high_m)}",
            length(fit.given_m),
            f"{fit.places:,}",
        )
        for fit in calibration.fits
    ]
    return Grid(("Radius of", "Measured", "95% range", "In the job", "Places"), tuple(rows))


def quality(calibration: Calibration) -> str:
    """How far the predictions miss, and how often the fitted map is right."""
    ground = "over terrain" if calibration.over_terrain else "over level ground"
    return (
        f"Fitted {ground}, the predictions miss by {calibration.error_db:.1f} dB (one standard deviation). "
        "On stretches of road that the fit did not see, the map is right about coverage at "
        f"{percent(calibration.right_share, decimals=0)} of the places."
    )


def usable_signal(dbm: float) -> str:
    """The usable signal, and what it assumes if it is a preset."""
    assumed = [f": {preset.assumes}" for preset in USABLE_SIGNALS.values() if preset.dbm == dbm]
    return f"A usable signal is {dbm:g} dBm or more{''.join(assumed)}."


def measured_note(scenario: Scenario, trailer_type: str | None) -> str:
    """Such as ", measured at 412 places"; empty if the stations', or a type's, radius is not the one measured."""
    for measured in scenario.measured_radii:
        if measured.trailer_type == trailer_type and _still_holds(scenario, measured):
            ground = "" if measured.over_terrain else " and fitted over level ground"
            return f", measured at {counted(measured.places, 'place')}{ground}"
    return ""


def _still_holds(scenario: Scenario, measured: MeasuredRadius) -> bool:
    if measured.trailer_type is None:
        radii_m = scenario.station_radii_m.tolist()
    elif scenario.fleet:
        radii_m = [kind.radius_m for kind in scenario.fleet if kind.name == measured.trailer_type]
    else:
        radii_m = [scenario.trailer_radius_m]
    return bool(np.isclose(radii_m, measured.radius_m, rtol=0, atol=1).any())
