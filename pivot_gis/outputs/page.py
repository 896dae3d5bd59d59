"""Pages on which text and tables flow downward, measured so that nothing overlaps or runs off."""

from __future__ import annotations

import functools
import io
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import TextToPath

from ..limits import checked_paper
from ..progress import SILENT, Progress
from .figures import drawing

PAPERS = {"a4": (595.3, 841.9), "letter": (612.0, 792.0)}  # points
MARGIN = 38.0
_LEADING = 1.28
_FOOT = 44.0
_SMALL = 7.5


@functools.lru_cache(maxsize=4096)
def text_width(text: str, size: float, bold: bool) -> float:
    """Points."""
    font = FontProperties(family="DejaVu Sans", size=size, weight="bold" if bold else "normal")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        return float(TextToPath().get_text_width_height_descent(text, font, ismath=False)[0])


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """Lines that fit. A number stays with its unit, and a word too long for a line is cut into pieces."""
    words: list[str] = []
    for word in text.split():
        if (
            words
            and words[-1][-1].isdigit()
            and word.rstrip(".,;:)") in ("%", "m", "mca", "psi", "ft", "mm", "ha", "ac", "h")
        ):
            words[-1] += f" {word}"
        else:
            words.append(word)
    lines: list[str] = []
    for word in words:
        if lines and text_width(f"{lines[-1]} {word}", size, bold) <= width:
            lines[-1] += f" {word}"
            continue
        lines.append(word)
        while len(lines[-1]) > 1 and (whole := text_width(lines[-1], size, bold)) > width:
            cut = max(int(0.9 * len(lines[-1]) * width / whole), 1)
            lines[-1:] = [lines[-1][:cut], lines[-1][cut:]]
    return lines


def paper_for(paper: str | None, units: str) -> str:
    """The one that was asked for; else Letter with US units, and A4 with metric ones."""
    return paper or ("letter" if units == "us" else "a4")


def pdf_of(figures: Iterable[Any], progress: Progress = SILENT) -> bytes:
    """One PDF with a page for each figure."""
    buffer = io.BytesIO()
    # TrueType keeps the text searchable, and thin hatching keeps the classes readable under it.
    settings: Any = {"pdf.fonttype": 42, "hatch.linewidth": 0.6}
    with warnings.catch_warnings(), matplotlib.rc_context(settings), PdfPages(buffer) as pdf:
        warnings.filterwarnings("ignore", "Glyph")
        for figure in progress.watch(figures):
            pdf.savefig(figure, dpi=150)
    return buffer.getvalue()


class Pages:
    """A run of pages. Positions are points from the top left, and `y` is where the next thing goes."""

    def __init__(self, paper: str) -> None:
        checked_paper(paper)
        self.size = PAPERS[paper]
        self.width = self.size[0] - 2 * MARGIN
        self.figures: list[Any] = []
        self.y = 0.0
        self.turn()

    @property
    def room(self) -> float:
        """The height left on this page."""
        return self.size[1] - _FOOT - self.y

    def turn(self) -> None:
        """Start a page."""
        self.figures.append(drawing.new_figure(self.size[0] / 72, self.size[1] / 72, None))
        self.y = MARGIN - 4

    def put(self, x: float, y: float, text: str, size: float, bold: bool = False, page: int = -1, **style: Any) -> None:
        """One line, with its top at `y`."""
        place = (x / self.size[0], 1 - (y + 0.85 * size) / self.size[1])
        weight = "bold" if bold else "normal"
        self.figures[page].text(
            *place, text, size=size, weight=weight, family="DejaVu Sans", color="black", **drawing.PLAIN, **style
        )

    def rule(self, left: float, right: float, y: float, width: float = 0.5) -> None:
        """A horizontal line."""
        self._line((left, right), (y, y), width)

    def _line(self, across: Sequence[float], down: Sequence[float], width: float) -> None:
        x, y = [one / self.size[0] for one in across], [1 - one / self.size[1] for one in down]
        self.figures[-1].add_artist(Line2D(x, y, color="black", linewidth=width))

    def axes(self, left: float, top: float, width: float, height: float) -> Any:
        """Bare axes to draw on."""
        across, down = self.size
        axes = self.figures[-1].add_axes((left / across, 1 - (top + height) / down, width / across, height / down))
        axes.axis("off")
        return axes

    def height(self, text: str, size: float, after: float = 4) -> float:
        """What a paragraph will take up."""
        return len(wrap(text, self.width, size)) * size * _LEADING + after

    def paragraph(self, text: str, size: float, bold: bool = False, after: float = 4) -> None:
        """Wrapped text."""
        for line in wrap(text, self.width, size, bold):
            if self.room < size * _LEADING:
                self.turn()
            self.put(MARGIN, self.y, line, size, bold)
            self.y += size * _LEADING
        self.y += after

    def heading(self, text: str, room: float = 80) -> None:
        """A heading that stays with what follows, which needs this much `room`."""
        if self.room < room:
            self.turn()
        self.y += 5
        self.paragraph(text, 12.5, bold=True, after=2)

    def table(
        self,
        header: Sequence[str] | None,
        rows: Sequence[Sequence[str]],
        shares: Sequence[float],
        size: float,
        pad: float = 3,
        remarks: Sequence[str] = (),
        boxed: int = 0,
    ) -> None:
        """Rows under a bold header, if there is one. Columns get these shares of the width, and their cells wrap.

        `remarks` stand small under each row's second cell. The last columns may be `boxed`, to write in.
        """
        widths = [self.width * share / sum(shares) for share in shares]
        for number, row in enumerate([header, *rows]) if header else enumerate(rows, 1):
            bold, points, gap = (False, size, pad) if number else (True, 8.5, 2.0)
            cells = [
                wrap(cell, width - (4 if width < 100 else 10), points, bold)
                for cell, width in zip(row, widths, strict=True)
            ]
            small = wrap(remarks[number - 1], widths[1] - 10, _SMALL) if number and remarks else []
            under = len(cells[1]) * points * _LEADING if small else 0
            height = max(max(map(len, cells)) * points * _LEADING, under + len(small) * _SMALL * _LEADING) + 2 * gap
            if self.room < height:
                self.turn()
            for column, lines in enumerate(cells):
                for index, line in enumerate(lines):
                    self.put(
                        MARGIN + sum(widths[:column]),
                        self.y + gap + (index * _LEADING + 0.1) * points,
                        line,
                        points,
                        bold,
                    )
            for index, line in enumerate(small):
                self.put(MARGIN + widths[0], self.y + gap + under + index * _SMALL * _LEADING, line, _SMALL)
            for column in range(len(widths) - boxed, len(widths)):
                x = MARGIN + sum(widths[:column]) - 2.5
                self._line((x, x), (self.y, self.y + height), 0.4)
            self.y += height
            self.rule(MARGIN, MARGIN + self.width, self.y, 0.4 if number else 1)
        self.y += 5

    def blanks(self, labels: Sequence[str], shares: Sequence[float], size: float) -> None:
        """Labels side by side, each with a line to write on."""
        left = MARGIN
        for label, share in zip(labels, shares, strict=True):
            right = left + self.width * share / sum(shares)
            self.put(left, self.y, label, size, bold=True)
            self.rule(left + text_width(label, size, True) + 4, right - 8, self.y + size, 0.4)
            left = right
        self.y += size * _LEADING + 4

    def finish(self, footer: str) -> list[Any]:
        """The figures, each with the footer and its number."""
        for page in range(len(self.figures)):
            y = self.size[1] - _FOOT + 8
            self.put(MARGIN, y, wrap(footer, self.width - 50, 8)[0], 8, page=page)
            self.put(MARGIN + self.width, y, f"{page + 1} / {len(self.figures)}", 8, page=page, ha="right")
        return self.figures
