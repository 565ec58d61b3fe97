"""Targets, mixed fleets, repairs and people."""

import re
from collections import Counter

from dashboard.state import edits
from recovery_core import Site, check
from tests.browser.files import LAT, LON
from tests.dashboard import samples
from tests.dashboard.page import Page


def test_a_target_is_met_and_is_green_only_while_it_is(loaded):
    loaded.step(3)
    loaded.fill("What do you know?", True)
    loaded.fill("Share of the gap to restore", 60.0)
    incident = loaded.plan()
    assert 0.6 <= check(incident.scenario, incident.sites).share_restored < 0.8
    tone, words = loaded.verdict
    assert tone == "good"
    assert "Target of 60% met" in words
    assert "Target 60%" in loaded.text("vega_lite_chart", within="All figures")

    loaded.fill("Share of the gap to restore", 90.0)
    assert loaded.verdict == ("warning", "Plan out of date")
    assert "Target of 90% missed" in loaded.text()
    loaded.fill("What do you know?", False)
    assert loaded.saved.options.target is None


def test_too_few_trailers_serve_the_people(loaded, tmp_path):
    people = tmp_path / "towns.csv"
    people.write_text(f"longitude,latitude,population\n{LON + 0.095},{LAT + 0.065},900\n{LON + 0.02},{LAT - 0.05},40\n")
    loaded.step(3)
    loaded.upload(people, within="People")
    loaded.fill("How many trailers do you have?", 1)
    assert len(loaded.plan().sites) == 1
    assert "940 → 40" in loaded.text("html")
    more = "One more trailer would serve 40 more people."
    assert more in loaded.text("markdown")
    assert loaded.verdict == ("neutral", "95.7% restored with the trailers at hand")
    assert re.search(r"fewer than \d+ trailers", loaded.text(within="All figures"))
    assert "Trailers deployed" in loaded.text("vega_lite_chart", within="All figures")
    loaded.fill("How many trailers do you have?", 2)
    assert more not in loaded.text()


def test_a_mixed_fleet_and_a_repair_crew(loaded, tmp_path):
    (tmp_path / "fleet.csv").write_text("type,count,radius_km\nsmall,4,1.5\nlarge,1,3.5\n")
    (tmp_path / "destroyed.csv").write_text("id\nA3\n")
    loaded.step(3)
    loaded.upload(tmp_path / "fleet.csv", within="Equipment", label="type, count")
    loaded.fill("Count", 2, "Equipment")
    loaded.fill("Type", "*van*", "Equipment")
    assert "At hand: 2 *van* and 1 large." in loaded.text()
    loaded.fill("Repair crews", 2, "Equipment")
    loaded.upload(tmp_path / "destroyed.csv", within="Equipment", label="destroyed")
    assert loaded.saved.scenario.marked_destroyed == {2}

    incident = loaded.plan()
    assert (Counter(site.trailer_type for site in incident.sites), incident.repairs) == ({"large": 1, "*van*": 2}, (1,))
    assert "3 trailers (2 *van*, 1 large) and 1 repair" in loaded.text()
    loaded.press("Mark done", "Repairs")
    done = loaded.saved
    assert (done.scenario.marked_up, done.repairs, done.sites, done.out_of_date) == ({1}, (), incident.sites, False)


def test_planning_again_says_what_moving_would_gain_and_offers_that_plan():
    poorly_placed = [Site(LON - 0.06, LAT + 0.04), Site(LON - 0.06, LAT - 0.04)]
    incident = edits.add_sites(edits.set_options(samples.incident(), max_trailers=2, effort="quick"), poorly_placed)
    page = Page.of(edits.change_trailer(incident, "T1", name="Ana"))
    kept = page.plan("Plan again")
    assert "Planning afresh would leave" in page.text()
    page.press("Use the fresh plan")
    fresh = page.saved
    assert check(fresh.scenario, fresh.sites).share_restored > check(kept.scenario, kept.sites).share_restored
    assert ({site.id: site.name for site in fresh.sites}, fresh.out_of_date) == ({"T1": "Ana", "T2": ""}, False)
    assert re.search(r"T1: Ana\s*moves [\d.]+ k?m", page.text(within="Changes for crews"))
