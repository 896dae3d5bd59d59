"""The package's named exceptions."""

from __future__ import annotations

import difflib
import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from types import UnionType
from typing import get_args

from .messages import Message, as_message, as_option, render
from .naming import Names, Scope, python_names

PathLike = str | os.PathLike[str]


class PivotGisError(Exception):
    """Base of every error that the package raises on purpose.

    It prints in the `wording` of the job that raised it, and any other `Wording` can be called on it.
    """

    wording: Callable[[object], str] | None = None
    scope: Scope | None = None

    def _unworded(self) -> Message:
        return as_message(self.args[0] if len(self.args) == 1 else super().__str__())

    def render(
        self,
        units: str = "metric",
        translate: Callable[[str], str] = str,
        decimal: str = ".",
        names: Names = python_names,
    ) -> str:
        """The text in one language and system of units, with one front end's names."""
        return render(self._unworded(), units, translate, decimal, partial(self.scope, names) if self.scope else names)

    def __str__(self) -> str:
        return self.wording(self) if self.wording else self.render()


class InputError(PivotGisError):
    """Something the user can put right. The message gives file, place, cause and remedy.

    Each text is a literal or a `Message`, never an f-string, so that it can be translated. A place may be an option.
    """

    def __init__(self, cause: str, remedy: str, file: PathLike | None = None, place: str | None = None) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.place = place

    def _unworded(self) -> Message:
        where = tuple(part for part in (self.file and str(self.file), self.place and _place(self.place)) if part)
        text = Message("{cause}. {remedy}.", cause=as_message(self.cause), remedy=as_message(self.remedy))
        return Message("{where}: {text}", where=where, text=text) if where else text


def _place(text: str) -> str:
    return as_option(text) if text.startswith("--") else as_message(text)


class OutputError(InputError):
    """A result could not be written. Earlier results are left as they were."""


class DownloadError(InputError):
    """A public server did not give what was asked for. Nothing of its answer was kept, so another try may succeed."""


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


@contextmanager
def scoped(scope: Scope) -> Iterator[None]:
    """Say which input the options in an error's remedy belong to."""
    try:
        yield
    except InputError as error:
        error.scope = error.scope or scope
        raise


def system_reason(error: Exception) -> str:
    """Why the operating system refused. Its commonest reasons can be translated."""
    reasons = {
        errno.EACCES: Message("permission denied"),
        errno.ENOSPC: Message("no space left on the disk"),
        errno.ENOTDIR: Message("a file stands where a folder should"),
        errno.EEXIST: Message("a file stands where a folder should"),
    }
    own = getattr(error, "strerror", None) or str(error)
    return own if isinstance(own, Message) else reasons.get(getattr(error, "errno", 0), own)


def require(value: object, kind: type | UnionType, argument: str) -> None:
    """Refuse a program's argument that is not of this kind, before it can fail somewhere deeper."""
    if not isinstance(value, kind):
        names = tuple(getattr(one, "__name__", one) for one in get_args(kind) or [kind])
        raise InputError(
            Message("an object of type {kind} cannot be read here", kind=type(value).__name__),
            Message("Give one of type {kinds}", kinds=names),
            place=Message("`{argument}`", argument=argument),
        )


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest known one, or else all of them.

    >>> suggest("diametre", ["length", "diameter"])
    "Write 'diameter' if that is what you meant"
    """
    choices = list(known)
    nearest = difflib.get_close_matches(word, choices, n=1)
    if nearest:
        return Message("Write '{word}' if that is what you meant", word=nearest[0])
    return Message("Use one of: {choices}", choices=", ".join(choices))
