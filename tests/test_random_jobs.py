"""What must hold of every plan, whichever options are mixed. For more jobs, set TRAILER_PLAN_SEEDS=100:200."""

import os
from collections import Counter
from functools import cache

import pytest

from dashboard.state import edits
from recovery_core import export_plan, survey
from recovery_core.cli.files import read_plan
from recovery_core.exports import FORMATS
from recovery_core.incident import decode_incident, encode_incident, updating
from recovery_core.incident.plans import check_incident, solve_incident
from recovery_core.wording.account import account
from tests.random_jobs import Draw

SEEDS = range(*map(int, os.environ.get("TRAILER_PLAN_SEEDS", "0:6").split(":")))
DATA_FORMATS = ".csv", ".geojson", ".kml", ".gpx", ".gpkg", ".zip"
pytestmark = pytest.mark.slow


class Job:
    """A seed's incident, planned and issued."""

    def __init__(self, seed):
        self.survey = cache(survey)
        blank = Draw(seed).incident()
        self.plan = self.solve(blank)
        self.incident = updating.issue_plan(updating.take_plan(blank, self.plan), self.plan)

    def solve(self, incident):
        return solve_incident(incident, surveyor=self.survey)

    def check(self, incident):
        return check_incident(incident, surveyor=self.survey)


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
            checked = job.check(updating.keeping(job.incident, *read_plan(str(path), job.incident.scenario)))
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
    assert len(plan.repairs) <= options.repairs
    assert plan.lower_bound <= len(plan.trailers) or not plan.complete


def test_no_crew_is_sent_for_nothing(job):
    def worth(plan):
        served = sum(place.served for place in plan.priorities)
        return served, -round(plan.after.people_uncovered or 0, 6), -round(plan.after.uncovered_km2, 8)

    lesser = [edits.delete_trailer(job.incident, site.id) for site in job.plan.sites if not site.locked]
    lesser += [edits.set_repair(job.incident, row, planned=False) for row in job.plan.repaired]
    for incident in lesser:
        assert worth(job.check(incident)) < worth(job.plan)


@pytest.mark.parametrize("locked", [slice(0), slice(0, None, 2), slice(None)], ids=["none", "some", "all"])
def test_planning_again_with_nothing_changed_changes_nothing(job, locked):
    incident = edits.lock_trailers(job.incident, [site.id for site in job.plan.sites[locked]], locked=True)
    again = job.solve(incident)
    assert (news(again), again.draft) == ([], False)


def test_carrying_out_the_plan_changes_no_figure_and_no_order(job):
    incident = edits.lock_trailers(job.incident, [site.id for site in job.plan.sites], locked=True)
    for repair in job.plan.repairs:
        incident = edits.finish_repair(incident, repair.station)
    for plan in (job.check(incident), job.solve(incident)) if job.plan.repairs else ():
        assert plan.share_restored == pytest.approx(job.plan.share_restored, abs=1e-4)
        assert (plan.target_met, news(plan), plan.out_of_date) == (job.plan.target_met, [], False)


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
