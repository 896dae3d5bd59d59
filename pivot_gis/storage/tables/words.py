"""Text as words with their places on the line, from plain text or from a PDF."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from ... import limits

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
