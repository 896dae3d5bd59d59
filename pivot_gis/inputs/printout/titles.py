"""The lines of a printout that are no outlets, each tidied for reading and set under its heading."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...numerals import mark_in, unambiguous
from ...units import fold, in_decimal_feet
from .labels import EARLIER, HEADING, LABEL, NEW, PREPOSITION
from .marks import Mark
from .reader import Printout

_VALUE_FIRST = re.compile(
    r"(?P<joint>^|[,;+/] |\b(?:with|plus|and|com|mais|e)(?: an?| um)? |(?<=  )|(?<=: ))"
    r"(?P<value>\d[\d.,]*(?: ?(?P<unit>psi|bar|kpa|mca|gpm|m3/h|l/s|ft/min|m/h|ft|m|'))?) (?:de )?"
    r"(?P<words>[a-z]+(?: [a-z]+){0,3}?)(?=$|  |[,;.](?: |$)| [/(]| (?:and|with|e|com|by|beyond)\b)"
)


class Source(NamedTuple):
    """A line of a printout: its `place` in the file, and its `text`."""

    place: str
    text: str


def is_grand_total(mark: Mark) -> bool:
    """Whether a row sums up the whole machine, and not one span."""
    return mark.kind == "total" and not re.search("sub|span|vao|lance|overhang|balanco", fold(mark.text))


def title_lines(printout: Printout) -> Iterator[tuple[Source, str, str]]:
    """Each line that is no outlet: as it stands, as it is to be read, and the heading that it stands under."""
    lines = list(_with_headers(printout))
    texts = [source.text for source, _ in lines]
    is_portuguese = re.search("vazao|pressao|comprimento|altura", fold(" ".join(texts)))
    mark = mark_in(texts) or ("," if is_portuguese else printout.table.decimal_mark() or ".")
    heading, is_used = "", False
    for index, (source, printed) in enumerate(lines):
        text = _tidied(printed, mark)
        cells = re.sub(r"^(\d+(\.\d+)*|[a-z]|[ivx]+) ?[-.)–] +", "", text).split("  ")  # without a heading's number
        names_version = re.search(f"{EARLIER}|{NEW}", text) and not LABEL.search(text)  # as "Original design (2011)"
        is_title = len(cells) == 1 and not re.search(":." if names_version else r"\d|:.", cells[0])
        if not re.search(r"\w", text):
            heading = "" if is_used else heading
        elif is_title:  # the first line is the dealer's name, which may well speak of pumps
            is_apart = index and len(cells[0].split()) < 7 and not re.search("pivo|chart|bocais", cells[0])
            heading, is_used = cells[0] if is_apart or HEADING.fullmatch(cells[0]) else "", False
            yield source, text, ""
        else:
            named = [cell for cell in cells if HEADING.fullmatch(cell)]
            yield source, text, heading
            heading, is_used = (f"{' '.join(named)} …", False) if named else (heading, True)


def _tidied(printed: str, mark: str) -> str:
    """A line in lower case, with its numbers beyond doubt, and with every label before its value."""
    text = re.sub(r"(?<=\d)\.(?=\d/\d)", " ", in_decimal_feet(fold(printed)))  # 6.5/8 is 6 5/8
    text = re.sub(r"(?<=\d) ?(percent|pct|por cento)\b", "%", text)
    parts = re.split(r"(\d[\d,]*,\d{3} ?(?:ft|feet|gpm|'))", text)  # feet and gallons have English marks anywhere
    text = "".join(unambiguous(part, "." if odd % 2 else mark) for odd, part in enumerate(parts))
    text = re.sub(r"(?<=\d),(?=\d+,\d+,)", ", ", text)
    text = re.sub(r"\b(\d\d?) (vaos|lances|spans) (?:de|of) (?=\d)", r"\2 \1 x ", text)
    return _VALUE_FIRST.sub(_label_first, text)


def _label_first(found: re.Match[str]) -> str:
    """A value that stands before its label, turned round and ended by a bar. After a label with no value yet, it is that label's."""
    label = LABEL.search(found["words"])
    earlier = re.split(r"  +|[,;] ", found.string[: found.start("value")].strip())[-1]
    is_awaited = not re.search(r"\d", earlier) and LABEL.search(earlier) and not found["joint"].strip(" ,;")
    if not label or is_awaited or re.match(rf"{PREPOSITION} ", found["words"]) or label.lastgroup == "pipe":
        return found[0]
    if bool(found["unit"]) == (label.lastgroup in ("spans", "towers", "outlets")):
        return found[0]
    return f"{found['joint']}, {found['words']}: {found['value']} | "


def _with_headers(printout: Printout) -> Iterator[tuple[Source, str]]:
    """Each line with its text, in which a small table's row is written out under its headers. A blank line is empty."""
    headers: list[str] = []
    last = 0
    for row in printout.other:
        cells = [part for cell in row.cells for part in cell.split("  ") if part]
        source = Source(row.place, "  ".join(cells))
        if row.line != last + 1:
            yield Source(row.place, ""), ""
        last = row.line
        if (
            headers
            and len(cells) == len(headers)
            and all(re.match(r"[-+−]?\d", cell) for cell in cells[len(cells) > 2 :])
        ):
            pairs = [*map(" ".join, zip(headers, cells, strict=True))]
            is_overhang = re.fullmatch(r"(?i)o\.?h\.?|over ?hang|bal\w*\.?", cells[0])
            text = "  ".join(["overhang", *pairs[1:]] if is_overhang else pairs)
            yield Source(row.place, text), text
            continue
        if cells:
            headers = cells if len(cells) > 1 and not any(re.search(r"^\d|:", cell) for cell in cells) else []
        yield source, source.text
    for mark in printout.marks:
        if mark.kind in ("span", "overhang", "gun"):
            yield Source(mark.place, ""), ""
            yield Source(mark.place, mark.text), mark.text
