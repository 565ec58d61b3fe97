"""The colours of every map, from Okabe and Ito's palette for colour-blind readers.

Colour is never the only cue: down stations are crosses, trailers carry their ids, and zones have dashed edges.
"""

from __future__ import annotations

from typing import NamedTuple

STATION_UP = "#0072B2"
STATION_DOWN = "#D55E00"
STATION_DESTROYED = "#5C2400"
TRAILER = "#009E73"
TRAILER_LOCKED = "#1A1A1A"
TRAILER_ILLEGAL = "#D55E00"
GAP = "#E69F00"
UNCOVERED = "#E69F00"
OUT_OF_REACH = "#8A4B00"
FORBIDDEN_EDGE = "#A8256B"
OUTAGE = "#D55E00"
ALLOWED = "#6B6B6B"
AREA = "#1A1A1A"
PEOPLE = "#6B6B6B"
MARGINAL = "#F0E442"
MARGINAL_HATCH = "#A89B00"
CUT_OFF = "#4B5A6B"
NO_PARKING = "#5C5C5C"
CLOSURE = "#B2182B"
# All that the plan adds is green, and only forbidden zones are pink.
REPAIR = "#00704F"
OFF_AIR = "#767676"
PRIORITY_SERVED = "#0072B2"
PRIORITY_DARK = "#B2182B"
# The palette has no more hues, so this one is from Paul Tol's, which is made for the same readers.
ROUTE = "#332288"
DEPOT = ROUTE
LINK = "#1A1A1A"

LAND = "#F7F6F1"
WATER = "#CBE0F0"
SHORE = "#5B8DB0"
RIVER = "#56B4E9"
BORDER = "#9A9A9A"
ROAD = "#8C8478"
ROAD_CLOSED = CLOSURE
INK = "#1A1A1A"
MUTED = "#5C5C5C"
WHITE = "#FFFFFF"


class ToneColours(NamedTuple):
    """A colour that is dark enough for text, and a tint to set text on."""

    ink: str
    tint: str


TONES = {
    "good": ToneColours("#00704F", "#DDF3EA"),
    "neutral": ToneColours("#005A8C", "#E4EFF7"),
    "warning": ToneColours("#8F6200", "#FDF3D7"),
    "bad": ToneColours("#B2182B", "#FCE4E0"),
}
