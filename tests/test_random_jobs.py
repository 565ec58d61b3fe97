"""What must hold of every plan, whichever options are mixed. For more jobs, set TRAILER_PLAN_SEEDS=100:200."""

import os
from collections import Counter
from functools import cache

import numpy as np
import pytest

from dashboard.state import edits
from recovery_core import export_plan, survey
from recovery_core.cli.files import read_plan
from recovery_core.exports import FORMATS
from recovery_core.incident import decode_incident, encode_incident, updating
from recovery_core.incident.plans import check_incident, check_with, solve_with
from recovery_core.wording.account import account
from tests.random_jobs import OPTIONS, Draw, options_in
from tests.scenarios import nearest_m

# Between them, these use every option.
USUAL_SEEDS = 7, 10, 22, 31
MORE_SEEDS = os.environ.get("TRAILER_PLAN_SEEDS")
SEEDS = range(*map(int, MORE_SEEDS.split(":"))) if MORE_SEEDS else USUAL_SEEDS
DATA_FORMATS = ".csv", ".geojson", ".kml", ".gpx", ".gpkg", ".zip"
pytestmark = pytest.mark.slow


class Job:
    """A seed's incident, planned and issued."""

    def __init__(self, seed):
        self.survey = cache(survey)
        blank = Draw(seed).incident()
        self.plan = self.solve(blank)
        self.incident = updating.issue_plan(updating.take_plan(blank, self.plan), self.plan)
        self.without_alternates = edits.set_options(self.incident, alternates=0)

    def solve(self, incident):
        return solve_with(self.survey, incident)

    def check(self, incident):
        return check_with(self.survey, incident)


@pytest.fixture(scope="module", params=SEEDS)
def job(request):
    return Job(request.param)


def figures(plan):
    return {
        "uncovered_km2": pytest.approx(plan.after.uncovered_km2, abs=1e-4),
        "people_uncovered": pytest.approx(plan.after.people_uncovered, abs=0.01),
        "verdict": (plan.legal, plan.complete, plan.target_met, account(plan).headline),
        "trailers": sorted((site.id, site.name, site.trailer_type, site.locked, site.height_m) for site in plan.sites),
        "repairs": sorted(plan.repaired),
        "priorities": [place.served for place in plan.priorities],
    }


def news(plan):
    return [change for change in (*plan.changes, *plan.repair_changes) if change.must_tell]


def test_the_usual_seeds_use_every_option():
    used = set().union(*(options_in(Draw(seed).incident()) for seed in USUAL_SEEDS))
    assert used == {*OPTIONS, "paper", "deployed"}


def test_checking_a_handed_over_incident_gives_what_solving_did(job):
    checked = check_incident(decode_incident(encode_incident(job.incident), "copy"))
    assert figures(checked) == figures(job.plan)
    assert (checked.draft, checked.out_of_date, checked.shortfall) == (False, False, job.plan.shortfall)


def test_every_download_is_written_and_each_data_format_checks_the_same(job, tmp_path):
    issued = job.check(job.incident)
    for suffix in FORMATS:
        path = tmp_path / f"plan{suffix}"
        path.write_bytes(export_plan(issued, suffix, title=job.incident.name))
        if suffix in DATA_FORMATS:
            checked = job.check(updating.keeping(job.without_alternates, *read_plan(str(path), job.incident.scenario)))
            assert (figures(checked), news(checked)) == (figures(job.plan), []), suffix
            assert (checked.issue and checked.issue.number) == 1 or not (issued.trailers or issued.repairs), suffix


def test_the_limits_hold(job):
    plan, scenario, options = job.plan, job.incident.scenario, job.incident.options
    assert plan.legal
    assert len(plan.trailers) <= (options.max_trailers or len(plan.trailers))
    used = Counter(site.trailer_type for site in plan.sites)
    assert all(used[kind.name] <= kind.count for kind in scenario.fleet)
    sent = [trailer for trailer in plan.trailers if not trailer.site.locked]
    assert all(trailer.route for trailer in sent) or not scenario.depots
    if scenario.max_slope_deg:
        assert all(trailer.car_park or trailer.slope_deg <= scenario.max_slope_deg for trailer in sent)
    assert all(mast.off_air is None for mast in plan.masts if mast in sent or mast in plan.repairs)
    assert sum("crew" in repair.remedy for repair in plan.repairs) <= options.repairs
    assert sum("generator" in repair.remedy for repair in plan.repairs) <= (scenario.generators or 0)
    assert sum(mast.takes_terminal for mast in plan.masts) <= (scenario.satellites or 0)
    assert all((mast.hops or 0) <= scenario.max_hops for mast in plan.masts)
    assert all(link.spare_m >= 0 and link.length_km <= scenario.link_range_m / 1000 for link in plan.links)
    if scenario.trailer_capacity:
        assert all(trailer.people_served <= scenario.trailer_capacity + 1e-6 for trailer in plan.trailers)
    assert plan.lower_bound <= len(plan.trailers) or not plan.complete


def test_no_crew_is_sent_for_nothing(job):
    def worth(plan):
        served = sum(place.served for place in plan.priorities)
        return served, -round(plan.after.people_uncovered or 0, 6), -round(plan.after.uncovered_km2, 8)

    lesser = [edits.delete_trailer(job.without_alternates, site.id) for site in job.plan.sites if not site.locked]
    lesser += [edits.set_repair(job.without_alternates, row, planned=False) for row in job.plan.repaired]
    for incident in lesser:
        assert worth(job.check(incident)) < worth(job.plan)


@pytest.mark.parametrize("locked", [slice(0), slice(0, None, 2)], ids=["none", "some"])
def test_planning_again_with_nothing_changed_changes_nothing(job, locked):
    incident = edits.lock_trailers(job.incident, [site.id for site in job.plan.sites[locked]], locked=True)
    again = job.solve(incident)
    assert (news(again), again.draft) == ([], False)


def test_carrying_out_the_plan_changes_no_figure_and_no_order(job):
    incident = edits.lock_trailers(job.incident, [site.id for site in job.plan.sites], locked=True)
    for repair in job.plan.repairs:
        incident = edits.finish_repair(incident, repair.station)
    for plan in job.check(incident), job.solve(incident):
        assert plan.share_restored == pytest.approx(job.plan.share_restored, abs=1e-4)
        assert (plan.target_met, news(plan), plan.out_of_date) == (job.plan.target_met, [], False)


def test_an_alternate_is_a_legal_site_that_keeps_what_it_says(job):
    def gain(plan):
        if plan.before.people_uncovered:
            return plan.before.people_uncovered - plan.after.people_uncovered
        return plan.before.uncovered_km2 - plan.after.uncovered_km2

    offered = [(trailer.site, alternate) for trailer in job.plan.trailers for alternate in trailer.alternates]
    for site, alternate in offered[::3]:
        position = {"longitude": alternate.longitude, "latitude": alternate.latitude}
        there = job.check(edits.change_trailer(job.without_alternates, site.id, **position))
        assert (there.legal, len(there.off_air)) == (True, len(job.plan.off_air))
        assert nearest_m(np.array([list(position.values())]), [(site.longitude, site.latitude)]) >= 200
        assert min(1, gain(there) / gain(job.plan)) == pytest.approx(alternate.keeps, abs=0.01)


def test_the_parts_add_up(job):
    plan = job.plan
    masts = [*plan.trailers, *plan.repairs]
    assert sorted(mast.number for mast in masts) == list(range(1, len(masts) + 1))
    gained_km2 = plan.before.uncovered_km2 - plan.after.uncovered_km2
    assert sum(mast.adds_km2 for mast in masts) == pytest.approx(gained_km2, abs=1e-3)
    assert sum(part.area_km2 for part in plan.remainders) == pytest.approx(plan.after.uncovered_km2, abs=1e-3)
    assert plan.out_of_reach_km2 <= plan.after.uncovered_km2 + 1e-3
    if plan.people_total is not None:
        gained = plan.before.people_uncovered - plan.after.people_uncovered
        assert sum(mast.adds_people for mast in masts) == pytest.approx(gained, abs=0.1)
        assert sum(part.people for part in plan.remainders) == pytest.approx(plan.after.people_uncovered, abs=0.1)
