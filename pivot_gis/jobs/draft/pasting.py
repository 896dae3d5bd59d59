"""Putting cells from a spreadsheet, or a dealer's whole printout, into a draft's chart."""

from __future__ import annotations

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...errors import InputError, PathLike
from ...inputs.assumed import CHART
from ...inputs.draft.edits import CHART_NOTES, LENGTH, PRESSURE, TOWERS, Draft, Rows, flattened
from ...inputs.printout.checks import check_listing
from ...inputs.printout.listing import read_given, read_listing
from ...messages import Message
from ...outputs import chart as printed
from ...outputs.aliases import column_title
from ...outputs.chart_facts import fact_lines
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
    stated = _stated(checked, draft, wording)
    unused = ("nozzle", "nozzle_mm", "colour") if checked.uses_flows else ("flow",)
    new = draft.given(stated).with_rows(chart_cells(printed.chart_rows(listing), wording.units, unused), whole=True)
    if listing.structure.length is None and TOWERS not in stated:
        new = replace(new, assumed=new.assumed | draft.assumed & {LENGTH})
    if not (own or checked.uses_flows or "nozzle" not in listing.columns):  # a maker's name does not say which series
        new = replace(new, assumed=new.assumed | {_CATALOG})
    changed = [
        key for key in stated if key in FIELDS and (stated[key] != draft.values.get(key) or key in draft.assumed)
    ]
    taken = [Message("Also taken from it: {keys}.", keys=[FIELDS[key].label for key in changed])] if changed else []
    facts = fact_lines(listing, unused=("latitude", "longitude", *["pressure"] * draft.has("pump.")))
    notes = [*checked.assumptions, *checked.warnings]
    return new.noted(CHART_NOTES, map(wording, notes)), [*printed.check_lines(checked), *facts, *taken, *notes]


def _stated(checked: printed.Checked, draft: Draft, wording: Wording) -> dict[str, Any]:
    """The printout's values, but for those that would take the place of a pump or of a catalogue that was given."""
    has_catalog = draft.has(_CATALOG) and _CATALOG not in draft.assumed
    kept = (*_NOT_TAKEN, *[PRESSURE] * draft.has("pump."), *[_CATALOG] * has_catalog)
    values, listing = flattened(printed.machine_values(checked, wording)), checked.listing
    stated = {
        k: value for k, value in values.items() if value and not (isinstance(value, ToFill) or k.startswith(kept))
    }
    if LENGTH in draft.assumed:  # a length from the map is rougher than any chart's
        farthest = max([listing.columns["distance"][-1], *listing.structure.towers])
        stated.setdefault(LENGTH, written(farthest, "length", wording.units))
    return stated
