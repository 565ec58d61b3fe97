"""The product, timed from a scenario to a proven plan."""

import time

from recovery_core import solve


def timed(scenario, options):
    """The sites, and the seconds that they took."""
    started = time.perf_counter()
    return solve(scenario, options).sites, time.perf_counter() - started
