"""One request in the planner's terms, and the planner's drafts as sites on Earth."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.coverage.discs.model import DiscModel
from recovery_core.coverage.masts import masts_of, positions, trailer_kinds
from recovery_core.geometry.allowed import problems_at
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Options, Site
from recovery_core.planning.discs.deciding import Earlier
from recovery_core.planning.discs.fleet import NEW, UNLIMITED, Draft, Fleet, Repairs
from recovery_core.planning.discs.outline import snap
from recovery_core.scenario import Scenario
from recovery_core.siting.discs.layout import Layout
from recovery_core.siting.request import Choice, Request

# In radii. A change of units moves a site by less, and it has then stayed.
UNMOVED = 1e-9


def most_trailers(scenario: Scenario, options: Options) -> int:
    """How many trailers a plan may have, locked ones included."""
    in_fleet = sum(kind.count for kind in scenario.fleet) if scenario.fleet else UNLIMITED
    return in_fleet if options.max_trailers is None else min(in_fleet, options.max_trailers)


class Translation:
    """The way from a request to the planner and back.

    Attributes:
        blank: What the locked trailers leave to do, and what is left to do it with.
        earlier: The earlier sites that reach the gap. One that may no longer stand where it did is moved to where it
            may.
    """

    def __init__(self, model: DiscModel, layout: Layout, request: Request) -> None:
        self.model = model
        self.layout = layout
        self.request = request
        scenario = model.scenario
        self._spare = Counter({kind.name: kind.count for kind in scenario.fleet} or {"": UNLIMITED})
        self._spare.subtract(site.trailer_type for site in request.locked)
        self._sizes = {name: layout.size(kind.radius_m) for name, kind in trailer_kinds(scenario).items()}
        # A copy has its own working arrays, so that searches on one survey can run side by side.
        task = replace(layout.task).with_trailers(self._placed(request.locked)[1])
        self.blank = Draft(task, self._fleet(), self._repairs())

        self._useful, self._was = self._placed(request.earlier)
        illegal = problems_at(model.allowed_ground, positions(request.earlier)[self._useful]).astype(bool)
        moved = self._was[illegal]
        snap(task.standing, moved)
        start = self._was.copy()
        start[illegal] = moved
        self.earlier = Earlier(start, request.earlier_repairs)

    def choice(self, draft: Draft, shortfall: str = "") -> Choice:
        """A draft's sites, with their types, and its repairs."""
        spare = self._spare.copy()
        lonlat = self.layout.lonlat(draft.sites).tolist()
        sites: dict[int, Site] = {}
        for row in np.flatnonzero(draft.origins != NEW).tolist():
            old = self.request.earlier[self._useful[draft.origins[row]]]
            if spare[old.trailer_type] > 0:
                spare[old.trailer_type] -= 1
                stays = np.allclose(draft.sites[row], self._was[draft.origins[row]], rtol=0, atol=UNMOVED)
                sites[row] = old if stays else replace(old, longitude=lonlat[row][0], latitude=lonlat[row][1])
        for row in sorted(set(range(len(lonlat))) - set(sites)):
            name = next(name for name, size in self._sizes.items() if size == draft.sites[row, 2] and spare[name] > 0)
            spare[name] -= 1
            sites[row] = Site(*lonlat[row], trailer_type=name)
        return Choice(sites=tuple(sites[row] for row in sorted(sites)), repairs=draft.repaired, shortfall=shortfall)

    def _placed(self, sites: Sequence[Site]) -> tuple[NDArray[np.intp], Floats]:
        masts = masts_of(self.model.scenario, sites)
        return self.layout.trailers(masts.lonlat, masts.radius_m)

    def _fleet(self) -> Fleet:
        """Types of one radius are one to the planner, as discs know no heights."""
        sizes = sorted(set(self._sizes.values()), reverse=True)
        counts = [sum(self._spare[name] for name, own in self._sizes.items() if own == size) for size in sizes]
        total = most_trailers(self.model.scenario, self.request.options) - len(self.request.locked)
        return Fleet(tuple(sizes), tuple(counts), total if self.layout.has_ground else 0)

    def _repairs(self) -> Repairs:
        if not self.request.repairable:
            return Repairs()
        scenario = self.model.scenario
        stations = np.array(self.request.repairable, np.intp)
        rows, discs = self.layout.stations(scenario.stations.lonlat[stations], scenario.station_radii_m[stations])
        return Repairs(discs, stations[rows], self.request.options.repairs)
