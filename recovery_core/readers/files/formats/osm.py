"""OpenStreetMap XML, as the website and the Overpass API export it."""

from __future__ import annotations

from functools import partial
from xml.etree.ElementTree import Element

import shapely

from recovery_core.errors import InputError
from recovery_core.readers.files.formats.features import Features, Shape
from recovery_core.readers.files.table import FileTable, quoted

ELEMENTS = {"node", "way", "relation", "remark"}
_MASTS = {"mast", "tower", "antenna", "communications_tower"}
# A closed way with one of these keys is a loop, and not the ground inside it.
_LINEAR = {"highway", "railway", "barrier", "power"}
Position = tuple[str, str]


class Extract:
    """The elements of one file. Masts, other points, lines and areas make a layer each, so no shop is a station."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._nodes: dict[str, Position] = {}
        # Overpass may list a way before its nodes, so these wait until the end.
        self._later: list[Element] = []
        self._ways: dict[str, Element] = {}
        self._layers: dict[str, Features] = {}
        self._bare: list[Element] = []

    def add(self, element: Element) -> None:
        """Take an element that has just been parsed."""
        if element.tag == "remark" and "error" in (element.text or ""):
            raise InputError(f"{self.label} is cut short: the server said {quoted(element.text or '')}. Ask it again.")
        if element.get("action") == "delete" or element.get("visible") == "false":
            return
        if element.tag == "node":
            self._nodes[element.get("id", "")] = (element.get("lon", ""), element.get("lat", ""))
        if element.tag == "way":
            self._ways[element.get("id", "")] = element
        if element.find("tag") is not None:
            self._later.append(element)
        elif not self._later:
            self._bare.append(element)

    def tables(self) -> list[FileTable]:
        """A table for each layer that has anything."""
        untagged = [element for element in self._bare if element.tag == ("way" if self._ways else "node")]
        for element in self._later or untagged:
            tags = {tag.get("k", ""): tag.get("v", "") for tag in element.iter("tag")}
            if layer := self._layer_of(element, tags):
                features = self._layers.setdefault(layer, Features(self.label))
                build = {"lines": self._line, "areas": self._area}.get(layer, self._middle)
                features.add(partial(build, features=features), element, {"id": element.get("id"), **tags})
        if len(self._layers) > 1:
            for layer, features in self._layers.items():
                features.label = f"{self.label}, layer {quoted(layer)}"
        return [features.table(layer=layer, crs="EPSG:4326") for layer, features in self._layers.items()]

    def _layer_of(self, element: Element, tags: dict[str, str]) -> str:
        if element.tag == "relation":
            return "areas" if tags.get("type") in ("multipolygon", "boundary") else ""
        if tags.get("man_made") in _MASTS and tags.get("tower:type", "communication").startswith("communication"):
            return "masts"
        if element.tag == "node" or element.find("center") is not None:
            return "masts" if tags.get("communication:mobile_phone", "no") != "no" else "points"
        ends = [node.attrib for node in element.findall("nd")]
        closed = len(ends) > 3 and ends[0] == ends[-1]
        return "areas" if closed and (tags.get("area") == "yes" or not _LINEAR & tags.keys()) else "lines"

    def _path(self, way: Element) -> list[Position]:
        nodes = way.findall("nd") or self._ways[way.attrib["ref"]].findall("nd")
        return [
            (n.attrib["lon"], n.attrib["lat"]) if "lon" in n.attrib else self._nodes[n.attrib["ref"]] for n in nodes
        ]

    def _middle(self, element: Element, features: Features) -> Shape:
        place = element if element.tag == "node" else element.find("center")
        if place is None:
            return self._line(element, features).centroid
        return float(place.attrib["lon"]), float(place.attrib["lat"])

    def _line(self, way: Element, features: Features) -> shapely.Geometry:
        return features.line(self._path(way))

    def _area(self, element: Element, features: Features) -> Shape:
        if element.tag == "way":
            return features.polygon([self._path(element)])
        members = [
            m for m in element.iter("member") if m.get("type") == "way" and m.get("role") in ("outer", "inner", "")
        ]
        area = shapely.build_area(shapely.union_all([self._line(member, features) for member in members]))
        if area.is_empty:
            raise ValueError("its outline is not closed")
        return area
