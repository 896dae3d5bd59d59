"""What the ground costs: the inlet pressure that a machine needs on it, against what it would need on the level."""

from __future__ import annotations

from dataclasses import replace

from ..hydraulics.design import needed_on_level_ground
from ..model.turn import Operation


def level_inlet_pressure(operation: Operation) -> float:
    """The head that would be just enough on level ground, with the end gun running if it ever does."""
    machine = operation.machine
    return needed_on_level_ground(
        machine if machine.gun_runs(operation.sweep).any() else replace(machine, end_gun=None)
    )


def extra_pressure(operation: Operation) -> float:
    """How much more the worst bearing needs. It is negative where the ground falls away on every side."""
    return float(operation.required_inlet_pressure.max()) - level_inlet_pressure(operation)
