"""A whole centre pivot."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import Message
from .condition import Condition
from .corner import Corner
from .outlets import EndGun, Sprinklers
from .pipe import Lateral
from .pump import Pump
from .supply import InletPressure, LevelPressure
from .sweep import Arc, Sweep
from .weather import Weather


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
    With a `corner`, the lateral's last span and overhang are the arm, and its nozzles are the last of the `sprinklers`.
    A machine that is tried elsewhere was `moved_from` the site for which its supply is described.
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
    corner: Corner | None = None
    weather: Weather | None = None
    moved_from: Site | None = None

    @property
    def is_pressure_given(self) -> bool:
        """Whether its supply is somebody's word, and not what level ground would need."""
        return not isinstance(self.supply, LevelPressure)

    @property
    def rated_flow(self) -> float:
        """What its nozzles and gun give at their ratings."""
        return float(self.sprinklers.flow.sum()) + (self.end_gun.flow if self.end_gun else 0)

    @property
    def peak_flow(self) -> float:
        """The most that they give at once: less than that, where a corner arm's take turns."""
        if self.corner is None:
            return self.rated_flow
        sweep = self.corner.path.sweep
        gun_flow = self.gun_runs(sweep) * (self.end_gun.flow if self.end_gun else 0)
        return float((self.nozzles_run(sweep) @ self.sprinklers.flow + gun_flow).max())

    @property
    def nozzle_flow(self) -> Array:
        """What each nozzle gives at its rating, worn or clogged as it is."""
        return np.asarray(self.sprinklers.flow * self.condition.shares(self.sprinklers.distance))

    @property
    def nozzle_rise(self) -> Array:
        """How far each nozzle hangs above the lateral's outlet height."""
        own = self.sprinklers.own_heights
        return np.zeros(len(self.sprinklers.flow)) if own is None else own - self.lateral.outlet_height

    @property
    def fixed_length(self) -> float:
        """How far the pipe stays straight: to its end, or to a corner arm's hinge."""
        return self.corner.hinge if self.corner else self.lateral.length

    @property
    def fixed_towers(self) -> tuple[float, ...]:
        """Those that run in circles: all but a corner arm's."""
        return self.lateral.towers[:-1] if self.corner else self.lateral.towers

    @property
    def on_arm(self) -> Array:
        """Which nozzles hang on a corner arm."""
        return np.asarray(self.sprinklers.distance > (self.corner.hinge if self.corner else np.inf))

    def place(self, azimuth: Array, distance: Array) -> tuple[Array, Array]:
        """The bearing and radius, from the pivot point, of distances along the pipe. The arguments broadcast."""
        return self.corner.place(azimuth, distance) if self.corner else (azimuth, distance)

    def angular_speed(self, sweep: Sweep) -> Array:
        """Radians a second at each bearing: timer × speed / last tower radius, less any slowing for a corner arm."""
        timer = np.full(len(sweep.bearing), self.drive.timer, float)
        for arc, setting in self.drive.sectors:
            timer[sweep.within(arc)] = setting
        if self.corner:
            timer *= self.corner.speed(sweep.azimuth)
        return np.asarray(timer * self.drive.speed / self.fixed_towers[-1])

    def nozzles_run(self, sweep: Sweep) -> Array:
        """The share of the time for which each nozzle runs, as bearing × nozzle. Only a corner arm's ever stop."""
        shape, sprinklers = (len(sweep.bearing), len(self.sprinklers.flow)), self.sprinklers
        if self.corner is None:
            return np.broadcast_to(1.0, shape)
        shares, arm = np.ones(shape), self.on_arm
        shares[:, arm] = self.corner.shares(sweep.azimuth, sprinklers.distance[arm], sprinklers.flow[arm])
        return shares

    def gun_runs(self, sweep: Sweep) -> Array:
        """At which bearings the end gun is on. With no arcs that is always, or on a corner arm wherever it has room."""
        gun, corner = self.end_gun, self.corner
        if gun and gun.arcs:
            return np.asarray(np.any([sweep.within(arc) for arc in gun.arcs], axis=0))
        if gun and corner:
            has_room = corner.path.at(sweep.azimuth, corner.path.room) >= gun.throw
            return np.asarray(has_room & (corner.pace(sweep.azimuth, self.lateral.length + gun.reach) > 0))
        return np.full(len(sweep.bearing), gun is not None)
