"""The paper's damaged network in the unit square, and the judge of what trailers cover there."""

from functools import cache

import numpy as np
import shapely
from scipy.optimize import brentq

from recovery_core.geometry.shapes import INSCRIBED, discs, merge, multipolygon
from recovery_core.plan import Options
from recovery_core.planning.control import Control
from recovery_core.planning.discs import methods
from recovery_core.planning.discs.cover import DRAWN
from recovery_core.planning.discs.fleet import Run
from recovery_core.planning.discs.outline import outline
from recovery_core.planning.discs.task import Task, no_points

SQUARE = shapely.box(0, 0, 1, 1)
RADIUS = 0.25
SHARES = (0.2, 0.4, 0.6, 0.8)
# Overlays leave specks below this area where edges coincide.
SPECK = 1e-14


@cache
def mean_stations(share):
    """The intensity of the Poisson process in the square whose discs cover this share of it, on average."""
    # A point is uncovered when no station falls in the part of its own disc that lies in the square.
    points = (np.mgrid[:20, :20].reshape(2, -1).T + 0.5) / 40
    reach = shapely.area(shapely.intersection(discs(points, RADIUS), SQUARE))
    return brentq(lambda mean: 1 - np.exp(-mean * reach).mean() - share, 0, 1000)


class Damage:
    """The stations that survive, and the gap that they leave."""

    def __init__(self, stations):
        self.stations = stations
        self.gap = multipolygon(SQUARE.difference(merge(discs(stations, RADIUS))))

    @classmethod
    def random(cls, share, rng):
        return cls(rng.random((rng.poisson(mean_stations(share)), 2)))

    def missed(self, trailers):
        """The area that stays uncovered, by polygon overlay."""
        area = self.gap.difference(shapely.union_all(discs(trailers, RADIUS))).area if len(trailers) else self.gap.area
        return area if area > SPECK else 0.0

    def plans(self, names, rng, tolerance=0.0):
        """Each method's trailers, as the product plans them. The tolerance is a share of the radius."""
        if self.gap.is_empty:
            return dict.fromkeys(names, no_points())
        unit = RADIUS * (1 - tolerance) * INSCRIBED / DRAWN
        gap, square = shapely.transform([self.gap, SQUARE], lambda xy: xy / unit)
        task = Task(
            required=gap,
            gap=gap,
            allowed=square,
            standing=outline(square),
            area=square.area,
            stations=self.stations / unit,
            station_radii=np.full(len(self.stations), RADIUS / unit),
        )
        found = {}
        for name, own in zip(names, rng.spawn(len(names)), strict=True):
            search = Run(Options(method=name, effort="quick"), own, Control())
            found[name] = methods.full(task, search) * unit
        return found
