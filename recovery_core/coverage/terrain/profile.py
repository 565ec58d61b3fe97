"""The path from one place on the ground to the mast that serves it best, for a planner to see what is in the way."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from recovery_core.coverage.masts import Masts, masts_of, typed
from recovery_core.coverage.terrain.loss import EFFECTIVE_EARTH_KM, HANDSET_M
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.coverage.terrain.signal import Signal
from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Site
from recovery_core.scenario import Scenario

# With no mast in range, this many of the nearest are tried for a path that lies on the terrain.
_NEAREST = 8


@dataclass(frozen=True, kw_only=True)
class Ridge:
    """The ground that rises farthest above a sight line.

    Attributes:
        distance_m: From the mast.
        elevation_m: Above sea level.
        above_m: Above the sight line.
        longitude: In degrees.
        latitude: In degrees.
    """

    distance_m: float
    elevation_m: float
    above_m: float
    longitude: float
    latitude: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """The path from a mast to a handset.

    Attributes:
        kind: The mast is a working "station", a "trailer" or a "repair".
        index: A trailer's place in the list of sites, or else the station's row in the inventory.
        id: The trailer's or the station's.
        name: Likewise; may be empty.
        longitude: Of the mast, in degrees.
        latitude: Likewise.
        mast_m: Its height above the ground.
        distances_m: Even steps from the mast to the handset, both included.
        ground_m: The ground at each, above sea level.
        sight_m: The straight ray at each, above sea level. It sags a little, as the Earth is round.
        ridge: What blocks the ray; None if nothing does.
        margin_db: How much more loss the signal could bear. Below zero, how much it lacks.
        in_range: The handset is within twice the mast's radius, beyond which no mast covers anything.
    """

    kind: Literal["station", "trailer", "repair"]
    index: int
    id: str
    name: str
    longitude: float
    latitude: float
    mast_m: float
    distances_m: Floats
    ground_m: Floats
    sight_m: Floats
    ridge: Ridge | None
    margin_db: float
    in_range: bool

    @property
    def covered(self) -> bool:
        """Whether the mast covers the handset."""
        return self.in_range and self.margin_db >= 0


@dataclass(frozen=True)
class _Path:
    row: int
    metres: float
    ground_m: Floats
    margin_db: float
    in_range: bool


def best_profile(
    scenario: Scenario,
    station_up: NDArray[np.bool_],
    sites: Sequence[Site],
    repairs: Sequence[int],
    longitude: float,
    latitude: float,
) -> Profile | None:
    """Find the mast with the most margin at a place, or with none in range the nearest.

    Args:
        scenario: The job.
        station_up: For each station, whether it works.
        sites: The plan's trailers.
        repairs: The inventory's rows of the stations that it repairs.
        longitude: Of the place, in degrees.
        latitude: Likewise.

    Returns:
        The path from that mast; None if there is no terrain, or no mast has a path to the place that lies on it.

    Raises:
        InputError: The scenario cannot be surveyed, or a site's type is not in its fleet.
    """
    if scenario.terrain is None:
        return None
    rows = [*repairs, *np.flatnonzero(station_up).tolist()]
    masts = masts_of(scenario, typed(scenario, sites), rows)
    place = np.array([[(longitude + 180) % 360 - 180, latitude]])
    path = _best_path(scenario, masts, place)
    if path is None:
        return None
    kind: Literal["station", "trailer", "repair"] = "trailer"
    index = path.row
    if path.row < len(sites):
        names = sites[index].id, sites[index].name
    else:
        kind = "repair" if path.row < len(sites) + len(repairs) else "station"
        index = int(rows[path.row - len(sites)])
        names = scenario.stations.ids[index], scenario.stations.names[index]
    distances_m = np.linspace(0, path.metres, len(path.ground_m))
    sight_m = np.linspace(path.ground_m[0] + masts.height_m[path.row], path.ground_m[-1] + HANDSET_M, len(distances_m))
    sight_m -= distances_m * distances_m[::-1] / (2000 * EFFECTIVE_EARTH_KM)
    return Profile(
        kind=kind,
        index=index,
        id=names[0],
        name=names[1],
        longitude=float(masts.lonlat[path.row, 0]),
        latitude=float(masts.lonlat[path.row, 1]),
        mast_m=float(masts.height_m[path.row]),
        distances_m=distances_m,
        ground_m=path.ground_m,
        sight_m=sight_m,
        ridge=_ridge(masts.lonlat[path.row], place[0], distances_m, path.ground_m, sight_m),
        margin_db=path.margin_db,
        in_range=path.in_range,
    )


def _best_path(scenario: Scenario, masts: Masts, place: Floats) -> _Path | None:
    metres = GEOD.inv(*masts.lonlat.T, *np.broadcast_to(place, masts.lonlat.shape).T)[2]
    radii = metres / masts.radius_m
    in_range = radii <= FARTHEST_RADII
    paths = []
    for row in np.argsort(radii, kind="stable")[: _NEAREST + in_range.sum()].tolist():
        signal = Signal(scenario, masts.lonlat[row], masts.types[row])
        if len(ground_m := signal.ground_to(place[0])):
            margin_db = signal.radio.budget_db - float(signal.losses_db(place)[0])
            paths.append(_Path(row, max(float(metres[row]), 1.0), ground_m, margin_db, bool(in_range[row])))
    return max(paths, key=lambda p: (p.in_range, p.margin_db if p.in_range else -radii[p.row]), default=None)


def _ridge(mast: Floats, place: Floats, distances_m: Floats, ground_m: Floats, sight_m: Floats) -> Ridge | None:
    step = int(np.argmax(ground_m - sight_m))
    if ground_m[step] <= sight_m[step]:
        return None
    longitude, latitude, _ = GEOD.fwd(mast[0], mast[1], GEOD.inv(*mast, *place)[0], distances_m[step])
    return Ridge(
        distance_m=float(distances_m[step]),
        elevation_m=float(ground_m[step]),
        above_m=float(ground_m[step] - sight_m[step]),
        longitude=float(longitude),
        latitude=float(latitude),
    )
