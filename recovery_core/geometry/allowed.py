"""Where trailers may stand: drawn as shapes for the planner, and tested by exact distance for the check."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.barred import ROUNDING_M, Barred, window_around
from recovery_core.geometry.car_parks import CarParkGround
from recovery_core.geometry.projection import Plane, middle
from recovery_core.geometry.regions import regions
from recovery_core.geometry.roadside import Roadside
from recovery_core.geometry.shapes import Floats, Shapes, merge, multipolygon, parts_of, polygons_of, touches
from recovery_core.geometry.shoreline import SHORE_SETBACK_M, land_around
from recovery_core.geometry.slope import gentle_part, slopes_deg
from recovery_core.geometry.verges import verge_points
from recovery_core.geometry.zones import QUICK_BUFFER_LOSS, ZoneShapes
from recovery_core.notices import Length, Phrase
from recovery_core.scenario import Scenario

# The most by which the drawn `allowed` features may fall short of the true ones, as a share of the narrowest R.
MOST_GIVE = 1 / 300

# Gives the default area in a window of the plane. That is what the stations covered, so a coverage model knows it.
DefaultArea = Callable[[shapely.Geometry], shapely.MultiPolygon]


class AllowedGround:
    """Answers what lies in a window of one plane.

    Allowed ground is the scenario's `allowed` features, or else the roadside, or else the area; less what is too
    steep; and the car parks, if they count. What is barred is taken from that, and with a depot all that cannot be
    driven to.

    Attributes:
        give: How far, in metres, the drawn ground may fall short of the true one.
        is_whole_area: Nothing but the barred ground keeps a trailer from any part of the area.
        bars: The forbidden and no-parking zones, the standoff and enclosed ground.
        car_parks: Those that are allowed, unless they are barred.
    """

    def __init__(self, scenario: Scenario, plane: Plane, default_area: DefaultArea) -> None:
        self.scenario = scenario
        self.plane = plane
        self.bars = Barred(scenario, plane)
        self.car_parks = CarParkGround(scenario, plane)
        self._max_slope_deg = scenario.max_slope_deg if scenario.terrain else None
        radii_m = [kind.radius_m for kind in scenario.fleet if kind.count]
        self._narrowest_m = min(radii_m, default=scenario.trailer_radius_m) - scenario.tolerance_m
        roads_count = scenario.roads is not None and (scenario.depots or not scenario.allowed)
        self._roadside = Roadside(scenario, plane, self._narrowest_m) if roads_count else None
        widest = max((zone.buffer_m for zone in scenario.allowed), default=0.0)
        self._allowed_give = min(1.05 * QUICK_BUFFER_LOSS * widest, MOST_GIVE * self._narrowest_m)
        self.give = self._allowed_give + (self._roadside.give if self._roadside else 0)
        narrowed = scenario.allowed or self._roadside or self._max_slope_deg
        self.is_whole_area = bool(scenario.area) and not narrowed
        self._default_area = default_area
        self._area = ZoneShapes.of(scenario.area)
        self._allowed = ZoneShapes.of(scenario.allowed)

    def shape(self, window: shapely.Geometry, barred: shapely.MultiPolygon | None = None) -> shapely.Geometry:
        """The allowed ground in a window, as polygons, lines and points. Pass `barred` for it, if that is at hand."""
        if window.is_empty:
            return shapely.GeometryCollection()
        barred = self.barred(window) if barred is None else barred
        features, ground = self._open_ground(window)
        unbarred = window.difference(barred)
        drawn = _clipped(ground, unbarred)
        if not barred.is_empty:
            rim = barred.boundary.intersection(window)
            spacing = max(2 * MOST_GIVE * self._narrowest_m, self.give)
            verges = verge_points(features, self.bars.zones(window), rim, drawn, spacing)
            drawn = np.concatenate([drawn, self._served(verges)])
        drawn = self._gentle(drawn, window)
        if len(car_parks := self.car_parks.shapes(window)):
            solid = shapely.get_dimensions(drawn) == 2
            car_parks = _clipped(parts_of(merge(car_parks)), unbarred)
            drawn = np.concatenate([parts_of(merge(np.append(drawn[solid], car_parks))), drawn[~solid]])
        return _collection(drawn)

    def car_park_points(self, window: shapely.Geometry) -> Floats:
        """A point well inside each car park of a window, where a trailer may stand there."""
        xy = self.car_parks.middles(window)
        return xy[~self.bars.problems(xy).astype(bool)] if len(xy) else xy

    def slopes_deg(self, xy: Floats) -> Floats:
        """The slope of the hillside at each point; NaN without terrain, or where its heights are not known."""
        if self.scenario.terrain is None:
            return np.full(len(xy), np.nan)
        return slopes_deg(self.scenario.terrain, self.plane.lonlat(xy))

    def barred(self, window: shapely.Geometry) -> shapely.MultiPolygon:
        """The ground in which no trailer may stand, with its margin. It is whole in the window, and may run beyond."""
        return self.bars.shape(window)

    def cut_off(self, window: shapely.Geometry) -> shapely.Geometry:
        """The ground in a window that would be allowed, if a depot could reach it."""
        if self._roadside is None or not self.scenario.depots or window.is_empty:
            return shapely.GeometryCollection()
        roads = self._roadside.cut_off(window)
        if self.scenario.allowed:
            features = self._allowed.placed(self.plane, window)
            beside = multipolygon(self._roadside.drawn(_beside(roads, features)))
            ground = _clipped(parts_of(features.inner(self._allowed_give)), beside)
        else:
            ground = self._roadside.drawn(roads)
        if len(ground):
            ground = self._gentle(_clipped(ground, window.difference(self.barred(window))), window)
        return _collection(ground)

    def drive_min(self, xy: Floats) -> Floats:
        """About how many minutes the drive to each site takes; 0 for all without a depot."""
        if self._roadside is None or not self.scenario.depots or not len(xy):
            return np.zeros(len(xy))
        return self._roadside.drive_min(xy)

    def reasons(self, xy: Floats, reach: float) -> list[str]:
        """For points that are farther than `reach` from allowed ground, why, as a phrase."""
        if not len(xy):
            return []
        window = shapely.multipoints(xy).envelope.buffer(reach)
        barred = self.barred(window)
        beside = touches(barred, xy, reach)
        zones = self.bars.names()
        found = np.empty(len(xy), object)
        found.fill(Phrase("on land too narrow to stand {back} back from the shoreline", back=Length(SHORE_SETBACK_M)))
        found[beside] = f"cut off by a {zones}"
        if self.scenario.allowed:
            driven = " that a depot reaches" if self._roadside else ""
            found[~beside] = f"too far from the allowed roads, sites and ground{driven}"
            found[beside] = f"too far from allowed ground outside the {zones}s{driven and ' and near an open road'}"
        elif self._roadside:
            beside &= self._roadside.near(xy, reach)
            found[~beside] = "too far from any road that a trailer may stand beside"
            found[beside] = f"too far from any road outside the {zones}s"
        if self._max_slope_deg is not None:
            steep = ~touches(barred, xy, reach)
            if self.scenario.allowed:
                steep &= self.could_stand(xy, window, reach)
            elif self._roadside:
                steep &= self._roadside.near(xy, reach)
            found[steep] = f"too far from allowed ground with a slope of at most {self._max_slope_deg:g}°"
        for row, problem in enumerate(self.bars.problems(xy)):
            if problem:
                found[row] = f"deep inside {problem.removeprefix('in ')}" if problem.startswith("in ") else problem
        return list(found)

    def could_stand(self, xy: Floats, window: shapely.Geometry, reach: float) -> NDArray[np.bool_]:
        """Roughly, which points of the area in a window are within reach of allowed ground."""
        points = shapely.points(xy)
        found = ~self.bars.zones(window).holds(points)
        if self.scenario.allowed:
            found &= self._allowed.placed(self.plane, window).holds(points, reach)
        if self._roadside:
            found &= self._roadside.features(window).holds(points, reach)
        return found

    def problems(self, xy: Floats) -> list[str | None]:
        """For each site, why no trailer may stand there, as a phrase that follows "is"; or None."""
        if not len(xy):
            return []
        points = shapely.points(xy)
        found = self._roadside.problems(xy) if self._roadside else np.full(len(xy), None, object)
        if self.scenario.allowed:
            allowed = self._allowed.placed(self.plane, window_around(xy))
            found[~allowed.holds(points, ROUNDING_M)] = "not on allowed ground"
        elif not self._roadside:
            window = merge(shapely.buffer(points, 10, quad_segs=1))
            if not self.scenario.area:
                coast = land_around(self.plane, window).boundary
                too_near = Phrase("within {back} of the shoreline", back=Length(SHORE_SETBACK_M))
                found[touches(coast, xy, SHORE_SETBACK_M - 1)] = too_near
            found[~touches(self._area_in(window), xy, ROUNDING_M)] = "outside the area"
        if self._max_slope_deg is not None:
            slopes = self.slopes_deg(xy)
            for row in np.flatnonzero((slopes > self._max_slope_deg) & ~found.astype(bool)).tolist():
                slope = math.ceil(slopes[row] * 10) / 10
                found[row] = f"on a slope of {slope:g}°, over the limit of {self._max_slope_deg:g}°"
        found[self.car_parks.holds(xy)] = None
        return [barred or other for barred, other in zip(self.bars.problems(xy), found, strict=True)]

    def wet(self, xy: Floats) -> NDArray[np.bool_]:
        """Which sites the world shoreline puts in water. It is too coarse to overrule a road."""
        wet = ~touches(land_around(self.plane, shapely.multipoints(xy)), xy, 0)
        return wet & self._roadside.problems(xy).astype(bool) if self._roadside and wet.any() else wet

    def _gentle(self, shapes: Shapes, window: shapely.Geometry) -> Shapes:
        if self.scenario.terrain is None or self._max_slope_deg is None:
            return shapes
        return gentle_part(shapes, self.scenario.terrain, self._max_slope_deg, self.plane, window)

    def _area_in(self, window: shapely.Geometry) -> shapely.MultiPolygon:
        return self._area.placed(self.plane, window).outer() if self.scenario.area else self._default_area(window)

    def _open_ground(self, window: shapely.Geometry) -> tuple[ZoneShapes, Shapes]:
        """Where trailers could stand if nothing were barred: the exact features, and single shapes drawn in them."""
        if self.scenario.allowed:
            features = self._allowed.placed(self.plane, window)
            return features, self._driven_to(parts_of(features.inner(self._allowed_give)), features, window)
        if self._roadside:
            features = self._roadside.features(window)
            return features, self._roadside.served(features, window)
        area = self._area_in(window)
        if not self.scenario.area:
            # Sea, grown: far quicker than land, shrunk, when the window is a few spots in a wide box.
            around = area.buffer(1.1 * SHORE_SETBACK_M, quad_segs=2)
            coast = parts_of(land_around(self.plane, window).boundary.intersection(around))
            area = area.difference(merge(shapely.buffer(coast, 1.005 * SHORE_SETBACK_M, quad_segs=12)))
        return ZoneShapes.plain(area), parts_of(area)

    def _driven_to(self, ground: Shapes, features: ZoneShapes, window: shapely.Geometry) -> Shapes:
        """The part of the ground of some allowed features that the roads serve, if there is a depot."""
        if self._roadside is None:
            return ground
        is_point = shapely.get_dimensions(ground) == 0
        wide = features.take((shapely.get_dimensions(features.shapes) > 0) | (features.buffers > 0))
        served = multipolygon(self._roadside.served(_beside(self._roadside.features(window), wide), window))
        # A small feature at the limit of the roads' reach would be lost between the two drawings.
        rim = ground[~is_point][~_touching(ground[~is_point], served)]
        corners = shapely.points(shapely.get_coordinates(rim))
        return np.concatenate([_clipped(ground[~is_point], served), self._served(np.append(ground[is_point], corners))])

    def _served(self, points: Shapes) -> Shapes:
        if self._roadside is None or not len(points):
            return points
        return points[~self._roadside.problems(shapely.get_coordinates(points)).astype(bool)]


def _beside(roads: ZoneShapes, features: ZoneShapes) -> ZoneShapes:
    """The roads whose ground meets some features."""
    return roads.take(features.holds(roads.shapes, roads.buffers.max(initial=0)))


def _touching(shapes: Shapes, other: shapely.Geometry) -> NDArray[np.bool_]:
    return np.isin(np.arange(len(shapes)), shapely.STRtree(shapes).query(other, "intersects"))


def _clipped(shapes: Shapes, window: shapely.Geometry) -> Shapes:
    """What lies in a window of some single shapes. Lines that cross its edge are cut all at once, for speed."""
    dimensions = shapely.get_dimensions(shapes)
    solid = polygons_of(multipolygon(shapes[dimensions == 2]).intersection(window))
    thin = shapes[dimensions < 2]
    tree = shapely.STRtree(thin)
    inside = np.sort(tree.query(window, "contains"))
    crossing = thin[np.setdiff1d(tree.query(window, "intersects"), inside)]
    is_line = shapely.get_dimensions(crossing) == 1
    cut = parts_of(shapely.MultiLineString(list(crossing[is_line])).intersection(window))
    return np.concatenate([solid, thin[inside], cut, crossing[~is_line]])


def _collection(shapes: Shapes) -> shapely.Geometry:
    return shapely.geometrycollections(shapes) if len(shapes) else shapely.GeometryCollection()


def grounds_at(
    allowed_ground: Callable[[Plane], AllowedGround], lonlat: Floats
) -> Iterator[tuple[NDArray[np.intp], AllowedGround, Floats]]:
    """Positions anywhere on Earth, in groups: each group's rows, the allowed ground around it, and its places there."""
    for rows in regions(lonlat, np.ones(len(lonlat))):
        plane = Plane(*middle(lonlat[rows]))
        yield rows, allowed_ground(plane), plane.xy(lonlat[rows])


def problems_at(allowed_ground: Callable[[Plane], AllowedGround], lonlat: Floats) -> NDArray[np.object_]:
    """For each position, why no trailer may stand there, or None."""
    problems = np.empty(len(lonlat), object)
    for rows, ground, xy in grounds_at(allowed_ground, lonlat):
        problems[rows] = ground.problems(xy)
    return problems
