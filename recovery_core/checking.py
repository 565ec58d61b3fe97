"""`check`: what given sites and repairs would achieve."""

from __future__ import annotations

from collections.abc import Sequence

from recovery_core.assessment.plans import Proposal, assess, failed_rows, target_of
from recovery_core.coverage.masts import NO_MASTS, masts_of, typed
from recovery_core.plan import Complex, Feed, Options, Plan, Site
from recovery_core.plan.options import check_target
from recovery_core.scenario import Scenario
from recovery_core.scenario.validation import frozen_records
from recovery_core.surveying import Survey, prepared_of


def check(
    scenario: Scenario | Survey,
    sites: Sequence[Site],
    *,
    repairs: Sequence[int] = (),
    target: float | None = None,
    options: Options | None = None,
    feeds: Sequence[Feed] = (),
    relink: bool = False,
    alternates: int = 0,
) -> Plan:
    """Work out what trailers at these sites would cover, and whether they may stand there.

    Args:
        scenario: The job, or a survey of it.
        sites: In order of deployment. One that has no id is given one.
        repairs: Rows, from 0, of failed stations to bring back up. A station that works is left out.
        target: The share of the gap to restore, from 0 to 1. By default, the one that `options` imply; with no
            options, 0.9 over terrain and none with discs.
        options: Those that the sites were planned with, for the plan to record.
        feeds: The backhaul that the plan gives to its repairs, as a site gives its own. Where none is given, the
            best is found.
        relink: If a mast's given backhaul fails, look for another rather than call the mast off air.
        alternates: How many other sites to find for each trailer. By default, as many as `options` say.

    Returns:
        The plan that the sites make. See its `legal` and `complete`.

    Raises:
        InputError: The scenario cannot be surveyed, two sites have one id, or a site's type is not in the fleet.
    """
    check_target(target)
    prepared = prepared_of(scenario)
    target = target or target_of(prepared.scenario, options)
    sites = frozen_records(sites, Site, "The list of sites")
    proposal = Proposal(
        sites=sites,
        repairs=failed_rows(prepared, repairs),
        feeds=frozen_records(feeds, Feed, "The list of feeds"),
        relink=relink,
        target=target,
        options=options,
        alternates=alternates,
    )
    return assess(prepared, proposal)


def coverage_complex(plan: Plan, *, with_trailers: bool = True) -> Complex:
    """Build the complex behind a plan's β0 and β1.

    Args:
        plan: From `solve` or `check`.
        with_trailers: Whether to count its trailers and repairs, or the working stations alone.

    Returns:
        The masts, the pairs and triples whose footprints meet, and each hole with the metres that it lacks.
    """
    masts = NO_MASTS
    if with_trailers:
        sites = [trailer.site for trailer in plan.trailers if not trailer.off_air]
        stations = [repair.station for repair in plan.repairs if not repair.off_air]
        stations += [back.station for repair in plan.repairs for back in repair.brings_back]
        masts = masts_of(plan.scenario, typed(plan.scenario, sites), stations)
    return prepared_of(plan.scenario).model.complex(masts)
