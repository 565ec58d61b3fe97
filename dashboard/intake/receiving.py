"""The uploader, and the uploads that the server holds on to, so that a reload finds each card as it was."""

from __future__ import annotations

import threading
from collections import OrderedDict
from pathlib import PurePath

import streamlit as st

from dashboard.intake.upload import Upload
from dashboard.state.session import current_session
from recovery_core.readers.files.formats.gdal import SIDE_FILES
from recovery_core.readers.files.limits import MAX_FILE_BYTES, MEGABYTE

_FORMATS = "CSV, Excel, ODS, GeoJSON, GeoPackage, KML, KMZ, GPX, or a shapefile (zipped, or all its files together)."
# Each holds its files in memory. One incident seldom has more than the inventory's and the people's.
_MOST_HELD = 12

# By browser and uploader, the most recently shown last.
_held: OrderedDict[tuple[str, str], Upload] = OrderedDict()
_holding = threading.Lock()


def receive(label: str, key: str, *, megabytes: int = MAX_FILE_BYTES // MEGABYTE) -> Upload | None:
    """Draw an uploader, and return the upload that it last took. `key` ends with the incident's id.

    The uploader is emptied after each drop, so that the next file replaces the last and does not join it.
    """
    turn = st.session_state.get(f"{key}-turn", 0)
    given = st.file_uploader(
        label, accept_multiple_files=True, key=f"{key}-files-{turn}", help=_FORMATS, max_upload_size=megabytes
    )
    # Not in a callback, which Streamlit drops if the next request interrupts it.
    if files := {file.name: file.getvalue() for file in given}:
        st.session_state[f"{key}-turn"] = turn + 1
        with current_session().attempt():
            held = _find(key)
            if held and _completes_shapefile(files, held):
                files = held.files | files
            hold(key, Upload(files))
    if upload := _find(key):
        hold(key, upload)
    return upload


def forget(key: str) -> None:
    """Let go of the upload under this key."""
    upload = _find(key)
    with _holding:
        for place in [place for place, held in _held.items() if held is upload]:
            del _held[place]


def _places(key: str) -> list[tuple[str, str]]:
    """An incident has no link until something is entered, so until then its uploads are also kept without its id."""
    session = current_session()
    unlinked = [] if session.workspace.started else [key.removesuffix(session.workspace.incident_id)]
    return [(session.browser_id, name) for name in (key, *unlinked)]


def _find(key: str) -> Upload | None:
    with _holding:
        return next((_held[place] for place in _places(key) if place in _held), None)


def hold(key: str, upload: Upload) -> None:
    """Keep an upload under a key, in place of any other."""
    forget(key)
    with _holding:
        _held.update(dict.fromkeys(_places(key), upload))
        while len(_held) > _MOST_HELD:
            _held.popitem(last=False)


def _completes_shapefile(files: dict[str, bytes], held: Upload) -> bool:
    paths = [PurePath(name.lower()) for name in (*files, *held.files)]
    one_family = len({path.stem for path in paths}) == 1 and all(path.suffix in (".shp", *SIDE_FILES) for path in paths)
    return one_family and not set(files) & set(held.files)
