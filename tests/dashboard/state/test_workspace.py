import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import recovery_core
from dashboard.state import edits, storage
from dashboard.state.workspace import Workspace
from recovery_core import InputError, Site
from recovery_core.incident import load_incident
from tests.browser.files import LAT, LON
from tests.dashboard import samples


def on_disk(workspace):
    return load_incident(storage.incident_path(workspace.incident_id))


def add(longitude):
    return partial(edits.add_sites, sites=[Site(longitude, LAT)])


def test_every_change_undo_and_redo_is_saved():
    workspace = samples.workspace()
    workspace.change("one", add(1))
    workspace.change("two", add(2))
    workspace.travel("undo")
    assert (len(on_disk(workspace).sites), workspace.next_step("undo").label, workspace.next_step("redo").label) == (
        1,
        "one",
        "two",
    )
    workspace.travel("redo")
    assert len(on_disk(workspace).sites) == 2
    workspace.travel("undo")
    workspace.change("three", add(3))
    assert workspace.next_step("redo") is None


def test_changes_from_many_tabs_at_once_are_all_kept():
    workspace = samples.workspace()
    with ThreadPoolExecutor(8) as tabs:
        list(tabs.map(lambda longitude: workspace.change("adding", add(longitude)), range(40)))
    assert len(on_disk(workspace).sites) == 40


def test_a_second_server_is_added_to_and_not_overwritten():
    first = samples.workspace()
    second = Workspace(first.incident_id)
    second.change("adding", add(1))
    first.change("adding", add(2))
    assert [site.longitude for site in on_disk(first).sites] == [1, 2]


def test_two_servers_that_change_an_incident_at_once_lose_nothing():
    incident_id = samples.workspace().incident_id

    def serve(longitudes):
        workspace = Workspace(incident_id)
        for longitude in longitudes:
            workspace.change("adding", add(longitude))
        return workspace

    with ThreadPoolExecutor(2) as servers:
        first, _ = servers.map(serve, (range(30), range(30, 60)))
    assert len({site.id for site in on_disk(first).sites}) == 60


def test_an_incident_that_another_server_deleted_is_not_brought_back():
    first = samples.workspace()
    Workspace(first.incident_id).delete()
    with pytest.raises(InputError, match="was deleted"):
        first.change("adding", add(1))


def test_names_survive_planning_again_and_afresh_and_a_retired_id_is_not_given_out():
    workspace = samples.workspace()
    workspace.change("hurrying", partial(edits.set_options, effort="quick", max_trailers=3))
    workspace.change("adding", partial(edits.add_sites, sites=[Site(LON, LAT, name="Ana"), Site(LON, LAT + 0.01)]))
    workspace.change("deleting", partial(edits.delete_trailer, trailer_id="T2"))
    for afresh in False, True:
        workspace.plan(afresh=afresh)
        samples.finish(workspace)
        assert {site.id: site.name for site in on_disk(workspace).sites} == {"T1": "Ana", "T3": "", "T4": ""}


def test_work_that_cannot_be_saved_is_kept_and_saved_later(home):
    workspace = samples.workspace()
    shutil.rmtree(home)
    home.touch()
    workspace.change("adding", add(1))
    assert "cannot be written" in workspace.save_error
    home.unlink()
    storage.prepare()
    workspace.save()
    assert (workspace.save_error, len(on_disk(workspace).sites)) == ("", 1)


def test_a_deleted_incident_is_not_brought_back_by_a_tab():
    workspace = samples.workspace()
    workspace.delete()
    with pytest.raises(InputError, match="was deleted"):
        workspace.change("adding", add(1))
    assert storage.saved_incidents(None) == []


def test_an_input_changed_during_planning_is_kept_and_the_plan_is_out_of_date(monkeypatch):
    solve, changed = recovery_core.solve, threading.Event()
    monkeypatch.setattr(recovery_core, "solve", lambda *args, **kwargs: changed.wait() and solve(*args, **kwargs))
    workspace = samples.workspace()
    workspace.plan()
    try:
        workspace.change("shrinking", partial(edits.set_scenario, trailer_radius_m=1000))
        with pytest.raises(InputError, match="while planning runs"):
            workspace.change("adding", add(LON))
    finally:
        changed.set()
    samples.finish(workspace)
    saved = on_disk(workspace)
    assert saved.sites
    assert saved.out_of_date
    assert saved.scenario.trailer_radius_m == 1000
    assert not workspace.findings.plan(saved).complete


def test_a_proof_is_never_given_for_other_inputs():
    workspace = samples.workspace()
    workspace.plan()
    samples.finish(workspace)
    assert workspace.findings.peek(workspace.incident).plan.complete
    workspace.change("marking", partial(edits.mark_stations, rows=[0], up=False))
    while (findings := workspace.findings.peek(workspace.incident)).pending:
        assert findings.plan is None
        time.sleep(0.01)
    assert not findings.plan.complete


def test_a_refused_job_says_why_and_changes_nothing():
    workspace = samples.workspace()
    workspace.change("shrinking", partial(edits.set_scenario, trailer_radius_m=3, tolerance_m=0))
    before = workspace.incident
    workspace.plan()
    samples.finish(workspace)
    assert "20,000" in workspace.planning.attempts[0].error
    assert workspace.incident is before
