"""What each further trailer or repair gains, and where more stop paying."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate

from recovery_core.plan import Plan
from recovery_core.wording import sites
from recovery_core.wording.figures import percent

# A trailer stops paying when it adds less than this share of what the plan's trailers add on average.
_PAYS = 0.25


@dataclass(frozen=True, kw_only=True)
class Curve:
    """The share of the gap that is restored as a plan is deployed. Entry 0 of each column is before the first mast.

    Attributes:
        labels: The trailer or repair that each step deploys.
        ground: Shares of the gap's ground, from 0 to 1.
        people: Shares of the gap's people; None if it has none.
        knee: How many are deployed when each of the rest adds under a quarter of the average; else None.
        sentence: The same in words; empty if the plan is too small to have a curve.
    """

    labels: tuple[str, ...]
    ground: tuple[float, ...]
    people: tuple[float, ...] | None
    knee: int | None
    sentence: str

    @property
    def restored(self) -> tuple[float, ...]:
        """The shares that a target is set in: of people if the gap has any."""
        return self.people or self.ground


def curve(plan: Plan) -> Curve:
    """The plan's curve, in its order of deployment."""
    masts = plan.masts
    ground = _shares([mast.adds_km2 for mast in masts], plan.before.uncovered_km2)
    lacking = plan.before.people_uncovered
    people = _shares([mast.adds_people or 0 for mast in masts], lacking) if lacking else None
    restored = people or ground
    gains = [restored[step + 1] - restored[step] for step in range(len(masts))]
    knee = None
    sentence = ""
    if len(masts) > 1 and restored[-1] > 0:
        paying = 1 + max(step for step, gain in enumerate(gains) if gain >= _PAYS * restored[-1] / len(masts))
        knee = paying if paying < len(masts) else None
        sentence = _sentence(plan, restored, paying)
    labels = ("", *map(sites.short_label, masts))
    return Curve(labels=labels, ground=ground, people=people, knee=knee, sentence=sentence)


def _shares(gains: list[float], gap: float) -> tuple[float, ...]:
    return tuple(min(1.0, total / gap) if gap else 0.0 for total in accumulate(gains, initial=0.0))


def _sentence(plan: Plan, restored: tuple[float, ...], paying: int) -> str:
    noun = "trailers and repairs" if plan.repairs else "trailers"
    whole = "the people in the gap" if plan.before.people_uncovered else "the gap"
    rest = len(restored) - 1 - paying
    if not rest:
        return f"The last of the {noun} still pays: it restores {percent(restored[-1] - restored[-2])} of {whole}."
    first = "The first restores" if paying == 1 else f"The first {paying:,} restore"
    others = "the last adds" if rest == 1 else f"the other {rest:,} together add"
    added = percent(restored[-1] - restored[paying])
    return (
        f"More {noun} stop paying after {paying:,}. {first} {percent(restored[paying])} of {whole}; {others} {added}."
    )
