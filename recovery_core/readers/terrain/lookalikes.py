"""Tells heights from the grids that are mistaken for them: hill shading, masks and counts of people."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.shoreline import land

# Rasters that are made from heights, or are shipped beside them as ASTER's, ALOS's and Copernicus's masks are.
NAMED_AS_MASK = re.compile(r"hill_?shade|shaded|(^|[_.-])(slope|aspect|num|msk|stk|edm|flm|hem|wbm)\.[a-z0-9.]+$")
# As WorldPop, GHSL, LandScan, GPW and Meta name their files, and as a band's unit may be.
NAMED_AS_PEOPLE = re.compile(
    r"(?<![a-z])(pop|ppp|pph|gpw|hrsl|people|persons)(?![a-z])|_pd_|population|worldpop|landscan|einwohner|poblacion"
)
# Under the usual sun, 45° high, level ground is shaded 180 of 255, and mountains are somewhat darker.
_LEVEL_GREYS = (150, 190)
# Shading changes by several greys from row to row, and hardly more over eight rows. Heights go on rising.
_SHADING_STEP = 4.0
_SHADING_GROWTH = 2.75
_ENOUGH_CELLS = 32
# In eight elevation files, the highest tenth of the cells differed from the next cell by 2% at most.
_CROWD_STEP = 0.25
# In those files, under 2% of the cells lay beside a gap. In WorldPop's grid of Aruba, 10% do.
_SCATTERED = 0.05
_SAMPLED_ROWS = 200

Values = NDArray[np.float32]


def looks_shaded(values: Values) -> bool:
    """Whether values are the greys of hill shading: mostly that of level ground, and changing as fast as slopes do."""
    if min(values.shape) < _ENOUGH_CELLS or not 0 < np.nanmax(values, initial=0) <= 255:
        return False
    if not _LEVEL_GREYS[0] <= np.nanmedian(values) <= _LEVEL_GREYS[1]:
        return False
    near, far = (np.nansum(np.abs(values[rows:] - values[:-rows])) / values[rows:].size for rows in (1, 8))
    return bool(near > _SHADING_STEP and far < _SHADING_GROWTH * near)


def looks_like_people(values: Values, lonlat: Callable[..., tuple[NDArray[np.float64], NDArray[np.float64]]]) -> bool:
    """Whether values crowd into a few cells, or lie scattered over empty land. `lonlat` places columns and rows."""
    every = max(1, len(values) // _SAMPLED_ROWS)
    cells = values[::every, :-1]
    following = values[::every, 1:]
    filled = cells > 0
    if np.count_nonzero(filled) < _ENOUGH_CELLS**2 / 4 or (cells < 0).any():
        return False
    usual, high, highest = np.quantile(cells[filled], [0.5, 0.9, 0.99])
    steps = np.abs(cells - np.nan_to_num(following))[cells >= high] / cells[cells >= high]
    if highest > 10 * usual and np.median(steps) > _CROWD_STEP:
        return True
    rows, columns = np.nonzero(filled & ~(following > 0))
    if len(rows) < max(_ENOUGH_CELLS, _SCATTERED * np.count_nonzero(filled)) or usual > 100:
        return False
    # Heights end as often among small islands, but then the shoreline puts about half of the ends at sea.
    lon, lat = lonlat(columns + 1.5, rows * every + 0.5)
    if not np.isfinite(lon + lat).all():
        return False
    ashore = shapely.contains_xy(
        land((lon.min() - 0.01, lat.min() - 0.01, lon.max() + 0.01, lat.max() + 0.01)), lon, lat
    )
    return bool(ashore.mean() > 0.75 and (cells[filled] % 1 > 0).any())
