"""Small incidents, each drawn from a seed, that mix every option. They are a few kilometres across."""

from dataclasses import replace

import numpy as np
import shapely

from recovery_core import Incident, Options, Site, TrailerType
from recovery_core.readers.files.source import open_files
from recovery_core.readers.roads import read_roads
from recovery_core.scenario import Gateway, PriorityPlace, Terrain
from tests import hills
from tests.roadmaps import depot, osm, road
from tests.scenarios import PLACES, Place, blob, square

HALF_M = 1500
RADIUS_M = 800
AWKWARD_NAMES = ("Hill <b>&", "=1+1", "ñandú 東", 'O"Neil, A', "")
CAUSES = ("power", "backhaul", "damage", "power + backhaul", "")

OPTIONS = [
    "terrain",
    "max_slope_deg",
    "rated_height_m",
    "forbidden",
    "standoff_m",
    "no_parking",
    "allowed",
    "roads",
    "car_parks",
    "depots",
    "closures",
    "fleet",
    "people",
    "trailer_capacity",
    "priorities",
    "link_range_m",
    "satellites",
    "gateways",
    "generators",
    "ahead_h",
    "max_trailers",
    "target",
    "repairs",
    "alternates",
]


class Draw:
    """One seed's incident. Each method gives some fields of the scenario, or none."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.place = Place(*PLACES[seed % 4])
        self.over_terrain = seed % 2 == 1
        self.has_people = self.chance(0.6)
        # The paper's methods know only trailers, repairs and targets.
        self.method = self.one_of("greedy", "grid", "uniform", "ginibre") if self.chance(0.15) else "best"
        self.is_plain = self.method != "best"

    def chance(self, share):
        return bool(self.rng.random() < share)

    def one_of(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def spots(self, count):
        return self.rng.uniform(-HALF_M, HALF_M, (count, 2))

    def lonlats(self, count):
        return self.place.lonlat(self.spots(count)).tolist()

    def incident(self):
        fields = self.ground() | self.roads() | self.trailers() | self.people() | self.backhaul() | self.remedies()
        scenario = self.place.scenario(square(HALF_M), station_radius_m=RADIUS_M, trailer_radius_m=RADIUS_M)
        scenario = replace(scenario, stations=self.stations(), tolerance_m=self.one_of(0, 25), **fields)
        options = Options(
            method=self.method,
            effort="quick",
            seed=int(self.rng.integers(9)),
            max_trailers=self.one_of(None, 2, 4),
            target=self.one_of(None, None, 0.5, 0.8, 0.999),
            repairs=self.one_of(0, 1, 2),
            alternates=self.one_of(0, 2),
        )
        return Incident(scenario=scenario, options=options, sites=self.deployed(scenario), name=self.name())

    def name(self):
        return self.one_of(*AWKWARD_NAMES)

    def stations(self):
        stations = self.place.stations(up=self.spots(2), down=self.spots(4))
        columns = {"names": [self.name() for _ in range(6)], "destroyed": np.arange(6) == 5}
        if self.chance(0.5):
            columns["height_m"] = [self.one_of(np.nan, 20, 45) for _ in range(6)]
        if self.chance(0.7):
            columns["causes"] = ["", "", *(self.one_of(*CAUSES) for _ in range(4))]
            columns["fed_by"] = ["", "", "", self.one_of("", "S0", "S2"), self.one_of("", "S3"), ""]
            columns["hours_left"] = [np.nan, self.one_of(np.nan, 6), *[np.nan] * 4]
        return replace(stations, **columns)

    def ground(self):
        fields = {}
        if self.over_terrain:
            fields["terrain"] = Terrain((hills.grid(hills.rolling, self.place, half_m=4000),))
            fields["max_slope_deg"] = self.one_of(None, 15)
            fields["rated_height_m"] = self.one_of(None, 10)
        if self.chance(0.5):
            fields["forbidden"] = self.place.zones(blob(self.rng, 500, self.spots(1)[0] * 0.6))
            fields["standoff_m"] = self.one_of(0, 100)
        if self.chance(0.3):
            fields["no_parking"] = self.place.zones(blob(self.rng, 500, self.spots(1)[0]))
        if self.chance(0.25):
            fields["allowed"] = self.place.zones(*shapely.points(self.spots(30)), buffer_m=self.one_of(0, 40))
        return fields

    def roads(self):
        if not self.chance(0.5):
            return {}
        stops = (-1400, -500, 500, 1400)
        ways = [road(*((x, y) for x in stops), name=f"Street {y}") for y in stops]
        ways += [
            road(*((x, y) for y in stops), **self.one_of({}, {"oneway": "yes"}, {"maxheight": "3"})) for x in stops
        ]
        ways.append(road((-2500, -1400), (-1400, -1400)))
        ways.append(
            road((0, 510), (80, 510), (80, 560), (0, 560), (0, 510), highway="", amenity="parking", name="Hall")
        )
        source = open_files({"roads.osm": osm(ways, place=self.place).encode}, "roads.osm")
        fields = {"roads": read_roads(source).roads, "car_parks": self.chance(0.5)}
        if self.chance(0.8):
            fields["depots"] = (depot(-2500, -1400, self.name(), self.place),)
            fields["rig_height_m"] = self.one_of(2.5, 3.9)
            fields["closures"] = self.place.zones(*[shapely.Point(-900, 500)] * self.chance(0.5))
        return fields

    def trailers(self):
        if not self.chance(0.35):
            return {}
        large = TrailerType("large", 1, 1.3 * RADIUS_M, self.one_of(None, 25))
        return {"fleet": (large, TrailerType("small", self.one_of(2, 4), 0.8 * RADIUS_M))}

    def people(self):
        fields = {}
        if self.has_people:
            homes = [*shapely.points(self.spots(25)), blob(self.rng, 400, self.spots(1)[0])]
            fields["people"] = self.place.people(homes, self.rng.integers(1, 200, len(homes)))
            if not self.is_plain and self.chance(0.3):
                fields["trailer_capacity"] = 400
        if not self.is_plain and self.chance(0.3):
            fields["priorities"] = tuple(PriorityPlace(*at, f"Clinic {n}") for n, at in enumerate(self.lonlats(3)))
        return fields

    def backhaul(self):
        if self.is_plain or not self.chance(0.4):
            return {}
        return {
            "link_range_m": self.one_of(0, 1200, 3000),
            "satellites": self.one_of(0, 1, 2),
            "max_hops": self.one_of(1, 3),
            "gateways": tuple(Gateway(*at, "Exchange") for at in self.lonlats(self.one_of(0, 1))),
        }

    def remedies(self):
        if self.is_plain or not self.chance(0.4):
            return {}
        return {"generators": self.one_of(0, 1, 2), "ahead_h": self.one_of(None, 12)}

    def deployed(self, scenario):
        """Perhaps a trailer that parked wherever it liked, outside the forbidden zones."""
        longitude, latitude = (round(degrees, 7) for degrees in self.lonlats(1)[0])
        if scenario.forbidden or not self.chance(0.5):
            return ()
        kind = "small" if scenario.fleet else ""
        height_m = self.one_of(None, 22.5)
        return (Site(longitude, latitude, True, self.name(), id="T1", trailer_type=kind, height_m=height_m),)


def options_in(incident):
    """The names of the options that an incident uses."""
    scenario, options = incident.scenario, incident.options
    used = {name for name in OPTIONS if getattr(scenario, name, None) or getattr(options, name, None)}
    return used | {options.method != "best" and "paper", bool(incident.sites) and "deployed"} - {False}
