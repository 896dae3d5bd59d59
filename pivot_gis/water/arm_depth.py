"""The depth that a corner arm applies. Its outlets follow no circles, so their water is first put where they pass."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array, rows_at
from ..model.corner import Corner
from ..model.sweep import Sweep
from ..model.turn import Operation

_FINEST = 0.25  # degrees of bearing between the places at which water is put down


class ArmWater:
    """Volumes for each radian of bearing on the ground, as evenly spaced `radius` × bearing."""

    def __init__(self, operation: Operation, corner: Corner, radius: Array) -> None:
        self.operation, self.corner, self.radius = operation, corner, radius
        closed = operation.sweep.closed
        gaps = np.diff(closed)
        cuts = max(math.ceil(gaps.max() / _FINEST), 4)
        self.azimuth = (closed[:-1, None] + gaps[:, None] * (np.arange(cuts) + 0.5) / cuts).ravel()
        self.width = np.radians(np.repeat(gaps, cuts))[:, None] / cuts

    def of_nozzles(self, which: Array) -> Array:
        """At the radii where these nozzles hang."""
        bearing, radius = self.corner.place(self.azimuth[:, None], self.operation.distance[which])
        return self._put(bearing, radius, self._volumes(self.operation.flow[:, which]))

    def of_gun(self) -> Array:
        """At the radii where it lands: over the throw, away from the pivot point, as 1 − (x / throw)²."""
        operation, gun = self.operation, self.operation.machine.end_gun
        if gun is None:
            return np.zeros((len(self.radius), len(operation.azimuth)))
        throws = gun.throw_at(operation.gun_flow)
        volume, moment = self._volumes(np.column_stack([operation.gun_flow, operation.gun_flow * throws])).T[:, :, None]
        count = math.ceil(2 * throws.max() / self.radius[1])
        out = (np.arange(count) + 0.5) / count
        distance = operation.machine.lateral.length + out * moment / np.maximum(volume, 1e-30)
        return self._put(
            *self.corner.place(self.azimuth[:, None], distance), volume * (1 - out**2) / (1 - out**2).sum()
        )

    def _volumes(self, flow: Array) -> Array:
        sweep = self.operation.sweep
        per_radian = flow / self.operation.machine.angular_speed(sweep)[:, None]
        return np.asarray(rows_at(self.azimuth, sweep.closed, sweep.close(per_radian)) * self.width)

    def _put(self, bearing: Array, radius: Array, volume: Array) -> Array:
        """Each volume is shared among the four nodes round it."""
        sweep, rings = self.operation.sweep, len(self.radius)
        rows = len(sweep.bearing)
        total = np.zeros(rings * rows)
        for row, along in _between(_row_at(sweep, bearing)):
            for ring, across in _between(radius / self.radius[1]):
                node = np.minimum(ring, rings - 1) * rows + row % rows
                total += np.bincount(node.ravel(), (volume * along * across).ravel(), len(total))
        return np.asarray(total.reshape(rings, rows) / sweep.weight)


def _row_at(sweep: Sweep, bearing: Array) -> Array:
    first = sweep.closed[0]
    bearing = (bearing - first) % 360 + first if sweep.full else bearing
    return np.asarray(np.interp(bearing, sweep.closed, np.arange(len(sweep.closed))))


def _between(position: Array) -> list[tuple[Array, Array]]:
    """The index on either side, each with its share."""
    index = position.astype(int)
    return [(index, index + 1 - position), (index + 1, position - index)]
