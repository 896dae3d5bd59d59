"""Finding the chart in a file: the way to cut it into cells, and its header."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from ... import limits
from ...errors import InputError, PathLike
from ...messages import Message
from ...storage.foreign import named_foreign
from ...storage.frames import Frame
from ...storage.tables.cells import cell_text
from ...storage.tables.columns import TableOptions, match_columns
from ...storage.tables.headers import Needs, count_words, find_header, likeliest_header
from ...storage.tables.reader import first_rows, frame_columns, missing_columns, refuse_several_sheets, unsplit
from ...storage.tables.rows import Layout, Row, layouts
from ...storage.tables.words import joined, phrases
from .spaced import spaced_rows
from .vocabulary import COLUMNS, POSITIONS, Meanings, is_heading, is_number

_SEARCHED_ROWS = 400  # a printout may open with pages of other matter
_HEADER_ROWS = 4
Header = tuple[int, list[str]]


@dataclass(frozen=True)
class Sheet:
    """All `rows`, with the position of the header's `last` one. `others` are the rows of a workbook's other sheets, each with its sheet's name."""

    layout: Layout
    rows: list[Row]
    last: int
    headers: list[str]
    notes: list[str] = field(default_factory=list)
    others: list[tuple[str | None, Row]] = field(default_factory=list)
    places: dict[int, str] = field(default_factory=dict)

    def place(self, line: int, sheet: str | None = None) -> str:
        """What a reader would call a line of this sheet, or of another."""
        if name := sheet or self.layout.sheet:
            return Message("sheet '{name}', row {number}", name=name, number=line)
        return self.places.get(line) or Message("line {number}", number=line)


def find_sheet(path: PathLike, needs: Needs, options: TableOptions) -> Sheet:
    """The rows of a file or a frame in which a header has one of the sets of columns that `needs` lists."""

    def is_chart(headers: list[str]) -> bool:
        matches = match_columns(headers, COLUMNS, options)
        return any(all(name in matches for name in [*names, *options.columns]) for names in needs)

    def lacking(headers: Sequence[str | float]) -> InputError:
        usual = [names for names in needs if {*names} <= {"distance", "nozzle", "nozzle_mm", "flow"}]
        return missing_columns(headers, COLUMNS, usual, options)

    if isinstance(path, Frame):
        return _of_frame(path) if is_chart(headers := frame_columns(path)[0]) else _refuse(lacking(headers))
    candidates, notes = layouts(path, options.sheet, pdf=True)
    candidates, heads = unsplit(candidates, [first_rows(layout, _SEARCHED_ROWS) for layout in candidates], ";,")
    meanings = Meanings(options)
    found: list[tuple[Layout, int, list[str]]] = []
    for layout, head in zip(candidates, heads, strict=True):
        if layout.delimiter == " " and any(one.delimiter != " " for one, _, _ in found):
            break  # cutting at spaces comes last, and never beats a delimiter
        readings = [
            one
            for one in (find_header(head, COLUMNS, needs, options), *_stacked(head, meanings))
            if one and is_chart(one[1])
        ]
        near = [one for one in readings if one[0] < min(last for last, _ in readings) + _HEADER_ROWS]
        if near:
            found.append((layout, *max(near, key=lambda one: _worth(one[1], options))))
    refuse_several_sheets([entry[0] for entry in found])
    best = max(found, key=lambda entry: _worth(entry[2], options), default=None)
    sheet = None
    if best:
        others = [
            (layout.sheet, row)
            for layout, head in zip(candidates, heads, strict=True)
            if layout.sheet != best[0].sheet
            for row in head
        ]
        sheet = Sheet(best[0], _all_rows(best[0]), best[1], best[2], notes, others)
    if (lines := candidates[-1].lines) and (
        sheet is None or (sheet.layout.delimiter == " " and not _is_regular(sheet, meanings))
    ):
        words = lines()
        rows = spaced_rows(words, meanings, is_chart)
        for last, (_, cells) in enumerate(rows):
            if len(cells) > 1 or (count_words(cells) and is_chart(list(map(str, cells)))):
                places = {line.number: line.place for line in words if line.place}
                return Sheet(Layout(rows.__iter__, "\t"), rows, last, list(map(str, cells)), notes, [], places)
        heads.append([(line.number, [joined(phrase).text for phrase in phrases(line.words)]) for line in words[:20]])
    return sheet or _refuse(named_foreign(path) or lacking(likeliest_header(heads, COLUMNS)))


def _refuse(error: InputError) -> Sheet:
    raise error


def _of_frame(frame: Frame) -> Sheet:
    headers, columns = frame_columns(frame)
    rows: list[Row] = [(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True))]
    places: dict[int, str] = {
        number: Message("index {number}", number=label) for number, label in enumerate(frame.data.index.tolist())
    }
    return Sheet(Layout(rows.__iter__, ","), rows, -1, headers, places=places)


def _all_rows(layout: Layout) -> list[Row]:
    filled = (row for row in enumerate(layout.rows()) if row[0] < _SEARCHED_ROWS or any(map(cell_text, row[1][1])))
    rows = [row for _, row in itertools.islice(filled, limits.PRINTOUT_LINES + 1)]
    if len(rows) > limits.PRINTOUT_LINES:
        raise InputError(
            Message("there are more than {most} rows", most=limits.PRINTOUT_LINES), "Check that this is the right table"
        )
    return rows


def _worth(headers: list[str], options: TableOptions) -> int:
    best, meanings = [found[0] for found in match_columns(headers, COLUMNS, options).values()], Meanings(options)
    return sum(1 + bool(match.unit) for match in best if meanings.of(match.header))


def _stacked(head: list[Row], meanings: Meanings) -> list[Header]:
    """Each run of rows that could be one header, with every column's lines joined. A merged cell runs on to the right."""
    texts = [[cell_text(cell) for cell in cells] for _, cells in head]
    found = []
    for is_header, group in itertools.groupby(
        range(len(texts)), lambda row: is_heading(list(filter(None, texts[row])))
    ):
        run = list(group)[-_HEADER_ROWS:]
        if is_header and len(run) > 1:
            width = max(len(texts[row]) for row in run)
            own = [texts[row] + [""] * (width - len(texts[row])) for row in run]
            merged = [*map(_run_on, own[:-1]), own[-1]]
            columns = zip(zip(*merged, strict=True), zip(*own, strict=True), strict=True)
            found.append((run[-1], [meanings.stacked(wide, plain) if any(plain) else "" for wide, plain in columns]))
    return found


def _run_on(row: list[str]) -> list[str]:
    return [next(filter(None, row[index::-1]), "") for index in range(len(row))]


def _is_regular(sheet: Sheet, meanings: Meanings) -> bool:
    """Whether cutting at spaces gave every row of numbers one cell for each header."""
    rows = [[cell_text(cell) for cell in cells] for _, cells in sheet.rows[sheet.last + 1 :]]
    rows = [texts for texts in rows if any(map(is_number, texts[:2]))]
    position = [index for index, header in enumerate(sheet.headers) if meanings.of(header) in POSITIONS][:1]
    is_lined_up = len(sheet.rows[sheet.last][1]) == len(sheet.headers)  # a shorter row of units has slid to the left
    return (
        is_lined_up
        and bool(rows)
        and all(len(texts) == len(sheet.headers) and all(texts[at][:1].isdigit() for at in position) for texts in rows)
    )
