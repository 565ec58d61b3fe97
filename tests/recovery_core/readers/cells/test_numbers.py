import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery_core.readers.cells.numbers import decimal_mark, parse_number, parse_numbers
from recovery_core.readers.files.table import texts

STYLES = [(",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("'", "."), ("", ","), ("", ".")]


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(-(10**12), 10**12), st.integers(0, 4), st.sampled_from(STYLES))
def test_a_number_survives_every_style(digits, decimals, style):
    number = digits / 10**decimals
    text = f"{number:,.{decimals}f}".translate({ord(","): style[0], ord("."): style[1]})
    assert parse_number(text, style[1]) == number
    assert parse_numbers(texts([text]), style[1]).tolist() == [number]


@pytest.mark.parametrize(
    ("cells", "mark"), [(["1,234", "2,5"], ","), (["1,234", "1,234,567"], "."), (["1.234", "12"], ""), (["0,125"], ",")]
)
def test_the_decimal_mark_is_only_what_the_cells_prove(cells, mark):
    assert decimal_mark(cells) == mark


@pytest.mark.parametrize("cell", ["inf", "1_000", "1,2,3", "12 km", "1e999"])
def test_what_is_not_a_number_is_nan(cell):
    assert np.isnan(parse_numbers(texts(["1", cell]), ".")).tolist() == [False, True]
