"""A map in a frame on the page, with its scale bar and north arrow."""

from __future__ import annotations

import math
from collections.abc import Collection

import numpy as np
import shapely

from recovery_core.exports import style
from recovery_core.exports.pdf import fonts
from recovery_core.exports.pdf.canvas import MM_PER_POINT, Frame, circles, path_of, polyline, rectangle
from recovery_core.exports.pdf.pages import WIDTH, Pages, shortened
from recovery_core.exports.scene import LOOKS, MARKERS, Look, Scene, inside, marker_of
from recovery_core.geometry.projection import GEOD, Bounds
from recovery_core.geometry.shapes import Floats, Shapes, parts_of
from recovery_core.plan import Plan
from recovery_core.units import METRES, format_length

WHITE = "#FFFFFF"
# Finer than an office printer's dot.
_DETAIL_MM = 0.04
# In a marker's radii, as complex numbers: stay, or go to one of four rings.
_STEPS_ASIDE = np.append(0, np.outer([1.5, 2.5, 4, 6], np.exp(2j * np.pi * np.arange(12) / 12)))
_LEGEND_COLUMNS, _LEGEND_ROW_MM = 5, 5.0


class View:
    """A scene seen through a frame, with true north up at the centre and `span_m` of ground from left to right."""

    def __init__(self, scene: Scene, frame: Frame, centre: Floats, span_m: float) -> None:
        self.scene, self.frame, self.centre = scene, frame, centre
        self.mm_per_m = frame[2] / span_m
        self.zoom = self.mm_per_m / float(scene.plane.scale(centre))
        lonlat = scene.plane.lonlat(centre[None])
        ahead = (
            scene.plane.xy(np.array([GEOD.fwd(lonlat[0, 0], lonlat[0, 1], 0, 10)[:2]]))[0] - scene.plane.xy(lonlat)[0]
        )
        sine, cosine = ahead / np.hypot(*ahead)
        self._turn = self.zoom * np.array([[cosine, -sine], [-sine, -cosine]])
        self._middle = np.array([frame[0] + frame[2] / 2, frame[1] + frame[3] / 2])
        left, top, width, height = frame
        self.paper: Bounds = (left, top, left + width, top + height)
        self.corners = (shapely.get_coordinates(shapely.box(*self.paper)) - self._middle) @ np.linalg.inv(self._turn)
        self.corners += centre
        # Wider than the frame, so that the edges that clipping makes stay out of sight.
        margin = 2 / self.zoom
        self.bounds: Bounds = (*(self.corners.min(axis=0) - margin), *(self.corners.max(axis=0) + margin))

    @classmethod
    def around(cls, scene: Scene, frame: Frame, xy: Floats, margin_m: float) -> View:
        """The closest view that holds some points and a margin."""
        centre = (xy.min(axis=0) + xy.max(axis=0)) / 2
        trial = cls(scene, frame, centre, frame[2])
        across, down = 2 * (np.abs(trial.on_paper(xy) - trial._middle).max(axis=0) + margin_m)
        return cls(scene, frame, centre, max(across, down * frame[2] / frame[3]))

    def on_paper(self, xy: Floats) -> Floats:
        """Where points of the plane fall on the page."""
        return (xy - self.centre) @ self._turn + self._middle


class Painter:
    """Draws views of one scene, and remembers what it drew for the next legend."""

    def __init__(self, pages: Pages, plan: Plan, scene: Scene) -> None:
        self.pages, self.plan, self.scene = pages, plan, scene
        self._trees = {name: shapely.STRtree(shapes) for name, shapes in scene.shapes.items()}
        self._trailer_markers = np.array([marker_of(plan.trailers[index]) for index in scene.trailers])
        self._drawn: set[str] = set()

    def ground(self, view: View, layers: Collection[str] = LOOKS) -> None:
        """The background and the given layers."""
        self.pages.fill(rectangle(view.frame), self.scene.background if "land" in layers else WHITE)
        with self.pages.clipped(view.frame):
            for name, look in LOOKS.items():
                if name in layers and (path := self._path(view, name)):
                    paint(self.pages, path, look)
                    self._drawn.add(name)

    def _path(self, view: View, name: str) -> str:
        if name in self.scene.circles:
            rows = self.scene.circles[name]
            rows = rows[inside(rows[:, :2], view.bounds, rows[:, 2])]
            return circles(view.on_paper(rows[:, :2]), rows[:, 2] * view.zoom)
        if name not in self._trees or not len(near := self._trees[name].query(shapely.box(*view.bounds))):
            return ""
        shapes = shapely.transform(_clip(self.scene.shapes[name][near], view.bounds), view.on_paper)
        simple = shapely.simplify(shapes, _DETAIL_MM, preserve_topology=False)
        if name in ("uncovered", "out_of_reach", "forbidden"):
            # However small, these stay on the map.
            simple = np.where(shapely.is_empty(simple), shapes, simple)
        return path_of(shapely.orient_polygons(parts_of(simple)))

    def stations(self, view: View, *, most_named: int = 0) -> None:
        """Stations' markers, with their names if they are few."""
        places = view.on_paper(self.scene.station_xy)
        seen = inside(places, view.paper, -1)
        places, rows = places[seen], self.scene.stations[seen]
        size = float(np.clip(18 / math.sqrt(len(rows) + 1), 0.25, 1))
        for kind, chosen in ("up", self.plan.station_up[rows]), ("down", ~self.plan.station_up[rows]):
            if chosen.any():
                mark(self.pages, kind, places[chosen], size)
                self._drawn.add(kind)
        if len(rows) <= most_named:
            self._name_stations(view, places, rows.tolist())

    def _name_stations(self, view: View, places: Floats, rows: list[int]) -> None:
        """Name each station on whichever side is free of the frame, the trailers and other names."""
        inventory, frame = self.plan.scenario.stations, shapely.box(*view.paper)
        markers = np.vstack([view.on_paper(self.scene.trailer_xy), places])
        markers = markers[inside(markers, view.paper)]
        radii = np.where(np.arange(len(markers)) < len(markers) - len(places), 2.6, 1.2)
        taken = [shapely.box(x - r, y - r, x + r, y + r) for (x, y), r in zip(markers, radii, strict=True)]
        for (x, y), row in zip(places, rows, strict=True):
            name = shortened(inventory.names[row] or inventory.ids[row], 36, 6.5)[0]
            width = fonts.width(name, bold=False) * 6.5 * MM_PER_POINT
            for left, top in (x + 1.6, y - 1.4), (x - 1.6 - width, y - 1.4), (x - width / 2, y + 1.5):
                box = shapely.box(left, top, left + width, top + 2.8)
                if frame.contains(box) and not shapely.intersects(box, taken).any():
                    self.pages.fill(rectangle((left, top, width, 2.8)), WHITE, 0.6)
                    self.pages.text(left, top + 2.2, name, 6.5)
                    taken.append(box)
                    break

    def trailers(self, view: View, *, numbered: bool = True, chosen: int | None = None) -> None:
        """Trailers' markers. The `chosen` one, an index into the scene's trailers, is larger.

        A marker that would hide another stands aside, on a line from its site.
        """
        places = view.on_paper(self.scene.trailer_xy)
        seen = np.flatnonzero(inside(places, view.paper, -2))
        self._drawn.update(self._trailer_markers[seen].tolist())
        if not numbered:
            for kind in np.unique(self._trailer_markers[seen]):
                mark(self.pages, kind, places[seen[self._trailer_markers[seen] == kind]], 0.6)
            return
        seen = seen[np.argsort(seen != chosen, kind="stable")]
        numbers = [str(self.plan.trailers[row].number) for row in self.scene.trailers[seen]]
        sizes = np.array([max(2.0, 0.7 + 0.55 * len(number)) for number in numbers]) * np.where(seen == chosen, 1.5, 1)
        spots = _spread(places[seen], sizes)
        moved = (spots != places[seen]).any(axis=1)
        if moved.any():
            leaders = "".join(map(polyline, places[seen][moved], spots[moved]))
            self.pages.stroke(leaders + circles(places[seen][moved], 0.2), style.INK, 0.3)
        for index, number, spot, size in zip(seen, numbers, spots, sizes, strict=True):
            mark(self.pages, self._trailer_markers[index], spot[None], size)
            points = 9.5 if index == chosen else 6.3
            self.pages.text(spot[0], spot[1] + 0.127 * points, number, points, bold=True, colour=WHITE, align=0.5)

    def furnish(self, view: View) -> None:
        """The frame, a scale bar of a round length, and the north arrow."""
        pages = self.pages
        left, top, right, bottom = view.paper
        longest_m = min(45, view.frame[2] / 3) / view.mm_per_m
        small, large = (METRES["ft"], METRES["mi"]) if pages.miles else (1, 1000)
        unit = large if longest_m >= 1000 * small else small
        length_m = unit * round_length(longest_m / unit)
        bar = length_m * view.mm_per_m
        pages.fill(rectangle((left + 1.5, bottom - 8.5, bar + 4, 7)), WHITE, 0.85)
        pages.fill(rectangle((left + 3.5, bottom - 4, bar / 2, 1.2)), style.INK)
        pages.stroke(rectangle((left + 3.5, bottom - 4, bar, 1.2)), style.INK, 0.2)
        pages.text(left + 3.5, bottom - 5.2, "0", 7)
        pages.text(left + 3.5 + bar, bottom - 5.2, format_length(length_m, miles=pages.miles), 7, align=1)
        x = right - 5
        pages.fill(rectangle((x - 3.5, top + 1.5, 7, 12)), WHITE, 0.85)
        pages.fill(polyline((x, top + 6), (x + 2, top + 12.5), (x, top + 11), (x - 2, top + 12.5)), style.INK)
        pages.text(x, top + 5.2, "N", 8, bold=True, align=0.5)
        pages.stroke(rectangle(view.frame), style.INK, 0.25)

    def legend(self) -> None:
        """Explain, at the cursor, all that was drawn since the last legend."""
        pages = self.pages
        names = [name for name in (*MARKERS, *reversed(LOOKS)) if name in self._drawn and name != "land"]
        for index, name in enumerate(names):
            row, column = divmod(index, _LEGEND_COLUMNS)
            x, y = pages.left + column * WIDTH / _LEGEND_COLUMNS, pages.y + (row + 0.5) * _LEGEND_ROW_MM
            if name in MARKERS:
                mark(pages, name, np.array([[x + 3, y]]), 1 if name in ("up", "down") else 1.7)
            elif LOOKS[name].opacity:
                paint(pages, rectangle((x, y - 1.6, 6, 3.2)), LOOKS[name])
            else:
                paint(pages, polyline((x, y), (x + 6, y)), LOOKS[name])
            pages.text(x + 7.5, y + 1, MARKERS[name][0] if name in MARKERS else LOOKS[name].label, 8)
        pages.y += math.ceil(len(names) / _LEGEND_COLUMNS) * _LEGEND_ROW_MM + 1
        self._drawn.clear()


def round_length(most: float) -> float:
    """The largest of 1, 2, 5, 10, 20... (or their tenths) that is at most `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return max((step * power for step in (2, 5) if step * power <= most), default=power)


def _spread(places: Floats, radii: Floats) -> Floats:
    """Move each circle that overlaps an earlier one to the nearest free step, or failing that the least crowded."""
    spots = places @ np.array([1, 1j])
    for index in range(1, len(spots)):
        tries = spots[index] + radii[index] * _STEPS_ASIDE
        room = (np.abs(tries[:, None] - spots[:index]) - 0.9 * (radii[:index] + radii[index])).min(axis=1)
        spots[index] = tries[np.minimum(room, 0).argmax()]
    return spots.view(float).reshape(-1, 2)


def _clip(shapes: Shapes, bounds: Bounds) -> Shapes:
    try:
        return parts_of(shapely.clip_by_rect(shapes, *bounds))
    except shapely.errors.GEOSException:
        # The quick way fails on a ring that only grazes the rectangle.
        return parts_of(shapely.intersection(shapes, shapely.box(*bounds)))


def paint(pages: Pages, path: str, look: Look) -> None:
    """Fill and outline a path."""
    if look.opacity:
        pages.fill(path, look.colour, look.opacity)
    if look.width:
        pages.stroke(path, look.colour, look.width, dashed=look.dashed)


def mark(pages: Pages, kind: str, places: Floats, size: float) -> None:
    """Markers of a kind in `MARKERS`. Each kind has its own shape, so that it survives a black-and-white print."""
    colour = MARKERS[kind][1]
    corners = [(x - size, y - size, x + size, y + size) for x, y in places.tolist()]
    if kind == "down":
        crosses = "".join(polyline((a, b), (c, d)) + polyline((a, d), (c, b)) for a, b, c, d in corners)
        pages.stroke(crosses, WHITE, round(0.85 * size, 2))
        pages.stroke(crosses, colour, round(0.45 * size, 2))
        return
    if kind == "up":
        path = "".join(polyline((a, d), (c, d), ((a + c) / 2, b), (a, d)) for a, b, c, d in corners)
    elif kind == "locked":
        path = "".join(rectangle((a, b, 2 * size, 2 * size)) for a, b, _, _ in corners)
    elif kind == "illegal":
        diamond = 1.35 * size * np.array([(-1, 0), (0, 1), (1, 0), (0, -1), (-1, 0)])
        path = "".join(polyline(*(place + diamond)) for place in places)
    else:
        path = circles(places, size)
    pages.stroke(path, WHITE, round(0.25 * size, 2))
    pages.fill(path, colour)
