"""From a table to points or shapes in longitude and latitude, with every row that is left out reported."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import listed
from recovery_core.readers.cells.shapes import is_shape, shape_column, with_shapes
from recovery_core.readers.files import limits
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.options import NO_CHOICES, Answer, DoubtError, ReadOptions
from recovery_core.readers.position.cells import read_cells
from recovery_core.readers.position.columns import PositionColumns, find_position_columns, no_position_error
from recovery_core.readers.position.crs import Points
from recovery_core.readers.position.doubts import at_sea_notices
from recovery_core.readers.position.repair import Shapes, gather, is_closed_path, repair, simple_parts
from recovery_core.readers.position.stated_systems import Systems, find_systems

SHAPE_NOUNS = ("point", "line", "polygon")
# Over this length, an edge that is straight on a national grid strays under 50 m from one straight in degrees.
_LONGEST_EDGE_M = 50_000.0
# What old databases write for a missing number.
_PLACEHOLDERS = (99, 999, 9999, 99999, 999999)
# One impossible position in a hundred is a blemish of a large register; more suggests that the file is misread.
_IMPOSSIBLE_SHARE = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class Located:
    """Where the rows of a table are. A row may have several places, or none.

    Attributes:
        rows: For each place, the index of its row in the table.
        lonlat: The places, from `place_points`.
        shapes: The places as valid single points, lines and polygons, from `place_shapes`.
        columns: The column in each role that gave positions.
        also: Other columns that took part, such as those of minutes or of a datum.
    """

    rows: NDArray[np.intp]
    lonlat: Points = field(default_factory=lambda: np.empty((0, 2)))
    shapes: Shapes = field(default_factory=lambda: np.empty(0, dtype=object))
    columns: dict[str, str]
    also: tuple[str, ...] = ()
    system: str
    notices: tuple[str, ...]


def _has_geometry(table: FileTable) -> bool:
    return table.geometry is not None and (bool(table.damaged) or not shapely.is_missing(table.geometry).all())


def dimensions_in(table: FileTable, *, closed_paths: bool = False) -> set[int]:
    """Which of points (0), lines (1) and polygons (2) a table holds, as far as can be told without choices.

    With `closed_paths`, a line that ends where it began counts as a polygon.
    """
    if not _has_geometry(table):
        if not (column := shape_column(table)):
            try:
                return {0} if len(table) and find_position_columns(table, NO_CHOICES) else set()
            except DoubtError:
                return {0}
        table = with_shapes(table, column)
    assert table.geometry is not None
    parts = simple_parts(table.geometry)[0]
    held = set(np.unique(shapely.get_dimensions(parts)).tolist())
    if closed_paths and 1 in held and is_closed_path(parts).any():
        held.add(2)
    # If nothing could be parsed it might have been anything, and the reader that goes on will say what is wrong.
    return held or ({0, 1, 2} if table.damaged else set())


def _position_source(
    table: FileTable, options: ReadOptions, *, shapes: bool
) -> tuple[FileTable, PositionColumns | None]:
    """The table, with geometry if that is where its positions are, and the columns that give them."""
    chosen = any(options.columns.get(role) for role in ("longitude", "latitude", "position"))
    if _has_geometry(table) and not chosen:
        return table, None
    column = shape_column(table) if shapes and not chosen else None
    columns = PositionColumns(both=column) if column else find_position_columns(table, options)
    if columns is None:
        raise no_position_error(table)
    if columns.both and any(map(is_shape, table.sample(columns.both))):
        return with_shapes(table, columns.both), columns
    # Columns beside a geometry are often in another system than it.
    return replace(table, geometry=None, crs=None if table.geometry is not None else table.crs), columns


def _roles(columns: PositionColumns | None) -> dict[str, str]:
    roles = {"longitude": columns.x, "latitude": columns.y, "position": columns.both} if columns else {}
    return {role: column for role, column in roles.items() if column}


def place_points(table: FileTable, options: ReadOptions, noun: str, *, required: bool = True) -> Located:
    """The table's points. `noun` is what they are. Unless `required`, rows with no position get no notice."""
    _check_rows(table)
    table, columns = _position_source(table, options, shapes=False)
    notices: list[str] = []
    joined: tuple[str, ...] = ()
    if table.geometry is None:
        assert columns is not None
        cells = read_cells(table, columns, options, notices)
        xy = cells.xy
        columns = cells.columns
        joined = cells.joined
        rows = np.arange(len(table))
        accounted = np.zeros(len(table), dtype=bool)
    else:
        xy, rows, accounted = _points_of(table, noun, notices)
    zero = ~xy.any(axis=1)
    readable = np.isfinite(xy).all(axis=1) & ~np.isin(np.abs(xy), _PLACEHOLDERS).all(axis=1)
    accounted[rows[readable]] = True
    if required and not accounted.all():
        text = f"no position{_example(table, columns, ~accounted)}, so skipped."
        notices.append(table.notice("no_position", text, ~accounted))
    if required and zero.any():
        notices.append(table.notice("no_position", "at 0,0, which stands for no position, so skipped.", rows[zero]))
    xy = xy[readable & ~zero]
    rows = rows[readable & ~zero]
    if required and not len(rows):
        problem = f"{table.label} has no {table.noun} with a position{_example(table, columns, ~accounted)}."
        raise DoubtError(problem, "Fill them in, or name the right columns with", "--column ROLE=NAME", "columns")
    xy = xy[:, ::-1] if options.swap else xy
    system = find_systems(xy, rows, table, list(_roles(columns).values()), options)
    notices += system.notices
    if not system.projected:
        xy = _unswapped(xy, rows, table, notices)
    lonlat, rows = _on_earth(system.convert(xy), xy, rows, table, notices)
    if required:
        notices += at_sea_notices(lonlat, table.label)
    also = (*joined, *system.columns)
    return Located(
        rows=rows, lonlat=lonlat, columns=_roles(columns), also=also, system=system.name, notices=tuple(notices)
    )


def raw_positions(table: FileTable, options: ReadOptions) -> Points:
    """Some of a table's positions or corners in its own units, by which a coordinate system can be judged.

    There are none if they cannot be read.
    """
    try:
        table = table.filtered(options)
        some = table.take(np.arange(0, len(table), max(1, len(table) // 500)))
        table, columns = _position_source(some, options, shapes=True)
    except InputError:
        return np.empty((0, 2))
    if table.geometry is None:
        assert columns is not None
        xy = read_cells(table, columns, options, []).xy
    else:
        xy = shapely.get_coordinates(table.geometry)
    return xy[:, ::-1] if options.swap else xy


def _points_of(table: FileTable, noun: str, notices: list[str]) -> tuple[Points, NDArray[np.intp], NDArray[np.bool_]]:
    """The points of a table's shapes, the row of each, and which rows have only other shapes."""
    assert table.geometry is not None
    parts, owners = simple_parts(table.geometry)
    dimensions = shapely.get_dimensions(parts)
    rows = owners[dimensions == 0]
    skipped = ~np.isin(np.arange(len(table)), rows) & np.isin(np.arange(len(table)), owners)
    others = listed(f"{SHAPE_NOUNS[kind]}s" for kind in np.unique(dimensions[dimensions > 0]))
    if skipped.any() and not len(rows):
        raise InputError(f"{table.label} holds only {others}, and each {noun} must be a point. Give a point layer.")
    if skipped.any():
        notices.append(table.notice("wrong_shape", f"{others} and not points, so skipped.", skipped))
    return shapely.get_coordinates(parts[dimensions == 0]), rows, skipped


def _check_rows(table: FileTable) -> None:
    if not len(table):
        raise InputError(f"{table.label} has no {table.noun}s of data. Check that it was exported in full.")


def _example(table: FileTable, columns: PositionColumns | None, rows: NDArray[np.bool_]) -> str:
    """What the first of these rows holds in place of a position."""
    for row in np.flatnonzero(rows)[:100]:
        cells = [table.columns[name][row] for name in _roles(columns).values()]
        if any(cells):
            return f" that can be read (such as {', '.join(map(quoted, reversed(cells)))})"
    return ""


def _unswapped(xy: Points, rows: NDArray[np.intp], table: FileTable, notices: list[str]) -> Points:
    """Exchange the coordinates where the latitude is impossible and that is the plain cause."""
    x, y = np.abs(xy).T
    swapped = (y > 90) & (y <= 180) & (x <= 90)
    if not swapped.any():
        return xy
    # If the rows that could be right lie beside the others as written, the whole file is the wrong way round.
    sound = xy[y <= 90]
    middle = np.median(xy[swapped], axis=0)
    beside = np.abs(sound - middle).max(axis=1) < np.abs(sound - middle[::-1]).max(axis=1)
    if not len(sound) or (beside.mean() > 0.5 and swapped.mean() > _IMPOSSIBLE_SHARE and not (x > 90).any()):
        text = (
            "the latitude is beyond 90, so latitude and longitude look swapped. "
            "They were exchanged in every row; check the map."
        )
        notices.append(table.notice("swapped", text, rows[swapped]))
        return xy[:, ::-1]
    low = sound.min(axis=0) - 5
    high = sound.max(axis=0) + 5
    swapped &= ((xy[:, ::-1] >= low) & (xy[:, ::-1] <= high)).all(axis=1)
    if swapped.any():
        text = "latitude and longitude look swapped, and were exchanged."
        notices.append(table.notice("swapped", text, rows[swapped]))
    return np.where(swapped[:, None], xy[:, ::-1], xy)


def _on_earth(
    lonlat: Points, xy: Points, rows: NDArray[np.intp], table: FileTable, notices: list[str]
) -> tuple[Points, NDArray[np.intp]]:
    impossible = ~(np.abs(lonlat) <= (360, 90)).all(axis=1)
    if impossible.any():
        first = int(np.argmax(impossible))
        x, y = xy[first]
        longitude, latitude = lonlat[first]
        if not np.isfinite(longitude + latitude):
            fault = f"{x:.10g}, {y:.10g} is not a position in this coordinate system"
        elif abs(latitude) > 90:
            fault = f"latitude {latitude:.10g} is not between -90 and 90"
        else:
            fault = f"longitude {longitude:.10g} is not between -180 and 180"
        if impossible.mean() > _IMPOSSIBLE_SHARE:
            remedy = "Correct it or, if these are metres, name their system with"
            raise DoubtError(f"{table.at(rows[impossible])}: {fault}.", remedy, "--crs EPSG:CODE", "crs")
        notices.append(table.notice("not_on_earth", f"not on Earth ({fault}), so skipped.", rows[impossible]))
        lonlat = lonlat[~impossible]
        rows = rows[~impossible]
    beyond = np.abs(lonlat[:, 0]) > 180
    if beyond.any():
        text = "the longitude is beyond 180, and was read as going round the Earth."
        notices.append(table.notice("past_180", text, rows[beyond]))
        lonlat = lonlat - np.outer(beyond * np.sign(lonlat[:, 0]), (360, 0))
    return lonlat, rows


def place_shapes(table: FileTable, options: ReadOptions, noun: str) -> Located:
    """The table's points, lines and polygons, repaired."""
    _check_rows(table)
    if table.geometry is not None and not table.columns and not _has_geometry(table):
        raise InputError(f"{table.label} holds only empty shapes. Draw or export them again.")
    shaped, columns = _position_source(table, options, shapes=True)
    if (damaged := np.isin(shaped.numbers, shaped.damaged)).any():
        # Going on without one of a fire's perimeters could send a crew into it.
        cause = " A spreadsheet cuts cells at 32,767 characters." if columns else ""
        raise InputError(
            f"{table.at(damaged)}: the shape is damaged.{cause} Mend or remove it, or export the file again."
        )
    parts, rows = simple_parts(shaped.geometry if shaped.geometry is not None else np.empty(0, dtype=object))
    if shaped.geometry is None or (len(parts) and not shapely.get_dimensions(parts).any()):
        placed = place_points(table, options, noun)
        return replace(placed, shapes=shapely.points(placed.lonlat))
    if options.swap:
        parts = shapely.transform(parts, lambda xy: xy[:, ::-1])
    parts, system = _in_degrees(parts, rows, shaped, list(_roles(columns).values()), options)
    notices = list(system.notices)
    shapes, sources, invalid, cut = repair(parts)
    kept = np.isin(np.arange(len(table)), rows[sources])
    if not kept.any():
        raise InputError(f"{table.label} holds only shapes that are empty or enclose no ground. Draw them again.")
    for found, what in (
        (np.flatnonzero(~kept), "empty, or encloses no ground, so skipped"),
        (rows[invalid & kept[rows]], "the outline crossed or touched itself, and was repaired"),
        (rows[cut], "crosses the 180th meridian, and was cut in two there"),
    ):
        if len(found):
            notices.append(table.notice("shape_mended", f"{what}.", found))
    return Located(
        rows=rows[sources],
        shapes=shapes,
        columns=_roles(columns),
        also=system.columns,
        system=system.name,
        notices=tuple(notices),
    )


def place_features(table: FileTable, options: ReadOptions, noun: str) -> Located:
    """The table's points, and one shape for each row that has polygons. Lines are skipped."""
    located = place_shapes(table, options, noun)
    dimensions = shapely.get_dimensions(located.shapes)
    # A polygon often comes with a marker for its label.
    has_polygon = np.isin(located.rows, located.rows[dimensions == 2])
    usable = np.where(has_polygon, dimensions == 2, dimensions == 0)
    if not usable.any():
        raise InputError(f"{table.label} holds only lines. Give each {noun} as a point or a polygon.")
    notices = list(located.notices)
    if len(lines := np.setdiff1d(located.rows, located.rows[usable])):
        notices.append(table.notice("wrong_shape", "lines and not points or polygons, so skipped.", lines))
    shapes = located.shapes[usable]
    rows = located.rows[usable]
    _, firsts, counts = np.unique(rows, return_index=True, return_counts=True)
    kept = np.ones(len(rows), dtype=bool)
    in_pieces = (counts > 1) & has_polygon[usable][firsts]
    for first, count in zip(firsts[in_pieces], counts[in_pieces], strict=True):
        shapes[first] = gather(shapes[first : first + count])
        kept[first + 1 : first + count] = False
    return replace(located, rows=rows[kept], shapes=shapes[kept], notices=tuple(notices))


def _in_degrees(
    parts: Shapes, rows: NDArray[np.intp], table: FileTable, headings: list[str], options: ReadOptions
) -> tuple[Shapes, Systems]:
    """Convert single shapes, which come from these rows, to longitude and latitude."""
    xy, owners = shapely.get_coordinates(parts, return_index=True)
    systems = find_systems(xy, rows[owners], table, headings, options)
    if systems.projected and len(systems.parts) == 1:
        longest = _LONGEST_EDGE_M / systems.parts[0][0].metres_per_unit
        if np.nan_to_num(shapely.length(parts), nan=np.inf).sum() / longest < limits.MAX_VERTICES:
            long = shapely.length(parts) > longest
            parts[long] = shapely.segmentize(parts[long], longest)
            xy, owners = shapely.get_coordinates(parts, return_index=True)
    lonlat = systems.convert(xy)
    impossible = ~(np.abs(lonlat) <= (720, 90 + 1e-6)).all(axis=1)
    if impossible.any():
        x, y = xy[np.argmax(impossible)]
        problem = f"{table.at(rows[owners[impossible]])}: the corner {x:.10g}, {y:.10g} is not on Earth."
        if (np.abs(lonlat) <= (90, 180)).all():
            error = DoubtError(
                f"{problem} Latitude and longitude look swapped.", "Exchange them with", "--swap", "columns"
            )
            answer = Answer("Exchange them", replace(options, swap=not options.swap), (f"{x:.10g}, {y:.10g}",))
            raise error.asking("Are latitude and longitude swapped?", [answer])
        raise DoubtError(problem, "Correct it, or name the right system with", "--crs EPSG:CODE", "crs")
    return shapely.set_coordinates(parts.copy(), lonlat.clip((-720, -90), (720, 90))), systems
