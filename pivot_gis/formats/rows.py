"""The rows of a delimited text file or a workbook, before anything is known about their meaning."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .. import limits
from ..errors import InputError, MissingLibraryError, PathLike, suggest
from .text import decode, read_bytes

Cell = str | float
Row = tuple[int, list[Cell]]
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: +[(\[][^)\]]*[)\]])?)')


@dataclass(frozen=True)
class Layout:
    """One way to read a file: a worksheet, or the text cut at one `delimiter`. `rows` gives numbered rows."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    sheet: str | None = None


def layouts(path: PathLike, sheet: str | None) -> tuple[list[Layout], list[str]]:
    """The ways in which a file might hold a table, and any assumption made in decoding it."""
    data = read_bytes(path, limits.TABLE_BYTES)
    if data.startswith(b"PK\x03\x04"):
        return _worksheets(data, path, sheet), []
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected Excel file", "Save it as .xlsx or CSV", path)
    text, notes = decode(data, path)
    head = text[:100_000]
    found = [Layout(partial(_delimited, text, mark, path), mark) for mark in ";\t,|" if mark in head]
    found.append(Layout(partial(_spaced, text, lambda line: re.split(r"\s{2,}", line.strip())), " "))
    found.append(Layout(partial(_spaced, text, lambda line: [a or b for a, b in _SPACED_CELL.findall(line)]), " "))
    return found, notes


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _delimited(text: str, delimiter: str, path: PathLike) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for cells in reader:
            if reader.line_num - line > 1 and any(cell.count(delimiter) > 1 and "\n" in cell for cell in cells):
                raise csv.Error("a quotation mark is never closed")
            yield line + 1, list(cells)
            line = reader.line_num
    except csv.Error as error:
        raise InputError(
            f"the line cannot be read ({error})", "Check its quotation marks", path, f"line {line + 1}"
        ) from None


def _spaced(text: str, split: Callable[[str], list[str]]) -> Iterator[Row]:
    return ((number, list(split(line))) for number, line in enumerate(_lines(text), 1))


def _worksheets(data: bytes, path: PathLike, sheet: str | None) -> list[Layout]:
    try:
        import openpyxl
    except ImportError:
        raise MissingLibraryError(
            f"Reading {Path(path).name} needs openpyxl. Install it, or save the sheet as CSV."
        ) from None

    def unreadable(error: Exception) -> InputError:
        return InputError(f"this is not a readable .xlsx workbook ({error})", "Save it again as .xlsx or CSV", path)

    def rows(name: str) -> Iterator[Row]:
        try:
            book[name].reset_dimensions()  # some programs store a wrong size, which would hide rows
            for number, cells in enumerate(book[name].iter_rows(), 1):
                yield number, [_cell(cell.value, cell.number_format) for cell in cells]
        except Exception as error:  # openpyxl has no exception of its own for a damaged sheet
            raise unreadable(error) from None

    try:
        if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist()) > limits.TABLE_BYTES:
            raise ValueError("it is too large once unpacked")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        names = [worksheet.title for worksheet in book.worksheets]
    except Exception as error:
        raise unreadable(error) from None
    if sheet is not None:
        chosen = [name for name in names if name.strip().lower() == sheet.strip().lower()]
        if not chosen:
            raise InputError(f"there is no sheet '{sheet}'", suggest(sheet, names), path)
        names = chosen
    return [Layout(partial(rows, name), sheet=name) for name in names]


def _cell(value: object, number_format: str | None) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value * 100:.10f}%" if "%" in (number_format or "") else float(value)
    return "" if value is None else str(value)
