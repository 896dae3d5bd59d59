"""What a job hands back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ..outputs.wording import Wording

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Outcome:
    """Plain data: sentences for the user, the `record` that the job also writes as JSON, and colour `levels`."""

    lines: tuple[str, ...]
    record: dict[str, Any]
    levels: dict[str, list[float]] = field(default_factory=dict)

    @property
    def assumptions(self) -> list[str]:
        """What was guessed."""
        return list(self.record["assumptions"])

    @property
    def warnings(self) -> list[str]:
        """What makes the result doubtful."""
        return list(self.record["warnings"])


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
