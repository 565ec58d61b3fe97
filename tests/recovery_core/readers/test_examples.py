import doctest

import pytest

from recovery_core import units
from recovery_core.readers.cells import coordinates, durations, numbers
from recovery_core.readers.columns import names
from recovery_core.readers.status import cause_words
from recovery_core.readers.status import words as status_words


@pytest.mark.parametrize("module", [units, coordinates, names, numbers, status_words, durations, cause_words])
def test_the_examples_in_docstrings(module):
    result = doctest.testmod(module)
    assert (result.failed, result.attempted > 0) == (0, True)
