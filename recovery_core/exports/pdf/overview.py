"""A region's overview map and, where its trailers are too close to label, maps of its parts."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.exports import style
from recovery_core.exports.maps.content import MapContent, clusters
from recovery_core.exports.pdf.canvas import Frame, polyline, rectangle
from recovery_core.exports.pdf.maps import Painter
from recovery_core.exports.pdf.pages import BOTTOM, TOP, WIDTH, Pages
from recovery_core.exports.pdf.view import View
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats
from recovery_core.wording import positions

# A map takes the rest of a page if this much is left, so that no page is left nearly empty.
_SHORTEST_MM = 135.0
# With footprints of this radius on paper, the tags of neighbouring trailers do not touch.
_TAGGED_RADIUS_MM = 4.5
# So few tags can always stand aside from each other.
_ALWAYS_TAGGED = 8


def is_crowded(content: MapContent, view: View) -> bool:
    """Whether the trailers would be too close for their tags."""
    return len(content.masts) > _ALWAYS_TAGGED and _radius_m(content) * view.mm_per_m < _TAGGED_RADIUS_MM


def _radius_m(content: MapContent) -> float:
    return float(np.median([placed.mast.radius_m for placed in content.masts]))


def draw_overview(painter: Painter, name: str, *, prefix: str) -> None:
    """Add the region's maps. Its parts are numbered after `prefix`."""
    content = painter.content
    corners = shapely.get_coordinates(shapely.box(*content.focus))
    whole = View.around(content.plane, _frame(painter.pages, name), corners, 0.01 * np.ptp(corners, axis=0).max())
    parts = {}
    if is_crowded(content, whole):
        full_page = (painter.pages.left, TOP + 9, WIDTH, BOTTOM - TOP - 13 - painter.pages.under_map)
        views = _parts(content.plane, full_page, np.array([placed.xy for placed in content.masts]), _radius_m(content))
        parts = {f"{prefix}{number}": view for number, view in enumerate(views, 1)}
    _map(painter, whole, parts)
    for number, view in parts.items():
        _frame(painter.pages, f"Detail map {number}")
        _map(painter, view, {})


def _frame(pages: Pages, name: str) -> Frame:
    """Set a map's heading, and return the rest of the page."""
    pages.make_room(_SHORTEST_MM)
    pages.pdf.start_section(name)
    pages.heading(name)
    return pages.left, pages.y, WIDTH, pages.room - pages.under_map - 4


def _parts(plane: Plane, frame: Frame, xy: Floats, radius_m: float) -> list[View]:
    """Views that between them hold every mast at a readable scale, each cluster from north to south."""
    margin_m = 2.5 * radius_m
    largest_m = np.array(frame[2:]) * radius_m / _TAGGED_RADIUS_MM - 2 * margin_m
    labels = clusters(xy, largest_m[0] / 4)
    views = []
    for label in dict.fromkeys(labels.tolist()):
        points = xy[labels == label]
        spread = np.ptp(points, axis=0) + 1
        step = spread / np.ceil(spread / largest_m)
        column, row = ((points - points.min(axis=0)) // step).T
        tiles = column - row * (column.max() + 1)
        views += [View.around(plane, frame, points[tiles == tile], margin_m) for tile in np.unique(tiles)]
    return views


def _map(painter: Painter, view: View, parts: dict[str, View]) -> None:
    pages = painter.pages
    lettering = painter.ground(view)
    painter.points(view, lettering)
    if parts:
        painter.dots(view)
    else:
        painter.tags(view, lettering)
    painter.names(view, lettering)
    painter.furnish(view)
    _frames(painter, view, parts)
    painter.legend()
    centre = positions.decimal_degrees(*view.plane.lonlat(view.centre[None])[0])
    frames = " Numbered frames are the detail maps that follow." if parts else ""
    pages.small_print(
        f"Datum WGS84, stereographic projection; scale and true north hold at the centre, {centre}.{frames}"
    )
    pages.small_print(pages.credits)


def _frames(painter: Painter, view: View, parts: dict[str, View]) -> None:
    pages = painter.pages
    with pages.clipped(view.frame):
        for part in parts.values():
            pages.stroke(polyline(*view.on_paper(part.corners)), style.INK, 0.3)
    for number, part in parts.items():
        # A small part's number would hide it, so that stands above.
        height = part.frame[3] * view.zoom / part.zoom
        x, y = view.on_paper(part.centre)
        y = max(y - height / 2 - 3, view.frame[1] + 3) if height < 20 else y
        pages.fill(rectangle((x - 1.2 * len(number) - 1, y - 2.5, 2.4 * len(number) + 2, 5)), style.WHITE, 0.85)
        pages.text(x, y + 1.4, number, 11, bold=True, align=0.5)
