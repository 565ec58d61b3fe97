"""The compiled loops that count the union of some footprints. A unit of work is about one word of the table visited."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.compiled import inlined, kernel
from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.problem import Ints
from recovery_core.planning.candidates.table import BLOCK, Mask, Words

# Not plain numbers, as numba would compile `put` again for each.
IN = np.int64(1)
OUT = np.int64(-1)
# What several kinds draw on.
TRAILERS, CREWS, GENERATORS, TERMINALS = range(4)
# The work of fetching a candidate's row.
ROW_WORK = 20
_ONE = np.uint64(1)


class Packed(NamedTuple):
    """The candidates and the points' values, as the compiled loops read them.

    Attributes:
        starts: With `blocks` and `words`, the `Table`.
        usual: For each block, the value of most of its points, so that counting bits gives their sum.
        unusual: For each block, the points that have another value; `extra` is the difference, for each point.
        wanted: For each block, the points that have a value.
        kinds: For each candidate, its kind, from 0.
        takes: For each kind, how many `TRAILERS`, `CREWS`, `GENERATORS` and `TERMINALS` it takes.
        alone: For each candidate, the most that it can add.
    """

    starts: Ints
    blocks: NDArray[np.int32]
    words: Words
    usual: Floats
    unusual: Words
    extra: Floats
    wanted: Words
    kinds: Ints
    takes: Ints
    costs: Floats
    alone: Floats


class Tally(NamedTuple):
    """What the chosen candidates cover, and what they leave to choose with.

    Attributes:
        counts: For each block, how often its points are covered, in binary: word k holds bit k of all 64 counts.
        waiting: For each block, the wanted points that are not covered.
        taken: For each candidate, whether it is chosen.
        of_kind: How many more may be chosen of each kind.
        spare: The `TRAILERS`, `CREWS`, `GENERATORS` and `TERMINALS` that are left.
        guesses: For each candidate, what it added when it was last tried.
        work: One number, the work done.
    """

    counts: Words
    waiting: Words
    taken: Mask
    of_kind: Ints
    spare: Ints
    guesses: Floats
    work: Ints


@kernel
def bits(word: np.uint64) -> int:
    """How many bits are set. The compiler knows this idiom, and makes it one instruction."""
    word = word - ((word >> _ONE) & np.uint64(0x5555555555555555))
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56))  # type: ignore[return-value]


@kernel
def first_point(block: np.uint32, word: np.uint64) -> tuple[np.uint64, np.uint64]:
    """The number of a word's first point, and the word without it."""
    rest = word & (word - _ONE)
    return np.uint64(block * BLOCK + bits((word ^ rest) - _ONE)), rest


@inlined
def gain(packed: Packed, tally: Tally, row: int) -> float:
    """The value of the waiting points that a candidate covers."""
    total = 0.0
    work = ROW_WORK + packed.starts[row + 1] - packed.starts[row]
    for entry in range(np.uint64(packed.starts[row]), np.uint64(packed.starts[row + 1])):
        block = np.uint32(packed.blocks[entry])
        word = packed.words[entry] & tally.waiting[block]
        total += packed.usual[block] * bits(word)
        word &= packed.unusual[block]
        while word:
            point, word = first_point(block, word)
            total += packed.extra[point]
            work += 1
    tally.work[0] += work
    tally.guesses[row] = total
    return total


@kernel
def put(packed: Packed, tally: Tally, row: int, step: np.int64) -> None:
    """Count a candidate `IN` or `OUT`."""
    flip = np.uint64(0) if step > 0 else ~np.uint64(0)
    for entry in range(packed.starts[row], packed.starts[row + 1]):
        block = np.uint32(packed.blocks[entry])
        carry = packed.words[entry]
        covered = np.uint64(0)
        for digit in range(tally.counts.shape[1]):
            before = tally.counts[block, digit]
            tally.counts[block, digit] = before ^ carry
            covered |= before ^ carry
            carry &= before ^ flip
        tally.waiting[block] = packed.wanted[block] & ~covered
    tally.work[0] += 4 * (packed.starts[row + 1] - packed.starts[row])
    kind = packed.kinds[row]
    tally.taken[row] = step > 0
    tally.of_kind[kind] -= step
    for resource in range(len(tally.spare)):
        tally.spare[resource] -= step * packed.takes[kind, resource]


@inlined
def has_room(packed: Packed, tally: Tally, kind: int) -> bool:
    """Whether the limits allow one more of a kind."""
    fits = tally.of_kind[kind] > 0
    for resource in range(len(tally.spare)):
        fits &= packed.takes[kind, resource] <= tally.spare[resource]
    return fits


@kernel
def measure_gains(packed: Packed, tally: Tally) -> None:
    """Make every guess what the candidate adds to the union."""
    for row in range(len(packed.kinds)):
        gain(packed, tally, row)
