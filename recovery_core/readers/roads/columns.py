"""Puts the usual columns of a file of roads as OpenStreetMap's tags."""

from __future__ import annotations

import re

from recovery_core.readers.columns.names import fold
from recovery_core.readers.files.table import Table, distinct, listed, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.roads.tags import CLASSES

# For each tag, the headings that hold it, best first, in lower case and with only their letters and digits.
_HEADINGS = {
    "name": "name fullname roadname streetname stname street road name1 nom nombre nome naam strasse label",
    "ref": "ref roadnumber routenumber route numero",
    "highway": "highway fclass mtfcc roadclass class roadtype type function category",
    "oneway": "oneway isoneway sensunique einbahn trafdir direction sens",
    "bridge": "bridge isbridge",
    "tunnel": "tunnel istunnel",
    "maxspeed": "maxspeed",
    "surface": "surface",
    "access": "access",
    "junction": "junction",
}
# Other words for a class, and the feature codes of the US Census Bureau's TIGER files.
_CLASS_WORDS = {
    "motorway": "freeway interstate expressway autoroute autobahn",
    "primary": "highway arterial main major aroad s1100",
    "secondary": "subarterial broad s1200",
    "tertiary": "collector",
    "unclassified": "minor minorroad s1400 s1630 s1640",
    "residential": "local localroad street",
    "service": "alley driveway s1730 s1780",
    "path": "track trail footway footpath walkway steps cycleway bridleway pedestrian platform proposed construction "
    "ferry rail railway s1500 s1710 s1720 s1740 s1820 s1830",
}
_CLASS_OF = {word: name for name, words in _CLASS_WORDS.items() for word in words.split()}
_CLASS_OF |= {name.replace("_", ""): name for name in CLASSES}
_NO = frozenset({"", "no", "n", "false", "f", "0", "non", "nein", "none", "null"})
_YES = frozenset({"yes", "y", "true", "t", "1", "oui", "ja", "si"})
_DIRECTIONS = dict.fromkeys(_NO | {"b", "both", "twoway", "tw", "double sens", "reversible", "alternating"}, "no")
_DIRECTIONS |= dict.fromkeys(_YES | {"ft", "forward", "oneway", "sens direct"}, "yes")
_DIRECTIONS |= dict.fromkeys(("-1", "tf", "backward", "reverse", "sens inverse"), "-1")
# Geofabrik's shapefiles: both ways, only from the line's start, or only towards it.
_GEOFABRIK_DIRECTIONS = {"b": "no", "f": "yes", "t": "-1"}
# GDAL gathers the tags that have no column into one, as "key"=>"value" pairs.
_OTHER_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


def tags_of(table: Table, options: ReadOptions) -> tuple[list[dict[str, str]], list[str]]:
    """The tags of each row, and notices of which columns gave them and which values were not understood."""
    rows: list[dict[str, str]] = [{} for _ in range(len(table))]
    if "other_tags" in table.columns:
        rows = [dict(_OTHER_TAG.findall(cell)) for cell in table.columns["other_tags"].tolist()]
    columns = _columns(table, options)
    notices = []
    for tag, column in columns.items():
        values, codes = distinct(table.columns[column])
        meanings = _meanings(tag, column, values)
        if unknown := [value for value, meaning in zip(values, meanings, strict=True) if meaning is None]:
            taken = "two-way" if tag == "oneway" else "ordinary roads"
            notices.append(
                f"{table.label}: column {quoted(column)} holds {listed(map(quoted, unknown))}, which is not "
                f"understood. Those lines count as {taken}. Leave out any that a trailer cannot use."
            )
        for tags, code in zip(rows, codes.tolist(), strict=True):
            if meaning := meanings[code]:
                tags[tag] = meaning
    roles = {"name": "names", "highway": "classes", "oneway": "one-way roads"}
    if used := [f"{role} from {quoted(columns[tag])}" for tag, role in roles.items() if tag in columns]:
        notices.insert(0, f"{table.label}: took {listed(used)}.")
    return rows, notices


def _columns(table: Table, options: ReadOptions) -> dict[str, str]:
    """The column that holds each tag."""
    by_key = {_key(column): column for column, cells in table.columns.items() if (cells != "").any()}
    found = {}
    for tag, headings in _HEADINGS.items():
        for column in (by_key[key] for key in headings.split() if key in by_key):
            # A heading such as "type" or "direction" may mean anything, so some of its values must fit too.
            if _key(column) == tag or any(_meanings(tag, column, table.sample(column))):
                found[tag] = column
                break
    if (chosen := table.chosen("name", options)) is not None:
        found["name"] = chosen
    return {tag: column for tag, column in found.items() if column}


def _meanings(tag: str, column: str, values: list[str]) -> list[str | None]:
    """Each value of a column in OpenStreetMap's words; None if it is not understood."""
    folded = [fold(value) for value in values]
    if tag == "highway":
        return [_class_of(_key(value), tagged=_key(column) == "highway") for value in values]
    if tag == "oneway":
        if _key(column) == "direction" and {"s", "e", "w"} & set(folded):
            return [None] * len(values)
        words = _DIRECTIONS | _GEOFABRIK_DIRECTIONS if "b" in folded else _DIRECTIONS
        return [words.get(value) if value else "" for value in folded]
    if tag in ("bridge", "tunnel"):
        return ["no" if value in _NO else "yes" for value in folded]
    return list(values if tag in ("name", "ref") else folded)


def _class_of(key: str, *, tagged: bool) -> str | None:
    if not key:
        # Among OpenStreetMap's lines, one with no highway tag is a river, a railway or a border.
        return "path" if tagged else ""
    return _CLASS_OF.get("track" if key.startswith("trackgrade") else key)


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", fold(text))
