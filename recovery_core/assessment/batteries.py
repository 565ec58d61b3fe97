"""What hangs on each mast that feeds others, and what the stations on battery will take with them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from recovery_core.assessment.air import OnAir
from recovery_core.assessment.room import SharedDeployment
from recovery_core.backhaul.chains import NOBODY, dependants
from recovery_core.coverage.masts import station_masts
from recovery_core.coverage.model import Gain, if_counted
from recovery_core.geometry.service_area import given_area
from recovery_core.geometry.stations import station_discs
from recovery_core.plan.backhaul import Feeder, Moment, Outlook, RunOut
from recovery_core.scenario import Scenario

_MOMENTS_H = (0.0, 12.0, 24.0)


def feeders(air: OnAir, ids: Sequence[str], gains: Mapping[int, Gain]) -> tuple[Feeder, ...]:
    """The masts that feed others, those with the most behind them first.

    Args:
        air: The plan's backhaul.
        ids: Of each of its rows.
        gains: What each row that is on air adds, in its turn.
    """
    found = []
    for source, rows in dependants(air.ways).items():
        adds = Gain.total(gains[row] for row in rows)
        first = _runs_out_with(air, source)
        found.append(
            Feeder(
                id=ids[source],
                kind=air.kind(source),
                feeds=tuple(ids[row] for row in gains if row in rows),
                adds_km2=adds.km2,
                adds_people=if_counted(air.scenario, adds.people),
                hours_left=None if first == NOBODY else float(air.scenario.stations.hours_left[first]),
            )
        )
    return tuple(sorted(found, key=lambda feeder: (-(feeder.adds_people or 0), -feeder.adds_km2, feeder.id)))


def outlook(air: OnAir, ids: Sequence[str]) -> Outlook | None:
    """What is without service as the batteries run out, with the plan's masts; None if no station is on battery.

    The masts are put on air from the last to run out to the first, so what each adds is what it will take with it.
    """
    scenario = air.scenario
    supply = air.prepared.supply
    # A station that the plan brings back lasts as the plan's mast does.
    mended = {air.stations[row] for row in air.lit if row in air.stations}
    failing = [row for row in np.flatnonzero(supply.failing).tolist() if row not in mended]
    firsts = [*(_runs_out_with(air, row) for row in air.lit), *supply.runs_out_with[failing].tolist()]
    if not supply.failing.any() and set(firsts) <= {NOBODY}:
        return None
    names = [*(ids[row] for row in air.lit), *(scenario.stations.ids[row] for row in failing)]
    groups: dict[int, list[int]] = {NOBODY: []}
    for mast, first in enumerate(firsts):
        groups.setdefault(first, []).append(mast)
    hours_left = np.append(scenario.stations.hours_left, math.inf)
    model = air.prepared.lasting_model()
    deployment = SharedDeployment(model, air.masts.take(air.lit).then(station_masts(scenario, failing)))
    gains = {}
    for first in sorted(groups, key=lambda row: (hours_left[row], row), reverse=True):
        added = []
        for mast in groups[first]:
            added.append(deployment.would_add(mast))
            deployment.deploy(mast)
        gains[first] = Gain.total(added)
    gap = Gain(model.situation.before.people_uncovered or 0.0, model.situation.before.uncovered_km2)
    moments = []
    for hours in _MOMENTS_H:
        served = Gain.total(gain for first, gain in gains.items() if not hours or hours_left[first] > hours)
        left = gap.less(served)
        moments.append(Moment(hours=hours, km2=left.km2, people=if_counted(scenario, left.people)))
    in_job = _in_job(scenario)
    stations = [
        RunOut(
            station=first,
            id=scenario.stations.ids[first],
            hours_left=float(hours_left[first]),
            takes=tuple(names[mast] for mast in groups[first] if names[mast] != scenario.stations.ids[first]),
            km2=gain.km2,
            people=if_counted(scenario, gain.people),
        )
        for first, gain in reversed(gains.items())
        if first != NOBODY and (in_job[first] or any(gain))
    ]
    return Outlook(moments=tuple(moments), stations=tuple(stations))


def _runs_out_with(air: OnAir, row: int) -> int:
    """The station whose battery is the first to take a row off air, by its row in the inventory; or nobody."""
    supply = air.prepared.supply
    station = air.stations.get(row, NOBODY)
    if row >= len(air.masts):
        return NOBODY if station == NOBODY else int(supply.runs_out_with[station])
    way = air.ways[row]
    hours_left = air.scenario.stations.hours_left
    found = []
    if way.source != NOBODY:
        found.append(_runs_out_with(air, way.source))
    if station != NOBODY and way.kind == "own" and supply.hub[station] != NOBODY:
        found.append(int(supply.runs_out_with[supply.hub[station]]))
    if station != NOBODY and np.isfinite(hours_left[station]) and "power" not in supply.cause(station):
        found.append(station)
    return min((first for first in found if first != NOBODY), key=lambda first: hours_left[first], default=NOBODY)


def _in_job(scenario: Scenario) -> NDArray[np.bool_]:
    """Which stations' radii reach the area."""
    found = np.full(len(scenario.stations), not scenario.area)
    for plane, area in given_area(scenario) if scenario.area else ():
        found[station_discs(scenario, plane, area)[0]] = True
    return found
