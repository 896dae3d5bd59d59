"""A corner arm: a rigid span with its overhang, hinged at the last tower. Lengths in m, angles in degrees.

An `azimuth` is the bearing of the fixed spans, and a `distance` runs from the pivot point along the pipe, round the
hinge. The two broadcast against each other.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, bisected
from .sweep import Sweep, three_turns

MOST_FOLDED = 120.0


@dataclass(frozen=True, eq=False)
class ArmPath:
    """At each bearing of `sweep`: the arm's `angle` from straight, its `rate` in degrees for each degree of bearing,
    and the `room` from its tip to the boundary.
    """

    sweep: Sweep
    angle: Array
    rate: Array
    room: Array

    def at(self, azimuth: Array, values: Array) -> Array:
        """One of these at any bearings."""
        return np.asarray(np.interp(azimuth, self.sweep.azimuth, values, period=360))


@dataclass(frozen=True, eq=False)
class ArmFlows:
    """What all the arm's sprinklers give together at their ratings, at each rising `angle` from straight."""

    angle: Array
    flow: Array


@dataclass(frozen=True, eq=False)
class Corner:
    """The arm's geometry and control. Its pipe and outlets are the machine's own, beyond the `hinge`.

    `boundary` has the field's outer ring and any holes, as rows of east and north from the pivot point. With the arm
    straight the machine has `slowed` to that share of its speed. Each of the arm's nozzles runs all the time at the pace
    that it is `sized_for`; None stands for a chart of the arm's own, which is taken as sized for the straight arm.
    None of them runs within `watered`, the radius out to which the spans' own nozzles are sized.
    """

    hinge: float
    span: float
    overhang: float
    boundary: tuple[Array, ...]
    leading: bool = False
    clockwise: bool = True
    fold: float = MOST_FOLDED
    slowed: float = 1.0
    flows: ArmFlows | None = None
    sized_for: Array | None = None
    watered: float = 0.0
    path: ArmPath = ArmPath(Sweep(np.zeros(1), True), np.zeros(1), np.zeros(1), np.zeros(1))

    @property
    def length(self) -> float:
        """From the hinge to the tip."""
        return self.span + self.overhang

    @property
    def joints(self) -> Array:
        """The distances of the hinge, the arm's tower and the tip."""
        return np.asarray(self.hinge + np.array([0, self.span, self.length]))

    @property
    def side(self) -> int:
        """1 if it folds to the clockwise side of the spans, and else −1."""
        return 1 if self.leading == self.clockwise else -1

    def angle(self, azimuth: Array) -> Array:
        """From straight."""
        return self.path.at(azimuth, self.path.angle)

    def place(self, azimuth: Array, distance: Array | float) -> tuple[Array, Array]:
        """The bearing and radius of places on the pipe: r² = R₀² + s² + 2 R₀ s cos φ, at s from the hinge.

        Beyond the tip, where an end gun throws, a distance runs on straight away from the pivot point.

        >>> path = ArmPath(Sweep.over(None, 90), np.array([0, 60, 90, 0]), np.zeros(4), np.zeros(4))
        >>> Corner(350, 62.5, 0, (), path=path).place(np.array([0, 90, 180]), 412.5)[1].round(1).tolist()
        [412.5, 385.1, 355.5]
        """
        along = np.clip(distance - self.hinge, 0, self.length)
        point = self.hinge + along * np.exp(1j * self.side * np.radians(self.angle(azimuth)))
        return azimuth + np.degrees(np.angle(point)), np.abs(point) + (distance - self.hinge - along)

    def pace(self, azimuth: Array, distance: Array | float) -> Array:
        """How fast a place on the pipe covers new ground, as a share of what it would on a pipe that stays straight.

        A place s along a trailing arm moves across the pipe at ω (s + R₀ cos φ) − s dφ/dt. It covers nothing new while it
        moves backward, lies within the last tower's track, or hangs outside a part circle.
        """
        along = np.clip(distance - self.hinge, 0, self.length)
        ahead = self.hinge * np.cos(np.radians(self.angle(azimuth)))
        swing = self.side * self.path.at(azimuth, self.path.rate)
        (bearing, radius), tip = self.place(azimuth, distance), self.place(azimuth, self.hinge + self.length)[1]
        thrown = radius * (1 + swing * self.length * (self.length + ahead) / tip**2)
        speed = np.where(distance > self.hinge + self.length + 1e-6, thrown, ahead + along * (1 + swing))
        first, last = self.path.sweep.closed[[0, -1]]
        is_new = (radius >= self.hinge) & ((bearing - first + 1e-6) % 360 <= last - first + 2e-6)
        return np.where(along > 0, is_new * np.maximum(speed, 0) / np.maximum(distance, self.hinge), 1.0)

    def shares(self, azimuth: Array, distance: Array, flow: Array) -> Array:
        """The share of the time for which each of the arm's nozzles runs, as azimuth × nozzle. `flow` is their rated one.

        Each pulses in step with the ground that it covers. With a table of `flows`, all are scaled to give that in sum.
        """
        pace = self.pace(azimuth[:, None], distance) / (1 if self.sized_for is None else self.sized_for)
        pace *= self.place(azimuth[:, None], distance)[1] >= self.watered
        if self.flows is None:
            return np.asarray(np.minimum(pace, 1))
        wanted = np.interp(self.angle(azimuth), self.flows.angle, self.flows.flow)
        pace += 1e-3 * (distance - self.hinge) / self.length  # what finds no new ground goes to the outer nozzles

        def scaled(logarithm: Array) -> Array:
            return np.asarray(np.minimum(pace * np.exp(logarithm)[:, None], 1))

        low, high = np.full(len(azimuth), -12.0), np.full(len(azimuth), 20.0)
        return np.asarray(
            scaled(bisected(lambda trial: scaled(trial) @ flow >= wanted, low, high, 32)) * (wanted > 0)[:, None]
        )

    def speed(self, azimuth: Array) -> Array:
        """The share of its speed that the machine keeps. It slows as the tip moves out from the last tower's track."""
        out = (self.place(azimuth, self.hinge + self.length)[1] - self.hinge) / self.length
        return np.asarray(1 - (1 - self.slowed) * np.maximum(out, 0))

    def edge(self, sweep: Sweep, distance: Array | float) -> Array:
        """The field's radius at each bearing of `sweep`, if it ends at one distance, or at one for each of the path's."""
        turned, distance = self.path.sweep, np.broadcast_to(distance, self.path.angle.shape)
        if turned.full:
            azimuth, distance = three_turns(turned.bearing), np.tile(distance, 3)
        else:  # a part circle's field ends along the parked arm
            first, last = (np.linspace(self.hinge, end, 50) for end in distance[[0, -1]])
            azimuth, distance = np.pad(turned.bearing, 50, "edge"), np.concatenate([first, distance, last[::-1]])
        bearing, radius = self.place(azimuth, distance)
        return np.asarray(np.maximum(np.interp(sweep.bearing, np.maximum.accumulate(bearing), radius), self.hinge))

    def on_ground(self, sweep: Sweep, distance: Array, values: Array) -> tuple[Array, Array]:
        """Values by azimuth × distance, laid down where the pipe passes: radii, and the values by bearing × radius."""
        outer = np.linspace(self.hinge, distance[-1], int(distance[-1] - self.hinge) + 2)[1:]
        azimuth, angle = sweep.bearing[:, None], np.radians(self.angle(sweep.bearing))[:, None]
        tip = self.place(azimuth, self.hinge + self.length)[1]
        along = np.sqrt(outer**2 - (self.hinge * np.sin(angle)) ** 2) - self.hinge * np.cos(angle)
        passing = self.hinge + np.where(outer < tip, along, self.length + outer - tip)
        position = np.interp(passing, distance, np.arange(len(distance)))
        column = np.minimum(position.astype(int), len(distance) - 2)
        inner, following = (np.take_along_axis(values, column + shift, axis=1) for shift in (0, 1))
        passed, bearing = inner + (following - inner) * (position - column), self.place(azimuth, passing)[0]
        if sweep.full:
            passed, bearing = np.tile(passed, (3, 1)), three_turns(bearing)
        rings = zip(np.maximum.accumulate(bearing).T, passed.T, strict=True)
        laid = np.column_stack([np.interp(sweep.bearing, *ring) for ring in rings])
        fixed = distance <= self.hinge
        return np.append(distance[fixed], outer), np.column_stack([values[:, fixed], laid])
