"""Markers, and the tags that carry a trailer's id. Each kind has its own shape, for black-and-white prints."""

from __future__ import annotations

import numpy as np

from recovery_core.exports import style
from recovery_core.exports.layers import Look
from recovery_core.exports.maps.signs import OUTLINES, Line
from recovery_core.exports.pdf.canvas import Canvas, polyline, text_width
from recovery_core.geometry.shapes import Floats

_HALF_TURN = np.linspace(-np.pi / 2, np.pi / 2, 9)
# The right-hand end of a tag, from its top to its bottom, in half-heights.
_TAG_ENDS = {
    "circle": np.column_stack([np.cos(_HALF_TURN), np.sin(_HALF_TURN)]),
    "square": np.array([(0.9, -1), (0.9, 1)]),
    "diamond": np.array([(0.3, -1), (1.4, 0), (0.3, 1)]),
}
# A tag's half-height for each point of its type.
_TAG_MM_PER_POINT = 0.28


def paint(canvas: Canvas, path: str, look: Look) -> None:
    """Fill and outline a path."""
    if look.opacity:
        canvas.fill(path, look.colour, look.opacity)
    if look.hatch:
        canvas.hatch(path, look.hatch)
    if look.width:
        canvas.stroke(path, look.colour, look.width, dashed=look.dashed)


def mark(canvas: Canvas, look: Look, places: Floats, scale: float = 1) -> None:
    """Markers, each on a white edge that lifts it off the map."""
    size = look.width * scale
    fills, strokes, holes = (_copies(lines, places, size) for lines in OUTLINES[look.sign])
    if fills:
        canvas.stroke(fills, style.WHITE, round(0.4 * size, 2))
        canvas.fill(fills, look.colour)
    if strokes:
        canvas.stroke(strokes, style.WHITE, round(0.85 * size, 2))
        canvas.stroke(strokes, look.colour, round(0.45 * size, 2))
    if holes:
        canvas.fill(holes, style.WHITE)


def _copies(lines: tuple[Line, ...], places: Floats, size: float) -> str:
    """A path of some lines about each place."""
    path = ""
    for line in lines:
        template = "%.2f %.2f m " + "%.2f %.2f l " * (len(line) - 1)
        path += template * len(places) % tuple((places[:, None] + size * np.array(line)).ravel().tolist())
    return path


def tag_size(text: str, points: float) -> tuple[float, float]:
    """Half the width and half the height of a tag."""
    half_height = _TAG_MM_PER_POINT * points
    return max(half_height, text_width(text, points, bold=True) / 2 + 0.4 * half_height), half_height


def tag(canvas: Canvas, look: Look, place: Floats, text: str, points: float) -> None:
    """A marker, stretched to hold a printable text. One with a hole is hollow."""
    half_width, half_height = tag_size(text, points)
    end = _TAG_ENDS.get(look.sign, _TAG_ENDS["circle"]) * half_height + (half_width - half_height, 0)
    path = polyline(*(place + np.vstack([end, -end])).tolist()) + "h\n"
    inside, ink = (style.WHITE, look.colour) if OUTLINES[look.sign].holes else (look.colour, style.WHITE)
    canvas.stroke(path, ink, 0.6)
    canvas.fill(path, inside)
    canvas.text(place[0], place[1] + 0.127 * points, text, points, bold=True, colour=ink, align=0.5)
