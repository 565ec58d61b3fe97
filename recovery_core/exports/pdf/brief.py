"""The commander's brief: one page, however large the plan. What it cuts short stands whole in the full PDF."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from recovery_core.exports import style
from recovery_core.exports.maps.content import MapContent
from recovery_core.exports.pdf.canvas import Frame, rectangle
from recovery_core.exports.pdf.maps import Painter
from recovery_core.exports.pdf.overview import is_crowded
from recovery_core.exports.pdf.pages import WIDTH, Columns, Pages, leading, shortened
from recovery_core.exports.pdf.view import View
from recovery_core.plan import Plan
from recovery_core.wording import brief
from recovery_core.wording.account import Account
from recovery_core.wording.brief import Section

_MOST_ALERTS = 3
_MAP_WIDTH_MM = 116.0
_SHORTEST_MAP_MM = 82.0
_WIDE_MAP_MM = 116.0
# For a third row of legend, and the table's heading.
_ABOVE_CREWS_MM = 13.0
_SIDE_POINTS = 8.5
_ITEM_LINES = 5
_CREW_POINTS = 8.0
_CREW_ROW_MM = leading(_CREW_POINTS) + 1.2
_TILE_MM = 15.0


def draw_brief(pages: Pages, plan: Plan, told: Account, contents: list[MapContent]) -> None:
    """Add the page."""
    pages.new_page("Brief")
    pages.title_line(pages.title, "Brief", 17)
    pages.alert(told.headline, tone=told.tone, size=12, lines=1)
    for alert in told.alerts[:_MOST_ALERTS]:
        pages.alert(alert, size=9, lines=2)
    if more := len(told.alerts[_MOST_ALERTS:]):
        pages.alert(f"And {more:,} more, in the full plan.", size=9)
    _tiles(pages, brief.key_figures(plan, miles=pages.miles))
    crews = brief.crews(plan, miles=pages.miles)
    room_mm = pages.room - pages.under_map - _ABOVE_CREWS_MM
    most = int((room_mm - _SHORTEST_MAP_MM) / _CREW_ROW_MM)
    rows = crews.rows if len(crews.rows) <= most else crews.rows[: most - 1]
    height = room_mm - _CREW_ROW_MM * min(len(crews.rows), most)
    frame = _sections(pages, brief.sections(plan, told, miles=pages.miles), height)
    pages.y = frame[1] + frame[3] + 1
    if contents:
        _map(Painter(pages, plan, max(contents, key=lambda each: len(each.masts))), frame)
        regions = f"The map shows 1 of {len(contents)} regions; the full plan has all. " if contents[1:] else ""
        pages.small_print(regions + pages.credits)
    if rows:
        pages.y += 1.5
        pages.table(replace(Columns.fitting(crews._replace(rows=rows)), size=_CREW_POINTS, one_line=True), rows)
    if left_out := len(crews.rows) - len(rows):
        pages.text(pages.left, pages.y + 2, f"And {left_out:,} more crews, in the full plan.", _CREW_POINTS, bold=True)


def _tiles(pages: Pages, figures: list[tuple[str, str]]) -> None:
    width = (WIDTH + 2) / len(figures)
    for column, (name, figure) in enumerate(figures):
        left = pages.left + column * width
        pages.fill(rectangle((left, pages.y, width - 2, _TILE_MM)), style.LAND)
        pages.text(left + 2.5, pages.y + 7.5, figure, 16, bold=True)
        pages.text(left + 2.5, pages.y + 12.5, shortened(name, width - 2, 8)[0], 8, colour=style.MUTED)
    pages.y += _TILE_MM + 2.5


def _sections(pages: Pages, sections: list[Section], height: float) -> Frame:
    """Set the sections, and return the rest of a height for the map. Short ones go above it, and others beside it."""
    left, top = pages.left, pages.y
    step = (WIDTH + 4) / max(1, len(sections))
    needed = max((_height(section, step - 4) for section in sections), default=0)
    if height - needed >= _WIDE_MAP_MM:
        for column, section in enumerate(sections):
            _side(pages, [section], (left + column * step, top, step - 4, height))
        return left, top + needed, WIDTH, height - needed
    if not sections:
        return left, top, WIDTH, height
    _side(pages, sections, (left + _MAP_WIDTH_MM + 4, top, WIDTH - _MAP_WIDTH_MM - 4, height))
    return left, top, _MAP_WIDTH_MM, height


def _height(section: Section, width: float) -> float:
    lines = sum(len(shortened(item, width, _SIDE_POINTS, lines=_ITEM_LINES)) + 0.2 for item in section.items)
    return 7 + lines * leading(_SIDE_POINTS)


def _side(pages: Pages, sections: list[Section], frame: Frame) -> None:
    """Each section's first items, in turn, for as long as there is room."""
    left, y, width, height = frame
    items = [
        [shortened(item, width, _SIDE_POINTS, lines=_ITEM_LINES) for item in section.items] for section in sections
    ]
    # Each section keeps room for its heading, and to say how many items it left out.
    room = (height - 8 * len(sections)) / leading(_SIDE_POINTS) - len(sections)
    counts = [0] * len(sections)
    for rank in range(max(map(len, items), default=0)):
        for index, own in enumerate(items):
            if counts[index] == rank < len(own) and len(own[rank]) + 0.2 <= room:
                room -= len(own[rank]) + 0.2
                counts[index] += 1
    for section, own, count in zip(sections, items, counts, strict=True):
        y += 3.5
        pages.text(left, y, section.heading, 10, bold=True)
        y += 0.7
        more = [(f"And {len(own) - count:,} more, in the full plan.",)] if count < len(own) else []
        for lines in *own[:count], *more:
            for line in lines:
                y += leading(_SIDE_POINTS)
                pages.text(left, y, line, _SIDE_POINTS)
            y += 0.2 * leading(_SIDE_POINTS)
        y += 3


def _map(painter: Painter, frame: Frame) -> None:
    content = painter.content
    corners = shapely.get_coordinates(shapely.box(*content.core))
    margin_m = max(0.05 * np.ptp(corners, axis=0).max(), painter.plan.scenario.trailer_radius_m / 2)
    view = View.around(content.plane, frame, corners, margin_m)
    lettering = painter.ground(view, ["road"] if "main_road" in content.drawn else [])
    painter.points(view, lettering)
    if is_crowded(content, view):
        painter.dots(view)
    else:
        painter.tags(view, lettering)
    painter.names(view, lettering, towns_only=True)
    painter.furnish(view)
    painter.legend()
