"""A feature's card on the map: its own words, and for some kinds a chart and what the planner can do with it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import shapely

from dashboard.map.profile import link_path
from dashboard.text import on_screen
from recovery_core.exports.layers import Feature, Kind
from recovery_core.scenario import Scenario

Offer = dict[str, Any]

# These are for a crew more than for the planner, so they are folded away.
_FOLDED = {
    "MGRS", "Degrees and minutes", "Decimal degrees", "Type", "Park", "Park within", "On air first",
    "Aim a dish at", "Horizon", "Elevation", "Mast height", "Nearest forbidden zone", "Status", "Order of deployment",
}  # fmt: skip
# The map shows the alternates themselves.
_LEFT_OUT = "If you cannot"


def _button(label: str, event: str, **details: Any) -> Offer:
    return {"label": label, "event": event, "details": details}


def _terminal(scenario: Scenario, feature: Feature) -> list[Offer]:
    mast = feature.values
    if mast["id"] in scenario.given_terminals:
        return [_button("Take back its terminal", "give-terminal", id=mast["id"], given=False)]
    if mast["backhaul"] in ("link", "none"):
        return [_button("Give it a terminal", "give-terminal", id=mast["id"], given=True)]
    return []


def _repair(scenario: Scenario, feature: Feature) -> list[Offer]:
    row = feature.values["station"]
    return [
        *([] if feature.values["done"] else [_button("Mark done", "finish-repair", row=row)]),
        _button("Mark destroyed", "destroy-station", row=row, destroyed=True),
        _button("Do not repair", "plan-repair", row=row, planned=False),
        *_terminal(scenario, feature),
    ]


def _link(scenario: Scenario, feature: Feature) -> list[Offer]:
    link = feature.values["link"]
    ends = shapely.get_coordinates(link.line)[[0, -1]]
    ends[:, 0] -= 360 * (ends[:, 0] / 360).round()
    return [_button("Bar this link", "bar-link", ends=ends.ravel().tolist(), name=f"{link.id} to {link.to_id}")]


def _gateway(scenario: Scenario, feature: Feature) -> list[Offer]:
    at = [feature.values["longitude"], feature.values["latitude"]]
    fields = [
        {"name": "name", "label": "Name", "value": feature.label},
        {"name": "height_m", "label": "Antenna", "metres": feature.values["height_m"]},
    ]
    return [_button("Save", "change-gateway", at=at) | {"fields": fields}, _button("Remove", "delete-gateway", at=at)]


def _priority(scenario: Scenario, feature: Feature) -> list[Offer]:
    place = asdict(feature.values["place"])
    fields = [{"name": "name", "label": "Name", "value": feature.label}]
    save = _button("Save", "rename-priority", place=place) | {"fields": fields}
    return [save, _button("Remove", "delete-priority", place=place)]


# By kind, the buttons of a card: each sends an event to `events.apply`, with the values of any `fields`.
# A kind that is only looked at needs no line.
_OFFERS: dict[str, Callable[[Scenario, Feature], list[Offer]]] = {
    "trailer": _terminal,
    "repair": _repair,
    "link": _link,
    "gateway": _gateway,
    "priority": _priority,
}


def card(scenario: Scenario, kind: Kind, feature: Feature, *, miles: bool) -> dict[str, Any]:
    """What is said of a feature: `facts` and `more` of them, any `path` for a chart, and `buttons`."""
    words = kind.card(feature, miles=miles)
    link = feature.values["link"] if kind.name == "link" else feature.values.get("blocked_link")
    return {
        "title": words.title,
        "warnings": [on_screen(warning, miles=miles) for warning in words.warnings],
        "facts": [fact for fact in words.facts if fact[0] not in (*_FOLDED, _LEFT_OUT)],
        "more": [fact for fact in words.facts if fact[0] in _FOLDED],
        "path": link and link_path(link, miles=miles),
        "buttons": _OFFERS[kind.name](scenario, feature) if kind.name in _OFFERS else [],
        # A link is about two masts, so neither stands out.
        "mast": 0 if kind.name == "link" else feature.mast,
    }
