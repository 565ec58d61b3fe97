"""The choices that a planner can make about a file, and the error that asks for one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from recovery_core.errors import InputError
from recovery_core.units import METRES

ZoneRole = Literal["area", "outage", "forbidden", "allowed"]
Topic = Literal["layer", "crs", "columns", "status", "radius_unit", "filter"]
COLUMN_ROLES = ("id", "name", "longitude", "latitude", "position", "status", "radius", "weight")
Meaning = Literal["up", "down", "skip"]
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Corrections to what a reader would work out alone.

    Attributes:
        crs: The coordinate system of a file that names none, such as "EPSG:2154".
        force_crs: Use `crs` even if the file names another.
        layer: The sheet, layer or archive member to read.
        encoding: The code page of text that has no byte-order mark.
        columns: For a role in `COLUMN_ROLES`, the column that plays it; "" for none. `position` is one column
            with both coordinates. Eastings are `longitude`, and northings `latitude`.
        swap: Exchange the two coordinates.
        status_words: What each status word means. "skip" leaves its rows out.
        radius_unit: m, km, mi or ft, for radii that name no unit.
        where: Keep only rows that hold, in each of these columns, one of its values.
    """

    crs: str | None = None
    force_crs: bool = False
    layer: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    swap: bool = False
    status_words: Mapping[str, Meaning] = field(default_factory=dict)
    radius_unit: str | None = None
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for role in self.columns:
            if role not in COLUMN_ROLES:
                raise InputError(f"There is no column role {role!r}. Choose one of {', '.join(COLUMN_ROLES)}.")
        for word, meaning in self.status_words.items():
            if meaning not in MEANINGS:
                raise InputError(f"The status {word!r} cannot mean {meaning!r}. Choose up, down or skip.")
        if self.radius_unit is not None and self.radius_unit not in METRES:
            raise InputError(f"There is no unit {self.radius_unit!r}. Choose one of {', '.join(METRES)}.")


NO_CHOICES = ReadOptions()


class DoubtError(InputError):
    """A file that can be read once the planner makes one choice.

    Attributes:
        problem: The message without the command line's remedy, for a screen that offers the choice itself.
        remedy: What to do, as the start of a sentence that `flag` ends.
        flag: The flag and its value, such as "--crs EPSG:2154".
        topic: Which choice is wanted.
        choices: The layers, columns or status words in question.
    """

    def __init__(self, problem: str, remedy: str, flag: str, topic: Topic, choices: Sequence[str] = ()) -> None:
        super().__init__(f"{problem} {remedy} {flag}.")
        self.problem = problem
        self.remedy = remedy
        self.flag = flag
        self.topic = topic
        self.choices = tuple(choices)
