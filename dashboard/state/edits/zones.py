"""Edits to zones of every role, closures included."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from dashboard.state.edits.inputs import set_scenario
from dashboard.state.edits.items import find, highest_number, replaced
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.incident.aside import ZoneNotices
from recovery_core.readers.options import ZoneRole
from recovery_core.scenario import Zone


@dataclass(frozen=True)
class Role:
    """What a zone is for.

    Attributes:
        field: The scenario's field that holds it.
        label: Its name on screen.
        needs_ground: A bare point or line would mean nothing.
    """

    field: str
    label: str
    needs_ground: bool = True


ROLES: dict[ZoneRole, Role] = {
    "forbidden": Role("forbidden", "Forbidden zone"),
    "outage": Role("outages", "Outage zone"),
    "area": Role("area", "Area to serve"),
    "allowed": Role("allowed", "Allowed ground", needs_ground=False),
    "no_parking": Role("no_parking", "No-parking zone"),
    "closed": Role("closures", "Closure", needs_ground=False),
}


def zones_of(incident: Incident, role: ZoneRole) -> tuple[Zone, ...]:
    """The zones of one role."""
    return getattr(incident.scenario, ROLES[role].field)


def set_zones(incident: Incident, role: ZoneRole, zones: Iterable[Zone]) -> Incident:
    """Replace the zones of one role."""
    return set_scenario(incident, **{ROLES[role].field: tuple(zones)})


def zone_id(zone: Zone) -> int:
    """A checksum by which a tab names a zone. Two circles on one centre differ only in their buffer or name."""
    return zlib.crc32(zone.geometry.wkb + repr((float(zone.buffer_m), zone.name)).encode())


def add_zones(incident: Incident, role: ZoneRole, zones: Iterable[Zone], notices: Iterable[str] = ()) -> Incident:
    """Add zones, but none twice, with the doubts about their file. Those without a name are numbered."""
    old = zones_of(incident, role)
    label = ROLES[role].label
    present = {_identity(zone) for zone in old} | {(zone.geometry.wkb, 0.0) for zone in old}
    number = highest_number((zone.name for zone in old), f"{label} ")
    added = []
    for zone in zones:
        if _identity(zone) not in present:
            number += not zone.name
            added.append(replace(zone, name=zone.name or f"{label} {number}"))
    if not added:
        return incident
    shapes = frozenset(map(_checksum, added))
    doubts = [each for each in incident.zone_notices if each.role != role or each.shapes.isdisjoint(shapes)]
    if told := tuple(notices):
        doubts.append(ZoneNotices(role, shapes, told))
    return replace(set_zones(incident, role, (*old, *added)), zone_notices=tuple(doubts))


def _identity(zone: Zone) -> tuple[bytes, float]:
    """A shape that was given a buffer is still the same zone. Two circles on one centre are not."""
    return zone.geometry.wkb, zone.buffer_m if zone.geometry.geom_type == "Point" else 0.0


def _checksum(zone: Zone) -> int:
    return zlib.crc32(zone.geometry.wkb)


def zone_notices(incident: Incident, role: ZoneRole) -> list[str]:
    """The doubts about the files that gave a role's present zones."""
    doubts = [each for each in incident.zone_notices if each.role == role]
    shapes = set(map(_checksum, zones_of(incident, role))) if doubts else set()
    return [notice for each in doubts if each.shapes & shapes for notice in each.notices]


def _find_zone(zones: tuple[Zone, ...], index: int, wanted: int) -> int:
    return find(zones, lambda zone: zone_id(zone) == wanted, "zone", index)


def change_zone(incident: Incident, role: ZoneRole, index: int, shape: int, **changes: Any) -> Incident:
    """Rename, buffer or reshape the zone whose `zone_id` is `shape`, and which a tab last saw at `index`."""
    zones = zones_of(incident, role)
    index = _find_zone(zones, index, shape)
    zone = replace(zones[index], **changes)
    if ROLES[role].needs_ground and zone.buffer_m == 0 and zone.geometry.area == 0:
        raise InputError(f"{zone.name} would cover no ground. Give it a radius above zero, or delete it.")
    return incident if zone == zones[index] else set_zones(incident, role, replaced(zones, index, zone))


def delete_zone(incident: Incident, role: ZoneRole, index: int, shape: int) -> Incident:
    """Remove the zone whose `zone_id` is `shape`, and which a tab last saw at `index`."""
    zones = zones_of(incident, role)
    return set_zones(incident, role, replaced(zones, _find_zone(zones, index, shape)))
