"""The rows of a delimited text file or a workbook, before anything is known about their meaning."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from ... import limits
from ...errors import InputError, PathLike, suggest
from ...messages import Message
from ..content import Kind, contents, first_of, is_named, only_one, passed_over
from ..foreign import named_foreign
from ..text import decode, read_bytes
from .pdf import pdf_lines
from .rtklib import is_solution, solution_rows
from .words import Line, text_lines
from .workbook import worksheets

Cell = str | float
Row = tuple[int, list[Cell]]
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: +[(\[][^)\]]*[)\]])?)')


@dataclass(frozen=True)
class Layout:
    """One way to read a file: a worksheet, or the text cut at one `delimiter`. `rows` gives numbered rows.

    Where spaces alone part the cells, `lines` gives each word with its place.
    """

    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    sheet: str | None = None
    lines: Callable[[], list[Line]] | None = None


def layouts(path: PathLike, sheet: str | None, pdf: bool = False) -> tuple[list[Layout], list[str]]:
    """The ways in which a file might hold a table, and any assumption made in decoding it."""
    inside = contents(path, pdf=pdf)
    if not (tables := first_of(inside, Kind.TABLE, Kind.PDF, Kind.TEXT)):
        if inside[0].kind is Kind.BINARY:
            raise named_foreign(path) or InputError(
                "this is not a text file, or it is damaged", "Save it again as UTF-8 text", path
            )
        raise InputError("this is a map layer or a picture, not a table", "Give a CSV or an .xlsx workbook", path)
    table = only_one(tables, sheet, path)
    data, notes = read_bytes(table.path, limits.TABLE_BYTES), passed_over(path, inside, [table])
    if data.startswith(b"PK\x03\x04"):
        names_file = len(tables) > 1 and is_named(sheet, table.path)
        return _worksheets(data, path, None if names_file else sheet), notes
    if table.kind is Kind.PDF:
        lines, doubts = pdf_lines(data, path)
        return [Layout(lambda: iter(()), " ", None, lambda: lines)], notes + doubts
    text, guesses = decode(data, path)
    head, notes = text[:100_000], notes + guesses
    if is_solution(head):
        return [Layout(lambda: solution_rows(head, _lines(text)), " ")], notes
    found = [Layout(partial(_delimited, text, mark, path), mark) for mark in ";\t,|" if mark in head]
    found.append(Layout(partial(_spaced, text, lambda line: re.split(r"\s{2,}", line.strip())), " "))
    found.append(
        Layout(
            partial(_spaced, text, lambda line: [a or b for a, b in _SPACED_CELL.findall(line)]),
            " ",
            None,
            partial(text_lines, text),
        )
    )
    return found, notes


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _delimited(text: str, delimiter: str, path: PathLike) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for cells in reader:
            if reader.line_num - line > 1 and any(cell.count(delimiter) > 1 and "\n" in cell for cell in cells):
                raise csv.Error(Message("a quotation mark is never closed"))
            yield line + 1, list(cells)
            line = reader.line_num
    except csv.Error as error:
        raise InputError(
            Message("the line cannot be read ({reason})", reason=error.args[0]),
            "Check its quotation marks",
            path,
            Message("line {number}", number=line + 1),
        ) from None


def _spaced(text: str, split: Callable[[str], list[str]]) -> Iterator[Row]:
    return ((number, list(split(line))) for number, line in enumerate(_lines(text), 1))


def _worksheets(data: bytes, path: PathLike, sheet: str | None) -> list[Layout]:
    sheets = worksheets(data, path)
    chosen = [name for name in sheets if sheet is None or name.strip().lower() == sheet.strip().lower()]
    if sheet is not None and not chosen:
        raise InputError(Message("there is no sheet '{name}'", name=sheet), suggest(sheet, sheets), path)
    return [Layout(sheets[name], sheet=name) for name in chosen]
