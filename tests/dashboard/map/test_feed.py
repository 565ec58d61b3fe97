import json
import time

import shapely

from dashboard.map import drawing
from dashboard.map.feed import MapFeed
from dashboard.server import layers
from dashboard.state import edits, storage
from dashboard.state.session import Session
from recovery_core import Site, check
from recovery_core.exports.layers import KINDS, LOOKS, Feature, Kind, Look
from recovery_core.wording.figures import Card
from tests.browser.files import LAT, LON
from tests.dashboard import samples


def test_an_event_is_applied_once_and_its_reply_has_the_new_figures():
    session = Session(storage.new_id())
    session.open_copy(edits.add_trailer(samples.incident(), LON, LAT))
    workspace = session.workspace
    workspace.findings.plan(workspace.incident)
    feed = MapFeed(session)
    before = feed.exchange(page="a", done=[])
    event = {"type": "add-trailer", "number": 1, "incident": workspace.incident_id}
    event |= {"to": [LON + 0.06, LAT], "snap": 0, "trailer_type": ""}
    feed.exchange(page="a", done=[event])
    workspace.findings.plan(workspace.incident)
    after = feed.exchange(page="a", done=[event])
    assert ([site["id"] for site in after["sites"]], after["received"]) == (["T1", "T2"], ("a", 1))
    assert "<dd>2</dd>" in after["figures"]
    assert after["layers"]["stations"] == before["layers"]["stations"]
    assert list(json.loads(layers.find(after["layers"]["drawing"]).content({}))["trailers"]) == ["T1", "T2"]


def test_a_new_kind_of_feature_is_drawn_and_has_its_card_with_no_change_here(monkeypatch):
    line = shapely.LineString([(LON, LAT), (LON + 0.1, LAT)])
    ferry = Feature(line, "ferry", mast=1, card=lambda miles: Card("Ferry", [("Runs", "hourly")]))
    monkeypatch.setitem(
        KINDS, "ferry", Kind(name="ferry", layer="ferries", title="Ferries", features=lambda _: [ferry])
    )
    monkeypatch.setitem(LOOKS, "ferry", Look("Ferry", "#123456", width=0.4, shown="chosen"))
    drawn = drawing.MapDrawing(check(samples.incident().scenario, [Site(LON, LAT)]), False)
    (group,) = [group for group in drawn.content()["groups"] if group["name"] == "ferry"]
    assert (group["look"]["colour"], group["masts"], group["shapes"]["starts"]) == ("#123456", [1], [0, 2])
    click = {"at": [LON + 0.05, LAT + 0.0005], "looks": []}
    assert drawn.card_at(**click, within=100, mast=1)["facts"] == [("Runs", "hourly")]
    assert drawn.card_at(**click, within=20, mast=1) is None
    assert drawn.card_at(**click, within=100, mast=0) is None, "It is not on the map until its mast is chosen"


def test_alternates_are_searched_for_only_when_the_map_asks_for_them():
    session = Session(storage.new_id())
    session.open_copy(edits.add_trailer(samples.incident(), LON + 0.03, LAT))
    feed = MapFeed(session)
    while (scene := feed.exchange(page="a", done=[]))["pending"]:
        time.sleep(0.01)
    assert session.workspace.findings.peek(session.workspace.incident).plan.trailers[0].alternates == ()
    (group,) = json.loads(layers.find(scene["services"]["alternates"]).content({}))["groups"]
    assert [(mark["mast"], mark["card"]["title"]) for mark in group["marks"]] == [
        (1, "Alternate T1-A"),
        (1, "Alternate T1-B"),
    ]
