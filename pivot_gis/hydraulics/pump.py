"""A pump's head, efficiency and suction, by the affinity laws: Q ∝ n, H ∝ n², and efficiency follows Q/n.

`setting` is a variable-speed drive's, as a fraction of the pump's own speed.
"""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array, bisected
from ..model.pump import Conduit, Pump
from ..model.supply import InletPressure
from ..units import GRAVITY, WATER_WEIGHT
from .friction import HAZEN_WILLIAMS_POWER, gradient, velocity


def conduit_loss(conduit: Conduit, flow: Array) -> Array:
    """Head lost in m. A measured loss follows the flow as Hazen-Williams friction does."""
    if conduit.measured:
        loss, at = conduit.measured
        return np.asarray(loss * (flow / at) ** HAZEN_WILLIAMS_POWER)
    lost = np.zeros(np.shape(flow))
    for pipe in conduit.pipes:
        lost += pipe.length * gradient(flow, pipe.diameter, pipe.friction)
        lost += pipe.fittings * velocity(flow, pipe.diameter) ** 2 / (2 * GRAVITY)
    return lost


def curve_flow(pump: Pump, flow: Array, setting: Array | float) -> Array:
    """The flow on the catalogue's curve that corresponds to this one."""
    return np.asarray(flow / (pump.speed * pump.trim * setting))


def pump_head(pump: Pump, flow: Array, setting: Array | float = 1.0) -> Array:
    """Head in m, of all stages."""
    head = pump.curve.head_at(curve_flow(pump, flow, setting))
    return np.asarray(pump.stages * (pump.speed * pump.trim * setting) ** 2 * head)


def head_to_pivot(pump: Pump, flow: Array) -> Array:
    """What the lift, a well's drawdown, the suction and the mainline take."""
    lift = pump.lift + pump.drawdown(flow)
    return np.asarray(lift + conduit_loss(pump.suction, flow) + conduit_loss(pump.mainline, flow))


def supplied_head(supply: InletPressure | Pump, azimuth: Array, flow: Array) -> Array:
    """The head at the pivot point at these bearings, while it draws this flow."""
    if isinstance(supply, Pump):
        return np.asarray(pump_head(supply, flow, supply.drive_speed(azimuth)) - head_to_pivot(supply, flow))
    return np.asarray(supply.at(azimuth) + 0 * flow)


def least_spare(supply: InletPressure | Pump, azimuth: Array, pressure: Array, flow: Array) -> float:
    """The head that the supply has left at the worst of these bearings, where each needs this pressure and flow."""
    return float((supplied_head(supply, azimuth, flow) - pressure).min())


def setting_for(pump: Pump, flow: Array, head: Array) -> Array:
    """The drive's setting at which the pump gives this head at this flow, from 0.05 to 3."""
    low, high = np.full(np.shape(flow), 0.05), np.full(np.shape(flow), 3.0)
    return bisected(lambda setting: pump_head(pump, flow, setting) >= head, low, high, 40)


def _from_curve(pump: Pump, values: Array, flow: Array, setting: Array | float) -> Array:
    known = np.isfinite(values)
    if not known.any():
        return np.full(np.shape(flow), np.nan)
    return np.asarray(np.interp(curve_flow(pump, flow, setting), pump.curve.flow[known], values[known]))


def pump_efficiency(pump: Pump, flow: Array, setting: Array | float = 1.0) -> Array:
    """As a fraction, held beyond the catalogue's points."""
    return _from_curve(pump, pump.curve.efficiency, flow, setting)


def npsh_required(pump: Pump, flow: Array, setting: Array | float = 1.0) -> Array:
    """In m. It goes with the square of the speed; a trim leaves the impeller's eye, and so this, as it was."""
    return np.asarray((pump.speed * setting) ** 2 * _from_curve(pump, pump.curve.npsh, flow * pump.trim, setting))


def atmospheric_pressure(altitude: float) -> float:
    """In Pa, for the standard atmosphere.

    >>> round(atmospheric_pressure(1000))
    89875
    """
    return 101_325 * math.pow(1 - 2.25577e-5 * altitude, 5.25588)


def npsh_available(air_pressure: float, temperature: float, suction_lift: float, suction_loss: Array | float) -> Array:
    """(p_atm − p_vapour) / γ − suction lift − suction loss, in m, with Tetens's vapour pressure at °C.

    >>> round(float(npsh_available(91_390, 20, 3, 3.03)), 1)
    3.1
    """
    vapour = 610.78 * math.exp(17.27 * temperature / (temperature + 237.3))
    return np.asarray((air_pressure - vapour) / WATER_WEIGHT - suction_lift - suction_loss)
