"""What a drive test shows: radii, their error, and the places where the map and the measurements disagree."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class UsableSignal(NamedTuple):
    """A preset for the weakest signal that counts as service, with what it assumes."""

    dbm: float
    assumes: str


USABLE_SIGNALS = {
    "outdoors": UsableSignal(-105, "4G RSRP, for calls and data on a phone held outdoors"),
    "vehicle": UsableSignal(-97, "4G RSRP, outdoors plus 8 dB lost in a vehicle"),
    "indoors": UsableSignal(-90, "4G RSRP, outdoors plus 15 dB lost in a house's walls"),
    "messages": UsableSignal(-115, "4G RSRP, for text messages only, outdoors"),
}


@dataclass(frozen=True, kw_only=True)
class RadiusFit:
    """The radius of the stations, or of one type of trailer, that best explains the measurements.

    Attributes:
        trailer_type: The type's name, which is empty without a fleet; None for the stations.
        radius_m: The range over level ground at which the signal falls to the usable one. Where stations differ, it
            is that of the middle one among those measured.
        low_m: With `high_m`, its 95% range, from how it moves as stretches of road are left out.
        high_m: See `low_m`.
        given_m: The radius that the job had.
        places: How many places it rests on.
    """

    trailer_type: str | None
    radius_m: float
    low_m: float
    high_m: float
    given_m: float
    places: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibration:
    """The result of `calibrate`. Each array has a row for each place at which a signal could be predicted.

    Attributes:
        fits: The stations first. Masts that were not measured have none.
        usable_dbm: The weakest signal that counts as service.
        over_terrain: It was fitted over terrain, and not over level ground.
        error_db: The standard deviation of measured less predicted.
        distance_error_db: The same for a curve of distance alone.
        right_share: How often the fitted map is right about coverage, on stretches of road that its fit did not see.
        unheard: The ids of the masts that are taken to be on air, but were not heard where they should be.
        lonlat: The places, in degrees.
        measured_dbm: NaN where there was no signal.
        predicted_dbm: With the fitted radii.
        covered: Whether the map, with the fitted radii, has coverage there.
        mast_ids: The mast that is predicted to be the strongest there.
        notices: What the planner should know. Show them.
    """

    fits: tuple[RadiusFit, ...]
    usable_dbm: float
    over_terrain: bool
    error_db: float
    distance_error_db: float
    right_share: float
    unheard: tuple[str, ...]
    lonlat: NDArray[np.float64]
    measured_dbm: NDArray[np.float64]
    predicted_dbm: NDArray[np.float64]
    covered: NDArray[np.bool_]
    mast_ids: tuple[str, ...]
    notices: tuple[str, ...]

    @property
    def usable(self) -> NDArray[np.bool_]:
        """At which places a usable signal was measured."""
        return self.measured_dbm >= self.usable_dbm

    @property
    def agreement(self) -> NDArray[np.str_]:
        """For each place: "agrees", "no_service" where only the map has coverage, or "unmapped" where it lacks it."""
        return np.select([self.covered == self.usable, self.covered], ["agrees", "no_service"], "unmapped")

    @property
    def station_radius_m(self) -> float | None:
        """That of the stations; None if they were not measured."""
        return next((fit.radius_m for fit in self.fits if fit.trailer_type is None), None)

    @property
    def trailer_radius_m(self) -> float | None:
        """That of the type of trailer with the most places; None if no trailer was measured."""
        trailers = [fit for fit in self.fits if fit.trailer_type is not None]
        return max(trailers, key=lambda fit: fit.places).radius_m if trailers else None


def masts_named(trailer_type: str | None) -> str:
    """What a sentence calls the masts of a `RadiusFit`."""
    if trailer_type is None:
        return "the stations"
    return f"the trailers of type {trailer_type}" if trailer_type else "the trailers"
