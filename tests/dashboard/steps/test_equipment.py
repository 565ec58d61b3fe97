"""Backhaul, causes, batteries and capacity, as the planner meets them."""

import json
import re

import numpy as np
import pytest
import shapely

from dashboard.server import layers
from dashboard.state import edits
from recovery_core import Site
from recovery_core.scenario import People
from tests.browser import landscapes
from tests.browser.files import LAT, LON
from tests.dashboard import samples
from tests.dashboard.page import Page

# The one working station, A1, is 6.1 km west of the first, and twice as far from the second.
CHAIN = [Site(LON, LAT), Site(LON + 0.07, LAT)]


def ask(page, service, **question):
    return json.loads(layers.find(page.scene["services"][service]).content(question))


def cards(page):
    """The cards of all that is on the map, by title."""
    (drawing,) = layers.find(page.scene["layers"]["drawing"]).sources
    found = [ask(page, "card", index=index) for index in range(len(drawing.features))]
    return {card["title"]: card for card in reversed(found)}


def press(page, title, label, **typed):
    (button,) = [each for each in cards(page)[title]["buttons"] if each["label"] == label]
    page.on_map(button["event"], **button["details"], **typed)


def backhauls(page):
    return [trailer.backhaul_from or trailer.backhaul for trailer in page.session.findings.plan.trailers]


@pytest.fixture
def chain():
    return Page.of(edits.count_backhaul(edits.add_sites(samples.incident(), CHAIN), counts=True))


def test_backhaul_is_assumed_until_one_press_counts_it():
    page = Page.of(edits.add_sites(samples.incident(), CHAIN))
    assert "Backhaul is assumed" in page.text()
    assert "Link range" not in page.text()
    page.press("Count it")
    assert "Backhaul is assumed" not in page.text()
    assert (page.value("Link range"), backhauls(page)) == (8, ["A1", "T1"])
    assert "T1 T2" in page.text(within="What the plan hangs on")

    page.fill("Link range", 5, "Equipment")
    assert page.verdict[1].startswith("2 masts off air")
    assert "T1 and T2 are off air" in page.text("error")
    page.press("Show T2")
    assert page.session.command["trailer"] == 1
    page.fill("Count backhaul", False, "Equipment")
    assert (page.saved.scenario.counts_backhaul, page.text("error")) == (False, "")


def test_a_link_is_barred_and_its_trailer_is_given_a_terminal(chain):
    link = "Radio link from T2 to T1"
    assert cards(chain)[link]["path"]["distances"][-1] == pytest.approx(6100, abs=20)
    press(chain, link, "Bar this link")
    assert backhauls(chain) == ["A1", "none"]
    press(chain, "T2", "Give it a terminal")
    assert "No terminal is left for T2" in chain.messages

    chain.fill("Satellite terminals", 1, "Equipment")
    press(chain, "T1", "Give it a terminal")
    assert backhauls(chain) == ["satellite", "none"]
    chain.press("Allow it", "Equipment")
    assert backhauls(chain) == ["satellite", "T1"]
    chain.press("Take it back", "Equipment")
    assert chain.saved.scenario.given_terminals == ()


def test_a_gateway_is_placed_named_and_removed(chain):
    chain.fill("Link range", 3, "Equipment")
    chain.on_map("add-gateway", to=[LON + 0.08, LAT])
    press(chain, "Gateway 1", "Save", name="Exchange", height_m=20)
    assert (set(backhauls(chain)), chain.saved.scenario.gateways[0].height_m) == ({"none", "Exchange"}, 20)
    press(chain, "Exchange", "Remove")
    assert backhauls(chain) == ["none", "none"]


def test_a_trailer_that_is_being_dragged_is_told_its_backhaul(chain):
    def at(east):
        return ask(chain, "backhaulAt", trailer="T1", to=[LON + east, LAT], snap=0)

    assert at(0.005) == {"words": "Link to A1", "all_well": True, "link": [LON - 0.07, LAT]}
    assert (at(-0.04)["words"], at(-0.04)["all_well"]) == ("Link to A1. T2 would go off air", False)
    assert at(0.05)["words"] == "No backhaul here. T2 would go off air"


def test_the_card_of_a_trailer_behind_a_ridge_shows_what_blocks_its_link():
    behind = Site(landscapes.RIDGE_LON + 0.03, LAT)
    page = Page.of(edits.count_backhaul(edits.add_sites(landscapes.with_hills(), [behind]), counts=True))
    card = cards(page)["T1"]
    tightest = card["path"]["tightest"]
    assert (tightest["clear"], tightest["height"]) == (False, pytest.approx(650, abs=5))
    assert re.search(r"\d+ m more mast would clear", card["warnings"][0])


def test_causes_hubs_and_hours_are_set_on_a_card_and_in_the_table():
    page = Page.of(samples.incident())
    page.on_map("describe-station", row=0, layer=page.scene["layers"]["stations"], hours_left=5)
    assert "in 12 h" in page.text(within="Batteries")
    page.on_map("describe-station", row=2, layer=page.scene["layers"]["stations"], fed_by="A9")
    assert "A9, which is not in the inventory" in page.messages

    page.fill("Show", "Down", "Mark many")
    page.fill("To", "power", "Mark many")
    page.press("Set all 2", "Mark many")
    stations = page.saved.scenario.stations
    assert (stations.causes, stations.hours_left[0]) == (("", "power", "power"), 5)

    page.step(3)
    page.fill("Generators", 1, "Equipment")
    page.on_map("plan-repair", row=1, layer=page.scene["layers"]["stations"], planned=True)
    assert "Takes a generator" in page.text(within="Repairs")


def test_simultaneous_users_become_people_and_those_without_room_are_named():
    town = People(np.array([shapely.Point(LON, LAT)]), np.array([900.0]), names=("Ellinwood",))
    page = Page.of(edits.add_sites(edits.set_scenario(samples.incident(), people=town), CHAIN[:1]))
    page.fill("I know it as simultaneous users", True, "Equipment")
    page.fill("Simultaneous users", 100, "Equipment")
    page.fill("People on at once", 20.0, "Equipment")
    page.press("Use 500 people: 100 users, if 20% are on at once", "Equipment")
    assert page.saved.scenario.trailer_capacity == 500
    assert "no room for 400 people" in page.text("warning")
    assert "Ellinwood 400 Its trailers are full" in page.text(within="Who is left")
    assert "500 people: full" in page.text(within="Trailers")
