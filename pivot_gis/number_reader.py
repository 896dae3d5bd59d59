"""The one reader for a number in a settings file, an option or a form's field.

Most numbers can mean only one thing. In `1.200` or `6,199` the mark may separate decimals or thousands, and the two
readings differ a thousandfold. This module settles which is meant, and says which it took.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Self

from .errors import InputError
from .messages import Doubt, Message
from .numerals import is_ambiguous, parse_lone_number
from .units import ambiguous_comma, has_english_marks, split_quantity

Range = tuple[float, float]
ANY: Range = (-math.inf, math.inf)


@dataclass(frozen=True)
class NumberReader:
    """Reads the numbers of one source, and collects in `notes` what the user should be told about them.

    `mark` is the decimal mark that the source is known to use, from its other numbers or from the user's language.
    A source that `is_stored` may have been read before, so its point stays a decimal point unless all evidence is
    against that.

    >>> reader = NumberReader()
    >>> reader.quantity("2,150 m", "length", (0, 10)), reader.number("45.000,00"), reader.notes
    (2.15, 45000.0, ["'2,150 m' was read as 2.15 m, not 2150."])
    """

    mark: str | None = None
    is_stored: bool = False
    notes: list[str] = field(default_factory=list)

    @classmethod
    def typed_in(cls, language: str) -> Self:
        """A reader for what the user types. English proves no mark, since it is also what those who chose none get."""
        return cls("," if language == "pt" else None)

    def quantity(self, text: object, dimension: str, possible: Range = ANY, usual: Range = ANY) -> float:
        """A number with its unit, in SI. The ranges are in SI too; they only choose between two readings."""
        digits, unit, factor = split_quantity(text, dimension)
        return (self.number(digits, possible, usual, f" {unit}", factor) or 0.0) * factor

    def number(
        self, digits: str, possible: Range = ANY, usual: Range = ANY, unit: str = "", factor: float = 1.0
    ) -> float | None:
        """The number as written, or None if the text is no number. Times `factor`, it is in the ranges' unit."""
        english = parse_lone_number(digits)
        if english is None or not is_ambiguous(digits):
            return english
        has_point = "." in digits
        decimal, thousands = (english, round(english * 1000)) if has_point else (english / 1000, english)
        readings = [one for one in (decimal, thousands) if possible[0] <= one * factor <= possible[1]] or [english]
        likely = [one for one in readings if usual[0] <= one * factor <= usual[1]] or readings
        by_mark = None if self.mark is None else decimal if self.mark in digits else thousands
        if len(readings) == 1:
            value, is_settled = readings[0], True
        elif not has_point and has_english_marks(factor):
            return thousands
        elif has_point and self.is_stored:
            value = thousands if likely == [by_mark] == [thousands] else decimal
            is_settled = likely == [decimal]
        elif len(likely) == 1 or by_mark:
            value, is_settled = likely[0] if len(likely) == 1 else by_mark or 0.0, True
        elif has_point:
            value, is_settled = decimal, False
        else:
            raise InputError(*ambiguous_comma(digits, unit))
        given, taken = digits + unit, Message("{number}{unit}", number=float(value), unit=unit)
        if not is_settled:
            self.notes.append(
                Doubt(
                    "'{given}' was read as {taken}, but its point could mark decimals or thousands. "
                    "Write {decimal} or {thousands}, whichever is meant.",
                    given=given,
                    taken=taken,
                    decimal=f"{digits}0{unit}",
                    thousands=f"{thousands}{unit}",
                )
            )
        elif value != english or len(likely) > 1 or (readings[1:] and by_mark not in (None, value)):
            other = float(decimal if value == thousands else thousands)
            self.notes.append(
                Message("'{given}' was read as {taken}, not {other}.", given=given, taken=taken, other=other)
            )
        return float(value)
