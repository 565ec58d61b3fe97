"""Tells a raster from other files, without waiting for GDAL to load."""

from __future__ import annotations

import re
import zipfile
from pathlib import Path

SUFFIXES = (".tif", ".tiff", ".hgt", ".dt0", ".dt1", ".dt2", ".asc", ".bil", ".flt", ".dem")
TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

_ASCII_GRID = re.compile(rb"\s*n(cols|rows)\s+[0-9]", re.IGNORECASE)
_VECTORS = (".shp", ".gpkg", ".geojson", ".kml")


def is_raster(path: Path) -> bool:
    """Whether a file is a raster, or is a zip archive or a folder with rasters and no shapes in it."""
    try:
        if path.is_dir():
            return _only_rasters([file.name for file in path.iterdir()])
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(64)
        if head.startswith(b"PK"):
            with zipfile.ZipFile(path) as archive:
                return _only_rasters(archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False
    if head.startswith(TIFF_MARKS) or _ASCII_GRID.match(head):
        return True
    # Tables of text are sometimes named .asc too.
    return path.suffix.lower() != ".asc" and _only_rasters([path.name])


def _only_rasters(names: list[str]) -> bool:
    names = [name.lower().removesuffix(".gz") for name in names]
    return any(name.endswith(SUFFIXES) for name in names) and not any(name.endswith(_VECTORS) for name in names)
