"""One machine on ground that is sampled once, for trying changes as fast as a slider moves."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..analysis.maps import map_setting
from ..analysis.simulate import Setting
from ..inputs.machine import MachineLike, read_machine
from ..inputs.terrain.opening import TerrainLike, as_terrain
from ..inputs.what_if import adjusted
from ..maps.layers import map_grid
from ..outputs import map as outputs
from ..outputs.live import Lateral, Picture, picture_of
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..systems import PSI
from ..terrain.frame import along_pipe
from .result import Outcome, speaking

_CELLS, _GROUND_POINTS = 250, 160  # along the pipe


@dataclass(frozen=True)
class LiveView:
    """The `outcome` that `map_pivot` would give but for runoff, one map's `picture`, and the `lateral` at any bearing.

    `regulator_psi` is the usual rating, or None with no regulators.
    """

    outcome: Outcome
    picture: Picture
    lateral: Lateral
    regulator_psi: float | None


class LiveMap:
    """Call `view` from one thread at a time. What it returns may be used on any."""

    def __init__(
        self, machine: MachineLike, terrain: TerrainLike, wording: Wording = Wording(), progress: Progress = SILENT
    ) -> None:
        with speaking(wording):
            self.machine, self.wording = replace(read_machine(machine), soil=None), wording
            self._setting = setting = Setting(self.machine, as_terrain(terrain), 1, progress)
        along = np.linspace(0, self.machine.lateral.length, _GROUND_POINTS)
        self._beneath = setting.surface.heights(*along_pipe(self.machine, setting.sweep.azimuth, along))

    def view(
        self,
        layer: str = "deficit",
        *,
        inlet_pressure: str | None = None,
        regulator: str | None = None,
        timer_percent: float | None = None,
        progress: Progress = SILENT,
    ) -> LiveView:
        """With these what-ifs, and a picture of "deficit", "pressure" or "depth"."""
        with speaking(self.wording) as wording:
            machine = adjusted(self.machine, None, inlet_pressure, timer_percent, regulator=regulator)
            maps = map_setting(self._setting, machine, machine.lateral.length / _CELLS, progress=progress)
            outcome = Outcome(tuple(map(wording, outputs.sentences(maps, wording))), outputs.record(maps, wording))
            grid, sprinklers = map_grid(maps.turn, maps.cell), machine.sprinklers
            lateral = Lateral(maps.turn, grid, self._beneath, wording)
            rating = sprinklers.rated_head / PSI if sprinklers.regulator else None
            return LiveView(outcome, picture_of(maps, layer, grid, wording), lateral, rating)
