"""What the ground costs: the inlet pressure that a machine needs on it, against what it would need on the level."""

from __future__ import annotations

import numpy as np

from ..hydraulics.operate import PivotNetwork
from ..model.sweep import Sweep
from ..model.turn import Operation


def level_inlet_pressure(operation: Operation) -> float:
    """The head that would be just enough on level ground, with the end gun running if it ever does."""
    machine, sweep = operation.machine, operation.sweep
    if not (machine.end_gun and machine.end_gun.arcs):
        sweep = Sweep(np.zeros(1), True)
    level = np.zeros((len(sweep.bearing), len(machine.lateral.supports)))
    return float(PivotNetwork(machine, sweep, level).just_enough().pressure[:, 0].max())


def extra_pressure(operation: Operation) -> float:
    """How much more the worst bearing needs. It is negative where the ground falls away on every side."""
    return float(operation.required_inlet_pressure.max()) - level_inlet_pressure(operation)
