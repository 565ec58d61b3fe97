"""The shapes of markers, in a marker's radii with y down, for the page and the browser alike."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

Line = list[tuple[float, float]]


class SignShape(NamedTuple):
    """A marker: polygons to fill in its colour, lines to draw in it, and polygons to fill in white on top."""

    fills: tuple[Line, ...] = ()
    strokes: tuple[Line, ...] = ()
    holes: tuple[Line, ...] = ()


def _circle(radius: float) -> Line:
    points = (radius * np.exp(2j * np.pi * np.arange(21) / 20)).round(3)
    return list(zip(points.real.tolist(), points.imag.tolist(), strict=True))


def _box(across: float, down: float) -> Line:
    return [(-across, -down), (across, -down), (across, down), (-across, down), (-across, -down)]


_CROSS: tuple[Line, ...] = ([(-1, -1), (1, 1)], [(-1, 1), (1, -1)])
OUTLINES = {
    "circle": SignShape((_circle(1),)),
    "ring": SignShape((_circle(1),), holes=(_circle(0.65),)),
    "square": SignShape((_box(1, 1),)),
    "diamond": SignShape(([(-1.35, 0), (0, 1.35), (1.35, 0), (0, -1.35), (-1.35, 0)],)),
    "triangle": SignShape(([(-1, 1), (1, 1), (0, -1), (-1, 1)],)),
    "cross": SignShape(strokes=_CROSS),
    "crossed_ring": SignShape(strokes=(*_CROSS, _circle(1.42))),
    "house": SignShape(([(-1, 1), (1, 1), (1, -0.2), (0, -1.2), (-1, -0.2), (-1, 1)],)),
    "bar": SignShape((_circle(1),), holes=(_box(0.7, 0.2),)),
    "plus": SignShape((_box(1, 1),), holes=(_box(0.7, 0.2), _box(0.2, 0.7))),
    "exclamation": SignShape(
        (_box(1, 1),),
        holes=(
            [(-0.22, -0.75), (0.22, -0.75), (0.15, 0.22), (-0.15, 0.22)],
            [(-0.18, 0.42), (0.18, 0.42), (0.18, 0.76), (-0.18, 0.76)],
        ),
    ),
}
