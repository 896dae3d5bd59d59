"""A printout's outlets, set against what it says of the whole machine."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...messages import Amount, Message
from ..lateral import ROUNDING
from .listing import Listing
from .structure import SPANS

FLOW_GAP = 0.03  # rounding and the makers' own tables account for less
_PLUGS_IN_A_ROW = 4


@dataclass(frozen=True)
class Check:
    """What was `read` and what is `stated`, in SI of this `kind`. `holds` is None with nothing to check against."""

    name: str
    kind: str | None
    read: float | None
    stated: float | None
    holds: bool | None
    text: Message


def check_listing(listing: Listing) -> list[Check]:
    """The count, the last distance, the towers and the flow; and the printed flows against the nozzles' sizes."""
    checks = [_count(listing), _last_distance(listing), _towers(listing), _flow(listing)]
    return [*checks, _sizes(listing)] if listing.sized is not None and "flow" in listing.columns else checks


def _count(listing: Listing) -> Check:
    count, numbering, stated = int(listing.outlet[-1]), listing.numbering, listing.facts.figures.get("outlets")
    read = Message(
        "{outlets} outlets, with {nozzles} nozzles and {plugs} plugs",
        outlets=count,
        nozzles=int(listing.open.sum()),
        plugs=int((~listing.open).sum()),
    )
    if stated:  # a dealer may count nozzles, or leave out plugs
        holds = stated in (count, len(listing.open), listing.open.sum())
        return Check(
            "count",
            None,
            count,
            stated,
            holds,
            Message("Count: {read}; the printout says {stated}.", read=read, stated=round(stated)),
        )
    if numbering is None:
        return Check(
            "count", None, count, None, None, Message("Count: {read}; the printout gives no count.", read=read)
        )
    numbers = numbering[np.isfinite(numbering)]
    # Numbers may start afresh in each span.
    stated = (
        float(numbers[-1] + numbers[:-1][np.diff(numbers) < 0].sum())
        if (np.diff(numbers) < 0).any() and (numbers == 1).sum() > 1
        else float(numbers.max())
    )
    text = Message("Count: {read}; its own numbering runs to {stated}.", read=read, stated=round(stated))
    if (
        stated > len(listing.open)
        and np.diff(numbers, prepend=0).max() <= _PLUGS_IN_A_ROW + 1
        and "distance" in listing.headers
    ):
        return Check("count", None, count, stated, None, Message("{text} Plugs may have been left out.", text=text))
    return Check("count", None, count, stated, stated in (count, len(listing.open)), text)


def _last_distance(listing: Listing) -> Check:
    last, length = float(listing.columns["distance"][-1]), listing.structure.length
    if length is None:
        text = Message("Last outlet: at {last}; the printout gives no length.", last=Amount(last, "length"))
        return Check("last_distance", "length", last, None, None, text)
    text = Message(
        "Last outlet: at {last}, on a pipe of {length}.", last=Amount(last, "length"), length=Amount(length, "length")
    )
    gap = max(float(np.diff(listing.columns["distance"], prepend=0)[-10:].max()), 3)
    return Check("last_distance", "length", last, length, bool(-ROUNDING <= length - last <= 1.5 * gap), text)


def _towers(listing: Listing) -> Check:
    structure, stated = listing.structure, listing.facts.figures.get("tower_count")
    if not structure.towers:
        return Check("towers", None, None, stated, None, Message("Towers: the printout does not place them."))
    spans = np.diff(structure.towers, prepend=0)
    end = structure.length or float(listing.columns["distance"][-1])
    overhang = end - structure.towers[-1] if structure.length else max(end - structure.towers[-1], 0)
    text = Message(
        "Towers: {count}, with spans of {low} to {high} and an overhang of {overhang}.",
        count=len(spans),
        low=Amount(spans.min(), "length"),
        high=Amount(spans.max(), "length"),
        overhang=Amount(overhang, "length"),
    )
    if stated and stated != len(spans):
        text = Message("{text} The printout says {stated}.", text=text, stated=round(stated))
    last = listing.facts.figures.get("last_tower", structure.towers[-1])
    if is_off := abs(last - structure.towers[-1]) > ROUNDING:
        text = Message("{text} The printout has the last one at {last}.", text=text, last=Amount(last, "length"))
    is_sound = not is_off and SPANS[0] <= spans.min() and spans.max() <= SPANS[1] and -ROUNDING <= overhang < 35
    holds = (structure.exact or None) if is_sound and stated in (None, len(spans)) else False
    return Check("towers", None, len(spans), stated, holds, text)


def _flow(listing: Listing) -> Check:
    flows, figures = listing.columns.get("flow", listing.sized), listing.facts.figures
    stated, gun = figures.get("flow"), figures.get("gun_flow", 0)
    if flows is None:
        text = Message("Flow: not added up, since the nozzles' maker is not known; give {--catalog}.")
        return Check("flow", "flow", None, stated, None, text)
    total = float(flows.sum())
    read = Message("the outlets add up to {flow}", flow=Amount(total, "flow"))
    if gun and not (
        stated and abs(total - stated) < abs(total + gun - stated)
    ):  # the stated flow may leave the gun out
        total += gun
        read = Message("the outlets and the end gun add up to {flow}", flow=Amount(total, "flow"))
    if not stated:
        return Check(
            "flow", "flow", total, None, None, Message("Flow: {read}<<; to check it, give {--flow}|>>.", read=read)
        )
    text = Message(
        "Flow: {read}, against {stated} stated ({gap}).",
        read=read,
        stated=Amount(stated, "flow"),
        gap=_gap(total, stated),
    )
    return Check("flow", "flow", total, stated, abs(total / stated - 1) <= FLOW_GAP, text)


def _sizes(listing: Listing) -> Check:
    printed, sized = listing.columns["flow"], np.asarray(listing.sized)
    total, stated = float(sized.sum()), float(printed.sum())
    text = Message(
        "Nozzles: by their sizes they give {flow}, against the printed flows' {stated} ({gap}).",
        flow=Amount(total, "flow"),
        stated=Amount(stated, "flow"),
        gap=_gap(total, stated),
    )
    odd = np.flatnonzero(np.abs(sized * stated / total - printed) > 0.12 * printed + 0.01 * printed.max())
    if len(odd):
        text = Message(
            "{text} Outlets whose flow does not suit their nozzle: {count}, from outlet {first}.",
            text=text,
            count=len(odd),
            first=int(listing.outlet[odd[0]]),
        )
    return Check(
        "nozzles", "flow", total, stated, abs(total / max(stated, 1e-12) - 1) <= FLOW_GAP and not len(odd), text
    )


def _gap(value: float, stated: float) -> Message:
    share = Amount(abs(value / max(stated, 1e-12) - 1), "share", 1)
    return (
        Message("+{share}", share=share) if value >= stated or share.value < 5e-4 else Message("−{share}", share=share)
    )
