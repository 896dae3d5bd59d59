"""How a job reports progress and learns that it should stop."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from .errors import CancelledError

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Progress:
    """Optional callbacks: `report` takes the fraction done, `cancelled` says whether to stop, and `warn` takes a
    sentence that should not wait for the job's end. `status` takes a `Message` on what is being downloaded."""

    report: Callable[[float], None] | None = None
    cancelled: Callable[[], bool] | None = None
    warn: Callable[[str], None] | None = None
    status: Callable[[str], None] | None = None

    def check(self) -> None:
        """Raise `CancelledError` if the user has asked to stop."""
        if self.cancelled and self.cancelled():
            raise CancelledError("Stopped at your request.")

    def __call__(self, fraction: float) -> None:
        """Report the fraction done, and stop if asked to."""
        self.check()
        if self.report:
            self.report(fraction)

    def tell(self, text: str) -> None:
        """Warn the user now, if anyone listens."""
        if self.warn:
            self.warn(text)

    def show(self, text: str) -> None:
        """Say what the job is waiting for, if anyone listens."""
        if self.status:
            self.status(text)

    def watch(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """The items, stopping between them if asked to."""
        for item in items:
            self.check()
            yield item

    def part(self, start: float, end: float) -> Progress:
        """Progress for a step that fills this stretch of the whole."""
        return replace(self, report=lambda fraction: self(start + (end - start) * fraction))


SILENT = Progress()
