"""What each coverage model can tell, so that nothing which shows a plan asks which model made it."""

from __future__ import annotations

from dataclasses import dataclass

from recovery_core.plan.coverage import Model
from recovery_core.scenario import Scenario

DISC_CAVEAT = "A disc is a planning model, not a radio prediction: terrain, buildings and load change real coverage."


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What a model's figures and shapes are worth.

    Attributes:
        predicted: Its figures are predictions, and must be called so.
        ragged: Its footprints are ragged shapes, which a plan carries for the stations too. Otherwise they are circles.
        reach: No footprint goes farther than this many radii.
        uses_heights: The heights of masts and of the ground bear on the coverage.
        knows_slack: It works out how far a trailer can move.
        requires_ground: With no target, a plan must cover all the ground that is well within reach.
        basis: A few words on it, to stand beside a headline.
        basis_of_success: The same where the aim is met. "Proven" must not dress up a failure.
        caveat: The model and what it leaves out. `{cell}` stands for the size of its cells.
        out_of_reach: What it knows of ground that is out of reach.
    """

    predicted: bool
    ragged: bool
    reach: float
    uses_heights: bool
    knows_slack: bool
    requires_ground: bool
    basis: str
    basis_of_success: str
    caveat: str
    out_of_reach: str


TRAITS: dict[Model, Traits] = {
    "discs": Traits(
        predicted=False,
        ragged=False,
        reach=1,
        uses_heights=False,
        knows_slack=True,
        requires_ground=True,
        basis="Coverage as discs; hills are ignored",
        basis_of_success="Proven for discs; hills are ignored",
        caveat=f"Hills are ignored. {DISC_CAVEAT}",
        out_of_reach="Out of reach of allowed ground",
    ),
    "terrain": Traits(
        predicted=True,
        ragged=True,
        reach=2,
        uses_heights=True,
        knows_slack=False,
        requires_ground=False,
        basis="Predicted over terrain",
        basis_of_success="Predicted over terrain",
        caveat="Coverage is predicted from terrain (ITU-R P.1812) on {cell} cells, not measured. "
        "Buildings, trees, weather and load change real coverage.",
        out_of_reach="Out of reach of every site tried",
    ),
}


def model_of(scenario: Scenario) -> Model:
    """The model that a job calls for. This is the one place that chooses."""
    if scenario.terrain:
        return "terrain"
    return "discs"


def traits_of(scenario: Scenario) -> Traits:
    """What the model of a job can tell."""
    return TRAITS[model_of(scenario)]
