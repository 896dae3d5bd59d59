"""The frame of every job's JSON, and tables as text."""

from __future__ import annotations

from typing import Any

from .wording import Wording

FORMAT_VERSION = 1


def job_record(
    wording: Wording, figures: dict[str, Any], assumptions: tuple[str, ...], warnings: tuple[str, ...]
) -> dict[str, Any]:
    """The frame of every job's JSON."""
    return {
        "format_version": FORMAT_VERSION,
        "units": wording.units,
        **figures,
        "assumptions": [wording(note) for note in dict.fromkeys(assumptions)],
        "warnings": [wording(note) for note in dict.fromkeys(warnings)],
    }


def text_table(header: list[str], rows: list[list[str]]) -> str:
    """Columns padded to line up, for a terminal or a log."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in [header, *rows])
