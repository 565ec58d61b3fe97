"""The plan as a GeoPackage, for QGIS and ArcGIS."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely

from recovery_core.exports.layers import Layer, layers_of
from recovery_core.exports.layers.features import Record
from recovery_core.exports.scratch import scratch_folder
from recovery_core.exports.tables import records_of, shapes_of
from recovery_core.exports.text import writable
from recovery_core.plan import Plan
from recovery_core.plan.columns import FORMAT_VERSION, TEXT
from recovery_core.wording import summary

_SYNCHRONOUS = "OGR_SQLITE_SYNCHRONOUS"
_DTYPES = {str: "object", int: "Int32", float: "float64", bool: "boolean"}


def write_layer(layer: Layer, records: list[Record], path: Path, **options: Any) -> None:
    """Write a layer with its rows through GDAL. Columns keep their types even with no rows."""
    is_shapefile = path.suffix == ".shp"
    columns = {}
    for name, column in {"kind": TEXT, **layer.kind.columns}.items():
        dtype = "object" if is_shapefile and column.type is bool else _DTYPES[column.type]
        heading = column.short if is_shapefile and column.short else name
        columns[heading] = pd.Series([record[name] for record in records], dtype=dtype)
    shapes = shapes_of(layer)
    # A layer of lines with one that is cut in two takes the type of that one.
    widest = max(shapes, key=shapely.get_type_id, default=shapely.Point()).geom_type
    frame = gpd.GeoDataFrame(columns, geometry=list(shapes), crs=4326)
    frame.to_file(
        path, layer=layer.kind.layer, geometry_type=widest, promote_to_multi=widest.startswith("Multi"), **options
    )


@contextmanager
def _without_syncing() -> Iterator[None]:
    """SQLite would wait for the disk several times a layer, for a file that is only read back and deleted."""
    earlier = pyogrio.get_gdal_config_option(_SYNCHRONOUS)
    pyogrio.set_gdal_config_options({_SYNCHRONOUS: "OFF"})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({_SYNCHRONOUS: earlier})


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """The summary is in the metadata of the first layer, `trailers`."""
    about = {
        "TITLE": writable(title),
        "SUMMARY": writable("\n".join(summary.lines(plan, miles=miles))),
        "MODEL": plan.model,
        "FORMAT_VERSION": str(FORMAT_VERSION),
    }
    with scratch_folder() as folder, _without_syncing():
        path = Path(folder, "plan.gpkg")
        for layer in layers_of(plan):
            # GDAL before 3.7, as in older QGIS, warns of any version above 1.3.
            metadata = about if layer.kind.name == "trailer" else None
            write_layer(layer, records_of(layer), path, dataset_options={"VERSION": "1.3"}, layer_metadata=metadata)
        return path.read_bytes()
