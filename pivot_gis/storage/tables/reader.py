"""The one table reader: charts, surveys, readings, cans, curves and inventories all come through it."""

from __future__ import annotations

import itertools
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ... import limits
from ...errors import InputError, PathLike, located
from ...messages import BySystem, Message
from ..content import listed
from ..foreign import named_foreign
from ..frames import Frame
from .cells import Table, cell_text
from .columns import Column, TableOptions, match_columns, squash
from .headers import Needs, count_words, find_header, is_regular, likeliest_header
from .other_columns import SAMPLED_ROWS, OtherColumns, Unread
from .remarks import is_remark
from .rows import Cell, Layout, Row, layouts

_SEARCHED_ROWS = 60


def read_table(
    path: PathLike,
    columns: Sequence[Column],
    needs: Needs,
    options: TableOptions | None = None,
    headerless: Callable[[list[str]], list[str] | None] | None = None,
    unwanted: Needs = (),
) -> Table:
    """Read the wanted columns from delimited text, a workbook or a frame.

    `needs` lists the sets of columns of which one must be whole. Titles, blank rows, repeated
    headers and totals are passed over. `headerless` may name the columns from a first row of data.
    `unwanted` are further sets, of tables that the caller knows and will refuse in its own words.
    """
    options = TableOptions.given(options)
    with located(path):
        if isinstance(path, Frame):
            return _from_frame(path, columns, needs, options, unwanted)
        candidates, notes = layouts(path, options.sheet)
        candidates, heads = unsplit(candidates, [first_rows(layout) for layout in candidates])
        found = [
            (layout, head, *header)
            for layout, head in zip(candidates, heads, strict=True)
            if (header := find_header(head, columns, [*needs, *unwanted], options))
        ]
        refuse_several_sheets([entry[0] for entry in found])
        if found:
            layout, head, position, headers = max(
                found, key=lambda entry: len(match_columns(entry[3], columns, options))
            )
        elif bare := headerless and _find_bare(candidates, heads, headerless):
            layout, head, position, headers = bare
            notes.append(
                Message(
                    "{file}: there is no header; the columns were taken as {columns}.",
                    file=Path(path).name,
                    columns=", ".join(headers),
                )
            )
        else:
            raise named_foreign(path) or missing_columns(
                likeliest_header(heads, columns),
                columns,
                needs,
                options,
            )
        table, unread = _filled(path, columns, needs, options, (layout, head, position, headers), notes, not found)
    table.assumptions += unread.notes(table.name)
    return table


def read_sheets(
    path: PathLike, columns: Sequence[Column], needs: Needs, options: TableOptions | None, sheets: Sequence[str] = ()
) -> list[Table]:
    """The table of each of these sheets, or with none named of each that holds it. Other files hold one."""
    options = TableOptions.given(options)
    if named := [*dict.fromkeys(filter(None, (options.sheet, *sheets)))]:
        return [read_table(path, columns, needs, replace(options, sheet=name)) for name in named]
    with located(path):
        candidates, notes = ([], []) if isinstance(path, Frame) else layouts(path, None)
        heads = [(layout, first_rows(layout)) for layout in candidates if layout.sheet]
        found = [(*one, *header) for one in heads if (header := find_header(one[1], columns, needs, options))]
        if found:
            used = [layout for layout, *_ in found]
            if others := [layout.sheet for layout, head in heads if head and layout not in used]:
                note = Message(
                    "{file}: sheets that hold no such table: {names}.", file=Path(path).name, names=listed(others)
                )
                notes = [*notes, note]
            read = [_filled(path, columns, needs, options, one, notes, ragged=False) for one in found]
            headers = {header: is_marked for _, unread in read for header, is_marked in unread.headers.items()}
            read[0][0].assumptions += Unread(headers, read[0][1].lacking).notes(Path(path).name)  # one for all sheets
            return [table for table, _ in read]
    return [read_table(path, columns, needs, options)]


def _filled(
    path: PathLike,
    columns: Sequence[Column],
    needs: Needs,
    options: TableOptions,
    found: tuple[Layout, list[Row], int, list[str]],
    notes: list[str],
    ragged: bool,
) -> tuple[Table, Unread]:
    """The table under a header that was `found` in a layout's first rows, and the columns that it leaves unread."""
    layout, head, position, headers = found
    table = Table(path, columns, match_columns(headers, columns, options), options, layout.delimiter, layout.sheet)
    table.assumptions += notes
    furniture = {signature(cells) for _, cells in head[: position + 1]}
    names = next((names for names in needs if all(map(table.has, names))), list(table.matches))
    needed = [table.matches[name][0].index for name in names]
    with located(path, Message("sheet '{name}'", name=layout.sheet) if layout.sheet else None):
        rows = itertools.islice(layout.rows(), position + 1, None)
        first = list(itertools.islice(rows, SAMPLED_ROWS))
        sample = [cells for _, cells in first if signature(cells) not in furniture and _has_number(cells, needed)]
        others = OtherColumns(table, headers, list(itertools.zip_longest(*sample, fillvalue="")))
        fill_table(table, itertools.chain(first, rows), headers, needed, furniture, ragged)
        others.finish()
    return table, others.unread(needs)


def _has_number(cells: Sequence[Cell], needed: Sequence[int]) -> bool:
    return any(re.search(r"\d", str(cells[index])) for index in needed if index < len(cells))


def unsplit(
    candidates: list[Layout], heads: list[list[Row]], delimiters: str = ";\t,| "
) -> tuple[list[Layout], list[list[Row]]]:
    """The layouts and their first rows, without those that would cut a sound table's headers at their spaces."""
    for count, (layout, head) in enumerate(zip(candidates, heads, strict=True), 1):
        if (layout.delimiter or "") in delimiters and is_regular(head):
            kept = [index for index, other in enumerate(candidates) if index < count or other.delimiter != " "]
            return [candidates[index] for index in kept], [heads[index] for index in kept]
    return candidates, heads


def refuse_several_sheets(found: Sequence[Layout]) -> None:
    """Refuse a workbook in which more than one sheet holds the table."""
    if len(found) > 1 and found[0].sheet:
        sheets = ", ".join(f"'{layout.sheet}'" for layout in found[:6])
        raise InputError(
            Message("{count} sheets hold such a table ({names})", count=len(found), names=sheets),
            Message("<<Name one with {--sheet}|Save the sheet as a file of its own>>"),
        )


def frame_columns(frame: Frame) -> tuple[list[str], list[Sequence[Cell]]]:
    """A frame's headers and columns."""
    found = frame.columns()
    names = [name for name, _ in found]
    # pandas numbers a header that a file repeats, as in blocks side by side: depth_mm, depth_mm.1.
    headers = [stem if (stem := re.sub(r"\.\d+$", "", name)) in names else name for name in names]
    return headers, [cells for _, cells in found]


def _from_frame(frame: Frame, columns: Sequence[Column], needs: Needs, options: TableOptions, unwanted: Needs) -> Table:
    """A frame has its header, and no remarks. Rows go by their labels, and empty ones are passed over."""
    frame = Frame(frame.data.dropna(how="all"), frame.name)
    headers, records = frame_columns(frame)
    table = table_from_records(frame, headers, records, columns, options, needs)
    if not any(all(map(table.has, wanted)) for wanted in (*needs, *unwanted)):
        raise missing_columns(headers, columns, needs, options)
    table.lines, table.row_word = frame.data.index.tolist(), "row"
    if not len(table):
        raise InputError("there are no rows under the header", "Check that this is the right table")
    return table


def table_from_records(
    path: PathLike,
    headers: list[str],
    records: Sequence[Sequence[Cell]],
    columns: Sequence[Column],
    options: TableOptions,
    needs: Needs = (),
) -> Table:
    """The same view of a vector layer's attributes. `records` holds one list of values per header."""
    with located(path):
        table = Table(
            path, columns, match_columns(headers, columns, options, letters=False), options, ",", None, "feature"
        )
        if absent := [name for name in options.columns if not table.has(name)]:
            raise InputError(
                Message("there is no field '{name}'", name=options.columns[absent[0]]),
                Message("Use one of: {choices}", choices=", ".join(headers)),
            )
    others = OtherColumns(table, headers, [cells[:SAMPLED_ROWS] for cells in records])
    table.cells = {index: list(records[index]) for index in table.cells}
    table.lines = range(1, len(records[0]) + 1) if records else range(0)
    others.finish()
    table.assumptions += others.unread(needs).notes(table.name)
    return table


def missing_columns(
    cells: Sequence[Cell], columns: Sequence[Column], needs: Needs, options: TableOptions
) -> InputError:
    """The error for a table whose likeliest header, `cells`, lacks what is needed."""
    known, headers = {column.name: column for column in columns}, [cell_text(cell) for cell in cells]
    found = match_columns(headers, columns, options)
    seen = ", ".join(text[:80] for text in headers[:30] if text)
    remedy = Message(
        "Rename the columns<<, or name them as in {--column:{name}=HEADER}|>>",
        name=min(([name for name in names if name not in found] or names for names in needs), key=len)[0],
    )
    if absent := [header for name, header in options.columns.items() if name not in found]:
        return InputError(
            Message("there is no column '{name}' (found: {seen})", name=absent[0], seen=seen), remedy, place="header"
        )
    wanted: object = None
    for names in needs:
        one = BySystem(" + ".join(known[n].example for n in names), " + ".join(known[n].us_example for n in names))
        wanted = Message("{one}, or {other}", one=wanted, other=one) if wanted else one
    cause = (
        Message("no header has the columns {wanted} (found: {seen})", wanted=wanted, seen=seen)
        if seen
        else Message("no header has the columns {wanted} (the file is empty)", wanted=wanted)
    )
    return InputError(cause, remedy, place="header")


def first_rows(layout: Layout, most: int = _SEARCHED_ROWS) -> list[Row]:
    """The rows among which a header is looked for."""
    rows: list[Row] = []
    try:
        rows.extend(itertools.islice(layout.rows(), most))
    except InputError:
        if layout.sheet:
            raise  # for text, this may just be the wrong delimiter; the right one fails again when read in full
    return rows


def _find_bare(
    candidates: list[Layout], heads: list[list[Row]], headerless: Callable[[list[str]], list[str] | None]
) -> tuple[Layout, list[Row], int, list[str]] | None:
    for layout, head in zip(candidates, heads, strict=True):
        for position, (_, cells) in enumerate(head):
            if headers := headerless([cell_text(cell) for cell in cells]):
                return layout, head, position - 1, headers
            if count_words(cells) >= 3 and layout.delimiter != " ":
                return None  # a header that was not understood, so the order of the columns is not known
    return None


def signature(cells: Iterable[Cell]) -> str:
    """What a row has in common with its repeats on other pages."""
    return squash("".join(map(str, cells)))


def fill_table(
    table: Table,
    rows: Iterator[Row],
    headers: list[str],
    needed: list[int],
    furniture: set[str],
    ragged: bool,
    passed: Sequence[int] = (),
) -> None:
    """Store the rows, but for remarks and the `furniture` that pages repeat. Data fill the `needed` columns.

    `passed` are lines that the caller has already taken out.
    """
    width = max(index for index, header in enumerate(headers) if header) + 1
    stores = list(table.cells.items())
    numeric = [
        match.index
        for column in table.columns.values()
        if column.dimension
        for match in table.matches.get(column.name, [])[:1]
    ]
    key = numeric[0] if numeric else stores[0][0]
    lines, skipped, before = array("l"), [], list[Cell]()
    for line, cells in rows:
        count = len(cells)
        # Nearly every row is plain data, and has to pass quickly: surveys run to millions.
        if count != width or not (str(cells[key])[-1:].isdigit() and str(cells[0])[-1:].isdigit()):
            if not any(map(cell_text, cells)) or (signature(cells) in furniture and count_words(cells)):
                continue
            wanted = any(cell_text(cells[index]) for index, _ in stores if index < count)
            if not wanted or is_remark(table, cells, before, needed, cell_text(cells[key]) if key < count else ""):
                skipped.append(line)
                continue
            if not ragged:
                _check_width(table, line, cells, width, len(headers))
            cells += [""] * (width - count)
        lines.append(line)
        before = cells
        for index, store in stores:
            store.append(cells[index])
        if len(lines) > limits.TABLE_ROWS:
            raise InputError(
                Message("there are more than {most} rows", most=limits.TABLE_ROWS), "Cut the table down to the field"
            )
    if not lines:
        raise InputError("there are no rows under the header", "Check that this is the right file and sheet")
    table.lines = lines
    if skipped := sorted({*skipped, *passed}):
        listed = ", ".join(map(str, skipped[:8])) + (f", … ({len(skipped)})" if len(skipped) > 8 else "")
        table.assumptions.append(
            Message("{file}: remarks or totals were passed over in lines {lines}.", file=table.name, lines=listed)
        )


def _check_width(table: Table, line: int, cells: list[Cell], width: int, written: int) -> None:
    """Refuse a text row whose cells may have slid into the wrong columns."""
    extra = any(cell_text(cell) for cell in cells[max(width, written) :])
    if table.delimiter and (extra or (table.delimiter == " " and len(cells) < width)):
        raise InputError(
            Message("the row has {cells} cells and the header has {width}", cells=len(cells), width=width),
            "Give every row one cell for each column; with decimal commas, separate the cells by semicolons",
            place=Message("line {number}", number=line),
        )
