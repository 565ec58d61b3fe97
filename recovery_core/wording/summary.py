"""A plan's account as lines of plain text, for the formats that hold nothing else."""

from __future__ import annotations

from recovery_core.notices import worded
from recovery_core.plan import Plan
from recovery_core.wording import changes
from recovery_core.wording.account import account
from recovery_core.wording.assumptions import assumptions
from recovery_core.wording.credits import data_credits
from recovery_core.wording.figures import Grid


def lines(plan: Plan, *, miles: bool) -> list[str]:
    """The account, the changes for crews, the assumptions and the notices."""
    told = account(plan, miles=miles)
    said = [
        changes.standing(plan),
        *told.alerts,
        f"{told.headline}.",
        told.lead,
        told.priorities,
        *told.cautions,
        *_rows(told.stages),
        *(f"Stays uncovered. {line}" for line in _rows(told.remains)),
        *(f"Left without service. {line}" for line in _rows(told.places_left)),
        told.loads,
        told.never_covered,
        *told.notes,
        changes.changes_sentence(plan),
        changes.afresh_sentence(plan, miles=miles),
        told.firmness,
        told.caveat,
        *(f"{name}: {value}" for name, value in assumptions(plan, miles=miles)),
        *_rows(told.details),
        *(f"Notice: {worded(notice, miles=miles)}" for notice in plan.notices),
        *data_credits(plan.scenario),
    ]
    return [line for line in said if line]


def _rows(grid: Grid) -> list[str]:
    columns = [name.lower() for name in grid.header[1:]]
    return [f"{name}: {'; '.join(map('{} {}'.format, columns, cells))}" for name, *cells in grid.rows]
