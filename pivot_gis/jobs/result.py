"""What a job hands back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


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
