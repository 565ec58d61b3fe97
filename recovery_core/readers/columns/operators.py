"""Which column says whose each station is."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from recovery_core.readers.columns import names
from recovery_core.readers.columns.weighing import Column, columns_of
from recovery_core.readers.files.table import FileTable, Texts, distinct, match_key
from recovery_core.readers.options import ReadOptions

SHARED = " + "
_AROUND = names.NAME | names.IDENTIFIER | names.SITE | names.vocabulary("mobile network service lb adm short")


def operator_column(table: FileTable, options: ReadOptions) -> str:
    """The column of operators, or "". Names are preferred to codes."""
    if (chosen := table.chosen("operator", options)) is not None:
        return chosen
    # OpenCelliD and its like know an operator only by its network code.
    codes = {"net", "mnc"} if any(name.lower() == "mcc" for name in table.columns) else set()

    def fits(column: Column) -> bool:
        known = names.OPERATOR | codes | ({"op"} if column.words & (names.NAME | {"code"}) else set())
        return bool(column.words & known) and column.words <= known | _AROUND and bool(column.sample)

    found = [column for column in columns_of(table) if fits(column)]
    return min(found, key=lambda column: column.holds_numbers).name if found else ""


def operators_by_station(cells: Texts, owner: NDArray[np.intp], count: int) -> tuple[str, ...]:
    """For each of `count` stations, the operators of all its rows. `owner` gives each row's station."""
    values, codes = distinct(cells)
    spellings: dict[str, str] = {}
    values = [spellings.setdefault(match_key(value), value) for value in values]
    operators = [""] * count
    stations, codes = np.divmod(np.unique(owner * len(values) + codes), len(values))
    for station, code in zip(stations.tolist(), codes.tolist(), strict=True):
        earlier = operators[station]
        if not earlier:
            operators[station] = values[code]
        elif values[code] and values[code] not in earlier.split(SHARED):
            operators[station] = SHARED.join(sorted([*earlier.split(SHARED), values[code]]))
    return tuple(operators)
