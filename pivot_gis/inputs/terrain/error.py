"""The terrain's vertical error, as a user gives it."""

from __future__ import annotations

from ...errors import InputError, located
from ...numerals import parse_lone_number
from ...units import parse_quantity


def terrain_error(text: str | None) -> float | None:
    """The value of --dem-error in metres: a length with its unit, or a bare number of metres."""
    if not text:
        return None
    with located(None, "--dem-error"):
        bare = parse_lone_number(text)
        error = parse_quantity(text, "length") if bare is None else bare
        if not 0 <= error <= 30:
            raise InputError(f"{text} is out of range", 'Give 0 to 30 m, like "0.5 m"')
    return error
