"""The plan's points as GPX 1.1 waypoints, and its lines as tracks, for GPS receivers and phone maps."""

from __future__ import annotations

import math
from operator import itemgetter

import shapely

from recovery_core.exports.layers import KINDS, Feature, Kind, layers_of
from recovery_core.exports.tables import shapes_of, xml_fields
from recovery_core.exports.text import xml_text
from recovery_core.plan import Plan
from recovery_core.plan.columns import DECIMALS
from recovery_core.wording import summary

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx version="1.1" creator="Trailer Plan" xmlns="http://www.topografix.com/GPX/1/1" '
    'xmlns:plan="urn:trailer-plan:1">\n'
)


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """Only the kinds that a crew needs go in, so that a receiver never leads one anywhere else."""
    description = "\n".join(summary.lines(plan, miles=miles))
    waypoints = []
    tracks = []
    for layer in layers_of(plan, [name for name, kind in KINDS.items() if kind.gpx]):
        for feature, shape in zip(layer.features, shapes_of(layer), strict=True):
            if isinstance(shape, shapely.Point):
                waypoints.append((feature.mast or math.inf, _waypoint(layer.kind, feature, miles)))
            else:
                tracks.append(_track(layer.kind, feature, shape, miles))
    parts = [
        _OPENING,
        f"<metadata><name>{xml_text(title)}</name><desc>{xml_text(description)}</desc></metadata>\n",
        *(waypoint for _, waypoint in sorted(waypoints, key=itemgetter(0))),
        *tracks,
        "</gpx>\n",
    ]
    return "".join(parts).encode()


def _position(longitude: float, latitude: float) -> str:
    # The schema's longitudes stop short of 180.
    longitude = longitude if round(longitude, DECIMALS) < 180 else -180
    return f'lat="{latitude:z.{DECIMALS}f}" lon="{longitude:z.{DECIMALS}f}"'


def _extensions(fields: dict[str, str]) -> str:
    items = "".join(f"<plan:{name}>{xml_text(value)}</plan:{name}>" for name, value in fields.items())
    return f"<extensions>{items}</extensions>"


def _words(kind: Kind, feature: Feature, miles: bool) -> tuple[str, str]:
    """The elements of the name and of the description."""
    card = kind.card(feature, miles=miles)
    description = " ".join(f"{line.removesuffix('.')}." for line in card.lines())
    return f"<name>{xml_text(card.title)}</name>", f"<desc>{xml_text(description)}</desc>"


def _waypoint(kind: Kind, feature: Feature, miles: bool) -> str:
    name, description = _words(kind, feature, miles)
    fields = xml_fields(kind.record(feature))
    elevation = f"<ele>{fields['elevation_m']}</ele>" if fields.get("elevation_m") else ""
    # Receivers show a comment. As an extension, GDAL would take "1.2 km NE of Moruya" for the number 1.2.
    place = fields.pop("place", "")
    comment = f"<cmt>{xml_text(place)}</cmt>" if place else ""
    return (
        f"<wpt {_position(feature.shape.x, feature.shape.y)}>{elevation}{name}{comment}{description}"
        f"<sym>{kind.gpx}</sym><type>{kind.name}</type>{_extensions(fields)}</wpt>\n"
    )


def _track(kind: Kind, feature: Feature, lines: shapely.Geometry, miles: bool) -> str:
    name, description = _words(kind, feature, miles)
    fields = xml_fields(kind.record(feature))
    fields.pop("number", None)
    segments = ""
    for line in shapely.get_parts(lines):
        points = (f"<trkpt {_position(*point)}/>" for point in shapely.get_coordinates(line).tolist())
        segments += f"<trkseg>{''.join(points)}</trkseg>"
    about = f"<number>{feature.mast}</number><type>{kind.name}</type>{_extensions(fields)}"
    return f"<trk>{name}{description}{about}{segments}</trk>\n"
