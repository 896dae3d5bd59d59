"""Peak application rate, and water that falls faster than the soil takes it in."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ..arrays import Array, rows_at
from ..model.corner import Corner
from ..model.machine import Soil
from ..model.turn import Turn
from ..progress import SILENT, Progress
from .depth import Overlap, offset_at, wetted_half_angle
from .patterns import application_rate

_STEPS = 96  # of the time for which a point is wetted
_SLOWEST_PACE = 0.05  # of a corner arm, which is then all but shut off
_SLOPES, _STORAGE = (0.01, 0.03, 0.05), (0.0127, 0.0076, 0.0025, 0.0)


def surface_storage(slope: Array) -> Array:
    """Metres of water that the surface holds: 12.7, 7.6, 2.5 and 0 mm up to 1, 3, 5 % and steeper or unknown.

    >>> surface_storage(np.array([0.01, 0.02, 0.05, 0.06])).tolist()
    [0.0127, 0.0076, 0.0025, 0.0]
    """
    return np.asarray(np.array(_STORAGE)[np.searchsorted(_SLOPES, slope)])


def kostiakov_lewis(soil: Soil, time: Array) -> Array:
    """Metres taken in after `time` seconds of ponding: Z = k tᵃ + f₀ t."""
    return np.asarray(soil.k * (time / soil.time_unit) ** soil.a + soil.final_rate * time)


class _Passage:
    """The application rate at every radius, as radius × azimuth, with the lateral some angle away."""

    def __init__(self, turn: Turn) -> None:
        machine, radius = turn.machine, turn.radius
        self.turn, self.flow = turn, np.ascontiguousarray(turn.flow.T, np.float32)
        self.overlap = Overlap(turn.distance, machine.sprinklers.wetted_radius, radius)
        self.row, self.column = self.overlap.row, self.overlap.column
        self.half_angle = np.zeros(len(radius))
        wetted = machine.sprinklers.wetted_radius[self.column]
        np.maximum.at(
            self.half_angle, self.row, wetted_half_angle(radius[self.row], turn.distance[self.column], wetted)
        )
        if machine.end_gun:
            self.throw = machine.end_gun.throw_at(turn.gun_flow)
            thrown = wetted_half_angle(radius, np.array(machine.lateral.length), self.throw.max())
            self.half_angle = np.maximum(self.half_angle, thrown * (radius > machine.lateral.length))

    def rate(self, share: float) -> Array:
        """With the lateral this share of each radius's half angle away."""
        turn, angle = self.turn, share * self.half_angle
        sprinklers, gun, radius = turn.machine.sprinklers, turn.machine.end_gun, turn.radius
        offset = offset_at(radius[self.row], turn.distance[self.column], angle[self.row])
        values = application_rate(sprinklers.pattern, offset, sprinklers.wetted_radius[self.column])
        rate = self.overlap.total(values, self.flow)
        if gun:
            length = turn.machine.lateral.length
            ring = radius > length
            offset = offset_at(radius[ring], np.array(length), angle[ring])
            rate[ring] += 2 * application_rate("elliptical", offset[:, None], self.throw) * turn.gun_flow
        return rate

    def rates(self) -> Iterator[Array]:
        """In the middle of each step of the passage."""
        return (self.rate(2 * (step + 0.5) / _STEPS - 1) for step in range(_STEPS))


def rate_and_excess(turn: Turn, soil: Soil, progress: Progress = SILENT) -> tuple[Array, Array]:
    """The peak rate (m/s), and the most water (m) that would stand on the surface, as azimuth × radius.

    The soil's intake follows the water that it has taken in, not the clock (time compression):
    its place on the intake curve moves on by at most the time that passes, and never past the
    point that the water applied so far would fill.
    """
    passage = _Passage(turn)
    step = np.outer(2 * passage.half_angle / _STEPS, 1 / turn.machine.angular_speed(turn.sweep))
    if corner := turn.machine.corner:
        step /= np.maximum(corner.pace(turn.azimuth, turn.radius[:, None]), _SLOWEST_PACE)
    times = np.append(0, np.geomspace(1e-2, 1e8, 1200))
    intake = kostiakov_lewis(soil, times)
    applied, elapsed, excess = (np.zeros(step.shape) for _ in range(3))
    for rate in progress.watch(passage.rates()):
        applied += rate * step
        elapsed = np.minimum(elapsed + step, np.interp(applied, intake, times))
        np.maximum(excess, applied - np.interp(elapsed, times, intake), out=excess)
    peak = reduce(np.maximum, map(passage.rate, np.linspace(0, 0.9, 10)))  # a ring-shaped pattern peaks off the pipe
    peak, excess = peak.T, np.where(excess > 1e-7, excess, 0).T
    return (_on_ground(turn, corner, peak), _on_ground(turn, corner, excess)) if corner else (peak, excess)


def _on_ground(turn: Turn, corner: Corner, values: Array) -> Array:
    """From distances along the pipe to the same radii."""
    radius, laid = corner.on_ground(turn.sweep, turn.radius, values)
    return rows_at(turn.radius, radius, laid.T).T
