"""Split a job into regions that cannot affect each other, so that each gets a plane of its own."""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from recovery_core.errors import InputError
from recovery_core.geometry.points import distances_m
from recovery_core.geometry.projection import EARTH_RADIUS_M, Plane, middle, unit_vectors
from recovery_core.geometry.shapes import Floats
from recovery_core.notices import Length, Phrase

# Across a plane this wide the scale varies by 0.03%, too little to cost a trailer.
REGION_M = 400_000.0
# Beyond this, the plane's circles stray from the ellipsoid's by more than 0.01% of their radius.
WIDEST_M = 2_500_000.0


def regions(lonlat: Floats, radii_m: Floats) -> list[NDArray[np.intp]]:
    """Group circles on the ground. Two that overlap always share a group, and so may two that are near."""
    if not len(lonlat):
        return []
    points = unit_vectors(lonlat) * EARTH_RADIUS_M
    if np.linalg.norm(np.ptp(points, axis=0)) <= REGION_M:
        return [np.arange(len(points))]
    # Circles that share a small cube become one ball, which keeps a city's pairs from growing as a square.
    side = float(np.median(radii_m))
    cubes, cube = np.unique(np.round(points / side), axis=0, return_inverse=True)
    centres = cubes * side
    radii = np.zeros(len(cubes))
    np.maximum.at(radii, cube, 1.01 * radii_m + np.linalg.norm(points - centres[cube], axis=1))
    near = KDTree(centres).query_ball_point(centres, 2 * radii)
    first = np.repeat(np.arange(len(near)), [len(found) for found in near])
    second = np.fromiter(itertools.chain.from_iterable(near), np.intp)
    touch = np.linalg.norm(centres[first] - centres[second], axis=1) <= radii[first] + radii[second]
    graph = coo_array((np.ones(touch.sum()), (first[touch], second[touch])), shape=(len(near), len(near)))
    cluster = connected_components(graph, directed=False)[1][cube]
    means = np.column_stack([np.bincount(cluster, axis) for axis in points.T]) / np.bincount(cluster)[:, None]
    region = np.unique(np.round(means / REGION_M), axis=0, return_inverse=True)[1][cluster]
    return [np.flatnonzero(region == label) for label in range(region.max() + 1)]


def plane_around(lonlat: Floats) -> Plane:
    """A plane centred on some positions, which must fit in one."""
    centre = middle(lonlat)
    farthest = distances_m(centre, lonlat).max()
    # The projection has a seam beyond the pole, which is under 2 cm wide only for a centre this near it.
    over_pole = abs(centre[1]) < 87 and (np.cos(np.radians(lonlat[:, 0] - centre[0])) < -0.99).any()
    if farthest > WIDEST_M or over_pole:
        problem = Phrase(
            "The ground to serve stretches {span} without a break, and one job can span {widest}, or {polar} across a "
            "pole. Give a smaller area around the outage.",
            span=Length(round(2 * farthest, -3)),
            widest=Length(2 * WIDEST_M),
            polar=Length(600_000),
        )
        raise InputError(problem)
    return Plane(*centre)
