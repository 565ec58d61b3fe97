import re
from dataclasses import replace

import pytest
import shapely

from recovery_core import Options, check, survey
from recovery_core.cli.summary import summary_text
from recovery_core.wording import summary
from recovery_core.wording.account import account
from tests.recovery_core.exports.plans import behind_a_ridge, driven, faulty
from tests.scenarios import HERE, disc, ring, square

CENTRE = HERE.sites([(0, 0)])


def number(text):
    return 0 if text.startswith("under") else float(re.match(r"[\d,.]+", text)[0].replace(",", ""))


def rows(grid):
    return {name: cells for name, *cells in grid.rows}


def test_with_nothing_in_reach_nothing_is_green_or_proven():
    plan = check(HERE.scenario(disc(2000), forbidden=[disc(9000)]), [])
    told = account(plan)
    assert plan.complete
    assert (told.tone, told.headline, told.restored) == ("warning", "Nothing restored: the gap is out of reach", "0%")
    assert "roven" not in told.basis


def test_covering_the_little_that_is_in_reach_is_not_green():
    plan = check(HERE.scenario(disc(9000), allowed=HERE.zones(shapely.Point(0, 0))), CENTRE)
    assert plan.complete
    assert (account(plan).tone, account(plan).headline) == ("warning", "11.1% restored: the rest is beyond reach")


def test_a_small_outage_in_a_large_network_shows_what_is_restored():
    scenario = HERE.scenario(up=[(150_000, 0)], radii=[100_000, 1000], trailer_radius_m=800)
    told = account(check(scenario, CENTRE))
    assert number(told.restored) == pytest.approx(64, abs=0.5)
    assert told.restored in told.headline
    shares = [re.search(r"\((.*)\)", cell)[1] for cell in rows(told.stages)["Ground covered"]]
    assert len(set(shares)) == 3
    assert [number(cell) for cell in rows(told.stages)["Ground uncovered"]] == pytest.approx([0, 3.14, 1.13], abs=0.011)


def test_no_holes_is_a_detail_when_most_is_uncovered():
    told = account(check(HERE.scenario(disc(6100)), CENTRE))
    assert rows(told.details)["Coverage holes (β1)"] == ["0", "0"]
    assert (told.tone, told.headline) == ("warning", "Incomplete: 24.1% restored")
    assert "hole" not in str(replace(told, details=None, details_note=""))


@pytest.mark.parametrize("miles", [False, True])
@pytest.mark.parametrize("plan", [driven, faulty, behind_a_ridge])
def test_the_printed_figures_add_up(plan, miles):
    told = account(plan(), miles=miles)
    stages = rows(told.stages)
    for column, measure in enumerate(told.remains.header[1:], 1):
        *parts, whole = (number(row[column]) for row in told.remains.rows)
        assert sum(parts) == pytest.approx(whole, abs=1e-9)
        assert whole == number(stages[f"{measure} uncovered"][-1])
        pairs = zip(stages[f"{measure} covered"], stages[f"{measure} uncovered"], strict=True)
        assert len({round(number(covered) + number(left), 6) for covered, left in pairs}) == 1


def test_people_lead_where_they_are_known():
    told = account(driven())
    assert told.lead.startswith(
        "Still without service: 7 people. "
        "2 trailers (1 large, 1 =small) and 1 repair restore coverage to 1,240 of the 1,247 people without it (99.4%)"
    )
    assert rows(told.stages)["People uncovered"] == ["947", "1,247", "7"]
    assert "with 7 people, had no coverage before the disaster" in told.never_covered


@pytest.mark.parametrize(
    ("aim", "tone", "headline"),
    [
        ({"target": 0.5}, "good", "Target of 50% met: 53.5% restored"),
        ({"target": 0.5655}, "warning", "Target of 56.55% missed: 53.53% restored"),
        ({"options": Options(max_trailers=1)}, "neutral", "53.5% restored with the trailers at hand"),
        (
            {"options": Options(max_trailers=0, target=0.5)},
            "warning",
            "53.5% restored, with more trailers than you have",
        ),
        ({}, "warning", "Incomplete: 53.5% restored"),
    ],
)
def test_green_means_that_the_planners_own_aim_is_met(aim, tone, headline):
    told = account(check(HERE.scenario(disc(4100)), CENTRE, **aim))
    assert (told.tone, told.headline) == (tone, headline)


def test_covering_the_whole_gap_is_green_and_proven_for_discs():
    told = account(check(HERE.scenario(disc(2000)), CENTRE))
    assert (told.tone, told.restored, told.basis) == ("good", "100%", "Proven for discs; hills are ignored")
    assert (told.remains.rows, told.never_covered) == ((), "")


def test_a_crew_in_danger_comes_before_all_else():
    scenario = HERE.scenario(square(1000), forbidden=[disc(300)])
    plan = check(scenario, [*HERE.sites([(100, 0)]), *HERE.sites([(0, 0)], locked=True, id="T9")])
    told = account(plan)
    assert (told.tone, told.headline) == ("bad", "Tell the crew of T9 now: overrun. 100% restored, 100% without it")
    assert told.alerts[0] == "Tell the crew of T9 now: a forbidden zone has overrun its site."
    assert "T10 stands where it may not" in told.alerts[1]
    assert summary_text(plan).startswith(told.alerts[0])


def test_a_survey_has_an_account_with_no_plan_in_it():
    told = account(survey(driven().scenario))
    assert (told.tone, told.headline, told.restored) == ("neutral", "1,247 people without coverage", "")
    assert told.stages.header == ("", "Before the disaster", "Now")
    assert "with 947 people" in told.never_covered


def test_terrain_is_predicted_with_its_cells_and_its_margin():
    plan = behind_a_ridge()
    text = summary_text(plan)
    assert account(plan).headline.endswith("(predicted)")
    assert f"on {plan.prediction.cell_m:.0f} m cells" in text
    weaker, stronger = map(float, re.search(r"6 dB less signal, ([\d.]+)% .* 6 dB more, ([\d.]+)%", text).groups())
    assert weaker < 100 * plan.after.share < stronger
    assert not re.search("[Pp]roven|fewer than", text)


def test_the_terminal_gives_the_same_account():
    told = account(driven())
    text = " ".join(summary_text(driven()).split())
    tables = (" ".join(row) for row in (*told.stages.rows, *told.remains.rows))
    for words in told.headline, told.lead, *told.cautions, *tables, told.never_covered, told.caveat, "T4 withdrawn":
        assert words in text


def test_every_input_is_among_the_assumptions_and_miles_reach_every_figure():
    text = "\n".join(summary.lines(driven(), miles=True))
    for words in (
        "1 × large (radius 0.932 mi)",
        "Standoff: 328 ft",
        "Depots: Yard",
        "Closures: 1",
        "No-parking zones: 1",
    ):
        assert words in text
    assert "Beyond repair: 1 station" in text
    assert "km" not in text
    hilly = "\n".join(summary.lines(behind_a_ridge(), miles=False))
    assert "stations 30 m, trailers 12 m" in hilly
    assert "Frequency: 800 MHz" in hilly


def test_a_hole_outside_the_area_is_explained_and_one_inside_is_not_excused():
    sites = HERE.sites(ring(8, 4000))
    sentence = "The coverage hole left lies outside the area."
    assert sentence in account(check(HERE.scenario(disc(5000) - disc(3000)), sites)).details_note
    assert sentence not in account(check(HERE.scenario(disc(5000)), sites)).details_note
