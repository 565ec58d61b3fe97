"""The coordinate system that a table states in a column or in a heading: a code, a datum, a zone or a hemisphere."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import listed
from recovery_core.readers.cells.coordinates import side_of
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column, columns_of
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import Answer, DoubtError, ReadOptions
from recovery_core.readers.position.catalogue import datum_named, grid_named
from recovery_core.readers.position.crs import Points, System, find_system, looks_like_degrees, parse_system

_OF_SYSTEM = names.vocabulary("""
    epsg srid srs crs wkid datum spheroid ellipsoid projection proyeccion projecao koordinatensystem bezugssystem
    geodetic geodesique georeferencia датум 測地系 座標系 坐标系 좌표계""")
_SYSTEM = names.vocabulary("system frame systeme sistema uklad система")
_VERTICAL = re.compile(r"vertical|height|elev|\b(ahd|navd|ngvd|a?msl|agl|egm|ngf|nap|odn|cgvd)", re.IGNORECASE)
_NO_DATUM = re.compile(r"utm|gps|grs|decimal|deg|dd|dms|geogr|lat|unknown", re.IGNORECASE)
_OF_UTM = names.vocabulary("utm mga huso fuso fuseau")
_OF_ZONE = _OF_UTM | names.vocabulary("zone zona strefa dilim зона grid 带号 帯")
_ZONE = re.compile(r"(?:(?:utm|mga|zon[ae]) ?)*0?([1-9][0-9]?)(?:\.0)? ?([^\W\d_]*)")
_ZONE_IN_TEXT = re.compile(
    r"(?:utm|mga|huso|fuso|zon[ae])\D{0,7}?([0-9]{1,2})(?![0-9]) ?([a-z](?![a-z])|s[ou]\w+|nor\w+)?"
)
_ZONE_IN_NAME = re.compile(r"(?<=zone )([0-9]+)([NS]?)")
_CODE = re.compile(r"(?i)(?:epsg|srid)\D{0,2}([0-9]{4,6})")
# The northings of latitude band S, which runs from 32 to 40 degrees north.
_BAND_S_M = (3_540_000, 4_440_000)
# A network lies in neighbouring zones. Numbers farther from the zone that was given are zones of another kind.
_NEAR_ZONES = 3
_ACROSS_A_ZONE_M = 200_000
_MOST_SYSTEMS = 130


@dataclass(frozen=True)
class _Statement:
    """What is said of one row's system. Any part may be missing."""

    system: str = ""
    datum: str = ""
    zone: int = 0
    side: str = ""

    def __or__(self, other: _Statement) -> _Statement:
        return _Statement(
            self.system or other.system, self.datum or other.datum, self.zone or other.zone, self.side or other.side
        )


@dataclass(frozen=True, eq=False)
class Systems:
    """The systems of a table's positions.

    Attributes:
        parts: Each system, with the indexes of the positions that are in it.
        columns: The columns that stated them.
    """

    parts: list[tuple[System, NDArray[np.intp]]]
    columns: tuple[str, ...] = ()
    notices: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The systems' names."""
        return listed(dict.fromkeys(system.name for system, _ in self.parts))

    @property
    def projected(self) -> bool:
        """Whether any of them is a grid in metres or feet."""
        return any(system.projected for system, _ in self.parts)

    def convert(self, xy: Points) -> Points:
        """The longitude and latitude of the positions that the systems were found for."""
        if len(self.parts) == 1:
            return self.parts[0][0].convert(xy)
        lonlat = np.empty_like(xy)
        for system, places in self.parts:
            lonlat[places] = system.convert(xy[places])
        return lonlat


def find_systems(
    xy: Points, rows: NDArray[np.intp], table: FileTable, headings: list[str], options: ReadOptions
) -> Systems:
    """The system of each position in `xy`, which came from these `rows` of the columns with these `headings`.

    Raises:
        DoubtError: The system is not known, or what the table says of it is not understood.
    """
    stated = _Stated(xy, rows, table, headings, options)
    if not headings or table.crs or not (stated.columns or stated.in_headings != _Statement()):
        system = find_system(xy, table, options)
        return Systems([(system, np.arange(len(xy)))], notices=list(system.notices))
    keys = np.zeros(len(rows), dtype=np.int64)
    for column in stated.columns:
        keys = keys * len(column.values) + column.codes[rows]
    groups: dict[str, list[NDArray[np.intp]]] = {}
    for key in np.unique(keys):
        places = np.flatnonzero(keys == key)
        groups.setdefault(stated.system_of(int(rows[places[0]]), xy[places]), []).append(places)
    # The system that was given has already had its say in a zone's.
    settled = replace(options, crs=None) if stated.has_zones and (len(groups) > 1 or not options.force_crs) else options
    parts = []
    for name, members in groups.items():
        places = np.sort(np.concatenate(members))
        parts.append((find_system(xy[places], replace(table, crs=name or None), settled if name else options), places))
    systems = Systems(parts, tuple(column.name for column in stated.columns))
    if any(groups):
        where = listed(column.shown() for column in stated.columns) or "its headings"
        systems.notices.append(table.notice("stated_system", f"by {where}, the positions were read as {systems.name}."))
    systems.notices.extend(dict.fromkeys(notice for system, _ in parts for notice in system.notices))
    return systems


class _Stated:
    """What the columns and headings of one table say of its system."""

    def __init__(
        self, xy: Points, rows: NDArray[np.intp], table: FileTable, headings: list[str], options: ReadOptions
    ) -> None:
        degrees = looks_like_degrees(xy)
        self.xy = xy
        self.rows = rows
        self.table = table
        self.options = options
        self.degrees = degrees
        self.has_zones = False
        given = parse_system(options.crs) if options.crs and not degrees else None
        self.given = given.name if given else ""
        self.in_headings = _Statement()
        self.said: dict[Column, list[_Statement]] = {}
        if table.crs or not headings:
            return
        for heading in headings:
            plain = names.NOTATION | names.SITE | names.POSITION | names.DEGREES
            if not degrees or set(names.words(heading)) - plain - names.LATITUDE - names.LONGITUDE - {"x", "y"}:
                self.in_headings |= self._in_text(heading)
        if names.mentions(table.title, _OF_SYSTEM | _OF_UTM):
            self.in_headings |= self._in_text(table.title)
        for column in columns_of(table, headings):
            if column.sample and (statements := self._weigh(column)):
                self.said[column] = statements

    @property
    def columns(self) -> list[Column]:
        return list(self.said)[:4]

    def _in_text(self, text: str) -> _Statement:
        if code := _CODE.search(text):
            crs = parse_system(code[1])
            return _Statement(system=f"EPSG:{code[1]}" if crs and crs.is_geographic == self.degrees else "")
        if self.degrees:
            return _Statement(datum=datum_named(text))
        folded = names.fold(text).replace("_", " ")
        if zone := _ZONE_IN_TEXT.search(folded):
            datum = datum_named(text) or ("GDA94" if "mga" in folded else "")
            return _Statement(datum=datum, zone=int(zone[1]), side=(zone[2] or "").upper())
        return _Statement(system=grid_named(text), datum=datum_named(text) or ("GDA94" if "mga" in folded else ""))

    def _weigh(self, column: Column) -> list[_Statement]:
        """What each of a column's values says, if the column is about the system."""
        named = names.mentions(column.name, _OF_SYSTEM) or bool(
            column.words & _SYSTEM and column.words & (names.POSITION | names.NOTATION | {"reference", "referencia"})
        )
        # Such a name is a datum under any heading, though "Tokyo" alone is not.
        coded = all(
            re.fullmatch(r"(?i)epsg\W*\d+|(wgs|nad|ed|agd|sad|psad|osgb|sk)\W?\d\d|\w+ datum", v) for v in column.sample
        )
        if (named or coded) and not column.holds_dates and not _VERTICAL.search(f"{column.name} {column.sample[0]}"):
            return self._systems_in(column)
        if self.degrees:
            return []
        if column.words & names.HEMISPHERE and all(side_of(value) in ("N", "S") for value in column.sample):
            return [_Statement(side={"N": "NORTH", "S": "SOUTH"}.get(side_of(value), "")) for value in column.values]
        return self._zones_in(column)

    def _systems_in(self, column: Column) -> list[_Statement]:
        if len(column.values) > _MOST_SYSTEMS:
            return []
        statements = []
        for value in column.values:
            exact = parse_system(value) if value else None
            said = self._in_text(value)
            if exact and (exact.is_geographic == self.degrees or len(column.sample) > 1):
                said = _Statement(system=value)
            unknown = value in column.sample and said == _Statement() and not exact and not _NO_DATUM.search(value)
            if unknown and self.degrees and not self.options.crs and not column.holds_numbers:
                raise self._unknown_datum(column, value)
            statements.append(said)
        return statements

    def _zones_in(self, column: Column) -> list[_Statement]:
        if not column.words & _OF_ZONE and not (self.given and self._parts_at_a_zones_edge(column)):
            return []
        zones = [_ZONE.fullmatch(names.fold(value)) for value in column.values[:_MOST_SYSTEMS]]
        if not all(
            (zone and int(zone[1]) <= 60) or not value for zone, value in zip(zones, column.values, strict=False)
        ):
            return []
        if self.given:
            own = _ZONE_IN_NAME.search(self.given)
            near = own and all(abs(int(zone[1]) - int(own[1])) <= _NEAR_ZONES for zone in zones if zone)
            if not own or not (near or column.words & _OF_UTM or all(zone[2] for zone in zones if zone)):
                return []
        datum = "GDA94" if "mga" in column.words else ""
        return [_Statement("", datum, int(zone[1]), zone[2].upper()) if zone else _Statement() for zone in zones]

    def _parts_at_a_zones_edge(self, column: Column) -> bool:
        """Whether a column of two neighbouring numbers has high eastings under the lower, and low under the higher."""
        zones = [_ZONE.fullmatch(names.fold(value)) for value in column.sample]
        if len(zones) != 2 or not zones[0] or not zones[1] or abs(int(zones[0][1]) - int(zones[1][1])) != 1:
            return False
        eastings = [self.xy[self.table.columns[column.name][self.rows] == value, 0] for value in column.sample]
        western, eastern = eastings if int(zones[0][1]) < int(zones[1][1]) else eastings[::-1]
        return bool(len(western) and len(eastern) and np.median(western) - np.median(eastern) > _ACROSS_A_ZONE_M)

    def system_of(self, row: int, xy: Points) -> str:
        """The name or code of the system of a row whose like are at `xy`; "" if nothing states it."""
        said = _Statement()
        for column in self.columns:
            said |= self.said[column][column.codes[row]]
        said |= self.in_headings
        if said.system or self.degrees:
            return said.system or said.datum
        if not said.zone:
            if not self.given and any(other.zone for statements in self.said.values() for other in statements):
                raise self._which_system(f"{self.table.at(np.array([row]))}: the zone is blank.", [], xy)
            return ""
        self.has_zones = True
        side = _hemisphere(said.side, xy)
        if own := _ZONE_IN_NAME.search(self.given):
            name = _ZONE_IN_NAME.sub(f"{said.zone}{own[2] and (side or own[2])}", self.given)
        elif self.given:
            return ""
        elif said.datum.startswith("GDA"):
            name = f"{said.datum} / MGA zone {said.zone}"
        else:
            name = f"{said.datum or 'WGS 84'} / UTM zone {said.zone}{side}"
        if parse_system(name):
            return name
        sides = [f"{name}{letter}" for letter in "NS" if parse_system(f"{name}{letter}")]
        fault = "but not which hemisphere they are in" if sides else f"but there is no system {quoted(name)}"
        where = listed(column.shown() for column in self.columns) or "a heading"
        raise self._which_system(f"{self.table.label}: {where} gives the zone of the positions, {fault}.", sides, xy)

    def _which_system(self, problem: str, candidates: list[str], xy: Points) -> DoubtError:
        answers = []
        for name in candidates:
            options = replace(self.options, crs=name)
            longitude, latitude = find_system(xy[:1], self.table, options).convert(xy[:1])[0]
            sample = (f"{xy[0, 0]:.10g}, {xy[0, 1]:.10g}",)
            answers.append(Answer(name, options, sample, f"around {latitude:.2f}, {longitude:.2f}"))
        return DoubtError(problem, "Name the system of one of its zones with", "--crs EPSG:CODE", "crs").asking(
            "", answers
        )

    def _unknown_datum(self, column: Column, value: str) -> DoubtError:
        problem = (
            f"{self.table.at(self.table.columns[column.name] == value)}: {quoted(value)} in column "
            f"{quoted(column.name)} is no datum that is known, and a wrong one moves positions by hundreds of metres."
        )
        answer = Answer("WGS 84, as GPS gives", replace(self.options, crs="EPSG:4326"), (value,))
        return DoubtError(problem, "Name the system with", "--crs EPSG:CODE", "crs").asking("", [answer], column.name)


def _hemisphere(side: str, xy: Points) -> str:
    """N, S or "", from what follows a zone's number: a hemisphere, or a latitude band."""
    if side == "S":
        return "" if _BAND_S_M[0] <= np.median(xy[:, 1]) <= _BAND_S_M[1] else "S"
    if len(side) == 1:
        return "N" if side >= "N" else "S"
    return side_of(side) if side_of(side) in ("N", "S") else ""
