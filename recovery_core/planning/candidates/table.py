"""Which demand points each candidate covers, as a sparse table of bits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from recovery_core.geometry.shapes import Floats

Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]
Words = NDArray[np.uint64]
# Points in a block, which is one word's worth.
BLOCK = 64


@dataclass(frozen=True, eq=False)
class Table:
    """A row for each candidate, of words that each stand for a block of 64 consecutive points.

    Its size and the search's speed go by the number of words. So number the points such that a block's lie together:
    a grid in tiles of 8 by 8, and scattered points in `compact_order`.

    Attributes:
        starts: Row r has the words from `starts[r]` up to `starts[r + 1]`.
        blocks: Each word's block. No row has a block twice.
        words: Bit b is set if the candidate covers point `64 * block + b`.
        points: How many points there are.
    """

    starts: NDArray[np.int64]
    blocks: NDArray[np.int32]
    words: Words
    points: int

    def __len__(self) -> int:
        return len(self.starts) - 1

    @classmethod
    def of_lists(cls, lists: Sequence[ArrayLike], points: int) -> Table:
        """The table in which each candidate covers the points of one list, which may be in any order."""
        arrays = [np.asarray(covered, np.int64) for covered in lists]
        rows = np.repeat(np.arange(len(arrays)), [len(covered) for covered in arrays])
        return cls.of_pairs(rows, np.concatenate([rows[:0], *arrays]), (len(arrays), points))

    @classmethod
    def of_pairs(cls, rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]) -> Table:
        """The table of `shape` (candidates, points) in which each of `rows` covers its point of `columns`."""
        count, points = shape
        width = block_count(points)
        places = np.sort(np.asarray(rows, np.int64) * (width * BLOCK) + np.asarray(columns, np.int64))
        keys = places // BLOCK
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        words = np.bitwise_or.reduceat(np.uint64(1) << (places % BLOCK).astype(np.uint64), firsts)
        starts = np.searchsorted(keys[firsts], np.arange(count + 1) * width)
        return cls(starts.astype(np.int64), (keys[firsts] % width).astype(np.int32), words, points)

    @classmethod
    def of_matrix(cls, covers: Mask) -> Table:
        """The table of a yes or no for each candidate and point."""
        rows, columns = covers.nonzero()
        return cls.of_pairs(rows, columns, (len(covers), covers.shape[1]))

    @classmethod
    def stacked(cls, tables: Sequence[Table]) -> Table:
        """The rows of one or more tables over the same points, in turn."""
        lengths = np.concatenate([[0], *(np.diff(table.starts) for table in tables)])
        blocks = np.concatenate([table.blocks for table in tables])
        words = np.concatenate([table.words for table in tables])
        return cls(np.cumsum(lengths, dtype=np.int64), blocks, words, tables[0].points)

    def beside(self, other: Table) -> Table:
        """The same candidates over more points: those of another table, which start at the next whole block."""
        first = block_count(self.points)
        places = np.repeat(self.starts[1:], np.diff(other.starts))
        blocks = np.insert(self.blocks, places, other.blocks + first)
        words = np.insert(self.words, places, other.words)
        return Table(self.starts + other.starts, blocks, words, first * BLOCK + other.points)

    def merged(self, owners: Rows, count: int) -> Table:
        """The table of so many candidates, each of which covers all that the rows it owns do."""
        width = block_count(self.points)
        keys, entries = np.unique(np.repeat(owners, np.diff(self.starts)) * width + self.blocks, return_inverse=True)
        words = np.zeros(len(keys), np.uint64)
        np.bitwise_or.at(words, entries, self.words)
        starts = np.searchsorted(keys, np.arange(count + 1) * width)
        return Table(starts.astype(np.int64), (keys % width).astype(np.int32), words, self.points)

    def take(self, rows: ArrayLike) -> Table:
        """The table of some of the rows."""
        rows = np.asarray(rows, np.intp)
        lengths = self.starts[rows + 1] - self.starts[rows]
        starts = np.append(0, np.cumsum(lengths)).astype(np.int64)
        entries = np.repeat(self.starts[rows] - starts[:-1], lengths) + np.arange(starts[-1])
        return Table(starts, self.blocks[entries], self.words[entries], self.points)

    def covered(self, rows: ArrayLike | None = None) -> Mask:
        """For each point, whether one of some rows covers it; by default, whether any row does."""
        table = self if rows is None else self.take(rows)
        union = np.zeros(block_count(self.points), np.uint64)
        np.bitwise_or.at(union, table.blocks, table.words)
        return unpacked(union)[: self.points]

    def pairs(self) -> tuple[Rows, Rows]:
        """The rows and columns that `of_pairs` would make this table from."""
        entries, bits = np.divmod(np.flatnonzero(unpacked(self.words)), BLOCK)
        rows = np.repeat(np.arange(len(self)), np.diff(self.starts))
        return rows[entries], self.blocks[entries].astype(np.intp) * BLOCK + bits


def block_count(points: int) -> int:
    """How many blocks hold some points. There is always one."""
    return max(1, -(-points // BLOCK))


def in_blocks(values: NDArray[Any]) -> NDArray[Any]:
    """A value for each point, as a row for each block. The last is filled with zeros."""
    return np.pad(values, (0, block_count(len(values)) * BLOCK - len(values))).reshape(-1, BLOCK)


def packed(mask: Mask) -> Words:
    """A yes or no for each point, as a word for each block."""
    return np.packbits(in_blocks(mask), bitorder="little").view("<u8").astype(np.uint64)


def unpacked(words: Words) -> Mask:
    """The bits of some words, 64 for each."""
    return np.unpackbits(words.astype("<u8").view(np.uint8), bitorder="little").view(bool)


def compact_order(xy: Floats) -> Rows:
    """An order of scattered points in which neighbours mostly follow one another."""
    return KDTree(xy, leafsize=8).indices
