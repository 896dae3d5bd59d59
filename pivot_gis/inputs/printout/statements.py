"""A printout's titles, cut into statements: each a label, the words that qualify it, and its value.

"Speed at 50 %: 140 m/h" and "Mainline length: 840 m" have the labels of facts, and are not those facts. A statement is
*plain* if its words are all known to leave its label's meaning alone, and no heading makes it about another thing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .figures import NUMBER, UNIT
from .labels import (
    EARLIER,
    GUN,
    HEADING,
    HEADING_WORDS,
    LABEL,
    NAMES_THE_PIVOT,
    NEUTRAL,
    NEW,
    OTHER_THINGS,
    OWN_WORDS,
    PREPOSITION,
    QUALIFIER,
    SAYS_WHICH,
    SHARED,
)
from .titles import Source
from .vocabulary import is_unit

_BRACKETS = r"\([^()]*\)|\[[^\[\]]*\]"
_HEAD_TO_COLON = re.compile(
    rf"(?:{_BRACKETS}|{PREPOSITION} ?\d[\d.,]*|\b(?:de|of) \d[\d.,]*(?= ?(?:m|ft):)"
    r"|\d+ ?%|(?<=[a-z])\d|(?!  +[a-z]|[,;] )[^\d:=])*+[:=]"
)
_HEAD_TO_VALUE = re.compile(rf"(?:{_BRACKETS}|\d+ ?%|(?<=[a-z])\d|(?![,;] |[-+−]\d|\b[nsewo] ?\d)[^\d])*+")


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
    def _opening(self) -> str:
        """The words that introduce all the labels of its line, as in "Existing:  Flow 700 gpm  Pressure 45 psi"."""
        found = re.match(r"(.*?)(: +|  +)(.*)", self.context.partition("\n")[2] + self.label)
        if found and (HEADING.fullmatch(found[1]) or (":" in found[2] and LABEL.match(found[3]))):
            return found[1]
        return ""

    @property
    def _setting(self) -> str:
        """The words that may say which version of the machine is meant."""
        heading, _, before = self.context.partition("\n")
        return " ".join([heading, self._opening, re.split(r"  |; ", before)[-1], self.head])

    @property
    def is_earlier(self) -> bool:
        """Whether the statement is about another version of the machine, such as the existing one or an option."""
        return bool(re.search(EARLIER, self._setting))

    @property
    def is_new(self) -> bool:
        """Whether the statement says that it is about the new version."""
        return bool(re.search(NEW, self._setting))

    @property
    def is_of_the_machine(self) -> bool:
        """Whether the statement is about this pivot as it is to be, and not its mainline, gun or earlier design."""
        if self.is_earlier or re.search(r"\b(without|w/o|sem|no)\W*$", self.lead):
            return False
        if self.name not in SHARED:
            return True
        others = rf"\b(?:{OTHER_THINGS}{f'|{GUN}|booster' if self.name in ('flow', 'pressure') else ''})"
        return not (re.search(others, self.context) and not NAMES_THE_PIVOT.search(self.label + self.head))

    @property
    def names_other_pipe(self) -> bool:
        """Whether a statement of a pipe goes on to name the mainline, a drop or the like."""
        return (
            bool(re.search(rf"\b{OTHER_THINGS}|\b(?:pvc|defofo)\b", f"{self.lead} {self.text}")) and self.name == "pipe"
        )

    @property
    def says_which(self) -> bool:
        """Whether the label says which of a machine's many pressures or lengths it means."""
        return self.name not in SAYS_WHICH or bool(SAYS_WHICH[self.name].search(self.lead + self.label + self.head))

    def is_plain(self, clause: str) -> bool:
        """Whether no word of its lead or head, nor of this `clause` of its value, makes it another fact."""
        known = {*NEUTRAL.split(), *OWN_WORDS.get(self.name, "").split()}
        before = self.context.partition("\n")[2]
        begins_cell = re.search(rf"(?:^|  |[,;] | [/|] )\W*{re.escape(self.lead.strip())}\W*$", before)
        lead = self.lead if begins_cell or re.search(r"\b(of|at|before|d[aeo]|n[ao])( the)? $", self.lead) else ""
        after_prepositions = re.findall(rf"{PREPOSITION} (?:the )?([a-z]+)", clause)
        opening = "" if LABEL.search(self._opening) else re.sub(rf"\b{HEADING_WORDS}\b", " ", self._opening)
        strict = " ".join([opening, lead, self.head, *after_prepositions])
        doubtful = [*_words(strict), *QUALIFIER.findall(f"{' '.join(self.lead.split()[-2:])} {clause}")]
        is_cut_short = re.search(rf"{PREPOSITION}\s*$", clause.replace("m.c.a", "mca"))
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
    """The words of a text that are not units."""
    return [
        word for word in re.findall(r"m\.c\.a|[a-z][a-z0-9]*(?:/[a-z]+2?)?", text.replace("'", "")) if not is_unit(word)
    ]


def statements_in(source: Source, text: str, heading: str) -> Iterator[Statement]:
    """The statements of one line. Under a heading that names only the end gun, a bare flow or pressure is the gun's."""
    if (
        re.fullmatch(rf"{HEADING_WORDS}*{GUN}(?:(?!…){HEADING_WORDS})*", heading)
        and re.match(r"\W*(flow|vazao|pressure|pressao|throw|radius|alcance|raio)\b", text)
        and not NAMES_THE_PIVOT.search(text)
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
        is_qualifier = re.search(rf"{PREPOSITION} (?:[a-z]+ ){{0,2}}$", before) and not re.search(r"[\d:]", own_cell)
        describes_pipe = name in ("span", "overhang", "pipe") and (
            other in ("length", "c") or (other == "pipe" and not found["pipe_number"])
        )
        describes_gun = name == "gun" and other in ("flow", "pressure", "wetted_radius") and "  " not in before.lstrip()
        if describes_gun and NAMES_THE_PIVOT.search(found[0] + own_cell):
            return found
        if not (is_bracketed or is_qualifier or describes_pipe or describes_gun):
            return found
    return None
