"""The fixed base stations of an inventory."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.scenario import validation as valid

# Why a station may be down.
CAUSES = ("power", "backhaul", "damage")


@dataclass(frozen=True, eq=False)
class Stations:
    """An inventory, as columns of equal length. The arrays are copied, and the copies are read-only.

    Attributes:
        ids: Each station's id, by which a list of failures names it.
        names: Each station's name; may be empty.
        lonlat: Rows of longitude and latitude, in degrees.
        up: Whether the inventory says that it works: True and False, or 1 and 0.
        radius_m: Its range over level ground; NaN where the inventory gives none.
        other_ids: More ids, of stations that were merged from several rows.
        other_rows: For each of `other_ids`, the row of its station.
        height_m: Its mast's height above ground; NaN where the inventory gives none. May be left out.
        destroyed: Whether its status says that it is beyond repair, and so down. May be left out.
        operators: Whose station it is, with " + " between the operators that share one; empty if not known.
        causes: Why it is down: "power", "backhaul" or "damage", with " + " between several; empty if not known,
            which counts as damage. May be left out.
        fed_by: The id of the hub that gives it backhaul; empty if it has its own. May be left out.
        hours_left: Of its battery or fuel; NaN where it is on the mains, or that is not known. May be left out.

    Raises:
        InputError: The columns differ in length, a value is not what its column holds, or a hub is not in the
            inventory or feeds itself.
    """

    ids: tuple[str, ...]
    names: tuple[str, ...]
    lonlat: NDArray[np.float64]
    up: NDArray[np.bool_]
    radius_m: NDArray[np.float64]
    other_ids: tuple[str, ...] = field(default=(), kw_only=True)
    other_rows: tuple[int, ...] = field(default=(), kw_only=True)
    height_m: NDArray[np.float64] = field(default_factory=lambda: np.empty(0), kw_only=True)
    destroyed: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool), kw_only=True)
    operators: tuple[str, ...] = field(default=(), kw_only=True)
    causes: tuple[str, ...] = field(default=(), kw_only=True)
    fed_by: tuple[str, ...] = field(default=(), kw_only=True)
    hours_left: NDArray[np.float64] = field(default_factory=lambda: np.empty(0), kw_only=True)

    def __post_init__(self) -> None:
        valid.check_kinds(self)
        count = len(self.ids)
        hours_left = self.hours_left if len(self.hours_left) else np.full(count, np.nan)
        height_m = self.height_m if len(self.height_m) else np.full(count, np.nan)
        destroyed = self.destroyed if len(self.destroyed) else np.zeros(count, bool)
        valid.assign(
            self,
            ids=tuple(map(str, self.ids)),
            names=tuple(map(str, self.names)),
            lonlat=valid.frozen_array(self.lonlat, "The stations' lonlat"),
            up=valid.frozen_flags(self.up, "The stations' up"),
            radius_m=valid.frozen_array(self.radius_m, "The stations' radius_m"),
            other_ids=tuple(map(str, self.other_ids)),
            other_rows=valid.frozen_rows(self.other_rows, count, "The row of one of the stations' other ids"),
            height_m=valid.frozen_array(height_m, "The stations' height_m"),
            destroyed=valid.frozen_flags(destroyed, "The stations' destroyed"),
            operators=tuple(map(str, self.operators)),
            causes=tuple(map(str, self.causes)) if any(self.causes) else (),
            fed_by=tuple(map(str, self.fed_by)) if any(self.fed_by) else (),
            hours_left=valid.frozen_array(hours_left, "The stations' hours_left"),
        )
        self._check_lengths()
        self._check_values()
        self._check_causes()
        self._check_hubs()

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def hub_rows(self) -> NDArray[np.intp]:
        """For each station, the row of its hub; -1 if it has none."""
        if not self.fed_by:
            return np.full(len(self), -1, np.intp)
        rows = dict(zip(self.other_ids, self.other_rows, strict=True))
        rows |= {self.ids[row]: row for row in reversed(range(len(self)))}
        rows[""] = -1
        return np.array([rows.get(hub, -1) for hub in self.fed_by], np.intp)

    def has_cause(self, cause: str) -> NDArray[np.bool_]:
        """For each station, whether the inventory gives this among its causes."""
        if not self.causes:
            return np.zeros(len(self), bool)
        return np.array([cause in causes for causes in self.causes], bool)

    def _check_lengths(self) -> None:
        count = len(self)
        shapes = {column.shape for column in (self.up, self.radius_m, self.height_m, self.destroyed, self.hours_left)}
        texts = {len(self.names), *(len(column) or count for column in (self.operators, self.causes, self.fed_by))}
        if self.lonlat.shape != (count, 2) or shapes != {(count,)} or texts != {count}:
            raise InputError(f"The stations' columns differ in length. Give {count} values in each, one for each id.")
        if len(self.other_ids) != len(self.other_rows):
            raise InputError(f"The stations' other ids lack their rows. Give each one a row from 0 to {count - 1}.")

    def _check_values(self) -> None:
        for row in np.flatnonzero(~(np.abs(self.lonlat) <= (180, 90)).all(axis=1))[:1]:
            valid.check_position(self.lonlat[row, 0], self.lonlat[row, 1], f"Station {self.ids[row]}")
        for row in np.flatnonzero((self.radius_m <= 0) | (self.radius_m > valid.MAX_RADIUS_M))[:1]:
            valid.check_radius(self.radius_m[row], f"radius of station {self.ids[row]}")
        for row in np.flatnonzero((self.height_m < valid.LOWEST_MAST_M) | (self.height_m > valid.HIGHEST_MAST_M))[:1]:
            valid.check_height(self.height_m[row], f"mast of station {self.ids[row]}")
        for row in np.flatnonzero((self.hours_left < 0) | np.isinf(self.hours_left))[:1]:
            raise InputError(
                f"Station {self.ids[row]} has {self.hours_left[row]:g} hours left. Give zero or more, or none."
            )

    def _check_causes(self) -> None:
        for causes in dict.fromkeys(self.causes):
            if causes and not set(causes.split(" + ")) <= set(CAUSES):
                raise InputError(
                    f"Station {self.ids[self.causes.index(causes)]} has the cause {causes!r}. "
                    f'Give {", ".join(CAUSES)}, or several with " + " between them.'
                )

    def _check_hubs(self) -> None:
        if not self.fed_by:
            return
        hubs = self.hub_rows
        for row in np.flatnonzero((hubs < 0) & np.array(self.fed_by, object).astype(bool))[:1]:
            raise InputError(
                f"Station {self.ids[row]} is fed by {self.fed_by[row]}, which is not in the inventory. "
                "Add that hub, or correct its id."
            )
        if ring := ring_of(hubs):
            names = " → ".join(self.ids[row] for row in [*ring, ring[0]])
            raise InputError(f"These hubs feed each other in a ring: {names}. Clear the hub of one of them.")


def ring_of(hub_rows: NDArray[np.intp]) -> list[int]:
    """The rows of some stations that feed each other in a ring, given each one's hub or -1. Empty if none do."""
    ancestors = np.append(hub_rows, -1)
    for _ in range(len(hub_rows).bit_length()):
        ancestors = ancestors[ancestors]
    if (ancestors < 0).all():
        return []
    ring = [int(ancestors[ancestors >= 0].min())]
    while hub_rows[ring[-1]] != ring[0]:
        ring.append(int(hub_rows[ring[-1]]))
    return ring
