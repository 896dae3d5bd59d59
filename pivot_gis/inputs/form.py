"""The answers that a form takes as text: lists, arcs, spans and pipes."""

from __future__ import annotations

import itertools
import re
from typing import Any

from .. import limits
from ..errors import InputError, located
from ..messages import Amount, Message
from ..number_reader import NumberReader

_REPEAT = re.compile(r"\s*(\d{1,2})\s*[x×*]\s*(.*)", re.DOTALL)
_PIPE = re.compile(
    r"(?i)\s*(?P<length>\d[^x×]*?)\s*[x×]\s*(?P<diameter>\d.*?)[\s,]*(?:\bc\s*=?\s*(?P<hazen_williams_c>[\d.,]+))?\s*"
    r"(?:\be\s*=?\s*(?P<roughness>[\d.,]+\s*(?:mm|in)))?\s*(?:\bk\s*=?\s*(?P<fittings_k>[\d.,]+))?\s*"
)


def expand_list(text: str) -> list[str]:
    """A form's list of quantities, one for each entry.

    >>> expand_list("2 x 54,5 m; 48 m, 160 ft")
    ['54,5 m', '54,5 m', '48 m', '160 ft']
    """
    entries = []
    for entry in filter(str.strip, re.split(r";|\+|,(?!\d)|(?<!\d),", text)):
        repeat = _REPEAT.fullmatch(entry)
        entries += [repeat[2].strip()] * int(repeat[1]) if repeat else [entry.strip()]
    return entries


def arcs_from_text(text: str) -> list[list[str]]:
    """A form's arcs, as a machine file gives them.

    >>> arcs_from_text("300-120; 150° to 170,5°")
    [['300 deg', '120 deg'], ['150 deg', '170,5 deg']]
    """
    return [[f"{end} deg" for end in re.findall(r"\d+(?:[.,]\d+)?", arc)] for arc in text.split(";") if arc.strip()]


def read_length(text: object) -> float:
    """A length along the lateral, in metres. No span or lateral is shorter than 2 m, which settles 1.200 m."""
    return NumberReader().quantity(text, "length", (0, limits.LATERAL_LENGTH), usual=(2, limits.LATERAL_LENGTH))


def lateral_from_spans(spans: str, overhang: str) -> dict[str, Any]:
    """`towers` and `length` from the spans' own lengths, which is how a dealer lists them."""
    with located(None, "--spans"):
        towers = list(itertools.accumulate(read_length(span) for span in expand_list(spans)))
        if not towers:
            raise InputError("there are none", 'List their lengths, like "4 x 55 m; 3 x 48 m"')
        if towers[-1] > limits.LATERAL_LENGTH:
            cause = Message("they add up to {length}", length=Amount(towers[-1], "distance"))
            raise InputError(cause, "Check the number and its unit")
    with located(None, "--overhang"):
        length = towers[-1] + NumberReader().quantity(overhang or "0 m", "length", (0, 200))
        if length < towers[-1]:
            raise InputError(Message("{cell} is negative", cell=overhang), "Correct it")
    return {"towers": [f"{tower:.6f} m" for tower in towers], "length": f"{length:.6f} m"}


def pipes_from_text(text: str, option: str = "--pipes") -> list[dict[str, Any]]:
    """A form's pipes, as a machine file lists them. After the bore may come C or a roughness e, and the fittings' K.

    >>> pipes_from_text("247 m x 213,6 mm; 60 ft x 4 in C 150")
    [{'length': '247 m', 'diameter': '213,6 mm'}, {'length': '60 ft', 'diameter': '4 in', 'hazen_williams_c': '150'}]
    """
    pipes = []
    for entry in filter(str.strip, text.split(";")):
        if not (found := _PIPE.fullmatch(entry)):
            raise InputError(
                Message("'{cell}' is not a pipe", cell=entry.strip()),
                "Write its length and bore, like 247 m x 213.6 mm",
                place=option,
            )
        pipes.append({key: value for key, value in found.groupdict().items() if value})
    return pipes
