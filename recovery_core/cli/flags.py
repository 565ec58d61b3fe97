"""The flags of `trailer-plan`."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from recovery_core.errors import InputError
from recovery_core.plan import EFFORTS, METHODS
from recovery_core.plan.calibration import USABLE_SIGNALS
from recovery_core.readers import parse_position
from recovery_core.readers.options import COLUMN_ROLES
from recovery_core.scenario import Depot
from recovery_core.units import (
    METRES,
    parse_capacity,
    parse_duration,
    parse_frequency,
    parse_hours,
    parse_length,
    parse_share,
    parse_weight,
)

T = TypeVar("T")

_EXAMPLE = """\
example:
  trailer-plan solve stations.csv --station-radius 5km --trailer-radius 3km --forbid fire.geojson -o plan.pdf

exit status: 0 done, 1 check found an illegal site, required ground uncovered or the target missed, 2 bad input"""
_OTHER_FILES = (
    "Any FILE or PLAN takes the inventory's flags after two colons, as in roads.gpkg::layer=main or "
    "census.csv::column=weight=POP2020::crs=EPSG:2154."
)


class _Parser(argparse.ArgumentParser):
    """Reports a bad flag like any other bad input, without a screenful of usage."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would stop working when a similar flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See {self.prog} --help.")


def _explained(parse: Callable[[str], T]) -> Callable[[str], T]:
    """Let a parser's own message through: argparse replaces that of a ValueError."""

    def convert(text: str) -> T:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no equals sign. Write it as NAME=VALUE")
    return key.strip(), value.strip()


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the inventory").add_argument
    pairs: dict[str, Any] = {"action": "append", "default": [], "type": _pair}
    add("--crs", help="coordinate system of a file that names none, such as EPSG:2154")
    add("--force-crs", action="store_true", help="use --crs even if the file names another system")
    add("--layer", action="append", default=[], metavar="NAME", help="sheet, layer or archive member; may repeat")
    add("--encoding", metavar="NAME", help="code page of the text, such as cp1250")
    add("--column", metavar="ROLE=NAME", help=f"column for {', '.join(COLUMN_ROLES)}; ROLE= for none", **pairs)
    add("--swap", action="store_true", help="exchange the two coordinates")
    add("--status", metavar="WORD=MEANING", help="what a status word means: up, down or skip", **pairs)
    add("--cause", metavar="WORD=CAUSE", help="what a cause means: power, backhaul, damage or unknown", **pairs)
    add("--radius-unit", choices=list(METRES), help="unit of a radius column that names none")
    add("--where", metavar="COLUMN=VALUE", help="keep only these rows; repeat for more values or columns", **pairs)


def _degrees(text: str) -> float:
    try:
        return float(re.sub(r"\s*(°|deg|degrees)$", "", text.strip()).replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a slope in degrees. Give one such as 15") from None


def _depot(text: str) -> Depot:
    return Depot(*parse_position(text))


_LENGTH: dict[str, Any] = {"type": _explained(parse_length), "metavar": "LENGTH"}
_FILES: dict[str, Any] = {"action": "append", "default": [], "metavar": "FILE"}


def _add_scenario(parser: argparse.ArgumentParser, *, fitting: bool) -> None:
    add = parser.add_argument_group("scenario", _OTHER_FILES).add_argument
    add("--area", help="polygons to serve (default: the land that all stations covered)", **_FILES)
    add("--station-radius", help="such as 5km; a radius column overrides it row by row", **_LENGTH)
    add("--trailer-radius", help="such as 3km; units are m, km, mi and ft", **_LENGTH)
    add("--fleet", metavar="FILE", help="table of type, count, radius_km and height_m, in place of --trailer-radius")
    add("--down", help="polygons whose stations are down, or a list of those stations; may repeat", **_FILES)
    add("--destroyed", help="stations beyond repair, given as for --down; may repeat", **_FILES)
    if fitting:
        return
    add("--people", help="places with a population column, or a raster of people; may repeat, to add up", **_FILES)
    add("--must-serve", help="priority places, such as hospitals, which are served first; may repeat", **_FILES)
    add(
        "--trailer-capacity",
        type=_explained(parse_capacity),
        metavar="N",
        help="people to a trailer; or 200@10%% for 200 users at once, who are 10%% of the people; needs --people",
    )
    add("--alternates", type=int, metavar="N", help="for each trailer, N other sites that its crew can fall back on")
    add(
        "--target",
        type=_explained(parse_share),
        metavar="SHARE",
        help="share of the gap, or of its people, to restore with the fewest trailers, such as 95%%",
    )


def _add_access(parser: argparse.ArgumentParser, *, fitting: bool) -> None:
    about = "These do not change the fit. They are kept in an incident that is written." if fitting else None
    add = parser.add_argument_group("where trailers may go", about).add_argument
    add("--forbid", help="polygons where no trailer may stand and no route may pass; may repeat", **_FILES)
    add("--allow", help="trailers stand only on these polygons, roads or points; may repeat", **_FILES)
    add("--allow-within", help="how far from the --allow features, or else from the roads (default: 15m)", **_LENGTH)
    add("--tolerance", help="how far from its site a crew may park (default: 25m)", **_LENGTH)
    if fitting:
        return
    add("--standoff", help="how far trailers keep from forbidden zones (default: 0m)", **_LENGTH)
    add("--no-parking", help="zones where no trailer may stand, though routes may pass; may repeat", **_FILES)
    add("--roads", metavar="FILE", help="an OpenStreetMap extract, or any file of lines")
    add("--closed", help="points, lines or polygons that close the roads they touch; may repeat", **_FILES)
    add(
        "--depot",
        action="append",
        default=[],
        type=_explained(_depot),
        metavar="LAT,LON",
        help="where trailers start; only ground that can be driven to is allowed; may repeat",
    )
    add("--rig-height", help="of the towing vehicle with its load (default: 2.5m)", **_LENGTH)
    add("--rig-weight", type=_explained(parse_weight), metavar="WEIGHT", help="in t, kg or lb (default: 3.5t)")
    add("--car-parks", action=argparse.BooleanOptionalAction, help="also allow an extract's car parks and lay-bys")
    add("--max-slope", type=_degrees, metavar="DEGREES", help="the steepest hillside to stand on; needs terrain")


def _add_terrain(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("terrain").add_argument
    add("--terrain", help="elevation rasters, or a folder of them, to predict coverage over; may repeat", **_FILES)
    add("--station-height", help="above ground (default: 30m); a height column overrides it row by row", **_LENGTH)
    add("--trailer-height", help="above ground (default: 15m)", **_LENGTH)
    add("--rated-height", help="the mast height at which the trailer radius holds (default: its own)", **_LENGTH)
    add("--frequency", type=_explained(parse_frequency), metavar="FREQUENCY", help="default: 800MHz")


def _add_backhaul(parser: argparse.ArgumentParser, *, fitting: bool) -> None:
    about = "Backhaul is counted once any of the first three is given. Otherwise every mast is taken to have it."
    if fitting:
        about = "With any of these, a station whose hub is down is taken to have been off air."
    add = parser.add_argument_group("backhaul and power", about).add_argument
    add("--link-range", help="of the trailers' microwave radios, such as 8km; 0m if they have none", **_LENGTH)
    add("--satellites", type=int, metavar="N", help="loose satellite terminals, for trailers or stations")
    add("--gateways", help="points with backhaul, each 10 m high unless it says otherwise; may repeat", **_FILES)
    add("--generators", type=int, metavar="N", help="each brings back a station that lacks power, and takes no crew")
    if fitting:
        return
    add("--max-hops", type=int, metavar="N", help="the most links from a mast to backhaul (default: 3)")
    add("--tree-height", help="added to the ground under links, beyond 100 m from each end (default: 0m)", **_LENGTH)
    add(
        "--ahead",
        type=_explained(parse_hours),
        metavar="TIME",
        help="plan for the network as it will be then, by the inventory's hours_left, such as 12h",
    )


def _add_planning(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("planning").add_argument
    add("--method", choices=METHODS, help="default: best; the others are the paper's")
    add("--effort", choices=EFFORTS, help="default: normal")
    add("--max-trailers", type=int, metavar="N", help="gain the most ground, or people, with at most N trailers")
    add("--repairs", type=int, metavar="N", help="also choose up to N failed stations to bring back")
    add("--time-limit", type=_explained(parse_duration), metavar="TIME", help="such as 60s; the plan may not repeat")
    add("--seed", type=int, metavar="N", help="default: 0")
    add("--keep", metavar="PLAN", help="keep this plan's locked trailers, and disturb its others as little as possible")
    add("--afresh", action="store_true", help="let an earlier plan's unlocked trailers go wherever is best")
    add(
        "--issue", action="store_true", help="give the plan the next issue number and the time; otherwise it is a draft"
    )


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="write the plan as .csv, .geojson, .kml, .gpx, .gpkg, .zip (shapefile), .html or .pdf, "
        "or the whole job as .incident; may repeat",
    )
    add("--brief", type=Path, metavar="FILE", help="write the commander's brief, a PDF of one page")
    add("--packs", type=Path, metavar="FOLDER", help="write each crew's own PDF into a folder, or into a .zip")
    add("--json", action="store_true", help="print the summary as one JSON object")
    add("--miles", action="store_true", help="use miles and feet in the summary, the PDF and the HTML map")


def _usable_signal(text: str) -> float:
    if text.lower() in USABLE_SIGNALS:
        return USABLE_SIGNALS[text.lower()].dbm
    if not (level := re.fullmatch(r"[-−]([0-9]+(?:[.,][0-9]+)?) ?(dbm)?", text.strip().lower())):
        presets = ", ".join(USABLE_SIGNALS)
        raise argparse.ArgumentTypeError(f"{text!r} is no level below zero, such as -105dBm, nor one of {presets}")
    return -float(level[1].replace(",", "."))


def _add_calibration(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("calibration").add_argument
    presets = "; ".join(f"{name} is {preset.dbm:g} ({preset.assumes})" for name, preset in USABLE_SIGNALS.items())
    add("--measurements", help="positions with levels in dBm, or a phone's log; may repeat", **_FILES)
    add("--usable-signal", type=_usable_signal, metavar="LEVEL", help=f"such as -105dBm, or a preset: {presets}")
    add("--sites", metavar="PLAN", help="its deployed (locked) trailers were on air (default: those of the incident)")
    outputs = "write each place as .csv or .geojson, or the job with its measured radii as .incident; may repeat"
    add("-o", "--output", type=Path, help=outputs, **_FILES)
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--miles", action="store_true", help="use miles and feet")


def _bounds(text: str) -> tuple[float, float, float, float]:
    """West, south, east and north. Across the 180th meridian, east runs on past it."""
    try:
        south, west, north, east = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not four numbers, such as 47.0,9.4,47.3,9.7") from None
    if not (-90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180 and west != east):
        raise argparse.ArgumentTypeError(f"{text!r} is no box on Earth. Give degrees as SOUTH,WEST,NORTH,EAST")
    return west, south, east if east > west else east + 360, north


def _add_download(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("region", nargs="?", metavar="REGION", help="a file of shapes or stations, or a saved incident")
    add("--bounds", type=_bounds, metavar="S,W,N,E", help="in place of a file: south, west, north and east, in degrees")
    add("--margin", help="more ground all round (default: 10km around a file's shapes, and otherwise none)", **_LENGTH)
    add("--resolution", type=int, choices=(30, 90), default=30, help="metres between heights (default: 30)")
    add("--folder", type=Path, help="where to keep the tiles (default: where the dashboard looks for them)")
    add("--dry-run", action="store_true", help="only give the tiles and their size")
    add("--yes", action="store_true", help="do not ask before downloading")


def build_parser() -> argparse.ArgumentParser:
    """The parser for every command."""
    parser = _Parser(
        prog="trailer-plan",
        description="Plan where trailer-mounted base stations restore coverage after a disaster.",
        epilog=_EXAMPLE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str, usage: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        sub.usage = f"%(prog)s STATIONS {usage}"
        sub.add_argument("stations", metavar="STATIONS", help="a station inventory, or a saved incident")
        return sub

    solve = command("solve", "plan trailer sites", "[options] -o FILE")
    check = command("check", "work out what given trailer sites cover", "[options] --sites PLAN")
    read = command("read", "print an inventory as it was understood", "[options]")
    check.add_argument("--sites", metavar="PLAN", help="the trailer sites and repairs (default: those of the incident)")
    calibrate = command("calibrate", "fit the radii to a drive test", "[options] --measurements LOG")
    _add_calibration(calibrate)
    for sub in solve, check, calibrate:
        _add_scenario(sub, fitting=sub is calibrate)
        _add_access(sub, fitting=sub is calibrate)
        _add_terrain(sub)
        _add_backhaul(sub, fitting=sub is calibrate)
    _add_planning(solve)
    _add_output(solve)
    _add_output(check)
    for sub in solve, check, calibrate, read:
        _add_reading(sub)
    # Its job is read as that of `check` is, so the flags that it lacks count as not given.
    calibrate.set_defaults(**vars(check.parse_args(["STATIONS"])))
    summary = "download a region's elevation tiles, for use offline"
    _add_download(commands.add_parser("download-terrain", help=summary, description=f"{summary.capitalize()}."))
    return parser


def joined_negatives(arguments: Sequence[str]) -> list[str]:
    """Tie each value that starts with a minus to its flag, as argparse takes "-35.9,150.1" for another flag.

    >>> joined_negatives(["--depot", "-35.9,150.1", "-o", "plan.csv"])
    ['--depot=-35.9,150.1', '-o', 'plan.csv']
    """
    words: list[str] = []
    for word in arguments:
        if words and re.fullmatch(r"--[a-z-]+", words[-1]) and re.match(r"-\.?[0-9]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def split_file_flags(argument: str) -> tuple[Path, argparse.Namespace]:
    """Split "roads.gpkg::layer=main" into the path and the reading flags that follow it."""
    name, *flags = [argument] if Path(argument).exists() else re.split("::(?=[a-z])", argument)
    parser = _Parser(prog="trailer-plan solve", add_help=False)
    _add_reading(parser)
    parser.add_argument("--height-unit")
    return Path(name), parser.parse_args([f"--{flag}" for flag in flags])
