"""A pump with its motor and pipes, in SI."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .engine import Engine
from .pipe import Pipe as Pipe
from .well import Well


@dataclass(frozen=True)
class Conduit:
    """Pipes in series; or, in their place, a `measured` head loss and the flow at which it was measured."""

    pipes: tuple[Pipe, ...] = ()
    measured: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class PumpCurve:
    """Catalogue points at rising `flow`. Only a booster's `head` may rise. Efficiency and NPSH are NaN where not given."""

    flow: Array
    head: Array
    efficiency: Array
    npsh: Array

    def head_at(self, flow: Array | float) -> Array:
        """Straight between the points, and on along the end pieces, as in EPANET."""
        piece = np.clip(np.searchsorted(self.flow, flow) - 1, 0, len(self.flow) - 2)
        return np.asarray(
            self.head[piece] + (np.diff(self.head) / np.diff(self.flow))[piece] * (flow - self.flow[piece])
        )


@dataclass(frozen=True)
class Motor:
    """`efficiencies` at `loads`, or one for any load; none if unknown. `power` is the rated output in W."""

    efficiencies: tuple[float, ...] = ()
    loads: tuple[float, ...] = ()
    power: float | None = None
    drive_efficiency: float = 0.97


@dataclass(frozen=True, eq=False)
class Pump:
    """`lift` is from the water surface to the pivot point at outlet height, and includes the `suction_lift`.

    `speed` and `trim` are ratios to the curve's speed and impeller. A variable-speed drive runs at
    `drive_speeds` times `speed` at `drive_azimuths`. In a `well`, both lifts are from the static level. An `engine`
    takes the motor's place.
    """

    curve: PumpCurve
    lift: float
    mainline: Conduit = Conduit()
    suction: Conduit = Conduit()
    speed: float = 1.0
    trim: float = 1.0
    stages: int = 1
    motor: Motor = Motor()
    suction_lift: float | None = None
    altitude: float | None = None
    temperature: float = 20.0
    drive_azimuths: tuple[float, ...] = ()
    drive_speeds: tuple[float, ...] = ()
    well: Well | None = None
    engine: Engine | None = None

    def drawdown(self, flow: Array) -> Array | float:
        """How far a flow lowers the water."""
        return self.well.drawdown(flow) if self.well else 0.0

    def drive_speed(self, azimuth: Array) -> Array:
        """The drive's setting at each azimuth; 1 without a drive."""
        return np.asarray(np.interp(azimuth, self.drive_azimuths or [0], self.drive_speeds or [1], period=360))
