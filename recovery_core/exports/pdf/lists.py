"""The long tables: the deployment list, the stations, and what the figures rest on."""

from __future__ import annotations

from recovery_core.exports.layers import layers_of
from recovery_core.exports.pdf.pages import Columns, Pages
from recovery_core.plan import Plan
from recovery_core.units import format_area, format_length
from recovery_core.wording import brief, figures, positions, sites
from recovery_core.wording.account import Account
from recovery_core.wording.assumptions import assumptions, unreachable_card
from recovery_core.wording.figures import Grid
from recovery_core.wording.sites import Mast

# Longer lists are cut, with a note: on paper they would bury the plan.
_MOST_PIECES = 12
_MOST_STATIONS = 400
# For the two headings, and what is said of the method.
_METHOD_MM = 62.0
# The deployment list's columns, with their shares of the page's width.
_DEPLOYMENT = {"No.": 8, "Crew": 28, "Job": 26, "Place": 36, "MGRS": 33, "Drive": 17, "Adds": 24, "Notes": 30}


def draw_deployment(pages: Pages, plan: Plan) -> None:
    """Add the deployment list, less the columns that are empty."""
    rows = [_row(plan, mast, pages.miles) for mast in sites.in_order(plan)]
    if not rows:
        return
    header = tuple(name for name in _DEPLOYMENT if any(row[name] for row in rows))
    grid = Grid(header, tuple(tuple(row[name] for name in header) for row in rows))
    advice = "Deploy in this order. Each adds what no station and nothing earlier covers. An id never changes."
    pages.grid("Deployment list", grid, [_DEPLOYMENT[name] for name in header], advice)


def _row(plan: Plan, mast: Mast, miles: bool) -> dict[str, str]:
    return {
        "No.": str(mast.number),
        "Crew": sites.label(mast),
        "Job": brief.job(plan, mast),
        "Place": sites.place(mast, miles=miles),
        "MGRS": sites.position_facts(mast)[0][1],
        "Drive": figures.duration(mast.route.drive_min) if mast.route else "",
        "Adds": figures.gain(mast.adds_km2, mast.adds_people, miles=miles),
        "Notes": brief.note(plan, mast, miles),
    }


def draw_grounds(pages: Pages, plan: Plan, told: Account) -> None:
    """Add the stations and the ground out of reach, and then a last page with the assumptions and the method."""
    pages.new_page("Stations and assumptions")
    _stations(pages, plan)
    _out_of_reach(pages, plan)
    given = assumptions(plan, miles=pages.miles)
    table = Columns((40, 146), size=8.5)
    pages.make_room(table.height_of(given) + _METHOD_MM)
    pages.heading("Assumptions")
    pages.table(table, given)
    pages.heading("Method")
    pages.paragraph(f"{told.basis}. {told.caveat}", 8.5)
    pages.table(Columns((98, 44, 44), told.details.header, figures=True), told.details.rows)
    pages.paragraph(told.details_note, 8.5)


def _out_of_reach(pages: Pages, plan: Plan) -> None:
    if not plan.out_of_reach:
        return
    cards = [unreachable_card(piece, miles=pages.miles) for piece in plan.out_of_reach[:_MOST_PIECES]]
    grid = Grid(tuple(dict(cards[0].facts)), tuple(tuple(dict(card.facts).values()) for card in cards))
    advice = "No trailer can cover this. Open a road to it, allow more ground, or use a longer radius."
    if rest := plan.out_of_reach[_MOST_PIECES:]:
        size = format_area(sum(piece.area_km2 for piece in rest), miles=pages.miles)
        advice += f" Not listed: {figures.counted(len(rest), 'smaller piece')}, {size} in all."
    pages.grid("Ground out of reach", grid, (24, 42, 80, 40), advice)


def _stations(pages: Pages, plan: Plan) -> None:
    stations = [station for layer in layers_of(plan, ["station"]) for station in layer.features]
    repaired = set(plan.repaired)
    rows = tuple(
        (
            station.values["id"],
            station.values["name"],
            "to repair" if station.values["row"] in repaired else station.look,
            positions.decimal_degrees(station.shape.x, station.shape.y),
            format_length(station.values["radius_m"], miles=pages.miles),
        )
        for station in sorted(stations, key=lambda station: station.look == "up")[:_MOST_STATIONS]
    )
    note = ""
    if len(stations) > len(rows):
        note = f"The first {len(rows)} of {len(stations):,}, down before up. The GeoPackage lists them all."
    grid = Grid(("Id", "Name", "Status", "Latitude, longitude", "Radius"), rows)
    pages.grid("Stations in or near the area", grid, (34, 72, 20, 40, 20), note)
