"""What an extract maps beside its roads: places, car parks, and facilities such as hospitals."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import shapely
from scipy.spatial import KDTree

from recovery_core.geometry.projection import EARTH_RADIUS_M, unit_vectors
from recovery_core.geometry.shapes import Floats, polygons_of
from recovery_core.readers.roads import access
from recovery_core.readers.roads.access import Tags, says_yes
from recovery_core.scenario import CarPark, Facility
from recovery_core.scenario.positions import lonlat_of

# The kinds of place that a driver can find, from the largest.
PLACE_KINDS = ("city", "town", "village", "suburb", "hamlet")
_CAR_PARK_TAGS = (("amenity", "parking"), ("highway", "rest_area"))
# A mast cannot be raised under a roof, and a lane is the road itself.
_UNFIT_PARKING = frozenset(
    {"underground", "multi-storey", "rooftop", "carports", "garage_boxes", "garage", "garages", "sheds"}
    | {"lane", "on_kerb", "half_on_kerb"}
)
# On its own, amenity=shelter is a roof at a bus stop or a picnic site.
_REFUGES = ("emergency", "evacuation", "cyclone", "hurricane", "tornado", "storm", "flood", "tsunami")
_FACILITY_KINDS = {
    ("amenity", "hospital"): "hospital",
    ("healthcare", "hospital"): "hospital",
    ("social_facility", "shelter"): "shelter",
    ("emergency:social_facility", "shelter"): "shelter",
    ("emergency:shelter", "yes"): "shelter",
    ("emergency", "shelter"): "shelter",
    ("emergency", "evacuation_centre"): "shelter",
    ("evacuation_center", "yes"): "shelter",
    ("amenity", "refugee_site"): "shelter",
    **{("shelter_type", kind): "shelter" for kind in _REFUGES},
    ("amenity", "fire_station"): "fire station",
    ("amenity", "police"): "police station",
}
LANDMARK_TAGS = (*_CAR_PARK_TAGS, *_FACILITY_KINDS)
# One facility is often mapped twice, as a point and as its grounds.
_SAME_FACILITY_M = 200.0


class Place(NamedTuple):
    """A town or a village. Its `rank` is that of its kind, from the largest."""

    rank: int
    name: str
    longitude: float
    latitude: float


def is_landmark(tags: Tags) -> bool:
    """Whether some tags may be those of a car park or a facility."""
    return any(pair in _FACILITY_KINDS or pair in _CAR_PARK_TAGS for pair in tags.items())


class Landmarks:
    """Gathers them as an extract is read."""

    def __init__(self) -> None:
        self.places: list[Place] = []
        self.car_parks: list[CarPark] = []
        self._facilities: list[Facility] = []

    def add(self, tags: Tags, outlines: Sequence[Floats]) -> None:
        """Take a node, a way or a relation, with the positions of each of its lines, if it is one that counts."""
        name = " ".join(tags.get("name", "").split())
        longitude, latitude = outlines[0][0].tolist()
        if tags.get("place") in PLACE_KINDS and name:
            self.places.append(Place(PLACE_KINDS.index(tags["place"]), tags["name"], longitude, latitude))
        if not is_landmark(tags) or says_yes(tags, "disused") or says_yes(tags, "abandoned"):
            return
        shape = _shape(outlines)
        kinds = [kind for (key, value), kind in _FACILITY_KINDS.items() if tags.get(key) == value]
        if kinds:
            middle = shape.point_on_surface()
            self._facilities.append(Facility(round(middle.x, 7), round(middle.y, 7), name, kinds[0]))
        elif _suits_a_trailer(tags):
            limits = access.limits_of(tags)
            self.car_parks.append(
                CarPark(shape, _car_park_name(name, tags), _known(limits.height_m), _known(limits.weight_t))
            )

    def facilities(self) -> tuple[Facility, ...]:
        """Each facility once and with a name, by kind and then by name."""
        found = sorted(self._facilities, key=lambda facility: (not facility.name, facility.name, facility.longitude))
        if not found:
            return ()
        vectors = unit_vectors(lonlat_of(found))
        repeats = {
            later
            for first, later in KDTree(vectors).query_pairs(_SAME_FACILITY_M / EARTH_RADIUS_M)
            if found[first].kind == found[later].kind and found[later].name in ("", found[first].name)
        }
        names = [facility.name or facility.kind.capitalize() for facility in found]
        if self.places:
            towns = KDTree(unit_vectors(lonlat_of(self.places)))
            for row, town in enumerate(towns.query(vectors)[1].tolist()):
                names[row] += "" if found[row].name else f" near {self.places[town].name}"
        kept = [
            Facility(facility.longitude, facility.latitude, names[row], facility.kind)
            for row, facility in enumerate(found)
            if row not in repeats
        ]
        order = list(_FACILITY_KINDS.values())
        return tuple(sorted(kept, key=lambda facility: (order.index(facility.kind), facility.name)))


def _shape(outlines: Sequence[Floats]) -> shapely.Geometry:
    """The ground that some lines enclose; or if they enclose none, a point among them."""
    lines = [shapely.LineString(outline) for outline in outlines if len(outline) > 1]
    if len(lines) == 1 and lines[0].is_ring:
        return shapely.Polygon(outlines[0])
    area = shapely.build_area(shapely.union_all(lines))
    if lines and len(polygons_of(area)):
        return area
    return shapely.Point(outlines[0][len(outlines[0]) // 2])


def _suits_a_trailer(tags: Tags) -> bool:
    roofed = says_yes(tags, "covered") or says_yes(tags, "building") or tags.get("location") == "underground"
    if roofed or tags.get("parking") in _UNFIT_PARKING:
        return False
    return access.permission(tags) is not False and not access.limits_of(tags).stop_any_rig


def _car_park_name(name: str, tags: Tags) -> str:
    is_lay_by = tags.get("highway") == "rest_area" or tags.get("parking") in ("layby", "street_side")
    kind = "lay-by" if is_lay_by else "car park"
    if not name:
        return f"Unnamed {kind}"
    return name if kind in name.lower() else f"{name} ({kind})"


def _known(limit: float) -> float | None:
    return None if limit == math.inf else limit
