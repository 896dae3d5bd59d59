"""Power from the water back to the meter, and the indicators of a turn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..model.pump import Motor, Pump
from ..units import WATER_WEIGHT
from .pump import pump_efficiency, pump_head


def fit_motor(loads: Array, efficiencies: Array) -> tuple[float, float]:
    """c₀ and c of η = c₀ (1 − e^(−c × load)), by least squares.

    >>> [round(value, 2) for value in fit_motor(np.array([0.5, 0.75, 1]), np.array([0.943, 0.948, 0.952]))]
    [0.95, 9.63]
    """
    # For a given c the best c₀ is linear, so one fine scan of c finds both and cannot diverge.
    rates = np.geomspace(1, 60, 8000)
    shape = 1 - np.exp(-rates[:, None] * loads)
    peaks = (shape * efficiencies).sum(axis=1) / (shape**2).sum(axis=1)
    best = ((peaks[:, None] * shape - efficiencies) ** 2).sum(axis=1).argmin()
    return float(peaks[best]), float(rates[best])


def motor_efficiency(motor: Motor, load: Array) -> Array:
    """As a fraction."""
    if not motor.loads:
        return np.full(np.shape(load), motor.efficiencies[0])
    peak, rate = fit_motor(np.array(motor.loads), np.array(motor.efficiencies))
    return np.asarray(peak * (1 - np.exp(-rate * np.maximum(load, 0.01))))


@dataclass(frozen=True, eq=False)
class Power:
    """The pump at work, at each of a set of flows. Powers are in W; `load` is NaN without a rated power."""

    flow: Array
    head: Array
    pump_efficiency: Array
    shaft: Array
    load: Array
    motor_efficiency: Array
    electric: Array


def power_at(pump: Pump, flow: Array, setting: Array | None = None) -> Power:
    """Shaft power is γ Q H / η. With a `setting` the motor runs through a drive, whose loss is counted."""
    speed = 1.0 if setting is None else setting
    head, efficiency = np.maximum(pump_head(pump, flow, speed), 0), np.maximum(pump_efficiency(pump, flow, speed), 0.01)
    shaft = WATER_WEIGHT * flow * head / efficiency
    load = shaft / (pump.motor.power or np.nan)
    motor = motor_efficiency(pump.motor, load)
    return Power(
        flow,
        head,
        efficiency,
        shaft,
        load,
        motor,
        shaft / motor / (1 if setting is None else pump.motor.drive_efficiency),
    )


@dataclass(frozen=True)
class Indicators:
    """Means over time, in SI: `hydraulic` and `electric` power in W."""

    flow: float
    head: float
    hydraulic: float
    electric: float

    @classmethod
    def of(cls, flow: Array, head: Array, electric: Array, duration: Array | None = None) -> Indicators:
        """From values that each stand for a `duration`, or for equal times."""
        return cls(
            *(float(np.average(v, weights=duration)) for v in (flow, head, WATER_WEIGHT * flow * head, electric))
        )

    @property
    def efficiency(self) -> float:
        """From the meter to the water."""
        return self.hydraulic / self.electric

    @property
    def per_volume(self) -> float:
        """J/m³."""
        return self.electric / self.flow
