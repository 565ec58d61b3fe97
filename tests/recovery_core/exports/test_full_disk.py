import errno
import os
import tempfile
from pathlib import Path

import geopandas
import pytest
from pyogrio.errors import DataSourceError

from recovery_core import InputError, export_plan, write_plan
from recovery_core.exports import FORMATS
from tests.recovery_core.exports.plans import faulty


def full(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_full_disk_is_named_as_the_cause_and_the_older_file_stays(suffix, tmp_path, monkeypatch):
    path = tmp_path / f"plan{suffix}"
    path.write_bytes(b"older")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"Cannot write .*No space left on device. Free some space on that disk"):
        write_plan(faulty(), path)
    assert path.read_bytes() == b"older"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("suffix", [".gpkg", ".zip", ".pdf"])
def test_a_full_temporary_folder_is_named_even_if_gdal_says_nothing(suffix, monkeypatch):
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(InputError, match="Free some space") as caught:
        export_plan(faulty(), suffix)
    assert tempfile.gettempdir() in str(caught.value)


@pytest.mark.parametrize(
    ("message", "raised"), [("sqlite3_exec failed: database or disk is full", InputError), ("Other", DataSourceError)]
)
def test_only_a_full_disk_is_called_one(message, raised, monkeypatch):
    def fail(*_, **__):
        raise DataSourceError(message)

    monkeypatch.setattr(geopandas.GeoDataFrame, "to_file", fail)
    with pytest.raises(raised):
        export_plan(faulty(), ".gpkg")
