"""What dealers call a chart's columns, and the rows between its outlets, in English and Portuguese."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from dataclasses import replace

from ...numerals import parse_lone_number
from ...storage.tables.columns import Column, TableOptions, header_words, match_columns, squash
from ...units import EXAMPLE_UNITS, fold, unit_factor
from ..catalog import COLOUR
from ..columns import DISTANCE, FLOW

_OF = "of the at per to from de do da dos das em ao a no na por in"
_OUTLET = "outlet outlets out sprinkler sprinklers spkr sprk spr spk head coupler cplg saida saidas aspersor aspersores asp emissor"
_NUMBER = "no number num nr n numero"
_NOZZLE = "nozzle nozzles nozz noz nzl bocal bocais"
_FLOW = "flow vazao vaz q discharge rate"
_PRESSURE = "pressure press pres pressao p"
_DISTANCE = "dist distance distancia position pos posicao location loc station sta radius raio"
_NOZZLE_HEADERS = "bocal nozzlesize nozzleno nozzlenumber nbocal nobocal numerodobocal noz"
_SIZE = f"size tamanho {_NUMBER} 64ths 128ths 64 128 up3 kpt 3tn senninger komet nelson and e color colour cor"
_TOTAL = "cum cumul cumulative acum acumulada acumulado total"
_IN_THE_PIPE = "line pipe mainline inlet tubo linha tubulacao entrada lateral"

POSITIONS = ("distance", "spacing")
FLOWS = ("delivered_flow", "flow", "required_flow")
SIZES = ("nozzle", "nozzle_mm", *FLOWS)
COLUMNS = (
    Column(
        "model",
        "sprinkler aspersor",
        words=(
            "model modelo type tipo make maker marca fabricante series serie description descricao device",
            f"{_OF} {_OUTLET} {_NOZZLE}",
        ),
        is_input=False,
    ),
    # With no unit, a position is an outlet's number.
    Column(
        "outlet",
        "saida",
        words=(f"{_OUTLET} {_NUMBER} item seq ordem pos position posicao", f"{_OF} id"),
        is_input=False,
    ),
    replace(
        DISTANCE,
        words=(_DISTANCE, f"{_OF} {_OUTLET} {_TOTAL} pivot pivo point pt center centre centro central ponto radial"),
    ),
    Column(
        "spacing",
        "espacamento",
        "length",
        words=(
            "spacing space spac spc gap espacamento espac esp intervalo last previous prev prior between entre anterior",
            f"{_OF} {_OUTLET} dist distance distancia drop",
        ),
    ),
    Column(
        "required_flow",
        dimension="flow",
        words=(
            "req reqd required need needed target desired design ideal calc calculated theoretical requerida requer "
            "necessaria nec necess teorica projeto proj desejada calculada",
            f"{_OF} {_OUTLET} {_FLOW}",
        ),
    ),
    Column(
        "delivered_flow",
        dimension="flow",
        words=(
            "del deld deliv delv dlvd delivered delivery act actual applied supplied real fornecida forn entregue obtida aplicada efetiva",
            f"{_OF} {_OUTLET} {_NOZZLE} {_FLOW}",
        ),
    ),
    replace(COLOUR, words=("color colour cor", f"{_OF} {_NOZZLE} code")),
    Column("count", words=("qty quantity qtd qtde quant quantidade", f"{_OF} {_NOZZLE}")),
    Column("second_nozzle", "nozzle2 bocal2", words=(_NOZZLE, "2 b 2nd second segundo 2o", f"{_OF} {_SIZE}")),
    Column("nozzle", _NOZZLE_HEADERS, words=(f"{_NOZZLE} size", f"{_OF} {_OUTLET} {_SIZE} 1 1st first primeiro 1o")),
    Column(
        "nozzle_mm",
        f"nozzle nozzlediameter diametrodobocal diametrobocal bore {_NOZZLE_HEADERS}",
        "length",
        "mm",
        True,
        words=(_NOZZLE, f"{_OF} size dia diam diameter diametro"),
    ),
    replace(FLOW, words=("flow vazao vaz q discharge <unit>", f"{_OF} {_OUTLET} {_NOZZLE} rate")),
    Column("wetted_radius", "raiomolhado throw throwradius alcance raiodealcance", "length"),
    Column(
        "wetted_diameter",
        dimension="length",
        words=("wetted wet molhado coverage cobertura throw alcance", "diameter diam dia diametro", f"{_OF} {_OUTLET}"),
    ),
    Column(
        "regulator",
        "regulador",
        "head",
        words=(
            "regulator regulators reg regul regulador prv",
            f"{_OF} {_PRESSURE} rating size setting set model modelo type tipo valve valvula",
        ),
    ),
    Column(
        "rated_pressure",
        dimension="head",
        words=(f"{_NOZZLE} sprinkler spkr sprk spr aspersor asp emissor", f"{_PRESSURE} <unit>", f"{_OF} base"),
    ),
    Column(
        "height",
        "altura",
        "length",
        words=("height ht hgt altura alt clearance", f"{_OF} {_OUTLET} {_NOZZLE} drop above ground solo acima"),
    ),
    Column("span", "vao lance", words=("span vao lance", f"{_OF} {_NUMBER}")),
)
# Columns that are not read, but whose headers must be told from the others where only spaces part them.
_UNREAD = (
    Column(
        "pipe_pressure",
        dimension="head",
        words=(f"{_PRESSURE} <unit>", f"{_OF} {_OUTLET} {_IN_THE_PIPE}"),
    ),
    Column("pipe_flow", dimension="flow", words=(f"{_TOTAL} line pipe tubo linha", f"{_FLOW} <unit>", _OF)),
    Column(
        "from_tower",
        dimension="length",
        words=(_DISTANCE, "tower twr torre span vao lance", f"{_OF} last previous prev ant anterior"),
    ),
    Column(
        "drop", dimension="length", words=("drop hose pendural descida", f"{_OF} length len lgth comprimento comp tubo")
    ),
    Column(
        "deviation",
        dimension="share",
        words=("dev deviation diff difference var variance error erro desvio dif <unit>", _OF),
    ),
    Column(
        "remark",
        words=("note notes remark remarks comment comments obs observacao observacoes plate pad placa weight peso", ""),
    ),
)
TEXTS = ("colour", "model", "remark")
_ALL = {column.name: column for column in (*COLUMNS, *_UNREAD)}
_KNOWN = frozenset(
    word for column in _ALL.values() for word in " ".join([column.name, column.aliases, *column.words]).split()
)

PLUG = re.compile(r"\W*(plug(ged|ue|ado|ada)?|tamp(ao|ado|ada|a|onad[oa])|fechad[oa]|bujao|closed|cego|capped)\W*")
# A row that begins so is no outlet.
MARKS = {
    "total": re.compile(
        r"\W*((span|vao|lance|overhang|balanco|sprinklers?|system|grand)\W*\d*\W*)?(sub\W?)?(total|totais|totals|sum|soma)\b"
    ),
    "gun": re.compile(r"\W*(end\W?gun|gun|canhao|booster)\b"),
    "tower": re.compile(r"\W*((last|end|ultima) )?(tower|twr|torre|drive unit|t(?=\W?\d))(?![a-z]| speed)"),
    "span": re.compile(r"\W*(span|vao|lance)(?![a-z])"),
    "overhang": re.compile(r"\W*(over\W?hang|balanco)\b"),
    "end": re.compile(r"\W*(end of|fim d[aeo]|final d[aeo])\b"),
}
PAGE_LABEL = r"\b(?:page|pagina|pag|pg|sheet|folha)\W{0,3}"
PAGE = re.compile(
    rf"{PAGE_LABEL}\d+|\bcontinu(ed|a|acao)\b"
    r"|^(\d\d?/\d\d?/\d{2,4} +)?\d\d? +(/|of|de) +\d\d?$"
)
_OTHER_TABLE = re.compile(r"\b(timer|percentimetro|qty|quantity|quantidade|qtde?|hours|horas|length|comprimento)\b")


def mark_of(text: str) -> str | None:
    """What kind of row a text begins.

    >>> [mark_of(text) for text in ("-- TOWER 3 --", "Vão 2", "Span 2 total", "i-Wob")]
    ['tower', 'span', 'total', None]
    """
    folded = fold(text)
    return next((kind for kind, pattern in MARKS.items() if pattern.match(folded)), None)


def is_number(text: str) -> bool:
    """Whether a cell is a number, with either decimal mark."""
    return parse_lone_number(text) is not None


def is_unit(word: str) -> bool:
    """Whether a word is a unit of any kind."""
    return any(unit_factor(word.strip("()[]"), dimension) for dimension in EXAMPLE_UNITS)


def is_heading(texts: Sequence[str]) -> bool:
    """Whether a row could be a header, or one line of it."""
    if any(map(is_number, texts[:1])):
        return False
    words = [word for text in texts for word in header_words(text)]
    if set(filter(str.isdigit, words)) - {"1", "2", "64", "128"} or any(PLUG.fullmatch(word) for word in words):
        return False
    if any(mark_of(text) and re.search(r"\d", text) for text in (*texts, " ".join(texts[:2]))):
        return False
    return 2 * sum(word in _KNOWN or is_unit(word) for word in words) >= len(words) > 0


def is_other_table(texts: Sequence[str]) -> bool:
    """Whether a row is the header of a further table, such as a timer card or a list of parts."""
    words = header_words(" ".join(texts))
    is_tabular = len(texts) > 1 or "  " in texts[0] or any(map(is_unit, words))
    return is_tabular and not any(word.isdigit() for word in words) and bool(_OTHER_TABLE.search(" ".join(words)))


def is_harmless(header: str) -> bool:
    """Whether an unread column is known to add nothing to the others. A bare `PSI` may be the regulators' rating."""
    name = Meanings(TableOptions()).of(header)
    if name == "pipe_pressure":
        return not set(header_words(header)).isdisjoint(_IN_THE_PIPE.split())
    return name is not None or squash(header).startswith("ratedflow")


class Meanings:
    """Which column a header names, given the columns that the user has named."""

    def __init__(self, options: TableOptions) -> None:
        self._options = TableOptions(
            {name: choice for name, choice in options.columns.items() if not re.fullmatch("[A-Z]{1,2}(:.*)?", choice)}
        )
        self.of = functools.cache(self._of)

    def _of(self, header: str) -> str | None:
        for name, (match,) in match_columns([header], list(_ALL.values()), self._options).items():
            dimension = _ALL[name].dimension
            return name if not (dimension and match.unit) or unit_factor(match.unit, dimension) else None
        return None

    def stacked(self, shared: Sequence[str], own: Sequence[str]) -> str:
        """One header from its `own` lines, top down, or with those that it has `shared` with its neighbours.

        Upper lines that make it unknown belong to a title, and are left off.
        """

        def known(lines: Sequence[str]) -> str | None:
            texts = (" ".join(filter(None, lines[start:])) for start in range(len(lines)))
            return next((text for text in texts if self.of(text) and not is_unit(text)), None)

        alone, wider = known(own), known(shared)
        if wider and (not alone or self.of(alone) == self.of(wider)):
            return max(wider, alone or "", key=len)
        return alone or " ".join(filter(None, own))


def block_starts(names: Sequence[str | None]) -> list[int]:
    """The column at which each of the blocks that stand side by side begins.

    >>> block_starts(["outlet", "distance", "nozzle", None, "outlet", "distance", "nozzle"])
    [0, 4]
    """
    for position in POSITIONS:
        places = [index for index, name in enumerate(names) if name == position]
        if len(places) > 1 and any(names.count(size) >= len(places) for size in SIZES):
            lead = places[0] - next(
                index for index, name in enumerate(names) if name and names.count(name) >= len(places)
            )
            return [place - lead for place in places]
    return [0]
