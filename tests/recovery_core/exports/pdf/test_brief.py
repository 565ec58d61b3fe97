import re
from dataclasses import replace

import numpy as np
import pytest

from recovery_core import check, export_brief
from recovery_core.exports.layers.looks import LOOKS, legend_entries
from recovery_core.plan.service import Shortage
from recovery_core.wording.account import account
from recovery_core.wording.brief import crews
from tests.recovery_core.exports.plans import behind_a_ridge, driven, faulty, linked, solved
from tests.recovery_core.exports.reading import printed, read


def test_one_page_answers_the_commander():
    [(_, text)] = read(export_brief(linked(), title="Storm"))
    for words in (
        "Storm",
        "Issue 2 of 2026-09-21 14:05",
        account(linked()).headline,
        "947 people without service now",
        "7 people without service with the plan",
        "1 of 2 priority places served",
        "Shelter is dark",
        "Clinic is served by T2",
        "T4 is off air",
        "put up a dish, at S0",
        "T9 WITHDRAWN",
        "Repair S1 Generator",
        "T2 Deploy, link to T1",
        "T1 Deploy, link to S0, relay",
    ):
        assert words in text
    assert re.search("Who is left .* 7 people", text)
    assert "β" not in text


def test_the_brief_says_what_one_more_terminal_would_serve():
    plan = replace(linked(), short_of=(Shortage(thing="terminal", km2=3.0, people=1200.0),))
    [(_, text)] = read(export_brief(plan))
    assert re.search("What the plan is short of One more.* terminal .*1,200", text)


def test_no_crew_is_told_to_deploy_or_to_stay_in_a_forbidden_zone():
    unsafe = faulty().sites[0]
    plan = check(faulty().scenario, [replace(unsafe, locked=True), replace(unsafe, id="T2")])
    assert [row[2] for row in crews(plan, miles=False).rows] == ["CALL NOW", "DO NOT GO"]


def test_a_huge_plan_still_takes_one_page_and_counts_what_it_leaves_out():
    plan = linked()
    first, place = plan.trailers[0], plan.priorities[1]
    trailers = [
        replace(first, site=replace(first.site, id=f"T{n}"), number=n, off_air=f"why {n}") for n in range(1, 61)
    ]
    places = [replace(place, name=f"Shelter {number} " * 9) for number in range(40)]
    crowded = replace(plan, trailers=tuple(trailers), repairs=(), changes=(), priorities=tuple(places))
    [(_, text)] = read(export_brief(crowded, title="Storm " * 200))
    more_crews = int(re.search(r"And (\d+) more crews", text)[1])
    assert len(re.findall(r"T\d+ Deploy", text)) + more_crews == 60
    listed, more = re.search(r"Priority places (.*?)And (\d+) more", text).groups()
    assert listed.count("is dark") + int(more) == 40


def test_by_default_a_legend_has_at_most_eight_entries_and_only_zones_are_pink():
    assert len(legend_entries([look for look in LOOKS.values() if look.shown == "always"])) <= 8
    red, green, blue = bytes.fromhex(LOOKS["repair"].colour[1:])
    assert green > max(red, blue)


@pytest.mark.parametrize("make", [linked, driven, behind_a_ridge, lambda: solved("nothing to do")])
def test_the_whole_pdf_starts_with_the_brief_has_its_band_throughout_and_no_nearly_empty_page(make):
    pages = printed(replace(make(), out_of_date=True), title="A name that goes on " * 20)
    assert "Brief" in pages[0][1]
    for page, text in pages:
        assert "OUT OF DATE" in text
        # Between the band and the foot, at a pixel to a millimetre.
        body = np.asarray(page.render(scale=25.4 / 72).to_pil().convert("L"))[14:261]
        assert np.flatnonzero(body.min(axis=1) < 235).max() > len(body) / 3
