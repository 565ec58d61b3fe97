"""What OpenStreetMap's tags say about towing a trailer along a road. A file of lines has its columns put as tags."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from recovery_core.readers.roads import access
from recovery_core.readers.roads.access import RigLimits, Tags, says_yes
from recovery_core.readers.roads.measures import limit_of
from recovery_core.scenario.roads import LIGHT_RIG_WEIGHT_T

_LINKED = ("motorway", "trunk", "primary", "secondary", "tertiary")
MAIN_CLASSES = frozenset({*_LINKED, *(f"{name}_link" for name in _LINKED)})
CLASSES = MAIN_CLASSES | {"unclassified", "residential", "living_street", "service", "road"}
_DIRECTIONS = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}
ONE_WAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
# A road whose own surface is narrower than OSRM's car is a path, whatever its class.
_LEAST_ROAD_WIDTH_M = 1.9
_UNSEALED = frozenset({"unpaved", "gravel", "fine_gravel", "compacted", "dirt", "earth", "ground", "grass", "sand"})
UNSEALED_KMH = 30.0
# As in OSRM's car profile.
_ROUGH_KMH = {"very_bad": 20.0, "horrible": 10.0, "very_horrible": 5.0, "mud": 10.0}
# Any other barrier stops a truck, unless its tags let one through.
_OPEN_BARRIERS = frozenset(
    {"no", "entrance", "arch", "sally_port", "cattle_grid", "toll_booth", "border_control", "checkpoint", "kerb"}
    | {"height_restrictor", "gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
)
# A node with none of these keys is no obstacle.
OBSTACLE_KEYS = (
    *("barrier", "ford", "impassable", "trailer", "hgv", *access.VEHICLE_KEYS),
    *(f"{key}:conditional" for key in access.VEHICLE_KEYS),
    *(key for _, keys in access.LIMIT_KEYS.values() for key in keys),
)
_LABEL_KEYS = ("name", "ref", "source", "note", "tiger", "old_name", "alt_name", "wikidata", "wikipedia")


class Way(NamedTuple):
    """One road's entries in the columns of `Roads`.

    Attributes:
        direction: 1 along its line, -1 against it, and 0 both ways.
        limits: For driving along its line, or the one way that it is driven.
        limits_back: For driving against its line, on a two-way road.
    """

    name: str
    road_class: str
    direction: int
    parkable: bool
    structure: str
    limit_kmh: float
    limits: RigLimits
    limits_back: RigLimits
    restrictions: tuple[str, ...]
    heavy_restrictions: tuple[str, ...]


class Obstacle(NamedTuple):
    """What one point of a road does to the rig. One that `blocks` stops every rig."""

    blocks: bool = False
    ford: bool = False
    limits: RigLimits = RigLimits()
    restrictions: tuple[str, ...] = ()

    def plus(self, other: Obstacle) -> Obstacle:
        """Both, at one point."""
        limits = self.limits.within(other.limits)
        restrictions = self.restrictions + other.restrictions
        return Obstacle(self.blocks or other.blocks, self.ford or other.ford, limits, restrictions)

    def on(self, way: Way) -> Way:
        """The stretch of a road at this point."""
        return way._replace(
            parkable=way.parkable and not self.ford,
            structure="ford" if self.ford else way.structure,
            limits=way.limits.within(self.limits),
            limits_back=way.limits_back.within(self.limits),
            restrictions=tuple(dict.fromkeys(way.restrictions + self.restrictions)),
        )


def way_of(tags: Tags) -> Way | None:
    """The road that some tags describe; None if no trailer may be towed on it. It need not have a class."""
    way = _unnamed_way(tuple(pair for pair in tags.items() if not pair[0].startswith(_LABEL_KEYS)))
    return way and way._replace(name=_name(tags))


@lru_cache(maxsize=8192)
def _unnamed_way(pairs: tuple[tuple[str, str], ...]) -> Way | None:
    """Cached, as most roads differ from many others only in name."""
    tags = dict(pairs)
    road_class = tags.get("highway", "")
    if (road_class and road_class not in CLASSES) or _is_unusable(tags):
        return None
    circle = tags.get("junction") in ("roundabout", "circular")
    implied = "yes" if circle or road_class == "motorway" else "no"
    one_way = next((tags[key] for key in ONE_WAY_KEYS if key in tags), implied)
    forward = _limits_towards(tags, 1, one_way)
    backward = _limits_towards(tags, -1, one_way)
    limits = forward or backward
    # A reversible road changes direction by the hour, so no route can count on it.
    if limits is None or one_way == "reversible":
        return None
    structure = _structure(tags)
    fast = road_class.startswith("motorway") or tags.get("motorroad") == "yes"
    return Way(
        name="",
        road_class=road_class,
        direction=(forward is not None) - (backward is not None),
        parkable=not (structure or fast or circle or tags.get("covered") == "yes"),
        structure=structure or ("roundabout" if circle else ""),
        limit_kmh=_limit_kmh(tags),
        limits=limits,
        limits_back=backward or limits,
        restrictions=access.restrictions_of(tags),
        heavy_restrictions=access.heavy_restrictions_of(tags),
    )


def obstacle_of(tags: Tags) -> Obstacle | None:
    """What a node's tags do to a rig on the road through it; None if nothing."""
    barrier = tags.get("barrier", "no")
    # The tags of a car park's entrance or of a footway's crossing are not about the road that passes it.
    if barrier == "no" and ("amenity" in tags or "entrance" in tags or tags.get("highway") == "crossing"):
        return None
    allowed = access.permission(tags)
    limits = access.limits_of(tags)
    fixed = barrier not in _OPEN_BARRIERS or (barrier == "kerb" and tags.get("kerb") == "raised")
    shut = allowed is False or tags.get("locked") == "yes" or tags.get("impassable") == "yes"
    restrictions = access.restrictions_of(tags)
    if barrier == "height_restrictor" and limits.height_m == math.inf:
        restrictions += ("a height bar of unknown height",)
    found = Obstacle(
        shut or (fixed and not allowed) or limits.stop_any_rig, says_yes(tags, "ford"), limits, restrictions
    )
    return None if found == Obstacle() else found


def _is_unusable(tags: Tags) -> bool:
    """Whether it is impassable, not yet built, no longer kept, or not a road to drive along."""
    if "impassable" in (tags.get("status"), tags.get("smoothness")) or says_yes(tags, "proposed"):
        return True
    if any(tags.get(key) == "yes" for key in ("impassable", "disused", "abandoned", "area")):
        return True
    if tags.get("construction", "no") not in ("no", "minor", "widening"):
        return True
    if tags.get("service") == "emergency_access" and not access.permission(tags):
        return True
    return (limit_of(tags.get("width", ""), "length") or math.inf) < _LEAST_ROAD_WIDTH_M


def _limits_towards(tags: Tags, direction: int, one_way: str) -> RigLimits | None:
    """The limits for driving along the line (1) or against it (-1); None if no rig may."""
    side = ":forward" if direction == 1 else ":backward"
    limits = access.limits_of(tags, side)
    against = -direction in (_DIRECTIONS.get(one_way), _DIRECTIONS.get(tags.get("oneway:trailer", "")))
    if against or limits.stop_any_rig or access.permission(tags, side) is False:
        return None
    if _DIRECTIONS.get(tags.get("oneway:hgv", "")) == -direction:
        return limits.within(RigLimits(weight_t=LIGHT_RIG_WEIGHT_T))
    return limits


def _structure(tags: Tags) -> str:
    for key in ("tunnel", "bridge", "ford"):
        if says_yes(tags, key):
            return key
    return "ice road" if says_yes(tags, "ice_road") or tags.get("surface") == "ice" else ""


def _limit_kmh(tags: Tags) -> float:
    surface = tags.get("surface", "")
    limit_kmh = min(
        limit_of(tags.get("maxspeed", ""), "speed") or math.inf,
        UNSEALED_KMH if surface in _UNSEALED else _ROUGH_KMH.get(surface, math.inf),
        _ROUGH_KMH.get(tags.get("smoothness", ""), math.inf),
    )
    return math.nan if limit_kmh == math.inf else limit_kmh


def _name(tags: Tags) -> str:
    name = tags.get("name", "")
    number = tags.get("ref", "").replace(";", "/")
    return " ".join((f"{name} ({number})" if name and number and number not in name else name or number).split())
