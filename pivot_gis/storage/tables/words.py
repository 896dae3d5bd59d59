"""Text as words with their places on the line, from plain text or from a PDF."""

from __future__ import annotations

import io
import itertools
import logging
import re
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ... import limits
from ...errors import InputError, MissingLibraryError, PathLike
from ...messages import Message

_LETTER = 0.55  # the usual width of a letter, as a share of its height
_WIDE = 1.4  # letters: a gap of more than one space


class Word(NamedTuple):
    """Its ends are in letters from the left."""

    text: str
    left: float
    right: float


class Line(NamedTuple):
    """`number` counts through the whole file. Only a PDF's lines have a `place`."""

    number: int
    words: list[Word]
    place: str | None = None


def is_wide(before: Word, after: Word) -> bool:
    """Whether more than one space parts two words."""
    return after.left - before.right > _WIDE


def joined(words: Sequence[Word]) -> Word:
    """Several words as one."""
    return Word(" ".join(word.text for word in words), min(w.left for w in words), max(w.right for w in words))


def phrases(words: Sequence[Word]) -> list[list[Word]]:
    """The runs of words between wide gaps."""
    starts = [index for index, word in enumerate(words) if not index or is_wide(words[index - 1], word)]
    return [list(words[start:end]) for start, end in itertools.pairwise([*starts, len(words)])]


def text_lines(text: str) -> list[Line]:
    """The lines that hold something, as far as a printout could run. A bar between cells counts as space."""
    lines = enumerate(text.split("\n", limits.PRINTOUT_LINES)[: limits.PRINTOUT_LINES], 1)
    found = [
        Line(
            number,
            [
                Word(word[0], *word.span())
                for word in re.finditer(r"[^\s|│]+", line[:2000].replace("\f", "").expandtabs())
            ],
        )
        for number, line in lines
    ]
    return [line for line in found if line.words]


def pdf_lines(data: bytes, path: PathLike) -> list[Line]:
    """The lines of a PDF that holds text. A page that is only a picture is refused, since its rows would be lost."""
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
            "this PDF is damaged, or locked with a password", "Open it, and print it to a new PDF", path
        ) from None
    scans = [number for number, (_, is_scan) in enumerate(pages, 1) if is_scan]
    if scans or not any(rows for rows, _ in pages):
        raise InputError(
            "this is a scan: a picture of the page, with no text to read",
            "Ask the dealer for the PDF or spreadsheet that their program made, or type the chart into a spreadsheet",
            path,
            Message("page {number}", number=scans[0]) if 0 < len(scans) < len(pages) else None,
        )
    placed = [
        (words, Message("page {page}, line {number}", page=page, number=number))
        for page, (rows, _) in enumerate(pages, 1)
        for number, words in enumerate(rows, 1)
    ]
    return [Line(number, *line) for number, line in enumerate(placed, 1)]


def _read_page(page: Any) -> tuple[list[list[Word]], bool]:
    """Its rows of words, and whether it is a scan."""
    from pdfplumber.utils.text import extract_words

    # Some printers make a letter bold by striking it twice.
    letters = {(letter["text"], round(letter["x0"]), round(letter["top"])): letter for letter in page.chars}
    upright = [letter for letter in letters.values() if letter["upright"] and letter["text"] != "|"]
    found = extract_words(upright, x_tolerance=1.5)
    pictured = sum(image["width"] * image["height"] for image in page.images)
    is_scan = len(found) < 20 and pictured > 0.3 * page.width * page.height
    page.close()
    if not found:
        return [], is_scan
    height = statistics.median(word["bottom"] - word["top"] for word in found) or 1
    rows: list[list[Word]] = []
    level = -1e9
    for word in sorted(found, key=lambda word: word["top"] + word["bottom"]):
        if (middle := (word["top"] + word["bottom"]) / 2) - level > 0.4 * height:
            rows.append([])
            level = middle
        rows[-1].append(Word(word["text"], word["x0"] / (_LETTER * height), word["x1"] / (_LETTER * height)))
    return [sorted(row, key=lambda word: word.left) for row in rows], is_scan
