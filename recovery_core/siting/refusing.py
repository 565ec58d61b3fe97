"""The errors for a job that is too large to plan, with its likely cause."""

from __future__ import annotations

from recovery_core.coverage.model import CoverageModel
from recovery_core.errors import InputError
from recovery_core.notices import Area, Length, Phrase

# A radius below this was more likely typed in the wrong unit than meant.
_LIKELY_SLIP_M = 500


def too_many(estimate: int, limit: str, model: CoverageModel, radius_m: float, besides: str = "") -> InputError:
    """For a job that would need about `estimate` trailers. `besides` is what else the planner must do."""
    text = (
        f"This job would need about {round(estimate, 2 - len(str(estimate))):,} trailers, and {limit}: {{sizes}}. "
        f"{_cause(radius_m)} If all is right, say how many trailers there are (--max-trailers){besides}."
    )
    return InputError(Phrase(text, sizes=_sizes(model, radius_m)))


def too_fine(cell_m: float, model: CoverageModel, radius_m: float) -> InputError:
    """For a job whose cells are so wide that one site cannot be told from another."""
    text = (
        "This job is too large to plan over terrain: {sizes}, which is too little for cells of {cell}. "
        f"{_cause(radius_m)} If all is right, plan smaller areas (--area)."
    )
    return InputError(Phrase(text, sizes=_sizes(model, radius_m), cell=Length(cell_m)))


def _sizes(model: CoverageModel, radius_m: float) -> Phrase:
    gap = Area(model.situation.before.uncovered_km2)
    return Phrase("the gap is {gap}, and a trailer reaches {reach}", gap=gap, reach=Length(radius_m))


def _cause(radius_m: float) -> str:
    if radius_m < _LIKELY_SLIP_M:
        return "Was a larger unit meant, such as km for m?"
    return "Is the area, or the list of failed stations, larger than meant?"
