"""A whole centre pivot."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import Message
from .condition import Condition
from .outlets import EndGun, Sprinklers
from .pipe import Lateral
from .pump import Pump
from .supply import InletPressure, LevelPressure
from .sweep import Arc, Sweep


@dataclass(frozen=True)
class Site:
    """The pivot point: easting or longitude `x`, northing or latitude `y`, in `crs`."""

    x: float
    y: float
    crs: str
    arc: Arc | None = None


@dataclass(frozen=True)
class Drive:
    """The last tower's `speed` in m/s at 100 %, and the `timer` as a fraction, except in `sectors` with their own."""

    speed: float
    timer: float = 1.0
    sectors: tuple[tuple[Arc, float], ...] = ()


@dataclass(frozen=True)
class Soil:
    """Kostiakov-Lewis intake in m, Z = k (t / time_unit)ᵃ + final_rate × t. Surface `storage` goes by slope if None."""

    k: float
    a: float
    time_unit: float
    final_rate: float
    storage: float | None = None


@dataclass(frozen=True, eq=False)
class Machine:
    """Everything in a machine file, in SI. `assumptions` and `warnings` list what was guessed, and doubted, in its `files`.

    `assumed` names the keys, like "lateral.diameter", whose values nobody gave. `what_if` lists the changes being tried.
    """

    name: str
    site: Site
    lateral: Lateral
    sprinklers: Sprinklers
    drive: Drive
    supply: InletPressure | Pump
    end_gun: EndGun | None = None
    source: str | None = None
    assumptions: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    soil: Soil | None = None
    warnings: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    what_if: tuple[Message, ...] = ()
    condition: Condition = Condition()

    @property
    def is_pressure_given(self) -> bool:
        """Whether its supply is somebody's word, and not what level ground would need."""
        return not isinstance(self.supply, LevelPressure)

    @property
    def rated_flow(self) -> float:
        """What its nozzles and gun give at their ratings."""
        return float(self.sprinklers.flow.sum()) + (self.end_gun.flow if self.end_gun else 0)

    @property
    def nozzle_flow(self) -> Array:
        """What each nozzle gives at its rating, worn or clogged as it is."""
        return np.asarray(self.sprinklers.flow * self.condition.shares(self.sprinklers.distance))

    @property
    def nozzle_rise(self) -> Array:
        """How far each nozzle hangs above the lateral's outlet height."""
        own = self.sprinklers.own_heights
        return np.zeros(len(self.sprinklers.flow)) if own is None else own - self.lateral.outlet_height

    def angular_speed(self, sweep: Sweep) -> Array:
        """Radians a second at each bearing: timer × speed / last tower radius."""
        timer = np.full(len(sweep.bearing), self.drive.timer, float)
        for arc, setting in self.drive.sectors:
            timer[sweep.within(arc)] = setting
        return np.asarray(timer * self.drive.speed / self.lateral.towers[-1])

    def gun_runs(self, sweep: Sweep) -> Array:
        """At which bearings the end gun is on."""
        if self.end_gun is None or not self.end_gun.arcs:
            return np.full(len(sweep.bearing), self.end_gun is not None)
        return np.asarray(np.any([sweep.within(arc) for arc in self.end_gun.arcs], axis=0))
