"""Each trailer's permanent id, and what a new plan changes for its crew."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from recovery_core.coverage.masts import positions
from recovery_core.errors import InputError
from recovery_core.geometry.projection import unit_vectors
from recovery_core.notices import Notice
from recovery_core.plan import Change, Site
from recovery_core.plan.orders import highest_id

# Longer than any chord of the unit sphere, so that a trailer with a name is never withdrawn before one without.
_NAMELESS = 4.0


def with_ids(sites: Sequence[Site], retired: Iterable[str] = ()) -> list[Site]:
    """The sites, each with an id. New ids count on from the highest in use, or among the `retired` ids.

    Raises:
        InputError: Two sites have one id.
    """
    for name, count in Counter(site.id for site in sites if site.id).items():
        if count > 1:
            raise InputError(f"{count} trailers have the id {name}. Give each its own, or leave a new one's id empty.")
    numbers = itertools.count(1 + highest_id([*(site.id for site in sites), *retired]))
    return [site if site.id else replace(site, id=f"T{next(numbers)}") for site in sites]


def carried_over(earlier: Sequence[Site], sites: Sequence[Site]) -> list[Site]:
    """Send the earlier trailers that have no site to the new sites of their type, over the least distance in all.

    Each new site that gets one takes its id and name. Every earlier site must have an id.
    """
    placed = {site.id for site in sites}
    found = list(sites)
    for kind in sorted({site.trailer_type for site in earlier}):
        spare = [site for site in earlier if site.id not in placed and site.trailer_type == kind]
        new = [row for row, site in enumerate(sites) if not site.id and site.trailer_type == kind]
        if not spare or not new:
            continue
        costs = cdist(unit_vectors(positions(spare)), unit_vectors(positions([sites[row] for row in new])))
        costs += np.array([0.0 if site.name else _NAMELESS for site in spare])[:, None]
        for old, index in zip(*linear_sum_assignment(costs), strict=True):
            found[new[index]] = replace(sites[new[index]], id=spare[old].id, name=spare[old].name)
    return found


def change_notices(found: Sequence[Change]) -> list[str]:
    """Say in short what became of the earlier plan's unlocked sites."""
    counts = Counter(change.kind for change in found if not change.site.locked)
    earlier = counts.total() - counts["new"]
    if not earlier:
        return []
    names = ", ".join(change.site.name for change in found if change.kind == "withdrawn" and change.site.name)
    text = (
        f"Of {earlier} earlier unlocked sites, {counts['stays']} stay, {counts['moves']} moved and "
        f"{counts['withdrawn']} are dropped{f' ({names})' if names else ''}. New sites: {counts['new']}."
    )
    return [Notice("sites_changed", "plan", text)]
