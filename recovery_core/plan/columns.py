"""The columns of a plan's data formats, which the downloads write and the readers know."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

# Raised only when a column changes its meaning; a new column leaves it as it is.
FORMAT_VERSION = 1
# Of a degree: about a centimetre.
DECIMALS = 7

Value = str | int | float | bool | None


class DataColumn(NamedTuple):
    """A column of the data formats.

    Attributes:
        decimals: Of a float.
        short: Its name in a shapefile, if its own has over ten letters.
        long: It is too long for a shapefile, whose README has it instead.
        floor: Round down, so that a margin never promises room that is not there.
    """

    type: type
    decimals: int = 0
    short: str = ""
    floor: bool = False
    long: bool = False

    def cleaned(self, value: Any) -> Value:
        """A plain value that every format can hold; None for one that is not known."""
        if value is None or (self.type is float and not math.isfinite(value)):
            return None
        if self.type is str:
            return str(value)
        if self.type is not float:
            return self.type(value)
        if self.floor:
            return math.floor(value * 10**self.decimals) / 10**self.decimals
        return round(float(value), self.decimals)


TEXT = DataColumn(str)
WHOLE = DataColumn(int)
FLAG = DataColumn(bool)

# Trailers and repairs share these, as they are the rows of one CSV.
MAST_COLUMNS = {
    "number": WHOLE,
    "name": TEXT,
    "locked": FLAG,
    "longitude": DataColumn(float, DECIMALS),
    "latitude": DataColumn(float, DECIMALS),
    "mgrs": TEXT,
    "degrees_minutes": DataColumn(str, short="deg_min"),
    "radius_m": DataColumn(float, 3),
    "tolerance_m": DataColumn(float, 3, "toler_m"),
    "adds_km2": DataColumn(float, 6),
    "adds_people": DataColumn(float, 3, "adds_pop"),
    "slack_m": DataColumn(float, 1, floor=True),
    "clearance_m": DataColumn(float, 1, "clear_m", floor=True),
    "warning": TEXT,
    "format_version": DataColumn(int, short="format_ver"),
    "id": TEXT,
    "trailer_type": DataColumn(str, short="trailer_ty"),
    "place": TEXT,
    "elevation_m": DataColumn(float, 1, "elev_m"),
    "height_m": DataColumn(float, 2),
    "depot": TEXT,
    "drive_km": DataColumn(float, 3),
    "drive_min": DataColumn(float, 2),
    "change": TEXT,
    "moved_m": DataColumn(float, 1),
    "model": TEXT,
    "model_note": TEXT,
    "assumed_m": DataColumn(float, 2),
    "route_sum": DataColumn(float, 2),
    "new_route": FLAG,
    "issue": WHOLE,
    "issued_at": TEXT,
    "standing": TEXT,
    "withdrawn": TEXT,
    "last_id": TEXT,
    "slope_deg": DataColumn(float, 1),
    "car_park": TEXT,
    "people_served": DataColumn(float, 3, "served_pop"),
    "backhaul": TEXT,
    "backhaul_from": DataColumn(str, short="backhaul_f"),
    "hops": WHOLE,
    "bearing_deg": DataColumn(float, 1, "bearing"),
    "tilt_deg": DataColumn(float, 2),
    "horizon_deg": DataColumn(float, 1, "horizon"),
    "off_air": TEXT,
    "cause": TEXT,
    "remedy": TEXT,
    "credits": DataColumn(str, long=True),
}
