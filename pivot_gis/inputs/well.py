"""The keys of [pump] that describe a well, and its step test."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError, scoped
from ..messages import Amount, Message
from ..model.well import Well, fit_steps
from ..naming import without_options
from ..storage.settings import Section
from ..storage.tables.columns import Column
from ..storage.tables.reader import read_table
from .columns import FLOW

WELL_KEYS = ("specific_capacity", "step_test", "static_level", "intake_depth")
_DRAWDOWN = Column("drawdown", "rebaixamento s", "length")
_LEVEL = Column("level", "pumpinglevel waterlevel pumpingwaterlevel pwl niveldinamico nivel nd", "length")


def parse_well(section: Section, lift: float) -> Well | None:
    """The well, if there is one. Its depths are from the wellhead."""
    if not any(key in section for key in WELL_KEYS):
        return None
    key = section.one_of("specific_capacity", "step_test")
    static = section.quantity("static_level", "length", "-20 m", "1000 m") if "static_level" in section else lift
    if key == "step_test":
        well = _tested(section, static)
    else:
        well = Well(1 / section.quantity(key, "specific_capacity", "0.01 m3/h/m", "5000 m3/h/m"), static=static)
    if "static_level" not in section:
        section.assumptions.append(
            Message("The well's static level was taken as its lift, {depth} down.", depth=Amount(lift, "length"))
        )
    if "intake_depth" not in section:
        return well
    intake = section.quantity("intake_depth", "length", "0.5 m", "1500 m")
    if intake <= static:
        cause = Message("the intake lies above the water, which stands {depth} down", depth=Amount(static, "length"))
        raise section.error("intake_depth", cause, "Give it and static_level as depths below the wellhead")
    return replace(well, intake=intake)


@scoped(without_options)
def _tested(section: Section, static: float) -> Well:
    path = section.file("step_test")
    table = read_table(path, (FLOW, _DRAWDOWN, _LEVEL), [("flow", "drawdown"), ("flow", "level")])
    column = "drawdown" if table.has("drawdown") else "level"
    flow, drawdown = table.quantity("flow"), table.quantity(column)
    if column == "level":
        if "static_level" not in section:
            raise section.error("step_test", "pumping levels need the static level", "Add static_level")
        drawdown = drawdown - static
    table.refuse((flow < 0) | (flow > 10), "flow", "{cell} is no pump's flow", "Check it and its unit")
    wrong = (flow > 0) & ((drawdown <= 0) | (drawdown > 500))
    table.refuse(wrong, column, "{cell} is no drawdown at that flow", "Check it, its unit and static_level")
    flow, drawdown = flow[flow > 0], drawdown[flow > 0]
    if len(np.unique(flow)) < 2 or drawdown[flow.argmax()] <= drawdown[flow.argmin()]:
        raise InputError("this is no step test", "Give two or more flows, with the drawdown rising with them", path)
    well = Well(*fit_steps(flow, drawdown), static, steps=tuple(zip(flow.tolist(), drawdown.tolist(), strict=True)))
    if (miss := np.abs(well.drawdown(flow) - drawdown).max()) > 0.05 * drawdown.max():
        note = Message(
            "{file}: the fitted drawdown misses a step by {miss}.", file=table.name, miss=Amount(float(miss), "length")
        )
        table.note(note)
    section.assumptions += table.assumptions
    return well
