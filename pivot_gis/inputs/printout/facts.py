"""What a printout says of the whole machine, and the line that says it.

Every statement is a claim to a fact. The fact is taken if its plain claims agree; otherwise it is left for the user.
"Current" may be the old design or the new one, so another version's figure is a rival unless the plain one is called new.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...messages import Message
from ...numerals import parse_degrees, parse_lone_number
from ...units import PSI
from .figures import NUMBER, Bore, bores_in, count_in, lengths_in, pipes_in, quantities, walls_in
from .labels import LABEL
from .outlets import numbers_in, rating_in
from .reader import Printout
from .statements import Statement, statements_in
from .titles import Source, is_grand_total, title_lines
from .vocabulary import is_unit

_NAME = re.compile(
    r"(?i)\b(?:field|farm|pivot|customer|grower|fazenda|propriedade|cliente)(?: name)? *: *(\S.*?)(?=  | \w+ *:| (?:order|pedido|date|data)\b|$)"
)
_SAME_RATING = 0.05  # by which one rating differs in another unit, as 10 psi and 0.7 bar
_TIMER = re.compile(r"\b(?:timer|percentimetro|rele)\b[^\d]{0,20}(\d+)")
_PLACES = ("span", "spans", "overhang", "outlets", "tower", "towers")  # labels that say where regulators are fitted
OVERHANG = 999  # its number among the spans


class _Kind(NamedTuple):
    """A figure's dimension and range, and the share by which two claims to it may differ, as rounded conversions do."""

    dimension: str
    low: float
    high: float
    tolerance: float = 0.025


_KINDS = {
    "flow": _Kind("flow", 1e-4, 2),
    "pressure": _Kind("head", 1, 300),
    "regulator": _Kind("head", 0, 100, _SAME_RATING),
    "booster": _Kind("head", 1, 100),
    "speed": _Kind("speed", 5 / 3600, 3000 / 3600),
    "length": _Kind("length", 5, 2000, 0.003),
    "last_tower": _Kind("length", 15, 2000, 0.003),
    "pipe_height": _Kind("length", 0, 10),
    "outlet_height": _Kind("length", 0, 10),
    "wetted_radius": _Kind("length", 0.5, 60),
    "c": _Kind("", 40, 200, 0),
    "gun_flow": _Kind("flow", 1e-5, 0.08),
    "gun_pressure": _Kind("head", 1, 150),
    "gun_throw": _Kind("length", 3, 100),
    "outlets": _Kind("", 2, 5000, 0),
    "tower_count": _Kind("", 1, 60, 0),
    "latitude": _Kind("", -90, 90, 1e-5),
    "longitude": _Kind("", -180, 180, 1e-5),
    "spans": _Kind("length", 0, 130, 0.01),
    "towers": _Kind("length", 0, 2000, 0.01),
}


class _Claim(NamedTuple):
    """A statement's value for a fact; for the spans and the towers, for the one of this `number`."""

    fact: str
    value: float
    is_plain: bool = True
    number: int = 0


class Left(NamedTuple):
    """The lines that speak of a fact which was not taken. They are `rivals`, or else none gives the plain fact."""

    sources: list[Source]
    rivals: bool


@dataclass
class Facts:
    """In SI. `figures` has the single ones by their label's name; spans, towers and their bores go by number.

    `ratings` are all that it names for its regulators; the figure is there only if they are one. `sources` has the
    lines from which each fact was taken, and `left` those of the facts that were not.
    """

    name: str | None = None
    figures: dict[str, float] = field(default_factory=dict)
    spans: dict[int, float] = field(default_factory=dict)
    span_bores: dict[int, Bore] = field(default_factory=dict)
    towers: dict[int, float] = field(default_factory=dict)
    ratings: set[float] = field(default_factory=set)
    pipes: list[tuple[float | None, Bore, float | None]] = field(default_factory=list)  # length, bore and C
    sources: dict[str, list[Source]] = field(default_factory=dict)
    left: dict[str, Left] = field(default_factory=dict)


def read_facts(printout: Printout) -> Facts:
    """The facts in a printout's titles and among its outlets. A line that every page repeats counts once."""
    facts, claims = Facts(), defaultdict[str, list[tuple[_Claim, Statement]]](list)
    lines = {(text, heading): source for source, text, heading in reversed(list(title_lines(printout)))}
    lines = dict(reversed(lines.items()))
    is_slowed = any(int(setting) != 100 for text, _ in lines for setting in _TIMER.findall(text))
    for (text, heading), source in lines.items():
        if not facts.name and (named := _NAME.search(source.text)) and not named[1][0].isdigit():
            facts.name = named[1]
        statements = list(statements_in(source, text, heading))
        if ratings := _ratings(text):
            about = next((one for one in statements if one.name == "regulator"), statements[0])
            claims["regulator"] += [
                (_Claim("regulator", one, about.is_of_the_machine or len(ratings) > 1), about) for one in ratings
            ]
        for statement in statements:
            _note_pipes(facts, statement)
            for claim in _claims(statement, is_slowed):
                if _KINDS[claim.fact].low <= claim.value <= _KINDS[claim.fact].high:
                    claims[claim.fact].append((claim, statement))
    for fact, own in claims.items():
        _weigh(facts, fact, own)
    is_first = any(re.search(r"(?i)(span|v[aã]o|lance)\W{0,4}1\b", one.text) for one in facts.sources.get("spans", ()))
    if facts.spans.keys() - {OVERHANG} == {1} and not is_first:  # one length serves every span
        facts.spans.update(dict.fromkeys(range(2, round(facts.figures.get("tower_count", 1)) + 1), facts.spans[1]))
    facts.ratings = {claim.value for claim, _ in claims["regulator"] if claim.is_plain}
    if "regulator" in facts.figures:
        facts.figures["regulator"] = min(facts.ratings, key=lambda rating: abs(rating / PSI - round(rating / PSI)))
    _add_flows_of_rows(facts, printout)
    return facts


def _weigh(facts: Facts, fact: str, claims: list[tuple[_Claim, Statement]]) -> None:
    """Take a fact if its plain claims agree, or else note why it is left."""
    plain = [statement for claim, statement in claims if claim.is_plain]
    is_open = not all(statement.is_new for statement in plain)
    rivals = [(claim, one) for claim, one in claims if claim.is_plain]
    rivals += [(claim, one) for claim, one in claims if is_open and one.is_earlier and not claim.is_plain]
    sources = list(dict.fromkeys(statement.source for _, statement in rivals or claims))
    values: dict[int, float] = {}
    gaps = [abs(values.setdefault(one.number, one.value) - one.value) / (abs(one.value) or 1) for one, _ in rivals]
    if not plain or max(gaps) > _KINDS[fact].tolerance:
        facts.left[fact] = Left(sources, bool(plain))
        return
    facts.sources[fact] = sources
    if fact in ("spans", "towers"):
        (facts.spans if fact == "spans" else facts.towers).update(
            {one.number: values[one.number] for one, _ in claims if one.is_plain}
        )
    else:
        facts.figures[fact] = values[0]


def _claims(statement: Statement, is_slowed: bool) -> Iterator[_Claim]:
    """All that a statement claims. A printout `is_slowed` if it names a timer's setting under 100 %."""
    name, text, is_ours = statement.name, statement.text, statement.is_of_the_machine
    if name in ("span", "overhang", "pipe"):
        if is_ours and not statement.names_other_pipe:
            yield from (_Claim("c", wall) for wall in walls_in(text))
        if name != "pipe":
            lengths = [length for length in lengths_in(text) if length < _KINDS["spans"].high]
            yield from (_Claim("spans", length, is_ours, statement.number or OVERHANG) for length in lengths[:1])
    elif name in ("spans", "towers") and (lengths := lengths_in(text)):
        yield from (_Claim(name, length, is_ours, number) for number, length in enumerate(lengths, 1))
    elif name in ("spans", "towers", "outlets"):
        fact = "outlets" if name == "outlets" else "tower_count"
        yield from (_Claim(fact, count, statement.is_plain("")) for count in count_in(text))
    elif name == "tower":
        yield from (_Claim("towers", place, is_ours, statement.number or 0) for place in lengths_in(text)[:1])
    elif name in ("latitude", "longitude"):
        angle = parse_degrees(statement.value.strip(" .:=,;/").partition("  ")[0])
        if angle is not None:
            is_negative = re.search(r"\(°?[swo]\)|\b(south|sul|west|oeste)\b", statement.head)
            yield _Claim(name, -abs(angle) if is_negative else angle, statement.is_plain(""))
    elif name == "gun":
        yield from _gun_claims(statement)
    elif name in _KINDS and name != "regulator" and statement.says_which:
        for clause in _clauses(statement.value):
            is_plain = statement.is_plain(clause) and (name != "speed" or _is_full_speed(statement, clause, is_slowed))
            dimension = _KINDS[name].dimension
            values = quantities(_units_of(statement.head) + clause, dimension) if dimension else numbers_in(clause)
            yield from (_Claim(name, value, is_plain) for value in values)


def _units_of(head: str) -> str:
    """A head without its own figures: the 12 ft of "Pressure (incl. 12 ft elevation)" are neither value nor unit."""
    return re.sub(rf"(?<![a-z\d]){NUMBER} ?(%|[a-z'\"]+)?", " ", head) + " "


def _clauses(value: str) -> list[str]:
    """A value's parts between commas, as far as its cells hold figures and no unknown label begins."""
    first, *others = re.split(r"  +", value.strip(" ."))
    cells = [first]
    for cell in others:
        if not (re.match(rf"[(\[@]|{NUMBER}|(at|with|without|a|com|sem) ", cell) or is_unit(cell)):
            break
        cells.append(cell)
    text, has_colon, _ = " ".join(cells).partition(":")
    if has_colon and (figures := re.match(r".*\d\S*( \S+)?", text)):
        text = figures[0]
    return re.split(r"(?:[,;]| /) (?=[^,;]*\d)", text)


def _is_full_speed(statement: Statement, clause: str, is_slowed: bool) -> bool:
    """Where slower settings are about, a speed must say that it is the one at 100 %."""
    words = f"{statement.lead} {statement.label} {statement.head} {clause}"
    settings = re.findall(r"(\d+) ?%", words) or _TIMER.findall(statement.source.text.lower().replace("í", "i"))
    if settings:
        return set(settings) == {"100"}
    return not is_slowed or bool(re.search("max|full", words))


def _gun_claims(statement: Statement) -> Iterator[_Claim]:
    """Metres and feet may be a gun's head or its throw, so they count only where a word says which."""
    is_plain, head = statement.is_plain(""), statement.label + _units_of(statement.head)
    for clause in re.split(r"[,;] | @ ?| at |  +(?=[a-z]{4})", statement.value.strip()):
        own = " ".join((clause if re.search("press|throw|radius|alcance|raio", clause) else head + clause).split())
        sound = is_plain and not re.search(
            r"effective|efetivo|util|diam|min|max|before|antes|availab|dispon|without|sem ", clause
        )
        yield from (_Claim("gun_flow", flow, sound) for flow in quantities(own, "flow"))
        is_throw = re.search("throw|radius|alcance|raio", own)
        heads = own if "press" in own and not is_throw else re.sub(r"([\d.,]+ ?|\()(ft\b|feet|m\b(?!\.c)|')", "", own)
        yield from (_Claim("gun_pressure", one, sound) for one in quantities(heads, "head"))
        yield from (_Claim("gun_throw", throw, sound) for throw in (lengths_in(own) if is_throw else ()))


def _note_pipes(facts: Facts, statement: Statement) -> None:
    """The bores of a span, or the pipes that a line lists. Several pipes are no rivals, since they lie end to end."""
    text = statement.label * statement.label.endswith(("diameter", "interno")) + statement.text
    if statement.name not in ("span", "overhang", "pipe") or not (bores := bores_in(text)):
        return
    if not statement.is_of_the_machine or statement.names_other_pipe:
        facts.left.setdefault("pipes", Left([], False)).sources.append(statement.source)
        return
    if statement.name == "pipe":
        parts = re.split(r";|\+| then | and ", text)
        facts.pipes += [pipe for part in (parts if all(map(bores_in, parts)) else [text]) for pipe in pipes_in(part)]
    elif len(bores) == 1:
        facts.span_bores.setdefault(statement.number or OVERHANG, bores[0])
    facts.sources.setdefault("pipes", []).append(statement.source)


def _add_flows_of_rows(facts: Facts, printout: Printout) -> None:
    """The flows in the rows of the end gun and of the grand total, where no title gave them."""
    for mark in (mark for mark in reversed(printout.marks) if mark.kind == "gun" or is_grand_total(mark)):
        fact = "gun_flow" if mark.kind == "gun" else "flow"
        for name in ("delivered_flow", "flow"):
            flow = parse_lone_number(mark.cells.get(name, ""))
            if flow and fact not in facts.figures and (factor := printout.table.factor(name)):
                facts.figures[fact], facts.sources[fact] = flow * factor, [Source(mark.place, mark.text)]


def _ratings(text: str) -> set[float]:
    """A regulator's label runs on past those that say where it is fitted. An end gun's is its own affair."""
    labels = [
        one for one in LABEL.finditer(text) if one.lastgroup not in _PLACES and one[0] not in ("pressure", "pressao")
    ]
    found: set[float | None] = set()
    for previous, label, following in zip([None, *labels], labels, [*labels[1:], None], strict=False):
        if label.lastgroup == "regulator" and not (
            previous and previous.lastgroup == "gun" and previous.end() + 1 >= label.start()
        ):
            own = text[label.end() : following.start() if following else None]
            cell = re.split(r"  |[,;] |\d", text[: label.start()])[-1] + re.split(r"[\d:]", own)[0]
            if re.search(r"\bmin|\bmax|before|ahead|antes|inlet|entrada|loss|perda|margin", cell):
                continue  # what the regulator needs or loses, and not its rating
            own = _until_other_label(re.split(r"\||\((?:needs?|requires?|min|exige|requer)", own)[0])
            rated = re.findall(rf"(?:\d+ ?(?:/|&|and|e) ?)*{NUMBER} ?(?:psi|bar|kpa|mca|kgf?/cm2)", own)
            heads = quantities(" ".join(rated), "head") or quantities(own, "head")
            found.update(heads or [rating_in(own.strip(" .:=").partition("  ")[0])])
    return {rating for rating in found if rating is not None and rating <= 100}


def _until_other_label(text: str) -> str:
    """A value without the cells that belong to a label which is not known, as "10    GPM per acre 6.1" has."""
    for gap in re.finditer(r"(?<=\S)  +(?=([a-z].*?)(?:  |$))", text):
        label = LABEL.match(gap[1])
        is_own = is_unit(gap[1]) or (label and label.lastgroup in _PLACES) or re.search(r"\d ?(psi|bar|kpa)", gap[1])
        if re.search(r"\d", text[: gap.start()]) and not is_own:
            return text[: gap.start()]
    return text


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
