import numpy as np

from tests.benchmarks import scaling
from tests.benchmarks.isolation import isolated
from tests.benchmarks.reporting import estimate, sign


def test_a_tiny_run_proves_its_plan(capsys):
    scaling.main(["--sizes", "0.03", "--national", "0", "--effort", "quick"])
    *_, trailers, bound, proven, _, _ = capsys.readouterr().out.splitlines()[-1].strip("| ").split(" | ")
    assert 0 < int(bound) <= int(trailers)
    assert proven == "yes"


def test_peak_memory_leaves_out_the_callers():
    ballast = np.ones(300 * 2**20, np.uint8)
    result, peak_mb = isolated(abs, -1)
    assert result == 1
    assert 0 < peak_mb < ballast.nbytes / 2**20


def test_intervals_follow_students_t():
    # The standard error is 1 / √3, and t is 4.303 for two degrees of freedom.
    assert estimate([1, 2, 3]) == "2.00 ± 2.48"
    assert estimate([7]) == "7.00"
    assert [sign(values) for values in ([1, 2, 3], [4, 5, 6], [-4, -5, -6], [9])] == [0, 1, -1, 0]
