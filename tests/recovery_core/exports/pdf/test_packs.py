import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from recovery_core import InputError, export_packs
from recovery_core.plan import Leg
from recovery_core.wording import positions
from tests.recovery_core.exports.plans import driven, linked
from tests.recovery_core.exports.reading import read


@cache
def packs():
    return {name: [text for _, text in read(content)] for name, content in export_packs(linked()).items()}


def pack_of(plan, trailer):
    [content] = export_packs(replace(plan, trailers=(trailer,), repairs=()), crew=trailer.site.id).values()
    return read(content)


def test_each_crew_has_a_file_of_its_own_with_the_issue_on_each_page_and_room_for_contacts():
    assert sorted(packs()) == ["Repair-S1.pdf", "T1.pdf", "T2.pdf", "T3.pdf", "T4.pdf", "T9.pdf"]
    assert all("Issue 2 of 2026-09-21 14:05" in page for pages in packs().values() for page in pages)
    sheet, route = packs()["T3.pdf"]
    assert "Planner's phone or radio" in sheet
    assert "Route to T3" in route


def test_a_withdrawn_crew_is_told_so_and_is_given_no_site():
    [page] = packs()["T9.pdf"]
    assert "Withdrawn" in page
    assert "Close-up" not in page


def test_a_crew_is_told_where_to_aim_and_whom_to_wait_for():
    relay, fed = packs()["T1.pdf"], packs()["T2.pdf"]
    assert re.search(r"Link to S0: 3 km, bearing 270° true, 0.3° up, \d+ m to spare", relay[0])
    assert "a dish must be put up at station S0, at bearing 90° true, 0.3° down" in relay[0]
    assert "Aim a dish at T2 (3.3 km, bearing 90° true" in relay[0]
    assert "On air first the crew of T1" in fed[0]
    assert "the tightest point" in fed[0]
    assert "take one of the loose terminals" in packs()["T3.pdf"][0]
    assert "It will be off air" in packs()["T4.pdf"][0]
    assert re.search("Cause no power .*Bring a generator", packs()["Repair-S1.pdf"][0])


@pytest.mark.parametrize(("horizon_deg", "warned"), [(24.2, False), (25.2, True)])
def test_a_terminals_sheet_gives_the_horizon_and_warns_of_a_high_one(horizon_deg, warned):
    terminal = next(trailer for trailer in linked().trailers if trailer.backhaul == "satellite")
    (_, sheet), _ = pack_of(linked(), replace(terminal, horizon_deg=horizon_deg, horizon_bearing_deg=181.0))
    assert f"Horizon {horizon_deg + 0.8:.0f}°, highest at 181° true" in sheet
    assert ("hills may hide the satellites" in sheet) == warned


def test_alternates_have_their_positions_the_ends_of_their_routes_and_their_costs():
    sheet, route = packs()["T2.pdf"]
    pack = sheet + route
    first = next(trailer for trailer in linked().trailers if trailer.alternates).alternates[0]
    assert "go to alternate T2-A, or else T2-B" in sheet
    assert positions.mgrs(first.longitude, first.latitude, spaced=True) in pack
    for words in "Turn left onto Hill Road (400 m)", "Keeps 97.5%", "23 people fewer", "470 people fewer":
        assert words in pack


def winding(trailer, count):
    legs = tuple(Leg(f"Lane{number}", 2000 if number % 15 == 14 else 80, "left") for number in range(count))
    return replace(trailer, route=replace(trailer.route, legs=legs))


def test_short_turns_are_folded_together_and_none_is_lost():
    _, (_, route) = pack_of(driven(), winding(driven().trailers[0], 70))
    assert re.findall(r"Lane\d+", route) == [f"Lane{number}" for number in range(70)]
    assert "(80 m), left onto" in route


def test_turns_that_no_page_could_name_are_counted_and_the_long_roads_stay():
    _, (_, route) = pack_of(driven(), winding(driven().trailers[0], 300))
    named = re.findall(r"Lane\d+", route)
    assert {f"Lane{number}" for number in range(14, 300, 15)} <= set(named)
    assert len(named) + sum(map(int, re.findall(r"through (\d+) turns", route))) == 300


@pytest.mark.parametrize("routed", [True, False])
def test_no_pack_takes_a_third_page_or_writes_over_its_foot(routed):
    fed = winding(next(trailer for trailer in linked().trailers if trailer.alternates), 200)
    long = "Very long name " * 40
    crowded = replace(
        fed,
        site=replace(fed.site, name=long, trailer_type=long),
        route=replace(fed.route, depot=long, near_zone_m=20) if routed else None,
        link=replace(fed.link, to_id=long, spare_m=2),
        alternates=tuple(replace(each, link=fed.link, route=fed.route) for each in fed.alternates) * 3,
        car_park=long,
        enclosed=True,
        wet=True,
        horizon_deg=40.0,
        problem="in a no-parking zone",
    )
    pages = pack_of(linked(), crowded)
    assert len(pages) == 2
    assert "Close-up" in pages[0][1] + pages[1][1]
    for page, _ in pages:
        pixels = np.asarray(page.render(scale=1).to_pil().convert("L"))
        assert pixels[round(273 / 25.4 * 72) :].min() == 255


def test_ids_that_make_one_file_name_keep_a_file_each():
    first, second = driven().trailers
    twins = tuple(replace(each, site=replace(each.site, id=key)) for each, key in ((first, "../a"), (second, "A")))
    assert list(export_packs(replace(driven(), trailers=twins, repairs=(), changes=()))) == ["a.pdf", "A-2.pdf"]


def test_an_unknown_crew_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"no crew 'T5'.*T7, Repair S0, T2, T4"):
        export_packs(driven(), crew="T5")
