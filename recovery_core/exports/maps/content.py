"""A plan in planes of its own, one for each far-apart region, ready to be drawn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from recovery_core.exports import style
from recovery_core.exports.layers import Feature, Look, layers_of, looks_of
from recovery_core.exports.maps import basemap
from recovery_core.exports.maps.basemap import MapShapes, Window
from recovery_core.geometry.projection import EARTH_RADIUS_M, Bounds, Plane, middle, unit_vectors
from recovery_core.geometry.shapes import Floats, Shapes
from recovery_core.plan import Plan
from recovery_core.scenario.positions import lonlat_of
from recovery_core.wording import sites
from recovery_core.wording.sites import Mast

# Places this far apart get maps of their own.
_APART_M = 400_000.0
# Wider than this, a plane's scale is off by over 2% at its edges.
_WIDEST_M = 3_500_000.0
# Beyond this, filling the land takes seconds, and its shoreline is drawn alone.
_WIDEST_LAND_M = 2_500_000.0


@dataclass(frozen=True, eq=False)
class MappedMast:
    """A trailer or repair, with its position and its route in the plane."""

    mast: Mast
    xy: Floats
    route: shapely.LineString | None


@dataclass(frozen=True, eq=False, kw_only=True)
class MapContent:
    """One region in its plane.

    Attributes:
        core: The bounds of the area and the masts.
        focus: The same, with room for the masts' footprints.
        extent: Wider bounds, within which everything is present.
        masts: In order of deployment.
        drawn: By look, in drawing order. A look with nothing to draw is left out.
        station_discs: Rows of x, y and radius of the working stations, if their footprints are circles.
    """

    plane: Plane
    core: Bounds
    focus: Bounds
    extent: Bounds
    background: str
    masts: list[MappedMast]
    drawn: dict[str, MapShapes]
    station_discs: Floats

    @property
    def roads(self) -> dict[str, MapShapes]:
        """The part of `drawn` that is roads."""
        return {look: roads for look, roads in self.drawn.items() if look.endswith("road")}


def clusters(points: Floats, apart: float) -> NDArray[np.intp]:
    """A label for each point. Points nearer than `apart` share one."""
    cells, cell_of = np.unique(np.floor(points / apart), axis=0, return_inverse=True)
    first, second = KDTree(cells).query_pairs(1, p=np.inf, output_type="ndarray").T
    touching = coo_array((np.ones(len(first)), (first, second)), shape=(len(cells), len(cells)))
    return connected_components(touching, directed=False)[1][cell_of.ravel()]


def inside(xy: Floats, bounds: Bounds, margin: Floats | float = 0) -> NDArray[np.bool_]:
    """Which points lie within a margin of the bounds."""
    slack = np.reshape(margin, (-1, 1))
    return ((xy + slack >= bounds[:2]) & (xy - slack <= bounds[2:])).all(axis=1)


def map_contents(plan: Plan) -> list[MapContent]:
    """The plan's regions, in the order of their first masts. Each trailer and repair is in exactly one."""
    masts = plan.masts
    subject = plan.gap if plan.area.is_empty else plan.area
    lonlat = np.vstack([lonlat_of(map(sites.site_of, masts)), shapely.get_coordinates(shapely.segmentize(subject, 1))])
    if not len(lonlat):
        lonlat = plan.scenario.stations.lonlat
    if not len(lonlat):
        return []
    features = [feature for layer in layers_of(plan) for feature in layer.features]
    return [
        _content(plan, lonlat[rows], [masts[row] for row in rows[rows < len(masts)]], features)
        for rows in sorted(_regions(lonlat), key=min)
    ]


def _regions(lonlat: Floats) -> list[NDArray[np.intp]]:
    """The rows of the positions in each region."""
    xyz = unit_vectors(lonlat) * EARTH_RADIUS_M
    labels = clusters(xyz, _APART_M)
    waiting = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    regions = []
    while waiting:
        rows = waiting.pop()
        spread = np.ptp(xyz[rows], axis=0)
        if spread.max() <= _WIDEST_M:
            regions.append(rows)
        else:
            along = xyz[rows, spread.argmax()]
            low = along < along.min() + spread.max() / 2
            waiting += [rows[low], rows[~low]]
    return regions


def _content(plan: Plan, lonlat: Floats, masts: list[Mast], features: list[Feature]) -> MapContent:
    scenario = plan.scenario
    plane = Plane(*middle(lonlat))
    xy = plane.xy(lonlat)
    margin_m = max((mast.radius_m for mast in masts), default=scenario.trailer_radius_m)
    focus = np.array([xy.min(axis=0) - margin_m, xy.max(axis=0) + margin_m])
    placed = [
        MappedMast(mast, place, shapely.transform(mast.route.line, plane.xy) if mast.route else None)
        for mast, place in zip(masts, xy, strict=False)
    ]
    routes = np.array([mast.route for mast in placed if mast.route], object)
    reached = np.vstack([focus, shapely.get_coordinates(routes)])
    centre = (reached.min(axis=0) + reached.max(axis=0)) / 2
    width = np.ptp(reached, axis=0).max()
    window = Window(plane, (*(centre - 1.1 * width), *(centre + 1.1 * width)))
    filled = 2.2 * width < _WIDEST_LAND_M
    looks = looks_of(plan)
    numbers = {0, *(mast.number for mast in masts)}
    ground = basemap.land(window, filled=filled) | {"allowed": window.zones(scenario.allowed)}
    drawn = (
        {look: MapShapes.unnamed(shapely.orient_polygons(shapes)) for look, shapes in ground.items()}
        | _drawn(window, [feature for feature in features if feature.mast in numbers], looks)
        | basemap.roads(window, scenario, np.append(routes, shapely.points(xy[: len(masts)])))
        | {"barrier": basemap.barriers(window, scenario), "town": basemap.towns(window, scenario)}
    )
    discs = np.empty((0, 3))
    if "up" in drawn and not plan.traits.ragged:
        radii_m = np.array([station.values["radius_m"] for station in drawn["up"].features])
        discs = np.column_stack(plane.circles(drawn["up"].xy, radii_m))
    return MapContent(
        plane=plane,
        core=(*xy.min(axis=0), *xy.max(axis=0)),
        focus=(*focus[0], *focus[1]),
        extent=window.extent,
        background=style.WATER if filled else style.LAND,
        masts=placed,
        drawn={look: drawn[look] for look in looks if look in drawn and len(drawn[look].shapes)},
        station_discs=discs,
    )


def _drawn(window: Window, features: list[Feature], looks: dict[str, Look]) -> dict[str, MapShapes]:
    by_look: dict[str, list[Feature]] = {}
    for feature in features:
        # The route to a site at its depot has no length.
        if looks[feature.look].sign or feature.shape.length:
            by_look.setdefault(feature.look, []).append(feature)
    drawn = {}
    for name, alike in by_look.items():
        look = looks[name]
        shapes = np.array([feature.shape for feature in alike], object)
        parts, owners = window.placed_with_owners(shapes if look.opacity else _edges(shapes))
        # A shape too thin for the plane has collapsed into a lesser one.
        dimension = 0 if look.sign else 1 + bool(look.opacity)
        order = np.argsort(owners, kind="stable")
        kept = order[shapely.get_dimensions(parts[order]) == dimension]
        owning = [alike[owner] for owner in owners[kept]]
        names = np.array([feature.label for feature in owning], object)
        drawn[name] = MapShapes(shapely.orient_polygons(parts[kept]), names, owning)
    return drawn


def _edges(shapes: Shapes) -> Shapes:
    """Lines as they are, and the boundaries of polygons less their cuts at the 180th meridian."""
    cuts = shapely.MultiLineString([[(lon, -90), (lon, 90)] for lon in (-180, 180)])
    solid = shapely.get_dimensions(shapes) == 2
    edges = shapes.copy()
    edges[solid] = shapely.difference(shapely.boundary(shapes[solid]), cuts)
    return edges
