"""The large records of a stored incident, each written once to a folder beside its file and named for its content."""

from __future__ import annotations

import json
import re
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import shapely

from recovery_core.errors import InputError
from recovery_core.exports.atomic import write_atomically
from recovery_core.incident.decoding import Decoder
from recovery_core.incident.digests import content_digest
from recovery_core.incident.encoding import json_bytes, record_json
from recovery_core.scenario import People, Roads, SignalLog, Stations, Terrain, Zone

# Stations or vertices that take a few milliseconds to write.
_MANY = 2000


class LostPartError(InputError):
    """A part's file is gone, or does not hold what was written to it."""


class Parts:
    """The folder of one incident's parts. It exists only while there are any."""

    def __init__(self, incident_path: Path) -> None:
        self.folder = incident_path.with_suffix(".parts")
        # A part that is still in memory is not read again, so all that was worked out from it stays good.
        self._loaded: WeakValueDictionary[str, Any] = WeakValueDictionary()
        # For each part in use, its file's time and size when it was last known to be sound.
        self._sound: dict[str, tuple[int, int] | None] = {}

    def put(self, record: Any) -> str | None:
        """Make sure that a large record is in the folder and sound, and return its name. None for a small record."""
        if not _is_large(record):
            return None
        name = content_digest(record)
        if not self._is_sound(name, type(record)):
            self.folder.mkdir(mode=0o700, exist_ok=True)
            write_atomically(self._path(name), json_bytes(record_json(record)))
            self._sound[name] = self._stamp(name)
        self._loaded[name] = record
        return name

    def fetch(self, name: str, kind: type) -> Any:
        """The record of a name.

        Raises:
            LostPartError: Its file is missing or damaged.
            OSError: It cannot be read, which may pass.
        """
        record = self._loaded.get(name)
        if not isinstance(record, kind):
            record = self._loaded[name] = self._read(name, kind)
        return record

    def in_doubt(self) -> list[Any]:
        """The records in memory whose files have changed or gone since they were known to be sound."""
        changed = (name for name, stamp in list(self._sound.items()) if self._stamp(name) != stamp)
        return [record for name in changed if (record := self._loaded.get(name)) is not None]

    def _read(self, name: str, kind: type) -> Any:
        path = self._path(name)
        stamp = self._stamp(name)
        try:
            record: object = Decoder().record(kind, dict(json.loads(path.read_bytes())))
        except (FileNotFoundError, InputError, ValueError, TypeError, RecursionError):
            record = None
        if record is None or content_digest(record) != name:
            holder = f"{self.folder.name}/{path.name}, which holds its {kind.__name__.lower()}"
            raise LostPartError(f"The file {holder}, is missing or damaged.")
        self._sound[name] = stamp
        return record

    def _is_sound(self, name: str, kind: type) -> bool:
        if name in self._sound and self._sound[name] == self._stamp(name):
            return True
        try:
            self._read(name, kind)
        except (LostPartError, OSError):
            return False
        return True

    def _stamp(self, name: str) -> tuple[int, int] | None:
        try:
            status = self._path(name).stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size

    def keep_only(self, names: set[str]) -> None:
        """Remove every other part, and what a write that was cut short left. Any that will not go are tried again."""
        self._sound = {name: stamp for name, stamp in self._sound.items() if name in names}
        if not names:
            shutil.rmtree(self.folder, ignore_errors=True)
        with suppress(OSError):
            for path in self.folder.iterdir():
                if path.stem not in names:
                    path.unlink()

    def _path(self, name: str) -> Path:
        # The name comes from a file, and must not lead out of the folder.
        if not re.fullmatch(r"[0-9a-f]{32}", name):
            raise ValueError(name)
        return self.folder / f"{name}.json"


def _is_large(record: Any) -> bool:
    if isinstance(record, Stations | SignalLog):
        return len(record) > _MANY
    if isinstance(record, Zone):
        return bool(shapely.get_num_coordinates(record.geometry) > _MANY)
    return isinstance(record, Terrain | Roads | People)
