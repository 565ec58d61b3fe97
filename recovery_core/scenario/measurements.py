"""What crews' phones measured, and the radii that were taken from it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.scenario import validation as valid

# Readings in one square of this side are one place. It is about the error of a phone's position, and a cell's side.
PLACE_M = 50.0
_PLACE_DEGREES = PLACE_M / 111_200


@dataclass(frozen=True, eq=False, kw_only=True)
class SignalLog:
    """One log of a drive test, averaged by place. It holds no time, and nothing that tells a phone or a person.

    Attributes:
        lonlat: Rows of longitude and latitude, in degrees.
        level_dbm: The mean of the levels that were heard at each place; NaN where none was.
        heard: How many readings at each place had a level.
        silent: How many had no signal.
        name: The file that it came from.

    Raises:
        InputError: The columns differ in length, or a place is not on Earth or has no reading.
    """

    lonlat: NDArray[np.float64]
    level_dbm: NDArray[np.float64]
    heard: NDArray[np.int64]
    silent: NDArray[np.int64]
    name: str = ""

    def __post_init__(self) -> None:
        valid.assign(
            self,
            lonlat=valid.frozen_array(self.lonlat, "The log's lonlat"),
            level_dbm=valid.frozen_array(self.level_dbm, "The log's level_dbm"),
            heard=valid.frozen_array(self.heard, "The log's heard", np.int64),
            silent=valid.frozen_array(self.silent, "The log's silent", np.int64),
        )
        count = self.level_dbm.size
        if self.lonlat.shape != (count, 2) or {self.level_dbm.shape, self.heard.shape, self.silent.shape} != {(count,)}:
            raise InputError("The log's columns differ in length. Give a value in each for every place.")
        counted = (self.heard >= 0) & (self.silent >= 0) & (self.heard + self.silent > 0)
        if not (counted & (np.isfinite(self.level_dbm) == (self.heard > 0))).all():
            raise InputError("Give each place of a log at least one reading, and a level only if one was heard.")
        for row in np.flatnonzero(~(np.abs(self.lonlat) <= (180, 90)).all(axis=1))[:1]:
            valid.check_position(self.lonlat[row, 0], self.lonlat[row, 1], "A place of the log")

    def __len__(self) -> int:
        return len(self.lonlat)

    def by_place(self) -> SignalLog:
        """The log with all the rows of one place made one, since a parked phone logs its place hundreds of times."""
        row = np.floor(self.lonlat[:, 1] / _PLACE_DEGREES)
        column = np.floor(self.lonlat[:, 0] * np.cos(np.radians(row * _PLACE_DEGREES)) / _PLACE_DEGREES)
        # There are under a million columns round the equator.
        place = np.unique(row * 1e6 + column, return_inverse=True)[1]
        readings = self.heard + self.silent
        heard = np.bincount(place, self.heard)
        sums = np.column_stack([np.bincount(place, axis * readings) for axis in self.lonlat.T])
        levels = np.bincount(place, np.nan_to_num(self.level_dbm) * self.heard)
        return SignalLog(
            lonlat=(sums / np.bincount(place, readings)[:, None]).round(6),
            level_dbm=(levels / np.where(heard > 0, heard, np.nan)).round(2),
            heard=heard.astype(np.int64),
            silent=np.bincount(place, self.silent).astype(np.int64),
            name=self.name,
        )


@dataclass(frozen=True, kw_only=True)
class MeasuredRadius:
    """A radius that was fitted to measurements. It speaks for a job only while the job still has that radius.

    Attributes:
        trailer_type: The type's name, which is empty without a fleet; None for the stations.
        radius_m: As it was taken.
        places: How many places it was fitted to.
        over_terrain: It was fitted over terrain, and not over level ground.
    """

    trailer_type: str | None
    radius_m: float
    places: int
    over_terrain: bool
