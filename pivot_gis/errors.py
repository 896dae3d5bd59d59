"""The package's named exceptions."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

PathLike = str | os.PathLike[str]


class PivotGisError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(PivotGisError):
    """Something the user can put right. The message gives file, place, cause and remedy."""

    def __init__(self, cause: str, remedy: str, file: PathLike | None = None, place: str | None = None) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.place = place

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        return f"{where + ': ' if where else ''}{self.cause}. {self.remedy}."


class OutputError(InputError):
    """A result could not be written. Earlier results are left as they were."""


class ConvergenceError(InputError):
    """The solver found no balance of flows and pressures at the places named."""


class MissingLibraryError(PivotGisError):
    """A library that the job needs is not installed."""


class CancelledError(PivotGisError):
    """The user stopped the job."""


@contextmanager
def located(file: PathLike | None, place: str | None = None) -> Iterator[None]:
    """Add the file and place to an input error raised by code that does not know them."""
    try:
        yield
    except InputError as error:
        error.file = error.file or file
        error.place = error.place or place
        raise


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest known one, or else all of them.

    >>> suggest("diametre", ["length", "diameter"])
    "Write 'diameter' if that is what you meant"
    """
    choices = list(known)
    nearest = difflib.get_close_matches(word, choices, n=1)
    return f"Write '{nearest[0]}' if that is what you meant" if nearest else f"Use one of: {', '.join(choices)}"
