"""An area that the planner gave, split into parts that each have a plane of their own."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.geometry.points import distances_m
from recovery_core.geometry.projection import GEOD, Plane, middle
from recovery_core.geometry.regions import plane_around, regions
from recovery_core.geometry.stations import station_discs
from recovery_core.geometry.zones import ZoneShapes
from recovery_core.notices import Length, Phrase
from recovery_core.scenario import Scenario

# An area this far beyond the reach of every station was drawn, or projected, in the wrong place.
FAR_M = 100_000.0

AreaPart = tuple[Plane, shapely.MultiPolygon]


def given_area(scenario: Scenario, reach_radii: float = 1) -> list[AreaPart]:
    """The parts of `scenario.area`. No chain of two masts that reach `reach_radii` links one part to another.

    Raises:
        InputError: The area has no ground, is too wide for one plane, or is far from every station.
    """
    layer = ZoneShapes.of(scenario.area)
    solid = (shapely.get_dimensions(layer.shapes) == 2) | (layer.buffers > 0)
    if not solid.any():
        raise InputError("The area has no ground in it. Give polygons, or give its points and lines a buffer.")
    shapes = layer.shapes[solid]
    buffers = layer.buffers[solid]
    outlines = [shapely.get_coordinates(shape) for shape in shapely.segmentize(shapely.envelope(shapes), 1)]
    centres = np.array([middle(outline) for outline in outlines])
    spans = [distances_m(centre, outline).max() for centre, outline in zip(centres, outlines, strict=True)]
    reach_m = reach_radii * scenario.station_radii_m.max(initial=scenario.trailer_radius_m)
    parts = []
    for rows in regions(centres, spans + buffers + 2 * reach_m):
        corners = np.concatenate([outlines[row] for row in rows])
        plane = plane_around(corners)
        window = shapely.multipoints(plane.xy(corners)).envelope.buffer(1000)
        area = ZoneShapes(shapes[rows], buffers[rows]).placed(plane, window).outer()
        if not area.is_empty:
            parts.append((plane, area))
    _refuse_distant(scenario, parts)
    return parts


def _refuse_distant(scenario: Scenario, parts: list[AreaPart]) -> None:
    stations = scenario.stations
    if not len(stations) or not parts:
        return
    if any(len(station_discs(scenario, plane, area.convex_hull.buffer(FAR_M))[0]) for plane, area in parts):
        return
    plane = parts[0][0]
    centre = np.broadcast_to((plane.longitude, plane.latitude), stations.lonlat.shape)
    distances = GEOD.inv(*centre.T, *stations.lonlat.T)[2]
    problem = Phrase(
        "The area, around {centre}, is {distance} from the nearest station ({station}). "
        "Check that both files are of the same place, that latitude and longitude are not swapped, and that "
        "each has the right coordinate system.",
        centre=f"latitude {plane.latitude:.3f}, longitude {plane.longitude:.3f}",
        distance=Length(distances.min()),
        station=stations.ids[distances.argmin()],
    )
    raise InputError(problem)
