"""A plan as layers of features, from which every download and every map is made.

A new kind of feature is a function under `@Kind(...).of` in `masts` or `ground`, and a `Look` in `looks`. No format
or map names it.
"""

from __future__ import annotations

from collections.abc import Iterable

from recovery_core.exports.layers import ground, masts
from recovery_core.exports.layers.features import Feature, Kind, Layer
from recovery_core.exports.layers.looks import LOOKS, Look, looks_of
from recovery_core.plan import Plan
from recovery_core.wording.tally import Job

__all__ = ["KINDS", "LOOKS", "Feature", "Kind", "Layer", "Look", "layers_of", "looks_of"]

# Programs may take a layer by its number, so these keep their released order, and newer kinds follow them.
_FIRST = (
    "trailer repair station disc repair_coverage station_coverage marginal uncovered out_of_reach forbidden "
    "no_parking closure route depot cut_off_road area"
)
_BY_NAME = {kind.name: kind for kind in (*vars(masts).values(), *vars(ground).values()) if isinstance(kind, Kind)}
KINDS = {name: _BY_NAME[name] for name in (*_FIRST.split(), *_BY_NAME)}


def layers_of(job: Job, names: Iterable[str] = KINDS) -> list[Layer]:
    """The features of a plan, or of a survey before any plan.

    Args:
        job: A `Plan` or a `Survey`.
        names: The kinds that are wanted, as keys of `KINDS`. Only these are worked out.

    Returns:
        A layer for each kind that has a feature. A plan's trailers have one even if there are none.
    """
    layers = []
    for kind in (KINDS[name] for name in names):
        if isinstance(job, Plan) or kind.before_planning:
            features = [feature for feature in kind.features(job) if not feature.shape.is_empty]
            if features or kind.name == "trailer":
                layers.append(Layer(kind, features))
    return layers
