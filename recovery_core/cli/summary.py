"""A plan's summary, for a person and as JSON."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from recovery_core.assessment.reopening import best_reopening
from recovery_core.notices import worded
from recovery_core.plan import Change, Plan, Prediction, Priority, Repair, Trailer, Unreachable
from recovery_core.plan.orders import NEWS
from recovery_core.units import format_area
from recovery_core.wording import changes, sites
from recovery_core.wording.access import reopening_sentence
from recovery_core.wording.account import Account, account
from recovery_core.wording.curve import curve
from recovery_core.wording.figures import Grid, distance, gain
from recovery_core.wording.model import caveat

_MOST_PIECES = 5
_LINK_FIELDS = ("id", "to_id", "to_kind", "length_km", "bearing_deg", "tilt_deg", "spare_m")


def summary_object(plan: Plan) -> dict[str, Any]:
    """The object that `--json` prints. Its keys are a promise: add to them, never rename."""
    reopening = best_reopening(plan)
    return {
        "trailers": len(plan.trailers),
        "lower_bound": int(plan.lower_bound),
        "complete": bool(plan.complete),
        "legal": plan.legal,
        "stopped": plan.stopped,
        "stations_up": int(plan.station_up.sum()),
        "stations_down": int((~plan.station_up).sum()),
        "area_km2": plan.area_km2,
        "gap_km2": plan.before.uncovered_km2,
        "uncovered_km2": plan.after.uncovered_km2,
        "missed_km2": plan.missed_km2,
        "out_of_reach_km2": plan.out_of_reach_km2,
        "share_before": plan.before.share,
        "share_after": plan.after.share,
        "betti_before": [int(plan.before.pieces), int(plan.before.holes)],
        "betti_after": [int(plan.after.pieces), int(plan.after.holes)],
        "people_total": plan.people_total,
        "people_uncovered_before": plan.before.people_uncovered,
        "people_uncovered_after": plan.after.people_uncovered,
        "illegal_sites": [
            {"number": trailer.number, "problem": trailer.problem} for trailer in plan.trailers if trailer.problem
        ],
        "out_of_reach": [
            {"area_km2": piece.area_km2, "reason": piece.reason, "nearest_m": piece.nearest_m, **_place(piece)}
            for piece in plan.out_of_reach
        ],
        "reopening": reopening and asdict(reopening),
        "notices": list(plan.notices),
        "model": plan.model,
        "model_note": caveat(plan),
        "lost_km2": plan.lost_km2,
        "lost_people": plan.lost_people,
        "share_restored": plan.share_restored,
        "target": plan.target,
        "target_met": None if plan.target_met is None else bool(plan.target_met),
        "shortfall": plan.shortfall or None,
        "repairs": len(plan.repairs),
        "illegal_repairs": [
            {"number": repair.number, "id": repair.id, "problem": repair.problem}
            for repair in plan.repairs
            if repair.problem
        ],
        "warnings": [
            {"number": mast.number, "id": sites.site_of(mast).id, "warning": warning}
            for mast in plan.masts
            for warning in sites.warnings(plan, mast, miles=False)
        ],
        "remainders": [asdict(remainder) for remainder in plan.remainders],
        "people_without_room": plan.people_without_room,
        "priorities": [_priority(priority) for priority in plan.priorities],
        "priorities_cost": plan.priorities_cost,
        "short_of": [asdict(shortage) for shortage in plan.short_of],
        "places_left": [asdict(place) for place in plan.places_left],
        "never_covered_km2": plan.never_covered_km2,
        "never_covered_people": plan.never_covered_people,
        "prediction": plan.prediction and _prediction(plan.prediction),
        "changes": [_change(change) for change in plan.changes],
        "repair_changes": [_change(change) for change in plan.repair_changes],
        "issue": plan.issue and {"number": plan.issue.number, "time": plan.issue.time},
        "draft": plan.draft,
        "out_of_date": plan.out_of_date,
        "finished_repairs": len(plan.finished),
        "backhaul_counted": plan.scenario.counts_backhaul,
        "off_air": [
            {"number": mast.number, "id": sites.site_of(mast).id, "kind": _kind(mast), "reason": mast.off_air}
            for mast in plan.off_air
        ],
        "links": [{name: getattr(link, name) for name in _LINK_FIELDS} for link in plan.links],
        "remedies": [_remedy(repair) for repair in plan.repairs],
        "feeders": [asdict(feeder) for feeder in plan.feeders],
        "outlook": plan.outlook and asdict(plan.outlook),
        "afresh": plan.afresh and _afresh(plan.afresh),
    }


def _kind(mast: Trailer | Repair) -> str:
    return "trailer" if isinstance(mast, Trailer) else "repair"


def _remedy(repair: Repair) -> dict[str, Any]:
    back = [station.id for station in repair.brings_back]
    return {"id": repair.id, "cause": repair.cause, "remedy": repair.remedy, "brings_back": back}


def _change(change: Change) -> dict[str, Any]:
    news = {name: getattr(change, name) for name in NEWS}
    return {"id": change.site.id, "change": change.kind, "moved_m": change.moved_m, **news}


def _priority(priority: Priority) -> dict[str, Any]:
    found = {name: getattr(priority, name) for name in ("name", "served", "served_by", "spare_db", "cause")}
    return found | {"longitude": priority.place.longitude, "latitude": priority.place.latitude}


def _prediction(prediction: Prediction) -> dict[str, float | None]:
    return {name: value for name, value in vars(prediction).items() if name != "marginal"}


def _afresh(plan: Plan) -> dict[str, Any]:
    return {
        "trailers": len(plan.trailers),
        "share_restored": plan.share_restored,
        "uncovered_km2": plan.after.uncovered_km2,
        "people_uncovered_after": plan.after.people_uncovered,
    }


def _place(piece: Unreachable) -> dict[str, float]:
    point = piece.geometry.representative_point()
    return {"longitude": round(point.x, 5), "latitude": round(point.y, 5)}


def summary_text(plan: Plan, *, miles: bool = False) -> str:
    """The plan's account, as the screen and the first printed page give it, laid out for a terminal."""
    told = account(plan, miles=miles)
    blocks = [
        _lines(*told.alerts) + _illegal(plan, miles),
        _lines(f"{told.headline}.", told.lead, told.priorities, *told.cautions),
        table_lines(told.stages),
        table_lines(told.remains) + _lines(told.never_covered),
        table_lines(told.priority_places, "<"),
        table_lines(told.places_left, "<"),
        _lines(told.loads, *told.short_of),
        _repairs(plan, miles),
        _lines(told.backhaul) + table_lines(told.hangs_on, "<"),
        _lines(told.outlook) + table_lines(told.running_out),
        _out_of_reach(plan, miles),
        _lines(reopening_sentence(best_reopening(plan), miles=miles)),
        _lines(*told.notes, curve(plan).sentence),
        _changes(plan, miles),
        _lines(changes.afresh_sentence(plan, miles=miles) + (" To do so, add --afresh." * bool(plan.afresh))),
        _details(plan, told),
        _lines(told.firmness, told.caveat),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _lines(*sentences: str) -> list[str]:
    """A line for each sentence, which the terminal wraps, so that a script can search for any phrase."""
    return [sentence for sentence in sentences if sentence]


def table_lines(grid: Grid, align: str = ">") -> list[str]:
    """A table in aligned columns; no lines if it has no rows."""
    if not grid.rows:
        return []
    rows = [grid.header, *grid.rows]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join(
            [name.ljust(first), *(f"{cell:{align}{width}}" for cell, width in zip(cells, widths, strict=True))]
        ).rstrip()
        for name, *cells in rows
    ]


def _illegal(plan: Plan, miles: bool) -> list[str]:
    return [
        f"ILLEGAL SITE: {sites.label(mast)} (no. {mast.number}) at {sites.site_of(mast).latitude:.5f}, "
        f"{sites.site_of(mast).longitude:.5f} is {worded(mast.problem, miles=miles)}."
        for mast in plan.masts
        if mast.problem
    ]


def _repairs(plan: Plan, miles: bool) -> list[str]:
    return [
        f"{sites.label(repair)}{f' ({sites.place(repair, miles=miles)})' if repair.place else ''} "
        f"is no. {repair.number} in the order, and adds {gain(repair.adds_km2, repair.adds_people, miles=miles)}."
        + f" Cause: {repair.cause}. Remedy: {repair.remedy}."
        * (repair.remedy != "crew" or repair.cause != "damage")
        for repair in plan.repairs
    ]


def _out_of_reach(plan: Plan, miles: bool) -> list[str]:
    if not plan.out_of_reach:
        return []
    lines = ["Ground out of reach, largest first:"]
    for piece in plan.out_of_reach[:_MOST_PIECES]:
        place = "{latitude:.3f}, {longitude:.3f}".format(**_place(piece))
        nearest = "no allowed ground is near"
        if piece.nearest_m is not None:
            nearest = f"allowed ground is {distance(piece.nearest_m, miles=miles)} away"
        reason = worded(piece.reason, miles=miles)
        lines.append(f"  {format_area(piece.area_km2, miles=miles)} at {place}: {reason}; {nearest}")
    if len(plan.out_of_reach) > _MOST_PIECES:
        lines.append(f"  and {len(plan.out_of_reach) - _MOST_PIECES:,} smaller")
    return lines


def _changes(plan: Plan, miles: bool) -> list[str]:
    standing = changes.standing(plan)
    if plan.draft:
        standing += " To issue it, solve with --issue."
    grid = changes.changes_grid(plan, miles=miles, staying=False)
    return _lines(standing, changes.changes_sentence(plan)) + table_lines(grid, "<")


def _details(plan: Plan, told: Account) -> list[str]:
    up = int(plan.station_up.sum())
    stations = f"Stations: {up:,} up, {len(plan.station_up) - up:,} down."
    return [
        *table_lines(told.details._replace(header=("Details", *told.details.header[1:]))),
        told.details_note,
        stations,
    ]
