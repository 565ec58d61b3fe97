"""Compile every inner loop ahead of need: `python -m recovery_core.warming`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from recovery_core.plan import Options
from recovery_core.scenario import HeightGrid, People, Scenario, Stations, Terrain, Zone
from recovery_core.solving import solve


def warm_up() -> None:
    """Compile the loops, or load them from the cache, by planning tiny jobs. A first plan with discs comes first."""
    discs = Scenario(
        stations=Stations(("",), ("",), np.zeros((1, 2)), np.zeros(1, bool), np.array([300.0])),
        trailer_radius_m=300,
        area=(Zone(shapely.box(-0.004, -0.004, 0.004, 0.004)),),
    )
    two = Options(effort="quick", max_trailers=2)
    solve(discs, Options(effort="quick"))
    solve(discs, two)
    grid = HeightGrid(heights_m=np.zeros((41, 41), np.float32), west=-0.02, north=0.02, step_lon=1e-3, step_lat=1e-3)
    hills = replace(discs, terrain=Terrain((grid,)))
    solve(hills, two)
    people = People(shapely.points([(0, 0)]), np.array([3.0]))
    solve(replace(hills, people=people, trailer_capacity=1, link_range_m=500, satellites=1), two)


if __name__ == "__main__":
    warm_up()
