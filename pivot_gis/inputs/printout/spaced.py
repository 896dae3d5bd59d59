"""Cutting a printout's text into cells, where only spaces part them.

Text that keeps its layout is cut at the gutters that run down between its columns. Text from which pasting has taken
the layout is cut by what each column can hold.
"""

from __future__ import annotations

import bisect
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from ...storage.tables.rows import Row
from ...storage.tables.words import Line, Word, is_wide, joined, phrases
from ...units import fold
from .pasted import cut_pasted, misfit
from .pasted_headers import header_readings, splits
from .vocabulary import PAGE, PLUG, POSITIONS, Meanings, is_heading, is_number, is_other_table, is_unit, mark_of

_NEAR = 6.0  # letters between a header and its column, at most
_HEADER_LINES = 4
_READINGS = 12  # of a header, that are tried on the rows
Cut = tuple[list[str], dict[int, list[str]]]  # headers, and the cells of each line that holds some, by its number


def spaced_rows(lines: Sequence[Line], meanings: Meanings, is_chart: Callable[[list[str]], bool]) -> list[Row]:
    """The lines as rows, with each header as one row. A line that is not of the table keeps its phrases in one cell."""
    sections = list(_sections([line for line in lines if re.search(r"[^\W_]", "".join(_texts(line)))], meanings))
    titles = set(map(_whole, sections[0][1]))
    tables = [_own_lines(body, titles) if heading else [] for heading, body in sections]
    has_layout = _has_layout([line for table in tables for line in table if _is_plain(line)], sections[-1][0])
    cuts = [
        _cut_at_gutters(heading, table, meanings) if has_layout else None
        for (heading, _), table in zip(sections, tables, strict=True)
    ]
    # Pages with one header are cut together, since the last may be too short to show what its columns hold.
    uncut: dict[tuple[str, ...], list[int]] = {}
    for index, (heading, _) in enumerate(sections):
        if heading and not ((cut := cuts[index]) and is_chart(cut[0])):
            uncut.setdefault(tuple(text for line in heading for text in _texts(line)), []).append(index)
    for pages in uncut.values():
        cut = _cut_pasted(sections[pages[0]][0], [line for page in pages for line in tables[page]], meanings, is_chart)
        cuts = [cut if index in pages else own for index, own in enumerate(cuts)]
    first = next((cut[0] for cut in cuts if cut), [])
    rows: list[Row] = []
    for (heading, body), cut in zip(sections, cuts, strict=True):
        headers, cells = cut or ([], {})
        order = _order(headers, first, meanings)
        rows += [(heading[-1].number, list(first))] if cut else [(line.number, [_whole(line)]) for line in heading]
        for line in body:
            own = cells.get(line.number)
            rows.append(
                (line.number, [_whole(line)] if own is None else ["" if at is None else own[at] for at in order])
            )
    return rows


def _has_layout(plain: list[Line], heading: list[Line]) -> bool:
    """Whether gaps line the cells up. Gaps that are all of one width only part them."""
    pairs = (pair for line in (*plain, *heading) for pair in itertools.pairwise(line.words))
    widths = {round(_gap(*pair), 1) for pair in pairs if is_wide(*pair)}
    return len(widths) > 1 and 2 * sum(len(phrases(line.words)) > 1 for line in plain) > len(plain)


def _whole(line: Line) -> str:
    return "  ".join(joined(phrase).text for phrase in phrases(line.words))


def _texts(line: Line) -> list[str]:
    return [word.text for word in line.words]


def _order(headers: list[str], first: list[str], meanings: Meanings) -> list[int | None]:
    """Where each of the first page's columns is on this page."""

    def keys(texts: list[str]) -> list[tuple[str, int]]:
        names = [meanings.of(text) or text for text in texts]
        return [(name, names[:index].count(name)) for index, name in enumerate(names)]

    places = {key: index for index, key in enumerate(keys(headers))}
    return [places.get(key) for key in keys(first)]


def _sections(lines: Sequence[Line], meanings: Meanings) -> Iterator[tuple[list[Line], list[Line]]]:
    """Each header that names a position, with the lines up to the next. What comes before the first has none."""
    heading: list[Line] = []
    body: list[Line] = []
    for is_header, group in itertools.groupby(lines, lambda line: is_heading(_texts(line))):
        run = list(group)
        words = [word.text for line in run for word in line.words] if is_header else []
        names = (" ".join(words[start : start + count]) for start in range(len(words)) for count in (1, 2, 3))
        if any(meanings.of(name) in POSITIONS for name in names) and len(words) > 1:
            yield heading, body
            heading, body = run, []
        else:
            body += run
    yield heading, body


def _holds_cells(line: Line) -> bool:
    """Whether a line has the numbers of at least one outlet."""
    texts = _texts(line)
    if texts[0][0].isalpha() and not mark_of(texts[0]) and any(text.endswith(":") for text in texts):
        return False  # facts, as in a summary under the chart
    count = sum(is_number(text) or PLUG.fullmatch(fold(text)) is not None for text in texts)
    return count >= max(2, len(texts) / 4) and not PAGE.search(fold(" ".join(texts)))


def _is_plain(line: Line) -> bool:
    """Whether it has nothing but outlets."""
    return _holds_cells(line) and not any(mark_of(text) or text.endswith(":") for text in _texts(line))


def _cut_pasted(
    heading: list[Line], body: list[Line], meanings: Meanings, is_chart: Callable[[list[str]], bool]
) -> Cut | None:
    """Of the ways to read the header, the rows show which has the right columns."""
    readings = [reading for reading in header_readings(heading, meanings) if is_chart(reading[1])][:_READINGS]
    plain = list(filter(_is_plain, body))
    if not (readings and plain):
        return None
    _, headers = min(readings, key=lambda one: one[0] + 2 * misfit(plain, list(map(meanings.of, one[1]))))
    marked = [line for line in body if any(map(mark_of, _texts(line)[: None if _texts(line)[0][0].isdigit() else 2]))]
    return headers, cut_pasted([*plain, *marked], list(map(meanings.of, headers)))


def _cut_at_gutters(heading: list[Line], body: list[Line], meanings: Meanings) -> Cut | None:
    if not (plain := list(filter(_is_plain, body))):
        return None
    columns = _columns(plain)
    headed = _headers(heading[-_HEADER_LINES:], columns, meanings)
    if headed is None:
        return None
    headers, columns = headed
    cuts = [(inner.right + outer.left) / 2 for inner, outer in itertools.pairwise(columns)]
    cells = {}
    for line in body:
        if _holds_cells(line) or any(mark_of(joined(phrase).text) for phrase in phrases(line.words)):
            row: list[list[str]] = [[] for _ in columns]
            for phrase in phrases(line.words):
                for word in [joined(phrase)] if mark_of(joined(phrase).text) else phrase:
                    middle = min((word.left + word.right) / 2, word.left + 4)
                    row[bisect.bisect(cuts, middle)].append(word.text)
            cells[line.number] = [" ".join(words) for words in row]
    position = next((index for index, header in enumerate(headers) if meanings.of(header) in POSITIONS), 0)
    crowded = sum(sum(map(is_number, cells[line.number][position].split())) > 1 for line in plain)
    return None if crowded > len(plain) / 10 else (headers, cells)


def _own_lines(body: list[Line], titles: set[str]) -> list[Line]:
    """The lines up to any further table, without the `titles` that each page repeats."""
    own = itertools.takewhile(lambda line: not is_other_table(_texts(line)), body)
    return [line for line in own if _whole(line) not in titles]


def _columns(lines: list[Line]) -> list[Word]:
    """The stretches that hold words. The odd line that runs across a gutter does not close it."""
    cover = Counter(
        step for line in lines for word in line.words for step in range(round(4 * word.left), round(4 * word.right))
    )
    columns: list[Word] = []
    for _, run in itertools.groupby(enumerate(sorted(cover)), lambda pair: pair[1] - pair[0]):
        steps = [step for _, step in run]
        dense = [step for step in steps if cover[step] > 0.1 * max(cover[one] for one in steps)]
        ends = [(inner + 1, outer) for inner, outer in itertools.pairwise(dense) if outer - inner > 3]
        edges = [steps[0], *itertools.chain(*ends), steps[-1] + 1]
        columns += [Word("", left / 4, right / 4) for left, right in zip(edges[::2], edges[1::2], strict=True)]
    return columns


def _gap(one: Word, other: Word) -> float:
    """Negative where they overlap."""
    return max(one.left, other.left) - min(one.right, other.right)


def _headers(heading: list[Line], columns: list[Word], meanings: Meanings) -> tuple[list[str], list[Word]] | None:
    """Each column's header, and the columns with the unheaded ends of cells joined on. None if they do not line up."""
    own: list[list[str]] = [[] for _ in columns]
    shared: list[list[str]] = [[] for _ in columns]
    for line in heading:
        texts, over = [""] * len(columns), [""] * len(columns)
        pieces = [
            piece
            for phrase in phrases(line.words)
            for piece in _pieces(phrase, columns, meanings, line is not heading[-1])
        ]
        for piece in sorted(pieces, key=lambda piece: min(_gap(piece, column) for column in columns)):
            gaps = [_gap(piece, column) for column in columns]
            nearest = gaps.index(min(gaps))
            if gaps[nearest] < _NEAR and not texts[nearest]:
                texts[nearest] = piece.text
            elif meanings.of(piece.text) in POSITIONS:
                return None
            for index in (index for index, gap in enumerate(gaps) if gap < _NEAR / 2 and line is not heading[-1]):
                over[index] = over[index] or piece.text
        for index, text in enumerate(texts):
            own[index].append(text)
            shared[index].append(text or over[index])
    headers: list[str] = []
    kept: list[Word] = []
    for column, lines, wider in zip(columns, own, shared, strict=True):
        header = meanings.stacked(wider, lines) if any(lines) else ""
        if kept and not is_wide(kept[-1], column) and not (header and headers[-1]):
            headers[-1], kept[-1] = headers[-1] or header, joined([kept[-1], column])
        else:
            headers.append(header)
            kept.append(column)
    return [header or "?" for header in headers], kept


def _pieces(phrase: list[Word], columns: list[Word], meanings: Meanings, is_upper: bool) -> list[Word]:
    """A header's phrase, cut up if it is several headers that stand one space apart."""
    whole = joined(phrase)
    below = [column for column in columns if _gap(whole, column) < 0]
    if len(below) < 2 or (meanings.of(whole.text) and not all(is_unit(word.text) for word in phrase)):
        return [whole]
    named = next((headers for _, headers in splits(phrase, meanings) if len(headers) == len(below)), None)
    if not is_upper and named:
        return named
    runs = itertools.groupby(phrase, lambda word: min(below, key=lambda column: _gap(word, column)))
    return [joined(list(words)) for _, words in runs]
