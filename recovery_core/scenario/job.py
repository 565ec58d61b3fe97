"""One planning job."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import ForTerminal, Length, Phrase
from recovery_core.scenario import validation as valid
from recovery_core.scenario.backhaul import BarredLink, Gateway
from recovery_core.scenario.fleet import TrailerType
from recovery_core.scenario.measurements import MeasuredRadius
from recovery_core.scenario.people import People
from recovery_core.scenario.priorities import PriorityPlace
from recovery_core.scenario.roads import LIGHT_RIG_HEIGHT_M, LIGHT_RIG_WEIGHT_T, Depot, Roads, check_rig
from recovery_core.scenario.stations import Stations
from recovery_core.scenario.terrain import Terrain
from recovery_core.scenario.zones import Zone

DEFAULT_TOLERANCE_M = 25.0
DEFAULT_TRAILER_HEIGHT_M = 15.0
ZONE_FIELDS = ("area", "outages", "forbidden", "allowed", "no_parking", "closures", "destroyed_zones")
MARK_FIELDS = ("marked_up", "marked_down", "marked_destroyed")
# The frequencies for which ITU-R P.1812 holds.
LOWEST_MHZ = 30.0
HIGHEST_MHZ = 6000.0
# Above any forest, so only a wrong unit exceeds it.
TALLEST_TREE_M = 150.0
# A prediction that misses by more than this says nothing.
LARGEST_ERROR_DB = 40.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenario:
    """One planning job. Only `stations`, and `trailer_radius_m` or `fleet`, must be given.

    Attributes:
        stations: The inventory.
        trailer_radius_m: A trailer's range over level ground. With a `fleet`, it is set to the widest type's.
        station_radius_m: For stations that have no radius of their own.
        tolerance_m: How far from its site a crew may park.
        area: The ground to serve. With none, the land that all stations covered.
        outages: Stations inside these are down.
        forbidden: No trailer may stand in these, and no route may pass.
        allowed: Trailers stand only on these polygons, lines or points. With none, by the roads, or else in the area.
        people: Where people live. With them, too few trailers reach the most people, and a target counts people.
        marked_up: Row numbers, from 0, of stations that are up whatever the inventory and `outages` say.
        marked_down: Likewise, of stations that are down.
        marked_destroyed: Likewise, of stations that are down and beyond repair.
        destroyed_zones: Stations inside these are down and beyond repair.
        terrain: Heights of the ground. With them footprints are predicted; without, they are discs.
        station_height_m: Above ground, for stations that have no mast height of their own.
        trailer_height_m: Likewise, for trailers.
        frequency_mhz: Of the signal. Like the heights, it matters only over terrain.
        roads: The roads that trailers are towed on.
        road_within_m: How far from a road a trailer may stand.
        depots: Where trailers start. With any, only ground that can be driven to is allowed.
        closures: Roads that these touch are closed. Trailers may still stand in them.
        no_parking: No trailer may stand in these. Routes may pass.
        standoff_m: How far trailers keep from forbidden zones. Above 0, they also keep out of ground that the zones
            and their standoff enclose, unless a depot is in it.
        max_slope_deg: No trailer stands on a steeper hillside, unless in a car park. It matters only over terrain.
        car_parks: Trailers may also stand in the car parks of the `roads`, if those can be driven to.
        rig_height_m: Of the towing vehicle with its load. It takes no road that has a lower limit.
        rig_weight_t: Likewise, in tonnes.
        fleet: The trailers at hand, by type. With none, they are all alike.
        rated_height_m: The mast height at which a trailer's radius holds, so that a taller mast covers more. With
            None, each trailer's own.
        station_rated_height_m: Likewise, for stations that lack a radius or a height of their own. With None,
            `station_height_m`.
        rated_at_own_height: A station's radius holds at its own height even if it is `station_radius_m`, as it did
            when incidents of formats 1 and 2 were stored.
        trailer_capacity: The people whom one trailer can serve; None for no limit.
        link_range_m: Of the trailers' microwave radios; 0 if they have none. See `counts_backhaul`.
        satellites: The loose terminals at hand, for trailers or stations.
        gateways: Places, other than stations, that have backhaul.
        max_hops: The most links from a mast to backhaul.
        tree_height_m: Added to the ground under links, beyond 100 m from each end.
        barred_links: Paths on which no link may be made.
        given_terminals: The ids of the trailers and stations to which the planner has given one of the `satellites`.
        generators: Those at hand. With None, a crew brings back a station that lacks power.
        ahead_h: Plan for the network as it will be in so many hours, when some batteries have run out.
        priorities: Places that must be served. A plan serves as many as it can, before the most people or ground.
        measured_radii: The radii that were taken from measurements, so that the sheets can say so.
        error_db: The measured error of predictions over terrain; None for the 6 dB that is otherwise assumed.

    Raises:
        InputError: A value is missing, out of range or of the wrong kind. The message gives the remedy.
    """

    stations: Stations
    trailer_radius_m: float = math.nan
    station_radius_m: float | None = None
    tolerance_m: float = DEFAULT_TOLERANCE_M
    area: tuple[Zone, ...] = ()
    outages: tuple[Zone, ...] = ()
    forbidden: tuple[Zone, ...] = ()
    allowed: tuple[Zone, ...] = ()
    people: People | None = None
    marked_up: frozenset[int] = frozenset()
    marked_down: frozenset[int] = frozenset()
    marked_destroyed: frozenset[int] = frozenset()
    destroyed_zones: tuple[Zone, ...] = ()
    terrain: Terrain | None = None
    station_height_m: float = 30.0
    trailer_height_m: float = DEFAULT_TRAILER_HEIGHT_M
    frequency_mhz: float = 800.0
    roads: Roads | None = None
    road_within_m: float = 15.0
    depots: tuple[Depot, ...] = ()
    closures: tuple[Zone, ...] = ()
    no_parking: tuple[Zone, ...] = ()
    standoff_m: float = 0.0
    max_slope_deg: float | None = None
    car_parks: bool = False
    rig_height_m: float = LIGHT_RIG_HEIGHT_M
    rig_weight_t: float = LIGHT_RIG_WEIGHT_T
    fleet: tuple[TrailerType, ...] = ()
    rated_height_m: float | None = None
    station_rated_height_m: float | None = None
    rated_at_own_height: bool = False
    trailer_capacity: float | None = None
    link_range_m: float | None = None
    satellites: int | None = None
    gateways: tuple[Gateway, ...] = ()
    max_hops: int = 3
    tree_height_m: float = 0.0
    barred_links: tuple[BarredLink, ...] = ()
    given_terminals: tuple[str, ...] = ()
    generators: int | None = None
    ahead_h: float | None = None
    priorities: tuple[PriorityPlace, ...] = ()
    measured_radii: tuple[MeasuredRadius, ...] = ()
    error_db: float | None = None

    def __post_init__(self) -> None:
        valid.check_kinds(self)
        self._freeze()
        self._check_fleet()
        self._check_radii()
        self._check_radio()
        self._check_equipment()
        valid.check_distance(self.standoff_m, "standoff")
        valid.check_distance(self.road_within_m, "distance from a road")
        check_rig(self.rig_height_m, self.rig_weight_t)
        if self.max_slope_deg is not None and not 0 < self.max_slope_deg <= 90:
            raise InputError(f"The steepest slope is {self.max_slope_deg:g}°. Give degrees above 0 and at most 90.")
        if self.depots and self.roads is None:
            raise InputError("A depot needs roads to drive on. Give the roads (--roads), or remove the depot.")

    @property
    def planning_radius_m(self) -> float:
        """R: the trailer's radius less the tolerance. Every figure uses it. With a fleet, the widest type's."""
        return self.trailer_radius_m - self.tolerance_m

    @property
    def station_radii_m(self) -> NDArray[np.float64]:
        """Each station's own radius, or else `station_radius_m`."""
        own = self.stations.radius_m
        return np.where(np.isnan(own), self.station_radius_m or math.nan, own)

    @property
    def station_heights_m(self) -> NDArray[np.float64]:
        """Each station's own mast height, or else `station_height_m`."""
        own = self.stations.height_m
        return np.where(np.isnan(own), self.station_height_m, own)

    @property
    def station_rated_heights_m(self) -> NDArray[np.float64]:
        """The height at which each station's radius holds: its own only if the radius is its own too."""
        stations = self.stations
        own = np.isfinite(stations.height_m) & (np.isfinite(stations.radius_m) | self.rated_at_own_height)
        return np.where(own, stations.height_m, self.station_rated_height_m or self.station_height_m)

    @property
    def counts_backhaul(self) -> bool:
        """Whether a link range, terminals or gateways are given. If not, every mast is taken to have backhaul."""
        given = [self.link_range_m, self.satellites]
        given += [value for kind in self.fleet for value in (kind.link_range_m, kind.satellite)]
        return bool(self.gateways) or any(value is not None for value in given)

    @property
    def counts_hubs(self) -> bool:
        """Whether a station is on air only while its hub is: once generators, backhaul or hours ahead are given."""
        return self.counts_backhaul or self.generators is not None or self.ahead_h is not None

    @property
    def longest_link_m(self) -> float:
        """The range of the best microwave radio at hand, which a station or a gateway is given a dish to match."""
        return float(max([self.link_range_m or 0, *(kind.link_range_m or 0 for kind in self.fleet)]))

    def _freeze(self) -> None:
        for name in ZONE_FIELDS:
            valid.assign(self, **{name: valid.frozen_records(getattr(self, name), Zone, f"The scenario's {name}")})
        for name in MARK_FIELDS:
            rows = valid.frozen_rows(getattr(self, name), len(self.stations), "A marked station")
            valid.assign(self, **{name: frozenset(rows)})
        valid.assign(
            self,
            depots=valid.frozen_records(self.depots, Depot, "The scenario's depots"),
            fleet=valid.frozen_records(self.fleet, TrailerType, "The scenario's fleet"),
            gateways=valid.frozen_records(self.gateways, Gateway, "The scenario's gateways"),
            barred_links=valid.frozen_records(self.barred_links, BarredLink, "The scenario's barred_links"),
            priorities=valid.frozen_records(self.priorities, PriorityPlace, "The scenario's priorities"),
            measured_radii=valid.frozen_records(self.measured_radii, MeasuredRadius, "The scenario's measured_radii"),
            given_terminals=valid.frozen_records(self.given_terminals, str, "The scenario's given_terminals"),
        )

    def _check_fleet(self) -> None:
        names = [kind.name for kind in self.fleet]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f"The fleet has two types named {name}. Give each type one row and its own name.")
        if self.fleet:
            at_hand = [kind for kind in self.fleet if kind.count] or self.fleet
            valid.assign(self, trailer_radius_m=float(max(kind.radius_m for kind in at_hand)))
        elif math.isnan(self.trailer_radius_m):
            raise InputError("The trailer radius is missing. Give it (--trailer-radius 3km), or a fleet (--fleet).")

    def _check_radii(self) -> None:
        valid.check_radius(self.trailer_radius_m, "trailer radius")
        if self.station_radius_m is not None:
            valid.check_radius(self.station_radius_m, "station radius")
        elif unknown := int(np.isnan(self.stations.radius_m).sum()):
            raise InputError(
                f"{unknown:,} of {len(self.stations):,} stations have no radius. "
                "Give a station radius for them (--station-radius 5km)."
            )
        narrowest_m = min((kind.radius_m for kind in self.fleet), default=self.trailer_radius_m)
        if not 0 <= self.tolerance_m <= narrowest_m - 1:
            problem = (
                "The parking tolerance ({tolerance}) must be from zero to a metre less than the "
                "trailer radius ({radius}). Check the radius's unit{hint}, or lower the tolerance."
            )
            lengths = {"tolerance": Length(self.tolerance_m), "radius": Length(narrowest_m)}
            raise InputError(Phrase(problem, hint=ForTerminal(" (m typed for km?)"), **lengths))

    def _check_radio(self) -> None:
        valid.check_height(self.station_height_m, "station mast")
        valid.check_height(self.trailer_height_m, "trailer mast")
        valid.check_height(self.rated_height_m, "trailers' rated height")
        valid.check_height(self.station_rated_height_m, "stations' rated height")
        if self.error_db is not None and not 0 < self.error_db <= LARGEST_ERROR_DB:
            raise InputError(f"The error is {self.error_db:g} dB. Give one above 0 and at most {LARGEST_ERROR_DB:g}.")
        if not LOWEST_MHZ <= self.frequency_mhz <= HIGHEST_MHZ:
            raise InputError(
                f"The frequency is {self.frequency_mhz:g} MHz. Give one from {LOWEST_MHZ:g} to {HIGHEST_MHZ:,g} MHz, "
                "such as 800MHz."
            )

    def _check_equipment(self) -> None:
        valid.check_capacity(self.trailer_capacity, "trailer capacity")
        valid.check_distance(self.link_range_m or 0, "link range")
        valid.check_count(self.satellites, "number of satellite terminals")
        valid.check_count(self.generators, "number of generators")
        valid.check_count(self.max_hops, "limit on hops", least=1)
        if not 0 <= self.tree_height_m <= TALLEST_TREE_M:
            raise valid.refused_length(
                "tree height", self.tree_height_m, "Give one from 0 to {most}.", most=Length(TALLEST_TREE_M)
            )
        if self.ahead_h is not None and not 0 <= self.ahead_h < math.inf:
            raise InputError(f"The time ahead is {self.ahead_h:g} h. Give zero or more, such as 12h.")
