"""Rows that go on from the row above, as the sectors of a site do once merged cells are saved as text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.readers.files.table import FileTable, Texts


def filled_down(cells: Texts, gaps: NDArray[np.bool_]) -> Texts:
    """A column in which each of the `gaps` has the last cell above it that is not one."""
    return cells[np.maximum.accumulate(np.where(gaps, 0, np.arange(len(gaps))))]


def join_continued(table: FileTable, anchors: Sequence[str], labels: Sequence[str]) -> FileTable:
    """Give continued rows the cells of the row that they go on from, with a notice.

    A row is continued if it directly follows another, its `anchors` (a position or an id) are blank, and its `labels`
    (the id and the name, of which the table must have one) are blank or the same as above.
    """
    if not (anchors and labels) or table.noun != "row":
        return table
    gaps = np.all([table.columns[name] == "" for name in anchors], axis=0)
    if not gaps.any():
        return table
    continued = gaps & np.concatenate([[False], np.diff(table.numbers) == 1])
    for name in labels:
        cells = table.columns[name]
        continued &= (cells == "") | (cells == filled_down(cells, gaps))
    # What stands in the first column alone is a heading or a footnote.
    continued &= np.any([cells != "" for cells in list(table.columns.values())[1:]] or [False], axis=0)
    heads = np.maximum.accumulate(np.where(continued, 0, np.arange(len(table))))
    continued &= ~gaps[heads]
    if not continued.any():
        return table
    merged = {*anchors, *labels, *(name for name, cells in table.columns.items() if (cells[continued] == "").all())}
    columns = {name: filled_down(c, continued) if name in merged else c for name, c in table.columns.items()}
    notice = table.notice(
        "merged_cells", "blank where the row above is not, as under merged cells, so read as part of it.", continued
    )
    return replace(table, columns=columns, notices=(*table.notices, notice))
