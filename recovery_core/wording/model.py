"""Which model gave the figures, and what it leaves out."""

from __future__ import annotations

from recovery_core.units import format_length
from recovery_core.wording.figures import people, percent, persons
from recovery_core.wording.tally import Job


def caveat(job: Job, *, miles: bool = False) -> str:
    """The model and what it leaves out, short enough for a page's footer or a table's cell."""
    cell_m = round(job.prediction.cell_m) if job.prediction else 0
    return job.traits.caveat.format(cell=format_length(cell_m, miles=miles))


def firmness(job: Job) -> str:
    """How far the result moves with the signal's strength, in people where the headline is; empty with discs."""
    prediction = job.prediction
    if prediction is None:
        return ""
    margin = f"{prediction.margin_db:g} dB"
    weaker = f"{percent(prediction.share_weaker)} of the area is covered"
    stronger = percent(prediction.share_stronger)
    if job.before.people_uncovered:
        lacking = persons(prediction.people_weaker or 0)
        weaker = f"{lacking} {'is' if lacking == '1 person' else 'are'} without service"
        stronger = people(prediction.people_stronger or 0)
    basis = "Such predictions miss by about 8 to 12 dB in hills."
    if job.scenario.error_db is not None:
        basis = "That is the error that was measured."
    return f"With {margin} less signal, {weaker}, and with {margin} more, {stronger}. {basis}"
