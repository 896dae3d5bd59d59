"""What a printout says of the whole machine, in its titles and in the rows among its outlets."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...messages import Message
from ...numerals import parse_degrees, parse_lone_number
from ...units import PSI, fold, unit_factor
from .marks import Mark
from .outlets import numbers_in, rating_in
from .reader import Printout

_GUN = r"(?:end ?gun|gun|canhao(?: final)?)"
_NUMBERED = r" ?(?:no|n°|#)?\.? ?(?P<{0}_number>\d{{1,2}})(?![\d.,/-]*\d| ?(?:x\b|m\b|ft|in\b|pol|['\"]))"
# At one place in a line, the first label that fits is taken. Those that are not read keep their figures from others.
_LABELS = {
    "booster": r"booster",
    "gun": rf"(?:(?:vazao|pressao|alcance|raio) [dn]o )?{_GUN}(?: (?:flow|discharge|capacity|pressure|throw|radius))?",
    "speed": r"(?:(?:last|end|outer) tower |lrdu )?speed|veloc\w*\.?(?: \w+){0,2}? (?:da )?ultima torre|veloc\w*",
    "unread": r"(?:end|nozzle|sprinkler|pump|min\w*|max\w*|span|line) (?:press\w*|flow)|pressao (?:final|n[ao] (?:ponta|final|bocal|bomba))"
    r"|drop length|area|tires?|pneus?|mainline|adutora|elevation|desnivel|(?:friction|head) loss|perda",
    "last_tower": r"(?:last|end) tower|ultima torre",
    "flow": r"(?:total |system |pivot |design |machine )+(?:flow|capacity|discharge|(?=gpm))|flow|capacity|vazao",
    "regulator": r"(?:pressure )?regulators?|regulador(?:es)?(?: de pressao)?",
    "pressure": r"(?:pivot(?: point)?|inlet|system|operating|design) (?:press\w*|(?=psi))|press\w* at (?:the )?(?:pivot|inlet)"
    r"|pressao (?:\w+ ){0,3}?(?:entrada|pivo|centro|base)(?: do pivo)?",
    "pipe_height": r"pipe height|altura da tubulacao",
    "outlet_height": r"(?:nozzle|sprinkler|outlet|drop) height|altura d[oa]s? (?:aspersor|emissor|bocal|bocais|saida)\w*",
    "wetted_radius": r"wetted radius|raio molhado",
    "outlets": r"(?:number of|no\.? of|total|numero de|no de|total de) (?:outlets|saidas)|outlets|saidas",
    "c": r"(?:pipe )?(?:friction )?c[- ]?(?:factor|value)|hazen[- ]williams(?: c\b)?|coeficiente c\b|\bh-?w c\b|c(?= ?[=:])",
    "span": r"(?:span|vao|lance)" + _NUMBERED.format("span") + "(?: length)?",
    "spans": r"span lengths?|spans|comprimento dos (?:vaos|lances)|vaos|lances",
    "tower": r"(?:tower|twr|torre)" + _NUMBERED.format("tower"),
    "towers": r"(?:number of |numero de |no de )?(?:towers|torres)(?: at)?",
    "overhang": r"(?:comprimento do )?(?:over ?hang|balanco)(?: length)?",
    "length": r"(?:system|machine|total|lateral|pivot|overall) length|length(?: to (?:the )?end(?: of pipe)?|(?= ?[:=(]))|comprimento(?: total| d[ao] \w+)?",
    "pipe": r"(?:pipe|tubulacao|tubo)(?:" + _NUMBERED.format("pipe") + ")?",
    "latitude": r"latitude|lat\b",
    "longitude": r"longitude|lon\b|long\b",
}
_LABEL = re.compile("|".join(rf"\b(?P<{name}>{pattern})" for name, pattern in _LABELS.items()))
_NUMBER = r"\d+(?:[ -]\d/\d{1,2}\b|(?:[.,]\d+)*)"
_UNIT = r"m\.c\.a\.?|[a-z][a-z0-9]*(?:/[a-z]+2?)?|['\"%]"
_NAME = re.compile(
    r"(?i)\b(?:field|farm|pivot|customer|grower|fazenda|propriedade|cliente)(?: name)? *: *(\S.*?)(?=  | \w+ *:| (?:order|pedido|date|data)\b|$)"
)
_INNER = re.compile(r"\bi\.?d\b|\bd\.?i\b|inside|intern[oa]|inner|bore")
_OUTER = re.compile(r"\bo\.?d\b|outside|extern[oa]|outer")
_WIDEST_BORE = 0.6  # m
_WALLS = 1.07  # the most that a pipe's outside is of its bore
_SAME_RATING = 0.05  # by which one rating differs in another unit, as 10 psi and 0.7 bar
OVERHANG = 999  # its number among the spans
# The dimension and the range of each fact that is one figure.
_SINGLE: dict[str, tuple[str, float, float]] = {
    "flow": ("flow", 1e-4, 2),
    "pressure": ("head", 1, 300),
    "booster": ("head", 1, 100),
    "speed": ("speed", 5 / 3600, 3000 / 3600),
    "length": ("length", 5, 2000),
    "last_tower": ("length", 15, 2000),
    "pipe_height": ("length", 0, 10),
    "outlet_height": ("length", 0, 10),
    "wetted_radius": ("length", 0.5, 60),
    "c": ("", 40, 200),
}


@dataclass(frozen=True)
class Bore:
    """A pipe's size as printed: its `side` is "inner", "outer", or empty where the printout does not say."""

    size: float
    side: str


@dataclass
class Facts:
    """In SI. `figures` has the single ones by their label's name; spans, towers and their bores go by number.

    `ratings` are all that it names for its regulators; the figure is there only if they are one.
    """

    name: str | None = None
    figures: dict[str, float] = field(default_factory=dict)
    spans: dict[int, float] = field(default_factory=dict)
    span_bores: dict[int, Bore] = field(default_factory=dict)
    towers: dict[int, float] = field(default_factory=dict)
    ratings: set[float] = field(default_factory=set)
    pipes: list[tuple[float | None, Bore, float | None]] = field(default_factory=list)  # length, bore and C


def quantities(text: str, dimension: str) -> list[float]:
    """The figures of one dimension. One with no unit has the next one's, in a list, or else one named before it.

    >>> quantities("2 x 55 m; 48,5 + 20 m", "length"), quantities("(m/s) at 100%  3", "speed")
    ([55.0, 55.0, 48.5, 20.0], [3.0])
    """
    found: list[float] = []
    waiting: list[float] = []
    named = None
    for token in re.finditer(rf"(?:(\d{{1,2}}) ?[x×*] ?)?(?<![a-z\d])({_NUMBER})\s*({_UNIT})?|({_UNIT})", text):
        unit = token[3] or token[4]
        factor = unit_factor(unit, dimension) if unit else None
        if token[4]:
            named = factor if factor and (unit != "in" or text[token.start() - 1 :].startswith("(")) else named
        elif (value := parse_lone_number(token[2])) is not None:
            waiting += [value] * int(token[1] or 1)
            if factor or (named and not unit):
                found += [one * (factor or named or 1) for one in waiting]
            waiting = waiting if not (unit or named) else []
    return found


def _bores(text: str) -> list[Bore]:
    """One for each pipe. Sizes that differ by only a wall, as in "6 5/8 in (6.41 in ID)", are one pipe's."""
    sizes: list[float] = []
    for size in (size for size in quantities(text, "length") if 0.02 <= size <= _WIDEST_BORE):
        sizes.append(min(size, sizes.pop()) if sizes and 1 / _WALLS < size / sizes[-1] < _WALLS else size)
    side = "inner" if _INNER.search(text) else "outer" if _OUTER.search(text) else ""
    return [Bore(size, side) for size in sizes]


def _walls(text: str) -> list[float]:
    found = re.findall(rf"(?:\bc\b|williams)\D{{0,10}}({_NUMBER})", text)
    return [value for one in found for value in numbers_in(one) if 40 <= value <= 200]


def _pipes(text: str) -> list[tuple[float | None, Bore, float | None]]:
    """Several pipes take the lengths and C's in turn, if there is one for each."""
    bores, lengths, walls = _bores(text), _lengths(text), _walls(text)
    lengths = [sum(lengths)] if lengths and len(bores) == 1 else lengths
    return [
        (
            lengths[index] if len(lengths) == len(bores) else None,
            bore,
            walls[index] if len(walls) == len(bores) else None,
        )
        for index, bore in enumerate(bores)
    ]


def _count(text: str) -> list[float]:
    """The whole number that follows a label, unless it begins a range or a quantity.

    >>> [_count(text) for text in (" (total): 189", "  7", " 40-138)", ", 10 psi", " 1 to 3")]
    [[189.0], [7.0], [], [], []]
    """
    found = re.match(r"(?:[^\d:,;]*[:=])?[\s.]*(\d+)\b(?![.,]\d| ?(?:[-–&]|to|a|and|e) ?\d| ?(?:psi|bar|kpa))", text)
    return [float(found[1])] if found else []


def _lengths(text: str) -> list[float]:
    return [length for length in quantities(text, "length") if length > _WIDEST_BORE]


def _lines(printout: Printout) -> Iterator[str]:
    """The text, with each row of a small table written out under its headers."""
    headers: list[str] = []
    for row in printout.other:
        cells = [part for cell in row for part in cell.split("  ") if part]
        if headers and len(cells) == len(headers) and all(cell[0].isdigit() for cell in cells[len(cells) > 2 :]):
            if re.fullmatch(r"(?i)o\.?h\.?|over ?hang|bal\w*\.?", cells[0]):
                yield "  ".join(["overhang", *map(" ".join, zip(headers[1:], cells[1:], strict=True))])
            else:
                yield "  ".join(map(" ".join, zip(headers, cells, strict=True)))
        elif cells:
            headers = cells if len(cells) > 1 and not any(re.search(r"^\d|:", cell) for cell in cells) else []
            yield "  ".join(cells)
    yield from (
        mark.text for mark in printout.marks if mark.kind in ("span", "overhang", "gun") or _is_grand_total(mark)
    )


def _is_grand_total(mark: Mark) -> bool:
    return mark.kind == "total" and not re.search("sub|span|vao|lance|overhang|balanco", fold(mark.text))


def read_facts(printout: Printout) -> Facts:
    """Where a figure is given twice, as on each page, the first counts."""
    facts = Facts()
    for line in dict.fromkeys(_lines(printout)):
        if not facts.name and (named := _NAME.search(line)) and not named[1][0].isdigit():
            facts.name = named[1]
        text = re.sub(r"(?<=\d),(?=\d+,\d+,)", ", ", fold(line))
        text = re.sub(rf"(^|[,;] ?|with |  )({_NUMBER} ?psi) ({_LABELS['regulator']})\b(?! *[:=\d])", r"\1\3 \2", text)
        labels = list(_LABEL.finditer(text))
        facts.ratings |= _ratings(text, labels)
        if labels and labels[0].lastgroup in ("span", "overhang", "pipe"):  # the rest of its line describes it
            labels = [
                one
                for one in labels
                if one is labels[0]
                or not (one.lastgroup in ("length", "c") or (one.lastgroup == "pipe" and not one["pipe_number"]))
            ]
        for label, following in zip(labels, [*labels[1:], None], strict=False):
            _note(facts, label, text[label.end() : following.start() if following else None])
    if facts.ratings and max(facts.ratings) <= (1 + _SAME_RATING) * min(facts.ratings):
        facts.figures["regulator"] = min(facts.ratings, key=lambda rating: abs(rating / PSI - round(rating / PSI)))
    for mark in (mark for mark in reversed(printout.marks) if mark.kind == "gun" or _is_grand_total(mark)):
        for name in ("delivered_flow", "flow"):
            if (flow := parse_lone_number(mark.cells.get(name, ""))) and (factor := printout.table.factor(name)):
                facts.figures.setdefault("gun_flow" if mark.kind == "gun" else "flow", flow * factor)
    return facts


def _ratings(text: str, labels: list[re.Match[str]]) -> set[float]:
    """A regulator's label runs on past those that say where it is fitted. An end gun's is its own affair."""
    labels = [one for one in labels if one.lastgroup not in ("span", "spans", "overhang", "outlets", "tower", "towers")]
    found: set[float | None] = set()
    for previous, label, following in zip([None, *labels], labels, [*labels[1:], None], strict=False):
        if label.lastgroup == "regulator" and not (
            previous and previous.lastgroup == "gun" and previous.end() + 1 >= label.start()
        ):
            own = text[label.end() : following.start() if following else None]
            rated = re.findall(rf"(?:\d+ ?(?:/|&|and|e) ?)*{_NUMBER} ?(?:psi|bar|kpa|mca|kgf?/cm2)", own)
            heads = quantities(" ".join(rated), "head") or quantities(own, "head")[:1]
            found.update(heads or [rating_in(own.strip(" .:=").partition("  ")[0])])
    return {rating for rating in found if rating is not None and rating <= 100}


def rating_doubts(printout: Printout, facts: Facts, used: float | None) -> list[str]:
    """For a chart with no column of regulators: a warning if its text names others than the rating that is `used`."""
    if all(used is not None and abs(rating - used) <= _SAME_RATING * used for rating in facts.ratings):
        return []
    warning = Message(
        "{file} names regulators of {ratings}, but has no column of them, so all its outlets get the machine's. "
        "Check {--sprinklers/regulator}, or give the chart a column regulator_psi.",
        file=printout.table.name,
        ratings=tuple(f"{rating / PSI:.0f} psi" for rating in sorted(facts.ratings)),
    )
    return [warning]


def _note(facts: Facts, label: re.Match[str], text: str) -> None:
    def keep(key: str, values: list[float], low: float, high: float) -> None:
        if values and low <= values[0] <= high:
            facts.figures.setdefault(key, values[0])

    name = label.lastgroup or ""
    if name == "outlets":
        keep(name, _count(text), 2, 5000)
    elif name in _SINGLE:
        dimension, low, high = _SINGLE[name]
        keep(name, quantities(text, dimension) if dimension else numbers_in(text), low, high)
    elif name == "gun":
        keep("gun_flow", quantities(text, "flow"), 1e-5, 0.08)
        if re.search("psi|bar|kpa|mca|kgf|press", label[0] + text):  # metres and feet are heads too
            keep(
                "gun_pressure",
                quantities(re.sub(r"[\d.,]+ ?(ft|m)\b", "", text) if "press" not in label[0] else text, "head"),
                1,
                150,
            )
        if re.search("throw|radius|alcance|raio", label[0] + text):
            keep("gun_throw", _lengths(text), 3, 100)
    elif name in ("span", "overhang"):
        number = int(label["span_number"] or OVERHANG)
        if lengths := [length for length in _lengths(text) if length < 130]:
            facts.spans.setdefault(number, lengths[0])
        if len(bores := _bores(text)) == 1:
            facts.span_bores.setdefault(number, bores[0])
        keep("c", _walls(text), 40, 200)
    elif name in ("spans", "towers") and not (lengths := _lengths(text)):
        keep("tower_count", _count(text), 1, 60)
    elif name in ("spans", "towers"):
        known = facts.spans if name == "spans" else facts.towers
        known.update({} if set(known) - {OVERHANG} else dict(enumerate(lengths, 1)))
    elif name == "tower" and (lengths := _lengths(text)):
        facts.towers.setdefault(int(label["tower_number"]), lengths[0])
    elif name == "pipe":
        parts = re.split(r";|\+| then | and ", text)
        facts.pipes += [pipe for part in (parts if all(map(_bores, parts)) else [text]) for pipe in _pipes(part)]
        keep("c", _walls(text), 40, 200)
    elif name in ("latitude", "longitude"):
        angle = parse_degrees(text.strip(" .:=,;/").partition("  ")[0])
        keep(name, [] if angle is None else [angle], -180, 180)
