"""The frame of every job's JSON, and tables as text."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import Any

from ..messages import Message, sorted_notes
from ..model.provenance import provenances
from ..storage.records import Field, as_record
from .wording import Wording

FORMAT_VERSION = 1


def job_record(
    wording: Wording, figures: dict[str, Any], assumptions: tuple[str, ...], warnings: tuple[str, ...]
) -> dict[str, Any]:
    """The frame of every job's JSON. Public terrain is listed apart, with its credit."""
    assumptions, warnings = sorted_notes(assumptions, warnings)
    sources = [
        {
            "name": one.name,
            "read_on": one.read_on,
            **as_record([Field("error", one.error, "length")], wording.units),
            "credit": one.credit,
        }
        for one in provenances(assumptions)
    ]
    return {
        "format_version": FORMAT_VERSION,
        "units": wording.units,
        **figures,
        **({"terrain_sources": sources} if sources else {}),
        "assumptions": [wording(note) for note in dict.fromkeys(assumptions)],
        "warnings": [wording(note) for note in dict.fromkeys(warnings)],
    }


def what_if_record(changes: Iterable[str], wording: Wording) -> dict[str, list[str]]:
    """The changes that were tried, if any were."""
    return {"what_if": listed} if (listed := [*map(wording, changes)]) else {}


def title_of(name: str, changes: Iterable[str], wording: Wording = Wording()) -> str:
    """A subject's name, which says what was tried.

    >>> title_of("Invernada", ["inlet at 25 m", "C = 140"])
    'Invernada (inlet at 25 m; C = 140)'
    """
    return f"{name} ({listed})" if (listed := wording([*changes])) else name


def credit_lines(credits: Iterable[str]) -> list[Message]:
    """A line for each credit that public terrain asks for."""
    return [Message("Terrain credit: {credit}", credit=credit) for credit in dict.fromkeys(credits)]


def source_lines(notes: Iterable[str]) -> list[Message]:
    """What a picture or a sheet says of any public terrain among its notes: source, date, limit and credit."""
    sources = provenances(notes)
    return [*(one.note for one in sources), *credit_lines(one.credit for one in sources)]


def text_table(header: list[str], rows: list[list[str]]) -> str:
    """Columns padded to line up, for a terminal or a log."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in [header, *rows])


def as_html(lines: Sequence[str], notes: Sequence[str], record: dict[str, Any]) -> str:
    """A result for a notebook: its sentences, its notes, and its single figures folded away."""
    texts = "".join("<{0}>{1}</{0}>".format("pre" if "\n" in line else "p", html.escape(line)) for line in lines)
    items = "".join(f"<li>{html.escape(note)}</li>" for note in notes)
    rows = "".join(
        f"<tr><th>{name}</th><td>{html.escape(str(value))}</td></tr>"
        for name, value in record.items()
        if isinstance(value, str | int | float) and name != "format_version"
    )
    # The classes keep a notebook from reading dollar signs in users' text as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{texts}<ul>{items}</ul>'
        f"<details><summary>summary</summary><table>{rows}</table></details></div>"
    )
