"""Finding a table's header among its first rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...numerals import parse_lone_number
from ...units import EXAMPLE_UNITS, fold, unit_factor
from .cells import cell_text
from .columns import Column, TableOptions, match_columns
from .rows import Cell, Row

_OF_ERRORS = re.compile(r"desvio|sigma|σ|rms|precis|accura|erro|std|deviation")  # its E, N and Z are no position
Needs = Sequence[Sequence[str]]


def count_words(cells: Sequence[Cell]) -> int:
    """How many cells could be headers."""
    return sum(isinstance(cell, str) and cell.strip()[:1].isalpha() and len(cell) < 80 for cell in cells)


def is_regular(head: list[Row]) -> bool:
    """Whether some row of two or more headers is followed by two rows of numbers that are just as wide."""
    rows = [texts for _, cells in head if any(texts := [cell_text(cell) for cell in cells])]
    numbers = [sum(parse_lone_number(text) is not None for text in texts) for texts in rows]
    return any(
        count_words(rows[at]) > 1
        and not numbers[at]
        and all(numbers[below] and len(rows[below]) == len(rows[at]) for below in (at + 1, at + 2))
        for at in range(len(rows) - 2)
    )


def likeliest_header(heads: Sequence[list[Row]], columns: Sequence[Column]) -> list[Cell]:
    """The row to show where no header was found: one with no numbers and some known headers, and then the wordiest."""

    def likeness(cells: list[Cell]) -> tuple[bool, bool, int]:
        texts = [cell_text(cell) for cell in cells]
        is_worded = count_words(cells) > 1 and all(parse_lone_number(text) is None for text in texts)
        return is_worded, is_worded and bool(match_columns(texts, columns, TableOptions())), count_words(cells)

    return max((cells for head in heads for _, cells in head[:20]), key=likeness, default=[])


def find_header(
    head: list[Row], columns: Sequence[Column], needs: Needs, options: TableOptions
) -> tuple[int, list[str]] | None:
    """The position of the header's last row, and the headers. Subheadings and a row of units are joined on."""

    def texts(position: int) -> list[str]:
        return [cell_text(cell) for cell in head[position][1]] if position < len(head) else []

    for position, (_, cells) in enumerate(head):
        if not count_words(cells) and not any(str(cell).strip() in options.columns.values() for cell in cells):
            continue
        readings = [(position, texts(position))]
        if _is_merged_over(texts(position), texts(position + 1)):
            readings.insert(0, (position + 1, _joined(texts(position), texts(position + 1), columns, options)))
        for last, headers in readings:
            if _is_row_of_units(below := texts(last + 1)):
                units = [f" ({text.strip('()[] ')})" if _is_unit(text) else "" for text in below] + [""] * len(headers)
                last, headers = last + 1, [header + unit for header, unit in zip(headers, units, strict=False)]
            matches = match_columns(headers, columns, options)
            if any(all(name in matches for name in [*names, *options.columns]) for names in needs):
                return last, headers
    return None


def _is_unit(text: str) -> bool:
    return any(unit_factor(text.strip("()[] "), dimension) for dimension in EXAMPLE_UNITS)


def _is_row_of_units(texts: list[str]) -> bool:
    """Units, with dashes or words under the columns that have none."""
    marked = any(_is_unit(text) or text.strip("()[]") == "-" for text in texts)
    return marked and all(_is_unit(text) or not re.search(r"\d", text) for text in texts)


def _is_merged_over(upper: list[str], lower: list[str]) -> bool:
    """Whether two rows are one header. A merged cell keeps its text in its first place, and leaves gaps after it."""
    if sum(map(bool, upper)) < 2 or any(parse_lone_number(text) is not None for text in (*upper, *lower)):
        return False
    return any(text and not above for above, text in zip(upper + [""] * len(lower), lower, strict=False))


def _joined(upper: list[str], lower: list[str], columns: Sequence[Column], options: TableOptions) -> list[str]:
    """For each column, its subheading with its heading, or else alone. A heading alone serves last."""

    def fits(*headers: str) -> set[str]:
        named = {name: choice for name, choice in options.columns.items() if not re.fullmatch("[A-Z]{1,2}", choice)}
        return set(match_columns(headers, columns, TableOptions(named)))

    width, heading = max(len(upper), len(lower)), ""
    headings, headers = [], []
    for above, below in zip(upper + [""] * (width - len(upper)), lower + [""] * (width - len(lower)), strict=True):
        heading = above or (heading if below else "")
        unit = "".join(found for found in re.findall(r"[(\[][^)\]]*[)\]]", heading)[:1] if _is_unit(found))
        tried = [f"{heading} {below}".strip(), f"{below} {heading}", f"{below} {unit}".strip(), below]
        tried = tried[:1] if _OF_ERRORS.search(fold(heading)) else tried
        headings.append(heading)
        headers.append(next(filter(fits, tried), tried[0]))
    found = fits(*headers)
    return [
        heading if not fits(header) and fits(heading) - found else header
        for heading, header in zip(headings, headers, strict=True)
    ]
