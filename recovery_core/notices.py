"""Notices and messages that keep their lengths as numbers, so that each front end can word them its own way.

A `Phrase` is a string, in metric units and with the command line's flags, so a program that wants text has it.
It also remembers its parts, from which `worded` writes it in miles or for a screen.

A remedy names its flag in brackets, in a sentence that is whole without them: "Give a smaller area (--area)."
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeVar, get_args

from recovery_core.units import METRES, format_area, format_length

Input = Literal[
    "stations", "outages", "area", "zones", "closures", "people", "priorities", "fleet", "gateways", "terrain",
    "roads", "depots", "sites", "repairs", "measurements", "plan", "",
]  # fmt: skip
_FLAG = re.compile(r" \((--[a-z][a-z-]*)[^()]*\)")
_FIELD = re.compile(r"\{(\w+)\}")
P = TypeVar("P", bound="Phrase")


@dataclass(frozen=True)
class Length:
    """A distance along the ground."""

    metres: float

    def worded(self, *, miles: bool) -> str:
        """Such as "25 m" or "3.11 mi"."""
        return format_length(self.metres, miles=miles)


@dataclass(frozen=True)
class Height:
    """A height, which is in whole metres or feet however great it is."""

    height_m: float

    def worded(self, *, miles: bool) -> str:
        """Such as "2,400 m"."""
        unit = "ft" if miles else "m"
        return f"{round(self.height_m / METRES[unit]):,} {unit}"


@dataclass(frozen=True)
class Area:
    """An extent of ground."""

    km2: float

    def worded(self, *, miles: bool) -> str:
        """Such as "1,653 km²"."""
        return format_area(self.km2, miles=miles)


@dataclass(frozen=True)
class ForTerminal:
    """Words that are of use only on the command line, such as a sentence that ends in a flag."""

    words: str

    def worded(self, *, miles: bool) -> str:
        """The same in any units."""
        return self.words


Part = str | Length | Height | Area | ForTerminal
_QUANTITIES: dict[str, Callable[[float], Part]] = {"metres": Length, "height_m": Height, "km2": Area}


class Phrase(str):
    """Text with quantities in it. Each `{name}` in the template is filled from the value of that name.

    A value is a `Length`, a `Height`, an `Area`, another phrase, an error, or anything else to show as text. An
    f-string, `+` and `str.join` give plain text and lose the quantities: nest phrases, or use `joined`.

    >>> far = Phrase("It is {gap} away. Give an area (--area).", gap=Length(5000))
    >>> far
    'It is 5 km away. Give an area (--area).'
    >>> worded(far, miles=True, flags={})
    'It is 3.11 mi away. Give an area.'
    """

    parts: tuple[Part, ...]

    def __new__(cls, template: str, /, **values: object) -> Phrase:
        """Fill in the template. Braces that name no value stay as they are."""
        return _from_parts(cls, _filled(template, values))

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_parts, (type(self), self.parts), vars(self)


class Notice(Phrase):
    """Something that the planner should know about an input or a plan.

    Attributes:
        kind: A name for what is wrong, such as "far_from_stations", by which code tells notices apart.
        about: The input that it concerns, beside which a screen shows it; empty if that is not known.
    """

    kind: str
    about: Input

    def __new__(cls, kind: str, about: Input, template: str, /, **values: object) -> Notice:
        """Fill in the template, as `Phrase` does."""
        notice = _from_parts(cls, _filled(template, values))
        notice.kind, notice.about = kind, about
        return notice


def joined(texts: Iterable[object], separator: str = " ") -> Phrase:
    """Join texts, phrases, quantities and errors into one phrase, and keep their quantities."""
    parts = [part for text in texts for part in (separator, *_parts_of(text))]
    return _from_parts(Phrase, parts[1:])


def listed(items: Iterable[object], most: int = 8) -> str:
    """Join items for a sentence: "4, 9 and 12", or the first few and a count of the rest."""
    every = list(items)
    words = [str(item) for item in every[:most]]
    if len(every) > most:
        words.append(f"{len(every) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """Such as "1 trailer" or "3,000 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def capitalised(words: str) -> str:
    """With a capital first letter. Unlike `str.capitalize`, it leaves the names within as they were typed."""
    return words[:1].upper() + words[1:]


def first_few(names: Sequence[str], most: int = 5) -> str:
    """Some names for a notice, which trail off if there are many."""
    return ", ".join(names[:most]) + ", …" * (len(names) > most)


def concerning(about: Input, notices: Iterable[str]) -> tuple[Notice, ...]:
    """Notices as being about one input, for those raised by code that cannot know which input it reads."""
    return tuple(Notice(getattr(notice, "kind", ""), about, notice) for notice in notices)


def subject(notice: str) -> Input:
    """The input that a notice concerns; empty for plain text, such as an earlier release stored."""
    return notice.about if isinstance(notice, Notice) else ""


def worded(text: str | Exception, *, miles: bool = False, flags: Mapping[str, str] | None = None) -> str:
    """Write a notice, a phrase, an error's message or plain text for one front end.

    Args:
        text: What to write.
        miles: Use miles and feet.
        flags: For a front end with no command line, what to put in the brackets in place of each flag. The
            brackets of any other flag are left out. None keeps the flags.
    """
    if flags is None:
        return _written(_parts_of(text), miles=miles)
    words = _written((part for part in _parts_of(text) if not isinstance(part, ForTerminal)), miles=miles)
    return _FLAG.sub(lambda flag: f" ({flags[flag[1]]})" if flag[1] in flags else "", words)


def notice_json(notice: Notice) -> dict[str, Any]:
    """A notice as values that JSON can hold."""
    parts = [part if isinstance(part, str) else asdict(part) for part in notice.parts]
    return {"kind": notice.kind, "about": notice.about, "parts": parts}


def notice_from_json(stored: Mapping[str, Any]) -> Notice:
    """Undo `notice_json`.

    Raises:
        LookupError, TypeError, ValueError: It is not a stored notice.
    """
    if not isinstance(stored["kind"], str) or stored["about"] not in get_args(Input):
        raise ValueError(stored)
    parts: list[Part] = []
    for part in stored["parts"]:
        if isinstance(part, str):
            parts.append(part)
        elif "words" in part:
            parts.append(ForTerminal(str(part["words"])))
        else:
            ((key, amount),) = dict(part).items()
            parts.append(_QUANTITIES[key](float(amount)))
    return Notice(stored["kind"], stored["about"], joined(parts, ""))


def _parts_of(value: object) -> tuple[Part, ...]:
    if isinstance(value, Exception):
        value = str(value)
    if isinstance(value, Phrase):
        return value.parts
    if isinstance(value, Length | Height | Area | ForTerminal):
        return (value,)
    return (str(value),)


def _filled(template: str, values: Mapping[str, object]) -> list[Part]:
    if not values:
        return list(_parts_of(template))
    parts: list[Part] = []
    for index, piece in enumerate(_FIELD.split(template)):
        is_field = index % 2 == 1
        parts += _parts_of(values.get(piece, f"{{{piece}}}") if is_field else piece)
    return parts


def _from_parts(kind: type[P], parts: Iterable[Part]) -> P:
    kept = tuple(part for part in parts if part != "")
    phrase = str.__new__(kind, _written(kept, miles=False))
    phrase.parts = kept
    return phrase


def _written(parts: Iterable[Part], *, miles: bool) -> str:
    return "".join(part if isinstance(part, str) else part.worded(miles=miles) for part in parts)
