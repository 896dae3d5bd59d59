"""Correcting a machine from gauge readings."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import located
from ..hydraulics.calibration import Calibration, calibrate, stops_for
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.observations import Readings
from ..progress import SILENT, Progress
from ..terrain.ground import Ground, sample_ground
from ..terrain.surface import Terrain

_FLOW_MISMATCH = 0.05
_POOR_FIT = 1.5  # m RMS


@dataclass(frozen=True, eq=False)
class Calibrated:
    """The `machine` as it was, and its `fit` to the `readings`."""

    machine: Machine
    readings: Readings
    fit: Calibration
    ground: Ground

    @property
    def residual(self) -> Array:
        """Each reading less the fitted machine's pressure."""
        return np.asarray(self.readings.pressure - self.fit.predicted)

    def rmse(self, before: bool = False, suspects: bool = False) -> float:
        """The RMS error of the fitted machine, or of the one `before`; over the trusted readings, or `suspects` too."""
        residual = self.readings.pressure - self.fit.before if before else self.residual
        return float(np.sqrt(np.mean(residual[~self.fit.suspect | suspects] ** 2)))

    @property
    def flow_ratio(self) -> float:
        """The metered flow over the model's; NaN with no meter."""
        ratios = (self.readings.flow / np.maximum(self.fit.flow, 1e-9))[np.isfinite(self.readings.flow)]
        return float(np.median(ratios)) if len(ratios) else np.nan

    @property
    def warnings(self) -> tuple[str, ...]:
        """What makes the fit doubtful."""
        return (*self.ground.warnings, *_doubts(self.fit, self.rmse(), self.flow_ratio, self.ground.error))


def fit_readings(machine: Machine, terrain: Terrain, readings: Readings, progress: Progress = SILENT) -> Calibrated:
    """Fit the pipe's wall and the supply."""
    sweep, stop = stops_for(readings.azimuth)
    ground = sample_ground(machine, terrain, sweep, progress=progress.part(0, 0))
    with located(readings.source):
        fit = calibrate(machine, sweep, ground.elevation, stop, readings.distance, readings.pressure, progress)
    return Calibrated(machine, readings, fit, ground)


def _doubts(fit: Calibration, error: float, flow_ratio: float, terrain_error: float) -> tuple[str, ...]:
    doubts = []
    if fit.wall_error is not None and terrain_error > 0.3 * fit.friction_seen:
        doubts.append(
            Message("The terrain's error is large beside the friction, so the fitted roughness may be mostly terrain.")
        )
    if error > _POOR_FIT:
        doubts.append(
            Message(
                "The readings do not fit this machine. Check their unit and bearings, the diameters and the terrain."
            )
        )
    if fit.unexplained > 0.5:
        doubts.append(
            Message(
                "The inlet pressure changes round the turn by {swing} RMS more than the pump explains. "
                "For maps that follow the readings, calibrate with [supply] in place of [pump].",
                swing=Amount(fit.unexplained, "head"),
            )
        )
    if abs(flow_ratio - 1) > _FLOW_MISMATCH:
        doubts.append(
            Message(
                "The meter and the chart disagree, and the fitted roughness takes up the difference: "
                "depths from this machine may be off by {share}. Check the nozzles, regulators and meter.",
                share=Amount(abs(flow_ratio - 1), "share"),
            )
        )
    return tuple(doubts)
