"""The short account with which every read ends: what was used, skipped and ignored."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from recovery_core.notices import counted, listed
from recovery_core.readers.files.table import FileTable, quoted

_MOST_IGNORED = 12


def account_of(table: FileTable, used: int, columns: Mapping[str, str], also: Iterable[str] = ()) -> str:
    """Say how many rows of a table were `used`, which column played each role, and which were ignored.

    `also` are the columns that were read without having a role to themselves, such as a coordinate's minutes.
    """
    left_out = len(table) - used
    rows = f"{table.label}: used {used:,} of {counted(len(table), table.noun)}"
    sentences = [f"{rows}, and left out {left_out:,}." if left_out else f"{rows}."]
    roles = [f"{quoted(column)} as {role}" for role, column in columns.items() if column in table.columns]
    others = [column for column in dict.fromkeys(also) if column in table.columns and column not in columns.values()]
    if roles or others:
        sentences.append(f"Read {listed([*roles, *map(quoted, others)], 20)}.")
    read = {*columns.values(), *others}
    if ignored := [quoted(column) for column in table.columns if column not in read]:
        sentences.append(f"Ignored {listed(ignored, _MOST_IGNORED)}.")
    return " ".join(sentences)
