"""The terrain's vertical error, as a user gives it."""

from __future__ import annotations

from ...errors import InputError, located
from ...messages import Amount, Message
from ...numerals import parse_lone_number
from ...units import parse_quantity


def terrain_error(text: str | float | None) -> float | None:
    """In metres, from a length with its unit or a bare number of metres."""
    if text is None or text == "":
        return None
    with located(None, "--dem-error"):
        bare = parse_lone_number(str(text))
        error = parse_quantity(text, "length") if bare is None else bare
        if not 0 <= error <= 30:
            raise InputError(
                Message("{value} is out of range", value=text), Message("Give 0 to {most}", most=Amount(30, "distance"))
            )
    return error
