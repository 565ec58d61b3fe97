"""The pack that a crew carries: its site on one page, and the way there on a second. It never has a third."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import segno

from recovery_core.exports import style
from recovery_core.exports.layers import Look
from recovery_core.exports.maps.content import MappedMast
from recovery_core.exports.pdf.canvas import Frame, polyline, rectangle, text_width
from recovery_core.exports.pdf.closeup import draw_close_up
from recovery_core.exports.pdf.maps import COVERAGE, Painter
from recovery_core.exports.pdf.pages import BOTTOM, WIDTH, Columns, Pages, shortened
from recovery_core.exports.pdf.profile import PROFILE_MM, draw_profile
from recovery_core.exports.pdf.route import draw_route, draw_route_line, roads_of
from recovery_core.exports.pdf.view import View
from recovery_core.plan import Trailer
from recovery_core.units import format_length
from recovery_core.wording import alternates, positions, sites
from recovery_core.wording.figures import Facts
from recovery_core.wording.sites import Mast

_CODE_MM = 27.0
_NAMES_MM = 38.0
_MAP_MM = 91.0
_SHORTEST_MAP_MM = 45.0
_ROOMY_MAP_MM = 55.0
_OVER_MAPS_MM = 7.0
_BLANK_MM = 8.0
_MOST_ALTERNATES = 3
_AT_DEPOT_KM = 0.02
_ALTERNATES = Columns((17, 39, 92, 38), ("Alternate", "Position", "How to get there", "Cost"), 8)
_BOLD_FACTS = ("Backhaul", "Bring")
_FACT_POINTS = 9.0
# More warnings than this share one box, in smaller type.
_MOST_BOXES = 3
_CONTACTS = (("Crew and phone", "Planner's phone or radio"), ("Site contact", "Fuel and emergency contact"))


class _Extra(NamedTuple):
    """A part of a pack that may stand on either page."""

    height: float
    draw: Callable[[], None]


def draw_pack(painter: Painter, placed: MappedMast) -> None:
    """Add a crew's pages."""
    pages = painter.pages
    mast = placed.mast
    warnings = sites.warnings(painter.plan, mast, miles=pages.miles)
    _heading(pages, mast)
    _warnings(pages, warnings)
    _position(pages, mast)
    _facts(pages, [fact for fact in sites.job_facts(painter.plan, mast, miles=pages.miles) if fact[0] != "Place"])
    last = "Parked at (position)" if isinstance(mast, Trailer) else "Fault found"
    blanks = (*_CONTACTS, ("Times of arrival and on air", last))
    room_mm = pages.room - _OVER_MAPS_MM - pages.under_map - _BLANK_MM * len(blanks)
    # A site at the depot needs no page to find it by.
    route = mast.route if mast.route and mast.route.drive_km > _AT_DEPOT_KM else None
    first, second = _divided(_extras(pages, mast), room_mm - _ROOMY_MAP_MM)
    maps_mm = room_mm - sum(extra.height for extra in first)
    if maps_mm >= _SHORTEST_MAP_MM:
        _maps(painter, placed, maps_mm)
    for extra in first:
        extra.draw()
    _blanks(pages, blanks)
    if not route and not second and maps_mm >= _SHORTEST_MAP_MM:
        return
    _second_heading(pages, mast, warnings)
    if maps_mm < _SHORTEST_MAP_MM:
        _maps(painter, placed, _SHORTEST_MAP_MM)
    room_mm = pages.room - sum(extra.height for extra in second)
    if route:
        draw_route(painter, placed, route, room_mm)
    else:
        _surroundings(painter, placed, (pages.left, pages.y, WIDTH, room_mm - pages.under_map))
        painter.legend()
        pages.small_print(pages.credits)
    for extra in second:
        extra.draw()


def _extras(pages: Pages, mast: Mast) -> list[_Extra]:
    """The section under the link, and the alternates."""
    extras = [_Extra(PROFILE_MM, partial(draw_profile, pages, mast.link))] if mast.link else []
    if rows := _alternates(mast, pages.miles):
        extras.append(_Extra(_ALTERNATES.height_of(rows), partial(pages.table, _ALTERNATES, rows)))
    return extras


def _divided(extras: list[_Extra], spare_mm: float) -> tuple[list[_Extra], list[_Extra]]:
    """Those that fit on the first page, and the rest."""
    count = sum(height <= spare_mm for height in accumulate(extra.height for extra in extras))
    return extras[:count], extras[count:]


def _second_heading(pages: Pages, mast: Mast, warnings: list[str]) -> None:
    pages.new_page()
    pages.title_line(f"{'Route to' if mast.route else 'Around'} {sites.short_label(mast)}", "Page 2 of 2", 20)
    where = [sites.drive(mast.route, miles=pages.miles)] if mast.route else []
    pages.paragraph(
        shortened(" · ".join([*where, sites.position_facts(mast)[0][1]]), WIDTH, 11, bold=True)[0], 11, bold=True
    )
    if len(warnings) > 2:
        warnings = [f"Read the {len(warnings)} warnings on page 1 before you leave."]
    _warnings(pages, warnings)


def _alternates(mast: Mast, miles: bool) -> list[tuple[str, ...]]:
    if not isinstance(mast, Trailer):
        return []
    rows = []
    for label, alternate in list(alternates.named(mast).items())[:_MOST_ALTERNATES]:
        lonlat = alternate.longitude, alternate.latitude
        position = f"{positions.mgrs(*lonlat, spaced=True)} ({positions.decimal_degrees(*lonlat)})"
        offset = alternates.offset(mast, alternate, miles=miles)
        aim = alternates.aim(alternate, miles=miles)
        way = [f"{offset}.", aim and f"{aim}.", alternates.way(mast, alternate, miles=miles)]
        cells = label, position, " ".join(filter(None, way)), alternates.cost(alternate, miles=miles)
        # Long names must not push the table onto a third page.
        rows.append(
            tuple(
                " ".join(shortened(cell, width, 8, lines=5))
                for cell, width in zip(cells, _ALTERNATES.widths, strict=True)
            )
        )
    return rows


def draw_withdrawal(pages: Pages, crew: str, where: str) -> None:
    """Add the page that takes the place of an earlier pack."""
    pages.new_page()
    pages.title_line(crew, "Crew sheet", 20)
    pages.alert(f"Withdrawn. This plan no longer sends this crew to {where}.", size=14)
    pages.paragraph("Do not use any earlier sheet. Ask the planner for new orders.", 12)


def _heading(pages: Pages, mast: Mast) -> None:
    where = sites.site_of(mast)
    title, sheet = f"Repair station {where.id}", "Repair sheet"
    if isinstance(mast, Trailer):
        title, sheet = f"Trailer {where.id}", "Crew sheet"
    pages.new_page(f"{sheet} {where.id}")
    pages.title_line(title, sheet, 20)
    if where.name and where.name != where.id:
        for line in shortened(where.name, WIDTH, 13, lines=2):
            pages.y += 6
            pages.text(pages.left, pages.y - 1.5, line, 13)


def _warnings(pages: Pages, warnings: list[str]) -> None:
    if len(warnings) > _MOST_BOXES:
        pages.alert(" ".join(warnings), size=8.5, lines=12)
        return
    for warning in warnings:
        pages.alert(warning, size=9.5, lines=3)


def _blanks(pages: Pages, blanks: tuple[tuple[str, str], ...]) -> None:
    for row, labels in enumerate(reversed(blanks)):
        y = BOTTOM - 1 - _BLANK_MM * row
        for left, label in zip((pages.left, pages.left + WIDTH - _MAP_MM), labels, strict=True):
            pages.text(left, y - 1.2, label, 7, colour=style.MUTED)
            pages.stroke(polyline((left, y), (left + _MAP_MM, y)), style.INK, 0.2)


def _position(pages: Pages, mast: Mast) -> None:
    """The place and the three forms of the position in large type, and the QR code beside them."""
    top = pages.y
    place = [
        ("Place", line)
        for line in shortened(sites.place(mast, miles=pages.miles), WIDTH - _NAMES_MM - _CODE_MM - 4, 14, bold=True)
        if line
    ]
    for name, value in [*place, *sites.position_facts(mast)]:
        pages.y += 7.2
        pages.text(pages.left, pages.y, name, 9, colour=style.MUTED)
        pages.text(pages.left + _NAMES_MM, pages.y, value, 14, bold=True)
    where = sites.site_of(mast)
    _code(pages, positions.geo_link(where.longitude, where.latitude), pages.left + WIDTH - _CODE_MM, top + 2)
    pages.text(
        pages.left + WIDTH, top + _CODE_MM + 6, "Scan to open in a phone's map", 6.5, colour=style.MUTED, align=1
    )
    pages.y = top + _CODE_MM + 6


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
        bold = name in _BOLD_FACTS
        lines = shortened(value, WIDTH - _NAMES_MM, _FACT_POINTS, bold=bold, lines=3 if pages.room > 90 else 1)
        short = text_width(lines[0], _FACT_POINTS, bold=bold) < WIDTH / 2 - _NAMES_MM - 2 and len(lines) == 1
        # "If you cannot" is read on from the line above it.
        beside = second_column and short and not name.startswith("Park")
        left = pages.left + (WIDTH - _MAP_MM) * beside
        pages.y += 0 if beside else 4.5
        pages.text(left, pages.y, name, 9, colour=style.MUTED)
        for row, line in enumerate(lines):
            pages.y += 4.1 * bool(row)
            pages.text(left + _NAMES_MM, pages.y, line, _FACT_POINTS, bold=bold)
        second_column = short and not beside and not name.startswith("Park")


def _maps(painter: Painter, placed: MappedMast, height: float) -> None:
    pages = painter.pages
    top = pages.y + _OVER_MAPS_MM
    right = pages.left + WIDTH - _MAP_MM
    pages.text(pages.left, top - 1.8, f"Close-up with MGRS grid: {_how_to_park(painter, placed.mast)}", 9, bold=True)
    draw_close_up(painter, placed, (pages.left, top, _MAP_MM, height))
    predicted = "predicted " if painter.plan.traits.predicted else ""
    pages.text(right, top - 1.8, f"Surroundings: this mast's {predicted}coverage is green", 9, bold=True)
    _surroundings(painter, placed, (right, top, _MAP_MM, height))
    painter.legend()
    pages.small_print(pages.credits)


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


def _surroundings(painter: Painter, placed: MappedMast, frame: Frame) -> None:
    span_m = (2.6 + 0.8 * painter.plan.traits.reach) * placed.mast.radius_m * frame[2] / min(frame[2:])
    view = View(painter.content.plane, frame, placed.xy, span_m)
    lettering = painter.ground(view, COVERAGE)
    look = Look("", style.TRAILER, opacity=0.25, width=0.15)
    painter.highlight(view, painter.of_mast("plan_coverage", placed.mast.number), look)
    draw_route_line(painter, view, lettering, placed)
    painter.chosen(view, placed.mast.number)
    painter.points(view, lettering)
    painter.tags(view, lettering, placed.mast.number)
    painter.names(view, lettering, roads_of(placed))
    painter.furnish(view)
