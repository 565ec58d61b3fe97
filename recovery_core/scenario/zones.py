"""A shape on the ground."""

from __future__ import annotations

from dataclasses import dataclass

import shapely

from recovery_core.scenario.validation import check_distance, check_kinds, check_shapes, drop_overrides


@dataclass(frozen=True)
class Zone:
    """A shape and all ground near it. A circle is a point with a buffer.

    Attributes:
        geometry: In degrees of longitude and latitude. It may run past the 180th meridian.
        name: What the planner calls it.
        buffer_m: Ground within this distance of the shape belongs to the zone.

    Raises:
        InputError: The shape is not in degrees, or the buffer is negative or too wide.
    """

    geometry: shapely.Geometry
    name: str = ""
    buffer_m: float = 0.0

    def __post_init__(self) -> None:
        check_shapes(self.geometry, f"The zone {self.name}" if self.name else "A zone")
        check_kinds(self)
        drop_overrides(self)
        check_distance(self.buffer_m, f"buffer of {self.name or 'a zone'}")
