"""What a remedy calls the things that users set: an argument in Python, an option, or a field's label.

A message writes such a thing as `{--z-unit}`, or with a value as `{--z-unit:ft}`, and a key of a machine file as
`{--lateral/diameter}`. Each front end has its own `Names`.
"""

from __future__ import annotations

from collections.abc import Callable

# From an option's name and a value, which may be empty, to its text; or None where the user has no such thing.
Names = Callable[[str, str], str | None]
# How the names change for errors about one input, such as the terrain's table beside a job's own.
Scope = Callable[[Names, str, str], str | None]
TABLE_OPTIONS = ("column", "sheet", "layer", "decimal")
DECIMAL_MARKS = {"comma": ",", "point": "."}
_ARGUMENTS = {"lang": "language", "timer": "timer_percent"}


def python_names(name: str, value: str) -> str | None:
    """Options as arguments.

    >>> python_names("dem-error", ""), python_names("terrain-decimal", "comma")
    ('`dem_error`', 'open_terrain(…, options=TableOptions(decimal=","))')
    """
    if "/" in name:
        return None
    word = name.removeprefix("terrain-")
    argument = _ARGUMENTS.get(word, word.replace("-", "_"))
    of_terrain = word != name or name in ("z-unit", "fill-voids")
    if word == "column" and value:
        text = 'options=TableOptions(columns={{"{}": "{}"}})'.format(*value.split("=", 1))
    elif word in TABLE_OPTIONS:
        key = {"column": "columns", "layer": "sheet"}.get(word, word)
        text = f'options=TableOptions({key}="{DECIMAL_MARKS[value]}")' if value else f"options=TableOptions({key}=…)"
    elif value:
        text = f'{argument}="{value}"'
    elif name in ("fill-voids", "overwrite"):
        text = f"{argument}=True"
    else:
        text = f"{argument}=…" if of_terrain else f"`{argument}`"
    return f"open_terrain(…, {text})" if of_terrain else text


def plain_name(name: str) -> str:
    """What is said of a key, or of an option that the front end lacks.

    >>> plain_name("lateral/diameter"), plain_name("dem-error")
    ('[lateral] diameter', 'dem error')
    """
    section, is_key, key = name.rpartition("/")
    if not is_key:
        return name.replace("-", " ")
    return f"[{section.replace('/', '.')}] {key}".strip() if section else key


def of_terrain(names: Names, name: str, value: str) -> str | None:
    """The scope of the terrain's table, whose options have a prefix."""
    return names(f"terrain-{name}" if name in TABLE_OPTIONS else name, value)


def without_options(names: Names, name: str, value: str) -> str | None:
    """The scope of a table that takes no options."""
    return None if name in TABLE_OPTIONS else names(name, value)
