"""Which model gave the figures, and what it leaves out."""

from __future__ import annotations

from recovery_core.units import format_length
from recovery_core.wording.figures import percent
from recovery_core.wording.tally import Job


def caveat(job: Job, *, miles: bool = False) -> str:
    """The model and what it leaves out, short enough for a page's footer or a table's cell."""
    cell_m = round(job.prediction.cell_m) if job.prediction else 0
    return job.traits.caveat.format(cell=format_length(cell_m, miles=miles))


def firmness(job: Job) -> str:
    """How far the share covered moves with the signal's strength; empty with discs."""
    if job.prediction is None:
        return ""
    margin = f"{job.prediction.margin_db:g} dB"
    return (
        f"With {margin} less signal, {percent(job.prediction.share_weaker)} of the area is covered, and with {margin} "
        f"more, {percent(job.prediction.share_stronger)}. Such predictions miss by about 8 to 12 dB in hills."
    )
