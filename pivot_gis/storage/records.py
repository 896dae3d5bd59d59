"""Results as CSV and JSON, with each name's suffix following its unit."""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..progress import SILENT, Progress
from ..units import shown_unit

_ROWS_AT_ONCE = 5_000
_NEEDS_QUOTES = re.compile(r'[,;"\r\n\t]').search


@dataclass(frozen=True, eq=False)
class Field:
    """A named value or column. With a `kind` it is in SI, and is converted and suffixed on the way out."""

    name: str
    values: Any
    kind: str | None = None
    decimals: int = 3

    def header(self, units: str) -> str:
        """The name with its unit's suffix. It is interned, since it is a key in each of a region's rows."""
        return sys.intern(f"{self.name}_{shown_unit(self.kind, units).suffix}") if self.kind else self.name

    def shown(self, units: str) -> Any:
        """The values as plain Python, converted and rounded. Numbers that are missing are NaN."""
        if self.kind is None and np.asarray(self.values).dtype.kind != "f":
            return self.values.tolist() if isinstance(self.values, np.ndarray | np.generic) else self.values
        factor = shown_unit(self.kind, units).factor if self.kind else 1
        return (np.round(np.asarray(self.values, dtype=float) / factor, self.decimals) + 0.0).tolist()


def as_record(fields: Iterable[Field], units: str) -> dict[str, Any]:
    """Fields by their headers. A single missing number is None."""
    shown = {field.header(units): field.shown(units) for field in fields}
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value for name, value in shown.items()
    }


def _cell(value: object) -> str:
    if isinstance(value, str):
        if value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r")):
            value = f"'{value}"  # or a spreadsheet would run it as a formula
        return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES(value) else value
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None or value != value else repr(value)


def _texts(values: list[Any], source: Array, repeating: bool, decimal_comma: bool) -> Iterable[str]:
    """Cells for values. Finite numbers need no escaping, and `repeating` ones are formatted once each."""
    if decimal_comma and source.dtype.kind == "f":
        return [_cell(value).replace(".", ",") for value in values]
    if source.dtype.kind not in "fi" or not np.isfinite(source).all():
        return map(_cell, values)
    return map({value: repr(value) for value in set(values)}.__getitem__ if repeating else repr, values)


def broadcast(fields: Sequence[Field]) -> Sequence[Array]:
    """The fields' values as arrays of one shape."""
    return np.broadcast_arrays(
        *(f.values if isinstance(f.values, np.ndarray) else np.array(f.values, dtype=object) for f in fields)
    )


def shown_columns(fields: Sequence[Field], units: str) -> dict[str, list[Any]]:
    """The columns that `write_csv` would write, by their headers."""
    return {
        field.header(units): replace(field, values=column.ravel()).shown(units)
        for field, column in zip(fields, broadcast(fields), strict=True)
    }


def as_records(fields: Sequence[Field], units: str) -> list[dict[str, Any]]:
    """A record for each row of columns."""
    rows = zip(*(field.values for field in fields), strict=True)
    return [as_record((replace(f, values=value) for f, value in zip(fields, row, strict=True)), units) for row in rows]


def write_csv(
    path: Path, fields: Sequence[Field], units: str, progress: Progress = SILENT, decimal_comma: bool = False
) -> None:
    """Write columns. Arrays broadcast against each other, so azimuth × outlet becomes one row for each pair.

    With `decimal_comma`, cells are parted by semicolons, as Excel in Brazil expects.
    """
    delimiter = ";" if decimal_comma else ","
    columns = broadcast(fields)
    # Excel reads accents rightly only after a byte-order mark; a file without them needs none.
    plain = all("".join(map(str, column.ravel().tolist())).isascii() for column in columns if column.dtype.kind in "OU")
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
        file.write(delimiter.join(_cell(field.header(units)) for field in fields) + "\n")
        for start in range(0, columns[0].size, _ROWS_AT_ONCE):
            progress.check()
            texts: list[Iterable[str]] = []
            for field, column in zip(fields, columns, strict=True):
                part = column.flat[start : start + _ROWS_AT_ONCE]
                values = Field(field.name, part, field.kind, field.decimals).shown(units)
                texts.append(_texts(values, part, 0 in column.strides, decimal_comma))
            file.write("\n".join(map(delimiter.join, zip(*texts, strict=True))) + "\n")


def write_json(path: Path, record: object) -> None:
    """Write a record as strict UTF-8 JSON."""
    text = json.dumps(record, indent=2, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", errors="replace")
