"""The path from a place to its best mast, and that of a link, in figures for a chart and in words."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from dashboard.text import on_screen
from recovery_core import Survey
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.plan import Link
from recovery_core.wording import backhaul, figures, sites

if TYPE_CHECKING:
    from recovery_core.coverage.terrain.profile import Profile


def profile_card(incident: Incident, survey: Survey, at: tuple[float, float], *, miles: bool) -> dict[str, Any] | None:
    """What the card of a place says about the signal there.

    Args:
        incident: The job, whose trailers and repairs count as masts.
        survey: Its survey.
        at: The place's longitude and latitude.
        miles: Give lengths in miles and feet.

    Returns:
        Whether it is `covered`, a `verdict`, and any `facts` and `path`; None with discs.
    """
    if survey.prediction is None:
        return None
    # It loads the compiled model, which a job without terrain never needs.
    from recovery_core.coverage.terrain.profile import best_profile

    try:
        profile = best_profile(survey.scenario, survey.station_up, incident.sites, incident.repairs, *at)
    except InputError as error:
        return {"covered": False, "verdict": on_screen(str(error), miles=miles)}
    if profile is None:
        return {"covered": False, "verdict": "No prediction: no working mast has a path to here over the terrain."}
    return {
        "covered": profile.covered,
        "verdict": _verdict(profile, survey.prediction.margin_db),
        "facts": _facts(profile, miles),
        "path": _path(profile),
    }


def _verdict(profile: Profile, firm_db: float) -> str:
    if not profile.in_range:
        return "Predicted uncovered: no mast is near enough."
    if profile.covered:
        spare = math.floor(profile.margin_db)
        amount = f"{spare} dB" if spare else "under 1 dB"
        return f"Predicted covered{', but marginal' if profile.margin_db < firm_db else ''}: {amount} to spare."
    cause = "A ridge is in the way." if profile.ridge else "No ridge is in the way."
    return f"Predicted uncovered: {math.ceil(-profile.margin_db)} dB short. {cause}"


def _mast_name(profile: Profile) -> str:
    return {"trailer": profile.id, "repair": f"Repair {profile.id}", "station": f"Station {profile.id}"}[profile.kind]


def _facts(profile: Profile, miles: bool) -> list[tuple[str, str]]:
    mast = ": ".join(filter(None, [_mast_name(profile), profile.name]))
    away = figures.distance(profile.distances_m[-1], miles=miles)
    facts = [("Best mast" if profile.in_range else "Nearest mast", f"{mast}, {away} away")]
    if ridge := profile.ridge:
        above = sites.height(math.ceil(ridge.above_m), miles=miles)
        from_mast = figures.distance(ridge.distance_m, miles=miles)
        facts.append(("Ridge", f"{above} above the line of sight, {from_mast} from the mast"))
    return facts


def _path(profile: Profile) -> dict[str, Any]:
    ridge = profile.ridge
    return {
        "mast": [profile.longitude, profile.latitude],
        "mastName": _mast_name(profile),
        "distances": profile.distances_m.round(1).tolist(),
        "heights": profile.ground_m.round(1).tolist(),
        "sight": profile.sight_m.round(1).tolist(),
        "ridge": ridge
        and {"at": [ridge.longitude, ridge.latitude], "distance": ridge.distance_m, "height": ridge.elevation_m},
    }


def link_path(link: Link, *, miles: bool) -> dict[str, Any]:
    """The section under a link, from the mast that is fed, for the same chart."""
    profile = link.profile
    columns = {
        "distances": profile.distances_m,
        "heights": profile.ground_m,
        "treetops": profile.treetops_m,
        "sight": profile.sight_m,
        "fresnel": profile.fresnel_m,
    }
    tightest = {
        "distance": float(profile.distances_m[profile.tightest]),
        "height": float(profile.treetops_m[profile.tightest]),
        "words": backhaul.spare(link, miles=miles),
        "clear": bool(link.spare_m >= 0),
    }
    ends = {"mastName": link.id, "farName": link.to_id, "tightest": tightest}
    return {name: values.round(1).tolist() for name, values in columns.items()} | ends
