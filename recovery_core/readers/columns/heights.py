"""Which column gives each mast's height above the ground. A doubtful one is left out, and never stops a file."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers.cells.lengths import UNITS, read_lengths, unit_in_heading
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Claim, Column, ColumnRole, Weight, columns_of, settle
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.scenario.validation import HIGHEST_MAST_M, LOWEST_MAST_M

HEIGHT = names.vocabulary("""
    height heights ht hgt hauteur hohe hoehe altura altezza hoogte wysokosc vyska hojd hoyde hojde korkeus magassag
    inaltime yukseklik yuksekligi tinggi высота висота υψος 高さ 高度 높이""")
_ABOVE_GROUND = names.vocabulary("agl acl hba 挂高 塔高 地上高")
# These are above the sea, unless they are said of an antenna.
_LEVEL = names.vocabulary("altitude alt altitud")
_ANTENNA = names.vocabulary("antenna antennas antenne antennen antena anteny anten ant aerial tx антенны подвеса 天线")
_MAST = names.vocabulary("""
    mast tower structure struct struc pole support pylone torre mastil masztu wiezy traliccio turm menara kule
    опоры мачты""")
_NOT_A_MAST = names.vocabulary("""
    elevation elev amsl asl msl sea nn nhn ngf msnm snm slm npm mer mar meer terrain terreno gelande dem geoid
    ellipsoid ellipsoidal haat rx clutter tree building cota absolute absoluta abs aod ahd nap navd ngvd egm odn masl
    mamsl moh mpy see meeres meeresspiegel seehohe mare zee zeeniveau havet morza morem моря абсолютная 海拔 標高""")
# "Above the sea" in initials, once their dots are gone: m a.s.l., m ü. M., m n.p.m., m s.n.m., m o.h. and the like.
_SEA_INITIALS = re.compile(r"m?(am?sl|msl|u(m|a|nn|nhn)|npm|nm|snm|slm|oh|aod|ahd|nap|нум)")
_STOWED = names.vocabulary("""
    stowed stored folded retracted nested lowered collapsed closed packed travel travelling traveling transport transit
    towing road vehicle clearance eingefahren fahrzeug replie repliee plegado plegada recolhido chiuso""")
_RAISED = names.vocabulary("extended erected raised deployed working operating ausgefahren deploye desplegado esteso")
# The legal height of a vehicle in most countries.
_TALLEST_VEHICLE_M = 4.3
_OF_TRAILER = ColumnRole("height", "gives the height of the raised mast", "each has the usual height")
_GROUND = names.vocabulary("ground sol suelo grund boden")
_OVER = names.vocabulary("above over uber ueber sur sobre dessus rapport")
# Half of a network's masts are never taller than this, so a column with a higher median holds something else.
_USUAL_TALLEST_M = 120.0
# Where a bare height is as likely to be in feet: the United States and its islands, as west, south, east and north.
_FEET_COUNTRY = np.array([(-125, 24, -66, 49), (-180, 51, -141, 72), (-161, 18, -154, 23), (-68, 17, -64, 19)])


@dataclass(frozen=True, eq=False)
class Heights:
    """Each row's mast height or NaN, and the column that gave it."""

    metres: NDArray[np.float64]
    column: str = ""
    notices: tuple[str, ...] = ()


class _Rank(IntEnum):
    """How surely a heading gives the height of an antenna above the ground."""

    NONE = 0
    DOUBTFUL = 1
    PLAIN = 2
    MAST = 3
    ANTENNA = 4


def read_heights(
    table: FileTable, options: ReadOptions, lonlat: NDArray[np.float64] | None = None, *, required: bool = False
) -> Heights:
    """Read the mast height of each row. `lonlat` are the rows' positions, which tell whether feet are likely.

    If `required`, as in a plan, a column of heights is taken whatever it holds.

    Raises:
        InputError: The column that the planner chose holds no heights.
    """
    none = np.full(len(table), np.nan)
    chosen = table.chosen("height", options)
    if chosen is not None:
        heights = _read(Column(table, chosen)) if chosen else Heights(none)
        if chosen and np.isnan(heights.metres).all():
            shown = Column(table, chosen).shown()
            raise InputError(f"{table.label}: the column {shown} holds no mast heights. Choose another, or none.")
        return heights
    notices = []
    for column in _ranked(table):
        heights = _read(column)
        if required:
            return heights
        if np.isnan(heights.metres).all():
            continue
        if not (doubt := _doubt(column, heights.metres, lonlat)):
            return heights
        text = (
            f"{quoted(column.name)} was not used as the masts' height, as {doubt}. If it is their height above the "
            "ground, choose it; bare numbers are then metres."
        )
        notices.append(table.notice("height_unused", text))
    return Heights(none, notices=tuple(notices[:1]))


def read_trailer_heights(table: FileTable, options: ReadOptions) -> Heights:
    """Read the height of each type's raised mast. In a fleet no height can be the ground's, but one may be stowed.

    Raises:
        DoubtError: Two columns may be the mast's height.
        InputError: A cell is no mast's height.
    """
    name = table.chosen("height", options)
    if name is None:
        ranked = _ranked(table)
        best = [column for column in ranked if _rank(column) == _rank(ranked[0])]
        best = [column for column in best if column.words & _RAISED] or best
        claims = [Claim(column, Weight.SURE, _read(column).metres) for column in best]
        found = settle(_OF_TRAILER, claims, options, lambda a, b: not np.allclose(a.reading, b.reading, 0.05, 0, True))
        name = found.column.name if found else ""
    if not name:
        stowed = [column.name for column in columns_of(table) if column.words & HEIGHT and column.words & _STOWED]
        unused = [f"{quoted(name)} is not the raised mast's height, so it was not used." for name in stowed]
        return Heights(np.full(len(table), np.nan), notices=tuple(table.notice("height_unused", t) for t in unused))
    column = Column(table, name)
    heights = _read(column)
    if (bad := np.isnan(heights.metres) & column.filled).any():
        cell = quoted(table.columns[name][np.argmax(bad)])
        raise InputError(
            f"{table.at(bad)}: {cell} is no mast's height above the ground. Correct it, or leave it blank."
        )
    if (low := heights.metres <= _TALLEST_VEHICLE_M).any():
        text = f"{quoted(name)} is no more than a vehicle's height. If that is with the mast stowed, give it raised."
        return replace(heights, notices=(*heights.notices, table.notice("low_mast", text, low)))
    return heights


def _ranked(table: FileTable) -> list[Column]:
    """The columns that may be a height, the surest first."""
    columns = [column for column in columns_of(table) if _rank(column)]
    return sorted(columns, key=lambda column: (-_rank(column), not unit_in_heading(column.name)))


def _rank(column: Column) -> _Rank:
    # "a.s.l." comes as three words.
    runs = groupby(names.words(column.name), key=lambda word: len(word) == 1)
    initials = {"".join(letters) for is_letter, letters in runs if is_letter}
    words = column.words | {word.removeprefix("m") for word in initials if word != "m"}
    above_ground = bool(words & _ABOVE_GROUND or (words & _GROUND and words & _OVER))
    above_sea = words & _NOT_A_MAST or any(map(_SEA_INITIALS.fullmatch, initials))
    if above_sea or words & _STOWED or (words & _GROUND and not above_ground):
        return _Rank.NONE
    if not (words & HEIGHT or above_ground or (words & (_MAST | _ANTENNA) and words & _RAISED)):
        return _Rank.DOUBTFUL if words & _LEVEL and words & _ANTENNA else _Rank.NONE
    if words & _ANTENNA:
        return _Rank.ANTENNA
    if words & (_MAST | _RAISED) or above_ground:
        return _Rank.MAST
    # In most other languages the one word serves for the ground's height too.
    return _Rank.PLAIN if words - set(UNITS) <= {"height", "in", "trailer"} else _Rank.DOUBTFUL


def _doubt(column: Column, metres: NDArray[np.float64], lonlat: NDArray[np.float64] | None) -> str:
    """Why a column should not be taken unasked; "" if it may be."""
    bare = not unit_in_heading(column.name) and len(read_lengths(column, "").bare) > 0
    tall = np.nanmedian(metres) > _USUAL_TALLEST_M
    rank = _rank(column)
    if rank == _Rank.DOUBTFUL or (tall and (bare or rank == _Rank.PLAIN)):
        return "it may be a height above the sea"
    if bare and lonlat is not None:
        middle = np.median(lonlat, axis=0)
        if ((_FEET_COUNTRY[:, :2] <= middle) & (middle <= _FEET_COUNTRY[:, 2:])).all(axis=1).any():
            return "it does not say whether it is in metres or feet"
    return ""


def _read(column: Column) -> Heights:
    table = column.table
    unit = unit_in_heading(column.name)
    lengths = read_lengths(column, unit or "m")
    metres = lengths.metres(unit or "m")
    notices = []
    if not unit and len(lengths.bare):
        notices.append(table.notice("height_unit", f"{quoted(column.name)} was read as the masts' height, in metres."))
    impossible = (metres < LOWEST_MAST_M) | (metres > HIGHEST_MAST_M) | lengths.unreadable
    if impossible.any():
        text = f"no mast's height in {quoted(column.name)}, so the usual one is taken."
        notices.append(table.notice("no_height", text, impossible))
    return Heights(np.where(impossible, np.nan, metres), column.name, tuple(notices))
