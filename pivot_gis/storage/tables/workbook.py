"""The rows of an .xlsx workbook, as they show in the spreadsheet."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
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
    with _refusing(path):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(item.file_size for item in archive.infolist()) > limits.TABLE_BYTES:
            raise ValueError(Message("it is too large once unpacked"))

        def holds(folder: str, pattern: bytes) -> bool:
            return any(re.search(pattern, archive.read(name)) for name in archive.namelist() if name.startswith(folder))

        shown = partial(_number, holds("xl/workbook", rb'fullCalcOnLoad="(1|true)"'))
        try:
            import openpyxl
        except ImportError:
            from .workbook_with_gdal import sheets_of

            return {name: rows.__iter__ for name, rows in sheets_of(archive, shown, _codes).items()}
        views = (True, False) if holds("xl/worksheets/", rb"<(\w+:)?f[ >]") else (True,)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=view) for view in views]

    def cell(stored: Any, typed: Any) -> str | float:
        value = stored.value
        if stored.data_type != "n":
            return "" if value is None else str(value)
        formula = (getattr(typed.value, "text", typed.value) or "=") if typed.data_type == "f" else None
        return shown(value, formula, "%" in _codes(stored.number_format or ""))

    def rows(name: str) -> Iterator[tuple[int, list[str | float]]]:
        with _refusing(path):
            for book in books:
                book[name].reset_dimensions()  # some programs store a wrong size, which would hide rows
            for number, row in enumerate(zip(*(book[name].iter_rows() for book in books), strict=True), 1):
                yield number, [cell(stored, typed) for stored, typed in zip(row[0], row[-1], strict=True)]

    return {worksheet.title: partial(rows, worksheet.title) for worksheet in books[0].worksheets}


@contextmanager
def _refusing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise MissingLibraryError(
            Message("Reading {file} needs openpyxl. Install it, or save the sheet as CSV.", file=Path(path).name)
        ) from None
    except Exception as error:  # neither library has an exception of its own for a damaged sheet
        cause = Message("this is not a readable .xlsx workbook ({reason})", reason=next(iter(error.args), ""))
        raise InputError(cause, "Save it again as .xlsx or CSV", path) from None


@lru_cache(maxsize=64)
def _codes(number_format: str) -> str:
    return _LITERAL.sub("", number_format)


def _number(stale: bool, value: float | None, formula: str | None, is_percent: bool) -> str | float:
    """A workbook is `stale` if it asks to be calculated on opening; some writers then store 0 for every formula."""
    if formula is not None and (value is None or (stale and value == 0)):
        return Formula(formula)
    return "" if value is None else f"{value * 100:.10f}%" if is_percent else float(value)
