"""The figures in a piece of a printout's text: quantities, counts, and pipes with their bores."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ...numerals import parse_lone_number
from ...units import unit_factor
from .outlets import numbers_in
from .vocabulary import is_unit

NUMBER = r"\d+(?:[ -]\d/\d{1,2}\b|(?:[.,]\d+)*)"
UNIT = r"m\.c\.a\.?|[a-z][a-z0-9]*(?:/[a-z]+2?)?|['\"%]"
_INNER = re.compile(r"\bi\.?d\b|\bd\.?i\b|inside|intern[oa]|inner|bore")
_OUTER = re.compile(r"\bo\.?d\b|outside|extern[oa]|outer")
_WIDEST_BORE = 0.6  # m
_WALLS = 1.07  # the most that a pipe's outside is of its bore


@dataclass(frozen=True)
class Bore:
    """A pipe's size as printed: its `side` is "inner", "outer", or empty where the printout does not say."""

    size: float
    side: str


def quantities(text: str, dimension: str) -> list[float]:
    """The figures of one dimension. One with no unit has the next one's, in a list, or else one named before it.

    >>> quantities("2 x 55 m; 48,5 + 20 m", "length"), quantities("(m/s) at 100%  3", "speed")
    ([55.0, 55.0, 48.5, 20.0], [3.0])
    """
    found: list[float] = []
    waiting: list[float] = []
    named = None
    for token in re.finditer(rf"(?:(\d{{1,2}}) ?[x×*@] ?)?(?<![a-z\d])({NUMBER})\s*({UNIT})?|({UNIT})", text):
        unit = token[3] or token[4]
        if token[3] and "  " in token[0] and not is_unit(unit):
            unit = None  # the next cell's first word
        factor = unit_factor(unit, dimension) if unit else None
        if token[4]:
            named = factor if factor and (unit != "in" or text[token.start() - 1 :].startswith("(")) else named
        elif (value := parse_lone_number(token[2])) is not None:
            waiting += [value] * int(token[1] or 1)
            if factor or (named and not unit):
                found += [one * (factor or named or 1) for one in waiting]
            waiting = waiting if not (unit or named) else []
    return found


def bores_in(text: str) -> list[Bore]:
    """Each pipe's bore. Sizes that differ by only a wall, as in "6 5/8 in (6.41 in ID)", are one pipe's."""
    sizes: list[float] = []
    for size in (size for size in quantities(text, "length") if 0.02 <= size <= _WIDEST_BORE):
        sizes.append(min(size, sizes.pop()) if sizes and 1 / _WALLS < size / sizes[-1] < _WALLS else size)
    side = "inner" if _INNER.search(text) else "outer" if _OUTER.search(text) else ""
    return [Bore(size, side) for size in sizes]


def walls_in(text: str) -> list[float]:
    """Each Hazen-Williams C."""
    found = re.findall(rf"(?:\bc\b|williams)\D{{0,10}}({NUMBER})", text)
    return [value for one in found for value in numbers_in(one) if 40 <= value <= 200]


def pipes_in(text: str) -> list[tuple[float | None, Bore, float | None]]:
    """Each pipe's length, bore and C. Several pipes take the lengths and C's in turn, if there is one for each."""
    bores, lengths, walls = bores_in(text), lengths_in(text), walls_in(text)
    lengths = [sum(lengths)] if lengths and len(bores) == 1 else lengths
    return [
        (
            lengths[index] if len(lengths) == len(bores) else None,
            bore,
            walls[index] if len(walls) == len(bores) else None,
        )
        for index, bore in enumerate(bores)
    ]


def count_in(text: str) -> list[float]:
    """The whole number that follows a label, unless it begins a range or a quantity.

    >>> [count_in(text) for text in (" (total): 189", "  7", " 40-138)", ", 10 psi", " 1 to 3")]
    [[189.0], [7.0], [], [], []]
    """
    found = re.match(r"(?:[^\d:,;]*[:=])?[\s.]*(\d+)\b(?![.,]\d| ?(?:[-–&]|to|a|and|e) ?\d| ?(?:psi|bar|kpa))", text)
    return [float(found[1])] if found else []


def lengths_in(text: str) -> list[float]:
    """The lengths that are too long to be a pipe's bore."""
    return [length for length in quantities(text, "length") if length > _WIDEST_BORE]
