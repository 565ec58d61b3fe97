"""Reads what is down: zones, or a list of failed stations. Outages that are over are left out of both."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import Notice, concerning, counted, listed
from recovery_core.readers.cells.moments import days
from recovery_core.readers.columns import names
from recovery_core.readers.columns.labels import label_columns
from recovery_core.readers.columns.radius import read_radii
from recovery_core.readers.columns.weighing import Claim, Column, ColumnRole, Weight, columns_of, which_column
from recovery_core.readers.files.account import account_of
from recovery_core.readers.files.continued import join_continued
from recovery_core.readers.files.formats import alerts
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.files.table import FileTable, quoted, texts
from recovery_core.readers.options import NO_CHOICES, DoubtError, ReadOptions
from recovery_core.readers.position.crs import Points
from recovery_core.readers.position.doubts import far_zone_notices, on_globe_km
from recovery_core.readers.position.locating import dimensions_in, place_points
from recovery_core.readers.status import headings
from recovery_core.readers.status import words as known
from recovery_core.readers.status.batteries import read_batteries
from recovery_core.readers.status.causes import cause_text, read_causes
from recovery_core.readers.status.matching import Directory, Matches, key_column, match
from recovery_core.readers.status.reading import Statuses, read_statuses
from recovery_core.readers.zones import encloses_ground, names_a_radius, read_zone_table
from recovery_core.scenario import Stations, Zone

_LISTED = 20


@dataclass(frozen=True)
class Outages:
    """What a file says is down.

    Attributes:
        zones: Ground in which every station is down.
        rows: The rows, from 0, of the inventory's stations that a list names.
        notices: Each guess that was made, and each entry that was skipped.
        account: What was used, skipped and ignored.
        destroyed: Those of `rows` that the list says are beyond repair.
        causes: Why each of `rows` is down, where the list says, as in `Stations.causes`.
        hours_left: Of the battery or fuel of stations that it lists as still working, by their rows.
    """

    zones: tuple[Zone, ...]
    rows: frozenset[int]
    notices: tuple[str, ...]
    account: str = ""
    destroyed: frozenset[int] = frozenset()
    causes: Mapping[int, str] = field(default_factory=dict)
    hours_left: Mapping[int, float] = field(default_factory=dict)

    def noted_in(self, stations: Stations) -> Stations:
        """The inventory with the causes and hours that the list gives."""
        if not self.causes and not self.hours_left:
            return stations
        causes = [self.causes.get(row, own) for row, own in enumerate(stations.causes or [""] * len(stations))]
        hours_left = stations.hours_left.copy()
        hours_left[list(self.hours_left)] = list(self.hours_left.values())
        return replace(stations, causes=tuple(causes), hours_left=hours_left)


def outage_tables(source: Source, options: ReadOptions) -> list[FileTable]:
    """The sheets or layers that hold the polygons, or else the list."""

    def fits(table: FileTable) -> int:
        if encloses_ground(table):
            return 2
        return bool(len(table)) and (0 in dimensions_in(table) or any(label_columns(table, NO_CHOICES, set())))

    return source.choose_all(options, fits, "polygons or stations")


def read_outages(
    path: Readable, stations: Stations, options: ReadOptions = NO_CHOICES, *, for_remedies: bool = False
) -> Outages:
    """Read outage zones if the file has any polygon, and otherwise match its rows with `stations`.

    Args:
        path: Polygons, closed paths or circles; or a list of stations by id, name or position. An entry whose
            status or end time says that its outage is over does not count.
        stations: The inventory.
        options: Corrections to how it is read.
        for_remedies: As for `read_stations`.

    Returns:
        The zones, in degrees, or the stations' rows.

    Raises:
        DoubtError: The file can be read in more than one way, or no entry matches a station.
        InputError: The file cannot be read.
    """
    source = open_source(path, options.encoding)
    parts = [_read(source, table, stations, options, for_remedies) for table in outage_tables(source, options)]
    zones = tuple(zone for part in parts for zone in part.zones)
    notices = [notice for part in parts for notice in part.notices]
    return Outages(
        zones,
        frozenset(row for part in parts for row in part.rows),
        concerning("outages", [*notices, *far_zone_notices(zones, stations, source.name)]),
        " ".join(part.account for part in parts),
        frozenset(row for part in parts for row in part.destroyed),
        {row: cause for part in parts for row, cause in part.causes.items()},
        {row: hours for part in parts for row, hours in part.hours_left.items()},
    )


def _read(source: Source, whole: FileTable, stations: Stations, options: ReadOptions, ask: bool) -> Outages:
    table = whole.filtered(options)
    if encloses_ground(table):
        return _read_zones(source, whole, options)
    if not len(table):
        notice = Notice("empty_list", "", f"{table.label} lists no stations, so none was marked as down.")
        return Outages((), frozenset(), (notice,), account_of(whole, 0, {}))
    directory = Directory(stations)
    table = _as_list(table, directory)
    notices: list[str] = []
    lonlat, columns = _positions(table, options, notices)
    placed = bool(np.isfinite(lonlat).any())
    column = key_column(table, directory, options, placed=placed)
    if not placed:
        table = join_continued(table, [column] if column else [], [column])
    if placed and not column and _holds_circles(table, lonlat, directory, options):
        return _read_zones(source, whole, options)
    taken = [column, *columns.values()]
    statuses = read_statuses(table, options, taken, in_list=True)
    causes = read_causes(table, options, statuses, taken, ask=ask, in_list=True)
    batteries = read_batteries(table, options, statuses, taken, ask=ask)
    notices = [*table.notices, *notices, *statuses.notices, *causes.notices, *batteries.notices]
    down = ~statuses.up & ~statuses.skip
    hours_left: dict[int, float] = {}
    if statuses.up.any():
        every = match(table, column, lonlat, directory, [])
        down &= ~_superseded(table, statuses, every, notices)
        for entry in np.flatnonzero(np.isfinite(batteries.hours_left)):
            hours_left |= dict.fromkeys(every[entry], float(batteries.hours_left[entry]))
        notices.append(table.notice("outage_over", "listed as working or as over, so not marked as down.", statuses.up))
    matches = match(table.take(down), column, lonlat[down], directory, notices)
    _report_unmatched(table.take(down), column, matches, options, notices)
    rows = frozenset(row for found in matches for row in found)
    destroyed = frozenset(
        row for found, gone in zip(matches, statuses.destroyed[down], strict=True) for row in found if gone
    )
    whys: defaultdict[int, int] = defaultdict(int)
    for found, why in zip(matches, causes.whys[down].tolist(), strict=True):
        for row in found if why else ():
            whys[row] |= why
    columns = {"id": column, **columns, "status": statuses.column}
    also = [*statuses.also, *causes.columns, *batteries.columns]
    account = account_of(table if len(table) > len(whole) else whole, sum(map(bool, matches)), columns, also)
    account += f" That marks {counted(len(rows), 'station')} down."
    reasons = {row: cause_text(why) for row, why in whys.items()}
    return Outages((), rows, tuple(notices), account, destroyed, reasons, hours_left)


def _read_zones(source: Source, whole: FileTable, options: ReadOptions) -> Outages:
    table = whole.filtered(options)
    statuses = read_statuses(table, options, _of_hazard(table), in_list=True)
    notices = list(statuses.notices)
    if statuses.up.any():
        notices.append(table.notice("outage_over", "the outage is over, so not used.", statuses.up))
    going_on = table.take(~statuses.up & ~statuses.skip)
    if not len(going_on):
        return Outages((), frozenset(), (*table.notices, *notices), account_of(whole, 0, {}, statuses.also))
    reading = read_zone_table(source, going_on, "outage", options)
    account = account_of(whole, reading.used, reading.columns | {"status": statuses.column}, statuses.also)
    return Outages(reading.zones, frozenset(), (*reading.notices, *notices), account)


def _holds_circles(table: FileTable, lonlat: Points, directory: Directory, options: ReadOptions) -> bool:
    """Whether points with a radius are circles. Rows that were copied from an inventory have a radius too."""
    if (chosen := table.chosen("radius", options)) is not None or not names_a_radius(table):
        return bool(chosen)
    at_stations = sum(map(bool, match(table, "", lonlat, directory, [])))
    if (
        table.noun == alerts.NOUN
        or 2 * at_stations < len(table)
        or any(c.sample == ["Circle"] for c in columns_of(table))
    ):
        return True
    radii = read_radii(table, options, of_circles=True)
    masts = on_globe_km(directory.stations.lonlat)
    circles = zip(on_globe_km(lonlat), radii.metres / 1000, strict=True)
    if not any((np.linalg.norm(masts - middle, axis=1) <= radius_km).sum() > 1 for middle, radius_km in circles):
        return False
    role = ColumnRole(
        "radius", "makes each point a circle in which all is down", "only the station at each point is down"
    )
    raise which_column(role, [Claim(Column(table, radii.column), Weight.HINT, None)], options)


def _of_hazard(table: FileTable) -> list[str]:
    """The columns that tell of a fire or a flood. One that is under control has still burnt its stations."""
    columns = columns_of(table)
    titles = [table.label, *table.columns]
    kinds = [value for column in columns if not column.words & {"cause", "reason"} for value in column.sample[:10]]
    of_outages = any(names.mentions(title, headings.OUTAGE - {"affected", "impacted"}) for title in table.columns)
    all_of_it = not of_outages and any(names.mentions(text, headings.HAZARD) for text in titles + kinds)

    def tells_of_hazard(sample: list[str]) -> bool:
        said = set(map(known.tokens, sample))
        if said & known.OVER and (
            said & known.OPEN or any(known.is_up(value) for value in sample if known.tokens(value) in known.OVER)
        ):
            return False
        return all_of_it or any(names.mentions(value, headings.HAZARD) for value in sample)

    return [column.name for column in columns if tells_of_hazard(column.sample)]


def _superseded(table: FileTable, statuses: Statuses, matches: Matches, notices: list[str]) -> NDArray[np.bool_]:
    """The entries that say "down" of a station which a later entry says is up, as in a log of events."""
    working: dict[tuple[int, ...], list[int]] = {}
    for entry in np.flatnonzero(statuses.up).tolist():
        working.setdefault(tuple(matches[entry]), []).append(entry)
    both = np.array([bool(found) and tuple(found) in working for found in matches]) & ~statuses.up & ~statuses.skip
    superseded = np.zeros(len(table), dtype=bool)
    if not both.any():
        return superseded
    columns = columns_of(table)
    times = [column for column in columns if column.holds_dates]
    # Tickets and sectors stand side by side, so one that is over does not end another.
    tickets = any(known.tokens(word) in known.OPEN | known.TWO_FACED for word in statuses.words)
    parts = any(column.words & names.SECTOR or headings.is_band(" ".join(column.sample)) for column in columns)
    if len(times) == 1 and not tickets and not parts:
        when = days(times[0])
        for entry in np.flatnonzero(both).tolist():
            superseded[entry] = (when[working[tuple(matches[entry])]] > when[entry]).any()
    if superseded.any():
        text = f"by {quoted(times[0].name)} the station came up later, so not used."
        notices.append(table.notice("outage_over", text, superseded))
    if (both & ~superseded).any():
        text = "the station is also listed as working, and was marked down."
        notices.append(table.notice("listed_both_ways", text, both & ~superseded))
    return superseded


def _report_unmatched(
    table: FileTable, column: str, matches: Matches, options: ReadOptions, notices: list[str]
) -> None:
    unmatched = np.array([not found for found in matches], dtype=bool)
    if not unmatched.any():
        return
    shown = column or next(filter(None, label_columns(table, options, set())), "")
    entries = f" ({listed(map(quoted, table.columns[shown][unmatched].tolist()), _LISTED)})" if shown else ""
    if unmatched.all():
        problem = f"{table.label}: no entry{entries} matches the id, name or position of a station in the inventory."
        raise DoubtError(problem, "Check the file, or name its id column with", "--column id=NAME", "columns")
    notices.append(table.notice("unmatched", f"no station in the inventory matches{entries}.", unmatched))


def _as_list(table: FileTable, directory: Directory) -> FileTable:
    """Undo what reading as a table does to a bare list: a first entry taken for a header, or one line of ids."""
    if table.geometry is not None:
        return table
    if not table.has_header:
        firsts = [cells[0] for cells in table.columns.values()]
        if len(table) == 1 and 2 * sum(bool(directory.look_up(cell)) for cell in firsts) > len(firsts) > 1:
            keys = texts(filter(None, firsts))
            return FileTable(label=table.label, columns={"id": keys}, numbers=table.numbers.repeat(len(keys)))
        return table
    if not any(directory.look_up(name) and not names.is_known(name) for name in table.columns):
        return table
    columns = {
        f"column {n}": texts([name, *cells.tolist()]) for n, (name, cells) in enumerate(table.columns.items(), 1)
    }
    return replace(table, columns=columns, numbers=np.insert(table.numbers, 0, table.numbers[0] - 1), has_header=False)


def _positions(table: FileTable, options: ReadOptions, notices: list[str]) -> tuple[Points, dict[str, str]]:
    """Each entry's position or NaN, and the columns that gave them."""
    lonlat = np.full((len(table), 2), np.nan)
    if not dimensions_in(table) and not set(options.columns) & {"longitude", "latitude", "position"}:
        return lonlat, {}
    try:
        placed = place_points(table, options, "failed station", required=False)
    except DoubtError:
        if not any(label_columns(table, options, set())):
            raise
        text = "its positions could not be read, so only ids and names were matched."
        notices.append(table.notice("no_position", text))
        return lonlat, {}
    lonlat[placed.rows] = placed.lonlat
    notices += placed.notices
    return lonlat, placed.columns
