"""The plan as KML 2.2, for Google Earth and ATAK. It links to nothing, not even an icon."""

from __future__ import annotations

import html
from collections.abc import Iterable

import shapely

from recovery_core.exports.layers import Layer, layers_of, looks_of
from recovery_core.exports.tables import shapes_of, xml_fields
from recovery_core.exports.text import xml_text
from recovery_core.plan import Plan
from recovery_core.plan.columns import DECIMALS, FORMAT_VERSION
from recovery_core.wording import summary

# Beyond a county's worth, working stations only bury the plan on a phone.
_MOST_STATIONS = 2000
# The stock balloon would render the name and the data as HTML.
_BALLOON = "<BalloonStyle><text>$[description]</text></BalloonStyle>"


def _colour(rgb: str, opacity: float = 1) -> str:
    """KML's order is alpha, blue, green, red."""
    return f"<color>{round(opacity * 255):02x}{(rgb[5:7] + rgb[3:5] + rgb[1:3]).lower()}</color>"


def _styles(plan: Plan) -> Iterable[str]:
    yield f'<Style id="summary">{_BALLOON}</Style>'
    for name, look in looks_of(plan).items():
        if look.sign:
            # Small markers, such as stations, are too many to label.
            drawn = f"<IconStyle>{_colour(look.colour)}<scale>{0.7 * look.width:.1f}</scale></IconStyle>"
            drawn += f"<LabelStyle><scale>{int(look.width > 1)}</scale></LabelStyle>"
        else:
            drawn = f"<LineStyle>{_colour(look.colour)}<width>{max(2, 10 * look.width):g}</width></LineStyle>"
            drawn += f"<PolyStyle>{_colour(look.colour, look.opacity)}</PolyStyle>"
        yield f'<Style id="{name}">{drawn}{_BALLOON}</Style>'


def _description(lines: Iterable[str]) -> str:
    """Viewers read a description as HTML and expand `$[...]` in it, so it is escaped twice."""
    markup = "<br/>".join(html.escape(line).replace("$", "&#36;") for line in lines)
    return f"<description>{xml_text(markup)}</description>"


def _data(fields: dict[str, str]) -> str:
    items = (f'<Data name="{name}"><value>{xml_text(value)}</value></Data>' for name, value in fields.items())
    return f"<ExtendedData>{''.join(items)}</ExtendedData>"


def _coordinates(shape: shapely.Geometry) -> str:
    pairs = (f"{lon:.{DECIMALS}f},{lat:.{DECIMALS}f}" for lon, lat in shapely.get_coordinates(shape).tolist())
    return f"<coordinates>{' '.join(pairs)}</coordinates>"


def _geometry(shape: shapely.Geometry) -> str:
    if isinstance(shape, shapely.Point):
        return f"<Point>{_coordinates(shape)}</Point>"
    if isinstance(shape, shapely.LineString):
        return f"<LineString><tessellate>1</tessellate>{_coordinates(shape)}</LineString>"
    if isinstance(shape, shapely.Polygon):
        rings = [("outer", shape.exterior), *(("inner", ring) for ring in shape.interiors)]
        boundaries = (
            f"<{side}BoundaryIs><LinearRing>{_coordinates(ring)}</LinearRing></{side}BoundaryIs>"
            for side, ring in rings
        )
        return f"<Polygon><tessellate>1</tessellate>{''.join(boundaries)}</Polygon>"
    parts = [_geometry(part) for part in shape.geoms]
    return parts[0] if len(parts) == 1 else f"<MultiGeometry>{''.join(parts)}</MultiGeometry>"


def _folder(layer: Layer, miles: bool) -> Iterable[str]:
    kind = layer.kind
    crowded = kind.name == "station" and len(layer.features) > _MOST_STATIONS
    note = f" (only those down, of {len(layer.features):,})" if crowded else ""
    yield f"<Folder><name>{kind.title}{note}</name>"
    for feature, shape in zip(layer.features, shapes_of(layer), strict=True):
        if crowded and feature.look == "up":
            continue
        card = kind.card(feature, miles=miles)
        yield (
            f"<Placemark><name>{xml_text(card.title)}</name>{_description([card.title, *card.lines()])}"
            f"<styleUrl>#{feature.look}</styleUrl>{_data(xml_fields(kind.record(feature)))}{_geometry(shape)}"
            "</Placemark>"
        )
    yield "</Folder>"


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """A folder a layer, trailers first."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        f"<name>{xml_text(title)}</name>",
        _description([title, *summary.lines(plan, miles=miles)]),
        "<styleUrl>#summary</styleUrl>",
        *_styles(plan),
        _data({"format_version": str(FORMAT_VERSION), "model": plan.model}),
        *(line for layer in layers_of(plan) for line in _folder(layer, miles)),
        "</Document></kml>\n",
    ]
    return "\n".join(lines).encode()
