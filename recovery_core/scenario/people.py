"""Where people live."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.scenario.validation import assign, check_shapes, drop_overrides, frozen_array


@dataclass(frozen=True, eq=False)
class People:
    """Places, each with a population. The arrays are copied, and the copies are read-only.

    Attributes:
        geometries: Points or polygons, in degrees. A polygon's people are spread evenly over it.
        weights: The people of each place, or any other weight of zero or more.
        names: Each place's name, by which a plan says who is left; empty if it has none. May be left out.

    Raises:
        InputError: A place has no shape in degrees, or no weight.
    """

    geometries: NDArray[np.object_]
    weights: NDArray[np.float64]
    names: tuple[str, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        geometries = frozen_array(self.geometries, "The people's geometries", object)
        weights = frozen_array(self.weights, "The people's weights")
        if weights.ndim != 1 or geometries.shape != weights.shape or not (np.isfinite(weights) & (weights >= 0)).all():
            raise InputError("Give each place in the people layer one weight, of zero or more.")
        check_shapes(geometries, "A place in the people layer")
        names = tuple(map(str, self.names))
        if isinstance(self.names, str) or len(names) not in (0, len(weights)):
            raise InputError("Give each place in the people layer one name, which may be empty, or give no names.")
        assign(self, geometries=geometries, weights=weights, names=names if any(names) else ())
        drop_overrides(self)

    @staticmethod
    def joined(layers: Sequence[People]) -> People:
        """The places of one or more layers, as one."""
        if len(layers) == 1:
            return layers[0]
        names = [name for layer in layers for name in layer.names or [""] * len(layer.weights)]
        places = np.concatenate([layer.geometries for layer in layers])
        return People(places, np.concatenate([layer.weights for layer in layers]), names=tuple(names))
