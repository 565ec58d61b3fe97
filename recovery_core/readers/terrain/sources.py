"""What each elevation file holds: heights or a picture, in which unit, and where."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rasterio.io import DatasetReader
from rasterio.windows import Window

from recovery_core.errors import InputError
from recovery_core.geometry.projection import GEOD, Bounds
from recovery_core.notices import Height, Notice, Phrase, listed
from recovery_core.readers.options import DoubtError
from recovery_core.readers.raster import rasters
from recovery_core.readers.raster.rasters import Placement, RasterFile
from recovery_core.readers.terrain.lookalikes import NAMED_AS_MASK, NAMED_AS_PEOPLE, looks_like_people, looks_shaded
from recovery_core.units import LENGTH_UNITS, METRES

HEIGHT_UNITS = ("m", "ft")
# Everest is 8,849 m high, and the deepest trench 10,935 m deep.
HIGHEST_M = 8900.0
DEEPEST_M = -11_000.0
# Numbers that stand for no-data even in files that forget to say so.
_FILLERS = (-9999, -999, 9999, 32767, 65535)
_UNSIGNED = 2**16
_PEOPLE = "looks like a grid of people (--people), and not of heights"
_SAYS_ELLIPSOID = re.compile(r"ellips|(^|[_-])hae([_.-]|$)")
_SAYS_FEET = re.compile(r"(^|[^a-z0-9])(ft|feet|foot)([^a-z]|$)")


@dataclass(frozen=True)
class ElevationFile:
    """An elevation file or a folder of them, with what the files do not say themselves.

    Attributes:
        path: The file, zip archive or folder.
        crs: The coordinate system of files that name none, such as "EPSG:2154".
        force_crs: Use `crs` even if a file names another.
        height_unit: "m" or "ft", whatever the files say.

    Raises:
        InputError: The unit is neither.
    """

    path: str | os.PathLike[str]
    crs: str | None = None
    force_crs: bool = False
    height_unit: str | None = None

    def __post_init__(self) -> None:
        if self.height_unit not in (None, *HEIGHT_UNITS):
            raise InputError(f"Heights cannot be in {self.height_unit!r}. Choose m or ft.")


@dataclass(frozen=True)
class HeightRaster:
    """One raster of heights.

    Attributes:
        bounds: Its extent, in degrees.
        unit_m: Metres in its unit of height; None if nothing says, and so metres are presumed.
        states_unit: The file itself says so.
        in_ellipsoid: It says that its heights are above the ellipsoid, and not the sea.
        doubt: Why the unit must be asked for if this file is used; empty if it need not.
        notices: To be passed on if this file is used.
    """

    file: RasterFile
    place: Placement
    bounds: Bounds
    unit_m: float | None
    states_unit: bool
    in_ellipsoid: bool
    doubt: str
    notices: tuple[str, ...]

    @cached_property
    def row_m(self) -> float:
        """Metres from one row to the next, in its middle."""
        rows, columns = self.place.shape
        longitudes, latitudes = self.place.lonlat([columns / 2] * 2, [rows / 2 - 0.5, rows / 2 + 0.5])
        return float(GEOD.line_length(longitudes, latitudes))

    def heights_m(self, window: Window, shape: tuple[int, int] | None = None) -> NDArray[np.float32]:
        """The heights in a window, with NaN for no-data. `shape` thins them.

        Raises:
            InputError: The file is damaged. `DoubtError` if its unit must be named.
        """
        if self.doubt:
            raise _unit_doubt(self.doubt)
        with rasters.opened(self.file) as dataset:
            heights = rasters.read_window(dataset, window, shape)
        if self.unit_m is None:
            self._refuse_lookalike(heights, window)
        if (self.unit_m or 1) >= METRES["ft"]:
            _restore_signs(heights)
        for filler in _FILLERS:
            if filler < 0 or filler * (self.unit_m or 1) > HIGHEST_M:
                heights[heights == filler] = np.nan
        heights *= self.unit_m or 1
        too_high = heights > HIGHEST_M
        # One filler has one value, whereas ground in the wrong unit has many.
        if len(np.unique(heights[too_high])) > 2:
            text = "{file} has heights up to {top}, above any mountain."
            raise _unit_doubt(Phrase(text, file=self.file.label, top=Height(float(np.nanmax(heights)))))
        heights[too_high | (heights < DEEPEST_M)] = np.nan
        return heights

    def _refuse_lookalike(self, values: NDArray[np.float32], window: Window) -> None:
        def lonlat(columns: Any, rows: Any) -> Any:
            across, down = window.width / values.shape[1], window.height / values.shape[0]
            return self.place.lonlat(window.col_off + columns * across, window.row_off + rows * down)

        if looks_shaded(values):
            raise _unit_doubt(f"{self.file.label} looks like hill shading: its values leap about between 0 and 255.")
        if looks_like_people(values, lonlat):
            raise _unit_doubt(f"{self.file.label} {_PEOPLE}: its values are scattered, and do not rise as ground does.")


def _restore_signs(heights: NDArray[np.float32]) -> None:
    """Where 16 bits were saved without their sign, ground 4 m below the sea has become 65,532."""
    if np.fmax.reduce(heights, axis=None) < _UNSIGNED + DEEPEST_M:
        return
    wrapped = (heights >= _UNSIGNED + DEEPEST_M) & (heights < _UNSIGNED)
    # Alone, the largest number is no-data. Heights in centimetres would climb all the way up to these.
    only_filler = (heights[wrapped] == _UNSIGNED - 1).all()
    if not only_filler and not ((heights > _UNSIGNED / 2) & (heights < _UNSIGNED + DEEPEST_M)).any():
        heights[wrapped] -= _UNSIGNED


def _unit_doubt(problem: str) -> DoubtError:
    remedy = "If it holds heights, say whether they are in m or ft with"
    return DoubtError(problem, remedy, "--height-unit UNIT", "height_unit", HEIGHT_UNITS)


def find_sources(given: ElevationFile) -> tuple[list[HeightRaster], list[str]]:
    """The rasters of heights in a file, an archive or a folder, and a notice of any others there.

    Raises:
        InputError: There is none, or one cannot be read or placed.
    """
    path = Path(given.path)
    files = rasters.find_rasters(path)
    sources = []
    pictures = []
    for file in files:
        with rasters.opened(file) as dataset:
            # A folder of a job's files may well hold its people too.
            if _holds_heights(dataset, file, given) and not (len(files) > 1 and _is_of_people(dataset, file)):
                sources.append(_source(dataset, file, given))
            else:
                pictures.append(file.label)
    if pictures and not sources:
        raise InputError(
            f"{pictures[0]} is a picture or a mask, such as hill shading, or counts people. It holds no heights, "
            "so give an elevation model (DEM)."
        )
    if not sources:
        raise InputError(f"{path.name or path} holds no elevation file. Give {rasters.FORMS}.")
    left_out = f"Left out as pictures, masks or people, and not heights: {listed(pictures, 3)}."
    return sources, [Notice("not_heights", "terrain", left_out)] if pictures else []


def _holds_heights(dataset: DatasetReader, file: RasterFile, given: ElevationFile) -> bool:
    if rasters.is_picture(dataset) or dataset.dtypes[0].startswith("complex"):
        return False
    if given.height_unit and not Path(given.path).is_dir():
        return True
    plain_bytes = dataset.dtypes[0] == "uint8" and dataset.scales[0] == 1 and not dataset.units[0]
    return not plain_bytes and not NAMED_AS_MASK.search(Path(file.address).name.lower())


def _source(dataset: DatasetReader, file: RasterFile, given: ElevationFile) -> HeightRaster:
    place, notices = rasters.placement(dataset, file.label, given.crs, force=given.force_crs)
    stated_m = _stated_unit_m(dataset, place, file.label)
    unit_m = METRES[given.height_unit] if given.height_unit else stated_m
    doubt = ""
    if unit_m is None and _is_of_people(dataset, file):
        doubt = f"{file.label} {_PEOPLE}, by its name or its unit."
    elif unit_m is None and dataset.units[0]:
        doubt = f"{file.label} gives its values in {dataset.units[0]!r}, which is no unit of height."
    elif unit_m is None and place.crs.is_projected and place.crs.axis_info[0].unit_conversion_factor != 1:
        doubt = f"{file.label} is laid out in feet, and does not say whether its heights are too."
    elif unit_m is None and _SAYS_FEET.search(file.label.lower()):
        doubt = f"{file.label} has feet in its name, and does not say what unit its heights are in."
    elif unit_m not in (None, 1) and not given.height_unit:
        text = f"{file.label} does not give heights in metres, so they were converted."
        notices.append(Notice("height_unit", "terrain", text))
    if dataset.count > 1:
        text = f"{file.label} has {dataset.count} bands. The first was read as heights."
        notices.append(Notice("several_bands", "terrain", text))
    about = " ".join([Path(file.address).name, *(axis.name for axis in place.crs.axis_info)]).lower()
    states_unit = stated_m is not None and stated_m == unit_m
    in_ellipsoid = bool(_SAYS_ELLIPSOID.search(about))
    return HeightRaster(file, place, place.bounds(), unit_m, states_unit, in_ellipsoid, doubt, tuple(notices))


def _is_of_people(dataset: DatasetReader, file: RasterFile) -> bool:
    about = f"{Path(file.address).name} {dataset.units[0] or ''} {dataset.descriptions[0] or ''}"
    return bool(NAMED_AS_PEOPLE.search(about.lower()))


def _stated_unit_m(dataset: DatasetReader, place: Placement, label: str) -> float | None:
    if label.startswith("Copernicus_DSM"):
        return 1.0
    tags = {key.lower(): value for key, value in (dataset.tags() | dataset.tags(1)).items()}
    stated = f"{dataset.units[0] or tags.get('units') or tags.get('unit') or ''}".strip().lower()
    if re.search(r"\bft|f(oo|ee)t", stated):
        return METRES["ft"]
    if re.fullmatch(r"(cm|centimet(er|re)s?)", stated):
        return 0.01
    if (first := re.split(r"\W", stated)[0]) in LENGTH_UNITS:
        return METRES[LENGTH_UNITS[first]]
    return next((axis.unit_conversion_factor for axis in place.crs.axis_info if axis.direction == "up"), None)
