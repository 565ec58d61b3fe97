"""The Vietoris-Rips complex of the paper's experiments, as a network that the product's reduction can work on."""

from functools import cached_property

import gudhi
import numpy as np
from scipy.spatial.distance import cdist

# Fence nodes and the grid's diagonals are exactly 2r apart, and must not be parted by rounding.
ROUNDING = 1e-9


class RipsNetwork:
    """Vertices within 2r share an edge, and every clique is a simplex. See `planning.reducing.Network`."""

    def __init__(self, added, fixed, radius):
        xy = np.vstack([added, fixed])
        self._added = len(added)
        self._linked = cdist(xy, xy) <= 2 * radius + ROUNDING
        self._present = np.ones(len(xy), bool)

    @cached_property
    def betti(self):
        """β0 and β1, which no removal changes."""
        return _betti(self._linked)

    def index(self, vertex):
        cliques = self._cliques[self._cliques[:, vertex]] & self._present
        dimensions = cliques.sum(axis=1, dtype=np.int16) - 1
        cliques[:, vertex] = False
        cliques = cliques[:, cliques.any(axis=0)]
        # The degree of the triangle that the vertex makes with each pair of its neighbours.
        degrees = ((cliques * dimensions[:, None])[:, :, None] * cliques[:, None, :]).max(axis=0)
        np.fill_diagonal(degrees, 0)
        return int(degrees[degrees > 0].min()) if degrees.any() else 0

    def remove(self, vertex):
        rest = self._present.copy()
        rest[vertex] = False
        near = np.flatnonzero(self._linked[vertex] & rest)
        # If one neighbour is linked to all the others, the vertex collapses onto it and the homology holds.
        collapses = self._linked[np.ix_(near, near)].all(axis=1).any()
        if not collapses and _betti(self._linked[np.ix_(rest, rest)]) != self.betti:
            return None
        self._present = rest
        return near[near < self._added].tolist()

    @cached_property
    def _cliques(self):
        """A row for each largest simplex, by Bron and Kerbosch's search. Removals only shrink these."""
        near = [set(np.flatnonzero(row).tolist()) - {vertex} for vertex, row in enumerate(self._linked)]
        found = []

        def grow(clique, open_, done):
            if not open_:
                if not done:
                    found.append(clique)
                return
            pivot = max(open_ | done, key=lambda vertex: len(open_ & near[vertex]))
            for vertex in open_ - near[pivot]:
                grow([*clique, vertex], open_ & near[vertex], done & near[vertex])
                open_, done = open_ - {vertex}, done | {vertex}

        grow([], set(range(len(near))), set())
        members = np.zeros((len(found), len(near)), bool)
        for row, clique in zip(members, found, strict=True):
            row[clique] = True
        return members


def _betti(linked):
    tree = gudhi.SimplexTree.create_from_array(np.where(linked, 0.0, np.inf), max_filtration=0)
    tree.collapse_edges()
    tree.expansion(2)
    tree.compute_persistence(persistence_dim_max=tree.dimension() < 2)
    pieces, holes, *_ = *tree.betti_numbers(), 0
    return pieces, holes
