"""How each feature is drawn on every map, and what the legend calls it. Nothing is drawn that is not listed here."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from recovery_core.exports import style
from recovery_core.wording.tally import Job


@dataclass(frozen=True)
class Look:
    """How a feature is drawn.

    Attributes:
        label: Its name in a legend.
        opacity: Of the fill; 0 for lines and outlines.
        width: Of the line or outline, or a marker's radius, in millimetres.
        hatch: The colour of slanted lines across the fill, by which it is known on top of any other; empty for none.
        shaded: It is drawn before the hill shading, which then shows through it.
        vital: However small a piece is, it stays on the map.
        sign: The shape of a point's marker, as a key of `maps.signs.OUTLINES`; empty for lines and polygons.
        tagged: The marker is stretched to hold the feature's label.
        shown: "always"; only while its mast is "chosen"; or "optional", as a layer to switch on.
        entry: The legend's entry that it shares with its like; empty if it needs none, as a road does not.
    """

    label: str
    colour: str
    opacity: float = 0
    width: float = 0
    dashed: bool = False
    hatch: str = ""
    shaded: bool = False
    vital: bool = False
    sign: str = ""
    tagged: bool = False
    shown: Literal["always", "chosen", "optional"] = "always"
    entry: str = ""


def _ground(label: str, colour: str, opacity: float, width: float = 0) -> Look:
    """Coverage of some sort, as a layer to switch on."""
    return Look(label, colour, opacity, width, shaded=True, shown="optional", entry=label)


def _zone(label: str, colour: str, opacity: float, width: float) -> Look:
    return Look(label, colour, opacity, width, dashed=True, vital=True, entry="zones")


def _marker(label: str, colour: str, sign: str, width: float = 1.5, *, tagged: bool = False) -> Look:
    """Markers whose labels start with the same word share an entry."""
    return Look(label, colour, 1, width, sign=sign, tagged=tagged, entry=label.partition(",")[0])


# In drawing order. By default they make at most eight entries of a legend.
LOOKS = {
    "land": Look("Land", style.LAND, opacity=1, shaded=True),
    "station_coverage": _ground("Station coverage", style.STATION_UP, 0.07, 0.1),
    "allowed": _ground("Allowed ground", style.ALLOWED, 0.18, 0.1),
    "plan_coverage": replace(_ground("The plan's coverage", style.TRAILER, 0.16, 0.15), shown="always"),
    "marginal": replace(_ground("Marginal coverage", style.MARGINAL, 0.15), hatch=style.MARGINAL_HATCH),
    "uncovered": replace(_ground("Uncovered", style.UNCOVERED, 0.55, 0.25), shown="always", vital=True),
    "out_of_reach": replace(_ground("Out of reach", style.OUT_OF_REACH, 0.5, 0.25), vital=True),
    "cut_off": replace(_ground("Cut off from depots", style.CUT_OFF, 0.6, 0.25), vital=True),
    "river": Look("River", style.RIVER, width=0.45),
    "border": Look("Border", style.BORDER, width=0.2, dashed=True),
    "shore": Look("Shoreline", style.SHORE, width=0.2),
    "no_parking": _zone("No parking", style.NO_PARKING, 0.25, 0.3),
    "standoff": Look("Edge of the standoff", style.FORBIDDEN_EDGE, width=0.2),
    "forbidden": replace(_zone("Forbidden zone", style.FORBIDDEN_EDGE, 0.12, 0.4), hatch=style.FORBIDDEN_EDGE),
    "closure": _zone("Closed to driving", style.CLOSURE, 0.2, 0.3),
    "road": Look("Road", style.ROAD, width=0.14),
    "main_road": Look("Main road", style.ROAD, width=0.4),
    "cut_off_road": Look("Road cut off", style.CUT_OFF, width=0.2, dashed=True, entry="zones"),
    "closed_road": Look("Closed to driving", style.ROAD_CLOSED, width=0.55, vital=True, entry="zones"),
    "area": Look("Edge of the area", style.AREA, width=0.35),
    "route": Look("Route", style.ROUTE, width=0.5, shown="chosen", entry="Route"),
    "alternate_route": Look("Way to an alternate", style.ROUTE, width=0.4, dashed=True, shown="chosen", entry="Route"),
    "link": Look("Radio link", style.LINK, width=0.5, dashed=True, vital=True, entry="Radio link"),
    "town": Look("Town or village", style.INK, 1, 0.55, sign="circle"),
    "up": _marker("Station, up", style.STATION_UP, "triangle", 1),
    "down": _marker("Station, down", style.STATION_DOWN, "cross", 1),
    "destroyed": _marker("Station, destroyed", style.STATION_DESTROYED, "crossed_ring", 1),
    "barrier": replace(_marker("Closed to driving", style.CLOSURE, "bar"), entry="zones"),
    "depot": Look("Depot", style.DEPOT, 1, 1.9, sign="house"),
    "road_gap": Look("Gap in the road file", style.CUT_OFF, 1, 1.5, sign="crossed_ring"),
    "gateway": Look("Gateway", style.LINK, 1, 1.3, sign="diamond", entry="Radio link"),
    "priority": _marker("Priority place, served", style.PRIORITY_SERVED, "plus", 1.6),
    "dark_priority": _marker("Priority place, dark", style.PRIORITY_DARK, "exclamation", 1.6),
    "alternate": replace(_marker("Alternate", style.ROUTE, "ring", tagged=True), shown="chosen"),
    "repair": _marker("Repair", style.REPAIR, "ring", tagged=True),
    "trailer": _marker("Trailer", style.TRAILER, "circle", tagged=True),
    "locked": _marker("Trailer, deployed", style.TRAILER_LOCKED, "square", tagged=True),
    "off_air": replace(_marker("Off air", style.OFF_AIR, "diamond", tagged=True), entry="Trailer"),
    "illegal": replace(_marker("May not be used", style.TRAILER_ILLEGAL, "diamond", tagged=True), entry="Trailer"),
}


def looks_of(job: Job) -> dict[str, Look]:
    """The looks for a `Plan` or a `Survey`, in drawing order."""
    looks = dict(LOOKS)
    if job.traits.ragged:
        # Outlines would bury the map, so the fills are stronger.
        looks |= {name: replace(look, width=0) for name, look in looks.items() if look.shaded}
        looks["station_coverage"] = replace(looks["station_coverage"], opacity=0.18)
        looks["plan_coverage"] = replace(looks["plan_coverage"], opacity=0.28)
    if job.prediction:
        looks["marginal"] = replace(looks["marginal"], label=f"Marginal: under {job.prediction.margin_db:g} dB")
    return looks


def legend_entries(looks: list[Look]) -> dict[str, list[Look]]:
    """Some looks in drawing order as a legend's entries, the topmost first: the words, and their symbols in turn."""
    groups: dict[str, list[Look]] = {look.entry: [] for look in reversed(looks) if look.entry}
    for look in looks:
        if look.entry:
            groups[look.entry].append(look)
    return {_words(entry, alike): alike for entry, alike in groups.items()}


def _words(entry: str, looks: list[Look]) -> str:
    """Such as "Station: up / down" or "Trailer / deployed / off air"."""
    first, *others = dict.fromkeys(look.label for look in looks)
    rest = [label.removeprefix(f"{entry}, ").lower() for label in others]
    return " / ".join([first.replace(f"{entry}, ", f"{entry}: "), *rest])
