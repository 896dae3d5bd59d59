"""Blocks that stand side by side, put into one column."""

from __future__ import annotations

import re

from ...messages import Message
from ...numerals import parse_lone_number
from ...storage.tables.cells import Table, cell_text
from .marks import HEADINGS, Entry


def in_order(entries: list[Entry], table: Table) -> list[Entry]:
    """By distance, by outlet, by span, or else as a page is read."""
    entries = sorted(entries, key=lambda entry: (entry.band, entry.block))
    outlets = [entry for entry in entries if not entry.mark]
    for name in filter(table.has, ("distance", "outlet")):
        index = table.matches[name][0].index
        keys = [parse_lone_number(cell_text(entry.cells[index])) for entry in outlets]
        known = [key for key in keys if key is not None]
        if name == "distance" or len(set(known)) > 0.7 * len(keys):
            return _sorted_by(entries, dict(zip(map(id, outlets), keys, strict=True)))
    spans = {
        id(entry): float(found[0])
        for entry in entries
        if entry.mark and entry.mark.kind == "span" and (found := re.search(r"\d+", entry.mark.text))
    }
    if table.has("span"):
        spans = {
            id(entry): parse_lone_number(cell_text(entry.cells[table.matches["span"][0].index])) or 1e9
            for entry in outlets
        }
    spans.update({id(entry): 1e9 for entry in entries if entry.mark and entry.mark.kind == "overhang"})
    if not spans:
        table.note(Message("{file}: blocks side by side were read down each one, from left to right.", file=table.name))
    return _sorted_by(entries, dict(spans))


def _sorted_by(entries: list[Entry], keys: dict[int, float | None]) -> list[Entry]:
    """An entry with no key stays behind the one above it; a heading with none, ahead of the one below it."""
    filled = [keys.get(id(entry)) for entry in entries]
    for index in reversed(range(len(entries) - 1)):
        if filled[index] is None and (mark := entries[index].mark) and mark.kind in HEADINGS:
            block = entries[index].block
            filled[index] = next(
                (
                    key
                    for key, entry in zip(filled[index:], entries[index:], strict=True)
                    if key is not None and entry.block == block
                ),
                None,
            )
    last: dict[int, float] = {}
    order, key = [], 0.0
    for own, entry in zip(filled, entries, strict=True):
        key = own if own is not None else last.get(entry.block, key) if entry.mark else key
        last[entry.block] = key
        order.append(key)
    return [entry for _, entry in sorted(zip(order, entries, strict=True), key=lambda pair: pair[0])]
