"""Opens the rest of a stored incident when one of its parts is lost."""

from __future__ import annotations

from typing import Any, get_args, get_type_hints

from recovery_core.incident.parts import LostPartError, Parts
from recovery_core.scenario import Scenario
from recovery_core.scenario.job import MARK_FIELDS

Stored = dict[str, Any]

_NO_STATIONS = {
    "ids": [],
    "names": [],
    "lonlat": {"shape": [0, 2], "values": []},
    "up": {"shape": [0], "values": []},
    "radius_m": {"shape": [0], "values": []},
}
# For each field of a scenario that may be in a part, what a planner calls it.
_NOUNS = {
    "stations": "the inventory, with your marks and repairs",
    "terrain": "the terrain",
    "roads": "the roads",
    "people": "the people",
    "area": "a part of the area",
    "outages": "an outage zone",
    "forbidden": "a forbidden zone",
    "allowed": "some allowed ground",
    "no_parking": "a no-parking zone",
    "closures": "a closure",
    "destroyed_zones": "a zone of destroyed stations",
}


def leave_out_lost(stored: Stored, parts: Parts) -> list[Any]:
    """Take the lost parts out of an incident's JSON, with what cannot stand without them, and list them in it.

    Returns:
        The records of the other parts. While those are held, they are not read again.
    """
    scenario = stored["scenario"]
    hints = get_type_hints(Scenario)
    sound = []

    def is_lost(name: str, value: Any) -> bool:
        if isinstance(value, dict) and "part" in value:
            kind = (get_args(hints[name]) or [hints[name]])[0]
            try:
                sound.append(parts.fetch(value["part"], kind))
            except LostPartError:
                return True
        return False

    for name, value in list(scenario.items()):
        items = value if isinstance(value, list) else [value]
        kept = [item for item in items if not is_lost(name, item)]
        if len(kept) < len(items):
            scenario[name] = kept if isinstance(value, list) else None
            what = _NOUNS.get(name, f"the {name}") + _drop_dependents(name, stored)
            stored["missing"] = [*stored.get("missing", []), {"field": name, "what": what}]
    return sound


def _drop_dependents(name: str, stored: Stored) -> str:
    """Remove what needs a lost field, and say what the planner must enter again."""
    scenario = stored["scenario"]
    if name == "stations":
        scenario |= {"stations": _NO_STATIONS, **{marks: [] for marks in MARK_FIELDS}}
        stored |= {"repairs": [], "finished": [], "linked": [], "searched": None}
    if name == "roads" and (depots := scenario.pop("depots", [])):
        places = (f"{depot['name']} at {depot['latitude']:.5f}, {depot['longitude']:.5f}".strip() for depot in depots)
        return f", and then the depots ({'; '.join(places)})"
    return ""
