"""How much coverage is left when every trailer parks some way from its site."""

import numpy as np

from tests.benchmarks.paper.square import RADIUS

# As shares of the radius. For a 3 km trailer, the tolerance is 300 m.
ERRORS = (0.0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4)
TOLERANCE = 0.1


def shares_covered(damage, trailers, rng):
    """For each error, the share of the gap that is covered once every trailer is that far off, each its own way."""
    turns = rng.uniform(0, 2 * np.pi, len(trailers))
    steps = RADIUS * np.column_stack([np.cos(turns), np.sin(turns)])
    return [1 - damage.missed(trailers + error * steps) / damage.gap.area for error in ERRORS]
