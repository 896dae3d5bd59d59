"""What a package takes, counted; for an existing machine, only what is new."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...analysis.design import Package, changed_outlets, changed_regulators
from ...arrays import Array
from ...messages import Amount, Message, exact
from ...model.catalog import Catalog
from ...units import whole_psi
from ..wording import Wording

_COLOURS = {
    "pink": (Message("pink"), "#f4a6c0"),
    "ice": (Message("ice"), "#e4f3f7"),
    "light blue": (Message("light blue"), "#9fd0f0"),
    "beige": (Message("beige"), "#dcc9a3"),
    "gold": (Message("gold"), "#d4a72c"),
    "lime": (Message("lime"), "#a6d83a"),
    "lavender": (Message("lavender"), "#bfa8e0"),
    "grey": (Message("grey"), "#8f8f8f"),
    "turquoise": (Message("turquoise"), "#3cc9c0"),
    "yellow": (Message("yellow"), "#f7e32a"),
    "red": (Message("red"), "#d62718"),
    "white": (Message("white"), "#ffffff"),
    "blue": (Message("blue"), "#1f66d1"),
    "dark brown": (Message("dark brown"), "#553318"),
    "orange": (Message("orange"), "#f58a1f"),
    "dark green": (Message("dark green"), "#14602e"),
    "purple": (Message("purple"), "#6f2da0"),
    "black": (Message("black"), "#000000"),
    "dark turquoise": (Message("dark turquoise"), "#0b7f86"),
    "mustard": (Message("mustard"), "#b8960c"),
    "maroon": (Message("maroon"), "#7a1428"),
    "cream": (Message("cream"), "#f8efcf"),
    "dark blue": (Message("dark blue"), "#14246e"),
    "copper": (Message("copper"), "#c0703a"),
    "bronze": (Message("bronze"), "#8a6a30"),
}


@dataclass(frozen=True)
class Part:
    """One line of an order. `swatch` is its colour as drawn, if that is known."""

    part: str
    size: str
    colour: str
    count: int
    swatch: str | None = None


def colour_of(catalog: Catalog | None, number: float, wording: Wording) -> tuple[str, str | None]:
    """A nozzle's colour in words, and as drawn. A user's own word stays as it is."""
    word = catalog.colour(number) if catalog else ""
    for name, (message, swatch) in _COLOURS.items():
        if word.lower().replace("gray", "grey") in (name, Wording("pt")(message)):
            return wording(message), swatch
    return word, None


def rating_text(head: float, wording: Wording) -> str:
    """Regulators are sold by whole psi everywhere."""
    return whole_psi(head, within=0.15) or wording(exact(head, "head", 3))


def new_parts(package: Package) -> tuple[Array, Array, Array]:
    """Which places get a new nozzle or plug, a new regulator or none, and a new sprinkler."""
    new, every = package.turn.machine.sprinklers, np.ones(len(package.turn.distance), bool)
    if package.existing is None:
        return every, new.open & new.regulated, new.open
    old = package.existing.sprinklers
    nozzles = np.isin(np.arange(len(every)), changed_outlets(old, new))
    makers = {catalog.maker for catalog in (old.sizes, new.sizes) if catalog and catalog.maker}
    bodies = new.open if len(makers) > 1 else new.open & ~old.open  # a nozzle fits only its maker's sprinkler
    return nozzles, new.open & np.where(old.open, changed_regulators(old, new), new.regulated), bodies


def parts_of(package: Package, wording: Wording) -> list[Part]:
    """Nozzles by size, plugs, sprinklers, regulators by rating, and the end gun."""
    machine, existing = package.turn.machine, package.existing
    sprinklers, (nozzles, regulators, bodies) = machine.sprinklers, new_parts(package)
    catalog, parts = sprinklers.sizes, []
    for number, count in sorted(Counter(np.asarray(sprinklers.nozzles)[nozzles & sprinklers.open].tolist()).items()):
        colour, swatch = colour_of(catalog, number, wording)
        parts.append(
            Part(
                wording.say("Nozzle, {catalog}", catalog=catalog and catalog.title),
                wording(number),
                colour,
                count,
                swatch,
            )
        )
    parts.append(Part(wording.say("Plug"), "", "", int((nozzles & ~sprinklers.open).sum())))
    parts.append(Part(wording.say("Sprinkler with its drop"), "", "", int(bodies.sum())))
    for head, count in sorted(Counter(sprinklers.rated_heads[regulators & sprinklers.regulated].tolist()).items()):
        parts.append(Part(wording.say("Regulator"), rating_text(head, wording), "", count))
    if (gun := machine.end_gun) and not (existing and existing.end_gun == gun):
        duty = Message("{flow} at {pressure}", flow=Amount(gun.flow, "flow"), pressure=Amount(gun.rated_head, "head"))
        parts.append(Part(wording.say("End gun"), wording(duty), "", 1))
        if boost := float(gun.boost_at(gun.flow)):
            parts.append(
                Part(
                    wording.say("Booster"),
                    wording.say("{flow} at {pressure}", flow=Amount(gun.flow, "flow"), pressure=Amount(boost, "head")),
                    "",
                    1,
                )
            )
    return [part for part in parts if part.count]
