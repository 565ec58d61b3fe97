"""How far backhaul can reach in a job, whatever the plan."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from recovery_core.backhaul.reach import fewest_hops
from recovery_core.backhaul.supply import Supply, gateway_ids
from recovery_core.coverage.masts import Masts, kinds_at_hand
from recovery_core.coverage.model import CoverageModel, Patch
from recovery_core.geometry.shapes import Floats
from recovery_core.notices import Length, Notice, first_few

_REMEDY = "Give satellite terminals (--satellites), or a place that has backhaul (--gateways)."


class BackhaulReach:
    """The sites to which links could bring backhaul, among a spread of those on allowed ground."""

    def __init__(self, model: CoverageModel, supply: Supply) -> None:
        self._model = model
        self._supply = supply
        self._scenario = model.scenario
        self._at_hand = kinds_at_hand(model.scenario)

    def beyond(self, sources: Masts, hops: Floats) -> Patch:
        """The gap that only sites with no backhaul could cover, given some more masts on air and their hops."""
        patch = self._unfed
        if not any(patch.size()):
            return patch
        gained = fewest_hops(self._scenario, self._sites, sources, hops, self._hops) < self._hops
        return patch.without(self._sites.take(np.flatnonzero(gained & np.isinf(self._hops))))

    def notices(self) -> list[Notice]:
        """Say if no trailer can be on air, and name the masts that could feed the job but lie beyond the terrain."""
        scenario = self._scenario
        if not scenario.counts_backhaul or self._model.situation.gap.is_empty:
            return []
        found = self._beyond_terrain()
        if scenario.satellites or any(kind.has_terminal for kind in self._at_hand):
            return found
        if not any(kind.link_range_m for kind in self._at_hand):
            text = "No trailer can be on air: none has a link radio (--link-range) or a terminal (--satellites)."
            return [Notice("nothing_on_air", "fleet", text)]
        if not len(self._sites) or np.isfinite(self._hops).any():
            return found
        why = "no station on air and no gateway is within link range ({range}) of any site tried"
        if len(self._supply.root_rows(self._sites.lonlat)) or scenario.gateways:
            why = "no site tried has a clear link, within {range}, to a station on air or a gateway"
        text = f"No trailer can be on air unless a repair feeds it: {why}. {_REMEDY}"
        return [*found, Notice("nothing_on_air", "gateways", text, range=Length(scenario.longest_link_m))]

    def _beyond_terrain(self) -> list[Notice]:
        scenario = self._scenario
        if not scenario.terrain or not scenario.longest_link_m:
            return []
        near = shapely.get_coordinates(shapely.convex_hull(shapely.get_parts(self._model.situation.gap)))
        ids = [*(scenario.stations.ids[row] for row in self._supply.root_rows(near)), *gateway_ids(scenario)]
        unknown = np.isnan(self._model.elevations_m(self._supply.roots(near).lonlat))
        beyond = [ids[row] for row in np.flatnonzero(unknown)]
        if not beyond:
            return []
        text = "No link is made to these, as they are beyond the terrain: {names}. Add their ground (--terrain)."
        return [Notice("beyond_terrain", "terrain", text, names=first_few(beyond))]

    @cached_property
    def _sites(self) -> Masts:
        """A trailer of each type at each site."""
        lonlat = self._model.sites_to_try(self._scenario.longest_link_m * self._scenario.max_hops)
        types = [kind for kind in self._at_hand for _ in lonlat]
        return Masts(np.tile(lonlat, (len(self._at_hand), 1)), types, len(types))

    @cached_property
    def _hops(self) -> Floats:
        roots = self._supply.roots(self._sites.lonlat)
        unknown = np.full(len(self._sites), np.inf)
        return fewest_hops(self._scenario, self._sites, roots, np.zeros(len(roots)), unknown)

    @cached_property
    def _unfed(self) -> Patch:
        fed = np.isfinite(self._hops)
        reachable = self._model.reachable()
        if not fed.any():
            return reachable
        only_unfed = reachable.within(self._sites.take(np.flatnonzero(~fed)))
        return only_unfed.without(self._sites.take(np.flatnonzero(fed)))
