from dataclasses import replace

from recovery_core.wording import changes
from tests.recovery_core.exports.plans import driven


def test_the_crews_to_call_come_first():
    assert changes.changes_sentence(driven()).startswith(
        "Since the earlier plan: of the trailers, 1 moves, 1 is new and 1 is withdrawn."
    )
    assert [row[:2] for row in changes.changes_grid(driven(), miles=False).rows] == [
        ("T4", "withdrawn"),
        ("T7: School", "moves 1.2 km"),
        ("T2", "new"),
    ]
    assert changes.changes_sentence(replace(driven(), changes=())) == ""


def test_what_moving_would_gain_is_said_in_people_or_in_trailers():
    better = driven()
    kept = replace(better, after=replace(better.after, people_uncovered=692), afresh=better)
    assert (
        "leave 7 people uncovered instead of 692 people (99.4% restored instead of 44.5%)"
        in changes.afresh_sentence(kept, miles=False)
    )
    wasteful = replace(better, afresh=replace(better, trailers=better.trailers[:1]))
    assert changes.afresh_sentence(wasteful, miles=False).endswith("would take 1 trailer instead of 2.")
    assert changes.afresh_sentence(better, miles=False) == ""
