"""Getting an incident's roads, and noticing when the job has outgrown them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache, partial

from dashboard.state import edits
from dashboard.state.loading import Loaded, Loading
from dashboard.state.uploads import Batch
from dashboard.state.workspace import Workspace
from recovery_core.errors import InputError
from recovery_core.readers import roads

outgrown = lru_cache(maxsize=4)(roads.outgrown)


def load_extract(workspace: Workspace, name: str, data: bytes) -> None:
    """Start to read an OpenStreetMap extract."""
    workspace.refuse_if_loading()
    batch = workspace.uploads.add("roads", {name: data})
    workspace.load("roads", partial(_read, workspace, batch, is_new=True))


def take_lines(workspace: Workspace, reading: roads.RoadReading, files: Mapping[str, bytes]) -> bool:
    """Put in the roads of a file of lines, and return whether they are new. `files` give them again, if any do."""
    workspace.refuse_if_loading()
    if files and len(reading.roads.extent):
        workspace.uploads.tie("roads", reading.roads, [workspace.uploads.add("roads", files)])
    workspace.dismiss_loading("roads")
    return workspace.change("loading the roads", partial(edits.set_roads, roads=reading.roads, notices=reading.notices))


def read_again(workspace: Workspace) -> None:
    """Start to read the kept file for the job as it now stands."""
    for batch in workspace.uploads.behind("roads", workspace.incident):
        workspace.load("roads", partial(_read, workspace, batch, is_new=False))


def remove(workspace: Workspace) -> None:
    """Plan without roads, and so without depots."""
    workspace.change("removing the roads", partial(edits.set_roads, roads=None))
    workspace.dismiss_loading("roads")


def _read(workspace: Workspace, batch: Batch, loading: Loading, *, is_new: bool) -> Loaded | None:
    name = next((name for name in batch.names if name.lower().endswith(".shp")), None) or min(batch.names, default="")
    if not name:
        raise InputError("The file of roads is no longer kept. Upload it again.")
    loading.report(f"Reading {name}. A large extract takes a minute or two")
    scenario = workspace.incident.scenario
    try:
        reading = roads.read_roads(batch.files / name, scenario if len(scenario.stations) else None)
    except InputError:
        loading.may_retry = False
        if is_new:
            batch.remove()
        raise
    if loading.stop.is_set():
        if is_new:
            batch.remove()
        return None
    workspace.uploads.tie("roads", reading.roads, [batch])
    return Loaded(partial(edits.set_roads, roads=reading.roads, notices=reading.notices))
