import zipfile
from pathlib import Path

import pytest

from tests.recovery_core.cli.jobs import JOB, SOLVE
from tests.recovery_core.exports.reading import read


def test_the_next_days_packs_call_back_a_withdrawn_crew_and_name_what_is_stale(run):
    status, _, said = run(f"{SOLVE} --max-trailers 2 --issue -o one.csv --brief brief.pdf --packs packs")
    assert (status, sorted(path.name for path in Path("packs").iterdir())) == (0, ["T1.pdf", "T2.pdf"])
    assert "Wrote 2 packs to packs" in said
    [(_, brief)] = read(Path("brief.pdf").read_bytes())
    assert "Issue 1 of" in brief
    Path("packs/T8.pdf").write_bytes(b"")
    _, _, said = run(f"{SOLVE} --max-trailers 1 --keep one.csv --packs packs")
    texts = [read(Path(f"packs/T{number}.pdf").read_bytes())[0][1] for number in (1, 2)]
    assert sorted("Withdrawn" in text for text in texts) == [False, True]
    assert "also holds T8.pdf" in said
    assert "were not saved" not in said
    run(f"check {JOB} --sites one.csv --packs packs.zip")
    assert zipfile.ZipFile("packs.zip").namelist() == ["T1.pdf", "T2.pdf"]


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        ("--brief brief.html", "end brief.html with .pdf"),
        ("--brief nowhere/brief.pdf", "does not exist"),
        ("--packs sites.csv", "cannot hold a file for each crew"),
        ("--packs packs.pdf", "cannot hold a file for each crew"),
        ("--packs plan.zip -o plan.zip", "plan.zip is named for two outputs"),
    ],
)
def test_a_place_that_will_not_do_is_refused_before_planning(run, flag, words):
    status, _, said = run(f"{SOLVE} {flag}")
    assert status == 2
    assert words in said
