"""Each fact that was taken from a printout or left for the user, with the line that it came from."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple

from ..inputs.printout.listing import Listing
from ..inputs.printout.titles import Source
from ..messages import Amount, Message, exact
from ..units import whole_psi
from .wording import Wording

_LONGEST_QUOTE = 110
# Each fact's name for the reader, and the kind of its figure.
_FACTS = {
    "pressure": (Message("Pressure at the pivot"), "head"),
    "flow": (Message("Stated flow"), "flow"),
    "regulator": (Message("Regulators"), "head"),
    "speed": (Message("Speed at 100 %"), "speed"),
    "length": (Message("Length"), "length"),
    "towers": (Message("Towers"), None),
    "spans": (Message("Spans"), None),
    "last_tower": (Message("Last tower"), "length"),
    "tower_count": (Message("Number of towers"), None),
    "outlets": (Message("Number of outlets"), None),
    "pipes": (Message("Pipe's bore"), None),
    "c": (Message("Hazen-Williams C"), None),
    "outlet_height": (Message("Outlets' height"), "length"),
    "pipe_height": (Message("Pipe's height"), "length"),
    "wetted_radius": (Message("Wetted radius"), "length"),
    "gun_flow": (Message("End gun's flow"), "flow"),
    "gun_pressure": (Message("End gun's pressure"), "head"),
    "gun_throw": (Message("End gun's throw"), "length"),
    "booster": (Message("Booster"), "head"),
    "latitude": (Message("Latitude"), None),
    "longitude": (Message("Longitude"), None),
}


class _Entry(NamedTuple):
    fact: str
    is_taken: bool
    sources: list[Source]
    sentence: Message


def fact_lines(listing: Listing, unused: Collection[str] = ()) -> list[Message]:
    """A sentence for each fact, but for those that the caller leaves `unused`."""
    return [entry.sentence for entry in _entries(listing) if entry.fact not in unused]


def fact_records(listing: Listing, wording: Wording) -> list[dict[str, Any]]:
    """The `facts` of `chart.json`."""
    return [
        {
            "fact": entry.fact,
            "taken": entry.is_taken,
            "sources": [{"place": wording(source.place), "line": source.text} for source in entry.sources],
            "text": wording(entry.sentence),
        }
        for entry in _entries(listing)
    ]


def _entries(listing: Listing) -> list[_Entry]:
    facts, structure = listing.facts, listing.structure
    sources = {**facts.sources, **({"towers": structure.sources} if structure.sources else {})}
    settled = {*facts.figures, *sources, *(["c"] if structure.pipes and all(c for _, _, c in structure.pipes) else [])}
    if not structure.pipes:
        sources.pop("pipes", None)
    taken, left = [], []
    for fact, (label, _) in _FACTS.items():
        if lines := list(dict.fromkeys(sources.get(fact, ()))):
            origin = _quoted(lines[0])
            if lines[1:]:
                origin = Message("{origin}, and lines after it: {count}", origin=origin, count=len(lines) - 1)
            sentence = Message(
                "[taken] {fact}: {value}, from {origin}.", fact=label, value=_value(listing, fact), origin=origin
            )
            taken.append(_Entry(fact, True, lines, sentence))
        elif fact in facts.left and fact not in settled:
            lines, are_rivals = facts.left[fact]
            quotes = [*map(_quoted, lines[:3])]
            sentence = (
                Message("[left] {fact}: there are rival figures in {lines}.", fact=label, lines=quotes)
                if are_rivals
                else Message("[left] {fact}: something else may be meant in {lines}.", fact=label, lines=quotes)
            )
            left.append(_Entry(fact, False, lines, sentence))
    return taken + left


def _quoted(source: Source) -> Message:
    text = " ".join(source.text.split())
    return Message(
        '{place} "{text}"', place=source.place, text=text[:_LONGEST_QUOTE] + "…" * (len(text) > _LONGEST_QUOTE)
    )


def _value(listing: Listing, fact: str) -> object:
    facts, structure = listing.facts, listing.structure
    if fact == "pipes":
        return tuple(Amount(bore, "diameter") for bore in dict.fromkeys(bore for _, bore, _ in structure.pipes))
    if fact in ("towers", "spans"):
        lengths = structure.towers if fact == "towers" else [length for _, length in sorted(facts.spans.items())]
        return tuple(Amount(length, "length") for length in lengths)
    value, kind = facts.figures[fact], _FACTS[fact][1]
    if fact == "regulator":
        return (whole_psi(value) or exact(value, "head", 3)) if value else Message("none")
    return exact(value, kind, 5 if kind == "length" else 4) if kind else value
