"""Where public ground came from. It travels inside one of the ground's notes, and so reaches every job's result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..messages import Amount, Message


@dataclass(frozen=True)
class Provenance:
    """A source's `name`, the `dates` on which it was read, its usual `error` in metres, and its prescribed `credit`.

    `limit` says what such data cannot do, and `unread` names the better sources whose servers failed.
    """

    name: str
    dates: frozenset[str]
    error: float
    limit: str
    credit: str
    unread: tuple[str, ...] = ()

    @property
    def read_on(self) -> str:
        """The day, or the first and the last."""
        dates = sorted(self.dates)
        return " – ".join(dict.fromkeys(dates[:1] + dates[-1:]))

    @property
    def note(self) -> Message:
        """The assumption that carries it."""
        return Message(
            "The ground is from {name}, read on {date}; its usual error is {error}. {limit}",
            name=self.name,
            date=self.read_on,
            error=Amount(self.error, "length"),
            limit=self.limit,
            provenance=self,
        )


def provenances(notes: Iterable[str]) -> list[Provenance]:
    """Those that some notes carry, each once."""
    found = (note.values.get("provenance") for note in notes if isinstance(note, Message))
    return [*dict.fromkeys(filter(None, found))]


def merged(several: Iterable[Provenance]) -> list[Provenance]:
    """One for each source, with all its dates."""
    by_name: dict[str, Provenance] = {}
    for one in several:
        by_name[one.name] = replace(one, dates=by_name.get(one.name, one).dates | one.dates)
    return [by_name[name] for name in sorted(by_name)]
