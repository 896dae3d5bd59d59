"""Places along the pipe, as a crew calls them."""

from __future__ import annotations

import numpy as np

from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.pipe import Lateral

BESIDE_TOWER = 3.0  # m


def named_place(lateral: Lateral, distance: float) -> tuple[float, Message]:
    """A distance, moved to a tower or the end if one is beside it, and its name."""
    support = int(np.abs(lateral.supports - distance).argmin())
    if not distance:
        return 0.0, Message("the pivot")
    if support and abs(lateral.supports[support] - distance) <= BESIDE_TOWER:
        return lateral.towers[support - 1], Message("tower {number}", number=support)
    if lateral.length - distance <= BESIDE_TOWER:
        return distance, Message("the last outlet")
    inner = int(lateral.span_at(distance)) - 1
    beyond = Amount(distance - float(lateral.supports[inner]), "distance")
    if not inner:
        return distance, Message("the outlet {distance} from the pivot", distance=beyond)
    return distance, Message("the outlet {distance} past tower {number}", distance=beyond, number=inner)


def named_stretch(lateral: Lateral, start: float, end: float) -> Message:
    """The pipe between two towers, or from the pivot, or to the end."""
    first, last = (int(np.abs(lateral.supports - one).argmin()) for one in (start, end))
    if end > lateral.towers[-1] + 1e-6:
        return Message("past tower {number}", number=first) if first else Message("all along the pipe")
    if not first:
        return Message("between the pivot and tower {number}", number=last)
    return Message("between towers {first} and {last}", first=first, last=last)


def named_stop(azimuth: float, gun_on: bool | None) -> Amount | Message:
    """A bearing, with the end gun's state if there is one."""
    angle = Amount(azimuth, "angle")
    if gun_on is None:
        return angle
    if gun_on:
        return Message("{azimuth} with the end gun on", azimuth=angle)
    return Message("{azimuth} with the end gun off", azimuth=angle)


def nearest_outlet(machine: Machine, distance: float) -> tuple[int, int, int]:
    """Its number from the pivot, its span, and its number in that span. Plugs count, and two nozzles on one are one."""
    numbers, spans = machine.sprinklers.outlet, machine.lateral.span_at(machine.sprinklers.distance)
    index = int(np.abs(machine.sprinklers.distance - distance).argmin())
    return int(numbers[index]), int(spans[index]), int(numbers[index] - numbers[spans == spans[index]][0] + 1)
