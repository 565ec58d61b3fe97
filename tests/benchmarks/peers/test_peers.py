from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from recovery_core import Options
from tests.benchmarks import jobs
from tests.benchmarks.peers import contest, discrete, points, stages, tables
from tests.benchmarks.peers.__main__ import main

WITHOUT_SPOPT = ["--solver-seconds", "0"]


@pytest.fixture
def brief(monkeypatch):
    monkeypatch.setattr(contest, "EFFORTS", ("quick",))
    monkeypatch.setattr(contest, "DIVISIONS", (3,))


def rows(text, first):
    return [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith(f"| {first} |")]


@pytest.mark.parametrize("name", jobs.JOBS)
def test_peers_get_legal_sites_that_can_serve_all_demand(name):
    job = contest.Contest(jobs.JOBS[name](0.15), Options())
    problem = points.set_covering(job.layout.task, 1 / 3)
    assert shapely.dwithin(job.layout.task.required, shapely.points(problem.demand), 1e-9).all()
    xy = discrete.greedy(problem).xy
    assert KDTree(xy).query(problem.demand)[0].max() <= problem.radius
    plan = job.judged(xy)
    assert plan.legal
    assert plan.missed_km2 < 0.02 * job.required_km2
    assert job.gaps(job.judged(xy[1:])) > 0


def test_a_tiny_run_compares_planners_and_stages(brief, capsys):
    main(["--job", "storm", "--size", "0.1", "--stage-seeds", "1", *WITHOUT_SPOPT])
    text = capsys.readouterr().out
    (full, short), (greedy, _) = rows(text, "Trailer Plan"), rows(text, "greedy")
    assert full[3:5] == ["none", "0"]
    assert 0 < int(short[2]) < int(full[2]) <= int(greedy[2])
    for _, _, added, reduced, tightened, *_ in rows(text, "Storm"):
        assert float(added) >= float(reduced) >= float(tightened) > 0
    assert f"In {len(stages.STARTS)} of {len(stages.STARTS)} trials" in text
    assert "The aim was not judged" in text


def test_the_product_can_be_held_to_a_rivals_count():
    job = contest.Contest(jobs.JOBS["storm"](0.1), Options())
    held = job.held_to(SimpleNamespace(plan=SimpleNamespace(trailers=np.zeros(3))))
    assert (len(held.plan.trailers), held.plan.complete) == (3, False)


def test_a_job_is_read_with_the_command_lines_flags(brief, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(contest, "isolated", lambda function, *arguments: (function(*arguments), 0))
    (tmp_path / "masts.csv").write_text("longitude,latitude,status\n-98.5,38.5,down\n-98.4,38.5,up\n")
    (tmp_path / "people.csv").write_text("longitude,latitude,population\n-98.53,38.5,700\n-98.5,38.54,20\n")
    job = [str(tmp_path / "masts.csv"), "--station-radius", "5km", "--trailer-radius", "2km", "--max-trailers", "1"]
    main([*job, "--people", str(tmp_path / "people.csv"), "--stage-seeds", "0", *WITHOUT_SPOPT])
    text = capsys.readouterr().out
    assert "2 stations, 1 down" in text
    assert rows(text, "Trailer Plan")[1][5] == rows(text, "greedy")[1][5] == "700"
    with pytest.raises(SystemExit):
        main([*job, "--method", "grid"])
    assert "--method has no meaning" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("trailers", "missed_km2", "seconds", "verdict"),
    [
        (50, 0, 19, "**met**"),
        (51, 0, 19, "**not met**: more trailers."),
        (50, 0, 21, "**not met**: over 20% of the time."),
        (50, 0.001, 19, "**not met**: a gap"),
    ],
)
def test_the_aim_is_judged_against_the_smallest_plan_that_is_nearly_full(trailers, missed_km2, seconds, verdict):
    def entry(planner, count, missed_km2, seconds):
        plan = SimpleNamespace(trailers=np.zeros(count), missed_km2=missed_km2, complete=not missed_km2, legal=True)
        return contest.Entry(planner=planner, setting="", plan=plan, solve_s=seconds)

    rivals = [entry("spopt", 40, 6, 10), entry("spopt", 50, 4, 100), entry("spopt", 55, 1, 500)]
    assert verdict in tables.aim([*rivals, entry("Trailer Plan", trailers, missed_km2, seconds)], 1000)
