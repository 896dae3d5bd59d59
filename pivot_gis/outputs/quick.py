"""One pivot that was mapped from a point or an outline: a map's results, and the machine that was assumed."""

from __future__ import annotations

from dataclasses import replace

from ..analysis.maps import Maps
from ..messages import Amount, Message
from ..terrain.frame import LocalFrame
from . import map as mapped
from .machine_file import TABLES
from .map import figure as figure, record as record, write as write
from .wording import Wording

# It counts as `map`, so that the corrected machine can be mapped into the same folder.
FILES = replace(
    mapped.FILES,
    always=(*mapped.FILES.always, "machine.toml", "chart.csv"),
    sometimes=f"{mapped.FILES.sometimes}|{TABLES}",
)


def sentences(maps: Maps, wording: Wording) -> list[Message]:
    """A map's, and where the pivot was understood to be."""
    machine, sweep = maps.turn.machine, maps.turn.sweep
    frame = LocalFrame.at(machine.site)
    where = Message(
        "The pivot was taken to be at {place}, {length} long, sweeping {arc}. Check it: {link}",
        place=frame.place,
        length=Amount(machine.lateral.length, "distance"),
        arc=Message("the whole circle") if sweep.full else f"{sweep.azimuth[0]:.0f}°–{sweep.azimuth[-1]:.0f}°",
        link=f"https://www.openstreetmap.org/?mlat={frame.latitude:.6f}&mlon={frame.longitude:.6f}&zoom=15",
    )
    return [*mapped.sentences(maps, wording), where]
