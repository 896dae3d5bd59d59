"""Sentences for users that can still be shown in another language or system of units."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .units import shown_unit


@dataclass(frozen=True)
class Amount:
    """An SI value inside a sentence. `up` rounds upward, for a figure that must be enough."""

    value: float
    kind: str
    decimals: int | None = None
    up: bool = False


class Message(str):
    """English text in metric units that remembers its template and values.

    >>> message = Message("short by {deficit}", deficit=Amount(7.031, "head"))
    >>> str(message), render(message, "us")
    ('short by 7.0 m', 'short by 10.0 psi')
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Message:
        """Fill the template's {names}."""
        message = super().__new__(cls, _fill(template, values, "metric", str, "."))
        message.template, message.values = template, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Message, self.template, **self.values), ()


def unit_name(kind: str, units: str, translate: Callable[[str], str]) -> str:
    """The label of a unit. A language may have its own for metres of head."""
    label = shown_unit(kind, units).label
    own = translate("m of head")
    return own if (kind, label) == ("head", "m") and own != "m of head" else label


def render(value: object, units: str = "metric", translate: Callable[[str], str] = str, decimal: str = ".") -> str:
    """A message, amount or number as text. Other text is the user's own and stays as it is."""
    if isinstance(value, Message):
        return _fill(translate(value.template), value.values, units, translate, decimal)
    if isinstance(value, Amount):
        unit = shown_unit(value.kind, units)
        decimals = unit.decimals if value.decimals is None else value.decimals
        number = float(value.value) / unit.factor
        if value.up:
            number = math.ceil(number * 10**decimals - 1e-6) / 10**decimals
        label = unit_name(value.kind, units, translate)
        digits = f"{round(number, decimals) + 0.0:.{decimals}f}".replace(".", decimal)
        return digits + label if value.kind in ("angle", "money") else f"{digits} {label}"
    if isinstance(value, list):
        return "; ".join(render(item, units, translate, decimal) for item in value)
    if isinstance(value, float):
        return f"{value:.6g}".replace(".", decimal)
    return str(value)


def _fill(template: str, values: dict[str, Any], units: str, translate: Callable[[str], str], decimal: str) -> str:
    return template.format(**{name: render(value, units, translate, decimal) for name, value in values.items()})
