"""The picture of the siting experiment."""

import numpy as np
from matplotlib.figure import Figure

from recovery_core.plan import METHODS
from tests.benchmarks.paper.siting import ERRORS, TOLERANCE
from tests.benchmarks.reporting import interval

# From Okabe and Ito's palette, with a marker each for print.
STYLES = (("#000000", "o"), ("#0072B2", "s"), ("#009E73", "^"), ("#E69F00", "D"), ("#CC79A7", "v"))


def draw(found, path):
    figure = Figure(figsize=(9, 6), layout="constrained")
    columns = figure.subplots(2, 2, sharex=True, sharey="row").T
    titles = {"exact": "No tolerance", "tolerant": f"Planned with a tolerance of {TOLERANCE} r"}
    for (group, title), (upper, lower) in zip(titles.items(), columns, strict=True):
        for name, (colour, marker) in zip(METHODS, STYLES, strict=True):
            shares = found["displaced", group, name]
            label = f"{name} ({found['sited', group, name].mean():.1f} trailers)"
            for axes, values in ((upper, shares), (lower, shares == 1)):
                mean, half = 100 * np.transpose([interval(column) for column in values.T])
                axes.plot(ERRORS, mean, color=colour, marker=marker, markersize=4, label=label)
                axes.fill_between(ERRORS, mean - half, mean + half, color=colour, alpha=0.15, linewidth=0)
                axes.grid(color="0.92")
        upper.set_title(title)
        upper.legend(loc="lower left", frameon=False)
        lower.set(xlabel="Distance of every trailer from its site, in radii", ylim=(-3, 103))
    columns[0, 0].set_ylabel("Gap still covered, %")
    columns[0, 1].set_ylabel("Plans still without a gap, %")
    figure.savefig(path, dpi=100)
