"""Checks and copies for what callers put into the frozen types."""

from __future__ import annotations

import numbers
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
import shapely
from numpy.typing import DTypeLike, NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Height, Length, Phrase

T = TypeVar("T")

# Twice the longest range of any terrestrial cell, so only a wrong unit exceeds it.
MAX_RADIUS_M = 500_000.0
# The heights above ground for which ITU-R P.1812 holds.
LOWEST_MAST_M = 1.0
HIGHEST_MAST_M = 3000.0
# A shape that crosses the 180th meridian may continue past it.
FARTHEST_LONGITUDE = 540
# Unicode's embeddings, overrides and isolates. Arabic and Hebrew run from right to left without them.
_OVERRIDES = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_NAMING_FIELDS = {"name", "names", "id", "ids", "other_ids", "fed_by", "trailer_type", "kind", "operators"}
_KIND_WORDS: dict[type, str] = {
    float: "a number",
    int: "a whole number",
    bool: "True or False",
    str: "text",
    frozenset: "a set",
    np.ndarray: "an array",
}


def assign(record: object, **values: object) -> None:
    """Set fields of a frozen record while it is being made."""
    for name, value in values.items():
        object.__setattr__(record, name, value)


def unwrap_numpy(record: object) -> None:
    """Make a frozen record's NumPy scalars plain, as files cannot hold them and callers often take them from arrays."""
    assign(record, **{name: value.item() for name, value in vars(record).items() if isinstance(value, np.generic)})


def without_overrides(text: str) -> str:
    """Text without the unseen marks that force a direction. Left open, one reverses the figures that follow it."""
    if text.isascii():
        return text
    for mark in _OVERRIDES:
        text = text.replace(mark, "")
    return text


def drop_overrides(record: object) -> None:
    """Apply `without_overrides` to a frozen record's names and ids, which are set among figures wherever they show."""
    for field in _NAMING_FIELDS & vars(record).keys():
        value = getattr(record, field)
        if isinstance(value, str):
            assign(record, **{field: without_overrides(value)})
        elif isinstance(value, tuple | list):
            # One look through them all is quick, even for a million. Ids may also be given as numbers.
            with suppress(TypeError):
                if len(without_overrides(whole := "".join(value))) < len(whole):
                    assign(record, **{field: tuple(map(without_overrides, value))})


def check_kinds(record: object) -> None:
    """Unwrap a frozen record's NumPy scalars, and refuse a value that is not of the kind that its field declares.

    A tuple or a set may be given as any collection, whose items the record itself checks.
    """
    unwrap_numpy(record)
    drop_overrides(record)
    record_type: type = type(record)
    for name, kinds in _declared_kinds(record_type).items():
        value = getattr(record, name)
        if not any(_is_of(value, kind) for kind in kinds):
            wanted = _KIND_WORDS.get(kinds[0], f"a {kinds[0].__name__}")
            raise InputError(
                f"{type(record).__name__}.{name} is {_described(value)}. Give {wanted}{_hint(name, value, kinds[0])}."
            )


@cache
def _declared_kinds(record_type: type) -> dict[str, tuple[type, ...]]:
    found = {}
    for name, hint in get_type_hints(record_type).items():
        choices = get_args(hint) if isinstance(hint, UnionType) else (hint,)
        kinds = tuple(get_origin(choice) or choice for choice in choices)
        if all(isinstance(kind, type) for kind in kinds):
            found[name] = kinds
    return found


def _is_of(value: object, kind: type) -> bool:
    if kind in (tuple, frozenset, np.ndarray):
        return isinstance(value, Iterable) and not isinstance(value, str | bytes)
    if kind is float:
        return isinstance(value, numbers.Real) and not isinstance(value, bool)
    if kind is bool:
        return isinstance(value, int) and value in (0, 1)
    return isinstance(value, kind)


def _described(value: object) -> str:
    if isinstance(value, str | numbers.Number | NoneType):
        return reprlib.repr(value)
    return f"a {type(value).__name__}"


def _hint(name: str, value: object, kind: type) -> str:
    """How to get the right kind from a value that is nearly right."""
    if hasattr(value, "notices") and hasattr(value, name):
        return f": the reading's .{name}"
    return " of metres" if kind is float and name.endswith("_m") else ""


def frozen_array(values: Any, label: str, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """A read-only copy of some numbers. `label` names them in an error."""
    try:
        copy = np.array(values, dtype=dtype, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{label} cannot be read as an array of numbers ({error}). Give only numbers.") from error
    copy.flags.writeable = False
    return copy


def frozen_flags(values: Any, label: str) -> NDArray[np.bool_]:
    """A read-only copy of True and False, which may be given as 1 and 0. Anything else could be read either way."""
    given = np.asarray(values)
    if given.dtype != bool:
        for row, value in enumerate(given.ravel().tolist()):
            if not isinstance(value, numbers.Real | np.bool_) or value not in (0, 1):
                raise InputError(f"{label} has {value!r} in row {row}. Give only True and False, or 1 and 0.")
    return frozen_array(given, label, bool)


def frozen_rows(values: Iterable[Any], count: int, label: str) -> tuple[int, ...]:
    """Row numbers of a table with `count` rows, as plain integers."""
    rows = tuple(values)
    for row in rows:
        if isinstance(row, bool) or not isinstance(row, int | np.integer) or not 0 <= row < count:
            raise InputError(f"{label} is not in the inventory: {row!r}. Use rows 0 to {count - 1}.")
    return tuple(map(int, rows))


def frozen_records(values: Iterable[T], kind: type[T], label: str) -> tuple[T, ...]:
    """A tuple of records, all of one kind."""
    records = tuple(values) if isinstance(values, Iterable) else None
    if records is None or not all(isinstance(record, kind) for record in records):
        raise InputError(f"{label} is not a sequence of {kind.__name__}. Give a tuple, as in ({kind.__name__}(...),).")
    return records


def check_position(longitude: float, latitude: float, owner: str) -> None:
    """Refuse a position that is not on Earth."""
    if not (abs(longitude) <= 180 and abs(latitude) <= 90):
        raise InputError(
            f"{owner} is at longitude {longitude:g}, latitude {latitude:g}. "
            "Give degrees: longitude from -180 to 180, latitude from -90 to 90."
        )


def check_shapes(shapes: Any, owner: str) -> None:
    """Refuse one shape, or an array of them, unless all are shapely geometries in degrees."""
    if not np.all(shapely.is_geometry(shapes)):
        raise InputError(f"{owner} has no shape. Give a shapely geometry, in degrees of longitude and latitude.")
    lonlat = shapely.get_coordinates(shapes)
    on_earth = np.abs(lonlat) <= (FARTHEST_LONGITUDE, 90)
    if not on_earth.all():
        longitude, latitude = lonlat[np.argmin(on_earth.all(axis=1))]
        check_position(longitude, latitude, f"A corner of {owner[0].lower()}{owner[1:]}")


def refused_length(label: str, metres: float, remedy: str, **limits: object) -> InputError:
    """The error for a length that cannot be used. The remedy is the template of a `Phrase`, filled from `limits`."""
    template = "The {label} is {sign}{length}. " + remedy
    return InputError(
        Phrase(template, label=label, sign="-" if metres < 0 else "", length=Length(abs(metres)), **limits)
    )


def check_radius(radius_m: float, label: str) -> None:
    """Refuse a radius that no mast has."""
    if not 0 < radius_m <= MAX_RADIUS_M:
        remedy = "Give a length above zero and at most {most}, such as {usual}."
        raise refused_length(label, radius_m, remedy, most=Length(MAX_RADIUS_M), usual=Length(3000))


def check_distance(distance_m: float, label: str) -> None:
    """Refuse a buffer or a margin that is negative or absurdly wide."""
    if not 0 <= distance_m <= MAX_RADIUS_M:
        raise refused_length(label, distance_m, "Give a length from zero to {most}.", most=Length(MAX_RADIUS_M))


def check_count(value: int | None, label: str, least: int = 0) -> None:
    """Refuse a count that is not a whole number, or is too small. None is no count."""
    if value is not None and (type(value) is not int or value < least):
        raise InputError(f"The {label} is {value!r}. Give a whole number of {least or 'zero'} or more.")


def check_capacity(people: float | None, label: str) -> None:
    """Refuse a capacity that serves nobody. None is no limit."""
    if people is not None and not 0 < people < np.inf:
        raise InputError(f"The {label} is {people:g}. Give a number of people above zero, or none for no limit.")


def check_height(height_m: float | None, label: str) -> None:
    """Refuse a mast height outside the range of the path-loss model. None is no height."""
    if height_m is not None and not LOWEST_MAST_M <= height_m <= HIGHEST_MAST_M:
        remedy = "Give its height above the ground, from {least} to {most}."
        raise refused_length(label, height_m, remedy, least=Length(LOWEST_MAST_M), most=Height(HIGHEST_MAST_M))
