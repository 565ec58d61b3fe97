"""Base-map tiles: an MBTiles file, and the online street map."""

from __future__ import annotations

import re
import sqlite3
from contextlib import closing
from pathlib import Path, PurePath
from typing import Any

from recovery_core.errors import InputError

ONLINE_MAP = {
    "url": "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    "credit": "© OpenStreetMap contributors",
    "link": "https://www.openstreetmap.org/copyright",
}

_SIGNATURES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg", b"RIFF": "image/webp"}
_DEEPEST_ZOOM = 30


def image_type(tile: object) -> str | None:
    """The media type of a raster tile; None for anything else."""
    if not isinstance(tile, bytes):
        return None
    return next((kind for start, kind in _SIGNATURES.items() if tile.startswith(start)), None)


def read_only_uri(path: PurePath) -> str:
    """SQLite's name for the file at an absolute path, such that it is never written.

    Python puts a Windows network path's server where a URI has its host, and SQLite refuses any host. It takes the
    server as the start of the path, after an empty host.
    """
    rest = path.as_uri().removeprefix("file://")
    return f"file://{rest if rest.startswith('/') else f'//{rest}'}?mode=ro"


class TileFile:
    """A raster MBTiles file, opened read-only.

    Attributes:
        max_zoom: The deepest zoom level that it holds.
        credit: Its attribution, as plain text.

    Raises:
        InputError: The file is missing, is no MBTiles file, or holds nothing that the map can draw.
    """

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise InputError(f"There is no file {path}. Give --tiles the path of a raster .mbtiles file.")
        self._uri = read_only_uri(path.resolve())
        try:
            first = self._value("SELECT tile_data FROM tiles LIMIT 1")
            self.max_zoom = self._value("SELECT max(zoom_level) FROM tiles")
            credit = self._value("SELECT value FROM metadata WHERE name = 'attribution'")
        except sqlite3.Error as error:
            raise InputError(f"{path.name} is not a readable MBTiles file ({error}). Export it again.") from error
        if first is None:
            raise InputError(f"{path.name} holds no tiles. Export it again, over the ground that you need.")
        if image_type(first) is None:
            raise InputError(
                f"{path.name} holds vector tiles, or others that the map cannot draw. "
                "Export raster tiles (PNG, JPEG or WebP)."
            )
        # Credits are often written as HTML links, and the map shows them as text.
        self.credit = re.sub(r"<[^>]*>", "", str(credit or path.name)).replace("&copy;", "©")

    def _value(self, query: str, *parameters: int) -> Any:
        with closing(sqlite3.connect(self._uri, uri=True)) as database:
            row = database.execute(query, parameters).fetchone()
        return row[0] if row else None

    def tile(self, zoom: int, column: int, row: int) -> bytes | None:
        """A tile by its web address, whose rows count from the north. The file's count from the south."""
        if zoom > _DEEPEST_ZOOM or max(column, row) >= 2**zoom:
            return None
        query = "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?"
        return self._value(query, zoom, column, 2**zoom - 1 - row)
