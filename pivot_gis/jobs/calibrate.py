"""Correcting a machine from gauge readings."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..analysis.calibration import Calibrated, fit_readings
from ..errors import PathLike
from ..inputs.machine import MachineLike, read_machine
from ..inputs.readings import read_readings
from ..inputs.terrain.error import terrain_error
from ..inputs.terrain.opening import TerrainLike, as_terrain
from ..model.machine import Machine
from ..model.observations import Readings
from ..outputs import calibration as outputs
from ..outputs.wording import Wording
from ..progress import SILENT, Progress
from ..storage.frames import Source
from ..storage.safekeeping import Overwrite
from ..storage.tables.columns import TableOptions
from .result import Result, speaking

if TYPE_CHECKING:
    from pandas import DataFrame


class MachineCalibration(Result[Calibrated]):
    """A machine fitted to readings."""

    _outputs = outputs

    @cached_property
    def machine(self) -> Machine:
        """The fitted machine, which every job takes."""
        return outputs.calibrated_machine(self.numbers, self.wording)

    @property
    def findings(self) -> list[dict[str, Any]]:
        """What is wrong, as in `calibration.json`; nothing for a sound machine."""
        return list(self.record["findings"])

    @cached_property
    def residuals(self) -> DataFrame:
        """A row for each reading, as in `residuals.csv`."""
        return self._table(outputs.residual_rows(self.numbers))


def calibrate_pivot(
    machine: MachineLike,
    terrain: TerrainLike,
    readings: Readings | Source,
    out: PathLike | None = None,
    *,
    options: TableOptions | None = None,
    dem_error: str | float | None = None,
    overwrite: bool | Overwrite = False,
    units: str | None = None,
    language: str | None = None,
    wording: Wording = Wording(),
    progress: Progress = SILENT,
) -> MachineCalibration:
    """Find what is wrong from `readings`, a file or DataFrame read with these `options`, and fit the machine to them.

    `dem_error` is the terrain's, as "0.5 m" or in metres, and by default what is usual for its kind.
    """
    with speaking(wording, units, language, progress) as wording:
        machine = read_machine(machine)
        readings = readings if isinstance(readings, Readings) else read_readings(readings, machine.lateral, options)
        terrain = as_terrain(terrain)
        inputs = MachineCalibration._make_way(out, overwrite, readings.source, *machine.files, *terrain.sources)
        done = fit_readings(machine, terrain, readings, terrain_error(dem_error), progress.part(0.1, 0.9))
        return MachineCalibration(done, wording, inputs)._written(out, overwrite, progress.part(0.9, 1))
