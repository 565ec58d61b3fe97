"""All of a job over terrain that stays the same as stations fail, zones change and trailers move."""

from __future__ import annotations

import hashlib
import os
import threading
import weakref
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse

from recovery_core.coverage.masts import Masts, MastType, station_masts, trailer_kinds
from recovery_core.coverage.model import Gain
from recovery_core.coverage.terrain.cells import Mask, Rows
from recovery_core.coverage.terrain.parts import cell_size_m, parts_of_job
from recovery_core.coverage.terrain.paths import COVERED, FAINT, MARGIN_DB, Levels, Radio, radio_of
from recovery_core.coverage.terrain.recent import Recent
from recovery_core.coverage.terrain.region import PlacedMast, TerrainRegion
from recovery_core.coverage.terrain.relief import Relief
from recovery_core.geometry.shapes import Floats, multipolygon
from recovery_core.scenario import People, Scenario, Stations, Terrain, Zone

T = TypeVar("T")

_FOOTPRINT_BYTES = 200_000_000
_SHAPE_POINTS = 2_000_000
# Two, so that a comparison of two fleets or frequencies keeps both.
_LANDSCAPES_EACH = 2


class Footprint(NamedTuple):
    """The samples that a mast's signal reaches, in order, and its level at each."""

    samples: NDArray[np.int32]
    levels: Levels

    @property
    def covered(self) -> NDArray[np.int32]:
        """The samples that it covers."""
        return self.samples[self.levels >= COVERED]


@dataclass(frozen=True)
class Setting:
    """All that a landscape is made from, besides its terrain. It is also the landscape's key, so that misses nothing.

    Attributes:
        station_lonlat: The stations' positions, as bytes.
        narrowest_m: The least R of any type of trailer.
        station_ids: Only to name a station in an error.
    """

    station_lonlat: bytes
    station_types: tuple[MastType, ...]
    area: tuple[Zone, ...]
    people: People | None
    frequency_mhz: float
    margin_db: float
    trailer_radius_m: float
    tolerance_m: float
    narrowest_m: float
    station_ids: tuple[str, ...] = field(compare=False)

    @classmethod
    def of(cls, scenario: Scenario) -> Setting:
        """A scenario's setting, less the names and the equipment that change no footprint."""
        stations = station_masts(scenario)
        return cls(
            station_lonlat=stations.lonlat.tobytes(),
            station_types=tuple(MastType(own.radius_m, own.height_m, own.rated_height_m) for own in stations.types),
            area=tuple(Zone(zone.geometry, buffer_m=zone.buffer_m) for zone in scenario.area),
            people=scenario.people,
            frequency_mhz=scenario.frequency_mhz,
            margin_db=float(scenario.error_db or MARGIN_DB),
            trailer_radius_m=scenario.trailer_radius_m,
            tolerance_m=scenario.tolerance_m,
            narrowest_m=min(kind.radius_m for kind in trailer_kinds(scenario).values()),
            station_ids=scenario.stations.ids,
        )

    def stations(self) -> Masts:
        """The mast of every station in the inventory."""
        return Masts(np.frombuffer(self.station_lonlat).reshape(-1, 2), self.station_types)

    def outline(self) -> Scenario:
        """A job with only the ground, the people and the radii, from which the regions are laid out."""
        masts = self.stations()
        ids = self.station_ids
        return Scenario(
            stations=Stations(ids, ids, masts.lonlat, np.ones(len(ids), bool), masts.radius_m),
            area=self.area,
            people=self.people,
            trailer_radius_m=self.trailer_radius_m,
            tolerance_m=self.tolerance_m,
        )


class Landscape:
    """A job's regions, with their samples numbered on from one to the next. Threads may share it.

    Attributes:
        spans: The samples of each region.
        stations: The footprints of the stations whose signal reaches any sample, by their rows in the inventory.
        in_area: For each sample, whether it is in the area.
        km2: The ground of each sample in the area; 0 for the others.
        people: Likewise, its people.
        reach: What was last worked out about ground out of reach.
    """

    def __init__(self, setting: Setting, terrain: Terrain) -> None:
        scenario = setting.outline()
        parts = parts_of_job(scenario, terrain)
        self.cell_m = cell_size_m(scenario, parts, setting.narrowest_m)
        self.regions = [TerrainRegion(part, self.cell_m, scenario) for part in parts]
        ends = np.cumsum([len(region) for region in self.regions], dtype=int).tolist()
        self.spans = [slice(end - len(region), end) for region, end in zip(self.regions, ends, strict=True)]
        self.reach: Recent[Any] = Recent(4)
        self._grids = terrain.grids
        self._frequency_mhz = setting.frequency_mhz
        self.margin_db = setting.margin_db
        self._footprints: Recent[Footprint] = Recent(_FOOTPRINT_BYTES, lambda found: 5 * len(found.samples) + 500)
        self._shapes: Recent[shapely.MultiPolygon] = Recent(_SHAPE_POINTS, _size_in_points)
        self.stations = {row: found for row, found in enumerate(self._trace(setting.stations())) if len(found.samples)}
        self.in_area = np.concatenate([np.empty(0, bool), *(region.servable for region in self.regions)])
        if not scenario.area:
            self.in_area &= self.strongest(self.stations.values()) >= COVERED
        self.km2 = np.concatenate([np.empty(0), *(region.km2 for region in self.regions)]) * self.in_area
        self.people = np.concatenate([np.empty(0), *(region.people for region in self.regions)]) * self.in_area

    def __len__(self) -> int:
        return sum(map(len, self.regions))

    def by_region(self, values: np.ndarray) -> Iterator[tuple[TerrainRegion, np.ndarray]]:
        """Each region, with a view of its part of some values for all samples."""
        return zip(self.regions, (values[span] for span in self.spans), strict=True)

    def radio(self, region: TerrainRegion, mast: MastType) -> Radio:
        """The signal of a mast in a region."""
        return radio_of(mast, self._frequency_mhz, region.relief.step_m)._replace(margin_db=self.margin_db)

    def footprints(self, masts: Masts) -> list[Footprint]:
        """The footprint of each mast. Recent ones are kept."""
        keys = [(lonlat.tobytes(), kind) for lonlat, kind in zip(masts.lonlat, masts.types, strict=True)]
        found = {row: kept for row, key in enumerate(keys) if (kept := self._footprints.find(key)) is not None}
        rows = [row for row in range(len(masts)) if row not in found]
        new = self._trace(masts.take(rows))
        found |= {row: self._footprints.keep(keys[row], footprint) for row, footprint in zip(rows, new, strict=True)}
        return [found[row] for row in range(len(masts))]

    def covered(self, masts: Masts, wanted: Mask) -> list[NDArray[np.int32]]:
        """For each mast, which of the `wanted` samples it covers. This is quicker than `footprints`, and keeps none."""
        return [footprint.samples for footprint in self._trace(masts, wanted)]

    def strongest(self, footprints: Iterable[Footprint], start: Levels | None = None) -> Levels:
        """The best level of some masts at each sample, or that in `start` if it is better."""
        levels = np.zeros(len(self), np.uint8) if start is None else start.copy()
        for footprint in footprints:
            levels[footprint.samples] = np.maximum(levels[footprint.samples], footprint.levels)
        return levels

    def measure(self, samples: np.ndarray) -> Gain:
        """The people and ground of the area among some samples, given as numbers or as a mask."""
        return Gain(float(self.people[samples].sum()), float(self.km2[samples].sum()))

    def lonlat(self, marked: Mask) -> Floats:
        """Where the marked samples are."""
        found = [region.plane.lonlat(region.xy(np.flatnonzero(own))) for region, own in self.by_region(marked)]
        return np.vstack([np.empty((0, 2)), *found])

    def elevations_m(self, lonlat: Floats) -> Floats:
        """The height of the ground at each position; NaN beyond the terrain."""
        found = np.full(len(lonlat), np.nan)
        for relief in [*(region.relief for region in self.regions), *map(Relief.whole, self._grids)]:
            unknown = np.isnan(found)
            found[unknown] = relief.at(lonlat[unknown])
        return found

    def shape(self, samples: np.ndarray) -> shapely.MultiPolygon:
        """The ground of some samples, given in order, in degrees."""

        def outline(region: TerrainRegion, span: slice) -> shapely.MultiPolygon:
            first, last = np.searchsorted(samples, [span.start, span.stop])
            return region.outline(samples[first:last] - span.start)

        return self._drawn(digest(samples), outline)

    def shape_in_area(self, marked: Mask) -> shapely.MultiPolygon:
        """The ground of the area's marked samples, in degrees."""
        marked = marked & self.in_area
        return self._drawn(("area", digest(marked)), lambda region, span: region.outline_in_area(marked[span]))

    def _drawn(
        self, key: Hashable, outline: Callable[[TerrainRegion, slice], shapely.MultiPolygon]
    ) -> shapely.MultiPolygon:
        def draw() -> shapely.MultiPolygon:
            pairs = zip(self.regions, self.spans, strict=True)
            parts = [region.plane.unproject(outline(region, span)) for region, span in pairs]
            return parts[0] if len(parts) == 1 else _together(parts)

        return self._shapes.get(key, draw)

    def _trace(self, masts: Masts, wanted: Mask | None = None) -> list[Footprint]:
        """Footprints with every level, or with `wanted` only those of its samples that are covered."""
        found = [Footprint(np.empty(0, np.int32), np.empty(0, np.uint8))] * len(masts)
        for region, span in zip(self.regions, self.spans, strict=True):
            rows, placed = self._placed(region, masts)
            judged = region.judged if wanted is None else region.judged & wanted[span]
            least = FAINT if wanted is None else COVERED
            signals = on_every_core(region.signal, placed, [judged] * len(rows), [least] * len(rows))
            for row, (samples, levels) in zip(rows.tolist(), signals, strict=True):
                numbers = np.append(found[row].samples, (samples + span.start).astype(np.int32))
                found[row] = Footprint(numbers, np.append(found[row].levels, levels))
        return found

    def _placed(self, region: TerrainRegion, masts: Masts) -> tuple[Rows, list[PlacedMast]]:
        """The masts that stand on a region's relief and could cover a cell of it."""
        rows, xy = region.reaching(masts.lonlat, masts.radius_m)
        known = np.isfinite(region.relief.at(masts.lonlat[rows]))
        rows = rows[known]
        radios = [self.radio(region, masts.types[row]) for row in rows.tolist()]
        frames = region.relief.frames(region.plane, xy[known])
        return rows, list(map(PlacedMast, xy[known], frames, radios))


_landscapes: weakref.WeakKeyDictionary[Terrain, Recent[Landscape]] = weakref.WeakKeyDictionary()
_finding = threading.Lock()


def landscape_of(scenario: Scenario) -> Landscape:
    """A scenario's landscape. It is kept for as long as its terrain, and serves every scenario that it fits.

    Raises:
        InputError: The terrain lacks part of the given area's land.
    """
    terrain = scenario.terrain
    if terrain is None:
        raise ValueError("The scenario has no terrain.")
    setting = Setting.of(scenario)
    with _finding:
        kept = _landscapes.setdefault(terrain, Recent(_LANDSCAPES_EACH))
    return kept.get(setting, lambda: Landscape(setting, terrain))


def covers_of(footprints: Sequence[Footprint], marked: Mask, least: int) -> sparse.csr_array:
    """A row for each footprint and a column for each marked sample: whether it has at least some level there."""
    columns = np.cumsum(marked) - 1
    rows = [columns[own.samples[(own.levels >= least) & marked[own.samples]]] for own in footprints]
    starts = np.cumsum([0, *map(len, rows)])
    parts = np.ones(starts[-1], bool), np.concatenate([np.empty(0, np.intp), *rows]), starts
    return sparse.csr_array(parts, shape=(len(rows), int(marked.sum())))


def digest(values: np.ndarray) -> bytes:
    """A short key for an array's content."""
    return hashlib.sha256(values.tobytes()).digest() + values.dtype.char.encode()


def on_every_core(work: Callable[..., T], *arguments: Sequence[object]) -> list[T]:
    """Like `map`. The results keep their order, so the number of cores does not affect them."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, *arguments))


def _size_in_points(shape: shapely.MultiPolygon) -> int:
    return int(shapely.get_num_coordinates(shape)) + 20


def _together(shapes: list[shapely.MultiPolygon]) -> shapely.MultiPolygon:
    """The regions' shapes as one. The cells around two areas that are close may overlap."""
    whole = multipolygon(np.array(shapes, object))
    return whole if whole.is_valid else multipolygon(shapely.union_all(shapes))
