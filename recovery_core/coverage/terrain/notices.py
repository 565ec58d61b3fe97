"""What a planner should know about the terrain of a job that can be planned."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from recovery_core.coverage.masts import trailer_kinds
from recovery_core.coverage.model import UNREACHED_AREA
from recovery_core.coverage.terrain.landscape import Landscape
from recovery_core.coverage.terrain.level import rating_notices
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.coverage.terrain.region import TerrainRegion
from recovery_core.coverage.terrain.relief import Relief
from recovery_core.geometry.allowed import AllowedGround
from recovery_core.geometry.shapes import clip, touches
from recovery_core.notices import Length, Notice, first_few
from recovery_core.scenario import Scenario

# With fewer cells than this to a trailer's radius, its footprint is only a sketch.
_FEW_CELLS = 8


def terrain_notices(
    scenario: Scenario, landscape: Landscape, grounds: Sequence[AllowedGround], *, reached: bool
) -> tuple[str, ...]:
    """The notices for a scenario, given each region's allowed ground and whether any station serves the area."""
    found = _stations_left_out(scenario, landscape) + rating_notices(scenario)
    if (scenario.allowed or scenario.roads) and any(map(_runs_beyond, landscape.regions, grounds)):
        text = "Some allowed ground near the area lies beyond the terrain, so no trailer is planned there."
        found.append(Notice("ground_beyond_terrain", "terrain", text))
    if not reached:
        found.append(UNREACHED_AREA)
    narrowest_m = min(kind.radius_m for kind in trailer_kinds(scenario).values())
    if narrowest_m < _FEW_CELLS * landscape.cell_m:
        text = (
            "The job is so large that coverage is predicted on cells of {cell}, which is "
            "coarse for a trailer that reaches {reach}. A smaller area gets finer cells."
        )
        found.append(Notice("coarse_cells", "area", text, cell=Length(landscape.cell_m), reach=Length(narrowest_m)))
    return tuple(found)


def _stations_left_out(scenario: Scenario, landscape: Landscape) -> list[Notice]:
    lonlat = scenario.stations.lonlat
    left_out = np.zeros(len(lonlat), bool)
    if not scenario.area and scenario.terrain:
        left_out |= np.isnan([Relief.whole(grid).at(lonlat) for grid in scenario.terrain.grids]).all(axis=0)
        left_out[list(landscape.stations)] = False
    for region in landscape.regions:
        if region.area is not None:
            rows, xy = region.reaching(lonlat, scenario.station_radii_m)
            near = touches(region.area, xy, FARTHEST_RADII * scenario.station_radii_m[rows])
            left_out[rows] |= near & np.isnan(region.relief.at(lonlat[rows]))
    rows = np.flatnonzero(left_out)
    if not len(rows):
        return []
    names = first_few([scenario.stations.ids[row] for row in rows])
    stations = "1 station is" if len(rows) == 1 else f"{len(rows):,} stations are"
    text = "{stations} beyond the terrain that this job uses, and left out ({names})."
    text += " The area is what the rest covered."
    if scenario.area:
        text = "Near the area, {stations} beyond the terrain, and left out ({names})."
    return [Notice("stations_left_out", "terrain", text, stations=stations, names=names)]


def _runs_beyond(region: TerrainRegion, ground: AllowedGround) -> bool:
    """Whether there is allowed ground near a region's area whose height is not known."""
    window = region.outline(region.beyond_terrain)
    return not window.is_empty and not shapely.is_empty(clip(ground.shape(window), window))
