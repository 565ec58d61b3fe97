"""Getting an incident's terrain, and noticing when the job has outgrown it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

from dashboard.state import edits
from dashboard.state.loading import Loaded, Loading
from dashboard.state.uploads import Batch
from dashboard.state.workspace import Workspace
from recovery_core.errors import InputError
from recovery_core.geometry.projection import Bounds
from recovery_core.incident import content_digest
from recovery_core.readers import DoubtError
from recovery_core.readers.terrain import (
    ElevationFile,
    ElsewhereError,
    TerrainReading,
    TileLibrary,
    holds_enough,
    needed_bounds,
    read_terrain,
)
from recovery_core.readers.terrain.copernicus import Quote
from recovery_core.scenario import Scenario
from recovery_core.units import format_size


@lru_cache(maxsize=4)
def outgrown(scenario: Scenario) -> bool:
    """Whether the job needs ground beyond what its terrain was cropped to."""
    return scenario.terrain is not None and not holds_enough(scenario.terrain, scenario)


def load_files(workspace: Workspace, files: Mapping[str, bytes | memoryview]) -> None:
    """Start to read elevation files. Those that were refused for lack of ground join them."""
    workspace.refuse_if_loading()
    if not len(workspace.incident.scenario.stations):
        raise InputError("Load the stations in step 1 first: they say which terrain is needed.")
    _drop_unanswered(workspace)
    workspace.load("terrain", partial(_read_new, workspace, workspace.uploads.add("terrain", files)))


def answer(workspace: Workspace, **answers: str) -> None:
    """Give the `crs` or `height_unit` that the newest files do not, and read them again."""
    for batch in workspace.uploads.batches("terrain")[:1]:
        batch.answer(**answers)
        workspace.load("terrain", partial(_read_new, workspace, batch))


def discard_doubted(workspace: Workspace) -> None:
    """Give up the files that wait for an answer."""
    _drop_unanswered(workspace)
    workspace.dismiss_loading("terrain")


def can_extend(workspace: Workspace) -> bool:
    """Whether the files that gave the terrain, or the tiles of the job's ground, are on this computer."""
    incident = workspace.incident
    return bool(workspace.uploads.behind("terrain", incident) or kept_tiles(incident.scenario))


def extend(workspace: Workspace, *, is_a_step: bool = True) -> None:
    """Start to read the kept files or tiles for the job as it now stands."""
    cropped = workspace.incident.scenario.terrain
    batches = workspace.uploads.behind("terrain", workspace.incident)

    def work(loading: Loading) -> Loaded:
        if batches:
            loaded = _read_batches(workspace, loading, batches)
        else:
            loaded = _read_tiles(workspace, kept_tiles(workspace.incident.scenario), loading)
        # The terrain may have been removed or undone meanwhile.
        return Loaded(lambda now: loaded.edit(now) if now.scenario.terrain is cropped else now, is_a_step)

    _drop_unanswered(workspace)
    workspace.load("terrain", work)


def keep_up(workspace: Workspace) -> None:
    """Extend the terrain if a change has outgrown it. That is part of the change, and no step of its own to undo."""
    scenario = workspace.incident.scenario
    was_changed = workspace.next_step("undo") or workspace.next_step("redo")
    if not was_changed or workspace.loading or _waits_for_an_answer(workspace) or not outgrown(scenario):
        return
    wanted = content_digest(scenario.terrain), needed(scenario), workspace.next_step("undo")
    if wanted != workspace.extended_for and can_extend(workspace):
        workspace.extended_for = wanted
        extend(workspace, is_a_step=False)


@dataclass(frozen=True)
class Offer:
    """What a download of tiles would fetch, for the ground that `needed` gave."""

    boxes: list[Bounds]
    resolution_m: int
    quote: Quote


needed = lru_cache(maxsize=4)(needed_bounds)


def kept_tiles(scenario: Scenario) -> tuple[Path, ...]:
    """The downloaded tiles of a job's ground; none unless they are all here. It makes no request."""
    with suppress(InputError):
        kept = TileLibrary().kept(needed(scenario))
        if not kept.lacking:
            return kept.files
    return ()


def use_kept_tiles(workspace: Workspace) -> None:
    """Start to read the tiles that were downloaded before. It makes no request."""
    _drop_unanswered(workspace)
    workspace.load("terrain", partial(_read_tiles, workspace, kept_tiles(workspace.incident.scenario)))


def ask_size(workspace: Workspace, resolution_m: int) -> None:
    """Start to ask the host how large the job's tiles are. The loading's `offer` then says."""
    boxes = needed(workspace.incident.scenario)

    def work(loading: Loading) -> None:
        loading.report("Asking how large the download is")
        loading.offer = Offer(boxes, resolution_m, TileLibrary().quote(boxes, resolution_m, loading.stop))

    _drop_unanswered(workspace)
    workspace.load("terrain", work)


def offer(workspace: Workspace, scenario: Scenario) -> Offer | None:
    """The download whose size was last asked for, if it is still the one that a job needs."""
    last = workspace.loadings.get("terrain")
    return last.offer if last and isinstance(last.offer, Offer) and last.offer.boxes == needed(scenario) else None


def download(workspace: Workspace, quote: Quote) -> None:
    """Start to download some tiles, and then to read them."""

    def work(loading: Loading) -> Loaded:
        def report(done: int) -> None:
            so_far = f"{format_size(done)} of {format_size(quote.size_bytes)}"
            loading.report(f"Downloading terrain: {so_far}", done / (quote.size_bytes or 1))

        report(0)
        return _read_tiles(workspace, TileLibrary().download(quote, report, loading.stop), loading, quote.notices)

    workspace.load("terrain", work)


def _read_tiles(workspace: Workspace, tiles: Sequence[Path], loading: Loading, notices: Sequence[str] = ()) -> Loaded:
    if not tiles:
        raise InputError("There is no tile for this job's ground. Upload elevation files, or plan without terrain.")
    return _checked(workspace, loading, _read(workspace, loading, [ElevationFile(tile) for tile in tiles]), notices)


def remove(workspace: Workspace) -> None:
    """Plan with discs again."""
    workspace.change("removing the terrain", partial(edits.set_terrain, terrain=None))
    discard_doubted(workspace)
    discard_waiting(workspace)


def discard_waiting(workspace: Workspace) -> None:
    """Give up the files that wait for others to join them."""
    for batch in workspace.uploads.waiting("terrain"):
        batch.remove()


def _waits_for_an_answer(workspace: Workspace) -> bool:
    last = workspace.loadings.get("terrain")
    return last is not None and isinstance(last.error, DoubtError)


def _drop_unanswered(workspace: Workspace) -> None:
    for batch in workspace.uploads.batches("terrain")[:1]:
        if _waits_for_an_answer(workspace) and not batch.gave:
            batch.remove()


def _files(batches: Sequence[Batch]) -> list[ElevationFile]:
    files = []
    for batch in batches:
        answers = batch.answers
        crs = answers.get("crs")
        files.append(ElevationFile(batch.files, crs, force_crs=bool(crs), height_unit=answers.get("height_unit")))
    return files


def _read(workspace: Workspace, loading: Loading, files: Sequence[ElevationFile]) -> TerrainReading:
    loading.report("Reading the elevation files")
    return read_terrain(files, workspace.incident.scenario)


def _checked(workspace: Workspace, loading: Loading, reading: TerrainReading, notices: Sequence[str] = ()) -> Loaded:
    """Terrain that lacks part of the area is refused here, and never spoils an incident that could be planned."""
    loading.report("Predicting the stations' coverage")
    workspace.findings.survey(replace(workspace.incident.scenario, terrain=reading.terrain))
    told = (*notices, *reading.notices, reading.account)
    return Loaded(partial(edits.set_terrain, terrain=reading.terrain, notices=told))


def _read_batches(
    workspace: Workspace, loading: Loading, batches: Sequence[Batch], reading: TerrainReading | None = None
) -> Loaded:
    """The terrain of some batches, which are then noted as its own. `reading` is theirs, if it is at hand."""
    reading = reading or _read(workspace, loading, _files(batches))
    loaded = _checked(workspace, loading, reading)
    if not loading.stop.is_set():
        workspace.uploads.tie("terrain", reading.terrain, batches)
    return loaded


def _read_new(workspace: Workspace, batch: Batch, loading: Loading) -> Loaded:
    loading.may_retry = False
    batches = [batch, *(other for other in workspace.uploads.waiting("terrain") if other != batch)]
    try:
        reading = _read(workspace, loading, _files(batches))
    except DoubtError:
        raise
    except ElsewhereError:
        batch.wait()
        raise
    except InputError:
        batch.remove()
        raise
    try:
        return _read_batches(workspace, loading, batches, reading)
    except InputError:
        batch.wait()
        in_use = workspace.uploads.behind("terrain", workspace.incident)
        if not in_use:
            raise
        return _read_batches(workspace, loading, [*batches, *in_use])
