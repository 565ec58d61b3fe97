"""What the page's script is given: the plan's words and shapes, as JSON."""

from __future__ import annotations

import base64
import io
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

from recovery_core.exports import style
from recovery_core.exports.layers import Feature, Look, looks_of
from recovery_core.exports.layers.looks import legend_entries
from recovery_core.exports.maps import basemap
from recovery_core.exports.maps.basemap import MapShapes
from recovery_core.exports.maps.content import MapContent, map_contents
from recovery_core.exports.maps.signs import OUTLINES
from recovery_core.exports.text import writable
from recovery_core.geometry.shapes import Shapes, parts_of
from recovery_core.plan import Plan
from recovery_core.plan.columns import FORMAT_VERSION
from recovery_core.wording import changes, figures, sites, summary
from recovery_core.wording.account import account
from recovery_core.wording.credits import data_credits

# Far inside any parking tolerance.
_DETAIL_M = 0.5
_SHADING_PIXELS = 1400
_MOST_ROAD_NAMES = 8000
# Where along a road its name may stand, as a marker may hide its middle.
_NAMED_AT = (0.5, 0.25, 0.75)


def page_data(plan: Plan, title: str, miles: bool) -> dict[str, Any]:
    """Coordinates are metres in each region's plane."""
    told = account(plan, miles=miles)
    return {
        "format_version": FORMAT_VERSION,
        "title": writable(title),
        "date": figures.timestamp(),
        "miles": miles,
        "model": plan.model,
        "radius_m": min((mast.radius_m for mast in plan.trailers), default=plan.scenario.trailer_radius_m),
        "standing": [changes.standing(plan), plan.draft or plan.out_of_date],
        "account": {name: getattr(told, name) for name in ("basis", "alerts", "headline", "tone", "lead", "cautions")},
        "caveat": told.caveat,
        "topics": summary.topics(plan, told, miles=miles),
        "grounds": summary.grounds(plan, told, miles=miles),
        "credits": data_credits(plan.scenario),
        "tones": {tone: colours._asdict() for tone, colours in style.TONES.items()},
        "looks": {name: asdict(look) for name, look in looks_of(plan).items()},
        "outlines": OUTLINES,
        "regions": [_region(plan, content, miles) for content in map_contents(plan)],
    }


def _region(plan: Plan, content: MapContent, miles: bool) -> dict[str, Any]:
    looks = looks_of(plan)
    present = [name for name in looks if name in content.drawn]
    usual = [looks[name] for name in present if looks[name].shown == "always"]
    optional = [
        name for name in looks if name in present or (name == "station_coverage" and content.station_discs.any())
    ]
    return {
        "focus": content.focus,
        "extent": content.extent,
        "background": content.background,
        "relief": _relief(plan, content),
        "layers": {name: _items(drawn, looks[name], miles) for name, drawn in content.drawn.items()},
        "station_discs": content.station_discs.round(1).tolist(),
        "legend": [(words, [*map(asdict, alike)]) for words, alike in legend_entries(usual).items()],
        "optional": [name for name in optional if looks[name].shown != "always"],
        "masts": [_mast(placed.mast, miles) for placed in content.masts],
        "road_names": _road_names(content),
    }


def _items(drawn: MapShapes, look: Look, miles: bool) -> list[dict[str, Any]]:
    """An item for each feature or point. The base map's lines and polygons make one item."""
    if not drawn.features:
        if not look.sign:
            return [{"lines": _lines(drawn.shapes)}]
        return [{"xy": xy, "label": name} for xy, name in zip(drawn.xy.round(1).tolist(), drawn.names, strict=True)]
    rows: dict[Feature, list[int]] = {}
    for row, feature in enumerate(drawn.features):
        rows.setdefault(feature, []).append(row)
    items = []
    for feature, own in rows.items():
        item = {
            "label": writable(feature.label),
            "mast": feature.mast,
            "card": feature.card and feature.card(miles=miles),
        }
        if look.sign:
            items.append(item | {"xy": drawn.xy[own[0]].round(1).tolist()})
        else:
            items.append(item | {"lines": _lines(drawn.shapes[own])})
    return items


def _lines(shapes: Shapes) -> list[list[float]]:
    """Each line, and each ring of each polygon, as x, y, x, y... Holes turn against their shells."""
    shapes = shapely.simplify(shapes, _DETAIL_M)
    solid = shapely.get_dimensions(shapes) == 2
    xy, line = shapely.get_coordinates(np.append(shapes[~solid], shapely.get_rings(shapes[solid])), return_index=True)
    return [part.ravel().tolist() for part in np.split(xy.round(1), np.flatnonzero(np.diff(line)) + 1) if len(part)]


def _mast(mast: sites.Mast, miles: bool) -> dict[str, Any]:
    words = [sites.position_facts(mast)[0][1], sites.place(mast, miles=miles), sites.status(mast)]
    return {"number": mast.number, "summary": " · ".join(filter(None, words))}


def _road_names(content: MapContent) -> list[list[Any]]:
    """Rows of x, y, name, slope in degrees and the length that the name may take, longest first."""
    pieces: dict[str, list[shapely.LineString]] = {}
    for roads in content.roads.values():
        for line, name in zip(roads.shapes, roads.names, strict=True):
            if name:
                pieces.setdefault(name, []).append(line)
    rows: list[list[Any]] = []
    for name, lines in pieces.items():
        for line in parts_of(shapely.line_merge(shapely.multilinestrings(lines))):
            for share in _NAMED_AT:
                along = line.length * share + min(40, line.length / 4) * np.array([-1, 0, 1])
                before, middle, after = shapely.get_coordinates(shapely.line_interpolate_point(line, along))
                slope = (np.degrees(np.arctan2(*(after - before)[::-1])) + 90) % 180 - 90
                room_m = 2 * min(share, 1 - share) * line.length
                rows.append([*middle.round(1).tolist(), writable(name), round(slope), round(room_m)])
    return sorted(rows, key=lambda row: -row[4])[:_MOST_ROAD_NAMES]


def _relief(plan: Plan, content: MapContent) -> dict[str, Any] | None:
    if plan.scenario.terrain is None:
        return None
    left, bottom, right, top = bounds = np.add(content.focus, plan.scenario.trailer_radius_m * np.array([-1, -1, 1, 1]))
    corners = np.array([(left, top), (right, top), (left, bottom)])
    image = basemap.relief(plan.scenario.terrain, content.plane, corners, _SHADING_PIXELS)
    if image is None:
        return None
    packed = io.BytesIO()
    image.save(packed, "JPEG", quality=80)
    return {"bounds": bounds.tolist(), "url": f"data:image/jpeg;base64,{base64.b64encode(packed.getvalue()).decode()}"}
