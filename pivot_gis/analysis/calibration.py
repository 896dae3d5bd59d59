"""Correcting a machine from gauge readings."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..errors import located
from ..messages import Amount, Message
from ..model.machine import Machine
from ..model.observations import Readings
from ..progress import SILENT, Progress
from ..terrain.frame import along_pipe
from ..terrain.ground import Ground, sample_ground, surface_under
from ..terrain.surface import Terrain
from .diagnosis.fitting import Calibration, fit_machine
from .diagnosis.stops import stops_for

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
        return (*self.ground.warnings, *_doubts(self))


def fit_readings(
    machine: Machine, terrain: Terrain, readings: Readings, error: float | None = None, progress: Progress = SILENT
) -> Calibrated:
    """Find what is wrong, and fit the machine. `error` is the terrain's, in place of what is usual for its kind."""
    (sweep, bearing), surface = stops_for(readings.azimuth), surface_under(machine, terrain, progress.part(0, 0))
    ground = sample_ground(machine, terrain, sweep, surface)
    ground = ground if error is None else replace(ground, error=error)

    def ground_at(azimuth: Array) -> Array:
        """Ground that is only interpolated between far profiles is no evidence that the bearings are wrong."""
        heights = surface.heights(*along_pipe(machine, azimuth, machine.lateral.supports))
        return np.where(surface.is_measured(azimuth)[:, None], heights, np.nan)

    with located(readings.source):
        fit = fit_machine(machine, readings, sweep, ground.elevation, bearing, ground.error, ground_at, progress)
    return Calibrated(machine, readings, fit, ground)


def _doubts(done: Calibrated) -> tuple[str, ...]:
    fit, kinds = done.fit, {finding.kind for finding in done.fit.diagnosis.best.findings}
    doubts = []
    if done.machine.end_gun is None and np.any(done.readings.gun == 1):
        doubts.append(Message("The readings were taken with an end gun on, and the machine file has none. Add it."))
    if (arc := done.machine.site.arc) and (
        beyond := (done.readings.azimuth - arc.start + 3) % 360 > arc.width + 6
    ).any():
        azimuth = Amount(float(done.readings.azimuth[beyond][0]), "angle")
        doubts.append(
            Message(
                "The machine does not pass {azimuth}, where readings were taken. Check the bearings.", azimuth=azimuth
            )
        )
    at_inlet = any(one.kind in ("pipe", "gauge") and not one.start for one in fit.diagnosis.best.findings)
    if at_inlet and np.isnan(done.readings.height).all():
        doubts.append(
            Message("No heights were given. Gauges at different heights would look like the fault at the pivot.")
        )
    if "roughness" in kinds and done.ground.error > 0.3 * fit.friction_seen:
        doubts.append(
            Message("The terrain's error is large beside the friction, so the fitted roughness may be mostly terrain.")
        )
    if "terrain" in kinds:
        doubts.append(Message("The readings disagree with the terrain, which a machine file cannot correct."))
    elif done.rmse() > _POOR_FIT:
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
    if abs(done.flow_ratio - 1) > _FLOW_MISMATCH:
        doubts.append(
            Message(
                "The meter and the gauges disagree, and the machine follows the gauges: "
                "its depths may be off by {share}. Check the meter and its unit.",
                share=Amount(abs(done.flow_ratio - 1), "share"),
            )
        )
    return tuple(doubts)
