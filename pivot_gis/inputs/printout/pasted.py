"""Text pasted from a PDF: one space between cells, and no trace of the empty ones."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...messages import Message
from ...numerals import parse_lone_number
from ...storage.tables.words import Line, is_wide
from ...units import fold
from .vocabulary import COLUMNS, PLUG, POSITIONS, TEXTS, block_starts, is_unit, mark_of

_LONGEST = 6  # words in one cell
_CLEAR = 0.25  # by which the best reading of a line must beat any other
_READ = frozenset(column.name for column in COLUMNS) - {*TEXTS, "outlet", "span"}
_EMPTY: dict[str | None, float] = {
    "distance": 2,
    None: 0.9,
    **dict.fromkeys((*TEXTS, "second_nozzle"), 0.3),
}  # the cost of a missing cell
Names = Sequence[str | None]


class _Token(NamedTuple):
    """A word by its `kind`: n number, f fraction, p plug, d dash, u unit, m a row's mark, j a joiner, w any other."""

    kind: str
    after_gap: bool
    strange: frozenset[str | None] = frozenset()  # the columns whose other numbers do not look like it


def _kind(text: str) -> str:
    folded = fold(text)
    if re.fullmatch(r"\d[/⁄]\d", folded):
        return "f"
    if parse_lone_number(folded.lstrip("#")) is not None:
        return "n"
    if PLUG.fullmatch(folded):
        return "p"
    if folded in ("+", "x", "#", "/", "&"):
        return "j"
    if not re.search(r"\w", folded) or folded in ("n/a", "none", "sem"):
        return "d"
    return "u" if is_unit(text) else "m" if mark_of(text) or folded == "end" else "w"


def _cell_cost(name: str | None, tokens: Sequence[_Token], is_plugged: bool) -> float:
    kinds = "".join(token.kind for token in tokens)
    cost = 3 * sum(token.after_gap for token in tokens[1:]) + 0.6 * sum(name in token.strange for token in tokens)
    if not kinds:
        if is_plugged and name not in (*POSITIONS, "outlet", "span"):
            return 0.1
        return _EMPTY.get(name, 1)
    if kinds == "d" or (kinds == "p" and name not in (*POSITIONS, "outlet", "span")):
        return cost + 0.05 * (kinds == "p" and name != "nozzle")
    if name is None or name in TEXTS:
        return (
            cost + (0.3 if name is None else 0.8) * kinds.count("n") ** 2 + 1.5 * kinds.count("m") + 0.05 * len(kinds)
        )
    if name in ("nozzle", "second_nozzle"):
        return cost + (
            0.1 * kinds.count("w") if re.fullmatch(r"w*j?nf?w*(jj?nf?w*)*", kinds) else 0.6 if kinds == "w" else 9
        )
    if name == "regulator":
        return cost + (0.1 * kinds.count("w") + 0.4 * ("n" not in kinds) if re.fullmatch(r"w*(nu?)?w*", kinds) else 9)
    if name in ("span", "outlet") and kinds in ("w", "m"):
        return cost + (1.5 if (name, kinds) == ("outlet", "m") else 0.5)
    return cost + (0 if kinds in ("n", "nu") else 2.5 if kinds == "w" else 9)


def _readings(tokens: tuple[_Token, ...], names: Names, starts: list[int]) -> list[tuple[float, tuple[int, ...]]]:
    """The few best ways to deal a line out: the cost, and the word at which each column's cell ends."""
    is_plugged = any(token.kind == "p" for token in tokens)
    ways: list[dict[int, list[tuple[float, tuple[int, ...]]]]] = [{} for _ in range(len(names) + 1)]
    ways[0][0] = [(0.0, ())]
    block_ends = dict(zip(starts, [*starts[1:], len(names)], strict=True))
    for column, name in enumerate(names):
        for start, found in ways[column].items():
            found = sorted(found)[:4]
            steps = [
                (column + 1, end, _cell_cost(name, tokens[start:end], is_plugged))
                for end in range(start, min(start + _LONGEST, len(tokens)) + 1)
            ]
            if column in block_ends:  # a block may be empty, or hold a mark in place of an outlet
                steps.append((block_ends[column], start, 0.5))
                if re.match("d*m", "".join(token.kind for token in tokens[start:])):
                    steps += [
                        (block_ends[column], end, 0.03 * (end - start)) for end in range(start + 1, len(tokens) + 1)
                    ]
            for reached, end, cost in steps:
                if cost < 9:
                    ways[reached].setdefault(end, []).extend(
                        (old + cost, (*ends, *[end] * (reached - column))) for old, ends in found
                    )
    return sorted(ways[-1].get(len(tokens), []))[:6]


def _tokens(line: Line, looks: dict[str | None, list[str]]) -> tuple[_Token, ...]:
    words, tokens = line.words[:80], []
    for index, word in enumerate(words):
        kind, after_gap = _kind(word.text), bool(index) and is_wide(words[index - 1], word)
        tokens.append(_Token(kind, after_gap, _strange(word.text, looks) if kind == "n" else frozenset()))
    return tuple(tokens)


def misfit(lines: Sequence[Line], names: Names) -> float:
    """How badly the fullest lines suit these columns."""
    fullest = sorted(lines, key=lambda line: -sum(token.kind == "n" for token in _tokens(line, {})))
    shapes = {_tokens(line, {}) for line in fullest[len(lines) // 10 :][:3]}
    costs = [min((cost for cost, _ in _readings(shape, names, block_starts(names))), default=20) for shape in shapes]
    return sum(costs) / max(len(costs), 1)


def cut_pasted(lines: Sequence[Line], names: Names) -> dict[int, list[str]]:
    """Each line's cells, by its number. Lines that leave no cell out show what each column's numbers look like."""
    starts = block_starts(names)
    readings = functools.cache(lambda tokens: _readings(tokens, names, starts))

    def read(line: Line, looks: dict[str | None, list[str]]) -> list[tuple[float, list[str]]]:
        words, tokens = line.words, _tokens(line, looks)
        return [
            (
                cost,
                [
                    " ".join(word.text for word in words[start:end])
                    for start, end in zip((0, *ends), ends, strict=False)
                ],
            )
            for cost, ends in readings(tokens)
        ]

    def rival(found: list[tuple[float, list[str]]]) -> bool:
        return any(
            cost < found[0][0] + _CLEAR and _essence(cells, names, starts) != _essence(found[0][1], names, starts)
            for cost, cells in found[1:]
        )

    first = {line.number: read(line, {}) for line in lines}
    cells = {number: found[0][1] for number, found in first.items() if found and not rival(found)}
    looks: dict[str | None, list[str]] = {}
    for row in cells.values():
        for name, cell in zip(names, row, strict=True):
            if name and parse_lone_number(cell) is not None:
                looks.setdefault(name, []).append(cell)
    for line in lines:
        if line.number not in cells and (found := read(line, looks)):
            if rival(found):
                raise InputError(
                    "a cell is missing, and nothing shows from which column",
                    "Put a dash in its place, or give the PDF itself",
                    place=line.place or Message("line {number}", number=line.number),
                )
            cells[line.number] = found[0][1]
    return cells


def _decimals(text: str) -> int:
    return len(re.sub(r"^.*[.,]|^\d*$", "", text))


def _strange(text: str, looks: dict[str | None, list[str]]) -> frozenset[str | None]:
    value = parse_lone_number(text.lstrip("#")) or 0

    def is_like(others: list[str]) -> bool:
        values = [parse_lone_number(other) or 0 for other in others]
        return _decimals(text) in set(map(_decimals, others)) and value <= 3 * max(values)

    return frozenset(name for name, others in looks.items() if not is_like(others))


def _essence(cells: list[str], names: Names, starts: list[int]) -> list[list[tuple[str | None, str]]]:
    """What a reading means. Where outlets have a distance or a number, it does not matter in which block they stand."""
    blocks: list[list[tuple[str | None, str]]] = [
        [
            (name, number)
            for name, cell in zip(names[start:end], cells[start:end], strict=True)
            if name in _READ and not mark_of(cells[start])
            for number in re.findall(r"(?<![^\s#])\d[\d.,]*", cell)
        ]
        for start, end in zip(starts, [*starts[1:], len(names)], strict=True)
    ]
    return sorted((block for block in blocks if block), key=str) if {"distance", "outlet"} & set(names) else blocks
