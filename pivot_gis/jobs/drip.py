"""Solving drip laterals."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..analysis.drip import Drip, solve_laterals
from ..errors import PathLike
from ..inputs.drip import read_drip
from ..inputs.terrain.opening import TerrainLike, optional_terrain
from ..model.drip import DripSystem
from ..outputs import drip as outputs
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.frames import Source
from ..storage.safekeeping import Overwrite
from ..storage.vectors import Features
from .result import Result, speaking

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class DripLaterals(Result[Drip]):
    """Pressure, flow and uniformity along drip laterals."""

    _outputs = outputs

    @cached_property
    def emitters(self) -> GeoDataFrame:
        """A row and a point for each emitter."""
        return self._layer(outputs.emitter_shapes(self.numbers))

    @cached_property
    def levels(self) -> dict[str, list[float]]:
        """The limits of the colours for the emitters' flow."""
        return outputs.levels(self.numbers, self.wording)


def solve_drip_system(
    system: DripSystem | PathLike | Mapping[str, Any],
    out: PathLike | None = None,
    *,
    terrain: TerrainLike | None = None,
    lines: Features | Source | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> DripLaterals:
    """Solve a drip file, or a mapping with its keys. A layer of `lines` takes the place of its own layout."""
    with speaking(wording, units, language, progress) as wording:
        system = system if isinstance(system, DripSystem) else read_drip(system, lines)
        ground = optional_terrain(terrain)
        inputs = DripLaterals._make_way(out, overwrite, lines, *system.files, *(ground.sources if ground else ()))
        drip = solve_laterals(system, ground, progress.part(0, 0.5))
        return DripLaterals(drip, wording, inputs)._written(out, overwrite, progress.part(0.5, 1))
