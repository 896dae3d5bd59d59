"""Telling a printout's outlets from its rows for towers, spans, totals and pages."""

from __future__ import annotations

import bisect
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...errors import InputError
from ...numerals import parse_lone_number
from ...storage.tables.cells import Table, cell_text
from ...storage.tables.reader import signature
from ...storage.tables.rows import Cell
from ...units import fold
from .sheet import Sheet
from .vocabulary import PAGE, PLUG, POSITIONS, SIZES, Meanings, is_heading, is_number, is_other_table, mark_of

HEADINGS = ("span", "overhang")
_FURNITURE = ("page", "text")


@dataclass(frozen=True)
class Mark:
    """A row that is no outlet: its `kind`, its `text`, its cells by column, and its `place` in the file.

    `before` counts the outlets' rows that come before it.
    """

    kind: str
    text: str
    cells: dict[str, str]
    place: str
    before: int = 0


class OtherRow(NamedTuple):
    """A row outside the chart, such as a title: its `line`, its `place` in words, and its `cells`."""

    line: int
    place: str
    cells: list[str]


@dataclass(frozen=True)
class Entry:
    """One block's part of a row. A new `band` begins wherever all the blocks start afresh."""

    band: int
    block: int
    line: int
    cells: list[Cell]
    mark: Mark | None


def _texts(cells: Sequence[Cell]) -> list[str]:
    return [cell_text(cell) for cell in cells]


def _is_like(texts: list[str], outlet: list[str]) -> bool:
    """Whether a row has as many numbers as an outlet's, each near to the outlet's own, as the next outlet's would be."""
    own, others = (
        [one for word in " ".join(row).split() if (one := parse_lone_number(word)) is not None]
        for row in (texts, outlet)
    )
    pairs = zip(own, others, strict=False)
    return len(own) == len(others) > 1 and all(abs(one - other) <= max(0.3 * other, 3.5) for one, other in pairs)


class Sorter:
    """Goes through a sheet, keeping the rows of `other` text and the numbers of the lines that it `passed` over.

    `lost` has the places of those among them that look like the outlet above them. `header_count` counts the
    chart's header and its repeats.
    """

    def __init__(self, table: Table, sheet: Sheet, starts: list[int], gun_is_outlet: bool) -> None:
        self.sheet, self.starts, self.gun_is_outlet, self.meanings = (
            sheet,
            starts,
            gun_is_outlet,
            Meanings(table.options),
        )
        self.columns = {name: found[0].index for name, found in table.matches.items()}
        self.position = next(filter(table.has, POSITIONS))
        self.place, given = self.columns[self.position], [name for name in SIZES if table.has(name)]
        # A plug may have a required flow.
        self.sizes = [self.columns[name] for name in [name for name in given if name != "required_flow"] or given]
        self.other = [
            OtherRow(line, sheet.place(line), _texts(cells)) for line, cells in sheet.rows[: max(sheet.last, 0)]
        ]
        self.other += [OtherRow(line, sheet.place(line, name), _texts(cells)) for name, (line, cells) in sheet.others]
        self.lost: list[str] = []
        self.header_count = 1
        self.passed: list[int] = []

    def entries(self) -> list[Entry]:
        """The outlets and marks, row by row."""
        sheet, band, is_ended, last_outlet = self.sheet, 0, False, list[str]()
        above = sheet.rows[: sheet.last + 1]
        titles = ("".join(_texts(cells)) for _, cells in above)
        furniture = {signature([title]) for title in titles if re.search(r"[^\W\d]", title)}
        near = [entry for line, cells in above[-5:] for entry in self._parts(0, line, cells)]
        lines = {entry.line for entry in near if entry.mark and entry.mark.kind == "span"}
        lines = lines if len(lines) == 1 else set()  # more are a table of spans, not the first spans' headings
        entries = [entry for entry in near if entry.line in lines and entry.mark and entry.mark.kind in HEADINGS]
        for line, cells in sheet.rows[sheet.last + 1 :]:
            texts = list(filter(None, _texts(cells)))
            is_worded = bool(texts) and not texts[0][0].isdigit()
            if is_worded and is_heading(texts) and any(self.meanings.of(text) in POSITIONS for text in texts):
                band, is_ended, self.header_count = band + 1, False, self.header_count + 1
                continue
            if not texts or (signature(texts) in furniture and mark_of(texts[0]) != "tower"):
                continue
            is_ended = is_ended or (is_worded and is_other_table(texts))
            parts = [] if is_ended else self._parts(band, line, cells)
            kinds = [part.mark.kind if part.mark else None for part in parts]
            if parts and set(kinds) <= {*HEADINGS, "page"}:
                band += 1
            if is_ended or any(kinds):
                self.passed.append(line)
            if is_ended or set(kinds) & set(_FURNITURE):
                self.other.append(OtherRow(line, sheet.place(line), _texts(cells)))
                if _is_like(texts, last_outlet):
                    self.lost.append(sheet.place(line))
                    last_outlet = texts
            elif None in kinds:
                last_outlet = texts
            words = " ".join(texts).split()
            if kinds == ["text"] and not is_worded and 2 * sum(map(is_number, words)) > max(len(words), 2):
                raise InputError(
                    "the row's numbers do not fit the columns",
                    "Give every row one cell for each column; with decimal commas, separate the cells by semicolons",
                    place=sheet.place(line),
                )
            entries += [
                replace(part, band=band) for part, kind in zip(parts, kinds, strict=True) if kind not in _FURNITURE
            ]
        return entries

    def _parts(self, band: int, line: int, cells: list[Cell]) -> list[Entry]:
        starts, blocks = self.starts, [list(cells)]
        if len(starts) > 1:
            lead, width = cells[: starts[0]], starts[1] - starts[0]
            own = [cells[start : start + width] for start in starts]
            blocks = [
                [*lead, *part, *[""] * width][: starts[1]] if not index or any(_texts(part)) else []
                for index, part in enumerate(own)
            ]
        return [
            Entry(band, index, line, block, self._mark(block, line))
            for index, block in enumerate(blocks)
            if any(_texts(block))
        ]

    def _is_followed(self, line: int, place: str) -> bool:
        """Whether one of the next rows is an outlet further out than this `place`, as none is after an end gun."""
        rows, width = self.sheet.rows, max(self.columns.values()) + 1
        after = bisect.bisect_right(rows, line, key=lambda row: row[0])
        outlets = [cells for _, cells in rows[after : after + 3] if not self._mark(list(cells[:width]), line)]
        if self.position != "distance":
            return bool(outlets) and after > self.sheet.last + 2
        places = [parse_lone_number(cell_text(cells[self.place])) or 0 for cells in outlets]
        return max(places, default=0) > (parse_lone_number(place) or math.inf)

    def _mark(self, cells: list[Cell], line: int) -> Mark | None:
        """None for an outlet. A plug that is named in any column is written into those of the sizes."""
        texts = _texts(cells) + [""] * (max(self.columns.values()) + 1 - len(cells))
        text, sizes = "  ".join(filter(None, texts)), [texts[index] for index in self.sizes]
        has_place = re.match(r"[-+−]?[.,]?\d", texts[self.place]) is not None
        has_size = any(re.search("[1-9]", size) and not mark_of(size) for size in sizes)
        worded = {index: one for index, one in enumerate(texts) if one and not one[0].isdigit()}
        is_plug = any(PLUG.fullmatch(fold(one)) for one in worded.values())
        kinds = {index: kind for index, one in worded.items() if (kind := mark_of(one))}
        if has_place and (has_size or is_plug):  # then a span's name is only this outlet's, and a tower's a remark
            named = (self.columns.get("outlet"), *self.sizes)
            kinds = {
                index: kind
                for index, kind in kinds.items()
                if kind in ("gun", "total") or (kind == "tower" and index in named)
            }
            if kinds and min(kinds) > max(self.columns.values()) and self._is_followed(line, texts[self.place]):
                kinds = {}  # a note beside the table, which only happens to share this outlet's row
        kind = next(iter(kinds.values()), None)
        if has_place and not has_size and not kind and (is_plug or 0 in map(parse_lone_number, sizes)):
            cells += [""] * (len(texts) - len(cells))
            for index in self.sizes:
                cells[index] = "plug"
        if kind == "gun" and self.gun_is_outlet and has_place and is_number(sizes[0] if sizes else ""):
            return None
        if not kind and not (has_place and has_size) and PAGE.search(fold(text)):
            kind = "page"
        elif not (kind or has_place) and (not has_size or ":" in text or " " in texts[self.place]):
            kind = "plug" if is_plug else "text"
        if not kind:
            return None
        return Mark(kind, text, {name: texts[index] for name, index in self.columns.items()}, self.sheet.place(line))
