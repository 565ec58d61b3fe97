"""Who stays without service, by the names of their towns and villages."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from recovery_core.geometry.places import nearest_towns
from recovery_core.geometry.projection import unit_vectors
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import PlaceLeft
from recovery_core.scenario import People, Scenario

Rows = NDArray[np.intp]

# A layer of addresses may name every house, and nobody reads so far down a list.
MOST_PLACES = 200
# Two villages may have one name. Rows of one name are one place if they lie in touching squares of this many degrees.
_SQUARE = 0.05


def places_left(scenario: Scenario, lonlat: Floats, people: Floats, causes: NDArray[np.str_]) -> tuple[PlaceLeft, ...]:
    """Gather the people without service into named places.

    Args:
        scenario: The job, for its people's names and its roads' places.
        lonlat: Where they live.
        people: How many are at each position.
        causes: Why they have no service.

    Returns:
        The `MOST_PLACES` with the most such people, largest first.
    """
    if scenario.people is None or not len(lonlat):
        return ()
    names, place = _own_names(scenario.people, lonlat)
    own = len(names)
    if (unnamed := place < 0).any():
        towns, town = nearest_towns(lonlat[unnamed], scenario.roads)
        names = [*names, *towns]
        place[unnamed] = own + town
    totals = np.bincount(place, people, len(names))
    order = np.argsort(place, kind="stable")
    starts = np.searchsorted(place[order], np.arange(len(names) + 1))
    found = []
    for index in np.argsort(-totals, kind="stable")[: min(MOST_PLACES, np.count_nonzero(totals))].tolist():
        rows = order[starts[index] : starts[index + 1]]
        kinds, kind = np.unique(causes[rows], return_inverse=True)
        vectors = unit_vectors(lonlat[rows])
        longitude, latitude = lonlat[rows[np.argmax(vectors @ (people[rows] @ vectors))]].tolist()
        left = PlaceLeft(
            name=names[index],
            nearby=index >= own,
            longitude=longitude,
            latitude=latitude,
            people=float(totals[index]),
            cause=kinds[np.bincount(kind, people[rows]).argmax()].item(),
        )
        found.append(left)
    return tuple(found)


def _own_names(people: People, lonlat: Floats) -> tuple[list[str], Rows]:
    """The layer's named places, and for each position the index of its own, or -1 if it has no name."""
    place = np.full(len(lonlat), -1)
    if not people.names:
        return [], place
    names, place_of_row, tree = _named_places(people)
    point, row = tree.query_nearest(shapely.points(lonlat))
    # Where shapes overlap, as a village's point and its district do, the smallest comes last and so gives the name.
    order = np.argsort(-shapely.area(people.geometries[row]), kind="stable")
    place[point[order]] = place_of_row[row[order]]
    return names, place


@lru_cache(maxsize=2)
def _named_places(people: People) -> tuple[list[str], Rows, shapely.STRtree]:
    """The names of a layer's places, each row's place or -1, and a tree of the rows' shapes."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(people.names))}
    # Far apart, so that rows of different names never touch.
    name_axis = 10 * np.array([numbers[name] for name in people.names])
    corners = np.nan_to_num(shapely.bounds(people.geometries)[:, :2])
    squares, square = np.unique(np.column_stack([name_axis, corners // _SQUARE]), axis=0, return_inverse=True)
    pairs = KDTree(squares).query_pairs(1.5, output_type="ndarray")
    touching = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(squares), len(squares)))
    place = connected_components(touching, directed=False)[1][square.ravel()].astype(np.intp)
    names = [people.names[row] for row in np.unique(place, return_index=True)[1].tolist()]
    place[[not name for name in people.names]] = -1
    return names, place, shapely.STRtree(people.geometries)
