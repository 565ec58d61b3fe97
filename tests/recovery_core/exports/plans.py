"""Real plans for the export tests, each made once."""

from dataclasses import replace
from functools import cache
from itertools import count

import numpy as np
import shapely

from recovery_core import Options, Scenario, Site, Stations, Zone, check, solve
from recovery_core.plan import Alternate, Change, Issue
from recovery_core.scenario import Gateway, PriorityPlace, TrailerType
from tests.hills import hilly, wall
from tests.roadmaps import town
from tests.scenarios import HERE, Place, disc

TYPED = ("<img src=x onerror=alert(1)>", "${1}", "{{ 7*7 }}", "[a](b)", "=1+1", "</script>]]> & $[name] {nb} @data@")
SCRIPTS = ("Москва", "Αθήνα", "محطة القاهرة", "ירושלים", "नई दिल्ली", "เชียงใหม่", "北京基站", "東京タワー", "서울")
NAMES = TYPED + SCRIPTS
QUICK = Options(effort="quick")


def stations(lonlat, *, up=False, names=()):
    size = len(lonlat)
    ids = tuple(f"{row:03d}" for row in range(size))
    positions = np.array(lonlat, dtype=float)
    return Stations(ids, tuple(names) or ("",) * size, positions, np.full(size, up), np.full(size, np.nan))


def around(*centres, up=False, area_m=3200, **zones):
    """A dead station at each centre, and an area about it that by default takes three trailers."""
    area = tuple(Zone(shapely.Point(centre), buffer_m=area_m) for centre in centres)
    inventory = stations(centres, up=up)
    return Scenario(stations=inventory, area=area, station_radius_m=area_m + 1000, trailer_radius_m=3000, **zones)


@cache
def named():
    """South and west of 0,0: every name on a trailer and a station; one trailer locked, and gaps left."""
    lonlat = [(-58.1 + 0.05 * (row % 5), -30.1 + 0.05 * (row // 5)) for row in range(len(NAMES))]
    scenario = Scenario(
        stations=stations(lonlat, names=NAMES),
        area=(Zone(shapely.box(-58.15, -30.15, -57.8, -29.95)),),
        forbidden=(Zone(shapely.box(-57.84, -30.15, -57.8, -30.1), name=TYPED[0]),),
        station_radius_m=4000,
        trailer_radius_m=2000,
    )
    sites = [
        Site(round(lon + 0.01, 7), round(lat, 7), name=name) for (lon, lat), name in zip(lonlat, NAMES, strict=True)
    ]
    sites[1] = replace(sites[1], locked=True)
    return check(scenario, sites)


@cache
def called(name):
    """One trailer, with a name."""
    [trailer] = _lone().trailers
    return replace(_lone(), trailers=(replace(trailer, site=replace(trailer.site, name=name)),))


@cache
def _lone():
    return check(around((-58.0, -30.0)), [Site(-58.0, -30.0)])


@cache
def at_the_depot():
    return check(town(), HERE.sites([(-5000, 0)]))


@cache
def faulty():
    """Trailer 1 is in a forbidden zone, 2 is 11 m from it, and 3 is at sea."""
    scenario = around((3.0, 51.25), area_m=5000, forbidden=(Zone(shapely.box(3.02, 51.22, 3.03, 51.23)),))
    return check(scenario, [Site(3.025, 51.225), Site(3.025, 51.2301), Site(2.97, 51.285)])


@cache
def driven(place=HERE):
    """Two types of trailer and a repair, sent from a depot. The bridge is closed, so T7 goes round by Hill Road.

    T2's route passes a forbidden zone. Since an earlier plan, T7 has moved, T2 is new and T4 is withdrawn.
    """
    scenario = town(
        place,
        down=((-1000, 2010), (4000, -4000)),
        marked_destroyed=frozenset({1}),
        station_radius_m=1500,
        tolerance_m=25,
        fleet=(TrailerType("large", 1, 1500), TrailerType("=small", 2, 800)),
        closures=place.zones(shapely.Point(-50, 0)),
        no_parking=place.zones(disc(200, -3500, 0)),
        forbidden=(disc(100, 160, -1500),),
        standoff_m=100,
        people=place.people(shapely.points([(4000, 100), (0, -2500), (-1000, 2500), (-4500, 4500)]), [900, 40, 300, 7]),
    )
    first, second = place.sites([(4000, 10), (10, -2500)])
    sites = [
        replace(first, id="T7", name="School", trailer_type="large"),
        replace(second, id="T2", trailer_type="=small"),
    ]
    changes = (
        Change(kind="moves", site=sites[0], moved_m=1234.0),
        Change(kind="new", site=sites[1]),
        Change(kind="withdrawn", site=replace(first, id="T4")),
    )
    return replace(check(scenario, sites, repairs=[0]), changes=changes)


FIJI = Place(179.99, -16.8)


@cache
def behind_a_ridge():
    """Over terrain: a working station and a trailer, both west of a ridge that hides the east from them."""
    return check(hilly(wall, up=((0, 1000),), trailer_height_m=12), HERE.sites([(100, -700)]))


@cache
def solved(name):
    scenarios = {
        "plain": lambda: around((8.0, 50.0)),
        "nothing to do": lambda: around((8.0, 50.0), up=True),
        "all forbidden": lambda: around((8.0, 50.0), forbidden=(Zone(shapely.Point(8, 50), buffer_m=9000),)),
        "meridian": lambda: around((179.99, -16.8)),
        "pole": lambda: around((40.0, -89.98)),
        "far apart": lambda: around((8.0, 50.0), (-100.0, 40.0), (145.0, -30.0)),
        "no area": lambda: replace(around((-4.5, 48.4)), area=()),
    }
    return solve(scenarios[name](), QUICK)


HARD = ("nothing to do", "all forbidden", "meridian", "pole", "far apart", "no area")


@cache
def linked():
    """A bit of everything, as issue 2 of an incident that has withdrawn T9.

    T1 links to station S0, which is due west, and relays to T2. T3 has the terminal and T4 is off air. S1 gets a
    generator. The clinic is served and the shelter is dark. T2 has two alternates, the first on Hill Road.
    """
    scenario = town(
        up=((-4500, 0),),
        down=((0, -2800),),
        station_radius_m=1000,
        link_range_m=3500,
        satellites=1,
        generators=1,
        people=HERE.people(shapely.points([(2000, 100), (0, -2500), (-4500, 4500)]), [900, 40, 7]),
        priorities=tuple(
            PriorityPlace(*HERE.lonlat(xy)[0], name)
            for xy, name in (((2000, 200), "Clinic"), ((-4000, 4000), "Shelter"))
        ),
        gateways=(Gateway(*HERE.lonlat((-4000, -4900))[0], "Exchange"),),
    )
    scenario = replace(scenario, stations=replace(scenario.stations, causes=("", "power")))
    given = ("link", "S0"), ("link", "T1"), ("satellite", ""), ("link", "S0")
    sites = [
        replace(site, id=f"T{number}", backhaul=backhaul, backhaul_from=feeder)
        for number, site, (backhaul, feeder) in zip(
            count(1), HERE.sites([(-1500, 5), (1800, 5), (4900, 5), (0, 1995)]), given, strict=False
        )
    ]
    plan = check(scenario, sites, repairs=[1])
    others = check(town(), HERE.sites([(2005, 400), (1400, 5)])).trailers
    alternates = tuple(
        Alternate(
            longitude=other.site.longitude,
            latitude=other.site.latitude,
            keeps=keeps,
            loses_people=lost,
            route=other.route,
        )
        for other, keeps, lost in zip(others, (0.9756, 0.5), (23, 470), strict=True)
    )
    return replace(
        plan,
        trailers=tuple(replace(each, alternates=alternates * (each.site.id == "T2")) for each in plan.trailers),
        changes=(Change(kind="withdrawn", site=replace(HERE.sites([(-3000, 5)])[0], id="T9")),),
        issue=Issue(number=2, time="2026-09-21T14:05+02:00"),
    )
