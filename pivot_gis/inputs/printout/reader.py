"""A printout's outlets as one plain table, and what stands between and around them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...errors import PathLike, located
from ...messages import Doubt
from ...storage.tables.cells import Table, cell_text
from ...storage.tables.columns import LOOSE, Match, TableOptions, match_columns
from ...storage.tables.headers import Needs
from ...storage.tables.other_columns import SAMPLED_ROWS, OtherColumns
from ...storage.tables.reader import fill_table
from ...storage.tables.rows import Row
from ...units import fold
from .marks import Mark, OtherRow, Sorter
from .order import in_order
from .sheet import find_sheet
from .vocabulary import COLUMNS, FLOWS, PAGE_LABEL, Meanings, block_starts, is_harmless


@dataclass(frozen=True)
class Printout:
    """The outlets' `table`, placed by the column `position`; the `marks` among them; and the rows of all `other` text."""

    table: Table
    position: str
    marks: list[Mark]
    other: list[OtherRow]


def read_printout(
    path: PathLike, needs: Needs, options: TableOptions | None = None, gun_is_outlet: bool = False
) -> Printout:
    """Read a table, a workbook, pasted text or a PDF. With `gun_is_outlet`, an end gun's row that can be one is."""
    options = TableOptions.given(options)
    with located(path):
        sheet = find_sheet(path, needs, options)
        starts = block_starts([Meanings(options).of(header) for header in sheet.headers])
        headers = sheet.headers[: starts[1]] if len(starts) > 1 else sheet.headers
        table = Table(path, COLUMNS, _matches(headers, options), options, sheet.layout.delimiter, sheet.layout.sheet)
        table.assumptions, table.places = list(sheet.notes), sheet.places
        sorter = Sorter(table, sheet, starts, gun_is_outlet)
        entries = sorter.entries()
        sample = [entry.cells for entry in entries if not entry.mark][:SAMPLED_ROWS]
        others = OtherColumns(table, headers, list(itertools.zip_longest(*sample, fillvalue="")))
        marks: list[Mark] = []

        def outlets() -> Iterator[Row]:
            for entry in in_order(entries, table) if len(starts) > 1 else entries:
                if entry.mark:
                    marks.append(replace(entry.mark, before=len(table.cells[sorter.place])))
                else:
                    yield entry.line, entry.cells

        needed = [sorter.place, *sorter.sizes[:1]]
        fill_table(table, outlets(), headers, needed, set(), False, sorter.passed)
        others.finish()
    table.assumptions += [*others.unread(needs, is_harmless).notes(table.name), *_lost_rows(table.name, sorter)]
    return Printout(table, sorter.position, marks, sorter.other)


def _lost_rows(file: str, sorter: Sorter) -> list[str]:
    """Warnings of rows that look like outlets and were not read, and of pages that the page numbers show to be missing."""
    doubts: list[str] = []
    if sorter.lost:
        doubts.append(
            Doubt(
                "{file}: rows that look like outlets were not read: {count}, from {place} on. Compare the chart with the printout.",
                file=file,
                count=len(sorter.lost),
                place=sorter.lost[0],
            )
        )
    text = fold("\n".join(" ".join(map(cell_text, cells)) for _, cells in sorter.sheet.rows))
    numbered = re.findall(rf"{PAGE_LABEL}(\d+) ?(?:of|de|/) ?(\d\d?)\b", text)
    total = max((int(total) for _, total in numbered), default=0)
    missing = tuple(sorted(set(range(1, total + 1)) - {int(page) for page, _ in numbered}))
    if missing and sorter.header_count < total:  # or else only a page's number was lost
        doubts.append(
            Doubt("{file}: by its own page numbers, these pages are missing: {pages}.", file=file, pages=missing)
        )
    return doubts


def _matches(headers: list[str], options: TableOptions) -> dict[str, list[Match]]:
    """A header that fits only by its words gives way to one that fits by name. Twin flows side by side share a unit."""
    matches = match_columns(headers, COLUMNS, options)
    flows = [matches[name][0] for name in FLOWS if name in matches]
    for name, found in list(matches.items()):
        matches[name] = [match for match in found if match.rank < LOOSE or name == "regulator"] or found
        if name in FLOWS and found[0].rank > LOOSE:
            unit = next((twin.unit for twin in flows if twin.unit and abs(twin.index - found[0].index) == 1), None)
            matches[name] = [replace(found[0], unit=unit)]
            if not unit and (any(twin.unit for twin in flows) or matches.keys() & {"nozzle", "nozzle_mm"}):
                del matches[name]
    if (
        "spacing" in matches
        and "distance" in matches
        and (matches["distance"][0].rank > LOOSE or "spacing" in options.columns)
    ):
        del matches["distance"]
    return matches
