"""The masts that a request brings with it: deployed trailers, each way to bring a station back, and earlier sites."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recovery_core.backhaul.supply import Supply
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.geometry.projection import near
from recovery_core.plan import Site
from recovery_core.planning.candidates.problem import NONE, Limits, kind_taking
from recovery_core.siting.request import Request
from recovery_core.siting.spots import Field


class Given(NamedTuple):
    """A candidate that is not a new trailer.

    Attributes:
        kind: As in `Problem.kinds`.
        site: A trailer's site; None for a repair.
        stations: For a repair, its row in the inventory, and then those of the stations that come back with it.
        has_backhaul: It needs no link, and none of the terminals that the search shares out.
        hub: The row of the station that must be brought back first, or `NONE`.
    """

    kind: int
    site: Site | None = None
    stations: tuple[int, ...] = ()
    has_backhaul: bool = False
    hub: int = NONE


def repairs_of(request: Request, fields: Sequence[Field], limits: Limits) -> list[Given]:
    """Each way to bring back a station that could be of use, with crews at hand or with equipment that is counted."""
    supply = request.supply
    scenario = supply.scenario
    reach_m = FARTHEST_RADII * scenario.station_radii_m + scenario.max_hops * scenario.longest_link_m
    useful = np.zeros(len(scenario.stations), bool)
    useful[supply.hub[supply.hub != NONE]] = True
    for field in fields:
        if not field.window.is_empty:
            useful[near(scenario.stations.lonlat, field.ground.plane, field.window, reach_m)] = True
    ways = [way for row in request.repairable if useful[row] for way in _ways_back(supply, row, limits)]
    # A way that waits for a hub which cannot be brought back is no way.
    while True:
        repaired = {NONE, *(way.stations[0] for way in ways)}
        if all(way.hub in repaired for way in ways):
            return ways
        ways = [way for way in ways if way.hub in repaired]


def _ways_back(supply: Supply, row: int, limits: Limits) -> Iterator[Given]:
    scenario = supply.scenario
    crew = bool(supply.needs_crew[row])
    generator = bool(supply.needs_generator[row])
    if crew and not limits.crews:
        return
    plain = Given(kind_taking(crew=crew, generator=generator), None, (row, *supply.returning([row])), True)
    lacks_backhaul = supply.cut_off[row] or supply.behind_hub[row]
    if not lacks_backhaul or (scenario.counts_backhaul and scenario.stations.ids[row] in scenario.given_terminals):
        yield plain
        return
    if supply.behind_hub[row] and not supply.waits[row]:
        hub = int(supply.hub[row])
        while supply.waits[hub]:
            hub = int(supply.hub[hub])
        yield plain._replace(hub=hub)
    if scenario.counts_backhaul:
        yield plain._replace(kind=kind_taking(crew=crew, generator=generator, terminal=True))
    if limits.crews and scenario.longest_link_m:
        yield plain._replace(kind=kind_taking(crew=True, generator=generator), has_backhaul=False)
