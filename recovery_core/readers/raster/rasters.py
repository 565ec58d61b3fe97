"""Finds and opens plain raster files, and tells where on Earth they lie. Heights and people both come through here."""

from __future__ import annotations

import codecs
import gzip
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

import numpy as np
import pyproj
import rasterio
from numpy.typing import NDArray
from rasterio.enums import ColorInterp
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from recovery_core.errors import InputError
from recovery_core.geometry.projection import Bounds
from recovery_core.notices import Length, Notice
from recovery_core.readers.files.limits import MAX_ARCHIVE_MEMBERS
from recovery_core.readers.options import DoubtError
from recovery_core.readers.position.crs import share_unshifted
from recovery_core.readers.raster.signs import SUFFIXES, TIFF_MARKS

# GDAL also opens files, such as VRT, that name other files and URLs. These drivers read only the numbers in the file.
DRIVERS = ("GTiff", "SRTMHGT", "DTED", "AAIGrid", "EHdr", "USGSDEM")
FORMS = "GeoTIFF, SRTM .hgt, DTED, ESRI ASCII or .bil, or USGS .dem"
TURNS = (0.0, -360.0, 360.0)

# GDAL opens a mask or an overview beside a raster with any driver at all.
_OPENED_BESIDE = (".msk", ".ovr")
# GDAL would otherwise keep a twentieth of the memory, and write an index beside a large .gz file.
_SETTINGS = {"GDAL_CACHEMAX": 64 * 2**20, "CPL_VSIL_GZIP_WRITE_PROPERTIES": "NO", "GTIFF_REPORT_COMPD_CS": "YES"}
_EDGE_POINTS = 33
_TILE = re.compile(r"[NS]\d\d[EW]\d{3}(\..+)?\.hgt(\.gz)?", re.IGNORECASE)
_RENAMED_TILE = re.compile(r"([NS]\d\d[EW]\d{3})(?!\d).*\.hgt", re.IGNORECASE)
# Heights every half an arc second, in two bytes each.
_LARGEST_TILE_BYTES = 2 * 7201**2


@dataclass(frozen=True)
class RasterFile:
    """A raster on disk, or inside an archive.

    Attributes:
        address: What GDAL opens.
        label: What messages call it.
        stream: Opens its bytes.
    """

    address: str
    label: str
    stream: Callable[[], AbstractContextManager[IO[bytes] | gzip.GzipFile]] | None = field(default=None, compare=False)


def find_rasters(path: Path) -> list[RasterFile]:
    """The rasters of a file, a zip archive or a folder with its subfolders, in order of name.

    Raises:
        InputError: The path does not exist, or is a damaged archive.
    """
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the file's name and folder.")
    if not path.is_dir():
        _check_companions([path], path.parent.iterdir())
        return _rasters_of(path)
    inside = [file for file in sorted(path.rglob("*")) if file.is_file() and not _hidden(file.relative_to(path).parts)]
    wanted = [file for file in inside if file.name.lower().removesuffix(".gz").endswith((*SUFFIXES, ".zip"))]
    _check_companions(wanted, inside)
    return [raster for file in wanted for raster in _rasters_of(file)]


def _check_companions(files: list[Path], others: Iterable[Path]) -> None:
    names = {f"{file}{suffix}".lower() for file in files for suffix in _OPENED_BESIDE}
    for other in others:
        if str(other).lower() in names:
            with other.open("rb") as file:
                _check_companion(file.read(4), other.name)


def _hidden(parts: tuple[str, ...]) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in parts)


def _rasters_of(path: Path) -> list[RasterFile]:
    with path.open("rb") as file:
        mark = file.read(4)
    if not mark:
        raise InputError(f"{path.name} is empty. Download or copy it again.")
    if path.suffix.lower() == ".asc" and mark.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise InputError(f"{path.name} starts with a byte-order mark, as an editor may add. Save it as plain ASCII.")
    if path.suffix.lower() == ".zip" or mark == b"PK\3\4":
        return _rasters_in_zip(path)
    packed = path.suffix.lower() == ".gz"
    stream: Any = partial(gzip.open, path) if packed else partial(path.open, "rb")
    return [RasterFile(f"{'/vsigzip/' * packed}{path.absolute()}", path.name, stream)]


def _rasters_in_zip(path: Path) -> list[RasterFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            names = sorted(name for name in archive.namelist() if not _hidden(PurePosixPath(name).parts))
            if len(names) > MAX_ARCHIVE_MEMBERS:
                raise InputError(f"{path.name} holds more than {MAX_ARCHIVE_MEMBERS:,} files. Pack only what you need.")
            for name in names:
                if name.lower().endswith(_OPENED_BESIDE):
                    with archive.open(name) as file:
                        _check_companion(file.read(4), f"{path.name}: {name}")
    except (zipfile.BadZipFile, RuntimeError) as error:
        raise InputError(f"{path.name} is a damaged or locked zip file. Download it again, or unpack it.") from error
    members = [name for name in names if name.lower().endswith(SUFFIXES)]
    return [
        RasterFile(
            f"/vsizip/{{{path.absolute()}}}/{name}",
            path.name if len(members) == 1 else f"{path.name}: {name}",
            partial(_member, path, name),
        )
        for name in members
    ]


@contextmanager
def _member(path: Path, name: str) -> Iterator[IO[bytes]]:
    with zipfile.ZipFile(path) as archive, archive.open(name) as member:
        yield member


def _check_companion(mark: bytes, label: str) -> None:
    if mark not in TIFF_MARKS:
        raise InputError(f"{label} is not a plain mask or overview, and could name other files. Remove it.")


@contextmanager
def opened(file: RasterFile) -> Iterator[DatasetReader]:
    """Open a raster with the plain drivers alone.

    Raises:
        InputError: It is no such raster, or turns out to be damaged while it is open.
    """
    with rasterio.Env(**_SETTINGS), warnings.catch_warnings(), ExitStack() as copies:
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        try:
            dataset = DatasetReader(_address(file, copies), driver=list(DRIVERS), OVERVIEW_LEVEL="NONE")
        except (RasterioError, UnicodeError, OSError, EOFError, zlib.error, zipfile.BadZipFile) as error:
            raise InputError(_unopened(file)) from error
        try:
            with dataset:
                yield dataset
        except RasterioError as error:
            raise InputError(f"{file.label} is damaged or cut short. Download or copy it again.") from error


def _address(file: RasterFile, copies: ExitStack) -> str:
    """GDAL places an .hgt file by its exact name, so one such as "N47E009 (1).hgt" is copied under that."""
    name = Path(file.address).name
    tile = _RENAMED_TILE.search(name)
    if not tile or not file.stream or _TILE.fullmatch(name):
        return file.address
    with file.stream() as stream:
        content = stream.read(_LARGEST_TILE_BYTES + 1)
    return copies.enter_context(rasterio.MemoryFile(content, filename=f"{tile[1]}.hgt")).name


def _unopened(file: RasterFile) -> str:
    if ".hgt" in file.address.lower()[-8:]:
        return (
            f"{file.label} cannot be read. An .hgt file is placed by its name, such as N47E009.hgt, and must be whole. "
            "Give it its first name back, or download it again."
        )
    return f"{file.label} is damaged, or is not a plain raster. Give {FORMS}. In place of a VRT, give its files."


def is_picture(dataset: DatasetReader) -> bool:
    """Whether a raster holds colours, and not measurements."""
    return bool({ColorInterp.palette, ColorInterp.red} & set(dataset.colorinterp)) or (
        dataset.count >= 3 and dataset.dtypes[0] == "uint8"
    )


def read_window(
    dataset: DatasetReader, window: Window, shape: tuple[int, int] | None = None, *, band: int = 1
) -> NDArray[np.float32]:
    """A band's values in a window, scaled as the file says, with NaN for no-data. `shape` thins them."""
    stored = dataset.read(band, window=window, out_shape=shape, masked=True)
    with np.errstate(over="ignore", invalid="ignore"):
        values = stored.data.astype(np.float32, copy=False)
        values[np.ma.getmaskarray(stored) | np.isinf(values)] = np.nan
        if (dataset.scales[band - 1], dataset.offsets[band - 1]) != (1, 0):
            values *= dataset.scales[band - 1]
            values += dataset.offsets[band - 1]
    return values


def roughly(metres: float) -> Length:
    """The size of a cell, to two figures."""
    return Length(float(f"{metres:.2g}"))


def applied(transform: rasterio.Affine, x: Any, y: Any) -> tuple[Any, Any]:
    """Transform numbers or arrays. Releases of `affine` disagree on whether the operator for this is * or @."""
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f


@dataclass(frozen=True)
class Placement:
    """Where a raster's cells lie.

    Attributes:
        crs: Its coordinate system, with any vertical part.
        transform: From column and row to that system.
        shape: Its rows and columns.
        to_degrees: From that system to WGS84 longitude and latitude.
    """

    crs: pyproj.CRS
    transform: rasterio.Affine
    shape: tuple[int, int]
    to_degrees: pyproj.Transformer

    def lonlat(self, columns: Any, rows: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Longitudes and latitudes of places in the grid, counted from its outer corner. Infinite off the Earth."""
        return self.to_degrees.transform(*applied(self.transform, np.asarray(columns, float), np.asarray(rows, float)))

    def window(self, bounds: Bounds, margin: int = 0) -> Window | None:
        """The cells that hold some bounds in degrees, and `margin` more on each side. None if there are none.

        A raster in degrees is not wrapped round the Earth: ask for each of `TURNS`.
        """
        west, south, east, north = bounds
        lon, lat = np.meshgrid(np.linspace(west, east, _EDGE_POINTS), np.linspace(south, north, _EDGE_POINTS))
        x, y = self.to_degrees.transform(lon.ravel(), lat.ravel(), direction="INVERSE")
        if self.crs.is_geographic:
            x += 360 * np.round((lon.ravel() - x) / 360)
        on_earth = np.isfinite(x) & np.isfinite(y)
        if not on_earth.any():
            return None
        cells = np.array(applied(~self.transform, x[on_earth], y[on_earth]))
        left, top = np.maximum(np.floor(cells.min(axis=1)) - margin, 0)
        right, bottom = np.minimum(np.ceil(cells.max(axis=1)) + margin, self.shape[::-1])
        if left >= right or top >= bottom:
            return None
        return Window(int(left), int(top), int(right - left), int(bottom - top))

    def bounds(self, window: Window | None = None) -> Bounds:
        """Degrees that enclose a window, or else the whole raster. Across the 180th meridian they run on past it."""
        window = window or Window(0, 0, *self.shape[::-1])
        steps = np.linspace(0, 1, _EDGE_POINTS)
        columns, rows = np.meshgrid(window.col_off + steps * window.width, window.row_off + steps * window.height)
        lon, lat = self.lonlat(columns.ravel(), rows.ravel())
        on_earth = np.isfinite(lon) & np.isfinite(lat)
        if not on_earth.all():
            return -180, -90, 180, 90
        lon -= 360 * np.round((lon - lon[len(lon) // 2]) / 360) * (not self.crs.is_geographic)
        return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())


def placement(dataset: DatasetReader, label: str, crs: str | None, *, force: bool) -> tuple[Placement, list[str]]:
    """Place a raster by its own coordinate system, else by `crs`, else as degrees if it fits them; with notices.

    Raises:
        InputError: It has no place, or `crs` is no system. `DoubtError` if a system must be named.
    """
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise InputError(f"{label} does not say where it lies. Give a georeferenced file, or add its world file.")
    own = pyproj.CRS.from_wkt(dataset.crs.to_wkt(version="WKT2_2019")) if dataset.crs else None
    if own is not None and not (own.is_geographic or own.is_projected):
        own = None
    left, bottom, right, top = dataset.bounds
    fits_degrees = max(abs(left), abs(right)) <= 361 and max(abs(bottom), abs(top)) <= 91
    notices: list[str] = []
    if crs and (force or own is None):
        system = _named_system(crs)
    elif own is not None:
        system = own
        if crs and not own.equals(_named_system(crs), ignore_axis_order=True):
            text = f"{label} names its own coordinate system, {own.name}, so {crs} was not used."
            notices.append(Notice("system_unused", "", text))
    elif fits_degrees:
        system = pyproj.CRS("EPSG:4326")
        text = f"{label} names no coordinate system. Its bounds fit degrees, so it was read as WGS84."
        notices.append(Notice("no_system", "", text))
    else:
        problem = f"{label} names no coordinate system, and its corner ({left:,.0f}, {top:,.0f}) is not in degrees."
        raise DoubtError(problem, "Add its .prj file, or name the system with", "--crs EPSG:CODE", "crs")
    if system.is_geographic and not fits_degrees:
        problem = f"{label} is said to be in degrees, but its corner is at ({left:,.0f}, {top:,.0f})."
        raise DoubtError(problem, "Name its true system with", "--crs EPSG:CODE --force-crs", "crs")
    try:
        to_degrees = pyproj.Transformer.from_crs(system.to_2d(), "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{label} is in {system.name}, which is no place on Earth. Give a file in WGS84.") from error
    if share_unshifted(system, to_degrees, np.array([[(left + right) / 2, (bottom + top) / 2]])):
        text = (
            f"{label} is in {system.name}, from whose datum no shift to WGS84 is known there. It may lie several "
            "hundred metres out. Give a file in WGS84 if you can."
        )
        notices.append(Notice("no_datum_shift", "", text))
    return Placement(system, dataset.transform, dataset.shape, to_degrees), notices


def _named_system(name: str) -> pyproj.CRS:
    try:
        return pyproj.CRS.from_user_input(int(name) if name.strip().isdigit() else name)
    except pyproj.exceptions.CRSError as error:
        raise InputError(f"There is no coordinate system {name!r}. Give its code, such as EPSG:2154.") from error
