"""The pages after the brief: the whole account, who is served, and what each crew does."""

from __future__ import annotations

import numpy as np

from recovery_core.exports import style
from recovery_core.exports.pdf import lists
from recovery_core.exports.pdf.canvas import circles, polyline
from recovery_core.exports.pdf.pages import WIDTH, Columns, Pages
from recovery_core.notices import worded
from recovery_core.plan import Plan
from recovery_core.wording import backhaul, changes, service
from recovery_core.wording.account import Account
from recovery_core.wording.curve import Curve, curve
from recovery_core.wording.figures import Grid, target_percent

_CHART_MM = 26.0
_MOST_PLACES = 25
_GRID_LINE = "#D8D8D8"


def draw_account(pages: Pages, plan: Plan, told: Account) -> None:
    """Add the pages."""
    miles = pages.miles
    pages.new_page("Account")
    pages.heading("What the plan achieves")
    for alert in told.alerts:
        pages.alert(alert)
    pages.paragraph(told.lead, 10.5)
    for caution in told.cautions:
        pages.alert(caution, tone="warning", size=9)
    _figures(pages, told.stages)
    _figures(pages, told.remains, total=True)
    for sentence in told.never_covered, *told.notes, changes.afresh_sentence(plan, miles=miles), told.firmness:
        if sentence:
            pages.paragraph(worded(sentence, miles=miles))
    pages.grid("Priority places", told.priority_places, (60, 66, 60), told.priorities)
    pages.grid("Who is left", service.places_left_grid(plan, most=_MOST_PLACES), (52, 18, 54, 62), told.loads)
    pages.grid("Backhaul", told.hangs_on, (50, 76, 60), told.backhaul)
    pages.grid("Dishes to put up", backhaul.dish_jobs(plan, miles=miles), (76, 30, 80))
    pages.grid("Batteries", told.running_out, (50, 30, 30, 76), told.outlook)
    moves = changes.changes_grid(plan, miles=miles, staying=False)
    pages.grid("Changes for crews", moves, (50, 46, 90), changes.changes_sentence(plan))
    lists.draw_deployment(pages, plan)
    pages.grid("Notices", Grid(), (), *(worded(notice, miles=miles) for notice in plan.notices))
    gains = curve(plan)
    if gains.sentence:
        pages.make_room(_CHART_MM + 30)
        pages.heading("What each further trailer gains")
        pages.paragraph(gains.sentence)
        _chart(pages, plan, gains, f"Share {told.restored_of} restored")


def _figures(pages: Pages, grid: Grid, *, total: bool = False) -> None:
    if grid.rows:
        count = len(grid.header) - 1
        pages.y += 1.5
        widths = (WIDTH - 44 * count, *[44] * count)
        pages.table(Columns(widths, grid.header, 9.5, figures=True, total=total), grid.rows)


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
