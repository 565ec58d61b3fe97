"""Gathers features one by one into a table, for the formats that are parsed here."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers.files import limits
from recovery_core.readers.files.table import FileTable, texts, unique_names

# A bare point is kept as two numbers until all are made at once, which is many times faster.
Shape: TypeAlias = shapely.Geometry | tuple[float, float] | None
Path = Sequence[Sequence[Any]]
_BLOCK_ROWS = 500
# What a parser meets in a feature whose coordinates are not what its type needs.
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError)


class Features:
    """The features of one layer so far."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._shapes: list[Shape] = []
        self._columns: dict[str, list[object]] = {}
        self._block: list[Mapping[str, object]] = []
        self._vertices = 0
        self._damaged: list[int] = []

    def add(self, build: Callable[[Any], Shape], source: Any, values: Mapping[str, object]) -> None:
        """Append one feature, whose shape `build` makes from `source`."""
        try:
            self._shapes.append(build(source))
        except InputError:
            raise
        except _MALFORMED:
            self._shapes.append(None)
            self._damaged.append(len(self._shapes))
        self._block.append(values)
        if len(self._block) == _BLOCK_ROWS:
            self._fill_columns()

    def _fill_columns(self) -> None:
        """Move the values of the last features into columns, which is far quicker for many at once."""
        names = dict.fromkeys(chain.from_iterable(self._block))
        for name in names:
            self._columns.setdefault(name, [])
        limits.check_table_size(len(self._shapes), len(self._columns), self.label)
        for name in names:
            column = self._columns[name]
            column += [""] * (len(self._shapes) - len(self._block) - len(column))
            column += [values.get(name, "") for values in self._block]
        self._block.clear()

    def path(self, positions: Path) -> NDArray[np.float64]:
        """The x and y of a list of positions, counted against the limit on vertices."""
        self._vertices += len(positions)
        limits.check_vertices(self._vertices, self.label)
        try:
            xy = np.array(positions, dtype=np.float64)[:, :2]
        except ValueError:  # Only some positions have a height.
            xy = np.array([position[:2] for position in positions], dtype=np.float64)
        if xy.shape != (len(positions), 2) or not np.isfinite(xy).all():
            raise ValueError("a position needs two numbers")
        return xy

    def line(self, positions: Path) -> shapely.Geometry:
        """A line, or a point if it has one position."""
        xy = self.path(positions)
        return shapely.LineString(xy) if len(xy) > 1 else shapely.Point(xy[0])

    def polygon(self, rings: Sequence[Path]) -> shapely.Geometry:
        """A polygon. Open rings are closed, and rings too short to enclose ground are left to be reported later."""
        paths = [self.path(ring) for ring in rings if len(ring)]
        closed = [np.concatenate([xy, xy[:1].repeat(max(0, 4 - len(xy)), axis=0)]) for xy in paths]
        return shapely.Polygon(closed[0], closed[1:]) if closed else shapely.Polygon()

    def table(self, *, layer: str = "", crs: str | None = None, noun: str = "feature") -> FileTable:
        """The finished table."""
        self._fill_columns()
        count = len(self._shapes)
        geometry = np.full(count, None, dtype=object)
        bare = [row for row, shape in enumerate(self._shapes) if type(shape) is tuple]
        if bare:
            geometry[bare] = shapely.points(np.array([self._shapes[row] for row in bare]))
        for row, shape in enumerate(self._shapes):
            if type(shape) is not tuple:
                geometry[row] = shape
        columns = (texts(column + [""] * (count - len(column))) for column in self._columns.values())
        return FileTable(
            label=self.label,
            layer=layer,
            columns=dict(zip(unique_names(self._columns), columns, strict=True)),
            numbers=np.arange(1, count + 1),
            noun=noun,
            geometry=geometry,
            damaged=tuple(self._damaged),
            crs=crs,
        )


def collection(shapes: Sequence[Shape]) -> Shape:
    """Several shapes as one."""
    if len(shapes) == 1:
        return shapes[0]
    parts = [shapely.Point(shape) if type(shape) is tuple else shape for shape in shapes if shape is not None]
    return shapely.GeometryCollection(parts) if parts else None
