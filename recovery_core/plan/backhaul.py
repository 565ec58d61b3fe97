"""How a plan's masts get their backhaul, what hangs on each, and what the batteries will take with them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray

MastKind = Literal["trailer", "repair", "station", "gateway"]
# The heights of the ground are seldom known better than this.
THIN_LINK_M = 5.0
# Terminals for low satellites are blocked by ground that rises higher.
HIGH_HORIZON_DEG = 25.0


@dataclass(frozen=True, eq=False, kw_only=True)
class LinkProfile:
    """The section under a link. Heights are above sea level; with no terrain, the ground is at 0.

    Attributes:
        distances_m: From the mast that is fed to the one that feeds it, both included.
        ground_m: The ground at each.
        treetops_m: The same, with the scenario's trees.
        sight_m: The straight line between the antennas. It sags a little, as the Earth is round.
        fresnel_m: The lower edge of 60% of the first Fresnel zone, which nothing may rise above.
        tightest: The index at which the least height is left over.
    """

    distances_m: NDArray[np.float64]
    ground_m: NDArray[np.float64]
    treetops_m: NDArray[np.float64]
    sight_m: NDArray[np.float64]
    fresnel_m: NDArray[np.float64]
    tightest: int


@dataclass(frozen=True, kw_only=True)
class Link:
    """A microwave path from a mast to the one that feeds it, or would.

    Attributes:
        id: Of the trailer or the repaired station that is fed.
        to_id: Of the mast that feeds it. A gateway's is its name, or "Gateway 1" and so on.
        to_name: Of the same; may be empty.
        to_kind: What that mast is. Any but a trailer must be given a dish.
        line: From the one to the other, in degrees. Across the 180th meridian it runs on past it.
        length_km: Along the ground.
        bearing_deg: In which to aim the dish, from true north.
        tilt_deg: Likewise, above the level.
        back_bearing_deg: In which to aim the dish at the other end.
        back_tilt_deg: Likewise.
        spare_m: The least height left over on the whole path, its ends included. Below zero, the link is blocked.
        raise_m: How much more mast, at the end that is fed, would clear a blocked link; 0 for a clear one, and None
            if no mast would.
        profile: The section under it.
    """

    id: str
    to_id: str
    to_name: str
    to_kind: MastKind
    line: shapely.LineString
    length_km: float
    bearing_deg: float
    tilt_deg: float
    back_bearing_deg: float
    back_tilt_deg: float
    spare_m: float
    raise_m: float | None
    profile: LinkProfile = field(compare=False)

    @property
    def thin(self) -> bool:
        """Whether it is clear by so little that a crew should check the path."""
        return 0 <= self.spare_m < THIN_LINK_M


@dataclass(frozen=True, kw_only=True)
class Uplink:
    """Whether a trailer or a repaired station is on air, and how it gets its backhaul.

    Attributes:
        off_air: Why it covers nothing, as a phrase ("no generator is left for it"); None if it is on air.
        backhaul: "satellite", "link" or "none"; None if backhaul is not counted, or a station needs none.
        backhaul_from: The id of the mast at the other end of its link, or of the hub that it comes back with.
        hops: The links between it and backhaul; None if it is off air, or `backhaul` is None.
        takes_terminal: Its terminal is one of the loose ones.
        link: Its link, if it has one.
        blocked_link: If it is off air, the blocked link that the least more mast would clear, if any is in range.
        horizon_deg: For a terminal over terrain, how high the ground around it rises above the level.
        horizon_bearing_deg: In which direction it does.
    """

    off_air: str | None = None
    backhaul: Literal["satellite", "link", "none"] | None = None
    backhaul_from: str | None = None
    hops: int | None = None
    takes_terminal: bool = False
    link: Link | None = None
    blocked_link: Link | None = None
    horizon_deg: float | None = None
    horizon_bearing_deg: float | None = None

    @property
    def high_horizon(self) -> bool:
        """Whether hills may hide the satellites from its terminal."""
        return self.horizon_deg is not None and self.horizon_deg > HIGH_HORIZON_DEG


@dataclass(frozen=True, kw_only=True)
class Returning:
    """A station that comes back with its hub, and takes no remedy. What it adds is counted with that repair.

    Attributes:
        station: Its row in the inventory, from 0.
        id: Its id in the inventory.
        footprint: The ground that it covers.
    """

    station: int
    id: str
    footprint: shapely.MultiPolygon


@dataclass(frozen=True, kw_only=True)
class Feeder:
    """A mast that passes backhaul on, and who goes dark if it fails.

    Attributes:
        id: As in `Link.to_id`.
        kind: What it is.
        feeds: The ids of all the masts whose backhaul passes through it.
        adds_km2: What those add to the plan.
        adds_people: Likewise; None without a people layer.
        hours_left: Until its battery, or that of a hub above it, runs out; None if it is not on battery.
    """

    id: str
    kind: MastKind
    feeds: tuple[str, ...]
    adds_km2: float
    adds_people: float | None
    hours_left: float | None


@dataclass(frozen=True, kw_only=True)
class RunOut:
    """A station whose battery or fuel will run out, and what goes with it.

    Attributes:
        station: Its row in the inventory, from 0.
        id: Its id in the inventory.
        hours_left: From now.
        takes: The ids of the other masts that go dark with it, as it is their hub or feeds their links.
        km2: The ground that then loses coverage, after all that ran out before.
        people: Likewise; None without a people layer.
    """

    station: int
    id: str
    hours_left: float
    takes: tuple[str, ...]
    km2: float
    people: float | None


@dataclass(frozen=True, kw_only=True)
class Moment:
    """What is without service, so many `hours` from now. `people` is None without a people layer."""

    hours: float
    km2: float
    people: float | None


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """What happens if no battery is charged, and no tank is filled.

    Attributes:
        moments: Now, in 12 hours and in 24.
        stations: In the order in which they run out.
    """

    moments: tuple[Moment, ...]
    stations: tuple[RunOut, ...]
