import gzip
import os
import sqlite3
from contextlib import closing
from pathlib import PureWindowsPath

import pytest

from dashboard.server.tiles import TileFile, read_only_uri
from recovery_core import InputError
from tests.browser.files import png, write_mbtiles


def test_rows_are_counted_from_the_north(tmp_path):
    tiles = TileFile(
        write_mbtiles(tmp_path / "a #1.mbtiles", {(2, 1, 0): png(1), (2, 1, 3): png(2)}, "&copy; <a>Us</a>")
    )
    assert (tiles.tile(2, 1, 3), tiles.tile(2, 1, 0)) == (png(1), png(2))
    assert tiles.tile(2, 0, 0) is tiles.tile(10**9, 0, 0) is tiles.tile(2, 10**30, 0) is None
    assert (tiles.max_zoom, tiles.credit) == (2, "© Us")


@pytest.mark.parametrize(("content", "message"), [({}, "no tiles"), ({(0, 0, 0): gzip.compress(b"v")}, "vector tiles")])
def test_a_file_with_nothing_to_draw_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        TileFile(write_mbtiles(tmp_path / "a.mbtiles", content))


def test_another_kind_of_file_is_refused(tmp_path):
    (tmp_path / "a.mbtiles").write_text("id,longitude,latitude\n" * 20)
    with pytest.raises(InputError, match="not a readable MBTiles file"):
        TileFile(tmp_path / "a.mbtiles")


def test_a_windows_network_path_has_no_host_for_sqlite_to_refuse(tmp_path):
    assert read_only_uri(PureWindowsPath(r"\\depot\maps\a b.mbtiles")) == "file:////depot/maps/a%20b.mbtiles?mode=ro"
    assert read_only_uri(PureWindowsPath(r"C:\maps\a.mbtiles")) == "file:///C:/maps/a.mbtiles?mode=ro"
    if os.name == "posix":
        # Here a path may begin with two slashes too, so SQLite itself can be tried on the network form.
        path = write_mbtiles(tmp_path / "a.mbtiles", {(0, 0, 0): png(1)})
        with closing(sqlite3.connect(read_only_uri(PureWindowsPath(f"/{path}")), uri=True)) as database:
            assert database.execute("SELECT count(*) FROM tiles").fetchone() == (1,)
