"""One search, from an earlier plan or from none: ask the siting, then assess what it chose."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from recovery_core.assessment import access, identity
from recovery_core.assessment.changes import orders_of, trailer_changes
from recovery_core.assessment.comparisons import with_comparisons
from recovery_core.assessment.plans import Proposal, assess, failed_rows, target_of
from recovery_core.assessment.prepared import Prepared
from recovery_core.coverage.masts import typed
from recovery_core.errors import InputError
from recovery_core.notices import Notice
from recovery_core.plan import Feed, Options, Order, Plan, Site
from recovery_core.planning.control import Control
from recovery_core.scenario import Scenario
from recovery_core.siting.request import Request

# Crews are not sent elsewhere for less than this share of the gap.
WORTH_MOVING = 0.005


@dataclass(frozen=True)
class Earlier:
    """The plan that a search starts from. With `afresh`, only its locked sites, ids and names carry over.

    Attributes:
        done: Repairs that are finished, and on air only while their link is. They carry over too.
    """

    sites: Sequence[Site] = ()
    repairs: Sequence[int] = ()
    afresh: bool = False
    retired_ids: Sequence[str] = ()
    feeds: Sequence[Feed] = ()
    done: Sequence[int] = ()


def search(prepared: Prepared, options: Options, earlier: Earlier, control: Control) -> Plan:
    """The best plan that keeps to an earlier one. If moving freely would do better, that plan is its `afresh`."""
    sites = identity.with_ids(typed(prepared.scenario, earlier.sites), earlier.retired_ids)
    earlier = replace(earlier, sites=sites, repairs=failed_rows(prepared, earlier.repairs))
    access.refuse_stranded(prepared)
    _refuse_overdrawn(prepared.scenario, options, [site for site in sites if site.locked])
    plan = _attempt(prepared, options, earlier, control, compares=True)
    if earlier.afresh or plan.stopped or (all(site.locked for site in sites) and not earlier.repairs):
        return plan
    # The quick effort is within a few per cent of the others, and keeps planning again from taking twice as long.
    aside = Control(stop=control.stop, deadline=control.deadline)
    control.report("Comparing with a fresh plan", 1.0, len(plan.trailers))
    fresh = _attempt(prepared, replace(options, effort="quick"), replace(earlier, afresh=True), aside)
    return replace(plan, afresh=fresh) if not fresh.stopped and _is_better(fresh, plan) else plan


def _attempt(
    prepared: Prepared, options: Options, earlier: Earlier, control: Control, *, compares: bool = False
) -> Plan:
    locked = tuple(site for site in earlier.sites if site.locked)
    unlocked = tuple(site for site in earlier.sites if not site.locked)
    target = target_of(prepared.scenario, options)
    # With none of something that is counted, the plan may still say what one would do.
    may_repair = options.repairs or prepared.scenario.generators is not None or prepared.scenario.counts_backhaul
    repairable = access.repairable(prepared) if may_repair else ()
    done = failed_rows(prepared, earlier.done)
    request = Request(
        options=replace(options, target=target),
        control=control,
        rng=np.random.default_rng(options.seed),
        supply=prepared.supply,
        compares=compares,
        locked=locked,
        earlier=() if earlier.afresh else unlocked,
        repairable=tuple(sorted({*repairable, *done})),
        done_repairs=done,
        earlier_repairs=() if earlier.afresh else tuple(row for row in earlier.repairs if row in repairable),
    )
    choice = prepared.siting.place(request)
    sites = [*locked, *identity.carried_over(unlocked, typed(prepared.scenario, choice.sites))]
    control.placed = 0
    control.report("Predicting the coverage" if prepared.scenario.terrain else "Proving the coverage", 1.0, len(sites))
    retired = (*earlier.retired_ids, *(site.id for site in unlocked))
    proposal = Proposal(
        sites=sites,
        repairs=choice.repairs,
        feeds=() if earlier.afresh else earlier.feeds,
        target=target,
        options=options,
        reorder=True,
        retired=retired,
    )
    plan = with_comparisons(prepared, assess(prepared, proposal), choice)
    changes = trailer_changes([*map(Order, earlier.sites)], orders_of(plan).trailers) if earlier.sites else ()
    return replace(
        plan,
        stopped=control.interrupted,
        shortfall=choice.shortfall if plan.target_met is False else "",
        changes=changes,
        notices=(*plan.notices, *identity.change_notices(changes), *_repair_notices(plan, earlier)),
    )


def _is_better(fresh: Plan, kept: Plan) -> bool:
    if fresh.complete and kept.complete:
        return len(fresh.trailers) < len(kept.trailers)
    return fresh.complete or (not kept.complete and fresh.share_restored > kept.share_restored + WORTH_MOVING)


def _repair_notices(plan: Plan, earlier: Earlier) -> list[str]:
    dropped = [plan.scenario.stations.ids[row] for row in earlier.repairs if row not in plan.repaired]
    if not dropped:
        return []
    remedy = "" if plan.options and plan.options.repairs else " To keep them, give the number of crews (--repairs)."
    text = f"These stations are no longer to be repaired: {', '.join(dropped)}.{remedy}"
    return [Notice("repairs_dropped", "repairs", text)]


def _refuse_overdrawn(scenario: Scenario, options: Options, locked: Sequence[Site]) -> None:
    remedy = "Raise the number of trailers, or unlock some."
    if options.max_trailers is not None and len(locked) > options.max_trailers:
        raise InputError(f"{len(locked)} trailers are locked, but the fleet has only {options.max_trailers}. {remedy}")
    used = Counter(site.trailer_type for site in locked)
    for kind in scenario.fleet:
        if used[kind.name] > kind.count:
            raise InputError(
                f"{used[kind.name]} trailers of type {kind.name} are locked, but the fleet has only {kind.count}. "
                f"{remedy}"
            )
