"""What every format is read into: columns of text, and perhaps a shape for each row."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recovery_core.notices import Notice, Phrase, listed
from recovery_core.readers.options import DoubtError, ReadOptions
from recovery_core.scenario.validation import without_overrides

# A column. Cells stay text until their role is known, so that identifiers keep their leading zeros.
Texts = np.ndarray[Any, np.dtypes.StringDType]
TEXT = np.dtypes.StringDType()
_SAMPLE_SIZE = 200
_STRAIGHT = str.maketrans("‘’“”‐–—", "''\"\"---")


@dataclass(frozen=True, eq=False, kw_only=True)
class FileTable:
    """One sheet or layer.

    Attributes:
        label: Its name in messages, with the file's.
        layer: Its name among the file's tables.
        numbers: Each row's number in the file, from 1.
        noun: What the file calls a row.
        geometry: Each row's shape or None, in the file's own coordinates. None if the format has no shapes.
        damaged: The numbers of the rows whose shape could not be parsed.
        crs: The coordinate system that the file declares, as a code or WKT.
        lacks_crs: The format ought to declare a system, and this file does not.
        decimal: The decimal mark that the table is seen to use; "" if nothing shows it.
        title: The text above its header.
        stated_size: How many rows a server's reply says that there are over all its pages.
        merged: For a column, the numbers of the rows whose cell only repeats a merged cell above.
    """

    label: str
    layer: str = ""
    columns: Mapping[str, Texts]
    numbers: NDArray[np.int64]
    noun: str = "row"
    has_header: bool = True
    geometry: NDArray[np.object_] | None = None
    damaged: tuple[int, ...] = ()
    crs: str | None = None
    lacks_crs: bool = False
    decimal: str = "."
    title: str = ""
    stated_size: float = 0
    merged: Mapping[str, NDArray[np.int64]] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    _coded: dict[str, tuple[list[str], NDArray[np.intp]]] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.numbers)

    def take(self, rows: NDArray[Any]) -> FileTable:
        """The table with only these rows, given by index or by mask."""
        every = rows.all() if rows.dtype == bool else np.array_equal(rows, np.arange(len(self)))
        if every:
            return self
        return replace(
            self,
            columns={name: cells[rows] for name, cells in self.columns.items()},
            numbers=self.numbers[rows],
            geometry=None if self.geometry is None else self.geometry[rows],
        )

    def without(self, columns: Sequence[str]) -> FileTable:
        """The table without some columns, which have their roles."""
        return replace(self, columns={name: cells for name, cells in self.columns.items() if name not in columns})

    def at(self, rows: NDArray[Any]) -> str:
        """Name rows, given by index or by mask, to start a message: "sites.csv, rows 4 and 9"."""
        numbers = np.sort(self.numbers[rows])
        numbers = numbers[np.diff(numbers, prepend=-1) > 0]
        return f"{self.label}, {self.noun}{'s' * (len(numbers) > 1)} {listed(numbers.tolist())}"

    def notice(self, kind: str, text: str, rows: NDArray[Any] | None = None, **values: object) -> Notice:
        """A notice about some rows, or about the whole table. `text` is a template for any `values`."""
        place = self.label if rows is None else self.at(rows)
        return Notice(kind, "", "{place}: {text}", place=place, text=Phrase(text, **values))

    def cells(self, column: str) -> Texts:
        """A column's cells. They are blank for "", which stands for no column."""
        return self.columns[column] if column else np.full(len(self), "", dtype=TEXT)

    def distinct(self, column: str) -> tuple[list[str], NDArray[np.intp]]:
        """As `distinct`. A column of few values, such as the status, is asked for by several readers and so is kept."""
        found = self._coded.get(column) or distinct(self.columns[column])
        if len(found[0]) <= _SAMPLE_SIZE:
            self._coded[column] = found
        return found

    def sample(self, column: str) -> list[str]:
        """Cells that are not blank, from all through a column."""
        cells = self.columns[column]
        spread = [cell for cell in cells[:: max(1, len(cells) // _SAMPLE_SIZE)].tolist() if cell]
        return spread if len(spread) > _SAMPLE_SIZE // 10 else cells[cells != ""][:_SAMPLE_SIZE].tolist()

    def find(self, column: str, flag: str) -> str:
        """The column that a planner named, in any case. `flag` is how they named it."""
        if column in self.columns:
            return column
        for name in self.columns:
            if match_key(name) == match_key(column):
                return name
        problem = f"{self.label} has no column {quoted(column)}. {self.describe_columns()}"
        raise DoubtError(problem, "Name one with", flag, "columns", list(self.columns))

    def chosen(self, role: str, options: ReadOptions) -> str | None:
        """The column that the planner chose for a role: "" for none, and None if they left it open."""
        column = options.columns.get(role)
        return self.find(column, f"--column {role}=NAME") if column else column

    def describe_columns(self) -> str:
        """A sentence that lists the columns."""
        return f"Its columns are {listed(map(quoted, self.columns), 30)}." if self.columns else "It has no columns."

    def filtered(self, options: ReadOptions) -> FileTable:
        """The rows that pass the planner's filters."""
        keep = np.ones(len(self), dtype=bool)
        for column, wanted in options.where.items():
            name = self.find(column, "--where COLUMN=VALUE")
            values, codes = distinct(self.columns[name])
            folded = [match_key(value) for value in values]
            asked = set(map(match_key, wanted))
            keep &= np.array([value in asked for value in folded], dtype=bool)[codes]
            if (absent := asked.difference(folded)) or not keep.any():
                problem = (
                    f"{self.label} has no row left with {listed(map(quoted, sorted(absent or asked)))} in column "
                    f"{quoted(name)}, which holds {listed(map(quoted, values))}."
                )
                raise DoubtError(problem, "Choose among them with", "--where COLUMN=VALUE", "filter")
        return self.take(keep)


def texts(values: Iterable[object]) -> Texts:
    """A column from values of any type, as a person would type them."""
    cells = [value if type(value) is str else _text(value) for value in values]
    try:
        column = np.array(cells, dtype=TEXT)
    except UnicodeError:  # JSON can spell half of a surrogate pair.
        column = np.array([cell.encode(errors="replace").decode() for cell in cells], dtype=TEXT)
    return np.strings.strip(column)


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if value != value else repr(value).removesuffix(".0")
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None or isinstance(value, bytes) else str(value)


def distinct(cells: Texts) -> tuple[list[str], NDArray[np.intp]]:
    """The different values of a column in order of appearance, and each cell's index among them."""
    every = cells.tolist()
    places = {value: place for place, value in enumerate(dict.fromkeys(every))}
    return list(places), np.fromiter(map(places.__getitem__, every), dtype=np.intp, count=len(every))


def match_key(text: str) -> str:
    """Text without the differences that nobody means: case, spacing, curly marks and how accents are stored."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", without_overrides(text)).translate(_STRAIGHT)
    return " ".join(text.casefold().split())


def unique_names(names: Iterable[str]) -> list[str]:
    """Column names with blanks and repeats told apart."""
    result: dict[str, None] = {}
    for place, raw in enumerate(names, 1):
        name = " ".join(raw.encode(errors="replace").decode().split()) or f"column {place}"
        while name in result:
            name = f"{name} ({place})"
        result[name] = None
    return list(result)


def quoted(text: str) -> str:
    """A file's own text, cut short to sit in a message."""
    text = without_overrides(text)
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"' if text else "(blank)"
