"""The `Incident` type."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from recovery_core.incident.aside import Aside, ZoneNotices
from recovery_core.incident.digests import inputs_digest
from recovery_core.plan import Feed, Issue, Options, Order, Shortage, Site
from recovery_core.scenario import Scenario, SignalLog
from recovery_core.scenario import validation as valid


@dataclass(frozen=True)
class Layout:
    """What a plan chose: its trailers, its repairs as rows of the inventory, and their backhaul."""

    sites: tuple[Site, ...] = ()
    repairs: tuple[int, ...] = ()
    feeds: tuple[Feed, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SearchNotes:
    """What only the search knows of a plan. The fields mean what those of `Plan` do.

    Attributes:
        layout: A digest of the trailers and repairs that the notes hold for.
        fresh: The choices of the plan's `afresh`.
    """

    layout: str
    stopped: bool = False
    shortfall: str = ""
    fresh: Layout | None = None
    short_of: tuple[Shortage, ...] = ()
    priorities_cost: float | None = None


@dataclass(frozen=True)
class FinishedRepair:
    """A repair that was carried out: its station's row in the inventory, and its remedy, as in `Repair`."""

    station: int
    remedy: str = "crew"


@dataclass(frozen=True)
class MissingPart:
    """An input whose stored file was lost: its field of the scenario, and what to load again, in a planner's words."""

    field: str
    what: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Incident:
    """All that a planner has entered. It holds no coverage figures: those are worked out again on opening.

    Attributes:
        scenario: The job.
        options: How to plan it next.
        sites: The trailers, in order of deployment.
        repairs: The failed stations to bring back up, as rows of the inventory, from 0.
        feeds: The backhaul that the plan gives to those stations.
        name: What the planner calls it.
        inventory_name: The file that the stations came from.
        people_name: The file that the people came from.
        notices: Doubts that were raised when the other inputs were read. Plain text is about the inventory.
        planned_for: `inputs_digest` when the sites were last planned; empty if they never were.
        planned_with: The options that they were planned with; None if those are not known.
        earlier_sites: The trailers as they stood before the last plan.
        retired_ids: Of trailers that were deleted, withdrawn or lost. No new trailer may take one.
        issued: The plan that crews hold; until one is issued, the first plan. Changes are told against it.
        superseded: What crews held before that, until the next planning.
        issues: The number of the last issue; 0 if there has been none.
        finished: The repairs done in this shift. They count towards the target, and against the crews.
        linked: Rows of `repairs` that are done, but stay in the plan as they depend on its links.
        searched: What the last search said of its plan.
        missing: Inputs that were lost from the disk, and have not been loaded again.
        zone_notices: Doubts that were raised when files of zones were read.
        aside: What the planner entered, and the job has no place for just now.
        logs: What crews' phones measured. They change nothing until their radii are taken into the scenario.
        usable_dbm: The weakest signal that counts as service, in those logs; None until it is chosen.

    Raises:
        InputError: A site is no `Site`, or a repair is not a row of the inventory.
    """

    scenario: Scenario
    options: Options = field(default_factory=Options)
    sites: tuple[Site, ...] = ()
    repairs: tuple[int, ...] = ()
    feeds: tuple[Feed, ...] = ()
    name: str = ""
    inventory_name: str = ""
    people_name: str = ""
    notices: tuple[str, ...] = ()
    planned_for: str = ""
    planned_with: Options | None = None
    earlier_sites: tuple[Site, ...] = ()
    retired_ids: tuple[str, ...] = ()
    issued: Issue | None = None
    superseded: Issue | None = None
    issues: int = 0
    finished: tuple[FinishedRepair, ...] = ()
    linked: frozenset[int] = frozenset()
    searched: SearchNotes | None = None
    missing: tuple[MissingPart, ...] = ()
    zone_notices: tuple[ZoneNotices, ...] = ()
    aside: Aside = field(default_factory=Aside)
    logs: tuple[SignalLog, ...] = ()
    usable_dbm: float | None = None

    def __post_init__(self) -> None:
        valid.drop_overrides(self)
        valid.assign(
            self,
            logs=valid.frozen_records(self.logs, SignalLog, "The incident's logs"),
            sites=valid.frozen_records(self.sites, Site, "The incident's sites"),
            earlier_sites=valid.frozen_records(self.earlier_sites, Site, "The incident's earlier sites"),
            repairs=valid.frozen_rows(self.repairs, len(self.scenario.stations), "A station to repair"),
            feeds=valid.frozen_records(self.feeds, Feed, "The incident's feeds"),
            finished=valid.frozen_records(self.finished, FinishedRepair, "The incident's finished repairs"),
            linked=frozenset(valid.frozen_rows(self.linked, len(self.scenario.stations), "A linked station")),
            missing=tuple(part for part in self.missing if not self._is_back(part)),
        )
        valid.frozen_rows((done.station for done in self.finished), len(self.scenario.stations), "A repaired station")

    def _is_back(self, part: MissingPart) -> bool:
        """Whether a lost input has been loaded again. Of one zone among others, that cannot be told."""
        value = getattr(self.scenario, part.field, None)
        return not isinstance(value, tuple) and bool(value)

    def listed_orders(self, sites: tuple[Site, ...]) -> Issue:
        """Orders for some trailers and for its repairs, of which only the positions are known."""
        repairs = (Order(self.station_site(row)) for row in self.repairs)
        return Issue(trailers=tuple(map(Order, sites)), repairs=tuple(repairs))

    def station_site(self, row: int) -> Site:
        """A station, as an order to repair it names it."""
        stations = self.scenario.stations
        longitude, latitude = stations.lonlat[row]
        return Site(longitude, latitude, name=stations.names[row], id=stations.ids[row])

    @cached_property
    def inputs_digest(self) -> str:
        """Changes whenever an input to planning does."""
        return inputs_digest(self.scenario, self.options)

    @property
    def has_plan(self) -> bool:
        """Whether it has trailers or repairs, or was planned and needed none."""
        return bool(self.sites or self.repairs or self.planned_for)

    @property
    def has_orders(self) -> bool:
        """Whether crews may be acting on its plan: it was issued or taken from a search, or a trailer is deployed."""
        return bool(self.issues or self.searched) or any(site.locked for site in self.sites)

    @property
    def out_of_date(self) -> bool:
        """Whether an input has changed since the sites were planned."""
        return self.planned_for not in ("", self.inputs_digest)
