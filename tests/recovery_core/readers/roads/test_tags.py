import math

import pytest

from recovery_core.readers.roads.measures import limit_of
from recovery_core.readers.roads.tags import obstacle_of, way_of


def way(**tags):
    return way_of({"highway": "primary"} | {key.replace("__", ":"): value for key, value in tags.items()})


@pytest.mark.parametrize(
    ("measure", "expected", "texts"),
    [
        ("length", 2.2, ["2.2", "2,2", "2.2m", "2,20 m", "2.2 Meters", "220 cm", "2200mm", "220", "~2.2", "3;2.2"]),
        ("length", 2.286, ["7'6\"", "7' 6\"", "7′6″", "7'6''", "7'-6\"", "7'6", "7 ft 6 in", "7.5 feet", "90 in"]),
        ("weight", 2.8, ["2.8", "2,8 t", "2.8T", "2.8 tonnes", "2800 kg", "2,800kg", "2800", "2,800 t", "2.8 t mgw"]),
        ("weight", 1.8144, ["4000 lbs", "4,000 lb", "4 000 pounds", "2 st", "2 short tons"]),
        ("speed", 32.1869, ["20 mph", "20mph"]),
        ("length", math.inf, ["none", "default", "unsigned", ""]),
        ("length", None, ["below_default", "3 t", "2 m 30", "low", "-1"]),
    ],
)
def test_a_limit_is_read_in_any_unit_or_spelling(measure, expected, texts):
    assert {text: limit_of(text, measure) for text in texts} == dict.fromkeys(texts, expected)


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "track"},
        {"highway": "construction"},
        {"construction": "yes"},
        {"proposed": "yes"},
        {"impassable": "yes"},
        {"status": "impassable"},
        {"smoothness": "impassable"},
        {"access": "no"},
        {"access": "psv"},
        {"access": "yes", "motor_vehicle": "agricultural; forestry"},
        {"access": "no", "motorcar": "unknown"},
        {"trailer": "no", "motorcar": "yes"},
        {"trailer": "yes", "motor_vehicle": "no"},
        {"service": "emergency_access"},
        {"oneway": "reversible"},
        {"oneway": "yes", "vehicle__forward": "no"},
        {"maxwidth": "7'"},
        {"maxwidth__physical": "2"},
        {"width": "1.5"},
        {"maxlength": "6"},
    ],
    ids=str,
)
def test_some_roads_are_not_for_any_trailer(tags):
    assert way(**tags) is None


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"access": "no", "motorcar": "yes", "maxheight": "default"}, {"parkable": True, "direction": 0}),
        ({"vehicle": "forestry;destination", "construction": "minor", "width": "2"}, {"restrictions": ()}),
        ({"highway": "motorway"}, {"parkable": False, "direction": 1}),
        ({"motorroad": "yes"}, {"parkable": False, "direction": 0}),
        ({"junction": "roundabout"}, {"parkable": False, "direction": 1}),
        ({"tunnel": "yes", "oneway": "-1"}, {"parkable": False, "direction": -1, "structure": "tunnel"}),
        ({"ford": "stream"}, {"parkable": False, "structure": "ford"}),
        ({"ice_road": "yes"}, {"parkable": False, "structure": "ice road"}),
        ({"oneway": "alternating", "oneway__bicycle": "yes"}, {"direction": 0}),
        ({"oneway__motor_vehicle": "yes"}, {"direction": 1}),
        ({"oneway": "yes", "oneway__motorcar": "no"}, {"direction": 0}),
        ({"motor_vehicle__forward": "no"}, {"direction": -1}),
        ({"name": "High\nStreet", "ref": "A1;A2"}, {"name": "High Street (A1/A2)"}),
        ({"maxspeed": "80", "surface": "gravel"}, {"limit_kmh": 30}),
        ({"smoothness": "horrible"}, {"limit_kmh": 10, "restrictions": ("very rough",)}),
        ({"maxspeed": "0"}, {"limit_kmh": pytest.approx(math.nan, nan_ok=True)}),
        ({"maxheight": "4", "maxheight__physical": "3.8", "hgv": "no"}, {"limits": (3.8, 3.5, math.inf, math.inf)}),
        ({"maxweightrating__hgv": "7.5", "maxlength": "12"}, {"limits": (math.inf, 7.5, math.inf, 12)}),
        (
            {"access__conditional": "no @ (Nov-May; Su); yes @ Jun"},
            {"restrictions": ("closed at times (Nov-May; Su)",)},
        ),
        ({"access__conditional": "destination @ (06:30-08:30)"}, {"restrictions": ()}),
        ({"maxweight__conditional": "3 @ Mar-Apr"}, {"restrictions": ("a weight limit of 3 at times (Mar-Apr)",)}),
        ({"seasonal": "dry_season"}, {"restrictions": ("seasonal (dry season)",)}),
        ({"maxheight": "below_default"}, {"restrictions": ("a height limit of unknown size (below default)",)}),
    ],
    ids=str,
)
def test_tags_say_how_a_road_is_driven(tags, expected):
    assert {key: getattr(way(**tags), key) for key in expected} == expected


@pytest.mark.parametrize(
    ("tags", "blocks"),
    [
        ({"barrier": "bollard"}, True),
        ({"barrier": "fence"}, True),
        ({"barrier": "chain"}, True),
        ({"barrier": "kerb", "kerb": "raised"}, True),
        ({"barrier": "bollard", "access": "psv"}, True),
        ({"barrier": "bollard", "trailer": "yes", "bicycle": "yes"}, True),
        ({"barrier": "gate", "locked": "yes"}, True),
        ({"barrier": "gate", "access": "private"}, True),
        ({"barrier": "gate", "maxwidth": "2"}, True),
        ({"motor_vehicle": "no"}, True),
        ({"barrier": "gate"}, False),
        ({"barrier": "cattle_grid"}, False),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, False),
        ({"amenity": "parking_entrance", "access": "private", "maxheight": "2"}, False),
    ],
    ids=str,
)
def test_a_barrier_stops_the_rig_unless_it_is_known_to_open(tags, blocks):
    assert obstacle_of(tags).blocks if blocks else obstacle_of(tags) is None
