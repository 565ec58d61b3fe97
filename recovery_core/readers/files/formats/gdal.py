"""Shapefiles and GeoPackages, the two formats that GDAL reads for us.

GDAL picks its driver by a file's content, and some drivers open other files or URLs. So it only ever sees a
copy under a fixed name in an empty temporary folder, whose first bytes have been checked to be the format's own.
"""

from __future__ import annotations

import sqlite3
import struct
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Notice
from recovery_core.readers.files import limits
from recovery_core.readers.files.formats.dbase import read_dbase
from recovery_core.readers.files.table import FileTable, quoted, texts, unique_names

SHAPEFILE_START = struct.pack(">I", 9994)
SQLITE_START = b"SQLite format 3\0"
SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg")
_HEADER_BYTES = 100


def read_shapefile(shp: bytes, sides: Mapping[str, bytes], label: str, encoding: str | None) -> FileTable:
    """Read a .shp with whichever of its side files came along, by suffix."""
    if not shp.startswith(SHAPEFILE_START) or len(shp) < max(_HEADER_BYTES, 2 * int.from_bytes(shp[24:28])):
        raise InputError(f"{label}: the .shp file is damaged or cut short. Copy or export it again.")
    index = sides.get(".shx") or _rebuild_index(shp, label)
    limits.check_table_size((len(index) - _HEADER_BYTES) // 8, 1, label)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layer.shp")
        path.write_bytes(shp)
        path.with_suffix(".shx").write_bytes(index)
        _, geometry, _ = _read_layer(path, None, label)
    assert geometry is not None
    crs = sides.get(".prj", b"").decode("utf-8-sig", errors="replace").strip() or None
    if ".dbf" in sides:
        table, live = read_dbase(sides[".dbf"], label, encoding, sides.get(".cpg", b"").decode("ascii", "ignore"))
        if len(table) != len(geometry):
            raise InputError(
                f"{label} has {len(geometry):,} shapes but {len(table):,} rows in its .dbf file, so they cannot be "
                "paired. Export the shapefile again."
            )
    else:
        notice = Notice(
            "missing_part", "", f"{label} came without its .dbf file, so it has no names, statuses or other columns."
        )
        live = np.ones(len(geometry), dtype=bool)
        table = FileTable(
            label=label, columns={}, numbers=np.arange(1, len(live) + 1), noun="feature", notices=(notice,)
        )
    return replace(table, geometry=geometry, crs=crs, lacks_crs=crs is None).take(live)


def _rebuild_index(shp: bytes, label: str) -> bytes:
    """The .shx file: the offset and length of each record, in 16-bit words."""
    entries = []
    offset = _HEADER_BYTES
    while offset + 8 <= len(shp):
        words = int.from_bytes(shp[offset + 4 : offset + 8])
        entries.append(struct.pack(">II", offset // 2, words))
        offset += 8 + 2 * words
        limits.check_table_size(len(entries), 1, label)
    return (
        shp[:24] + struct.pack(">I", _HEADER_BYTES // 2 + 4 * len(entries)) + shp[28:_HEADER_BYTES] + b"".join(entries)
    )


def read_geopackage(data: bytes, label: str) -> list[FileTable]:
    """A table for each layer."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layers.gpkg")
        path.write_bytes(data)
        layers, notices = _stored_layers(path, label)
        tables = []
        for layer in layers:
            layer_label = f"{label}, layer {quoted(layer)}" if len(layers) > 1 else label
            about, geometry, fields = _read_layer(path, layer, layer_label)
            count = len(geometry) if geometry is not None else len(fields[0]) if fields else 0
            columns = _exact_columns(path, layer, about, fields)
            undefined = not about["crs"] or "undefined" in about["crs"][:40].lower()
            table = FileTable(
                label=layer_label,
                layer=layer,
                columns=dict(zip(unique_names(columns), map(texts, columns.values()), strict=True)),
                numbers=np.arange(1, count + 1),
                noun="feature",
                geometry=geometry,
                crs=None if undefined else about["crs"],
                lacks_crs=undefined and geometry is not None,
                notices=notices,
            )
            tables.append(table)
    return tables


def _exact_columns(path: Path, layer: str, about: Any, fields: list[Any]) -> dict[str, list[Any]]:
    """A layer's columns, with those that GDAL does not give as they are stored taken from the database.

    Whole numbers with a null among them come as floats, which round an id of 16 digits, and the key is left out.
    """
    columns = {name: field.tolist() for name, field in zip(about["fields"], fields, strict=True)}
    kinds = zip(about["fields"], about["dtypes"], fields, strict=True)
    rounded = [name for name, kind, field in kinds if kind == "int64" and field.dtype.kind == "f"]
    try:
        with closing(sqlite3.connect(path)) as database:
            keys = [row[1] for row in database.execute(f"PRAGMA table_info({_identifier(layer)})") if row[5]]
            for name in rounded + [key for key in keys if key.lower() not in ("fid", "ogc_fid") and key not in columns]:
                query = f"SELECT {_identifier(name)} FROM {_identifier(layer)} ORDER BY rowid"
                columns[name] = [value for (value,) in database.execute(query)]
    except sqlite3.Error:
        pass  # A table without row ids has no order to pair the values by.
    return columns


def _identifier(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def _stored_layers(path: Path, label: str) -> tuple[list[str], tuple[str, ...]]:
    """The layers that are plain tables. A virtual table can name another file, and a view can run for ever."""
    try:
        with closing(sqlite3.connect(path)) as database:
            schema = database.execute(
                "SELECT lower(name), lower(type), rootpage, lower(sql) FROM sqlite_master"
            ).fetchall()
            stored = {name for name, kind, page, _ in schema if kind == "table" and page}
            for name, kind, page, sql in schema:
                virtual = kind == "table" and not page and not _is_spatial_index(str(name), str(sql))
                if virtual or (kind == "view" and str(name).startswith(("gpkg", "rtree"))):
                    raise InputError(
                        f"{label} holds a virtual table, {quoted(str(name))}, and those are never read. "
                        "Export the layer that you need to a new GeoPackage."
                    )
            query = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes') ORDER BY rowid"
            listed = [str(name) for (name,) in database.execute(query) if name != "layer_styles"]
            layers = [name for name in listed if name.lower() in stored]
            for name in layers:
                (count,) = database.execute(f"SELECT count(*) FROM {_identifier(name)}").fetchone()
                limits.check_table_size(count, 1, label)
    except (sqlite3.Error, UnicodeError) as error:
        raise InputError(f"{label} is not a GeoPackage, or is damaged ({error}). Export it again.") from None
    views = [name for name in listed if name not in layers]
    return layers, tuple(f"{label}: the layer {quoted(name)} is a view, and was not read." for name in views[:5])


def _is_spatial_index(name: str, sql: str) -> bool:
    """Whether this statement makes an R-tree and nothing else."""
    statement = "".join(sql.split()).translate(dict.fromkeys(map(ord, "\"'`[]")))
    plain_name = "".join(name.split())
    harmless = not any(mark in plain_name for mark in ("(", "/*", "--"))
    return harmless and statement.startswith(f"createvirtualtable{plain_name}usingrtree(")


def _read_layer(path: Path, layer: str | None, label: str) -> tuple[Any, NDArray[np.object_] | None, list[Any]]:
    import pyogrio

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            about, _, blobs, fields = pyogrio.raw.read(path, layer=layer, force_2d=True, datetime_as_string=True)
            geometry = None if blobs is None else shapely.from_wkb(blobs, on_invalid="fix")
    except (RuntimeError, ValueError, IndexError, shapely.errors.ShapelyError):
        raise InputError(f"{label} is damaged, or holds shapes that are not flat. Export it again.") from None
    if geometry is None and layer is None:
        geometry = np.empty(0, dtype=object)
    if geometry is not None:
        limits.check_vertices(int(shapely.get_num_coordinates(geometry).sum()), label)
    return about, geometry, list(fields)
