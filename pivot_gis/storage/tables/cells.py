"""A table's wanted columns, and the reading of their cells as text, numbers and quantities."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, PathLike
from ...messages import BySystem, Message
from ...numerals import decimal_mark, is_ambiguous, mark_in, parse_degrees, parse_number, unambiguous
from ...units import EXAMPLE_UNITS, not_a_unit, parse_quantity, unit_factor
from .columns import Column, Match, TableOptions
from .rows import Cell
from .workbook import Formula

_BLANKS = frozenset(["", "-", "--", "–", "—", "na", "n/a", "#n/a", "#n/d", "nan", "null", "none"])
_NUMBER_AND_UNIT = re.compile(r"\s*([-+−–]?[\d.,][\d.,'’\s]*(?<!['’\s]))\s*(.{0,12})")
_SEA_LEVEL = re.compile(r"(?i)(.*?)\s*(?:above|(below)) sea level")


def cell_text(cell: Cell) -> str:
    """A cell as trimmed text, without the wrapping that spreadsheets put round text."""
    if not isinstance(cell, str):
        return "" if cell != cell else f"{cell:.15g}"
    text = cell.strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if re.match(r"'[-+=@\d]", text) else text


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds what programs write for an empty cell."""
    return text.lower() in _BLANKS


def filled_down(labels: Sequence[str], first: str) -> list[str]:
    """A name written once, or in a merged cell, holds for the rows below it. Rows above any name get the `first`."""
    return list(itertools.accumulate(labels, lambda above, label: label or above, initial=first))[1:]


class Table:
    """The columns found in a file. Errors name the line and the header.

    If `faults` is set to a dict, a cell that cannot be read is entered there by row and read as
    blank, so that one bad row need not stop the rest.
    """

    def __init__(
        self,
        path: PathLike,
        columns: Sequence[Column],
        matches: dict[str, list[Match]],
        options: TableOptions,
        delimiter: str | None,
        sheet: str | None,
        row_word: str = "line",
    ) -> None:
        self.path, self.name, self.matches, self.options, self.delimiter = (
            path,
            Path(path).name,
            matches,
            options,
            delimiter,
        )
        self.columns = {column.name: column for column in columns}
        self.sheet, self.row_word = sheet, row_word
        self.cells: dict[int, list[Cell]] = {match.index: [] for found in matches.values() for match in found}
        self.scales: dict[int, Array] = {}  # by column, each row's unit over the column's
        self.lines: Sequence[int] = ()
        self.places: dict[int, str] = {}  # what to call the lines that their numbers would not find
        self.assumptions: list[str] = []
        self.faults: dict[int, InputError] | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def has(self, name: str) -> bool:
        """Whether the column is there."""
        return name in self.matches

    def match(self, name: str) -> Match:
        """The header that serves a column. Two that fit equally well are refused."""
        best, *others = self.matches[name]
        if others and (others[0].rank, others[0].unit) == (best.rank, best.unit):
            raise self.tie(name, best, others[0])
        if others:
            self.note(
                Message(
                    "{file}: column '{used}' was read, not '{other}'.",
                    file=self.name,
                    used=best.header,
                    other=others[0].header,
                )
            )
        return best

    def tie(self, name: str, one: Match, other: Match) -> InputError:
        """The error for two headers that fit a column equally well."""
        return InputError(
            Message(
                "two columns could be the {name}: '{one}' and '{other}'", name=name, one=one.header, other=other.header
            ),
            Message(
                "Rename one<<, or choose by letter as in {--column:{example}}|>>",
                example=f"{name}={column_letter(one.index)}",
            ),
            self.path,
            "header",
        )

    def note(self, assumption: str) -> None:
        """Record a guess, once."""
        if assumption not in self.assumptions:
            self.assumptions.append(assumption)

    def error(self, row: int, match: Match, cause: str, remedy: str) -> InputError:
        """An error placed at a cell."""
        values = {"number": self.lines[row], "header": match.header, "sheet": self.sheet}
        if self.lines[row] in self.places:
            place = Message("{place}, column '{header}'", place=self.places[self.lines[row]], header=match.header)
        elif self.sheet:
            place = Message("sheet '{sheet}', row {number}, column '{header}'", **values)
        elif self.row_word == "row":
            place = Message("index {number}, column '{header}'", **values)
        elif self.row_word == "feature":
            place = Message("feature {number}, column '{header}'", **values)
        else:
            place = Message("line {number}, column '{header}'", **values)
        return InputError(cause, remedy, self.path, place)

    def refuse(
        self, wrong: Array, name: str, cause: str, remedy: str, match: Match | None = None, **values: Any
    ) -> None:
        """Raise at the first row that is `wrong`. `cause` is a template, in which {cell} or {} is the cell's text."""
        for row in np.flatnonzero(wrong).tolist():
            match = match or self.match(name)
            cell = cell_text(self.cells[match.index][row])[:40]
            self._fault(
                row, self.error(row, match, Message(cause.replace("{}", "{cell}"), cell=cell, **values), remedy)
            )

    def _fault(self, row: int, error: InputError) -> None:
        if self.faults is None:
            raise error
        self.faults.setdefault(row, error)

    def text(self, name: str, most: int | None = None, match: Match | None = None) -> list[str]:
        """A column's cells as text, or the first few."""
        return [cell_text(cell) for cell in self._stored(match or self.match(name))[:most]]

    def _stored(self, match: Match) -> list[Cell]:
        """A column's cells, none of which may be a formula without its value."""
        cells = self.cells[match.index]
        if self.delimiter is None and Formula in (types := list(map(type, cells))):
            row = types.index(Formula)
            raise self.error(
                row,
                match,
                Message("the formula {formula} has no stored value", formula=str(cells[row])[:40]),
                "Open the workbook in Excel or LibreOffice, recalculate it and save it",
            )
        return cells

    def factor(self, name: str, match: Match | None = None) -> float | None:
        """SI per unit of a column, or None if nothing gives its unit."""
        column, match = self.columns[name], match or self.match(name)
        unit = match.unit or column.default_unit
        if not (unit and column.dimension):
            return None
        if (factor := unit_factor(unit, column.dimension)) is None:
            raise InputError(
                not_a_unit(unit, column.dimension),
                Message(
                    "Use one of {units} in the header<<, or as in {--column:{example}}|>>",
                    units=EXAMPLE_UNITS[column.dimension],
                    example=f"{name}={column_letter(match.index)}:{EXAMPLE_UNITS[column.dimension][0]}",
                ),
                self.path,
                Message("column '{header}'", header=match.header),
            )
        return factor

    def quantity(self, name: str, blanks: bool = False, match: Match | None = None) -> Array:
        """A column in SI. Its unit comes from the header, or else from each cell."""
        column, match = self.columns[name], match or self.match(name)
        dimension, factor = column.dimension or "", self.factor(name, match)
        if factor is None and any(
            parse_number(cell_text(c), mark) is not None for c in self.cells[match.index] for mark in ".,"
        ):
            examples = column.example, column.us_example
            raise InputError(
                "the header gives no unit",
                Message(
                    "Rename it like {header} (units: {units})<<, or give the unit as in {--column:{example}}|>>",
                    header=BySystem(*examples),
                    units=EXAMPLE_UNITS[dimension],
                    example=BySystem(*(f"{name}={match.header}:{one.rpartition('_')[2]}" for one in examples)),
                ),
                self.path,
                Message("column '{header}'", header=match.header),
            )

        def with_unit(text: str) -> float | None:
            try:
                return parse_quantity(text, dimension) / (factor or 1)
            except InputError:
                return parse_degrees(text) if dimension == "angle" and re.fullmatch(r"\d+[°º][\d\W]+", text) else None

        return self.numbers(name, blanks, with_unit, match) * (factor or 1)

    def azimuths(self, blanks: bool = False) -> Array:
        """The column of bearings, in degrees."""
        azimuth = self.quantity("azimuth", blanks)
        self.refuse(np.abs(azimuth) > 360, "azimuth", "{cell} is not a bearing", "Give degrees from 0 to 360")
        return azimuth

    def heights(
        self, name: str, factor: float | None, blanks: bool = False, match: Match | None = None
    ) -> tuple[Array, float | None]:
        """A column whose unit may be given apart, or be unknown: its values, and SI per unit of them."""
        match = match or self.match(name)
        stated, first = self.factor(name, match), next(filter(None, self.text(name, 100, match)), "")
        if factor and stated and abs(factor / stated - 1) > 1e-3:
            self.note(Message("{file}: the unit given for heights was used, not the file's own.", file=self.name))
        if re.search("(?i)sea level$", first):  # as ExifTool writes it
            cells = self.cells[match.index]
            cells[:] = [
                _SEA_LEVEL.sub(lambda found: "-" * bool(found[2]) + found[1], cell_text(cell)) for cell in cells
            ]
            first = _SEA_LEVEL.sub(r"\1", first)
        if re.fullmatch(r"[-+]?[\d.,]+\s*(m|ft|cm)", first):
            return self.quantity(name, blanks, match), 1
        return self.numbers(name, blanks, match=match), factor or stated

    def coordinates(self, name: str, blanks: bool = False) -> Array:
        """A column of map coordinates, or of degrees in any notation."""
        return self.numbers(name, blanks, parse_degrees)

    def numbers(
        self,
        name: str,
        blanks: bool = False,
        other: Callable[[str], float | None] | None = None,
        match: Match | None = None,
    ) -> Array:
        """A column as written. `blanks` lets empty cells be NaN, and `other` reads what is no plain number."""
        match = match or self.match(name)
        cells = self._stored(match)
        mark = self.options.decimal or _proven_mark(cells) or _mark_by_size(cells) or self.decimal_mark()
        scale = self.scales.get(match.index, 1.0)
        if (plain := _plain_numbers(cells, mark)) is not None:
            return np.asarray(plain * scale)
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            text = cell_text(cell)
            if not isinstance(cell, str) and np.isfinite(cell):
                values[row] = cell
            elif blanks and is_blank(text):
                continue
            elif mark is None and _is_doubtful(text):
                cause = Message("the mark in {cell} could separate decimals or thousands", cell=text)
                self._fault(
                    row,
                    self.error(
                        row,
                        match,
                        cause,
                        Message(
                            "<<Say which with {--decimal:comma} or {--decimal:point}|Write the numbers without thousands marks>>"
                        ),
                    ),
                )
            elif (value := self._number(text, mark, other)) is not None:
                values[row] = value
            else:
                cause = Message("'{cell}' is not a number", cell=text[:40]) if text else Message("the cell is empty")
                self._fault(row, self.error(row, match, cause, "Correct the cell, or remove the row"))
        return np.asarray(values * scale)

    def _number(self, text: str, mark: str | None, other: Callable[[str], float | None] | None) -> float | None:
        value = parse_number(text, decimal_mark(text) or mark or ".")
        if value is None and other:
            value = other(unambiguous(text, mark) if mark and _is_doubtful(text) else text)
        if value is not None and mark and mark not in text and _is_doubtful(text):
            self.note(
                Message(
                    "{file}: '{mark}' was read as a thousands mark.", file=self.name, mark="," if mark == "." else "."
                )
            )
        return value

    def decimal_mark(self) -> str | None:
        """The decimal mark that is given, or that the columns prove. Between commas, a lone point is a decimal point."""
        if self.options.decimal:
            return self.options.decimal
        marks = {mark for cells in self.cells.values() if (mark := _proven_mark(cells))}
        if (
            not marks
            and self.delimiter == ","
            and not any("," in str(c) for cells in self.cells.values() for c in cells[:2000])
        ):
            return "."
        return marks.pop() if len(marks) == 1 else None


def column_letter(index: int) -> str:
    """A column's letter in a spreadsheet."""
    return (chr(64 + index // 26) if index >= 26 else "") + chr(65 + index % 26)


def _proven_mark(cells: list[Cell]) -> str | None:
    numbers = (cell for cell in cells[:5000] if isinstance(cell, str) and _NUMBER_AND_UNIT.fullmatch(cell))
    proofs = (mark for cell in numbers if (mark := decimal_mark(cell) or mark_in([cell])))
    marks = set(itertools.islice(proofs, 50))
    return marks.pop() if len(marks) == 1 else None


def _mark_by_size(cells: list[Cell]) -> str | None:
    """The decimal mark of a column such as 800, 950, 1.100, whose sizes show that its own mark groups thousands."""
    texts = [cell_text(cell) for cell in cells[:5000]]
    doubtful = [text for text in texts if is_ambiguous(text)]
    marks = {text[-4] for text in doubtful}
    whole = [int(text) for text in texts if re.fullmatch("[1-9][0-9]{0,2}", text)]
    if len(marks) != 1 or max(whole, default=0) < 100:
        return None
    (mark,) = marks
    as_decimals = max(abs(parse_number(text, mark) or 0) for text in doubtful)
    return {".": ",", ",": "."}[mark] if 20 * as_decimals < min(whole) else None


def _is_doubtful(text: str) -> bool:
    """Whether a cell, with or without a unit, has a number such as 1.200. In feet or gallons, a comma is no doubt."""
    found = _NUMBER_AND_UNIT.fullmatch(text)
    is_english = bool(found and "," in text and re.match("(?i)ft|feet|gpm|gal|'", found[2]))
    return bool(found and is_ambiguous(found[1]) and not is_english)


def _plain_numbers(cells: list[Cell], mark: str | None) -> Array | None:
    """The whole column at once, when every cell is an ordinary finite number."""
    if mark is None:
        return None
    try:
        if mark == ",":
            cells = [str(cell).replace(".", "?").replace(",", ".") for cell in cells]
        values = np.array(cells, dtype=float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() and not any("_" in str(cell) for cell in cells[:5000]) else None
