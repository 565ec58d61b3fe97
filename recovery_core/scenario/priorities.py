"""The places that must be served."""

from __future__ import annotations

from dataclasses import dataclass

from recovery_core.scenario.validation import check_kinds, check_position


@dataclass(frozen=True)
class PriorityPlace:
    """A place that must be served, such as a hospital or a shelter. It adds nobody to the people.

    Attributes:
        longitude: In degrees.
        latitude: In degrees.
        name: What a commander calls it.
        kind: Such as "hospital"; may be empty.

    Raises:
        InputError: The position is not on Earth.
    """

    longitude: float
    latitude: float
    name: str = ""
    kind: str = ""

    def __post_init__(self) -> None:
        check_kinds(self)
        check_position(self.longitude, self.latitude, f"Priority place {self.name}".strip())
