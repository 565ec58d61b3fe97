"""Which columns of a table hold its positions: by their names, or by their values when the names say nothing."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import listed
from recovery_core.readers.cells.coordinates import parse_angle, parse_pair, parse_pairs, side_of
from recovery_core.readers.cells.shapes import shape_column
from recovery_core.readers.columns import names
from recovery_core.readers.files.table import FileTable, Texts, distinct, quoted, texts
from recovery_core.readers.options import Answer, DoubtError, ReadOptions
from recovery_core.readers.position.hemispheres import in_english

_PLAIN_WORDS = names.NOTATION | names.SITE | names.DEGREES | names.SOUTH | names.WEST
_AXIS_WORDS = names.LATITUDE | names.LONGITUDE | names.EASTING | names.NORTHING
_HEMISPHERES = {"latitude": {"N", "S"}, "longitude": {"E", "W"}}
_SEARCHED_COLUMNS = 300
_MOST_CANDIDATES = 6
# About 100 m: the same positions in two datums or notations agree this well.
_SAME_PLACE_DEGREES = 0.001
_REMEDY = "Name the columns with", "--column longitude=NAME --column latitude=NAME"


@dataclass(frozen=True)
class PositionColumns:
    """Either `x` and `y`, or `both`. With `guessed`, only the values suggested them."""

    x: str = ""
    y: str = ""
    both: str = ""
    guessed: bool = False


def find_position_columns(table: FileTable, options: ReadOptions) -> PositionColumns | None:
    """The columns that the planner chose, or else the best that the table has."""
    x, y, both = (table.chosen(role, options) for role in ("longitude", "latitude", "position"))
    if both:
        return PositionColumns(both=both)
    if not (x and y):
        found = (
            _by_names(table, x, y, options) or _in_one_column(table) or _by_values(table) or _in_metres(table, options)
        )
        if not (x or y):
            return found
        x = x or (found.x if found else "")
        y = y or (found.y if found else "")
    if not (x and y) or x == y:
        raise DoubtError(f"{table.label}: longitude and latitude need a column each.", *_REMEDY, "columns")
    return PositionColumns(x, y)


def no_position_error(table: FileTable) -> DoubtError:
    """What to raise for a table in which no position was found."""
    problem = f"{table.label} has no columns that look like coordinates. {table.describe_columns()}"
    if not table.has_header:
        problem = f"{table.label} has no header row, and no columns that look like coordinates."
    return DoubtError(problem, *_REMEDY, "columns", list(table.columns))


def _angles(table: FileTable, name: str) -> list[float]:
    cells = table.columns[name]
    return [parse_angle(cell).value for cell in cells[:: max(1, len(cells) // 100)].tolist()]


def _qualifiers(name: str) -> frozenset[str]:
    return frozenset(names.words(name)) - _AXIS_WORDS - _PLAIN_WORDS


@dataclass(frozen=True, eq=False)
class _NamedPair:
    """Two columns whose names make them a position.

    Attributes:
        rank: Lowest for names that match each other, then for plain names, then for degrees.
        values: A sample of x and of y.
    """

    columns: PositionColumns
    rank: tuple[bool, bool, bool]
    values: NDArray[np.float64]

    @property
    def readable(self) -> int:
        return int((np.isfinite(self.values) & (self.values != 0)).all(axis=0).sum())


def _named_for(table: FileTable, axis: str, chosen: str | None) -> list[str]:
    """The columns that are named for an axis, the plainest first."""
    if chosen:
        return [chosen]
    found = [name for name in table.columns if names.axis(name) == axis and not _is_fraction(name)]
    return sorted(found, key=lambda name: len(_qualifiers(name)))[:_MOST_CANDIDATES]


def _named_pairs(table: FileTable, x: str | None, y: str | None) -> Iterator[_NamedPair]:
    for x_axis, y_axis in ("longitude", "latitude"), ("easting", "northing"):
        projected = x_axis == "easting"
        for first, second in product(_named_for(table, x_axis, x), _named_for(table, y_axis, y)):
            alike = _qualifiers(first) == _qualifiers(second)
            if first == second or (projected and not (alike or x or y)):
                continue
            values = np.array([_angles(table, first), _angles(table, second)])
            pair = _NamedPair(PositionColumns(first, second), (not alike, bool(_qualifiers(first)), projected), values)
            # Coordinates are equally fine. Whole numbers beside fractions, under unlike headings, are something else.
            has_fractions = (np.nan_to_num(values) % 1 > 0).any(axis=1)
            if not (alike or x or y) and has_fractions[0] != has_fractions[1]:
                continue
            # "N sectors" and "E-mail" are not a northing and an easting.
            if pair.readable or not (_qualifiers(first) or _qualifiers(second)):
                yield pair


def _by_names(table: FileTable, x: str | None, y: str | None, options: ReadOptions) -> PositionColumns | None:
    pairs = list(_named_pairs(table, x, y))
    most = max((pair.readable for pair in pairs), default=0)
    if not most and (other := _in_one_column(table)):
        return other
    if not pairs:
        return None
    pairs = [pair for pair in pairs if 2 * pair.readable >= most]
    best_rank = min(pair.rank for pair in pairs)
    best = [pair for pair in pairs if pair.rank == best_rank]
    subjects = {(_qualifiers(pair.columns.x), _qualifiers(pair.columns.y)) for pair in best}
    if len(subjects) > 1:
        best = [pair for pair in best if not (np.abs(pair.values) > 360).any()] or best
        if any((np.abs(pair.values - best[0].values) > _SAME_PLACE_DEGREES).any() for pair in best):
            raise _which_pair(table, [pair.columns for pair in best], options)
    return max((pair.columns for pair in best), key=lambda columns: _handiness(table, columns))


def _handiness(table: FileTable, columns: PositionColumns) -> tuple[int, int]:
    """Each longitude with the latitude that is written like it, and decimal degrees before other notations."""
    differing_words = set(names.words(columns.x)) ^ set(names.words(columns.y))
    cells = table.sample(columns.x) + table.sample(columns.y)
    return -len(differing_words), sum(bool(re.fullmatch(r"-?\d{1,3}[.,]\d+", cell)) for cell in cells)


def _which_pair(table: FileTable, pairs: list[PositionColumns], options: ReadOptions) -> DoubtError:
    answers = [
        Answer(
            f"{quoted(pair.y)} with {quoted(pair.x)}",
            options.with_columns(longitude=pair.x, latitude=pair.y),
            tuple(f"{y}, {x}" for y, x in zip(table.columns[pair.y][:2], table.columns[pair.x][:2], strict=True)),
        )
        for pair in pairs
    ]
    shown = listed(f"{answer.label} ({quoted(answer.sample[0])})" for answer in answers)
    error = DoubtError(f"{table.label} has several sets of coordinates: {shown}.", *_REMEDY, "columns")
    return error.asking("Which coordinates are meant?", answers)


def _is_fraction(name: str) -> bool:
    """Whether a column holds the minutes or seconds of a coordinate."""
    parts = set(names.words(name))
    return bool(parts & ((names.MINUTES | names.SECONDS) - {"m", "s"})) and not parts & names.DEGREES


def _in_one_column(table: FileTable) -> PositionColumns | None:
    if name := shape_column(table):
        return PositionColumns(both=name)
    candidates = sorted(list(table.columns)[:_SEARCHED_COLUMNS], key=lambda name: not names.names_position(name))
    for name in candidates:
        named = names.names_position(name)
        sample = table.sample(name)[:30]
        if named and sample:
            sample = in_english([texts(sample)], name, parse_pairs)[0][0].tolist()
        pairs = [pair for pair in map(parse_pair, sample) if not math.isnan(pair.first)]
        # "1800/2100" is two bands, and "12 14" two house numbers.
        convincing = [p for p in pairs if p.fixed or (p.first % 1 and p.second % 1) or (named and abs(p.first) > 1e4)]
        if 2 * len(pairs) > len(sample) and 3 * len(convincing) > len(pairs):
            return PositionColumns(both=name, guessed=not named)
    return None


def _by_values(table: FileTable) -> PositionColumns | None:
    lettered: dict[bool, str] = {}
    spans: dict[str, float] = {}
    for name in list(table.columns)[:_SEARCHED_COLUMNS]:
        sample = table.sample(name)[:50]
        angles = [angle for angle in map(parse_angle, sample) if abs(angle.value) <= 180]
        # Heights, powers and radii seldom have three decimals, and coordinates seldom have fewer.
        fine = sum(abs(angle.value * 100 - round(angle.value * 100)) > 1e-6 for angle in angles)
        if len(angles) < 0.8 * len(sample) or 2 * fine <= len(angles):
            continue
        if all(angle.letter for angle in angles):
            lettered.setdefault(angles[0].letter in "NS", name)
        spans[name] = max(abs(angle.value) for angle in angles)
    if len(lettered) == 2:
        return PositionColumns(lettered[False], lettered[True], guessed=True)
    neighbours = [(left, right) for left, right in pairwise(table.columns) if left in spans and right in spans]
    neighbours = list(pairwise(spans)) if len(spans) == 2 else neighbours
    if len(neighbours) != 1:
        return None
    left, right = neighbours[0]
    x_first = spans[left] > 90 or names.axis(left) in ("longitude", "easting") or names.axis(right) == "latitude"
    return PositionColumns(*((left, right) if x_first else (right, left)), guessed=True)


def _in_metres(table: FileTable, options: ReadOptions) -> PositionColumns | None:
    """Two unnamed neighbours that hold large numbers, once a system is given. Surveyors list the northing first."""
    if not options.crs:
        return None
    large = [name for name in table.columns if all(abs(value) > 1e4 for value in _angles(table, name))]
    neighbours = [(left, right) for left, right in pairwise(table.columns) if left in large and right in large]
    return PositionColumns(*neighbours[0][::-1], guessed=True) if len(neighbours) == 1 else None


def whole_cells(table: FileTable, column: str, axis: str) -> tuple[Texts, list[str]]:
    """A coordinate's cells, joined with any minutes, seconds and hemisphere that have columns of their own.

    Also returns the names of those columns.
    """
    order = list(table.columns)
    place = order.index(column)
    sample = table.sample(column)
    own_axis = [name for name in order if name != column and names.axis(name) == axis]
    after = [name for name in order[place + 1 : place + 4] if names.axis(name) in ("", axis) or len(name) <= 3]
    # The m of "height_m" is no minute.
    of_coordinate = _qualifiers(column) | names.MINUTES | names.SECONDS
    fractions = [name for name in after if all(word in of_coordinate or word.isdigit() for word in _qualifiers(name))]
    extra: list[str] = []
    if sample and all(re.fullmatch(r"[-+]?\d{1,3}(\.0+)?°?", cell) for cell in sample):
        for step, known in enumerate((names.MINUTES, names.SECONDS)):
            named = [
                n
                for n in own_axis + fractions
                if set(names.words(n)) & known and not set(names.words(n)) & names.DEGREES
            ]
            unnamed = [n for n in after[step : step + 1] if re.fullmatch(r"column \d+", n) and table.has_header]
            parts = [
                n
                for n in named + unnamed
                if n not in extra and all(0 <= parse_angle(c).value <= 60 for c in table.sample(n))
            ]
            if not parts:
                break
            extra.append(parts[0])
    cells = table.columns[column]
    for name in extra:
        cells = cells + " " + table.columns[name]
    # A sign or a letter has said the side already, and metres have none.
    if not any(re.search(r"[-A-Za-z]|^\d{5}", cell) for cell in sample):
        beside = after[len(extra) : len(extra) + 1]
        named = [name for name in order if _names_sides(name)]
        beside = [name for name in beside if extra or _is_direction(name) or _sides_follow_both(table)]
        for name in own_axis + beside + named:
            if (sides := _sides(table, name, axis)) is not None:
                return cells + " " + sides, [*extra, name]
    return cells, extra


def _sides(table: FileTable, name: str, axis: str) -> Texts | None:
    """A column's letters for one axis, if it holds hemispheres (S, Sur, or SW for both) and any is negative."""

    def letter(cell: str) -> str:
        side = side_of(cell)
        both = re.fullmatch(r"([NS])[ ,/-]*([EW])", side)
        return both[1 + (axis == "longitude")] if both else side

    if not {letter(cell) for cell in set(table.sample(name))} <= _HEMISPHERES[axis]:
        return None
    values, codes = distinct(table.columns[name])
    # O keeps its own letter, as it is east in some languages.
    letters = ["O" if value.upper() == "O" else letter(value) for value in values]
    return None if set(letters) <= {"N", "E", ""} else texts(letters)[codes]


def _names_sides(name: str) -> bool:
    words = names.words(name)
    return "".join(words) in ("ns", "ew", "we", "eo") or not names.HEMISPHERE.isdisjoint(words)


def _sides_follow_both(table: FileTable) -> bool:
    """Whether each coordinate has a column of hemispheres after it, whatever their headings."""
    followed = {
        axis
        for name, following in pairwise(table.columns)
        if (axis := names.axis(name)) in _HEMISPHERES
        and set(map(side_of, set(table.sample(following)))) <= _HEMISPHERES[axis]
    }
    return len(followed) == 2


def _is_direction(name: str) -> bool:
    return bool(set(names.words(name)) & {"dir", "direction", "ref", "column"})
