"""One turn of a machine over its ground."""

from __future__ import annotations

import dataclasses

import numpy as np

from ..errors import located, require
from ..hydraulics.operate import operate
from ..messages import sorted_notes
from ..model.machine import Machine
from ..model.sweep import Sweep
from ..model.turn import Turn
from ..progress import SILENT, Progress
from ..terrain.ground import Ground, ground_slope, sample_ground, surface_under
from ..terrain.surface import Terrain
from ..water.depth import applied_depth
from ..water.runoff import rate_and_excess, surface_storage
from .doubts import hydraulic_warnings
from .new_centre import lifted_by


def simulate(machine: Machine, terrain: Terrain, step: float = 1.0, *, progress: Progress = SILENT) -> Turn:
    """Solve the lateral every `step` degrees, and work out the depth that it applies."""
    return Setting(machine, terrain, step, progress).turn(machine, progress)


class Setting:
    """One machine's ground, sampled once, for trying changes that leave its towers where they are."""

    def __init__(self, machine: Machine, terrain: Terrain, step: float, progress: Progress = SILENT) -> None:
        require(machine, Machine, "machine")
        require(terrain, Terrain, "terrain")
        self.sweep, self.sources = Sweep.over(machine.site.arc, step), terrain.sources
        self.surface = surface_under(machine, terrain, progress.part(0, 0.1))
        self.ground = sample_ground(machine, terrain, self.sweep, self.surface)

    def turn(self, machine: Machine, progress: Progress = SILENT) -> Turn:
        """A turn, with runoff if the machine file describes the soil."""
        progress(0.3)
        turn = simulate_on(machine, self.sweep, self.ground, self.sources, progress)
        if machine.soil is None:
            return turn
        peak_rate, excess = rate_and_excess(turn, machine.soil, progress)
        storage = machine.soil.storage
        held = surface_storage(ground_slope(self.surface, turn.azimuth, turn.radius)) if storage is None else storage
        return dataclasses.replace(turn, peak_rate=peak_rate, runoff=np.maximum(excess - held, 0))


def simulate_on(
    machine: Machine, sweep: Sweep, ground: Ground, sources: tuple[str, ...] = (), progress: Progress = SILENT
) -> Turn:
    """Pressures, flows and depth on ground that is already sampled."""
    machine = lifted_by(machine, ground.rise)
    with located(machine.source):
        operation = operate(machine, sweep, ground.elevation, progress, with_air=True)
        progress(0.8)
        radius, depth = applied_depth(operation)
    assumptions, warnings = sorted_notes(
        (*machine.assumptions, *ground.assumptions), (*ground.warnings, *hydraulic_warnings(operation))
    )
    return Turn(
        **{field.name: getattr(operation, field.name) for field in dataclasses.fields(operation)},
        radius=radius,
        depth=depth,
        terrain=sources,
        assumptions=assumptions,
        warnings=warnings,
    )
