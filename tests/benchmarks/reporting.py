"""Markdown tables, confidence intervals, and a line that says where the figures were measured."""

import os
import platform
from importlib.metadata import version

import numpy as np
from scipy import stats


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def interval(values):
    """The mean, and half the width of its 95% confidence interval by Student's t. One value has no width: NaN."""
    values = np.asarray(values, float)
    if len(values) < 2:
        return values.mean(), np.nan
    return values.mean(), stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)


def estimate(values, decimals=2):
    mean, half = interval(values)
    return f"{mean:.{decimals}f}" + ("" if np.isnan(half) else f" ± {half:.{decimals}f}")


def sign(differences):
    """1 or -1 if the interval of paired differences lies above or below zero, else 0."""
    mean, half = interval(differences)
    return int(np.sign(mean)) if abs(mean) > half else 0


def machine(*packages):
    versions = "".join(f", {name} {version(name)}" for name in packages)
    system = f"{platform.machine()} {platform.system()}"
    return f"{os.cpu_count()} cores, {system}, Python {platform.python_version()}{versions}"
