import os
import subprocess
import sys
import time
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.incident import (
    IncidentStore,
    content_digest,
    decode_incident,
    encode_incident,
    load_incident,
    save_incident,
)
from recovery_core.incident import store as module
from recovery_core.scenario import Stations, Zone
from tests.recovery_core.incident.samples import contents, full_incident

FULL = full_incident()
ADD_NOTICES = """
import sys
from dataclasses import replace
from recovery_core.incident import IncidentStore

store = IncidentStore(sys.argv[1])
incident = store.refresh()
print(flush=True)
sys.stdin.read()
for number in range(25):
    with store.locked():
        incident = store.refresh() or incident
        incident = replace(incident, notices=(*incident.notices, f"{sys.argv[2]}{number}"))
        store.save(incident)
"""


@pytest.fixture
def store(tmp_path):
    store = IncidentStore(tmp_path / "a.incident")
    store.save(FULL)
    return store


def parts(store):
    return {path: path.stat().st_ino for path in store.path.with_suffix(".parts").glob("*")}


def with_scenario(**changes):
    return replace(FULL, scenario=replace(FULL.scenario, **changes))


def test_large_records_are_written_once_and_a_handed_over_file_carries_them(store):
    before = parts(store)
    store.save(replace(FULL, name="Other"))
    assert (len(before), parts(store), store.revision) == (3, before, 2)
    assert b"heights_m" not in store.path.read_bytes()
    opened = decode_incident(encode_incident(load_incident(store.path)), "copy")
    np.testing.assert_equal(contents(opened), contents(replace(FULL, name="Other")))
    with pytest.raises(InputError, match="without the files that go with it"):
        decode_incident(store.path.read_bytes(), "copy")


def test_a_detailed_zone_is_set_aside_too(store):
    fire = Zone(shapely.Point(8, 50).buffer(0.1, quad_segs=600), "Fire")
    store.save(with_scenario(forbidden=(fire,)))
    assert (len(parts(store)), load_incident(store.path).scenario.forbidden) == (4, (fire,))


def test_unused_parts_go_and_come_back_on_undo(store):
    store.save(with_scenario(terrain=None))
    assert len(parts(store)) == 2
    store.save(FULL)
    np.testing.assert_equal(contents(load_incident(store.path)), contents(FULL))


def test_anothers_change_is_read_with_the_same_large_objects(store):
    other = IncidentStore(store.path)
    other.save(replace(other.refresh(), name="Other"))
    with pytest.raises(InputError, match="changed elsewhere"):
        store.save(FULL)
    seen = store.refresh()
    assert (seen.name, store.revision, store.refresh()) == ("Other", 2, None)
    assert (seen.scenario.terrain, seen.scenario.roads) == (FULL.scenario.terrain, FULL.scenario.roads)


def test_a_change_of_the_same_size_in_the_same_instant_is_seen(store):
    store.save(load_incident(store.path))
    before = store.path.stat()
    other = IncidentStore(store.path)
    other.save(replace(other.refresh(), name='Storm "Eve"'))
    os.utime(store.path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert store.path.stat().st_size == before.st_size
    assert store.refresh().name == 'Storm "Eve"'


def test_two_processes_lose_no_change(store):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    servers = [subprocess.Popen([sys.executable, "-c", ADD_NOTICES, store.path, name], **pipes) for name in "ab"]
    for server in servers:
        server.stdout.readline()
    for server in servers:
        server.stdin.close()
    for server in servers:
        with server:
            assert server.wait() == 0
    assert (len(set(store.refresh().notices)), store.revision) == (51, 51)


def test_a_lock_that_is_never_freed_is_reported(store, monkeypatch):
    monkeypatch.setattr(module, "_LOCK_WAIT_S", 0.01)
    with IncidentStore(store.path).locked(), pytest.raises(InputError, match="still saving"):
        store.save(FULL)


def test_a_file_put_there_by_hand_is_taken_up_and_a_damaged_one_is_left(store):
    save_incident(replace(FULL, name="Backup"), store.path)
    assert store.refresh().name == "Backup"
    store.path.write_text("{")
    for attempt in store.refresh, lambda: store.save(FULL):
        with pytest.raises(InputError):
            attempt()
    assert store.path.read_text() == "{"


def test_a_failed_save_keeps_the_old_file_and_its_parts(store, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        with pytest.raises(InputError, match="No space left"):
            store.save(with_scenario(terrain=None))
    assert load_incident(store.path).scenario.terrain is not None
    store.save(FULL)


def test_a_missing_part_or_one_outside_the_folder_is_refused(store):
    part = next(iter(parts(store)))
    part.rename(store.path.with_name("outside.json"))
    with pytest.raises(InputError, match=f"{part.name}, which holds its .* is missing"):
        load_incident(store.path)
    store.path.write_text(store.path.read_text().replace(part.stem, "../outside"))
    with pytest.raises(InputError, match="malformed"):
        load_incident(store.path)


def part_of(store, record):
    return store.path.with_suffix(".parts") / f"{content_digest(record)}.json"


SPOILT = {
    "gone": lambda path: path.unlink(),
    "emptied": lambda path: path.write_bytes(b""),
    "altered": lambda path: path.write_bytes(path.read_bytes().replace(b"50.1", b"50.11")),
}


@pytest.mark.parametrize("spoil", SPOILT.values(), ids=SPOILT)
@pytest.mark.parametrize("use", [IncidentStore.refresh, lambda store: store.save(FULL)], ids=["refresh", "save"])
def test_a_damaged_part_is_written_again_from_memory(store, spoil, use):
    spoil(part_of(store, FULL.scenario.roads))
    with pytest.raises(InputError, match="holds its roads, is missing or damaged"):
        load_incident(store.path)
    use(store)
    np.testing.assert_equal(contents(load_incident(store.path)), contents(FULL))


def test_a_sound_part_that_was_only_touched_is_not_written_again(store):
    before = parts(store)
    os.utime(part_of(store, FULL.scenario.roads), (1, 1))
    store.save(FULL)
    assert parts(store) == before


def test_all_but_a_lost_part_opens_and_says_what_to_load_until_it_is_back(store):
    part_of(store, FULL.scenario.roads).write_bytes(b"{")
    other = IncidentStore(store.path)
    opened = other.refresh()
    assert (opened.scenario.roads, opened.scenario.depots, opened.out_of_date) == (None, (), True)
    assert opened.missing[-1].what == "the roads, and then the depots (Yard at 50.00000, 8.00000)"
    mended = replace(opened, scenario=replace(opened.scenario, roads=FULL.scenario.roads, depots=FULL.scenario.depots))
    np.testing.assert_equal(contents(mended), contents(FULL))
    other.save(opened)
    assert load_incident(store.path).missing == opened.missing


def test_a_lost_zone_or_inventory_is_named_and_the_rest_is_kept(tmp_path):
    fire = Zone(shapely.Point(8, 50).buffer(0.1, quad_segs=600), "Fire")
    count = 2001
    stations = Stations(range(count), [""] * count, np.full((count, 2), 8.0), np.zeros(count), np.full(count, 900))
    scenario = replace(FULL.scenario, stations=stations, forbidden=(fire, *FULL.scenario.forbidden))
    store = IncidentStore(tmp_path / "a.incident")
    store.save(replace(FULL, scenario=scenario, missing=()))
    for record in fire, stations:
        part_of(store, record).unlink()
    opened = load_incident(store.path, salvage=True)
    assert [part.field for part in opened.missing] == ["stations", "forbidden"]
    assert (len(opened.scenario.stations), opened.scenario.forbidden) == (0, FULL.scenario.forbidden)
    assert (opened.sites, opened.issued) == (FULL.sites, FULL.issued)


def test_a_part_that_cannot_be_read_for_now_is_not_taken_for_lost(store):
    part = part_of(store, FULL.scenario.roads)
    part.unlink()
    part.mkdir()
    with pytest.raises(InputError, match=f"{part.name} cannot be read"):
        IncidentStore(store.path).refresh()


def test_what_a_kill_left_is_removed_but_not_anothers_draft(store, tmp_path, monkeypatch):
    def killed(*_, **__):
        raise SystemExit

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", killed)
        patch.setattr(Path, "unlink", killed)
        for name in "a.incident", "b.incident":
            with pytest.raises(SystemExit):
                save_incident(FULL, tmp_path / name)
    assert len(list(tmp_path.glob(".*.part"))) == 2
    IncidentStore(store.path).refresh()
    (anothers,) = tmp_path.glob(".*.part")
    os.utime(anothers, (1, 1))
    store.save(FULL)
    assert list(tmp_path.glob(".*.part")) == []


@pytest.mark.parametrize("refusals", [3, 99])
def test_a_save_waits_a_while_for_a_reader_to_let_go(store, monkeypatch, refusals):
    left = [PermissionError(13, "Access is denied")] * refusals
    rename = Path.replace

    def busy(draft, target):
        if left:
            raise left.pop()
        return rename(draft, target)

    monkeypatch.setattr(Path, "replace", busy)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(InputError, match="Access is denied") if refusals > 9 else nullcontext():
        store.save(replace(FULL, name="Other"))
    assert (load_incident(store.path).name == "Other") == (refusals < 9)


def test_deleting_leaves_nothing_and_another_store_can_tell(store, tmp_path):
    other = IncidentStore(store.path)
    still_open = other.refresh()
    store.delete()
    assert (other.vanished, other.refresh(), still_open.name) == (True, None, FULL.name)
    assert list(tmp_path.iterdir()) == []
