"""A region's overview map and, where its trailers are too close to label, maps of its parts."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.exports import style
from recovery_core.exports.maps.content import clusters
from recovery_core.exports.pdf.canvas import polyline, rectangle
from recovery_core.exports.pdf.maps import Painter
from recovery_core.exports.pdf.pages import TOP, WIDTH, shortened
from recovery_core.exports.pdf.view import View
from recovery_core.geometry.shapes import Floats
from recovery_core.wording import positions
from recovery_core.wording.verdict import verdict

_FRAME_TOP = TOP + 16
_FRAME_HEIGHT = 192.0
# With footprints of this radius on paper, the tags of neighbouring trailers do not touch.
_TAGGED_RADIUS_MM = 4.5


def draw_overview(painter: Painter, name: str, *, prefix: str) -> None:
    """Add the region's pages. Its parts are numbered after `prefix`."""
    content = painter.content
    frame = (painter.pages.left, _FRAME_TOP, WIDTH, _FRAME_HEIGHT)
    corners = shapely.get_coordinates(shapely.box(*content.focus))
    whole = View.around(content.plane, frame, corners, 0.01 * np.ptp(corners, axis=0).max())
    parts = {}
    if content.masts:
        radius_m = float(np.median([placed.mast.radius_m for placed in content.masts]))
        if radius_m * whole.mm_per_m < _TAGGED_RADIUS_MM:
            views = _parts(whole, np.array([placed.xy for placed in content.masts]), radius_m)
            parts = {f"{prefix}{number}": view for number, view in enumerate(views, 1)}
    _page(painter, name, whole, parts)
    for number, view in parts.items():
        _page(painter, f"Detail map {number}", view, {})


def _parts(whole: View, xy: Floats, radius_m: float) -> list[View]:
    """Views that between them hold every mast at a readable scale, each cluster from north to south."""
    margin_m = 2.5 * radius_m
    largest_m = np.array(whole.frame[2:]) * radius_m / _TAGGED_RADIUS_MM - 2 * margin_m
    labels = clusters(xy, largest_m[0] / 4)
    views = []
    for label in dict.fromkeys(labels.tolist()):
        points = xy[labels == label]
        spread = np.ptp(points, axis=0) + 1
        step = spread / np.ceil(spread / largest_m)
        column, row = ((points - points.min(axis=0)) // step).T
        tiles = column - row * (column.max() + 1)
        views += [View.around(whole.plane, whole.frame, points[tiles == tile], margin_m) for tile in np.unique(tiles)]
    return views


def _page(painter: Painter, name: str, view: View, parts: dict[str, View]) -> None:
    pages = painter.pages
    pages.new_page(name)
    pages.text(pages.left, TOP + 6, shortened(pages.title, WIDTH, 15, bold=True)[0], 15, bold=True)
    pages.text(pages.left, TOP + 12.5, name, 10.5)
    tone, headline = verdict(painter.plan)
    stamp = shortened(headline, 125, 9.5, bold=True)[0]
    pages.text(pages.left + WIDTH, TOP + 12.5, stamp, 9.5, bold=True, colour=style.TONES[tone].ink, align=1)
    lettering = painter.ground(view)
    painter.points(view, lettering)
    if parts:
        painter.dots(view)
    else:
        painter.tags(view, lettering)
    painter.names(view, lettering)
    painter.furnish(view)
    _frames(painter, view, parts)
    pages.y = _FRAME_TOP + _FRAME_HEIGHT + 2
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
        y = max(y - height / 2 - 3, _FRAME_TOP + 3) if height < 20 else y
        pages.fill(rectangle((x - 1.2 * len(number) - 1, y - 2.5, 2.4 * len(number) + 2, 5)), style.WHITE, 0.85)
        pages.text(x, y + 1.4, number, 11, bold=True, align=0.5)
