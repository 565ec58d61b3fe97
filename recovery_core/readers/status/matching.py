"""Finds the entries of a list of failures among an inventory's stations: by id, by name, or by position."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from recovery_core.notices import Length, Phrase
from recovery_core.readers.columns import names
from recovery_core.readers.columns.labels import holds_codes, id_rank, is_row_counter
from recovery_core.readers.columns.weighing import Claim, Column, ColumnRole, Weight, columns_of, settle, which_column
from recovery_core.readers.files.table import FileTable, match_key, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.position.crs import Points
from recovery_core.readers.position.doubts import on_globe_km
from recovery_core.readers.status import headings
from recovery_core.readers.status.words import outage_is_over
from recovery_core.scenario import Stations

# Registers differ by tens of metres on one mast, and neighbouring masts are seldom this close.
_SAME_MAST_KM = 0.1
# Farther apart than this, an id and a position cannot mean one station.
_OTHER_MAST_KM = 2.0
_SEARCHED_COLUMNS = 50
_SMALL_NUMBER = re.compile(r"[\d.]{1,4}")
_KEY = ColumnRole("id", "names the inventory's stations")
# For each entry of a list, the rows of the stations that it names.
Matches = list[list[int]]


class Directory:
    """An inventory's stations by their ids, their other ids and their names."""

    def __init__(self, stations: Stations) -> None:
        self.stations = stations
        self._ids = _index(enumerate(stations.ids))
        self._other_ids = _index(zip(stations.other_rows, stations.other_ids, strict=True))
        self._names = _index(enumerate(stations.names))
        # Ids that count the rows were given by a program, and another file may count in its own way.
        self.ids_count_rows = _counts_up(stations.ids)

    def look_up(self, key: str, heading: str = "") -> list[int]:
        """The rows of the stations that a cell under this heading names."""
        indexes = [self._ids, self._other_ids, self._names]
        if self.ids_count_rows and names.SITE.intersection(names.words(heading)):
            indexes = [self._other_ids, self._ids, self._names]
        for spelling in (f"={key}", _loose(key)) if key else ():
            for index in indexes:
                if spelling in index:
                    return sorted(set(index[spelling]))
        return []

    def with_any_id(self, key: str) -> list[int]:
        """The rows of the stations that have a key as their id, or as another of their ids."""
        spelling = f"={key}" if f"={key}" in self._ids else _loose(key)
        return sorted({*self._ids.get(spelling, ()), *self._other_ids.get(spelling, ())})


def _index(keys: Iterable[tuple[int, str]]) -> dict[str, list[int]]:
    index: dict[str, list[int]] = {}
    for row, key in keys:
        if key:
            index.setdefault(f"={key}", []).append(row)
            index.setdefault(_loose(key), []).append(row)
    return index


def _loose(key: str) -> str:
    """A key without what spreadsheets and people change: case, spacing, leading zeros, a trailing .0."""
    key = match_key(key).lstrip("'")
    return "~" + (key.removesuffix(".0").lstrip("0") or "0" if key.removesuffix(".0").isdigit() else key)


def _counts_up(keys: Iterable[str]) -> bool:
    keys = list(keys)
    return any(all(key == str(number) for number, key in enumerate(keys, start)) for start in (0, 1))


def key_column(table: FileTable, directory: Directory, options: ReadOptions, *, placed: bool) -> str:
    """The column that names stations, or "". With `placed`, the entries have positions to match by as well.

    Raises:
        DoubtError: Two columns name different stations, or the only one that matches may just number the list.
    """
    if (chosen := table.chosen("id", options)) is not None:
        return chosen
    columns = columns_of(table)[:_SEARCHED_COLUMNS]
    claims = [claim for column in columns if (claim := _weigh(column, directory, placed))]
    claims.sort(key=lambda claim: -_stations_named(claim))
    if claims and all(claim.weight == Weight.HINT for claim in claims):
        # Small numbers match any inventory that is numbered. They stand unless the list has other names for stations.
        matching = [claim.column for claim in claims]
        numbered = _counts_up(table.columns[matching[0].name].tolist())
        unmatched = [c for c in columns if c not in matching and _may_name_stations(c, numbered=numbered)]
        if not unmatched:
            return claims[0].column.name
        if placed:
            return ""
        claims += [Claim(column, Weight.HINT, [], "none match") for column in unmatched]
        raise which_column(_KEY, claims, options)
    best = settle(_KEY, claims, options, _contests)
    return best.column.name if best else ""


def _weigh(column: Column, directory: Directory, placed: bool) -> Claim[Matches] | None:
    table = column.table
    first = column.name == next(iter(table.columns))
    alone = len(table.columns) == 1 or (not table.has_header and first and not placed)
    rank = id_rank(column.name)
    named = alone or (rank is not None and not is_row_counter(column.name))
    hits = [cell for cell in column.sample if directory.look_up(cell, column.name)]
    small = all(_SMALL_NUMBER.fullmatch(cell) for cell in hits)
    most = 2 * len(hits) >= len(column.sample)
    # Small numbers in any other column, such as a count of sectors, would match the ids 1, 2 and 3.
    if not hits or not (named or (most and not small)):
        return None
    cells = table.columns[column.name].tolist()
    if small and not column.words & names.SITE and (directory.ids_count_rows or _counts_up(cells)):
        weight = Weight.HINT
    else:
        weight = Weight.SURE if named and most and (not small or column.words & names.SITE) else Weight.LIKELY
    matches = [directory.look_up(cell, column.name) for cell in cells]
    return Claim(column, weight, matches, f"{sum(map(bool, matches)):,} of {len(cells):,} match")


def _may_name_stations(column: Column, *, numbered: bool) -> bool:
    """Whether a column holds ids or names. In a list that is `numbered` from 1, any text that is not explained may."""
    if not column.sample or is_row_counter(column.name) or column.holds_dates:
        return False
    if id_rank(column.name) is not None or column.words <= names.NAME | names.SITE | names.PLACE:
        return True
    other = headings.is_explained(column.name) or names.mentions(column.name, headings.TICKET)
    varied = numbered and len(column.values) == len(column.table) and not column.holds_numbers
    varied = varied and all(outage_is_over(value) is None for value in column.sample)
    return (holds_codes(column) or varied) and (bool(column.words & names.SITE) or not other)


def _stations_named(claim: Claim[Matches]) -> int:
    return len({tuple(found) for found in claim.reading if found})


def _contests(rival: Claim[Matches], best: Claim[Matches]) -> bool:
    if 2 * _stations_named(rival) <= _stations_named(best):
        return False
    both = [(set(ours), theirs) for ours, theirs in zip(best.reading, rival.reading, strict=True) if ours and theirs]
    return rival.weight == best.weight and 2 * sum(ours.isdisjoint(theirs) for ours, theirs in both) > len(both)


def match(table: FileTable, column: str, lonlat: Points, directory: Directory, notices: list[str]) -> Matches:
    """Match each entry by its cell in `column`, and else by its position in `lonlat`, which may be NaN."""
    keys = table.columns[column].tolist() if column else [""] * len(table)
    matches = [directory.look_up(key, column) for key in keys]
    placed = np.flatnonzero(np.isfinite(lonlat).all(axis=1))
    at_odds: list[int] = []
    by_position: list[int] = []
    if len(placed):
        from scipy.spatial import KDTree

        masts = on_globe_km(directory.stations.lonlat)
        points = on_globe_km(lonlat[placed])
        distances, nearest = KDTree(masts).query(points)
        for entry, point, distance, neighbour in zip(placed.tolist(), points, distances, nearest.tolist(), strict=True):
            if found := directory.with_any_id(keys[entry]) or matches[entry]:
                apart = np.linalg.norm(masts[found] - point, axis=1)
                # Operators number their sites apart, so one id may stand for several stations.
                matches[entry] = [found[int(apart.argmin())]]
                if apart.min() > _OTHER_MAST_KM:
                    at_odds.append(entry)
            elif distance <= _SAME_MAST_KM:
                matches[entry] = [neighbour]
                by_position.append(entry)
        # Where the ids mostly contradict the positions, the two files number their stations differently.
        contradicted = np.intersect1d(at_odds, placed[distances <= _SAME_MAST_KM])
        if 2 * len(contradicted) > len(placed) and (len(placed) > 1 or directory.ids_count_rows):
            text = "its ids are not the inventory's, so it was matched by position."
            notices.append(table.notice("matched_by_position", text))
            return match(table, "", lonlat, directory, notices)
    unplaced = np.setdiff1d(np.arange(len(keys)), placed).tolist()
    ambiguous = [entry for entry in unplaced if set(directory.with_any_id(keys[entry])) - set(matches[entry])]
    far = Length(_OTHER_MAST_KM * 1000)
    for entries, what in (
        (at_odds, Phrase("matched by id, though over {far} from that station. Check the entry", far=far)),
        (by_position if any(keys) else [], "no id matches, so matched by position"),
        ([entry for entry, found in enumerate(matches) if len(found) > 1], "several stations match; all are down"),
        (ambiguous, f"{quoted(column)} is also another id of a station that was not marked. Check the map"),
    ):
        if entries:
            notices.append(table.notice("doubtful_match", "{what}.", np.array(entries), what=what))
    return matches
