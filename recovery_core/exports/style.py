"""The colours of every map, from Okabe and Ito's palette for colour-blind readers.

Colour is never the only cue: down stations are crosses, trailers are numbered, and zones have dashed edges.
"""

STATION_UP = "#0072B2"
STATION_DOWN = "#D55E00"
TRAILER = "#009E73"
TRAILER_LOCKED = "#1A1A1A"
TRAILER_ILLEGAL = "#D55E00"
GAP = "#E69F00"
UNCOVERED = "#E69F00"
OUT_OF_REACH = "#8A4B00"
FORBIDDEN = "#CC79A7"
OUTAGE = "#D55E00"
ALLOWED = "#6B6B6B"
AREA = "#1A1A1A"
PEOPLE = "#6B6B6B"

LAND = "#F7F6F1"
WATER = "#CBE0F0"
SHORE = "#5B8DB0"
RIVER = "#56B4E9"
BORDER = "#9A9A9A"
INK = "#1A1A1A"
MUTED = "#5C5C5C"
