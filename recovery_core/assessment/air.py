"""Which of a plan's masts are on air, and by what means."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from recovery_core.assessment.prepared import Prepared
from recovery_core.assessment.room import SharedDeployment
from recovery_core.backhaul.chains import NOBODY, Hookup, Need, Stock
from recovery_core.backhaul.granting import best_ways
from recovery_core.backhaul.links import clear_links
from recovery_core.backhaul.supply import gateway_ids
from recovery_core.coverage.masts import masts_of
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Feed, Site
from recovery_core.plan.backhaul import MastKind


class OnAir:
    """The backhaul of a plan. Its *rows* are the trailers, the repairs, the stations that wait for those, the roots.

    Args:
        prepared: The job.
        sites: Each with its type. The backhaul that one gives is taken, or with `relink` preferred.
        repairs: Rows of failed stations in the inventory.
        feeds: Likewise, the backhaul that is given to some of those.
        relink: Find another way for a mast whose given one fails, or is needed elsewhere.
        crews: The repair crews at hand.

    Attributes:
        masts: Those of the plan, on air or not: every row but the roots.
        everyone: Those, and then the roots.
        stations: For each row that is a station, its row in the inventory.
        needs: For each of `masts`, what it needs and could use.
        held: The ways to which some of them are held, by the plan or by the planner.
        ways: How each one that is on air gets its backhaul.
        lit: The rows of those, in order.
        returning: The rows that come back with their hubs, and take no remedy.
        jobs: The rows to which a crew is sent: the trailers and the repairs.
    """

    def __init__(
        self,
        prepared: Prepared,
        sites: Sequence[Site],
        repairs: Sequence[int],
        feeds: Sequence[Feed] = (),
        *,
        relink: bool = True,
        crews: float = math.inf,
    ) -> None:
        self.prepared = prepared
        self.scenario = scenario = prepared.scenario
        self.sites = sites
        supply = prepared.supply
        mended = [*repairs, *supply.returning(repairs)]
        self.masts = masts_of(scenario, sites, mended)
        self.everyone = self.masts.then(supply.roots(self.masts.lonlat))
        self.stations = dict(enumerate([*mended, *supply.root_rows(self.masts.lonlat).tolist()], len(sites)))
        self._row_of = {station: row for row, station in self.stations.items()}
        self._listed = len(sites) + len(repairs)
        links = self._links()
        self.needs = [self._need(row, links[row]) for row in range(len(self.masts))]
        given = self._given(feeds) if scenario.counts_backhaul else {}
        self.held = ({} if relink else given) | self._given_terminals()
        self.stock = Stock(
            terminals=scenario.satellites or 0,
            generators=scenario.generators or 0,
            crews=crews,
            max_hops=scenario.max_hops,
        )
        self.ways = self._best_ways({row: way for row, way in given.items() if row not in self.held})
        self.lit = sorted(self.ways)
        self.returning = [row for row in self.lit if self.ways[row].kind == "hub" and supply.waits[self.stations[row]]]
        self.jobs = sorted(set(range(self._listed)) - set(self.returning))

    def kind(self, row: int) -> MastKind:
        """What the mast in a row is."""
        if row < len(self.sites):
            return "trailer"
        if row not in self.stations:
            return "gateway"
        return "repair" if row < self._listed and row not in self.returning else "station"

    def ids(self, sites: Sequence[Site]) -> list[str]:
        """The id in each row, given the sites with their ids."""
        stations = [self.scenario.stations.ids[station] for station in self.stations.values()]
        return [*(site.id for site in sites), *stations, *gateway_ids(self.scenario)]

    def job_of(self, row: int) -> int:
        """The row itself, or for a station that comes back with its hub, the repair that brings it back."""
        while row in self.returning:
            row = self.ways[row].source
        return row

    def feeders(self) -> dict[int, int]:
        """For each job that another must be on air before, that other."""
        sources = {row: self.ways[row].source for row in self.jobs if row in self.ways}
        return {row: self.job_of(source) for row, source in sources.items() if 0 <= source < len(self.masts)}

    def unlinked(self) -> list[int]:
        """The rows that lack only backhaul."""
        spare = self.stock.generators > sum(self.needs[row].generator for row in self.ways)
        dark = [row for row in range(len(self.masts)) if row not in self.ways]
        return [row for row in dark if spare or not self.needs[row].generator]

    def _best_ways(self, earlier: dict[int, Hookup]) -> dict[int, Hookup]:
        """Terminals go first to the masts that the planner gave one, and then to those that the plan does."""
        needs = [need.held_to(self.held[row]) if row in self.held else need for row, need in enumerate(self.needs)]
        reserved = [row for row, way in self.held.items() if way.kind == "terminal"]
        if len(reserved) > self.stock.terminals:
            reserved = list(self._given_terminals())[: self.stock.terminals]
        for row in reserved:
            needs[row] = replace(needs[row], own=True)
        loose = replace(self.stock, terminals=self.stock.terminals - len(reserved))
        ways = best_ways(needs, loose, self._worth, earlier)
        return ways | {row: Hookup("terminal") for row in reserved if row in ways}

    def _links(self) -> list[dict[int, float]]:
        found: list[dict[int, float]] = [{} for _ in range(len(self.masts))]
        if self.scenario.longest_link_m:
            pairs = clear_links(self.scenario, self.masts, self.everyone)
            for row, other, spare_m in zip(*(column.tolist() for column in pairs), strict=True):
                if other != row:
                    found[row][other] = spare_m
        return found

    def _need(self, row: int, links: dict[int, float]) -> Need:
        counted = self.scenario.counts_backhaul
        if row < len(self.sites):
            return Need(own=not counted or self.masts.types[row].has_terminal, links=links, terminal=counted)
        supply = self.prepared.supply
        station = self.stations[row]
        need = Need(generator=bool(supply.needs_generator[station]), crew=bool(supply.needs_crew[station]))
        if supply.behind_hub[station]:
            need = replace(need, hub=self._row_of.get(int(supply.hub[station]), NOBODY))
        elif not supply.cut_off[station]:
            return replace(need, own=True)
        if counted and row < self._listed:
            return replace(need, links=links, terminal=True, link_crew=not need.crew)
        return need

    def _given(self, feeds: Sequence[Feed]) -> dict[int, Hookup]:
        """The ways that the plan gives. A link to an id that no mast near it has leads to nobody."""
        given: dict[int, Site | Feed] = dict(enumerate(self.sites))
        rows_by_id: dict[str, list[int]] = {}
        for row, name in enumerate(self.ids(self.sites)):
            rows_by_id.setdefault(name, []).append(row)
        # A planner's own list gives its trailers names, and no ids.
        for row, site in enumerate(self.sites):
            rows_by_id.setdefault(site.name, [row])
        given |= {row: feed for feed in feeds for row in rows_by_id.get(feed.id, ()) if row in self.stations}
        ways = {}
        for row, told in given.items():
            if row >= self._listed or self.needs[row].own:
                continue
            if told.backhaul == "satellite":
                ways[row] = Hookup("terminal")
            elif told.backhaul_from and told.backhaul != "none":
                # A trailer and a station may have one id.
                named = [other for other in rows_by_id.get(told.backhaul_from, ()) if other != row]
                ways[row] = Hookup("link", max(named, key=self.needs[row].links.__contains__, default=NOBODY))
        return ways

    def _given_terminals(self) -> dict[int, Hookup]:
        ids = self.ids(self.sites)
        given = [row for row in range(self._listed) if ids[row] in self.scenario.given_terminals]
        return {row: Hookup("terminal") for row in given if self.needs[row].terminal}

    def _worth(self, rows: Collection[int]) -> tuple[float, Floats]:
        """What some masts serve, and what each other would add: people if the gap has any, or else ground."""
        model = self.prepared.model
        measure = "people" if model.situation.before.people_uncovered else "km2"
        deployment = SharedDeployment(model, self.masts)
        served = 0.0
        for row in sorted(rows):
            served += getattr(deployment.would_add(row), measure)
            deployment.deploy(row)
        would_add = np.zeros(len(self.masts))
        for row in set(range(len(self.masts))) - set(rows):
            would_add[row] = getattr(deployment.would_add(row), measure)
        return served, would_add
