"""Coordinate systems: naming one, finding one, and converting from it to longitude and latitude."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Length, Notice, Phrase
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import Answer, DoubtError, ReadOptions
from recovery_core.readers.position.catalogue import codes_named, search_systems, share_inside

if TYPE_CHECKING:
    import pyproj

Points = NDArray[np.float64]
_WGS84_NAME = "WGS 84 (EPSG:4326)"
_CODE = re.compile(r"(?:.*\b(EPSG|ESRI|IGNF|OGC)[:/ ]+(?:[\d.]*[:/])?|)(\w+)", re.IGNORECASE)
# The ways in which a definition can name a file or a URL for PROJ to open.
_OPENS_FILE = re.compile(r"grids(?!=@null\b)|PARAMETERFILE|init\s*=|file\s*=|model\s*=|GEOIDMODEL|PROJ-based", re.I)
# People stretch a system well past its official area, as with one UTM zone for a whole country.
_AREA_MARGIN_DEGREES = 4.0
_WGS84_AXIS_M = 6_378_137.0
_PROBES = 8


@dataclass(frozen=True)
class System:
    """How a table's coordinates become longitude and latitude."""

    name: str
    convert: Callable[[Points], Points]
    projected: bool = False
    metres_per_unit: float = 1.0
    notices: tuple[str, ...] = ()


@lru_cache(maxsize=256)
def parse_system(text: str) -> pyproj.CRS | None:
    """The system with this code, exact name or definition; None if there is none, or if it would open a file."""
    import pyproj

    text = text.strip()
    candidates = [text]
    if (code := _CODE.fullmatch(text[:200])) and (code[1] or code[2].isdigit()):
        candidates = [f"{code[1].upper()}:{code[2]}"] if code[1] else [f"EPSG:{code[2]}", f"ESRI:{code[2]}"]
        candidates += ["EPSG:3857"] * (code[2] in ("900913", "102100"))
    elif _OPENS_FILE.search(text) or text.startswith("{"):
        return None
    elif "[" not in text and "proj=" not in text and text.upper() not in ("WGS84", "WGS 84", "CRS84"):
        # PROJ would take the first of many partial matches.
        candidates = codes_named(text)
    for candidate in candidates:
        try:
            crs = pyproj.CRS.from_user_input("OGC:CRS84" if candidate == "CRS84" else candidate).to_2d()
        except (pyproj.exceptions.ProjError, UnicodeError):
            continue
        if crs.is_geographic or crs.is_projected:
            return crs
    return None


def _named(crs: pyproj.CRS) -> str:
    code = crs.to_json_dict().get("id")
    return f"{crs.name} ({code['authority']}:{code['code']})" if code else crs.name


def looks_like_degrees(xy: Points) -> bool:
    """Whether most of these coordinates are small enough to be degrees."""
    size = np.abs(xy[:: max(1, len(xy) // 10_000)]).max(axis=1, initial=0)
    return bool(2 * (size > 720).sum() <= (size > 0).sum())


def find_system(xy: Points, table: FileTable, options: ReadOptions) -> System:
    """The system of these coordinates: the file's own, else the planner's, else plain degrees."""
    degrees = looks_like_degrees(xy)
    if degrees and not options.crs and table.crs in (None, "EPSG:4326", "WGS 84"):
        notice = Notice(
            "no_system",
            "",
            f"{table.label} names no coordinate system. Its numbers look like degrees, and were read as WGS 84.",
        )
        return System(_WGS84_NAME, lambda xy: xy, notices=(notice,) * table.lacks_crs)
    declared, chosen = (parse_system(text) if text else None for text in (table.crs, options.crs))
    if options.crs and chosen is None:
        problem = f"There is no coordinate system {quoted(options.crs)}."
        if matches := search_systems(options.crs, 3):
            problem += f" Perhaps: {'; '.join(f'{code}, {name}' for code, name, _ in matches)}."
        raise DoubtError(problem, "Give its EPSG code with", "--crs EPSG:CODE", "crs")
    ranked = [chosen] if options.force_crs and chosen else [declared, chosen]
    crs = next((crs for crs in ranked if crs and crs.is_geographic == degrees), None)
    if crs is None and not degrees:
        x, y = xy[np.abs(xy).max(axis=1) > 720][0]
        named = next(filter(None, ranked), None)
        why = f"{_named(named)} is in degrees" if named else "it names no coordinate system that is known"
        problem = f"{table.label} has coordinates such as {x:.10g}, {y:.10g}, which are not degrees, and {why}."
        lost = " If they have lost their decimal point, put it back." if x.is_integer() and y.is_integer() else ""
        raise DoubtError(problem + lost, "If they are metres or feet, name their system with", "--crs EPSG:CODE", "crs")
    if crs is None:
        unused = _named(named) if (named := next(filter(None, ranked), None)) else "the system that it names"
        notice = table.notice(
            "system_unused", f"the numbers look like degrees, so they were read as WGS 84 and not as {unused}."
        )
        return System(_WGS84_NAME, lambda xy: xy, notices=(notice,))
    notices: list[str] = []
    if declared and chosen and not declared.equals(chosen, ignore_axis_order=True):
        text = f"{table.label} names {_named(declared)}, and {_named(chosen)} was given. {crs.name} was used."
        notices.append(Notice("system_unused", "", text))
    return _converting(crs, xy, table.label, options, notices)


def _converting(crs: pyproj.CRS, xy: Points, label: str, options: ReadOptions, notices: list[str]) -> System:
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"{label}: {crs.name} cannot be converted to WGS 84. Export the file in WGS 84.") from None

    def convert(xy: Points) -> Points:
        return np.column_stack(transformer.transform(xy[:, 0], xy[:, 1]))

    sample = xy[:: max(1, len(xy) // 1000)]
    sample = sample[np.isfinite(sample).all(axis=1) & sample.any(axis=1)]
    if not crs.is_projected:
        notices += _check_shift(share_unshifted(crs, transformer, sample), crs, label, options, refuse=True)
        return System(_named(crs), convert, notices=tuple(notices))
    exchanged = False
    outside = len(sample) and _share_inside(convert(sample), crs) < 0.5
    if outside:
        # Surveyors in much of Europe call the northing X.
        exchanged = _share_inside(convert(sample[:, ::-1]), crs) > 0.9
        text = f"the positions fall outside the region of {_named(crs)}. Check that it is the right system."
        if exchanged:
            text = f"easting and northing look swapped for {crs.name}, and were exchanged. Check the map."
        notices.append(Notice("outside_system", "", f"{label}: {text}"))
    doubt = share_unshifted(crs, transformer, sample[:, ::-1] if exchanged else sample)
    notices += _check_shift(doubt, crs, label, options, refuse=exchanged or not outside)
    unit = crs.axis_info[0].unit_conversion_factor
    return System(_named(crs), (lambda xy: convert(xy[:, ::-1])) if exchanged else convert, True, unit, tuple(notices))


def _share_inside(lonlat: Points, crs: pyproj.CRS) -> float:
    return share_inside(
        lonlat, crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90), _AREA_MARGIN_DEGREES
    )


def share_unshifted(crs: pyproj.CRS, transformer: pyproj.Transformer, sample: Points) -> float:
    """The share of some positions for which PROJ knows no shift from their datum, and so applies none."""
    import pyproj

    # Datums on GPS's own ellipsoid are within metres of WGS 84, and a sphere has no shift.
    ellipsoid = crs.ellipsoid
    if (
        not len(sample)
        or not ellipsoid
        or not ellipsoid.inverse_flattening
        or abs(ellipsoid.semi_major_metre - _WGS84_AXIS_M) < 3
    ):
        return 0.0
    guessed = []
    for x, y in sample[:: max(1, len(sample) // _PROBES)].tolist():
        transformer.transform(x, y)
        try:
            operation = transformer.get_last_used_operation()
        except pyproj.exceptions.ProjError:
            operation = transformer
        guessed.append("ballpark" in operation.description.lower())
    return float(np.mean(guessed))


def _check_shift(share: float, crs: pyproj.CRS, label: str, options: ReadOptions, *, refuse: bool) -> list[str]:
    if not share:
        return []
    problem = (
        f"{label}: no shift to WGS 84 is known from the datum of {_named(crs)} where "
        f"{'the' if share == 1 else 'some'} positions are, so they may be several hundred metres out."
    )
    if share <= 0.5 or options.force_crs or not refuse:
        return [Notice("no_datum_shift", "", problem)]
    outcome = Phrase("up to {most} out", most=Length(1000))
    answer = Answer("Read it without a datum shift", replace(options, force_crs=True), outcome=outcome)
    error = DoubtError(problem, "Export the file in WGS 84, or accept that accuracy with", "--force-crs", "crs")
    raise error.asking("Should it be read without a datum shift?", [answer])
