"""Seeded, invented jobs. `size` scales the ground, and so roughly the trailers; the radii stay as they are."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from recovery_core import Scenario, Stations, Zone
from recovery_core.geometry.projection import Plane

# Inland, in Kansas. Shapes below are in kilometres from here.
PLANE = Plane(-98.5, 38.5)
RADII = {"station_radius_m": 5000, "trailer_radius_m": 3000}
KM2_PER_STATION = 32


def storm(size=1.0, seed=0):
    """Open ground, on which six stations in ten are down."""
    rng = np.random.default_rng(seed)
    area = _blob(4000 * size, rng)
    xy = _masts(area, rng)
    return Scenario(stations=_inventory(xy, rng.random(len(xy)) > 0.6), area=_zones(area), **RADII)


def fire(size=1.0, seed=0):
    """Fires take out the stations in and near them, and bar trailers. Their middles are out of reach."""
    rng = np.random.default_rng(seed)
    area = _blob(1500 * size, rng)
    xy = _masts(area, rng)
    centres = _scatter(area, max(1, round(5 * size)), rng)
    burnt = [_blob(min(size * 4, 1) * rng.uniform(25, 130), rng, centre, ragged=0.35) for centre in centres]
    return Scenario(
        stations=_inventory(xy, rng.random(len(xy)) > 0.1),
        area=_zones(area),
        outages=_zones(*burnt, buffer_m=4000),
        forbidden=_zones(*burnt),
        **RADII,
    )


def roadside(size=1.0, seed=0):
    """Nine stations in ten are down, and trailers stand within 50 m of winding roads between villages."""
    rng = np.random.default_rng(seed)
    area = _blob(2300 * size, rng)
    xy = _masts(area, rng)
    roads = _roads(_scatter(area.buffer(2), max(5, round(area.area / 25)), rng), rng)
    return Scenario(
        stations=_inventory(xy, rng.random(len(xy)) > 0.9),
        area=_zones(area),
        allowed=_zones(roads, buffer_m=50),
        **RADII,
    )


def national(count=50_000, seed=0):
    """An inventory of the central United States with no area, and four outages over 500 km apart."""
    rng = np.random.default_rng(seed)
    xy = rng.uniform(-1, 1, (count, 2)) * (750, 550)
    outages = [_blob(1200, rng, centre) for centre in ((-600, 400), (550, 350), (-450, -400), (500, -350))]
    return Scenario(stations=_inventory(xy, np.ones(count, bool)), outages=_zones(*outages), **RADII)


JOBS = {"storm": storm, "fire": fire, "roadside": roadside}


def _blob(km2, rng, centre=(0, 0), ragged=0.18):
    """A polygon with bays and headlands at every scale, as a county or a fire has."""
    turns, waves = np.linspace(0, 2 * np.pi, 720, endpoint=False), np.arange(2, 90)
    ripples = np.cos(np.outer(turns, waves) + rng.uniform(0, 2 * np.pi, len(waves))) @ waves**-1.2
    xy = np.exp(2 * ragged * ripples)[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    return shapely.Polygon(centre + xy * np.sqrt(km2 / shapely.Polygon(xy).area))


def _scatter(shape, count, rng):
    xy = np.empty((0, 2))
    while len(xy) < count:
        more = rng.uniform(shape.bounds[:2], shape.bounds[2:], (2 * count, 2))
        xy = np.vstack([xy, more[shapely.contains_xy(shape, *more.T)]])
    return xy[:count]


def _masts(area, rng):
    """Stations in and around an area: a shaken lattice in the country, and a cluster in each town."""
    step, around = np.sqrt(KM2_PER_STATION), area.buffer(5)
    left, bottom, right, top = around.bounds
    xy = np.mgrid[left:right:step, bottom:top:step].reshape(2, -1).T
    xy = xy + rng.normal(0, step / 4, xy.shape)
    towns = np.repeat(_scatter(area, round(area.area / 600), rng), 5, axis=0)
    return np.vstack([xy[shapely.contains_xy(around, *xy.T)], towns + rng.normal(0, 1.5, towns.shape)])


def _roads(villages, rng):
    """The shortest network that joins the villages, and a third of the other short links between neighbours."""
    triangles = Delaunay(villages).simplices
    pairs = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    lengths = np.hypot(*(villages[pairs[:, 0]] - villages[pairs[:, 1]]).T)
    tree = minimum_spanning_tree(coo_array((lengths, pairs.T), shape=(len(villages),) * 2)).toarray()
    built = (tree[*pairs.T] > 0) | ((rng.random(len(pairs)) < 1 / 3) & (lengths < 12))
    along, bends = np.linspace(0, 1, 25), np.arange(1, 5)
    roads = []
    for start, end in villages[pairs[built]]:
        dx, dy = end - start
        sway = np.sin(np.pi * np.outer(along, bends)) @ (rng.normal(0, 0.08, len(bends)) / bends)
        roads.append(start + np.outer(along, (dx, dy)) + np.outer(sway, (-dy, dx)))
    return shapely.MultiLineString(roads)


def _lonlat(xy):
    return PLANE.lonlat(1000 * xy)


def _zones(*shapes, buffer_m=0.0):
    return tuple(Zone(shapely.transform(shape, _lonlat), buffer_m=buffer_m) for shape in shapes)


def _inventory(xy, up):
    ids = tuple(map(str, range(len(xy))))
    return Stations(ids, ids, _lonlat(xy), up, np.full(len(xy), np.nan))
