"""The flow that a pump can keep regulated on a machine's ground."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import ConvergenceError, InputError
from ..hydraulics.design import Design
from ..hydraulics.operate import PivotNetwork
from ..hydraulics.pump import least_spare
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.pump import Pump
from ..model.sweep import Sweep
from ..progress import Progress
from ..terrain.ground import Ground

_RUNGS = 30
_HALVINGS = 9


@dataclass(frozen=True, eq=False)
class Draft:
    """A `design` for one flow, and its `machine` as fitted to the `ground`, where each azimuth has its `needed` pressure."""

    design: Design
    machine: Machine
    ground: Ground
    needed: Array | None


@dataclass(frozen=True)
class PumpLimit:
    """The largest design `flow`, and what it is `set_by`: "pressure", the end of the "curve", or the "nozzles".

    `wanted` is the flow that was asked for, if one was.
    """

    flow: float
    set_by: str
    wanted: float | None = None


def spare_head(pump: Pump, draft: Draft, sweep: Sweep) -> float:
    """What the pump has left at the worst bearing, with every outlet given just enough."""
    pressure, flow = PivotNetwork(draft.machine, sweep, draft.ground.elevation).needs()
    if np.isnan(flow).any():
        return -np.inf
    return least_spare(pump, sweep.azimuth, pressure, flow)


def keeps_up(pump: Pump, draft: Draft, sweep: Sweep) -> bool:
    """Whether no outlet is short at any bearing."""
    return spare_head(pump, draft, sweep) >= 0


def pump_limit(
    pump: Pump, draft: Callable[[float], Draft], sweep: Sweep, progress: Progress, most: float | None = None
) -> PumpLimit:
    """Flows are tried downward from the end of the curve, or from `most`, and the first step that holds is halved.

    A plain bisection could miss the best, since a larger flow may get a wider pipe and so need less pressure.
    """
    spare: dict[float, float] = {}
    faults: dict[float, InputError] = {}

    def holds(flow: float) -> bool:
        progress.check()
        try:
            spare[flow] = spare_head(pump, draft(flow), sweep)
        except ConvergenceError:
            spare[flow] = -np.inf
        except InputError as error:
            if error.file:  # the terrain's fault, which no flow will mend
                raise
            faults[flow] = error
        return spare.get(flow, -1) >= 0

    top = most or float(pump.curve.flow[-1]) * pump.speed * pump.trim * max(pump.drive_speeds or [1])
    rungs = (top * np.linspace(1, 0, _RUNGS, endpoint=False)).tolist()
    step = next((step for step, flow in enumerate(rungs) if holds(flow)), None)
    if step is None and not np.isfinite(max(spare.values(), default=np.inf)) and faults:
        raise faults[min(faults)]
    if step is None:
        raise InputError(
            Message(
                "the pump cannot keep the outlets supplied at any flow: at best it lacks {head}",
                head=Amount(-max(spare.values()), "head"),
            ),
            "Check the lift, the curve's units, and whether the curve is for one stage or for all",
            place="[pump]",
        )
    if not step:
        return PumpLimit(top, "curve")
    low, high = rungs[step], rungs[step - 1]
    for _ in range(_HALVINGS):
        low, high = (middle, high) if holds(middle := (low + high) / 2) else (low, middle)
    return PumpLimit(low, "nozzles" if high in faults else "pressure")
