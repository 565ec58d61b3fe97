"""Reads the roads and places of an OpenStreetMap extract, with libosmium. Ways join only where they share a node."""

from __future__ import annotations

import bz2
import re
import zlib
from array import array
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from recovery_core.errors import InputError
from recovery_core.geometry.road_extent import Extent
from recovery_core.readers.files import limits
from recovery_core.readers.files.table import counted
from recovery_core.readers.roads.draft import RoadDraft, Rows, chained
from recovery_core.readers.roads.tags import CLASSES, MAIN_CLASSES, PLACE_KINDS, Way, blocks_road, way_of

# bzip2 gives nothing until it has a whole block, of up to 900 kB.
HEAD_BYTES = limits.MEGABYTE
# The positions of all nodes are held while the ways are read, at about twice the size of a .pbf file.
MAX_EXTRACT_BYTES = 1024 * limits.MEGABYTE
_XML_HEAD_BYTES = 4096
# libosmium holds degrees as whole numbers of this unit, and marks a missing position by one beyond the Earth.
_PER_DEGREE = 10_000_000
_MISSING = 2**31 - 1


def extract_format(head: bytes) -> str | None:
    """libosmium's name for the format of a file that starts with these bytes; None if it is not an extract."""
    if b"OSMHeader" in head[4:20]:
        return "pbf"
    packing = ""
    with suppress(OSError, zlib.error):
        if head.startswith(b"\x1f\x8b"):
            packing = ".gz"
            head = zlib.decompressobj(wbits=31).decompress(head, _XML_HEAD_BYTES)
        elif head.startswith(b"BZh"):
            packing = ".bz2"
            head = bz2.BZ2Decompressor().decompress(head, _XML_HEAD_BYTES)
    # Without its zero bytes, UTF-16 reads as ASCII does.
    root = re.search(rb"<(\w+)", re.sub(rb"(?s)<!--.*?-->", b"", head[:_XML_HEAD_BYTES].replace(b"\0", b"")))
    return f"osm{packing}" if root and root[1] == b"osm" else None


def read_extract(path: Path, file_format: str, extent: Extent) -> RoadDraft:
    """The roads for trailers within an extent, and the places there.

    Raises:
        InputError: The file is damaged or too large.
    """
    import osmium

    if path.stat().st_size > MAX_EXTRACT_BYTES:
        raise InputError(f"{path.name} is over the limit of 1 GB for an extract. Give an extract of a smaller region.")
    # libosmium would fetch a name that starts like an address, which a whole path never does.
    file = osmium.io.File(str(path.resolve()), file_format)
    found = _Collector(path.name, extent)
    positions = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    positions.ignore_errors()
    roads = osmium.filter.TagFilter(*(("highway", name) for name in CLASSES))
    # XML may come from an editor, whose new nodes have negative ids, which libosmium's index does not hold.
    nodes = [osmium.filter.KeyFilter("place", "barrier")] if file_format == "pbf" else []
    try:
        # Nodes and ways are read in turn, as a reply from the Overpass service may give the ways first.
        with osmium.io.Reader(file, osmium.osm.NODE) as reader:
            osmium.apply(reader, positions, *nodes, found)
        with osmium.io.Reader(file, osmium.osm.WAY) as reader:
            osmium.apply(reader, roads, *([positions] if found.has_nodes or nodes else []), found)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        if "unknown encoding" in str(error):
            raise InputError(f"{path.name} is not in UTF-8, as an extract must be. Save it as UTF-8.") from None
        raise InputError(f"{path.name} is damaged or cut short ({error}). Download or export it again.") from None
    return found.draft()


class _Collector:
    """A libosmium handler that keeps what the job needs. What it is handed is gone once it returns."""

    def __init__(self, label: str, extent: Extent) -> None:
        self.has_nodes = False
        self._label = label
        self._extent = extent
        self._places: list[tuple[int, str, float, float]] = []
        self._barriers: list[int] = []
        self._new_nodes: dict[int, tuple[int, int, int]] = {}
        self._ways: list[Way] = []
        self._sizes: list[int] = []
        self._points = array("q")
        self._beyond = 0
        self._shut = 0
        self._broken = 0

    def node(self, node: Any) -> None:
        """Note a place, a barrier, or a node that an editor added."""
        self.has_nodes = True
        if node.id < 0:
            self._new_nodes[node.id] = (node.id, node.location.x, node.location.y)
        if not len(node.tags) or not node.location.valid():
            return
        tags = dict(node.tags)
        if "barrier" in tags and blocks_road(tags):
            self._barriers.append(node.id)
        kind = tags.get("place")
        if kind in PLACE_KINDS and tags.get("name") and self._extent.keeps((node.lon, node.lat) * 2, main=True):
            self._places.append((PLACE_KINDS.index(kind), tags["name"], node.lon, node.lat))

    def way(self, way: Any) -> None:
        """Keep a road, if the job needs it and a trailer may use it."""
        nodes = way.nodes
        if len(nodes) < 2:
            return
        # Three nodes tell where a way is at a fraction of the cost of all, and the extent has a wide margin.
        points = [self._point(nodes[index]) for index in (0, len(nodes) // 2, len(nodes) - 1)]
        if all(point[1] == _MISSING for point in points):
            points = [self._point(node) for node in nodes]
        known = [point for point in points if point[1] != _MISSING]
        if not known:
            self._broken += 1
            return
        _, xs, ys = zip(*known, strict=True)
        bounds = (min(xs) / _PER_DEGREE, min(ys) / _PER_DEGREE, max(xs) / _PER_DEGREE, max(ys) / _PER_DEGREE)
        if not self._extent.keeps(bounds, main=way.tags["highway"] in MAIN_CLASSES):
            self._beyond += 1
        elif (road := way_of(dict(way.tags))) is None:
            self._shut += 1
        else:
            self._ways.append(road)
            self._sizes.append(len(nodes))
            for node in nodes:
                self._points.extend(self._point(node))
            limits.check_vertices(len(self._points) // 3, f"The part of {self._label} that the job needs")

    def _point(self, node: Any) -> tuple[int, int, int]:
        location = node.location
        return self._new_nodes.get(node.ref) or (node.ref, location.x, location.y)

    def draft(self) -> RoadDraft:
        """All that was kept."""
        points = np.array(self._points, np.int64).reshape(-1, 3)
        way = np.repeat(np.arange(len(self._ways)), self._sizes)
        ids, first, node = np.unique(points[:, 0], return_index=True, return_inverse=True)
        lonlat = points[first, 1:] / _PER_DEGREE
        missing = (np.abs(lonlat[node]) > (180, 90)).any(axis=1)
        segments, segment_way = chained(np.where(missing, -1, node), way)
        notices = []
        if self._shut:
            notices.append(f"{self._label}: {counted(self._shut, 'road')} left out as private, barred or too tight.")
        if broken := self._broken + len(np.unique(way[missing])):
            notices.append(
                f"{self._label} lacks nodes of {counted(broken, 'road')}, so those stretches were left out. "
                "That is usual at the edge of an extract."
            )
        draft = RoadDraft(
            lonlat=lonlat,
            segments=segments,
            way=segment_way,
            ways=self._ways,
            places=[place[1:] for place in sorted(self._places)],
            beyond=self._beyond,
            notices=notices,
        )
        return _parted(draft, np.flatnonzero(np.isin(ids, self._barriers)))


def _parted(draft: RoadDraft, barriers: Rows) -> RoadDraft:
    """Give each segment that ends at a barrier a node of its own there, so that no route passes."""
    blocked = np.isin(draft.segments, barriers)
    segments = draft.segments.copy()
    segments[blocked] = len(draft.lonlat) + np.arange(blocked.sum())
    return replace(draft, lonlat=np.vstack([draft.lonlat, draft.lonlat[draft.segments[blocked]]]), segments=segments)
