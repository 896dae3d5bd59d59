"""The terrain's vertical error, as a user gives it."""

from __future__ import annotations

from ...errors import InputError, located
from ...messages import Amount, Message
from ...number_reader import NumberReader

_POSSIBLE = (0, 30)  # m


def terrain_error(text: str | float | None) -> float | None:
    """In metres, from a length with its unit or a bare number of metres."""
    if text is None or text == "":
        return None
    with located(None, "--dem-error"):
        bare = NumberReader().number(str(text), _POSSIBLE)
        error = NumberReader().quantity(text, "length", _POSSIBLE, usual=(0.01, 30)) if bare is None else bare
        if not 0 <= error <= _POSSIBLE[1]:
            raise InputError(
                Message("{value} is out of range", value=text),
                Message("Give 0 to {most}", most=Amount(_POSSIBLE[1], "distance")),
            )
    return error
