"""A road network with its car parks and facilities, and the depots that trailers start from."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Length, Phrase
from recovery_core.scenario import validation as valid

# A light truck with a mast trailer, which is the rig unless another is given.
LIGHT_RIG_HEIGHT_M = 2.5
LIGHT_RIG_WEIGHT_T = 3.5
_NUMBER_COLUMNS = ("limit_kmh", "max_height_m", "max_weight_t", "max_width_m", "max_length_m")
_TEXT_COLUMNS = ("structures", "restrictions", "heavy_restrictions")


@dataclass(frozen=True)
class Depot:
    """Where trailers and repair crews start.

    Attributes:
        longitude: In degrees.
        latitude: In degrees.
        name: What crews call it.

    Raises:
        InputError: The position is not on Earth.
    """

    longitude: float
    latitude: float
    name: str = ""

    def __post_init__(self) -> None:
        valid.check_kinds(self)
        valid.drop_overrides(self)
        valid.check_position(self.longitude, self.latitude, f"Depot {self.name}".strip())


@dataclass(frozen=True)
class CarPark:
    """An open-air car park or a lay-by.

    Attributes:
        geometry: Its outline, or a point in it, in degrees.
        name: What a crew's sheet calls it, such as "Town Hall car park" or "Lay-by".
        max_height_m: Of a vehicle that may enter; None if not known.
        max_weight_t: Likewise, in tonnes.

    Raises:
        InputError: It has no shape in degrees.
    """

    geometry: shapely.Geometry
    name: str
    max_height_m: float | None = None
    max_weight_t: float | None = None

    def __post_init__(self) -> None:
        valid.drop_overrides(self)
        valid.check_shapes(self.geometry, "A car park")


@dataclass(frozen=True)
class Facility:
    """A place that a planner may want to make a priority place.

    Attributes:
        longitude: In degrees.
        latitude: In degrees.
        name: Its own, or else its kind and the nearest village.
        kind: "hospital", "shelter", "fire station" or "police station".

    Raises:
        InputError: The position is not on Earth.
    """

    longitude: float
    latitude: float
    name: str
    kind: str

    def __post_init__(self) -> None:
        valid.drop_overrides(self)
        valid.check_position(self.longitude, self.latitude, self.name)


@dataclass(frozen=True, eq=False, kw_only=True)
class Roads:
    """Roads that a trailer may be towed on, as `read_roads` gives them. The arrays are read-only copies.

    A *way* is a stretch of one road, made of straight *segments* between *nodes*. Ways join only at a shared node.
    A segment is open or closed as a whole, so keep segments short: the readers cut them to a few hundred metres.

    Attributes:
        lonlat: The nodes, in degrees.
        segments: Rows of two nodes. A one-way road is driven from the first to the second.
        way: For each segment, its way.
        names: For each way, its name or number; may be empty.
        classes: For each way, its class in OpenStreetMap's words, such as "primary"; empty if not known.
        one_way: For each way, whether it is driven in one direction only.
        parkable: For each way, whether a trailer may stand beside it: not so a tunnel, a bridge or a motorway.
        structures: For each way, "bridge", "tunnel", "ford", "ice road", "roundabout" or empty. This and all that
            follow may be left out.
        limit_kmh: For each way, the most that its signs or its surface allow; NaN if not known.
        max_height_m: For each way, the tallest vehicle that may pass; NaN if not known.
        max_weight_t: Likewise the heaviest, in tonnes.
        max_width_m: Likewise the widest.
        max_length_m: Likewise the longest.
        restrictions: For each way, what may stop a crew at times, such as "closed (Nov-May)"; empty for most.
        heavy_restrictions: Likewise, of what bears only on a rig of over 3.5 t.
        extent: Rows of west, south, east and north: the boxes in which every road of the file was kept. With no
            rows, the whole file was.
        place_names: The towns and villages that the file names, the largest first.
        place_lonlat: Where those are, in degrees.
        car_parks: Those that the file maps.
        facilities: The hospitals, shelters, and fire and police stations that it maps.
        name: The file that the roads came from, for the planner to read.

    Raises:
        InputError: The columns do not fit together, or there is no segment.
    """

    lonlat: NDArray[np.float64]
    segments: NDArray[np.int32]
    way: NDArray[np.int32]
    names: tuple[str, ...]
    classes: tuple[str, ...]
    one_way: NDArray[np.bool_]
    parkable: NDArray[np.bool_]
    structures: tuple[str, ...] = ()
    limit_kmh: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    max_height_m: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    max_weight_t: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    max_width_m: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    max_length_m: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    restrictions: tuple[str, ...] = ()
    heavy_restrictions: tuple[str, ...] = ()
    extent: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 4)))
    place_names: tuple[str, ...] = ()
    place_lonlat: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 2)))
    car_parks: tuple[CarPark, ...] = ()
    facilities: tuple[Facility, ...] = ()
    name: str = ""

    def __post_init__(self) -> None:
        valid.drop_overrides(self)
        for name in _NUMBER_COLUMNS:
            column = valid.frozen_array(getattr(self, name), f"The roads' {name}")
            if not column.size:
                column = valid.frozen_array(np.full(len(self.names), np.nan), name)
            valid.assign(self, **{name: column})
        for name in _TEXT_COLUMNS:
            valid.assign(self, **{name: tuple(map(str, getattr(self, name))) or ("",) * len(self.names)})
        valid.assign(
            self,
            lonlat=valid.frozen_array(self.lonlat, "The roads' lonlat"),
            segments=valid.frozen_array(self.segments, "The roads' segments", np.int32),
            way=valid.frozen_array(self.way, "The roads' way", np.int32),
            names=tuple(map(str, self.names)),
            classes=tuple(map(str, self.classes)),
            one_way=valid.frozen_flags(self.one_way, "The roads' one_way"),
            parkable=valid.frozen_flags(self.parkable, "The roads' parkable"),
            extent=valid.frozen_array(self.extent, "The roads' extent"),
            place_names=tuple(map(str, self.place_names)),
            place_lonlat=valid.frozen_array(self.place_lonlat, "The roads' place_lonlat"),
            car_parks=valid.frozen_records(self.car_parks, CarPark, "The roads' car_parks"),
            facilities=valid.frozen_records(self.facilities, Facility, "The roads' facilities"),
        )
        if not (self._shapes_fit() and self._values_fit()):
            raise InputError("The roads' nodes, segments and ways do not fit together. Read them with read_roads.")

    def _shapes_fit(self) -> bool:
        return (
            self.lonlat.shape[1:] == (2,)
            and self.segments.shape == (*self.way.shape, 2)
            and self.one_way.shape == self.parkable.shape == (len(self.names),) == (len(self.classes),)
            and all(getattr(self, name).shape == (len(self.names),) for name in _NUMBER_COLUMNS)
            and all(len(getattr(self, name)) == len(self.names) for name in _TEXT_COLUMNS)
            and self.extent.shape[1:] == (4,)
            and self.segments.ndim == 2
            and len(self.segments) > 0
            and self.place_lonlat.shape == (len(self.place_names), 2)
        )

    def _values_fit(self) -> bool:
        return bool(
            (np.abs(np.vstack([self.lonlat, self.place_lonlat])) <= (180, 90)).all()
            and ((self.segments >= 0) & (self.segments < len(self.lonlat))).all()
            and not (self.limit_kmh <= 0).any()
            and ((self.way >= 0) & (self.way < len(self.names))).all()
        )


def check_rig(height_m: float, weight_t: float) -> None:
    """Refuse a rig that no road vehicle is like, as a wrong unit gives."""
    if not 1 <= height_m <= 6:
        problem = "The rig is {height} high. Give its height on the road, mast down, from {low} to {high}."
        raise InputError(Phrase(problem, height=Length(height_m), low=Length(1), high=Length(6)))
    if not 0.5 <= weight_t <= 100:
        raise InputError(f"The rig weighs {weight_t:,g} t. Give that of the vehicle with its load, from 0.5 to 100 t.")
