"""The plan as a zip of shapefiles, a layer each, with the summary in README.txt."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path

from recovery_core.exports.geopackage import write_layer
from recovery_core.exports.layers import Layer, layers_of
from recovery_core.exports.layers.features import Record
from recovery_core.exports.scratch import scratch_folder
from recovery_core.exports.tables import as_text, records_of
from recovery_core.exports.text import writable
from recovery_core.plan import Plan
from recovery_core.plan.columns import FORMAT_VERSION
from recovery_core.wording import summary

# A dBASE table's limit for a text.
_TEXT_BYTES = 254
_CUT_MARK = "…"


def _fitted(layer: Layer) -> tuple[list[Record], list[str]]:
    """The rows within dBASE's limits, and the whole of each text that had to be cut."""
    records = records_of(layer)
    cut = []
    for row, record in enumerate(records, 1):
        for column, value in record.items():
            if isinstance(value, bool):
                record[column] = as_text(column, value)
            elif column != "kind" and layer.kind.columns[column].long:
                record[column] = "See README.txt"
            elif isinstance(value, str) and len(value.encode()) > _TEXT_BYTES:
                cut.append(f"Cut short in {layer.kind.layer}.dbf, row {row}, {column}: {value}")
                start = value.encode()[: _TEXT_BYTES - len(_CUT_MARK.encode())]
                record[column] = start.decode(errors="ignore") + _CUT_MARK
    return records, cut


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """GDAL orders layers as the archive does, so the trailers are stored first."""
    notes = [title, f"Format version {FORMAT_VERSION}", *summary.lines(plan, miles=miles)]
    content = io.BytesIO()
    with scratch_folder() as folder, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for layer in layers_of(plan):
            records, cut = _fitted(layer)
            notes += cut
            write_layer(layer, records, Path(folder, f"{layer.kind.layer}.shp"), encoding="UTF-8")
            for path in sorted(Path(folder).glob(f"{layer.kind.layer}.*")):
                archive.write(path, path.name)
        archive.writestr("README.txt", writable("".join(f"{note}\r\n" for note in notes)))
    return content.getvalue()
