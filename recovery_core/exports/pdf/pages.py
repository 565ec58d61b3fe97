"""Headings, paragraphs and tables that flow from page to page."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate

import numpy as np

from recovery_core.exports import style
from recovery_core.exports.pdf import fonts
from recovery_core.exports.pdf.canvas import MM_PER_POINT, Canvas, polyline, rectangle, text_width, wrapped
from recovery_core.exports.text import writable
from recovery_core.plan import Plan
from recovery_core.wording.changes import standing
from recovery_core.wording.credits import data_credits
from recovery_core.wording.figures import Grid, timestamp
from recovery_core.wording.model import caveat
from recovery_core.wording.summary import Topic
from recovery_core.wording.verdict import Tone

# A block that fits within the margins of both A4 and US Letter.
WIDTH = 186.0
TOP = 13.0
BOTTOM = 261.0
_RULE = "#C8C8C8"
_SMALL_POINTS = 6.0


def leading(size: float) -> float:
    """The height of a line."""
    return 1.4 * size * MM_PER_POINT


@lru_cache(maxsize=4096)
def shortened(text: str, width: float, size: float, *, bold: bool = False, lines: int = 1) -> tuple[str, ...]:
    """At most so many lines, with an ellipsis if the text goes on. Use it only for text printed whole elsewhere."""
    # No line holds this many characters, so the rest need not be measured.
    found = wrapped(text[: 400 * lines], width - size * MM_PER_POINT, size, bold=bold)
    return tuple(found) if len(found) <= lines else (*found[: lines - 1], f"{found[lines - 1]}…")


def _width(cell: str) -> float:
    """Of a cell, with room for its column's others to be a little wider."""
    return text_width(shortened(cell, WIDTH, Columns.size, bold=True)[0], Columns.size, bold=True) + 3


@dataclass(frozen=True)
class Columns:
    """How a table is set.

    Attributes:
        widths: Of each column.
        header: Repeated on each page; may be empty.
        size: Of the type, in points.
        figures: All columns but the first are set to the right.
        one_line: Cut each cell short after one line.
        indent: From the page's left margin.
    """

    widths: Sequence[float]
    header: Sequence[str] = ()
    size: float = 8.5
    figures: bool = False
    one_line: bool = False
    indent: float = 0.0

    @classmethod
    def fitting(cls, grid: Grid, *, figures: bool = False) -> Columns:
        """Columns across the page. Narrow ones get all that they need, and wide ones share the rest."""
        columns = zip(*filter(None, (grid.header, *grid.rows)), strict=True)
        needs = np.array([_width(max(cells, key=len)) for cells in columns])
        # A position that is broken over two lines is easily misread.
        least = needs * np.isin(grid.header or [""], ("MGRS", "Around", "Latitude, longitude"))
        widest = WIDTH
        while (widths := np.clip(widest, least, needs)).sum() > WIDTH:
            widest -= 1
        return cls((widths * WIDTH / widths.sum()).tolist(), grid.header, figures=figures)

    def height_of(self, rows: Iterable[Sequence[str]]) -> float:
        """The height of these rows under a header of one line, on one page."""
        counts = [
            max(len(wrapped(cell, width - 2, self.size)) for cell, width in zip(row, self.widths, strict=True))
            for row in rows
        ]
        return sum(count * leading(self.size) + 1.2 for count in [1, *counts]) + 1.5


class Pages(Canvas):
    """A canvas with a cursor, `y`, and on every page a footer and a band that says whether the plan is issued.

    Attributes:
        credits: The sources of the maps' data, to print under each map.
    """

    def __init__(self, plan: Plan, title: str, *, miles: bool) -> None:
        # Those who plan in miles mostly print on US Letter.
        super().__init__(title, "letter" if miles else "a4")
        self.title = title
        self.miles = miles
        self.credits = ". ".join(data_credits(plan.scenario)) + "."
        self.left = (self.pdf.w - WIDTH) / 2
        self.y = TOP
        self.date = timestamp()
        self._caveat = caveat(plan, miles=miles)
        self._band = standing(plan)
        self._band_tone: Tone = "neutral"
        if plan.draft or plan.out_of_date:
            self._band_tone = "bad" if plan.out_of_date else "warning"

    @property
    def room(self) -> float:
        """The height that is left on the page."""
        return BOTTOM - self.y

    @property
    def under_map(self) -> float:
        """The height to keep under a map, for two rows of legend and the credits."""
        return 12 + 0.9 * leading(_SMALL_POINTS) * len(wrapped(f"{'n' * 70} {self.credits}", WIDTH, _SMALL_POINTS))

    def new_page(self, bookmark: str = "") -> None:
        """Start a page, with its band and its footer."""
        self.pdf.add_page()
        if bookmark:
            self.pdf.start_section(writable(bookmark))
        self.y = TOP
        if self._band:
            self.fill(rectangle((self.left, TOP - 6, WIDTH, 6)), style.TONES[self._band_tone].ink)
            words = shortened(self._band, WIDTH, 9.5, bold=True)[0]
            self.text(self.left + WIDTH / 2, TOP - 1.8, words, 9.5, bold=True, colour=style.WHITE, align=0.5)
            self.y += 1
        self.stroke(polyline((self.left, BOTTOM + 2), (self.left + WIDTH, BOTTOM + 2)), _RULE, 0.15)
        self.text(self.left, BOTTOM + 5.5, shortened(self.title, 100, 7.5)[0], 7.5, colour=style.MUTED)
        stamp = f"Printed {self.date} · WGS84 · page {self.pdf.page}"
        self.text(self.left + WIDTH, BOTTOM + 5.5, stamp, 7.5, colour=style.MUTED, align=1)
        self.text(self.left, BOTTOM + 9, self._caveat, 7, colour=style.MUTED)

    def make_room(self, height: float) -> bool:
        """Start a page unless this much is left; tell whether one was started."""
        full = self.y + height > BOTTOM
        if full:
            self.new_page()
        return full

    def title_line(self, title: str, kind: str, size: float) -> None:
        """A page's title, with the kind of page at its right."""
        self.y += leading(size)
        baseline = self.y - 0.28 * leading(size)
        self.text(self.left, baseline, shortened(title, WIDTH - 30, size, bold=True)[0], size, bold=True)
        self.text(self.left + WIDTH, baseline, kind, 11, colour=style.MUTED, align=1)

    def heading(self, text: str) -> None:
        """A heading, kept with the first lines under it."""
        if not self.make_room(28) and self.y > TOP + 1:
            self.y += 4
        self.paragraph(text, 12.5, bold=True)

    def paragraph(self, text: str, size: float = 9.5, *, bold: bool = False) -> None:
        """Wrapped text."""
        backwards = fonts.is_right_to_left(text)
        for line in wrapped(text, WIDTH, size, bold=bold):
            self.make_room(leading(size))
            self.y += leading(size)
            baseline = self.y - 0.25 * leading(size)
            self.text(self.left, baseline, line, size, bold=bold, right_to_left=backwards)
        self.y += 1

    def small_print(self, text: str) -> None:
        """A note under a map. It is never cut short, as licences ask for their words."""
        for line in wrapped(text, WIDTH, _SMALL_POINTS):
            self.y += 0.9 * leading(_SMALL_POINTS)
            self.text(self.left, self.y - 0.5, line, _SMALL_POINTS, colour=style.MUTED)

    def alert(self, text: str, *, tone: Tone = "bad", size: float = 10, lines: int = 40) -> None:
        """A sentence in a box of a tone's colour, cut short after some lines."""
        shown = shortened(text, WIDTH - 4, size, bold=True, lines=lines)
        height = len(shown) * leading(size) + 0.22 * size
        self.make_room(height)
        self.fill(rectangle((self.left, self.y, WIDTH, height)), style.TONES[tone].tint)
        self.fill(rectangle((self.left, self.y, 1.5, height)), style.TONES[tone].ink)
        for index, line in enumerate(shown, 1):
            self.text(self.left + 4, self.y + index * leading(size), line, size, bold=True)
        self.y += height + 1.2

    def table(self, table: Columns, rows: Iterable[Sequence[str]]) -> None:
        """Rows of wrapped cells."""
        if table.header:
            self._row(table, table.header, bold=True)
        for row in rows:
            self._row(table, row, bold=False)
        self.y += 1.5

    def topic(self, topic: Topic) -> None:
        """A heading, its sentences and its table."""
        self.heading(topic.heading)
        for sentence in topic.sentences:
            self.paragraph(sentence, 9)
        if topic.grid.rows:
            self.table(Columns.fitting(topic.grid, figures=topic.figures), topic.grid.rows)

    def _row(self, table: Columns, cells: Sequence[str], *, bold: bool) -> None:
        """The header repeats on each page, and only a row taller than a page is split."""
        size = table.size
        edges = list(accumulate(table.widths, initial=self.left + table.indent))
        columns = [wrapped(cell, width - 2, size, bold=bold) for cell, width in zip(cells, table.widths, strict=True)]
        if table.one_line:
            columns = [
                [*shortened(cell, width + 1, size, bold=bold)] for cell, width in zip(cells, table.widths, strict=True)
            ]
        count = max(map(len, columns))
        for index in range(count):
            needed = count * leading(size) if index == 0 and count < 40 else leading(size)
            if self.make_room(needed + 1.2) and table.header and cells is not table.header:
                self._row(table, table.header, bold=True)
            self.y += leading(size)
            for column, lines in enumerate(columns):
                if index < len(lines) and lines[index]:
                    align = int(table.figures and column > 0)
                    backwards = fonts.is_right_to_left(cells[column])
                    x = edges[column + align]
                    self.text(x, self.y - 0.5, lines[index], size, bold=bold, align=align, right_to_left=backwards)
        self.y += 1.2
        self.stroke(polyline((edges[0], self.y), (edges[-1], self.y)), style.INK if bold else _RULE, 0.15)
