"""Downloads one-degree tiles of the Copernicus DEM, and keeps them for use offline."""

from __future__ import annotations

import io
import os
import re
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from recovery_core.errors import InputError
from recovery_core.geometry.projection import Bounds
from recovery_core.home import HOME_VARIABLE, home
from recovery_core.notices import Notice
from recovery_core.readers.raster import rasters
from recovery_core.readers.terrain.extent import has_land, tile_corners
from recovery_core.readers.terrain.host import CancelledError, DownloadError, Host
from recovery_core.scenario.terrain import tile_name
from recovery_core.units import format_size

RESOLUTIONS_M = (30, 90)
# Enough for a large country: about 40 GB at 30 m.
MAX_TILES = 1000

_ASKING_AT_ONCE = 8
# Half a tile that nobody has come back to for this long is not wanted.
_ABANDONED_S = 7 * 24 * 3600
_WAIT_S = 0.2


@dataclass(frozen=True)
class Tile:
    """A tile, by its south-west corner in degrees and its resolution."""

    latitude: int
    longitude: int
    resolution_m: int

    @property
    def name(self) -> str:
        """As SRTM names it, such as N47E009."""
        return tile_name(self.longitude, self.latitude)

    @property
    def stem(self) -> str:
        """As the host names it. The 10 or 30 in it counts tenths of an arc second."""
        return f"Copernicus_DSM_COG_{self.resolution_m // 3}_{self.name[:3]}_00_{self.name[3:]}_00_DEM"

    @property
    def address(self) -> str:
        """Its path on the host."""
        return f"{self.stem}/{self.stem}.tif"


@dataclass(frozen=True)
class Quote:
    """What a download would fetch.

    Attributes:
        sizes: The bytes of each tile to fetch.
        kept: The files that are here already.
        notices: Of land that has only coarser tiles, or none.
    """

    sizes: dict[Tile, int]
    kept: tuple[Path, ...]
    notices: tuple[str, ...]

    @property
    def size_bytes(self) -> int:
        """All that is to be fetched."""
        return sum(self.sizes.values())


@dataclass(frozen=True)
class Kept:
    """What is here of some ground.

    Attributes:
        files: The finest kept file of each tile, for `read_terrain`.
        lacking: The names of the other tiles, less those that are known to be open sea.
    """

    files: tuple[Path, ...]
    lacking: tuple[str, ...]


class TileLibrary:
    """The downloaded tiles. A file has its own name only once it is whole, so processes may share the folder.

    Only `quote` and `download` make requests. Their `stop` cancels them, with `CancelledError`. They raise
    `DownloadError` if the host cannot be reached, sends something else, or the folder cannot be written.

    Attributes:
        folder: By default, `terrain` in the user's data folder. `read_terrain` takes it as it is.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self.folder = home() / "terrain" if folder is None else Path(folder)

    def kept(self, boxes: list[Bounds]) -> Kept:
        """Look for the tiles that some boxes in degrees touch, such as those of `needed_bounds`."""
        # Only the 90 m list has all the land.
        listed = self._kept_list(RESOLUTIONS_M[-1])
        files = []
        lacking = []
        for corner in _corners(boxes):
            tiles = [Tile(*corner, resolution_m) for resolution_m in RESOLUTIONS_M]
            if found := self._first_kept(tiles):
                files.append(found)
            elif tiles[-1].stem in listed if listed else has_land(*corner):
                lacking.append(tiles[0].name)
        return Kept(tuple(files), tuple(lacking))

    def quote(self, boxes: list[Bounds], resolution_m: int = 30, stop: threading.Event | None = None) -> Quote:
        """Ask the host which tiles some boxes in degrees need, and how large they are.

        Land that has no tile at 30 m gets the one at 90 m. A tile that the host does not list at 90 m is open sea.
        """
        if resolution_m not in RESOLUTIONS_M:
            raise InputError(f"There are no tiles at {resolution_m} m. Choose 30 or 90.")
        stop = stop or threading.Event()
        lists: dict[int, set[str]] = {}

        def exists(tile: Tile) -> bool:
            if tile.resolution_m not in lists:
                lists[tile.resolution_m] = self._list(tile.resolution_m, stop)
            return tile.stem in lists[tile.resolution_m]

        kept = []
        wanted = []
        unlisted = []
        for corner in _corners(boxes):
            tiles = [Tile(*corner, resolution) for resolution in RESOLUTIONS_M]
            usable = (t for t in tiles if self._path(t).is_file() or (t.resolution_m >= resolution_m and exists(t)))
            if (tile := next(usable, None)) is None:
                unlisted.append(corner)
            elif self._path(tile).is_file():
                kept.append(self._path(tile))
            else:
                wanted.append(tile)
        with ThreadPoolExecutor(_ASKING_AT_ONCE) as pool:
            sizes = pool.map(lambda tile: Host(tile.resolution_m, stop).size(tile.address), wanted)
            return Quote(dict(zip(wanted, sizes, strict=True)), tuple(kept), _notices(wanted, unlisted, resolution_m))

    def download(
        self, quote: Quote, progress: Callable[[int], None] | None = None, stop: threading.Event | None = None
    ) -> tuple[Path, ...]:
        """Fetch the tiles of a quote that are not here yet, and return all its files, for `read_terrain`.

        `progress` is given the bytes so far, of `quote.size_bytes`. To retry, call this again with the same quote.
        """
        stop = stop or threading.Event()
        wanted = {tile: size for tile, size in quote.sizes.items() if not self._path(tile).is_file()}
        done = quote.size_bytes - sum(wanted.values())
        if wanted:
            self._make_room(sum(wanted.values()))

        def report(count: int) -> None:
            if progress:
                progress(done + count)

        for tile, size in wanted.items():
            self._fetch(tile, stop, report)
            done += size
        return (*quote.kept, *map(self._path, quote.sizes))

    def _path(self, tile: Tile) -> Path:
        return self.folder / f"{tile.stem}.tif"

    def _first_kept(self, tiles: list[Tile]) -> Path | None:
        return next((path for path in map(self._path, tiles) if path.is_file()), None)

    def _list_path(self, resolution_m: int) -> Path:
        return self.folder / f"tileList-{resolution_m}m.txt"

    def _kept_list(self, resolution_m: int) -> set[str]:
        try:
            return _stems(self._list_path(resolution_m).read_bytes(), resolution_m)
        except OSError:
            return set()

    def _list(self, resolution_m: int, stop: threading.Event) -> set[str]:
        """The stems of the tiles that exist. The host's answer of 404 cannot tell the sea from land that it lacks."""
        if stems := self._kept_list(resolution_m):
            return stems
        content = io.BytesIO()
        Host(resolution_m, stop).fetch("tileList.txt", content)
        if not (stems := _stems(content.getvalue(), resolution_m)):
            raise DownloadError(_not_what_was_asked("the list of tiles"))
        with self._draft(self._list_path(resolution_m), stop) as draft:
            draft.write_bytes(content.getvalue())
            draft.replace(self._list_path(resolution_m))
        return stems

    def _fetch(self, tile: Tile, stop: threading.Event, progress: Callable[[int], None]) -> None:
        path = self._path(tile)
        with self._draft(path, stop) as draft:
            if path.is_file():
                return  # Another process has fetched it meanwhile.
            with draft.open("ab") as file:
                Host(tile.resolution_m, stop).fetch(tile.address, file, progress)
                file.flush()
                os.fsync(file.fileno())
            if not _is_whole(draft, tile):
                draft.unlink()
                raise DownloadError(_not_what_was_asked(f"the tile {tile.name}"))
            draft.replace(path)

    @contextmanager
    def _draft(self, path: Path, stop: threading.Event) -> Iterator[Path]:
        """The hidden file in which `path` is made, by one process at a time. It outlasts an interruption."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.folder / ".download.lock")
            while not lock.is_locked:
                with suppress(Timeout):
                    lock.acquire(timeout=_WAIT_S)
                if stop.is_set() and not lock.is_locked:
                    raise CancelledError
            try:
                yield self.folder / f".{path.stem}.part"
            finally:
                lock.release()
        except OSError as error:
            raise DownloadError(
                f"Tiles cannot be saved in {self.folder}: {error.strerror}. Free some space, or set {HOME_VARIABLE} to "
                "another folder."
            ) from error

    def _make_room(self, size: int) -> None:
        for draft in self.folder.glob(".*.part"):
            with suppress(OSError):
                if draft.stat().st_mtime < time.time() - _ABANDONED_S:
                    draft.unlink()
        with suppress(OSError):
            if size > (free := shutil.disk_usage(self.folder).free):
                raise DownloadError(
                    f"The tiles take {format_size(size)}, and {self.folder} has {format_size(free)} free. "
                    "Free some space, or choose 90 m tiles."
                )


def _corners(boxes: list[Bounds]) -> list[tuple[int, int]]:
    corners = tile_corners(boxes)
    if len(corners) > MAX_TILES:
        raise InputError(f"That ground spans {len(corners):,} tiles, and the limit is {MAX_TILES:,}. Give less of it.")
    return corners


def _stems(content: bytes, resolution_m: int) -> set[str]:
    pattern = rf"Copernicus_DSM_COG_{resolution_m // 3}_[NS][0-9]{{2}}_00_[EW][0-9]{{3}}_00_DEM"
    return set(re.findall(pattern, content.decode("latin-1")))


def _notices(wanted: list[Tile], unlisted: list[tuple[int, int]], resolution_m: int) -> tuple[str, ...]:
    notices = []
    if coarser := [tile.name for tile in wanted if tile.resolution_m > resolution_m]:
        text = f"These tiles are published only at 90 m: {', '.join(coarser)}."
        notices.append(Notice("coarse_tiles", "terrain", text))
    if missing := [tile_name(west, south) for south, west in unlisted if has_land(south, west)]:
        text = f"These tiles have land, but the host lacks them: {', '.join(missing)}. Give files of your own."
        notices.append(Notice("missing_tiles", "terrain", text))
    return tuple(notices)


def _is_whole(path: Path, tile: Tile) -> bool:
    """Whether a file is a raster of this tile's ground, whose every block can be read."""
    try:
        with rasters.opened(rasters.RasterFile(str(path.absolute()), tile.name)) as dataset:
            for _, window in dataset.block_windows(1):
                dataset.read(1, window=window)
            west, south, east, north = dataset.bounds
    except InputError:
        return False
    return bool(west < tile.longitude + 0.5 < east and south < tile.latitude + 0.5 < north)


def _not_what_was_asked(what: str) -> str:
    return (
        f"What came in place of {what} is damaged, or is something else, and was not kept. If this network asks you "
        "to sign in, do that in a browser. Then try again."
    )
