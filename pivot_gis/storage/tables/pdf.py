"""The lines of a PDF's text, whichever way its pages are turned, without its stamps and watermarks."""

from __future__ import annotations

import io
import logging
import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ... import limits
from ...errors import InputError, MissingLibraryError, PathLike
from ...messages import Doubt, Message
from .words import Line, Word

_LETTER = 0.55  # the usual width of a letter, as a share of its height
_ASKEW = 3  # degrees by which text may lean and still be a line
Letter = dict[str, Any]  # as pdfplumber gives it


class _Page(NamedTuple):
    """A page's `rows` of words. It `is_unread` if a picture or a drawing may hold a part of the chart."""

    rows: list[list[Word]]
    is_scan: bool
    is_unread: bool


def pdf_lines(data: bytes, path: PathLike) -> tuple[list[Line], list[str]]:
    """The lines of a PDF that holds text, and a warning of any pages that could not be read.

    A page that is only a picture is refused, since its rows would be lost.
    """
    try:
        import pdfplumber
    except ImportError:
        raise MissingLibraryError(
            Message(
                "Reading {file} needs pdfplumber. Install pivot-gis[pdf], or copy the PDF's text into a .txt file and give that.",
                file=Path(path).name,
            )
        ) from None
    logging.getLogger("pdfminer").setLevel(logging.ERROR)
    try:
        with pdfplumber.open(io.BytesIO(data)) as pdf:
            if len(pdf.pages) > limits.PRINTOUT_PAGES:
                cause = Message("there are {count} pages", count=len(pdf.pages))
                raise InputError(cause, "Print the chart's own pages to a new PDF", path)
            pages = [_read_page(page) for page in pdf.pages]
    except InputError:
        raise
    except Exception:  # pdfminer has no one exception for a damaged file
        raise InputError(
            "this PDF is damaged, or a password locks it", "Open it, and print it to a new PDF", path
        ) from None
    scans = [number for number, page in enumerate(pages, 1) if page.is_scan]
    if scans or not any(page.rows for page in pages):
        raise InputError(
            "this is a scan: a picture of the page, with no text to read",
            "Ask the dealer for the PDF or spreadsheet that their program made, or type the chart into a spreadsheet",
            path,
            Message("page {number}", number=scans[0]) if 0 < len(scans) < len(pages) else None,
        )
    placed = [
        (words, Message("page {page}, line {number}", page=page_number, number=number))
        for page_number, rows in enumerate(_lined_up([page.rows for page in pages]), 1)
        for number, words in enumerate(rows, 1)
    ]
    doubts: list[str] = [
        Doubt(
            "{file}: page {number} holds a picture or a drawing, and little that can be read. Check that no outlets are on it.",
            file=Path(path).name,
            number=number,
        )
        for number, page in enumerate(pages, 1)
        if page.is_unread
    ]
    return [Line(number, *line) for number, line in enumerate(placed, 1)], doubts


def _lined_up(pages: list[list[list[Word]]]) -> Iterator[list[list[Word]]]:
    """Each page's rows, moved sideways so that its numbers stand under the last page's, whatever its own margin."""
    last: tuple[float, float] | None = None
    for rows in pages:
        firsts = [row[0] for row in rows if len(row) > 1 and row[0].text[0].isdigit()]
        shift = 0.0
        if firsts:
            left, right = statistics.median(one.left for one in firsts), statistics.median(one.right for one in firsts)
            if last and min(abs(last[0] - left), abs(last[1] - right)) > 2:
                shift = last[1] - right
            last = left + shift, right + shift
        yield [[Word(word.text, word.left + shift, word.right + shift) for word in row] for row in rows]


def _read_page(page: Any) -> _Page:
    """Text that runs another way than most of the page's, as a header does beside a turned table, comes first."""
    # Some printers make a letter bold by striking it twice.
    letters = {(letter["text"], round(letter["x0"]), round(letter["top"])): letter for letter in page.chars}
    by_turn = defaultdict[int, list[Letter]](list)
    for letter in letters.values():
        angle = math.degrees(math.atan2(letter["matrix"][1], letter["matrix"][0]))
        if letter["text"] != "|" and abs(angle - 90 * (turn := round(angle / 90))) <= _ASKEW:
            by_turn[turn % 4].append(_upright(letter, turn % 4))
    rows = [row for own in sorted(by_turn.values(), key=len) for row in _rows(_without_stamps(own))]
    words = [word.text for row in rows for word in row]
    pictured = sum(image["width"] * image["height"] for image in page.images) / (page.width * page.height)
    is_drawn = pictured > 0.15 or len(page.curves) > 200 or sum("(cid:" in word for word in words) > 20
    page.close()
    numbers = sum(word[0].isdigit() for word in words)
    return _Page(rows, len(words) < 20 and pictured > 0.3, is_drawn and numbers < 20)


def _upright(letter: Letter, turn: int) -> Letter:
    """A letter that is turned anticlockwise by so many right angles, as it stands when the page is turned back."""
    left, top, right, bottom = (letter[side] for side in ("x0", "top", "x1", "bottom"))
    for _ in range(turn):
        left, top, right, bottom = -bottom, left, -top, right
    return {**letter, "x0": left, "x1": right, "top": top, "doctop": top, "bottom": bottom, "upright": True}


def _style(letter: Letter) -> tuple[object, ...]:
    return letter["fontname"], round(letter["bottom"] - letter["top"]), str(letter.get("non_stroking_color"))


def _without_stamps(letters: list[Letter]) -> list[Letter]:
    """The letters, less any line in a style of its own that is printed over other text or is several lines tall."""
    inked = [letter for letter in letters if not letter["text"].isspace()]
    if not inked:
        return []
    usual = Counter(map(_style, inked)).most_common(1)[0][0]
    runs, plain = defaultdict[tuple[object, ...], list[Letter]](list), defaultdict[int, list[Letter]](list)
    for letter in inked:
        if _style(letter) == usual:
            plain[round((letter["top"] + letter["bottom"]) / 2)].append(letter)
        else:
            runs[*_style(letter), round(letter["top"])].append(letter)
    stamps = set()
    for key, run in runs.items():
        levels = [level for level in plain if run[0]["top"] < level < run[0]["bottom"]]
        under = [letter for level in levels for letter in plain[level]]
        covered = sum(any(own["x0"] < (one["x0"] + one["x1"]) / 2 < own["x1"] for one in under) for own in run)
        height = under[0]["bottom"] - under[0]["top"] if under else math.inf
        if covered > 0.1 * len(run) or (levels and run[0]["bottom"] - run[0]["top"] > 2.5 * height):
            stamps.add(key)
    return [letter for letter in letters if (*_style(letter), round(letter["top"])) not in stamps]


def _rows(letters: Sequence[Letter]) -> list[list[Word]]:
    from pdfplumber.utils.text import extract_words

    if not (found := extract_words(list(letters), x_tolerance=1.5)):
        return []
    height = statistics.median(word["bottom"] - word["top"] for word in found) or 1
    rows: list[list[Word]] = []
    level = -1e9
    for word in sorted(found, key=lambda word: word["top"] + word["bottom"]):
        if (middle := (word["top"] + word["bottom"]) / 2) - level > 0.4 * height:
            rows.append([])
            level = middle
        rows[-1].append(Word(word["text"], word["x0"] / (_LETTER * height), word["x1"] / (_LETTER * height)))
    return [sorted(row, key=lambda word: word.left) for row in rows]
