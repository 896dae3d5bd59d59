"""One turn of a machine over its ground."""

from __future__ import annotations

import dataclasses

from ..errors import located
from ..hydraulics.operate import operate
from ..model.machine import Machine
from ..model.sweep import Sweep
from ..model.turn import Turn
from ..progress import SILENT, Progress
from ..reports.verdict import hydraulic_warnings
from ..terrain.ground import Ground, sample_ground
from ..terrain.surface import Terrain
from ..water.depth import applied_depth


def simulate(machine: Machine, terrain: Terrain, step: float = 1.0, *, progress: Progress = SILENT) -> Turn:
    """Solve the lateral every `step` degrees, and work out the depth that it applies."""
    sweep = Sweep.over(machine.site.arc, step)
    ground = sample_ground(machine, terrain, sweep)
    progress(0.3)
    return simulate_on(machine, sweep, ground, terrain.sources, progress)


def simulate_on(
    machine: Machine, sweep: Sweep, ground: Ground, sources: tuple[str, ...] = (), progress: Progress = SILENT
) -> Turn:
    """The same on ground that is already sampled, for trying changes to one machine."""
    with located(machine.source):
        operation = operate(machine, sweep, ground.elevation, progress)
        progress(0.8)
        radius, depth = applied_depth(operation)
    return Turn(
        **{field.name: getattr(operation, field.name) for field in dataclasses.fields(operation)},
        radius=radius,
        depth=depth,
        terrain=sources,
        assumptions=(*machine.assumptions, *ground.assumptions),
        warnings=(*ground.warnings, *hydraulic_warnings(operation)),
    )
