"""Putting cells from a spreadsheet, or a dealer's whole printout, into a draft's chart."""

from __future__ import annotations

import re
import tempfile
from dataclasses import replace
from pathlib import Path

from ...errors import InputError, PathLike
from ...inputs.assumed import CHART
from ...inputs.draft.edits import LENGTH, PRESSURE, TOWERS, Rows, flattened
from ...inputs.printout.checks import check_listing
from ...inputs.printout.listing import read_given, read_listing
from ...messages import Message
from ...outputs import chart as printed
from ...outputs.aliases import column_title
from ...outputs.draft import FIELDS, chart_cells
from ...outputs.machine_file import written
from ...outputs.wording import Wording
from ...storage.settings import ToFill
from .completing import Edited

_CATALOG = "sprinklers.catalog"
_DATA = re.compile(r"(?i)[\d\s.,+x/;-]*|plug|none|tamp[aã]o")
_NOT_TAKEN = ("format_version", "name", "assumptions", "site.", CHART, "sprinklers.columns")


def is_block(text: str) -> bool:
    """Whether this is bare cells, with no header."""
    return all(_DATA.fullmatch(cell.strip()) for cell in re.split(r"[\t\n]", text))


def with_block(
    draft: Edited, rows: Rows, text: str, row: int, column: int, wording: Wording
) -> tuple[Edited, list[str]]:
    """Cells put into the chart's `rows` from this place on. Distances and sizes from the first row on replace them all."""
    header = rows[0]
    block = [line.split("\t") if "\t" in text else re.split(r"\s*;\s*|\s+", line.strip()) for line in text.splitlines()]
    while block and not "".join(block[-1]).strip():
        block.pop()
    width = max(map(len, block), default=0)
    if not 0 < width <= len(header) - column:
        cause = Message(
            "columns to paste: {count}; columns that there is room for: {room}", count=width, room=len(header) - column
        )
        raise InputError(cause, "Copy the cells again with their headers", place=Message("{--sprinklers/chart}"))
    is_new = row == column == 0 and width > 1
    rows = overwritten((header[:width],) if is_new else rows, block, row, column, wording)
    titles = tuple(column_title(name, wording) for name in header[column : column + width])
    return draft.with_rows(rows, is_new), [
        Message("Rows put under {columns}: {count}.", columns=titles, count=len(block))
    ]


def overwritten(rows: Rows, block: list[list[str]], row: int, column: int, wording: Wording) -> Rows:
    """A chart with these cells from a place on, and with no empty row."""
    header, *cells = map(list, rows)
    cells += [[""] * len(header) for _ in range(row + len(block) - len(cells))]
    for target, pasted in zip(cells[row:], block, strict=False):
        target[column : column + len(pasted)] = (_plain(cell.strip(), wording) for cell in pasted)
    return tuple(tuple(one) for one in (header, *cells) if any(one))


def _plain(cell: str, wording: Wording) -> str:
    """With a decimal point."""
    is_decimal = "," in cell and (wording.language == "pt" or re.fullmatch(r"\d*,(\d\d?|\d{4,})", cell))
    return cell.replace(".", "").replace(",", ".") if is_decimal else cell


def with_printout_text(draft: Edited, text: str, wording: Wording) -> tuple[Edited, list[str]]:
    """As `with_printout`, from the clipboard."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{wording.say('pasted')}.txt")
        path.write_text(text, encoding="utf-8", errors="replace")
        try:
            return with_printout(draft, path, wording)
        except InputError as error:
            error.file = path.name if error.file == path else error.file
            raise


def with_printout(draft: Edited, path: PathLike, wording: Wording) -> tuple[Edited, list[str]]:
    """The chart, and all that the printout says of the machine; and sentences on what was read, checked and changed."""
    own = None if _CATALOG in draft.assumed else draft.files().get(_CATALOG, draft.values.get(_CATALOG))
    listing = read_listing(path, None, read_given(own, None, None)[0], {})
    checked = printed.Checked(listing, check_listing(listing))
    stated = {
        key: value
        for key, value in flattened(printed.machine_values(checked, wording)).items()
        if value and not isinstance(value, ToFill) and not key.startswith(_NOT_TAKEN)
    }
    stated = {
        k: v for k, v in stated.items() if not ((k == PRESSURE and draft.has("pump.")) or (k == _CATALOG and own))
    }
    if LENGTH in draft.assumed and LENGTH not in stated:  # a length from the map is rougher than any chart's
        stated[LENGTH] = written(
            max([listing.columns["distance"][-1], *listing.structure.towers]), "length", wording.units
        )
    changed = [FIELDS[key].label for key in stated if key in FIELDS and stated[key] != draft.values.get(key)]
    unused = ("nozzle", "nozzle_mm", "colour") if checked.uses_flows else ("flow",)
    guessed = draft.assumed & {LENGTH} if listing.structure.length is None and TOWERS not in stated else set()
    draft = draft.given(stated).with_rows(chart_cells(printed.chart_rows(listing), wording.units, unused), whole=True)
    if not (draft.has(_CATALOG) or checked.uses_flows or "nozzle" not in listing.columns):
        draft = draft.without(_CATALOG)
    notes = [*checked.assumptions, *checked.warnings]
    lines = [
        *printed.check_lines(checked),
        *([Message("Also taken from it: {keys}.", keys=changed)] if changed else []),
    ]
    return replace(draft, assumed=draft.assumed | guessed), [*lines, *notes]
