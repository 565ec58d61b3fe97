"""All that a download says of a plan, by topic, so that every format says the same."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from recovery_core.notices import worded
from recovery_core.plan import Plan
from recovery_core.units import format_area
from recovery_core.wording import backhaul, changes, service
from recovery_core.wording.account import Account, account
from recovery_core.wording.assumptions import assumptions, unreachable_card
from recovery_core.wording.credits import data_credits
from recovery_core.wording.figures import Grid, counted

# Longer lists would bury the plan. The layers have them whole.
_MOST_PLACES = 25
_MOST_PIECES = 12


class Topic(NamedTuple):
    """A heading, some sentences and a table. With `figures`, all the table's columns but the first are amounts."""

    heading: str
    sentences: Sequence[str] = ()
    grid: Grid = Grid()
    figures: bool = False


def topics(plan: Plan, told: Account, *, miles: bool) -> list[Topic]:
    """What follows the headline, the lead and the warnings."""
    notes = [worded(note, miles=miles) for note in told.notes]
    moves = changes.changes_grid(plan, miles=miles, staying=False)
    return _with_content(
        Topic("Priority places", [told.priorities], told.priority_places),
        Topic("People", [told.loads], service.places_left_grid(plan, most=_MOST_PLACES)),
        Topic("What the plan is short of", told.short_of),
        Topic("Changes for crews", [changes.changes_sentence(plan), changes.afresh_sentence(plan, miles=miles)], moves),
        Topic("Coverage", [*notes, told.firmness], told.stages, figures=True),
        Topic("What stays uncovered", [told.never_covered], told.remains, figures=True),
        Topic("Backhaul", [told.backhaul], told.hangs_on),
        Topic("Dishes to put up", [], backhaul.dish_jobs(plan, miles=miles)),
        Topic("Batteries", [told.outlook], told.running_out),
        Topic("Notices", [worded(notice, miles=miles) for notice in plan.notices]),
    )


def grounds(plan: Plan, told: Account, *, miles: bool) -> list[Topic]:
    """What the figures rest on. The assumptions and the method are the last two."""
    return _with_content(
        _out_of_reach(plan, miles),
        Topic("Assumptions", [], Grid((), tuple(assumptions(plan, miles=miles)))),
        Topic("Method", [told.caveat, told.details_note], told.details, figures=True),
    )


def _out_of_reach(plan: Plan, miles: bool) -> Topic:
    facts = [dict(unreachable_card(piece, miles=miles).facts) for piece in plan.out_of_reach[:_MOST_PIECES]]
    if not facts:
        return Topic("")
    said = ["No trailer can cover this. Open a road to it, allow more ground, or use a longer radius."]
    if rest := plan.out_of_reach[_MOST_PIECES:]:
        size = format_area(sum(piece.area_km2 for piece in rest), miles=miles)
        said.append(f"Not listed: {counted(len(rest), 'smaller piece')}, {size} in all.")
    return Topic("Ground out of reach", said, Grid(tuple(facts[0]), tuple(tuple(row.values()) for row in facts)))


def _with_content(*found: Topic) -> list[Topic]:
    cleaned = (topic._replace(sentences=[*filter(None, topic.sentences)]) for topic in found)
    return [topic for topic in cleaned if topic.sentences or topic.grid.rows]


def lines(plan: Plan, *, miles: bool) -> list[str]:
    """All of it as lines of plain text, for the formats that hold nothing else."""
    told = account(plan, miles=miles)
    said = [changes.standing(plan), *told.alerts, f"{told.headline}.", told.lead, *told.cautions]
    for topic in *topics(plan, told, miles=miles), *grounds(plan, told, miles=miles):
        said += [f"{topic.heading}:", *topic.sentences, *_rows(topic.grid)]
    return [line for line in (*said, *data_credits(plan.scenario)) if line]


def _rows(grid: Grid) -> list[str]:
    columns = [name.lower() for name in grid.header[1:]] or [""]
    rows = []
    for name, *cells in grid.rows:
        values = (f"{column} {cell}".strip() for column, cell in zip(columns, cells, strict=True) if cell)
        rows.append(f"{name}: {'; '.join(values)}")
    return rows
