"""Finding a coordinate system by name, and seeing where it puts the file before accepting it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
import streamlit as st

from dashboard.intake.upload import Upload
from dashboard.state.session import current_session
from dashboard.text import plain
from recovery_core.errors import InputError
from recovery_core.exports import style
from recovery_core.geometry.places import describe
from recovery_core.geometry.projection import middle
from recovery_core.geometry.shoreline import land, outlines
from recovery_core.readers.files.table import FileTable
from recovery_core.readers.options import DoubtError, ReadOptions
from recovery_core.readers.position.catalogue import SystemMatch, rank_systems, sole_fit
from recovery_core.readers.position.crs import Points
from recovery_core.readers.position.locating import place_shapes, raw_positions

_WIDTH = 360
_HEIGHT = 220
_MOST_ROWS = 500
_MOST_DOTS = 500
_OUTLINE_POINTS = 4000
# Wide enough to show a coast or a border that the planner will know.
_LEAST_HEIGHT_DEGREES = 5.0


def system_control(upload: Upload) -> None:
    """A search box, its results, a map of where the chosen one puts the file, and a button that accepts it."""
    if upload.table is None:
        return
    query = st.text_input(
        "Coordinate system" if upload.topic == "crs" else "Another coordinate system",
        placeholder="Name, country or EPSG code",
        key=f"{upload.key}-system-query",
        type="search",
    ).strip()
    if not query:
        return
    try:
        table = upload.table.filtered(upload.options)
        sample = table.take(np.arange(0, len(table), max(1, len(table) // _MOST_ROWS)))
        if match := _chosen(upload, query, raw_positions(sample, upload.options)):
            _show_match(upload, match, sample, replace(upload.options, crs=match.code, force_crs=True))
    except InputError as error:
        st.warning(plain(error.problem if isinstance(error, DoubtError) else str(error)))


def _chosen(upload: Upload, query: str, xy: Points) -> SystemMatch | None:
    """List the matches by where they put the file. One is preselected only if no other that fits would differ."""
    stations = current_session().incident.scenario.stations
    matches = _ranked(query, xy.tobytes(), middle(stations.lonlat) if len(stations) else None)
    if not matches:
        st.caption("No system matches. Try fewer words, such as UTM 19N, Lambert-93 or 2154.")
        return None
    found = {match.code: match for match in matches}
    sole = sole_fit(matches)
    code = st.selectbox(
        "Matches, the likeliest first",
        found,
        index=matches.index(sole) if sole else None,
        format_func=lambda code: _label(found[code]),
        placeholder="Choose the one that puts the file where it belongs",
        key=f"{upload.key}-system-{hash(query)}",
    )
    return found[code] if code else None


@lru_cache(maxsize=16)
def _ranked(query: str, xy: bytes, near: tuple[float, float] | None) -> list[SystemMatch]:
    return rank_systems(query, np.frombuffer(xy).reshape(-1, 2), near)


def _label(match: SystemMatch) -> str:
    place = describe(np.array([match.lonlat]))[0] if match.fits else ""
    return f"{match.name} ({match.code}): {place or ('in its region' if match.fits else 'outside its region')}"


def _show_match(upload: Upload, match: SystemMatch, table: FileTable, options: ReadOptions) -> None:
    placed = place_shapes(table, options, "place")
    corners = shapely.get_coordinates(placed.shapes)
    lonlat = corners[:: max(1, len(corners) // _MOST_DOTS)]
    st.image(preview(lonlat), width="stretch")
    around = "{1:.2f}, {0:.2f}".format(*lonlat[len(lonlat) // 2])
    st.caption(plain(f"Around {around}. The system is meant for: {match.region[:150]}"))
    for notice in placed.notices:
        if notice.startswith(f"{table.label}: "):  # Those about single rows would list only the sample's.
            st.warning(plain(notice))
    accept = {"crs": match.code, "force_crs": True}
    st.button("Use this system", key=f"{upload.key}-system-use", type="primary", on_click=upload.choose, kwargs=accept)


def preview(lonlat: Points) -> str:
    """An SVG map of positions over shorelines and borders."""
    lonlat = lonlat.copy()
    lonlat[:, 0] = lonlat[0, 0] + (lonlat[:, 0] - lonlat[0, 0] + 180) % 360 - 180
    low = lonlat.min(axis=0)
    high = lonlat.max(axis=0)
    x, y = (low + high) / 2
    aspect = _WIDTH / _HEIGHT / max(math.cos(math.radians(y)), 0.3)
    height = min(90.0, max(_LEAST_HEIGHT_DEGREES, 1.5 * (high[1] - low[1]), 1.5 * (high[0] - low[0]) / aspect))
    width = min(360.0, height * aspect)
    scale = np.array([_WIDTH / width, -_HEIGHT / height])

    def path(lines: list[Points]) -> str:
        pixels = (((line - (x, y)) * scale + (_WIDTH / 2, _HEIGHT / 2)).round(1).tolist() for line in lines)
        return "".join("M" + " ".join(f"{across},{down}" for across, down in line) for line in pixels)

    shore, borders = _background(*np.round([x - width / 2, y - height / 2, x + width / 2, y + height / 2], 2).tolist())
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" height="{_HEIGHT}">'
        f'<rect width="100%" height="100%" fill="{style.WATER}"/>'
        f'<path d="{path(shore)}" fill="{style.LAND}" fill-rule="evenodd" stroke="{style.SHORE}" stroke-width="0.6"/>'
        f'<path d="{path(borders)}" fill="none" stroke="{style.BORDER}" stroke-width="0.8"/>'
        f'<path d="{path([np.array([dot, dot]) for dot in lonlat])}" stroke="{style.STATION_UP}" stroke-width="5" '
        'stroke-linecap="round"/></svg>'
    )


@lru_cache(maxsize=8)
def _background(west: float, south: float, east: float, north: float) -> tuple[list[Points], list[Points]]:
    bounds = (west, south, east, north)
    pixel = (north - south) / _HEIGHT
    shapes = shapely.simplify(shapely.get_parts(land(bounds)), pixel / 2, preserve_topology=False)
    shore = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shapes))]
    return shore, outlines(bounds, max_points=_OUTLINE_POINTS)["border"]
