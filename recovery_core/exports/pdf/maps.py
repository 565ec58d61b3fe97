"""A map in a frame on the page: its layers, markers and names, its scale bar and north arrow, and its legend."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import shapely

from recovery_core.exports import style
from recovery_core.exports.layers.looks import Look, legend_entries, looks_of
from recovery_core.exports.maps import basemap
from recovery_core.exports.maps.content import MapContent, inside
from recovery_core.exports.pdf import marks
from recovery_core.exports.pdf.canvas import circles, path_of, polyline, rectangle, text_width
from recovery_core.exports.pdf.lettering import Lettering
from recovery_core.exports.pdf.pages import WIDTH, Pages, shortened
from recovery_core.exports.pdf.view import View, round_length
from recovery_core.geometry.shapes import Floats, Shapes, parts_of
from recovery_core.plan import Plan
from recovery_core.units import METRES, format_length

# Finer than an office printer's dot.
_DETAIL_MM = 0.04
_SHADING_PIXELS_PER_MM = 3
_LEGEND_ROW_MM = 4.4
_SYMBOL_MM = 5.0
# At a smaller scale than this, where there are main roads, the lanes would be a grey smudge.
_LANES_MM_PER_M = 1 / 400
# Roads widen with the scale, as if the narrowest were this wide on the ground.
_LANE_M = 3.0
_MOST_NAMED_STATIONS = 25
# Paper for each name, in square millimetres.
_MM2_PER_TOWN = 900
_MM2_PER_ROAD_NAME = 500
_TOWNS_APART_MM = 7.0
_LONGEST_TAG_MM = 26.0
_TAG_POINTS = 6.3
_CHOSEN_TAG_POINTS = 9.5
STATIONS = ("up", "down", "destroyed")
COVERAGE = ("plan_coverage", "uncovered")


class Painter:
    """Draws views of one region, and remembers what it drew for the next legend."""

    def __init__(self, pages: Pages, plan: Plan, content: MapContent) -> None:
        self.pages = pages
        self.plan = plan
        self.content = content
        self.looks = looks_of(plan)
        self._seen: dict[str, Look] = {}

    def ground(self, view: View, without: Collection[str] = (), *, also: Collection[str] = ()) -> Lettering:
        """Draw the background, the hills and the usual layers, `without` some and with others `also`.

        Returns:
            The space for the map's names.
        """
        if "main_road" in self.content.drawn and view.mm_per_m < _LANES_MM_PER_M:
            without = [*without, "road"]
        usual = [name for name, look in self.looks.items() if look.shown == "always" and name not in without]
        layers = {name: look for name, look in self.looks.items() if not look.sign and name in (*usual, *also)}
        self.pages.fill(rectangle(view.frame), self.content.background if "land" in layers else style.LAND)
        with self.pages.clipped(view.frame):
            for shaded in True, False:
                for name, look in layers.items():
                    if look.shaded == shaded:
                        self._layer(view, name, look)
                if shaded:
                    self._hills(view)
        lettering = Lettering(self.pages, view.paper)
        left, top, right, bottom = view.paper
        lettering.reserve(np.array([[right - 5, top + 7.5]]), (3.5, 6))
        half_bar = _bar_mm(view, self.pages.miles) / 2
        lettering.reserve(np.array([[left + 3.5 + half_bar, bottom - 5]]), (half_bar + 2, 3.5))
        return lettering

    def highlight(self, view: View, shapes: Shapes, look: Look) -> None:
        """Draw some shapes of the plane, and put their look in the legend."""
        if path := _path(view, shapes, look):
            with self.pages.clipped(view.frame):
                marks.paint(self.pages, path, look)
            self.key(look)

    def chosen(self, view: View, number: int) -> None:
        """Draw the lines that show only with their mast, but for its route, which is drawn with more care."""
        for layer, look in self.looks.items():
            if look.shown == "chosen" and not look.sign and layer != "route":
                self.highlight(view, self.of_mast(layer, number), look)

    def key(self, look: Look) -> None:
        """Put in the legend something that is drawn."""
        self._seen[look.label + look.sign + look.colour] = look

    def of_mast(self, layer: str, number: int) -> Shapes:
        """The shapes of a layer that belong to one trailer or repair."""
        drawn = self.content.drawn.get(layer)
        return drawn.shapes[drawn.masts == number] if drawn else np.empty(0, object)

    def nearest(self, layer: str, xy: Floats) -> Floats | None:
        """The point of a layer that is nearest to a position; None if the region has no such layer."""
        if (drawn := self.content.drawn.get(layer)) is None:
            return None
        point = shapely.Point(xy)
        shape = drawn.shapes[drawn.tree.nearest(point)]
        return shapely.get_coordinates(shapely.shortest_line(shape, point))[0]

    def _near(self, view: View, layer: str) -> np.typing.NDArray[np.intp]:
        drawn = self.content.drawn.get(layer)
        return drawn.tree.query(shapely.box(*view.bounds)) if drawn else np.empty(0, np.intp)

    def _layer(self, view: View, name: str, look: Look) -> None:
        if not len(near := self._near(view, name)):
            return
        if path := _path(view, self.content.drawn[name].shapes[near], look):
            lane_mm = min(_LANE_M * view.mm_per_m, 1.2) if name in self.content.roads else 0
            marks.paint(self.pages, path, replace(look, width=round(look.width + lane_mm, 2)))
            self.key(look)

    def _hills(self, view: View) -> None:
        if (terrain := self.plan.scenario.terrain) is None:
            return
        left, top, right, bottom = view.paper
        corners = view.in_plane(np.array([(left, top), (right, top), (left, bottom)]))
        pixels = round(max(view.frame[2:]) * _SHADING_PIXELS_PER_MM)
        if image := basemap.relief(terrain, view.plane, corners, pixels):
            # Some viewers would draw a coarse image's pixels as squares.
            size = np.round(np.array(view.frame[2:]) * _SHADING_PIXELS_PER_MM).astype(int)
            self.pages.multiply(image.resize(size.tolist()), view.frame)

    def _in_view(self, view: View, layer: str, chosen: int = 0) -> tuple[Floats, list[str], list[int]]:
        """The places on the page of a layer's points, their names and their masts."""
        drawn = self.content.drawn.get(layer)
        if drawn is None or self.looks[layer].shown == "optional":
            return np.empty((0, 2)), [], []
        places = view.on_paper(drawn.xy)
        seen = inside(places, view.paper, -1)
        if self.looks[layer].shown == "chosen":
            seen &= drawn.masts == chosen
        return places[seen], drawn.names[seen].tolist(), drawn.masts[seen].tolist()

    def _mark(self, layer: str, places: Floats, scale: float = 1) -> None:
        if len(places):
            marks.mark(self.pages, self.looks[layer], places, scale)
            self.key(self.looks[layer])

    def _plain_markers(self) -> list[str]:
        """The layers of points that need no care of their own."""
        looks = self.looks.items()
        return [name for name, look in looks if look.sign and not look.tagged and name not in (*STATIONS, "town")]

    def points(self, view: View, lettering: Lettering, *, stations: bool = True) -> None:
        """All markers but the towns' and the tags. Stations shrink where they are many, and may be left out."""
        if stations:
            places = {layer: self._in_view(view, layer)[0] for layer in STATIONS}
            count = sum(map(len, places.values()))
            scale = float(np.clip(18 / math.sqrt(count + 1), 0.25, 1))
            for layer in STATIONS:
                self._mark(layer, places[layer], scale)
                if count <= _MOST_NAMED_STATIONS:
                    lettering.spare(places[layer], scale)
        for layer in self._plain_markers():
            spots = self._in_view(view, layer)[0]
            self._mark(layer, spots)
            lettering.reserve(spots, self.looks[layer].width)

    def dots(self, view: View) -> None:
        """Trailers and repairs as small markers, where they are too close for tags."""
        for layer, look in self.looks.items():
            if look.tagged:
                self._mark(layer, self._in_view(view, layer)[0], 0.4)

    def tags(self, view: View, lettering: Lettering, chosen: int = 0, *, alone: bool = False) -> None:
        """The markers that hold their labels. Those of the `chosen` mast are larger, and may be drawn `alone`.

        A tag that would hide something stands aside, on a line from its site.
        """
        waiting = []
        for layer, look in reversed(self.looks.items()):
            if look.tagged:
                waiting += [(look, *point) for point in zip(*self._in_view(view, layer, chosen), strict=True)]
        placed = []
        for look, place, name, mast in sorted(waiting, key=lambda tag: tag[-1] != chosen):
            if alone and mast != chosen:
                break
            points = _CHOSEN_TAG_POINTS if mast == chosen and look.shown == "always" else _TAG_POINTS
            text = shortened(name, _LONGEST_TAG_MM, _TAG_POINTS, bold=True)[0]
            spot = lettering.room_for(place, marks.tag_size(text, points))
            if (spot != place).any():
                self.pages.stroke(polyline(place, spot) + circles(place[None], 0.2), style.INK, 0.3)
            placed.append((look, spot, text, points))
        for look, spot, text, points in reversed(placed):
            marks.tag(self.pages, look, spot, text, points)
            self.key(look)

    def names(
        self,
        view: View,
        lettering: Lettering,
        first_roads: Collection[str] = (),
        *,
        stations: bool = True,
        towns_only: bool = False,
    ) -> None:
        """The names of markers, towns, roads and stations, as far as there is room. `first_roads` go before others."""
        paper_mm2 = view.frame[2] * view.frame[3]
        for layer in reversed(self._plain_markers()):
            for place, name, _ in zip(*self._in_view(view, layer), strict=True):
                if name:
                    lettering.beside(place, name, 7, bold=True, colour=self.looks[layer].colour)
        self._name_towns(view, lettering, round(paper_mm2 / _MM2_PER_TOWN / (1 + towns_only)))
        if towns_only:
            return
        self._name_roads(view, lettering, first_roads, round(paper_mm2 / _MM2_PER_ROAD_NAME))
        if stations:
            self._name_stations(view, lettering)

    def _name_towns(self, view: View, lettering: Lettering, most: int) -> None:
        """The largest of the plan's own ground first, and none so near another that names could be swapped."""
        places, names, _ = self._in_view(view, "town")
        outside = ~inside(view.in_plane(places), self.content.focus)
        # A dot on a tag would spoil its id.
        hidden = lettering.is_taken(places)
        named: list[int] = []
        for row in np.argsort(outside, kind="stable")[: 3 * most]:
            apart = not named or np.hypot(*(places[named] - places[row]).T).min() > _TOWNS_APART_MM
            if len(named) < most and apart and lettering.beside(places[row], names[row], 7, bold=True):
                lettering.reserve(places[row, None], 0.6)
                named.append(row)
        self._mark("town", places[named][~hidden[named]])

    def _name_stations(self, view: View, lettering: Lettering) -> None:
        seen = [self._in_view(view, layer) for layer in STATIONS]
        if sum(len(places) for places, _, _ in seen) <= _MOST_NAMED_STATIONS:
            for places, names, _ in seen:
                # A station under a tag is a repair, and is named already.
                for place, name, hidden in zip(places, names, lettering.is_taken(places), strict=True):
                    if not hidden:
                        lettering.beside(place, name, 6, colour=style.MUTED)

    def _name_roads(self, view: View, lettering: Lettering, first: Collection[str], most: int) -> None:
        pieces: dict[str, list[shapely.LineString]] = {}
        weights: dict[str, float] = {}
        for layer, roads in self.content.roads.items():
            if self.looks[layer] not in self._seen.values():
                continue
            near = self._near(view, layer)
            near = near[roads.names[near] != ""]
            lines, owners = view.seen(roads.shapes[near])
            for line, length, name in zip(lines, shapely.length(lines), roads.names[near[owners]], strict=True):
                pieces.setdefault(name, []).append(line)
                weights[name] = weights.get(name, 0) + length * (3 if layer == "main_road" else 1)
        for name in sorted(pieces, key=lambda name: (name not in first, -weights[name]))[:most]:
            joined = parts_of(shapely.line_merge(shapely.multilinestrings(pieces[name])))
            if len(joined):
                line = joined[shapely.length(joined).argmax()]
                lettering.along(line, name, 6.5, colour=style.ROUTE if name in first else style.INK)

    def furnish(self, view: View) -> None:
        """The frame, a scale bar of a round length, and the north arrow. The cursor goes below the frame."""
        pages = self.pages
        left, top, right, bottom = view.paper
        bar = _bar_mm(view, pages.miles)
        pages.fill(rectangle((left + 1.5, bottom - 8.5, bar + 4, 7)), style.WHITE)
        pages.fill(rectangle((left + 3.5, bottom - 4, bar / 2, 1.2)), style.INK)
        pages.stroke(rectangle((left + 3.5, bottom - 4, bar, 1.2)), style.INK, 0.2)
        pages.text(left + 3.5, bottom - 5.2, "0", 7)
        pages.text(left + 3.5 + bar, bottom - 5.2, format_length(bar / view.mm_per_m, miles=pages.miles), 7, align=1)
        x = right - 5
        pages.fill(rectangle((x - 3.5, top + 1.5, 7, 12)), style.WHITE)
        pages.fill(polyline((x, top + 6), (x + 2, top + 12.5), (x, top + 11), (x - 2, top + 12.5)), style.INK)
        pages.text(x, top + 5.2, "N", 8, bold=True, align=0.5)
        pages.stroke(rectangle(view.frame), style.INK, 0.25)
        pages.y = bottom + 1

    def legend(self) -> None:
        """Explain, at the cursor, all that was drawn since the last legend."""
        pages = self.pages
        order = list(self.looks.values())
        seen = sorted(self._seen.values(), key=lambda look: order.index(look) if look in order else len(order))
        x = pages.left
        for words, looks in legend_entries(seen).items():
            width = _SYMBOL_MM * len(looks) + text_width(words, 7.5)
            if x > pages.left and x + width > pages.left + WIDTH:
                x = pages.left
                pages.y += _LEGEND_ROW_MM
            y = pages.y + _LEGEND_ROW_MM / 2
            for index, look in enumerate(looks):
                _symbol(pages, look, x + index * _SYMBOL_MM, y)
            pages.text(x + _SYMBOL_MM * len(looks), y + 1, words, 7.5)
            x += width + 5
        pages.y += _LEGEND_ROW_MM + 1
        self._seen.clear()


def _symbol(pages: Pages, look: Look, left: float, y: float) -> None:
    width = _SYMBOL_MM - 1
    if look.sign:
        marks.mark(pages, look, np.array([[left + width / 2, y]]))
    elif look.opacity:
        marks.paint(pages, rectangle((left, y - 1.4, width, 2.8)), look)
    else:
        marks.paint(pages, polyline((left, y), (left + width, y)), look)


def _bar_mm(view: View, miles: bool) -> float:
    """The length on paper of a scale bar of a round length."""
    longest_m = min(45, view.frame[2] / 3) / view.mm_per_m
    small, large = (METRES["ft"], METRES["mi"]) if miles else (1, 1000)
    unit = large if longest_m >= 1000 * small else small
    return unit * round_length(longest_m / unit) * view.mm_per_m


def _path(view: View, shapes: Shapes, look: Look) -> str:
    seen = view.seen(shapes)[0]
    simple = shapely.simplify(seen, _DETAIL_MM, preserve_topology=False)
    if look.vital:
        simple = np.where(shapely.is_empty(simple), seen, simple)
    return path_of(shapely.orient_polygons(parts_of(simple)))
