"""The map's own routes: its scripts, its layers and the offline base maps."""

from __future__ import annotations

import json
import math
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any

import shapely
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from dashboard.server import layers, settings
from dashboard.server.tiles import image_type
from recovery_core import exports
from recovery_core.geometry import shoreline

# The browser asks for a square of 2 by 2 cells, each 360 / 2**level degrees wide, around its view.
_DEEPEST_LEVEL = 10
# Wider squares take seconds to fill with land, so they get lines only.
_FILLED_FROM_LEVEL = 5
_PIXELS_ACROSS = 5000
_MAX_POINTS = 40_000
_JSON = "application/json"
_cutting = threading.Lock()


@lru_cache(maxsize=64)
def _outlines(level: int, column: int, row: int) -> bytes:
    cell = 360 / 2**level
    west = column * cell - 180
    south = row * cell - 90
    bounds = (west, max(south, -90), west + 2 * cell, min(south + 2 * cell, 90))
    lines = shoreline.outlines(bounds, max_points=_MAX_POINTS)
    content: dict[str, Any] = {kind: [line.round(5).tolist() for line in found] for kind, found in lines.items()}
    content["water"] = []
    if level >= _FILLED_FROM_LEVEL:
        water = shapely.box(*bounds).difference(shoreline.land(bounds))
        rings = shapely.get_rings(shapely.get_parts(water.simplify(2 * cell / _PIXELS_ACROSS, preserve_topology=False)))
        content["water"] = [shapely.get_coordinates(ring).round(5).tolist() for ring in rings]
    return json.dumps(content, separators=(",", ":")).encode()


def _send_outlines(request: Request) -> Response:
    level, column, row = (request.path_params[name] for name in ("level", "column", "row"))
    if level > _DEEPEST_LEVEL or column >= 2**level or row >= 2**level / 2:
        return Response(status_code=404)
    # One at a time, so that a square is cut once however many ask, and the page keeps its share of the processor.
    with _cutting:
        content = _outlines(level, column, row)
    return Response(content, media_type=_JSON, headers={"cache-control": "private, max-age=3600"})


def prepare_world() -> None:
    """Cut the outlines that a blank incident shows, which are the slowest."""
    with _cutting:
        _outlines(0, 0, 0)


async def _question(request: Request) -> dict[str, Any]:
    """What a request posts, or else the numbers of its query. Raises ValueError for anything else."""
    if request.method == "POST":
        return await request.json()
    numbers = {name: float(value) for name, value in request.query_params.items()}
    if not all(map(math.isfinite, numbers.values())):
        raise ValueError(numbers)
    return numbers


async def _send_layer(request: Request) -> Response:
    layer = layers.find(request.url.path)
    if layer is None:
        # A newer scene has replaced it, and the map is about to hear so.
        return Response(status_code=204)
    try:
        question = await _question(request)
    except ValueError:
        return Response(status_code=400)
    content = await run_in_threadpool(layer.content, question)
    return Response(content, media_type=image_type(content) or _JSON, headers={"cache-control": "no-store"})


def _send_tile(request: Request) -> Response:
    tiles = settings.current.tiles
    address = request.path_params
    tile = tiles.tile(address["z"], address["x"], address["y"]) if tiles else None
    kind = image_type(tile)
    return Response(tile, media_type=kind) if kind else Response(status_code=204)


ROUTES: list[BaseRoute] = [
    Mount("/map/static", StaticFiles(directory=Path(__file__).parents[1] / "map" / "static")),
    Mount("/map/leaflet", StaticFiles(directory=Path(exports.__file__).with_name("leaflet"))),
    Route("/map/layers/{token}", _send_layer, methods=["GET", "POST"]),
    Route("/map/outlines/{level:int}/{column:int}/{row:int}", _send_outlines),
    Route("/map/tiles/{z:int}/{x:int}/{y:int}", _send_tile),
]
