"""A printout's outlets as one plain table, and what stands between and around them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...errors import PathLike, located
from ...storage.tables.cells import Table
from ...storage.tables.columns import LOOSE, Match, TableOptions, match_columns
from ...storage.tables.headers import Needs
from ...storage.tables.reader import fill_table
from ...storage.tables.rows import Row
from .marks import Mark, Sorter
from .order import in_order
from .sheet import find_sheet
from .vocabulary import COLUMNS, FLOWS, Meanings, block_starts


@dataclass(frozen=True)
class Printout:
    """The outlets' `table`, placed by the column `position`; the `marks` among them; and the rows of all `other` text."""

    table: Table
    position: str
    marks: list[Mark]
    other: list[list[str]]


def read_printout(
    path: PathLike, needs: Needs, options: TableOptions | None = None, gun_is_outlet: bool = False
) -> Printout:
    """Read a table, a workbook, pasted text or a PDF. With `gun_is_outlet`, an end gun's row that can be one is."""
    options = options or TableOptions()
    with located(path):
        sheet = find_sheet(path, needs, options)
        starts = block_starts([Meanings(options).of(header) for header in sheet.headers])
        headers = sheet.headers[: starts[1]] if len(starts) > 1 else sheet.headers
        table = Table(path, COLUMNS, _matches(headers, options), options, sheet.layout.delimiter, sheet.layout.sheet)
        table.assumptions, table.places = list(sheet.notes), sheet.places
        sorter = Sorter(table, sheet, starts, gun_is_outlet)
        entries = sorter.entries()
        marks: list[Mark] = []

        def outlets() -> Iterator[Row]:
            for entry in in_order(entries, table) if len(starts) > 1 else entries:
                if entry.mark:
                    marks.append(replace(entry.mark, before=len(table.cells[sorter.place])))
                else:
                    yield entry.line, entry.cells

        needed = [sorter.place, *sorter.sizes[:1]]
        fill_table(table, outlets(), headers, needed, set(), False, sorter.passed)
    return Printout(table, sorter.position, marks, sorter.other)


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
