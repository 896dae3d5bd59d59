"""Reading a request for timer settings by sector."""

from __future__ import annotations

import os
import re

from ..errors import InputError, located, scoped
from ..messages import BySystem, Message
from ..model.sweep import Arc
from ..naming import without_options
from ..number_reader import NumberReader
from ..storage.frames import Source, as_source
from ..storage.tables.columns import Column
from ..storage.tables.reader import read_table
from ..water.prescription import Request

_DEPTHS = (1e-4, 0.3)  # m, of one pass
_COLUMNS = (
    Column("from", "start arcstart startangle de inicio anguloinicial", "angle", "deg"),
    Column("to", "end arcend endangle stopangle stop ate fim angulofinal", "angle", "deg"),
    Column("timer", "percentimetro percent", "share", "%"),
    Column("depth", "target targetdepth lamina", "length"),
    Column("ring", "anel span vao lance distance distancia radius raio", "length", unusable=True),
)


@scoped(without_options)
def read_request(text: Source, width: float = 10.0) -> Request:
    """The word "even", a target depth with its unit, or a table of sectors with a timer setting or a depth each."""
    text = str(text) if isinstance(text, int | float) else as_source(text, "prescription")
    if isinstance(text, str) and text.strip().lower() in ("even", "uniforme"):
        return Request(width=width)
    if isinstance(text, str) and not (os.path.isfile(text) or re.search(r"\.[A-Za-z]+$", text)):
        with located(None, "--prescription"):
            try:
                depth = NumberReader().quantity(text, "length", _DEPTHS)
            except InputError as error:
                remedy = Message(
                    'Give "even", a depth such as "{example}", or a CSV of sectors', example=BySystem("8 mm", "0.3 in")
                )
                raise InputError(error.cause, remedy) from None
            if not _DEPTHS[0] <= depth <= _DEPTHS[1]:
                raise InputError(Message("{cell} is no depth for one pass", cell=text), "Check the number and its unit")
        return Request(depth=depth, width=width)
    table = read_table(text, _COLUMNS, [("from", "to", "timer"), ("from", "to", "depth")])
    start, end = table.quantity("from"), table.quantity("to")
    table.refuse(start == end, "to", "the sector starts and ends at {cell}", "Give two different bearings")
    arcs = tuple(Arc(a % 360, b % 360) for a, b in zip(start.tolist(), end.tolist(), strict=True))
    if table.has("timer"):
        if table.has("depth"):
            used, other = (table.matches[name][0].header for name in ("timer", "depth"))
            table.note(
                Message("{file}: column '{used}' was read, not '{other}'.", file=table.name, used=used, other=other)
            )
        timer = table.quantity("timer")
        table.refuse((timer < 0.01) | (timer > 1), "timer", "{cell} is not a timer setting", "Use 1 to 100")
        return Request(arcs, timer=timer, source=str(text), assumptions=tuple(table.assumptions))
    depths = table.quantity("depth")
    table.refuse(
        (depths < _DEPTHS[0]) | (depths > _DEPTHS[1]),
        "depth",
        "{cell} is no depth for one pass",
        "Check the number and its unit",
    )
    return Request(arcs, depth=depths, source=str(text), assumptions=tuple(table.assumptions))
