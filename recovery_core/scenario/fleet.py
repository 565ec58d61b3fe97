"""The trailers at hand."""

from __future__ import annotations

from dataclasses import dataclass, field

from recovery_core.errors import InputError
from recovery_core.scenario import validation as valid


@dataclass(frozen=True)
class TrailerType:
    """One type of trailer in a fleet.

    Attributes:
        name: What crews call it, such as "large".
        count: How many there are.
        radius_m: Its range over level ground.
        height_m: Its mast's height above ground; None for the scenario's `trailer_height_m`.
        rated_height_m: The mast height at which its radius holds; None for the scenario's, or else its own height.
        link_range_m: Of its microwave radio, 0 if it has none; None for the scenario's.
        satellite: Whether it carries a terminal of its own; None if the fleet does not say.
        capacity: The people whom one can serve; None for the scenario's `trailer_capacity`.

    Raises:
        InputError: It has no name, or a value is not possible.
    """

    name: str
    count: int
    radius_m: float
    height_m: float | None = None
    rated_height_m: float | None = field(default=None, kw_only=True)
    link_range_m: float | None = field(default=None, kw_only=True)
    satellite: bool | None = field(default=None, kw_only=True)
    capacity: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        valid.check_kinds(self)
        if not self.name.strip():
            raise InputError("A type of trailer has no name. Give each one a name, such as large.")
        valid.check_count(self.count, f"count of type {self.name}")
        valid.check_radius(self.radius_m, f"radius of type {self.name}")
        valid.check_height(self.height_m, f"mast of type {self.name}")
        valid.check_height(self.rated_height_m, f"rated height of type {self.name}")
        valid.check_distance(self.link_range_m or 0, f"link range of type {self.name}")
        valid.check_capacity(self.capacity, f"capacity of type {self.name}")
