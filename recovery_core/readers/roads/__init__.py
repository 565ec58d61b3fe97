"""Reads an OpenStreetMap extract, or any file of lines, as a road network."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from recovery_core.errors import InputError
from recovery_core.geometry.road_extent import extent_of, outgrown
from recovery_core.notices import concerning, counted
from recovery_core.readers.files.source import Readable, Source, open_source
from recovery_core.readers.options import NO_CHOICES, ReadOptions
from recovery_core.readers.roads.draft import RoadDraft
from recovery_core.readers.roads.lines import read_lines
from recovery_core.readers.roads.osm import HEAD_BYTES, extract_format, read_extract
from recovery_core.scenario import Depot, Roads, Scenario
from recovery_core.scenario.credits import OPENSTREETMAP

__all__ = ["RoadReading", "is_extract", "outgrown", "read_roads"]

# A segment closes as a whole. A drawn line may run straight for miles, so it is cut finely. An extract has nodes
# wherever a road bends or meets another, and is cut only so that straight in degrees is straight on the ground.
_LONGEST_LINE_SEGMENT_M = 100.0
_LONGEST_EXTRACT_SEGMENT_M = 500.0


@dataclass(frozen=True)
class RoadReading:
    """The roads of a file, and notices of what was used, mended and left out."""

    roads: Roads
    notices: tuple[str, ...]


def is_extract(head: bytes) -> bool:
    """Whether a file that starts with these bytes, a megabyte if it has them, is an OpenStreetMap extract."""
    return extract_format(head[:HEAD_BYTES]) is not None


def read_roads(
    path: Readable, scenario: Scenario | None = None, options: ReadOptions = NO_CHOICES, *, depots: Sequence[Depot] = ()
) -> RoadReading:
    """Read the roads that a trailer may be towed on.

    Args:
        path: An OpenStreetMap extract (.osm.pbf, or .osm, which may be packed as .gz or .bz2), or any file of lines.
        scenario: The job. Only roads around it are kept: all of them to 15 km beyond any site or depot, and main roads
            to 100 km. With None, all are kept.
        options: Choices about a file of lines, such as its layer, its coordinate system or its column of names.
        depots: More depots to keep roads for, as a scenario that has no roads yet can have none.

    Returns:
        The roads, with the places, car parks and facilities of an extract, and notices.

    Raises:
        InputError: The file cannot be read, is too large, or has no road for a trailer near the job.
    """
    extent = extent_of(scenario, depots)
    if not isinstance(path, Source) and (file_format := _format_of(Path(path))):
        name = Path(path).name
        if options.where or options.layer:
            raise InputError(f"{name} is an OpenStreetMap extract, which has no layer or column to choose. Give none.")
        draft = read_extract(Path(path), file_format, extent)
        _refuse_empty(draft, name)
        draft = draft.shortened(_LONGEST_EXTRACT_SEGMENT_M)
    else:
        source = open_source(path, options.encoding)
        name = source.name
        draft = read_lines(source, options, extent)
        _refuse_empty(draft, name)
        draft = draft.shortened(_LONGEST_LINE_SEGMENT_M)
    left_out = f", and left out {draft.beyond:,} far from the job" if draft.beyond else ""
    account = f"{name}: read {counted(len(draft.ways), 'road')}{left_out}."
    boxes = np.array(extent.every_road if draft.beyond else ()).reshape(-1, 4)
    if draft.from_osm:
        name = f"{name}, {OPENSTREETMAP}"
    return RoadReading(draft.roads(name, boxes), concerning("roads", (account, *draft.notices)))


def _format_of(path: Path) -> str | None:
    """An extract's format. If the file cannot be opened, the reader of lines says why."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return extract_format(file.read(HEAD_BYTES))
    return None


def _refuse_empty(draft: RoadDraft, name: str) -> None:
    if len(draft.segments):
        return
    if draft.beyond:
        raise InputError(
            f"{name} has {counted(draft.beyond, 'road')}, but none near the job. Give the roads of the same region as "
            "the stations and the area."
        )
    raise InputError(
        " ".join([f"{name} has no road that a trailer may be towed on.", *draft.notices, "Give a file of roads."])
    )
