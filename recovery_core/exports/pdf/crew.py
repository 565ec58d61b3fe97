"""The sheet that the crew of a trailer or a repair carries."""

from __future__ import annotations

import numpy as np
import segno

from recovery_core.exports import style
from recovery_core.exports.layers import Look
from recovery_core.exports.maps.content import PlacedMast
from recovery_core.exports.pdf.canvas import Frame, polyline, rectangle, text_width
from recovery_core.exports.pdf.closeup import draw_close_up
from recovery_core.exports.pdf.maps import COVERAGE, Painter
from recovery_core.exports.pdf.pages import BOTTOM, TOP, WIDTH, Pages, shortened
from recovery_core.exports.pdf.route import draw_route_line, draw_route_sheet, roads_of
from recovery_core.exports.pdf.view import View
from recovery_core.plan import Trailer
from recovery_core.units import format_length
from recovery_core.wording import positions, sites
from recovery_core.wording.figures import Facts
from recovery_core.wording.sites import Mast

_CODE_MM = 32.0
_NAMES_MM = 38.0
_MAP_MM = 91.0
_SHORTEST_MAP_MM = 55.0
_TALLEST_MAP_MM = 115.0
_BLANK_MM = 9.0
_FACT_POINTS = 9.5
_BLANKS = {
    "trailer": (("Crew", "Contact"), ("Time of arrival", "Time on air"), ("Parked at (position)", "Notes")),
    "repair": (("Crew", "Contact"), ("Time of arrival", "Time on air"), ("Fault found", "Notes")),
}


def draw_sheet(painter: Painter, placed: PlacedMast) -> None:
    """Add a mast's sheet, and after it the page of its route."""
    pages = painter.pages
    mast = placed.mast
    kind = "trailer" if isinstance(mast, Trailer) else "repair"
    _heading(pages, mast)
    for warning in sites.warnings(painter.plan, mast, miles=pages.miles):
        pages.alert(warning)
    _position(pages, mast)
    _facts(pages, [fact for fact in sites.job_facts(painter.plan, mast, miles=pages.miles) if fact[0] != "Place"])
    # For the legend, the credits and the blanks.
    below_mm = (31 if painter.content.roads else 24) + _BLANK_MM * len(_BLANKS[kind])
    pages.make_room(8 + _SHORTEST_MAP_MM + below_mm)
    _maps(painter, placed, pages.y + 8, min(_TALLEST_MAP_MM, BOTTOM - below_mm - pages.y - 8))
    painter.legend()
    pages.small_print(pages.credits)
    for row, labels in enumerate(reversed(_BLANKS[kind])):
        y = BOTTOM - 1 - _BLANK_MM * row
        for left, label in zip((pages.left, pages.left + WIDTH - _MAP_MM), labels, strict=True):
            pages.text(left, y - 1.2, label, 8.5, colour=style.MUTED)
            pages.stroke(polyline((left, y), (left + _MAP_MM, y)), style.INK, 0.2)
    draw_route_sheet(painter, placed)


def _heading(pages: Pages, mast: Mast) -> None:
    where = sites.site_of(mast)
    title, sheet = (
        (f"Trailer {where.id}", "Crew sheet")
        if isinstance(mast, Trailer)
        else (f"Repair station {where.id}", "Repair sheet")
    )
    pages.new_page(f"{sheet} {where.id}", running_head=title)
    pages.text(pages.left, TOP + 8, shortened(title, WIDTH - 30, 22, bold=True)[0], 22, bold=True)
    pages.text(pages.left + WIDTH, TOP + 8, sheet, 12, colour=style.MUTED, align=1)
    pages.y = TOP + 11
    if where.name and where.name != where.id:
        for line in shortened(where.name, WIDTH, 14, lines=2):
            pages.y += 7
            pages.text(pages.left, pages.y - 1.5, line, 14)
    pages.y += 1.5


def _position(pages: Pages, mast: Mast) -> None:
    """The place and the three forms of the position in large type, and the QR code beside them."""
    top = pages.y
    place = [("Place", line) for line in shortened(mast.place, WIDTH - _NAMES_MM - _CODE_MM - 4, 15, bold=True) if line]
    for name, value in [*place, *sites.position_facts(mast)]:
        pages.y += 8.5
        pages.text(pages.left, pages.y, name, 9, colour=style.MUTED)
        pages.text(pages.left + _NAMES_MM, pages.y, value, 15, bold=True)
    where = sites.site_of(mast)
    _code(pages, positions.geo_link(where.longitude, where.latitude), pages.left + WIDTH - _CODE_MM, top + 2)
    pages.text(
        pages.left + WIDTH, top + _CODE_MM + 7.5, "Scan to open in a phone's map", 6.5, colour=style.MUTED, align=1
    )
    pages.y = top + _CODE_MM + 8


def _code(pages: Pages, link: str, left: float, top: float) -> None:
    # Readers take any mask, and trying all eight would take longer than the rest of the page.
    dark = np.array(segno.make_qr(link, error="m", mask=2).matrix)
    module = _CODE_MM / len(dark)
    rows, steps = np.nonzero(np.diff(dark.astype(int), prepend=0, append=0))
    runs = zip(rows[::2].tolist(), steps[::2].tolist(), steps[1::2].tolist(), strict=True)
    bars = (
        rectangle((left + start * module, top + row * module, (end - start) * module, module))
        for row, start, end in runs
    )
    pages.fill("".join(bars), "#000000")


def _facts(pages: Pages, facts: Facts) -> None:
    """Two to a line where they are short."""
    second_column = False
    for name, value in facts:
        lines = shortened(value, WIDTH - _NAMES_MM, _FACT_POINTS, lines=2)
        short = text_width(lines[0], _FACT_POINTS) < WIDTH / 2 - _NAMES_MM - 2 and len(lines) == 1
        # "If you cannot" is read on from the line above it.
        beside = second_column and short and not name.startswith("Park")
        left = pages.left + (WIDTH - _MAP_MM) * beside
        pages.y += 0 if beside else 4.8
        pages.text(left, pages.y, name, 9, colour=style.MUTED)
        for row, line in enumerate(lines):
            pages.y += 4.4 * bool(row)
            pages.text(left + _NAMES_MM, pages.y, line, _FACT_POINTS)
        second_column = short and not beside and not name.startswith("Park")


def _maps(painter: Painter, placed: PlacedMast, top: float, height: float) -> None:
    pages = painter.pages
    right = pages.left + WIDTH - _MAP_MM
    pages.text(pages.left, top - 1.8, f"Close-up with MGRS grid: {_how_to_park(painter, placed.mast)}", 9, bold=True)
    draw_close_up(painter, placed, (pages.left, top, _MAP_MM, height))
    predicted = "predicted " if painter.plan.traits.predicted else ""
    pages.text(right, top - 1.8, f"Surroundings, and this mast's {predicted}coverage", 9, bold=True)
    _surroundings(painter, placed, (right, top, _MAP_MM, height))
    pages.y = top + height + 1.5


def _how_to_park(painter: Painter, mast: Mast) -> str:
    tolerance_m = painter.plan.scenario.tolerance_m
    if not isinstance(mast, Trailer):
        return "the station is at the cross"
    if mast.problem:
        return "do not park here"
    if sites.is_tight(painter.plan, mast):
        return "keep out of the zone"
    return (
        f"park within the {format_length(tolerance_m, miles=painter.pages.miles)} ring"
        if tolerance_m
        else "park at the cross"
    )


def _surroundings(painter: Painter, placed: PlacedMast, frame: Frame) -> None:
    span_m = (2.6 + 0.8 * painter.plan.traits.reach) * placed.mast.radius_m * frame[2] / min(frame[2:])
    view = View(painter.content.plane, frame, placed.xy, span_m)
    lettering = painter.ground(view, COVERAGE)
    look = Look("This mast's coverage", style.TRAILER, opacity=0.25, width=0.15, entry="coverage")
    painter.highlight(view, painter.of_mast("plan_coverage", placed.mast.number), look)
    draw_route_line(painter, view, lettering, placed)
    painter.points(view, lettering)
    painter.tags(view, lettering, placed.mast.number)
    painter.names(view, lettering, roads_of(placed))
    painter.furnish(view)
