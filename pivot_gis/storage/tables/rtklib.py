"""RTKLIB's solution files (.pos), whose header is a comment and does not line up with the rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ...errors import InputError

_HEADER = re.compile(r"^%\s+(?:GPST|UTC|JST)[\s,]+(latitude\(d(?:eg|'\")\)|x-ecef|e-baseline)", re.MULTILINE)
_BARE_ROW = re.compile(r"\d{4}/\d\d/\d\d \d\d:\d\d:[\d.]+( +-?\d{1,3}\.\d{7,}){2} +-?\d+\.\d+ +[0-7] +\d+\b")


def is_solution(head: str) -> bool:
    """Whether text begins like a solution file. One that holds no latitudes is refused."""
    header = _HEADER.search(head)
    if header and not header[1].startswith("latitude"):
        raise InputError(
            "this RTKLIB solution holds ECEF or baseline coordinates",
            "Write it again with Lat/Lon/Height as the solution format",
        )
    return bool(header or _BARE_ROW.match(head))


def solution_rows(head: str, lines: Iterable[str]) -> Iterator[tuple[int, list[str | float]]]:
    """A header, then each epoch's position, height and quality."""
    width = 3 if "latitude(d'" in head else 1  # cells to an angle
    yield 0, ["latitude", "longitude", "height (m)", "Q"]
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.lstrip().startswith("%"):
            cells = re.split(r"[\s,;]+", line.strip())[2:]  # after the date and time, or the week and second
            angles = [" ".join(cells[start : start + width]) for start in (0, width)]
            yield number, [*angles, *cells[2 * width : 2 * width + 2]]
