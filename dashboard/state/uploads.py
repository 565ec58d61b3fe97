"""Uploaded files that are kept to be read again: when the job grows, or for other operators.

An incident holds only the part of them that it needed. Files that came together make one *batch*, a folder. A batch
notes the digest of each record that it gave, so the right files are found after an undo or a restart.
"""

from __future__ import annotations

import json
import os
import shutil
import time
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any, Literal, get_args

from dashboard.state import edits
from recovery_core.errors import InputError
from recovery_core.exports.atomic import write_atomically
from recovery_core.home import home
from recovery_core.incident import Incident, content_digest

# Each is the field of the scenario that its files give.
Kind = Literal["stations", "terrain", "roads"]
# In place of a digest: the files are good, but lack ground, and wait for others to join them.
_WAITING = "waiting"


def file_name(uploaded_as: str) -> str:
    """A name that is safe on disk, from one that a browser sent. That may hold a path of either kind."""
    return PureWindowsPath(uploaded_as.replace("\0", "")).name.strip(".") or "upload"


@dataclass(frozen=True)
class Batch:
    """Files that were uploaded together."""

    folder: Path

    @property
    def files(self) -> Path:
        """The folder that holds them, and nothing else. Readers begin their messages with its name."""
        return self.folder / "The upload"

    @property
    def names(self) -> list[str]:
        """Their names."""
        return sorted(path.name for path in self.files.glob("*"))

    @property
    def answers(self) -> dict[str, str]:
        """What the planner said that the files do not, such as their `crs`."""
        return self._read("answers.json") or {}

    def answer(self, **answers: str) -> None:
        """Record more of `answers`. Raises InputError if they cannot be written."""
        self._write("answers.json", self.answers | answers)

    @property
    def gave(self) -> dict[str, Any] | None:
        """How the files were read, by the digest of what that gave. None if an earlier release kept them."""
        return self._read("gave.json")

    def note(self, gave: Mapping[str, Any]) -> None:
        """Replace `gave`. Raises InputError if it cannot be written."""
        self._write("gave.json", gave)

    def wait(self) -> None:
        """Keep the files until others join them."""
        self.note({_WAITING: {}})

    def remove(self) -> None:
        """Delete the files."""
        shutil.rmtree(self.folder, ignore_errors=True)

    def _read(self, name: str) -> dict[str, Any] | None:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((self.folder / name).read_bytes()))
        return None

    def _write(self, name: str, content: Mapping[str, Any]) -> None:
        try:
            write_atomically(self.folder / name, json.dumps(content).encode())
        except OSError as error:
            raise _unwritable(self.folder, error) from error


class Uploads:
    """One incident's batches."""

    def __init__(self, incident_id: str) -> None:
        self._folder = home() / "uploads" / incident_id

    def add(self, kind: Kind, files: Mapping[str, bytes | memoryview]) -> Batch:
        """Keep some files, by their names. Raises InputError if they cannot be written."""
        batch = Batch(self._folder / kind / f"{time.time_ns():020}")
        try:
            self._folder.parent.mkdir(mode=0o700, exist_ok=True)
            batch.files.mkdir(parents=True)
            batch.note({})
            for name, data in files.items():
                (batch.files / file_name(name)).write_bytes(data)
        except OSError as error:
            batch.remove()
            raise _unwritable(self._folder, error) from error
        return batch

    def batches(self, kind: Kind) -> list[Batch]:
        """Newest first."""
        return [Batch(folder) for folder in sorted((self._folder / kind).glob("*"), reverse=True)]

    def behind(self, kind: Kind, incident: Incident) -> list[Batch]:
        """Those that gave an incident its stations, terrain or roads."""
        return [batch for batch in self.batches(kind) if _digest(kind, incident) in (batch.gave or ())]

    def waiting(self, kind: Kind) -> list[Batch]:
        """Those that wait for others to join them."""
        return [batch for batch in self.batches(kind) if _WAITING in (batch.gave or ())]

    def tie(self, kind: Kind, record: object, givers: Collection[Batch], how: Mapping[str, Any] | None = None) -> None:
        """Note that these batches, and no others, gave a record. `how` is anything that JSON holds."""
        digest = content_digest(record)
        for batch in self.batches(kind):
            gave = batch.gave or {}
            if batch in givers:
                gave.pop(_WAITING, None)
                batch.note(gave | {digest: how or {}})
            elif gave.pop(digest, None) is not None:
                batch.note(gave)

    def tidy(self, incident: Incident) -> None:
        """Delete the batches that neither wait nor gave an incident anything, once no undo can ask for them."""
        for kind in get_args(Kind):
            for batch in self.batches(kind):
                gave = batch.gave
                if gave is None:
                    with suppress(InputError):
                        batch.note({_digest(kind, incident): {}})
                elif not gave.keys() & {_WAITING, _digest(kind, incident)}:
                    batch.remove()

    def copy_to(self, other: Uploads) -> None:
        """Give another incident the same files. Raises InputError if they cannot be written."""
        try:
            if self._folder.exists():
                shutil.copytree(self._folder, other._folder, copy_function=_link_or_copy)
        except OSError as error:
            raise _unwritable(other._folder, error) from error

    def delete(self) -> None:
        """Delete them all."""
        shutil.rmtree(self._folder, ignore_errors=True)


def _digest(kind: Kind, incident: Incident) -> str:
    if kind == "stations":
        return edits.inventory_digest(incident)
    return content_digest(getattr(incident.scenario, kind))


def _link_or_copy(source: str, target: str) -> None:
    """A kept file is only ever replaced whole, so two incidents can share its bytes."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"The upload cannot be kept in {folder}: {error.strerror}. Make room there, and upload it again.")
