"""Among sites that gain about the same, take the better place for a crew.

In order: clear of danger, in a car park, with height to spare on its links, and forgiving of a crew that parks off.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from recovery_core.geometry.shapes import Floats
from recovery_core.plan.backhaul import THIN_LINK_M
from recovery_core.plan.result import reaches
from recovery_core.planning.candidates.packing import PLACE_VALUE
from recovery_core.planning.candidates.picked import Picked
from recovery_core.planning.candidates.table import Rows
from recovery_core.siting.job import joined
from recovery_core.siting.pool import Pool, ranked
from recovery_core.siting.spots import EQUAL, better_spots, drawbacks

# For height to spare, a site gives up no more than this share of what it adds.
_EQUAL_FOR_LINKS = 0.003
# So many of the best sites with fewer drawbacks get true footprints, and so many equals are tried for parking.
_FINALISTS = 5
_MOST_EQUALS = 3
# What a site would lose from parking off counts this much against what it gains from parking on the spot.
_CAUTION = 0.25
# In radii, how far a trailer may go for a better place.
_REACH = 2.0

# Gives the value that each of some candidates would lose, in the place of a chosen one, if its crew parked off.
ParkingLosses = Callable[[Picked, int, Rows], Floats]


def preferred(
    quick: Pool,
    exact: Pool,
    chosen: Rows,
    *,
    parking: ParkingLosses | None = None,
    proven: Callable[[Rows], float] | None = None,
) -> Rows:
    """A choice with each new trailer at the best of its equals. A met target stays met, and a served place served.

    Args:
        quick: A pool in which many sites can be tried. It may be `exact`.
        exact: The pool of the choice.
        chosen: Its rows.
        parking: For a model in which parking off loses coverage.
        proven: As in `Aim`.
    """
    job = exact.job
    free = exact.new_among(chosen)
    if not len(free) or job.request.control.halted():
        return chosen
    _offer_better_spots(quick, exact, chosen)
    picked = exact.picked(chosen)
    firm = None
    if job.scenario.longest_link_m:
        firm = exact.picked(chosen, replace(exact.problem, links=exact.links(THIN_LINK_M)))

    def meets_target() -> bool:
        if job.aim.target is None:
            return False
        return reaches(proven(picked.seats()) if proven else picked.share(), job.aim.target)

    must_meet = meets_target()
    for done, (row, near) in enumerate(zip(free.tolist(), exact.nearby(free, _REACH), strict=True)):
        if job.request.control.halted():
            break
        job.request.control.report("Choosing between equal sites", done / len(free), None)
        best = _best_equal(exact, picked, firm, row, near, parking)
        if best == row:
            continue
        picked.replace(row, best)
        if must_meet and not meets_target():
            picked.replace(best, row)
        elif firm:
            firm.replace(row, best)
    return np.array(picked.rows, np.intp)


def _offer_better_spots(quick: Pool, exact: Pool, chosen: Rows) -> None:
    """Add to the exact pool the best few sites around each new trailer that have fewer drawbacks."""
    job = exact.job
    sites = exact.candidates[exact.new_among(chosen)]
    sites = sites[job.each(sites, drawbacks) > 0]
    if not len(sites):
        return
    offers = []
    for site in sites:
        xy = better_spots(job.fields[site["region"]].ground, site["xy"], _REACH * job.radii_m[site["kind"]] / 2)
        offers.append(job.trailers(site["region"], xy, site["kind"]))
    quick.add(joined(offers))
    picked = quick.picked(quick.add(exact.candidates[chosen]))
    pairs = zip(quick.rows(sites).tolist(), offers, strict=True)
    exact.add(joined([quick.candidates[ranked(picked, row, quick.rows(own))[0][:_FINALISTS]] for row, own in pairs]))


def _best_equal(
    pool: Pool, picked: Picked, firm: Picked | None, row: int, near: Rows, parking: ParkingLosses | None
) -> int:
    rows, worths = ranked(picked, row, near)
    if row not in rows:
        return row
    own = worths[rows == row][0]
    # What it adds, leaving aside the priority places, which are worth more than any mast.
    adds = max(own, 0) % (PLACE_VALUE * picked.packing.strongest)
    equal = worths >= own - EQUAL * adds
    rows, worths = rows[equal], worths[equal]
    against = pool.job.each(pool.candidates[rows], drawbacks)
    rows, worths = rows[against == against.min()], worths[against == against.min()]
    if firm and firm.faults().off_air:
        close = worths >= worths[0] - _EQUAL_FOR_LINKS * adds
        tight = np.array([_off_air_instead(firm, row, other) for other in rows[close].tolist()])
        rows, worths = rows[close][tight == tight.min()], worths[close][tight == tight.min()]
    elif firm:
        stays_firm = np.isfinite(firm.worths_instead(row, rows))
        if stays_firm.any():
            rows, worths = rows[stays_firm], worths[stays_firm]
    if parking and len(rows) > 1:
        rows = rows[:_MOST_EQUALS]
        worths = worths[:_MOST_EQUALS] - _CAUTION * parking(picked, row, rows)
    return int(rows[np.argmax(worths)])


def _off_air_instead(firm: Picked, row: int, other: int) -> int:
    firm.replace(row, other)
    count = len(firm.rows) - len(firm.on_air())
    firm.replace(other, row)
    return count
