"""Reads a grid of people, such as WorldPop's or GHSL's, as weighted points.

The grid is never resampled. Each cell's people are put where the cell lies, so the total is kept in any projection.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.io import DatasetReader
from rasterio.windows import Window

from recovery_core.errors import InputError
from recovery_core.geometry.projection import GEOD, Bounds
from recovery_core.geometry.shapes import Floats
from recovery_core.notices import Notice
from recovery_core.readers.options import NO_CHOICES, Answer, DoubtError, ReadOptions
from recovery_core.readers.position.doubts import on_same_ground
from recovery_core.readers.raster import rasters
from recovery_core.readers.raster.rasters import Placement, RasterFile
from recovery_core.readers.terrain.extent import served_bounds
from recovery_core.scenario import People, Scenario

# Cells that may be looked through: a square of 2,000 km at 100 m.
MAX_CELLS = 400_000_000
# Points that a plan can be counted over in a few seconds.
MAX_PLACES = 500_000

# A grid this small is kept whole, so that the area can change without reading it again.
_WHOLE_CELLS = 1_000_000
# Wider cells are split, so that the edge of a footprint takes a fair share of their people.
_FINE_M = 300.0
# Cells are not joined into blocks wider than this.
_WIDEST_BLOCK_M = 1000.0
_STRIP_CELLS = 4_000_000
# No cell holds this many people, so such a value stands for no-data.
_MOST_IN_A_CELL = 2e9
# So many cells never have the very same crowd.
_REPEATS = 5
# For what a value may count, the square metres that it is given for. None is the cell itself.
_PER = {"per-cell": None, "per-km2": 1e6, "per-hectare": 1e4}
_SAYS = {
    "per-km2": re.compile(r"(^|_)pd(_|\.)|(per|/)[ _-]?(sq(uare)?[ _.-]*)?k(m|ilomet)|km\^?-2"),
    "per-hectare": re.compile(r"(^|_)pph(_|\.)|(per|/)[ _-]?(ha\b|hectare)"),
    "per-cell": re.compile(r"(^|_)ppp(_|\.)|(per|/)[ _-]?(cell|pixel|grid)|(^|[^a-z])count([^a-z]|$)"),
}
_DENSITY = re.compile(r"dens|dicht")
# WorldPop names a grid of one sex and age as in ken_f_25_2020.
_SUBGROUP = re.compile(r"(^|_)[fm]_[0-9]{1,2}_|(^|[^a-z])(women|men|female|male|children|elderly|youth)([^a-z]|$)")


@dataclass(frozen=True)
class GriddedPeople:
    """The people of a raster, what the planner should know of them, and an account of what was used."""

    people: People
    notices: tuple[str, ...]
    account: str


@dataclass(frozen=True)
class _Grid:
    """An open raster, with the band to read and the square metres that its values are given for, if not a cell's."""

    dataset: DatasetReader
    place: Placement
    label: str
    band: int
    per_m2: float | None


def read_people_raster(
    path: str | Path, options: ReadOptions = NO_CHOICES, scenario: Scenario | None = None
) -> GriddedPeople:
    """Read the people of a raster, or of the tiles in a folder or zip archive.

    Args:
        path: A plain raster, as for terrain.
        options: `crs` and `force_crs`; `layer` for a band's number; and as the `weight` column, "per-cell", "per-km2"
            or "per-hectare" for what a value counts.
        scenario: If given, a large grid is cropped to its area, or else to what its stations can cover.

    Returns:
        A point for each cell with people in it. Wide cells give several, and too many cells are joined.

    Raises:
        InputError: It is no plain raster, counts nobody, or is too large. `DoubtError` if a choice must be made.
    """
    path = Path(path)
    files = rasters.find_rasters(path)
    if not files:
        raise InputError(f"{path.name} holds no raster. Give a GeoTIFF of people per cell.")
    boxes = served_bounds(scenario) if scenario else []
    notices: list[str] = []
    layers: list[People] = []
    for file in files:
        with rasters.opened(file) as dataset:
            grid = _grid(dataset, file, options, notices)
            # A tile may have all the people, but leaves the next one some room.
            room = max(MAX_PLACES - sum(len(layer.weights) for layer in layers), MAX_PLACES // len(files))
            longitudes, latitudes, weights = _places(grid, boxes, room, notices)
        layers.append(People(shapely.points((longitudes + 180) % 360 - 180, latitudes), weights))
    _refuse_same_ground(layers, files, path.name)
    people = People.joined(layers)
    weights = people.weights
    if not len(weights):
        raise InputError(f"{path.name} counts nobody in or near this job. Check that it is of the same place.")
    account = f"{path.name}: {weights.sum():,.0f} people at {len(weights):,} places. Cells with no data were left out."
    return GriddedPeople(people, tuple(dict.fromkeys(notices)), account)


def _grid(dataset: DatasetReader, file: RasterFile, options: ReadOptions, notices: list[str]) -> _Grid:
    if rasters.is_picture(dataset) or dataset.driver in ("SRTMHGT", "DTED", "USGSDEM"):
        raise InputError(f"{file.label} is a picture or an elevation file. Give a raster of people per cell.")
    place, placing = rasters.placement(dataset, file.label, options.crs, force=options.force_crs)
    notices += placing
    band = _band(dataset, file.label, options)
    name = Path(file.address).name.lower()
    stated = f"{dataset.units[band - 1] or ''} {dataset.descriptions[band - 1] or ''}".lower()
    counts = _what_a_value_counts(stated, name, file.label, options)
    if counts != "per-cell":
        text = f"{file.label} gives people {counts.replace('-', ' ')}, so each cell's area was allowed for."
        notices.append(Notice("density", "", text))
    if _SUBGROUP.search(name):
        text = f"{file.label} seems, by its name, to count one sex or age. Only those people are counted."
        notices.append(Notice("subgroup", "", text))
    return _Grid(dataset, place, file.label, band, _PER[counts])


def _band(dataset: DatasetReader, label: str, options: ReadOptions) -> int:
    names = [text or str(number) for number, text in enumerate(dataset.descriptions, 1)]
    bands = {text: number for number, name in enumerate(names, 1) for text in (str(number), name)}
    if len(options.layers) == 1 and options.layers[0] in bands:
        return bands[options.layers[0]]
    if dataset.count == 1 and not options.layers:
        return 1
    problem = f"{label} has these bands: {', '.join(names)}."
    doubt = DoubtError(problem, "Choose the one that counts everybody with", "--layer NAME", "layer", names)
    raise doubt.asking("Which band counts everybody?", [Answer(name, replace(options, layer=name)) for name in names])


def _what_a_value_counts(stated: str, name: str, label: str, options: ReadOptions) -> str:
    chosen = options.columns.get("weight")
    if chosen in _PER:
        return chosen
    if chosen is None:
        for text in stated, name:
            for counts, pattern in _SAYS.items():
                if pattern.search(text):
                    return counts
        if not _DENSITY.search(f"{stated} {name}"):
            return "per-cell"
    problem = f"{label} is called a density, and names no unit." if chosen is None else f"{label} has no columns."
    remedy = "Say whether its people are per-cell, per-km2 or per-hectare with"
    answers = [Answer(f"People {counts.replace('-', ' ')}", options.with_columns(weight=counts)) for counts in _PER]
    raise DoubtError(problem, remedy, "--column weight=UNIT", "columns").asking("What does a value count?", answers)


def _refuse_same_ground(layers: list[People], files: list[RasterFile], label: str) -> None:
    """Tiles and countries lie side by side. Grids of one place are its years or its age groups."""
    boxes = [shapely.multipoints(layer.geometries).envelope for layer in layers if len(layers) > 1]
    for first, second in combinations(range(len(layers)), 2):
        meet = shapely.intersects(boxes[first], boxes[second])
        if meet and on_same_ground(layers[first], layers[second]):
            raise InputError(
                f"{label} holds several grids of the same ground, such as {files[second].label}. Give only one or, if "
                "they count different people, each as a file of its own."
            )


def _places(grid: _Grid, boxes: list[Bounds], most: int, notices: list[str]) -> Floats:
    """Rows of longitude, latitude and people."""
    rows, columns = grid.place.shape
    windows = [Window(0, 0, columns, rows)]
    if boxes and rows * columns > _WHOLE_CELLS:
        windows = _windows(grid.place, boxes)
        text = f"Only the part of {grid.label} around this job was read. If the area grows, read it again."
        notices.append(Notice("cropped", "", text))
    if sum(window.width * window.height for window in windows) > MAX_CELLS:
        raise _too_large(grid.label)
    if not windows:
        return np.empty((3, 0))
    middle = np.array([[windows[0].col_off + windows[0].width / 2], [windows[0].row_off + windows[0].height / 2]])
    cell_m = math.sqrt(np.nan_to_num(_areas_m2(grid.place, *middle)[0]) or 1)
    cells, block = _gathered(grid, windows, most, cell_m, notices)
    if block > 1:
        text = "{file} has too many cells to count one by one, so they were joined in blocks of {width}."
        notices.append(Notice("joined", "", text, file=grid.label, width=rasters.roughly(block * cell_m)))
    else:
        cells = _split(cells, min(math.ceil(cell_m / _FINE_M), math.isqrt(most // max(cells.shape[1], 1))))
    places = np.vstack([*grid.place.lonlat(cells[0], cells[1]), cells[2]])
    return places[:, np.isfinite(places).all(axis=0)]


def _too_large(label: str) -> InputError:
    return InputError(
        f"{label} covers too much ground to count at once. Give the area to serve first (--area), or a smaller one, "
        "or crop the raster to your region."
    )


def _windows(place: Placement, boxes: list[Bounds]) -> list[Window]:
    """Windows that hold the boxes and share no cell."""
    turns = rasters.TURNS if place.crs.is_geographic else (0,)
    found = [place.window((w + turn, s, e + turn, n), margin=1) for w, s, e, n in boxes for turn in turns]
    shapes = [shapely.box(w.col_off, w.row_off, w.col_off + w.width, w.row_off + w.height) for w in found if w]
    while len(joined := list(shapely.envelope(shapely.get_parts(shapely.union_all(shapes))))) < len(shapes):
        shapes = joined
    corners = shapely.bounds(shapes).reshape(-1, 4).astype(int).tolist()
    return [Window(left, top, right - left, bottom - top) for left, top, right, bottom in corners]


def _gathered(grid: _Grid, windows: list[Window], most: int, cell_m: float, notices: list[str]) -> tuple[Floats, int]:
    """Rows of column, row and people, joined in blocks until there are at most `most`; and a block's side in cells."""
    cells = np.empty((3, 0))
    block = 1
    for strip in _strips(grid, windows, notices):
        cells = _joined(np.hstack([cells, strip]), block)
        while cells.shape[1] > most:
            block *= 2
            if block * cell_m > _WIDEST_BLOCK_M:
                raise _too_large(grid.label)
            cells = _joined(cells, block)
    return cells, block


def _strips(grid: _Grid, windows: list[Window], notices: list[str]) -> Iterator[Floats]:
    """The cells with people in them, a few million at a time."""
    kind = np.dtype(grid.dataset.dtypes[grid.band - 1])
    ceiling = min(np.iinfo(kind).max, _MOST_IN_A_CELL) if kind.kind in "iu" else _MOST_IN_A_CELL
    for window in windows:
        height = max(1, _STRIP_CELLS // window.width)
        for top in range(window.row_off, window.row_off + window.height, height):
            strip = Window(window.col_off, top, window.width, min(height, window.row_off + window.height - top))
            values = rasters.read_window(grid.dataset, strip, band=grid.band)
            odd = (values < 0) | (values >= ceiling)
            while filler := _filler(values[(values > 0) & ~odd]):
                odd |= values == filler
            for value in np.unique(values[odd])[:3].tolist():
                text = f"{grid.label}: cells of {value:g} were taken for no-data, and left out."
                notices.append(Notice("filler", "", text))
            rows, columns = np.nonzero((values > 0) & ~odd)
            cells = np.vstack([columns + (window.col_off + 0.5), rows + (top + 0.5), values[rows, columns]])
            if grid.per_m2:
                cells[2] *= _areas_m2(grid.place, cells[0], cells[1]) / grid.per_m2
            yield cells


def _filler(counts: NDArray[np.float32]) -> float:
    """The largest of some cells' counts if it stands for no-data, though the file does not say so; else 0."""
    top = float(counts.max(initial=0))
    repeats = np.count_nonzero(counts == top)
    next_highest = float(counts.max(initial=0, where=counts < top))
    # 9999 and the like, or the largest number of so many bits.
    is_round = re.fullmatch(r"9{3,}\.0", repr(top)) or any(0 <= 2**bits - top <= 2 for bits in (8, 15, 16, 24))
    if is_round and top >= 9999:
        is_filler = repeats >= _REPEATS or top > 5 * next_highest
    elif is_round:
        is_filler = repeats >= _REPEATS and top > 3 * next_highest > 0
    else:
        is_filler = repeats >= _REPEATS and top > 50 * next_highest > 0 and top >= 1000
    return top if is_filler else 0.0


def _areas_m2(place: Placement, columns: Floats, rows: Floats) -> Floats:
    """The ground that each of some cells covers, from the lengths of its two midlines and the angle between them."""
    bearing, _, width = GEOD.inv(*place.lonlat(columns - 0.5, rows), *place.lonlat(columns + 0.5, rows))
    other, _, height = GEOD.inv(*place.lonlat(columns, rows - 0.5), *place.lonlat(columns, rows + 0.5))
    return np.abs(np.multiply(width, height) * np.sin(np.radians(np.subtract(bearing, other))))


def _joined(cells: Floats, block: int) -> Floats:
    """One place for each block of cells, at the centre of its people."""
    if block == 1:
        return cells
    columns, rows, people = cells
    owner = np.unique((rows // block) * 2**26 + columns // block, return_inverse=True)[1]
    totals = np.bincount(owner, people)
    return np.vstack(
        [np.bincount(owner, columns * people) / totals, np.bincount(owner, rows * people) / totals, totals]
    )


def _split(cells: Floats, parts: int) -> Floats:
    """Share each cell's people among `parts` by `parts` places in it."""
    if parts <= 1:
        return cells
    steps = (np.arange(parts) + 0.5) / parts - 0.5
    across, down = (offsets.ravel() for offsets in np.meshgrid(steps, steps))
    columns, rows, people = cells[:, :, None]
    return np.vstack([(columns + across).ravel(), (rows + down).ravel(), np.repeat(people / parts**2, parts**2)])
