"""Drawing on PDF pages, in millimetres from the top left. Font sizes are in points."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import product

import numpy as np
import shapely
from fpdf import FPDF
from fpdf.drawing_primitives import DeviceRGB
from fpdf.enums import BlendMode
from PIL import Image

from recovery_core.exports import style
from recovery_core.exports.pdf import fonts
from recovery_core.exports.scratch import scratch_folder
from recovery_core.exports.text import writable
from recovery_core.geometry.shapes import Floats

MM_PER_POINT = 25.4 / 72
# A unit circle as four Bézier curves: a start, and three points for each.
_K = 4 * (np.sqrt(2) - 1) / 3
_CIRCLE = np.array([1, *(point * 1j**quarter for quarter in range(4) for point in (1 + _K * 1j, _K + 1j, 1j))])
_CIRCLE_PATH = "%.2f %.2f m " + "%.2f %.2f %.2f %.2f %.2f %.2f c " * 4 + "h\n"
# Lines across a whole page.
_HATCHING = "".join(f"{start:g} 0 m {start - 300:g} 300 l " for start in np.arange(0, 520, 1.75))

# Left, top, width and height.
Frame = tuple[float, float, float, float]


def rectangle(frame: Frame) -> str:
    """A path of one rectangle."""
    return "{:.2f} {:.2f} {:.2f} {:.2f} re\n".format(*frame)


def polyline(*points: Sequence[float] | Floats) -> str:
    """A path through some points."""
    return " ".join(f"{x:.2f} {y:.2f} {'l' if index else 'm'}" for index, (x, y) in enumerate(points)) + "\n"


def circles(centres: Floats, radii: Floats | float) -> str:
    """A path of many circles."""
    if not len(centres):
        return ""
    points = (centres @ np.array([1, 1j]))[:, None] + np.reshape(radii, (-1, 1)) * _CIRCLE
    return _CIRCLE_PATH * len(centres) % tuple(points.ravel().view(float).tolist())


def path_of(shapes: np.typing.NDArray[np.object_]) -> str:
    """A path of single lines and polygons. Holes must turn against their shells."""
    solid = shapely.get_dimensions(shapes) == 2
    xy, line = shapely.get_coordinates(np.append(shapes[~solid], shapely.get_rings(shapes[solid])), return_index=True)
    operators = np.where(np.diff(line, prepend=-1), "%.2f %.2f m\n", "%.2f %.2f l\n")
    return "".join(operators.tolist()) % tuple(xy.ravel().tolist())


@cache
def _channels(colour: str) -> str:
    return " ".join(f"{channel / 255:.3f}" for channel in bytes.fromhex(colour[1:]))


@cache
def _device_colour(colour: str) -> DeviceRGB:
    return DeviceRGB(*(channel / 255 for channel in bytes.fromhex(colour[1:])))


def text_width(line: str, size: float, *, bold: bool = False) -> float:
    """A printable line's width on the page."""
    return fonts.width(line, bold=bold) * size * MM_PER_POINT


def wrapped(text: str, width: float, size: float, *, bold: bool = False) -> list[str]:
    """Printable lines no wider than `width`. A word is broken only if no line can hold it."""
    ems = width / (size * MM_PER_POINT)
    text = fonts.printable(writable(text))
    if len(text) < 200 and fonts.width(text, bold=bold) <= ems:
        return [text]
    lines = [""]
    for word in text.split(" "):
        if fonts.width(joined := f"{lines[-1]} {word}".lstrip(), bold=bold) <= ems:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for character in word:
            is_mark = unicodedata.category(character)[0] == "M"
            if lines[-1] and not is_mark and fonts.width(lines[-1] + character, bold=bold) > ems:
                lines.append("")
            lines[-1] += character
    return lines


class Canvas:
    """An fpdf2 document with shaped text and quick paths."""

    def __init__(self, title: str, paper: str) -> None:
        self.pdf = FPDF(format=paper)
        self.pdf.set_title(writable(title))
        self.pdf.set_creator("Trailer Plan")
        self.pdf.set_auto_page_break(False)
        # Otherwise "{nb}" in a name would become the number of pages.
        self.pdf.alias_nb_pages(None)  # type: ignore[arg-type]
        # fpdf2 takes fonts only from files, which it reads again when it writes the document.
        with ExitStack() as stack:
            folder = stack.enter_context(scratch_folder())
            self._unused = {
                face: folder / f"{face[0]}-{face[1]}.ttf" for face in product(fonts.FAMILIES, (False, True))
            }
            for face, path in self._unused.items():
                path.write_bytes(fonts.plain_font(*face))
            self._fonts = stack.pop_all()

    def finish(self) -> bytes:
        """The file's content."""
        with self._fonts:
            return bytes(self.pdf.output())

    def _write(self, operators: str) -> None:
        # fpdf2's public paths make an object of each point, which takes minutes on a large plan.
        self.pdf._out(operators)

    @property
    def _millimetres(self) -> str:
        return f"{self.pdf.k:.5f} 0 0 {-self.pdf.k:.5f} 0 {self.pdf.h_pt:.2f} cm"

    def fill(self, path: str, colour: str, opacity: float = 1) -> None:
        """Fill a path. Where its shapes overlap, it is no darker."""
        operators = f"q {self._millimetres} {_channels(colour)} rg {path} f Q"
        if opacity == 1:
            self._write(operators)
        else:
            with self.pdf.local_context(fill_opacity=opacity):
                self._write(operators)

    def stroke(self, path: str, colour: str, width: float, *, dashed: bool = False) -> None:
        """Draw along a path."""
        dash = "[1.4 1] 0 d" if dashed else ""
        self._write(f"q {self._millimetres} {_channels(colour)} RG {width} w 1 j 1 J {dash} {path} S Q")

    def hatch(self, path: str, colour: str) -> None:
        """Fill a path with slanted lines."""
        self._write(f"q {self._millimetres} {path} W n {_channels(colour)} RG 0.18 w {_HATCHING} S Q")

    def backing(self, centre: Floats, size: Floats) -> None:
        """A box that lifts a name off a map. It is opaque, as fpdf2 takes ten times as long over a tint."""
        self.fill(rectangle((*(centre - size / 2).tolist(), *size.tolist())), style.WHITE)

    def multiply(self, image: Image.Image, frame: Frame) -> None:
        """Darken what is in a frame by a grey image."""
        packed = io.BytesIO()
        image.save(packed, "JPEG", quality=80)
        with self.pdf.local_context(blend_mode=BlendMode.MULTIPLY):
            self.pdf.image(packed, *frame)

    @contextmanager
    def clipped(self, frame: Frame) -> Iterator[None]:
        """Keep paths within a frame."""
        with self.pdf.rect_clip(*frame):
            yield

    def text(
        self,
        x: float,
        baseline: float,
        line: str,
        size: float,
        *,
        bold: bool = False,
        colour: str = style.INK,
        align: float = 0,
        right_to_left: bool | None = None,
    ) -> None:
        """Set a printable line. `align` is the share of it that lies left of `x`."""
        em = size * MM_PER_POINT
        if align:
            x -= align * em * fonts.width(line, bold=bold)
        is_plain = fonts.is_plain(line)
        family = fonts.family_of(line if is_plain else "")
        if path := self._unused.pop((family, bold), None):
            self.pdf.add_font(family, "B" * bold, path)
        self.pdf.set_font(family, "B" * bold, size)
        self.pdf.text_color = _device_colour(colour)
        if is_plain:
            self.pdf.text(x, baseline, line)
            return
        shaped = fonts.shape(line, bold, fonts.is_right_to_left(line) if right_to_left is None else right_to_left)
        unit = em / fonts.EM
        place = f"{unit:.6f} 0 0 {-unit:.6f} {x:.2f} {baseline:.2f} cm"
        self._write(f"q {self._millimetres} {place} {_channels(colour)} rg {shaped.operators} Q")
        # Invisible dots as wide as the outlines stand for the line, so that it can be searched for and copied.
        dots = "." * max(1, round(shaped.width / fonts.plain_widths(bold)["."]))
        self._write(f"/Span << /ActualText <FEFF{line.encode('utf-16-be').hex()}> >> BDC")
        with self.pdf.local_context(text_mode="INVISIBLE"):
            self.pdf.text(x, baseline, dots)
        self._write("EMC")
