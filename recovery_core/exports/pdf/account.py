"""The pages of words and tables: the whole account after the brief, and at the end what it rests on."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from recovery_core.exports import style
from recovery_core.exports.layers import layers_of
from recovery_core.exports.pdf.canvas import circles, polyline
from recovery_core.exports.pdf.pages import WIDTH, Columns, Pages
from recovery_core.plan import Plan
from recovery_core.units import format_length
from recovery_core.wording import brief, positions, sites, summary
from recovery_core.wording.account import Account
from recovery_core.wording.curve import Curve, curve
from recovery_core.wording.figures import Grid, duration, target_percent
from recovery_core.wording.summary import Topic

_CHART_MM = 26.0
_MOST_STATIONS = 400
# For two headings, and what is said of the method.
_METHOD_MM = 62.0
_GRID_LINE = "#D8D8D8"


def draw_account(pages: Pages, plan: Plan, told: Account) -> None:
    """Add the pages."""
    pages.new_page("Account")
    pages.heading("What the plan achieves")
    for alert in told.alerts:
        pages.alert(alert)
    pages.paragraph(told.lead, 10.5)
    for caution in told.cautions:
        pages.alert(caution, tone="warning", size=9)
    for topic in summary.topics(plan, told, miles=pages.miles):
        pages.topic(topic)
    if plan.masts:
        pages.topic(_deployment(plan, pages.miles))
    gains = curve(plan)
    if gains.sentence:
        pages.make_room(_CHART_MM + 30)
        pages.heading("What each further trailer gains")
        pages.paragraph(gains.sentence)
        _chart(pages, plan, gains, f"Share {told.restored_of} restored")


def _deployment(plan: Plan, miles: bool) -> Topic:
    """The deployment list, less the columns that are empty."""
    rows = [
        {
            "No.": str(mast.number),
            "Crew": sites.label(mast),
            "Job": brief.job(plan, mast),
            "Place": sites.place(mast, miles=miles),
            "MGRS": sites.position_facts(mast)[0][1],
            "Drive": duration(mast.route.drive_min) if mast.route else "",
            "Adds": brief.adds(mast, miles),
            "Notes": brief.note(plan, mast, miles),
        }
        for mast in plan.masts
    ]
    header = tuple(name for name in rows[0] if any(row[name] for row in rows))
    grid = Grid(header, tuple(tuple(row[name] for name in header) for row in rows))
    advice = "Deploy in this order. Each adds what no station and nothing earlier covers. An id never changes."
    return Topic("Deployment list", [advice], grid)


def draw_grounds(pages: Pages, plan: Plan, told: Account) -> None:
    """Add the stations and the ground out of reach, and then a last page with the assumptions and the method."""
    *others, given, method = summary.grounds(plan, told, miles=pages.miles)
    pages.new_page("Stations and assumptions")
    for topic in *_stations(plan, pages.miles), *others:
        pages.topic(topic)
    pages.make_room(Columns.fitting(given.grid).height_of(given.grid.rows) + _METHOD_MM)
    pages.topic(given)
    pages.topic(method)


def _stations(plan: Plan, miles: bool) -> Iterator[Topic]:
    repaired = set(plan.repaired)
    for _, stations in layers_of(plan, ["station"]):
        rows = tuple(
            (
                station.values["id"],
                station.values["name"],
                "to repair" if station.values["row"] in repaired else station.look,
                positions.decimal_degrees(station.shape.x, station.shape.y),
                format_length(station.values["radius_m"], miles=miles),
            )
            for station in sorted(stations, key=lambda station: station.look == "up")[:_MOST_STATIONS]
        )
        note = f"The first {len(rows)} of {len(stations):,}, down before up. The GeoPackage lists them all."
        grid = Grid(("Id", "Name", "Status", "Latitude, longitude", "Radius"), rows)
        yield Topic("Stations in or near the area", [note] if len(stations) > len(rows) else [], grid)


def _chart(pages: Pages, plan: Plan, gains: Curve, title: str) -> None:
    left = pages.left + 11
    width = WIDTH - 14
    bottom = pages.y + 5 + _CHART_MM
    count = len(gains.restored) - 1
    pages.text(pages.left, pages.y + 2, title, 7.5, colour=style.MUTED)
    for share in 0, 0.5, 1:
        y = bottom - share * _CHART_MM
        pages.stroke(polyline((left, y), (left + width, y)), _GRID_LINE, 0.15)
        pages.text(left - 1.5, y + 0.9, target_percent(share), 7.5, colour=style.MUTED, align=1)
    if plan.target is not None:
        y = bottom - plan.target * _CHART_MM
        pages.stroke(polyline((left, y), (left + width, y)), style.INK, 0.2, dashed=True)
        pages.text(left + 1, y + 3, f"Target {target_percent(plan.target)}", 7.5)
    points = np.column_stack(
        [np.linspace(left, left + width, count + 1), bottom - np.array(gains.restored) * _CHART_MM]
    )
    pages.stroke(polyline(*points), style.STATION_UP, 0.6)
    for step in sorted({*range(0, count, -(-count // 12)), count}):
        if step == count or points[-1, 0] - points[step, 0] > 8:
            pages.text(points[step, 0], bottom + 3.8, f"{step:,}", 7.5, colour=style.MUTED, align=0.5)
    if gains.knee:
        pages.fill(circles(points[gains.knee, None], 1), style.STATION_UP)
        x, y = points[gains.knee]
        pages.text(x, y + (4.5 if y < bottom - 6 else -2.5), f"{gains.knee:,}", 7.5, bold=True, align=0.5)
    deployed = "Trailers and repairs" if plan.repairs else "Trailers"
    pages.text(
        left + width / 2, bottom + 7.5, f"{deployed}, in order of deployment", 7.5, colour=style.MUTED, align=0.5
    )
    pages.y = bottom + 9
