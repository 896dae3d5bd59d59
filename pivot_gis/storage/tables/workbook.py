"""The rows of an .xlsx workbook, as they show in the spreadsheet."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from ... import limits
from ...errors import InputError, MissingLibraryError, PathLike
from ...messages import Message

Rows = Callable[[], Iterator[tuple[int, list[str | float]]]]
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # the parts of a number format that do not scale the number


class Formula(str):
    """A formula whose value the file does not hold, as in a workbook that a script wrote."""


def worksheets(data: bytes, path: PathLike) -> dict[str, Rows]:
    """For each sheet's name, a function that gives its numbered rows."""
    try:
        import openpyxl
    except ImportError:
        raise MissingLibraryError(
            Message("Reading {file} needs openpyxl. Install it, or save the sheet as CSV.", file=Path(path).name)
        ) from None

    def unreadable(error: Exception) -> InputError:
        return InputError(
            Message("this is not a readable .xlsx workbook ({reason})", reason=str(error)),
            "Save it again as .xlsx or CSV",
            path,
        )

    def rows(name: str) -> Iterator[tuple[int, list[str | float]]]:
        try:
            for book in books:
                book[name].reset_dimensions()  # some programs store a wrong size, which would hide rows
            for number, row in enumerate(zip(*(book[name].iter_rows() for book in books), strict=True), 1):
                yield number, [_cell(stored, typed, stale) for stored, typed in zip(row[0], row[-1], strict=True)]
        except Exception as error:  # openpyxl has no exception of its own for a damaged sheet
            raise unreadable(error) from None

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(item.file_size for item in archive.infolist()) > limits.TABLE_BYTES:
            raise ValueError("it is too large once unpacked")

        def holds(folder: str, pattern: bytes) -> bool:
            return any(re.search(pattern, archive.read(name)) for name in archive.namelist() if name.startswith(folder))

        stale = holds("xl/workbook", rb'fullCalcOnLoad="(1|true)"')
        views = (True, False) if holds("xl/worksheets/", rb"<(\w+:)?f[ >]") else (True,)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=view) for view in views]
        return {worksheet.title: partial(rows, worksheet.title) for worksheet in books[0].worksheets}
    except Exception as error:
        raise unreadable(error) from None


def _cell(stored: Any, typed: Any, stale: bool) -> str | float:
    """A workbook is `stale` if it asks to be calculated on opening; some writers then store 0 for every formula."""
    value = stored.value
    if typed.data_type == "f" and ((value is None and stored.data_type == "n") or (stale and value == 0)):
        return Formula(getattr(typed.value, "text", typed.value) or "=")
    if isinstance(value, int | float) and not isinstance(value, bool):
        scaled = "%" in (stored.number_format or "") and "%" in _LITERAL.sub("", stored.number_format)
        return f"{value * 100:.10f}%" if scaled else float(value)
    return "" if value is None else str(value)
