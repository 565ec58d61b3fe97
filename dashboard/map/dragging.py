"""Where a dragged trailer would land, and whether it would have backhaul there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from recovery_core import Survey
from recovery_core.assessment.access import snapped
from recovery_core.assessment.air import OnAir
from recovery_core.coverage.masts import typed
from recovery_core.incident import Incident
from recovery_core.plan import Site
from recovery_core.surveying import prepared_of
from recovery_core.wording.figures import listed


def landing(survey: Survey | None, to: Sequence[float], snap_m: float) -> tuple[float, float]:
    """Where a trailer is dropped, or the nearest allowed ground if that is known and within `snap_m`."""
    longitude, latitude = map(float, to)
    if survey is None or not snap_m:
        return longitude, latitude
    return snapped(prepared_of(survey), longitude, latitude, float(snap_m)) or (longitude, latitude)


def backhaul_at(
    survey: Survey, incident: Incident, *, trailer: str, to: Sequence[float], snap: float
) -> dict[str, Any]:
    """What would come of dropping a trailer: some `words`, whether `all_well`, and the far end of any `link`."""

    def air_of(sites: Sequence[Site]) -> OnAir:
        return OnAir(prepared_of(survey), typed(incident.scenario, sites), incident.repairs, incident.feeds)

    longitude, latitude = landing(survey, to, snap)
    sites = list(incident.sites)
    row = [site.id for site in sites].index(trailer)
    sites[row] = replace(sites[row], longitude=longitude, latitude=latitude)
    air = air_of(sites)
    ids = air.ids(sites)
    way = air.ways.get(row)
    link = None
    if way is None:
        words = "No backhaul here"
    elif way.kind == "link":
        words = f"Link to {ids[way.source]}"
        link = air.everyone.lonlat[way.source].tolist()
    else:
        words = "Backhaul by satellite"
    if lost := [ids[other] for other in air_of(incident.sites).lit if other != row and other not in air.ways]:
        words += f". {listed(lost, most=4)} would go off air"
    return {"words": words, "all_well": way is not None and not lost, "link": link}
