"""Two tabs on a slow link, and what the page's own script does."""

import random
from dataclasses import replace

from playwright.sync_api import expect

from dashboard.state import edits
from recovery_core.incident.files import revision_of
from recovery_core.scenario import TrailerType
from tests.browser.files import LAT, LON
from tests.dashboard import samples

EDITS = 200
# Each way, for the websocket.
SLOW_LINK = """window.WebSocket = class extends WebSocket {
    send(data) { setTimeout(() => super.send(data), 250); }
    addEventListener(type, heard) {
        super.addEventListener(type, type === "message" ? (event) => setTimeout(() => heard(event), 250) : heard);
    }
}"""
# Types in some boxes one after another, so fast that they share a request. React draws at each `await`.
BURST = """async (edits) => {
    for (const [row, label, text] of edits) {
        const box = document.querySelector(`.st-key-fleet-row-${row} input[aria-label^="${label}"]`);
        box.focus();
        box.select();
        document.execCommand("insertText", false, text);
        await null;
        document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
        await null;
    }
}"""
# For each box of a type: its field, and the text to type and the value to expect for the edit of some number.
# No value comes twice, so a tab that is behind never shows it already.
BOXES = {
    "Type": ("name", lambda number: (f"Van {number}", f"Van {number}")),
    "Count": ("count", lambda number: (f"{10 + number}", 10 + number)),
    "Radius": ("radius_m", lambda number: (f"{2 + number / 8:g}", 2000 + 125 * number)),
    "People that": ("capacity", lambda number: (f"{number}", number)),
}
TYPES = 5


def choose(tab, label, option):
    box = tab.panel.get_by_role("combobox", name=label).locator("visible=true").first
    box.click()
    box.fill(option)
    tab.page.get_by_role("option", name=option).first.click()


def test_two_tabs_on_a_slow_link_lose_no_edit(open_incident, open_dashboard):
    """No edit waits for the page, so requests cross, and many reach a widget that has been replaced."""
    fleet = [TrailerType(f"Type {row}", 1, 1000) for row in range(TYPES)]
    first = open_incident(edits.set_fleet(samples.incident(), fleet), script=SLOW_LINK)
    tabs = first, open_dashboard(url=first.page.url, beside=first)
    for tab in tabs:
        tab.step(3)
        tab.section("Equipment")
        expect(tab.page.locator("[class*=st-key-fleet-row] input")).to_have_count(TYPES * len(BOXES))
    rng = random.Random(1)
    revision = revision_of(first.path)
    boxes = [(row, label) for row in range(TYPES) for label in BOXES]
    typed = {}
    numbers = iter(range(1, EDITS + 1))
    for _ in range(EDITS // len(boxes)):
        bursts = {tab: [] for tab in tabs}
        for row, label in rng.sample(boxes, len(boxes)):
            field, make = BOXES[label]
            typed[row, label], value = make(next(numbers))
            fleet[row] = replace(fleet[row], **{field: value})
            bursts[rng.choice(tabs)].append([row, label, typed[row, label]])
        for tab, burst in bursts.items():
            tab.page.evaluate(f"(edits) => void ({BURST})(edits)", burst)
        first.until(lambda now: list(now.scenario.fleet) == fleet, settle=False)

    # The other kinds, each changed in one tab while the other's requests are on their way.
    for tab in tabs:
        tab.section("More options")
    tabs[0].panel.get_by_role("radio", name="Quick").click()
    choose(tabs[1], "Method", "Greedy")
    tabs[0].panel.get_by_text("Count backhaul").first.click()
    tabs[1].type("Seed", 7)
    options = replace(samples.incident().options, effort="quick", method="greedy", seed=7)
    first.until(lambda now: now.options == options and now.scenario.counts_backhaul)

    for tab in tabs:
        expect(tab.box("Seed")).to_have_value("7")
        expect(tab.panel.get_by_role("checkbox", name="Count backhaul")).to_be_checked()
        expect(tab.panel.get_by_role("radio", name="Quick")).to_be_checked()
        expect(tab.panel.get_by_role("combobox", name="Method")).to_have_value("Greedy")
        for (row, label), text in typed.items():
            expect(tab.page.locator(f'.st-key-fleet-row-{row} input[aria-label^="{label}"]')).to_have_value(text)
        tab.settle()
    # Each edit was saved once, so none was put back even for a moment.
    assert revision_of(first.path) == revision + EDITS + 4


def test_a_list_typing_and_undo_in_two_tabs_and_a_corrected_value(open_incident, open_dashboard, tmp_path):
    first = open_incident(edits.set_options(samples.incident(), effort="quick"), script=SLOW_LINK)
    second = open_dashboard(url=first.page.url, beside=first)
    rows = [f"{operator},{LON + row / 50},{LAT},up" for row, operator in enumerate(["Azul", "Rojo", "Verde"])]
    (tmp_path / "shared.csv").write_text("\n".join(["operator,longitude,latitude,status", *rows]))
    first.upload(tmp_path / "shared.csv")
    first.press("Replace")
    for tab, operator, count in (second, "Rojo", 1), (first, "Verde", 2):
        expect(tab.panel).to_contain_text("holds 3 operators" if count == 1 else "1 station: 1 up")
        choose(tab, "Which operators", operator)
        tab.page.locator(".brand h1").click()
        first.until(lambda now, count=count: len(now.scenario.stations) == count)

    radius = first.box("Station radius")
    old = radius.element_handle()
    radius.fill("6.2")
    second.type("Station radius", "7")
    first.until(lambda now: now.scenario.station_radius_m == 7000)
    old.wait_for_element_state("hidden")
    expect(first.page.locator("input:focus")).to_have_value("6.2")
    first.page.keyboard.type("5\n")
    first.until(lambda now: now.scenario.station_radius_m == 6250)

    first.page.keyboard.press("Control+z")
    first.until(lambda now: now.scenario.station_radius_m == 7000)
    first.page.locator(".brand h1").click()
    first.page.keyboard.press("Control+y")
    first.until(lambda now: now.scenario.station_radius_m == 6250)

    first.type("Station radius", "0")
    expect(first.messages).to_contain_text("Give a length above zero")
    expect(radius).to_have_value("6.25")
    first.type("Station radius", "6.25")
    expect(first.messages).to_have_count(0)
