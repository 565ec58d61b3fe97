"""Where backhaul starts, and what each failed station needs to come back."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from recovery_core.backhaul.clearance import geocentric
from recovery_core.backhaul.links import Rows
from recovery_core.coverage.masts import Masts, MastType, station_masts
from recovery_core.geometry.shapes import Floats
from recovery_core.geometry.stations import (
    least_along_hubs,
    station_destroyed,
    station_run_out,
    station_running,
    station_status,
    with_hubs,
)
from recovery_core.notices import Notice
from recovery_core.scenario import CAUSES, Scenario, Stations
from recovery_core.scenario.positions import lonlat_of


class Supply:
    """The state of a scenario's stations. Each attribute has a value for each row of the inventory.

    Attributes:
        up: It is on air, in the scenario's hours ahead and given its hubs.
        hub: The row of its hub; -1 if it has none, or hubs do not count.
        needs_generator: Its repair takes a generator.
        needs_crew: Its repair takes a crew, whatever its backhaul.
        cut_off: Its own backhaul has failed, and backhaul is counted. It takes a terminal, or a crew and a link.
        behind_hub: Its hub is off air. It has backhaul once the hub is back or, if backhaul is counted, by the same
            means as one that is cut off.
        waits: It lacks nothing but its hub, so it comes back with that and takes no remedy.
        runs_out_with: The row of the station whose battery is the first to take it off air: its own, or that of a
            hub above it. It is -1 if none of them is on battery.
        failing: It is on air now, and will not be once the batteries have run out.
        lasting: It is on air now, and still will be.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        stations = scenario.stations
        running = station_running(scenario)
        up_now = with_hubs(scenario, running)
        self.up = station_status(scenario)
        self.up.flags.writeable = False
        self.hub = stations.hub_rows if scenario.counts_hubs else np.full(len(stations), -1, np.intp)
        has_hub = self.hub >= 0
        power, backhaul, damage = (stations.has_cause(cause) & ~running for cause in CAUSES)
        damage |= (~running & ~power & ~backhaul) | station_destroyed(scenario)
        power |= station_run_out(scenario)
        # With its hub on air now, a station that lacks backhaul has a fault of its own.
        own_fault = backhaul & ~(has_hub & ~up_now[self.hub])
        self.needs_generator = power & (scenario.generators is not None)
        self.cut_off = own_fault & scenario.counts_backhaul
        self.needs_crew = damage | (power & ~self.needs_generator) | (own_fault & ~self.cut_off)
        self.behind_hub = has_hub & ~self.up[self.hub] & ~self.cut_off
        self.waits = self.behind_hub & ~self.needs_generator & ~self.needs_crew
        self.runs_out_with = _first_to_run_out(stations, running)
        self.failing = up_now & (self.runs_out_with >= 0)
        self.lasting = up_now & ~self.failing
        self._lacks = power, backhaul | self.behind_hub, damage

    def cause(self, row: int) -> str:
        """Why a station is off air, with " + " between several causes. One that is not known counts as damage."""
        return " + ".join(cause for cause, lacks in zip(CAUSES, self._lacks, strict=True) if lacks[row])

    def notices(self) -> list[Notice]:
        """Say if generators or hours ahead were given, and the inventory gives them nothing to work on."""
        scenario = self.scenario
        found = []
        if scenario.generators and not self.needs_generator.any():
            text = "No station is known to lack power, so no generator is used. Give each failed station its cause."
            found.append(Notice("generators_unused", "stations", text))
        if scenario.ahead_h and np.isnan(scenario.stations.hours_left).all():
            text = "No station has its hours left, so none is taken to run out. Give them for those on battery."
            found.append(Notice("ahead_unused", "stations", text))
        return found

    def returning(self, rows: Iterable[int]) -> list[int]:
        """The other stations that come back, with no remedy, once those in some rows are on air. Hubs come first."""
        hubs = list(rows)
        given = len(hubs)
        known = set(hubs)
        for hub in hubs:
            hubs += [row for row in self._waiting_for.get(hub, ()) if row not in known]
        return hubs[given:]

    def most_back(self, crews: int) -> int:
        """No more stations than this can be brought back by some crews, with the generators and terminals at hand."""
        generators = min(self.scenario.generators or 0, self.needs_generator.sum())
        terminals = min(self.scenario.satellites or 0, (self.cut_off | self.behind_hub).sum())
        remedies = int(crews + generators + terminals)
        return remedies and remedies + int(self.waits.sum())

    def root_rows(self, lonlat: Floats) -> Rows:
        """The rows of the stations on air that are within link range of any of some positions."""
        rows = np.flatnonzero(self.up)
        if not len(lonlat) or not self.scenario.longest_link_m:
            return rows[:0]
        xyz = geocentric(self.scenario.stations.lonlat[rows])
        chords_m = KDTree(geocentric(lonlat)).query(xyz, distance_upper_bound=self.scenario.longest_link_m + 1)[0]
        return rows[np.isfinite(chords_m)]

    def roots(self, lonlat: Floats) -> Masts:
        """The masts at which a chain to some positions may start: the stations of `root_rows`, then every gateway."""
        scenario = self.scenario
        range_m = scenario.longest_link_m
        gateways = Masts(
            lonlat_of(scenario.gateways),
            [MastType(0, own.height_m, own.height_m, link_range_m=range_m) for own in scenario.gateways],
        )
        return station_masts(scenario, self.root_rows(lonlat).tolist()).then(gateways)

    @cached_property
    def _waiting_for(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for row in np.flatnonzero(self.waits).tolist():
            found.setdefault(int(self.hub[row]), []).append(row)
        return found


def gateway_ids(scenario: Scenario) -> list[str]:
    """Each gateway's name, or "Gateway 1" and so on if it has none."""
    return [gateway.name or f"Gateway {number}" for number, gateway in enumerate(scenario.gateways, 1)]


def _first_to_run_out(stations: Stations, running: NDArray[np.bool_]) -> Rows:
    on_battery = np.flatnonzero(running & np.isfinite(stations.hours_left))
    in_turn = on_battery[np.argsort(stations.hours_left[on_battery], kind="stable")]
    turns = np.full(len(stations), len(in_turn))
    turns[in_turn] = np.arange(len(in_turn))
    return np.append(in_turn, -1)[least_along_hubs(stations.hub_rows, turns)]
