import threading
import time
from functools import partial

import pytest
import shapely

from dashboard.state import edits, terrain
from dashboard.state.loading import Loaded
from dashboard.state.workspace import Workspace
from recovery_core import InputError, Zone
from tests.browser.files import LAT, LON, hills_bytes
from tests.dashboard import samples

WEST = {"west.tif": hills_bytes((LON - 0.5, LAT - 0.4, LON, LAT + 0.4))}
EAST = {"east.tif": hills_bytes((LON, LAT - 0.4, LON + 0.5, LAT + 0.4))}


def load(workspace, files):
    terrain.load_files(workspace, files)
    samples.finish(workspace)
    return workspace.loadings["terrain"].error


def kept(workspace):
    return [batch.names for batch in workspace.uploads.batches("terrain")]


def test_files_that_lack_ground_wait_for_the_rest_and_are_read_again_when_the_area_grows(home):
    workspace = samples.workspace()
    assert "N38W099" in str(load(workspace, WEST))
    assert "The upload holds no elevation file" in str(load(workspace, {"../../notes.txt": b"no heights"}))
    assert workspace.incident.scenario.terrain is None
    assert load(workspace, EAST) is None
    assert kept(workspace) == [["east.tif"], ["west.tif"]]
    assert not terrain.outgrown(workspace.incident.scenario)

    workspace.change(
        "growing", partial(edits.add_zones, role="area", zones=[Zone(shapely.Point(LON + 0.3, LAT), "", 900)])
    )
    assert terrain.outgrown(workspace.incident.scenario)
    terrain.extend(workspace)
    samples.finish(workspace)
    assert not terrain.outgrown(workspace.incident.scenario)

    workspace.delete()
    assert [path for path in home.rglob("*") if path.is_file()] == []


def test_a_file_with_no_system_waits_for_an_answer():
    workspace = samples.workspace()
    metres = {"utm.tif": hills_bytes((470_000, 4_230_000, 530_000, 4_290_000), crs=None)}
    assert load(workspace, metres).topic == "crs"
    terrain.discard_doubted(workspace)
    assert kept(workspace) == []
    load(workspace, metres)
    terrain.answer(workspace, crs="EPSG:32614")
    samples.finish(workspace)
    assert workspace.incident.scenario.terrain.name == "utm.tif"


def test_a_cancelled_loading_changes_nothing_and_only_one_runs_at_a_time():
    workspace = samples.workspace()
    release = threading.Event()
    workspace.load("terrain", lambda _: release.wait() and Loaded(partial(edits.set_options, seed=5)))
    loading = workspace.loading
    with pytest.raises(InputError, match="has not finished"):
        terrain.load_files(workspace, WEST)
    workspace.cancel_loading()
    assert workspace.loading is None
    release.set()
    while loading.running:
        time.sleep(0.01)
    assert workspace.incident.options.seed == 0


def test_a_tile_of_other_ground_waits_through_a_restart_and_removed_terrain_keeps_its_files():
    workspace = samples.workspace()
    beyond = {"far.tif": hills_bytes((LON + 0.5, LAT - 0.4, LON + 1, LAT + 0.4))}
    assert "hold none of this job's ground" in str(load(workspace, beyond))
    assert load(workspace, WEST) is not None
    workspace = Workspace(workspace.incident_id)
    workspace.refresh()
    assert load(workspace, EAST) is None
    assert workspace.uploads.waiting("terrain") == []

    terrain.remove(workspace)
    assert not terrain.can_extend(workspace)
    workspace.travel("undo")
    behind = workspace.uploads.behind("terrain", workspace.incident)
    assert [batch.names for batch in behind] == [["east.tif"], ["west.tif"], ["far.tif"]]
