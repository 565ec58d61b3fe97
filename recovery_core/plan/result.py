"""A plan, and all that checking found about it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.plan.backhaul import Feeder, Link, Outlook
from recovery_core.plan.coverage import Coverage, Model, Prediction, Remainder, Unreachable
from recovery_core.plan.model import TRAITS, Traits
from recovery_core.plan.options import Options
from recovery_core.plan.orders import Change, Issue, highest_id
from recovery_core.plan.service import PlaceLeft, Priority, Shortage
from recovery_core.plan.sites import Feed, Repair, Site, Trailer
from recovery_core.scenario import Scenario

# A full plan covers all of the gap within this share of R of allowed ground. Beyond, each sliver costs a trailer.
REQUIRED_REACH = 0.9


def gap_left(before: Coverage, after: Coverage) -> float:
    """The share of the gap's people that stay uncovered, or if it has none the share of its ground."""
    if before.people_uncovered:
        return (after.people_uncovered or 0) / before.people_uncovered
    return after.uncovered_km2 / before.uncovered_km2 if before.uncovered_km2 else 0.0


def restored_share(before: Coverage, after: Coverage) -> float:
    """The rest of the gap, which is covered again."""
    return max(0.0, 1 - gap_left(before, after))


def reaches(share: float, target: float) -> bool:
    """Whether a share meets a target. 19 people of 20 are 95%, whatever the last bit of the division says."""
    return share >= target - 1e-12


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """Trailer sites and repairs, and the result of deploying them: proven for discs, predicted over terrain.

    Attributes:
        scenario: The job.
        options: How it was planned; None for sites that were only checked.
        trailers: In order of deployment.
        station_up: For each station, whether it works, after outage zones and marks and before any repair.
        area: The area as given; empty for the default area.
        gap: What no working station covers.
        uncovered: What stays uncovered with every trailer deployed and every repair done.
        area_km2: The size of the area.
        missed_km2: The part of `uncovered` that is required ground; exactly 0 when there is none. With a target, 0
            if it is met, and else all of `uncovered`.
        out_of_reach: Largest first.
        before: Coverage now, from the working stations.
        after: Coverage with the plan.
        lower_bound: No fewer trailers can cover the required ground, or meet the target; 0 if nothing is known.
        people_total: People in the area; None without a people layer.
        stopped: The search was stopped or ran out of time, so it may not repeat.
        notices: What the planner should know. Show them.
        model: What gave the figures: "discs" or "terrain".
        repairs: In order of deployment.
        target: The share of the gap to restore, from 0 to 1; None if there is no target.
        shortfall: Why the search did not meet the target, as a sentence; empty if it did, or was not asked to.
        lost_km2: The part of the gap that failed stations covered. The rest never had coverage.
        lost_people: The people in that part; None without a people layer.
        remainders: `uncovered`, split by cause into parts that add up to it. A cause with no ground is left out.
        never_covered_km2: The part of `uncovered` that had no coverage before the disaster either.
        never_covered_people: The people in that part; None without a people layer.
        station_coverage: Over terrain, the ground that the working stations cover; with discs, empty.
        prediction: Over terrain, how firm the figures are; with discs, None.
        cut_off_roads: The open roads that no depot reaches.
        changes: What this plan means for the trailers' crews of an earlier one; empty if there was none.
        repair_changes: In an incident, likewise for the repair crews.
        changes_since: The orders that the changes are told against, if the plan is an incident's.
        issue: The last plan that its incident issued. Unless `draft`, that is this plan.
        retired_ids: Those that its incident's former trailers had.
        draft: It belongs to an incident, and has not been issued as it stands.
        out_of_date: An input of its incident has changed since it was made.
        limits: Its incident's present options, with the crews that are still free. It is judged against these.
        finished: Rows of the stations that were repaired earlier in the shift. They work, so are not in `repairs`.
        start: Coverage before those repairs, from which `share_restored` is measured; None if there are none.
        without_overrun: `after`, less the deployed trailers that a forbidden zone has overrun; None if none is.
        afresh: A better plan in which the unlocked trailers of an earlier plan move freely; None if none was found.
        feeders: The masts that pass backhaul on, those with the most behind them first.
        outlook: What the stations on battery will take with them, with the plan; None if none is on battery.
        priorities: The state of each of the scenario's priority places.
        short_of: What holds it back, the greatest first. Only a search finds this.
        priorities_cost: How many more people, or with none km², a plan that ignored them would serve; None if that
            was not worked out.
        places_left: The towns and villages in which people stay without service, largest first; at most 200.
    """

    scenario: Scenario
    options: Options | None
    trailers: tuple[Trailer, ...]
    station_up: NDArray[np.bool_]
    area: shapely.MultiPolygon
    gap: shapely.MultiPolygon
    uncovered: shapely.MultiPolygon
    area_km2: float
    missed_km2: float
    out_of_reach: tuple[Unreachable, ...]
    before: Coverage
    after: Coverage
    lower_bound: int
    people_total: float | None
    stopped: bool = False
    notices: tuple[str, ...] = ()
    model: Model = "discs"
    repairs: tuple[Repair, ...] = ()
    target: float | None = None
    shortfall: str = ""
    lost_km2: float = 0.0
    lost_people: float | None = None
    remainders: tuple[Remainder, ...] = ()
    never_covered_km2: float = 0.0
    never_covered_people: float | None = None
    station_coverage: shapely.MultiPolygon = field(default_factory=shapely.MultiPolygon)
    prediction: Prediction | None = None
    cut_off_roads: shapely.MultiLineString = field(default_factory=shapely.MultiLineString)
    changes: tuple[Change, ...] = ()
    repair_changes: tuple[Change, ...] = ()
    changes_since: Issue | None = None
    issue: Issue | None = None
    retired_ids: tuple[str, ...] = ()
    draft: bool = False
    out_of_date: bool = False
    limits: Options | None = None
    finished: tuple[int, ...] = ()
    start: Coverage | None = None
    without_overrun: Coverage | None = None
    afresh: Plan | None = None
    feeders: tuple[Feeder, ...] = ()
    outlook: Outlook | None = None
    priorities: tuple[Priority, ...] = ()
    priorities_cost: float | None = None
    short_of: tuple[Shortage, ...] = ()
    places_left: tuple[PlaceLeft, ...] = ()

    @property
    def traits(self) -> Traits:
        """What its model can tell."""
        return TRAITS[self.model]

    @property
    def sites(self) -> tuple[Site, ...]:
        """The sites, in order of deployment."""
        return tuple(trailer.site for trailer in self.trailers)

    @property
    def last_id(self) -> str:
        """The highest id, such as "T9", that it or its incident has given out; empty if there is none."""
        number = highest_id([*self.retired_ids, *(site.id for site in self.sites)])
        return f"T{number}" if number else ""

    @property
    def repaired(self) -> tuple[int, ...]:
        """The inventory's rows of the stations to repair, as `check` and `solve` take them."""
        return tuple(repair.station for repair in self.repairs)

    @property
    def feeds(self) -> tuple[Feed, ...]:
        """The backhaul of the repairs that need any, as `check` and `solve` take it."""
        return tuple(Feed(own.id, own.backhaul, own.backhaul_from or "") for own in self.repairs if own.backhaul)

    @property
    def masts(self) -> tuple[Trailer | Repair, ...]:
        """The trailers and the repairs together, in order of deployment."""
        masts: list[Trailer | Repair] = [*self.trailers, *self.repairs]
        return tuple(sorted(masts, key=lambda mast: mast.number))

    @property
    def links(self) -> tuple[Link, ...]:
        """The links, in the order of the masts that they feed."""
        return tuple(mast.link for mast in self.masts if mast.link)

    @property
    def off_air(self) -> tuple[Trailer | Repair, ...]:
        """The trailers and repairs that lack backhaul or power, and so cover nothing."""
        return tuple(mast for mast in self.masts if mast.off_air)

    @property
    def out_of_reach_km2(self) -> float:
        """Gap that no trailer on allowed ground can cover."""
        return sum((piece.area_km2 for piece in self.out_of_reach), 0.0)

    @property
    def people_without_room(self) -> float | None:
        """The people whom only full trailers cover; None without a people layer. They count as uncovered."""
        if self.people_total is None:
            return None
        return sum((part.people or 0.0 for part in self.remainders if part.cause == "no_room"), 0.0)

    @property
    def share_restored(self) -> float:
        """The share of the gap that the plan covers, from 0 to 1: of its people if it has any, else of its ground."""
        return restored_share(self.start or self.before, self.after)

    @property
    def target_met(self) -> bool | None:
        """Whether `share_restored` reaches the target; None if there is no target."""
        return None if self.target is None else reaches(self.share_restored, self.target)

    @property
    def complete(self) -> bool:
        """Whether every mast is on air and the target is met, or with none all required ground is served."""
        if self.off_air:
            return False
        if self.target is not None:
            return bool(self.target_met)
        return self.missed_km2 == 0 and not self.people_without_room

    @property
    def meets_aim(self) -> bool:
        """Whether it is `complete`, or has no aim to miss: where no ground is required, only a target is one."""
        aimless = self.target is None and not self.traits.requires_ground
        return self.complete or (aimless and not self.off_air)

    @property
    def legal(self) -> bool:
        """Whether every crew may go where it is sent, and no deployed trailer is in a forbidden zone."""
        return not any(trailer.problem for trailer in self.trailers) and not any(r.problem for r in self.repairs)
