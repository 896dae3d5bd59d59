"""A printout's titles, cut into statements: each a label, the words that qualify it, and its value.

"Speed at 50 %: 140 m/h" and "Mainline length: 840 m" have the labels of facts, and are not those facts. A statement is
*plain* if its words are all known to leave its label's meaning alone, and no heading makes it about another thing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ...numerals import mark_in, unambiguous
from ...units import fold, in_decimal_feet
from .figures import NUMBER, UNIT
from .marks import Mark
from .reader import Printout
from .vocabulary import is_unit

_GUN = r"(?:end ?-?gun|gun|canhao(?: final)?)"
# Other things that have a length, a pipe, a flow or a speed of their own.
_OTHER_THINGS = (
    r"(?:main ?-?lines?|mains?|adutoras?|aducao|recalque|suction|succao|pump\w*|(?:moto-?)?bomba|bombeamento|wells?|poco"
    r"|captacao|column|risers?|subida|supply|underground|buried|enterrad[ao]|pvc line|motor|engine|corner|swing arm"
    r"|drops?|hoses?|pendura\w+|descidas?|mangueiras?|cables?|cabos?|wires?)\b"
)
_EARLIER = (
    r"\b(?:existing|old|current|present|previous|prior|original|before|was|as found|measured|option|alternat\w+|opcao"
    r"|atual|antig[oa]s?|anterior|existentes?|antes|medid[ao])\b"
)
_NUMBERED = r" ?(?:no|n°|#)?\.? ?(?P<{0}_number>\d{{1,2}})(?![\d.,/-]*\d| ?(?:x\b|m\b|ft|in\b|pol|['\"]))"
# At one place in a line, the first label that fits is taken. Those that are not read keep their figures from others.
LABELS = {
    "booster": rf"(?:{_GUN} |bomba )?booster",
    "gun": rf"(?:(?:vazao|pressao|alcance|raio) [dn]o )?{_GUN}(?: (?:flow|discharge|capacity|pressure|throw|radius))?",
    "speed": r"(?:(?:last|end|outer) tower |lrdu )?speed|veloc\w*\.?(?: \w+){0,2}? (?:da )?ultima torre|veloc\w*",
    "outlet_height": r"(?:nozzle|sprinkler|outlet|drop) height|altura d[oa]s? (?:aspersor|emissor|bocal|bocais|saida)\w*",
    "unread": r"(?:end|nozzle|sprinkler|min\w*|max\w*|span|line) (?:press\w*|flow)|pressao (?:final|n[ao] (?:ponta|final|bocal))"
    rf"|area|tires?|pneus?|elevation|desnivel|(?:friction|head) loss|perda|timer|percentimetro|{_OTHER_THINGS}",
    "last_tower": r"(?:(?:length|distance|radius) to (?:the )?)?(?:last|end) tower|(?:comprimento ate a )?ultima torre",
    "flow": r"(?:total |system |pivot |design |machine )+(?:flow|capacity|discharge|(?=gpm))|flow|capacity|vazao",
    "regulator": r"(?:pressure )?regulators?|regulador(?:es)?(?: de pressao)?",
    "pressure": r"(?:pivot(?: point)?|inlet|system|operating|design) (?:press\w*|(?=psi))|press\w* (?:at|@) (?:the )?(?:pivot|inlet)"
    r"|pressao(?= (?:\w+ ){0,3}?(?:entrada|pivo|centro|base)\b)|pressure|pressao",
    "pipe_height": r"pipe height|altura da tubulacao",
    "wetted_radius": r"wetted radius|raio molhado",
    "outlets": r"(?:number of|no\.? of|total|numero de|no de|total de) (?:outlets|saidas)|outlets|saidas",
    "c": r"(?:pipe )?(?:friction )?c[- ]?(?:factor|value)|hazen[- ]williams(?: c\b)?|coeficiente c\b|\bh-?w c\b|c(?= ?[=:])",
    "span": r"(?:span|vao|lance)" + _NUMBERED.format("span") + "(?: length)?",
    "spans": r"span lengths?|spans|comprimento dos (?:vaos|lances)|vaos|lances",
    "tower": r"(?:tower|twr|torre)" + _NUMBERED.format("tower"),
    "towers": r"(?:number of |numero de |no de )?(?:towers|torres)(?: at)?",
    "overhang": r"(?:comprimento do )?(?:over ?hang|balanco)(?: length)?",
    "length": r"(?:system|machine|total|lateral|pivot|overall) length|length|comprimento",
    "pipe": r"(?:inside|inner|internal) diameter|diametro interno|(?:pipe|tubulacao|tubo)(?:"
    + _NUMBERED.format("pipe")
    + ")?",
    "latitude": r"latitude|lat\b",
    "longitude": r"longitude|lon\b|long\b",
}
LABEL = re.compile("|".join(rf"\b(?P<{name}>{pattern})" for name, pattern in LABELS.items()))

# The words that leave a label's meaning alone: those of any label, and then each label's own.
_NEUTRAL = (
    "the of at to in for a o as os de do da dos das no na em ao ate para por system pivot machine lateral sistema pivo "
    "equipamento central center centre centro design designed projeto rated nominal total required req reqd necessaria "
    "requerida new proposed novo nova proposto proposta approx aprox value valor is this package number"
)
_OWN_WORDS = {
    "flow": "rate flow capacity discharge with incl including includes inclusive com incluindo end gun canhao final",
    "pressure": "point inlet entrada base operating operacao trabalho servico ponto incl including includes elevation above "
    "ground solo acima gauge manometro top torre pe",
    "speed": "last end outer tower lrdu drive unit ground travel max maximum maxima full top timer setting ultima torre "
    "deslocamento percentimetro rele com",
    "length": "overall end pipe tubulacao linha aerea with incl including com incluindo overhang balanco",
    "last_tower": "radius distance raio distancia from point length",
    "pipe_height": "above ground solo acima sobre",
    "outlet_height": "above ground solo acima sobre average avg media from relacao",
    "wetted_radius": "sprinkler sprinklers aspersor aspersores emissor emissores",
    "c": "c factor value coefficient coeficiente coef fator friction atrito roughness rugosidade hazen williams hw pipe "
    "tubulacao span spans steel aco galvanized galvanised galvanizado galv",
    "latitude": "point ponto gps location coordenadas wgs sirgas deg n south sul",
    "longitude": "point ponto gps location coordenadas wgs sirgas deg e west oeste",
    "booster": "pump bomba boost added adds add head pressure pressao adicional acrescimo",
    "gun": "flow pressure pressao vazao throw radius alcance raio nozzle bocal operating servico trabalho wetted model modelo",
}
# The labels that another thing may have too, unless they name the pivot.
_SHARED = ("flow", "pressure", "speed", "length", "c", "pipe", "latitude", "longitude")
_NAMES_THE_PIVOT = re.compile(r"pivo|system|sistema|lateral|machine|equipamento|centro|tower|torre|lrdu|span|aere[ao]")
_SAYS_WHICH = {
    "pressure": re.compile(r"pivo|inlet|system|operating|design|entrada|centr|base"),
    "length": re.compile(r"\w+ length|length(?: to| ?[:=(]|  )|comprimento"),
}
_PREPOSITION = r"(?:\b(?:at|with|without|w/o?|incl\w*\.?|excl\w*\.?|to|for|plus|less|a|com|sem|n[ao]|em|para|ate)|@)"
_QUALIFIER = re.compile(
    rf"{_EARLIER}|\b{_OTHER_THINGS}|\b(?:without|w/o|excl\w*|sem|off|desligado|(?<!/)min\w*|max\w*|static|estatica|end|ponta|final"
    r"|nozzles?|bocal|bocais|gun|canhao|each|cada|per|effective|efetivo|loss|perda)\b"
)
_BRACKETS = r"\([^()]*\)|\[[^\[\]]*\]"
_HEAD_TO_COLON = re.compile(
    rf"(?:{_BRACKETS}|{_PREPOSITION} ?\d[\d.,]*|\d+ ?%|(?<=[a-z])\d|(?!  +[a-z]|[,;] )[^\d:=])*+[:=]"
)
_HEAD_TO_VALUE = re.compile(rf"(?:{_BRACKETS}|\d+ ?%|(?<=[a-z])\d|(?![,;] |[-+−]\d|\b[nsewo] ?\d)[^\d])*+")
_VALUE_FIRST = re.compile(
    r"(?P<joint>^|[,;+/] |\b(?:with|plus|and|com|mais|e)(?: an?| um)? |(?<=  )|(?<=: ))"
    r"(?P<value>\d[\d.,]*(?: ?(?P<unit>psi|bar|kpa|mca|gpm|m3/h|l/s|ft/min|m/h|ft|m|'))?) (?:de )?"
    r"(?P<words>[a-z]+(?: [a-z]+){0,3}?)(?=$|  |[,;.](?: |$)| [/(]| (?:and|with|e|com|by|beyond)\b)"
)
_HEADING_WORDS = r"(?:data|dados|details|info\w*|spec\w*|station|plant|package|conjunto|linha|line|pipe|tubulacao|system|d[aeo]|and|e|\W)"
_HEADING = re.compile(rf"{_HEADING_WORDS}*(?:(?:{_GUN}|booster|{_OTHER_THINGS}|{_EARLIER}){_HEADING_WORDS}*)+")


class Source(NamedTuple):
    """A line of a printout: its `place` in the file, and its `text`."""

    place: str
    text: str


@dataclass(frozen=True)
class Statement:
    """One label in a line, in lower case and without accents. `name` is its key in `LABELS`.

    `lead` is the words before the label, `head` the words from the label to its `value`, and `context` is the heading
    above with all that its line said earlier. A span, tower or pipe may have a `number`.
    """

    name: str
    number: int | None
    lead: str
    label: str
    head: str
    value: str
    context: str
    source: Source

    @property
    def text(self) -> str:
        """All that follows the label."""
        return self.head + self.value

    @property
    def is_of_the_machine(self) -> bool:
        """Whether it is about this pivot as it is to be, and not about its mainline, its gun or an earlier design."""
        heading, _, before = self.context.partition("\n")
        opening = re.match(r"[^\d:]*?(:|  )", before)  # as in "Existing:  Flow 700 gpm  Pressure 45 psi"
        about = " ".join(
            [
                heading,
                opening[0] if opening and _HEADING.fullmatch(opening[0]) else "",
                re.split(r"  |; ", before)[-1],
                self.head,
            ]
        )
        if re.search(_EARLIER, about) or re.search(r"\b(without|w/o|sem|no)\W*$", self.lead):
            return False
        if self.name not in _SHARED:
            return True
        others = rf"\b(?:{_OTHER_THINGS}{f'|{_GUN}|booster' if self.name in ('flow', 'pressure') else ''})"
        return not (re.search(others, self.context) and not _NAMES_THE_PIVOT.search(self.label + self.head))

    @property
    def names_other_pipe(self) -> bool:
        """Whether a statement of a pipe goes on to name the mainline, a drop or the like."""
        return (
            bool(re.search(rf"\b{_OTHER_THINGS}|\b(?:pvc|defofo)\b", f"{self.lead} {self.text}"))
            and self.name == "pipe"
        )

    @property
    def says_which(self) -> bool:
        """Whether the label says which of a machine's many pressures or lengths it means."""
        return self.name not in _SAYS_WHICH or bool(_SAYS_WHICH[self.name].search(self.lead + self.label + self.head))

    def is_plain(self, clause: str) -> bool:
        """Whether no word of its lead or head, nor of this `clause` of its value, makes it another fact."""
        known = {*_NEUTRAL.split(), *_OWN_WORDS.get(self.name, "").split()}
        begins_cell = re.search(
            rf"(?:^|  |[,;] )\W*{re.escape(self.lead.strip())}\W*$", self.context.partition("\n")[2]
        )
        after_prepositions = re.findall(rf"{_PREPOSITION} (?:the )?([a-z]+)", clause)
        strict = " ".join([self.lead if begins_cell else "", self.head, *after_prepositions])
        doubtful = [*_words(strict), *_QUALIFIER.findall(f"{' '.join(self.lead.split()[-2:])} {clause}")]
        is_cut_short = re.search(rf"{_PREPOSITION}\s*$", clause.replace("m.c.a", "mca"))
        return (
            self.is_of_the_machine
            and not is_cut_short
            and known.issuperset(doubtful)
            and not self._has_stray_number(clause)
        )

    def _has_stray_number(self, clause: str) -> bool:
        """Whether a number is neither the value, a quantity nor a timer's setting, as in "Speed of tower 1"."""
        in_head, in_value = (re.findall(rf"(?<![a-z\d]){NUMBER} *({UNIT})?", text) for text in (self.head, clause))
        is_bare_value = len(in_value) == 1  # its unit may stand in the head
        return not all(map(is_unit, in_head + in_value * (not is_bare_value))) or (
            "%" in in_head and self.name != "speed"
        )


def _words(text: str) -> list[str]:
    """Those that are no units."""
    return [
        word for word in re.findall(r"m\.c\.a|[a-z][a-z0-9]*(?:/[a-z]+2?)?", text.replace("'", "")) if not is_unit(word)
    ]


def is_grand_total(mark: Mark) -> bool:
    """Whether a row sums up the whole machine, and not one span."""
    return mark.kind == "total" and not re.search("sub|span|vao|lance|overhang|balanco", fold(mark.text))


def title_lines(printout: Printout) -> Iterator[tuple[Source, str, str]]:
    """Each line that is no outlet: as it stands, as it is to be read, and the heading that it stands under."""
    lines = list(_with_headers(printout))
    texts = [source.text for source, _ in lines]
    is_portuguese = re.search("vazao|pressao|comprimento|altura", fold(" ".join(texts)))
    mark = mark_in(texts) or ("," if is_portuguese else printout.table.decimal_mark() or ".")
    heading, is_used = "", False
    for index, (source, printed) in enumerate(lines):
        text = _tidied(printed, mark)
        cells = re.sub(r"^(\d+(\.\d+)*|[a-z]|[ivx]+) ?[-.)–] +", "", text).split("  ")  # without a heading's number
        is_title = len(cells) == 1 and not re.search(r"\d|:.", cells[0])
        if not re.search(r"\w", text):
            heading = "" if is_used else heading
        elif is_title:  # the first line is the dealer's name, which may well speak of pumps
            is_apart = index and len(cells[0].split()) < 7 and not re.search("pivo|chart|bocais", cells[0])
            heading, is_used = cells[0] if is_apart or _HEADING.fullmatch(cells[0]) else "", False
            yield source, text, ""
        else:
            named = [cell for cell in cells if _HEADING.fullmatch(cell)]
            yield source, text, heading
            heading, is_used = (f"{' '.join(named)} …", False) if named else (heading, True)


def _tidied(printed: str, mark: str) -> str:
    """A line in lower case, with its numbers beyond doubt, and with every label before its value."""
    text = re.sub(r"(?<=\d)\.(?=\d/\d)", " ", in_decimal_feet(fold(printed)))  # 6.5/8 is 6 5/8
    text = re.sub(r"(?<=\d) ?(percent|pct|por cento)\b", "%", text)
    parts = re.split(r"(\d[\d,]*,\d{3} ?(?:ft|feet|gpm|'))", text)  # feet and gallons have English marks anywhere
    text = "".join(unambiguous(part, "." if odd % 2 else mark) for odd, part in enumerate(parts))
    text = re.sub(r"(?<=\d),(?=\d+,\d+,)", ", ", text)
    text = re.sub(r"\b(\d\d?) (vaos|lances|spans) (?:de|of) (?=\d)", r"\2 \1 x ", text)
    return _VALUE_FIRST.sub(_label_first, text)


def _label_first(found: re.Match[str]) -> str:
    """A value that stands before its label, turned round and ended by a bar. After a label with no value yet, it is that label's."""
    label, earlier = (
        LABEL.search(found["words"]),
        re.split(r"  +|[,;] ", found.string[: found.start("value")].strip())[-1],
    )
    is_awaited = not re.search(r"\d", earlier) and LABEL.search(earlier) and not found["joint"].strip(" ,;")
    if not label or is_awaited or re.match(rf"{_PREPOSITION} ", found["words"]) or label.lastgroup == "pipe":
        return found[0]
    if bool(found["unit"]) == (label.lastgroup in ("spans", "towers", "outlets")):
        return found[0]
    return f"{found['joint']}, {found['words']}: {found['value']} | "


def _with_headers(printout: Printout) -> Iterator[tuple[Source, str]]:
    """Each line with its text, in which a small table's row is written out under its headers. A blank line is empty."""
    headers: list[str] = []
    last = 0
    for row in printout.other:
        cells = [part for cell in row.cells for part in cell.split("  ") if part]
        source = Source(row.place, "  ".join(cells))
        if row.line != last + 1:
            yield Source(row.place, ""), ""
        last = row.line
        if (
            headers
            and len(cells) == len(headers)
            and all(re.match(r"[-+−]?\d", cell) for cell in cells[len(cells) > 2 :])
        ):
            pairs = [*map(" ".join, zip(headers, cells, strict=True))]
            is_overhang = re.fullmatch(r"(?i)o\.?h\.?|over ?hang|bal\w*\.?", cells[0])
            text = "  ".join(["overhang", *pairs[1:]] if is_overhang else pairs)
            yield Source(row.place, text), text
            continue
        if cells:
            headers = cells if len(cells) > 1 and not any(re.search(r"^\d|:", cell) for cell in cells) else []
        yield source, source.text
    for mark in printout.marks:
        if mark.kind in ("span", "overhang", "gun"):
            yield Source(mark.place, ""), ""
            yield Source(mark.place, mark.text), mark.text


def statements_in(source: Source, text: str, heading: str) -> Iterator[Statement]:
    """Those of one line. Under a heading that names only the end gun, a bare flow or pressure is the gun's."""
    if (
        re.fullmatch(rf"{_HEADING_WORDS}*{_GUN}(?:(?!…){_HEADING_WORDS})*", heading)
        and re.match(r"\W*(flow|vazao|pressure|pressao|throw|radius|alcance|raio)\b", text)
        and not _NAMES_THE_PIVOT.search(text)
    ):
        text = f"end gun {text}"
    label, free = LABEL.search(text), 0
    while label:
        name = label.lastgroup or ""
        start = _head_end(text, label.end())
        following = _next_label(text, label, start)
        lead = re.split(r"  |[,;:=] ?|\d\S*(?: (?:psi|gpm|m|ft|mca|bar|m3/h|m/h)\b)?", text[free : label.start()])[-1]
        number = label.groupdict().get(f"{name}_number")
        yield Statement(
            name,
            int(number) if number else None,
            lead,
            label[0],
            text[label.end() : start],
            text[start : following.start() if following else None].partition("|")[0],
            f"{heading}\n{text[: label.start()]}",
            source,
        )
        label, free = following, start


def _head_end(text: str, start: int) -> int:
    """Where a label's value begins: after its colon, or else at its first number.

    The head stops short of another label that begins a cell, or follows a figure in brackets: "Span 1 (145 ft) Span 2".
    """
    found = _HEAD_TO_COLON.match(text, start) or _HEAD_TO_VALUE.match(text, start)
    end = found.end() if found else start
    starts = (gap.end() for gap in re.compile(r"\d[^()]*\) +|  +").finditer(text, start, end))
    return next((cell for cell in starts if LABEL.match(text, cell)), end)


def _next_label(text: str, label: re.Match[str], start: int) -> re.Match[str] | None:
    """The label that begins the next statement, and is no part of this one's value."""
    name = label.lastgroup
    for found in LABEL.finditer(text, start):
        before, other = text[start : found.start()], found.lastgroup
        own_cell = re.split(r"  (?=\D)|[,;] ", text[found.end() :])[0]
        is_bracketed = before.count("(") > before.count(")") and other not in ("booster", "regulator")
        is_qualifier = re.search(rf"{_PREPOSITION} (?:[a-z]+ ){{0,2}}$", before) and not re.search(r"[\d:]", own_cell)
        describes_pipe = name in ("span", "overhang", "pipe") and (
            other in ("length", "c") or (other == "pipe" and not found["pipe_number"])
        )
        describes_gun = name == "gun" and other in ("flow", "pressure", "wetted_radius") and "  " not in before.lstrip()
        if describes_gun and _NAMES_THE_PIVOT.search(found[0] + own_cell):
            return found
        if not (is_bracketed or is_qualifier or describes_pipe or describes_gun):
            return found
    return None
