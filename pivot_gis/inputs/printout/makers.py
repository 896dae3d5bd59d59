"""Whose nozzles a printout lists. A number means nothing without its maker: Senninger's 19 is Komet's 38."""

from __future__ import annotations

import re

from ...messages import Message
from ...model.catalog import Catalog
from ...units import fold
from .outlets import Nozzles
from .reader import Printout

_MAKERS = {
    "senninger-up3": r"senninger|\bup3\b|\bi-?wob|xcel-?wob|\bldn\b|super ?spray",
    "komet-kpt": r"\bkomet\b|\bkpt\b",
    "nelson": r"\bnelson\b|\b3(tn|nv)\b|\b[adrso]30[03]0\b",
    "fabrimar": r"fabrimar",
}
_SHADES = {"lt": "light", "dk": "dark", "drk": "dark", "gray": "grey", "turq": "turquoise", "lav": "lavender"}


def named_catalogs(printout: Printout) -> list[str]:
    """The catalogues of the makers that its rows name, or else its titles. A gun or a regulator may be of any make."""
    table = printout.table
    rows = [text for match in table.matches.get("model", []) for text in set(table.text("model", match=match))]
    rows += [match.header for match in table.matches.get("nozzle", [])]
    titles = [
        part
        for row in printout.other
        for part in re.split(r"(?=end ?gun|canhao|regula|booster)", fold(" ".join(row.cells)))[:1]
    ]
    for texts in (rows, titles):
        if found := [name for name, pattern in _MAKERS.items() if re.search(pattern, fold("\n".join(texts)))]:
            return found
    return []


def catalog_doubts(printout: Printout, nozzles: Nozzles, catalog: Catalog) -> list[str]:
    """Warnings where the makers or the colours that are printed are not the catalogue's."""
    file, doubts = printout.table.name, list[str]()
    others = {name.partition("-")[0] for name in named_catalogs(printout)} - {catalog.maker}
    if others and catalog.maker:
        doubts.append(
            Message(
                "{file} names {makers}, and all its numbers were read as {catalog} nozzles. Makers number them differently; check {--sprinklers/catalog}.",
                file=file,
                makers=tuple(sorted(map(str.title, others))),
                catalog=catalog.title,
            )
        )
    known = {_plain(colour) for colour in catalog.colours}
    wrong = [
        (number, printed)
        for number, printed in zip(nozzles.number.tolist(), nozzles.colour, strict=True)
        if number and printed and _plain(printed) in known - {"", _plain(catalog.colour(number))}
    ]
    if wrong:
        doubts.append(
            Message(
                "{file}: {count} nozzles are not of their {catalog} colour, such as {nozzle} '{colour}'. Check them, and the catalogue.",
                file=file,
                count=len(wrong),
                catalog=catalog.title,
                nozzle=wrong[0][0],
                colour=wrong[0][1],
            )
        )
    return doubts


def _plain(colour: str) -> str:
    return " ".join(_SHADES.get(word, word) for word in re.findall("[a-z]+", fold(colour)))
