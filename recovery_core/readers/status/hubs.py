"""Which station gives each other its backhaul."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import Notice, listed
from recovery_core.readers.cells.numbers import NO_VALUE
from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column, columns_of, mend_or_leave_out
from recovery_core.readers.files.table import FileTable, match_key, quoted
from recovery_core.readers.options import ReadOptions
from recovery_core.readers.status.matching import Directory
from recovery_core.readers.status.words import NO
from recovery_core.scenario import Stations
from recovery_core.scenario.stations import ring_of

_FED_BY = {("fed", "by"), ("fedby",), ("fed", "from"), ("backhaul", "from"), ("backhaul", "via")}
# A column with one of these may as well name a region or a company, so its values must be stations.
_HUB = names.vocabulary("""
    hub parent upstream donor uplink feeds feeding depends homed concentrator aggregation amont pere padre pai
    knoten vorgelagert nodo concentrador""")
_AROUND = names.SITE | names.IDENTIFIER | names.NAME | names.vocabulary("on to backhaul transport transmission node")
# What the column holds for a station that has backhaul of its own.
_OWN = NO_VALUE | NO | names.vocabulary("own self direct core fibre fiber satellite vsat microwave mw leased")


def hub_column(table: FileTable, options: ReadOptions, taken: Sequence[str]) -> str:
    """The column that may name each row's hub, or ""."""
    if (chosen := table.chosen("fed_by", options)) is not None:
        return chosen
    columns = [column for column in columns_of(table, taken) if column.sample]
    named = [column for column in columns if _says_fed_by(column.name)]
    named += [column for column in columns if column.words & _HUB and column.words <= _HUB | _AROUND]
    return named[0].name if named else ""


def _says_fed_by(heading: str) -> bool:
    return names.words(heading)[:2] in _FED_BY


class Hubs:
    """Gathers the hub of each station from the rows of an inventory's sheets.

    A hub that is unknown, or a ring, stops the file if `ask` is set or the column is plainly one of hubs. Otherwise
    it gets a notice, and the station is taken to have its own backhaul.
    """

    def __init__(self, stations: Stations, options: ReadOptions, notices: list[str], *, ask: bool) -> None:
        self._stations = stations
        self._directory = Directory(stations)
        self._options = options
        self._notices = notices
        self._ask = ask
        self._hub_rows = np.full(len(stations), -1, np.intp)

    @property
    def fed_by(self) -> tuple[str, ...]:
        """For each station, its hub's id, or ""."""
        ids = (*self._stations.ids, "")
        return tuple(ids[row] for row in self._hub_rows.tolist())

    def add(self, column: Column, owners: NDArray[np.intp], left_out: set[str]) -> bool:
        """Take the hubs in a column, and return whether it holds any.

        `owners` gives each row's station, and `left_out` the `match_key` of each id that the file has but the
        inventory has not.

        Raises:
            DoubtError: A hub is unknown or is one of several stations, or some hubs feed each other.
        """
        table = column.table
        is_plain = _says_fed_by(column.name) or "fed_by" in self._options.columns
        found = [self._stations_named(value) for value in column.values]
        matches = np.array([len(rows) for rows in found])[column.codes]
        given = (matches > 0) | column.rows_where(lambda value: names.fold(value) not in _OWN)
        absent = (matches == 0) & column.rows_where(lambda value: match_key(value) in left_out) & given
        if not is_plain and 2 * np.count_nonzero((matches > 0) | absent) <= np.count_nonzero(given):
            return False
        if absent.any():
            text = "its hub was filtered out or skipped, so it is taken to have backhaul of its own."
            self._notices.append(table.notice("hub_left_out", text, absent))
        for rows, fault in (given & ~absent & (matches == 0), "no station's"), (matches > 1, "several stations'"):
            if rows.any():
                hubs = listed(map(quoted, dict.fromkeys(table.columns[column.name][rows].tolist())))
                self._doubt(column, rows, f"the hub {hubs} in column {quoted(column.name)} is {fault} id.", is_plain)
        hub_rows = np.array([rows[0] if len(rows) == 1 else -1 for rows in found])[column.codes]
        # The sectors of one mast may feed each other, and a column of hubs may list each under itself.
        is_only_row = np.bincount(owners)[owners] == 1
        fed = (hub_rows >= 0) & ((hub_rows != owners) | (is_only_row & _says_fed_by(column.name)))
        self._hub_rows[owners[fed][::-1]] = hub_rows[fed][::-1]
        if (second := fed & (self._hub_rows[owners] != hub_rows)).any():
            text = "an earlier row of the same station names another hub, and that one was taken."
            self._notices.append(table.notice("two_hubs", text, second))
        while ring := ring_of(self._hub_rows):
            chain = " → ".join(quoted(self._stations.ids[row]) for row in [*ring, ring[0]])
            self._doubt(column, fed & np.isin(owners, ring), f"the hubs feed each other in a ring: {chain}.", is_plain)
            self._hub_rows[ring] = -1
        return True

    def _stations_named(self, cell: str) -> list[int]:
        """The stations that a cell names. One whose id another shares counts as both, as a hub is kept by its id."""
        rows = self._directory.look_up(cell)
        return self._directory.look_up(self._stations.ids[rows[0]]) if len(rows) == 1 else rows

    def _doubt(self, column: Column, rows: NDArray[np.bool_], fault: str, is_plain: bool) -> None:
        problem = f"{column.table.at(rows)}: {fault}"
        if self._ask or is_plain:
            raise mend_or_leave_out(problem, "fed_by", column, self._options)
        self._notices.append(Notice("hub_unread", "", f"{problem} Each is taken to have backhaul of its own."))
