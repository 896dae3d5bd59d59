"""Sentences for users that can still be shown in another language or system of units.

A template may name what the user sets, as `naming.py` describes. In `<<this|that>>`, the second text stands in for
the first where the user has no such option.
"""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Self

from .naming import Names, plain_name, python_names
from .systems import SHOWN, SYSTEMS


@dataclass(frozen=True)
class Amount:
    """An SI value inside a sentence. `up` rounds upward, for a figure that must be enough."""

    value: float
    kind: str
    decimals: int | None = None
    up: bool = False


def exact(value: float, kind: str, digits: int = 6) -> Amount:
    """An amount with the decimals that it needs, up to so many significant `digits`: a limit, or what the user gave."""
    return Amount(value, kind, -digits)


@dataclass(frozen=True)
class BySystem:
    """An example for each system of units, so that nobody is led to label feet as metres."""

    metric: str
    us: str


class Message(str):
    """English text in metric units that remembers its template and values.

    >>> message = Message("short by {deficit}", deficit=Amount(7.031, "head"))
    >>> str(message), render(message, "us")
    ('short by 7.0 m', 'short by 10.0 psi')
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        """Fill the template's {names}."""
        message = super().__new__(cls, _fill(template, values, "metric", str, ".", python_names))
        message.template, message.values = template, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(type(self), self.template, **self.values), ()


class Doubt(Message):
    """A reader's note that is a warning. It travels among the assumptions, and `sorted_notes` takes it out of them."""


def sorted_notes(assumptions: Iterable[str], warnings: Iterable[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The assumptions and the warnings, with every `Doubt` moved to the head of the warnings."""
    notes = tuple(assumptions)
    doubts = [note for note in notes if isinstance(note, Doubt)]
    return tuple(note for note in notes if not isinstance(note, Doubt)), (*doubts, *warnings)


def as_message(text: str) -> Message:
    """Fixed text as a message, so that it can be translated."""
    return text if isinstance(text, Message) else Message(str(text).replace("{", "{{").replace("}", "}}"))


def as_option(text: str) -> str:
    """Text such as "--step" as a message, so that each front end can name it. Other text stays as it is."""
    return Message(f"{{{text}}}") if re.fullmatch(r"--[\w/-]+", text) else text


def unit_name(kind: str, units: str, translate: Callable[[str], str]) -> str:
    """The label of a unit. A language may have its own for metres of head."""
    label = SHOWN[kind][SYSTEMS.index(units)].label
    own = translate("m of head")
    return own if (kind, label) == ("head", "m") and own != "m of head" else label


def render(
    value: object,
    units: str = "metric",
    translate: Callable[[str], str] = str,
    decimal: str = ".",
    names: Names = python_names,
) -> str:
    """A message, amount or number as text. Other text is the user's own and stays as it is."""
    if isinstance(value, Message):
        return _fill(translate(value.template), value.values, units, translate, decimal, names)
    if isinstance(value, Amount):
        unit = SHOWN[value.kind][SYSTEMS.index(units)]
        decimals = unit.decimals if value.decimals is None else value.decimals
        number = float(value.value) / unit.factor
        if value.up:
            number = math.ceil(number * 10**decimals - 1e-6) / 10**decimals
        label = unit_name(value.kind, units, translate)
        digits = (
            f"{float(f'{number:.{-decimals}g}'):.12g}"
            if decimals < 0
            else f"{round(number, decimals) + 0.0:.{decimals}f}"
        )
        digits = digits.replace(".", decimal)
        return digits + label if value.kind in ("angle", "money") else f"{digits} {label}"
    if isinstance(value, BySystem):
        return value.us if units == "us" else value.metric
    if isinstance(value, list | tuple):
        texts = (render(item, units, translate, decimal, names) for item in value)
        return ("; " if isinstance(value, list) else ", ").join(texts)
    if isinstance(value, float):
        return f"{value:.6g}".replace(".", decimal)
    return str(value)


@dataclass(frozen=True)
class _Option:
    name: str
    names: Names
    show: Callable[[object], str]

    def __format__(self, value: str) -> str:
        return self.show(self.names(self.name, value) or plain_name(self.name))


def _fill(
    template: str, values: dict[str, Any], units: str, translate: Callable[[str], str], decimal: str, names: Names
) -> str:
    show = functools.partial(render, units=units, translate=translate, decimal=decimal, names=names)
    fields: dict[str, object] = {name: show(value) for name, value in values.items()}
    if "{--" in template:
        options = re.compile(r"\{--([\w/-]+)").findall
        fields.update({f"--{name}": _Option(name, names, show) for name in options(template)})
        template = re.sub(
            r"<<(.*?)\|(.*?)>>", lambda both: both[1 if all(names(n, "") for n in options(both[1])) else 2], template
        )
    return template.format_map(fields)
