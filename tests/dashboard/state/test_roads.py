from functools import partial

from dashboard.state import edits, roads
from dashboard.state.workspace import Workspace
from tests.browser.files import LAT
from tests.dashboard import samples


def test_an_extract_is_kept_through_a_bad_upload_and_read_again_for_a_far_depot():
    workspace = samples.workspace()
    for name, data in ("county.osm", samples.extract()), ("cut.osm", samples.extract()[:90]):
        roads.load_extract(workspace, name, data)
        samples.finish(workspace)
    assert "cut.osm" in str(workspace.loadings["roads"].error)
    assert len(workspace.incident.scenario.roads.names) == 1

    workspace.change("adding", partial(edits.add_depot, longitude=samples.FAR, latitude=LAT))
    assert roads.outgrown(workspace.incident.scenario)
    roads.read_again(workspace)
    samples.finish(workspace)
    scenario = workspace.incident.scenario
    assert (len(scenario.roads.names), len(scenario.depots), roads.outgrown(scenario)) == (2, 1, False)


def test_undo_brings_back_the_file_of_the_roads_and_a_restart_keeps_only_that():
    workspace = samples.workspace()
    near_only = (
        samples.extract().replace(b'<nd ref="3"/>', b'<nd ref="1"/>').replace(b'<nd ref="4"/>', b'<nd ref="2"/>')
    )
    for name, data in ("county.osm", samples.extract()), ("town.osm", near_only):
        roads.load_extract(workspace, name, data)
        samples.finish(workspace)
    roads.remove(workspace)
    workspace.travel("undo")
    workspace.travel("undo")

    workspace.change("adding", partial(edits.add_depot, longitude=samples.FAR, latitude=LAT))
    roads.read_again(workspace)
    samples.finish(workspace)
    assert workspace.incident.scenario.roads.name == "county.osm"
    assert not roads.outgrown(workspace.incident.scenario)

    reopened = Workspace(workspace.incident_id)
    reopened.refresh()
    assert [batch.names for batch in reopened.uploads.batches("roads")] == [["county.osm"]]


def test_a_file_that_an_earlier_release_kept_is_that_of_the_present_roads():
    workspace = samples.workspace()
    roads.load_extract(workspace, "county.osm", samples.extract())
    samples.finish(workspace)
    (batch,) = workspace.uploads.batches("roads")
    (batch.folder / "gave.json").unlink()
    reopened = Workspace(workspace.incident_id)
    reopened.refresh()
    assert reopened.uploads.behind("roads", reopened.incident) == [batch]
