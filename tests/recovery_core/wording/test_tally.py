from hypothesis import given, settings
from hypothesis import strategies as st

from recovery_core.wording.tally import Amounts, apportioned


@settings(derandomize=True)
@given(st.lists(st.floats(0.001, 1e6), min_size=1, max_size=4))
def test_rounded_parts_add_up_and_stay_near_their_amounts(parts):
    rounded = apportioned(parts, round(sum(parts)))
    assert sum(rounded) == round(sum(parts))
    assert all(abs(whole - part) < 1.5 for whole, part in zip(rounded, parts, strict=True))


def test_thirds_add_up():
    tally = Amounts(unit="", decimals=0, total=500, uncovered=(0, 200, 100), remainders=(33.4, 33.3, 33.3))
    assert tally.by_cause() == ["34", "33", "33"]


def test_a_sliver_left_is_never_called_nothing_or_full_coverage():
    tally = Amounts(unit=" km²", decimals=1, total=80, uncovered=(0, 80, 1e-6), remainders=(1e-6,))
    assert tally.by_cause() == ["under 0.1 km²"]
    assert tally.covered() == ["80.0 km² (100%)", "0 km² (0%)", "80.0 km² (99.9%)"]
