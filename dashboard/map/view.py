"""Put the map on the page, through folium and streamlit-folium."""

from __future__ import annotations

import json
import time
from typing import Any

import folium
import streamlit as st
from branca.element import MacroElement
from jinja2 import Template
from streamlit_folium import st_folium

from dashboard.map.feed import MapFeed
from dashboard.state.session import Session

_SCRIPTS = ("/map/leaflet/leaflet.js", "/map/leaflet/draw/leaflet.draw.js")
_STYLES = ("/map/leaflet/leaflet.css", "/map/leaflet/draw/leaflet.draw.css", "/map/static/map.css")


class _Script(MacroElement):
    """A line of JavaScript. streamlit-folium reads the template itself, so there is nothing to render."""

    _template = Template("{% macro script(this, kwargs) %}{{ this.code }}{% endmacro %}")

    def __init__(self, code: str) -> None:
        super().__init__()
        self.code = code

    def render(self, **kwargs: Any) -> str:
        """Add nothing to folium's own page."""
        return ""


def _base_map() -> folium.Map:
    """The same on every run: any change would reload the map, and lose its view and a half-drawn shape."""
    base = folium.Map(location=(20, 0), zoom_start=2, tiles=None, zoom_control=False, font_size="13px")
    base.options.update(minZoom=2, maxZoom=19, zoomSnap=0.25)
    # folium would fetch its scripts, styles and an icon font from outside.
    base.glyphicons_css = ""
    base.default_js = [(url, url) for url in _SCRIPTS]
    base.default_css = [(url, url) for url in _STYLES]
    base.add_child(_Script('window.mapReady = import("/map/static/main.js").then((main) => main.start(map_div));'))
    return base


def show(session: Session) -> None:
    """Draw the map, and tell it what this run of the page has shown. It asks its feed for the rest."""
    if "feed" not in st.session_state:
        st.session_state["feed"] = MapFeed(session)
    feed = st.session_state["feed"]
    feed.complex = session.complex
    feed.calibration = session.calibration
    # The time makes each run's news differ, so that the map hears of it.
    run = {"feed": feed.service.url, "revision": session.revision, "received": feed.received, "at": time.time()}
    carrier = folium.FeatureGroup(control=False)
    carrier.add_child(_Script(f"window.mapReady.then((channel) => channel.hear({json.dumps(run)}));"))
    # Our scripts have the page run when they need it, so panning never does.
    st_folium(_base_map(), key="map", use_container_width=True, feature_group_to_add=carrier, returned_objects=[])
