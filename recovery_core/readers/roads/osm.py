"""Reads the roads and landmarks of an OpenStreetMap extract, with libosmium. Ways join only where they share a node."""

from __future__ import annotations

import bz2
import os
import re
import shutil
import tempfile
import zlib
from array import array
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from recovery_core.errors import InputError
from recovery_core.geometry.road_extent import Extent
from recovery_core.geometry.shapes import Floats
from recovery_core.notices import counted
from recovery_core.readers.files import limits
from recovery_core.readers.roads.draft import RoadDraft, chained
from recovery_core.readers.roads.landmarks import LANDMARK_TAGS, Landmarks, is_landmark
from recovery_core.readers.roads.tags import CLASSES, MAIN_CLASSES, OBSTACLE_KEYS, Obstacle, Way, obstacle_of, way_of

# bzip2 gives nothing until it has a whole block, of up to 900 kB.
HEAD_BYTES = limits.MEGABYTE
# The positions of all nodes are held while the ways are read, at about twice the size of a .pbf file.
MAX_EXTRACT_BYTES = 1024 * limits.MEGABYTE
_XML_HEAD_BYTES = 4096
# libosmium holds degrees as whole numbers of this unit, and marks a missing position by one beyond the Earth.
_PER_DEGREE = 10_000_000
_MISSING = 2**31 - 1
_NODE_KEYS = frozenset({"place", *OBSTACLE_KEYS, *(key for key, _ in LANDMARK_TAGS)})

# A node's id, and its position in libosmium's units.
_Point = tuple[int, int, int]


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
    """The roads for trailers within an extent, and the landmarks there.

    Raises:
        InputError: The file is damaged or too large.
    """
    import osmium

    if path.stat().st_size > MAX_EXTRACT_BYTES:
        raise InputError(f"{path.name} is over the limit of 1 GB for an extract. Give an extract of a smaller region.")
    found = _Collector(path.name, extent)
    try:
        # libosmium would fetch a name that starts like an address, which a whole path never does.
        with _in_ascii(path.resolve()) as plain:
            _collect(osmium.io.File(str(plain), file_format), found, is_xml=file_format != "pbf")
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        if "unknown encoding" in str(error):
            raise InputError(f"{path.name} is not in UTF-8, as an extract must be. Save it as UTF-8.") from None
        raise InputError(f"{path.name} is damaged or cut short ({error}). Download or export it again.") from None
    return found.draft()


@contextmanager
def _in_ascii(path: Path) -> Iterator[Path]:
    """A file by a path that is all ASCII, as on Windows libosmium opens no other."""
    # The temporary folder's path may hold the user's name. These two of Windows's folders never do.
    folders = [tempfile.gettempdir(), os.environ.get("PUBLIC", ""), os.environ.get("PROGRAMDATA", "")]
    folders = [folder for folder in folders if folder.isascii() and os.access(folder, os.W_OK)]
    if str(path).isascii() or not folders:
        yield path
        return
    with tempfile.TemporaryDirectory(dir=folders[0], ignore_cleanup_errors=True) as folder:
        plain = Path(folder, "extract")
        for make in (os.symlink, os.link, shutil.copyfile):
            with suppress(OSError):
                make(path, plain)
                break
        else:
            raise InputError(
                f"{path.name} must be copied to be read, as its path has letters other than A to Z, and {folders[0]} "
                "has no room for it. Free some space, or give the file and its folders plain names."
            )
        yield plain


def _collect(file: Any, found: _Collector, *, is_xml: bool) -> None:
    import osmium

    positions = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    positions.ignore_errors()
    # XML may come from an editor, whose new nodes have negative ids, which libosmium's index does not hold.
    nodes = [] if is_xml else [osmium.filter.KeyFilter(*_NODE_KEYS)]
    # Nodes and ways are read in turn, as a reply from the Overpass service may give the ways first.
    with osmium.io.Reader(file, osmium.osm.NODE | osmium.osm.RELATION) as reader:
        features = [reader.header().get(f"pbf_optional_feature_{number}") for number in range(4)]
        relations = osmium.filter.TagFilter(*LANDMARK_TAGS)
        relations.enable_for(osmium.osm.RELATION)
        osmium.apply(reader, positions, relations, *nodes, found)
    placing = [found.own_positions, positions] if is_xml or "LocationsOnWays" in features else [positions]
    wanted = osmium.filter.TagFilter(*(("highway", name) for name in CLASSES), *LANDMARK_TAGS)
    with osmium.io.Reader(file, osmium.osm.WAY) as reader:
        osmium.apply(reader, wanted, *placing, found)
    if members := [member for outlined in found.relations for member in outlined.ways if member > 0]:
        found.outlines_only = True
        with osmium.io.Reader(file, osmium.osm.WAY) as reader:
            osmium.apply(reader, osmium.filter.IdFilter(members), *placing, found)


class _Relation(NamedTuple):
    """A landmark that several ways outline."""

    tags: dict[str, str]
    ways: list[int]


class _OwnPositions:
    """A libosmium handler that notes the positions that a way gives for its nodes, before the index replaces them."""

    def __init__(self) -> None:
        self.points: list[_Point] = []

    def way(self, way: Any) -> None:
        """Note those of the next way. Overpass's "out tags geom" gives no ids, so the position stands for one."""
        self.points = []
        if any(node.location.valid() for node in way.nodes):
            self.points = [(node.ref or -(node.x % 2**32 << 31 | node.y % 2**31), node.x, node.y) for node in way.nodes]


class _Collector:
    """A libosmium handler that keeps what the job needs. What it is handed is gone once it returns.

    Attributes:
        relations: The landmarks whose ways are still to be read.
        outlines_only: The ways that come now are those of `relations`.
    """

    def __init__(self, label: str, extent: Extent) -> None:
        self.own_positions = _OwnPositions()
        self.relations: list[_Relation] = []
        self.outlines_only = False
        self._label = label
        self._extent = extent
        self._landmarks = Landmarks()
        self._outlines: dict[int, Floats] = {}
        self._obstacles: dict[int, Obstacle] = {}
        self._new_nodes: dict[int, _Point] = {}
        self._ways: list[Way] = []
        self._sizes: list[int] = []
        self._points = array("q")
        self._beyond = 0
        self._shut = 0
        self._broken = 0

    def node(self, node: Any) -> None:
        """Note a landmark, an obstacle, or a node that an editor added."""
        location = node.location
        if node.id < 0:
            self._new_nodes[node.id] = (node.id, location.x, location.y)
        if not len(node.tags) or not location.valid():
            return
        tags = dict(node.tags)
        if not tags.keys().isdisjoint(OBSTACLE_KEYS) and (obstacle := obstacle_of(tags)):
            self._obstacles[node.id] = obstacle
        bounds = (location.lon, location.lat) * 2
        if ("place" in tags or is_landmark(tags)) and self._extent.keeps(bounds, main="place" in tags):
            self._landmarks.add(tags, [np.array([bounds[:2]])])

    def relation(self, relation: Any) -> None:
        """Note a landmark that several ways outline."""
        tags = dict(relation.tags)
        if is_landmark(tags):
            self.relations.append(_Relation(tags, [member.ref for member in relation.members if member.type == "w"]))

    def way(self, way: Any) -> None:
        """Keep a road or a landmark, if the job needs it."""
        nodes = way.nodes
        if len(nodes) < 2:
            return
        road_class = way.tags.get("highway")
        is_road = road_class in CLASSES and not self.outlines_only
        bounds = self._bounds(nodes)
        if bounds is None:
            self._broken += is_road
        elif not self._extent.keeps(bounds, main=is_road and road_class in MAIN_CLASSES):
            self._beyond += is_road
        elif self.outlines_only:
            self._outlines[way.id] = self._outline(nodes)
        elif not is_road:
            self._landmarks.add(dict(way.tags), [self._outline(nodes)])
        elif (road := way_of(dict(way.tags))) is None:
            self._shut += 1
        else:
            self._ways.append(road)
            self._sizes.append(len(nodes))
            for index, node in enumerate(nodes):
                self._points.extend(self._point(node, index))
            limits.check_vertices(len(self._points) // 3, f"The part of {self._label} that the job needs")

    def _point(self, node: Any, index: int) -> _Point:
        own = self.own_positions.points
        if own and own[index][1] != _MISSING:
            return own[index]
        location = node.location
        return self._new_nodes.get(node.ref) or (node.ref, location.x, location.y)

    def _known(self, nodes: Any) -> list[_Point]:
        points = [self._point(node, index) for index, node in enumerate(nodes)]
        return [point for point in points if point[1] != _MISSING]

    def _outline(self, nodes: Any) -> Floats:
        return np.array(self._known(nodes))[:, 1:] / _PER_DEGREE

    def _bounds(self, nodes: Any) -> tuple[float, float, float, float] | None:
        """Three nodes tell where a way is at a fraction of the cost of all, and the extent has a wide margin."""
        points = [self._point(nodes[index], index) for index in (0, len(nodes) // 2, len(nodes) - 1)]
        known = [point for point in points if point[1] != _MISSING] or self._known(nodes)
        if not known:
            return None
        _, xs, ys = zip(*known, strict=True)
        return min(xs) / _PER_DEGREE, min(ys) / _PER_DEGREE, max(xs) / _PER_DEGREE, max(ys) / _PER_DEGREE

    def draft(self) -> RoadDraft:
        """All that was kept."""
        for relation in self.relations:
            if outlines := [self._outlines[way] for way in relation.ways if way in self._outlines]:
                self._landmarks.add(relation.tags, outlines)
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
        obstructed = np.flatnonzero(np.isin(ids, list(self._obstacles)))
        return RoadDraft(
            lonlat=lonlat,
            segments=segments,
            way=segment_way,
            ways=self._ways,
            obstacles={row: self._obstacles[ids.item(row)] for row in obstructed.tolist()},
            landmarks=self._landmarks,
            beyond=self._beyond,
            notices=notices,
        )
