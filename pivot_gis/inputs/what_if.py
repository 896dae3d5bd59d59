"""Trying a machine somewhere else, or at other settings, without editing its file."""

from __future__ import annotations

from dataclasses import replace

from ..errors import InputError, located
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.supply import InletPressure
from ..terrain.frame import LocalFrame
from ..units import parse_quantity
from .machine import HIGHEST_HEAD


def adjusted(
    machine: Machine,
    centre: tuple[float, float, str] | None = None,
    inlet_pressure: str | None = None,
    timer_percent: float | None = None,
) -> Machine:
    """The machine with these in place of its file's. `centre` is x, y and CRS. Each change is listed as an assumption."""
    notes = []
    if centre:
        machine = replace(machine, site=replace(machine.site, x=centre[0], y=centre[1], crs=centre[2]))
        frame = LocalFrame.at(machine.site)
        place = f"{frame.longitude:.6f}, {frame.latitude:.6f}"
        notes.append(Message("The pivot point was moved to {place}.", place=place))
    if inlet_pressure:
        with located(None, "--inlet-pressure"):
            head = parse_quantity(inlet_pressure, "head")
            if not 0 < head <= HIGHEST_HEAD:
                raise InputError(
                    Message("{cell} is no pivot's pressure", cell=inlet_pressure), "Check the number and its unit"
                )
        machine = replace(machine, supply=InletPressure((head,)))
        notes.append(Message("The pressure at the pivot was set to {pressure}.", pressure=Amount(head, "head")))
    if timer_percent is not None:
        if not 1 <= timer_percent <= 100:
            raise InputError(
                Message("{cell} is not a timer setting", cell=timer_percent), "Use 1 to 100", place="--timer"
            )
        machine = replace(machine, drive=replace(machine.drive, timer=timer_percent / 100))
        notes.append(Message("The timer was set to {percent} %.", percent=float(timer_percent)))
    return replace(machine, assumptions=(*machine.assumptions, *notes))
