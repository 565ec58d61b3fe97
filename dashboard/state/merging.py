"""Joins unsaved work with what another server saved meanwhile."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from recovery_core.errors import InputError
from recovery_core.incident import Incident, content_digest

# These stand alone. Every other field of an incident belongs to its plan, and those hold only together.
_NOT_OF_THE_PLAN = {
    "scenario",
    "options",
    "name",
    "inventory_name",
    "people_name",
    "notices",
    "logs",
    "usable_dbm",
    "zone_notices",
    "aside",
}
# Marks and repairs are rows of the inventory, and trailers are of the fleet's types.
_DEPENDED_ON = {"stations", "fleet"}


def merged(base: Incident, ours: Incident, theirs: Incident) -> Incident | None:
    """Both sides' changes to an incident; None if they changed the same thing, or one changed what the other uses."""
    mine, others = (
        {
            "incident": _changes(base, side, skip={"scenario", "options"}),
            "scenario": _changes(base.scenario, side.scenario),
            "options": _changes(base.options, side.options),
        }
        for side in (ours, theirs)
    )
    both_planned = all(side["incident"].keys() - _NOT_OF_THE_PLAN for side in (mine, others))
    if both_planned or any(mine[record].keys() & others[record].keys() for record in mine):
        return None
    if any(side["scenario"].keys() & _DEPENDED_ON for side in (mine, others)):
        return None
    try:
        scenario = replace(theirs.scenario, **mine["scenario"])
        return replace(
            theirs, scenario=scenario, options=replace(theirs.options, **mine["options"]), **mine["incident"]
        )
    except InputError:
        return None


def _changes(old: Any, new: Any, skip: frozenset[str] | set[str] = frozenset()) -> dict[str, Any]:
    values = {field.name: getattr(new, field.name) for field in fields(new) if field.name not in skip}
    return {
        name: value for name, value in values.items() if content_digest(value) != content_digest(getattr(old, name))
    }
