"""An incident in which every field of every record is set."""

from dataclasses import fields, is_dataclass, replace

import numpy as np
import shapely

from recovery_core.incident import Incident
from recovery_core.incident.aside import Aside, Mark, ZoneNotices
from recovery_core.incident.record import FinishedRepair, Layout, MissingPart, SearchNotes
from recovery_core.plan import Feed, Issue, Options, Order, Shortage, Site
from recovery_core.scenario import (
    BarredLink,
    CarPark,
    Depot,
    Facility,
    Gateway,
    HeightGrid,
    MeasuredRadius,
    People,
    PriorityPlace,
    Roads,
    Scenario,
    SignalLog,
    Stations,
    Terrain,
    TrailerType,
    Zone,
)


def zone(name):
    return (Zone(shapely.box(8, 50, 8.1 + len(name) / 7, 50.2), name, 10.0 * len(name)),)


def full_incident():
    # Enough heights to be packed, and a few that are not known.
    heights = np.add.outer(np.arange(50) / 8, np.arange(41) * 3.0)
    heights[0, :3] = np.nan
    scenario = Scenario(
        stations=Stations(
            ("007", "b"),
            ('Hill "A" ñ 東', "=1+1"),
            np.array([[8.1, 50.1], [-179.123456789012, -16.5]]),
            np.array([True, False]),
            np.array([np.nan, 2500.0]),
            other_ids=("007B",),
            other_rows=(0,),
            height_m=np.array([42.5, np.nan]),
            destroyed=np.array([False, True]),
            operators=("North + South", ""),
            causes=("", "power + backhaul"),
            fed_by=("", "007"),
            hours_left=np.array([6.5, np.nan]),
        ),
        station_radius_m=5000,
        tolerance_m=50,
        area=zone("County"),
        outages=zone("Blackout"),
        forbidden=zone("Fire"),
        allowed=zone("Yards"),
        people=People(
            np.array([shapely.Point(8.2, 50.1), shapely.box(8, 50, 8.1, 50.1)]),
            np.array([12.5, 300]),
            names=("Wehen", ""),
        ),
        marked_up={1},
        marked_down={0},
        marked_destroyed={0},
        destroyed_zones=zone("Landslide"),
        terrain=Terrain((HeightGrid(heights_m=heights, west=8, north=50.5, step_lon=1 / 120, step_lat=0.01),), "a.tif"),
        station_height_m=35,
        trailer_height_m=12,
        frequency_mhz=1800,
        roads=Roads(
            lonlat=np.array([[8, 50], [8.1, 50.1], [8.2, 50.1]]),
            segments=np.array([[0, 1], [1, 2]]),
            way=np.array([0, 1]),
            names=("B 8", ""),
            classes=("primary", "residential"),
            one_way=np.array([False, True]),
            parkable=np.array([True, False]),
            structures=("", "bridge"),
            limit_kmh=np.array([70, np.nan]),
            max_height_m=np.array([np.nan, 3.8]),
            max_weight_t=np.array([np.nan, 12]),
            max_width_m=np.array([2.6, np.nan]),
            max_length_m=np.array([10, np.nan]),
            restrictions=("closed (Nov-May)", ""),
            heavy_restrictions=("", "closed (22:00-06:00)"),
            car_parks=(CarPark(shapely.box(8.1, 50.1, 8.101, 50.101), "Lay-by", 2.8, 7.5),),
            facilities=(Facility(8.26, 50.21, "Helios", "hospital"),),
            extent=np.array([[7.9, 49.9, 8.4, 50.3]]),
            place_names=("Idstein",),
            place_lonlat=np.array([[8.27, 50.22]]),
            name="hessen.osm.pbf",
        ),
        road_within_m=20,
        depots=(Depot(8, 50, "Yard"),),
        closures=zone("Old bridge"),
        no_parking=zone("Reserve"),
        standoff_m=100,
        max_slope_deg=12,
        car_parks=True,
        rig_height_m=3.2,
        rig_weight_t=7.5,
        fleet=(
            TrailerType("large", 2, 4000, 25),
            TrailerType("small", 5, 2000, rated_height_m=10, link_range_m=5000, satellite=True, capacity=700),
        ),
        rated_height_m=18,
        station_rated_height_m=28,
        rated_at_own_height=True,
        trailer_capacity=900,
        link_range_m=8000,
        satellites=2,
        gateways=(Gateway(8.3, 50.2, "Exchange", 14),),
        max_hops=2,
        tree_height_m=12,
        barred_links=(BarredLink(8.05, 50.02, 8.1, 50.1, "T3 to 007"),),
        given_terminals=("T3",),
        generators=1,
        ahead_h=12,
        priorities=(PriorityPlace(8.2, 50.15, "Clinic", "hospital"),),
        measured_radii=(MeasuredRadius(trailer_type="large", radius_m=4000, places=120, over_terrain=True),),
        error_db=7.5,
    )
    options = Options(
        method="greedy", effort="quick", max_trailers=4, time_limit_s=60, seed=3, target=0.95, repairs=1, alternates=2
    )
    order = Order(
        Site(8.06, 50.03, id="T1"), 12.5, 6.25, route_known=True, remedy="crew", alternates=(Order(Site(8.07, 50.03)),)
    )
    issue = Issue(
        retired_ids=("T2",), number=2, time="2026-09-21T14:05+02:00", draft=True, trailers=(order,), repairs=(order,)
    )
    incident = Incident(
        scenario=scenario,
        options=options,
        sites=(
            Site(
                8.05,
                50.02,
                True,
                "Crew 1",
                id="T3",
                trailer_type="large",
                height_m=21,
                backhaul="link",
                backhaul_from="007",
            ),
        ),
        repairs=(1,),
        feeds=(Feed("b", "link", "T3"),),
        name='Storm "Ada"',
        inventory_name="masts.csv",
        people_name="towns.csv",
        logs=(SignalLog(lonlat=[[8.1, 50.2]], level_dbm=[-91.5], heard=[3], silent=[1], name="drive.txt"),),
        usable_dbm=-97,
        notices=("Row 4 has no position.",),
        planned_with=replace(options, seed=4),
        earlier_sites=(Site(8.06, 50.03, True, "Crew 2", id="T1", trailer_type="small"),),
        retired_ids=("T2",),
        issued=issue,
        superseded=replace(issue, number=1),
        issues=2,
        linked={1},
        zone_notices=(ZoneNotices("forbidden", frozenset({7}), ("A ring was closed.",)),),
        aside=Aside(trailers=4, target=0.8, marks=(Mark(8.1, 50.1, "causes", "power"),), inventory_digest="ab"),
        missing=(MissingPart("closures", "a closure"),),
        finished=(FinishedRepair(0, "generator"),),
        searched=SearchNotes(
            layout="ab",
            stopped=True,
            shortfall="All in use.",
            short_of=(Shortage(thing="crew", people=12.0, km2=1.5),),
            priorities_cost=40.0,
            fresh=Layout((Site(8, 50, alternates=((8.1, 50.0),)),), (1,), (Feed("b", "satellite"),)),
        ),
    )
    return replace(incident, planned_for=incident.inputs_digest)


def leaves(value, path=()):
    """The path to each plain value in a record, with the record and the field that hold it."""
    for field in fields(value):
        child = getattr(value, field.name)
        if is_dataclass(child):
            yield from leaves(child, (*path, field.name))
        elif isinstance(child, tuple) and child and is_dataclass(child[0]):
            for index, item in enumerate(child):
                yield from leaves(item, (*path, field.name, index))
        else:
            yield (*path, field.name), value, field


def contents(record):
    """Every value of a record, with its array's type, in a form that `numpy.testing.assert_equal` can compare."""
    found = {path: getattr(owner, field.name) for path, owner, field in leaves(record)}
    return {path: (value, getattr(value, "dtype", None)) for path, value in found.items()}
