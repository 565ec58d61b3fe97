"""Ground where no trailer may stand: forbidden zones, their standoff, what those enclose, and no-parking zones."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.enclosed import pockets
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats, Shapes, outer_discs
from recovery_core.geometry.zones import ZoneShapes
from recovery_core.notices import Length, Phrase
from recovery_core.scenario import Scenario, Zone
from recovery_core.scenario.positions import lonlat_of

MARGIN_M = 1.0
# Plans store seven decimals of a degree, about 1 cm, and projected edges bend by up to 2 cm.
ROUNDING_M = 0.05
FORBIDDEN = "in a forbidden zone"
ENCLOSED = "on ground that forbidden zones enclose"
NO_PARKING = "in a no-parking zone"
# Enough of the zones is placed around a site to judge it.
_AROUND_M = 10.0


class Barred:
    """A scenario's barred ground in one plane. It is drawn a little large, and tested by exact distance."""

    def __init__(self, scenario: Scenario, plane: Plane) -> None:
        self.scenario = scenario
        self.plane = plane
        self._forbidden = ZoneShapes.of(scenario.forbidden)
        self._no_parking = ZoneShapes.of(scenario.no_parking)
        self._margin_m = max(scenario.standoff_m, MARGIN_M)

    def zones(self, window: shapely.Geometry) -> ZoneShapes:
        """All that is barred in a window, with its margins as buffers."""
        # The plane stretches a standoff most at the window's farthest corner.
        scale = self.plane.scale(np.abs(np.reshape(window.bounds, (2, 2))).max(axis=0))
        margin = max(self.scenario.standoff_m * float(scale), MARGIN_M)
        layers = [
            self._forbidden.widened(margin).placed(self.plane, window),
            self._no_parking.placed(self.plane, window).widened(MARGIN_M),
            self._shut_in(window).widened(2 * ROUNDING_M),
        ]
        return ZoneShapes(np.concatenate([z.shapes for z in layers]), np.concatenate([z.buffers for z in layers]))

    def shape(self, window: shapely.Geometry) -> shapely.MultiPolygon:
        """Polygons that hold all that is barred in a window."""
        if window.is_empty:
            return shapely.MultiPolygon()
        zones = self.zones(window)
        return _drawn(tuple(zones.shapes), tuple(zones.buffers.tolist()))

    def problems(self, xy: Floats, *, parking: bool = True) -> NDArray[np.object_]:
        """For each point, the gravest thing that bars it, as a phrase; else None. Only a trailer is `parking`."""
        found = np.full(len(xy), None, object)
        if not self.scenario.forbidden and not self.scenario.no_parking:
            return found
        points = shapely.points(xy)
        window = window_around(xy)
        if parking:
            found[self._no_parking.placed(self.plane, window).holds(points, MARGIN_M - ROUNDING_M)] = NO_PARKING
        found[self._shut_in(window).holds(points)] = ENCLOSED
        if self._margin_m > MARGIN_M:
            standoff = self._forbidden.widened(self._margin_m).placed(self.plane, window)
            phrase = Phrase("within the {wide} standoff from a forbidden zone", wide=Length(self._margin_m))
            found[standoff.holds(points, -ROUNDING_M)] = phrase
        found[self._forbidden.placed(self.plane, window).holds(points, MARGIN_M - ROUNDING_M)] = FORBIDDEN
        return found

    def enclosed(self, xy: Floats) -> NDArray[np.bool_]:
        """Which points the forbidden zones surround, alone or with their standoff, wherever the depots are."""
        found = np.zeros(len(xy), bool)
        if self.scenario.forbidden:
            window = window_around(xy)
            for margin_m in {MARGIN_M, self._margin_m}:
                shapes = pockets(self.scenario.forbidden, margin_m, self.plane, window)
                found |= self._placed(shapes, window).holds(shapely.points(xy))
        return found

    def names(self) -> str:
        """What the barred ground is called, in the singular."""
        if not self.scenario.no_parking:
            return "forbidden zone"
        return "forbidden or no-parking zone" if self.scenario.forbidden else "no-parking zone"

    def clearances_m(self, xy: Floats) -> Floats:
        """How far each point is from a forbidden zone. Beyond a trailer's radius, it may be infinite."""
        found = np.full(len(xy), np.inf)
        points = shapely.points(xy)
        reach = 1.05 * self.scenario.trailer_radius_m
        zones = self._forbidden.placed(self.plane, shapely.multipoints(xy).envelope.buffer(reach))
        if len(zones.shapes):
            zone, site = shapely.STRtree(points).query(zones.shapes, "dwithin", distance=zones.buffers + reach)
            shapely.prepare(zones.shapes)
            apart = shapely.length(shapely.shortest_line(zones.shapes[zone], points[site]))
            np.minimum.at(found, site, apart - zones.buffers[zone])
        return np.maximum(found, 0) / self.plane.scale(xy)

    def _shut_in(self, window: shapely.Geometry) -> ZoneShapes:
        """The enclosed ground that is barred: with a standoff, all that has no depot."""
        scenario = self.scenario
        shapes = pockets(scenario.forbidden if scenario.standoff_m else (), self._margin_m, self.plane, window)
        if len(shapes) and scenario.depots:
            depots = shapely.points(self.plane.xy(lonlat_of(scenario.depots)))
            # A depot in the standoff around a pocket is inside the ring too.
            has_depot = shapely.dwithin(self.plane.project(shapes)[:, None], depots, 0.9 * self._margin_m)
            shapes = shapes[~has_depot.any(axis=1)]
        return self._placed(shapes, window)

    def _placed(self, shapes: Shapes, window: shapely.Geometry) -> ZoneShapes:
        return ZoneShapes.of(tuple(map(Zone, shapes))).placed(self.plane, window)


def window_around(xy: Floats) -> shapely.Geometry:
    """A window that holds some points. For many, their box is quicker to make."""
    if len(xy) > 100:
        return shapely.box(*(xy.min(axis=0) - _AROUND_M), *(xy.max(axis=0) + _AROUND_M))
    return outer_discs(xy, _AROUND_M)


@lru_cache(maxsize=8)
def _drawn(shapes: tuple[shapely.Geometry, ...], buffers: tuple[float, ...]) -> shapely.MultiPolygon:
    """Cached, as a wide standoff around a detailed fire is slow to draw, and most edits leave it as it was."""
    return ZoneShapes(np.array(shapes, object), np.array(buffers, float)).outer(ROUNDING_M)
