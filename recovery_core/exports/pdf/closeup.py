"""The map by which a driver finds the last few metres."""

from __future__ import annotations

import math

import numpy as np

from recovery_core.exports import style
from recovery_core.exports.maps.basemap import MapShapes
from recovery_core.exports.maps.content import MappedMast, inside
from recovery_core.exports.pdf.canvas import Frame, circles, polyline, text_width
from recovery_core.exports.pdf.grid import draw_grid
from recovery_core.exports.pdf.lettering import Lettering
from recovery_core.exports.pdf.maps import COVERAGE, Painter
from recovery_core.exports.pdf.pages import shortened
from recovery_core.exports.pdf.route import draw_route_line, roads_of
from recovery_core.exports.pdf.view import View
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Trailer
from recovery_core.wording.figures import distance

# Coverage says nothing of where to park, and the world's shorelines and rivers can be a kilometre off.
_LEFT_OUT = (*COVERAGE, "land", "shore", "river", "border")
# What a driver can see, or must keep clear of.
_LANDMARKS = ("road", "main_road", "closed_road", "cut_off_road", "forbidden", "no_parking", "allowed")
_NARROWEST_M = 200.0
# Wide enough to show a junction or two.
_WITH_ROADS_M = 450.0
# Any wider, and the parking ring would be a dot.
_WIDEST_M = 2500.0
# Of the nearest towns, a few that lie in different directions get an arrow.
_NEAREST_TOWNS = 15
_POINTED_TOWNS = 3
_POINTERS_APART = math.radians(50)
_POINTER_POINTS = 7.0


def draw_close_up(painter: Painter, placed: MappedMast, frame: Frame) -> None:
    """The site, with the MGRS grid and whatever is near. Arrows at the edge point to the nearest towns and danger."""
    pages = painter.pages
    view = View(painter.content.plane, frame, placed.xy, _span_m(painter, placed.xy) * frame[2] / min(frame[2:]))
    lettering = painter.ground(view, _LEFT_OUT, also=("allowed", "standoff"))
    draw_grid(pages, view, lettering)
    draw_route_line(painter, view, lettering, placed)
    x, y = view.middle
    ring_mm = painter.plan.scenario.tolerance_m * view.mm_per_m if isinstance(placed.mast, Trailer) else 0
    if ring_mm:
        pages.stroke(circles(view.middle[None], ring_mm), style.TRAILER, 0.7)
    cross = polyline((x - 2.5, y), (x + 2.5, y)) + polyline((x, y - 2.5), (x, y + 2.5))
    pages.stroke(cross, style.WHITE, 0.9)
    pages.stroke(cross, style.INK, 0.4)
    lettering.reserve(view.middle[None], max(2.5, ring_mm))
    painter.points(view, lettering)
    _pointers(painter, view, lettering)
    painter.names(view, lettering, roads_of(placed))
    painter.furnish(view)


def _span_m(painter: Painter, xy: Floats) -> float:
    """The ground across the map's shorter side: enough for the nearest landmark, if one is near."""
    scenario = painter.plan.scenario
    span_m = max(8 * scenario.tolerance_m, _WITH_ROADS_M if scenario.roads else _NARROWEST_M)
    found = (painter.nearest(layer, xy) for layer in _LANDMARKS)
    nearest_m = min((math.dist(point, xy) for point in found if point is not None), default=math.inf)
    if 2.6 * nearest_m <= _WIDEST_M:
        return max(span_m, 2.6 * nearest_m)
    # With nothing near, the hills are all that there is to go by.
    return max(span_m, _WIDEST_M / 2) if scenario.terrain else span_m


def _pointers(painter: Painter, view: View, lettering: Lettering) -> None:
    towns = painter.content.drawn.get("town", MapShapes.unnamed(np.empty(0, object)))
    xy = towns.xy
    offsets = (xy - view.centre) @ np.array([1, 1j])
    chosen: list[int] = []
    for row in np.argsort(np.abs(offsets))[:_NEAREST_TOWNS]:
        if (np.abs(np.angle(offsets[chosen] * offsets[row].conjugate())) > _POINTERS_APART).all():
            chosen.append(row)
    targets = [(xy[row], towns.names[row], style.INK) for row in chosen[:_POINTED_TOWNS]]
    danger = painter.nearest("forbidden", view.centre)
    if danger is not None and math.dist(danger, view.centre) <= painter.plan.scenario.trailer_radius_m:
        targets.insert(0, (danger, "Forbidden zone", style.CLOSURE))
    for target, name, colour in targets:
        if not inside(view.on_paper(target[None]), view.paper, -1)[0]:
            _pointer(painter, view, lettering, target, (name, colour))


def _pointer(painter: Painter, view: View, lettering: Lettering, target: Floats, label: tuple[str, str]) -> None:
    """An arrow near the frame, on the line from the site to something beyond it, with its name and distance."""
    pages = painter.pages
    name, colour = label
    offset = view.on_paper(target) - view.middle
    away = distance(float(np.hypot(*offset)) / view.mm_per_m, miles=pages.miles)
    text = f"{shortened(name, 40, _POINTER_POINTS, bold=True)[0]} {away}"
    half = np.array([text_width(text, _POINTER_POINTS, bold=True) / 2 + 3, 1.9])
    # The grid's labels run along the left and the top.
    inset = np.where(offset < 0, (12, 4.5), 1)
    reach = (np.array(view.frame[2:]) / 2 - half - inset) / np.maximum(np.abs(offset), 1e-9)
    spot = lettering.room_for(view.middle + offset * reach.min(), (half[0], half[1]))
    pages.backing(spot, 2 * half)
    pages.text(spot[0] - half[0] + 5, spot[1] + 0.9, text, _POINTER_POINTS, bold=True, colour=colour)
    ahead = complex(*offset) / abs(complex(*offset))
    arrow = complex(spot[0] - half[0] + 2.5, spot[1]) + ahead * np.array([1.9, -1.5 + 1.1j, -0.8, -1.5 - 1.1j])
    pages.fill(polyline(*zip(arrow.real, arrow.imag, strict=True)), colour)
