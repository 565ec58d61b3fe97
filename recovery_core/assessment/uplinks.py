"""What a plan says of each mast's backhaul: its link or terminal, its remedy, or why it is off air."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from recovery_core.assessment.air import OnAir
from recovery_core.backhaul.aiming import horizon, link_between, raise_m
from recovery_core.backhaul.chains import NOBODY
from recovery_core.backhaul.links import paths_in_range
from recovery_core.coverage.masts import Masts
from recovery_core.notices import Height, Length, Phrase, counted, joined
from recovery_core.plan.backhaul import Link, Uplink

# Of a mast's blocked links, this many of the least blocked are tried with a taller mast.
_BLOCKED_TRIED = 8


def uplink(air: OnAir, row: int, ids: Sequence[str]) -> Uplink:
    """The backhaul of the mast in a row, given the id in every row."""
    if row not in air.ways:
        return _off_air(air, row, ids)
    way = air.ways[row]
    if way.kind == "link":
        link = _link(air, row, way.source, ids)
        return Uplink(backhaul="link", backhaul_from=link.to_id, hops=way.hops, link=link)
    if way.kind == "hub":
        return Uplink(backhaul_from=ids[way.source])
    if way.kind == "own" and not air.masts.types[row].has_terminal:
        return Uplink()
    found = Uplink(backhaul="satellite", hops=0, takes_terminal=way.kind == "terminal")
    if air.scenario.terrain and (highest := horizon(air.scenario.terrain, air.masts.lonlat[row])):
        return replace(found, horizon_deg=highest[0], horizon_bearing_deg=highest[1])
    return found


def remedy(air: OnAir, row: int) -> str:
    """What brings back the station in a row, with " + " between several things."""
    need = air.needs[row]
    kind = air.ways[row].kind if row in air.ways else None
    takes = {"generator": need.generator, "satellite": kind == "terminal", "crew": need.crew or kind == "link"}
    return " + ".join(thing for thing, taken in takes.items() if taken) or "crew"


def _link(air: OnAir, row: int, source: int, ids: Sequence[str]) -> Link:
    name = ""
    if source in air.stations:
        name = air.scenario.stations.names[air.stations[source]]
    elif source < len(air.sites):
        name = air.sites[source].name
    pair = _pair(air, row, source)
    return link_between(air.scenario, pair, own_id=ids[row], to_id=ids[source], to_name=name, to_kind=air.kind(source))


def _pair(air: OnAir, row: int, source: int) -> Masts:
    return air.everyone.take([row, source])


def _off_air(air: OnAir, row: int, ids: Sequence[str]) -> Uplink:
    if row not in air.unlinked():
        return Uplink(off_air="no generator is left for it")
    reasons = []
    if row in air.stations and air.prepared.supply.behind_hub[air.stations[row]]:
        hub = air.prepared.supply.hub[air.stations[row]]
        reasons.append(f"its hub, {air.scenario.stations.ids[hub]}, is off air")
    if not air.scenario.counts_backhaul:
        return Uplink(off_air=reasons[0], backhaul="none")
    held = air.held.get(row)
    blocked = None
    if held is None or held.kind == "link":
        why, blocked = _why_no_link(air, row, ids)
        reasons.append(why)
    if held is None or held.kind == "terminal":
        reasons.append("no terminal is left for it" if air.stock.terminals else "it has no satellite terminal")
    return Uplink(off_air=joined(reasons, ", and "), backhaul="none", blocked_link=blocked)


def _why_no_link(air: OnAir, row: int, ids: Sequence[str]) -> tuple[str, Link | None]:
    """Why a mast has no link, and the blocked one that comes nearest to serving."""
    scenario = air.scenario
    range_m = air.masts.types[row].link_range_m
    if not range_m:
        return "it has no link radio", None
    sources = [*air.lit, *range(len(air.masts), len(air.everyone))]
    if held := air.held.get(row):
        if held.source == NOBODY:
            return "the plan links it to a mast that is not known, is off air or is out of range", None
        if held.source not in sources:
            return f"{ids[held.source]} is off air", None
        sources = [held.source]
    own, others = air.masts.take([row]), air.everyone.take(sources)
    paths = paths_in_range(scenario, own, others, -math.inf)
    if not len(paths.second):
        if scenario.barred_links and len(
            paths_in_range(replace(scenario, barred_links=()), own, others, -math.inf).second
        ):
            return "its only links are barred", None
        subject = f"{ids[sources[0]]} is not" if held else "no mast that is on air is"
        return Phrase("{subject} within link range ({range})", subject=subject, range=Length(range_m)), None
    spares_m = {sources[index]: spare_m for index, spare_m in zip(paths.second, paths.spare_m, strict=True)}
    return _why_none_serves(air, row, spares_m, ids)


def _why_none_serves(air: OnAir, row: int, spares_m: dict[int, float], ids: Sequence[str]) -> tuple[str, Link | None]:
    """The same, given the height to spare on its paths to the masts on air in range."""
    limit = air.scenario.max_hops
    usable = [source for source in spares_m if source not in air.ways or air.ways[source].hops < limit]
    known = sorted((source for source in usable if math.isfinite(spares_m[source])), key=lambda own: -spares_m[own])
    blocked = None
    if known:
        raises = {own: raise_m(air.scenario, _pair(air, row, own)) or math.inf for own in known[:_BLOCKED_TRIED]}
        blocked = _link(air, row, min(raises, key=raises.__getitem__), ids)
    if max(spares_m.values()) >= 0:
        return f"its only clear links would make more than {counted(limit, 'hop')}", blocked
    if blocked is None:
        return "the terrain lacks the ground under its links" if usable else "its links are all blocked", None
    if blocked.raise_m is None:
        return f"its link to {blocked.to_id} is blocked", blocked
    more = Height(math.ceil(blocked.raise_m))
    return Phrase("its link to {to} is blocked ({more} more mast would clear it)", to=blocked.to_id, more=more), blocked
