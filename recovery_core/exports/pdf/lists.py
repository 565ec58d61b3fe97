"""The pages of tables: what changes for crews, the deployment list, the assumptions, and the stations."""

from __future__ import annotations

import numpy as np

from recovery_core.exports.layers import layers_of
from recovery_core.exports.pdf.pages import WIDTH, Columns, Pages
from recovery_core.plan import Plan, Trailer
from recovery_core.units import format_area, format_length
from recovery_core.wording import changes, figures, positions, sites
from recovery_core.wording.account import Account
from recovery_core.wording.assumptions import assumptions, unreachable_card
from recovery_core.wording.sites import Mast

# Longer lists are cut, with a note: on paper they would bury the plan.
_MOST_PIECES = 12
_MOST_STATIONS = 400
# The deployment list's columns, with their shares of the page's width.
_DEPLOYMENT = {
    "Order": 12,
    "Id": 20,
    "Type": 17,
    "Place": 34,
    "MGRS": 32,
    "Latitude, longitude": 34,
    "Drive": 15,
    "Adds": 18,
    "People": 16,
    "Notes": 29,
}


def draw_deployment(pages: Pages, plan: Plan) -> None:
    """Add the changes for crews, if there was an earlier plan, and the deployment list."""
    masts = sites.in_order(plan)
    if not masts and not plan.changes:
        return
    pages.new_page("Deployment list")
    if plan.changes:
        pages.heading("Changes for crews")
        pages.paragraph(changes.changes_sentence(plan))
        grid = changes.changes_grid(plan, miles=pages.miles, staying=False)
        if grid.rows:
            pages.table(Columns((50, 32, 104), grid.header), grid.rows)
    if not masts:
        return
    pages.heading("Deployment list")
    pages.paragraph("Deploy in this order. Each adds what no station and nothing earlier covers. An id never changes.")
    rows = [_row(plan, mast, pages.miles) for mast in masts]
    header = [name for name in _DEPLOYMENT if any(row[name] for row in rows)]
    if sum(_DEPLOYMENT[name] for name in header) > 1.05 * WIDTH:
        # Rather than break positions over two lines. Each crew's sheet still has both forms.
        header.remove("Latitude, longitude")
    shares = np.array([_DEPLOYMENT[name] for name in header])
    widths = (shares * WIDTH / shares.sum()).tolist()
    pages.table(Columns(widths, header, 8), ([row[name] for name in header] for row in rows))


def _row(plan: Plan, mast: Mast, miles: bool) -> dict[str, str]:
    notes = [caution.brief for caution in sites.cautions(plan, mast, miles=miles)]
    if isinstance(mast, Trailer) and mast.site.locked:
        notes.append("deployed")
    return {
        "Order": str(mast.number),
        "Id": sites.label(mast),
        "Type": mast.site.trailer_type if isinstance(mast, Trailer) else "",
        "Place": mast.place,
        "MGRS": sites.position_facts(mast)[0][1],
        "Latitude, longitude": sites.position_facts(mast)[2][1],
        "Drive": figures.duration(mast.route.drive_min) if mast.route else "",
        "Adds": format_area(mast.adds_km2, miles=miles),
        "People": "" if mast.adds_people is None else figures.people(mast.adds_people),
        "Notes": "; ".join(notes),
    }


def draw_grounds(pages: Pages, plan: Plan, told: Account) -> None:
    """Add what the figures rest on: the notices, the assumptions, the details, and the ground out of reach."""
    pages.new_page("Assumptions")
    if plan.notices:
        pages.heading("Notices")
        for notice in plan.notices:
            pages.paragraph(notice)
    pages.heading("Assumptions")
    pages.table(Columns((40, 146), size=9), assumptions(plan, miles=pages.miles))
    pages.heading("Details")
    pages.table(Columns((98, 44, 44), told.details.header, 9, figures=True), told.details.rows)
    pages.paragraph(told.details_note)
    if plan.out_of_reach:
        pages.heading("Ground out of reach")
        pages.paragraph("No trailer can cover this. Open a road to it, allow more ground, or use a longer radius.")
        facts = [dict(unreachable_card(piece, miles=pages.miles).facts) for piece in plan.out_of_reach[:_MOST_PIECES]]
        pages.table(Columns((24, 42, 80, 40), list(facts[0])), [list(row.values()) for row in facts])
        if rest := plan.out_of_reach[_MOST_PIECES:]:
            size = format_area(sum(piece.area_km2 for piece in rest), miles=pages.miles)
            pages.paragraph(f"And {figures.counted(len(rest), 'smaller piece')}, {size} in all, shown on the maps.")


def draw_stations(pages: Pages, plan: Plan) -> None:
    """Add the list of the stations in or near the area, those that are down first."""
    rows = [station for layer in layers_of(plan, ["station"]) for station in layer.features]
    if not rows:
        return
    pages.new_page("Stations")
    pages.heading("Stations in or near the area")
    if len(rows) > _MOST_STATIONS:
        pages.paragraph(f"The first {_MOST_STATIONS} of {len(rows):,}, down before up. The GeoPackage lists them all.")
    listed = (
        [
            station.values["id"],
            station.values["name"],
            "to repair" if station.values["row"] in plan.repaired else station.look,
            positions.decimal_degrees(station.shape.x, station.shape.y),
            format_length(station.values["radius_m"], miles=pages.miles),
        ]
        for station in sorted(rows, key=lambda station: station.look == "up")[:_MOST_STATIONS]
    )
    pages.table(Columns((34, 72, 20, 40, 20), ("Id", "Name", "Status", "Latitude, longitude", "Radius")), listed)
