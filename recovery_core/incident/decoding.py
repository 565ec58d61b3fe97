"""Records from JSON, field by field, with each value checked against its field's annotation."""

from __future__ import annotations

import json
import math
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import MISSING, fields, is_dataclass
from functools import lru_cache
from types import UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.incident.arrays import ArrayReader
from recovery_core.notices import notice_from_json

T = TypeVar("T")
# Given the name of a part that is stored apart, and the type of its record, that record.
Fetch = Callable[[str, type], Any]

_MALFORMED = (
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
    OverflowError,
    RecursionError,
    zlib.error,
    shapely.GEOSException,
)


@contextmanager
def reading_part(key: str) -> Iterator[None]:
    """Turn any failure to read a value into an error that names its key."""
    try:
        yield
    except InputError:
        raise
    except _MALFORMED as error:
        raise InputError(f'Its "{key}" part is missing or malformed.') from error


class Decoder:
    """Reads the records of one file."""

    def __init__(self, fetch: Fetch | None = None) -> None:
        self._fetch = fetch
        self._arrays = ArrayReader()

    def record(self, kind: type[T], stored: dict[str, Any]) -> T:
        """Undo `record_json`. A field that the file lacks takes its default, as it was added since the file was saved.

        Raises:
            InputError: A value is missing, of the wrong type or refused by the record, or a key is not known.
        """
        hints, required = _layout(cast("Any", kind))
        for key in stored.keys() - hints.keys():
            raise InputError(f"It has a part {json.dumps(key[:40])} that this release of Trailer Plan does not know.")
        values = {}
        for key in hints:
            if key in stored or key in required:
                with reading_part(key):
                    values[key] = self._value(hints[key], stored[key])
        return kind(**values)

    def _value(self, hint: Any, stored: Any) -> Any:
        origin = get_origin(hint)
        arguments = get_args(hint)
        if origin in (UnionType, Union):
            return None if stored is None else self._value(arguments[0], stored)
        if origin in (tuple, frozenset):
            return origin(self._items(arguments[0], _typed(stored, list)))
        if origin is Literal:
            return arguments[arguments.index(stored)]
        if origin is not None:
            return self._arrays.read(_typed(stored, dict), _dtype(hint))
        if isinstance(hint, type) and issubclass(hint, shapely.Geometry):
            return shapely.from_geojson(json.dumps(_typed(stored, dict), allow_nan=False))
        if isinstance(hint, type) and is_dataclass(hint):
            return self._part(stored["part"], hint) if "part" in _typed(stored, dict) else self.record(hint, stored)
        if hint is str and type(stored) is dict:
            return notice_from_json(stored)
        return _number(stored) if hint is float else _typed(stored, hint)

    def _items(self, hint: Any, stored: list[Any]) -> list[Any]:
        if hint in (str, int) and set(map(type, stored)) <= {hint}:
            return stored
        return [self._value(hint, item) for item in stored]

    def _part(self, name: Any, kind: type) -> Any:
        if self._fetch is None:
            raise InputError("It was copied out of the dashboard's own folder, without the files that go with it.")
        return self._fetch(_typed(name, str), kind)


@lru_cache
def _layout(kind: Any) -> tuple[dict[str, Any], set[str]]:
    """A record's annotations, and the fields that have no default."""
    required = {field.name for field in fields(kind) if field.default is field.default_factory is MISSING}
    return get_type_hints(kind), required


def _dtype(hint: Any) -> np.dtype[Any]:
    """The type of an `NDArray`'s items, which NumPy's releases nest to different depths."""
    while arguments := get_args(hint):
        hint = arguments[-1]
    return np.dtype(hint)


def _typed(value: Any, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise TypeError(value)
    return value


def _number(value: Any) -> float:
    if not math.isfinite(_typed(value, int, float)):
        raise ValueError(value)
    return float(value)
