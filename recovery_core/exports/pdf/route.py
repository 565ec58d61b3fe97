"""What gets a crew from its depot to its site: the route on a map, and the roads to take in order."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.exports import style
from recovery_core.exports.layers import Look
from recovery_core.exports.maps.content import MappedMast
from recovery_core.exports.pdf.canvas import Frame, circles, polyline
from recovery_core.exports.pdf.lettering import Lettering
from recovery_core.exports.pdf.maps import COVERAGE, Painter
from recovery_core.exports.pdf.pages import WIDTH, Columns, Pages
from recovery_core.exports.pdf.view import View
from recovery_core.plan import Route
from recovery_core.wording.directions import RouteStep, directions

# A driver needs the roads and the danger, not the coverage.
_LEFT_OUT = (*COVERAGE, "area", "no_parking", "link")
_ROUTE = Look("This crew's route", style.ROUTE, width=1.0, entry="Route")
_HEADER = ("Step", "Roads to take", "For", "So far")
# A table with an indent stands beside the map, and the others below it.
_TABLES = (
    Columns((12, 134, 20, 20), _HEADER, 9.5),
    Columns((9, 44, 14.5, 14.5), _HEADER, 8.5, indent=WIDTH - 82),
    Columns((9, 149, 14, 14), _HEADER, 7.5),
    Columns((8, 72, 13, 13), _HEADER, 7.5, indent=WIDTH - 106),
)
# No page holds more steps than this.
_MOST_STEPS = 48
_STEP_RADIUS_MM = 1.9
_SHORTEST_MAP_MM = 60.0


def roads_of(placed: MappedMast) -> set[str]:
    """The names of the roads on a mast's route."""
    return {leg.road for leg in placed.mast.route.legs} if placed.mast.route else set()


def draw_route_line(painter: Painter, view: View, lettering: Lettering, placed: MappedMast) -> None:
    """The mast's route, if it has one, on a white edge that lifts it off the roads."""
    if placed.route is not None:
        line = np.array([placed.route], object)
        painter.highlight(view, line, Look("", style.WHITE, width=_ROUTE.width + 0.7))
        painter.highlight(view, line, _ROUTE)
        rough = shapely.simplify(view.seen(line)[0], 0.3)
        lettering.spare(shapely.get_coordinates(shapely.segmentize(rough[shapely.length(rough) > 0], 2)), 0.4)


def draw_route(painter: Painter, placed: MappedMast, route: Route, room_mm: float) -> None:
    """Fill so much of the page. The steps are folded as little as they can be, and go where they leave a large map."""
    pages = painter.pages
    room_mm -= 1 + pages.under_map
    steps, tables = _fitted(pages, route, room_mm)
    views = {}
    for table in tables:
        size = (table.indent - 3, room_mm) if table.indent else (WIDTH, room_mm - table.height_of(_rows(steps)))
        views[table] = _view(painter, placed, (pages.left, pages.y + 1, *size))
    table = max(tables, key=lambda table: views[table].zoom * table.size**2)
    if table.indent:
        pages.table(table, _rows(steps))
    _map(painter, placed, steps, views[table])
    if not table.indent:
        pages.table(table, _rows(steps))


def _fitted(pages: Pages, route: Route, room_mm: float) -> tuple[list[RouteStep], list[Columns]]:
    """The least folded steps that leave room for a map, and the tables that they fit."""
    for name_all in True, False:
        for most in range(min(max(len(route.legs), 1), _MOST_STEPS), 0, -3):
            steps = directions(route, miles=pages.miles, most=most, name_all=name_all)
            spare_mm = {table: room_mm - table.height_of(_rows(steps)) for table in _TABLES}
            if fitting := [table for table in _TABLES if spare_mm[table] >= (0 if table.indent else _SHORTEST_MAP_MM)]:
                return steps, fitting
    return steps, [_TABLES[-1]]


def _rows(steps: list[RouteStep]) -> list[tuple[str, ...]]:
    rows = [(str(number), step.words, step.length, step.so_far) for number, step in enumerate(steps, 1)]
    return [*rows, ("", "Arrive at the site", "", "")]


def _view(painter: Painter, placed: MappedMast, frame: Frame) -> View:
    alternates = painter.of_mast("alternate", placed.mast.number)
    xy = np.vstack([shapely.get_coordinates([placed.route, *alternates]), placed.xy])
    return View.around(painter.content.plane, frame, xy, max(200, 0.07 * np.ptp(xy, axis=0).max()))


def _map(painter: Painter, placed: MappedMast, steps: list[RouteStep], view: View) -> None:
    pages = painter.pages
    lettering = painter.ground(view, _LEFT_OUT)
    draw_route_line(painter, view, lettering, placed)
    painter.chosen(view, placed.mast.number)
    painter.points(view, lettering, stations=False)
    painter.tags(view, lettering, placed.mast.number, alone=True)
    _step_numbers(pages, lettering, placed, steps, view)
    painter.names(view, lettering, roads_of(placed), stations=False)
    painter.furnish(view)
    painter.legend()
    pages.small_print(f"A number on the map is where that step begins. {pages.credits}")
    pages.y += 1


def _step_numbers(pages: Pages, lettering: Lettering, placed: MappedMast, steps: list[RouteStep], view: View) -> None:
    """Number the start of each step. Of steps that start too close together, only the last is numbered."""
    line = shapely.transform(placed.route, view.on_paper)
    whole_m = sum(leg.length_m for leg in placed.mast.route.legs) if placed.mast.route else 0
    if not whole_m or not line.length:
        return
    shares = np.array([step.start_m / whole_m for step in steps])
    starts = shapely.get_coordinates(shapely.line_interpolate_point(line, shares, normalized=True))
    apart_mm = np.diff(shares, append=np.inf) * line.length
    for number, (start, length_mm) in enumerate(zip(starts, apart_mm, strict=True), 1):
        if length_mm < _STEP_RADIUS_MM:
            continue
        lettering.reserve(start[None], 0.6)
        spot = lettering.room_for(start, (_STEP_RADIUS_MM, _STEP_RADIUS_MM))
        pages.stroke(polyline(start, spot), style.ROUTE, 0.25)
        rings = circles(np.array([start, spot]), np.array([0.6, _STEP_RADIUS_MM]))
        pages.fill(rings, style.WHITE)
        pages.stroke(rings, style.ROUTE, 0.3)
        pages.text(spot[0], spot[1] + 0.85, str(number), 6.5, bold=True, colour=style.ROUTE, align=0.5)
