"""Recognising a table's columns by their headers, in English and Portuguese."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...errors import InputError, require, suggest
from ...messages import Message
from ...naming import DECIMAL_MARKS as DECIMAL_MARKS
from ...units import EXAMPLE_UNITS, fold, unit_factor

LOOSE = 100  # the rank from which a header fits by its words alone
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_RELATIVE = re.compile(r"agl|aboveground|relativ[eao]")
_DATUM = re.compile(
    r"a?msl|ell?ips\w*|orth?o\w*|geoid\w*|(wgs|egm|navd|nad|sirgas)\d*|utm|gps|rtk|geometrica|local|84|88|2000|[xyzenh]"
)


@dataclass(frozen=True)
class Companion:
    """How to know a column that completes the column called `of`, as a hemisphere does a latitude.

    Its `header` and all its `cells` fit these patterns. If it `may_follow`, standing next to that column will do.
    """

    of: str
    header: str
    cells: str
    may_follow: bool = True


@dataclass(frozen=True)
class Column:
    """A column that a reader wants. `aliases` are other headers for it, best first.

    A column with a `dimension` takes its unit from the header, or else `default_unit`. With
    `only_with_unit`, a header that has no unit is some other column. A row that fills a column that
    `locates` it is a thing of its own, whatever its name.

    `words` lets a header be freely worded. It must have a word of each entry but the last, and no words but these
    and the last entry's. In an entry, `<unit>` stands for a unit.

    A header that only resembles a column that `is_input` is named in a note. A column that is `unusable` bears on the
    result in a way that the reader cannot allow for, and is a warning unless all its rows are alike. If a table often
    `repeats` a column, for other curves or lines, a look-alike that is left unread is a warning too.
    """

    name: str
    aliases: str = ""
    dimension: str | None = None
    default_unit: str | None = None
    only_with_unit: bool = False
    locates: bool = False
    words: tuple[str, ...] = ()
    companion: Companion | None = None
    is_input: bool = True
    unusable: bool = False
    repeats: bool = False

    @property
    def example(self) -> str:
        """A header that would be recognised."""
        if not self.dimension or self.only_with_unit:
            return self.name
        usual = {"depth": "mm", "rate": "mm/h"}.get(
            self.name, "m" if self.dimension == "head" else EXAMPLE_UNITS[self.dimension][0]
        )
        return f"{self.name}_{squash(self.default_unit or usual).replace('%', 'pct')}"

    @property
    def us_example(self) -> str:
        """The same in US units."""
        units = {"length": "in" if self.name == "depth" else "ft", "head": "psi", "flow": "gpm", "speed": "inh"}
        unit = None if self.only_with_unit else units.get(self.dimension or "")
        return f"{self.name}_{unit}" if unit else self.example


@dataclass(frozen=True)
class TableOptions:
    """What a table does not say about itself.

    `columns` maps a wanted column to its header or spreadsheet letter, optionally followed by
    a colon and its unit. `decimal` is "." or ",". `sheet` names a worksheet or a vector layer.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        require(self.columns, Mapping, "columns")
        for header in self.columns.values():
            require(header, str, "columns")

    @classmethod
    def given(cls, options: TableOptions | None) -> TableOptions:
        """A job's `options`, or with none the defaults."""
        require(options or cls(), cls, "options")
        return options or cls()

    @classmethod
    def parse(cls, pairs: Sequence[str], sheet: str | None = None, decimal: str | None = None) -> TableOptions:
        """From entries such as "elevation=Cota:ft"."""
        for pair in pairs:
            if "=" not in pair:
                raise InputError(
                    Message("'{given}' does not name a column", given=pair),
                    "Write the name that is wanted, then = and your header, like distance=Dist",
                    place="--column",
                )
        return cls(
            {name.strip().lower(): header.strip() for name, header in (p.split("=", 1) for p in pairs)}, sheet, decimal
        )


@dataclass(frozen=True)
class Match:
    """A header that fits a column. `unit` is as written, and may be unknown; a lower `rank` fits better."""

    index: int
    header: str
    unit: str | None
    rank: int = 0


def squash(text: str) -> str:
    """Only the letters, digits and percent signs, in lower case and without accents."""
    return re.sub(r"[^a-z0-9%]", "", fold(text))


def _without_datum(bracket: str) -> str:
    """What is left for a unit in brackets that may also name a datum or an axis, as in "NAVD88 ft" or "Z"."""
    return " ".join(word for word in re.split(r"[\s,;]+", bracket.strip()) if not _DATUM.fullmatch(squash(word)))


@functools.lru_cache(4096)  # a header is tried many times in finding a table
def _fit(column: Column, index: int, header: str) -> Match | None:
    written = next(filter(None, map(_without_datum, _BRACKETS.findall(header))), None)
    stem = squash(_BRACKETS.sub("", header))
    if written and _RELATIVE.fullmatch(squash(written)):  # no unit, but a part of the name
        stem, written = stem + "agl", None
    for rank, alias in enumerate([squash(column.name), *column.aliases.split()]):
        if not stem.startswith(alias):
            continue
        rest = stem[len(alias) :]
        units = [
            unit
            for unit in (rest, re.sub("^(in|em)", "", rest))
            if column.dimension and unit_factor(unit, column.dimension)
        ]
        if rest and not units:
            continue
        unit = units[0] if rest else written
        if column.only_with_unit and not (unit and column.dimension and unit_factor(unit, column.dimension)):
            continue
        return Match(index, header, unit if column.dimension else None, rank)
    return _fit_words(column, index, header) if column.words else None


def header_words(header: str) -> list[str]:
    """A header's words, with a unit such as m3/h as one.

    >>> header_words("Req'd Flow (m³/h)"), header_words("OutletNo. #")
    (['reqd', 'flow', 'm3/h'], ['outlet', 'no', 'no'])
    """
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header)).replace("m.c.a", "mca")
    return re.findall(r"(?:m3|l|kgf?|gal)/[a-z]+2?|[a-z0-9%]+", re.sub("#|n°", " no ", re.sub("['’]", "", text)))


def _fit_words(column: Column, index: int, header: str) -> Match | None:
    words = header_words(header)
    units = [word for word in words if column.dimension and unit_factor(word, column.dimension)]
    if len(set(units) - {"in"}) > 1:
        return None
    unit = next((one for one in units if one != "in"), units[0] if units else None)
    named = {"<unit>" if word in units else word for word in words}
    *keys, others = (set(entry.split()) for entry in column.words)
    if (
        not all(named & key for key in keys)
        or named - others.union(*keys, ["<unit>"])
        or (column.only_with_unit and not unit)
    ):
        return None
    return Match(index, header, unit, LOOSE + (unit is None))


def _named(choice: str, column: Column, headers: Sequence[str], letters: bool) -> list[Match]:
    name, _, unit = choice.rpartition(":")
    if not (name and column.dimension and unit_factor(unit, column.dimension)):
        name, unit = choice, ""
    found = [i for i, header in enumerate(headers) if header.strip() == name]
    found = found or [i for i, header in enumerate(headers) if squash(header) == squash(name) != ""]
    if not found and letters and re.fullmatch("[A-Z]{1,2}", name):
        found = [sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(name))) - 1]
    if not found or found[0] >= len(headers) or not headers[found[0]].strip():
        return []
    header = headers[found[0]]
    if not unit and column.dimension:
        words = re.split(r"[\s_]+", header.strip())
        endings = [*_BRACKETS.findall(header), *("".join(words[-count:]) for count in (2, 1) if len(words) > count)]
        unit = next((ending for ending in endings if unit_factor(ending, column.dimension)), "")
    return [Match(index, header, unit or None) for index in found]


def match_columns(
    headers: Sequence[str], columns: Sequence[Column], options: TableOptions, letters: bool = True
) -> dict[str, list[Match]]:
    """For each column that is there, the headers that fit it, best first. No header serves two."""
    for name in options.columns:
        if name not in (names := [column.name for column in columns]):
            raise InputError(
                Message("this table has no use for a column '{name}'", name=name),
                suggest(name, names),
                place="--column",
            )
    matches: dict[str, list[Match]] = {}
    taken: set[int] = set()
    for column in sorted(columns, key=lambda column: (column.name not in options.columns, not column.only_with_unit)):
        if column.name in options.columns:
            fits: Sequence[Match | None] = _named(options.columns[column.name], column, headers, letters)
        else:
            fits = [
                _fit(column, index, header) for index, header in enumerate(headers) if index not in taken and header
            ]
        if found := sorted((fit for fit in fits if fit), key=lambda fit: fit.rank):
            matches[column.name] = found
            taken.update(fit.index for fit in found)
    return matches
