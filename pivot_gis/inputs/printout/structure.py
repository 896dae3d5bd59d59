"""The towers and the pipe, as far as a printout gives them."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...messages import Amount, Message
from ...units import INCH, fold, in_decimal_feet
from ..lateral import NOMINAL_SIZES
from .facts import OVERHANG, Facts
from .figures import Bore, quantities
from .marks import HEADINGS, Mark
from .outlets import numbers_in
from .reader import Printout
from .titles import Source

_LONGEST_OVERHANG = 0.62  # of the usual span
_SLACK = 1.5  # m by which a tower's row may be printed out of turn
SPANS = (15.0, 80.0)  # m, as they are built
_WALL = 0.0028  # m; as in the usual 6⅝ in pipe


@dataclass(frozen=True)
class Structure:
    """In m. `towers` that are not `exact` lie halfway between the outlets about them.

    `pipes` has each one's length, if it is known, its bore, and any C of its own. `sources` are the rows that place
    the towers, if rows do.
    """

    towers: tuple[float, ...]
    exact: bool
    length: float | None
    pipes: list[tuple[float | None, float, float | None]]
    sources: list[Source]


def read_structure(printout: Printout, facts: Facts, distance: Array) -> Structure:
    """Printed places come first, then the spans' lengths, and last the outlets between which a span ends."""
    table = printout.table
    spans = [length for number, length in sorted(facts.spans.items()) if number != OVERHANG]
    rows: list[tuple[Mark, float | None]] = []
    for mark in (mark for mark in printout.marks if mark.kind == "tower"):
        rows.append((mark, _printed_place(mark, printout, distance, rows[-1][1] if rows else None)))
    candidates = [
        [place for _, place in rows if place is not None] if all(place for _, place in rows) else [],
        [place for _, place in sorted(facts.towers.items())] if _is_whole(facts.towers) else [],
        list(itertools.accumulate(spans))
        if _is_whole(facts.spans) and (spans[1:] or distance.max() < 2 * spans[0])
        else [],
    ]
    towers = max(candidates, key=len)
    by_rows = towers is candidates[0]
    rough = [place or _between(distance, mark.before) for mark, place in rows] or _span_ends(printout, distance)
    if not (exact := len(towers) >= len(rough) - 1 and bool(towers)):
        last = facts.figures.get("last_tower")
        towers = [*(place for place in rough if place < last - SPANS[0]), last] if last and rough else rough
    towers = sorted({round(tower, 4) for tower in towers if tower > 0})
    if towers and not exact:
        table.note(
            Message(
                "{file} gives no places for the towers; they were put between the outlets where each span ends.",
                file=table.name,
            )
        )
    pipes = facts.pipes
    if not pipes and _is_whole(facts.span_bores) and facts.span_bores.keys() == facts.spans.keys():
        pipes = [(facts.spans[number], bore, None) for number, bore in sorted(facts.span_bores.items())]
    length = facts.figures.get("length")
    if length is None and exact and OVERHANG in facts.spans:
        length = towers[-1] + facts.spans[OVERHANG]
    if length is None and pipes and all(one for one, _, _ in pipes):
        length = sum(one or 0 for one, _, _ in pipes)
    inner = [(one, _inner(bore, printout), c) for one, bore, c in pipes]
    return Structure(tuple(towers), exact, length, inner, [Source(mark.place, mark.text) for mark, _ in rows] * by_rows)


def _is_whole(by_number: dict[int, float] | dict[int, Bore]) -> bool:
    numbers = sorted(set(by_number) - {OVERHANG})
    return numbers == list(range(1, len(numbers) + 1)) and bool(numbers)


def _between(distance: Array, before: int) -> float:
    return float(distance[max(before - 1, 0) : before + 1].mean()) if before else 0.0


def _printed_place(mark: Mark, printout: Printout, distance: Array, previous: float | None) -> float | None:
    """The figure in a tower's row that lies between the outlets above and below it, or does so from the `previous` tower."""
    factor = printout.table.factor(printout.position) or 1
    lengths = quantities(in_decimal_feet(fold(mark.text)), "length")
    figures = [*lengths, *(value * factor for value in numbers_in(mark.text))]
    figures += [previous + length for length in lengths] if previous else []
    low = distance[mark.before - 1] if mark.before else 0
    high = distance[mark.before] if mark.before < len(distance) else low + 30
    return next((place for place in figures if max(low - _SLACK, 10) <= place <= high + _SLACK), None)


def _span_ends(printout: Printout, distance: Array) -> list[float]:
    """Where a column or a heading names the next span. A last stretch that is short, or named so, is the overhang."""
    table = printout.table
    starts = [mark.before for mark in printout.marks if mark.kind in HEADINGS]
    is_overhang = any(mark.kind == "overhang" for mark in printout.marks)
    if table.has("span"):
        named = [(row, text) for row, text in enumerate(table.text("span", match=table.matches["span"][0])) if text]
        starts = [next(run)[0] for _, run in itertools.groupby(named, lambda pair: pair[1])]
        is_overhang = bool(named) and not re.search(r"\d", named[-1][1])
    ends = [_between(distance, start) for start in sorted(set(starts)) if 0 < start < len(distance)]
    if not ends or (np.diff(ends) <= 0).any():
        return []
    is_short = distance.max() - ends[-1] < _LONGEST_OVERHANG * np.median(np.diff(ends, prepend=0))
    return ends if is_overhang or is_short else [*ends, float(distance.max())]


def _inner(bore: Bore, printout: Printout) -> float:
    usual = next((inner for nominal, inner in NOMINAL_SIZES.items() if abs(bore.size - nominal * INCH) < 4e-4), None)
    is_nominal = usual or abs(bore.size - 8.625 * INCH) < 4e-4
    if bore.side == "inner" or not (bore.side or is_nominal):
        return bore.size
    inner = usual or bore.size - 2 * _WALL
    printout.table.note(
        Message(
            "The pipe's {size} was taken as its outside, and its bore as {bore}.",
            size=Amount(bore.size, "diameter"),
            bore=Amount(inner, "diameter"),
        )
    )
    return inner
