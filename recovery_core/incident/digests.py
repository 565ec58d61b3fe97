"""Digests of records, derived from their fields so that none can be forgotten.

A field at its default adds nothing, so a release that adds a field leaves every stored plan up to date. Stored plans
hold these digests: to change how they are made, or to rename a field, takes a new format version and a migration.
"""

from __future__ import annotations

import hashlib
import json
import weakref
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, Field, fields, is_dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.plan import Options
from recovery_core.scenario import (
    BarredLink,
    Depot,
    Gateway,
    People,
    PriorityPlace,
    Roads,
    Scenario,
    Stations,
    Terrain,
    Zone,
)

# Fields that only name things. A change to one leaves a plan up to date.
LABELS: dict[type, set[str]] = {
    Stations: {"ids", "names", "other_ids", "other_rows", "operators"},
    Zone: {"name"},
    Depot: {"name"},
    Gateway: {"name"},
    BarredLink: {"name"},
    People: {"names"},
    PriorityPlace: {"name", "kind"},
    Terrain: {"name"},
    Roads: {"name", "facilities"},
}
# Version 2 digested these even when they were blank throughout, and stored plans and parts hold those digests.
_DIGESTED_WHEN_BLANK = {"operators", "structures", "place_names", "other_ids"}
_BLOCK = 2**20
# Records are frozen and the large ones seldom change, so each is digested once for as long as it lives.
_known: dict[tuple[int, bool], bytes] = {}


def scenario_digest(scenario: Scenario) -> str:
    """Digest all that bears on coverage, so names are left out. It is the same after saving and opening."""
    return _digest(scenario, labels=False).hex()[:32]


def inputs_digest(scenario: Scenario, options: Options) -> str:
    """Digest all that bears on a plan."""
    return _digest((scenario, options), labels=False).hex()[:32]


def content_digest(value: object) -> str:
    """Digest a record, or a tuple of them, with every name and id in it."""
    return _digest(value, labels=True).hex()[:32]


def _digest(value: Any, *, labels: bool) -> bytes:
    if not is_dataclass(value):
        return _hash(_pieces(value, labels))
    key = id(value), labels
    if key not in _known:
        _known[key] = _hash(_field_pieces(value, labels))
        weakref.finalize(value, _known.pop, key, None)
    return _known[key]


def _hash(pieces: Iterable[bytes]) -> bytes:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    return digest.digest()


def _field_pieces(record: Any, labels: bool) -> Iterator[bytes]:
    left_out = set() if labels else next((names for kind, names in LABELS.items() if isinstance(record, kind)), set())
    for field in sorted(fields(record), key=lambda field: field.name):
        value = getattr(record, field.name)
        if field.name not in left_out and not _at_default(field, value):
            yield field.name.encode()
            yield _digest(value, labels=labels)


def _at_default(field: Field[Any], value: Any) -> bool:
    default = field.default if field.default_factory is MISSING else field.default_factory()
    if default is MISSING:
        return False
    if isinstance(value, np.ndarray):
        # A column that is left out is filled with NaN, or with False.
        return not value.size or bool(np.isnan(value).all() if value.dtype.kind == "f" else not value.any())
    if isinstance(value, tuple) and default == () and field.name not in _DIGESTED_WHEN_BLANK:
        # Likewise with "", or with an empty tuple or set.
        return all(item in ("", (), frozenset()) for item in value)
    return bool(value == default)


def _pieces(value: Any, labels: bool) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        yield str(value.shape).encode()
        yield from _array_pieces(value.ravel())
    elif isinstance(value, shapely.Geometry):
        yield from _array_pieces(np.array([value], dtype=object))
    elif isinstance(value, frozenset):
        yield json.dumps(sorted(value)).encode()
    elif isinstance(value, tuple | list) and value and not isinstance(value[0], str | int):
        yield from (_digest(item, labels=labels) for item in value)
    else:
        # 3000 and 3000.0 are one radius.
        yield json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value).encode()


def _array_pieces(values: NDArray[Any]) -> Iterator[bytes]:
    for start in range(0, len(values), _BLOCK):
        block = values[start : start + _BLOCK]
        if block.dtype == object:
            yield b"".join(shapely.to_wkb(block, output_dimension=2, byte_order=1))
            continue
        if block.dtype.kind == "f":
            # NaN has many bit patterns, and a file keeps only one.
            block = np.where(np.isnan(block), block.dtype.type("nan"), block)
        yield block.astype(block.dtype.newbyteorder("<"), copy=False).tobytes()
