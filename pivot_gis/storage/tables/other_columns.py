"""The columns that no reader asked for by name: those that qualify a wanted column, and those that are left unread."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...messages import BySystem, Doubt, Message
from ...units import EXAMPLE_UNITS, fold, not_a_unit, unit_factor
from .cells import Table, cell_text, is_blank
from .columns import Column, Match, header_words, squash
from .rows import Cell

SAMPLED_ROWS = 200  # from which a column's kind is judged
_MOST_NAMED = 6
_SHAPEFILE_NAME = 10  # letters, at most
_UNIT_WORDS = re.compile(r"units?$|^units?|unidades?|unid$|^unid|uom|^un$|^und$|^um$")
_CLERICAL_WORDS = (
    "id fid objectid code codigo cod name nome serial date data dt time hora timestamp year ano "
    "remark remarks note notes obs observacao observacoes comment comments description descricao"
)
_CLERICAL = frozenset(_CLERICAL_WORDS.split())


class Unread(NamedTuple):
    """The `headers` of unread columns, and the wanted columns that are `lacking` and that one of them resembles.

    A header is marked true if its column may hold what the job must otherwise assume, or cannot allow for.
    """

    headers: dict[str, bool]
    lacking: list[Column]

    def notes(self, file: str) -> list[str]:
        """At most one note, which is a warning if any header is marked."""
        names = [f"'{header}'" for header in sorted(self.headers, key=lambda header: not self.headers[header])]
        listed = (*names[:_MOST_NAMED], *["…"] * (len(names) > _MOST_NAMED))
        if not any(self.headers.values()):
            return [Message("{file}: other columns were not read: {names}.", file=file, names=listed)] * bool(names)
        examples = [BySystem(column.example, column.us_example) for column in self.lacking]
        remedy = Message(" To have one read, head it like {example}.", example=examples[0]) if examples else ""
        return [
            Doubt(
                "{file}: columns that may matter were not read: {names}.{remedy}",
                file=file,
                names=listed,
                remedy=remedy,
            )
        ]


class OtherColumns:
    """What a table holds beside its wanted columns, judged from the `sample` of each column's first cells.

    Make it before the rows are stored, so that the table keeps the qualifying columns too, and `finish` it afterwards.
    """

    def __init__(self, table: Table, headers: Sequence[str], sample: Sequence[Sequence[Cell]]) -> None:
        self.table, self.headers = table, headers
        self.texts = {
            index: filled
            for index, cells in enumerate(sample[: len(headers)])
            if index not in table.cells and (filled := [text for text in map(cell_text, cells) if not is_blank(text)])
        }
        self.units: list[tuple[str, Match, Match]] = []  # a wanted column's name, its header, and its column of units
        self._find_companions()
        self._find_units()

    def _take(self, index: int) -> Match:
        del self.texts[index]
        self.table.cells[index] = []
        return Match(index, self.headers[index], None)

    def _find_companions(self) -> None:
        """A companion's cells fit its pattern. Its header hints at it, or it is all alike beside the column it serves."""
        table = self.table
        for column in table.columns.values():
            if column.companion is None or table.has(column.name) or not table.has(column.companion.of):
                continue
            follows = 1 + max(
                found[0].index for name, found in table.matches.items() if name.startswith(column.companion.of)
            )
            for index, texts in self.texts.items():
                is_beside = column.companion.may_follow and index == follows and len(set(texts)) == 1
                if (is_beside or re.search(column.companion.header, squash(self.headers[index]))) and all(
                    re.fullmatch(column.companion.cells, fold(text)) for text in texts
                ):
                    table.matches[column.name] = [self._take(index)]
                    break

    def _find_units(self) -> None:
        """A column of units serves the column that it names; else the one on its left, and any others that lack a unit."""
        table = self.table
        measured = [
            (table.columns[name], match)
            for name, found in table.matches.items()
            for match in found
            if table.columns[name].dimension
        ]
        bare = []
        for index, texts in list(self.texts.items()):
            subject, is_headed = _UNIT_WORDS.subn("", squash(self.headers[index]))
            subject = re.sub("^(of|d[aeo])(?=...)|^(demedida|ofmeasure)$", "", subject)
            fitting = [
                (column, match)
                for column, match in measured
                if all(unit_factor(text, column.dimension or "") for text in set(texts))
            ]
            named = [one for one in measured if is_headed and subject and _is_called(subject, *one)]
            served = named or [(column, match) for column, match in fitting if match.index == index - 1]
            if is_headed and not subject and fitting:
                bare.append((self._take(index), served, fitting))
            elif served:
                own = self._take(index)
                self.units += [(column.name, match, own) for column, match in served]
        for own, served, _ in bare:
            self.units += [(column.name, match, own) for column, match in served]
        for own, _, fitting in bare:
            done = [match for _, match, _ in self.units]
            self.units += [(column.name, match, own) for column, match in fitting if not (match.unit or match in done)]

    def finish(self) -> None:
        """Give the columns the units that stand in other columns."""
        for name, match, own in self.units:
            if not (match.unit and name in self.table.options.columns):
                _give_units(self.table, name, match, own)

    def unread(self, needs: Sequence[Sequence[str]], is_known: Callable[[str], bool] = lambda header: False) -> Unread:
        """The columns that could have mattered, in a table that `needs` one of these sets. One that `is_known` is harmless."""
        table, unread, lacking = self.table, dict[str, bool](), list[Column]()
        needed = {name for names in needs for name in names}
        inputs = [column for column in table.columns.values() if column.is_input]
        for column in (column for column in table.columns.values() if column.unusable):
            for match in table.matches.get(column.name, []):
                if len(set(map(cell_text, table.cells[match.index])) - {""}) > 1:
                    unread[match.header] = True
        for index, texts in self.texts.items():
            header = self.headers[index].strip()
            if _CLERICAL & {*header_words(header)} or is_known(header) or not re.search(r"[^0.,]", "".join(texts)):
                continue
            like = [one for one in inputs if _has_own_unit(header, texts, one) or _is_named_like(header, texts, one)]
            read = [one for one in like if table.has(one.name)]
            # Beside a column of its own kind that was read, it may just have been worked out from that.
            absent = [
                one for one in like if one.name not in needed and one.dimension not in {r.dimension for r in read}
            ]
            lacking += [one for one in absent if not one.unusable]
            if like or any(_is_measured_like(header, texts, one) for one in inputs):
                unread[header] = bool(absent) or any(_is_rival(header, texts, one) for one in read)
        return Unread(unread, lacking)


def _names_of(column: Column) -> list[str]:
    return [squash(column.name), *column.aliases.split()]


def _is_called(subject: str, column: Column, match: Match) -> bool:
    """Whether the `alt` of a header such as `alt_units` stands for this column."""
    return subject in _names_of(column) or (len(subject) > 2 and squash(match.header).startswith(subject))


def _units_in(header: str) -> list[str]:
    """The last word and any in brackets, since a header's unit stands there. A lone letter counts only in brackets."""
    return [*re.findall(r"[(\[]([^)\]]+)", header), *(word for word in header_words(header)[-1:] if len(word) > 1)]


def _has_other_unit(header: str, column: Column) -> bool:
    """Whether a header is named like an angle and measured like a length, as `from_ft` is beside `from_deg`."""
    units = [*_units_in(header), *header_words(header)[-1:]]
    return column.dimension == "angle" and any(unit_factor(unit, "length") for unit in units)


def _is_measured_like(header: str, texts: Sequence[str], column: Column) -> bool:
    """Whether an unread column holds numbers in a unit that would suit this `column`, by its header or by its cells."""
    units = [*_units_in(header), *header_words(header)[1:][-1:], re.sub(r"^[-+−\d.,\s]+", "", texts[0])]
    return _has_numbers(texts) and any(column.dimension and unit_factor(unit, column.dimension) for unit in units)


def _has_numbers(texts: Sequence[str]) -> bool:
    return any(re.match(r"[-+−]?[.,]?\d", text) for text in texts)


def _has_own_unit(header: str, texts: Sequence[str], column: Column) -> bool:
    """Whether an unread column's unit tells of this `column`'s kind. Too many things are in metres or feet."""
    own = (unit for unit in _units_in(header) if column.dimension and unit_factor(unit, column.dimension))
    return _has_numbers(texts) and any(not unit_factor(unit, "length") for unit in own)


def _is_rival(header: str, texts: Sequence[str], column: Column) -> bool:
    """Whether an unread column may stand beside a column that was read, with another part of the data."""
    is_repeat = column.repeats and _is_named_like(header, texts, column) and _is_measured_like(header, texts, column)
    return is_repeat or _has_other_unit(header, column)


def _is_named_like(header: str, texts: Sequence[str], column: Column) -> bool:
    """Whether a header has one of the `column`'s names, even cut short or misspelt, and cells and a unit to suit."""
    has_unit = any(unit_factor(unit, dimension) for unit in _units_in(header) for dimension in EXAMPLE_UNITS)
    has_unit = has_unit and len(header) != _SHAPEFILE_NAME  # cut short, m3h is m3
    if column.dimension and not _has_numbers(texts):
        return False
    if has_unit and not (_is_measured_like(header, texts, column) or _has_other_unit(header, column)):
        return False
    words = [word for word in (*re.findall("[a-z]+", " ".join(header_words(header))), squash(header)) if len(word) > 1]
    names = [name for name in _names_of(column) if len(name) > 1]
    long_names = [name for name in names if len(name) > 5]
    return any(
        word in names
        or any(word.startswith(name) for name in long_names)
        or (len(word) > 5 and difflib.get_close_matches(word, long_names, 1, 0.85))
        for word in words
    )


def _give_units(table: Table, name: str, match: Match, own: Match) -> None:
    """The first row's unit becomes the column's, and rows in other units get a scale. A blank is the unit above it."""
    dimension, texts = table.columns[name].dimension or "", table.text(name, match=own)
    factors = {text: unit_factor(text, dimension) for text in set(texts) if not is_blank(text)}
    first = next((text for text in texts if factors.get(text)), None)
    stated = unit_factor(match.unit, dimension) if match.unit else None
    scale, factor = np.ones(len(texts)), stated or factors.get(first or "") or 1.0
    for row, text in enumerate(texts):
        if text in factors and not factors[text]:
            remedy = Message("Use one of: {choices}", choices=EXAMPLE_UNITS[dimension])
            raise table.error(row, own, not_a_unit(text[:40], dimension), remedy)
        scale[row] = (factors.get(text) or 0) / factor or scale[row - 1]
    if stated and (odd := np.flatnonzero(np.abs(scale - 1) > 1e-3)).size:
        cause = Message("the unit here is not that of the header '{header}'", header=match.header)
        raise table.error(int(odd[0]), own, cause, "Correct one of them")
    if not stated:
        table.matches[name] = [replace(one, unit=first) if one == match else one for one in table.matches[name]]
        table.scales[match.index] = scale
        note = Message(
            "{file}: the unit of column '{header}' was taken from column '{other}'.",
            file=table.name,
            header=match.header,
            other=own.header,
        )
        table.note(note)
