"""KML, GPX and other XML. Only the text given is read: entities are refused, and links are never followed."""

from __future__ import annotations

import html
import re
from dataclasses import replace
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from recovery_core.errors import InputError
from recovery_core.notices import Notice
from recovery_core.readers.files.formats import alerts, osm
from recovery_core.readers.files.formats.features import Features, Shape, collection
from recovery_core.readers.files.table import FileTable

FOLDER = "folder"
_WGS84 = "EPSG:4326"
_DEEPEST = 100
_BLOCK_LETTERS = 1 << 20
_FEATURES = {"kml": {"Placemark"}, "gpx": {"wpt", "rte", "trk"}, "osm": osm.ELEMENTS, "alert": set()}
_NOTED = {"Placemark", "wpt", "rte", "trk", "Style", "Folder", "NetworkLink", *osm.ELEMENTS}
_KML_SHAPES = {"Point", "MultiGeometry", "MultiTrack", "LineString", "Track", "LinearRing", "Polygon"}
_PLAIN_POSITION = re.compile(r"\s*([-\d.]+),([-\d.]+)(?:,[-\d.]+)?\s*")
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!#?\w+;)", re.DOTALL)
# ArcGIS writes a feature's attributes as a two-column HTML table in its description.
_DESCRIBED = re.compile(r"<t[dh][^<>]*>([^<>]{1,60})</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>", re.IGNORECASE)
_STRUCTURE = re.compile(r"[<&:=]")
_LABELLED = re.compile(r"^[ \t]{0,40}([^\W\d][\w ()/]{0,30})(?:: | = )(.*)$", re.MULTILINE)


def declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration names."""
    match = re.match(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)""", data)
    return match[1].decode() if match else None


def read_markup(text: str, label: str) -> list[FileTable]:
    """The tables of KML, GPX, OpenStreetMap XML or a CAP alert. KML folders become a column."""
    reader = _Reader(label)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.tree.data
    parser.EntityDeclHandler = reader.refuse_entity
    text = text.strip().rstrip("\x1a\x00")
    if "&" in text:
        # Scripts that write KML by hand forget to escape AT&T.
        text = _BARE_AMPERSAND.sub(lambda match: match[1] or "&amp;", text)
    try:
        for start in range(0, len(text), _BLOCK_LETTERS):
            parser.Parse(text[start : start + _BLOCK_LETTERS], False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(
            f"{label}, line {error.lineno}: this is not valid XML ({expat.ErrorString(error.code)}). "
            "Mend it there, or export the file again."
        ) from None
    return reader.finish()


class _Reader:
    """Takes each feature as its element closes and then drops it, so that the whole tree is never in memory."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.tree = TreeBuilder()
        self.features = Features(label)
        self.open: list[Element] = []
        self.format = ""
        self.links = 0
        self.extract = osm.Extract(label)

    def refuse_entity(self, *_: object) -> None:
        raise InputError(f"{self.label} declares XML entities, which are never read. Export it again without them.")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self.format:
            self.format = "kml" if tag in ("Document", "Folder", "Placemark") else tag.lower()
            if self.format not in _FEATURES:
                raise InputError(
                    f"{self.label} is a web page or XML, but not KML, GPX, OpenStreetMap or a CAP alert. "
                    "If it opens in a spreadsheet or a GIS, save it from there as .xlsx, CSV or GeoPackage."
                )
        if len(self.open) > _DEEPEST:
            raise InputError(f"{self.label} is nested too deeply to be KML or GPX. Export the file again.")
        self.open.append(self.tree.start(tag, attributes))

    def end(self, _: str) -> None:
        element = self.tree.end(self.open.pop().tag)
        if element.tag not in _NOTED:
            return
        self.links += element.tag == "NetworkLink"
        if element.tag in _FEATURES[self.format]:
            self._add(element)
        if self.open and element.tag != "NetworkLink":
            del self.open[-1][-1]

    def _add(self, element: Element) -> None:
        if self.format == "kml":
            self.features.add(self._kml_shape, element, self._kml_values(element))
        elif self.format == "osm":
            self.extract.add(element)
        else:
            self.features.add(self._gpx_shape, element, _gpx_values(element))

    def _kml_values(self, placemark: Element) -> dict[str, object]:
        values: dict[str, object] = {"name": placemark.findtext("name", "")}
        # A plan's description words its data for people, under headings that would pass for more columns.
        if placemark.find(".//Data[@name='format_version']") is None:
            values |= _described(placemark.findtext("description", ""))
        for data in placemark.iter("Data"):
            values[data.get("name", "")] = data.findtext("value", "")
        for data in placemark.iter("SimpleData"):
            values[data.get("name", "")] = data.text
        folders = [parent.findtext("name", "").strip() for parent in self.open if parent.tag == "Folder"]
        if folders:
            values.setdefault(FOLDER, " / ".join(folders))
        return values

    def _kml_shape(self, parent: Element) -> Shape:
        shapes: list[Shape] = []
        for element in parent:
            if element.tag not in _KML_SHAPES:
                continue
            if element.tag == "Point":
                if plain := _PLAIN_POSITION.fullmatch(element.findtext("coordinates", "")):
                    shapes.append((float(plain[1]), float(plain[2])))
                else:
                    shapes += [(float(x), float(y)) for x, y, *_ in _kml_positions(element)[:1]]
            elif element.tag in ("MultiGeometry", "MultiTrack"):
                shapes.append(self._kml_shape(element))
            elif element.tag == "LineString":
                shapes.append(self.features.line(_kml_positions(element)))
            elif element.tag == "Track":
                shapes.append(self.features.line([(step.text or "").split() for step in element.iter("coord")]))
            elif element.tag == "LinearRing":
                shapes.append(self.features.polygon([_kml_positions(element)]))
            elif element.tag == "Polygon":
                rings = element.findall("outerBoundaryIs/LinearRing") + element.findall("innerBoundaryIs/LinearRing")
                shapes.append(self.features.polygon([_kml_positions(ring) for ring in rings]))
        return collection(shapes)

    def _gpx_shape(self, element: Element) -> Shape:
        if element.tag == "wpt":
            return float(element.attrib["lon"]), float(element.attrib["lat"])
        paths = [
            [(point.attrib["lon"], point.attrib["lat"]) for point in part if point.tag in ("rtept", "trkpt")]
            for part in element.findall("trkseg") or [element]
        ]
        return collection([self.features.line(path) for path in paths if path])

    def finish(self) -> list[FileTable]:
        if self.format == "osm":
            return self.extract.tables()
        if self.format == "alert":
            return [alerts.alert_table(self.tree.close(), self.label)]
        table = self.features.table(crs=_WGS84, noun="placemark" if self.format == "kml" else "feature")
        if self.links and not len(table):
            raise InputError(
                f"{self.label} only links to other files, and links are never followed. "
                "Open it in Google Earth, and save the linked places themselves as KML."
            )
        notice = Notice("links_not_followed", "", f"{self.label} also links to other files. Links are never followed.")
        return [replace(table, notices=(notice,)) if self.links else table]


def _described(description: str) -> dict[str, str]:
    """The attributes in a description: the rows of its table, its lines such as "Status: down", or else its text."""
    if not description:
        return {}
    if not _STRUCTURE.search(description):
        return {"description": description}
    if not (pairs := _DESCRIBED.findall(description)):
        text = re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<(br|/p|/div|/li) ?/?>", "\n", description))
        pairs = _LABELLED.findall(text) or [("description", text)]
    return {html.unescape(key).strip(": "): html.unescape(cell) for key, cell in pairs}


def _kml_positions(element: Element) -> list[list[str]]:
    text = " ".join(element.findtext("coordinates", "").split()).replace(", ", ",").replace(" ,", ",")
    positions = [position.rstrip(",").split(",") for position in text.split()]
    if any(len(position) > 3 for position in positions):
        raise ValueError("decimal commas, or positions with no space between them")
    return positions


def _gpx_values(element: Element) -> dict[str, object]:
    leaves = [*element, *element.iterfind("extensions//*")]
    return {leaf.tag: leaf.text for leaf in leaves if not len(leaf) and leaf.text}
