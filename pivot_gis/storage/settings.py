"""TOML files that people type: forgiving of how they are saved, strict about what they say."""

from __future__ import annotations

import json
import math
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError, PathLike, located, scoped, suggest
from ..messages import Amount, Doubt, Message, as_message, as_option, exact
from ..naming import TABLE_OPTIONS, Names
from ..number_reader import ANY, NumberReader, Range
from ..numerals import mark_in, parse_degrees
from ..units import fold, parse_quantity, unit_factor
from .frames import as_source, is_frame
from .tables.columns import DECIMAL_MARKS, TableOptions
from .text import decode, read_bytes

FORMAT_VERSION = 1
TABLE_KEYS = ("sheet", "columns", "decimal")
_KINDS = {
    **dict.fromkeys(("m", "km"), "length"),
    **dict.fromkeys(("L", "m3"), "volume"),
    **{"mm": "diameter", "m3/h": "flow", "L/h": "emitter_flow", "m/h": "speed", "m/s": "velocity", "mm/h": "rate"},
}
_FILE_NAME = re.compile(r'"([^"\n]*\\[^"\n]*\.(?:csv|tsv|txt|xlsx|toml|gpkg|shp|geojson|kml))"', re.IGNORECASE)
_COMMA_NUMBER = re.compile(r"^(\s*\w+\s*=\s*)([-+]?[\d.]+,\d+)(?=\s*(#.*)?$)", re.MULTILINE)
_DEEP_KEY = re.compile(
    r"""(?:^|(?<=[{,]))[ \t\[]*+(?:(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){30}""",
    re.MULTILINE,
)
_CURLY_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"|[“„]([^“”"\n]*)[”“]')


def read_settings(path: PathLike | Mapping[str, Any], keys: tuple[str, ...], typed_in: str | None = None) -> Section:
    """The top level of a TOML file or of a mapping like it, which may hold only these keys.

    `typed_in` is the user's language, if a mapping holds the answers to a form.
    """
    if isinstance(path, Mapping):
        return settings_from(path, "unnamed", keys, typed_in=typed_in)
    if not isinstance(path, str | os.PathLike):
        cause = Message("an object of type {kind} cannot be read here", kind=type(path).__name__)
        raise InputError(cause, "Give a file's path, or a mapping with its keys")
    text, notes = decode(read_bytes(path, limits.SETTINGS_BYTES), path)
    text = _CURLY_STRING.sub(lambda match: match[0] if match[1] is None else f'"{match[1]}"', text)
    # A Windows path typed as it is would have its \t or \n read as control characters.
    text = _FILE_NAME.sub(lambda m: m[0].replace("\\", "\\\\") if "\\" in m[0].replace("\\\\", "") else m[0], text)
    text = _COMMA_NUMBER.sub(r'\1"\2"', text)
    if deep := _DEEP_KEY.search(text):  # the parser's memory grows with the square of a key's depth
        line = Message("line {number}", number=text.count("\n", 0, deep.start()) + 1)
        raise InputError("a key has too many dotted parts", "Check that this is the right file", path, line)
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        remedy = 'Write each entry as key = value, with text and quantities in quotes, like length = "400 m"'
        raise InputError(
            Message("this is not valid TOML ({reason})", reason=cause), remedy, path, _toml_place(place)
        ) from None
    return settings_from(values, path, keys, text or "\n", notes)


def _toml_place(text: str) -> str | None:
    found = re.match(r"line (\d+), column (\d+)", text)
    return Message("line {number}, column {column}", number=found[1], column=found[2]) if found else None


def settings_from(
    values: Mapping[str, Any],
    path: PathLike,
    keys: tuple[str, ...],
    text: str = "",
    notes: list[str] | None = None,
    typed_in: str | None = None,
) -> Section:
    """Settings from a file's `text` or, with none, from a form or a program. File names are relative to `path`.

    `typed_in` is the user's language, for values that were typed just now and not stored.
    """
    version = values.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            Message("this release cannot read format {version}", version=repr(version)),
            "Upgrade pivot_gis",
            path if text else None,
            "format_version",
        )
    numbers = NumberReader.typed_in(typed_in) if typed_in else NumberReader(mark_in(_figures(values)), is_stored=True)
    section = Section(values, Path(path), "", text, notes or [], [str(path)] if text else [], numbers=numbers)
    return section.allow(*keys, "format_version")


def _figures(value: Any, depth: int = 5) -> Iterator[str]:
    """The texts among these values that begin with a digit, as quantities do."""
    if isinstance(value, str) and value[:1].isdigit():
        yield value
    elif depth and isinstance(value, Mapping | list | tuple):
        for inner in value.values() if isinstance(value, Mapping) else value:
            yield from _figures(inner, depth - 1)


def _plain(value: Any) -> Any:
    """numpy's and pandas's lists and numbers as Python's. A frame stays as it is."""
    return value.tolist() if hasattr(value, "tolist") and not is_frame(value) else value


class Section:
    """One TOML table. Each getter checks a value, and its errors name the file, line and key.

    All tables of a file share its lists of `assumptions` made, `files` read, and `defaults` that stood in for keys.
    """

    def __init__(
        self,
        values: Mapping[str, Any],
        path: Path,
        name: str,
        text: str,
        assumptions: list[str],
        files: list[str],
        defaults: list[str] | None = None,
        numbers: NumberReader | None = None,
    ) -> None:
        self._numbers = numbers or NumberReader(is_stored=True)
        self.files, self.defaults = files, [] if defaults is None else defaults
        self.values = {key: _plain(value) for key, value in values.items() if value is not None}
        self.path, self.name, self._text, self.assumptions = path, name, text, assumptions

    @property
    def source(self) -> str | None:
        """The file that holds these settings, if one does."""
        return str(self.path) if self._text else None

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def place(self, key: str = "") -> str:
        """Where a key stands. Without a file, a form may have a field for it."""
        if not self._text and re.fullmatch(r"\w*", key) and (key or self.name):
            return as_option(f"--{self.name.replace('.', '/')}/{key}")
        label = " ".join(part for part in (f"[{self.name}]" if self.name else "", key) if part)
        table, own = self.name, key
        if "." in table and f"[{table}]" not in self._text:  # an inline table stands at its own key
            table, _, own = table.rpartition(".")
        header = re.search(rf"^\s*\[\[?{re.escape(table)}\]", self._text, re.MULTILINE)
        entry = re.compile(rf"^[ \t]*{re.escape(own)}\s*=", re.MULTILINE).search(
            self._text, header.end() if header else 0
        )
        if not (key in self.values and entry):
            return label
        return Message("line {number}, {key}", number=self._text.count("\n", 0, entry.start()) + 1, key=label)

    def error(self, key: str, cause: str, remedy: str) -> InputError:
        """An error placed at a key."""
        return InputError(cause, remedy, self.source and self.path, self.place(key) or None)

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Place at this key any input error that has no place of its own."""
        try:
            yield
        except InputError as error:
            if error.file is not None:
                raise
            with located(self.source and self.path, self.place(key)):
                raise

    def allow(self, *keys: str) -> Section:
        """Refuse any other key."""
        for key in self.values:
            if key not in keys:
                raise self.error(key, Message("'{key}' is not a known key", key=key), suggest(key, keys))
        return self

    def one_of(self, *keys: str) -> str:
        """The one key of these that is given."""
        given = [key for key in keys if key in self]
        if len(given) != 1:
            *first, last = (key if self._text else self.place(key) for key in given or keys)
            cause = (
                Message("{one} and {other} are both given", one=tuple(first), other=last)
                if given
                else Message("{one} or {other} is missing", one=tuple(first), other=last)
            )
            raise self.error(given[-1] if given else "", cause, "Give exactly one of them")
        return given[0]

    def get(self, key: str, default: Any = None) -> Any:
        """A raw value. Without a default it must be there."""
        if key not in self and default is None:
            if not self._text:
                raise self.error(key, "it is missing", "Give it")
            raise self.error(
                "", Message("'{key}' is missing", key=key), "Add it; the manual's page on this file lists every key"
            )
        return self.values.get(key, default)

    def _child(self, key: str, values: object, keys: tuple[str, ...]) -> Section:
        if not isinstance(values, Mapping):
            raise self.error(
                key,
                Message("'{key}' is not a table", key=key),
                Message("Write it as a table of {keys}, …", keys=", ".join(keys[:3])),
            )
        name, shared = f"{self.name}.{key}".lstrip("."), (self.assumptions, self.files, self.defaults, self._numbers)
        return Section(values, self.path, name, self._text, *shared).allow(*keys)

    def section(self, key: str, keys: tuple[str, ...], optional: bool = False) -> Section:
        """A table inside this one, which may hold only these keys."""
        return self._child(key, self.get(key, {} if optional else None), keys)

    def sections(self, key: str, keys: tuple[str, ...]) -> list[Section]:
        """A list of tables."""
        return [self._child(key, values, keys) for values in self.items(key)]

    def items(self, key: str) -> list[Any]:
        """A list, or one value as a list of one."""
        value = self.get(key)
        return list(value) if isinstance(value, list | tuple) else [value]

    def text(self, key: str, default: str | None = None) -> str:
        """Text, or a number as text."""
        value = self.get(key, default)
        if not isinstance(value, str | int | os.PathLike) or isinstance(value, bool):
            raise self.error(key, Message("{given} is not text", given=repr(value)), "Put it in quotes")
        return str(value).strip()

    def choice(self, key: str, choices: tuple[str, ...], default: str | None = None) -> str:
        """One of a few words, in any case."""
        word = fold(self.text(key, default))
        self._note_default(key, word)
        if word not in choices:
            raise self.error(key, Message("'{word}' is not known here", word=word), suggest(word, choices))
        return word

    def file(self, key: str) -> PathLike:
        """An existing file, named relative to this one; or a frame that a program gave in its place."""
        if not self._text and not isinstance(self.get(key), str | os.PathLike):
            return as_source(self.get(key), key)
        path = self.path.parent / self.text(key).replace("\\", "/")
        try:
            read_bytes(path, limits.TABLE_BYTES, 0)
        except InputError as error:
            remedy = as_message(error.remedy)
            if self._text:
                remedy = Message("{remedy}; it is relative to {file}", remedy=remedy, file=self.path.name)
            raise self.error(
                key, Message("{path}: {cause}", path=path, cause=as_message(error.cause)), remedy
            ) from None
        self.files.append(str(path))
        return path

    def table_options(self) -> TableOptions:
        """The `sheet`, `columns` and `decimal` keys that go with a table's file name."""
        columns = self.get("columns", {})
        if not isinstance(columns, Mapping):
            raise self.error(
                "columns", "this is not a table", Message('Write it like columns = {{ distance = "Dist:m" }}')
            )
        decimal = DECIMAL_MARKS[self.choice("decimal", tuple(DECIMAL_MARKS))] if "decimal" in self else None
        return TableOptions(
            {k: str(v) for k, v in columns.items()}, self.text("sheet") if "sheet" in self else None, decimal
        )

    def reading_table(self) -> AbstractContextManager[None]:
        """Word a table's remedies as keys of these settings, where the command line would have options."""
        return scoped(partial(_as_keys, self.name, self.source and self.path.name))

    @contextmanager
    def _reading_number(self, key: str) -> Iterator[NumberReader]:
        """The reader of these settings' numbers, whose errors and notes get this key's place."""
        reader = replace(self._numbers, notes=[])
        with self.at(key):
            yield reader
        where = (self.path.name, self.place(key)) if self._text else (self.place(key),)
        for note in reader.notes:
            placed = Doubt if isinstance(note, Doubt) else Message
            self.assumptions.append(
                placed("{where}: {text}", where=where, text=note) if self.name or self._text else note
            )

    def number(self, key: str, low: float, high: float, default: float | None = None, usual: Range = ANY) -> float:
        """A plain number in a range. The `usual` range settles a number such as 1.200."""
        value = self.get(key, default)
        if isinstance(value, str):
            with self._reading_number(key) as reader:
                value = reader.number(value.strip().removesuffix("%"), (low, high), usual)
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            raise self.error(
                key,
                Message(
                    "{given} is not a number from {low} to {high}",
                    given=repr(self.get(key, default)),
                    low=low,
                    high=high,
                ),
                "Correct it",
            )
        self._note_default(key, float(value))
        return float(value)

    def coordinate(self, key: str) -> float:
        """A map coordinate, or degrees in any notation."""
        value = self.get(key)
        if (
            isinstance(value, str)
            and re.search("[^-+−\\d.,\\s]", value)
            and (degrees := parse_degrees(value)) is not None
        ):
            return degrees
        return self.number(key, -1e8, 1e8, usual=(-180, 180))

    def convert(self, key: str, value: object, dimension: str, low: str, high: str, usual: Range = ANY) -> float:
        """One of a key's values in SI, within limits that are themselves given with units."""
        possible = parse_quantity(low, dimension), parse_quantity(high, dimension)
        with self._reading_number(key) as reader:
            result = reader.quantity(value, dimension, possible, usual)
        if not possible[0] <= result <= possible[1]:
            raise self.error(
                key,
                Message(
                    "{given} is not between {low} and {high}",
                    given=str(value),
                    low=_limit(low, dimension),
                    high=_limit(high, dimension),
                ),
                "Check the number and its unit",
            )
        return result

    def quantity(
        self, key: str, dimension: str, low: str, high: str, default: str | None = None, usual: Range = ANY
    ) -> float:
        """A number with its unit, in SI. The `usual` range, in SI, settles a number such as 1.200."""
        value = self.convert(key, self.get(key, default), dimension, low, high, usual)
        if default:
            self._note_default(key, _limit(default, dimension))
        return value

    def _note_default(self, key: str, value: object) -> None:
        if key not in self:
            self.defaults.append(Message("{key} = {value}", key=key, value=value))

    def defaults_note(self) -> list[str]:
        """The assumption that lists every default used so far, if any was."""
        keys = tuple(dict.fromkeys(self.defaults))
        return [Message("Defaults were used for: {keys}.", keys=keys)] if keys else []

    def quantities(self, key: str, dimension: str, low: str, high: str) -> tuple[float, ...]:
        """One quantity or a list of them, in SI."""
        return tuple(self.convert(key, value, dimension, low, high) for value in self.items(key))


def _limit(text: str, dimension: str) -> Amount | str:
    """A limit in the reader's units. Its own unit shows what kind of quantity it bounds."""
    kind = "head" if dimension == "head" else _KINDS.get(text.partition(" ")[2])
    return exact(parse_quantity(text, dimension), kind, 3) if kind else text


def _as_keys(section: str, file: str | None, names: Names, name: str, value: str) -> str | None:
    if name not in TABLE_OPTIONS:
        return names(name, value)
    key = {"column": "columns", "layer": "layer" if section in ("lateral", "corner") else "sheet"}.get(name, name)
    if not file and (field := names(f"{section}/{key}", value)):
        return field
    example = '{{ {} = "{}" }}'.format(*value.split("=", 1)) if "=" in value else f'"{value or "…"}"'
    entry = Message("{entry} under [{section}]", entry=f"{key} = {example}", section=section)
    return Message("{entry} in {file}", entry=entry, file=file) if file else entry


def has_file_ending(value: object) -> bool:
    """Whether a value that may be either is a file's name, and no quantity or keyword."""
    return bool(re.search(r"\.[A-Za-z]{3,4}$", str(value).strip()))


def quantity_text(value: float, unit: str, dimension: str) -> str:
    """An SI value as a settings file gives it."""
    return f"{round(value / (unit_factor(unit, dimension) or math.nan), 9):.8g} {unit}"


@dataclass(frozen=True)
class ToFill:
    """A key that the user has yet to give. It is written as a comment, with an `example`."""

    example: Any


def settings_text(values: Mapping[str, Any]) -> str:
    """Values as TOML: plain keys first, then one table for each mapping. None is left out."""

    def inline(value: Any) -> str:
        if isinstance(value, Mapping):
            return "{ " + ", ".join(entries(value)) + " }"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(map(inline, value)) + "]"
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

    def entries(table: Mapping[str, Any]) -> list[str]:
        return [
            f"# {key} = {inline(value.example)}" if isinstance(value, ToFill) else f"{key} = {inline(value)}"
            for key, value in table.items()
            if value is not None
        ]

    lines = entries({key: value for key, value in values.items() if not isinstance(value, Mapping)})
    for name, table in values.items():
        if isinstance(table, Mapping):
            lines += ["", f"[{name}]", *entries(table)]
    return "\n".join(lines) + "\n"
