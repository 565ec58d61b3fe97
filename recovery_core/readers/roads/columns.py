"""Puts the usual columns of a file of roads as OpenStreetMap's tags."""

from __future__ import annotations

import re

from recovery_core.notices import listed
from recovery_core.readers.columns.names import fold
from recovery_core.readers.files.table import FileTable, distinct, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.roads import access
from recovery_core.readers.roads.measures import UNITS, limit_of
from recovery_core.readers.roads.tags import CLASSES, OBSTACLE_KEYS, ONE_WAY_KEYS

_SIDED = (*access.VEHICLE_KEYS, "hgv", "maxheight", "maxweight")
# The tags that are read from a column of their own name, besides those of `_HEADINGS`. A "width" may be a pen's.
_TAGS = (
    *OBSTACLE_KEYS,
    *ONE_WAY_KEYS,
    *access.HAZARDS,
    *(f"{key}:{end}" for key in _SIDED for end in ("forward", "backward", "conditional")),
    *("oneway:hgv", "oneway:trailer", "oneway:conditional", "maxaxleload", "maxspeed", "locked", "kerb"),
    *("surface", "smoothness", "junction", "motorroad", "covered", "service", "status", "ice_road", "seasonal"),
    *("construction", "proposed", "disused", "abandoned", "winter_service", "amenity", "entrance"),
)
# For each tag, the headings that hold it, best first, in lower case and with only their letters and digits.
_HEADINGS = {tag: re.sub("[:_]", "", tag) for tag in _TAGS} | {
    "name": "name fullname roadname streetname stname street road name1 nom nombre nome naam strasse label",
    "ref": "ref roadnumber routenumber route numero",
    "highway": "highway fclass mtfcc roadclass class roadtype type function category",
    "oneway": "oneway isoneway sensunique einbahn trafdir direction sens",
    "bridge": "bridge isbridge",
    "tunnel": "tunnel istunnel",
    "maxheight": "maxheight heightlimit heightrestriction heightmax verticalclearance vertclear clearance headroom",
    "maxweight": "maxweight weightlimit weightrestriction weightmax loadlimit masslimit",
    "maxwidth": "maxwidth widthlimit widthrestriction widthmax",
    "maxlength": "maxlength lengthlimit lengthrestriction lengthmax",
    "status": "status roadstatus",
}
# A shapefile cuts its headings to this many characters.
_SHAPEFILE_HEADING = 10
_MEASURES = {key: measure for measure, keys in access.LIMIT_KEYS.values() for key in keys}
_MEASURES |= {"maxaxleload": "weight", "maxspeed": "speed"}
_FLAGS = frozenset(
    {"bridge", "tunnel", "ford", "ice_road", "seasonal", "impassable", "locked", "motorroad", "covered"}
    | {"construction", "proposed", "disused", "abandoned", *access.HAZARDS}
)
_ACCESS = frozenset({*access.VEHICLE_KEYS, "trailer", "hgv"})
# Other words for a class, and the feature codes of the US Census Bureau's TIGER files.
_CLASS_WORDS = {
    "motorway": "freeway interstate expressway autoroute autobahn s1100",
    "motorway_link": "ramp sliproad s1630",
    "primary": "highway arterial main major aroad",
    "secondary": "subarterial broad s1200",
    "tertiary": "collector",
    "unclassified": "minor minorroad s1400 s1640",
    "residential": "local localroad street",
    "service": "alley driveway s1730 s1780",
    "path": "track trail footway footpath walkway steps cycleway bridleway pedestrian platform proposed construction "
    "underconstruction planned abandoned ferry rail railway s1500 s1710 s1720 s1740 s1750 s1820 s1830",
}
_CLASS_OF = {word: name for name, words in _CLASS_WORDS.items() for word in words.split()}
_CLASS_OF |= {name.replace("_", ""): name for name in CLASSES}
# What programs write in a cell that has no value.
_BLANK = frozenset({"", "nan", "null", "<null>", "<na>", "n/a", "#n/a", "na", "none", "nil", "unknown", "-", "?"})
_NO = frozenset({"no", "n", "false", "f", "0", "0.0", "non", "nein"})
_YES = frozenset({"yes", "y", "true", "t", "1", "1.0", "oui", "ja", "si"})
_UNUSABLE = frozenset(
    {"impassable", "closed", "proposed", "planned", "construction", "under construction", "abandoned"}
)
_DIRECTIONS = dict.fromkeys(_NO | {"b", "both", "twoway", "tw", "double sens", "alternating"}, "no")
_DIRECTIONS["reversible"] = "reversible"
_DIRECTIONS |= dict.fromkeys(_YES | {"ft", "forward", "oneway", "sens direct"}, "yes")
_DIRECTIONS |= dict.fromkeys(("-1", "-1.0", "tf", "backward", "reverse", "sens inverse"), "-1")
# Geofabrik's shapefiles: both ways, only from the line's start, or only towards it.
_GEOFABRIK_DIRECTIONS = {"b": "no", "f": "yes", "t": "-1"}
# GDAL gathers the tags that have no column into one, as "key"=>"value" pairs.
_OTHER_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


def tags_of(table: FileTable, options: ReadOptions) -> tuple[list[dict[str, str]], list[str]]:
    """The tags of each row, and notices of which columns gave them and which values were not understood."""
    rows: list[dict[str, str]] = [{} for _ in range(len(table))]
    if "other_tags" in table.columns:
        rows = [_other_tags(cell) for cell in table.columns["other_tags"].tolist()]
    columns = _columns(table, options)
    notices = []
    for tag, column in columns.items():
        values, codes = distinct(table.columns[column])
        meanings = _meanings(tag, column, values)
        if unknown := [value for value, meaning in zip(values, meanings, strict=True) if meaning is None]:
            taken = "two-way" if tag in ONE_WAY_KEYS else "ordinary roads"
            notices.append(
                f"{table.label}: column {quoted(column)} holds {listed(map(quoted, unknown))}, which is not "
                f"understood. Those lines count as {taken}. Leave out any that a trailer cannot use."
            )
        for tags, code in zip(rows, codes.tolist(), strict=True):
            if meaning := meanings[code]:
                tags[tag] = meaning
    # Only OpenStreetMap draws each carriageway of a motorway the way that it is driven.
    if _key(columns.get("highway", "")) not in ("highway", "fclass"):
        for tags in rows:
            if tags.get("highway") == "motorway":
                tags.setdefault("oneway", "no")
    roles = {"name": "names", "highway": "classes", "oneway": "one-way roads"}
    roles |= {"maxheight": "height limits", "maxweight": "weight limits", "status": "closed roads"}
    if used := [f"{role} from {quoted(columns[tag])}" for tag, role in roles.items() if tag in columns]:
        notices.insert(0, f"{table.label}: took {listed(used)}.")
    return rows, notices


def _other_tags(cell: str) -> dict[str, str]:
    return {key: re.sub(r"\\(.)", r"\1", value) for key, value in _OTHER_TAG.findall(cell)}


def _columns(table: FileTable, options: ReadOptions) -> dict[str, str]:
    """The column that holds each tag."""
    filled = [column for column, cells in table.columns.items() if (cells != "").any()]
    found: dict[str, str] = {}
    for tag, headings in _HEADINGS.items():
        for column in (column for key in headings.split() for column in filled if _is_headed(column, key, tag)):
            # A heading such as "type" or "direction" may mean anything, so some of its values must fit too.
            is_sure = _key(column) == tag and tag != "status"
            if is_sure or any(_meanings(tag, column, distinct(table.columns[column])[0])):
                found[tag] = column
                break
    if (chosen := table.chosen("name", options)) is not None:
        found["name"] = chosen
    return {tag: column for tag, column in found.items() if column}


def _is_headed(column: str, key: str, tag: str) -> bool:
    """Whether a column has a heading: as it is, with a unit after it, or as a shapefile cuts it short."""
    if _key(column) == key + _key(_unit(column, tag)):
        return True
    # "maxheight_" could be any of several tags, and "motor_vehi" is surely the plainest.
    return ":" not in tag and len(column) == _SHAPEFILE_HEADING and _key(column) == _key(tag[:_SHAPEFILE_HEADING])


def _unit(column: str, tag: str) -> str:
    """The unit at the end of the heading of a limit, as in "max_height_ft"; empty if there is none."""
    words = re.findall("[a-z]+", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", column)))
    if tag in _MEASURES and len(words) > 1 and words[-1] in UNITS[_MEASURES[tag]]:
        return str(words[-1])
    return ""


def _meanings(tag: str, column: str, values: list[str]) -> list[str | None]:
    """Each value of a column in OpenStreetMap's words; None if it is not understood."""
    if tag in ("name", "ref") or tag.endswith(":conditional"):
        # Nan is a town, and may be a road.
        return ["" if value in ("nan", "NaN", "None", "NULL", "null", "<NA>") else value for value in values]
    folded = ["" if fold(value) in _BLANK else fold(value) for value in values]
    if tag == "highway":
        return [_class_of(_key(value), tagged=_key(column) == "highway") for value in folded]
    if tag in ONE_WAY_KEYS:
        if _key(column) == "direction" and {"s", "e", "w"} & set(folded):
            return [None] * len(values)
        words = _DIRECTIONS | _GEOFABRIK_DIRECTIONS if "b" in folded else _DIRECTIONS
        return [words.get(value) if value else "" for value in folded]
    return [_meaning(tag, value, _unit(column, tag)) if value else "" for value in folded]


def _meaning(tag: str, value: str, unit: str) -> str:
    if tag in _MEASURES:
        # Tables put 0 or a number below it where there is no limit.
        if value.startswith("-") or limit_of(value, _MEASURES[tag]) == 0:
            return ""
        return f"{value} {unit}" if unit and re.fullmatch("[0-9.,]+", value) else value
    if tag == "status":
        return "impassable" if value in _UNUSABLE else ""
    # Such a column may hold a year or a material, which must not take the road away.
    if tag in ("construction", "proposed") and value not in _YES | CLASSES:
        return ""
    if tag in _FLAGS and value.startswith("-9"):
        return ""
    if tag in _FLAGS | _ACCESS and value in _YES | _NO:
        return "yes" if value in _YES else "no"
    return value


def _class_of(key: str, *, tagged: bool) -> str | None:
    if not key:
        # Among OpenStreetMap's lines, one with no highway tag is a river, a railway or a border.
        return "path" if tagged else ""
    # A point of the file, such as a crossing, has tags too.
    if key == "crossing":
        return key
    return _CLASS_OF.get("track" if key.startswith("trackgrade") else key)


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", fold(text))
