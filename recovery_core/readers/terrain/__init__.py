"""Elevation files in; the heights that a scenario needs out.

`extent` works out what ground is needed, `sources` what each file holds, `mosaic` joins the files on one grid, and
`mending` deals with the sea and with voids. `copernicus` downloads files, through `host`.
"""

from recovery_core.readers.terrain.copernicus import Kept, Quote, TileLibrary
from recovery_core.readers.terrain.extent import bounds_around, holds_enough, needed_bounds
from recovery_core.readers.terrain.host import CancelledError, DownloadError
from recovery_core.readers.terrain.reading import ElsewhereError, TerrainReading, read_terrain
from recovery_core.readers.terrain.sources import ElevationFile

__all__ = [
    "CancelledError",
    "DownloadError",
    "ElevationFile",
    "ElsewhereError",
    "Kept",
    "Quote",
    "TerrainReading",
    "TileLibrary",
    "bounds_around",
    "holds_enough",
    "needed_bounds",
    "read_terrain",
]
