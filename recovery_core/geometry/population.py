"""The people of one plane, and how many of them a shape holds."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.points import spread_over
from recovery_core.geometry.projection import Plane, clip_degrees
from recovery_core.geometry.shapes import Floats, Mosaic, Shapes, explode
from recovery_core.scenario import People


def rows_near(people: People, plane: Plane, ground: shapely.Geometry) -> NDArray[np.intp]:
    """A quick first cut: at least the rows of a people layer that lie on some ground."""
    return np.unique(clip_degrees(shapely.envelope(people.geometries), plane.bounds(ground))[1])


def densities(people: People, rows: NDArray[np.intp], plane: Plane) -> tuple[Shapes, NDArray[np.bool_], Floats]:
    """Some rows as points and polygons, which of those are polygons, and the people at each or in a square metre."""
    shapes, owner = explode(plane.project(people.geometries[rows]))
    solid = shapely.get_dimensions(shapes) == 2
    shapes[~solid] = shapely.centroid(shapes[~solid])
    sizes = np.where(solid, shapely.area(shapes), 1)
    return shapes, solid, (people.weights[rows] / np.maximum(np.bincount(owner, sizes, len(rows)), 1e-300))[owner]


class Population:
    """The people in and around a window. A polygon's people are spread evenly over it."""

    def __init__(self, people: People, plane: Plane, window: shapely.Geometry) -> None:
        rows = np.empty(0, np.intp) if window.is_empty else rows_near(people, plane, window)
        self.shapes, self._solid, self._density = densities(people, rows, plane)
        self._tree = shapely.STRtree(self.shapes)

    def within(self, shape: shapely.Geometry) -> float:
        """How many people are in a shape."""
        rows = self._tree.query(shape, "intersects")
        solid = rows[self._solid[rows]]
        spread = self._density[solid] @ shapely.area(Mosaic(shape).cut(self.shapes[solid])) if len(solid) else 0
        return float(self._density[rows[~self._solid[rows]]].sum() + spread)

    def pieces(self, gap: shapely.Geometry, faces: Callable[[], Shapes]) -> tuple[Floats, Floats]:
        """The people in a gap as weighted points, exactly: a polygon has a point for its part in each face.

        Args:
            gap: A shape in the plane.
            faces: Gives shapes that tile the gap. It is called only if some people are in polygons.
        """
        rows = np.sort(self._tree.query(gap, "intersects"))
        single = rows[~self._solid[rows]]
        shapes = [self.shapes[single]]
        weights = [self._density[single]]
        for face in faces() if len(single) < len(rows) else ():
            rows = np.sort(self._tree.query(face, "intersects"))
            rows = rows[self._solid[rows]]
            parts = self.shapes[rows]
            crossing = ~np.isin(rows, self._tree.query(face, "contains_properly"))
            parts[crossing] = Mosaic(face).cut(parts[crossing])
            solid = shapely.area(parts) > 0
            shapes.append(shapely.point_on_surface(parts[solid]))
            weights.append((self._density[rows] * shapely.area(parts))[solid])
        return shapely.get_coordinates(np.concatenate(shapes)), np.concatenate(weights)

    def points(self, shape: shapely.Geometry, spacing: float) -> tuple[Floats, Floats]:
        """The people in a shape as weighted points, about `spacing` apart in polygons. For planning, not proof."""
        rows = np.sort(self._tree.query(shape, "intersects"))
        single = rows[~self._solid[rows]]
        solid = rows[self._solid[rows]]
        points = [shapely.get_coordinates(self.shapes[single])]
        weights = [self._density[single]]
        pieces, owner = explode(Mosaic(shape).cut(self.shapes[solid]))
        for piece, density in zip(pieces, self._density[solid][owner], strict=True):
            points.append(spread_over(piece, spacing))
            weights.append(np.full(len(points[-1]), density * piece.area / len(points[-1])))
        return np.vstack(points), np.concatenate(weights)
