"""An uploaded file, the planner's choices about it, and what came of reading it so."""

from __future__ import annotations

import secrets
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.state.uploads import Batch, file_name
from recovery_core.errors import InputError
from recovery_core.readers.files import limits
from recovery_core.readers.files.source import Source, open_files
from recovery_core.readers.files.table import FileTable
from recovery_core.readers.options import NO_CHOICES, DoubtError, ReadOptions
from recovery_core.readers.raster.signs import is_raster


@dataclass(frozen=True)
class Reader:
    """How one kind of upload finds its tables and is read, and the column roles that a planner may set.

    `describe` sums up a reading in a line.
    `basis` is whatever else the reading depends on. When it changes, a held file is read again.
    `read_raster` takes a path, for a kind of upload that may be a raster.
    """

    tables: Callable[[Source, ReadOptions], list[FileTable]]
    read: Callable[[Source, ReadOptions], Any]
    roles: tuple[str, ...]
    describe: Callable[[Any], str]
    basis: object = None
    read_raster: Callable[[Path, ReadOptions], Any] | None = None


class Upload:
    """Files that came together. They are parsed once, and read again after each choice.

    Attributes:
        reading: The reader's result; None if there is an `error`.
        understood: The last reading that succeeded, for showing the automatic choices.
        fresh: The reading has not been handed on yet.
        needs_consent: It is not handed on until the planner presses a button.
        is_agreed: That button has been pressed.
        handed: The digests of what the readings that were handed on gave the incident.
        batch: Where its files are kept, if they are.
        filter_columns: The columns that the planner is filtering by, with or without values so far.
    """

    def __init__(self, files: dict[str, bytes]) -> None:
        self.files = files
        self.key = f"upload-{secrets.token_hex(4)}"
        self.name = next((name for name in files if name.lower().endswith(".shp")), " + ".join(files))
        self.options = NO_CHOICES
        self.source: Source | None = None
        self.tables: list[FileTable] = []
        self.reading: Any = None
        self.understood: Any = None
        self.error: InputError | None = None
        self.fresh = False
        self.needs_consent = False
        self.handed: set[str] = set()
        self.is_agreed = False
        self.batch: Batch | None = None
        self.filter_columns: list[str] = []
        self._read_with: tuple[ReadOptions, object] | None = None

    @property
    def table(self) -> FileTable | None:
        """The first of the tables that are read."""
        return next(iter(self.tables), None)

    @property
    def topic(self) -> str:
        """The choice that reading waits for; "" if there is none."""
        return self.error.topic if isinstance(self.error, DoubtError) else ""

    def choose(self, **changes: Any) -> None:
        """Change some options."""
        encoding = self.options.encoding
        self.options = replace(self.options, **changes)
        if self.options.encoding != encoding:
            self.source = None

    def bind(self, name: str, value: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
        """The arguments that tie one of the inputs of `bound` to one of this upload's values."""
        return {"key": f"{self.key}-{name}", "value": value, "on_change": on_change}

    def refresh(self, reader: Reader) -> None:
        """Read again if a choice has changed."""
        if self._read_with == (self.options, reader.basis):
            return
        options = self.options
        # The incident has changed under the file. If that lets it be read, nobody has asked for it yet.
        self.needs_consent |= self._read_with is not None and self._read_with[1] != reader.basis
        tables = []
        reading = None
        error = None
        with st.spinner("Reading the file"):
            try:
                reading = None if self.source else self._read_raster(reader, options)
                if reading is None:
                    self.source = self.source or self._open()
                    tables = reader.tables(self.source, options)
                    reading = reader.read(self.source, options)
                self.understood = reading
            except InputError as refusal:
                error = refusal
            # Set together, since Streamlit may abandon a run at its next call.
            self.tables = tables
            self.reading = reading
            self.error = error
            self.fresh = not error
            self._read_with = options, reader.basis

    def _read_raster(self, reader: Reader, options: ReadOptions) -> Any:
        """The reading of a raster, which GDAL must find on disk with its side files; None if this is no raster."""
        if reader.read_raster is None:
            return None
        try:
            with tempfile.TemporaryDirectory() as folder:
                paths = [Path(folder, file_name(name)) for name in self.files]
                for path, data in zip(paths, self.files.values(), strict=True):
                    path.write_bytes(data)
                given = paths[0] if len(paths) == 1 else Path(folder)
                return reader.read_raster(given, options) if is_raster(given) else None
        except OSError as error:
            raise InputError(f"{self.name} cannot be unpacked: {error.strerror}. Make room on the disk.") from error

    def _open(self) -> Source:
        for name, data in self.files.items():
            limits.check_file_size(len(data), name)
        return open_files(
            {name: partial(bytes, data) for name, data in self.files.items()}, self.name, self.options.encoding
        )
