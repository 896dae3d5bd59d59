"""Sampling the ground under the towers."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ..analysis.towers import Towers
from ..errors import PathLike
from ..inputs.machine import MachineLike, read_machine
from ..inputs.terrain.opening import TerrainLike, as_terrain
from ..model.sweep import Sweep
from ..outputs import towers as outputs
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.safekeeping import Overwrite
from ..terrain.ground import sample_ground
from .result import Result, speaking

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class TowerSample(Result[Towers]):
    """Where the towers run, and how high the ground is there."""

    _outputs = outputs

    @cached_property
    def towers(self) -> GeoDataFrame:
        """A point for each tower and azimuth."""
        return self._layer(outputs.tower_shapes(self.numbers)[0])

    @cached_property
    def wheel_tracks(self) -> GeoDataFrame:
        """A line for each tower."""
        return self._layer(outputs.tower_shapes(self.numbers)[1])

    @cached_property
    def levels(self) -> dict[str, list[float]]:
        """The limits of the colours for the elevation."""
        return outputs.levels(self.numbers, self.wording)


def sample_towers(
    machine: MachineLike,
    terrain: TerrainLike,
    out: PathLike | None = None,
    *,
    step: float = 5.0,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> TowerSample:
    """The ground under each tower, every `step` degrees."""
    with speaking(wording, units, language, progress) as wording:
        machine = read_machine(machine)
        sweep = Sweep.over(machine.site.arc, step)
        terrain = as_terrain(terrain)
        inputs = TowerSample._make_way(out, overwrite, *machine.files, *terrain.sources)
        towers = Towers(machine, sweep, sample_ground(machine, terrain, sweep, progress=progress.part(0, 0.5)))
        progress(0.5)
        return TowerSample(towers, wording, inputs)._written(out, overwrite, progress.part(0.5, 1))
