"""The page that gets a crew from its depot to its site: the route on a map, and the roads to take in order."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.exports import style
from recovery_core.exports.layers import Look
from recovery_core.exports.maps.content import PlacedMast
from recovery_core.exports.pdf.canvas import Frame, circles, polyline
from recovery_core.exports.pdf.lettering import Lettering
from recovery_core.exports.pdf.maps import COVERAGE, Painter
from recovery_core.exports.pdf.pages import BOTTOM, TOP, WIDTH, Columns, shortened
from recovery_core.exports.pdf.view import View
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Route
from recovery_core.wording import sites

# A driver needs the roads and the danger, not the coverage.
_LEFT_OUT = (*COVERAGE, "area", "no_parking")
_ROUTE = Look("This crew's route", style.ROUTE, width=1.0, entry="Route")
_HEADER = ("Step", "Roads to take", "For", "So far")
# The steps go where they leave the larger map.
_STEPS_BELOW = Columns((12, 126, 24, 24), _HEADER, 10)
_STEPS_BESIDE = Columns((9, 37, 14.5, 14.5), _HEADER, 8.5, indent=WIDTH - 75)
_STEP_RADIUS_MM = 1.9
_SHORTEST_MAP_MM = 95.0
_TALLEST_MAP_MM = 160.0
# For the legend and the credits.
_UNDER_MAP_MM = 26.0


def roads_of(placed: PlacedMast) -> set[str]:
    """The names of the roads on a mast's route."""
    return {leg.road for leg in placed.mast.route.legs} if placed.mast.route else set()


def draw_route_line(painter: Painter, view: View, lettering: Lettering, placed: PlacedMast) -> None:
    """The mast's route, if it has one, on a white edge that lifts it off the roads."""
    if placed.route is not None:
        line = np.array([placed.route], object)
        painter.highlight(view, line, Look(_ROUTE.label, style.WHITE, width=_ROUTE.width + 0.7))
        painter.highlight(view, line, _ROUTE)
        lettering.spare(shapely.get_coordinates(shapely.segmentize(shapely.simplify(view.seen(line)[0], 0.3), 2)), 0.4)


def draw_route_sheet(painter: Painter, placed: PlacedMast) -> None:
    """Add the page, or pages if the directions are long; none for a mast with no route."""
    pages = painter.pages
    mast = placed.mast
    if mast.route is None or placed.route is None:
        return
    name = f"Route to {sites.short_label(mast)}"
    pages.new_page(running_head=name)
    pages.text(pages.left, TOP + 8, shortened(name, WIDTH, 22, bold=True)[0], 22, bold=True)
    pages.y = TOP + 11
    pages.paragraph(
        " · ".join(
            filter(None, [sites.drive(mast.route, miles=pages.miles), mast.place, sites.position_facts(mast)[0][1]])
        ),
        11,
        bold=True,
    )
    for warning in sites.warnings(painter.plan, mast, miles=pages.miles):
        pages.alert(warning)
    rows = [(str(number), *step) for number, step in enumerate(sites.directions(mast.route, miles=pages.miles), 1)]
    rows.append(("", "Arrive at the site", "", ""))
    xy = np.vstack([shapely.get_coordinates(placed.route), placed.xy])
    top = pages.y + 1
    room_mm = BOTTOM - top - _UNDER_MAP_MM
    height = min(max(room_mm - _STEPS_BELOW.height_of(rows) - 2, _SHORTEST_MAP_MM), _TALLEST_MAP_MM)
    above = _view(painter, xy, (pages.left, top, WIDTH, height))
    beside = _view(painter, xy, (pages.left, top, _STEPS_BESIDE.indent - 3, room_mm))
    if beside.zoom > above.zoom and _STEPS_BESIDE.height_of(rows) < room_mm:
        pages.table(_STEPS_BESIDE, rows)
        _map(painter, placed, mast.route, beside)
    else:
        _map(painter, placed, mast.route, above)
        pages.table(_STEPS_BELOW, rows)


def _view(painter: Painter, xy: Floats, frame: Frame) -> View:
    return View.around(painter.content.plane, frame, xy, max(200, 0.07 * np.ptp(xy, axis=0).max()))


def _map(painter: Painter, placed: PlacedMast, route: Route, view: View) -> None:
    pages = painter.pages
    lettering = painter.ground(view, _LEFT_OUT)
    draw_route_line(painter, view, lettering, placed)
    painter.points(view, lettering, stations=False)
    painter.tags(view, lettering, placed.mast.number, alone=True)
    _step_numbers(painter, lettering, route, shapely.transform(placed.route, view.on_paper))
    painter.names(view, lettering, roads_of(placed), stations=False)
    painter.furnish(view)
    pages.y = max(view.paper[3], pages.y) + 1.5
    painter.legend()
    pages.small_print(f"A number on the map is where that step begins. {pages.credits}")
    pages.y += 1


def _step_numbers(painter: Painter, lettering: Lettering, route: Route, line: shapely.LineString) -> None:
    """Number the start of each step. Of steps that start too close together, only the last is numbered."""
    pages = painter.pages
    ends_m = np.cumsum([0, *(leg.length_m for leg in route.legs)])
    if not ends_m[-1] or not line.length:
        return
    starts = shapely.get_coordinates(shapely.line_interpolate_point(line, ends_m[:-1] / ends_m[-1], normalized=True))
    apart_mm = np.diff(ends_m) / ends_m[-1] * line.length
    for number, (start, length_mm) in enumerate(zip(starts, apart_mm, strict=True), 1):
        if length_mm < _STEP_RADIUS_MM and number < len(starts):
            continue
        lettering.reserve(start[None], 0.6)
        spot = lettering.room_for(start, (_STEP_RADIUS_MM, _STEP_RADIUS_MM))
        pages.stroke(polyline(start, spot), style.ROUTE, 0.25)
        rings = circles(np.array([start, spot]), np.array([0.6, _STEP_RADIUS_MM]))
        pages.fill(rings, style.WHITE)
        pages.stroke(rings, style.ROUTE, 0.3)
        pages.text(spot[0], spot[1] + 0.85, str(number), 6.5, bold=True, colour=style.ROUTE, align=0.5)
