"""Telling a table's remarks and totals from its data."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...numerals import parse_lone_number
from .cells import Table, cell_text
from .columns import squash
from .rows import Cell

_TOTAL = re.compile(r"(?:sub)?(?:(total|totais|totals|sum|soma)|mean|media|average)(?:geral)?")


def is_remark(table: Table, cells: Sequence[Cell], before: Sequence[Cell], needed: Sequence[int], key: str) -> bool:
    """Whether a row is a comment, a page's footer, or a total of the rows that `table` holds so far.

    `before` is the last row of data, `needed` the columns that such a row fills, and `key` this row's first number.
    """
    texts = [cell_text(cell) for cell in cells] + [""] * (max(needed) + 1 - len(cells))
    first, filled = next(index for index, text in enumerate(texts) if text), list(filter(None, texts))
    if re.match(r"#(?!\s*\d|[A-Z/0]+[!?])|//|[-=_`]{3,}\w*$", filled[0]) and not re.match(r"[-+]?\d", key):
        return True
    if label := _TOTAL.fullmatch(squash(filled[0])):
        # A whole row may just be named "Total" or "Média", if it has a place of its own or its neighbours have names.
        whole = first not in needed and all(texts[index] for index in needed)
        named = not before or any(re.search(r"[^\W\d]", cell_text(cell)) for cell in before[first : first + 1])
        return not (whole and (named or _locates(table, needed))) or _adds_up(table, texts, needed, bool(label[1]))
    if re.fullmatch(r"(page|pagina|pag)\d+((of|de)?\d+)?", squash("".join(filled))):
        return True
    if len(filled) > 1 or (list(needed) == [first] and _locates(table, needed)):
        return False
    return (
        not re.match(r"[-+−#]?[\d.,]", key)
        and len(re.findall(r"[^\W\d]", filled[0])) > 4
        and not filled[0][0].isdigit()
    )


def _locates(table: Table, needed: Sequence[int]) -> bool:
    return any(table.columns[name].locates and found[0].index in needed for name, found in table.matches.items())


def _adds_up(table: Table, texts: list[str], needed: Sequence[int], summing: bool) -> bool:
    """Whether one of the row's numbers is the sum of those above it, or all are their means."""
    agree = []
    for index in needed:
        value = parse_lone_number(texts[index])
        above = np.array([parse_lone_number(cell_text(cell)) for cell in table.cells[index]], dtype=float)
        above = above[np.isfinite(above)]
        if value is None or len(above) < 2:
            return False
        if summing:  # a printout's total may count the end gun too
            agree.append(abs(value - above.sum()) <= 0.2 * abs(above.sum()))
        else:
            agree.append(abs(value - above.mean()) <= 0.02 * np.ptp(above) + 1e-9)
    return any(agree) if summing else all(agree)
