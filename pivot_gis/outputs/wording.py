"""Messages in the reader's language and units."""

from __future__ import annotations

import functools
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError, PivotGisError
from ..messages import Amount, Message, render, unit_name
from ..naming import Names, python_names
from ..units import shown_unit

LANGUAGES = ("en", "pt")


@functools.cache
def catalogue(language: str) -> dict[str, str]:
    """Each English template's translation. The plugin and the reports share it."""
    if language == "en":
        return {}
    entries: dict[str, str] = json.loads((Path(__file__).parent / f"{language}.json").read_text(encoding="utf-8"))
    return entries


@dataclass(frozen=True)
class Wording:
    """A language and a system of units. Portuguese has decimal commas, and gives heads in mca.

    `names` says what a remedy calls the things that the user sets.
    """

    language: str = "en"
    units: str = "metric"
    names: Names = field(default=python_names, compare=False, repr=False)

    def __post_init__(self) -> None:
        shown_unit("head", self.units)
        if self.language not in LANGUAGES:
            raise InputError(
                Message("'{language}' is not a language here", language=self.language),
                "Use 'en' or 'pt'",
                place="--lang",
            )

    def translate(self, template: str) -> str:
        """A template in this language, or in English if it has no translation."""
        return catalogue(self.language).get(template, template)

    def __call__(self, value: object) -> str:
        """A message, amount, number or error as text."""
        style = self.units, self.translate, "," if self.language == "pt" else ".", self.names
        return value.render(*style) if isinstance(value, PivotGisError) else render(value, *style)

    def say(self, template: str, /, **values: Any) -> str:
        """A sentence from its English template."""
        return self(Message(template, **values))

    def bare(self, value: float, kind: str, decimals: int | None = None) -> str:
        """An amount without its unit, for a column that has it in its header."""
        return self(Amount(value, kind, decimals)).partition(" ")[0]

    def span(self, values: Iterable[float], kind: str, decimals: int | None = None) -> str:
        """The least to the most of some amounts, or the one amount if they look alike."""
        low, high = (self(Amount(float(end(values)), kind, decimals)) for end in (min, max))
        return low if low == high else self.say("{low} to {high}", low=low.partition(" ")[0], high=high)

    def unit(self, kind: str) -> str:
        """The label of a unit."""
        return unit_name(kind, self.units, self.translate)

    def factor(self, kind: str) -> float:
        """SI per shown unit."""
        return shown_unit(kind, self.units).factor

    def decimals(self, text: str) -> str:
        """Formatted numbers with this language's decimal mark."""
        return text.replace(".", ",") if self.language == "pt" else text
