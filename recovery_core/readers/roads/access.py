"""What OpenStreetMap's tags say about who may pass, and when. OSRM's and GraphHopper's profiles are the guide."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from recovery_core.readers.roads.measures import limit_of
from recovery_core.scenario.roads import LIGHT_RIG_WEIGHT_T

Tags = Mapping[str, str]

# For the towing vehicle, from the most particular to the most general: the first that says yes or no decides.
VEHICLE_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
_BARRED = frozenset(
    {"no", "private", "permit", "restricted", "agricultural", "forestry", "military", "emergency"}
    | {"psv", "bus", "minibus", "taxi", "share_taxi", "foot"}
)
_OPEN = frozenset(
    {"yes", "permissive", "designated", "official", "public", "destination", "delivery", "customers", "discouraged"}
)
# For each field of `RigLimits`, its measure and the keys that give it.
LIMIT_KEYS = {
    "height_m": ("length", ("maxheight", "maxheight:physical", "maxheight:legal")),
    "weight_t": ("weight", ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating")),
    "width_m": ("length", ("maxwidth", "maxwidth:physical")),
    "length_m": ("length", ("maxlength",)),
}
_LIMIT_NAMES = {key: field.split("_")[0] for field, (_, keys) in LIMIT_KEYS.items() for key in keys}
_HEAVY_WEIGHT_KEYS = ("maxweight:hgv", "maxweightrating:hgv")
# A light truck with a mast trailer is taken to be this wide and this long.
RIG_WIDTH_M = 2.2
RIG_LENGTH_M = 9.0
# A value and its condition, as in "no @ (Nov-May; Su)".
_CONDITIONAL = re.compile(r"([^;@]+)@\s*(?:\(([^)]*)\)|([^;]*))")
# Tags that warn of something, and the words for it.
HAZARDS = {
    "winter_road": "a winter road",
    "flood_prone": "liable to flood",
    "tidal": "under water at high tide",
    "4wd_only": "for four-wheel drive only",
}


class RigLimits(NamedTuple):
    """The largest vehicle that may pass. Each is infinite if there is no limit."""

    height_m: float = math.inf
    weight_t: float = math.inf
    width_m: float = math.inf
    length_m: float = math.inf

    def within(self, other: RigLimits) -> RigLimits:
        """The tighter of each."""
        return RigLimits(*map(min, self, other))

    @property
    def stop_any_rig(self) -> bool:
        """Whether they are too narrow or too short. Height and weight depend on the job's rig."""
        return self.width_m < RIG_WIDTH_M or self.length_m < RIG_LENGTH_M


def says_yes(tags: Tags, key: str) -> bool:
    """Whether a tag is there, and is anything but "no"."""
    return tags.get(key, "no") != "no"


def permission(tags: Tags, side: str = "") -> bool | None:
    """Whether the rig may pass; None if the tags do not say. `side` is ":forward" or ":backward", or empty for both."""
    if _verdict(tags, "trailer", side) is False:
        return False
    for key in VEHICLE_KEYS:
        if (verdict := _verdict(tags, key, side)) is not None:
            return verdict
    return None


def _verdict(tags: Tags, key: str, side: str) -> bool | None:
    text = tags.get(key + side) or tags.get(key)
    if not text:
        return None
    words = {word.strip() for word in text.lower().split(";")}
    if words & _OPEN:
        return True
    return False if words & _BARRED else None


def limits_of(tags: Tags, side: str = "") -> RigLimits:
    """The limits that some tags set. A ban on lorries is a limit of 3.5 t."""
    found = {}
    for field, (measure, keys) in LIMIT_KEYS.items():
        texts = [tags[key + end] for key in keys for end in ("", side) if key + end in tags]
        amounts = [limit_of(text, measure) for text in texts]
        found[field] = min((amount for amount in amounts if amount is not None), default=math.inf)
    lorry_t = min(limit_of(tags.get(key, ""), "weight") or math.inf for key in _HEAVY_WEIGHT_KEYS)
    if _verdict(tags, "hgv", side) is False:
        lorry_t = 0.0
    return RigLimits(**found).within(RigLimits(weight_t=max(lorry_t, LIGHT_RIG_WEIGHT_T)))


def restrictions_of(tags: Tags) -> tuple[str, ...]:
    """What may stop any rig at times, or cannot be judged from the tags, in words for a crew."""
    found = [words for key, words in HAZARDS.items() if says_yes(tags, key)]
    if says_yes(tags, "seasonal"):
        found.append("seasonal" if tags["seasonal"] == "yes" else f"seasonal ({tags['seasonal'].replace('_', ' ')})")
    if tags.get("winter_service") == "no" or tags.get("snowplowing") == "no":
        found.append("not cleared of snow")
    if tags.get("smoothness") in ("horrible", "very_horrible"):
        found.append("very rough")
    for key, text in tags.items():
        subject = key.removesuffix(":conditional")
        if subject != key:
            found += _conditions(subject.removesuffix(":forward").removesuffix(":backward"), text)
        elif key in _LIMIT_NAMES and limit_of(text, "weight" if _LIMIT_NAMES[key] == "weight" else "length") is None:
            found.append(f"a {_LIMIT_NAMES[key]} limit of unknown size ({text.replace('_', ' ')})")
    return tuple(dict.fromkeys(found))


def heavy_restrictions_of(tags: Tags) -> tuple[str, ...]:
    """Likewise, what bears only on a rig of over 3.5 t."""
    found = [f"for lorries, {words}" for words in _conditions("access", tags.get("hgv:conditional", ""))]
    if limit_of(tags.get("maxaxleload", ""), "weight") != math.inf:
        found.append(f"an axle load limit ({tags['maxaxleload']})")
    return tuple(found)


def _conditions(key: str, text: str) -> list[str]:
    """The words for each clause of a conditional tag that may stop the rig."""
    found = []
    for value, bracketed, bare in _CONDITIONAL.findall(text):
        rule = value.strip()
        when = (bracketed or bare).strip()
        if key in (*VEHICLE_KEYS, "trailer") and rule in _BARRED:
            found.append(f"closed at times ({when})")
        elif key == "oneway" and rule != "no":
            found.append(f"one-way at times ({when})")
        elif key in _LIMIT_NAMES and rule != "none":
            found.append(f"a {_LIMIT_NAMES[key]} limit of {rule} at times ({when})")
    return found
