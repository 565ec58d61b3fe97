import io
import zipfile
from dataclasses import replace

from dashboard.state import edits
from tests.dashboard import samples
from tests.dashboard.page import Page
from tests.recovery_core.exports.reading import read


def test_the_brief_and_the_packs_say_what_the_screen_does():
    page = Page.of(replace(edits.set_options(samples.incident(), effort="quick", max_trailers=2), name="नई दिल्ली"))
    assert len(page.plan().sites) == 2
    page.step(4)
    page.press("Issue")
    with zipfile.ZipFile(io.BytesIO(page.download("Crews' packs"))) as packs:
        assert sorted(packs.namelist()) == ["T1.pdf", "T2.pdf"]
    [(_, sheet)] = read(page.download("T2"))
    assert "Trailer T2" in sheet
    assert "Issue 1 of" in sheet
    assert page.downloaded_as == "नई-दिल्ली-T2-issue-1.pdf"

    page.session.change("losing a trailer", lambda incident: edits.set_options(incident, max_trailers=1))
    page.settle()
    for label in "Commander's brief", "PDF":
        _, first = read(page.download(label))[0]
        assert "with more trailers than you have" in first
        assert "OUT OF DATE" in first
    assert "with more trailers than you have" in page.text()
