"""A long list of short rows, set in columns that run down and then across the page."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.collections import PolyCollection

from .page import MARGIN, Pages, text_width

_SIZE, _ROW, _GUTTER, _PAD, _SWATCH = 8.0, 11.2, 16.0, 6.0, 8.0  # points
_HEADER_SIZE = 7.0


@dataclass(frozen=True)
class Row:
    """One cell alone is a heading. The `swatch` is drawn ahead of the cell of the list's colour column."""

    cells: Sequence[str]
    swatch: str | None = None

    @property
    def is_heading(self) -> bool:
        """Whether it opens a group."""
        return len(self.cells) == 1


def fitted(text: str, width: float, size: float, bold: bool = False) -> str:
    """The text, cut short if it is wider than this."""
    if text_width(text, size, bold) <= width:
        return text
    return next(
        (cut for end in range(min(len(text), 120), 0, -1) if text_width(cut := text[:end] + "…", size, bold) <= width),
        "",
    )


class Columns:
    """Figures are set flush right. The cells at `texts` are set flush left, and that at `colour` has the swatch."""

    def __init__(
        self, pages: Pages, header: Sequence[str], rows: Sequence[Row], texts: Sequence[int], colour: int | None
    ) -> None:
        self.pages, self.rows, self.texts, self.colour = pages, rows, texts, colour
        columns = list(zip(*(row.cells for row in rows if not row.is_heading), strict=True))
        self.header = [title.split("\n") for title in header]
        needs = [
            max(
                min(max(text_width(cell, _SIZE, False) for cell in sorted(set(cells), key=len)[-4:]), 150)
                + (_SWATCH + 3) * (index == colour),
                *(text_width(line, _HEADER_SIZE, True) for line in lines),
            )
            + _PAD
            for index, (lines, cells) in enumerate(zip(self.header, columns, strict=True))
        ]
        self.across = max(min(int((pages.width + _GUTTER) / (sum(needs) + _GUTTER)), 3), 1)
        self.width = (pages.width + _GUTTER) / self.across - _GUTTER
        self.widths = [need * min(self.width / sum(needs), 1.5) for need in needs]
        self.header_height = max(map(len, self.header)) * 8.6 + 4

    def draw(self, continued: str) -> None:
        """From where the page has got to. A group that runs into the next column repeats its heading, as `continued`."""
        pages, rows = self.pages, list(self.rows)
        while rows:
            if pages.room < self.header_height + 6 * _ROW:
                pages.turn()
            most = int((pages.room - self.header_height) / _ROW)
            # The last page's columns are made even.
            down = next(
                (
                    count
                    for count in range(math.ceil(len(rows) / self.across), most)
                    if count > 3 and not self._dealt(rows, count, continued)[1]
                ),
                most,
            )
            columns, rows = self._dealt(rows, down, continued)
            for index, column in enumerate(columns):
                self._draw_column(MARGIN + index * (self.width + _GUTTER), column)
            pages.y += self.header_height + max(map(len, columns)) * _ROW + 6
            if rows:
                pages.turn()

    def _dealt(self, rows: list[Row], down: int, continued: str) -> tuple[list[list[Row]], list[Row]]:
        """One page's columns, and the rows that are left."""
        columns: list[list[Row]] = []
        while rows and len(columns) < self.across:
            count = down - (len(rows) > down and rows[down - 1].is_heading)
            column, rows = rows[:count], rows[count:]
            heading = next((row.cells[0] for row in reversed(column) if row.is_heading), None)
            if rows and heading and not rows[0].is_heading:
                rows = [Row([f"{heading.partition(':')[0]}: {continued}"]), *rows]
            columns.append(column)
        return columns, rows

    def _draw_column(self, left: float, rows: list[Row]) -> None:
        pages, right = self.pages, left + sum(self.widths)
        edges = list(itertools.accumulate(self.widths, initial=left))

        def put(index: int, y: float, text: str, size: float, bold: bool = False) -> None:
            indent = (_SWATCH + 3) * (index == self.colour and not bold)
            if index in self.texts:
                room = self.widths[index] - indent - 3
                pages.put(edges[index] + 3 + indent, y, fitted(text, room, size, bold), size, bold)
            else:
                pages.put(edges[index + 1] - 3, y, text, size, bold, ha="right")

        for index, lines in enumerate(self.header):
            for number, line in enumerate(lines):
                put(index, pages.y + number * 8.6, line, _HEADER_SIZE, True)
        top = pages.y + self.header_height
        pages.rule(left, right, top - 1.5, 0.9)
        boxes: list[tuple[float, float, float, float, str, str]] = []
        for number, row in enumerate(rows):
            y = top + number * _ROW
            if row.is_heading or number % 2:
                boxes.append((left, y, right, y + _ROW, "#d9d9d9" if row.is_heading else "#f3f3f3", "none"))
            if row.is_heading:
                pages.put(left + 3, y + 1.4, fitted(row.cells[0], right - left - 6, _SIZE, True), _SIZE, True)
                continue
            if row.swatch and self.colour is not None:
                boxes.append(
                    (
                        edges[self.colour] + 3,
                        y + 1.6,
                        edges[self.colour] + 3 + _SWATCH,
                        y + 1.6 + _SWATCH,
                        row.swatch,
                        "black",
                    )
                )
            for index, cell in enumerate(row.cells):
                if cell:
                    put(index, y + 1.4, cell, _SIZE)
        self._draw_boxes(boxes)

    def _draw_boxes(self, boxes: list[tuple[float, float, float, float, str, str]]) -> None:
        (across, down), figure = self.pages.size, self.pages.figures[-1]
        corners = [
            [(x / across, 1 - y / down) for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]
            for x0, y0, x1, y1, _, _ in boxes
        ]
        faces, edges = ([box[index] for box in boxes] for index in (4, 5))
        figure.add_artist(
            PolyCollection(
                corners, facecolors=faces, edgecolors=edges, linewidths=0.4, transform=figure.transFigure, zorder=0
            )
        )
