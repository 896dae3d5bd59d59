"""The ways in which a run of words might be a row of headers."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence

from ...storage.tables.words import Line, Word, is_wide, joined
from ...units import fold
from .vocabulary import FLOWS, POSITIONS, Meanings, is_unit

_LONGEST = 6  # words in one header
_MOST_WORDS = 80
_CLOSING = ("no", "#", "size", "number", "pivot", "pivo", "ao", "do", "de", "from", "to")  # they seldom open a header
_NUMBERED = ("outlet", "nozzle", "span", "pipe_pressure")
Reading = tuple[float, list[str]]  # the lower the cost, the likelier the headers


def splits(words: Sequence[Word], meanings: Meanings) -> list[tuple[float, list[Word]]]:
    """For each number of headers the likeliest cut, best first. An unknown word is a header of its own."""
    words = words[:_MOST_WORDS]
    has_gaps = any(map(is_wide, words, words[1:]))

    def cost_of(start: int, end: int) -> float | None:
        own, texts = words[start:end], [word.text for word in words[start:end]]
        is_phrase = has_gaps and all(at in (0, len(words)) or is_wide(words[at - 1], words[at]) for at in (start, end))
        is_known = meanings.of(" ".join(texts)) and len(set(map(fold, texts))) == len(texts)
        if any(map(is_wide, own, own[1:])) or not (is_known or is_phrase or all(text[0] in "([" for text in texts[1:])):
            return None
        # A unit closes a header, so words after one more likely open the next.
        trailing = 1.5 * any(text[-1] in ")]" for text in texts[:-1]) + 0.2 * any(map(is_unit, texts[:-1]))
        opening = 3 * (texts[0][0] in "([") + 0.05 * (fold(texts[0]).strip(".") in _CLOSING)
        return (0.3 if is_known else 1.5) + trailing + opening + 0.5 * (has_gaps and not is_phrase)

    best: list[dict[int, tuple[float, list[Word]]]] = [{0: (0.0, [])}, *({} for _ in words)]
    for end in range(1, len(words) + 1):
        for start in range(max(end - _LONGEST, 0), end):
            if (cost := cost_of(start, end)) is not None:
                for count, (before, headers) in best[start].items():
                    way = (before + cost, [*headers, joined(words[start:end])])
                    best[end][count + 1] = min(best[end].get(count + 1, way), way)
    return sorted(best[-1].values())


def header_readings(heading: Sequence[Line], meanings: Meanings) -> list[Reading]:
    """Its lines may run across all the columns, or each header's own lines may follow one another. The first may be a title."""
    found: dict[tuple[str, ...], float] = {}
    for start in range(len(heading)):
        for cost, headers in _readings(heading[start:], meanings):
            names = [meanings.of(header) for header in headers]
            unitless = sum(
                name in (*POSITIONS, *FLOWS) and not any(map(is_unit, header.split()))
                for name, header in zip(names, headers, strict=True)
            )
            lost = sum(len(line.words) for line in heading[:start])
            found[tuple(headers)] = min(cost + unitless + 0.8 * lost, found.get(tuple(headers), 1e9))
    return sorted((cost, list(headers)) for headers, cost in found.items())


def _readings(lines: Sequence[Line], meanings: Meanings) -> Iterator[Reading]:
    texts = [word.text for line in lines for word in line.words]
    run_on = lines[0].words if len(lines) == 1 else [Word(text, at, at) for at, text in enumerate(texts)]
    yield from ((cost, [word.text for word in headers]) for cost, headers in splits(run_on, meanings))
    for (_, first), alone in itertools.product(splits(lines[0].words, meanings) if len(lines) > 1 else (), (0.5, -0.2)):
        cost, headers = 0.0, [word.text for word in first]
        for line in lines[1:]:
            more, headers = _dealt(headers, [word.text for word in line.words], meanings, alone)
            cost += more
        yield cost + sum(0.3 if meanings.of(header) else 1.5 for header in headers), headers


def _dealt(headers: list[str], words: list[str], meanings: Meanings, alone: float) -> Reading:
    """The words of a lower line, dealt out in order. A header of one line may stand `alone` on it, at that cost."""

    @functools.cache
    def best(column: int, start: int) -> Reading:
        ways: list[Reading] = [(0.0, [])] if (column, start) == (len(headers), len(words)) else []
        for above in [*headers[column : column + 1], ""]:
            for end in range(start + (not above), min(start + 3, len(words)) + 1):
                text = " ".join([above, *words[start:end]]).strip()
                name, units = meanings.of(text), sum(map(is_unit, text.split()))
                cost = 3.0 * (end > start and not name) + 3 * (units > 1) + (name in (*POSITIONS, *FLOWS) and not units)
                cost += 0.1 * (end - start) ** 2 + alone * (not above) + 3 * (not above and is_unit(text))
                cost += bool(above) and any(
                    meanings.of(word) in ("model", "outlet") and name not in _NUMBERED for word in words[start:end]
                )
                cost += bool(above) and end > start and meanings.of(words[start]) == "model"
                rest = best(column + bool(above), end)
                ways.append((cost + rest[0], [text, *rest[1]]))
        return min(ways)

    words = words[:_MOST_WORDS]
    return best(0, 0)
