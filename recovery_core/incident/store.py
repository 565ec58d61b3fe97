"""An incident that is saved on every change, perhaps by several processes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from recovery_core.errors import InputError
from recovery_core.exports.atomic import remove_drafts, write_atomically
from recovery_core.incident import files
from recovery_core.incident.parts import Parts
from recovery_core.incident.record import Incident

# Long enough for another process to write the largest terrain.
_LOCK_WAIT_S = 60.0


class _Stamp(NamedTuple):
    """Tells one state of a file from another. The time and size show a change by a program that counts no revisions."""

    revision: int
    changed_ns: int
    size: int


class IncidentStore:
    """One incident's file. Terrain, roads, people and other large records are written once, to a folder beside it.

    To change the incident and lose nobody else's change:

        with store.locked():
            incident = store.refresh() or incident
            store.save(edit(incident))

    Attributes:
        path: The file, which need not exist yet.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        from filelock import FileLock

        self.path = Path(path)
        self._parts = Parts(self.path)
        self._lock = FileLock(self.path.with_suffix(".lock"))
        self._seen: _Stamp | None = None

    @property
    def revision(self) -> int | None:
        """That of the file as this store last read or wrote it; None if it has done neither."""
        return None if self._seen is None else self._seen.revision

    @property
    def vanished(self) -> bool:
        """Whether the file has been deleted by another since this store last read or wrote it."""
        return self._seen is not None and not self.path.exists()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep every other store of this file waiting, in any process. A thread may nest these.

        Raises:
            InputError: Another has held the lock for a minute.
        """
        with ExitStack() as held:
            try:
                held.enter_context(self._lock.acquire(_LOCK_WAIT_S))
            except TimeoutError as error:
                raise InputError(f"Another Trailer Plan is still saving {self.path}. Try again, or stop it.") from error
            except (OSError, NotImplementedError):
                pass  # A folder that cannot hold a lock can still be read, and `save` still checks the revision.
            yield

    def refresh(self) -> Incident | None:
        """The incident, if the file is not as this store last read or wrote it. Otherwise None, at little cost.

        A lost part is written again if this store still has its record. If not, see the incident's `missing`.

        Raises:
            InputError: The file is damaged or from a newer release. It is left as it is, and `save` refuses.
        """
        if self._stamp() in (None, self._seen):
            self._mend()
            return None
        with self.locked():
            stamp = self._stamp()
            if stamp is None:
                return None
            incident = files.load(self.path, self._parts, salvage=True)
            self._seen = stamp
            remove_drafts(self.path)
            return incident

    def _mend(self) -> None:
        if not self._parts.in_doubt() or self.vanished:
            return
        # A failure is reported by the next save.
        with self.locked(), suppress(OSError):
            if self._seen is not None and self._stamp() == self._seen:
                for record in self._parts.in_doubt():
                    self._parts.put(record)

    def save(self, incident: Incident) -> None:
        """Write the next revision, whole or not at all, and remove the parts that it no longer uses.

        Raises:
            InputError: The file cannot be written, or holds a change that this store has not read.
        """
        used = set()

        def set_aside(record: Any) -> str | None:
            if name := self._parts.put(record):
                used.add(name)
            return name

        with self.locked():
            if self._stamp() not in (None, self._seen):
                raise InputError(f"{self.path.name} was changed elsewhere meanwhile. Make your change again.")
            try:
                write_atomically(self.path, files.encode(incident, (self.revision or 0) + 1, set_aside))
            except OSError as error:
                raise files.unwritable(self.path, error) from error
            self._seen = self._stamp()
            self._parts.keep_only(used)
            remove_drafts(self.path)

    def delete(self) -> None:
        """Remove the file, its parts and its lock.

        Raises:
            InputError: The file cannot be removed.
        """
        with self.locked():
            try:
                self.path.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"{self.path} cannot be deleted: {error.strerror}. Check its permissions.") from error
            self._parts.keep_only(set())
            remove_drafts(self.path)
            self._seen = None
        with suppress(OSError):
            Path(self._lock.lock_file).unlink()

    def _stamp(self) -> _Stamp | None:
        try:
            status = self.path.stat()
        except OSError:
            return None
        return _Stamp(files.revision_of(self.path), status.st_mtime_ns, status.st_size)
