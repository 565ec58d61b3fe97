"""Which column gives each mast's height above the ground. A doubtful one is left out, and never stops a file."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.readers.cells.lengths import UNITS, holds_lengths, read_lengths, unit_in_heading
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column, columns_of
from recovery_core.readers.files.table import Table, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.scenario.validation import HIGHEST_MAST_M, LOWEST_MAST_M

_HEIGHT = names.vocabulary("""
    height heights ht hgt hauteur hohe hoehe altura altezza hoogte wysokosc vyska hojd hoyde hojde korkeus magassag
    inaltime yukseklik yuksekligi tinggi высота висота υψος 高さ 高度 높이""")
_ABOVE_GROUND = names.vocabulary("agl acl hba 挂高 塔高 地上高")
# These are above the sea, unless they are said of an antenna.
_LEVEL = names.vocabulary("altitude alt altitud")
_ANTENNA = names.vocabulary("antenna antennas antenne antennen antena anteny anten ant aerial tx антенны подвеса 天线")
_MAST = names.vocabulary("""
    mast tower structure struct struc pole support pylone torre mastil masztu wiezy traliccio turm menara kule trailer
    опоры мачты""")
_NOT_A_MAST = names.vocabulary("""
    elevation elev amsl asl msl sea nn nhn ngf msnm snm slm npm mer mar meer terrain terreno gelande dem geoid
    ellipsoid ellipsoidal haat rx clutter tree building cota 海拔 標高""")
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


def read_heights(
    table: Table, options: ReadOptions, lonlat: NDArray[np.float64] | None = None, *, required: bool = False
) -> Heights:
    """Read the mast height of each row. `lonlat` are the rows' positions, which tell whether feet are likely.

    If `required`, as in a fleet, a column of heights is taken whatever it holds, since it cannot be the ground's.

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
    ranked = [(rank, column) for column in columns_of(table) if (rank := _rank(column))]
    ranked.sort(key=lambda pair: (-pair[0], not unit_in_heading(pair[1].name)))
    if required and ranked:
        return _read(ranked[0][1])
    notices = []
    for rank, column in ranked:
        heights = _read(column) if holds_lengths(column) else Heights(none)
        if np.isnan(heights.metres).all():
            continue
        if not (doubt := _doubt(column, rank, heights.metres, lonlat)):
            return heights
        notices.append(
            table.notice(
                "height_unused",
                f"{quoted(column.name)} was not used as the masts' height, as {doubt}. If it is their "
                "height above the ground, choose it; bare numbers are then metres.",
            )
        )
    return Heights(none, notices=tuple(notices[:1]))


def _rank(column: Column) -> int:
    """4 for an antenna's height, 3 for a mast's, 2 for a plain height, 1 for a doubtful one, and 0 for none."""
    words = column.words
    above_ground = bool(words & _ABOVE_GROUND or (words & _GROUND and words & _OVER))
    if words & _NOT_A_MAST or (words & _GROUND and not above_ground):
        return 0
    if not (words & _HEIGHT or above_ground):
        return int(bool(words & _LEVEL and words & _ANTENNA))
    if words & _ANTENNA:
        return 4
    if words & _MAST or above_ground:
        return 3
    # In most other languages the one word serves for the ground's height too.
    return 2 if words - set(UNITS) <= {"height", "in"} else 1


def _doubt(column: Column, rank: int, metres: NDArray[np.float64], lonlat: NDArray[np.float64] | None) -> str:
    """Why a column should not be taken unasked; "" if it may be."""
    bare = not unit_in_heading(column.name) and len(read_lengths(column, "").bare) > 0
    tall = np.nanmedian(metres) > _USUAL_TALLEST_M
    if rank == 1 or (tall and (bare or rank == 2)):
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
        notices.append(
            table.notice(
                "no_height", f"no mast's height in {quoted(column.name)}, so the usual one is taken.", impossible
            )
        )
    return Heights(np.where(impossible, np.nan, metres), column.name, tuple(notices))
