"""What an incident keeps for the planner beside its job. None of it bears on a plan."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Mark:
    """The planner's word on the station at a position.

    Attributes:
        field: One of the scenario's marks, such as "marked_down", or a column of the stations, such as "causes".
        text: What was entered in that column.
    """

    longitude: float
    latitude: float
    field: str
    text: str = ""


@dataclass(frozen=True, kw_only=True)
class Aside:
    """What the planner entered, and the job has no place for just now.

    Attributes:
        trailers: The number at hand, while the plan is for a target.
        target: The last target, while the plan is for a number of trailers.
        marks: Those of stations that the inventory now leaves out, and every change to a station's columns.
        inventory_digest: Of the stations as they were read, if the planner has since changed their columns.
    """

    trailers: int | None = None
    target: float | None = None
    marks: tuple[Mark, ...] = ()
    inventory_digest: str = ""


@dataclass(frozen=True)
class ZoneNotices:
    """Doubts about a file of zones. They hold while the job has one of its `shapes`, each a checksum."""

    role: str
    shapes: frozenset[int]
    notices: tuple[str, ...]
