"""`solve`: from a scenario to a checked plan."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence

from recovery_core.assessment.searching import Earlier, search
from recovery_core.plan import Feed, Options, Plan, Progress, Site
from recovery_core.planning.control import Control
from recovery_core.scenario import Scenario
from recovery_core.scenario.validation import frozen_records
from recovery_core.surveying import Survey, prepared_of


def solve(
    scenario: Scenario | Survey,
    options: Options | None = None,
    *,
    keep: Sequence[Site] = (),
    keep_repairs: Sequence[int] = (),
    keep_feeds: Sequence[Feed] = (),
    afresh: bool = False,
    retired_ids: Sequence[str] = (),
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """Plan the fewest trailers that cover the required ground or meet a target, or the best use of too few.

    Args:
        scenario: The job, or a survey of it.
        options: How to plan; by default, `Options()`.
        keep: An earlier plan's sites. The locked ones stay, and the others move as little as they can. Each keeps
            its id and name.
        keep_repairs: That plan's repairs, as rows of the inventory. They stay if they can.
        keep_feeds: Their backhaul. Like that of the sites, it stays if it can.
        afresh: Let the unlocked trailers and the repairs of the earlier plan go wherever is best.
        retired_ids: Ids of trailers that are lost or withdrawn, which no new trailer may take.
        progress: Called now and then, perhaps from another thread.
        stop: Once this is set, the best valid plan so far is checked and returned.

    Returns:
        The plan, in order of deployment. After an earlier one, see its `changes` and its `afresh`.

    Raises:
        InputError: The job cannot be planned as it stands. The message gives the remedy.
    """
    sites = frozen_records(keep, Site, "The list of sites to keep")
    earlier = Earlier(sites, tuple(keep_repairs), afresh, tuple(retired_ids), tuple(keep_feeds))
    return solve_from(earlier, scenario, options or Options(), progress, stop)


def solve_from(
    earlier: Earlier,
    scenario: Scenario | Survey,
    options: Options,
    progress: Callable[[Progress], None] | None,
    stop: threading.Event | None,
) -> Plan:
    """As `solve`, for a caller that knows more of the earlier plan than its arguments can say."""
    control = Control(stop=stop or threading.Event(), listener=progress, fleet=options.max_trailers)
    if options.time_limit_s is not None:
        control.deadline = time.monotonic() + options.time_limit_s
    control.report("Measuring the gap", 0.0, None)
    return search(prepared_of(scenario), options, earlier, control)
