"""Reads and writes incident files."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import Any

from recovery_core.errors import InputError
from recovery_core.exports.atomic import write_atomically
from recovery_core.incident.decoding import Decoder, reading_part
from recovery_core.incident.encoding import SetAside, json_bytes, record_json
from recovery_core.incident.migrations import VERSION, incident_from
from recovery_core.incident.parts import Parts
from recovery_core.incident.record import Incident
from recovery_core.incident.salvage import leave_out_lost

SUFFIX = ".incident"
FORMAT = "trailer-plan incident"
# Holds the largest inventory (2 million rows), shapes (5 million vertices) or terrain that the readers accept.
MAX_MEGABYTES = 500

_HEAD_BYTES = 4096
_REMEDY = "The file was left as it is. Open another copy, or download the incident again."


def encode_incident(incident: Incident) -> bytes:
    """The content of a file that holds the whole incident, with its terrain, roads and people.

    Raises:
        InputError: It would be over `MAX_MEGABYTES`.
    """
    return encode(incident, 0, None)


def encode(incident: Incident, revision: int, set_aside: SetAside | None) -> bytes:
    """A file's content. The format, version, revision and name come first, so that they can be read alone."""
    head = {"format": FORMAT, "version": VERSION, "revision": revision, "name": incident.name}
    stored = head | record_json(incident, set_aside)
    stored["scenario"] = stored.pop("scenario")
    try:
        data = json_bytes(stored)
    except ValueError as error:
        raise InputError("The incident has an infinite number in it, such as a time limit. Remove it.") from error
    _check_size(len(data), "The incident")
    return data


def save_incident(incident: Incident, path: str | os.PathLike[str]) -> None:
    """Write one file that holds the whole incident. If that fails, any earlier file stays as it was.

    Args:
        incident: What to save.
        path: Where; by custom it ends in `.incident`.

    Raises:
        InputError: The file cannot be written, or would be over 500 MB.
    """
    try:
        write_atomically(Path(path), encode_incident(incident))
    except OSError as error:
        raise unwritable(path, error) from error


def unwritable(path: str | os.PathLike[str], error: OSError) -> InputError:
    """The error for an incident that could not be saved."""
    return InputError(
        f"{path} cannot be written: {error.strerror}. Check that its folder exists, may be written and has room."
    )


def load_incident(path: str | os.PathLike[str], *, salvage: bool = False) -> Incident:
    """Read an incident file of this or any earlier release.

    Args:
        path: A file that was saved or downloaded, or one in the dashboard's own folder.
        salvage: If a file that the dashboard keeps beside it is lost, open the rest. `missing` then says what.

    Returns:
        The incident.

    Raises:
        InputError: The file is missing, damaged, too large or from a newer release.
    """
    return load(Path(path), Parts(Path(path)), salvage=salvage)


def load(path: Path, parts: Parts, *, salvage: bool) -> Incident:
    """Read a file whose large records may be among `parts`."""
    try:
        _check_size(path.stat().st_size, path.name)
        return _decode(path.read_bytes(), path.name, Decoder(parts.fetch), parts if salvage else None)
    except OSError as error:
        raise InputError(
            f"{error.filename or path} cannot be read: {error.strerror}. Check the file's name and folder."
        ) from error


def decode_incident(data: bytes, label: str) -> Incident:
    """Read the content of an incident file, which `label` names in messages. It raises as `load_incident` does."""
    return _decode(data, label, Decoder())


def _decode(data: bytes, label: str, decoder: Decoder, salvaged: Parts | None = None) -> Incident:
    _check_size(len(data), label)
    stored = _parsed(data, label)
    version = stored.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"{label} was saved by a newer Trailer Plan (format {version}; this one opens up to {VERSION}). "
            "The file was left as it is. Update Trailer Plan to open it."
        )
    try:
        with reading_part("version"):
            if type(version) is not int or version < 1:
                raise ValueError(version)
        content = {key: value for key, value in stored.items() if key not in ("format", "version", "revision")}
        if salvaged and version > 1:
            with reading_part("scenario"):
                _held = leave_out_lost(content, salvaged)
        return incident_from(content, version, decoder)
    except InputError as error:
        raise InputError(f"{label} is damaged. {error} {_REMEDY}") from error


def _parsed(data: bytes, label: str) -> dict[str, Any]:
    try:
        stored = json.loads(data)
    except (ValueError, RecursionError) as error:
        place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{label} is damaged or cut short{place}, or is not an incident file. {_REMEDY}") from error
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError(f"{label} is not an incident file. Choose a {SUFFIX} file that the dashboard saved.")
    return stored


def _check_size(size: int, label: str) -> None:
    if size > MAX_MEGABYTES * 1e6:
        raise InputError(
            f"{label} is {size / 1e6:,.0f} MB, and an incident file holds at most {MAX_MEGABYTES} MB. "
            "Use a smaller inventory, simpler shapes or coarser terrain."
        )


def _head(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError:
        return b""


def is_incident(path: str | os.PathLike[str]) -> bool:
    """Whether a file claims to be an incident, by its suffix or its first bytes. It may still be damaged."""
    if Path(path).suffix.lower() == SUFFIX:
        return True
    return Path(path).is_file() and re.search(rf'"format"\s*:\s*"{FORMAT}"'.encode(), _head(path)) is not None


def incident_name(path: str | os.PathLike[str]) -> str:
    """An incident's name, without reading the whole file; empty if it cannot be told."""
    found = re.search(rb'"name"\s*:\s*("(?:[^"\\]|\\.)*")', _head(path))
    try:
        return json.loads(found[1]) if found else ""
    except ValueError:
        return ""


def revision_of(path: Path) -> int:
    """How many times a store has saved a file, without reading it whole; 0 if none has."""
    found = re.search(rb'"revision"\s*:\s*([0-9]{1,18})', _head(path))
    return int(found[1]) if found else 0
