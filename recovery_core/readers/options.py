"""The choices that a planner can make about a file, and the error that asks for one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from recovery_core.errors import InputError
from recovery_core.notices import ForTerminal, joined
from recovery_core.scenario import CAUSES
from recovery_core.units import METRES

ZoneRole = Literal["area", "outage", "forbidden", "allowed", "no_parking", "closed"]
Topic = Literal["layer", "crs", "columns", "status", "cause", "radius_unit", "height_unit", "filter"]
COLUMN_ROLES = (
    *("id", "name", "longitude", "latitude", "position", "status", "radius", "weight"),
    *("height", "operator", "cause", "fed_by", "hours_left"),
    *("type", "count", "rated_height", "link_range", "satellite", "capacity"),
    *("level", "technology"),
)
Meaning = Literal["up", "down", "skip"]
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Corrections to what a reader would work out alone.

    Attributes:
        crs: The coordinate system of a file that names none, such as "EPSG:2154".
        force_crs: Use `crs` even if the file names another.
        layer: The sheet, layer or archive member to read, or a sequence of several to read together.
        encoding: The code page of text that has no byte-order mark.
        columns: For a role in `COLUMN_ROLES`, the column that plays it; "" for none. `position` is one column
            with both coordinates. Eastings are `longitude`, and northings `latitude`. `weight` counts people,
            `height` is a mast's above the ground, and those from `type` on are a fleet's.
        swap: Exchange the two coordinates.
        status_words: What each status word means. "skip" leaves its rows out. The word "" is a blank cell, and
            "date" stands for every date or time.
        cause_words: What each cause means: "power", "backhaul", "damage", several joined by "+", or "unknown".
        radius_unit: m, km, mi or ft, for radii that name no unit.
        where: Keep only rows that hold, in each of these columns, one of its values.

    Raises:
        InputError: A role, a meaning, a cause or the unit is not one of those above.
    """

    crs: str | None = None
    force_crs: bool = False
    layer: str | Sequence[str] | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    swap: bool = False
    status_words: Mapping[str, Meaning] = field(default_factory=dict)
    cause_words: Mapping[str, str] = field(default_factory=dict)
    radius_unit: str | None = None
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for role in self.columns:
            if role not in COLUMN_ROLES:
                raise InputError(f"There is no column role {role!r}. Choose one of {', '.join(COLUMN_ROLES)}.")
        for word, meaning in self.status_words.items():
            if meaning not in MEANINGS:
                raise InputError(f"The status {word!r} cannot mean {meaning!r}. Choose up, down or skip.")
        for word, causes in self.cause_words.items():
            if not {cause.strip() for cause in causes.split("+")} <= {*CAUSES, "unknown"}:
                raise InputError(
                    f"The cause {word!r} cannot mean {causes!r}. Choose {', '.join(CAUSES)} or unknown, or join "
                    "several with +."
                )
        if self.radius_unit is not None and self.radius_unit not in METRES:
            raise InputError(f"There is no unit {self.radius_unit!r}. Choose one of {', '.join(METRES)}.")
        if not isinstance(self.layer, str):
            object.__setattr__(self, "layer", tuple(dict.fromkeys(self.layer or ())) or None)

    @property
    def layers(self) -> tuple[str, ...]:
        """The layers that were named: none, one or several."""
        return (self.layer,) if isinstance(self.layer, str) else tuple(self.layer or ())

    def with_columns(self, **columns: str) -> ReadOptions:
        """These options, with more roles given to columns."""
        return replace(self, columns={**self.columns, **columns})


NO_CHOICES = ReadOptions()


@dataclass(frozen=True)
class Answer:
    """One way to settle a doubt.

    Attributes:
        label: What the planner chooses, such as 'Column "Outage"'.
        options: All the options to read the file with then, the earlier choices included.
        sample: A few of the file's own values that this answer rests on.
        outcome: What it leads to, such as "2 of 4 down"; empty if that is not known yet.
    """

    label: str
    options: ReadOptions
    sample: tuple[str, ...] = ()
    outcome: str = ""


@dataclass(frozen=True)
class Question:
    """A doubt as a screen puts it.

    Attributes:
        text: One short question.
        answers: What may be chosen. None is a default. Empty where the answer is free, as a coordinate system is.
        column: The column that the question is about, if it is about one.
    """

    text: str
    answers: tuple[Answer, ...] = ()
    column: str = ""


_QUESTIONS: Mapping[Topic, str] = {
    "layer": "Which sheets or layers should be read?",
    "crs": "Which coordinate system is the file in?",
    "columns": "Which columns should be read?",
    "status": "What does each status mean?",
    "cause": "What does each cause mean?",
    "radius_unit": "Which unit is the radius in?",
    "height_unit": "Which unit are the heights in?",
    "filter": "Which rows should be kept?",
}


class DoubtError(InputError):
    """A file that can be read once the planner makes one choice.

    Attributes:
        problem: The message without the command line's remedy, for a screen that offers the choice itself.
        remedy: What to do, as the start of a sentence that `flag` ends.
        flag: The flag with a placeholder for its value, such as "--crs EPSG:CODE". It is never a guess.
        topic: Which choice is wanted.
        choices: The layers, columns or status words in question. Each status word needs a meaning of its own.
        question: The same doubt, with the answers that can be offered.
    """

    def __init__(self, problem: str, remedy: str, flag: str, topic: Topic, choices: Sequence[str] = ()) -> None:
        super().__init__(joined([problem, ForTerminal(f" {remedy} {flag}.")], ""))
        self.problem = problem
        self.remedy = remedy
        self.flag = flag
        self.topic = topic
        self.choices = tuple(choices)
        self.question = Question(_QUESTIONS[topic])

    def asking(self, text: str, answers: Sequence[Answer] = (), column: str = "") -> DoubtError:
        """This error, with its question put in full. Without `text` the topic's own question stays."""
        self.question = Question(text or self.question.text, tuple(answers), column)
        return self
