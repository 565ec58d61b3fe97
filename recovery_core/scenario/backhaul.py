"""Places that have backhaul, and links that must not be used."""

from __future__ import annotations

from dataclasses import dataclass

from recovery_core.scenario import validation as valid


@dataclass(frozen=True)
class Gateway:
    """A place, not a station, that has backhaul: an exchange, a fibre hut or a roof with a dish.

    Attributes:
        longitude: In degrees.
        latitude: In degrees.
        name: What crews call it.
        height_m: Of its antenna, above ground.

    Raises:
        InputError: The position is not on Earth, or the height is not possible.
    """

    longitude: float
    latitude: float
    name: str = ""
    height_m: float = 10.0

    def __post_init__(self) -> None:
        valid.check_kinds(self)
        valid.check_position(self.longitude, self.latitude, f"Gateway {self.name}".strip())
        valid.check_height(self.height_m, f"antenna of gateway {self.name}".strip())


@dataclass(frozen=True)
class BarredLink:
    """A path that a crew found blocked. No link is made between masts within 200 m of its two ends, either way.

    Attributes:
        longitude: Of one end, in degrees.
        latitude: Likewise.
        far_longitude: Of the other end.
        far_latitude: Likewise.
        name: What the planner calls it, such as "T3 to DEMO-06".

    Raises:
        InputError: An end is not on Earth.
    """

    longitude: float
    latitude: float
    far_longitude: float
    far_latitude: float
    name: str = ""

    def __post_init__(self) -> None:
        valid.check_kinds(self)
        valid.check_position(self.longitude, self.latitude, "An end of a barred link")
        valid.check_position(self.far_longitude, self.far_latitude, "An end of a barred link")
