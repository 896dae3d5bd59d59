"""The [condition] table of a machine file."""

from __future__ import annotations

from ..model.condition import Clog, Condition, Leak
from ..model.pipe import Lateral
from ..storage.settings import Section


def parse_condition(file: Section, lateral: Lateral) -> Condition:
    """Wear, clogs and leaks; none if there is no such table."""
    if "condition" not in file:
        return Condition()
    section = file.section("condition", ("flow_percent", "clogs", "leaks"))

    def entries(key: str, *keys: str) -> list[Section]:
        return section.sections(key, keys) if key in section else []

    def place(entry: Section, key: str) -> float:
        return min(entry.quantity(key, "length", "0 m", f"{lateral.length + 0.05} m"), lateral.length)

    def clog(entry: Section) -> Clog:
        if place(entry, "from") >= place(entry, "to"):
            raise entry.error("to", "the stretch ends before it starts", "Give the inner end first")
        return Clog(place(entry, "from"), place(entry, "to"), entry.number("flow_percent", 0, 200) / 100)

    def leak(entry: Section) -> Leak:
        flow = entry.quantity("flow", "flow", "0 m3/h", "1000 m3/h")
        head = entry.quantity("pressure", "head", "0.5 m", "300 m")
        return Leak(place(entry, "distance"), flow, head, entry.number("exponent", 0, 1, Leak.exponent))

    return Condition(
        section.number("flow_percent", 10, 200, 100) / 100,
        tuple(map(clog, entries("clogs", "from", "to", "flow_percent"))),
        tuple(map(leak, entries("leaks", "distance", "flow", "pressure", "exponent"))),
    )
